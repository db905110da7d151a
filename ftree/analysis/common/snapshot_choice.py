"""Chooses the snapshot that a caller asked for: a static one, or one from within a mission."""

from collections.abc import Iterable
from dataclasses import replace

from ftree.domain.events import Gate
from ftree.domain.model import Model

from .demands import single_draw_warnings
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

        snapshot = snapshot_in_mission(model, top, mission_time, at, stage)
        warnings = [*snapshot.warnings]
    else:
        snapshot = static_snapshot(model, top, model.choose_time(mission_time))
        warnings = [*snapshot.warnings]
        if model.settings:
            from ftree.domain.transforms.what_if import idle_settings

            warnings += idle_settings(model, [(snapshot.tree, snapshot.tops)])
    trees = [(snapshot.laws or snapshot.tree, snapshot.tops)]
    warnings += single_draw_warnings(model, trees, model.span(mission_time)[0], snapshot.time)
    return replace(snapshot, warnings=tuple(warnings))
