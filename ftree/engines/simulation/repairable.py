"""Discrete-event simulation of a repairable system, for laws that no Markov chain can hold."""

import heapq
import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterator

from ftree.domain.laws.base import Distribution
from ftree.domain.rbd import Block, System
from ftree.messages import ElementName, Message, ModelError, Problem


def _sampler(law: Distribution | None, generator: random.Random) -> Callable[[], float]:
    """Return a function that draws a time. What never happens takes no random number."""
    if law is None or law.mean == math.inf:
        return lambda: math.inf
    return law.sampler(generator)


def _require_plain(block: Block) -> None:
    if not block.is_plain:
        description = Message(
            '"{block}" is not made of plain elements, and cannot be simulated.', block=block.name
        )
        element = ElementName("block", block.name)
        raise ModelError(
            [Problem(description, block.location, code="not-simulated", element=element)]
        )


class _Countdowns:
    """Named countdowns on one clock. Each runs at its own speed, which can change or be 0."""

    def __init__(self) -> None:
        self.now = 0.0
        # The end time, the serial number and the name. An entry is outdated once its name has a
        # newer serial number.
        self._heap: list[tuple[float, int, str]] = []
        # For each name: the time left at full speed, since when, the speed, and the serial number.
        self._running: dict[str, tuple[float, float, float, int]] = {}
        self._serial = 0

    def start(self, name: str, speed: float, duration: float) -> None:
        """Start a countdown that takes `duration` at a speed of 1."""
        self._serial += 1
        self._running[name] = duration, self.now, speed, self._serial
        if speed:
            heapq.heappush(self._heap, (self.now + duration / speed, self._serial, name))

    def set_speed(self, name: str, speed: float) -> None:
        """Let the rest of a countdown go on at another speed."""
        duration, since, old_speed, _ = self._running[name]
        if speed != old_speed:
            self.start(name, speed, max(duration - (self.now - since) * old_speed, 0))

    def time_to_next(self) -> float:
        """Return the time until the first countdown ends."""
        heap = self._heap
        while heap:
            end, serial, name = heap[0]
            if self._running[name][3] == serial:
                return end - self.now
            heapq.heappop(heap)
        return math.inf

    def pop(self) -> str:
        """Remove the countdown that `time_to_next` has just found, and return its name."""
        return heapq.heappop(self._heap)[2]


class Plant:
    """Simulates the block `root` of a system. If it `stops`, nothing ages while it is down.

    `leaves` are its elements. During a run, `works` says which elements and blocks work now.
    """

    def __init__(self, system: System, root: str, stops: bool, seed: int) -> None:
        self._root = root
        self._stops = stops
        self._blocks = system.blocks_below(root)
        for block in self._blocks:
            _require_plain(block)
        self.leaves = system.leaves(root)
        self.works: dict[str, bool] = {}
        generator = random.Random(seed)
        self._draw_life = {leaf.name: _sampler(leaf.life, generator) for leaf in self.leaves}
        self._draw_repair = {leaf.name: _sampler(leaf.repair, generator) for leaf in self.leaves}

        self._parents: dict[str, list[Block]] = defaultdict(list)
        # For each element, the innermost block with crews that contains it.
        self._crew_block: dict[str, Block] = {}
        # For each member of a standby block, the elements in it.
        self._member_elements: dict[str, list[str]] = {}
        # For each element, the members of standby blocks that contain it, each with its `standby`.
        self._standby_members: dict[str, list[tuple[str, float]]] = defaultdict(list)
        for block in self._blocks:
            self._index_block(system, block)

    def _index_block(self, system: System, block: Block) -> None:
        if block.crews:
            for element in system.leaves(block.name):
                self._crew_block.setdefault(element.name, block)
        for member in block.members:
            self._parents[member].append(block)
            if block.has_waiting_spares:
                self._member_elements[member] = [element.name for element in system.leaves(member)]
                for name in self._member_elements[member]:
                    self._standby_members[name].append((member, block.standby))

    def run(self) -> Iterator[tuple[float, str]]:
        """Start with new elements, and yield how long each state lasts and which element ends it.

        An element that is out of service has no life, so it never changes and never takes a crew.
        If nothing more can happen, the last pair is infinity and an empty name.
        """
        self._reset()
        works, lives, repairs = self.works, self._lives, self._repairs
        while True:
            is_ageing = works[self._root] or not self._stops
            to_failure = lives.time_to_next() if is_ageing else math.inf
            to_repair = repairs.time_to_next()
            duration = min(to_failure, to_repair)
            if duration == math.inf:
                yield duration, ""
                return
            is_failure = to_failure < to_repair
            name = lives.pop() if is_failure else repairs.pop()
            yield duration, name
            repairs.now += duration
            if is_ageing:
                lives.now += duration
            if is_failure:
                self._fail(name)
            else:
                self._restore(name)

    def _reset(self) -> None:
        self.works = {leaf.name: not leaf.is_out for leaf in self.leaves}
        self._lives = _Countdowns()
        self._repairs = _Countdowns()
        # For each block with crews, its failed elements in the order in which they are served.
        self._queues: dict[str, list[str]] = defaultdict(list)
        self._working_members: dict[str, int] = {}
        self._in_service: set[str] = set()
        for block in self._blocks:
            self.works[block.name] = block.works(self.works)
            self._working_members[block.name] = sum(self.works[member] for member in block.members)
            if block.has_waiting_spares:
                working = [member for member in block.members if self.works[member]]
                self._in_service.update(working[: block.need])
        for name, draw_life in self._draw_life.items():
            self._lives.start(name, self._ageing_speed(name), draw_life())

    def _ageing_speed(self, name: str) -> float:
        """Return 1 for an element in service, and less for one inside a waiting spare."""
        speed = 1.0
        for member, standby in self._standby_members.get(name, ()):
            if member not in self._in_service:
                speed *= standby
        return speed

    def _fail(self, name: str) -> None:
        block = self._crew_block.get(name)
        # With shared crews, the repair does not advance until a crew is assigned.
        self._repairs.start(name, 0 if block else 1, self._draw_repair[name]())
        if block:
            queue = self._queues[block.name]
            queue.insert(0 if block.last_come else len(queue), name)
            self._assign_crews(block)
        self._propagate(name, is_working=False)

    def _restore(self, name: str) -> None:
        if block := self._crew_block.get(name):
            self._queues[block.name].remove(name)
            self._assign_crews(block)
        self._lives.start(name, self._ageing_speed(name), self._draw_life[name]())
        self._propagate(name, is_working=True)

    def _assign_crews(self, block: Block) -> None:
        """Serve the head of the queue, and pause the one repair that may have lost its crew."""
        crews = block.crews or 0
        for position, name in enumerate(self._queues[block.name][: crews + 1]):
            self._repairs.set_speed(name, 1.0 if position < crews else 0.0)

    def _propagate(self, name: str, is_working: bool) -> None:
        """Update the blocks above an element that has failed or has been repaired."""
        works = self.works
        works[name] = is_working
        changed = [name]
        standby_blocks = []
        for member in changed:  # The list grows as it is read.
            for block in self._parents[member]:
                count = self._working_members[block.name] + (1 if is_working else -1)
                self._working_members[block.name] = count
                block_works = block.works(works) if block.links else count >= block.need
                if block_works != works[block.name]:
                    works[block.name] = is_working
                    changed.append(block.name)
                if member in self._member_elements:
                    standby_blocks.append(block)
        for block in standby_blocks:
            self._switch_over(block)

    def _switch_over(self, block: Block) -> None:
        """Choose the members in service. A working member that is in service stays so."""
        working = [member for member in block.members if self.works[member]]
        chosen = sorted(working, key=lambda member: member not in self._in_service)[: block.need]
        for member in block.members:
            if (member in chosen) == (member in self._in_service):
                continue
            self._in_service ^= {member}
            for name in self._member_elements[member]:
                if self.works[name]:
                    self._lives.set_speed(name, self._ageing_speed(name))
