"""Results as strict JSON. Infinity is the string "inf", and an undefined value is null."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from dataclasses import asdict
from decimal import Decimal
from itertools import islice
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from ftree.analysis.common.snapshot import Snapshot
from ftree.analysis.fault_tree.results import Analysis, Result
from ftree.analysis.fault_tree.uncertainty import Uncertainty
from ftree.domain.dates import date_at
from ftree.domain.model import Model
from ftree.engines.boolean.cut_sets import MinimalSets
from ftree.registry import ExportOptions

from .results import TOPICS, topic_of

if TYPE_CHECKING:
    from ftree.analysis.comparison import Comparison
    from ftree.analysis.phased_mission.results import Points, Timeline
    from ftree.analysis.validate import Validation

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


class _Lines(NamedTuple):
    """The elements of a long array, already encoded."""

    lines: Iterator[str]


def _pieces(value: object, indent: str) -> Iterator[str]:
    """Iterators stream as arrays with one element a line, so that memory stays bounded."""
    inner = indent + "  "
    if isinstance(value, dict) and value:
        for index, (key, item) in enumerate(value.items()):
            yield f"{',' if index else '{'}\n{inner}{_encode(str(key))}: "
            yield from _pieces(item, inner)
        yield f"\n{indent}}}"
    elif isinstance(value, list) and value:
        for index, item in enumerate(value):
            yield f"{',' if index else '['}\n{inner}"
            yield from _pieces(item, inner)
        yield f"\n{indent}]"
    elif isinstance(value, _Lines | Iterator):
        lines, lead = (
            value.lines if isinstance(value, _Lines) else (_encode(_finite(v)) for v in value),
            "[",
        )
        while batch := list(islice(lines, 1024)):
            yield f"{lead}\n{inner}" + f",\n{inner}".join(batch)
            lead = ","
        yield "[]" if lead == "[" else f"\n{indent}]"
    elif type(value) is int:
        # str() refuses an int of more than 4,300 digits, and counts can be that long.
        yield f"{Decimal(value):f}"
    else:
        yield _encode(_finite(value))


def _finite(value: object) -> object:
    if isinstance(value, tuple):
        return tuple(map(_finite, value))
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    return str(value) if isinstance(value, float) and math.isinf(value) else value


def _write(document: dict[str, object], stream: BinaryIO) -> None:
    for piece in _pieces(document, ""):
        stream.write(piece.encode(errors="backslashreplace"))
    stream.write(b"\n")


def model_facts(model: Model) -> dict[str, object]:
    return {
        "name": model.name,
        "label": model.label,
        "notes": list(model.notes),
        "stages": tuple(stage.name for stage in model.stages),
        "set": dict(model.settings),
    }


def _moment(moment: Snapshot) -> dict[str, object]:
    day = date_at(moment.time, moment.tree.start)
    return {
        "time": moment.time,
        "date": day and day.date().isoformat(),
        "stage": moment.stage,
        "changes": moment.changes,
    }


def write_analysis(analysis: Analysis, stream: BinaryIO, options: ExportOptions) -> None:
    document: dict[str, object] = {
        "format": "ftree-analysis/1",
        "model": model_facts(analysis.model),
        "mission_time": analysis.mission_time,
        "moment": _moment(analysis.moment),
        "options": {
            **asdict(analysis.narrowing),
            "fv_threshold": analysis.thresholds.fussell_vesely,
            "raw_threshold": analysis.thresholds.raw,
        },
        "warnings": list(analysis.warnings),
        "results": [_result(result, options.listed) for result in analysis.results],
        "consequences": map(vars, analysis.consequences),
        "requirements": map(vars, analysis.requirements),
    }
    _write(document, stream)


def _result(result: Result, listed: int | None) -> dict[str, object]:
    check = result.cross_check
    return {
        "name": result.name,
        "label": result.label,
        "kind": result.kind,
        "initiating_event": result.initiating_event,
        "probability": result.probability,
        "method": result.method,
        "interval": result.interval,
        "fallback": result.fallback and vars(result.fallback),
        "reliability": result.reliability,
        "repaired": result.repaired,
        "time_redundancy": result.time_redundancy and result.time_redundancy._asdict(),
        "frequency": result.frequency,
        "frequency_unit": result.frequency_unit,
        "uncertainty": result.uncertainty and _uncertainty(result.uncertainty),
        "rare_event_sum": result.rare_event_sum,
        "min_cut_upper_bound": result.min_cut_upper_bound,
        "has_negation": result.has_negation,
        "coherent": result.coherent,
        "cut_sets": _sets(result.cut_sets, listed),
        "prime_implicants": _sets(result.prime_implicants, listed),
        "path_sets": _sets(result.path_sets, listed),
        "importance": None if result.importance is None else iter(result.importance.records()),
        "importance_method": result.importance_method,
        "subsystems": None if result.subsystems is None else iter(result.subsystems.records()),
        "explanations": [
            vars(own) | {"steps": (step._asdict() for step in own.steps)}
            for own in result.explanations
        ],
        "cross_check": check and {"status": check.status, **asdict(check)},
    }


def _uncertainty(spread: Uncertainty) -> dict[str, object]:
    return vars(spread) | {
        "histogram": (own._asdict() for own in spread.histogram),
        "drivers": (own._asdict() for own in spread.drivers),
    }


def _sets(sets: MinimalSets | None, listed: int | None) -> dict[str, object] | None:
    if sets is None:
        return None
    keys = ["events", *["negated"] * (sets.kind == "prime implicant"), "probability", "share"]
    return {
        "count": sets.count,
        "by_order": sets.by_order,
        "complete": sets.complete,
        "listed": ({key: getattr(found, key) for key in keys} for found in sets.first(listed)),
    }


def write_validation(validation: Validation, stream: BinaryIO, options: ExportOptions) -> None:
    problems = (
        {
            "severity": problem.severity,
            "file": problem.location and problem.location.file,
            "line": problem.location and problem.location.line,
            "message": problem.message,
        }
        for problem in validation.problems
    )
    _write(
        {"format": "ftree-validation/1", "valid": validation.valid, "problems": problems}, stream
    )


def write_timeline(timeline: Timeline, stream: BinaryIO, options: ExportOptions) -> None:
    lifetime = timeline.mission.mean_time_to_failure
    document: dict[str, object] = {
        "format": "ftree-timeline/1",
        "model": model_facts(timeline.model),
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
        "points": _Lines(_points(timeline.points)),
    }
    _write(document, stream)


def _points(points: Points) -> Iterator[str]:
    stages = {name: _encode(name) for name in points.stage_names}
    for time, stage, probability, frequency in points:
        yield (
            f'{{"time": {time}, "stage": {stages[stage]}, "probability": {probability}, '
            f'"frequency": {"null" if frequency is None else frequency}}}'
        )


def write_comparison(comparison: Comparison, stream: BinaryIO, options: ExportOptions) -> None:
    sides: dict[str, dict[str, object]] = {
        name: {"model": model_facts(side.model), "moment": _moment(side.moment)}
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
            "added": _sets(result.added, options.listed),
            "removed": _sets(result.removed, options.listed),
            "events": map(vars, result.events),
        }
        for result in comparison.results
    ]
    warnings = list(comparison.warnings)
    for side, own in zip(sides.values(), comparison.availability or (None, None), strict=True):
        side["availability"] = own and topic_of(own).document(own)
    rest = {"warnings": warnings, "consequences": map(vars, comparison.consequences)}
    _write({"format": "ftree-comparison/1", **sides, **rest, "results": results}, stream)


def write_topic(result: object, stream: BinaryIO, options: ExportOptions) -> None:
    _write(topic_of(result).document(result), stream)


WRITERS = {
    "Analysis": write_analysis,
    "Comparison": write_comparison,
    "Timeline": write_timeline,
    "Validation": write_validation,
    **dict.fromkeys(TOPICS, write_topic),
}
