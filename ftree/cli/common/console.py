"""The terminal: exit statuses, messages, the standard output and the progress line."""

import codecs
import errno
import io
import os
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import copy_context
from enum import IntEnum
from typing import Any, BinaryIO, TextIO, cast

from ftree.domain.names import printable
from ftree.messages import Joined, Message, Text, worded

# Work that ends within this many seconds shows no spinner, and does not wait for one to load.
_SPINNER_DELAY = 0.7
_SPINNER_INTERVAL = 0.2


class Status(IntEnum):
    """The exit statuses that the manual lists."""

    DONE = 0
    BAD_INPUT = 1
    BAD_CALL = 2
    LIMIT = 3
    CHECK_FAILED = 4
    INTERNAL_ERROR = 70
    INTERRUPTED = 130


def tell(text: Text | str) -> None:
    """Write one line to the standard error. If that fails, the command still goes on."""
    try:
        print(printable(worded(text)), file=sys.stderr)
    except OSError:
        _discard(sys.stderr)


@contextmanager
def until_pipe_closes() -> Iterator[None]:
    """Flush what the block writes to the standard output, and end it if the reader has gone.

    A reader such as `head` wants no more text. The command goes on to its own exit status.
    """
    try:
        yield
        sys.stdout.flush()
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        is_closed_in_windows = sys.platform == "win32" and error.errno == errno.EINVAL
        if not (isinstance(error, BrokenPipeError) or is_closed_in_windows):
            raise
        _discard(sys.stdout)


def _discard(stream: TextIO) -> None:
    """Send the rest of a stream to the null device, so that no later flush can fail."""
    with suppress(OSError), open(os.devnull, "wb") as null_device:
        os.dup2(null_device.fileno(), stream.fileno())


def tell_error(text: Text) -> None:
    """Say why the exit status is not 0."""
    tell(f"ftree: {text}")


def tell_note(text: Text | str) -> None:
    """Say something that the output format has no place for."""
    tell(Message("note: {text}", text=text))


def tell_warnings(warnings: Iterable[Text | str]) -> None:
    """Write each warning on a line of its own."""
    for text in warnings:
        tell(Message("warning: {text}", text=text))


class _Transcoder(io.RawIOBase):
    """Takes UTF-8 and shows it in the console's code page. What that lacks is escaped."""

    def __init__(self) -> None:
        self._decoder = codecs.getincrementaldecoder("utf-8")()

    def write(self, data: Any) -> int:
        encoding = sys.stdout.encoding or "utf-8"
        text = self._decoder.decode(data).replace("\xa0", " ")
        sys.stdout.write(text.encode(encoding, "backslashreplace").decode(encoding))
        return len(data)


def standard_output(format: str) -> BinaryIO:
    """Return the stream to write to. Text uses the console's code page, and other formats UTF-8."""
    if format == "text" or not hasattr(sys.stdout, "buffer"):
        return cast(BinaryIO, _Transcoder())
    return sys.stdout.buffer


@contextmanager
def progress(activity: Text) -> Iterator[None]:
    """On a terminal, show the activity, the latest report of the solvers, and the time so far."""
    if not sys.stderr.isatty():
        yield
        return
    from ftree.engines.boolean.limits import LISTENER

    is_done, began = threading.Event(), time.monotonic()
    latest_report: Text | None = None

    def listen(report: Text) -> None:
        nonlocal latest_report
        latest_report = report

    def spin() -> None:
        if is_done.wait(_SPINNER_DELAY):
            return
        from rich.console import Console
        from rich.text import Text as RichText

        with Console(stderr=True).status(str(activity), spinner="line") as status:
            while not is_done.wait(_SPINNER_INTERVAL):
                line = Message(
                    "{activity} ({seconds:.0f} s)",
                    activity=Joined([activity, latest_report], ": "),
                    seconds=time.monotonic() - began,
                )
                status.update(RichText(printable(str(line))))

    token = LISTENER.set(listen)
    # The thread gets a copy of the context, which holds the wording.
    spinner = threading.Thread(target=copy_context().run, args=[spin], daemon=True)
    spinner.start()
    try:
        yield
    finally:
        LISTENER.reset(token)
        is_done.set()
        spinner.join()
