"""Sends work to any standard Executor, such as a pool of processes or a Dask cluster."""

import math
import pickle
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from ftree.messages import Message

from .limits import Answer, Item, Limits, out_of_time

if TYPE_CHECKING:
    from concurrent.futures import Executor

# Each task carries a copy of the model, so many small items travel together.
MOST_TASKS = 64


def in_parts(items: Sequence[Item], most: int = MOST_TASKS) -> list[Sequence[Item]]:
    """Cut the items into at most `most` consecutive parts. Only the last part may be smaller."""
    size = math.ceil(len(items) / max(most, 1)) or 1
    return [items[first : first + size] for first in range(0, len(items), size)]


def submit_all(
    work: Callable[[Item, Limits], Answer],
    items: Sequence[Item],
    limits: Limits,
    executor: "Executor",
) -> list[Answer]:
    """Run one task for each item, and return the answers in the order of the items.

    `work` must have no side effect, because a scheduler may run a task again.
    """
    from concurrent.futures import as_completed

    # A scheduler neither searches nor rebuilds arguments that are bytes.
    work_and_limits = pickle.dumps((work, limits))
    futures = [executor.submit(_run_task, work_and_limits, pickle.dumps(item)) for item in items]
    try:
        timeout = None if math.isinf(limits.seconds_left) else limits.seconds_left
        for done, future in enumerate(as_completed(futures, timeout), 1):
            # If the task failed, this raises its error before the other tasks end.
            future.result()
            limits.tell_count(Message("Tasks"), done, len(futures))
    except TimeoutError:
        raise out_of_time(limits.seconds) from None
    finally:
        for future in futures:
            future.cancel()
    return [pickle.loads(future.result()) for future in futures]


def _run_task(work_and_limits: bytes, item: bytes) -> bytes:
    work: Callable[[Any, Limits], object]
    work, limits = pickle.loads(work_and_limits)
    with limits.timed():
        return pickle.dumps(work(pickle.loads(item), limits))
