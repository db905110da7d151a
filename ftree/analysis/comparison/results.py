"""The result of `compare`, and its parts."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ftree.analysis.common.options import Options
from ftree.analysis.fault_tree.importance import Significance
from ftree.analysis.fault_tree.results import Analysis, Result
from ftree.engines.boolean.cut_sets import MinimalSets
from ftree.registry import Displayed

if TYPE_CHECKING:
    from ftree.analysis.availability.results import Availability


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
class FrequencyChange:
    """The frequency of a sequence or a consequence before and after, both in one `unit`."""

    name: str
    before: float
    after: float
    gain: float | None
    unit: str | None
    # "estimate" if either side is an estimate.
    method: str


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One top event before and after.

    The `added` cut sets have the probabilities of the new side, and the `removed` ones have those
    of the old side.
    """

    old: Result = field(repr=False)
    new: Result = field(repr=False)
    name: str
    before: float | None
    after: float | None
    # after / before. It is below 1 if the top event has become less likely.
    gain: float | None
    # before - after.
    reduction: float | None
    # Only for a sequence whose initiating event has a frequency.
    frequency: FrequencyChange | None
    added: MinimalSets
    removed: MinimalSets
    events: tuple[RankChange, ...] = field(repr=False)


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
        `added` and `removed`, and the `events` whose rank has changed.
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

    @property
    def frequencies(self) -> tuple[FrequencyChange, ...]:
        """The changes of the consequences, and then those of the sequences."""
        sequences = (result.frequency for result in self.results if result.frequency)
        return (*self.consequences, *sequences)

    @property
    def files(self) -> tuple[str, ...]:
        """The input files, which `export` must not overwrite."""
        return (*self.old.model.checksums, *self.new.model.checksums)
