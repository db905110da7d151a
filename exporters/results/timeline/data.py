"""The JSON document and the data tables of a timeline."""

import json
from collections.abc import Iterator

from ftree.analysis.phased_mission.results import Points, Ranking, Timeline

from ...report.data_table import DataRow, DataTable, attribute_table
from ...report.document import Document, EncodedArray, attributes
from ...report.formatting import settings
from ..shared import model_document

_MISSION_KEYS = (
    "duration",
    "cycles",
    "failure_probability",
    "method",
    "interval",
    "average_probability",
    "peak_probability",
    "peak_time",
    "mean_time_to_failure",
    "expected_failures",
    "failure_frequency",
)
_SAFETY_KEYS = ("pfd_avg", "pfd_sil", "pfh", "pfh_sil")
_STAGE_KEYS = (
    "name",
    "label",
    "top",
    "probability",
    "first_failure",
    "average_probability",
    "expected_failures",
)
_CHANGE_KEYS = ("name", "label", "time", "date", "before", "after", "cycle_before", "cycle_after")
_RANKED_EVENT_KEYS = (
    "event",
    "rank",
    "probability",
    "fussell_vesely",
    "birnbaum",
    "raw",
    "significance",
    "level",
)
# A `Point` is a tuple of these, in this order.
_POINT_KEYS = ("time", "stage", "probability", "frequency")


def document(timeline: Timeline, listed: int | None) -> Document:
    """Return the JSON document, which lists every point and every event."""
    mission = attributes(timeline.mission, _MISSION_KEYS)
    if mttf := timeline.mission.mean_time_to_failure:
        mission["mean_time_to_failure"] = attributes(mttf, ("value", "method", "interval"))
    safety = attributes(timeline.safety, (*_SAFETY_KEYS, "over_test_intervals"))
    if whole := timeline.safety.over_test_intervals:
        safety["over_test_intervals"] = attributes(whole, ("start", "end", "pfd_avg", "pfd_sil"))
    return {
        "format": "ftree-timeline/1",
        "model": model_document(timeline.model),
        "top": timeline.top,
        "warnings": list(timeline.warnings),
        "mission": mission,
        "safety": safety,
        "stages": (attributes(stage, _STAGE_KEYS) for stage in timeline.stages),
        "changes": (attributes(change, _CHANGE_KEYS) for change in timeline.changes),
        "rankings": [_ranking_document(ranking) for ranking in timeline.rankings],
        "points": EncodedArray(_encoded_points(timeline.points)),
    }


def _ranking_document(ranking: Ranking) -> Document:
    return {
        **attributes(ranking, ("time", "side", "changes", "probability")),
        "importance": ({key: row[key] for key in _RANKED_EVENT_KEYS} for row in ranking.records()),
    }


def _encoded_points(points: Points) -> Iterator[str]:
    """Encode the points directly, because there may be millions and the general encoder is slow."""
    stages = {name: json.dumps(name, ensure_ascii=False) for name in points.stage_names}
    for time, stage, probability, frequency in points:
        yield (
            f'{{"time": {time}, "stage": {stages[stage]}, "probability": {probability}, '
            f'"frequency": {"null" if frequency is None else frequency}}}'
        )


def tables(timeline: Timeline, listed: int | None) -> dict[str, DataTable]:
    """Return the data tables, the default one first."""
    summary = _summary(timeline)
    return {
        "points": DataTable(_POINT_KEYS, lambda: timeline.points),
        "stages": attribute_table(timeline.stages, _STAGE_KEYS),
        "changes": attribute_table(timeline.changes, _CHANGE_KEYS),
        "rankings": DataTable(
            ("time", "side", *_RANKED_EVENT_KEYS), lambda: _ranking_rows(timeline)
        ),
        "summary": DataTable(list(summary), lambda: [list(summary.values())]),
    }


def _ranking_rows(timeline: Timeline) -> Iterator[DataRow]:
    for ranking in timeline.rankings:
        for row in ranking.records():
            yield ranking.time, ranking.side, *(row[key] for key in _RANKED_EVENT_KEYS)


def _summary(timeline: Timeline) -> dict[str, object]:
    """Return the cells of the one row of the summary, by column."""
    mission, mttf = timeline.mission, timeline.mission.mean_time_to_failure
    at_least, at_most = mission.interval or (None, None)
    return {
        "top": timeline.top,
        **attributes(mission, ("duration", "cycles", "failure_probability", "method")),
        "at_least": at_least,
        "at_most": at_most,
        **attributes(mission, ("average_probability", "peak_probability", "peak_time")),
        "mean_time_to_failure": mttf.value if mttf else None,
        "mean_time_to_failure_method": mttf.method if mttf else None,
        **attributes(mission, ("expected_failures", "failure_frequency")),
        **attributes(timeline.safety, _SAFETY_KEYS),
        "set": settings(timeline.model),
        "notes": " ".join(timeline.model.notes),
    }
