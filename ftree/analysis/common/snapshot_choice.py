"""Chooses the snapshot that a caller asked for: a static one, or one from within a mission."""

from collections.abc import Iterable
from dataclasses import replace

from ftree.domain.events import Gate
from ftree.domain.model import Model
from ftree.domain.transforms.what_if import idle_settings

from .snapshot import Snapshot, When, static_snapshot


def snapshot_of(
    model: Model,
    top: str | Gate | Iterable[str] | None,
    mission_time: float | str | None,
    at: When | None = None,
    stage: str | None = None,
) -> Snapshot:
    """Return the model at the chosen time, or by default at the end of the mission.

    With `at` or `stage`, the default top event is that of the current stage.
    """
    if at is not None or stage is not None or model.evolves:
        from ftree.analysis.phased_mission.snapshot import snapshot_in_mission

        return snapshot_in_mission(model, top, mission_time, at, stage)
    snapshot = static_snapshot(model, top, model.choose_time(mission_time))
    setting_warnings = idle_settings(model, [(snapshot.tree, snapshot.tops)])
    return replace(snapshot, warnings=(*snapshot.warnings, *setting_warnings))
