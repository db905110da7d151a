"""Results as named tables of plain values."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import fields
from typing import Any, NamedTuple

from ftree.analysis.availability.results import MEASURES
from ftree.analysis.comparison import Comparison, FrequencyChange, RankChange
from ftree.analysis.fault_tree.importance import EventImportance, SubsystemImportance
from ftree.analysis.fault_tree.results import Analysis
from ftree.analysis.fault_tree.sequence_frequencies import ConsequenceResult
from ftree.analysis.fault_tree.uncertainty import Uncertainty
from ftree.analysis.phased_mission.results import (
    RANKED,
    ChangeOutcome,
    Point,
    StageOutcome,
    Timeline,
)
from ftree.engines.boolean.cut_sets import MinimalSets

from ..results import TOPICS, topic_of
from .formatting import set_members, settings

Row = Sequence[object]


class DataTable(NamedTuple):
    columns: Sequence[str]
    rows: Callable[[], Iterable[Row]]
    # For a table of every minimal set: each listing, with the name of its top event.
    listings: Sequence[tuple[str, MinimalSets]] = ()

    def labelled(self, **values: object) -> "DataTable":
        """With further columns that are the same in every row, since a CSV file stands alone."""
        extra = values.values()
        return DataTable([*self.columns, *values], lambda: ([*row, *extra] for row in self.rows()))


def analysis_tables(analysis: Analysis, listed: int | None) -> dict[str, DataTable]:
    """The tables that the analysis has, the default one first."""
    results, model = analysis.results, analysis.model

    def sets() -> Iterator[Row]:
        for result in results:
            for listing in result.listings():
                for rank, found in enumerate(listing.first(listed), 1):
                    numbers = found.order, found.probability, found.share
                    yield result.target.key, listing.kind, rank, *numbers, set_members(found)

    def summary() -> Iterator[Row]:
        for result in results:
            cut_sets = result.cut_sets
            yield (
                *(getattr(result, column) for column in _SUMMARY),
                cut_sets and cut_sets.count,
                cut_sets and cut_sets.complete,
                analysis.mission_time,
                settings(model),
                " ".join(model.notes),
                *(getattr(result, column) for column in _OF_SEQUENCES),
                *(result.interval or (None, None)),
                result.reliability,
            )

    def ranking(attribute: str, row_type: type) -> DataTable:
        columns = [field.name for field in fields(row_type)]
        return DataTable(
            ["top", "rank", *columns, "method"],
            lambda: (
                (own.target.key, rank, *(getattr(row, c) for c in columns), own.importance_method)
                for own in results
                for rank, row in enumerate((getattr(own, attribute) or {}).values(), 1)
            ),
        )

    tables = {}
    if results[0].cut_sets is not None:
        columns = ["top", "kind", "rank", "order", "probability", "share", "events"]
        every = [(own.target.key, sets) for own in results for sets in own.listings()]
        tables["cut-sets"] = DataTable(columns, sets, every if listed is None else ())
        tables["importance"] = ranking("importance", EventImportance)
        tables["subsystems"] = ranking("subsystems", SubsystemImportance)
    extra = ["cut_sets", "complete", "mission_time", "set", "notes"]
    tables["summary"] = DataTable(
        ["top", *_SUMMARY[1:], *extra, *_OF_SEQUENCES, *_ENDS, "reliability"], summary
    )
    if analysis.consequences:
        tables["consequences"] = of_fields(ConsequenceResult, analysis.consequences)
    if analysis.requirements:
        tables["requirements"] = of_fields(type(analysis.requirements[0]), analysis.requirements)
    if steps := [
        (r.target.key, e.method, s) for r in results for e in r.explanations for s in e.steps
    ]:
        tables["working"] = DataTable(
            ["top", "method", *(f"cell_{i}" for i in range(1, 6))], lambda: _working(steps)
        )
    if spreads := [(r.target.key, r.uncertainty) for r in results if r.uncertainty]:
        tables["uncertainty"] = DataTable(
            ["top", "measure", "of", "value"], lambda: _spreads(spreads)
        )
    return tables


def _working(steps: Sequence[tuple[str, str, Any]]) -> Iterator[Row]:
    for top, method, (text, columns, rows) in steps:
        for cells in filter(None, [[text], columns, *rows]):
            yield top, method, *cells, *[None] * (5 - len(cells))


def _spreads(spreads: list[tuple[str, Uncertainty]]) -> Iterator[Row]:
    for top, spread in spreads:
        yield from ((top, key, None, getattr(spread, key)) for key in _OF_SPREADS.split())
        yield from ((top, "percentile", *pair) for pair in spread.quantiles.items())
        yield from (
            (top, "share of the bin up to", own.high, own.share) for own in spread.histogram
        )
        yield from ((top, "correlation", own.name, own.correlation) for own in spread.drivers)


_ENDS = ("at_least", "at_most")
_OF_SPREADS = "samples seed mean standard_error standard_deviation error_factor clipped"
_OF_SEQUENCES = ("kind", "initiating_event", "frequency", "frequency_unit")
_SUMMARY = ("name", "label", "probability", "method", "rare_event_sum", "min_cut_upper_bound")


def of_fields(kind: type, rows: Iterable[object]) -> DataTable:
    """A dataclass's fields as columns. An interval takes two."""
    names = [own.name for own in fields(kind)]
    columns = [c for name in names for c in (_ENDS if name == "interval" else [name])]

    def cells(row: object, name: str) -> Sequence[object]:
        return (getattr(row, name) or (None, None)) if name == "interval" else [getattr(row, name)]

    return DataTable(columns, lambda: ([c for n in names for c in cells(row, n)] for row in rows))


def timeline_tables(timeline: Timeline, listed: int | None) -> dict[str, DataTable]:
    mission, lifetime = timeline.mission, timeline.mission.mean_time_to_failure
    low, high = mission.interval or (None, None)
    summary: dict[str, object] = {"top": timeline.top}
    for key, value in vars(mission).items():
        if key == "interval":
            summary |= {"at_least": low, "at_most": high}
        elif key == "mean_time_to_failure":
            summary |= {
                key: lifetime and lifetime.value,
                f"{key}_method": lifetime and lifetime.method,
            }
        else:
            summary[key] = value
    summary |= vars(timeline.safety)
    summary |= {"set": settings(timeline.model), "notes": " ".join(timeline.model.notes)}
    return {
        "points": DataTable(Point._fields, lambda: timeline.points),
        "stages": of_fields(StageOutcome, timeline.stages),
        "changes": of_fields(ChangeOutcome, timeline.changes),
        "rankings": DataTable(
            ["time", "side", "event", "rank", *RANKED],
            lambda: (
                (ranking.time, ranking.side, *record.values())
                for ranking in timeline.rankings
                for record in ranking.records()
            ),
        ),
        "summary": DataTable(list(summary), lambda: [list(summary.values())]),
    }


def comparison_tables(comparison: Comparison, listed: int | None) -> dict[str, DataTable]:
    results = comparison.results

    def sets() -> Iterator[Row]:
        for result in results:
            for verb, listing in (("removed", result.removed), ("added", result.added)):
                for found in listing.first(listed):
                    numbers = found.order, found.probability, found.share
                    yield result.name, verb, *numbers, set_members(found)

    def summary() -> Iterator[Row]:
        for r in results:
            times = comparison.old.mission_time, comparison.new.mission_time
            yield (
                r.name,
                r.before,
                r.after,
                r.gain,
                r.reduction,
                r.added.count,
                r.removed.count,
                *times,
                r.old.method,
                r.new.method,
            )

    figures = ["before", "after", "gain", "reduction", "cut_sets_added", "cut_sets_removed"]
    sides = comparison.availability or ()
    long_run = [(key, *(getattr(own, key) for own in sides)) for key in (*MEASURES, "method")]
    extra = (
        {"availability": DataTable(["figure", "before", "after"], lambda: long_run)}
        if sides
        else {}
    )
    if comparison.frequencies:
        extra["frequencies"] = of_fields(FrequencyChange, comparison.frequencies)
    return {
        "summary": DataTable(
            ["top", *figures, "time_before", "time_after", "method_before", "method_after"], summary
        ),
        "cut-sets": DataTable(["top", "change", "order", "probability", "share", "events"], sets),
        "events": DataTable(
            ["top", *(field.name for field in fields(RankChange))],
            lambda: ((r.name, *vars(shift).values()) for r in results for shift in r.events),
        ),
    } | extra


TABLES: dict[str, Callable[[Any, int | None], dict[str, DataTable]]] = {
    "Analysis": analysis_tables,
    "Comparison": comparison_tables,
    "Timeline": timeline_tables,
    **dict.fromkeys(TOPICS, lambda result, _: topic_of(result).tables(result)),
}
