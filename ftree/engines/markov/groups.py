"""Builds the Markov chain of elements that wait as spares or share repair crews.

Elements are numbered in the order of `System.leaves`. Identical elements are not told apart
(lumping), which keeps the chain small.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from itertools import groupby

from ftree.domain.laws.base import Distribution, Phases
from ftree.domain.rbd import Block, Element, System
from ftree.messages import ElementName, Message, ModelError, Names, Problem

from .chains import Chain, Conditions, TooManyStatesError, Transition, written_chain

# For each element, its phase: 0, 1, ... of its life, or -1, -2, ... of its repair.
_ElementPhases = tuple[int, ...]
# For each block with crews, the failed elements in the order in which they are served.
_Queues = tuple[tuple[int, ...], ...]
# The last entry has a bit for each member of a standby block that is in service. A state is a
# plain tuple, and tuples are made from lists, because this is the hot path.
_State = tuple[_ElementPhases, _Queues, int]

_NEW = 0
_JUST_FAILED = -1
_NO_REPAIR = Phases(number=1, rate=0.0)


def group_chain(system: System, name: str, stops: bool, most: int) -> Chain:
    """Return the chain of a part, by a breadth-first search of at most `most` states.

    If the part `stops`, nothing in it fails while it is down.
    """
    block = system.blocks.get(name)
    if block and block.graph:
        return written_chain(block.graph)
    group = _Group(system, name)
    states = [group.initial_state()]
    numbers = {states[0]: 0}
    up = []
    transitions: list[Transition] = []
    for source, state in enumerate(states):  # The list grows as it is read.
        is_up = group.works_in(state)[name]
        up.append(is_up)
        for next_state, rate, is_wear in group.transitions(state, can_wear=is_up or not stops):
            target = numbers.setdefault(next_state, len(states))
            if target == len(states):
                states.append(next_state)
            transitions.append((source, target, rate, is_wear))
        if len(states) > most:
            raise TooManyStatesError(name, most)
    return Chain.from_transitions(up, transitions, lambda number: group.conditions(states[number]))


def _require_markov(elements: Sequence[Element]) -> None:
    others = [element for element in elements if not element.is_markov]
    if others:
        problem = Problem(
            Message(
                "A state graph needs an exponential or Erlang life and repair for {elements}.",
                elements=Names(element.name for element in others),
            ),
            others[0].location,
            code="no-state-graph",
            element=ElementName("element", others[0].name),
        )
        raise ModelError([problem])


def _phases_of(law: Distribution | None) -> Phases:
    """Return the phases of a life or a repair. An absent repair is one phase that never ends."""
    return (law.phases if law else None) or _NO_REPAIR


def _identical_members(system: System, block: Block) -> Iterator[list[str]]:
    """Yield each set of two or more elements of a block that can stand for one another."""

    def laws_of(member: str) -> Hashable:
        """Return None for a member that is like no other."""
        element = system.elements.get(member)
        if element is None or block.links or system.uses[member] > 1:
            return None
        # Spares take over in the order listed, which matters if they can age as they wait.
        if block.has_waiting_spares and block.standby and _phases_of(element.life).number > 1:
            return None
        return element.life, element.repair, element.is_out

    if block.has_waiting_spares:
        # Only neighbours in the order of taking over can be exchanged.
        sets = [(laws, list(members)) for laws, members in groupby(block.members, laws_of)]
    else:
        by_laws = defaultdict(list)
        for member in block.members:
            by_laws[laws_of(member)].append(member)
        sets = list(by_laws.items())
    return (members for laws, members in sets if laws is not None and len(members) > 1)


class _Group:
    """The rules by which the elements of one part fail, wait and are repaired."""

    def __init__(self, system: System, name: str) -> None:
        self._elements = system.leaves(name)
        _require_markov(self._elements)
        self._number_of = {element.name: number for number, element in enumerate(self._elements)}
        self._lives = [_phases_of(element.life) for element in self._elements]
        self._repairs = [_phases_of(element.repair) for element in self._elements]
        self._blocks = system.blocks_below(name)

        self._standby_blocks = [block for block in self._blocks if block.has_waiting_spares]
        members = [member for block in self._standby_blocks for member in block.members]
        self._member_bit = {member: 1 << position for position, member in enumerate(members)}
        self._member_elements = {member: self._numbers_below(system, member) for member in members}
        self._element_bit = [self._member_bit.get(element.name, 0) for element in self._elements]

        self._crew_blocks = [block for block in self._blocks if block.crews]
        self._queue_of = self._assign_queues(system)
        # Under first-come, the order of those that are already in repair no longer matters.
        self._unordered_places = [
            0 if block.last_come else block.crews or 0 for block in self._crew_blocks
        ]

        self._identical_sets = [
            sorted(self._number_of[member] for member in identical)
            for block in self._blocks
            for identical in _identical_members(system, block)
        ]
        self._representative = list(range(len(self._elements)))
        for identical in self._identical_sets:
            for element in identical:
                self._representative[element] = identical[0]

        self._works = cache(self._compute_works)
        self._in_service = cache(self._compute_in_service)
        self._wear_rates = cache(self._compute_wear_rates)

    def _numbers_below(self, system: System, name: str) -> list[int]:
        return [self._number_of[element.name] for element in system.leaves(name)]

    def _assign_queues(self, system: System) -> list[int | None]:
        """Return each element's queue: that of the innermost crews, or None if they are enough."""
        queue_of: list[int | None] = [None] * len(self._elements)
        for queue, block in reversed(list(enumerate(self._crew_blocks))):
            served = self._numbers_below(system, block.name)
            has_too_few_crews = (block.crews or 0) < len(served)
            for element in served:
                needs_a_crew = has_too_few_crews and not self._elements[element].is_out
                queue_of[element] = queue if needs_a_crew else None
        return queue_of

    def initial_state(self) -> _State:
        """Return the state in which every element is new, except those that are out of service."""
        phases = tuple(_JUST_FAILED if element.is_out else _NEW for element in self._elements)
        queues = ((),) * len(self._crew_blocks)
        in_service = self._in_service(0, tuple(phase == _NEW for phase in phases))
        return self._canonical(phases, queues, in_service)

    def works_in(self, state: _State) -> dict[str, bool]:
        """Return whether each element and block works in a state."""
        return self._works(tuple([phase >= 0 for phase in state[0]]))

    def _compute_works(self, elements_work: tuple[bool, ...]) -> dict[str, bool]:
        works = dict(zip(self._number_of, elements_work, strict=True))
        for block in self._blocks:
            works[block.name] = block.works(works)
        return works

    def _compute_in_service(self, before: int, elements_work: tuple[bool, ...]) -> int:
        """Return the bits of the members in service, after a failure or a repair.

        A working member that is in service stays so, and a repaired member waits as a spare.
        """
        works = self._works(elements_work)
        in_service = 0
        for block in self._standby_blocks:
            bits = [self._member_bit[member] for member in block.members if works[member]]
            bits.sort(key=lambda bit: not bit & before)
            in_service += sum(bits[: block.need])
        return in_service

    def _compute_wear_rates(self, in_service: int) -> list[float]:
        """Return the rate of a phase of each element's life. It is lower in a waiting spare."""
        rates = [life.rate for life in self._lives]
        for block in self._standby_blocks:
            for member in block.members:
                if not in_service & self._member_bit[member]:
                    for element in self._member_elements[member]:
                        rates[element] *= block.standby
        return rates

    def transitions(self, state: _State, can_wear: bool) -> list[tuple[_State, float, bool]]:
        """Return each next state, the rate to it, and whether that transition is wear."""
        phases, queues, in_service = state
        wear_rates = self._wear_rates(in_service)
        served = {
            element
            for block, queue in zip(self._crew_blocks, queues, strict=True)
            for element in queue[: block.crews]
        }
        # Identical elements in the same condition lead to the same state, so only one of them is
        # moved, at the sum of their rates.
        moves: dict[Hashable, tuple[int, list[float]]] = {}
        for element, phase in enumerate(phases):
            is_queued = phase < 0 and self._queue_of[element] is not None
            if phase >= 0:
                rate = wear_rates[element] if can_wear else 0.0
            elif is_queued and element not in served:
                rate = 0.0
            else:
                rate = self._repairs[element].rate
            if not rate:
                continue
            key: Hashable = element
            if not is_queued:
                is_in_service = in_service & self._element_bit[element] > 0
                key = self._representative[element], phase, is_in_service
            if key in moves:
                moves[key][1].append(rate)
            else:
                moves[key] = element, [rate]
        return [
            (self._advanced(state, element), sum(rates), phases[element] >= 0)
            for element, rates in moves.values()
        ]

    def _advanced(self, state: _State, element: int) -> _State:
        """Return the state after one element has finished its present phase."""
        phases, queues, in_service = state
        phase = phases[element]
        if phase >= 0:
            next_phase = phase + 1 if phase + 1 < self._lives[element].number else _JUST_FAILED
        else:
            next_phase = phase - 1 if -phase < self._repairs[element].number else _NEW
        phases = (*phases[:element], next_phase, *phases[element + 1 :])
        if (next_phase < 0) != (phase < 0):
            queues = self._requeued(queues, element, has_failed=next_phase < 0)
            if self._standby_blocks:
                in_service = self._in_service(in_service, tuple([each >= 0 for each in phases]))
        return self._canonical(phases, queues, in_service)

    def _requeued(self, queues: _Queues, element: int, has_failed: bool) -> _Queues:
        """Return the queues after an element has failed, or has been repaired."""
        position = self._queue_of[element]
        if position is None:
            return queues
        queue = queues[position]
        if not has_failed:
            queue = tuple([other for other in queue if other != element])
        elif self._crew_blocks[position].last_come:
            queue = (element, *queue)
        else:
            queue = (*queue, element)
        return (*queues[:position], queue, *queues[position + 1 :])

    def _canonical(self, phases: _ElementPhases, queues: _Queues, in_service: int) -> _State:
        """Return the one state that stands for all those that behave like this one."""
        if self._identical_sets:
            phases, queues, in_service = self._with_identical_sorted(phases, queues, in_service)
        if any(places > 1 for places in self._unordered_places):
            queues = tuple(
                (*sorted(queue[:places]), *queue[places:])
                for queue, places in zip(queues, self._unordered_places, strict=True)
            )
        return phases, queues, in_service

    def _with_identical_sorted(
        self, phases: _ElementPhases, queues: _Queues, in_service: int
    ) -> _State:
        """Renumber identical elements by their place in a queue, their phase and their service."""
        bits = self._element_bit
        place_in_queue = {
            element: max(position + 1 - unordered, 0)
            for queue, unordered in zip(queues, self._unordered_places, strict=True)
            for position, element in enumerate(queue)
        }

        def rank(element: int) -> tuple[int, int, bool]:
            return place_in_queue.get(element, -1), phases[element], not in_service & bits[element]

        new_number = {}
        new_phases, new_in_service = list(phases), in_service
        for identical in self._identical_sets:
            for new, old in zip(identical, sorted(identical, key=rank), strict=True):
                new_number[old] = new
                new_phases[new] = phases[old]
                if in_service & bits[old]:
                    new_in_service |= bits[new]
                else:
                    new_in_service &= ~bits[new]
        new_queues = [tuple([new_number.get(old, old) for old in queue]) for queue in queues]
        return tuple(new_phases), tuple(new_queues), new_in_service

    def conditions(self, state: _State) -> Conditions:
        """Return a label for each element that is not new, and for each spare that waits."""
        phases, queues, in_service = state
        waiting = [
            element
            for block, queue in zip(self._crew_blocks, queues, strict=True)
            for element in queue[block.crews :]
        ]
        labels = [
            self._phase_label(element, phase)
            for element, phase in enumerate(phases)
            if phase != _NEW and element not in waiting
        ]
        for element in waiting:
            labels.append(
                Message("{element} waits for a crew", element=self._elements[element].name)
            )
        works = self.works_in(state)
        for member, bit in self._member_bit.items():
            if works[member] and not in_service & bit:
                labels.append(Message("{member} spare", member=member))
        return tuple(labels)

    def _phase_label(self, element: int, phase: int) -> Message:
        name = self._elements[element].name
        if phase > 0:
            return Message("{element} in phase {phase}", element=name, phase=phase + 1)
        if self._elements[element].is_out:
            return Message("{element} out of service", element=name)
        if self._elements[element].repair is None:
            return Message("{element} failed", element=name)
        if self._repairs[element].number > 1:
            return Message("{element} in repair ({phase})", element=name, phase=-phase)
        return Message("{element} in repair", element=name)
