"""TRANSITIONAL: the results whose descriptions have not moved to the new contract."""
# mypy: ignore-errors
# ruff: noqa
from __future__ import annotations
import json
from dataclasses import fields
from importlib import import_module
from types import SimpleNamespace
from ftree.analysis.availability.results import MEASURES
from ftree.analysis.comparison import FrequencyChange, RankChange
from ftree.analysis.phased_mission.results import RANKED, ChangeOutcome, Point, StageOutcome
from ..report.data_table import DataTable, of_fields
from ..report.document import EncodedArray
from ..report.formatting import set_members, settings
from ..report.provenance import Provenance, invocation_of
from .analysis.documents import sets_document
from .legacy import mission_facts, opening, side_facts
from .method_notes import *
from .shared import model_document, snapshot_document

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
_MISSION = [
    ("Q", "The probability that the top event in force holds at a given time. It is exact."),
    (
        "Mission",
        "It fails if any stage's top event holds at that stage's end, or just before a change. "
        "Without repair its probability is exact. With repair a failure at any time counts, and "
        "the probability is bounded.",
    ),
]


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


def timeline_document(timeline: Timeline, listed):
    lifetime = timeline.mission.mean_time_to_failure
    document: dict[str, object] = {
        "format": "ftree-timeline/1",
        "model": model_document(timeline.model),
        "top": timeline.top,
        "warnings": list(timeline.warnings),
        "mission": vars(timeline.mission)
        | {"mean_time_to_failure": lifetime and lifetime._asdict()},
        "safety": vars(timeline.safety),
        "stages": map(vars, timeline.stages),
        "changes": map(vars, timeline.changes),
        "rankings": [
            vars(ranking) | {"importance": iter(ranking.records())} for ranking in timeline.rankings
        ],
        "points": EncodedArray(_points(timeline.points)),
    }
    return document


def _points(points: Points) -> Iterator[str]:
    stages = {name: _encode(name) for name in points.stage_names}
    for time, stage, probability, frequency in points:
        yield (
            f'{{"time": {time}, "stage": {stages[stage]}, "probability": {probability}, '
            f'"frequency": {"null" if frequency is None else frequency}}}'
        )


def comparison_document(comparison: Comparison, listed):
    sides: dict[str, dict[str, object]] = {
        name: {"model": model_document(side.model), "moment": snapshot_document(side.moment)}
        for name, side in (("old", comparison.old), ("new", comparison.new))
    }
    results = [
        {
            **{
                key: getattr(result, key)
                for key in ("name", "before", "after", "gain", "reduction")
            },
            "method_before": result.old.method,
            "method_after": result.new.method,
            "frequency": result.frequency and vars(result.frequency),
            "added": sets_document(result.added, listed),
            "removed": sets_document(result.removed, listed),
            "events": map(vars, result.events),
        }
        for result in comparison.results
    ]
    warnings = list(comparison.warnings)
    for side, own in zip(sides.values(), comparison.availability or (None, None), strict=True):
        side["availability"] = own and description_of(own).document(own, None)
    rest = {"warnings": warnings, "consequences": map(vars, comparison.consequences)}
    return {"format": "ftree-comparison/1", **sides, **rest, "results": results}



def description_of(result):
    return import_module("ftree.exporters.results").description_of(result)


def timeline_provenance(result):
    method = [*_MISSION, HISTORY, INDEPENDENCE, FUSSELL_VESELY, *significance_notes(result.thresholds, result.model)]
    return Provenance(opening(result.model, mission_facts(result)), result.warnings, method, invocation_of("timeline", [result.model], result.options))


def comparison_provenance(result):
    method = [EXACT, INDEPENDENCE, *[HISTORY] * result.new.model.evolves, CUT_SETS, FUSSELL_VESELY, *significance_notes(result.new.thresholds, result.new.model)]
    return Provenance(side_facts(result), result.warnings, method, invocation_of("compare", [result.old.model, result.new.model], result.options))


def adapted(name, module):
    if module is None:
        def report(result, options):
            return getattr(import_module(f"ftree.exporters.html.{name}"), f"{name}_report")(result, options.listed)
        return SimpleNamespace(report=report, old_text=name, **{part: globals()[f"{name}_{part}"] for part in ("document", "tables", "provenance")})
    return SimpleNamespace(
        document=lambda result, listed: module.document(result),
        tables=lambda result, listed: module.tables(result),
        provenance=module.record,
        report=lambda result, options: module.report(result, options.listed, options.is_paged),
    )
