"""What an analysis is of: a static tree, its targets, and the time at which its laws are taken."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from ftree.domain.events import Gate
from ftree.domain.model import Model
from ftree.domain.targets import Target
from ftree.domain.transforms.event_trees.sequences import Outline, expand_sequences

When = float | str | date


@dataclass(frozen=True)
class Snapshot:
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


def static_snapshot(model: Model, top: str | Gate | Iterable[str] | None, time: float) -> Snapshot:
    tree, targets, sequences, outlines, warnings = expand_sequences(model, top)
    notes = texts(dict.fromkeys([*model.warnings, *warnings]))
    return Snapshot(tree, model, targets, time, sequences, outlines, warnings=notes)


def texts(problems: Iterable[object]) -> tuple[str, ...]:
    return tuple(map(str, problems))
