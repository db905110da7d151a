"""The result of `compare`, and its parts."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ftree.analysis.common.measures import Measure
from ftree.analysis.common.options import Options
from ftree.analysis.fault_tree.importance import Significance
from ftree.analysis.fault_tree.results import Analysis, Result
from ftree.engines.boolean.cut_sets import MinimalSets
from ftree.registry import Displayed

from .edits import Edit
from .figures import FigureChange, change_in

if TYPE_CHECKING:
    from ftree.analysis.availability.results import Availability

# Two numbers that differ by less than this share differ only by rounding, or by the error of the
# integration that gives a mean.
ROUNDING = 1e-9


@dataclass(frozen=True, kw_only=True)
class RankChange:
    """An event whose rank, level or significance has changed.

    A value is None on a side whose tree does not have the event.
    """

    event: str
    label: str
    rank_before: int | None
    rank_after: int | None
    level_before: int | None
    level_after: int | None
    significance_before: Significance | None
    significance_after: Significance | None
    fussell_vesely_before: float | None
    fussell_vesely_after: float | None


@dataclass(frozen=True, kw_only=True)
class Contribution:
    """The sum of the probabilities of the minimal cut sets that hold an event, or a subsystem.

    Unlike a share, it does not grow when something else is improved. A value is None on a side
    whose tree does not have the event.
    """

    name: str | None
    label: str
    before: float | None
    after: float | None

    @property
    def increase(self) -> float:
        """After - before. It is 0 if the two differ only by rounding."""
        before, after = self.before or 0.0, self.after or 0.0
        return 0.0 if math.isclose(before, after, rel_tol=ROUNDING) else after - before


@dataclass(frozen=True, kw_only=True)
class Contributions:
    """The contributions of the events and subsystems to one top event, the largest change first."""

    # Whether they are averages over the period, and not the values at its end.
    are_means: bool
    # The sums over all the minimal cut sets.
    total_before: float
    total_after: float
    events: tuple[Contribution, ...]
    subsystems: tuple[Contribution, ...]


@dataclass(frozen=True, kw_only=True)
class FrequencyChange:
    """The frequency of a sequence or a consequence before and after, both in one `unit`.

    `before`, `after` and `gain` are of the instant. The means are None unless both sides have one.
    """

    name: str
    before: float
    after: float
    gain: float | None
    unit: str | None
    # "estimate" if either side is an estimate.
    method: str
    mean_before: float | None = None
    mean_after: float | None = None
    mean_gain: float | None = None
    mean_leads: bool = False


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One top event before and after.

    The `added` cut sets have the probabilities of the new side, and the `removed` ones have those
    of the old side.
    """

    old: Result = field(repr=False)
    new: Result = field(repr=False)
    name: str
    # The `probability` of each side. The two may be of unlike measures.
    before: float | None
    after: float | None
    # after / before, which is below 1 if the top event has become less likely, and before - after.
    # Both are None if the two are of unlike measures.
    gain: float | None
    reduction: float | None
    # Only for a sequence whose initiating event has a frequency.
    frequency: FrequencyChange | None
    added: MinimalSets
    removed: MinimalSets
    events: tuple[RankChange, ...] = field(repr=False)
    # Each measure that both sides have. The first answers whether the change is for the better.
    figures: tuple[FigureChange, ...] = field(default=(), repr=False)
    contributions: Contributions | None = field(default=None, repr=False)
    # Whether a part of either side is tested or renewed, so that one instant misleads.
    is_sawtooth: bool = field(default=False, repr=False)

    @property
    def measure_before(self) -> Measure:
        return self.old.measure

    @property
    def measure_after(self) -> Measure:
        return self.new.measure

    @property
    def compared_measure(self) -> Measure | None:
        """The measure that answers whether the change is for the better."""
        return self.figures[0].measure if self.figures else None

    @property
    def mean_before(self) -> float | None:
        return self.old.mean_probability

    @property
    def mean_after(self) -> float | None:
        return self.new.mean_probability

    @property
    def mean_gain(self) -> float | None:
        change = change_in(self.figures, Measure.MEAN_UNAVAILABILITY)
        return change.gain if change else None

    @property
    def unreliability_before(self) -> float | None:
        """F(T) of the old side, or None if at most its bounds are known."""
        return _unreliability(self.old)

    @property
    def unreliability_after(self) -> float | None:
        """F(T) of the new side, or None if at most its bounds are known."""
        return _unreliability(self.new)

    @property
    def unreliability_gain(self) -> float | None:
        change = change_in(self.figures, Measure.UNRELIABILITY)
        return change.gain if change else None


def _unreliability(result: Result) -> float | None:
    if result.measure == Measure.UNRELIABILITY:
        return result.probability
    figure = result.unreliability
    return None if figure is None or figure.is_bound else figure.value


@dataclass(frozen=True, kw_only=True)
class Comparison(Displayed):
    """The result of `compare`.

    Attributes
    ----------
    old, new : Analysis
        The analysis of each side.
    results : tuple
        One entry for each top event that both sides have. It has the `name`, the probabilities
        `before` and `after`, their ratio `gain` and their difference `reduction`, the cut sets
        `added` and `removed`, and the `events` whose rank has changed. `gain` and `reduction` are
        None if `measure_before` and `measure_after` differ. The answer is in `compared_measure`:
        see `mean_before`, `mean_after` and `mean_gain`, or `unreliability_before`,
        `unreliability_after` and `unreliability_gain`.
    edits : tuple
        What differs between the two models. Each entry has the `kind` and `name` of a definition,
        the `action`, the `property` that has changed, and its values `before` and `after` as text.
    consequences : tuple
        The frequency of each consequence of the event trees, `before` and `after`.
    availability : pair of Availability, or None
        Before and after, for two system files whose elements are all repaired.
    warnings : tuple of str
        What the reader of the comparison should know.

    Examples
    --------
    >>> import ftree
    >>> model = ftree.build(ftree.BasicEvent("pump", 0.2))
    >>> comparison = ftree.compare(model, ftree.what_if(model, {"pump": 0.1}))
    >>> comparison.old.probability, comparison.results[0].gain
    (0.2, 0.5)
    """

    old: Analysis
    new: Analysis
    options: Options = field(repr=False)
    results: tuple[Difference, ...]
    consequences: tuple[FrequencyChange, ...]
    warnings: tuple[str, ...]
    availability: "tuple[Availability, Availability] | None" = None
    edits: tuple[Edit, ...] = field(default=(), repr=False)
    # Whether the two models have different mission times, which the caller did not ask for.
    has_unlike_periods: bool = field(default=False, repr=False)

    @property
    def frequencies(self) -> tuple[FrequencyChange, ...]:
        """The changes of the consequences, and then those of the sequences."""
        sequences = (result.frequency for result in self.results if result.frequency)
        return (*self.consequences, *sequences)

    @property
    def files(self) -> tuple[str, ...]:
        """The input files, which `export` must not overwrite."""
        return (*self.old.model.checksums, *self.new.model.checksums)
