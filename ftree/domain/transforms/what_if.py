"""Copies of a model with some values changed."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from numbers import Real

from ftree.domain.checks.model import check_model
from ftree.domain.expressions import TIME_UNITS, parameters_in
from ftree.domain.instructions import If, every_instruction
from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.domain.quantities import parse_share, to_hours
from ftree.messages import ModelError, Problem, Speller, UsageError, errors_among, warning

_TRUTHS = {"true": True, "on": True, "yes": True, "false": False, "off": False, "no": False}
_TRUTHS |= dict.fromkeys(("да", "так", "истина", "істина"), True)
_TRUTHS |= dict.fromkeys(("нет", "ні", "ложь", "хибність"), False)
_PARAMETER, _EVENT = "parameter:", "event:"


def what_if(model: Model, values: Mapping[str, bool | float | str]) -> Model:
    """A copy of the model in which house events, basic events or parameters have new values.

    A basic event takes a probability, and a parameter a number in its own unit. Where an event
    and a parameter share a name, write "event:NAME" or "parameter:NAME".

    >>> import ftree
    >>> a, b = ftree.BasicEvent("a", 0.5), ftree.BasicEvent("b", 0.5)
    >>> ftree.analyze(ftree.what_if(ftree.build(a & b), {"a": 1})).probability
    0.5
    """
    houses, events = dict(model.house_events), dict(model.basic_events)
    parameters, settings = dict(model.parameters), dict(model.settings)
    for key, value in values.items():
        name, is_parameter = _find(model, key)
        try:
            if is_parameter and name in model.group_of:
                raise UsageError(model.group_of[name].computed)
            if is_parameter:
                number = _number(value, parameters[name].unit)
                parameters[name] = replace(parameters[name], value=number, location=None)
            elif name in houses:
                number = _number(value)
                if number not in (0, 1):
                    raise UsageError("a house event is true or false")
                number = bool(number)
                houses[name] = replace(houses[name], state=number)
            else:
                number = _number(value)
                if not 0 <= number <= 1:
                    raise UsageError("a probability must be from 0 to 1")
                events[name] = replace(events[name], probability=number)
        except UsageError as error:
            raise UsageError(f'cannot set "{name}" to {value}: {error}') from None
        settings[key] = number
    for group in model.common_causes:
        if faults := group.faults_with(parameters):
            raise UsageError(f"cannot set these values: {faults[0].message}")
    changed = replace(
        model, house_events=houses, basic_events=events, parameters=parameters, settings=settings
    )
    # The new values may open a branch that has not been checked.
    if model.evolves and model.choices() and (faults := errors_among(check_model(changed))):
        raise ModelError(faults)
    return changed


def idle_settings(model: Model, uses: Iterable[tuple[Model, Iterable[str]]]) -> Iterator[Problem]:
    """A warning for each what-if value that is overridden, or that nothing analysed depends on.

    `uses` pairs each form of the model that is analysed with its top gates.
    """
    if not model.settings:
        return
    events: set[str] = set()
    parameters: set[str] = set()
    rewriting = [name for rule in model.substitutions for name in rule.events]
    for form, tops in uses:
        events.update(below := form.below([*tops, *rewriting]))
        own = set(below) & form.basic_events.keys()
        events.update(members := form.members_of(own))
        parameters.update(form.parameters_of([*own, *members]))
    owners = [*(s.instructions for s in model.stages), *(c.instructions for c in model.changes)]
    steps = [
        *every_instruction(i for steps in owners for i in steps),
        *model.scenarios.instructions(),
    ]
    for step in steps:
        used = step.condition if isinstance(step, If) else getattr(step, "value", None)
        parameters.update(model.parameters_below(parameters_in(used)))
    for event in model.scenarios.initiating_events.values():
        events.update(below := model.below((event.source or ())[1:]))
        parameters.update(
            model.parameters_below(below),
            model.parameters_of(set(below) & model.basic_events.keys()),
        )
    for name, is_parameter in (_find(model, key) for key in model.settings):
        overriders = [
            owner.name
            for owner, setting in model.all_settings()
            if (setting.name, setting.kind == "parameter") == (name, is_parameter)
        ]
        if overriders:
            yield warning(f'setting "{name}" holds only where {quoted(overriders)} does not set it')
        elif name not in (parameters if is_parameter else events):
            yield warning(f'setting "{name}" changes nothing: no analysed gate depends on it')


def _find(model: Model, key: str) -> tuple[str, bool]:
    """The name that a key stands for, and whether it is a parameter's."""
    events = model.basic_events.keys() | model.house_events.keys()
    if key in events and key in model.parameters:
        raise UsageError(
            f'"{key}" is both an event and a parameter; write {_EVENT}{key} or {_PARAMETER}{key}'
        )
    if key in events or key in model.parameters:
        return key, key in model.parameters
    for prefix, names in ((_EVENT, events), (_PARAMETER, model.parameters.keys())):
        if key.startswith(prefix) and key.removeprefix(prefix) in names:
            return key.removeprefix(prefix), prefix == _PARAMETER
    for group in model.common_causes:
        if key in group.members:
            raise UsageError(
                f'"{key}" is in common-cause group "{group.name}"; set "[{key}]", its failure by '
                f'itself, or "{group.parameter("distribution")}"'
            )
    if key in model.gates:
        raise UsageError(f'"{key}" is a gate; set a house event, a basic event or a parameter')
    hint = Speller([*model.basic_events, *model.house_events, *model.parameters]).hint(key)
    raise UsageError(f'the model has no house event, basic event or parameter "{key}".{hint}')


def _number(value: object, unit: str | None = None) -> float:
    if isinstance(value, str):
        text = value.strip().lower()
        if text in _TRUTHS:
            return float(_TRUTHS[text])
        if unit in ("hours", "years") and text[-1:].isalpha():
            return to_hours(text) / TIME_UNITS[unit][0]
        return parse_share(value)
    if not isinstance(value, Real) or not math.isfinite(value):
        raise UsageError("it is not a finite number")
    return float(value)
