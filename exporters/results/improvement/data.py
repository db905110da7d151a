"""The JSON document and the data tables of a redundancy allocation."""

from ftree.analysis.redundancy_allocation.results import Improvement

from ...report.data_table import DataTable, attribute_table
from ...report.document import Document, attributes
from ..shared import model_document

_SUMMARY_KEYS = (
    "top",
    "mission_time",
    "method",
    "spare",
    "target",
    "budget",
    "limits",
    "met",
    "optimal",
    "spares",
    "cost",
    "resources",
    "reliability_method",
    "reliability_before",
    "reliability_after",
)
# A mapping does not fit into one cell of a table.
_MAPPING_KEYS = ("limits", "spares", "resources")
_SUMMARY_COLUMNS = [key for key in _SUMMARY_KEYS if key not in _MAPPING_KEYS]
_SPARE_KEYS = ("element", "label", "spares", "kind", "ratio", "cost")
_GAIN_KEYS = ("measure", "before", "after", "gain")
_STRATEGY_KEYS = (
    "spares",
    "whole_system",
    "whole_system_spare",
    "whole_system_cost",
    "element_by_element",
    "element_by_element_cost",
)
_POINT_KEYS = ("cost", "reliability", "probability", "element")


def document(result: Improvement, listed: int | None) -> Document:
    """Return the JSON document, which lists the whole plan."""
    return {
        "format": "ftree-improvement/1",
        "model": model_document(result.model),
        **attributes(result, _SUMMARY_KEYS),
        "measure": str(result.measure),
        **attributes(result, ("mean_before", "mean_after", "default_costs")),
        "warnings": list(result.warnings),
        "plan": (attributes(spare, _SPARE_KEYS) for spare in result.plan),
        "gains": (attributes(gain, _GAIN_KEYS) for gain in result.gains),
        "strategies": (attributes(strategy, _STRATEGY_KEYS) for strategy in result.strategies),
        "steps": (attributes(step, _POINT_KEYS) for step in result.steps),
        "curve": (attributes(point, _POINT_KEYS) for point in result.curve),
    }


def tables(result: Improvement, listed: int | None) -> dict[str, DataTable]:
    """Return the data tables that the result has, the default one first."""

    def with_method(table: DataTable) -> DataTable:
        return table.labelled(reliability_method=result.reliability_method)

    tables = {
        "plan": attribute_table(result.plan, _SPARE_KEYS),
        "summary": attribute_table([result], _SUMMARY_COLUMNS),
        "gains": with_method(attribute_table(result.gains, _GAIN_KEYS)),
        "strategies": with_method(attribute_table(result.strategies, _STRATEGY_KEYS)),
    }
    # Only a heuristic adds the spares step by step.
    if result.method != "exact":
        tables["steps"] = with_method(attribute_table(result.steps, _POINT_KEYS))
    tables["curve"] = with_method(attribute_table(result.curve, _POINT_KEYS))
    return tables
