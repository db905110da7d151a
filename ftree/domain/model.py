"""The one model that every input format ends in."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import datetime
from functools import cached_property, partial
from importlib import import_module
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from ftree.messages import ModelError, Problem, UsageError

from .ccf import CommonCauseGroup
from .event_trees import EventTreeSet
from .events import BasicEvent, Event, Gate, HouseEvent, events_in
from .expressions import MISSION_TIME, Parameter, operations_in, parameters_in
from .instructions import Collect, If, Setting, every_instruction, possible_settings
from .names import natural_sort_key, quoted
from .operators import DEVIATES, GROUPS
from .quantities import HOURS_A_YEAR, to_hours
from .stages import Cycle, PlannedChange, Stage
from .substitutions import Substitution
from .traversal import postorder

if TYPE_CHECKING:
    from .rbd import System

_TABLES = ("gates", "basic_events", "house_events", "parameters")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Model:
    """A fault tree with its data. Make one with `load` or `build`; it never changes.

    `gates`, `basic_events`, `house_events` and `parameters` map names to definitions.
    """

    name: str = ""
    label: str = ""
    gates: Mapping[str, Gate]
    basic_events: Mapping[str, BasicEvent]
    house_events: Mapping[str, HouseEvent]
    parameters: Mapping[str, Parameter]
    cycle: Cycle | None = None
    changes: tuple[PlannedChange, ...] = ()
    start: datetime | None = None
    scenarios: EventTreeSet = field(default_factory=EventTreeSet)
    # These are in the gates, events and parameters already, and are kept to be written out.
    common_causes: tuple[CommonCauseGroup, ...] = ()
    substitutions: tuple[Substitution, ...] = ()
    system: System | None = None
    # Fixed in a copy with instructions applied, where a bypassed gate must not become a top.
    stated_tops: tuple[str, ...] | None = None
    stated_mission_time: float | None = None
    attributes: Mapping[str, str] = field(default_factory=dict)
    # What every report must repeat, such as that the numbers are illustrative.
    notes: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    data_files: tuple[str, ...] = ()
    # The SHA-256 of each file read, included ones too.
    checksums: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()
    # The what-if values that differ from the files.
    settings: Mapping[str, bool | float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for table in _TABLES:
            object.__setattr__(self, table, MappingProxyType(dict(getattr(self, table))))

    def __reduce__(self) -> tuple[object, tuple[()]]:
        values: dict[str, Any] = {own.name: getattr(self, own.name) for own in fields(self)}
        values.update({table: dict(values[table]) for table in _TABLES})
        return partial(Model, **values), ()

    def __repr__(self) -> str:
        return f"<Model {self.name!r}: {len(self.gates)} gates, {len(self.basic_events)} events>"

    def _repr_html_(self) -> str:
        """For Jupyter. It goes through the public API, since the domain knows of no drawing."""
        return str(import_module("ftree").draw(self)._repr_html_())

    @property
    def stages(self) -> tuple[Stage, ...]:
        return self.cycle.stages if self.cycle else ()

    @property
    def mission_time(self) -> float:
        """In hours: as stated, else the length of all the cycles, else a year."""
        if self.stated_mission_time is not None:
            return self.stated_mission_time
        if self.cycle and self.cycle.duration is not None:
            return self.cycle.duration * self.cycle.count
        return HOURS_A_YEAR

    @cached_property
    def inputs(self) -> Mapping[str, list[str]]:
        """For each gate, the names of the events that it uses directly."""
        return {name: events_in(gate.formula) for name, gate in self.gates.items()}

    @cached_property
    def tops(self) -> tuple[str, ...]:
        """The gates that nothing else uses: no gate, stage, change or event tree."""
        if self.stated_tops is not None:
            return self.stated_tops
        members = {member for group in self.common_causes for member in group.members}
        return tuple(name for name in self.gates if name not in self.used and name not in members)

    @cached_property
    def used(self) -> frozenset[str]:
        formulas = (setting.value for _, setting in self.all_settings() if setting.kind == "gate")
        inputs = [*self.inputs.values(), *map(events_in, formulas), self.other_roots]
        inputs += [list(self.system.uses)] if self.system else []
        return frozenset(name for names in inputs for name in names)

    @cached_property
    def group_of(self) -> Mapping[str, CommonCauseGroup]:
        """For the parameter that is the law of each event of a common cause, its group."""
        return {g.parameter("level", level): g for g in self.common_causes for level in g.levels}

    @cached_property
    def other_roots(self) -> list[str]:
        """The events that event trees and substitutions use directly."""
        return [name for own in self.substitutions for name in own.events] + self.scenario_roots

    @cached_property
    def scenario_roots(self) -> list[str]:
        sources = filter(None, (own.source for own in self.scenarios.initiating_events.values()))
        return self.collected + [name for kind, name in sources if kind in ("gate", "basic-event")]

    @cached_property
    def collected(self) -> list[str]:
        """The events that the formulas on the paths of event trees name."""
        return [
            name
            for step in self.scenarios.instructions()
            if isinstance(step, Collect | Setting) and step.kind in ("formula", "gate")
            for name in events_in(step.value)
        ]

    def all_settings(self) -> list[tuple[Stage | PlannedChange, Setting]]:
        owners: list[Stage | PlannedChange] = [*self.stages, *self.changes]
        return [(o, setting) for o in owners for setting in possible_settings(o.instructions)]

    def choices(self) -> list[If]:
        """Every <if> of the stages, changes and event trees."""
        owners: list[Stage | PlannedChange] = [*self.stages, *self.changes]
        steps = every_instruction(step for owner in owners for step in owner.instructions)
        return [own for own in (*steps, *self.scenarios.instructions()) if isinstance(own, If)]

    @property
    def evolves(self) -> bool:
        """Whether any stage or change alters the tree or its events."""
        return bool(self.changes or any(stage.instructions for stage in self.stages))

    @property
    def has_stage_tops(self) -> bool:
        """Whether some event may matter in only a part of the cycle."""
        return len({stage.top for stage in self.stages}) > 1

    def span(self, mission_time: float | str | None = None) -> tuple[float, float]:
        """The length of one cycle and of the whole mission, in hours."""
        time = self.choose_time(mission_time)
        if self.cycle is None:
            return time, time
        if self.cycle.duration is None:
            return time, time * self.cycle.count
        return self.cycle.duration, time

    def events(self) -> Iterator[Event]:
        for table in (self.gates, self.basic_events, self.house_events):
            yield from table.values()

    def label_of(self, top: str) -> str:
        """A top is a gate, or the basic event of a group."""
        return (self.gates[top] if top in self.gates else self.basic_events[top]).label

    def below(self, tops: Iterable[str], ends: Container[str] = ()) -> list[str]:
        """The given events and all that they depend on, each after its own inputs.

        The walk does not go under the `ends`.
        """
        return list(postorder(tops, lambda name: () if name in ends else self.inputs.get(name, ())))

    def members_of(self, events: Iterable[str]) -> list[str]:
        """The elements inside those of the given basic events that stand for groups."""
        system, laws = self.system, (self.basic_events[name].probability for name in events)
        groups = [own.about[0] for law in laws for own in operations_in(law) if own.name in GROUPS]
        return [own.name for name in groups for own in system.leaves(name)] if system else []

    def basic_events_below(self, tops: Iterable[str]) -> list[str]:
        return sorted((n for n in self.below(tops) if n in self.basic_events), key=natural_sort_key)

    def parameters_below(self, names: Iterable[str], done: Container[str] = ()) -> list[str]:
        """The given parameters and all that they depend on, each after those that it uses."""

        def wanted(names: Iterable[str]) -> list[str]:
            return [name for name in names if name in self.parameters and name not in done]

        return list(
            postorder(wanted(names), lambda n: wanted(parameters_in(self.parameters[n].value)))
        )

    def parameters_of(self, events: Iterable[str]) -> list[str]:
        """The parameters that the laws of the given basic events depend on."""
        laws = (self.basic_events[name].probability for name in events)
        return self.parameters_below(name for law in laws for name in parameters_in(law))

    def operations_of(self, events: Sequence[str]) -> set[str]:
        """The names of all the operations that the laws of the given basic events use."""
        expressions = [
            *(self.basic_events[name].probability for name in events),
            *(self.parameters[name].value for name in self.parameters_of(events)),
        ]
        return {operation.name for own in expressions for operation in operations_in(own)}

    def depends_on_time(self, events: Sequence[str]) -> bool:
        return MISSION_TIME.name in self.operations_of(events)

    def is_uncertain(self, events: Sequence[str]) -> bool:
        return not self.operations_of(events).isdisjoint(DEVIATES)

    def top_of(self, stage: Stage) -> str:
        if not isinstance(stage.top, str) and len(self.tops) != 1:
            message = f'stage "{stage.name}" needs a "top" attribute, since the model has '
            tops = f"several top gates: {quoted(self.tops)}" if self.tops else "no top gate"
            raise ModelError([Problem(message + tops, stage.location)])
        return stage.top if isinstance(stage.top, str) else self.tops[0]

    def tops_of(self, stage: Stage) -> tuple[str, ...]:
        """A stage that names no top event has all of the model's."""
        return (stage.top,) if isinstance(stage.top, str) else self.tops

    def choose_time(self, mission_time: float | str | None) -> float:
        return self.mission_time if mission_time is None else to_hours(mission_time)


def require_model(model: object) -> None:
    if not isinstance(model, Model):
        kind = type(model).__name__
        raise UsageError(f"this takes a Model, not a {kind}; use ftree.load() or ftree.build()")
