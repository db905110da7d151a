"""What the report of a timeline leads with, and when it shows SIL bands and dates."""

from datetime import datetime

import pytest

from ftree.exporters.results.timeline.dates import date_ticks

WORN = "stop = lining\nP(lining) = Weibull(43800, 3, 0, t)\n"
TESTED = "stop = valve\nP(valve) = periodic-test(2e-6, 35040, 35040, t)\n"
FALLING = "stop = a\nP(a) = mul(0.5, GLM(0, 0.01, 0.1, t))\n"


def screen(run, *words):
    return " ".join(run("timeline", *words).out.split())


def test_the_lead_names_its_measure_and_period(run, save):
    assert "happens at least once in 1 y is 0.00797" in screen(run, save(WORN, "worn.eq"))
    assert "= On average over 1 y, the plant is down" in screen(run, save(TESTED, "tested.eq"))


def test_a_bound_that_says_nothing_does_not_lead(run, save):
    text = screen(run, save(FALLING, "falling.eq"))
    assert "= On average over 1 y" in text
    assert "Unreliability not known" in text
    assert "at least once in 1 y is" not in text


def test_sil_bands_need_a_tested_part_or_a_request(run, save):
    worn = save(WORN, "worn.eq")
    assert "SIL" not in screen(run, worn)
    assert "the band of SIL 2" in screen(run, worn, "--sil")
    assert "does nothing" in run("timeline", worn, "--sil", "--format=json").err
    tested = screen(run, save(TESTED, "tested.eq"))
    assert "0.03424 (low demand: the band of SIL 1" in tested
    assert "SIL 2" not in tested


@pytest.mark.parametrize(
    ("hours", "first_tick"),
    [(240, (36, "2027-03-17")), (8760, (1116, "2027-05")), (87_600, (6996, "2028"))],
)
def test_the_ticks_of_a_time_axis_are_round_dates(hours, first_tick):
    ticks = date_ticks(datetime(2027, 3, 15, 12), hours)
    assert ticks[0] == first_tick
    assert 3 <= len(ticks) <= 9
    assert all(0 <= time <= hours for time, _ in ticks)
