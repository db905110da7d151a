"""`compare` and `sweep` set only figures of one measure against each other."""

import math
import random

import pytest
from pytest import approx
from scipy.integrate import quad

import ftree
from ftree import BasicEvent, Change, Gate, Parameter
from ftree.analysis.common.measures import Measure, Measured
from ftree.analysis.comparison.figures import FigureChange

RATE = 2e-6
VALVE = f"""no_trip = valve
parameter tau [hours] = 4380
P(valve) = periodic-test({RATE}, tau, tau, t)
"""
LINE = """mission_time = "1000 h"
[elements]
pump = { failure_rate = 1e-3, mttr = 10 }
valve = { failure_rate = 1e-4, mttr = 10 }
[blocks.unit]
series = ["pump", "valve"]
"""
BURST = """<opsa-mef>
<define-initiating-event name="I" event-tree="T"><parameter name="f"/></define-initiating-event>
<define-consequence name="loss"><initiating-event name="I"/><sequence name="burst"/>
</define-consequence>
<define-event-tree name="T"><define-sequence name="burst"/><initial-state>
<collect-formula><basic-event name="trip"/></collect-formula><sequence name="burst"/>
</initial-state></define-event-tree>
<model-data><define-parameter name="f" unit="years-1"><float value="0.1"/></define-parameter>
<define-parameter name="tau"><float value="4380"/></define-parameter>
<define-basic-event name="trip"><periodic-test><float value="2e-6"/><parameter name="tau"/>
<parameter name="tau"/><system-mission-time/></periodic-test></define-basic-event>
</model-data></opsa-mef>"""


def mean_with_tests(rate, interval, time=8760):
    """Return the mean of 1 - exp(-rate age), where each test sets the age to 0."""
    count, rest = divmod(time, interval)
    lengths = [interval] * int(count) + [rest]
    return sum(length + math.expm1(-rate * length) / rate for length in lengths) / time


def words(text):
    return " ".join(text.split())


def test_testing_less_often_is_worse(run, save):
    command = "compare", save(VALVE, "valve.eq"), "--set", "tau=8030"
    document = run(*command, "--format", "json").json
    (result,) = document["results"]
    before, after = mean_with_tests(RATE, 4380), mean_with_tests(RATE, 8030)
    assert (result["mean_before"], result["mean_after"]) == approx((before, after))
    assert result["mean_gain"] == approx(after / before)
    assert result["gain"] == approx(result["after"] / result["before"])
    (valve,) = result["contributions"]["events"]
    assert (valve["before"], valve["after"]) == approx((before, after))
    assert any("decide by the mean" in warning for warning in document["warnings"])
    text = words(run(*command).out)
    assert text.index("4380 h 8030 h") < text.index("times more likely")
    assert "less likely" not in text
    assert "does not show which side is better" in words(run(*command, "--measure", "instant").out)


def test_a_sweep_judges_test_intervals_by_their_means(run, save):
    intervals = [4380, 730, 5110, 8030, 8760]
    cases = "case;tau\n" + "".join(f"every {hours};{hours}\n" for hours in intervals[1:])
    command = "sweep", save(VALVE, "valve.eq"), "--cases", save(cases, "cases.csv")
    runs = run(*command, "--format", "json").json["runs"]
    means = [mean_with_tests(RATE, interval) for interval in intervals]
    assert [entry["mean_probability"] for entry in runs] == approx(means)
    assert [entry["mean_ratio"] for entry in runs] == approx([mean / means[0] for mean in means])
    line = next(line for line in run(*command).out.splitlines() if "every 8030" in line)
    assert float(line.split()[-1]) == approx(means[3] / means[0], rel=1e-3)


def test_overhauling_less_often_is_worse():
    door = BasicEvent("door", ftree.weibull("5y", 3))
    models = [
        ftree.build(door, mission_time="10y", changes=[Change("c", at=y, every=y, renew=[door])])
        for y in ("2y", "3y")
    ]

    def lost(years):
        return quad(lambda age: -math.expm1(-((age / 5) ** 3)), 0, years)[0]

    (result,) = ftree.compare(*models).results
    assert result.compared_measure == "mean unavailability"
    assert result.mean_before == approx(5 * lost(2) / 10)
    assert result.mean_after == approx((3 * lost(3) + lost(1)) / 10)


def test_a_buffer_is_judged_by_the_unreliability(run, save):
    files = save(LINE, "line.toml"), save('max_interruption = "20 h"\n' + LINE, "buffer.toml")
    document = run("compare", *files, "--format", "json").json
    (result,) = document["results"]
    assert (result["gain"], result["reduction"]) == (None, None)
    assert result["unreliability_before"] == approx(1 - math.exp(-1.1))
    assert result["unreliability_after"] == approx((1 - math.exp(-1.1)) * math.exp(-2))
    assert [edit["after"] for edit in document["edits"]] == ["20 h"]
    assert "7.389 times less likely" in words(run("compare", *files).out)


@pytest.mark.parametrize("seed", range(4))
def test_an_untested_side_gets_its_mean_too(seed):
    rng = random.Random(seed)
    rate, interval, fixed = rng.uniform(1e-6, 1e-4), rng.uniform(500, 5000), rng.uniform(0, 0.1)
    laws = ftree.exponential(rate), ftree.periodic_test(rate, interval)
    untested, tested = (ftree.build(Gate("top", BasicEvent("a", law))) for law in laws)
    means = mean_with_tests(rate, 8760), mean_with_tests(rate, interval)
    (there,) = ftree.compare(untested, tested).results
    (back,) = ftree.compare(tested, untested).results
    assert (there.mean_before, there.mean_after) == approx(means)
    assert (there.gain, there.mean_gain * back.mean_gain) == (None, approx(1))
    assert [run.mean_probability for run in ftree.sweep(untested, tested).runs] == approx(means)
    _, case = ftree.sweep(tested, cases={"fixed": {"a": fixed}}).runs
    assert (case.ratio, case.mean_ratio) == (None, approx(fixed / means[1]))


def test_frequencies_are_compared_by_their_means(run, save):
    file = save(BURST, "burst.xml")
    model = ftree.load(file)
    before, after = (0.1 * mean_with_tests(RATE, interval) for interval in (4380, 8030))
    for values, expected in (({"tau": 8030}, after), ({"trip": 0.01}, 0.001)):
        frequencies = ftree.compare(model, ftree.what_if(model, values)).frequencies
        assert [change.mean_gain for change in frequencies] == approx([expected / before] * 2)
        assert ftree.sweep(model, cases={"x": values}).runs[1].mean_ratio == approx(
            expected / before
        )
    assert (
        f"{after / before:.3f} times as frequent" in run("compare", file, "--set", "tau=8030").out
    )


def test_cut_sets_are_ranked_by_their_means_on_request():
    a, b = (BasicEvent(name, ftree.periodic_test(1e-6, 1000)) for name in "ab")
    (result,) = ftree.compare(ftree.build(a), ftree.build(a & b), measure="mean").results
    assert result.added.top(1)[0].probability == approx(result.mean_after)
    with pytest.raises(ftree.UsageError, match="unknown"):
        ftree.sweep(ftree.build(a), measure="median")


def test_bounds_give_only_a_range_of_gains():
    def bounded(low, high):
        return Measured(high, Measure.UNRELIABILITY, 1, "upper bound", (low, high))

    change = FigureChange(bounded(0.1, 0.4), bounded(0.05, 0.2))
    assert (change.gain, change.reduction) == (None, None)
    assert change.gain_interval == approx((0.125, 2))


def test_unlike_periods_give_no_verdict(run, save):
    law = "top = a\nP(a) = exponential(1e-4, t)\n@model m mission-time="
    text = words(run("compare", save(law + '"1 y"', "a.eq"), save(law + '"2 y"', "b.eq")).out)
    assert "different periods" in text
    assert "more likely" not in text


def test_an_untouched_machine_keeps_its_contribution():
    model = ftree.build(BasicEvent("pump", 0.2) | BasicEvent("fan", 0.1))
    (result,) = ftree.compare(model, ftree.what_if(model, {"pump": 0.01})).results
    pump, fan = result.contributions.events
    assert (pump.increase, fan.increase, fan.after) == (approx(-0.19), 0, approx(0.1))


def edits(old, new=None, **options):
    found = ftree.compare(old, new, **options).edits
    return [(edit.name, edit.property or edit.action, edit.before, edit.after) for edit in found]


def test_edits_name_the_values_that_differ():
    def plant(rate, load, spares):
        pump = BasicEvent("pump", ftree.repairable(rate, 0.1))
        fan = BasicEvent("fan", ftree.exponential(Parameter("load", load, unit="years-1")))
        return ftree.build(Gate("top", ftree.any_of(fan, pump, *spares)))

    assert edits(plant(1e-3, 1, []), plant(1e-3, 1, [])) == []
    assert edits(plant(1e-3, 1, []), plant(2e-3, 2, [BasicEvent("belt", 0.5)])) == [
        ("load", "changed", "1 /y", "2 /y"),
        ("pump", "failure rate", "0.001 /h", "0.002 /h"),
        ("belt", "added", None, "0.5"),
        ("top", "changed", "fan | pump", "fan | pump | belt"),
    ]


def test_a_wide_gate_shows_only_the_inputs_that_differ():
    events = [BasicEvent(f"e{number}", 0.01) for number in range(40)]
    old, new = (ftree.build(Gate("top", ftree.any_of(*part))) for part in (events[:-1], events[1:]))
    assert ("top", "inputs (only those that differ)", "e0", "e39") in edits(old, new)


def test_edits_of_a_system_and_of_two_moments(save):
    old, new = (ftree.load(save(text, "s.toml")) for text in (LINE, LINE.replace("10 }", "5 }", 1)))
    assert edits(old, new) == [("pump", "mean time to repair", "10 h", "5 h")]
    fan = BasicEvent("fan", 0.1)
    model = ftree.build(fan, changes=[Change("new-fan", at=100, set={fan: 0.01})])
    assert edits(model, at=(50, 150)) == [
        ("new-fan", "made so far", "0 times", "1 time"),
        ("fan", "changed", "0.1", "0.01"),
    ]


def test_a_spare_that_is_added_between_two_moments_is_an_improvement():
    pump, spare = ftree.BasicEvent("pump", ftree.exponential(1e-4)), ftree.BasicEvent("spare", 0.1)
    top = ftree.Gate("top", pump)
    model = ftree.build(top, changes=[ftree.Change("spare", at=1000, set={top: pump & spare})])
    comparison = ftree.compare(model, at=[900, 1100])
    (change,) = comparison.results
    assert change.compared_measure == "unavailability"
    assert change.gain == pytest.approx(0.1 * math.expm1(-0.11) / math.expm1(-0.09))
    assert "less likely" in comparison._repr_html_()
