"""The parts of a report. Each has a macro of the same name in html/templates/blocks.html."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from markupsafe import Markup

from ..results.shared import Fact


class Paragraph(NamedTuple):
    text: str
    # "lead", "note" or "warning".
    style: str = ""


class Cards(NamedTuple):
    """The name, value and meaning of each headline figure."""

    figures: Sequence[tuple[str, str, str]]


class Facts(NamedTuple):
    facts: Sequence[Fact]


class Chart(NamedTuple):
    title: str
    svg: Markup
    caption: str = ""


class Beside(NamedTuple):
    """Blocks side by side, where there is room."""

    blocks: "Sequence[Block]"


class Cell(NamedTuple):
    text: str
    # What it sorts by, if not by its text.
    value: float | None = None
    # From 0 to 1: the length of a bar behind the text.
    bar: float | None = None
    fill: str = ""


class Choice(NamedTuple):
    """What choosing a row lights in a Tree: its events, and the gates that have its bit."""

    tree: str
    events: Sequence[str]
    bit: int | None = None


class Row(NamedTuple):
    cells: Sequence[Cell | str]
    choice: Choice | None = None


class Table(NamedTuple):
    title: str
    # A title that starts with "<" is of a column of text.
    columns: Sequence[str]
    rows: Sequence[Row]
    caption: str = ""


class Sheet(NamedTuple):
    title: str
    width: float
    height: float
    svg: Markup


class Tree(NamedTuple):
    key: str
    title: str
    pages: Sequence[Sheet]
    legend: Sheet
    caption: str
    printed: int


Block = Paragraph | Cards | Facts | Chart | Beside | Table | Tree


class Section(NamedTuple):
    title: str
    blocks: Sequence[Block]


@dataclass
class Report:
    kind: str
    title: str
    sections: list[Section] = field(default_factory=list)
    # Whatever the result has and the report has not.
    left_out: list[str] = field(default_factory=list)

    def add(self, title: str, blocks: Iterable[Block | None]) -> None:
        if present := [block for block in blocks if block is not None]:
            self.sections.append(Section(title, present))


def number(
    value: float | None, shown: Callable[[float | None], str], bar: float | None = None
) -> Cell:
    return Cell(shown(value), value, bar)


def table(
    title: str,
    columns: dict[str, list[Cell | str]],
    choices: Sequence[Choice | None] = (),
    caption: str = "",
) -> Table | None:
    """Leaves out a column that says nothing, and a table that has no row."""
    kept = {
        name: cells
        for name, cells in columns.items()
        if any((cell if isinstance(cell, str) else cell.text) not in ("", "-") for cell in cells)
    }
    rows = [
        Row(cells, choices[index] if choices else None)
        for index, cells in enumerate(zip(*kept.values(), strict=True))
    ]
    return Table(title, list(kept), rows, caption) if rows else None
