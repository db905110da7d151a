"""A number keeps its measure, and cannot be compared with a number of another measure."""

import itertools

import pytest

import ftree
from ftree.analysis.common.measures import Measure, Measured


@pytest.mark.parametrize("measure", Measure)
def test_figures_of_one_measure_have_a_gain_and_a_reduction(measure):
    before, after = Measured(0.5, measure, 10), Measured(0.125, measure, 10)
    assert (after.gain_from(before), after.reduction_from(before)) == (0.25, 0.375)


@pytest.mark.parametrize(("first", "second"), list(itertools.permutations(Measure, 2)))
def test_figures_of_unlike_measures_have_neither(first, second):
    before, after = Measured(0.5, first, 10), Measured(0.125, second, 10)
    for compare_with in (after.gain_from, after.reduction_from):
        with pytest.raises(ftree.UsageError, match="different measures"):
            compare_with(before)


def test_arithmetic_cannot_drop_the_measure():
    figure = Measured(0.5, Measure.UNRELIABILITY, 10)
    with pytest.raises(TypeError):
        figure / figure
    with pytest.raises(TypeError):
        1 - figure
