"""The same bytes on one core, on many, in other processes and on a cluster."""

import os
import pickle
from concurrent.futures import Executor, Future

import pytest
from pytest import approx

import ftree
from ftree import BasicEvent, Gate, Parameter, any_of
from ftree.engines.boolean import compile as compilation
from ftree.engines.boolean import executors as tasks
from ftree.engines.boolean import limits as resources
from support.reports import exported
from support.trees import tangle

RATE = Parameter("rate", ftree.lognormal(1e-5, 3))
EVENTS = [BasicEvent(f"e{i}", ftree.exponential(RATE)) for i in range(9)]
PLANT = ftree.build(*(Gate(f"g{i}", ftree.at_least(2, *EVENTS[i : i + 4])) for i in range(6)))
EQUATIONS = "top = a & (b | h)\na = exponential(r, t_years)\nb = 0.5\nh = false\nparameter r = 0.1"


class AtOnce(Executor):
    def submit(self, work, *arguments):
        future = Future()
        future.set_result(work(*arguments))
        return future


def as_json(**options):
    return exported(ftree.analyze(PLANT, samples=60_000, **options), "json")


def test_cores_and_executors_change_no_byte():
    assert as_json(jobs=1) == as_json(jobs=4) == as_json(executor=AtOnce())


def test_large_modules_are_built_side_by_side(monkeypatch):
    monkeypatch.setattr(compilation, "_WORTH_A_THREAD", 2)
    parts = [[BasicEvent(f"e{i}-{j}", 0.1) for j in range(3)] for i in range(5)]
    model = ftree.build(any_of(*(a & b | b & c | ~a & c for a, b, c in parts)))
    first, second = (ftree.analyze(model, jobs=jobs) for jobs in (1, 3))
    assert exported(first, "json") == exported(second, "json")
    assert first.probability == approx(1 - 0.9**5)


def test_a_model_survives_pickling(save):
    for model in (ftree.load("example:coke-modernised"), ftree.load(save(EQUATIONS, "m.txt"))):
        assert exported(pickle.loads(pickle.dumps(model)), "xml") == exported(model, "xml")


def test_long_work_reports_its_progress(monkeypatch):
    monkeypatch.setattr(compilation, "_HEAD_START", 10)
    news = []
    token = resources.LISTENER.set(news.append)
    ftree.analyze(tangle(30)), ftree.analyze(PLANT)
    resources.LISTENER.reset(token)
    assert ("gates" in news[0], "results: 6 of 6" in news) == (True, True)


def test_a_sweep_is_a_run_for_each_case(run, save):
    model = save(EQUATIONS, "m.txt")
    cases = save("Вариант;b;h;r\nизнос;25 %;;0,2\nобход;;да;\n".encode("cp1251"), "cases.csv")
    runs = run("sweep", model, "--cases", cases, "--format", "json").json["runs"]
    for own, values in zip(runs, ({}, {"b": 0.25, "r": 0.2}, {"h": True}), strict=True):
        assert own["probability"] == approx(
            ftree.analyze(ftree.what_if(ftree.load(model), values)).probability
        )
    assert (runs[2]["case"], runs[2]["ratio"]) == ("обход", 2)
    each = run("sweep", model, "example:coke", "--each", "--format", "csv").out.splitlines()
    assert [line.split(",")[0] for line in each] == ["model", "m.txt", "example:coke"]
    assert run("sweep", model, "--cases", cases, "-o", "r.html", "-o", "r.xlsx").status == 0
    assert run("sweep", model, "--cases", cases, "-o", cases).status == 2


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("case,b\nx,2", "cases.csv:2: cannot set"),
        ("case,bb\nx,0.1", 'Did you mean "b"'),
        ("case,b\nx,0.1\nx,0.2", "another case"),
        ("case,b\nx,0,1", "more cells"),
        ("b,h\n0.1,true", 'a column "case"'),
    ],
)
def test_bad_cases(run, save, table, message):
    done = run("sweep", save(EQUATIONS, "m.txt"), "--cases", save(table, "cases.csv"))
    assert (done.status, message in done.err) == (1, True), done.err


def test_a_dask_cluster_that_loses_a_worker(run, save, tmp_path):
    distributed = pytest.importorskip("distributed")
    marker, real = str(tmp_path / "killed"), tasks._run

    def dying(*arguments):
        """The first worker to take a task ends without a word."""
        try:
            os.close(os.open(marker, os.O_CREAT | os.O_EXCL))
        except FileExistsError:
            return real(*arguments)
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
        there = run("analyze", "example:coke", "--cluster", cluster.scheduler_address)
        assert (there.status, there.out) == (0, run("analyze", "example:coke").out)
