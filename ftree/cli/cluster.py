"""The connection to a Dask scheduler."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import ftree
from ftree.messages import LimitError, UsageError

if TYPE_CHECKING:
    from concurrent.futures import Executor

_PATIENCE = 10


def add_cluster(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--cluster", metavar="ADDRESS", help="send the work to this Dask scheduler's workers"
    )


@contextmanager
def executor_at(address: str | None) -> Iterator["Executor | None"]:
    if address is None:
        yield None
        return
    try:
        import distributed
    except ImportError:
        raise UsageError(
            "--cluster needs Dask; in the clone, run: pip install '.[cluster]'"
        ) from None
    try:
        client = distributed.Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(f"no Dask scheduler answers at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, _PATIENCE)
        except TimeoutError:
            raise UsageError(f"the scheduler at {address} has no worker") from None
        versions = client.run(_version, on_error="return")
        if odd := [worker for worker, own in versions.items() if own != ftree.__version__]:
            raise UsageError(f"the worker at {odd[0]} lacks ftree {ftree.__version__}")
        try:
            yield client.get_executor(pure=False)
        except distributed.KilledWorker as error:
            raise LimitError(f"a task ended each worker that took it: {error}") from None


def _version() -> str:
    return ftree.__version__
