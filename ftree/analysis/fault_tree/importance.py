"""How much each basic event, and each subsystem, matters to a top event."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

import numpy as np

from ftree import kernel
from ftree.domain.laws.unavailability import Array
from ftree.domain.model import Model
from ftree.engines.boolean.compile import Compiled
from ftree.engines.boolean.cut_sets import element_weights
from ftree.messages import UsageError
from ftree.registry import Displayed

Significance = Literal["high", "medium", "low"]

# Measures that agree to this many digits differ only by rounding.
_DIGITS = 12


@dataclass(frozen=True)
class Thresholds:
    fussell_vesely: float = 0.005
    raw: float = 2.0

    def __post_init__(self) -> None:
        if not 0 <= self.fussell_vesely <= 1:
            raise UsageError("the Fussell-Vesely threshold must be from 0 to 1")
        if not 0 <= self.raw < math.inf:
            raise UsageError("the RAW threshold must be finite and not negative")

    @classmethod
    def given(cls, fussell_vesely: float | None, raw: float | None) -> "Thresholds":
        values = {"fussell_vesely": fussell_vesely, "raw": raw}
        return cls(**{name: value for name, value in values.items() if value is not None})

    def classify(self, fussell_vesely: float | None, raw: float | None) -> Significance | None:
        if fussell_vesely is None or raw is None:
            return None
        met = (_rounded(fussell_vesely) >= self.fussell_vesely) + (_rounded(raw) >= self.raw)
        return "high" if met == 2 else "medium" if met else "low"


@dataclass(frozen=True, kw_only=True)
class EventImportance:
    """The measures of one event. None means undefined: data is missing, or it is 0 / 0.

    With Q the top probability, q the event's, and Q1 and Q0 the top probability given that the
    event has and has not occurred: `birnbaum` is Q1 - Q0, `criticality` q (Q1 - Q0) / Q,
    `diagnostic` q Q1 / Q, `raw` Q1 / Q and `rrw` Q / Q0. `fussell_vesely` is the summed share of
    the minimal cut sets that hold the event, and `structural` is Birnbaum with every q at 1/2.
    `level` counts the `stages` in whose minimal cut sets it appears.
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
    """The sums of the measures of a subsystem's events. None names the events that have none.

    A cut set with two of its events counts twice in `fussell_vesely`, and once in `share`.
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
    """Rows by name, most important first."""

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
        return list(self._rows.values())[:count]

    def records(self) -> list[dict[str, Any]]:
        """Rows that pandas takes as they are."""
        return [dict(vars(row)) for row in self._rows.values()]


@dataclass(frozen=True)
class Solved:
    """A top event's diagram and cut sets, with the probabilities of its events (NaN if unknown)."""

    compiled: Compiled
    cut_sets: kernel.Family
    occurs: Array
    absent: Array
    probability: float | None

    @property
    def weights(self) -> Array | None:
        return None if self.probability is None else element_weights(self.occurs, self.absent)


def rank_events(
    model: Model,
    solved: Solved,
    stages: Mapping[str, tuple[str, ...]] | None,
    thresholds: Thresholds,
) -> Ranked[str, EventImportance]:
    """Ranks by Fussell-Vesely, then Birnbaum, then structural importance, then level."""
    compiled = solved.compiled
    half = np.full(len(compiled.events), 0.5)
    structural = compiled.diagram.condition(compiled.roots[0], half, half)[:, 2] + 0.0
    columns = {name: _defined(values) for name, values in _measures(solved).items()}
    probabilities, rows = _defined(solved.occurs), []
    for index, name in enumerate(compiled.events):
        event = model.basic_events[name]
        measures: dict[str, Any] = {measure: column[index] for measure, column in columns.items()}
        in_stages = None if stages is None else stages.get(name, ())
        rows.append(
            EventImportance(
                event=name,
                probability=probabilities[index],
                structural=float(structural[index]),
                significance=thresholds.classify(
                    measures.get("fussell_vesely"), measures.get("raw")
                ),
                level=None if in_stages is None else len(in_stages),
                stages=in_stages,
                subsystem=event.subsystem,
                label=event.label,
                **measures,
            )
        )
    rows.sort(key=lambda r: _descending(r.fussell_vesely, r.birnbaum, r.structural, r.level))
    return Ranked((row.event, row) for row in rows)


def _measures(solved: Solved) -> dict[str, Array]:
    weights, top = solved.weights, solved.probability
    if weights is None or top is None:
        return {}
    compiled, q = solved.compiled, solved.occurs
    conditioned = [compiled.diagram.condition(root, q, solved.absent) for root in compiled.summed]
    failed, working, birnbaum = np.sum(conditioned, axis=0).T
    held = solved.cut_sets.total_by_element(weights)[::2]
    with np.errstate(all="ignore"):
        return {
            "birnbaum": birnbaum,
            "criticality": np.minimum(q * birnbaum / top, 1),
            "fussell_vesely": np.minimum(held / solved.cut_sets.total(weights), 1),
            "diagnostic": np.minimum(q * failed / top, 1),
            # An event without influence has exactly 1, whatever the rounding of the two sums.
            "raw": np.where(birnbaum == 0, top, failed) / top,
            "rrw": top / np.where(birnbaum == 0, top, working),
        }


def rank_subsystems(
    solved: Solved, events: Mapping[str, EventImportance]
) -> Ranked[str | None, SubsystemImportance]:
    members: dict[str | None, list[int]] = defaultdict(list)
    names = solved.compiled.events
    for index, name in enumerate(names):
        members[events[name].subsystem].append(index)
    if members.keys() <= {None}:
        return Ranked(())
    weights = solved.weights
    total = None if weights is None else solved.cut_sets.total(weights)
    rows = []
    for subsystem, indices in members.items():
        own = [events[names[index]] for index in indices]
        share = None
        if weights is not None and total:
            share = min(
                solved.cut_sets.total_touching(weights, [2 * i for i in indices]) / total, 1
            )
        rows.append(
            SubsystemImportance(
                subsystem=subsystem,
                events=len(own),
                share=share,
                fussell_vesely=_sum([row.fussell_vesely for row in own]),
                criticality=_sum([row.criticality for row in own]),
                structural=math.fsum(row.structural or 0 for row in own),
            )
        )
    rows.sort(key=lambda row: _descending(row.share, row.structural))
    return Ranked((row.subsystem, row) for row in rows)


def ranks_of(events: Mapping[str, EventImportance]) -> dict[str, int]:
    """Events that matter equally share a rank, so that a tie never looks like a shift."""
    first: dict[tuple[float, ...], int] = {}
    return {
        name: first.setdefault(tuple(_descending(_headline(row))), rank)
        for rank, (name, row) in enumerate(events.items(), 1)
    }


def _headline(row: EventImportance) -> float | None:
    return row.structural if row.birnbaum is None else row.fussell_vesely


def _defined(values: Array) -> list[float | None]:
    return [None if math.isnan(value) else value + 0.0 for value in values.tolist()]


def _sum(values: list[float | None]) -> float | None:
    return None if None in values else math.fsum(value or 0 for value in values)


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")


def _descending(*values: float | None) -> list[float]:
    return [-_rounded(value or 0) for value in values]
