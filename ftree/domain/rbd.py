"""A system as a block diagram: what must work, what waits as a spare, and who repairs it."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

from ftree.messages import Location

from .events import Formula
from .expressions import Expression
from .networks import Link, is_connected
from .traversal import postorder

SWITCHING_RATES = ("monitor_misses", "monitor_false_alarm", "switch_stuck", "switch_false_transfer")


class Duration(NamedTuple):
    """The law of a life or of a repair, in hours. An exponential is an Erlang of one phase."""

    law: Literal["erlang", "weibull", "lognormal", "fixed"]
    # The number of phases, Weibull's shape, or the standard deviation of the logarithm.
    shape: float = 1.0
    # Of each phase.
    rate: float = 0.0
    # Weibull's scale, the median, or the fixed time.
    scale: float = 0.0

    @property
    def is_exponential(self) -> bool:
        return self.law == "erlang" and self.shape == 1

    @property
    def mean(self) -> float:
        if self.law == "erlang":
            return self.shape / self.rate if self.rate else math.inf
        if self.law == "weibull":
            return self.scale * math.gamma(1 + 1 / self.shape)
        return self.scale * (math.exp(self.shape**2 / 2) if self.law == "lognormal" else 1)


@dataclass(frozen=True, kw_only=True)
class Element:
    name: str
    label: str = ""
    # Of failure, for an element that has no life.
    probability: float | None = None
    life: Duration | None = None
    repair: Duration | None = None
    subsystem: str | None = None
    # Its cost and other resources.
    attributes: Mapping[str, str] = field(default_factory=dict)
    location: Location | None = None

    @property
    def is_markov(self) -> bool:
        return self.life is not None and all(
            own.law == "erlang" for own in (self.life, self.repair) if own
        )


class VendorData(NamedTuple):
    """A group as its supplier gives it."""

    availability: float
    mtbf: float
    p0: float


class StateGraph(NamedTuple):
    """The first state that is up is the one to start in."""

    up: tuple[str, ...]
    down: tuple[str, ...]
    transitions: tuple[tuple[str, str, float], ...]


@dataclass(frozen=True, kw_only=True)
class Block:
    """It works if `need` of its members do, or if its `links` join "in" to "out"."""

    name: str
    label: str = ""
    members: tuple[str, ...] = ()
    need: int = 1
    links: tuple[Link, ...] = ()
    # A waiting spare's rate, as a share of the working rate.
    standby: float = 1.0
    crews: int | None = None
    last_come: bool = False
    # For a main unit and its spare: the coverage, and any of SWITCHING_RATES.
    switching: Mapping[str, float] = field(default_factory=dict)
    figures: VendorData | None = None
    graph: StateGraph | None = None
    location: Location | None = None

    @property
    def is_series(self) -> bool:
        return not self.links and 0 < self.need == len(self.members)

    @property
    def has_waiting_spares(self) -> bool:
        return self.standby < 1 and self.need < len(self.members)

    def works(self, members: Mapping[str, Any]) -> Any:
        """For truth values, or for arrays of them."""
        if self.links:
            return is_connected(self.links, members)
        return sum(members[name] for name in self.members) >= self.need


@dataclass(frozen=True, eq=False, kw_only=True)
class System:
    """`top` is None where the blocks only stand for events of a fault tree."""

    top: str | None
    elements: Mapping[str, Element]
    blocks: Mapping[str, Block]
    max_interruption: float | None = None
    # Whether working elements stop, and so cannot fail, while the system is down.
    stops: bool = True
    # What its elements and blocks became in the model, to tell what has been altered since.
    laws: Mapping[str, Expression | None] = field(default_factory=dict)
    networks: Mapping[str, Formula] = field(default_factory=dict)

    def members(self, name: str) -> Sequence[str]:
        return self.blocks[name].members if name in self.blocks else ()

    def below(self, name: str) -> list[str]:
        return list(postorder([name], self.members))

    def leaves(self, name: str) -> list[Element]:
        return [self.elements[own] for own in self.below(name) if own in self.elements]

    @cached_property
    def uses(self) -> Counter[str]:
        return Counter(name for block in self.blocks.values() for name in block.members)

    def is_group(self, name: str) -> bool:
        """Whether it has states of its own, which the independent states of members cannot give."""
        block = self.blocks.get(name)
        if block is None or block.graph or block.has_waiting_spares:
            return block is not None
        return block.crews is not None and block.crews < len(self.leaves(name))

    @cached_property
    def grouped(self) -> Mapping[str, str]:
        """For each element or block inside a group, that group."""
        return {own: g for g in self.blocks if self.is_group(g) for own in self.below(g)[:-1]}

    def outline(self, name: str) -> list[str]:
        """What is below, down to the parts that are independent of one another."""
        return list(postorder([name], lambda own: () if self.is_group(own) else self.members(own)))

    def is_part(self, name: str) -> bool:
        return name in self.elements or self.is_group(name) or bool(self.blocks[name].figures)

    def is_repaired(self, name: str) -> bool:
        return any(
            self.elements[own].repair
            if own in self.elements
            else self.blocks[own].figures or self.blocks[own].graph
            for own in self.below(name)
        )

    def event_of(self, name: str) -> str:
        """The basic event for a part. The top needs its own name for a gate."""
        return f"{name}-group" if name == self.top and name in self.blocks else name

    def in_series(self, name: str, whole: Container[str] = ()) -> list[tuple[str, ...]]:
        """The members in series. Those that share anything stay together, as do `whole` blocks."""

        def chain(own: str) -> Sequence[str]:
            plain = own in self.blocks and self.blocks[own].is_series and not self.is_group(own)
            return self.members(own) if plain and own not in whole else ()

        members = [own for own in postorder([name], chain) if not chain(own)]
        holders: dict[str, list[str]] = defaultdict(list)
        below = {member: self.below(member) for member in members}
        for member in members:
            for own in below[member]:
                holders[own].append(member)
        knots: dict[str, tuple[str, ...]] = {}
        for member in (own for own in members if own not in knots):
            knot = tuple(postorder([member], lambda m: (h for n in below[m] for h in holders[n])))
            knots.update(dict.fromkeys(knot, knot[::-1]))
        return list(dict.fromkeys(knots.values()))

    def joined(self, names: Iterable[str]) -> tuple[System, str]:
        """With a block for these in series, unless there is only one."""
        first, *others = members = tuple(names)
        if not others:
            return self, first
        block = Block(name=" + ".join(members), members=members, need=len(members))
        return replace(self, blocks={**self.blocks, block.name: block}), block.name


def is_solvable(system: System, name: str) -> bool:
    """Whether a part's probability over time can be had exactly."""
    leaves, block = system.leaves(name), system.blocks.get(name)
    if all(own.is_markov for own in leaves):
        return True
    if system.is_repaired(name):
        return False
    single = block is None or (block.standby, block.need, len(leaves)) == (0, 1, len(block.members))
    flat = block is None or all(own in system.elements for own in block.members)
    return (
        single and flat and (block is None or all(e.life and e.life.law != "fixed" for e in leaves))
    )
