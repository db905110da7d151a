"""The result of `timeline`. The names of the fields are also keys in JSON."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from ftree.analysis.common.options import Options
from ftree.analysis.fault_tree.importance import EventImportance, Ranked, Thresholds, ranks_of
from ftree.domain.laws.arrays import Array
from ftree.domain.model import Model
from ftree.registry import Displayed

from .arrays import Indices

Method = Literal["exact", "estimate", "upper bound", "lower bound"]
# The attributes of an event's importance that the record of a ranking has.
RANKED = ("probability", "fussell_vesely", "birnbaum", "raw", "significance", "level")

_POINTS_IN_A_BATCH = 4096


class Figure(NamedTuple):
    """A number and how it was found. If it is not exact, `interval` may bound the true value."""

    value: float
    method: Method = "exact"
    interval: tuple[float, float] | None = None


@dataclass(frozen=True, kw_only=True)
class Mission:
    """The figures of the whole mission. A figure is None if it cannot be given.

    Times are in hours, and frequencies are per hour. `method` and `interval` describe
    `failure_probability`. The average and the peak are those of Q(t).
    """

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
class WholeTestIntervals:
    """PFDavg and its SIL from `start` to `end`, which is a period of whole test intervals."""

    start: float
    end: float
    pfd_avg: float
    pfd_sil: int


@dataclass(frozen=True, kw_only=True)
class Safety:
    """The measures of IEC 61508, each with the safety integrity level (SIL) whose target it meets.

    `pfd_avg` is the average probability of failure on demand, and `pfh` is the frequency of failure
    per hour. A level of 0 means that no target is met. `over_test_intervals` is given if the
    mission does not cover whole test intervals, and so makes `pfd_avg` too low.
    """

    pfd_avg: float
    pfd_sil: int
    pfh: float | None
    pfh_sil: int | None
    over_test_intervals: WholeTestIntervals | None = None


@dataclass(frozen=True, kw_only=True)
class StageOutcome:
    """The figures of one stage. A figure is None if it cannot be given."""

    name: str
    label: str
    top: str
    # The probability of the stage's top event at the end of the stage, in the last cycle.
    probability: float | None
    # The probability that the mission's first failure comes in this stage, in any cycle.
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
    # The probability that some stage would fail. It does not depend on the stage that is running.
    cycle_before: float | None
    cycle_after: float | None


@dataclass(frozen=True, kw_only=True)
class Ranking:
    """The importance of the events for a failure in any stage, at one time."""

    time: float
    # If changes are made at that time, this says on which side of them the ranking is.
    side: Literal["before", "after"] | None
    changes: tuple[str, ...]
    probability: float
    importance: Ranked[str, EventImportance]

    def records(self) -> list[dict[str, Any]]:
        """Return a row for each event, with its rank and its importance at this time.

        Returns
        -------
        list of dict
            The keys are "event", "rank", "probability", "fussell_vesely", "birnbaum", "raw",
            "significance" and "level". Events of equal importance share a rank.

        Examples
        --------
        >>> import ftree
        >>> model = ftree.build(ftree.BasicEvent("a", 0.1) | ftree.BasicEvent("b", 0.2))
        >>> [(row["event"], row["rank"]) for row in ftree.timeline(model).rankings[0].records()]
        [('b', 1), ('a', 2)]
        """
        ranks = ranks_of(self.importance)
        return [
            {"event": name, "rank": ranks[name], **{key: getattr(row, key) for key in RANKED}}
            for name, row in self.importance.items()
        ]


class Point(NamedTuple):
    """Q and the failure frequency at one time, with the stage that is running."""

    time: float
    stage: str | None
    probability: float
    frequency: float | None


@dataclass(frozen=True, repr=False)
class Points:
    """Q(t) in the order of time. A jump has two points at one time: before it, then after it.

    `time`, `probability` and `frequency` are arrays. The frequency is NaN where it is undefined.
    Iteration gives each `Point` in turn.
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
        for first in range(0, len(self), _POINTS_IN_A_BATCH):
            batch = slice(first, first + _POINTS_IN_A_BATCH)
            frequencies = self.frequency[batch].astype(object)
            frequencies[~np.isfinite(self.frequency[batch])] = None
            stages = [self.stage_names[number] for number in self.stage_numbers[batch].tolist()]
            times, probabilities = self.time[batch].tolist(), self.probability[batch].tolist()
            yield from map(Point, times, stages, probabilities, frequencies)

    def records(self) -> list[dict[str, Any]]:
        """Return a row for each point, in a form that `pandas.DataFrame` accepts.

        Returns
        -------
        list of dict
            The keys are "time", "stage", "probability" and "frequency".

        Examples
        --------
        >>> import ftree
        >>> model = ftree.build(ftree.BasicEvent("a", 0.5), mission_time=10)
        >>> ftree.timeline(model, points=0).points.records()[-1]
        {'time': 10.0, 'stage': None, 'probability': 0.5, 'frequency': 0.0}
        """
        return [point._asdict() for point in self]


@dataclass(frozen=True, kw_only=True)
class Timeline(Displayed):
    """The reliability of a model through its stages and changes. `ftree.timeline` returns it.

    Times are in hours, and frequencies are per hour. Q(t) is the probability that the top event of
    the running stage is true at time t.

    Attributes
    ----------
    model : Model
        The model that was analysed.
    options : mapping
        The options that the caller gave, so that a report can repeat the call.
    top : str or None
        The one top event, or None if each stage has its own.
    mission
        The `duration` and `cycles`; the `failure_probability` with its `method` and `interval`;
        the `average_probability`, `peak_probability` and `peak_time` of Q; and the
        `mean_time_to_failure`, `expected_failures` and `failure_frequency`.
    safety
        The measures of IEC 61508: `pfd_avg` and `pfh`, with their levels `pfd_sil` and `pfh_sil`.
        If the mission's length flatters PFDavg, `over_test_intervals` has the fair figure.
    repaired : bool
        Whether any component is repaired or tested.
    tested : bool
        Whether any component has periodic tests.
    mean_leads : bool
        Whether components are repaired, tested or renewed, so that the average of Q leads a report.
    counts_only_ends : bool
        Whether the `failure_probability` counts a top event only at the ends of stages, at changes
        and at the end, although it could be true in between. This needs logic that is not coherent.
    stages : tuple
        For each stage: its `probability` at its last end, the probability that the
        `first_failure` comes in it, its `average_probability` and its `expected_failures`.
    changes : tuple
        For each occurrence of a change: its `time`, Q `before` and `after` it, and the probability
        of a failure in any stage, `cycle_before` and `cycle_after` it.
    points
        The curve, as the arrays `time`, `probability` and `frequency`, or as `records()`.
    rankings : tuple
        The `importance` of the events at even steps of `time`, and on each `side` of the changes.
    thresholds
        The values of `fussell_vesely` and `raw` from which an event is significant.
    warnings : tuple of str
        What the reader should know about the result.

    Examples
    --------
    >>> import ftree
    >>> pump = ftree.BasicEvent("pump", ftree.exponential(1e-3))
    >>> mission = ftree.timeline(ftree.build(pump), mission_time=100).mission
    >>> round(mission.failure_probability, 4), round(mission.mean_time_to_failure.value)
    (0.0952, 1000)
    """

    model: Model
    options: Options = field(repr=False)
    top: str | None
    mission: Mission
    safety: Safety
    repaired: bool
    tested: bool = field(default=False, repr=False)
    mean_leads: bool = field(default=False, repr=False)
    counts_only_ends: bool = field(default=False, repr=False)
    stages: tuple[StageOutcome, ...] = field(repr=False)
    changes: tuple[ChangeOutcome, ...] = field(repr=False)
    points: Points
    rankings: tuple[Ranking, ...] = field(repr=False)
    thresholds: Thresholds = field(repr=False)
    warnings: tuple[str, ...]
