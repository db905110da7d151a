"""The default memory and cores, in imitations of containers and in a Dask worker."""

import os
import sys
from types import SimpleNamespace

import pytest

from ftree.engines.boolean import machine
from ftree.engines.boolean.limits import Limits

MB = 2**20


@pytest.fixture
def limits_with(tmp_path, monkeypatch):
    """Imitates a machine with 64 cores and 10,000 MB free, which has the given control groups."""
    monkeypatch.setattr(machine, "_PROCESSES", tmp_path)
    monkeypatch.setattr(machine, "_CONTROL_GROUPS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)

    def make(files):
        for name, content in {"meminfo": "MemAvailable:  10240000 kB\n", **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n")
        limits = Limits()
        return limits.jobs, limits.bytes / MB

    return make


def test_no_limit(limits_with):
    assert limits_with({}) == (64, 8000)
    files = {"memory.max": "max", "cpu.max": "max 100000", "memory/memory.limit_in_bytes": 2**63}
    files |= {"cpu/cpu.cfs_quota_us": -1, "cpu/cpu.cfs_period_us": 100000}
    assert limits_with({"self/cgroup": "2:memory:/\n1:cpu:/\n0::/", **files}) == (64, 8000)


def test_version_2_takes_the_tightest_of_the_nested_groups(limits_with):
    assert limits_with(
        {
            "self/cgroup": "0::/pod/job",
            "pod/job/memory.max": 4000 * MB,
            "pod/job/cpu.max": "150000 100000",
            "pod/cpu.max": "800000 100000",
            "pod/memory.max": 1000 * MB,
            "pod/memory.current": 900 * MB,
            "pod/memory.stat": f"anon 1\nactive_file {100 * MB}\ninactive_file {300 * MB}",
        }
    ) == (2, 400)


def test_version_1_where_the_container_sees_its_group_as_the_root(limits_with):
    assert limits_with(
        {
            "self/cgroup": "5:cpu,cpuacct:/docker/1f\n4:memory:/docker/1f\n1:name=systemd:/",
            "cpu/cpu.cfs_quota_us": 50000,
            "cpu/cpu.cfs_period_us": 100000,
            "memory/memory.limit_in_bytes": 600 * MB,
            "memory/memory.usage_in_bytes": 150 * MB,
            "memory/memory.stat": f"inactive_file 1\ntotal_inactive_file {50 * MB}",
        }
    ) == (1, 400)


def test_a_full_container_leaves_a_little_and_given_values_stand(limits_with):
    files = {"self/cgroup": "0::/", "memory.high": MB, "memory.current": 2 * MB, "cpu.max": "1 9"}
    assert 0 < limits_with(files)[1] < 20
    given = Limits(jobs=3, memory="1GB")
    assert (given.jobs, given.bytes) == (3, 1024 * MB)


def test_the_threads_of_a_worker_share_what_it_has_left(limits_with, monkeypatch):
    worker = SimpleNamespace(
        memory_manager=SimpleNamespace(memory_limit=1200 * MB),
        monitor=SimpleNamespace(get_process_memory=lambda: 200 * MB),
        state=SimpleNamespace(nthreads=4),
    )
    monkeypatch.setitem(sys.modules, "distributed", SimpleNamespace(get_worker=lambda: worker))
    assert limits_with({}) == (64, 200)
    worker.memory_manager.memory_limit = None
    assert limits_with({}) == (64, 8000)


def default_bytes():
    return Limits().bytes


@pytest.mark.filterwarnings("ignore")
def test_a_real_worker():
    distributed = pytest.importorskip("distributed")
    psutil = pytest.importorskip("psutil")
    limit = 2 * psutil.Process().memory_info().rss + 500 * MB
    options = {"n_workers": 1, "threads_per_worker": 4, "dashboard_address": None}
    with distributed.Client(processes=False, memory_limit=limit, **options) as client:
        assert client.submit(default_bytes).result() <= 0.8 * limit / 4
