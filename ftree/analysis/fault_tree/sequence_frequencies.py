"""The frequencies of initiating events, and of the consequences that group sequences."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.event_trees import groups_of
from ftree.domain.expressions import TIME_UNITS
from ftree.domain.names import quoted
from ftree.domain.targets import Target
from ftree.domain.traversal import postorder
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import ModelError, Problem

if TYPE_CHECKING:
    from .results import Result


class Frequency(NamedTuple):
    value: float
    # "hours-1", "years-1" or "fit"; None if the model does not say.
    unit: str | None


@dataclass(frozen=True, kw_only=True)
class ConsequenceResult:
    """The sums over its sequences. `probability` is given only if one event initiates them all."""

    name: str
    label: str
    kind: str
    sequences: tuple[str, ...]
    probability: float | None
    frequency: float | None
    frequency_unit: str | None
    method: str


class Frequencies:
    def __init__(self, moment: Snapshot, result: Callable[[Target], "Result"]) -> None:
        self._moment, self._result = moment, result
        self._scenarios = moment.tree.scenarios
        self._known: dict[str, Frequency | None] = {}
        # The initiating events whose frequency is an estimate.
        self._rough: set[str] = set()
        self.warnings: list[str] = []

    def _probability(self, target: Target) -> float | None:
        return self._result(target).probability

    def _is_rough(self, target: Target) -> bool:
        """Call it once the sequence's frequency has been found."""
        return self._result(target).method != "exact" or target.initiating_event in self._rough

    def of_sequence(self, target: Target) -> Frequency | None:
        start = self._of_event(target.initiating_event) if target.initiating_event else None
        probability = self._probability(target) if start else None
        return (
            None
            if start is None or probability is None
            else start._replace(value=start.value * probability)
        )

    def consequences(self) -> Iterator[ConsequenceResult]:
        for name, own in self._scenarios.consequences.items():
            members, total = self._members(name), self._total(name)
            chances = [self._probability(target) for target in members]
            alike = (
                len({target.initiating_event for target in members}) <= 1 and None not in chances
            )
            if rough := [t.key for t in members if self._is_rough(t)]:
                self.warnings.append(f'"{name}" is an estimate, since it sums {quoted(rough)}')
            yield ConsequenceResult(
                name=name,
                label=own.label,
                kind="consequence" if own.sequence else "consequence-group",
                sequences=tuple(target.key for target in members),
                probability=min(math.fsum(filter(None, chances)), 1) if alike else None,
                frequency=total.value if total else None,
                frequency_unit=total.unit if total else None,
                method="estimate" if rough else "exact",
            )

    def _members(self, name: str) -> list[Target]:
        every, members = self._scenarios.consequences, []
        for own in (every[n] for n in postorder([name], lambda n: every[n].members)):
            if own.sequence:
                event, sequence = own.sequence
                found = [
                    target
                    for target in self._moment.sequences
                    if target.name == sequence and target.initiating_event
                    if event in groups_of(self._scenarios, target.initiating_event)
                ]
                if not found:
                    self.warnings.append(
                        f'consequence "{own.name}" is empty: "{event}" never ends in "{sequence}"'
                    )
                members += found
        return list(dict.fromkeys(members))

    def _total(self, name: str) -> Frequency | None:
        parts = [self.of_sequence(target) for target in self._members(name)]
        known = [part for part in parts if part]
        units = list(dict.fromkeys(part.unit for part in known))
        if len(known) < len(parts) or (None in units and len(units) > 1):
            if known:
                self.warnings.append(
                    f'"{name}" has no frequency: some of its initiating events lack one, or lack '
                    "a unit"
                )
            return None
        hours = [TIME_UNITS[part.unit][0] if part.unit else 1 for part in known]
        total = math.fsum(
            part.value * (hours[0] / own) for part, own in zip(known, hours, strict=True)
        )
        return Frequency(total, units[0] if units else None)

    def _of_event(self, name: str) -> Frequency | None:
        if name not in self._known:
            self._known[name] = self._find(name)
        return self._known[name]

    def _find(self, name: str) -> Frequency | None:
        model, event = self._moment.tree, self._scenarios.initiating_events[name]
        if event.source is None:
            return None
        kind, source = event.source
        if kind == "parameter":
            value, unit = (
                evaluator_at(model, self._moment.time).parameter(source),
                model.parameters[source].unit,
            )
            if value.fault or value.number < 0 or unit in ("hours", "years"):
                message = (
                    f'"{source}" cannot be the frequency of "{name}": it is negative, or a time'
                )
                raise ModelError([value.fault or Problem(message, event.location)])
            below = [model.parameters[own] for own in model.parameters_below([source])]
            units = [own.unit for own in below if own.unit in TIME_UNITS]
            if unit is None and units and all(TIME_UNITS[own or ""][1] < 0 for own in units):
                # Made of frequencies, it has been computed per hour, and is shown as they are.
                return Frequency(float(value.number) * TIME_UNITS[units[0] or ""][0], units[0])
            return Frequency(float(value.number), unit if unit in TIME_UNITS else None)
        if kind in ("gate", "basic-event"):
            starts = (t.start for t in self._moment.sequences if t.initiating_event == name)
            result = self._result(Target(source, next(starts, None) or source))
            if result.method != "exact":
                self._rough.add(name)
                self.warnings.append(
                    f'the frequencies of "{name}" rest on an estimate of "{source}"'
                )
            return None if result.probability is None else Frequency(result.probability, None)
        own = [target.gate for target in self._moment.sequences if target.initiating_event == name]
        earlier = set(model.basic_events_below(target.gate for target in self._members(source)))
        if shared := [e for e in model.basic_events_below(own) if e in earlier]:
            self.warnings.append(
                f'"{name}" follows from "{source}", and the frequencies take the two as '
                "independent "
                f"though they share {quoted(shared)}; link the trees with <event-tree> to be exact"
            )
        total = self._total(source)
        if shared or any(map(self._is_rough, self._members(source))):
            self._rough.add(name)
        return total
