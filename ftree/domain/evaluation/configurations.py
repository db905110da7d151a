"""The model as the changes so far, and then a stage, leave it."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ftree.domain.instructions import If, Instruction, Setting
from ftree.domain.model import Model
from ftree.domain.stages import PlannedChange, Stage
from ftree.domain.structural_keys import StructuralInterner
from ftree.messages import LimitError, ModelError, Problem

MOST_OCCURRENCES = 100_000
# Times this close, relative to their size, differ only by rounding.
SAME_TIME = 1e-12


def apply_settings(model: Model, settings: Iterable[Setting]) -> Model:
    """A copy with the settings made in order. Each definition takes its setting's place."""
    gates, houses = dict(model.gates), dict(model.house_events)
    events, parameters = dict(model.basic_events), dict(model.parameters)
    for setting in settings:
        name, value, place = setting.name, setting.value, setting.location
        if setting.kind == "gate":
            gates[name] = replace(gates[name], formula=value, location=place)
        elif setting.kind == "house-event":
            houses[name] = replace(houses[name], state=value)
        elif setting.kind == "basic-event":
            events[name] = replace(events[name], probability=value, location=place)
        else:
            parameters[name] = replace(parameters[name], value=value, location=place)
    return replace(
        model,
        gates=gates,
        house_events=houses,
        basic_events=events,
        parameters=parameters,
        stated_tops=model.tops,
    )


def settings_of(model: Model, instructions: Sequence[Instruction]) -> list[Setting]:
    """The settings that the instructions make. A condition sees the settings before it."""
    made: list[Setting] = []
    stack = list(reversed(instructions))
    while stack:
        instruction = stack.pop()
        if isinstance(instruction, If):
            from .evaluator import condition_is_true

            taken = condition_is_true(
                apply_settings(model, made), instruction.condition, instruction.location
            )
            stack += reversed(instruction.then if taken else instruction.otherwise)
        elif isinstance(instruction, Setting):
            made.append(instruction)
    return made


@dataclass(eq=False)
class Configuration:
    """The plant between two changes."""

    model: Model
    settings: dict[tuple[str, str], Setting] = field(default_factory=dict)
    _staged: dict[Stage, Model] = field(default_factory=dict)

    def in_stage(self, stage: Stage | None) -> Model:
        if stage is None or not stage.instructions:
            return self.model
        if stage not in self._staged:
            self._staged[stage] = apply_settings(
                self.model, settings_of(self.model, stage.instructions)
            )
        return self._staged[stage]


class Epoch(NamedTuple):
    """The time from some simultaneous changes to the next."""

    start: float
    changes: tuple[PlannedChange, ...]
    configuration: Configuration


def epochs_of(model: Model, end: float) -> list[Epoch]:
    """The first epoch has no change, and is empty if one comes at 0. Changes at `end` count."""
    epochs = [Epoch(0.0, (), Configuration(model))]
    known: dict[frozenset[Setting], Configuration] = {frozenset(): epochs[0].configuration}
    steps: dict[tuple[Configuration, tuple[PlannedChange, ...]], Configuration] = {}
    for time, changes in _occurrences(model, end):
        before = epochs[-1].configuration
        if (before, changes) not in steps:
            settings = before.settings | _agreed(before.model, changes, time)
            key = frozenset(settings.values())
            if key not in known:
                known[key] = Configuration(apply_settings(model, settings.values()), settings)
            steps[before, changes] = known[key]
        epochs.append(Epoch(time, changes, steps[before, changes]))
    return epochs


def _occurrences(model: Model, end: float) -> Iterator[tuple[float, tuple[PlannedChange, ...]]]:
    end *= 1 + SAME_TIME
    repeats = {
        change: (end - change.at) / (change.every or math.inf)
        for change in model.changes
        if change.at <= end
    }
    if sum(repeats.values()) + len(repeats) > MOST_OCCURRENCES:
        raise LimitError(f"the changes occur more often than the limit, {MOST_OCCURRENCES:,} times")
    dated = sorted(
        (change.at + turn * (change.every or 0), place, change)
        for place, (change, count) in enumerate(repeats.items())
        for turn in range(int(count) + 1)
    )
    first = 0
    for index in range(1, len(dated) + 1):
        if index == len(dated) or dated[index][0] > dated[first][0] * (1 + SAME_TIME):
            yield dated[first][0], tuple(change for *_, change in dated[first:index])
            first = index


def _agreed(
    model: Model, changes: Sequence[PlannedChange], time: float
) -> dict[tuple[str, str], Setting]:
    """Simultaneous changes have no order, so they must not set one thing in two ways."""
    made: dict[tuple[str, str], Setting] = {}
    makers: dict[tuple[str, str], PlannedChange] = {}
    catalogue = StructuralInterner()
    for change in changes:
        own = {(s.kind, s.name): s for s in settings_of(model, change.instructions)}
        for key, setting in own.items():
            first, maker = made.setdefault(key, setting), makers.setdefault(key, change)
            if catalogue.number(first.value) != catalogue.number(setting.value):
                other = f" ({first.location})" if first.location else ""
                message = (
                    f'changes "{maker.name}"{other} and "{change.name}" conflict: both set '
                    f"{setting} at {time:,.10g} h, in different ways"
                )
                raise ModelError([Problem(message, setting.location)])
    return made
