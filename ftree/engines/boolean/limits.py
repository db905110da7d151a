"""The memory, time and cores of one run, and the one place where the kernel's errors are mapped."""

import math
import os
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from typing import TypeVar

from ftree import kernel
from ftree.domain.quantities import to_bytes, to_seconds
from ftree.messages import LimitError, UsageError

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# When a command began, by time.monotonic(), so that its reading counts against its time limit.
STARTED: ContextVar[float | None] = ContextVar("started", default=None)
# Takes a few words on what long work is doing now.
LISTENER: ContextVar[Callable[[str], None]] = ContextVar("listener", default=lambda _: None)

_SHARE_OF_FREE_MEMORY = 0.8


class TooMuchWorkError(Exception):
    """Work that was given a bound has reached it."""


STOPS = (kernel.OutOfTime, kernel.OutOfMemory, MemoryError, TooMuchWorkError)


class Limits:
    def __init__(
        self,
        jobs: int | None = None,
        memory: int | str | None = None,
        timeout: float | str | None = None,
    ) -> None:
        if jobs is not None and jobs < 1:
            raise UsageError(f"the number of jobs must be at least 1, not {jobs}")
        self._given = jobs, memory
        self.jobs = jobs or _cores()
        self.bytes = _free_bytes() if memory is None else to_bytes(memory)
        self.seconds = math.inf if timeout is None else to_seconds(timeout)
        self.budget = kernel.Budget(self.bytes)
        self.tell = LISTENER.get()
        self._deadline = math.inf

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        """Another machine gets its own defaults, and the time that is left."""
        return _elsewhere, (*self._given, self.seconds, self.left)

    @property
    def left(self) -> float:
        return max(self._deadline - time.monotonic(), 0)

    def _end_at(self, deadline: float) -> None:
        self._deadline = deadline
        self.budget.allow_seconds(self.left)

    def lesser(self, memory: int) -> "Limits":
        """For optional work. On one core, whether it fits does not depend on timing."""
        lesser = Limits(1, max(min(memory, self.bytes - self.budget.used), 1))
        lesser._end_at(self._deadline)
        return lesser

    def cause(self, error: BaseException) -> str:
        if isinstance(error, kernel.OutOfTime):
            return _time_limit(self.seconds)
        if isinstance(error, MemoryError):
            return "the limit of the system's memory"
        if str(error) == "memory limit":
            return f"the memory limit of {self.bytes / 2**20:,.6g} MB (--memory)"
        return str(error)

    @contextmanager
    def limits(self) -> Iterator[None]:
        try:
            yield
        except STOPS as error:
            raise LimitError(f"stopped at {self.cause(error)}") from None

    @contextmanager
    def timed(self) -> Iterator[None]:
        """The clock stops at the end, so that a result can be read at leisure."""
        self._end_at(min(self._deadline, (STARTED.get() or time.monotonic()) + self.seconds))
        try:
            with self.limits():
                yield
        finally:
            self._end_at(math.inf)

    @contextmanager
    def share(self, part: float) -> Iterator[None]:
        """Allows only this part of the time that is left. Not for use inside `map`."""
        deadline = self._deadline
        self._end_at(time.monotonic() + part * self.left)
        try:
            yield
        finally:
            self._end_at(deadline)

    def map(
        self, work: Callable[[Item], Answer], items: Sequence[Item], what: str = ""
    ) -> list[Answer]:
        """On all the cores. Work that does not fit in memory beside the rest is redone alone."""
        done: dict[int, Answer] = {}

        def run(index: int) -> None:
            done[index] = work(items[index])
            if what and len(items) > 1:
                self.tell(f"{len(done):,} of {len(items):,} {what}")

        if self.jobs > 1 and len(items) > 1:
            self._in_threads(run, len(items))
        for index in range(len(items)):
            if index not in done:
                run(index)
        return [done[index] for index in range(len(items))]

    def _in_threads(self, run: Callable[[int], None], count: int) -> None:
        from concurrent.futures import ThreadPoolExecutor

        def attempt(index: int) -> None:
            with suppress(kernel.OutOfMemory):
                run(index)

        pool = ThreadPoolExecutor(self.jobs)
        try:
            list(pool.map(attempt, range(count)))
        except KeyboardInterrupt:
            self.budget.allow_seconds(0)
            raise
        finally:
            pool.shutdown(cancel_futures=True)


def _elsewhere(jobs: int | None, memory: int | str | None, seconds: float, left: float) -> Limits:
    resources = Limits(jobs, memory)
    resources.seconds = seconds
    resources._end_at(time.monotonic() + left)
    return resources


def _time_limit(seconds: float) -> str:
    return f"the time limit of {seconds:,.6g} s (--timeout)"


def out_of_time(seconds: float) -> LimitError:
    return LimitError(f"stopped at {_time_limit(seconds)}")


def _cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def _free_bytes() -> int:
    # Importing psutil takes longer than analysing a small tree.
    with suppress(OSError), open("/proc/meminfo", "rb") as table:
        for line in table:
            if line.startswith(b"MemAvailable:"):
                return int(int(line.split()[1]) * 1024 * _SHARE_OF_FREE_MEMORY)
    import psutil

    return int(psutil.virtual_memory().available * _SHARE_OF_FREE_MEMORY)
