"""The stages that a process runs through, and the changes that a plant goes through."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from numbers import Real
from typing import Any

from ftree.messages import Location, UsageError

from .events import Event
from .expressions import require_name
from .instructions import Instruction


@dataclass(frozen=True, eq=False)
class Stage:
    """One operation of the process cycle.

    `fraction` is its share of the cycle's time. `top` is the gate that says when it fails, by
    default the model's only top gate. `set` maps gates, events and parameters, or their names, to
    the formula, state, law or value that they have in this stage only.
    """

    name: str
    fraction: float
    _: KW_ONLY
    top: Event | str | None = None
    set: Mapping[Any, Any] = field(default_factory=dict, repr=False)
    label: str = ""
    # Inside a Model, `set` has been turned into these.
    instructions: tuple[Instruction, ...] = field(default=(), repr=False)
    location: Location | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        require_name(self.name)
        if not isinstance(self.fraction, Real):
            raise UsageError(f'the fraction of stage "{self.name}" must be a number')
        if not isinstance(self.top, Event | str | None):
            raise UsageError(
                f'the top of stage "{self.name}" must be a gate: Gate("name", formula)'
            )


@dataclass(frozen=True, eq=False)
class Cycle:
    """The stages in order: an Open-PSA alignment. `duration` is that of one cycle, in hours."""

    name: str
    stages: tuple[Stage, ...]
    duration: float | None = None
    count: int = 1
    location: Location | None = None


@dataclass(frozen=True, eq=False)
class Change:
    """A permanent change to the plant from the time `at` on, made again after each `every`.

    `at` is in hours, a string such as "2.5y", or a date where the model has a start. `set` is as
    for a Stage. `renew` lists the basic events whose equipment is replaced: they start again,
    working, at age 0.

    >>> import ftree
    >>> pump = ftree.BasicEvent("pump", ftree.exponential(1e-3))
    >>> model = ftree.build(pump, changes=[ftree.Change("overhaul", at=900, renew=[pump])])
    >>> round(ftree.analyze(model, at=1000).probability, 6)
    0.095163
    """

    name: str
    at: float | str | date
    _: KW_ONLY
    every: float | str | None = None
    set: Mapping[Any, Any] = field(default_factory=dict, repr=False)
    renew: Sequence[Event | str] = ()
    label: str = ""

    def __post_init__(self) -> None:
        require_name(self.name)


@dataclass(frozen=True, eq=False)
class PlannedChange:
    """A Change as a Model holds it, with times in hours and names in place of events."""

    name: str
    at: float
    every: float | None
    instructions: tuple[Instruction, ...]
    renew: tuple[str, ...]
    label: str = ""
    location: Location | None = None
