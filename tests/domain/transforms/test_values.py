"""Data files and what-if runs set values by the same rules."""

import pytest

import ftree
from support.xml import document, event, gate, group, named, parameter, ref, tag, use

MODEL = document(
    gate("top", tag("or", tag("and", ref("a", "b", "winter")), tag("and", ref("x", "y")))),
    named("define-house-event", "winter"),
    event("a", 0.5),
    event("b", use("p")),
    parameter("p", 0.5),
    group("g", "beta-factor", "xy", 0.1, {2: 0.2}),
)


@pytest.fixture
def with_data(save):
    """Return a function that validates the model with a table of values."""

    def validate(values):
        rows = "".join(f"{name},{value}\n" for name, value in values.items())
        return ftree.validate(save(MODEL), data=save(f"name,value\n{rows}", "data.csv"))

    return validate


def test_both_ways_give_the_probability_found_by_hand(load, with_data):
    values = {"winter": 1, "a": 0.2, "p": 0.25, "g.factor-2": 1}
    for model in (ftree.what_if(load(MODEL), values), with_data(values).model):
        assert ftree.analyze(model).probability == pytest.approx(1 - 0.95 * 0.9)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ({"winter": 0.5}, "A house event is true or false."),
        ({"g.level-2": 0.5}, 'It is computed. Set "g.distribution"'),
        ({"g.factor-2": 2}, "has a factor outside [0, 1]"),
    ],
)
def test_both_ways_refuse_the_same_values(load, with_data, values, cause):
    with pytest.raises(ftree.UsageError) as raised:
        ftree.what_if(load(MODEL), values)
    problems = with_data(values).problems
    (problem,) = (problem for problem in problems if problem.location == ("data.csv", 2))
    assert cause in str(raised.value)
    assert cause in problem.message


def test_a_table_is_an_error_only_if_no_row_matches(with_data):
    codes = [problem.code for problem in with_data({"pump": 0.1}).problems]
    assert codes == ["unmatched-row", "no-matching-row"]
    assert with_data({"pump": 0.1, "a": 0.1}).valid


def test_a_cost_is_not_taken_for_the_state_of_a_house_event(save):
    model = save("top = a & bypass\na = 0.1\nbypass = false\n", "model.eq")
    with pytest.raises(ftree.ModelError, match="A house event has no cost"):
        ftree.load(model, data=save("code,cost\nbypass,1\n", "costs.csv"))
