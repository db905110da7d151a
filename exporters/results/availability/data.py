"""The JSON document and the data tables of an availability."""

from ftree.analysis.availability.results import Availability

from ...report.data_table import DataTable, attribute_table
from ...report.document import Document, attributes
from ..shared import model_document
from ..workings import requirement_data_table, requirement_documents

# The figures of a system, and of each of its groups.
FIGURE_KEYS = (
    "availability",
    "unavailability",
    "downtime",
    "mtbf",
    "mttr",
    "failure_frequency",
    "mttff",
    "reliability",
)
_GROUP_KEYS = ("name", *FIGURE_KEYS, "label", "method", "states", "p0", "share")
_GROUP_COLUMNS = ("name", "label", "share", *FIGURE_KEYS, "method", "states", "p0")
_POINT_KEYS = ("time", "availability", "reliability")
_SUMMARY_COLUMNS = ("figure", "value", "at_least", "at_most", "method")


def document(result: Availability, listed: int | None) -> Document:
    """Return the JSON document, which lists every group."""
    return {
        "format": "ftree-availability/1",
        "model": model_document(result.model),
        **attributes(result, ("top", "mission_time", "method", "while_down", "states")),
        **attributes(result, FIGURE_KEYS),
        **attributes(result, ("bounds", "bounds_valid", "errors", "intervals")),
        "reliability_bounds": result.reliability_bounds,
        "warnings": list(result.warnings),
        "requirements": requirement_documents(result.requirements),
        "groups": (attributes(group, _GROUP_KEYS) for group in result.groups),
        "curve": (attributes(point, _POINT_KEYS) for point in result.curve),
    }


def tables(result: Availability, listed: int | None) -> dict[str, DataTable]:
    """Return the data tables that the result has, the default one first."""
    ranges = result.intervals or result.bounds or {}
    if result.reliability_bounds:
        ranges = {**ranges, "reliability": result.reliability_bounds}
    summary_rows = [
        (key, getattr(result, key), *ranges.get(key, (None, None)), result.method)
        for key in FIGURE_KEYS
    ]
    summary = DataTable(_SUMMARY_COLUMNS, lambda: summary_rows)
    tables = {
        "summary": summary.labelled(bounds_valid=result.bounds_valid),
        "groups": attribute_table(result.groups, _GROUP_COLUMNS),
        "curve": attribute_table(result.curve, _POINT_KEYS).labelled(method=result.method),
    }
    if result.requirements:
        tables["requirements"] = requirement_data_table(result.requirements)
    return tables
