"""The results that `analyze` returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from ftree.analysis.common.measures import Measure, Measured
from ftree.analysis.common.options import Options
from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.model import Model
from ftree.domain.targets import Target
from ftree.engines.boolean.cut_sets import MinimalSets, Truncation
from ftree.messages import Message, Names, UsageError
from ftree.registry import Displayed

from .importance import EventImportance, Ranked, SubsystemImportance, Thresholds
from .uncertainty import Uncertainty

if TYPE_CHECKING:
    from ftree.analysis.common.requirements import Requirement
    from ftree.analysis.hand_methods.steps import Explanation

_MOST_RESULTS_IN_REPR = 5


@dataclass(frozen=True)
class CrossCheck:
    """The findings of an independent calculation: a sentence for each thing checked or left out."""

    verified: tuple[str, ...]
    not_checked: tuple[str, ...]
    disagreements: tuple[str, ...]

    @property
    def status(self) -> Literal["agrees", "disagrees", "too large"]:
        """The findings in short. It is "too large" if nothing could be checked."""
        if self.disagreements:
            return "disagrees"
        return "agrees" if self.verified else "too large"


@dataclass(frozen=True, kw_only=True)
class Fallback:
    """How a result was found without its whole diagram.

    Attributes
    ----------
    cause : str
        A sentence that says which limit was reached.
    cutoff : float or None
        Every minimal cut set of this probability or more is found.
    max_order : int or None
        For a model without data, every minimal cut set of at most this many events is found.
    lower_bound : float or None
        A proven lower bound on the probability.
    trials : int
        The number of random trials behind the estimate.
    confidence : float or None
        The confidence level of the result's `interval`.
    """

    cause: str
    cutoff: float | None
    max_order: int | None
    lower_bound: float | None = None
    trials: int = 0
    confidence: float | None = None


class TimeRedundancy(NamedTuple):
    """The steps of the design method for time redundancy.

    The reliability is (P0 + (1 - P0) Pr) times the reliability of the `other_parts`. P0 is
    `no_failure`, and Pr is `ridden_through`: the probability that an outage is no longer than
    `max_interruption`. After a first short outage, the method ignores all later ones. The `strict`
    reliability requires every outage to be short.
    """

    max_interruption: float
    no_failure: float
    mean_repair_rate: float
    ridden_through: float
    other_parts: float
    strict: float


@dataclass(frozen=True, kw_only=True)
class ConsequenceResult:
    """The sums over the sequences of a consequence, or of a group of consequences.

    `probability` is given only if one event initiates all the sequences. `mean_probability` and
    `mean_frequency` are the averages from 0 to the time of the analysis, as in a `Result`.
    """

    name: str
    label: str
    kind: str
    sequences: tuple[str, ...]
    probability: float | None
    frequency: float | None
    frequency_unit: str | None
    method: str
    mean_probability: float | None = None
    mean_frequency: float | None = None


@dataclass(frozen=True, kw_only=True)
class Result(Displayed):
    """The analysis of one top event or sequence.

    An attribute is None if it was not asked for, or if the data for it are missing.

    Attributes
    ----------
    name, label : str
    kind : {"gate", "sequence"}
    initiating_event : str or None
        The event that starts a sequence.
    probability : float or None
        Q, the probability that the event is true at the time of the analysis.
    measure : {"unreliability", "unavailability"}
        What `probability` is. It is the unreliability only if no failure can be undone.
    mean_probability : float or None
        The average of Q from 0 to the time of the analysis.
    time : float
        The time of the analysis, in hours.
    mean_leads : bool
        Whether the mean is the main figure: a part is tested or renewed, or it was asked for.
    ranked_by : {"instant", "mean"}
        Whether the sets and the importance are those of that instant, or averages.
    method : {"exact", "estimate"}
    interval : tuple of float, or None
        The 99% confidence interval of an estimate.
    fallback : Fallback or None
        How the result was found, if its whole diagram did not fit the limits.
    reliability : float or None
        1 - F(T), the probability of no failure up to the time of the analysis. It is None if only
        bounds are known, or if it was not required and would take long.
    reliability_interval : tuple of float, or None
        The bounds of a reliability that is not exact, or the confidence interval of an estimate.
    unreliability : Measured or None
        F(T) itself, with its method. If only bounds are known, its value is the upper one.
    repaired : bool
        Whether a part of that block is repaired. Then `probability` is that of being down at the
        end of the mission, and it does not sum to 1 with `reliability`.
    time_redundancy : TimeRedundancy or None
        The steps of the calculation for a system that tolerates short outages.
    explanations : tuple
        The steps of each hand method that `explain` named.
    frequency : float or None
        The frequency of a sequence whose initiating event has one.
    frequency_unit : str or None
        The unit of the initiating event's frequency.
    mean_frequency : float or None
        The average of that frequency from 0 to the time of the analysis, in the same unit.
    rare_event_sum, min_cut_upper_bound : float or None
        Two approximations of the probability, from all the minimal cut sets.
    coherent : bool or None
        Whether no failure can prevent the top event, whatever negations the tree is written with.
    has_negation : bool
        Whether the tree has any gate other than AND, OR and k-out-of-n.
    cut_sets, path_sets, prime_implicants : MinimalSets or None
    importance : mapping or None
        The `EventImportance` of each basic event by its name, the most important first.
    importance_method : {"exact", "approximate"} or None
    subsystems : mapping or None
        The `SubsystemImportance` of each subsystem by its name, the most important first.
    uncertainty : Uncertainty or None
    cross_check : CrossCheck or None

    Examples
    --------
    >>> import ftree
    >>> a, b = ftree.BasicEvent("a", 0.5), ftree.BasicEvent("b", 0.25)
    >>> (result,) = ftree.analyze(ftree.build(ftree.Gate("both", a & b)))
    >>> result.name, result.probability, result.cut_sets.count
    ('both', 0.125, 1)
    """

    name: str
    label: str
    kind: str = "gate"
    initiating_event: str | None = None
    probability: float | None
    measure: Measure = Measure.UNAVAILABILITY
    mean_probability: float | None = None
    time: float = 0.0
    mean_leads: bool = False
    ranked_by: Literal["instant", "mean"] = "instant"
    method: str = "exact"
    interval: tuple[float, float] | None = None
    fallback: Fallback | None = None
    reliability: float | None = None
    reliability_interval: tuple[float, float] | None = None
    unreliability: Measured | None = None
    repaired: bool = False
    time_redundancy: TimeRedundancy | None = None
    explanations: "tuple[Explanation, ...]" = ()
    frequency: float | None = None
    frequency_unit: str | None = None
    mean_frequency: float | None = None
    rare_event_sum: float | None = None
    min_cut_upper_bound: float | None = None
    coherent: bool | None = None
    has_negation: bool
    cut_sets: MinimalSets | None = None
    path_sets: MinimalSets | None = None
    prime_implicants: MinimalSets | None = None
    importance: Ranked[str, EventImportance] | None = None
    importance_method: str | None = None
    subsystems: Ranked[str | None, SubsystemImportance] | None = None
    uncertainty: Uncertainty | None = None
    cross_check: CrossCheck | None = None
    target: Target = field(repr=False)

    def figures(self, time: float) -> dict[Measure, Measured]:
        """Return each probability that is known, with its measure. The main figure is the first.

        `time` is the time of the analysis.
        """
        figures = []
        if self.probability is not None:
            figures.append(
                Measured(self.probability, self.measure, time, self.method, self.interval)
            )
        if self.unreliability and self.measure != Measure.UNRELIABILITY:
            figures.append(self.unreliability)
        if self.mean_probability is not None:
            mean = Measured(
                self.mean_probability, Measure.MEAN_UNAVAILABILITY, time, self.method, self.interval
            )
            figures.insert(0 if self.mean_leads else len(figures), mean)
        return {figure.measure: figure for figure in figures}

    def listings(self) -> list[MinimalSets]:
        """Return each kind of minimal sets that was found, in the order of a report."""
        all_kinds = self.cut_sets, self.prime_implicants, self.path_sets
        return [sets for sets in all_kinds if sets is not None]


@dataclass(frozen=True, kw_only=True)
class Analysis(Displayed):
    """The results of `analyze`: one `Result` for each top event and sequence.

    Iterate over it, or choose a result by name, as in `analysis["Z"]`. If there is only one result,
    its figures can be read from the analysis itself, as in `analysis.probability`.

    Attributes
    ----------
    model : Model
        The static tree that was analysed.
    mission_time : float
        The time at which the probabilities were taken, in hours.
    results : tuple of Result
    consequences : tuple of ConsequenceResult
        The sums over the sequences of each consequence of the event trees.
    requirements : tuple of Requirement
        The verdict on each condition of `require`, for each result.
    warnings : tuple of str

    Examples
    --------
    >>> import ftree
    >>> a, b = ftree.BasicEvent("a", 0.5), ftree.BasicEvent("b", 0.25)
    >>> model = ftree.build(ftree.Gate("both", a & b), ftree.Gate("either", a | b))
    >>> ftree.analyze(model)["either"].probability
    0.625
    """

    model: Model
    mission_time: float
    snapshot: Snapshot
    options: Options
    results: tuple[Result, ...]
    consequences: tuple[ConsequenceResult, ...]
    warnings: tuple[str, ...]
    truncation: Truncation
    thresholds: Thresholds
    requirements: "tuple[Requirement, ...]" = ()

    @property
    def moment(self) -> Snapshot:
        """The `snapshot`, under the name that it has in the JSON."""
        return self.snapshot

    def __getitem__(self, name: str) -> Result:
        """Return a result by name. If two sequences share a name, write "INITIATING:SEQUENCE"."""
        matches = [result for result in self.results if result.target.key == name]
        if not matches:
            matches = [result for result in self.results if result.name == name]
        if not matches:
            raise KeyError(name)
        if len(matches) > 1:
            keys = Names(result.target.key for result in matches)
            raise UsageError(Message('"{name}" may mean any of {keys}.', name=name, keys=keys))
        return matches[0]

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __repr__(self) -> str:
        shown = self.results[:_MOST_RESULTS_IN_REPR]
        tops = [f"{result.name}: {result.probability}" for result in shown]
        if len(shown) < len(self.results):
            tops.append("...")
        return f"<Analysis at {self.mission_time:g} h; {', '.join(tops)}>"

    @property
    def _only_result(self) -> Result:
        if len(self.results) > 1:
            raise UsageError(
                Message(
                    "There are several top events: {names}. Choose one with [name].",
                    names=Names(result.name for result in self.results),
                )
            )
        return self.results[0]

    @property
    def probability(self) -> float | None:
        return self._only_result.probability

    @property
    def measure(self) -> Measure:
        return self._only_result.measure

    @property
    def mean_probability(self) -> float | None:
        return self._only_result.mean_probability

    @property
    def mean_frequency(self) -> float | None:
        return self._only_result.mean_frequency

    @property
    def reliability_interval(self) -> tuple[float, float] | None:
        return self._only_result.reliability_interval

    @property
    def reliability(self) -> float | None:
        return self._only_result.reliability

    @property
    def method(self) -> str:
        return self._only_result.method

    @property
    def interval(self) -> tuple[float, float] | None:
        return self._only_result.interval

    @property
    def frequency(self) -> float | None:
        return self._only_result.frequency

    @property
    def frequency_unit(self) -> str | None:
        return self._only_result.frequency_unit

    @property
    def fallback(self) -> Fallback | None:
        return self._only_result.fallback

    @property
    def time_redundancy(self) -> TimeRedundancy | None:
        return self._only_result.time_redundancy

    @property
    def explanations(self) -> "tuple[Explanation, ...]":
        return self._only_result.explanations

    @property
    def importance_method(self) -> str | None:
        return self._only_result.importance_method

    @property
    def rare_event_sum(self) -> float | None:
        return self._only_result.rare_event_sum

    @property
    def min_cut_upper_bound(self) -> float | None:
        return self._only_result.min_cut_upper_bound

    @property
    def coherent(self) -> bool | None:
        return self._only_result.coherent

    @property
    def cut_sets(self) -> MinimalSets | None:
        return self._only_result.cut_sets

    @property
    def path_sets(self) -> MinimalSets | None:
        return self._only_result.path_sets

    @property
    def prime_implicants(self) -> MinimalSets | None:
        return self._only_result.prime_implicants

    @property
    def importance(self) -> Ranked[str, EventImportance] | None:
        return self._only_result.importance

    @property
    def subsystems(self) -> Ranked[str | None, SubsystemImportance] | None:
        return self._only_result.subsystems

    @property
    def uncertainty(self) -> Uncertainty | None:
        return self._only_result.uncertainty

    @property
    def cross_check(self) -> CrossCheck | None:
        return self._only_result.cross_check
