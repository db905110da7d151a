"""The groups of a model as laws of basic events, with its elements' laws as they are now."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from ftree.domain.checks.rbd import is_solvable
from ftree.domain.evaluation.evaluator import Evaluator
from ftree.domain.evaluation.units import clock_of
from ftree.domain.expressions import Operation, operations_in
from ftree.domain.laws.unavailability import Array, Chances
from ftree.domain.model import Model
from ftree.domain.rbd import Duration, Element, System
from ftree.domain.transforms.rbd import group_law
from ftree.messages import LimitError, ModelError, Problem

from .chains import MOST_STATES, Chain
from .groups import group_chain
from .transient import chances_over

_SOLVED: "WeakKeyDictionary[Model, tuple[System, dict[str, Chain]]]" = WeakKeyDictionary()


def group_chances(model: Model, name: str, times: Array) -> Chances:
    assert model.system is not None
    if model not in _SOLVED:
        _SOLVED[model] = as_it_is(model, model.system), {}
    return part_chances(*_SOLVED[model], name, times)


def part_chances(system: System, chains: dict[str, Chain], name: str, times: Array) -> Chances:
    """`chains` keeps what has been made."""
    leaves = system.leaves(name)
    if lifeless := [own for own in leaves if own.life is None]:
        message = f'"{lifeless[0].name}" is in the group "{name}", and needs a failure rate'
        message += "; a fixed probability will not do" * (lifeless[0].probability is not None)
        raise ModelError([Problem(message, lifeless[0].location)])
    if is_solvable(system, name) and not all(own.is_markov for own in leaves):
        from .convolution import cold_chances

        return cold_chances(tuple(own.life for own in leaves if own.life), times)
    if name not in chains:
        # As in any fault tree, elements go on failing. Without repair that changes nothing.
        chains[name] = group_chain(system, name, not system.is_repaired(name), MOST_STATES)
    down, up = chances_over(chains[name], times)
    if np.isnan(down).any():
        raise LimitError(
            f'"{name}" has {len(chains[name]):,} states, too many to follow for so long; '
            "`ftree availability` gives its figures in the long run"
        )
    return down, up


def as_it_is(model: Model, system: System) -> System:
    """With each law that data or a what-if has replaced, or that only the model has."""
    elements, blocks = dict(system.elements), dict(system.blocks)
    stated = model.system or system
    names = {stated.event_of(name): name for name in blocks}
    for event in model.basic_events.values():
        name = names.get(event.name, event.name)
        if name not in elements and name not in blocks:
            continue
        own = elements.get(name) or Element(name=name)
        own = replace(own, label=event.label, attributes=event.attributes, location=event.location)
        if event.name not in system.laws or system.laws[event.name] is not event.probability:
            blocks.pop(name, None)
            elements[name] = _with_law(own, model, event.name)
        elif name in elements:
            elements[name] = own
    return replace(system, elements=elements, blocks=blocks)


def with_groups_renewed(model: Model, system: System) -> Model:
    """Data on its members may have made a group a repaired one, or one that can be solved."""
    now, laws = as_it_is(model, system), {}
    for name in filter(now.is_group, now.blocks):
        event, law = system.event_of(name), group_law(now, name)
        if law is not None and event in system.laws:
            laws[event] = law
    events = {name: replace(model.basic_events[name], probability=laws[name]) for name in laws}
    return replace(
        model,
        basic_events={**model.basic_events, **events},
        system=replace(system, laws={**system.laws, **laws}),
    )


def _with_law(element: Element, model: Model, event: str) -> Element:
    law, unit = model.basic_events[event].probability, None
    element = replace(element, probability=None, life=None, repair=None)
    while isinstance(law, str):
        parameter = model.parameters[law]
        law, unit = parameter.value, parameter.unit
    if law is not None and not model.depends_on_time([event]):
        chance = float(Evaluator(model, 0.0).chances([event])[0][0])
        return replace(element, probability=chance, life=None if chance else Duration("erlang"))
    if not isinstance(law, Operation) or law.name not in ("exponential", "GLM", "Weibull"):
        return element
    ages, clock = np.array([1.0, 7e3]), clock_of(operations_in(law), unit)
    *values, time = Evaluator(model, ages).arguments(law, unit)
    if any(value.ndim for value in values) or not np.allclose(time * clock, ages, 1e-14, 0):
        return element
    match law.name, [float(value) for value in values]:
        case "exponential", [rate]:
            return replace(element, life=Duration("erlang", rate=rate / clock))
        case "GLM", [0, rate, repair]:
            mending = Duration("erlang", rate=repair / clock) if repair else None
            return replace(element, life=Duration("erlang", rate=rate / clock), repair=mending)
        case "Weibull", [scale, shape, 0]:
            return replace(element, life=Duration("weibull", shape, scale=scale * clock))
    return element
