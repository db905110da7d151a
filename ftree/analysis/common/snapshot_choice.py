"""Chooses the snapshot that a caller asked for: a static one, or one from within a mission."""

from collections.abc import Iterable
from dataclasses import replace

from ftree.domain.events import Gate
from ftree.domain.model import Model
from ftree.domain.transforms.what_if import idle_settings

from .snapshot import Snapshot, When, static_snapshot, texts


def snapshot_of(
    model: Model,
    top: str | Gate | Iterable[str] | None,
    mission_time: float | str | None,
    at: When | None = None,
    stage: str | None = None,
) -> Snapshot:
    """By default the end of the mission. With `at` or `stage`, the stage's top is the default."""
    if at is None and stage is None and not model.evolves:
        moment = static_snapshot(model, top, model.choose_time(mission_time))
        idle = texts(idle_settings(model, [(moment.tree, moment.tops)]))
        return replace(moment, warnings=moment.warnings + idle)
    from ftree.analysis.phased_mission.snapshot import snapshot_in_mission

    return snapshot_in_mission(model, top, mission_time, at, stage)
