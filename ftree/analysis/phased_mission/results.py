"""What `timeline` returns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from ftree.analysis.common.options import Options
from ftree.analysis.fault_tree.importance import EventImportance, Ranked, Thresholds, ranks_of
from ftree.domain.laws.unavailability import Array
from ftree.domain.model import Model
from ftree.registry import Displayed

from .segments import Indices

Method = Literal["exact", "estimate", "upper bound", "lower bound"]
RANKED = ("probability", "fussell_vesely", "birnbaum", "raw", "significance", "level")


class Figure(NamedTuple):
    """A number, how far it can be trusted, and unless it is exact, where the true one lies."""

    value: float
    method: Method = "exact"
    interval: tuple[float, float] | None = None


@dataclass(frozen=True, kw_only=True)
class Mission:
    """Times are in hours, and frequencies per hour. None means that it cannot be given."""

    duration: float
    cycles: float | None
    failure_probability: float
    method: Method
    interval: tuple[float, float] | None
    average_probability: float
    peak_probability: float
    peak_time: float
    mean_time_to_failure: Figure | None
    expected_failures: float | None
    failure_frequency: float | None


@dataclass(frozen=True, kw_only=True)
class Safety:
    """The measures of IEC 61508, and the SIL whose target each meets: 0 for none."""

    pfd_avg: float
    pfd_sil: int
    pfh: float | None
    pfh_sil: int | None


@dataclass(frozen=True, kw_only=True)
class StageOutcome:
    name: str
    label: str
    top: str
    # That of its top event at its end in the last cycle.
    probability: float | None
    # That the mission's first failure comes in this stage, in any cycle.
    first_failure: float | None
    average_probability: float | None
    expected_failures: float | None


@dataclass(frozen=True, kw_only=True)
class ChangeOutcome:
    """One occurrence of a change, with Q just before and just after it."""

    name: str
    label: str
    time: float
    date: str | None
    before: float | None
    after: float | None
    # The same for a failure in any stage, which does not depend on the stage that is running.
    cycle_before: float | None
    cycle_after: float | None


@dataclass(frozen=True, kw_only=True)
class Ranking:
    """The importance of the events for a failure in any stage, at one time."""

    time: float
    # Which side of the changes made at that time, if there are any.
    side: Literal["before", "after"] | None
    changes: tuple[str, ...]
    probability: float
    importance: Ranked[str, EventImportance]

    def records(self) -> list[dict[str, Any]]:
        """Each event's place at this time. Events that matter equally share a rank."""
        ranks = ranks_of(self.importance)
        return [
            {"event": name, "rank": ranks[name], **{key: getattr(row, key) for key in RANKED}}
            for name, row in self.importance.items()
        ]


class Point(NamedTuple):
    time: float
    stage: str | None
    probability: float
    frequency: float | None


@dataclass(frozen=True, repr=False)
class Points:
    """Q(t) in order of time. A jump has two points at one time: before it, then after it.

    `time`, `probability` and `frequency` (NaN where undefined) are arrays.
    """

    time: Array
    probability: Array
    frequency: Array
    stage_numbers: Indices
    stage_names: Sequence[str | None]

    def __len__(self) -> int:
        return len(self.time)

    def __repr__(self) -> str:
        return f"<{len(self):,} points>"

    def __iter__(self) -> Iterator[Point]:
        for first in range(0, len(self), 4096):
            part = slice(first, first + 4096)
            frequency = self.frequency[part].astype(object)
            frequency[~np.isfinite(self.frequency[part])] = None
            stages = [self.stage_names[number] for number in self.stage_numbers[part].tolist()]
            time, probability = self.time[part].tolist(), self.probability[part].tolist()
            yield from map(Point, time, stages, probability, frequency)

    def records(self) -> list[dict[str, Any]]:
        """Rows that pandas takes as they are."""
        return [point._asdict() for point in self]


@dataclass(frozen=True, kw_only=True)
class Timeline(Displayed):
    """A model's reliability through its stages and changes."""

    model: Model
    options: Options = field(repr=False)
    # The one top event, or None if each stage has its own.
    top: str | None
    mission: Mission
    safety: Safety
    repaired: bool
    stages: tuple[StageOutcome, ...] = field(repr=False)
    changes: tuple[ChangeOutcome, ...] = field(repr=False)
    points: Points
    rankings: tuple[Ranking, ...] = field(repr=False)
    thresholds: Thresholds = field(repr=False)
    warnings: tuple[str, ...]
