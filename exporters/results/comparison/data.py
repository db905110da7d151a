"""The JSON document and the data tables of a comparison."""

from collections.abc import Iterator

from ftree.analysis.common.measures import Measured
from ftree.analysis.comparison.figures import FigureChange
from ftree.analysis.comparison.results import Comparison, Contributions, Difference
from ftree.analysis.fault_tree.results import Analysis

from ...report.data_table import DataRow, DataTable, attribute_table
from ...report.document import Document, attributes
from ...report.formatting import set_members
from ..analysis.documents import sets_document
from ..shared import model_document, snapshot_document

_MEAN_KEYS = ("mean_before", "mean_after", "mean_gain")
_FREQUENCY_KEYS = ("name", "before", "after", "gain", "unit", "method", *_MEAN_KEYS)
_MEASURE_KEYS = (
    "measure_before",
    "measure_after",
    "compared_measure",
    *_MEAN_KEYS,
    "unreliability_before",
    "unreliability_after",
    "unreliability_gain",
)
_EDIT_KEYS = ("kind", "name", "label", "action", "property", "before", "after")
_CONTRIBUTION_KEYS = ("name", "label", "before", "after")
_FIGURE_COLUMNS = (
    "top",
    "measure",
    "before",
    "after",
    "gain",
    "method_before",
    "method_after",
    "before_at_least",
    "before_at_most",
    "after_at_least",
    "after_at_most",
    "gain_at_least",
    "gain_at_most",
)
_CONTRIBUTION_COLUMNS = ("top", "kind", *_CONTRIBUTION_KEYS, "measure")
_RANK_CHANGE_KEYS = (
    "event",
    "label",
    "rank_before",
    "rank_after",
    "level_before",
    "level_after",
    "significance_before",
    "significance_after",
    "fussell_vesely_before",
    "fussell_vesely_after",
)
_SUMMARY_COLUMNS = (
    "top",
    "before",
    "after",
    "gain",
    "reduction",
    "cut_sets_added",
    "cut_sets_removed",
    "time_before",
    "time_after",
    "method_before",
    "method_after",
    *_MEASURE_KEYS,
)
_CUT_SET_COLUMNS = ("top", "change", "order", "probability", "share", "events")


def document(comparison: Comparison, listed: int | None) -> Document:
    """Return the JSON document. `listed` limits the cut sets that were added and removed."""
    old_availability = new_availability = None
    if comparison.availability:
        from .availability import availability_documents

        old_availability, new_availability = availability_documents(*comparison.availability)
    return {
        "format": "ftree-comparison/1",
        "old": _side_document(comparison.old, old_availability),
        "new": _side_document(comparison.new, new_availability),
        "warnings": list(comparison.warnings),
        "edits": (attributes(edit, _EDIT_KEYS) for edit in comparison.edits),
        "consequences": (attributes(change, _FREQUENCY_KEYS) for change in comparison.consequences),
        "results": [_difference_document(difference, listed) for difference in comparison.results],
    }


def _side_document(analysis: Analysis, availability: Document | None) -> Document:
    return {
        "model": model_document(analysis.model),
        "moment": snapshot_document(analysis.snapshot),
        "availability": availability,
    }


def _difference_document(difference: Difference, listed: int | None) -> Document:
    frequency = difference.frequency
    return {
        **attributes(difference, ("name", "before", "after", "gain", "reduction")),
        "method_before": difference.old.method,
        "method_after": difference.new.method,
        **attributes(difference, _MEASURE_KEYS),
        "figures": [_figure_document(change) for change in difference.figures],
        "frequency": attributes(frequency, _FREQUENCY_KEYS) if frequency else None,
        "added": sets_document(difference.added, listed),
        "removed": sets_document(difference.removed, listed),
        "events": (attributes(change, _RANK_CHANGE_KEYS) for change in difference.events),
        "ranked_by": difference.new.ranked_by,
        "contributions": _contributions_document(difference.contributions),
    }


def _value(figure: Measured) -> float | None:
    return None if figure.is_bound else figure.value


def _figure_document(change: FigureChange) -> Document:
    return {
        "measure": change.measure,
        "before": _value(change.before),
        "after": _value(change.after),
        "gain": change.gain,
        "method_before": change.before.method,
        "method_after": change.after.method,
        "interval_before": change.before.interval,
        "interval_after": change.after.interval,
        "gain_interval": change.gain_interval,
    }


def _contribution_measure(contributions: Contributions) -> str:
    return "mean" if contributions.are_means else "instant"


def _contributions_document(contributions: Contributions | None) -> Document | None:
    if contributions is None:
        return None
    return {
        "measure": _contribution_measure(contributions),
        **attributes(contributions, ("total_before", "total_after")),
        "events": (attributes(row, _CONTRIBUTION_KEYS) for row in contributions.events),
        "subsystems": (attributes(row, _CONTRIBUTION_KEYS) for row in contributions.subsystems),
    }


def tables(comparison: Comparison, listed: int | None) -> dict[str, DataTable]:
    """Return the data tables that the comparison has, the default one first."""
    tables = {
        "summary": DataTable(_SUMMARY_COLUMNS, lambda: _summary_rows(comparison)),
        "cut-sets": DataTable(_CUT_SET_COLUMNS, lambda: _cut_set_rows(comparison, listed)),
        "events": DataTable(("top", *_RANK_CHANGE_KEYS), lambda: _event_rows(comparison)),
    }
    if comparison.availability:
        from .availability import availability_data_table

        tables["availability"] = availability_data_table(*comparison.availability)
    if comparison.frequencies:
        tables["frequencies"] = attribute_table(comparison.frequencies, _FREQUENCY_KEYS)
    tables["edits"] = attribute_table(comparison.edits, _EDIT_KEYS)
    tables["figures"] = DataTable(_FIGURE_COLUMNS, lambda: _figure_rows(comparison))
    tables["contributions"] = DataTable(
        _CONTRIBUTION_COLUMNS, lambda: _contribution_rows(comparison)
    )
    return tables


def _summary_rows(comparison: Comparison) -> Iterator[DataRow]:
    for difference in comparison.results:
        yield (
            difference.name,
            difference.before,
            difference.after,
            difference.gain,
            difference.reduction,
            difference.added.count,
            difference.removed.count,
            comparison.old.mission_time,
            comparison.new.mission_time,
            difference.old.method,
            difference.new.method,
            *(getattr(difference, key) for key in _MEASURE_KEYS),
        )


def _figure_rows(comparison: Comparison) -> Iterator[DataRow]:
    for difference in comparison.results:
        for change in difference.figures:
            before, after = change.before, change.after
            intervals = before.interval, after.interval, change.gain_interval
            yield (
                difference.name,
                change.measure,
                _value(before),
                _value(after),
                change.gain,
                before.method,
                after.method,
                *(end for interval in intervals for end in interval or (None, None)),
            )


def _contribution_rows(comparison: Comparison) -> Iterator[DataRow]:
    for difference in comparison.results:
        if (contributions := difference.contributions) is None:
            continue
        measure = _contribution_measure(contributions)
        for kind, rows in (
            ("event", contributions.events),
            ("subsystem", contributions.subsystems),
        ):
            for row in rows:
                yield difference.name, kind, row.name, row.label, row.before, row.after, measure


def _cut_set_rows(comparison: Comparison, listed: int | None) -> Iterator[DataRow]:
    for difference in comparison.results:
        for change, cut_sets in (("removed", difference.removed), ("added", difference.added)):
            for cut_set in cut_sets.first(listed):
                numbers = cut_set.order, cut_set.probability, cut_set.share
                yield difference.name, change, *numbers, set_members(cut_set)


def _event_rows(comparison: Comparison) -> Iterator[DataRow]:
    for difference in comparison.results:
        for change in difference.events:
            yield difference.name, *(getattr(change, key) for key in _RANK_CHANGE_KEYS)
