"""The record of a call's options: what it keeps, in which order, and what it refuses."""

import inspect

import numpy as np
import pytest

import ftree
from ftree.analysis.fault_tree.options import AnalysisOptions

TOP = ftree.Gate("top", ftree.BasicEvent("a", 0.5) | ftree.BasicEvent("b", 0.5))
MODEL = ftree.build(TOP)
LIMITS = {"exact", "executor", "jobs", "memory", "timeout"}


def test_the_record_has_every_option_of_analyze_except_the_limits():
    _, *options = inspect.signature(ftree.analyze).parameters
    assert list(AnalysisOptions._fields) == [name for name in options if name not in LIMITS]


def test_the_given_options_are_kept_in_the_order_of_the_signature():
    analysis = ftree.analyze(MODEL, path_sets=True, cutoff=0, jobs=1, cross_check=False, top=TOP)
    assert list(analysis.options.items()) == [("top", "top"), ("cutoff", 0), ("path_sets", True)]


def test_numpy_numbers_are_accepted():
    analysis = ftree.analyze(MODEL, max_order=np.int64(1), cutoff=np.float32(0.1), jobs=np.int8(1))
    assert analysis.cut_sets.count == 2


@pytest.mark.parametrize("name", ["max_order", "samples", "seed", "jobs"])
@pytest.mark.parametrize("value", ["2", 2.0, [2]])
def test_a_count_must_be_a_whole_number(name, value):
    with pytest.raises(ftree.UsageError, match=f"{name}= takes a whole number"):
        ftree.analyze(MODEL, **{name: value})


@pytest.mark.parametrize("name", ["cutoff", "fv_threshold", "raw_threshold"])
def test_a_number_must_not_be_a_string(name):
    with pytest.raises(ftree.UsageError, match=f"{name}= takes a number, not '0.1'"):
        ftree.analyze(MODEL, **{name: "0.1"})
