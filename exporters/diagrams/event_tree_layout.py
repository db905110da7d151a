"""Lays out an event tree: a column for each functional event, and a row for each path."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from ftree.analysis.diagrams.drawing import EventTreePath, Section
from ftree.messages import Message, worded

from ..report.formatting import probability
from ..results.shared import frequency_text
from .lettering import with_label, wrap
from .primitives import PALE_BLUE, Mark, Shape, Sheet, TextLine, box, line

_FONT_SIZE = 8.0
_SMALL_FONT_SIZE = 7.5
_ROW_HEIGHT = 20.0
_SPACE_FOR_HEADS = 70
# The widths of the initial line, of the columns of functional events, and of the other columns.
_INITIAL_LINE = 14.0
_NARROWEST_COLUMN = 46.0
_WIDEST_COLUMN = 110.0
_NAME_COLUMN = 150.0
_FIGURE_COLUMN = 74.0

# The forks at the start of a path, each as its functional event and the state that is taken.
_Forks = tuple[tuple[str, str], ...]


class _Column(NamedTuple):
    left: float
    width: float
    title: str
    label: str = ""


def figure_marks(path: EventTreePath) -> str:
    """Return what precedes a path's figures: ≈ for an estimate, Σ for a sum of several paths."""
    estimate = "" if path.result.method == "exact" else "≈"
    return f"{estimate}Σ " if path.shares_sequence else estimate


def event_tree_sheets(section: Section, width: float, height: float) -> Iterator[Sheet]:
    """Yield as many sheets as the paths need."""
    rows = max(int((height - _SPACE_FOR_HEADS) // _ROW_HEIGHT), 1)
    for first in range(0, len(section.paths), rows):
        yield _SheetLayout(section, section.paths[first : first + rows], width).sheet()


class _SheetLayout:
    def __init__(self, section: Section, paths: Sequence[EventTreePath], width: float) -> None:
        self._title, self._paths = worded(section.title), paths
        passed = {name for path in paths for name, _ in path.forks}
        events = [(name, label) for name, label in section.functional_events if name in passed]
        self._column_of = {name: index for index, (name, _) in enumerate(events)}
        # If the paths pass their forks in different orders, each fork takes the next column and
        # names its functional event itself.
        self._has_one_order = all(
            self._column_of[earlier] < self._column_of[later]
            for path in paths
            for (earlier, _), (later, _) in pairwise(path.forks)
        )
        self._events = (
            events if self._has_one_order else [("", "")] * max(len(path.forks) for path in paths)
        )
        self._shows_means = all(path.result.mean_leads for path in section.paths)
        titles = [Message("Probability"), Message("Frequency")]
        if self._shows_means:
            titles = [Message("Mean probability"), Message("Mean frequency")]
        self._figure_titles = titles[:1]
        if any(path.result.frequency is not None for path in paths):
            self._figure_titles = titles
        free = width - _INITIAL_LINE - _NAME_COLUMN - _FIGURE_COLUMN * len(self._figure_titles)
        even_share = free / max(len(self._events), 1)
        self._column_width = min(max(even_share, _NARROWEST_COLUMN), _WIDEST_COLUMN)
        self._tree_width = self._column_left(len(self._events))
        # For each start of a path that has been drawn, the y of its line.
        self._line_of: dict[_Forks, float] = {}

    def _column_left(self, index: int) -> float:
        return _INITIAL_LINE + self._column_width * index

    def _figure_left(self, index: int) -> float:
        return self._tree_width + _NAME_COLUMN + _FIGURE_COLUMN * index

    def sheet(self) -> Sheet:
        shapes, head_height = self._heads()
        for row, path in enumerate(self._paths, 1):
            y = head_height + _ROW_HEIGHT * row
            name = with_label(path.result.name, path.result.label)
            marks = [*self._branch(path.forks, y), *self._outcome(path, name, y)]
            shapes.append(Shape(marks, path.result.name, name))
        height = head_height + _ROW_HEIGHT * len(self._paths) + 8
        return Sheet(self._title, self._figure_left(len(self._figure_titles)), height, shapes)

    def _branch(self, forks: _Forks, y: float) -> list[Mark]:
        """Return the line of a path from where it leaves the earlier paths, and its states."""
        lefts = [
            self._column_left(self._column_of[name] if self._has_one_order else position)
            for position, (name, _) in enumerate(forks)
        ]
        # The number of forks that it shares with an earlier path, or -1 for the first path.
        lengths = range(len(forks), -1, -1)
        shared = next((length for length in lengths if forks[:length] in self._line_of), -1)
        left = lefts[shared] if 0 <= shared < len(lefts) else 0.0
        junction = [(left, self._line_of[forks[:shared]])] if shared >= 0 else []
        marks: list[Mark] = [line(*junction, (left, y), (self._tree_width + 4, y))]
        for position in range(max(shared, 0), len(forks)):
            state = forks[position][1] if self._has_one_order else "=".join(forks[position])
            for text in wrap(state, _SMALL_FONT_SIZE, self._column_width - 4, most_lines=1):
                marks.append(TextLine(lefts[position] + 3, y - 3, text, _SMALL_FONT_SIZE, "start"))
        self._line_of.update({forks[:length]: y for length in range(shared + 1, len(forks) + 1)})
        return marks

    def _outcome(self, path: EventTreePath, name: str, y: float) -> Iterator[TextLine]:
        """Yield the name of a path's sequence, and its figures."""
        for text in wrap(name, _FONT_SIZE, _NAME_COLUMN - 10, most_lines=1):
            yield TextLine(self._tree_width + 8, y + 3, text, _FONT_SIZE, "start")
        result = path.result
        share, frequency = result.probability, result.frequency
        if self._shows_means:
            share, frequency = result.mean_probability, result.mean_frequency
        figures = probability(share), frequency_text(frequency, result.frequency_unit)
        for index, figure in enumerate(figures[: len(self._figure_titles)]):
            right = self._figure_left(index + 1) - 4
            yield TextLine(right, y + 3, figure_marks(path) + worded(figure), _FONT_SIZE, "end")

    def _heads(self) -> tuple[list[Shape], float]:
        """Return the heads of the columns, and their height."""
        columns = [
            _Column(self._column_left(index), self._column_width, name, label)
            for index, (name, label) in enumerate(self._events)
        ]
        columns.append(_Column(self._tree_width, _NAME_COLUMN, str(Message("Sequence"))))
        for index, title in enumerate(self._figure_titles):
            columns.append(_Column(self._figure_left(index), _FIGURE_COLUMN, str(title)))
        texts = [_head_texts(column) for column in columns]
        height = 9 * max(map(len, texts)) + 7
        shapes = [
            Shape(
                [box(column.left, 0, column.width, height, PALE_BLUE), *lines],
                tooltip=with_label(column.title, column.label),
            )
            for column, lines in zip(columns, texts, strict=True)
        ]
        return shapes, height


def _head_texts(column: _Column) -> list[TextLine]:
    lines = [
        (text, bold)
        for words, bold in ((column.title, True), (column.label, False))
        for text in wrap(words, _SMALL_FONT_SIZE, column.width - 4, bold, most_lines=3)
    ]
    return [
        TextLine(column.left + column.width / 2, 11 + 9 * row, text, _SMALL_FONT_SIZE, bold=bold)
        for row, (text, bold) in enumerate(lines)
    ]
