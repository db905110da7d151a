"""What an analysis is of: a static tree, its targets, and the time at which its laws are taken."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from ftree.domain.events import Gate
from ftree.domain.model import Model
from ftree.domain.transforms.event_trees.sequences import Outline, Target, lower
from ftree.domain.transforms.what_if import idle_settings

When = float | str | date


@dataclass(frozen=True)
class Moment:
    """`tree` is a static model to evaluate at `time`. `plant` lacks the stage's settings."""

    tree: Model
    plant: Model
    targets: list[Target]
    time: float
    # Every sequence and path of the event trees, if any target is one.
    sequences: Sequence[Target] = ()
    outlines: Sequence[Outline] = ()
    stage: str | None = None
    # The changes made so far.
    changes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    # Where `tree` has the number that a history gives, `laws` still has the law, and `ages` the
    # age at which it gives that number: NaN if several uncertain laws have had a part in it.
    laws: Model | None = None
    ages: Mapping[str, float] = field(default_factory=dict)

    @property
    def tops(self) -> list[str]:
        return [target.gate for target in self.targets]


def moment_of(
    model: Model,
    top: str | Gate | Iterable[str] | None,
    mission_time: float | str | None,
    at: When | None = None,
    stage: str | None = None,
) -> Moment:
    """By default the end of the mission. With `at` or `stage`, the stage's top is the default."""
    if at is None and stage is None and not model.evolves:
        moment = static_moment(model, top, model.choose_time(mission_time))
        idle = texts(idle_settings(model, [(moment.tree, moment.tops)]))
        return replace(moment, warnings=moment.warnings + idle)
    from ftree.analysis.phased_mission.snapshot import moment_in_mission

    return moment_in_mission(model, top, mission_time, at, stage)


def static_moment(model: Model, top: str | Gate | Iterable[str] | None, time: float) -> Moment:
    tree, targets, sequences, outlines, warnings = lower(model, top)
    notes = texts(dict.fromkeys([*model.warnings, *warnings]))
    return Moment(tree, model, targets, time, sequences, outlines, warnings=notes)


def texts(problems: Iterable[object]) -> tuple[str, ...]:
    return tuple(map(str, problems))
