"""Writes a file whole or not at all, and never over an input."""

import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import BinaryIO

from ftree.messages import Message, UsageError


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
    draft = path.with_name(f".ftree-{os.urandom(6).hex()}.part")
    try:
        if path.exists() and not path.is_file():
            # A device or a pipe must not be replaced by a file.
            with path.open("wb") as stream:
                write(stream)
            return
        with draft.open("xb") as stream:
            write(stream)
        if path.exists():
            draft.chmod(path.stat().st_mode)
        draft.replace(path)
    except OSError as error:
        raise UsageError(
            Message("Cannot write {path}: {reason}.", path=os.fspath(target), reason=error.strerror)
        ) from None
    finally:
        if draft.exists():
            draft.unlink()
