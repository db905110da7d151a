"""A system as a reliability block diagram: what must work, what waits as a spare, who repairs."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from ftree.messages import Location

from .events import Formula, Operand
from .expressions import Expression
from .laws.base import Distribution
from .networks import Link, is_connected
from .structural_keys import structurally_equal
from .traversal import postorder

# The failures of the monitor and of the switch of a monitored pair, as keys of a system file.
SWITCHING_RATES = ("monitor_misses", "monitor_false_alarm", "switch_stuck", "switch_false_transfer")
# Those that keep a failed main unit in service, and those that take a sound one out of service.
MISSED_TRANSFERS = ("monitor_misses", "switch_stuck")
FALSE_TRANSFERS = ("monitor_false_alarm", "switch_false_transfer")


@dataclass(frozen=True, kw_only=True)
class Element:
    """One piece of equipment. It has a fixed probability of failure, or a life."""

    name: str
    label: str = ""
    probability: float | None = None
    life: Distribution | None = None
    repair: Distribution | None = None
    subsystem: str | None = None
    # Its cost and other resources.
    attributes: Mapping[str, str] = field(default_factory=dict)
    location: Location | None = None

    @property
    def is_out(self) -> bool:
        """Whether it is out of service: failed from the start, and never repaired by any crew."""
        return self.probability == 1

    @property
    def is_perfect(self) -> bool:
        """Whether it never fails."""
        return self.probability == 0 or (self.life is not None and self.life.mean == math.inf)

    @property
    def is_constant(self) -> bool:
        """Whether its probability of failure is 0 or 1, so that it needs no life and no repair."""
        return self.probability in (0, 1)

    @property
    def is_markov(self) -> bool:
        """Whether it is constant, or has a life and a repair that consist of exponential phases."""
        if self.is_constant:
            return True
        if self.life is None or self.life.phases is None:
            return False
        return self.repair is None or self.repair.phases is not None


class VendorData(NamedTuple):
    """A group that is known only by the figures that its supplier gives."""

    availability: float
    mtbf: float
    # The probability of the state in which nothing has failed.
    p0: float


class StateGraph(NamedTuple):
    """A Markov chain that the user has written out. It starts in the first state that is up."""

    up: tuple[str, ...]
    down: tuple[str, ...]
    # The source, the target and the rate per hour.
    transitions: tuple[tuple[str, str, float], ...]


@dataclass(frozen=True, kw_only=True)
class Block:
    """A block works if `need` of its members work, or if its `links` join "in" to "out"."""

    name: str
    label: str = ""
    members: tuple[str, ...] = ()
    need: int = 1
    links: tuple[Link, ...] = ()
    # The failure rate of a waiting spare, as a share of the working rate.
    standby: float = 1.0
    crews: int | None = None
    # Whether the crews turn to the latest failure first.
    last_come: bool = False
    # For a monitored pair of a main unit and its spare: the coverage, and any of SWITCHING_RATES.
    switching: Mapping[str, float] = field(default_factory=dict)
    figures: VendorData | None = None
    graph: StateGraph | None = None
    location: Location | None = None

    @property
    def is_series(self) -> bool:
        """Whether it needs every one of its members."""
        return not self.links and 0 < self.need == len(self.members)

    @property
    def has_waiting_spares(self) -> bool:
        """Whether it has cold or warm spares."""
        return self.standby < 1 and self.need < len(self.members)

    @property
    def is_plain(self) -> bool:
        """Whether it is made of its members alone: it has no vendor data, state graph or switch."""
        return not (self.figures or self.graph or self.switching)

    def works(self, members: Mapping[str, Any]) -> Any:
        """Return whether it works, given a truth value (or an array of them) for each member."""
        if self.links:
            return is_connected(self.links, members)
        return sum(members[name] for name in self.members) >= self.need


@dataclass(frozen=True, eq=False, kw_only=True)
class System:
    """A block diagram. `top` is None if the blocks only stand for events of a fault tree.

    A *group* is a block whose elements depend on one another, through spares that wait or crews
    that they share. A *part* is an element, a group or a block with vendor data. Each part becomes
    one basic event.
    """

    top: str | None
    elements: Mapping[str, Element]
    blocks: Mapping[str, Block]
    # The longest outage, in hours, that does not count as a failure (time redundancy).
    max_interruption: float | None = None
    # Whether working elements stop, and so cannot fail, while the system is down.
    stops: bool = True
    # The laws and the formulas that its parts and networks became in the model.
    laws: Mapping[str, Expression | None] = field(default_factory=dict)
    networks: Mapping[str, Formula] = field(default_factory=dict)

    def is_unchanged(self, name: str, definition: Expression | Operand | None) -> bool:
        """Return whether a definition in the model is still what this system made it.

        `definition` is the present law of the basic event `name`, or the present formula of the
        gate of a network. Data and what-if values can replace them. The answer is false for a name
        that the system did not define.
        """
        if name in self.networks:
            return structurally_equal(self.networks[name], definition)
        return name in self.laws and structurally_equal(self.laws[name], definition)

    def members(self, name: str) -> Sequence[str]:
        """Return the direct members of a block. An element has none."""
        return self.blocks[name].members if name in self.blocks else ()

    def below(self, name: str) -> list[str]:
        """Return everything inside a block, each after its own members, and last the block."""
        return list(postorder([name], self.members))

    def leaves(self, name: str) -> list[Element]:
        """Return the elements inside a block, at any depth, or the element of this name."""
        return [self.elements[inner] for inner in self.below(name) if inner in self.elements]

    def blocks_below(self, name: str) -> list[Block]:
        """Return the blocks among `below(name)`, in that order."""
        return [self.blocks[inner] for inner in self.below(name) if inner in self.blocks]

    def works(self, name: str, units: Mapping[str, bool]) -> bool:
        """Return whether a block works, given the state of each thing in it that has no members."""
        works = dict(units)
        for block in self.blocks_below(name):
            if block.name not in works:
                works[block.name] = bool(block.works(works))
        return works[name]

    def fixed_state(self, name: str) -> bool | None:
        """Return True if an element or a block always works, False if it never does, else None."""
        elements = self.leaves(name)
        opaque = [block.name for block in self.blocks_below(name) if block.figures or block.graph]
        at_best = dict.fromkeys(opaque, True) | {each.name: not each.is_out for each in elements}
        if not self.works(name, at_best):
            return False
        at_worst = dict.fromkeys(opaque, False) | {each.name: each.is_perfect for each in elements}
        return True if self.works(name, at_worst) else None

    @cached_property
    def uses(self) -> Counter[str]:
        """How many times each element or block is a member of a block."""
        return Counter(name for block in self.blocks.values() for name in block.members)

    def is_group(self, name: str) -> bool:
        """Return whether a block has states that independent members cannot give."""
        block = self.blocks.get(name)
        if block is None:
            return False
        if block.graph or block.has_waiting_spares:
            return True
        return block.crews is not None and block.crews < len(self.leaves(name))

    @cached_property
    def grouped(self) -> Mapping[str, str]:
        """For each element or block inside a group, the name of that group."""
        groups = filter(self.is_group, self.blocks)
        return {inner: group for group in groups for inner in self.below(group)[:-1]}

    def outline(self, name: str) -> list[str]:
        """Return `below(name)` without what is inside groups. Its parts are independent."""

        def open_members(block: str) -> Sequence[str]:
            return () if self.is_group(block) else self.members(block)

        return list(postorder([name], open_members))

    def is_part(self, name: str) -> bool:
        """Return whether an element or block becomes one basic event."""
        return name in self.elements or self.is_group(name) or bool(self.blocks[name].figures)

    def is_repaired(self, name: str) -> bool:
        """Return whether anything at or below this name is repaired."""
        for inner in self.below(name):
            if inner in self.elements:
                if self.elements[inner].repair:
                    return True
            elif self.blocks[inner].figures or self.blocks[inner].graph:
                return True
        return False

    def unit_to_copy(self, name: str) -> Element:
        """Return what a new spare is like: the element itself, or the last member of a group.

        A member that is out of service, or that never fails, is passed over if there is another.
        """
        units = [self.elements[member] for member in self.members(name) or [name]]
        return next((unit for unit in reversed(units) if not unit.is_constant), units[-1])

    def event_of(self, name: str) -> str:
        """Return the name of a part's basic event. A top block keeps its own name for its gate."""
        return f"{name}-group" if name == self.top and name in self.blocks else name

    def in_series(self, name: str, whole: Container[str] = ()) -> list[tuple[str, ...]]:
        """Split a block into independent sets of members that are in series.

        Nested series blocks are opened, except groups and the blocks named in `whole`. Members
        that share anything are in the same set.
        """

        def series_members(block: str) -> Sequence[str]:
            is_series = block in self.blocks and self.blocks[block].is_series
            if is_series and not self.is_group(block) and block not in whole:
                return self.members(block)
            return ()

        names = postorder([name], series_members)
        return self._connected_sets([member for member in names if not series_members(member)])

    def _connected_sets(self, members: Sequence[str]) -> list[tuple[str, ...]]:
        """Return the connected components of the members, where sharing anything connects two."""
        contents = {member: self.below(member) for member in members}
        containers: dict[str, list[str]] = defaultdict(list)
        for member in members:
            for inner in contents[member]:
                containers[inner].append(member)

        def neighbours(member: str) -> Iterator[str]:
            return (other for inner in contents[member] for other in containers[inner])

        components = []
        placed: set[str] = set()
        for member in members:
            if member not in placed:
                component = tuple(postorder([member], neighbours))[::-1]
                components.append(component)
                placed.update(component)
        return components

    def joined(self, names: Iterable[str]) -> tuple[System, str]:
        """Return a system with a block of these members in series, and the name of that block.

        A single member needs no new block.
        """
        members = tuple(names)
        if len(members) == 1:
            return self, members[0]
        block = Block(name=" + ".join(members), members=members, need=len(members))
        return replace(self, blocks={**self.blocks, block.name: block}), block.name


def is_solvable(system: System, name: str) -> bool:
    """Return whether the probability of a part over time can be computed without simulation.

    That needs a Markov chain, or else no repair: then a single element has its own law, and cold
    standby of single elements has the convolution of their lives.
    """
    elements = system.leaves(name)
    if all(element.is_markov for element in elements):
        return True
    if system.is_repaired(name):
        return False
    block = system.blocks.get(name)
    if block is None:
        return True
    is_cold_standby = block.standby == 0 and block.need == 1
    has_single_elements = len(elements) == len(block.members) and all(
        member in system.elements for member in block.members
    )
    has_densities = all(
        element.is_constant or (element.life and element.life.is_continuous) for element in elements
    )
    return is_cold_standby and has_single_elements and has_densities
