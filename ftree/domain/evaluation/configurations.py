"""The model that is in force at a given time: after the changes so far, and then in a stage."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, assert_never

from ftree.domain.instructions import (
    BasicEventSetting,
    GateSetting,
    HouseEventSetting,
    If,
    Instruction,
    ParameterSetting,
    Setting,
)
from ftree.domain.model import Model
from ftree.domain.stages import PlannedChange, Stage
from ftree.domain.structural_keys import StructuralInterner
from ftree.messages import ElementName, LimitError, Message, ModelError, Problem, sentences

MOST_OCCURRENCES = 100_000
# Times this close, relative to their size, differ only by rounding.
SAME_TIME = 1e-12


def apply_settings(model: Model, settings: Iterable[Setting]) -> Model:
    """Return a copy of the model with the settings made in order.

    A new formula or expression takes the location of its setting, so that errors point there.
    """
    gates, house_events = dict(model.gates), dict(model.house_events)
    basic_events, parameters = dict(model.basic_events), dict(model.parameters)
    for setting in settings:
        name, location = setting.name, setting.location
        match setting:
            case GateSetting(value=formula):
                gates[name] = replace(gates[name], formula=formula, location=location)
            case HouseEventSetting(value=state):
                house_events[name] = replace(house_events[name], state=state)
            case BasicEventSetting(value=law):
                basic_events[name] = replace(basic_events[name], probability=law, location=location)
            case ParameterSetting(value=value):
                parameters[name] = replace(parameters[name], value=value, location=location)
            case _:
                assert_never(setting)
    return replace(
        model,
        gates=gates,
        house_events=house_events,
        basic_events=basic_events,
        parameters=parameters,
        stated_tops=model.tops,
    )


def settings_of(model: Model, instructions: Sequence[Instruction]) -> list[Setting]:
    """Return the settings that the instructions make. A condition sees the settings before it."""
    settings: list[Setting] = []
    stack = list(reversed(instructions))
    while stack:
        step = stack.pop()
        if isinstance(step, If):
            # The evaluator imports numpy, which a model without conditions does not need.
            from .evaluator import condition_is_true

            is_true = condition_is_true(
                apply_settings(model, settings), step.condition, step.location
            )
            stack += reversed(step.then if is_true else step.otherwise)
        elif isinstance(step, Setting):
            settings.append(step)
    return settings


@dataclass(eq=False)
class Configuration:
    """The plant between two changes: the `model` with the latest `settings` of each definition."""

    model: Model
    settings: dict[ElementName, Setting] = field(default_factory=dict)
    _stage_models: dict[Stage, Model] = field(default_factory=dict)

    def in_stage(self, stage: Stage | None) -> Model:
        """Return the model with the settings of the stage made too."""
        if stage is None or not stage.instructions:
            return self.model
        if stage not in self._stage_models:
            settings = settings_of(self.model, stage.instructions)
            self._stage_models[stage] = apply_settings(self.model, settings)
        return self._stage_models[stage]


class Epoch(NamedTuple):
    """The period that starts with some simultaneous changes, and lasts until the next changes."""

    start: float
    changes: tuple[PlannedChange, ...]
    configuration: Configuration


def epochs_of(model: Model, end: float) -> list[Epoch]:
    """Return the epochs that start from time 0 to `end`, inclusive.

    The first epoch has no changes, so its length is zero if a change is made at time 0. Epochs
    with the same settings share one Configuration.
    """
    initial = Configuration(model)
    epochs = [Epoch(0.0, (), initial)]
    configurations: dict[frozenset[Setting], Configuration] = {frozenset(): initial}
    transitions: dict[tuple[Configuration, tuple[PlannedChange, ...]], Configuration] = {}
    for time, changes in _occurrences(model, end):
        before = epochs[-1].configuration
        if (before, changes) not in transitions:
            settings = before.settings | _simultaneous_settings(before.model, changes, time)
            key = frozenset(settings.values())
            if key not in configurations:
                changed_model = apply_settings(model, settings.values())
                configurations[key] = Configuration(changed_model, settings)
            transitions[before, changes] = configurations[key]
        epochs.append(Epoch(time, changes, transitions[before, changes]))
    return epochs


def _occurrences(model: Model, end: float) -> Iterator[tuple[float, tuple[PlannedChange, ...]]]:
    """Yield each time up to `end` when changes are made, with those changes."""
    end *= 1 + SAME_TIME
    repeats = {
        change: (end - change.at) / (change.every or math.inf)
        for change in model.changes
        if change.at <= end
    }
    if sum(repeats.values()) + len(repeats) > MOST_OCCURRENCES:
        raise LimitError(
            Message(
                "The changes occur more often than the limit, {limit:,} times.",
                limit=MOST_OCCURRENCES,
            )
        )
    occurrences = sorted(
        (change.at + repeat * (change.every or 0), position, change)
        for position, (change, count) in enumerate(repeats.items())
        for repeat in range(int(count) + 1)
    )
    start = 0.0
    simultaneous: list[PlannedChange] = []
    for time, _, change in occurrences:
        if simultaneous and time > start * (1 + SAME_TIME):
            yield start, tuple(simultaneous)
            simultaneous = []
        if not simultaneous:
            start = time
        simultaneous.append(change)
    if simultaneous:
        yield start, tuple(simultaneous)


def _simultaneous_settings(
    model: Model, changes: Sequence[PlannedChange], time: float
) -> dict[ElementName, Setting]:
    """Return the settings of changes that are made at the same time.

    Such changes have no order, so they must not set one definition in two ways.
    """
    firsts: dict[ElementName, tuple[PlannedChange, Setting]] = {}
    interner = StructuralInterner()
    for change in changes:
        latest = {setting.element: setting for setting in settings_of(model, change.instructions)}
        for element, setting in latest.items():
            first_change, first = firsts.setdefault(element, (change, setting))
            if interner.number(first.value) != interner.number(setting.value):
                raise ModelError([_conflict(first_change, first, change, setting, time)])
    return {element: setting for element, (_, setting) in firsts.items()}


def _conflict(
    first_change: PlannedChange,
    first: Setting,
    second_change: PlannedChange,
    second: Setting,
    time: float,
) -> Problem:
    summary = Message(
        'Changes "{first}" and "{second}" conflict at {time:,.10g} h.',
        first=first_change.name,
        second=second_change.name,
        time=time,
    )
    other_place = None
    if first.location:
        other_place = Message("The first setting is at {location}.", location=first.location)
    return Problem(
        sentences(summary, _set_in_two_ways(second), other_place),
        second.location,
        code="conflicting-changes",
        element=second.element,
    )


def _set_in_two_ways(setting: Setting) -> Message:
    match setting:
        case GateSetting(name=name):
            return Message('Both set gate "{name}", in different ways.', name=name)
        case HouseEventSetting(name=name):
            return Message('Both set house event "{name}", in different ways.', name=name)
        case BasicEventSetting(name=name):
            return Message('Both set basic event "{name}", in different ways.', name=name)
        case ParameterSetting(name=name):
            return Message('Both set parameter "{name}", in different ways.', name=name)
        case _:
            assert_never(setting)
