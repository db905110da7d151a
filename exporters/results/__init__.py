"""One module for each kind of result, which says what every format shows of it."""

from importlib import import_module
from typing import TYPE_CHECKING, Any, Protocol, cast

if TYPE_CHECKING:
    from ..report.blocks import Report
    from ..report.data_table import DataTable
    from ..report.provenance import Record

# By the name of the result's class.
TOPICS = {
    "Availability": "availability",
    "Fit": "fit",
    "Plan": "plan",
    "Improvement": "improvement",
    "Sweep": "sweep",
}


class Topic(Protocol):
    def document(self, result: Any) -> dict[str, object]:
        """For JSON."""

    def tables(self, result: Any) -> "dict[str, DataTable]":
        """For CSV and XLSX, the default one first."""

    def record(self, result: Any) -> "Record":
        """What a report opens and closes with."""

    def report(self, result: Any, listed: int | None, pictures: bool) -> "Report":
        """For text, and with pictures for HTML. The first section is the answer."""


def topic_of(result: object) -> Topic:
    return cast(Topic, import_module(f".{TOPICS[type(result).__name__]}", __name__))
