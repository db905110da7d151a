"""The one model that every input format ends in."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from datetime import datetime
from functools import cached_property, partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from ftree.messages import Message, ModelError, Names, Problem, UsageError
from ftree.registry import Displayed

from .ccf import CommonCauseGroup
from .event_trees import EventTreeSet
from .events import BasicEvent, Event, Gate, HouseEvent, events_in
from .expressions import MISSION_TIME, Parameter, operations_in, parameters_in
from .instructions import (
    CollectFormula,
    GateSetting,
    If,
    Instruction,
    Setting,
    every_instruction,
    possible_settings,
)
from .names import natural_sort_key
from .operators import DEVIATES, GROUP_LAWS
from .quantities import HOURS_A_YEAR, to_hours
from .stages import Cycle, PlannedChange, Stage, demand_stages
from .substitutions import Substitution
from .traversal import postorder

if TYPE_CHECKING:
    from .rbd import System

_TABLES = ("gates", "basic_events", "house_events", "parameters")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Model(Displayed):
    """A fault tree with its data. Make one with `load` or `build`; it never changes.

    Attributes
    ----------
    name, label : str
        The name of the model, and its title for reports.
    gates, basic_events, house_events, parameters : mapping
        Each maps names to definitions. Inside a model, definitions refer to one another by name.
    tops : tuple of str
        The names of the gates that nothing else uses.
    stages : tuple of Stage
        The stages of the process cycle, in order.
    mission_time : float
        The default mission time, in hours.
    notes : tuple of str
        What every report must repeat, such as that the numbers are only an illustration.
    warnings : tuple
        The warnings about the input. Each has a `message`, a `location` and a `code`.

    Examples
    --------
    >>> import ftree
    >>> model = ftree.build(ftree.Gate("no-flow", ftree.BasicEvent("pump", 0.1)))
    >>> model.tops, model.basic_events["pump"].probability
    (('no-flow',), 0.1)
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
    # Each group is already expanded into gates, events and parameters.
    common_causes: tuple[CommonCauseGroup, ...] = ()
    substitutions: tuple[Substitution, ...] = ()
    # The block diagram that the gates were made from, if there is one.
    system: System | None = None
    # A copy with settings applied keeps the original tops, so that an unused gate is not a new top.
    stated_tops: tuple[str, ...] | None = None
    stated_mission_time: float | None = None
    attributes: Mapping[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    data_files: tuple[str, ...] = ()
    # The SHA-256 of each file that was read, also of included files.
    checksums: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()
    # The what-if values that differ from the files.
    settings: Mapping[str, bool | float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for table in _TABLES:
            object.__setattr__(self, table, MappingProxyType(dict(getattr(self, table))))

    def __reduce__(self) -> tuple[object, tuple[()]]:
        # A MappingProxyType cannot be pickled.
        values: dict[str, Any] = {item.name: getattr(self, item.name) for item in fields(self)}
        values.update({table: dict(values[table]) for table in _TABLES})
        return partial(Model, **values), ()

    def __repr__(self) -> str:
        return f"<Model {self.name!r}: {len(self.gates)} gates, {len(self.basic_events)} events>"

    @property
    def stages(self) -> tuple[Stage, ...]:
        return self.cycle.stages if self.cycle else ()

    @property
    def mission_time(self) -> float:
        """The mission time in hours: as stated, or the length of all the cycles, or one year."""
        if self.stated_mission_time is not None:
            return self.stated_mission_time
        if self.cycle and self.cycle.duration is not None:
            return self.cycle.duration * self.cycle.count
        return HOURS_A_YEAR

    def choose_time(self, mission_time: float | str | None) -> float:
        """Return the caller's mission time in hours, or the model's if the caller gave none."""
        return self.mission_time if mission_time is None else to_hours(mission_time)

    def span(self, mission_time: float | str | None = None) -> tuple[float, float]:
        """Return the length of one cycle and of the whole mission, in hours."""
        time = self.choose_time(mission_time)
        if self.cycle is None:
            return time, time
        if self.cycle.duration is None:
            return time, time * self.cycle.count
        return self.cycle.duration, time

    # The structure of the tree.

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
        """The events that a gate, a setting, an event tree, a substitution or a block uses."""
        names = {name for inputs in self.inputs.values() for name in inputs}
        for _, setting in self.all_settings():
            if isinstance(setting, GateSetting):
                names.update(events_in(setting.value))
        names.update(self.other_roots)
        if self.system:
            names.update(self.system.uses)
        return frozenset(names)

    @cached_property
    def other_roots(self) -> list[str]:
        """The events that substitutions and event trees use directly."""
        substituted = [name for substitution in self.substitutions for name in substitution.events]
        return substituted + self.scenario_roots

    @cached_property
    def scenario_roots(self) -> list[str]:
        """The events that event trees use directly, and those that are initiating events."""
        events = self.scenarios.initiating_events.values()
        sources = [event.source for event in events if event.source]
        return self.collected + [name for kind, name in sources if kind in ("gate", "basic-event")]

    @cached_property
    def collected(self) -> list[str]:
        """The events that the formulas on the paths of event trees use directly."""
        return [
            name
            for step in self.scenarios.instructions()
            if isinstance(step, CollectFormula | GateSetting)
            for name in events_in(step.value)
        ]

    def events(self) -> Iterator[Event]:
        """Yield the gates, the basic events and the house events."""
        for table in (self.gates, self.basic_events, self.house_events):
            yield from table.values()

    def label_of(self, top: str) -> str:
        """Return the label of a top event. That is a gate, or the basic event of a group."""
        return (self.gates[top] if top in self.gates else self.basic_events[top]).label

    def below(self, tops: Iterable[str], ends: Container[str] = ()) -> list[str]:
        """Return the given events and all that they depend on, each after its inputs.

        The inputs of the `ends` are not followed.
        """
        return list(postorder(tops, lambda name: () if name in ends else self.inputs.get(name, ())))

    def basic_events_below(self, tops: Iterable[str]) -> list[str]:
        """Return the basic events that the given events depend on, sorted by name."""
        names = (name for name in self.below(tops) if name in self.basic_events)
        return sorted(names, key=natural_sort_key)

    def members_of(self, events: Iterable[str]) -> list[str]:
        """Return the elements of each standby or repair group among the given basic events."""
        if not self.system:
            return []
        laws = (self.basic_events[name].probability for name in events)
        operations = (operation for law in laws for operation in operations_in(law))
        groups = [operation.about[0] for operation in operations if operation.name in GROUP_LAWS]
        return [element.name for group in groups for element in self.system.leaves(group)]

    # Laws and parameters.

    @cached_property
    def group_of(self) -> Mapping[str, CommonCauseGroup]:
        """For each parameter that is the probability of a common-cause level, its group."""
        return {
            group.parameter("level", level): group
            for group in self.common_causes
            for level in group.levels
        }

    def parameters_below(self, names: Iterable[str], done: Container[str] = ()) -> list[str]:
        """Return the given parameters and all that they depend on, each after those that it uses.

        Undefined names and the names in `done` are left out, and are not followed.
        """

        def wanted(candidates: Iterable[str]) -> list[str]:
            return [name for name in candidates if name in self.parameters and name not in done]

        def used_by(name: str) -> list[str]:
            return wanted(parameters_in(self.parameters[name].value))

        return list(postorder(wanted(names), used_by))

    def parameters_of(self, events: Iterable[str]) -> list[str]:
        """Return the parameters that the laws of the given basic events depend on."""
        laws = (self.basic_events[name].probability for name in events)
        return self.parameters_below(name for law in laws for name in parameters_in(law))

    def operations_of(self, events: Sequence[str]) -> set[str]:
        """Return the names of all the operations that the laws of the given basic events use."""
        expressions = [
            *(self.basic_events[name].probability for name in events),
            *(self.parameters[name].value for name in self.parameters_of(events)),
        ]
        return {
            operation.name for expression in expressions for operation in operations_in(expression)
        }

    def depends_on_time(self, events: Sequence[str]) -> bool:
        """Return whether the law of any of these basic events uses the mission time."""
        return MISSION_TIME.name in self.operations_of(events)

    def is_uncertain(self, events: Sequence[str]) -> bool:
        """Return whether the law of any of these basic events uses a deviate."""
        return not self.operations_of(events).isdisjoint(DEVIATES)

    # Stages, changes and instructions.

    @property
    def evolves(self) -> bool:
        """Whether events need a history: the model is altered, or has failures on each demand."""
        return self.is_altered or bool(self.demands)

    @property
    def is_altered(self) -> bool:
        """Whether any stage or change alters the tree or its events."""
        return bool(self.changes or any(stage.instructions for stage in self.stages))

    @cached_property
    def demands(self) -> Mapping[str, tuple[int, ...]]:
        """For each event that fails on each demand, the numbers of the stages that make one."""
        stages = [stage.name for stage in self.stages]
        return {
            name: tuple(number for number, stage in enumerate(stages) if stage in names)
            for name, event in (self.basic_events.items() if stages else ())
            if event.attributes and (names := demand_stages(event, stages))
        }

    def members_of_causes(self, group: CommonCauseGroup) -> dict[str, list[str]]:
        """Return the members that each event of a common-cause group fails."""
        members: dict[str, list[str]] = {}
        for member in group.members:
            for cause in self.inputs[member]:
                members.setdefault(cause, []).append(member)
        return members

    def events_renewed_by(self, change: PlannedChange) -> list[str]:
        """Return the basic events that a change renews, with every cause of a renewed member."""
        return [*dict.fromkeys(e for name in change.renew for e in self.inputs.get(name, [name]))]

    @property
    def renews_part_of_a_group(self) -> bool:
        """Whether a change renews some members of a common-cause group, and not the others."""
        return any(
            0 < len({*change.renew} & {*group.members}) < len(group.members)
            for change in self.changes
            for group in self.common_causes
        )

    @property
    def has_stage_tops(self) -> bool:
        """Whether the stages have different tops, so that an event may matter in only some."""
        return len({stage.top for stage in self.stages}) > 1

    def top_of(self, stage: Stage) -> str:
        """Return the one top gate of a stage. Raise ModelError if it is not clear which it is."""
        tops = self.tops_of(stage)
        if len(tops) == 1:
            return tops[0]
        if tops:
            description = Message(
                'Stage "{stage}" needs a "top" attribute, because the model has several top '
                "gates: {tops}.",
                stage=stage.name,
                tops=Names(tops),
            )
        else:
            description = Message(
                'Stage "{stage}" needs a "top" attribute, because the model has no top gate.',
                stage=stage.name,
            )
        raise ModelError(
            [Problem(description, stage.location, code="stage-without-top", element=stage.element)]
        )

    def tops_of(self, stage: Stage) -> tuple[str, ...]:
        """Return the top gate that a stage names, or else all the top gates of the model."""
        return (stage.top,) if isinstance(stage.top, str) else self.tops

    def all_settings(self) -> list[tuple[Stage | PlannedChange, Setting]]:
        """Return each setting that a stage or a change may make, with that stage or change."""
        return [
            (owner, setting)
            for owner in self._stages_and_changes()
            for setting in possible_settings(owner.instructions)
        ]

    def all_instructions(self) -> Iterator[Instruction]:
        """Yield every instruction of the stages, changes and event trees, also nested ones."""
        for owner in self._stages_and_changes():
            yield from every_instruction(owner.instructions)
        yield from self.scenarios.instructions()

    def choices(self) -> list[If]:
        """Return every <if> of the stages, changes and event trees."""
        return [step for step in self.all_instructions() if isinstance(step, If)]

    def _stages_and_changes(self) -> list[Stage | PlannedChange]:
        return [*self.stages, *self.changes]


def require_model(model: object) -> None:
    """Raise UsageError if a Python caller has given something else in place of a model."""
    if not isinstance(model, Model):
        raise UsageError(
            Message(
                "This function takes a Model, not a {type}. Use ftree.load() or ftree.build().",
                type=type(model).__name__,
            )
        )
