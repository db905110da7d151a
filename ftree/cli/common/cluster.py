"""The connection to a Dask scheduler."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import ftree
from ftree.messages import LimitError, Message, UsageError

if TYPE_CHECKING:
    from concurrent.futures import Executor

_SECONDS_TO_WAIT = 10


@contextmanager
def executor_at(address: str | None) -> Iterator["Executor | None"]:
    """Give an executor for the cluster at the address, or None if there is no address."""
    if address is None:
        yield None
        return
    try:
        import distributed
    except ImportError:
        raise UsageError(
            Message("--cluster needs Dask. In the clone, run: pip install '.[cluster]'")
        ) from None
    try:
        client = distributed.Client(address, timeout=_SECONDS_TO_WAIT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise UsageError(
            Message(
                "No Dask scheduler answers at {address}: {reason}",
                address=address,
                reason=str(error),
            )
        ) from None
    with client:
        _check_workers(client, address)
        try:
            yield client.get_executor(pure=False)
        except distributed.KilledWorker as error:
            raise LimitError(
                Message("A task stopped every worker that took it: {reason}", reason=str(error))
            ) from None


def _check_workers(client: Any, address: str) -> None:
    """There must be a worker, and every worker must have this version of ftree."""
    try:
        client.wait_for_workers(1, _SECONDS_TO_WAIT)
    except TimeoutError:
        raise UsageError(
            Message("The scheduler at {address} has no worker.", address=address)
        ) from None
    for worker, version in client.run(_installed_version, on_error="return").items():
        if version != ftree.__version__:
            raise UsageError(
                Message(
                    "The worker at {address} does not have ftree {version}.",
                    address=worker,
                    version=ftree.__version__,
                )
            )


def _installed_version() -> str:
    return ftree.__version__
