"""The time limit of a whole command."""

import _thread
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from ftree.domain.quantities import to_seconds


@contextmanager
def time_limit(timeout: str | None) -> Iterator[None]:
    """End the block when the time is over, as Ctrl-C would. Reading and writing count too."""
    if timeout is None:
        yield
        return
    began = time.monotonic()
    from ftree.engines.boolean.limits import STARTED, out_of_time

    seconds, has_expired = to_seconds(timeout), threading.Event()
    # A background job starts with Ctrl-C ignored, and so it would ignore the timer too.
    previous_handler = signal.getsignal(signal.SIGINT)

    def expire() -> None:
        has_expired.set()
        _thread.interrupt_main()

    def interrupt(*_: object) -> None:
        if has_expired.is_set() or previous_handler != signal.SIG_IGN:
            raise KeyboardInterrupt

    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), expire)
    signal.signal(signal.SIGINT, interrupt)
    token = STARTED.set(began)
    try:
        try:
            timer.start()
            yield
        finally:
            timer.cancel()
            STARTED.reset(token)
            signal.signal(signal.SIGINT, previous_handler)
    except KeyboardInterrupt:
        if has_expired.is_set():
            raise out_of_time(seconds) from None
        raise
