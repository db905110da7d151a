"""PFDavg over whole test intervals, where the length of the mission flatters it."""

import math

import pytest
from pytest import approx

import ftree
from ftree import BasicEvent, Change, Parameter, periodic_test

YEAR = 8760


def mean_over(interval, rate=2e-6):
    return 1 + math.expm1(-rate * interval) / (rate * interval)


def valve(interval, first_test=None, name="valve", rate=2e-6):
    first = interval if first_test is None else first_test
    return BasicEvent(name, periodic_test(rate, interval * YEAR, first * YEAR))


def whole_intervals(model, years):
    return ftree.timeline(model, mission_time=years * YEAR, points=0).safety.over_test_intervals


def test_a_mission_that_ends_before_the_first_test():
    result = ftree.timeline(ftree.build(valve(4)), mission_time="1y")
    assert (result.safety.pfd_avg, result.safety.pfd_sil) == (approx(mean_over(YEAR)), 2)
    assert "PFDavg is 0.0342, in the band of SIL 1" in result.warnings[0]


@pytest.mark.parametrize(
    ("interval", "first_test", "years", "window", "longest"),
    [
        (1, 1, 1.5, (0, 1), 1),
        (1, 5, 2, (0, 5), 5),
        (2, 1, 1, (1, 3), 2),
        (2, 0, 0.5, (0, 2), 2),
    ],
)
def test_one_part(interval, first_test, years, window, longest):
    whole = whole_intervals(ftree.build(valve(interval, first_test)), years)
    assert (whole.start / YEAR, whole.end / YEAR) == approx(window)
    assert whole.pfd_avg == approx(mean_over(longest * YEAR))


def test_several_intervals_need_their_common_period():
    whole = whole_intervals(ftree.build(valve(2, rate=1e-9) | valve(3, name="b", rate=1e-9)), 2)
    assert (whole.end, whole.pfd_avg) == approx((6 * YEAR, 2.5e-9 * YEAR), rel=1e-4)


def test_staggered_tests_give_the_textbook_value():
    model = ftree.build(valve(1, rate=1e-8) & valve(1, 0.5, name="b", rate=1e-8))
    assert whole_intervals(model, 1).pfd_avg == approx(5 / 24 * 8.76e-5**2, rel=1e-3, abs=0)


def test_a_change_to_a_longer_interval():
    interval = Parameter("interval", YEAR)
    part = BasicEvent("valve", periodic_test(2e-6, interval))
    model = ftree.build(part, changes=[Change("rarer", YEAR / 2, set={interval: 4 * YEAR})])
    assert whole_intervals(model, 1).pfd_avg == approx(mean_over(4 * YEAR))


@pytest.mark.parametrize("years", [1, 3, 40.5])
def test_whole_or_many_intervals_need_no_warning(years):
    assert whole_intervals(ftree.build(valve(1)), years) is None
