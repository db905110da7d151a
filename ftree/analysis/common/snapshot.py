"""The subject of an analysis: a static tree, its targets, and the time of its probabilities."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING

from ftree.domain.events import Gate
from ftree.domain.model import Model
from ftree.domain.targets import Target
from ftree.domain.transforms.event_trees.sequences import Outline, expand_sequences
from ftree.messages import Problem

if TYPE_CHECKING:
    from ftree.analysis.phased_mission.segments import Schedule

# A point in time as a caller gives it: hours, a string such as "30d", or a date.
When = float | str | date


@dataclass(frozen=True)
class Snapshot:
    """A model as it is at one point in time."""

    # The static model to evaluate at `time`. Its event trees are expanded into gates.
    tree: Model
    # The model with the changes so far, but without the settings of the current stage.
    plant: Model
    targets: list[Target]
    time: float
    # Every sequence and path of the event trees, if any target is one.
    sequences: Sequence[Target] = ()
    outlines: Sequence[Outline] = ()
    stage: str | None = None
    # The names of the changes that have been made so far.
    changes: tuple[str, ...] = ()
    warnings: tuple[Problem, ...] = ()
    # For an event with a history, `tree` holds only the probability that the history gives.
    # `laws` still holds the event's law, and `ages` holds the age at which the law gives that
    # probability. The age is NaN if several uncertain laws contributed to the probability.
    laws: Model | None = None
    ages: Mapping[str, float] = field(default_factory=dict)
    # The mission up to `time`. It is None for a static snapshot.
    schedule: "Schedule | None" = field(default=None, repr=False, compare=False)
    # The number of the stage that the caller named, if any.
    chosen_stage: int | None = None
    # Whether the changes that are due exactly at `time` have been made.
    is_after_changes: bool = False

    @property
    def tops(self) -> list[str]:
        """The gate of each target."""
        return [target.gate for target in self.targets]


def static_snapshot(model: Model, top: str | Gate | Iterable[str] | None, time: float) -> Snapshot:
    """Return the snapshot of a model without regard to its stages and changes."""
    tree, targets, sequences, outlines, expansion_warnings = expand_sequences(model, top)
    warnings = tuple(dict.fromkeys([*model.warnings, *expansion_warnings]))
    return Snapshot(tree, model, targets, time, sequences, outlines, warnings=warnings)
