"""Places an event tree: a column for each functional event, and a row for each path."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from ftree.analysis.diagrams.draw import Ending, Section

from ..report.formatting import marks, probability
from ..results.shared import frequency
from .primitives import Shape, Sheet, Text, box, line, wrapped

_SIZE, _ROW, _STEM = 8.0, 20.0, 14.0
_NARROWEST, _WIDEST, _NAME, _FIGURE = 46.0, 110.0, 150.0, 74.0


def event_tree_sheets(section: Section, width: float, height: float) -> Iterator[Sheet]:
    rows = max(int((height - 70) // _ROW), 1)
    for first in range(0, len(section.endings), rows):
        yield _sheet(section, section.endings[first : first + rows], width)


def _sheet(section: Section, endings: Sequence[Ending], room: float) -> Sheet:
    met = {name for ending in endings for name, _ in ending.states}
    columns = [column for column in section.columns if column[0] in met]
    place = {name: index for index, (name, _) in enumerate(columns)}
    # Where the forks keep no one order, each takes the next column and names its own event.
    ordered = all(place[a] < place[b] for e in endings for (a, _), (b, _) in pairwise(e.states))
    if not ordered:
        columns = [("", "")] * max(len(ending.states) for ending in endings)
    titles = ["Probability", *["Frequency"] * any(e.result.frequency is not None for e in endings)]
    spare = room - _STEM - _NAME - _FIGURE * len(titles)
    wide = min(max(spare / max(len(columns), 1), _NARROWEST), _WIDEST)
    right = _STEM + wide * len(columns)
    shapes, top = _heads(columns, wide, right, titles)
    # For each beginning of a path, the height of its line.
    heights: dict[tuple[tuple[str, str], ...], float] = {}
    for row, (states, result, shared) in enumerate(endings):
        y = top + _ROW * (row + 1)
        lefts = [
            _STEM + wide * (place[name] if ordered else i) for i, (name, _) in enumerate(states)
        ]
        known = next((n for n in range(len(states), -1, -1) if states[:n] in heights), -1)
        start = lefts[known] if 0 <= known < len(lefts) else 0.0
        drop = [(start, heights[states[:known]])] if known >= 0 else []
        texts = []
        for index in range(max(known, 0), len(states)):
            words = states[index][1] if ordered else "=".join(states[index])
            texts += [
                Text(lefts[index] + 3, y - 3, own, 7.5, "start")
                for own in wrapped(words, 7.5, wide - 4, most=1)
            ]
        heights.update({states[:n]: y for n in range(known + 1, len(states) + 1)})
        name = ": ".join(filter(None, [result.name, result.label]))
        figures = [
            probability(result.probability),
            frequency(result.frequency, result.frequency_unit),
        ]
        texts += [
            Text(right + 8, y + 3, own, _SIZE, "start")
            for own in wrapped(name, _SIZE, _NAME - 10, most=1)
        ]
        for index, text in enumerate(figures[: len(titles)], 1):
            marked = marks(result.method, shared) + text
            texts.append(Text(right + _NAME + _FIGURE * index - 4, y + 3, marked, _SIZE, "end"))
        shapes.append(Shape([line(*drop, (start, y), (right + 4, y)), *texts], result.name, name))
    total = right + _NAME + _FIGURE * len(titles)
    return Sheet(section.title, total, top + _ROW * len(endings) + 8, shapes)


def _heads(
    columns: Sequence[tuple[str, str]], wide: float, right: float, titles: list[str]
) -> tuple[list[Shape], float]:
    cells = [(_STEM + wide * i, wide, *column) for i, column in enumerate(columns)]
    cells += [(right, _NAME, "Sequence", "")]
    cells += [(right + _NAME + _FIGURE * i, _FIGURE, title, "") for i, title in enumerate(titles)]
    lines = [
        [
            *((own, True) for own in wrapped(name, 7.5, width - 4, True, 3)),
            *((own, False) for own in wrapped(label, 7.5, width - 4, most=3)),
        ]
        for _, width, name, label in cells
    ]
    height = 9 * max(map(len, lines)) + 7
    shapes = []
    for (x, width, name, label), own in zip(cells, lines, strict=True):
        texts = [
            Text(x + width / 2, 11 + 9 * i, text, 7.5, bold=bold)
            for i, (text, bold) in enumerate(own)
        ]
        tooltip = ": ".join(filter(None, [name, label]))
        shapes.append(Shape([box(x, 0, width, height, "#dfe6ef"), *texts], tooltip=tooltip))
    return shapes, height
