"""The cores and the memory that this process can use in its machine, container or Dask worker."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_PROCESSES = Path("/proc")
_CONTROL_GROUPS = Path("/sys/fs/cgroup")

# For versions 2 and 1 of control groups: the file with a limit, the file with the memory in use,
# and the prefix of the keys in memory.stat.
_MEMORY_FILES = (
    ("memory.max", "memory.current", ""),
    ("memory.high", "memory.current", ""),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)
# A small tree is still solved where the memory seems to be full.
_LEAST_FREE_BYTES = 16 * 2**20


def core_count() -> int:
    """Return the number of cores that the process may keep busy."""
    affinity = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    return min([cores, *_cores_in_control_groups()])


def free_bytes() -> int:
    """Return the memory that is free under the tightest limit."""
    amounts = [_free_in_machine(), *_free_in_control_groups(), *_free_in_dask_worker()]
    return max(min(amounts), _LEAST_FREE_BYTES)


def _free_in_machine() -> int:
    # Importing psutil takes longer than analysing a small tree, so Linux is asked directly.
    kilobytes = _numbers_by_key(_PROCESSES / "meminfo").get("MemAvailable:")
    if kilobytes is not None:
        return kilobytes * 1024
    import psutil

    return int(psutil.virtual_memory().available)


def _free_in_control_groups() -> Iterator[int]:
    for folder in _control_groups("memory"):
        for limit_file, usage_file, prefix in _MEMORY_FILES:
            for limit in _numbers(folder / limit_file):
                # The system gives up its cache of files before it stops a process.
                statistics = _numbers_by_key(folder / "memory.stat")
                cache = sum(statistics.get(f"{prefix}{k}_file", 0) for k in ("active", "inactive"))
                yield limit - max(sum(_numbers(folder / usage_file)) - cache, 0)


def _cores_in_control_groups() -> Iterator[int]:
    for folder in _control_groups("cpu"):
        for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            match [number for name in names for number in _numbers(folder / name)]:
                case [quota, period] if quota and period:
                    yield math.ceil(quota / period)


def _control_groups(controller: str) -> Iterator[Path]:
    """Yield the folders of the process's control group, and of each group that contains it.

    A container may see its own group as the root, and then the other folders do not exist.
    """
    for line in _text(_PROCESSES / "self" / "cgroup").splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers:
            root = _CONTROL_GROUPS
        elif controller in controllers.split(","):
            root = _CONTROL_GROUPS / controller
        else:
            continue
        group = PurePosixPath(path.lstrip("/"))
        if ".." not in group.parts:
            yield from (root / folder for folder in (group, *group.parents))


def _free_in_dask_worker() -> Iterator[int]:
    """Yield one task's share of what its worker has left, if this is a task with such a limit."""
    distributed = sys.modules.get("distributed")
    if distributed is None:
        return
    try:
        worker = distributed.get_worker()
    except ValueError:
        return
    if limit := worker.memory_manager.memory_limit:
        yield (limit - worker.monitor.get_process_memory()) // worker.state.nthreads


def _text(path: Path) -> str:
    with suppress(OSError):
        return os.fsdecode(path.read_bytes())
    return ""


def _numbers(path: Path) -> list[int]:
    """Return the numbers in a file. "max" and "-1", which mean no limit, are left out."""
    return [int(word) for word in _text(path).split() if word.isdecimal()]


def _numbers_by_key(path: Path) -> dict[str, int]:
    rows = map(str.split, _text(path).splitlines())
    return {row[0]: int(row[1]) for row in rows if len(row) > 1 and row[1].isdecimal()}
