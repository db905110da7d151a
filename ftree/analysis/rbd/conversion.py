"""Converts a model to what a file format can hold: a plain fault tree, or only blocks.

The conversion solves Markov chains and may lose information, so it is only for export.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from ftree.domain.checks.rbd import member_settings, system_problems
from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.expressions import Expression, Operation
from ftree.domain.model import Model
from ftree.domain.operators import GROUP_LAWS
from ftree.domain.rbd import System
from ftree.domain.selection import choose_top
from ftree.domain.transforms.group_records import with_group_records
from ftree.domain.transforms.rbd import fault_tree_to_rbd
from ftree.domain.transforms.rbd_elements import system_with_current_laws
from ftree.engines.markov.chains import TooManyStatesError
from ftree.engines.markov.closed_forms import closed_form
from ftree.engines.markov.evaluation import evaluator_at
from ftree.engines.markov.groups import group_chain
from ftree.messages import Message, Names, Problem, UsageError, errors_among, sentences, warning

# A group with more states would need a formula that is too long to be of use.
_MOST_STATES = 60
_FORMULA_TOLERANCE = 1e-7


def without_groups(model: Model) -> tuple[Model, list[Problem]]:
    """Return the model as a plain fault tree, and a warning for each thing that is lost.

    Each standby or repair group gets a formula if it has one, and else its probability at the
    mission time. The warnings also become notes of the model, so that the file keeps them.
    """
    if model.system is None:
        return model, []
    if altered := [member for _, _, member in member_settings(model)]:
        raise UsageError(
            Message(
                "A change alters {members} inside a group, and only a system file can hold the "
                "members of a group. Keep the files as they are.",
                members=Names(dict.fromkeys(altered)),
            )
        )
    system = system_with_current_laws(model, model.system)
    used = set(model.below([*model.gates, *model.other_roots]))
    events = {
        name: event
        for name, event in model.basic_events.items()
        if name in used or name not in system.elements
    }
    ages, fixed_groups = _group_ages(model, events), []
    for name, event in events.items():
        law = event.probability
        if isinstance(law, Operation) and law.name in GROUP_LAWS:
            age = ages.get(name, model.mission_time)
            probability = float(evaluator_at(model, age).probabilities([name])[0][0])
            formula = _group_formula(model, system, law.about[0], age, probability)
            if formula is None:
                fixed_groups.append(name)
            events[name] = replace(event, probability=probability if formula is None else formula)
    losses = list(_losses(system, fixed_groups, model.mission_time))
    tops = model.stated_tops if system.top else None
    kept = set(model.below(tops)) if tops else used | events.keys()
    fault_tree = replace(
        model,
        system=None,
        notes=(*model.notes, *(loss.message for loss in losses)),
        gates={name: gate for name, gate in model.gates.items() if name in kept or not tops},
        basic_events={name: event for name, event in events.items() if name in kept},
    )
    return with_group_records(model, fault_tree), losses


def _group_formula(
    model: Model, system: System, group: str, age: float, probability: float
) -> Expression | None:
    """Return the group's law in closed form, if it has one that gives the exact `probability`."""
    if (works := system.fixed_state(group)) is not None:
        return float(not works)
    formula = None
    if all(element.is_markov for element in system.leaves(group)):
        with suppress(TooManyStatesError):
            formula = closed_form(group_chain(system, group, True, _MOST_STATES))
    if formula is None:
        return None
    # A sum of exponentials loses its digits where the probability is tiny.
    value = evaluator_at(model, age).value(formula).number
    return formula if math.isclose(value, probability, rel_tol=_FORMULA_TOLERANCE) else None


def _losses(system: System, fixed_groups: Sequence[str], time: float) -> Iterator[Problem]:
    if fixed_groups:
        message = Message(
            "Each of these groups is written as its probability at {time:g} h, which is right only "
            "at that time: {groups}.",
            time=time,
            groups=Names(fixed_groups, most=100),
        )
        yield warning(message, code="group-written-as-number")
    if system.max_interruption:
        message = Message("max_interruption is left out, so every outage counts as a failure.")
        yield warning(message, code="time-redundancy-not-written")
    if system.top and system.stops and system.is_repaired(system.top):
        message = Message(
            "while_down is left out, so elements continue to fail while the system is down."
        )
        yield warning(message, code="while-down-not-written")


def _group_ages(model: Model, events: Iterable[str]) -> dict[str, float]:
    """Return the age at the mission's end of each group that a change brings in or renews."""
    if not model.changes:
        return {}
    from ftree.analysis.phased_mission.components.histories import event_histories
    from ftree.analysis.phased_mission.segments import Schedule

    groups = [name for name in events if model.operations_of([name]) & GROUP_LAWS]
    schedule = Schedule(model, *model.span())
    just_before_end = schedule.end * (1 - SAME_TIME / 2)
    histories = event_histories(schedule, groups)
    ages = {name: history.age_under_one_law(just_before_end) for name, history in histories.items()}
    return {name: age for name, age in ages.items() if age is not None}


def as_blocks(model: Model) -> System:
    """Return the whole model as a system, or raise an error that says what cannot be written."""
    if model.evolves or model.stages or model.scenarios.trees or model.substitutions:
        raise UsageError(
            Message(
                "A system file has no stages, changes, event trees or substitutions. Write XML."
            )
        )
    top = choose_top(model, None)
    system = system_with_current_laws(model, fault_tree_to_rbd(model, top))
    root = system.top or top
    if unwritable := _unwritable_parts(model, system, root):
        raise UsageError(
            Message("A system file has no form for {names}. Write XML.", names=Names(unwritable))
        )
    system = _with_zero_rates_in_groups(model, system, root)
    if errors := errors_among(system_problems(system)):
        refusal = Message("A system file cannot hold these values.")
        raise UsageError(sentences(refusal, errors[0].description))
    return system


def _unwritable_parts(model: Model, system: System, root: str) -> list[str]:
    laws = {name: event.probability for name, event in model.basic_events.items()}
    below = system.below(root)
    # Their laws are expressions that a system file has no keys for.
    elements = [
        element.name
        for element in system.leaves(root)
        if laws.get(element.name) is not None
        if (element.life is None and element.probability is None)
        or model.is_uncertain([element.name])
        or (element.repair is not None and _is_common_cause(model, element.name))
    ]
    # These events, such as the parts of a monitored pair, were generated and then edited.
    written = {*below, *map(system.event_of, below)}
    generated_events = [
        name
        for name in system.laws
        if name not in written and name in laws and not system.is_unchanged(name, laws[name])
    ]
    # They always work or never work.
    constant_blocks = [
        block.name
        for block in (system.blocks[name] for name in below if name in system.blocks)
        if not (block.figures or block.graph or 0 < block.need <= len(block.members))
    ]
    return [*elements, *generated_events, *constant_blocks]


def _is_common_cause(model: Model, event: str) -> bool:
    law = model.basic_events[event].probability
    return isinstance(law, str) and law in model.group_of


def _with_zero_rates_in_groups(model: Model, system: System, root: str) -> System:
    """In a group, an element that never fails is written with a rate of 0, and keeps its repair."""
    stated = model.system.elements if model.system else {}
    blocks = (system.blocks[name] for name in system.below(root) if name in system.blocks)
    with_crews = {
        element.name for block in blocks if block.crews for element in system.leaves(block.name)
    }
    perfect = {
        name: replace(element, probability=None, repair=stated[name].repair)
        for name, element in system.elements.items()
        if element.probability == 0 and name in stated and stated[name].life
        if name in with_crews or name in system.grouped
    }
    return replace(system, elements={**system.elements, **perfect})
