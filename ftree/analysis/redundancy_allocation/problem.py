"""What can get spares, what they cost, and the chance of failure under any plan.

A plan is a row of counts of spares, one for each candidate. Plans are judged in batches, on the
diagram that was compiled once.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ftree import kernel
from ftree.analysis.rbd.mission_reliability import (
    MOST_STATES,
    SeriesDecomposition,
    first_failure,
    hazard,
    unforgiven,
)
from ftree.domain.laws.unavailability import Array
from ftree.domain.names import quoted
from ftree.domain.quantities import parse_number
from ftree.domain.rbd import Element, System
from ftree.domain.transforms.rbd_elements import system_with_current_laws
from ftree.domain.transforms.spares import can_wait, with_spares
from ftree.engines.markov.evaluation import evaluator_at
from ftree.engines.markov.group_laws import part_probabilities
from ftree.engines.markov.products import Chains
from ftree.messages import ModelError, Problem, UsageError

Plans = NDArray[np.intp]
MOST_SPARES = 20
_SPARES = 3
_NUMBERS_AT_ONCE = 2_000_000
_LARGEST_FAMILY = 300_000
# About how many nodes of a diagram can be evaluated in the time that one state graph takes.
_CHAIN_WORK = 20_000_000


class Part(NamedTuple):
    """Candidates that affect one of the independent parts in series."""

    columns: list[int]
    # Of plans for those columns alone.
    failure: Callable[[Plans], Array]
    work: int


class Choices:
    def __init__(
        self,
        mission: SeriesDecomposition,
        time: float,
        standby: float,
        most: int | None,
        resources: Sequence[str],
    ) -> None:
        self.mission, self._time, self._standby = mission, np.array([time]), standby
        self.warnings: list[str] = []
        # Whether every element that could have a spare is a candidate.
        self.complete = True
        # How many state graphs have been solved.
        self.solved = 0
        model, compiled = mission.model, mission.compiled
        self._chances = np.array(evaluator_at(model, time).probabilities(mission.events))
        if missing := [
            n for n, q in zip(mission.events, self._chances[0], strict=True) if np.isnan(q)
        ]:
            raise UsageError(f"there is no probability for {quoted(missing)}")
        if not compiled.diagram.coherent(compiled.roots[0]):
            raise UsageError(f'"{mission.top}" is not coherent, so a spare could make it worse')
        family = compiled.diagram.minimal_sets(compiled.roots[0], False)
        self.system = self._system()
        self._row = {name: index for index, name in enumerate(mission.events)}
        relevant = [mission.events[element >> 1] for element in family.support()]
        self._event = dict(self._candidates(relevant))
        self.names = list(self._event)
        self.units = [self._unit(name) for name in self.names]
        self.most = np.array([most_spares(unit, most) for unit in self.units], np.intp)
        rows = [[_amount(u, key, float(key == "cost")) for key in resources] for u in self.units]
        self.costs = np.array(rows, float).reshape(len(rows), len(resources))
        self._note_missing(resources)
        self._rows = np.array([self._row[event] for event in self._event.values()], np.intp)
        self._options = self._find_options(int(self.most.max(initial=1)))
        self._chained = [self._chain_part(names) for names in mission.repaired]
        self.parts = [*self._plain_parts(family), *self._chained]
        self.work = len(self.names) + compiled.diagram.size + 200 * len(self._chained)

    def _system(self) -> System:
        """The model's own, with an element for each other event."""
        model = self.mission.model
        own = model.system or System(top=None, elements={}, blocks={}, stops=False)
        added = {name: Element(name=name) for name in self.mission.events if name not in own.laws}
        own = replace(own, elements={**own.elements, **added})
        return system_with_current_laws(model, own)

    def _candidates(self, events: Sequence[str]) -> Iterator[tuple[str, str]]:
        """Each one's name in the system, and its basic event."""
        model, system, left = self.mission.model, self.system, []
        shared = {
            e for group in model.common_causes for m in group.members for e in model.inputs[m]
        }
        names = {system.event_of(name): name for name in system.blocks}
        chained = {own for part in self.mission.repaired for m in part for own in system.below(m)}
        crewed = {e.name for b in system.blocks.values() if b.crews for e in system.leaves(b.name)}
        for event in events:
            block = system.blocks.get(name := names.get(event, event))
            flat = block and set(block.members) <= system.elements.keys()
            if block and flat and block.need < len(block.members):
                yield name, event
            elif block and block.members and name in chained:
                yield from ((own.name, event) for own in system.leaves(name))
            elif (
                name in system.elements
                and event not in shared
                and (name in chained or name not in crewed)
            ):
                yield name, event
            else:
                left.append(name)
                self.complete &= not (block and block.members) and name not in crewed
        if left:
            self.warnings.append(
                f"no spare is tried for {quoted(left)}: it is no single independent part"
            )

    def _unit(self, name: str) -> Element:
        """A group's own cost, if it has one, counts before that of its last unit."""
        own = self.system.elements[(self.system.members(name) or [name])[-1]]
        event = self.mission.model.basic_events[self._event[name]]
        return (
            replace(own, attributes={**own.attributes, **event.attributes})
            if name in self.system.blocks
            else own
        )

    def cost_of_a_copy(self) -> float:
        """Of every unit, whether or not it can have a spare of its own."""
        model, system = self.mission.model, self.system
        usual = dict(zip(self.names, self.costs[:, 0].tolist(), strict=True))
        names = {system.event_of(name): name for name in system.blocks}
        members = {name for group in model.common_causes for name in group.members}
        costs = {}
        for event in model.below([self.mission.top], ends=members):
            name = names.get(event, event)
            units = system.leaves(name)
            if name in members or (name in system.blocks and not units):
                own = model.gates[event] if event in model.gates else model.basic_events[event]
                units = [Element(name=name, attributes=own.attributes)]
            for unit in (unit for unit in units if unit.name not in costs):
                costs[unit.name] = _amount(unit, "cost", usual.get(name, 1.0))
        return math.fsum(costs.values())

    def _note_missing(self, resources: Sequence[str]) -> None:
        for key in resources:
            lacking = [own.name for own in self.units if key not in own.attributes]
            if key != "cost" and len(lacking) == len(self.units):
                raise UsageError(f'no element has a "{key}", so that limit could do nothing')
            if 0 < len(lacking) < len(self.units):
                self.warnings.append(
                    f"no {key} is given for {quoted(lacking)}, so {int(key == 'cost')} is taken"
                )

    def _find_options(self, most: int) -> Array:
        """The two chances of each candidate, with each number of spares."""
        failed = self._chances[0, self._rows, None] ** np.arange(1, most + 2)
        options, hot = np.array([failed, 1 - failed]), []
        options[1, :, 0] = self._chances[1, self._rows]
        known: dict[object, list[list[float]]] = {}
        plain = set(self.mission.plain)
        for index, (name, unit) in enumerate(zip(self.names, self.units, strict=True)):
            grouped = name in self.system.blocks
            if not grouped and (
                self._standby == 1 or not can_wait(self.system, name, self._standby)
            ):
                hot += [name] * (self._standby < 1)
                continue
            if self._event[name] not in plain:
                continue
            if (key := name if grouped else (unit.life, unit.repair)) not in known:
                spared = (self._alone([name], {name: count}) for count in range(1, most + 1))
                known[key] = [
                    [float(side[0]) for side in part_probabilities(own, {}, name, self._time)]
                    for own in spared
                ]
            options[:, index, 1:] = np.transpose(known[key])
        if hot:
            self.warnings.append(
                f"the spares of {quoted(hot)} count as hot, which errs on the safe side: their "
                "law does not say how a waiting unit ages"
            )
        return options

    def _alone(self, names: Sequence[str], plan: dict[str, int]) -> System:
        below = {own for name in names for own in self.system.below(name)}
        elements = {
            name: self.system.elements[name] for name in below if name in self.system.elements
        }
        blocks = {name: self.system.blocks[name] for name in below - elements.keys()}
        return with_spares(
            replace(self.system, elements=elements, blocks=blocks), plan, self._standby
        )

    def _on_diagram(self, rows: Sequence[int], columns: Sequence[int], plans: Plans) -> Array:
        """Only the events in `rows` can occur."""
        base = np.array([[0.0], [1.0]]).repeat(len(self._row), 1)
        base[:, rows] = self._chances[:, rows]
        size, found = _NUMBERS_AT_ONCE // base.size + 1, [np.empty(0)]
        for first in range(0, len(plans), size):
            own = plans[first : first + size].T
            chances = base[:, :, None].repeat(own.shape[1], 2)
            chances[:, self._rows[columns]] = self._options[
                :, np.array(columns, np.intp)[:, None], own
            ]
            found.append(self.mission.compiled.evaluate(chances[0], chances[1]))
        return np.concatenate(found)

    def _plain_parts(self, family: kernel.Family) -> Iterator[Part]:
        plain, column = (
            {self._row[name] for name in self.mission.plain},
            {r: i for i, r in enumerate(self._rows.tolist())},
        )
        self._plain = sorted(plain), [column[row] for row in sorted(plain) if row in column]
        for rows in (own for own in _in_series(family, len(self._row)) if plain.issuperset(own)):
            columns = [column[row] for row in rows if row in column]
            if len(rows) == len(columns) == 1:
                yield Part(columns, partial(_looked_up, self._options[0, columns[0]]), 1)
            else:
                work = self.mission.compiled.diagram.size + len(self._row)
                yield Part(columns, partial(self._on_diagram, rows, columns), work)

    def _chain_part(self, names: tuple[str, ...]) -> Part:
        below = {own for name in names for own in self.system.below(name)}
        columns = [index for index, name in enumerate(self.names) if name in below]

        @cache
        def solved(counts: tuple[int, ...]) -> float:
            self.mission.resources.budget.check()
            self.solved += 1
            system = self._alone(
                names, {self.names[c]: n for c, n in zip(columns, counts, strict=True)}
            )
            return float(first_failure(Chains(system, MOST_STATES), names, self._time)[0])

        def failure(plans: Plans) -> Array:
            distinct, where = np.unique(plans, axis=0, return_inverse=True)
            return np.array([solved(tuple(own)) for own in distinct.tolist()])[where.ravel()]

        return Part(
            columns,
            failure if columns else lambda plans: np.full(len(plans), solved(())),
            _CHAIN_WORK,
        )

    def failure(self, plans: Plans, open_: NDArray[np.bool_] | None = None) -> Array:
        """With `open_`: a bound on every plan that has these counts, or fewer where it is true."""
        rows, columns = self._plain
        plain = self._on_diagram(rows, columns, plans[:, columns]) if rows else np.zeros(len(plans))
        if not self._chained:
            return plain
        total, riders = hazard(plain), {own.name: i for i, own in enumerate(self.mission.riders)}
        single = np.ones((len(plans), len(riders)), bool)
        maybe = ~single
        for names, part in zip(self.mission.repaired, self._chained, strict=True):
            own = hazard(part.failure(plans[:, part.columns]))
            if names[0] in riders:
                counts, index = plans[:, part.columns].sum(axis=1), riders[names[0]]
                single[:, index] = counts == 0
                maybe[:, index] = (counts > 0) & (open_ is not None and open_[part.columns].any())
                own = np.where(single[:, index] | maybe[:, index], 0, own)
            total = total + own
        failing, mending = self.mission.rates.T
        rate, ratio = single @ failing, single @ (failing / mending)
        # An element that may yet stay single can only bring the mean rate of repair up to its own.
        ratio = np.minimum(
            ratio, rate / np.maximum((maybe * mending).max(axis=1, initial=0), 1e-300)
        )
        total = total + hazard(unforgiven(rate, ratio, self.mission.outage or 0, self._time[0]))
        return np.asarray(-np.expm1(-total) + 0.0)

    def weakness(self, plan: Plans) -> Array:
        """Each candidate's own chance of failure, with the spares that it has."""
        own = self._options[0, np.arange(len(plan)), plan]
        for part in self._chained:
            for column in part.columns:
                life, units = (
                    self.units[column].life,
                    len(self.system.members(self.names[column])) or 1,
                )
                alone = -math.expm1(-self._time[0] / life.mean) if life else 0
                own[column] = alone ** (plan[column] + units)
                if len(part.columns) == 1:
                    own[column] = part.failure(plan[None, part.columns])[0]
        return np.asarray(own)


def most_spares(unit: Element, most: int | None) -> float:
    return min(_amount(unit, "max-spares", most or _SPARES), most or MOST_SPARES)


def _looked_up(table: Array, plans: Plans) -> Array:
    return table[plans[:, 0]]


def _amount(unit: Element, key: str, default: float) -> float:
    try:
        value = parse_number(unit.attributes[key]) if key in unit.attributes else default
        if value < 0:
            raise UsageError("it is negative")
    except UsageError as error:
        raise ModelError([Problem(f'the {key} of "{unit.name}": {error}', unit.location)]) from None
    return value


def _in_series(family: kernel.Family, events: int) -> list[list[int]]:
    """The events in sets such that no minimal cut set has members in two."""
    support = [element >> 1 for element in family.support()]
    if family.size > _LARGEST_FAMILY:
        return [support]
    root, flat = family.nodes()
    nodes, leader = [[], *flat.reshape(-1, 3).tolist()], list(range(events + family.size))

    def find(own: int) -> int:
        while leader[own] != own:
            leader[own] = leader[leader[own]]
            own = leader[own]
        return own

    # The sets of a free node are whole cut sets. Those of a tied one have something in common.
    free, tied = {root >> 1}, set[int]()
    for node in range(len(nodes) - 1, 0, -1):
        item, low, high = nodes[node]
        inner = (item - 2 * events) >> 1 if item >= 2 * events else 0
        joined = []
        if node in free:
            free.update((low >> 1, inner * (high <= 1)))
            joined = [high >> 1, inner] if high > 1 else []
        if node in tied:
            joined = [node, low >> 1, high >> 1, inner]
        tied.update(joined)
        first, *others = [item >> 1] * (not inner) + [events + own for own in joined if own] or [0]
        for other in others:
            leader[find(other)] = find(first)
    sets = defaultdict(list)
    for event in support:
        sets[find(event)].append(event)
    return list(sets.values())
