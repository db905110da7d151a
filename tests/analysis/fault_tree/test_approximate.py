"""Estimates for trees whose diagram does not fit, against their exact answers."""

import json
import math
import random

import pytest
from pytest import approx

import ftree
from ftree import BasicEvent, all_of, any_of, kernel
from ftree.analysis.fault_tree import exact as exact_solver
from ftree.engines.boolean import importance_sampling, truncation
from support.outside import public
from support.reports import exported
from support.trees import Tree, tangle


@pytest.fixture
def nothing_fits(monkeypatch):
    """Return a function after whose call no whole diagram fits, nor a cut-off below `lowest`."""

    def refuse(*_):
        raise kernel.OutOfMemory("budget")

    def start(lowest):
        step = truncation._CutoffSearch.down_to

        def bounded(self, cutoff):
            self._large_modules.update(module.node for module in self._modules)
            return step(self, cutoff) if cutoff >= lowest else refuse()

        monkeypatch.setattr(truncation._CutoffSearch, "down_to", bounded)
        monkeypatch.setattr(exact_solver, "compile_tops", refuse)
        monkeypatch.setattr(importance_sampling, "_MOST_READS", 300_000)
        monkeypatch.setattr(importance_sampling, "_PILOT_READS", 10_000)

    return start


@pytest.mark.parametrize("negation", [False, True])
def test_the_sets_are_right_and_the_intervals_cover(nothing_fits, load, negation):
    nothing_fits(0.003)
    misses = sampled = 0
    for seed in range(150):
        tree = Tree.random(seed, negation)
        (result,) = ftree.analyze(load(tree.xml()), jobs=1)
        exact, (low, high) = float(tree.probability()), result.interval
        weights = {
            events: math.prod(tree.probabilities[name] for name in events)
            for events in tree.cut_sets()
        }
        wanted = {events for events, weight in weights.items() if weight >= result.fallback.cutoff}
        assert {frozenset(cut_set.events) for cut_set in result.cut_sets} == wanted, seed
        assert (result.fallback.lower_bound or 0) <= exact * (1 + 1e-12)
        assert result.fallback.lower_bound is None or tree.coherent()
        assert low <= result.probability <= high
        misses += not low - 1e-12 <= exact <= high + 1e-12
        sampled += len(wanted) < len(weights)
    assert (misses <= 3, sampled > 25) == (True, True), (misses, sampled)


def test_rare_remainders_are_measured_by_favouring_failures(nothing_fits):
    models = [tangle(16, seed, 1e-5) for seed in range(40)]
    exact = [ftree.analyze(model).probability for model in models]
    nothing_fits(1e-14)
    results = [ftree.analyze(model, only="probability") for model in models]
    intervals = [result.interval for result in results]
    misses = [not low <= value <= high for (low, high), value in zip(intervals, exact, strict=True)]
    assert sum(misses) <= 2
    # Plain trials could bound it only by about 1e-5.
    assert max(result.interval[1] for result in results) < 1e-11


@pytest.mark.parametrize("name", ["baobab1", "chinese", "das9601", "isp9605", "edf9205"])
def test_public_trees(nothing_fits, name):
    expected = json.loads(public("aralia", "expected.json").read_text())[name]["probability"]
    model = ftree.load(public("aralia", f"{name}.xml"))
    leading = ftree.analyze(model, cutoff=9e-7).cut_sets.by_order
    nothing_fits(1e-7)
    result = ftree.analyze(model, cutoff=9e-7)
    assert result.interval[0] <= expected <= result.interval[1]
    assert result.cut_sets.by_order == leading


def test_a_real_memory_limit_and_every_format_says_so(monkeypatch):
    monkeypatch.setattr(importance_sampling, "_MOST_READS", 10**7)
    rng, events = random.Random(1), [BasicEvent(f"e{i}", 1e-3) for i in range(150)]
    tangled = (all_of(*rng.sample(events, 4)) for _ in range(600))
    model = ftree.build(any_of(events[0] & events[1], *tangled))
    analysis = ftree.analyze(model, memory="6MB", path_sets=True)
    (result,) = analysis
    assert (result.method, result.importance_method) == ("estimate", "approximate")
    assert result.fallback.lower_bound == approx(1e-6)
    assert result.interval[0] <= 1e-6 + 600e-12 <= result.interval[1] < 1.5e-6
    assert (result.cut_sets.top(1)[0].events, result.cut_sets.complete) == (("e0", "e1"), False)
    assert (result.importance["e0"].raw, result.importance["e9"].raw) == (approx(1000), None)
    assert "memory limit of 6 MB" in analysis.warnings[0]
    assert result.fallback.cause == "The memory limit of 6 MB (memory=) was reached."
    assert "no path sets" in analysis.warnings[1]
    assert analysis.options["memory"] == "6MB"
    for format in ("text", "html"):
        assert "estimate; 99% interval" in exported(analysis, format)
        assert "Approximate importance" in exported(analysis, format)
    assert "Exact, from" not in exported(analysis, "html")
    assert exported(analysis, "csv", table="importance").splitlines()[1].endswith("approximate")
    assert str(result.interval[1]) in exported(analysis, "csv", table="summary")
    assert 'method="estimate"' in exported(analysis, "xml")
    again = ftree.analyze(model, memory="6MB", path_sets=True, jobs=1)
    assert again.interval == result.interval


def test_the_command_line_and_a_tree_without_data(nothing_fits, run, save):
    nothing_fits(0.1)
    model = save("top = a | b & c | d & e & f & g & h", "m.txt")
    (result,) = run("analyze", model, "--format", "json").json["results"]
    assert (result["probability"], result["fallback"]["max_order"]) == (None, 3)
    assert result["cut_sets"]["by_order"] == {"1": 1, "2": 1}
    assert "at most 3 events" in run("analyze", model).out
    assert run("analyze", model, "--exact").status == 3


def test_the_probability_stays_exact_if_only_the_sets_do_not_fit(monkeypatch):
    def refuse(*_):
        raise kernel.OutOfTime("time limit")

    model = tangle(12)
    exact = ftree.analyze(model).probability
    monkeypatch.setattr(exact_solver.TargetSolver, "_with_sets_and_importance", refuse)
    (result,) = ftree.analyze(model)
    assert (result.probability, result.method, result.interval) == (exact, "exact", None)
    assert result.importance_method == "approximate"


def test_sequences_with_success_branches_and_expressions(nothing_fits):
    files = [public("scram-examples", f"gas_leak{end}.xml") for end in ("", "_reactive")]
    exact = ftree.analyze(ftree.load(*files))
    nothing_fits(0.01)
    for estimate, expected in zip(ftree.analyze(ftree.load(*files)), exact, strict=True):
        low, high = estimate.interval
        assert low - 1e-12 <= expected.probability <= high + 1e-12


def test_a_limit_on_a_tree_without_data_gives_no_probability():
    model = ftree.build(ftree.BasicEvent("a") & ftree.BasicEvent("b"))
    assert ftree.analyze(model, only="probability", timeout=1e-9).probability is None
