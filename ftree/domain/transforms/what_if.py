"""Copies of a model with some values changed."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from numbers import Real

from ftree.domain.checks.model import check_model
from ftree.domain.expressions import TIME_UNITS, parameters_in
from ftree.domain.instructions import CollectExpression, ExpressionSetting, If
from ftree.domain.model import Model
from ftree.domain.quantities import parse_share, to_hours
from ftree.domain.rbd import System
from ftree.messages import (
    ElementName,
    Message,
    ModelError,
    Names,
    Problem,
    Speller,
    Text,
    UsageError,
    errors_among,
    sentences,
    warning,
)

from .rbd import simulated_parts
from .rbd_elements import with_groups_renewed
from .rbd_settings import is_composite, probabilities_for
from .spare_units import set_with_spares, spared_element
from .values import ModelDraft, group_with_member

_TRUTH_VALUES = {
    **dict.fromkeys(("true", "on", "yes", "да", "так", "истина", "істина"), True),
    **dict.fromkeys(("false", "off", "no", "нет", "ні", "ложь", "хибність"), False),
}
_EVENT_PREFIX = "event:"
_PARAMETER_PREFIX = "parameter:"


def what_if(model: Model, values: Mapping[str, bool | float | str]) -> Model:
    """Return a copy of the model in which some events or parameters have new values.

    Parameters
    ----------
    model : Model
        The model to copy. It does not change.
    values : mapping
        Maps names to values. A house event takes True or False, a basic event takes a probability,
        and a parameter takes a number in the unit that it declares. A string such as "5%", "30d"
        or "on" is read as on the command line. If an event and a parameter share a name, write
        "event:NAME" or "parameter:NAME". An element or a block of a system takes 1 if it is out of
        service, and 0 if it never fails. That is also true inside a standby or repair group.

    Returns
    -------
    Model
        The copy. Its reports list the values that were changed.

    Raises
    ------
    UsageError
        If the model does not have a name, or a definition cannot take its value.
    ModelError
        If the new values make an <if> instruction take a branch that has an error.

    Examples
    --------
    >>> import ftree
    >>> a, b = ftree.BasicEvent("a", 0.5), ftree.BasicEvent("b", 0.5)
    >>> ftree.analyze(ftree.what_if(ftree.build(a & b), {"a": 1})).probability
    0.5
    """
    draft = ModelDraft(model)
    settings = dict(model.settings)
    for key, value in values.items():
        element = _element_for(model, key)
        try:
            settings[key] = _set_value(draft, element, value)
        except UsageError as error:
            failure = Message(
                'Cannot set "{name}" to {value}.', name=element.name, value=str(value)
            )
            raise UsageError(sentences(failure, error.description)) from None
    for group in model.common_causes:
        if errors := group.errors_with(draft.parameters):
            raise UsageError(sentences(Message("Cannot set these values."), errors[0].description))
    changed = draft.finish(settings=settings)
    if changed.system and any(
        changed.basic_events.get(name) is not model.basic_events.get(name)
        for name in changed.system.grouped
    ):
        changed = _with_groups_solved_again(changed, changed.system)
    # The new values may select a branch of an <if> that has not been checked.
    if model.evolves and model.choices() and (errors := errors_among(check_model(changed))):
        raise ModelError(errors)
    return changed


def _with_groups_solved_again(model: Model, system: System) -> Model:
    """Without one of its members, a group may have no repair, or may need no simulation."""
    model = with_groups_renewed(model, system)
    remaining = {problem.element for problem in simulated_parts(model)}
    warnings = tuple(
        problem
        for problem in model.warnings
        if problem.code != "only-simulated" or problem.element in remaining
    )
    return replace(model, warnings=warnings)


def idle_settings(model: Model, uses: Iterable[tuple[Model, Iterable[str]]]) -> Iterator[Problem]:
    """Yield a warning for each what-if value that is overridden, or that affects no result.

    `uses` pairs each form of the model that is analysed with its top gates.
    """
    if not model.settings:
        return
    used_events, used_parameters = _dependencies(model, uses)
    for key in model.settings:
        element = _element_for(model, key)
        used = used_parameters if element.kind == "parameter" else used_events
        overriders = [
            owner.name for owner, setting in model.all_settings() if setting.element == element
        ]
        if overriders:
            description = Message(
                'The value set for "{name}" applies only where these stages or changes do not '
                "set it: {overriders}.",
                name=element.name,
                overriders=Names(overriders),
            )
            yield warning(description, code="overridden-setting", element=element)
        elif used.isdisjoint(_names_set_by(model, element)):
            description = Message(
                'Setting "{name}" changes nothing: no analysed gate depends on it.',
                name=element.name,
            )
            yield warning(description, code="unused-setting", element=element)


def _names_set_by(model: Model, element: ElementName) -> list[str]:
    if element.kind == "block" and model.system:
        return [model.system.event_of(name) for name in model.system.below(element.name)]
    return [element.name]


def _dependencies(
    model: Model, uses: Iterable[tuple[Model, Iterable[str]]]
) -> tuple[set[str], set[str]]:
    """Return the names of the events and of the parameters that the results may depend on."""
    events: set[str] = set()
    parameters: set[str] = set()
    substituted = [name for substitution in model.substitutions for name in substitution.events]
    for form, tops in uses:
        reached = form.below([*tops, *substituted])
        basic_events = [name for name in reached if name in form.basic_events]
        members = form.members_of(basic_events)
        events.update(reached, members)
        parameters.update(form.parameters_of([*basic_events, *members]))
    for step in model.all_instructions():
        if isinstance(step, If):
            parameters.update(model.parameters_below(parameters_in(step.condition)))
        elif isinstance(step, ExpressionSetting | CollectExpression):
            parameters.update(model.parameters_below(parameters_in(step.value)))
    for initiating_event in model.scenarios.initiating_events.values():
        if initiating_event.source:
            # The source of the frequency may be an event or a parameter.
            _, source = initiating_event.source
            reached = model.below([source])
            events.update(reached)
            parameters.update(model.parameters_below(reached))
            parameters.update(model.parameters_of(model.basic_events.keys() & reached))
    return events, parameters


def _element_for(model: Model, key: str) -> ElementName:
    """Return the house event, basic event or parameter that a key of `what_if` names."""
    event, parameter = _event_named(model, key), _parameter_named(model, key)
    if event and parameter and is_composite(model, key):
        return parameter
    if event and parameter:
        raise UsageError(
            Message(
                '"{name}" is both an event and a parameter. Write {as_event} or {as_parameter}.',
                name=key,
                as_event=_EVENT_PREFIX + key,
                as_parameter=_PARAMETER_PREFIX + key,
            )
        )
    element = event or parameter
    if element is None and key.startswith(_EVENT_PREFIX):
        element = _event_named(model, key.removeprefix(_EVENT_PREFIX))
    if element is None and key.startswith(_PARAMETER_PREFIX):
        element = _parameter_named(model, key.removeprefix(_PARAMETER_PREFIX))
    if element is None:
        raise UsageError(_why_not_settable(model, key))
    return element


def _event_named(model: Model, name: str) -> ElementName | None:
    if name in model.house_events:
        return ElementName("house-event", name)
    if model.system and is_composite(model, name):
        return ElementName("block" if name in model.system.blocks else "element", name)
    if name not in model.parameters and spared_element(model, name):
        return ElementName("basic-event", name)
    return ElementName("basic-event", name) if name in model.basic_events else None


def _parameter_named(model: Model, name: str) -> ElementName | None:
    return ElementName("parameter", name) if name in model.parameters else None


def _why_not_settable(model: Model, name: str) -> Text:
    if group := group_with_member(model, name):
        return Message(
            '"{name}" is in common-cause group "{group}". For its independent failure, '
            'set "[{name}]". For the whole group, set "{distribution}".',
            name=name,
            group=group.name,
            distribution=group.parameter("distribution"),
        )
    if name in model.gates:
        return Message(
            '"{name}" is a gate. Set a house event, a basic event or a parameter.', name=name
        )
    blocks = model.system.blocks if model.system else {}
    speller = Speller([*model.basic_events, *model.house_events, *model.parameters, *blocks])
    cause = Message('The model has no house event, basic event or parameter "{name}".', name=name)
    return sentences(cause, speller.suggest(name))


def _set_value(draft: ModelDraft, element: ElementName, value: object) -> bool | float:
    """Give a definition the value that the caller wrote, and return the value as it was read."""
    name = element.name
    if element.kind == "parameter":
        number = _read_number(value, draft.settable_parameter(name).unit)
        draft.set_parameter(name, number, location=None)
        return number
    number = _read_number(value)
    if element.kind == "house-event":
        draft.set_house_event(name, number)
        return bool(number)
    if not 0 <= number <= 1:
        raise UsageError(Message("A probability must be from 0 to 1."))
    if set_with_spares(draft, name, number):
        return number
    probabilities = {name: number}
    if is_composite(draft.original, name):
        probabilities = probabilities_for(draft.original, name, number)
    for event, probability in probabilities.items():
        draft.set_law(event, probability)
    return number


def _read_number(value: object, unit: str | None = None) -> float:
    """Read a number, a truth value, a percentage, or a time that is converted to `unit`."""
    if isinstance(value, str):
        text = value.strip().lower()
        if text in _TRUTH_VALUES:
            return float(_TRUTH_VALUES[text])
        if unit in ("hours", "years") and text[-1:].isalpha():
            return to_hours(text) / TIME_UNITS[unit].hours
        return parse_share(value)
    if not isinstance(value, Real) or not math.isfinite(value):
        raise UsageError(Message("It is not a finite number."))
    return float(value)
