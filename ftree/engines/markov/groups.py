"""The state graph of elements that wait as spares or share repair crews."""

from collections.abc import Iterator
from functools import cache
from itertools import groupby

from ftree.domain.names import quoted
from ftree.domain.rbd import Block, Element, System
from ftree.messages import ModelError, Problem

from .chains import Chain, TooManyStatesError, written_chain

# Each element's phase: 0, 1, ... of its life, or -1, -2, ... of its repair. Each crew's queue, the
# next to be served first. A bit for each member of a standby block that is in service.
State = tuple[tuple[int, ...], tuple[tuple[int, ...], ...], int]


def group_chain(system: System, name: str, stops: bool, most: int) -> Chain:
    """If it `stops`, nothing in it fails while it is down. Like elements are not told apart."""
    block = system.blocks.get(name)
    if block and block.graph:
        return written_chain(block.graph)
    group = _Group(system, name)
    states = [group.start()]
    numbers, up, transitions = {states[0]: 0}, [], []
    for source, state in enumerate(states):  # The list grows as it is read.
        up.append(group.working(tuple([phase >= 0 for phase in state[0]]))[name])
        for target, rate, wear in group.steps(state, wearing=up[-1] or not stops):
            if (number := numbers.setdefault(target, len(states))) == len(states):
                states.append(target)
            transitions.append((source, number, rate, wear))
        if len(states) > most:
            raise TooManyStatesError(name, most)
    return Chain.of(up, transitions, lambda number: group.describe(states[number]))


def require_markov(elements: list[Element]) -> None:
    if odd := [own for own in elements if not own.is_markov]:
        names = quoted([own.name for own in odd])
        message = f"a state graph needs an exponential or Erlang life and repair for {names}"
        raise ModelError([Problem(message, odd[0].location)])


class _Group:
    def __init__(self, system: System, name: str) -> None:
        self._leaves = leaves = system.leaves(name)
        require_markov(leaves)
        self._blocks = [system.blocks[own] for own in system.below(name) if own in system.blocks]
        self._standby = [block for block in self._blocks if block.has_waiting_spares]
        self._index = index = {own.name: i for i, own in enumerate(leaves)}
        members = [member for block in self._standby for member in block.members]
        self._bit = {member: 1 << i for i, member in enumerate(members)}
        self._under = {m: [index[own.name] for own in system.leaves(m)] for m in members}
        self._own_bit = [self._bit.get(own.name, 0) for own in leaves]
        self._lives = [own.life for own in leaves]
        self._crews = [block for block in self._blocks if block.crews]
        self._crew_of: list[int | None] = [None] * len(leaves)
        # The innermost crews take an element. Where they are enough, nobody queues.
        for number, block in reversed(list(enumerate(self._crews))):
            own_leaves = [index[own.name] for own in system.leaves(block.name)]
            for leaf in own_leaves:
                self._crew_of[leaf] = number if (block.crews or 0) < len(own_leaves) else None
        self._classes = [own for block in self._blocks for own in self._alike(system, block)]
        self._class_of = list(range(len(leaves)))
        for own in self._classes:
            for leaf in own:
                self._class_of[leaf] = own[0]
        self.working, self._settled = cache(self._working), cache(self._settle)
        self._speeds = cache(self._find_speeds)

    def _alike(self, system: System, block: Block) -> Iterator[list[int]]:
        def kind(member: str) -> object:
            own = system.elements.get(member)
            if own is None or block.links or system.uses[member] > 1:
                return member
            # Spares take over in the order listed, which matters if they can age as they wait.
            ages = block.has_waiting_spares and block.standby and own.life and own.life.shape > 1
            return member if ages else (own.life, own.repair)

        members = list(block.members)
        if not block.has_waiting_spares:
            members.sort(key=lambda member: repr(kind(member)))
        for key, same in groupby(members, kind):
            if len(own := list(same)) > 1 and not isinstance(key, str):
                yield sorted(self._index[member] for member in own)

    def start(self) -> State:
        size = len(self._leaves)
        return self._canonical(
            (0,) * size, ((),) * len(self._crews), self._settled(0, (True,) * size)
        )

    def _working(self, leaves: tuple[bool, ...]) -> dict[str, bool]:
        works = dict(zip(self._index, leaves, strict=True))
        for block in self._blocks:
            works[block.name] = block.works(works)
        return works

    def _settle(self, active: int, leaves: tuple[bool, ...]) -> int:
        """Whatever is in service stays so, and a repaired unit waits as a spare."""
        works, settled = self.working(leaves), 0
        for block in self._standby:
            bits = [self._bit[member] for member in block.members if works[member]]
            settled += sum(sorted(bits, key=lambda bit: not bit & active)[: block.need])
        return settled

    def _find_speeds(self, active: int) -> list[float]:
        speeds = [life.rate for life in self._lives]
        for block in self._standby:
            for member in (own for own in block.members if not active & self._bit[own]):
                for leaf in self._under[member]:
                    speeds[leaf] *= block.standby
        return speeds

    def steps(self, state: State, wearing: bool) -> list[tuple[State, float, bool]]:
        phases, queues, active = state
        speeds = self._speeds(active)
        served = {
            i for own, queue in zip(self._crews, queues, strict=True) for i in queue[: own.crews]
        }
        moves: dict[object, list[float]] = {}
        movers = []
        for leaf, phase in enumerate(phases):
            queued = phase < 0 and self._crew_of[leaf] is not None
            if phase >= 0:
                rate = speeds[leaf] * wearing
            else:
                repair = self._leaves[leaf].repair
                rate = repair.rate if repair and (leaf in served or not queued) else 0
            if rate:
                key = (
                    leaf
                    if queued
                    else (self._class_of[leaf], phase, active & self._own_bit[leaf] > 0)
                )
                if key not in moves:
                    movers.append((leaf, moves.setdefault(key, [])))
                moves[key].append(rate)
        return [(self._moved(state, leaf), sum(rates), phases[leaf] >= 0) for leaf, rates in movers]

    def _moved(self, state: State, leaf: int) -> State:
        phases, queues, active = state
        phase, crew, repair = phases[leaf], self._crew_of[leaf], self._leaves[leaf].repair
        if phase >= 0:
            after = phase + 1 if phase + 1 < self._lives[leaf].shape else -1
        else:
            after = phase - 1 if repair and -phase < repair.shape else 0
        phases = (*phases[:leaf], after, *phases[leaf + 1 :])
        if (after < 0) != (phase < 0):
            if crew is not None:
                queue = queues[crew]
                if after == 0:
                    queue = tuple([own for own in queue if own != leaf])
                else:
                    queue = (leaf, *queue) if self._crews[crew].last_come else (*queue, leaf)
                queues = (*queues[:crew], queue, *queues[crew + 1 :])
            if self._standby:
                active = self._settled(active, tuple([own >= 0 for own in phases]))
        return self._canonical(phases, queues, active)

    def _canonical(
        self, phases: tuple[int, ...], queues: tuple[tuple[int, ...], ...], active: int
    ) -> State:
        # Under first-come, the order among those already in repair no longer matters.
        shared = [0 if own.last_come else own.crews or 0 for own in self._crews]
        if self._classes:
            bits, new, sorted_phases = self._own_bit, {}, list(phases)
            place = {
                leaf: max(position + 1 - count, 0)
                for queue, count in zip(queues, shared, strict=True)
                for position, leaf in enumerate(queue)
            }
            before = active
            for own in self._classes:
                ranked = sorted(
                    own, key=lambda i: (place.get(i, -1), phases[i], not before & bits[i])
                )
                for slot, leaf in zip(own, ranked, strict=True):
                    new[leaf], sorted_phases[slot] = slot, phases[leaf]
                    active = active | bits[slot] if before & bits[leaf] else active & ~bits[slot]
            phases = tuple(sorted_phases)
            queues = tuple([tuple([new.get(leaf, leaf) for leaf in queue]) for queue in queues])
        if any(count > 1 for count in shared):
            queues = tuple((*sorted(q[:n]), *q[n:]) for q, n in zip(queues, shared, strict=True))
        return phases, queues, active

    def describe(self, state: State) -> str:
        phases, queues, active = state
        waiting = [
            i for own, queue in zip(self._crews, queues, strict=True) for i in queue[own.crews :]
        ]
        words = []
        for leaf, (own, phase) in enumerate(zip(self._leaves, phases, strict=True)):
            if phase > 0:
                words.append(f"{own.name} in phase {phase + 1}")
            elif phase < 0 and leaf not in waiting:
                step = f" ({-phase})" * bool(own.repair and own.repair.shape > 1)
                words.append(f"{own.name} in repair{step}" if own.repair else f"{own.name} failed")
        words += [f"{self._leaves[leaf].name} waits for a crew" for leaf in waiting]
        works = self.working(tuple(phase >= 0 for phase in phases))
        spares = [name for name, bit in self._bit.items() if works[name] and not active & bit]
        return ", ".join(words + [f"{name} spare" for name in spares])
