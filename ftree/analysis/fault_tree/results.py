"""What `analyze` returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from ftree.analysis.common.options import Options
from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.model import Model
from ftree.domain.names import counted, quoted
from ftree.domain.targets import Target
from ftree.engines.boolean.cut_sets import MinimalSets, Truncation
from ftree.messages import UsageError
from ftree.registry import Displayed

from .importance import EventImportance, Ranked, SubsystemImportance, Thresholds
from .sequence_frequencies import ConsequenceResult
from .uncertainty import Uncertainty

if TYPE_CHECKING:
    from ftree.analysis.common.requirements import Requirement
    from ftree.analysis.hand_methods.steps import Explanation


@dataclass(frozen=True)
class CrossCheck:
    """A second opinion from pyeda: one sentence for each thing checked or left out."""

    verified: tuple[str, ...]
    not_checked: tuple[str, ...]
    disagreements: tuple[str, ...]

    @property
    def status(self) -> Literal["agrees", "disagrees", "too large"]:
        return "disagrees" if self.disagreements else "agrees" if self.verified else "too large"


@dataclass(frozen=True, kw_only=True)
class Fallback:
    """How a result was found without its whole diagram.

    Every minimal cut set of probability `cutoff` or more is found; without data, every one of at
    most `max_order` events. `lower_bound` is proven. The interval holds with `confidence`.
    """

    cause: str
    cutoff: float | None
    max_order: int | None
    lower_bound: float | None = None
    trials: int = 0
    confidence: float | None = None

    @property
    def reach(self) -> str:
        if self.max_order is not None:
            return f"the cut sets of at most {counted(self.max_order, 'event')}"
        return (
            f"the cut sets of probability {self.cutoff:g} or more"
            if self.cutoff
            else "the cut sets"
        )


class TimeRedundancy(NamedTuple):
    """The design method's working: R = (P0 + (1 - P0) Pr) times the reliability of `other_parts`.

    It forgives every outage after a first short one. The `strict` reliability judges each.
    """

    max_interruption: float
    no_failure: float
    mean_repair_rate: float
    ridden_through: float
    other_parts: float
    strict: float


@dataclass(frozen=True, kw_only=True)
class Result(Displayed):
    """The analysis of one top event. Whatever was not asked for, or lacks data, is None."""

    name: str
    label: str
    # "gate" or "sequence".
    kind: str = "gate"
    initiating_event: str | None = None
    probability: float | None
    method: str = "exact"
    interval: tuple[float, float] | None = None
    fallback: Fallback | None = None
    # For a block of a system file: the chance of no failure in the whole mission. If anything in
    # it is `repaired`, `probability` is that of being down at the end, and the two do not sum to 1.
    reliability: float | None = None
    repaired: bool = False
    time_redundancy: TimeRedundancy | None = None
    explanations: "tuple[Explanation, ...]" = ()
    # For a sequence whose initiating event has one, in the same unit.
    frequency: float | None = None
    frequency_unit: str | None = None
    # Two approximations, from all the minimal cut sets.
    rare_event_sum: float | None = None
    min_cut_upper_bound: float | None = None
    # Whether no failure can ever undo the top event, whatever negations the tree is written with.
    coherent: bool | None = None
    has_negation: bool
    cut_sets: MinimalSets | None = None
    path_sets: MinimalSets | None = None
    prime_implicants: MinimalSets | None = None
    importance: Ranked[str, EventImportance] | None = None
    # "exact" or "approximate".
    importance_method: str | None = None
    subsystems: Ranked[str | None, SubsystemImportance] | None = None
    uncertainty: Uncertainty | None = None
    cross_check: CrossCheck | None = None
    target: Target = field(repr=False)

    def listings(self) -> list[MinimalSets]:
        return [s for s in (self.cut_sets, self.prime_implicants, self.path_sets) if s is not None]


@dataclass(frozen=True, kw_only=True)
class Analysis(Displayed):
    """One Result for each top event: `analysis["Z"]`, or `analysis.results`.

    Where there is only one, its fields can be read from the analysis itself.
    """

    model: Model
    mission_time: float
    moment: Snapshot
    options: Options
    results: tuple[Result, ...]
    consequences: tuple[ConsequenceResult, ...]
    warnings: tuple[str, ...]
    narrowing: Truncation
    thresholds: Thresholds
    requirements: "tuple[Requirement, ...]" = ()

    def __getitem__(self, name: str) -> Result:
        """By name, or where two sequences share one, as "INITIATING:SEQUENCE"."""
        found = [r for r in self.results if r.target.key == name] or [
            r for r in self.results if r.name == name
        ]
        if len(found) > 1:
            raise UsageError(f'"{name}" may mean {quoted([result.target.key for result in found])}')
        if not found:
            raise KeyError(name)
        return found[0]

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __repr__(self) -> str:
        tops = ", ".join(f"{result.name}: {result.probability}" for result in self.results[:5])
        return f"<Analysis at {self.mission_time:g} h; {tops}{', ...' * (len(self.results) > 5)}>"

    @property
    def _sole(self) -> Result:
        if len(self.results) > 1:
            names = quoted([result.name for result in self.results])
            raise UsageError(f"there are several top events; choose one with [name]: {names}")
        return self.results[0]

    @property
    def probability(self) -> float | None:
        return self._sole.probability

    @property
    def reliability(self) -> float | None:
        return self._sole.reliability

    @property
    def method(self) -> str:
        return self._sole.method

    @property
    def interval(self) -> tuple[float, float] | None:
        return self._sole.interval

    @property
    def frequency(self) -> float | None:
        return self._sole.frequency

    @property
    def frequency_unit(self) -> str | None:
        return self._sole.frequency_unit

    @property
    def fallback(self) -> Fallback | None:
        return self._sole.fallback

    @property
    def time_redundancy(self) -> TimeRedundancy | None:
        return self._sole.time_redundancy

    @property
    def explanations(self) -> "tuple[Explanation, ...]":
        return self._sole.explanations

    @property
    def importance_method(self) -> str | None:
        return self._sole.importance_method

    @property
    def rare_event_sum(self) -> float | None:
        return self._sole.rare_event_sum

    @property
    def min_cut_upper_bound(self) -> float | None:
        return self._sole.min_cut_upper_bound

    @property
    def coherent(self) -> bool | None:
        return self._sole.coherent

    @property
    def cut_sets(self) -> MinimalSets | None:
        return self._sole.cut_sets

    @property
    def path_sets(self) -> MinimalSets | None:
        return self._sole.path_sets

    @property
    def prime_implicants(self) -> MinimalSets | None:
        return self._sole.prime_implicants

    @property
    def importance(self) -> Ranked[str, EventImportance] | None:
        return self._sole.importance

    @property
    def subsystems(self) -> Ranked[str | None, SubsystemImportance] | None:
        return self._sole.subsystems

    @property
    def uncertainty(self) -> Uncertainty | None:
        return self._sole.uncertainty

    @property
    def cross_check(self) -> CrossCheck | None:
        return self._sole.cross_check
