"""Writes a file whole or not at all, and never over an input."""

import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ftree.messages import Message, UsageError

# These end a process without any clean-up. Windows has no SIGHUP, and only it has SIGBREAK.
_ENDING_SIGNALS = ("SIGTERM", "SIGHUP", "SIGBREAK")


def check_target(target: str | os.PathLike[str], inputs: Iterable[str]) -> None:
    """Raise UsageError if the target is a folder, is in no folder, or is one of the inputs."""
    path = Path(target)
    if path.is_dir():
        raise UsageError(Message("Cannot write {path}: it is a folder.", path=str(path)))
    if not path.absolute().parent.is_dir():
        raise UsageError(
            Message(
                "Cannot write {path}: there is no folder {folder}.",
                path=str(path),
                folder=str(path.parent),
            )
        )
    if path.exists() and any(os.path.exists(file) and path.samefile(file) for file in inputs):
        raise UsageError(
            Message("{path} is an input, and ftree never writes over one.", path=str(path))
        )


def write_whole(target: str | os.PathLike[str], write: Callable[[BinaryIO], object]) -> None:
    """Write a draft beside the target and then rename it, so that a failure changes nothing."""
    path = Path(os.path.realpath(target))
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe must not be replaced by a file.
            with path.open("wb") as stream:
                write(stream)
        else:
            with _cleaning_up_before_termination():
                _write_through_draft(path, write)
    except OSError as error:
        reason = error.strerror or str(error)
        raise UsageError(
            Message("Cannot write {path}: {reason}.", path=os.fspath(target), reason=reason)
        ) from None


def _write_through_draft(path: Path, write: Callable[[BinaryIO], object]) -> None:
    draft = path.with_name(f".ftree-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as stream:
            write(stream)
        if path.exists():
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def _cleaning_up_before_termination() -> Iterator[None]:
    """Let a signal such as SIGTERM stop the block as Ctrl-C would, and only then end the process.

    A signal that the program ignores or handles is left alone.
    """
    received: list[int] = []

    def interrupt(number: int, _frame: object) -> None:
        received.append(number)
        # A second signal must not interrupt the clean-up.
        if len(received) == 1:
            raise KeyboardInterrupt

    numbers = []
    if threading.current_thread() is threading.main_thread():
        known = (getattr(signal, name) for name in _ENDING_SIGNALS if hasattr(signal, name))
        numbers = [number for number in known if signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in numbers:
            signal.signal(number, interrupt)
        yield
    finally:
        for number in numbers:
            signal.signal(number, signal.SIG_DFL)
        if received:
            signal.raise_signal(received[0])
