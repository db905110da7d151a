"""The stages that a process runs through, and the changes that a plant goes through.

A stage is a phase of a phased mission. Open-PSA calls a cycle of phases an alignment.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import date
from numbers import Real
from typing import Any

from ftree.messages import ElementName, Location, Message, UsageError

from .events import Event
from .expressions import require_name
from .instructions import Instruction

# This attribute makes a fixed probability a probability of failure on each demand.
ON_EACH_DEMAND = "on-each-demand"
_YES, _NO = ("true", "yes", "1"), ("false", "no", "0")


@dataclass(frozen=True, eq=False)
class Stage:
    """One operation of the process cycle: a phase of a phased mission.

    Parameters
    ----------
    name : str
        The name of the stage.
    fraction : float
        The share of the cycle's time that the stage takes. The fractions must sum to 1.
    top : Gate or str, optional
        The gate that says when the stage fails. The default is the model's only top gate.
    set : mapping, optional
        Maps gates, events and parameters, or their names, to the formula, state, law or value
        that they have in this stage only.
    label : str, optional
        A description for reports.
    instructions : tuple, optional
        Filled in by ftree. Inside a Model, they take the place of `set`.
    location : optional
        The file and line of the definition. A reader fills it in.

    Attributes
    ----------
    name, fraction, top, label
        As given. Inside a Model, `top` is a name or None.

    Examples
    --------
    >>> import ftree
    >>> pump = ftree.BasicEvent("pump", 0.1)
    >>> stages = [ftree.Stage("fill", 0.25, set={pump: 0.2}), ftree.Stage("heat", 0.75)]
    >>> ftree.analyze(ftree.build(pump, stages=stages), stage="fill").probability
    0.2
    """

    name: str
    fraction: float
    _: KW_ONLY
    top: Event | str | None = None
    set: Mapping[Any, Any] = field(default_factory=dict, repr=False)
    label: str = ""
    instructions: tuple[Instruction, ...] = field(default=(), repr=False)
    location: Location | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        require_name(self.name)
        if not isinstance(self.fraction, Real):
            raise UsageError(
                Message('The fraction of stage "{stage}" must be a number.', stage=self.name)
            )
        if not isinstance(self.top, Event | str | None):
            raise UsageError(
                Message(
                    'The top of stage "{stage}" must be a gate: Gate("name", formula).',
                    stage=self.name,
                )
            )

    @property
    def element(self) -> ElementName:
        return ElementName("stage", self.name)


@dataclass(frozen=True, eq=False)
class Cycle:
    """The stages in order. One cycle lasts `duration` hours, and the mission has `count` cycles."""

    name: str
    stages: tuple[Stage, ...]
    duration: float | None = None
    count: int = 1
    location: Location | None = None


@dataclass(frozen=True, eq=False)
class Change:
    """A permanent change to the plant, such as an overhaul or a new design.

    Parameters
    ----------
    name : str
        The name of the change.
    at : float, str or date
        When the change is made: hours, a string such as "2.5y", or a date if the model has a start.
    every : float or str, optional
        If given, the change is made again after each such period.
    set : mapping, optional
        Maps gates, events and parameters, or their names, to the formula, state, law or value
        that they have from then on.
    renew : sequence of BasicEvent or str, optional
        The basic events whose equipment is replaced. They start again, working, at age 0.
        A member of a common-cause group is given by its name.
    label : str, optional
        A description for reports.

    Attributes
    ----------
    name, at, every, set, renew, label
        As given.

    Examples
    --------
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

    @property
    def element(self) -> ElementName:
        return ElementName("change", self.name)


def demand_stages(event: Event, stages: Sequence[str]) -> list[str]:
    """Return the names of the stages that start with a demand on the event. They may be wrong.

    "true" means one demand in each cycle, which is made as its first stage starts.
    """
    text = str(event.attributes.get(ON_EACH_DEMAND, _NO[0])).strip()
    if text in stages:
        return [text]
    if text.lower() in _NO:
        return []
    if text.lower() in _YES:
        return list(stages[:1]) or [text]
    names = []
    for part in map(str.strip, re.split("[,;]", text)):
        names += [part] if part in stages else part.split()
    return sorted(set(names)) or [text]
