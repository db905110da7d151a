"""An estimate, a doubtful bound or a partial search says so in every format."""

from pathlib import Path

import pytest
from pytest import approx

from support.systems import toml, unit
from support.xml import (
    document,
    end,
    event,
    event_tree,
    gate,
    initiating,
    named,
    parameter,
    ref,
    system,
    tag,
    use,
)

WEARING_GRAPH = {
    "up": ["sound", "worn"],
    "down": ["failed"],
    "transitions": [["sound", "worn", 0.01], ["worn", "failed", 0.1], ["failed", "sound", 0.5]],
}


def text_of(name):
    return Path(name).read_text(encoding="utf-8")


@pytest.fixture
def model_with_substitution(save):
    """A substitution exchanges two events, so the sequence "bad" is only an estimate."""
    b, c = (named("basic-event", name) for name in "bc")
    parts = tag("hypothesis", b), tag("source", b), tag("target", c)
    members = named("initiating-event", "I"), end("bad")
    return save(
        document(
            initiating("I", "E", use("f")),
            event_tree("E", system("a", system("g", end("ok"), end("bad")), end("other"))),
            named("define-consequence", "C", *members),
            named("define-substitution", "s", *parts),
            gate("g", ref("b")),
            *(event(name, 0.3) for name in "abc"),
            parameter("f", 0.2, "years-1"),
        )
    )


def test_an_estimated_sequence_is_marked_everywhere(run, model_with_substitution):
    done = run("analyze", model_with_substitution, "--format", "json", "-o", "r.html")
    assert done.json["consequences"][0]["method"] == "estimate"
    assert run("analyze", model_with_substitution, "--top", "bad", "-o", "one.html").status == 0
    assert "Exact probability" not in text_of("one.html")
    assert "(estimate)" in run("analyze", model_with_substitution, "--top", "bad").out
    assert run("draw", model_with_substitution, "-o", "d.svg", "-o", "d.dot").status == 0
    assert all("≈0.3" in text_of(name) for name in ("d.svg", "d.dot", "r.html"))
    compared = run("compare", model_with_substitution, "--set", "a=0.1", "--format", "json").json
    methods = {result["name"]: result["method_after"] for result in compared["results"]}
    assert (methods["I:bad"], methods["I:other"]) == ("estimate", "exact")
    assert compared["consequences"][0]["method"] == "estimate"
    as_csv = run("compare", model_with_substitution, "--set", "a=0.1", "--format", "csv")
    assert ",estimate,estimate" in as_csv.out


def test_no_verdict_rests_on_the_bounds_of_a_graph_that_keeps_wearing(run, save):
    supplied = {"availability": 0.95, "mtbf": 190, "p0": 0.95}
    blocks = {
        "supplied": supplied,
        "drawn": WEARING_GRAPH,
        "plant": {"series": ["supplied", "drawn"]},
    }
    file = save(toml({}, blocks), "s.toml")
    # With an element in place of the figures, the exact chain gives 67.81 h.
    done = run("availability", file, "--require", "mtbf>=69", "--format", "csv")
    assert done.status == 4
    assert ",bounds,neither" in done.out
    assert "undecided" in done.err


@pytest.mark.parametrize("series", [["g"], ["g", "a"]])
def test_a_graph_whose_first_state_is_left_permanently(run, save, series):
    transitions = [["new", "ok", 0.01], ["ok", "failed", 0.001], ["failed", "ok", 0.5]]
    blocks = {"g": {"up": ["new", "ok"], "down": ["failed"], "transitions": transitions}}
    file = save(toml({"a": unit(0.001, 0.1)}, blocks | {"s": {"series": series}}), "s.toml")
    result = run("availability", file, "--format", "json").json
    assert result["availability"] == approx(1 / (1.002 + 0.01 * ("a" in series)))


def test_time_redundancy_promises_no_gain_from_the_time_down(run, save):
    elements = {"pump": unit(1e-4, 0.1), "kiln": unit(1e-5, 0.002)}
    file = save(toml(elements, {"s": {"series": list(elements)}}, max_interruption=2), "s.toml")
    assert run("analyze", file, "-o", "r.html").status == 0
    assert "of the time down" in text_of("r.html")
    assert "would fall by" not in text_of("r.html")
    run("draw", file, "--kind", "fault", "--colour", "importance", "-o", "d.dot")
    assert "0.00597" in text_of("d.dot")


def test_a_stepwise_search_does_not_say_that_a_target_is_out_of_reach(run, save):
    elements = {"a": {"reliability": 0.8, "cost": 1}, "b": {"reliability": 0.7, "cost": 3}}
    call = "improve", save(toml(elements, {"s": {"series": ["a", "b"]}}), "s.toml"), "--budget", 3
    stepwise = run(*call, "--target", 0.72, "--method", "gain-per-cost")
    assert (stepwise.status, "out of reach" in stepwise.out + stepwise.err) == (4, False)
    assert run(*call, "--target", 0.72).status == 0


def test_a_table_says_what_its_figures_are(run, save):
    simulated = "--method", "simulation", "--samples", 20_000, "--format", "csv", "--table", "curve"
    assert run("availability", "example:pair-and-element", *simulated).out.endswith(",simulation\n")
    tree = save("top = a\na = GLM(0, 1e-3, 0.1, t)", "t.eq")
    gains = run("improve", tree, "--budget", 1, "--format", "csv", "--table", "gains").out
    assert gains.splitlines()[1].endswith(",availability")
