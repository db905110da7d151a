"""Cycles, stages and dated changes. Every format describes them with the same attributes."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime
from typing import NamedTuple

from ftree.domain.dates import to_moment
from ftree.domain.instructions import (
    BasicEventSetting,
    GateSetting,
    HouseEventSetting,
    Instruction,
    Kind,
    ParameterSetting,
    Setting,
)
from ftree.domain.quantities import to_period
from ftree.domain.stages import PlannedChange
from ftree.messages import ElementKind, ElementName, Location, Message, UsageError

from .attributes import Attributes, parse_whole
from .declarations import Declaration, Definition, Namespace
from .problem_log import ProblemLog

_CYCLE_ATTRIBUTES = ("duration", "cycles", "start")
_CHANGE_ATTRIBUTES = ("at", "every", "renew")
# Each takes a name, a value of its own kind, a location and a direction.
SETTING_CLASSES: dict[Kind, Callable[..., Setting]] = {
    "gate": GateSetting,
    "house-event": HouseEventSetting,
    "basic-event": BasicEventSetting,
    "parameter": ParameterSetting,
}


class EventLookup(NamedTuple):
    """Finds the event that the text of an attribute names, from the place where it is written."""

    find: Callable[[str], Definition | None]
    # The names that a writer has changed to make them valid, and what each was before.
    original_names: Mapping[str, str] = {}


def read_cycle_attributes(attributes: Attributes, name: str) -> tuple[float | None, int]:
    """Return the duration of one cycle in hours, and the number of cycles."""
    attributes.report_unknown(ElementName("cycle", name), _CYCLE_ATTRIBUTES)
    return attributes.parse("duration", to_period), attributes.parse("cycles", _parse_count) or 1


def _parse_count(text: str) -> int:
    count = parse_whole(text)
    if count == 0:
        raise UsageError(Message("It must be at least 1."))
    return count


def read_stage_top(attributes: Attributes, stage: ElementName, events: EventLookup) -> str | None:
    """Return the name of a stage's top gate. The final check reports one that is not defined."""
    attributes.report_unknown(stage, ["top"])
    top = attributes.parse("top", str)
    if top is None:
        return None
    gate = events.find(events.original_names.get(top, top))
    return gate.name if gate else top


class Rule(Declaration):
    """A named list of instructions. With the attribute "at", it is a dated change to the plant.

    Any other rule has an effect only where something calls it. `read_instructions` is told
    whether the instructions of event trees are allowed.
    """

    location: Location

    def __init__(
        self,
        kind: ElementKind,
        name: str,
        location: Location,
        read_instructions: Callable[[bool], tuple[Instruction, ...]],
        *,
        label: str,
        attributes: Attributes,
        events: EventLookup,
    ) -> None:
        super().__init__(kind, name, location)
        self.read_instructions = read_instructions
        self.label = label
        self.attributes = attributes
        self.events = events
        self.is_called = False

    @property
    def is_change(self) -> bool:
        """Whether it has a time of its own."""
        return "at" in self.attributes.values


def read_changes(
    rules: Namespace[Rule], start: datetime | None, log: ProblemLog
) -> list[PlannedChange]:
    """Return the dated changes, and report the rules without an effect.

    Call this after everything else that may call a rule has been read.
    """
    changes = [_read_change(rule, start, log) for rule in rules if rule.is_change]
    for rule in rules:
        if not rule.is_change:
            _check_undated_rule(rule, log)
    return [change for change in changes if change is not None]


def _read_change(rule: Rule, start: datetime | None, log: ProblemLog) -> PlannedChange | None:
    attributes = rule.attributes
    earlier_errors = log.count_errors(rule.location.file)
    at = attributes.parse("at", lambda text: to_moment(text, start))
    every = attributes.parse("every", to_period)
    attributes.report_unknown(rule.element_name, _CHANGE_ATTRIBUTES)
    renewed = _renewed_events(attributes.parse("renew", str) or "", rule.events)
    instructions = rule.read_instructions(False)
    has_errors = log.count_errors(rule.location.file) > earlier_errors
    # If errors have left the change empty, the final check must not report that as well.
    if at is None or (has_errors and not instructions and not renewed):
        return None
    return PlannedChange(rule.name, at, every, instructions, renewed, rule.label, rule.location)


def _renewed_events(text: str, events: EventLookup) -> tuple[str, ...]:
    """Split a list of names at commas and semicolons, and at spaces outside a known name."""
    names = []
    for part in map(str.strip, re.split("[,;]", text)):
        for written in [part] if events.find(part) else part.split():
            name = events.original_names.get(written, written)
            event = events.find(name)
            names.append(event.name if event else name)
    return tuple(dict.fromkeys(names))


def _check_undated_rule(rule: Rule, log: ProblemLog) -> None:
    keys = [key for key in rule.attributes.values if key.lower() in _CHANGE_ATTRIBUTES]
    if keys:
        message = Message('It has "{key}", so it needs an "at" to say when.', key=keys[0])
        log.error(message, rule.location, code="undated-change", element=rule.element_name)
    elif not rule.is_called:
        # The rule is read only for its errors. It may have been meant for an event tree.
        rule.read_instructions(True)
        message = Message('It changes nothing: it has no "at", and nothing calls it.')
        log.warn(message, rule.location, code="unused-rule", element=rule.element_name)
