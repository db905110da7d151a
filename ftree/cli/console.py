"""The terminal: messages, progress, exit statuses and the time limit."""

import _thread
import codecs
import io
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import Any, BinaryIO, cast

from ftree.domain.names import printable
from ftree.domain.quantities import to_seconds

# Quick work shows no spinner, and does not pay for loading one.
_SPINNER_DELAY = 0.7


class Status(IntEnum):
    DONE = 0
    BAD_INPUT = 1
    BAD_CALL = 2
    LIMIT = 3
    CHECK_FAILED = 4
    INTERNAL_ERROR = 70
    INTERRUPTED = 130


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr)


class _Transcoder(io.RawIOBase):
    """Takes UTF-8 and shows it in the console's own code page, escaping what that lacks."""

    def __init__(self) -> None:
        self._decoder = codecs.getincrementaldecoder("utf-8")()

    def write(self, data: Any) -> int:
        encoding = sys.stdout.encoding or "utf-8"
        text = self._decoder.decode(data).replace("\xa0", " ")
        sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))
        return len(data)


def standard_output(format: str) -> BinaryIO:
    """Text is for the console. Every other format is UTF-8 wherever it goes."""
    if format == "text" or not hasattr(sys.stdout, "buffer"):
        return cast(BinaryIO, _Transcoder())
    return sys.stdout.buffer


@contextmanager
def progress(message: str) -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    from ftree.engines.boolean.limits import LISTENER

    done, latest, began = threading.Event(), [""], time.monotonic()

    def spin() -> None:
        if not done.wait(_SPINNER_DELAY):
            from rich.console import Console
            from rich.text import Text

            with Console(stderr=True).status(message, spinner="line") as status:
                while not done.wait(0.2):
                    news = f": {printable(latest[0])}" * bool(latest[0])
                    status.update(Text(f"{message}{news} ({time.monotonic() - began:.0f} s)"))

    listening = LISTENER.set(lambda news: latest.__setitem__(0, news))
    spinner = threading.Thread(target=spin, daemon=True)
    spinner.start()
    try:
        yield
    finally:
        LISTENER.reset(listening)
        done.set()
        spinner.join()


@contextmanager
def time_limit(timeout: str | None) -> Iterator[None]:
    """Ends the whole command, its reading and writing included, as Ctrl-C would."""
    if timeout is None:
        yield
        return
    began = time.monotonic()
    from ftree.engines.boolean.limits import STARTED, out_of_time

    seconds, expired = to_seconds(timeout), threading.Event()

    def expire() -> None:
        expired.set()
        _thread.interrupt_main()

    def interrupt(*_: object) -> None:
        if expired.is_set() or before != signal.SIG_IGN:
            raise KeyboardInterrupt

    timer = threading.Timer(min(seconds, threading.TIMEOUT_MAX), expire)
    # A background job starts with Ctrl-C ignored, and would ignore the timer with it.
    before = signal.getsignal(signal.SIGINT)
    signal.signal(signal.SIGINT, interrupt)
    started = STARTED.set(began)
    try:
        try:
            timer.start()
            yield
        finally:
            timer.cancel()
            STARTED.reset(started)
            signal.signal(signal.SIGINT, before)
    except KeyboardInterrupt:
        if expired.is_set():
            raise out_of_time(seconds) from None
        raise
