"""A model in the terms of another format: without its groups, or as nothing but blocks."""

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from ftree.domain.checks.rbd import system_problems
from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.expressions import Expression, Operation
from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.domain.operators import GROUPS
from ftree.domain.rbd import System
from ftree.domain.selection import choose_top
from ftree.domain.transforms.rbd import fault_tree_to_rbd
from ftree.domain.transforms.rbd_elements import system_with_current_laws
from ftree.engines.markov.chains import TooManyStatesError
from ftree.engines.markov.closed_forms import closed_form
from ftree.engines.markov.evaluation import evaluator_at
from ftree.engines.markov.groups import group_chain
from ftree.messages import Problem, UsageError, errors_among, warning

_MOST_STATES = 60


def without_groups(model: Model) -> tuple[Model, list[Problem]]:
    """Each group gets a formula, or else its number at the mission time. Also says what is lost."""
    if model.system is None:
        return model, []
    system, time = system_with_current_laws(model, model.system), model.mission_time
    used = set(model.below([*model.gates, *model.other_roots]))
    events = {
        n: own for n, own in model.basic_events.items() if n in used or n not in system.elements
    }
    frozen, ages = [], _ages(model, events)
    for name, event in events.items():
        law = event.probability
        if not (isinstance(law, Operation) and law.name in GROUPS):
            continue
        evaluator = evaluator_at(model, ages.get(name, time))
        exact = float(evaluator.probabilities([name])[0][0])
        formula: Expression | None = None
        if all(own.is_markov for own in system.leaves(law.about[0])):
            with suppress(TooManyStatesError):
                formula = closed_form(group_chain(system, law.about[0], True, _MOST_STATES))
        # A sum of exponentials loses its digits where the probability is tiny.
        value = None if formula is None else evaluator.value(formula, name, None).number
        if value is None or not math.isclose(value, exact, rel_tol=1e-7):
            formula = exact
            frozen.append(name)
        events[name] = replace(event, probability=formula)
    lost = [
        f"{quoted(frozen, 100)} is written as its probability at {time:g} h, and holds only then"
    ] * bool(frozen)
    lost += ["max_interruption is left out, so every outage counts"] * bool(system.max_interruption)
    if system.top and system.stops and system.is_repaired(system.top):
        lost.append("while_down is left out, so elements go on failing while the system is down")
    notes = (*model.notes, *(f"{own}." for own in lost))
    tops = model.stated_tops if system.top else None
    kept = set(model.below(tops)) if tops else used | events.keys()
    plain = replace(
        model,
        system=None,
        notes=notes,
        gates={name: gate for name, gate in model.gates.items() if name in kept or not tops},
        basic_events={name: event for name, event in events.items() if name in kept},
    )
    return plain, [warning(text) for text in lost]


def _ages(model: Model, events: Iterable[str]) -> dict[str, float]:
    """How old each group is at the mission's end, where changes bring it in or renew it."""
    if not model.changes:
        return {}
    from ftree.analysis.phased_mission.event_states import histories_of
    from ftree.analysis.phased_mission.segments import Schedule

    groups = [name for name in events if not model.operations_of([name]).isdisjoint(GROUPS)]
    schedule = Schedule(model, *model.span())
    anchor = schedule.end * (1 - SAME_TIME / 2)
    ages = {n: own.age_under_one_law(anchor) for n, own in histories_of(schedule, groups).items()}
    return {name: age for name, age in ages.items() if age is not None}


def as_blocks(model: Model) -> System:
    """The whole model as a system, or an error that says what a system file cannot hold."""
    if model.evolves or model.stages or model.scenarios.trees or model.substitutions:
        raise UsageError(
            "a system file has no stages, changes, event trees or substitutions; write XML"
        )
    top = choose_top(model, None)
    system = system_with_current_laws(model, fault_tree_to_rbd(model, top))
    below = system.below(system.top or top)
    laws = {name: event.probability for name, event in model.basic_events.items()}
    odd = [
        own.name
        for own in system.leaves(system.top or top)
        if laws.get(own.name) is not None
        if (own.life is None and own.probability is None) or model.is_uncertain([own.name])
    ]
    named = {*below, *map(system.event_of, below)}
    odd += [n for n, law in system.laws.items() if n not in named and laws.get(n, law) is not law]
    blocks = [system.blocks[name] for name in below if name in system.blocks]
    odd += [
        own.name
        for own in blocks
        if not (own.figures or own.graph or 0 < own.need <= len(own.members))
    ]
    if odd:
        raise UsageError(f"a system file has no form for {quoted(odd)}; write XML")
    # In a group, an element that never fails is written with a rate of 0, and keeps its repair.
    stated = model.system.elements if model.system else {}
    timed = {e.name for own in blocks if own.crews for e in system.leaves(own.name)}
    sound = {
        name: replace(own, probability=None, repair=stated[name].repair)
        for name, own in system.elements.items()
        if own.probability == 0 and (name in timed or name in system.grouped) and name in stated
    }
    system = replace(system, elements={**system.elements, **sound})
    if faults := errors_among(system_problems(system)):
        raise UsageError(f"a system file cannot hold these values: {faults[0].message}")
    return system
