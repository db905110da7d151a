"""Each limit has a sentence that names it, and limits can be sent to another process."""

import pickle
import re
from pathlib import Path

import pytest

from ftree import kernel
from ftree.engines.boolean.limits import Limits, TooMuchWorkError
from ftree.messages import LimitError, use_wording

KERNEL_SOURCE = Path(__file__).parents[3] / "ftree" / "kernel"


def test_every_limit_in_the_kernels_source_has_a_different_sentence():
    source = "".join(path.read_text("utf-8") for path in KERNEL_SOURCE.glob("*.?pp"))
    keys = re.findall(r'throw OutOfMemory\("(.+?)"\)', source)
    assert len(keys) == source.count("throw OutOfMemory") > 0
    errors = [*map(kernel.OutOfMemory, set(keys)), kernel.OutOfTime(), TooMuchWorkError()]
    causes = {str(Limits().cause(error)) for error in errors}
    assert len(causes) == len(errors)
    assert all(re.fullmatch(r"The .*limit.* was reached\.", cause) for cause in causes)


def test_a_cause_names_the_option_as_its_reader_writes_it():
    limits = Limits(timeout=1e-9)
    with pytest.raises(LimitError) as caught, limits.timed():
        limits.budget.check()
    assert str(caught.value) == "The time limit of 1e-09 s (timeout=) was reached."
    with use_wording(interface="command line"):
        assert "(--timeout)" in str(caught.value)


def test_a_pickled_copy_has_only_the_time_that_is_left():
    limits = Limits(jobs=3, memory="8MB", timeout=1000)
    with limits.timed(), limits.share(0.1):
        copy = pickle.loads(pickle.dumps(limits))
    assert (copy.jobs, copy.bytes, copy.seconds) == (3, limits.bytes, 1000)
    assert 50 < copy.seconds_left <= 100
