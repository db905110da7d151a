"""A whole system file."""

from typing import NamedTuple

from ftree.domain.names import quoted
from ftree.domain.rbd import System
from ftree.messages import Location, ModelError, Problem, Speller, errors_among
from ftree.readers.text import decode, refusal

from .blocks import read_block
from .elements import read_element
from .source import parse_toml

_KEYS = ("top", "name", "label", "note", "mission_time", "max_interruption", "while_down")


class SystemFile(NamedTuple):
    system: System
    place: Location
    name: str
    label: str
    note: str
    mission_time: float | None
    # Whether it says in so many words that working elements stop.
    insists: bool

    @property
    def names(self) -> set[str]:
        return {*self.system.elements, *self.system.blocks}


def read_system(data: bytes, name: str, problems: list[Problem]) -> SystemFile:
    """Its members are known to be defined. The rest is checked when it joins the model."""
    text, found = decode(data, name)
    if not text.strip():
        raise refusal("the file is empty", name)
    root = parse_toml(text, name, found)
    root.allow([*_KEYS, "elements", "blocks"])
    elements = {own: read_element(own, table) for own, table in root.tables("elements")}
    tables = dict(root.tables("blocks"))
    known = {*elements, *tables}
    speller = Speller([*elements, *tables])
    blocks = {own: read_block(own, table, speller, known) for own, table in tables.items()}
    for own in elements.keys() & blocks.keys():
        tables[own].error("an element has the same name")
    if (top := root.text("top")) and top not in known:
        hint = speller.hint(top) or f" The blocks are {quoted(list(blocks))}."
        root.error(f'the top, "{top}", is no element or block.{hint}', "top")
    if not known and not errors_among(found):
        root.error("the file has no [elements] and no [blocks]")
    system = System(
        top=top or None,
        elements=elements,
        blocks=blocks,
        max_interruption=root.number("max_interruption", "time"),
        stops=root.text("while_down", ("stop", "run")) != "run",
    )
    title, label, note = (root.text(key) for key in ("name", "label", "note"))
    file = SystemFile(
        system,
        Location(name),
        title,
        label,
        note,
        root.number("mission_time", "time"),
        system.stops and "while_down" in root,
    )
    if errors_among(found):
        raise ModelError(errors_among(found))
    problems += found
    return file
