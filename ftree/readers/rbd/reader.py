"""Reads a whole system file."""

from ftree.domain.rbd import System
from ftree.messages import (
    Location,
    Message,
    ModelError,
    Names,
    Speller,
    errors_among,
    sentences,
)

from ..block_diagrams import BlockDiagram
from ..builder import ModelBuilder
from ..text import decode, require_content
from .blocks import read_block
from .elements import read_element
from .source import Table, parse_toml

_KEYS = (
    *("top", "name", "label", "note", "mission_time", "max_interruption", "while_down"),
    *("elements", "blocks"),
)


def read(builder: ModelBuilder, content: bytes, name: str) -> None:
    """Add the block diagram of a file. Its structure is checked when it joins the model."""
    text, problems = decode(content, name)
    require_content(text, name)
    root = parse_toml(text, name, problems)
    root.allow(_KEYS)
    system = _read_system(root)
    diagram = BlockDiagram(
        system,
        Location(name),
        name=root.text("name"),
        label=root.text("label"),
        note=root.text("note"),
        mission_time=root.number("mission_time", "time"),
        demands_stop=system.stops and "while_down" in root,
    )
    if errors_among(problems):
        raise ModelError(errors_among(problems))
    builder.log.extend(problems)
    # The main element of a monitored pair becomes a gate, so a change cannot give it a law.
    mains = {
        name for block in system.blocks.values() if block.switching for name in block.members[:1]
    }
    builder.resolver.system_elements |= system.elements.keys() - mains
    builder.add_block_diagram(diagram)


def _read_system(root: Table) -> System:
    elements = {name: read_element(name, table) for name, table in root.tables("elements")}
    block_tables = dict(root.tables("blocks"))
    names = {*elements, *block_tables}
    speller = Speller([*elements, *block_tables])
    blocks = {name: read_block(name, table, names, speller) for name, table in block_tables.items()}
    for name, table in block_tables.items():
        if name in elements:
            table.error(Message("An element has the same name."), code="duplicate-definition")
    top = root.text("top")
    if top and top not in names:
        message = Message('The top, "{name}", is no element or block.', name=top)
        advice = speller.suggest(top) or Message("The blocks are {names}.", names=Names(blocks))
        root.error(sentences(message, advice), "top", code="undefined-member")
    if not names and not errors_among(root.problems):
        root.error(Message("The file has no [elements] and no [blocks]."), code="empty-file")
    return System(
        top=top or None,
        elements=elements,
        blocks=blocks,
        max_interruption=root.number("max_interruption", "time"),
        stops=root.text("while_down", ("stop", "run")) != "run",
    )
