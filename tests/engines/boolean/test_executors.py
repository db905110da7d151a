"""A result has the same bytes on one core, on many, in other processes and on a cluster."""

import multiprocessing
import os
import pickle
from concurrent.futures import Executor, Future, ProcessPoolExecutor

import pytest
from pytest import approx

import ftree
from ftree import BasicEvent, Gate, Parameter, any_of
from ftree.engines.boolean import compile as compilation
from ftree.engines.boolean import executors, order_race
from ftree.engines.boolean.limits import LISTENER
from ftree.messages import EnglishText, Text, worded
from support.reports import exported
from support.trees import tangle

RATE = Parameter("rate", ftree.lognormal(1e-5, 3))
EVENTS = [BasicEvent(f"e{i}", ftree.exponential(RATE)) for i in range(9)]
PLANT = ftree.build(*(Gate(f"g{i}", ftree.at_least(2, *EVENTS[i : i + 4])) for i in range(6)))
EQUATIONS = "top = a & (b | h)\na = exponential(r, t_years)\nb = 0.5\nh = false\nparameter r = 0.1"


class AtOnce(Executor):
    """Runs each task in the calling thread. Its arguments and answer are still pickled."""

    def submit(self, work, *arguments):
        future = Future()
        future.set_result(work(*arguments))
        return future


def as_json(**options):
    return exported(ftree.analyze(PLANT, samples=60_000, **options), "json")


def test_cores_and_executors_change_no_byte():
    assert as_json(jobs=1) == as_json(jobs=4) == as_json(executor=AtOnce())


def test_large_modules_are_built_side_by_side(monkeypatch):
    monkeypatch.setattr(compilation, "_LEAST_GATES_FOR_A_THREAD", 2)
    parts = [[BasicEvent(f"e{i}-{j}", 0.1) for j in range(3)] for i in range(5)]
    model = ftree.build(any_of(*(a & b | b & c | ~a & c for a, b, c in parts)))
    first, second = (ftree.analyze(model, jobs=jobs) for jobs in (1, 3))
    assert exported(first, "json") == exported(second, "json")
    assert first.probability == approx(1 - 0.9**5)


def test_a_model_survives_pickling(save):
    for model in (ftree.load("example:coke-modernised"), ftree.load(save(EQUATIONS, "m.txt"))):
        assert exported(pickle.loads(pickle.dumps(model)), "xml") == exported(model, "xml")


def test_long_work_reports_its_progress(monkeypatch):
    monkeypatch.setattr(order_race, "_HEAD_START", 10)
    reports = []
    token = LISTENER.set(reports.append)
    ftree.analyze(tangle(30))
    ftree.analyze(PLANT)
    LISTENER.reset(token)
    assert all(isinstance(report, Text) for report in reports)
    assert worded(reports[0]).startswith("Gates: ")
    assert "Results: 6 of 6" in map(worded, reports)


def test_warnings_and_errors_come_back_from_another_process_as_data():
    impossible = ftree.build(Gate("top", EVENTS[0] & ~EVENTS[0]))
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        (warning,) = ftree.analyze(impossible, executor=pool).warnings
        with pytest.raises(ftree.LimitError) as caught:
            ftree.analyze(PLANT, memory=1, exact=True, executor=pool)
    assert isinstance(warning, EnglishText)
    assert (warning.source.code, warning.source.element) == ("impossible-top", ("gate", "top"))
    assert caught.value.description.values["option"].name == "memory"


def test_a_dask_cluster_that_loses_a_worker(run, save, tmp_path):
    distributed = pytest.importorskip("distributed")
    marker, run_task = str(tmp_path / "killed"), executors._run_task

    def dying(*arguments):
        """End the first worker that takes a task, with no message."""
        try:
            os.close(os.open(marker, os.O_CREAT | os.O_EXCL))
        except FileExistsError:
            return run_task(*arguments)
        os._exit(1)

    class Fatal(Executor):
        def submit(self, _, *arguments):
            return executor.submit(dying, *arguments)

    settings = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        distributed.LocalCluster(n_workers=2, **settings) as cluster,
        cluster.get_client() as client,
    ):
        executor = client.get_executor(pure=False)
        assert as_json(executor=Fatal()) == as_json()
        assert os.path.exists(marker)
        words = ["sweep", save(EQUATIONS, "m.txt"), "--cases", save("case,b\nx,0\ny,1", "c.csv")]
        assert run(*words, "--cluster", cluster.scheduler_address).out == run(*words).out
        on_cluster = run("analyze", "example:coke", "--cluster", cluster.scheduler_address)
        assert (on_cluster.status, on_cluster.out) == (0, run("analyze", "example:coke").out)
