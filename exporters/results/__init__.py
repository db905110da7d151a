"""One description of each kind of result. It says what every format shows of that result.

To add a result, write a module with the four functions of `Description`, and add one line to
`_DESCRIPTIONS`. Every format can then write it.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol, cast

if TYPE_CHECKING:
    from ..report.blocks import Report, ReportOptions
    from ..report.data_table import DataTable
    from ..report.document import Document
    from ..report.provenance import Provenance

# The name of each type of result, and its module in this package. A module is loaded on use.
_DESCRIPTIONS = {
    "Analysis": "analysis",
    "Availability": "availability",
    "Comparison": "comparison",
    "Fit": "fit",
    "Improvement": "improvement",
    "Plan": "plan",
    "Sweep": "sweep",
    "Timeline": "timeline",
    "Validation": "validation",
}
# Jupyter also shows these parts of a result by themselves. Their module has only `report`.
_PARTS = dict.fromkeys(["Result", "MinimalSets", "MeanSets", "Ranked"], "analysis.parts")

RESULT_TYPES = tuple(_DESCRIPTIONS)
# A validation calculates nothing, so it has no data tables and no method.
CALCULATED_TYPES = tuple(name for name in RESULT_TYPES if name != "Validation")


class Description(Protocol):
    """The functions of a module that describes a result. `listed` is None for every row."""

    def document(self, result: Any, listed: int | None) -> Document:
        """Return the JSON document."""

    def tables(self, result: Any, listed: int | None) -> dict[str, DataTable]:
        """Return the tables for CSV and XLSX by name, the default table first."""

    def provenance(self, result: Any) -> Provenance:
        """Return what a report opens and closes with."""

    def report(self, result: Any, options: ReportOptions) -> Report:
        """Return the sections that people read."""


def is_part(value: object) -> bool:
    """Return whether a value is a part of a result, which has a report and nothing else."""
    return type(value).__name__ in _PARTS


def description_of(result: object) -> Description:
    """Return the module that describes a result, or a part of one."""
    name = (_DESCRIPTIONS | _PARTS)[type(result).__name__]
    return cast(Description, import_module(f".{name}", __name__))
