"""The data tables of an analysis, for CSV and XLSX."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from ftree.analysis.fault_tree.results import Analysis, Result

from ...report.data_table import DataRow, DataTable, attribute_table
from ...report.formatting import set_members, settings
from ..workings import requirement_data_table
from .documents import CONSEQUENCE_KEYS, EVENT_IMPORTANCE_KEYS, SUBSYSTEM_KEYS

_SET_COLUMNS = ("top", "kind", "rank", "order", "probability", "share", "events")
_WORKING_CELLS = ("cell_1", "cell_2", "cell_3", "cell_4", "cell_5")
_UNCERTAINTY_MEASURES = (
    "samples",
    "seed",
    "mean",
    "standard_error",
    "standard_deviation",
    "error_factor",
    "clipped",
)


def tables(analysis: Analysis, listed: int | None) -> dict[str, DataTable]:
    """Return the tables that the analysis has, the default one first."""
    results = analysis.results
    by_name = {}
    if results[0].cut_sets is not None:
        by_name["cut-sets"] = _set_table(results, listed)
        by_name["importance"] = _ranking_table(
            results, lambda result: result.importance, EVENT_IMPORTANCE_KEYS
        )
        by_name["subsystems"] = _ranking_table(
            results, lambda result: result.subsystems, SUBSYSTEM_KEYS
        )
    by_name["summary"] = _summary_table(analysis)
    if analysis.consequences:
        by_name["consequences"] = attribute_table(analysis.consequences, CONSEQUENCE_KEYS)
    if analysis.requirements:
        by_name["requirements"] = requirement_data_table(analysis.requirements)
    if any(explanation.steps for result in results for explanation in result.explanations):
        columns = ["top", "method", *_WORKING_CELLS]
        by_name["working"] = DataTable(columns, lambda: _working_rows(results))
    if any(result.uncertainty for result in results):
        columns = ["top", "measure", "of", "value"]
        by_name["uncertainty"] = DataTable(columns, lambda: _uncertainty_rows(results))
    return by_name


def _set_table(results: Sequence[Result], listed: int | None) -> DataTable:
    listings = [(result.target.key, sets) for result in results for sets in result.listings()]

    def rows() -> Iterator[DataRow]:
        for top, sets in listings:
            for rank, minimal_set in enumerate(sets.first(listed), 1):
                numbers = minimal_set.order, minimal_set.probability, minimal_set.share
                yield top, sets.kind, rank, *numbers, set_members(minimal_set)

    return DataTable(_SET_COLUMNS, rows, listings if listed is None else ())


def _ranking_table(
    results: Sequence[Result],
    ranking_of: Callable[[Result], Mapping[Any, object] | None],
    keys: Sequence[str],
) -> DataTable:
    def rows() -> Iterator[DataRow]:
        for result in results:
            for rank, row in enumerate((ranking_of(result) or {}).values(), 1):
                measures = (getattr(row, key) for key in keys)
                yield result.target.key, rank, *measures, result.importance_method

    return DataTable(["top", "rank", *keys, "method"], rows)


def _summary_table(analysis: Analysis) -> DataTable:
    summaries = [_summary(analysis, result) for result in analysis.results]
    return DataTable(list(summaries[0]), lambda: (list(row.values()) for row in summaries))


def _summary(analysis: Analysis, result: Result) -> dict[str, object]:
    cut_sets = result.cut_sets
    at_least, at_most = result.interval or (None, None)
    least_reliability, most_reliability = result.reliability_interval or (None, None)
    return {
        "top": result.name,
        "label": result.label,
        "probability": result.probability,
        "method": result.method,
        "rare_event_sum": result.rare_event_sum,
        "min_cut_upper_bound": result.min_cut_upper_bound,
        "cut_sets": None if cut_sets is None else cut_sets.count,
        "complete": None if cut_sets is None else cut_sets.complete,
        "mission_time": analysis.mission_time,
        "set": settings(analysis.model),
        "notes": " ".join(analysis.model.notes),
        "kind": result.kind,
        "initiating_event": result.initiating_event,
        "frequency": result.frequency,
        "frequency_unit": result.frequency_unit,
        "at_least": at_least,
        "at_most": at_most,
        "reliability": result.reliability,
        "measure": result.measure.value,
        "mean_probability": result.mean_probability,
        "mean_frequency": result.mean_frequency,
        "reliability_at_least": least_reliability,
        "reliability_at_most": most_reliability,
        "ranked_by": result.ranked_by,
    }


def _working_rows(results: Sequence[Result]) -> Iterator[DataRow]:
    """Yield each step of each hand method: its text, then the header and rows of its table."""
    for result in results:
        for explanation in result.explanations:
            for step in explanation.steps:
                lines: list[DataRow] = [[step.text], step.columns, *step.rows]
                for cells in filter(None, lines):
                    padding = [None] * (len(_WORKING_CELLS) - len(cells))
                    yield result.target.key, explanation.method, *cells, *padding


def _uncertainty_rows(results: Sequence[Result]) -> Iterator[DataRow]:
    """Yield one row for each number. The names of the measures are keys, and stay in English."""
    for result in results:
        top, uncertainty = result.target.key, result.uncertainty
        if uncertainty is None:
            continue
        for measure in _UNCERTAINTY_MEASURES:
            yield top, measure, None, getattr(uncertainty, measure)
        for percentile, value in uncertainty.quantiles.items():
            yield top, "percentile", percentile, value
        for histogram_bin in uncertainty.histogram:
            yield top, "share of the bin up to", histogram_bin.high, histogram_bin.share
        for driver in uncertainty.drivers:
            yield top, "correlation", driver.name, driver.correlation
