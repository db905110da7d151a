"""Means over the mission, against closed forms and against enumeration on a grid of times."""

import itertools
import math
import pickle
import random

import numpy as np
import pytest

import ftree
from ftree.analysis.fault_tree.means import finder
from ftree.engines.boolean import mean_sets


@pytest.fixture
def load(tmp_path):
    def loaded(text, suffix=".eq"):
        path = tmp_path / f"model{suffix}"
        path.write_text(text, encoding="utf-8")
        return ftree.load(path)

    return loaded


def close(value):
    return pytest.approx(value, rel=1e-8, abs=1e-18)


def sawtooth_mean(hazard):
    return 1 + math.expm1(-hazard) / hazard


def has_warning(analysis, words):
    return any(words in text for text in analysis.warnings)


PAIR = (
    "top = a * b\nP(a) = periodic-test(1e-4, 730, 730, t)\nP(b) = periodic-test(1e-4, 730, 730, t)"
)
PAIR_MEAN = 2 * sawtooth_mean(0.073) - sawtooth_mean(0.146)


def test_the_mean_of_a_product_is_not_the_product_of_the_means(load):
    result = ftree.analyze(load(PAIR), measure="mean")["top"]
    assert result.mean_probability == close(PAIR_MEAN)
    assert result.cut_sets.top(1)[0].probability == close(PAIR_MEAN)
    assert result.probability == close(math.expm1(-0.073) ** 2)


@pytest.mark.parametrize(
    ("options", "leads", "ranked_by", "warns"),
    [
        ({}, True, "instant", True),
        ({"only": "probability"}, True, "instant", False),
        ({"measure": "instant"}, False, "instant", False),
        ({"measure": "mean"}, True, "mean", False),
    ],
)
def test_what_each_measure_gives_for_tested_parts(load, options, leads, ranked_by, warns):
    analysis = ftree.analyze(load(PAIR), **options)
    (result,) = analysis
    assert result.mean_probability == close(PAIR_MEAN)
    assert (result.mean_leads, result.ranked_by) == (leads, ranked_by)
    assert has_warning(analysis, "ranked at one instant") == warns


def test_an_untested_tree_has_a_mean_only_on_request(load):
    model = load("top = a\nP(a) = exponential(1e-4, t)")
    assert ftree.analyze(model).mean_probability is None
    assert ftree.analyze(model, measure="mean").mean_probability == close(sawtooth_mean(0.876))
    assert ftree.analyze(model, measure="mean", mission_time=0).mean_probability == 0
    assert ftree.analyze(model, require="mean_probability<=0.5").mean_probability is not None


def test_the_mean_follows_renewals(load):
    model = load(
        'top = a\nP(a) = exponential(1e-3, t)\n@change new at="100", every="100", renew="a"'
    )
    expected = (200 * sawtooth_mean(0.1) + 50 * sawtooth_mean(0.05)) / 250
    analysis = pickle.loads(pickle.dumps(ftree.analyze(model, at=250, measure="mean").results))
    assert analysis[0].mean_probability == close(expected)
    assert analysis[0].cut_sets.top(1)[0].probability == close(expected)


@pytest.mark.parametrize("seed", range(8))
def test_sets_and_importance_agree_with_enumeration(load, seed):
    generator = random.Random(seed)
    names = "abcdefg"
    laws = {
        name: (generator.uniform(1e-4, 3e-3), generator.choice([50, 100, 200]), first)
        for name, first in zip(names, generator.choices([10, 20, 50], k=7), strict=True)
    }
    terms = [generator.sample(names, generator.randint(2, 5)) for _ in range(6)]
    lines = ["top = " + " + ".join(" * ".join(term) for term in terms)]
    used = sorted({name for term in terms for name in term})
    lines += ["P({}) = periodic-test({}, {}, {}, t)".format(name, *laws[name]) for name in used]
    model = load("\n".join(lines))
    result = ftree.analyze(model, mission_time=400, measure="mean", path_sets=True)["top"]

    points, weights = np.polynomial.legendre.leggauss(8)
    times = (np.arange(0, 400, 10)[:, None] + 5 * (1 + points)).ravel()
    shares = np.tile(weights, 40) / 80
    q = {
        name: -np.expm1(-rate * np.where(times < first, times, (times - first) % interval))
        for name, (rate, interval, first) in laws.items()
    }

    def top(q):
        total = np.zeros_like(times)
        for states in itertools.product([0, 1], repeat=len(used)):
            failed = set(itertools.compress(used, states))
            if any(failed.issuperset(term) for term in terms):
                total += math.prod(q[name] if name in failed else 1 - q[name] for name in used)
        return total

    mean = shares @ top(q)
    minimal = {frozenset(a) for a in terms if not any(set(b) < set(a) for b in terms)}
    means = {members: shares @ math.prod(q[name] for name in members) for members in minimal}
    assert result.mean_probability == close(mean)
    assert {frozenset(row.events): row.probability for row in result.cut_sets} == close(means)
    ordered = sorted(means.values(), reverse=True)
    assert [row.probability for row in result.cut_sets] == close(ordered)
    for row in result.path_sets:
        assert row.probability == close(shares @ math.prod(1 - q[name] for name in row.events))
    for name, row in result.importance.items():
        if_failed, if_working = top(q | {name: 1}), top(q | {name: 0})
        holding = sum(value for members, value in means.items() if name in members)
        assert row.probability == close(shares @ q[name])
        assert row.fussell_vesely == close(holding / sum(ordered))
        assert row.raw == close(shares @ if_failed / mean)
        assert row.diagnostic == close(shares @ (q[name] * if_failed) / mean)
        critical = shares @ (q[name] * (if_failed - if_working))
        assert row.criticality == pytest.approx(critical / mean, rel=1e-7, abs=1e-12)
    cutoff = ordered[len(ordered) // 2] * 0.999
    narrowed = ftree.analyze(model, mission_time=400, measure="mean", cutoff=cutoff).cut_sets
    assert narrowed.count == sum(value >= cutoff for value in ordered)


def wide_tree():
    lines = ["top = " + " * ".join(f"g{i}" for i in range(9))]
    for i in range(9):
        lines.append(f"g{i} = " + " + ".join(f"e{i}x{j}" for j in range(10)))
        lines += [f"P(e{i}x{j}) = periodic-test({1 + j}e-5, 730, 730, t)" for j in range(10)]
    return "\n".join(lines)


def test_the_leading_sets_of_a_billion_are_found_without_listing_them(load):
    sets = ftree.analyze(load(wide_tree()), measure="mean").cut_sets
    points, weights = np.polynomial.legendre.leggauss(20)
    (first,) = sets.top(1)
    assert sets.count == 10**9
    assert first.probability == close(weights @ (-np.expm1(-0.0365 * (1 + points))) ** 9 / 2)


def test_a_cutoff_that_keeps_too_many_sets_is_refused(load, monkeypatch):
    monkeypatch.setattr(mean_sets, "MOST_HELD_SETS", 10)
    with pytest.raises(ftree.LimitError, match="max_order"):
        ftree.analyze(load(wide_tree()), measure="mean", cutoff=1e-30)


def test_a_default_mean_that_does_not_fit_leaves_the_instant(load, monkeypatch):
    monkeypatch.setattr(finder, "_MOST_OPTIONAL_STEPS", 1)
    analysis = ftree.analyze(load(PAIR))
    assert analysis.mean_probability is None
    assert has_warning(analysis, "cannot be found")
    assert ftree.analyze(load(PAIR), measure="mean").mean_probability == close(PAIR_MEAN)


@pytest.mark.parametrize("options", [{"samples": 10}, {"explain": "enumeration"}])
def test_options_of_one_instant_are_refused_with_the_mean(load, options):
    with pytest.raises(ftree.UsageError, match="instant"):
        ftree.analyze(load(PAIR), measure="mean", **options)


def law(name, *numbers):
    arguments = "".join(f'<float value="{number}"/>' for number in numbers)
    return f"<{name}>{arguments}<system-mission-time/></{name}>"


def event(name, expression):
    return f'<define-basic-event name="{name}">{expression}</define-basic-event>'


def test_a_set_counts_only_while_the_tree_has_it(load):
    events = event("a", '<float value="0.1"/>') + event("b", '<float value="0.2"/>')
    model = load(
        '<opsa-mef><define-fault-tree name="t"><define-gate name="top"><basic-event name="a"/>'
        f"</define-gate>{events}"
        '</define-fault-tree><define-rule name="spare"><attributes><attribute name="at" '
        'value="25"/></attributes><set-gate name="top"><and><basic-event name="a"/>'
        '<basic-event name="b"/></and></set-gate></define-rule></opsa-mef>',
        ".xml",
    )
    result = ftree.analyze(model, mission_time=100, measure="mean")["top"]
    assert result.mean_probability == close(0.04)
    assert {row.events: row.probability for row in result.cut_sets} == close(
        {("a",): 0.025, ("a", "b"): 0.015}
    )
    assert result.importance["b"].birnbaum == close(0.075)


def event_tree(source, definitions, barrier='<basic-event name="trip"/>'):
    return f"""<opsa-mef>
    <define-initiating-event name="I" event-tree="T">{source}</define-initiating-event>
    <define-event-tree name="T"><define-functional-event name="F"/>
    <define-sequence name="safe"/><define-sequence name="loss"/>
    <initial-state><fork functional-event="F">
    <path state="success"><collect-formula><not>{barrier}</not></collect-formula>
    <sequence name="safe"/></path>
    <path state="failure"><collect-formula>{barrier}</collect-formula><sequence name="loss"/></path>
    </fork></initial-state></define-event-tree>
    <define-consequence name="damage"><initiating-event name="I"/><sequence name="loss"/>
    </define-consequence>
    <define-fault-tree name="parts">{definitions}</define-fault-tree></opsa-mef>"""


TESTED_TRIP = event("trip", law("periodic-test", 2e-6, 2184, 2184))
TRIP_MEAN = (8736 * sawtooth_mean(2e-6 * 2184) + 24 * sawtooth_mean(2e-6 * 24)) / 8760


def test_a_sequence_and_its_consequence_have_a_mean_frequency(load):
    rate = '<define-parameter name="f" unit="years-1"><float value="0.1"/></define-parameter>'
    analysis = ftree.analyze(load(event_tree('<parameter name="f"/>', rate + TESTED_TRIP), ".xml"))
    assert analysis["loss"].frequency == close(-0.1 * math.expm1(-2e-6 * 24))
    for row in (analysis["loss"], *analysis.consequences):
        assert row.mean_probability == close(TRIP_MEAN)
        assert row.mean_frequency == close(0.1 * TRIP_MEAN)


def test_a_repaired_initiator_has_its_failure_intensity(load):
    parts = event("cool", law("GLM", 0, 1e-4, 0.1)) + event("trip", '<float value="0.01"/>')
    loss = ftree.analyze(load(event_tree('<basic-event name="cool"/>', parts), ".xml"))["loss"]
    assert loss.frequency_unit == "years-1"
    assert loss.frequency == close(8760 * 1e-4 * 0.1 / 0.1001 * 0.01)


def test_an_initiator_that_occurs_once_keeps_its_probability(load):
    parts = event("cool", law("exponential", 1e-4)) + event("trip", '<float value="0.01"/>')
    model = load(event_tree('<basic-event name="cool"/>', parts), ".xml")
    loss = ftree.analyze(model, measure="mean")["loss"]
    assert loss.frequency_unit is None
    assert loss.frequency == close(-0.01 * math.expm1(-0.876))
    assert loss.mean_frequency == close(loss.frequency)


def test_an_initiating_gate_that_shares_a_part_with_its_barrier(load):
    parts = '<define-gate name="g"><or><basic-event name="a"/><basic-event name="b"/></or>'
    parts += "</define-gate>" + event("a", law("GLM", 0, 0.01, 0.1))
    parts += event("b", law("GLM", 0, 0.02, 0.3))
    analysis = ftree.analyze(
        load(event_tree('<gate name="g"/>', parts, '<basic-event name="a"/>'), ".xml")
    )
    # The gate becomes true only from the state in which both parts work.
    both_work = 0.1 / 0.11 * 0.3 / 0.32
    assert analysis["loss"].frequency == close(8760 * both_work * 0.01)
    assert analysis["safe"].frequency == close(8760 * both_work * 0.02)
