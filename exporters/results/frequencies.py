"""What a comparison shows of the frequencies of sequences and consequences."""

from collections.abc import Sequence

from ftree.analysis.comparison import FrequencyChange

from ..report.blocks import Cell, Report, Section, number, table
from ..report.formatting import figure
from .shared import frequency


def frequency_sections(changes: Sequence[FrequencyChange]) -> list[Section]:
    columns: dict[str, list[Cell | str]] = {
        "<Name": [own.name for own in changes],
        "Before": [Cell(frequency(own.before, own.unit), own.before) for own in changes],
        "After": [Cell(frequency(own.after, own.unit), own.after) for own in changes],
        "After / before": [number(own.gain, figure) for own in changes],
        "<Method": [own.method for own in changes],
    }
    page = Report("", "")
    page.add("Frequencies", [table("", columns)])
    return page.sections
