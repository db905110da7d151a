"""Data mean the same in every format: they replace their numbers and keep the rest of a law."""

import math
import random
from pathlib import Path

import pytest
import xlsxwriter

import ftree

TITLES = ["code", "failure rate, 1/h", "repair rate, 1/h"]


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return write


def as_xml(definitions):
    return f"<opsa-mef><model-data>{definitions}</model-data></opsa-mef>"


def files_of(folder: Path, rows):
    """Write rows of a name, a failure rate and an optional repair rate in every format."""
    table = [TITLES, *([name, rate, repair or ""] for name, rate, repair in rows)]
    xml = equations = in_years = toml = ""
    for name, rate, repair in rows:
        law, numbers = ("GLM", [0, rate, repair]) if repair else ("exponential", [rate])
        floats = "".join(f'<float value="{number}"/>' for number in numbers)
        xml += f'<define-basic-event name="{name}"><{law}>{floats}<system-mission-time/></{law}>'
        xml += "</define-basic-event>"
        equations += f"P({name}) = {law}({', '.join(map(str, numbers))}, t)\n"
        in_years += f"P({name}) = {law}({', '.join(str(n * 8760) for n in numbers)}, t_years)\n"
        toml += f"[elements.{name}]\nfailure_rate = {rate}\n"
        toml += f"repair_rate = {repair}\n" if repair else ""
    texts = {
        "data.csv": "\n".join(";".join(map(str, row)) for row in table),
        "data.xml": as_xml(xml),
        "data.eq": equations,
        "years.eq": in_years,
        "data.toml": toml,
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    with xlsxwriter.Workbook(folder / "data.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(table):
            sheet.write_row(number, 0, row)
    return [folder / name for name in (*texts, "data.xlsx")]


def probability(*files, data=(), **options):
    return ftree.analyze(ftree.load(*files, data=data), only="probability", **options).probability


def codes(model):
    return [problem.code for problem in model.warnings]


LAWS = [
    "P(@) = GLM(0, {rate}, {repair}, t)",
    "P(@) = GLM(0.02, {rate}, {repair}, t)",
    "P(@) = GLM(0, {yearly_rate}, {yearly_repair}, t_years)",
    "P(@) = periodic-test({rate}, {repair}, 700, 300, t)",
    "P(@) = mul(0.5, GLM(0, {rate}, {repair}, t))",
    "parameter @_law = GLM(0.01, {rate}, {repair}, t)\nP(@) = @_law",
]


@pytest.mark.parametrize("seed", range(8))
def test_data_in_any_format_equal_a_model_that_states_those_numbers(seed, write, tmp_path):
    generator = random.Random(seed)
    old = new = "top = a | (b & c)\n"
    rows = []
    for name in "abc":
        rate, repair = generator.uniform(1e-5, 1e-3), generator.uniform(1e-3, 1e-1)
        rows.append((name, rate, generator.choice([repair, None])))
        law = generator.choice(LAWS).replace("@", name) + "\n"
        old += law.format(rate=2e-3, repair=0.05, yearly_rate=17.52, yearly_repair=438)
        repair = rows[-1][2] or 0.05
        new += law.format(
            rate=rate, repair=repair, yearly_rate=rate * 8760, yearly_repair=repair * 8760
        )
    expected = probability(write("new.eq", new), mission_time=90)
    for data in files_of(tmp_path, rows):
        model = ftree.load(write("old.eq", old), data=data)
        assert not model.warnings, data
        found = ftree.analyze(model, only="probability", mission_time=90).probability
        assert found == pytest.approx(expected, rel=1e-9), data


PAIR = '[elements]\na = {{ {} }}\nb = {{ {} }}\n[blocks]\ng = {{ parallel = ["a", "b"], {} }}\n'
ERLANG_REPAIR = 'failure_rate = {}, repair = {{ law = "erlang", shape = 2, mean = 30 }}'
GROUP = """<opsa-mef><define-fault-tree name="f"><define-gate name="top"><and>
<basic-event name="a"/><basic-event name="b"/></and></define-gate></define-fault-tree>
<define-CCF-group name="pumps" model="beta-factor"><members><basic-event name="a"/>
<basic-event name="b"/></members><distribution><GLM><float value="0"/><float value="{}"/>
<float value="0.1"/><system-mission-time/></GLM></distribution>
<factor><float value="0.1"/></factor></define-CCF-group></opsa-mef>"""


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "m.eq",
            lambda rate: (
                f"top = a | b\nP(a) = periodic-test({rate}, 730, 730)\nP(b) = GLM(0, {rate}, 0.1)"
            ),
        ),
        (
            "m.toml",
            lambda rate: PAIR.format(*[f"failure_rate = {rate}, mttr = 9"] * 2, "crews = 1"),
        ),
        ("m.toml", lambda rate: PAIR.format(*[ERLANG_REPAIR.format(rate)] * 2, "standby = 0")),
        ("m.toml", lambda rate: PAIR.format(*[f"failure_rate = {rate}"] * 2, "coverage = 0.9")),
        ("m.xml", GROUP.format),
    ],
)
def test_members_of_groups_keep_their_repair(name, text, write, tmp_path):
    expected = probability(write(name, text(1e-4)))
    for data in files_of(tmp_path, [("a", 1e-4, None), ("b", 1e-4, None)]):
        assert probability(write(name, text(3e-3)), data=data) == pytest.approx(expected), data


def test_members_of_a_common_cause_group_cannot_differ(write, tmp_path):
    for data in files_of(tmp_path, [("a", 1e-4, None), ("b", 2e-4, None)]):
        with pytest.raises(ftree.ModelError, match=r"pumps\.distribution"):
            ftree.load(write("m.xml", GROUP.format(1e-3)), data=data)
    data = write("whole.eq", "parameter pumps.distribution = exponential(1e-4)")
    expected = probability(write("n.xml", GROUP.format(1e-4)))
    assert probability(tmp_path / "m.xml", data=data) == pytest.approx(expected)


@pytest.mark.parametrize("unit", ["[hours-1]", ""])
@pytest.mark.parametrize("value", ["0.876", "lognormal-deviate(0.876, 3, 0.95)"])
def test_a_parameter_keeps_its_unit_and_a_change_is_named(unit, value, write):
    text = f'top = a\nparameter r {unit} = 1\nP(a) = exponential(r, t)\n@change wear at="4380 h"\n'
    file = write("m.eq", text + "@set parameter r = 5e-4")
    model = ftree.load(file, data=write("d.eq", f"parameter r [years-1] = {value}"))
    assert ftree.analyze(model, at=8760).probability == pytest.approx(1 - math.exp(-6e-4 * 4380))
    assert codes(model) == ["overridden-setting"]
    table = write("d.csv", "code;failure rate, 1/h\nr;1e-6")
    assert codes(ftree.load(file, data=table)) == ["overridden-setting"]


def test_a_warning_says_what_was_lost(write):
    model = write("m.eq", "top = a\nP(a) = periodic-test(1e-4, 0.1, 730, 730, t)")
    for data in (
        write("w.eq", "P(a) = Weibull(9000, 2, 0, t)"),
        write("p.csv", "code;probability\na;0.1"),
    ):
        (problem,) = ftree.load(model, data=data).warnings
        assert "Its repair is lost. Its tests are lost." in problem.message


def test_an_element_keeps_its_repair_beside_a_new_life(write):
    system = write("m.toml", "[elements]\na = { failure_rate = 1e-3, mttr = 10 }")
    model = ftree.load(system, data=write("w.eq", "P(a) = Weibull(9000, 2, 0, t)"))
    element = model.system.elements["a"]
    assert (element.life.name, element.repair.mean) == ("weibull", 10)


def improved(write, text, suffix, data=(), name="m.eq", **options):
    plan = ftree.improve(ftree.load(write(name, text), data=data), **{"budget": 1, **options})
    path = write(f"better.{suffix}", "")
    ftree.export(plan, path)
    return path


X = 0.876
WITH_ONE_SPARE = {
    "hot": (1 - math.exp(-X)) ** 2,
    "warm": 1 - 3 * math.exp(-X) + 2 * math.exp(-1.5 * X),
    "cold": 1 - (1 + X) * math.exp(-X),
}


@pytest.mark.parametrize("suffix", ["xml", "eq", "toml"])
@pytest.mark.parametrize("spare", list(WITH_ONE_SPARE))
def test_spares_follow_the_data_of_their_element(spare, suffix, write, tmp_path):
    better = improved(write, "stop = pump\nP(pump) = exponential(5e-4)", suffix, spare=spare)
    for data in files_of(tmp_path, [("pump", 1e-4, None)]):
        assert probability(better, data=data) == pytest.approx(WITH_ONE_SPARE[spare]), data
        assert not ftree.load(better, data=data).warnings
    fixed = write("fixed.csv", "code;probability\npump;0.1")
    assert probability(better, data=fixed) == pytest.approx(0.01)
    for value in (0, 0.1, 1):
        result = ftree.analyze(ftree.what_if(ftree.load(better), {"pump": value}))
        assert result.probability == pytest.approx(value**2)


@pytest.mark.filterwarnings("ignore::ftree.messages.ExportWarning")
@pytest.mark.parametrize("suffix", ["xml", "eq"])
def test_a_repaired_cold_pair_follows_its_parameter(suffix, write):
    text = "stop = pump\nparameter r [hours-1] = 5e-3\nP(pump) = GLM(0, r, 0.01)"
    better = improved(write, text, suffix, spare="cold")
    for name in ("r", "pump"):
        data = write("d.csv", f"code;failure rate, 1/h\n{name};1e-3")
        assert probability(better, data=data) == pytest.approx(0.005 / 1.105)


def test_an_edited_formula_wins_over_its_record(write):
    better = improved(write, "stop = pump\nP(pump) = exponential(5e-4)", "eq", spare="cold")
    better.write_text(better.read_text().replace("max(0,", "max(0.99,"))
    assert (probability(better), codes(ftree.load(better))) == (0.99, ["unused-record"])


@pytest.mark.parametrize(
    ("spare", "terms"),
    [
        ("cold", "mul(1, exp(mul(-0.002, t))), mul(0.002, t, exp(mul(-0.002, t)))"),
        ("warm", "mul(3, exp(mul(-0.002, t))), mul(-2, exp(mul(-0.003, t)))"),
    ],
)
def test_spares_are_recognised_in_a_formula_without_a_record(spare, terms, write):
    stored = write("stored.eq", f"stop = pump\nP(pump) = max(0, sub(1, {terms}))")
    data = write("d.eq", "P(pump) = exponential(1e-4)")
    assert probability(stored, data=data) == pytest.approx(WITH_ONE_SPARE[spare])
    assert codes(ftree.load(stored, data=data)) == ["spares-recognised"]
    assert codes(ftree.load(stored, data=write("p.eq", "P(pump) = 0.1"))) == ["spares-not-followed"]


@pytest.mark.parametrize("is_later", [False, True])
def test_spares_share_the_deviate_of_their_element(is_later, write):
    data = write("ef.csv", "code;probability;error factor\npump;0.01;3")
    better = improved(write, "stop = pump\nP(pump) = 0.5", "xml", data=() if is_later else data)
    result = ftree.analyze(ftree.load(better, data=data if is_later else ()), samples=20000)
    second_moment = 1e-4 * math.exp((math.log(3) / 1.645) ** 2)
    assert result.uncertainty.mean == pytest.approx(second_moment, rel=0.06)


def test_the_new_units_of_a_group_follow_the_member_that_they_copy(write):
    text = PAIR.format(*["failure_rate = 5e-4"] * 2, "standby = 0")
    data = write("d.csv", "code;failure rate, 1/h\na;1e-4\nb;1e-4")
    for suffix in ("toml", "xml"):
        found = probability(improved(write, text, suffix, name="m.toml"), data=data)
        assert found == pytest.approx(1 - (1 + X + X * X / 2) * math.exp(-X))


def test_a_parameter_that_a_formula_has_left_behind_gets_a_warning(write):
    terms = "mul(1, exp(mul(-0.002, t))), mul(0.002, t, exp(mul(-0.002, t)))"
    text = f"stop = pump\nparameter r = 0.002\nP(pump) = max(0, sub(1, {terms}))"
    model = ftree.load(write("stored.eq", text), data=write("d.eq", "parameter r = 1e-4"))
    assert codes(model) == ["spares-not-followed"]


def test_an_invalid_life_for_an_element_is_refused(write):
    system = write("m.toml", "[elements]\na = { failure_rate = 1e-3, mttr = 10 }")
    with pytest.raises(ftree.ModelError, match="must be above 0"):
        probability(system, data=write("w.eq", "P(a) = Weibull(9000, 0, 0, t)"))


def test_a_rate_that_replaces_a_calculated_rate_gives_no_warning(save):
    tree = save(
        "stop = pump\nparameter rate = div(1, 43800)\nP(pump) = exponential(rate, t)", "t.eq"
    )
    model = ftree.load(tree, data=save("P(pump) = exponential(1e-4, t)", "data.eq"))
    assert model.warnings == ()
    assert ftree.analyze(model, mission_time=100).probability == pytest.approx(-math.expm1(-0.01))
