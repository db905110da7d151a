"""Reads one or more files, of any formats, as one model."""

import hashlib
import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from ftree.domain.checks.model import check_model
from ftree.domain.model import Model
from ftree.domain.transforms.overrides import (
    DataRow,
    apply_data,
    lost_settings,
    settable_parameters,
)
from ftree.messages import ModelError, Problem, UsageError, errors_among, in_file_order

from .examples import PREFIX, bytes_of, example_files
from .openpsa import OpenPsaReader
from .xml import is_xml, parse_xml

if TYPE_CHECKING:
    from .rbd import SystemFile

_TOML = re.compile(rb"(?m)^\s*\[(elements|blocks)[.\]]")

Source: TypeAlias = str | os.PathLike[str]


def load(*files: Source, data: Source | Iterable[Source] = ()) -> Model:
    """Read files as one model: Open-PSA XML, equations, gate tables, or a system in TOML.

    "example:NAME" names a bundled one. `data` is a table or Open-PSA file, or several, whose
    values override the model's; a later one overrides an earlier. Raises ModelError with every
    problem found. Warnings are kept in `model.warnings`, and every result repeats them.

    >>> import ftree
    >>> ftree.load("example:coke").tops
    ('Z',)
    """
    model, problems = read(*files, data=data)
    if model is None or errors_among(problems):
        raise ModelError(errors_among(problems))
    return replace(model, warnings=in_file_order(problems))


def examples() -> dict[str, str]:
    """The name and title of each bundled model and journal."""
    return {
        name: bytes_of(PREFIX + name).decode().partition("\n")[0]
        if file.endswith(".csv")
        else load(PREFIX + name).label
        for name, file in example_files().items()
    }


def read(
    *files: Source, data: Source | Iterable[Source] = (), strict: bool = False
) -> tuple[Model | None, list[Problem]]:
    """As much of the model as could be read, and its problems."""
    extra = [data] if isinstance(data, str | os.PathLike) else list(data)
    if not files or not all(isinstance(file, str | os.PathLike) for file in (*files, *extra)):
        raise UsageError("give the path of each model file as an argument of its own")
    names = [os.fspath(file) for file in (*files, *extra)]
    identities = [name if name.startswith(PREFIX) else os.path.realpath(name) for name in names]
    for index, name in enumerate(names):
        if identities[index] in identities[:index]:
            raise UsageError(f"{name} is given twice")
    reader, unreadable = OpenPsaReader(strict), list[Problem]()
    tables: list[list[DataRow]] = []
    systems: list[tuple[SystemFile, int]] = []
    for index, name in enumerate(names):
        try:
            _add(reader, tables, systems, name, index, as_data=index >= len(files))
        except ModelError as error:
            unreadable += error.problems
    if unreadable or reader.incomplete:
        # Names cannot be resolved without the missing file, and would only add false errors.
        return None, [*unreadable, *reader.problems]
    model = replace(
        reader.finish(Path(names[0].removeprefix(PREFIX)).stem),
        files=tuple(names[: len(files)]),
        data_files=tuple(names[len(files) :]),
        checksums=reader.checksums,
    )
    # For each name, the position of the last file other than a table to give it a law.
    given = {name: names.index(file) for name, file in reader.overridden.items() if file in names}
    for system, index in systems:
        from .rbd import merged

        newer = [name for name in system.names if given.get(name, 0) > index]
        try:
            model, found = merged(model, system, index >= len(files), newer)
        except ModelError as error:
            return None, [*reader.problems, *error.problems]
        reader.problems += found
        given |= {name: index for name in system.names - {*newer} if index >= len(files)}
    for records in filter(None, tables):
        index = names.index(records[0].file)
        own = [r.without_law() if given.get(r.name, 0) > index else r for r in records]
        model, found = apply_data(model, own)
        reader.problems += found
    if extra and settable_parameters(model) and (plain := read(*files)[0]):
        reader.problems += lost_settings(plain, model)
    problems = [*reader.problems, *check_model(model)]
    if model.system and not errors_among(problems):
        from ftree.domain.transforms.rbd import simulated_parts
        from ftree.domain.transforms.rbd_elements import with_groups_renewed

        if extra or any(tables):
            model = with_groups_renewed(model, model.system)
        problems += simulated_parts(model)
    return model, problems


def _add(
    reader: OpenPsaReader,
    tables: list[list[DataRow]],
    systems: "list[tuple[SystemFile, int]]",
    name: str,
    index: int,
    as_data: bool,
) -> None:
    content = bytes_of(name)
    reader.checksums[name] = hashlib.sha256(content).hexdigest()
    if is_xml(content, name):
        reader.add(parse_xml(content, name), name, as_data)
        return
    if Path(name).suffix.lower() == ".toml" or _TOML.search(content[:200_000].replace(b"\0", b"")):
        from .rbd import read_system

        systems.append((read_system(content, name, reader.problems), index))
        reader.expected.update(systems[-1][0].names)
        return
    from .equations import parse_equations
    from .tables.reader import looks_like_a_table, read_spreadsheet

    if not looks_like_a_table(content, name):
        reader.add(parse_equations(content, name), name, as_data, native=False)
        return
    trees, records = read_spreadsheet(content, name, reader.problems)
    for place, parsed in trees:
        reader.add(parsed, place, as_data, native=False)
    tables.append(records)
