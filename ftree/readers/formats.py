"""The table of readers, and the choice of the reader for a file.

To add a format, write a module with the functions `sniff` and `read`, and add a line to `READERS`.
Another package can instead name such a module, with its `suffixes`, as an entry point in the group
"ftree.readers".
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

from ftree.messages import Location, Message

from .builder import ModelBuilder
from .examples import PREFIX
from .problem_log import ProblemLog

ENTRY_POINT_GROUP = "ftree.readers"


class Reader(NamedTuple):
    """One input format."""

    # In lower case, each with its dot.
    suffixes: tuple[str, ...]
    # sniff(content, name) tells whether a file with another suffix has this format.
    sniff: Callable[[bytes, str], bool]
    # read(builder, content, name) adds the parts of the file to the builder. It raises ModelError
    # if the file cannot be read, and reports other problems to `builder.log`.
    read: Callable[[ModelBuilder, bytes, str], None]

    def has_suffix_of(self, name: str) -> bool:
        """Tell whether a file name ends with one of the suffixes."""
        return name.lower().endswith(self.suffixes)


def _built_in(module: str, suffixes: str, sniff_module: str | None = None) -> Reader:
    """Return a reader that imports its module only when it is called.

    If the module is slow to import, `sniff_module` names a lighter one that holds its `sniff`.
    """

    def lazily(module: str, function: str) -> Callable[..., Any]:
        return lambda *arguments: getattr(import_module(module, __package__), function)(*arguments)

    sniff = lazily(sniff_module or module, "sniff")
    return Reader(tuple(suffixes.split()), sniff, lazily(module, "read"))


# The first reader that knows the suffix or the content gets the file. So XML is read as XML under
# any name, and a table is read as a table under the name .txt. Equations take whatever is left.
READERS = [
    _built_in(".openpsa.reader", ".xml .opsa", sniff_module=".xml"),
    _built_in(".rbd.reader", ".toml", sniff_module=".rbd"),
    _built_in(".tables.reader", ".csv .tsv .xlsx .xlsm .xlsb .xls .ods"),
    _built_in(".equations.reader", ".eq .txt"),
]


def find_reader(content: bytes, name: str, log: ProblemLog) -> Reader:
    """Return the reader for a file.

    To look up entry points is slow, so it is done only for a suffix that no built-in reader has.
    """
    is_built_in = name.startswith(PREFIX) or any(reader.has_suffix_of(name) for reader in READERS)
    plug_ins = [] if is_built_in else _load_plug_ins(name, log)
    for reader in plug_ins:
        if reader.has_suffix_of(name):
            return reader
    return next(
        reader
        for reader in (*plug_ins, *READERS)
        if reader.has_suffix_of(name) or reader.sniff(content, name)
    )


def _load_plug_ins(name: str, log: ProblemLog) -> list[Reader]:
    """Return the installed readers. A broken one gives a warning, and does not stop the others."""
    from importlib.metadata import entry_points

    readers = []
    for entry_point in sorted(entry_points(group=ENTRY_POINT_GROUP), key=lambda point: point.name):
        try:
            plug_in = entry_point.load()
            suffixes = [plug_in.suffixes] if isinstance(plug_in.suffixes, str) else plug_in.suffixes
            readers.append(Reader(tuple(map(str.lower, suffixes)), plug_in.sniff, plug_in.read))
        except Exception as error:  # The code of another package may fail in any way.
            message = Message(
                'The plug-in reader "{reader}" cannot be loaded, and is not used: {cause}',
                reader=entry_point.name,
                cause=repr(error),
            )
            log.warn(message, Location(name), code="broken-plug-in")
    return readers
