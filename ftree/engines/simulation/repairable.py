"""A repairable system run event by event, for laws that no state graph can hold."""

import heapq
import math
import random
from collections import defaultdict
from collections.abc import Callable, Iterator

from ftree.domain.rbd import Block, System
from ftree.domain.laws.base import Distribution
from ftree.messages import ModelError, Problem


def _drawer(law: Distribution | None, source: random.Random) -> Callable[[], float]:
    if law is None or law.mean == math.inf:
        return lambda: math.inf
    return law.sampler(source)


class _Clocks:
    """Countdowns, each at a speed of its own, on one clock."""

    def __init__(self) -> None:
        self.now = 0.0
        self._heap: list[tuple[float, int, str]] = []
        # For each name: the work left, since when, at what speed, and its place in the heap.
        self._running: dict[str, tuple[float, float, float, int]] = {}
        self._count = 0

    def set(self, name: str, speed: float, work: float | None = None) -> None:
        """Without `work`, what is left goes on at the new speed."""
        if work is None:
            work, since, before, _ = self._running[name]
            if before == speed:
                return
            work = max(work - (self.now - since) * before, 0)
        self._count += 1
        self._running[name] = work, self.now, speed, self._count
        if speed:
            heapq.heappush(self._heap, (self.now + work / speed, self._count, name))

    def wait(self) -> float:
        heap = self._heap
        while heap and self._running[heap[0][2]][3] != heap[0][1]:
            heapq.heappop(heap)
        return heap[0][0] - self.now if heap else math.inf

    def pop(self) -> str:
        return heapq.heappop(self._heap)[2]


class Plant:
    """`works` says which elements and blocks work now."""

    def __init__(self, system: System, root: str, stops: bool, seed: int) -> None:
        self._root, self._stops, source = root, stops, random.Random(seed)
        self._blocks = [system.blocks[name] for name in system.below(root) if name in system.blocks]
        for block in (own for own in self._blocks if own.figures or own.graph or own.switching):
            message = f'"{block.name}" is not made of plain elements, and cannot be simulated'
            raise ModelError([Problem(message, block.location)])
        self.leaves = system.leaves(root)
        self._life = {own.name: _drawer(own.life, source) for own in self.leaves}
        self._repair = {own.name: _drawer(own.repair, source) for own in self.leaves}
        self._users: dict[str, list[Block]] = defaultdict(list)
        self._crew: dict[str, Block] = {}
        self._under: dict[str, list[str]] = {}
        self._spare_in: dict[str, list[tuple[str, float]]] = defaultdict(list)
        for block in self._blocks:
            for own in system.leaves(block.name) if block.crews else ():
                self._crew.setdefault(own.name, block)
            for member in block.members:
                self._users[member].append(block)
                if block.has_waiting_spares:
                    self._under[member] = [own.name for own in system.leaves(member)]
                    for name in self._under[member]:
                        self._spare_in[name].append((member, block.standby))
        self.works: dict[str, bool] = {}

    def run(self) -> Iterator[tuple[float, str]]:
        """From new: how long the present state lasts, and the element whose event then ends it."""
        works = self.works = dict.fromkeys(self._life, True)
        self._lives, self._repairs = lives, repairs = _Clocks(), _Clocks()
        self._queues: dict[str, list[str]] = defaultdict(list)
        self._counts: dict[str, int] = {}
        self._serving: set[str] = set()
        for block in self._blocks:
            works[block.name] = block.works(works)
            self._counts[block.name] = sum(works[member] for member in block.members)
            self._serving.update(block.members[: block.need] if block.has_waiting_spares else ())
        for name, draw in self._life.items():
            lives.set(name, self._speed(name), draw())
        while True:
            wearing = works[self._root] or not self._stops
            failure, repair = lives.wait() if wearing else math.inf, repairs.wait()
            if (wait := min(failure, repair)) == math.inf:
                yield wait, ""
                return
            name = (lives if failure < repair else repairs).pop()
            yield wait, name
            repairs.now += wait
            lives.now += wait * wearing
            (self._fail if failure < repair else self._restore)(name)

    def _speed(self, name: str) -> float:
        own = self._spare_in.get(name, ())
        return math.prod(share for member, share in own if member not in self._serving)

    def _fail(self, name: str) -> None:
        crew = self._crew.get(name)
        self._repairs.set(name, 0 if crew else 1, self._repair[name]())
        if crew:
            queue = self._queues[crew.name]
            queue.insert(0 if crew.last_come else len(queue), name)
            self._assign(crew)
        self._spread(name, False)

    def _restore(self, name: str) -> None:
        if crew := self._crew.get(name):
            self._queues[crew.name].remove(name)
            self._assign(crew)
        self._lives.set(name, self._speed(name), self._life[name]())
        self._spread(name, True)

    def _assign(self, crew: Block) -> None:
        count = crew.crews or 0
        for place, name in enumerate(self._queues[crew.name][: count + 1]):
            self._repairs.set(name, float(place < count))

    def _spread(self, name: str, state: bool) -> None:
        works, changed, standby = self.works, [name], []
        works[name] = state
        for member in changed:  # The list grows as it is read.
            for block in self._users[member]:
                count = self._counts[block.name] = self._counts[block.name] + (1 if state else -1)
                if (block.works(works) if block.links else count >= block.need) != works[
                    block.name
                ]:
                    works[block.name] = state
                    changed.append(block.name)
                if member in self._under:
                    standby.append(block)
        for block in standby:
            self._switch_over(block)

    def _switch_over(self, block: Block) -> None:
        sound = [member for member in block.members if self.works[member]]
        chosen = sorted(sound, key=lambda member: member not in self._serving)[: block.need]
        for member in block.members:
            if (member in chosen) != (member in self._serving):
                self._serving ^= {member}
                for name in (name for name in self._under[member] if self.works[name]):
                    self._lives.set(name, self._speed(name))
