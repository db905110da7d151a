"""Importance measures: how much each basic event, and each subsystem, matters to a top event."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import numpy as np

from ftree import kernel
from ftree.domain.events import BasicEvent
from ftree.domain.laws.arrays import Array
from ftree.domain.model import Model
from ftree.engines.boolean.compile import Compiled
from ftree.engines.boolean.cut_sets import element_weights
from ftree.messages import Message, UsageError
from ftree.registry import Displayed

Significance = Literal["high", "medium", "low"]

# Measures that agree to this many digits differ only by rounding.
_SIGNIFICANT_DIGITS = 12


@dataclass(frozen=True)
class Thresholds:
    """The values of two measures from which an event counts as significant."""

    fussell_vesely: float = 0.005
    raw: float = 2.0

    def __post_init__(self) -> None:
        if not 0 <= self.fussell_vesely <= 1:
            raise UsageError(Message("The Fussell-Vesely threshold must be from 0 to 1."))
        if not 0 <= self.raw < math.inf:
            raise UsageError(Message("The RAW threshold must be finite and not negative."))

    @classmethod
    def given(cls, fussell_vesely: float | None, raw: float | None) -> "Thresholds":
        """Return these thresholds, with the default in place of None."""
        return cls(
            cls.fussell_vesely if fussell_vesely is None else fussell_vesely,
            cls.raw if raw is None else raw,
        )

    def classify(self, fussell_vesely: float | None, raw: float | None) -> Significance | None:
        """Return "high" if both thresholds are reached, "medium" if one is, and else "low"."""
        if fussell_vesely is None or raw is None:
            return None
        reached = _rounded(fussell_vesely) >= self.fussell_vesely, _rounded(raw) >= self.raw
        if all(reached):
            return "high"
        return "medium" if any(reached) else "low"


@dataclass(frozen=True, kw_only=True)
class EventImportance:
    """The importance measures of one event. A measure is None if data are missing, or it is 0 / 0.

    Q is the probability of the top event. Q1 is that probability if the event has occurred, and
    Q0 if it has not.

    Attributes
    ----------
    event, label : str
    probability : float or None
        The event's probability, q.
    birnbaum : float or None
        Q1 - Q0.
    criticality : float or None
        q (Q1 - Q0) / Q.
    fussell_vesely : float or None
        The sum of the shares of the minimal cut sets that hold the event.
    diagnostic : float or None
        q Q1 / Q.
    raw : float or None
        The risk achievement worth, Q1 / Q.
    rrw : float or None
        The risk reduction worth, Q / Q0.
    structural : float or None
        The Birnbaum importance when every event has probability 1/2.
    significance : {"high", "medium", "low"} or None
        Whether both, one or none of `fussell_vesely` and `raw` reach their thresholds.
    level : int or None
        The number of `stages`.
    stages : tuple of str, or None
        The stages whose minimal cut sets hold the event.
    subsystem : str or None
    """

    event: str
    probability: float | None
    birnbaum: float | None = None
    criticality: float | None = None
    fussell_vesely: float | None = None
    diagnostic: float | None = None
    raw: float | None = None
    rrw: float | None = None
    structural: float | None
    significance: Significance | None = None
    level: int | None
    stages: tuple[str, ...] | None
    subsystem: str | None
    label: str


@dataclass(frozen=True, kw_only=True)
class SubsystemImportance:
    """The importance of all the events of one subsystem.

    Attributes
    ----------
    subsystem : str or None
        None stands for the events that have no subsystem.
    events : int
        The number of its events.
    share : float or None
        The sum of the shares of the minimal cut sets that hold any of its events.
    fussell_vesely, criticality, structural : float or None
        The sums over its events. A cut set with two of them counts twice here, and once in `share`.
    """

    subsystem: str | None
    events: int
    share: float | None
    fussell_vesely: float | None
    criticality: float | None
    structural: float


Key = TypeVar("Key")
Row = TypeVar("Row", EventImportance, SubsystemImportance)


class Ranked(Mapping[Key, Row], Displayed, Generic[Key, Row]):
    """A mapping from names to rows of importance measures, the most important first."""

    def __init__(self, rows: Iterable[tuple[Key, Row]]) -> None:
        self._rows: dict[Key, Row] = dict(rows)

    def __getitem__(self, name: Key) -> Row:
        return self._rows[name]

    def __iter__(self) -> Iterator[Key]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<importance: {len(self):,} rows>"

    def top(self, count: int) -> list[Row]:
        """Return the most important rows.

        Parameters
        ----------
        count : int
            The largest number of rows to return.

        Returns
        -------
        list of EventImportance or SubsystemImportance

        Examples
        --------
        >>> import ftree
        >>> a, b = ftree.BasicEvent("a", 0.1), ftree.BasicEvent("b", 0.3)
        >>> ftree.analyze(ftree.build(a | b)).importance.top(1)[0].event
        'b'
        """
        return list(self._rows.values())[:count]

    def records(self) -> list[dict[str, Any]]:
        """Return all the rows in a form that `pandas.DataFrame` takes.

        Returns
        -------
        list of dict
            Each has the attributes of one row as its keys.

        Examples
        --------
        >>> import ftree
        >>> a, b = ftree.BasicEvent("a", 0.5), ftree.BasicEvent("b", 0.25)
        >>> rows = ftree.analyze(ftree.build(a & b)).importance.records()
        >>> [(row["event"], row["raw"]) for row in rows]
        [('b', 4.0), ('a', 2.0)]
        """
        return [dict(vars(row)) for row in self._rows.values()]


@dataclass(frozen=True)
class SolvedTop:
    """The diagram, minimal cut sets and probability of a top event.

    `q` holds the probability of each event, and `p` is 1 - q. Both are NaN without data.
    """

    compiled: Compiled
    cut_sets: kernel.Family
    q: Array
    p: Array
    probability: float | None

    @property
    def weights(self) -> Array | None:
        """The weights of the elements of the cut sets, or None without data."""
        return None if self.probability is None else element_weights(self.q, self.p)


class ImportanceTerms(NamedTuple):
    """What the importance measures are ratios of. Each array has an entry for each event.

    The terms are those of one instant, or each is a mean over time.
    """

    q: Array
    top: float
    top_if_failed: Array
    top_if_working: Array
    birnbaum: Array
    # q (Q1 - Q0), and q Q1.
    critical: Array
    top_and_failed: Array
    # The sum of the probabilities of the cut sets that hold the event, and of all the cut sets.
    cut_set_sums: Array
    cut_set_total: float


def rank_events(
    model: Model,
    solved: SolvedTop,
    stages_by_event: Mapping[str, tuple[str, ...]] | None,
    thresholds: Thresholds,
) -> Ranked[str, EventImportance]:
    """Rank the events of a top event at one instant."""
    events = [model.basic_events[name] for name in solved.compiled.events]
    structural, terms = structural_importance(solved.compiled), _terms(solved)
    return events_by_importance(events, solved.q, structural, terms, stages_by_event, thresholds)


def events_by_importance(
    events: Sequence[BasicEvent],
    q: Array,
    structural: Array,
    terms: ImportanceTerms | None,
    stages_by_event: Mapping[str, tuple[str, ...]] | None,
    thresholds: Thresholds,
) -> Ranked[str, EventImportance]:
    """Rank the events by Fussell-Vesely, then Birnbaum, then structural importance, then level."""
    ratios = _measures(terms) if terms else {}
    columns = {measure: _nan_as_none(values) for measure, values in ratios.items()}
    probabilities = _nan_as_none(q)
    rows = []
    for index, event in enumerate(events):
        measures: dict[str, Any] = {measure: column[index] for measure, column in columns.items()}
        significance = thresholds.classify(measures.get("fussell_vesely"), measures.get("raw"))
        stages = None if stages_by_event is None else stages_by_event.get(event.name, ())
        rows.append(
            EventImportance(
                event=event.name,
                probability=probabilities[index],
                structural=float(structural[index]),
                significance=significance,
                level=None if stages is None else len(stages),
                stages=stages,
                subsystem=event.subsystem,
                label=event.label,
                **measures,
            )
        )
    rows.sort(
        key=lambda row: _descending(row.fussell_vesely, row.birnbaum, row.structural, row.level)
    )
    return Ranked((row.event, row) for row in rows)


def structural_importance(compiled: Compiled) -> Array:
    """Return the Birnbaum importance of each event when every event has probability 1/2."""
    half = np.full(len(compiled.events), 0.5)
    birnbaum: Array = compiled.diagram.condition(compiled.roots[0], half, half)[:, 2]
    # Adding zero turns -0.0 into 0.0.
    return birnbaum + 0.0


def _terms(solved: SolvedTop) -> ImportanceTerms | None:
    weights, top = solved.weights, solved.probability
    if weights is None or top is None:
        return None
    compiled, q = solved.compiled, solved.q
    by_root = [compiled.diagram.condition(root, q, solved.p) for root in compiled.summed_roots]
    top_if_failed, top_if_working, birnbaum = np.sum(by_root, axis=0).T
    return ImportanceTerms(
        q=q,
        top=top,
        top_if_failed=top_if_failed,
        top_if_working=top_if_working,
        birnbaum=birnbaum,
        critical=q * birnbaum,
        top_and_failed=q * top_if_failed,
        cut_set_sums=solved.cut_sets.total_by_element(weights)[::2],
        cut_set_total=solved.cut_sets.total(weights),
    )


def _measures(terms: ImportanceTerms) -> dict[str, Array]:
    """Return the measures that need data, by their names in `EventImportance`."""
    top, birnbaum = terms.top, terms.birnbaum
    with np.errstate(all="ignore"):
        return {
            "birnbaum": birnbaum,
            "criticality": np.minimum(terms.critical / top, 1),
            "fussell_vesely": np.minimum(terms.cut_set_sums / terms.cut_set_total, 1),
            "diagnostic": np.minimum(terms.top_and_failed / top, 1),
            # An event without influence gets exactly 1, however the two sums were rounded.
            "raw": np.where(birnbaum == 0, top, terms.top_if_failed) / top,
            "rrw": top / np.where(birnbaum == 0, top, terms.top_if_working),
        }


def rank_subsystems(
    solved: SolvedTop, importance: Mapping[str, EventImportance]
) -> Ranked[str | None, SubsystemImportance]:
    """Rank the subsystems of a top event at one instant."""
    weights = solved.weights
    total = None if weights is None else solved.cut_sets.total(weights)

    def share_of(elements: Sequence[int]) -> float | None:
        if weights is None or not total:
            return None
        return solved.cut_sets.total_touching(weights, elements) / total

    return subsystems_by_share(solved.compiled.events, importance, share_of)


def subsystems_by_share(
    events: Sequence[str],
    importance: Mapping[str, EventImportance],
    share_of: Callable[[Sequence[int]], float | None],
) -> Ranked[str | None, SubsystemImportance]:
    """Rank the subsystems by share, then structural importance. There may be none.

    `share_of` returns the share of the cut sets that hold any of some elements.
    """
    members: dict[str | None, list[int]] = defaultdict(list)
    for index, name in enumerate(events):
        members[importance[name].subsystem].append(index)
    if members.keys() <= {None}:
        return Ranked(())
    rows = []
    for subsystem, indices in members.items():
        event_rows = [importance[events[index]] for index in indices]
        share = share_of([2 * index for index in indices])
        rows.append(
            SubsystemImportance(
                subsystem=subsystem,
                events=len(event_rows),
                share=None if share is None else min(share, 1),
                fussell_vesely=_sum_if_known([row.fussell_vesely for row in event_rows]),
                criticality=_sum_if_known([row.criticality for row in event_rows]),
                structural=math.fsum(row.structural or 0 for row in event_rows),
            )
        )
    rows.sort(key=lambda row: _descending(row.share, row.structural))
    return Ranked((row.subsystem, row) for row in rows)


def ranks_of(importance: Mapping[str, EventImportance]) -> dict[str, int]:
    """Return the rank of each event, from 1.

    Events that matter equally share a rank, so that a tie never looks like a change of rank.
    """
    rank_of_value: dict[float, int] = {}
    ranks = {}
    for position, (name, row) in enumerate(importance.items(), 1):
        main_measure = row.structural if row.birnbaum is None else row.fussell_vesely
        ranks[name] = rank_of_value.setdefault(_rounded(main_measure or 0), position)
    return ranks


def _nan_as_none(values: Array) -> list[float | None]:
    # Adding zero turns -0.0 into 0.0.
    return [None if math.isnan(value) else value + 0.0 for value in values.tolist()]


def _sum_if_known(values: list[float | None]) -> float | None:
    return None if None in values else math.fsum(value or 0 for value in values)


def _rounded(value: float) -> float:
    return float(f"{value:.{_SIGNIFICANT_DIGITS}g}")


def _descending(*values: float | None) -> list[float]:
    """Return a sort key that puts large values first, and ignores rounding errors."""
    return [-_rounded(value or 0) for value in values]
