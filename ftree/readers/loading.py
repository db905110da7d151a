"""Reads one or more files, of any formats, as one model."""

import os
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TypeAlias

from ftree.domain.model import Model
from ftree.messages import Message, ModelError, Problem, UsageError, errors_among, in_file_order

from .builder import ModelBuilder, empty_model
from .examples import PREFIX, example_bytes, example_files, read_source
from .formats import find_reader

Source: TypeAlias = str | os.PathLike[str]


def load(*files: Source, data: Source | Iterable[Source] = ()) -> Model:
    """Read files as one model.

    The format of each file is found from its suffix and its content: Open-PSA XML, equations, a
    table of gates or data, a block diagram in TOML, or the format of an installed plug-in. A file
    may use the names that another file defines.

    Parameters
    ----------
    *files : str or path
        The model files. "example:NAME" names a model that comes with ftree.
    data : str or path, or several of them, optional
        Files whose values override those of the model. A later file overrides an earlier one.

    Returns
    -------
    Model
        Its `warnings` hold the doubts about the files, and every result repeats them.

    Raises
    ------
    ModelError
        If the files have errors. It lists every error that was found.
    UsageError
        If no file is given, or a file is given twice.
    LimitError
        If a file is too large or nests too deeply.

    Examples
    --------
    >>> import ftree
    >>> ftree.load("example:coke").tops
    ('Z',)
    """
    model, problems = read(*files, data=data)
    if model is None or errors_among(problems):
        raise ModelError(errors_among(problems))
    return replace(model, warnings=in_file_order(problems))


def examples() -> dict[str, str]:
    """List the models and journals that come with ftree.

    Returns
    -------
    dict
        The title of each example, by its name. Write "example:NAME" in place of a path to use it.

    Examples
    --------
    >>> import ftree
    >>> "coke" in ftree.examples()
    True
    """
    return {name: _example_title(name, file) for name, file in example_files().items()}


def _example_title(name: str, file: str) -> str:
    if file.endswith(".csv"):
        # A journal has its title in its first line.
        return example_bytes(name).decode().partition("\n")[0]
    return load(PREFIX + name).label


def read(
    *files: Source, data: Source | Iterable[Source] = (), strict: bool = False
) -> tuple[Model | None, list[Problem]]:
    """Return as much of the model as could be read, and all its errors and warnings."""
    data_files = [data] if isinstance(data, str | os.PathLike) else list(data)
    sources = [*files, *data_files]
    if not files or not all(isinstance(source, str | os.PathLike) for source in sources):
        raise UsageError(Message("Give the path of each model file as an argument of its own."))
    names = [os.fspath(source) for source in sources]
    _refuse_repeated_files(names)
    default_name = Path(names[0].removeprefix(PREFIX)).stem
    builder = ModelBuilder(empty_model(default_name), strict=strict)
    for position, name in enumerate(names):
        builder.start_file(name, is_data=position >= len(files))
        try:
            _read_file(builder, name)
        except ModelError as error:
            builder.log.extend(error.problems)
            builder.mark_incomplete()
    model = builder.finish(read_without_data=lambda: read(*files)[0])
    return model, builder.log.problems


def _refuse_repeated_files(names: list[str]) -> None:
    identities = set()
    for name in names:
        identity = name if name.startswith(PREFIX) else os.path.realpath(name)
        if identity in identities:
            raise UsageError(Message("The file {file} is given twice.", file=name))
        identities.add(identity)


def _read_file(builder: ModelBuilder, name: str) -> None:
    content = read_source(name)
    is_included = builder.has_file(name)
    builder.record_file(name, content)
    # A file that an earlier one has included is a part of the model already.
    if builder.is_data or not is_included:
        find_reader(content, name, builder.log).read(builder, content, name)
