"""The memory, time and cores of one run. The kernel's errors become messages here."""

import math
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from numbers import Integral
from typing import TypeVar

from ftree import kernel
from ftree.domain.quantities import to_bytes, to_seconds
from ftree.messages import LimitError, Message, Option, Text, UsageError

from . import machine

Item = TypeVar("Item")
Answer = TypeVar("Answer")

# When the command began, by time.monotonic(), so that reading counts against its time limit.
STARTED: ContextVar[float | None] = ContextVar("started", default=None)
# Receives the progress of long work as a short label. It may be called from any thread.
LISTENER: ContextVar[Callable[[Text], None]] = ContextVar("listener", default=lambda _: None)

_SHARE_OF_FREE_MEMORY = 0.8
_BYTES_PER_MEGABYTE = 2**20

# The kernel passes one of these codes to `OutOfMemory`, to say which limit it reached.
_BUDGET_CODE = "budget"
_SYSTEM_MEMORY_CODE = "system-memory"
_FIXED_LIMITS = {
    _SYSTEM_MEMORY_CODE: Message("The limit of the system's memory was reached."),
    "network-width": Message("The limit on a network's width was reached."),
    "voting-steps": Message("The limit on voting gates was reached."),
    "pending-pairs": Message("The limit of 2 billion pending pairs of nodes was reached."),
    "diagram-nodes": Message("The limit of 1 billion nodes was reached."),
    "table-nodes": Message("The limit of 670 million nodes was reached."),
}


class TooMuchWorkError(Exception):
    """A calculation reached the limit on its number of steps."""


# The exceptions that mean that a limit stopped the work.
STOPS = (kernel.OutOfTime, kernel.OutOfMemory, MemoryError, TooMuchWorkError)


class Limits:
    """The cores, memory and time that a run may use.

    By default it may use every core, most of the free memory, and unlimited time. The time limit
    is in force only inside `timed`. `budget` enforces the limits in the kernel.
    """

    def __init__(
        self,
        jobs: int | None = None,
        memory: int | str | None = None,
        timeout: float | str | None = None,
    ) -> None:
        if jobs is not None:
            _check_jobs(jobs)
        self._given_jobs = jobs
        self._given_memory = memory
        self.jobs = jobs or machine.core_count()
        if memory is None:
            self.bytes = int(machine.free_bytes() * _SHARE_OF_FREE_MEMORY)
        else:
            self.bytes = to_bytes(memory)
        self.seconds = math.inf if timeout is None else to_seconds(timeout)
        self.budget = kernel.Budget(self.bytes)
        # Worker threads do not inherit context variables, so the listener is looked up here.
        self._listener = LISTENER.get()
        self._deadline = math.inf

    def __reduce__(self) -> tuple[object, tuple[object, ...]]:
        """Give another machine its own defaults, and the time that is left."""
        return _unpickle, (self._given_jobs, self._given_memory, self.seconds, self.seconds_left)

    @property
    def seconds_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0)

    def _set_deadline(self, deadline: float) -> None:
        self._deadline = deadline
        self.budget.allow_seconds(self.seconds_left)

    def for_optional_work(self, most_bytes: int) -> "Limits":
        """Return limits with the same deadline, less memory and one core.

        On one core, whether the work fits in memory does not depend on timing.
        """
        free_bytes = self.bytes - self.budget.used
        limits = Limits(jobs=1, memory=max(min(most_bytes, free_bytes), 1))
        limits._set_deadline(self._deadline)
        return limits

    def tell(self, progress: Text) -> None:
        """Report what long work is doing."""
        self._listener(progress)

    def tell_count(self, label: Text, done: int, total: int) -> None:
        """Report how many items are done. The label names them, as in "Modules"."""
        self.tell(Message("{label}: {done:,} of {total:,}", label=label, done=done, total=total))

    def cause(self, error: BaseException) -> Text:
        """Return a sentence that says which limit was reached. The error is one of `STOPS`."""
        if isinstance(error, kernel.OutOfTime):
            return _time_limit_reached(self.seconds)
        if isinstance(error, MemoryError):
            return _FIXED_LIMITS[_SYSTEM_MEMORY_CODE]
        if isinstance(error, TooMuchWorkError):
            return Message("The limit on the number of steps was reached.")
        (code,) = error.args
        if code != _BUDGET_CODE:
            return _FIXED_LIMITS[code]
        return Message(
            "The memory limit of {megabytes:,.6g} MB ({option}) was reached.",
            megabytes=self.bytes / _BYTES_PER_MEGABYTE,
            option=Option("memory"),
        )

    @contextmanager
    def raising_limit_errors(self) -> Iterator[None]:
        """Turn each of `STOPS` into a LimitError that gives the cause."""
        try:
            yield
        except STOPS as error:
            raise LimitError(self.cause(error)) from None

    @contextmanager
    def timed(self) -> Iterator[None]:
        """Enforce the time limit inside the block, and raise LimitError at any limit.

        The time limit ends with the block, so that a result can be read at any later time.
        """
        start = STARTED.get() or time.monotonic()
        self._set_deadline(min(self._deadline, start + self.seconds))
        try:
            with self.raising_limit_errors():
                yield
        finally:
            self._set_deadline(math.inf)

    @contextmanager
    def share(self, time_share: float) -> Iterator[None]:
        """Allow the block only this share of the time that is left.

        All threads have one deadline, so work that runs inside `map` must not use this.
        """
        deadline = self._deadline
        self._set_deadline(time.monotonic() + time_share * self.seconds_left)
        try:
            yield
        finally:
            self._set_deadline(deadline)

    def map(
        self, work: Callable[[Item], Answer], items: Sequence[Item], label: Text | None = None
    ) -> list[Answer]:
        """Return the answer for each item, using all the cores.

        Work that does not fit in memory beside the other work is done again alone.
        With a `label` for the items, progress is reported as by `tell_count`.
        """
        answers: dict[int, Answer] = {}

        def run(index: int) -> None:
            answers[index] = work(items[index])
            if label and len(items) > 1:
                self.tell_count(label, len(answers), len(items))

        if self.jobs > 1 and len(items) > 1:
            self._run_in_threads(run, len(items))
        for index in range(len(items)):
            if index not in answers:
                run(index)
        return [answers[index] for index in range(len(items))]

    def _run_in_threads(self, run: Callable[[int], None], count: int) -> None:
        from concurrent.futures import ThreadPoolExecutor

        def attempt(index: int) -> None:
            with suppress(kernel.OutOfMemory):
                run(index)

        pool = ThreadPoolExecutor(self.jobs)
        try:
            list(pool.map(attempt, range(count)))
        except KeyboardInterrupt:
            # This stops the kernel in the other threads too.
            self.budget.allow_seconds(0)
            raise
        finally:
            pool.shutdown(cancel_futures=True)


def out_of_time(seconds: float) -> LimitError:
    """Return the error for a time limit that was reached outside the kernel."""
    return LimitError(_time_limit_reached(seconds))


def _time_limit_reached(seconds: float) -> Text:
    return Message(
        "The time limit of {seconds:,.6g} s ({option}) was reached.",
        seconds=seconds,
        option=Option("timeout"),
    )


def _check_jobs(jobs: object) -> None:
    if not isinstance(jobs, Integral):
        raise UsageError(
            Message(
                "{option} takes a whole number, not {value}.",
                option=Option("jobs"),
                value=repr(jobs),
            )
        )
    if jobs < 1:
        raise UsageError(Message("The number of jobs must be at least 1, not {jobs}.", jobs=jobs))


def _unpickle(
    jobs: int | None, memory: int | str | None, seconds: float, seconds_left: float
) -> Limits:
    limits = Limits(jobs, memory)
    limits.seconds = seconds
    limits._set_deadline(time.monotonic() + seconds_left)
    return limits
