"""The blocks that a report is made of. They hold texts and data, and know no format.

A description in `exporters/results` builds a `Report` from these blocks, and each renderer draws
them. A report is built for one medium. The "screen" is compact plain text. "Pages" are a document
with charts and diagrams, such as HTML. The blocks for charts are in `charts.py`.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Literal, NamedTuple, Union

from ftree.messages import Joined, Text

from .formatting import UNDEFINED, Words

if TYPE_CHECKING:
    from ftree.analysis.diagrams.drawing import Drawing
    from ftree.analysis.diagrams.illustrations import Illustration, Role

    from .charts import Chart

Medium = Literal["screen", "pages"]
# A term, and what is said about it.
Fact = tuple[Words, Words]

# A table on pages has at most this many rows. The screen streams any number.
MOST_ROWS = 2000


class ReportOptions(NamedTuple):
    """What a report is built for.

    `listed` is how many rows of a long list to show, or None for all. `to_file` says that the
    report must stand alone. `illustrations` is empty unless the format shows diagrams.
    """

    medium: Medium
    listed: int | None
    to_file: bool = True
    illustrations: Sequence["Illustration"] = ()

    @property
    def is_paged(self) -> bool:
        return self.medium == "pages"

    @property
    def most_rows(self) -> int | None:
        """The number of rows to list, within the limit of the medium."""
        if not self.is_paged:
            return self.listed
        return MOST_ROWS if self.listed is None else min(self.listed, MOST_ROWS)

    def illustration(self, role: "Role", subject: str = "") -> "Illustration | None":
        """Return the diagram that was prepared for this role and subject, if there is one."""
        for illustration in self.illustrations:
            if (illustration.role, illustration.subject) == (role, subject):
                return illustration
        return None


class Paragraph(NamedTuple):
    """Some sentences. A "lead" states the answer, and a "note" is about the block before it."""

    text: Words
    style: Literal["", "lead", "note", "warning"] = ""


class Card(NamedTuple):
    """One headline figure."""

    name: Words
    value: Words
    meaning: Words = ""


class Cards(NamedTuple):
    """A row of headline figures, the most important first."""

    cards: Sequence[Card]


class Facts(NamedTuple):
    """A list of terms, each with its text."""

    facts: Sequence[Fact]


class Lines(NamedTuple):
    """Texts that each keep a line of their own, so that an editor or a script can read them."""

    lines: Sequence[Words]


class Diagram(NamedTuple):
    """A tree, a block diagram or a state graph.

    Table rows refer to it by its `key`. It may use one part in `page_share` of the pages that a
    report has for diagrams. It knows which gates each of the first `traced_sets` cut sets causes.
    """

    key: str
    title: Words
    drawing: "Drawing"
    page_share: int = 1
    traced_sets: int = 0


class Cell(NamedTuple):
    """A cell of a table that is more than its text.

    `value` is what the cell sorts by. `bar`, from 0 to 1, is the length of a bar behind the text.
    `fill` is the colour of the background.
    """

    text: Words
    value: float | None = None
    bar: float | None = None
    fill: str = ""


class Selection(NamedTuple):
    """What a row highlights in a diagram: its events, and the gates that a traced set causes."""

    diagram_key: str
    events: Sequence[str]
    set_index: int | None = None


class Row(NamedTuple):
    """A row of a table, with one cell for each column."""

    cells: Sequence[Cell | Words]
    selection: Selection | None = None


class Column(NamedTuple):
    """A column of a table. Code refers to it by its `key`, and never by its title."""

    key: str
    title: Words
    align: Literal["left", "right"] = "right"
    only: Medium | None = None


class Table(NamedTuple):
    """A table for people. `rows` may be a generator, so a renderer reads them only once."""

    title: Words
    columns: Sequence[Column]
    rows: Iterable[Row]
    caption: Words = ""

    def with_columns(self, keep: Callable[[Column], bool]) -> "Table":
        """Return the table with only the columns that `keep` accepts."""
        indexes = [index for index, column in enumerate(self.columns) if keep(column)]
        if len(indexes) == len(self.columns):
            return self
        rows = (Row([row.cells[index] for index in indexes], row.selection) for row in self.rows)
        return self._replace(columns=[self.columns[index] for index in indexes], rows=rows)


class Beside(NamedTuple):
    """Blocks side by side, where there is room. A diagram is too wide to be one of them."""

    blocks: "Sequence[Block | None]"


# Charts are named in quotation marks, so that a report without charts does not load them.
Block = Union[Paragraph, Cards, Facts, Lines, "Chart", Diagram, Table, Beside]


class LeftOut(NamedTuple):
    """Says what the report omits: in this place on the screen, and at the end on pages."""

    text: Text


class Only(NamedTuple):
    """Blocks that only one medium shows."""

    medium: Medium
    blocks: Sequence[Block | LeftOut | None]


# What a description may put into a section. A renderer sees only the blocks.
Content = Block | LeftOut | Only | None


def paged_only(*blocks: Block | LeftOut | None) -> Only:
    """Mark blocks that the screen does not show."""
    return Only("pages", blocks)


def screen_only(*blocks: Block | LeftOut | None) -> Only:
    """Mark blocks that pages do not show."""
    return Only("screen", blocks)


class Section(NamedTuple):
    """A title and its blocks.

    `summary` is a short phrase that follows the title, such as a count. A minor section gives
    details of the section before it. Only a section that others link to has a `key`.
    """

    title: Words
    blocks: Sequence[Block]
    summary: Words | None = None
    is_minor: bool = False
    key: str = ""


class Report:
    """The sections of a result for one medium. The first section is the answer.

    `kind` says what was calculated, and `title` for which model. `left_out` has a sentence for
    each thing that the result has and the report omits. A section with no title has no heading.
    """

    def __init__(self, kind: Words, title: str, options: ReportOptions) -> None:
        self.kind = kind
        self.title = title
        self.medium = options.medium
        self.sections: list[Section] = []
        self.left_out: list[Words] = []

    def add(
        self,
        title: Words,
        contents: Iterable[Content],
        *,
        summary: Words | None = None,
        is_minor: bool = False,
        only: Medium | None = None,
    ) -> None:
        """Add a section of the contents that this medium shows, unless it would say nothing."""
        if only not in (None, self.medium):
            return
        blocks = self._shown_blocks(contents)
        if blocks or summary:
            self.sections.append(Section(title, blocks, summary, is_minor))

    def _shown_blocks(self, contents: Iterable[Content]) -> list[Block]:
        blocks: list[Block] = []
        for content in contents:
            match content:
                case None:
                    pass
                case Only():
                    if content.medium == self.medium:
                        blocks += self._shown_blocks(content.blocks)
                case LeftOut() if self.medium == "pages":
                    self.left_out.append(content.text)
                case LeftOut():
                    blocks.append(Paragraph(content.text, "note"))
                case Beside():
                    if inner_blocks := self._shown_blocks(content.blocks):
                        blocks.append(Beside(inner_blocks))
                case Table():
                    blocks.append(content.with_columns(self._shows))
                case _:
                    blocks.append(content)
        return blocks

    def _shows(self, column: Column) -> bool:
        return column.only in (None, self.medium)


class FilledColumn(NamedTuple):
    """A column with all its cells, for `table`."""

    column: Column
    cells: Sequence[Cell | Words]


def text_column(
    key: str, title: Words, cells: Iterable[Cell | Words], only: Medium | None = None
) -> FilledColumn:
    """Return a column that is aligned left."""
    return FilledColumn(Column(key, title, "left", only), list(cells))


def number_column(
    key: str, title: Words, cells: Iterable[Cell | Words], only: Medium | None = None
) -> FilledColumn:
    """Return a column that is aligned right."""
    return FilledColumn(Column(key, title, "right", only), list(cells))


def number(
    value: float | None, formatter: Callable[[float | None], Words], bar: float | None = None
) -> Cell:
    """Return a cell that shows a number through the formatter, and sorts by that number."""
    return Cell(formatter(value), value, bar)


def text_of(cell: Cell | Words) -> Words:
    """Return the text of a cell."""
    return cell.text if isinstance(cell, Cell) else cell


def table(
    *columns: FilledColumn,
    title: Words = "",
    caption: Words = "",
    selections: Sequence[Selection | None] = (),
) -> Table | None:
    """Return a table of the columns that say something, or None if it would have no row."""
    kept = [
        column
        for column in columns
        if any(text_of(cell) not in ("", UNDEFINED) for cell in column.cells)
    ]
    rows = [
        Row(cells, selections[index] if selections else None)
        for index, cells in enumerate(zip(*(column.cells for column in kept), strict=True))
    ]
    return Table(title, [column.column for column in kept], rows, caption) if rows else None


def diagram(
    key: str, title: Words, illustration: "Illustration | None", page_share: int = 1
) -> Diagram | LeftOut | None:
    """Return the block for an illustration, or a note that says why it could not be drawn."""
    if illustration is None:
        return None
    if illustration.drawing is None:
        return LeftOut(Joined([title, illustration.refusal], ": "))
    return Diagram(key, title, illustration.drawing, page_share, illustration.traced_sets)
