"""Sends work to any standard Executor: a pool of processes, or a Dask cluster."""

import math
import pickle
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from .limits import Answer, Item, Limits, out_of_time

if TYPE_CHECKING:
    from concurrent.futures import Executor

# Each task carries the model, so many small items travel together.
MOST_TASKS = 64


def in_parts(items: Sequence[Item], most: int = MOST_TASKS) -> list[Sequence[Item]]:
    size = math.ceil(len(items) / max(most, 1)) or 1
    return [items[first : first + size] for first in range(0, len(items), size)]


def submit_all(
    work: Callable[[Item, Limits], Answer],
    items: Sequence[Item],
    resources: Limits,
    executor: "Executor",
) -> list[Answer]:
    """One task an item. A task has no side effect, so a scheduler may run it again."""
    from concurrent.futures import as_completed

    # As bytes, the arguments are neither searched nor rebuilt by a scheduler on the way.
    shared = pickle.dumps((work, resources))
    futures = [executor.submit(_run, shared, pickle.dumps(item)) for item in items]
    try:
        wait = None if math.isinf(resources.seconds_left) else resources.seconds_left
        for count, future in enumerate(as_completed(futures, wait), 1):
            future.result()
            resources.tell(f"{count:,} of {len(futures):,} tasks")
    except TimeoutError:
        raise out_of_time(resources.seconds) from None
    finally:
        for future in futures:
            future.cancel()
    return [pickle.loads(future.result()) for future in futures]


def _run(shared: bytes, item: bytes) -> bytes:
    work: Callable[[Any, Limits], object]
    work, resources = pickle.loads(shared)
    with resources.timed():
        return pickle.dumps(work(pickle.loads(item), resources))
