"""The warnings that come with a plan of spares."""

from collections.abc import Iterable, Iterator

from ftree.analysis.rbd.mission_reliability import SeriesDecomposition
from ftree.domain.transforms.what_if import idle_settings
from ftree.messages import Command, Message, Names, Option, Problem, warning

from .problem import AllocationProblem


def tested_events(decomposition: SeriesDecomposition) -> list[str]:
    """Return the basic events under the top that have periodic tests."""
    model = decomposition.model
    return [name for name in decomposition.events if "periodic-test" in model.operations_of([name])]


def plan_warnings(
    problem: AllocationProblem, spared_names: Iterable[str], is_search_cut_short: bool
) -> Iterator[Problem]:
    """Yield the warnings of the model, of the problem, and of the plan for `spared_names`."""
    decomposition = problem.decomposition
    model = decomposition.model
    yield from model.warnings
    yield from idle_settings(model, [(model, [decomposition.top])])
    yield from decomposition.warnings()
    yield from problem.warnings

    blocks = problem.candidates.system.blocks
    groups_with_other_standby = [
        name
        for name in spared_names
        if name in blocks and blocks[name].standby != problem.standby_factor
    ]
    if groups_with_other_standby:
        text = Message(
            "The new units of {groups} wait as that group's other units do. {option} does not "
            "apply to them.",
            groups=Names(groups_with_other_standby),
            option=Option("spare"),
        )
        yield warning(text, code="group-keeps-standby")
    if not decomposition.has_reliability:
        text = Message(
            "Some parts are repaired or tested. So the figures here, and any target, are "
            "availabilities: the probability that the top event is false at the end of the mission."
        )
        yield warning(text, code="reliability-is-availability")
    if tested := tested_events(decomposition):
        text = Message(
            "The spares are chosen for one instant, the end of the mission. There the "
            "unavailability of {events} depends on the time since the last test, so another plan "
            "may give a better mean. To compare the means of two plans, use {command}.",
            events=Names(tested),
            command=Command("compare"),
        )
        yield warning(text, code="ranking-of-one-instant")
    if decomposition.time_redundant_elements:
        text = Message(
            "In the design method, max_interruption does not cover an element that has a spare. "
            "Every outage of its group counts as a failure. This errs on the safe side."
        )
        yield warning(text, code="spare-loses-time-redundancy")
        text = Message(
            "The design method ignores every outage after a first short one, so this reliability "
            "can be far too high. To see the strict figure, use {command} on the improved model.",
            command=Command("analyze"),
        )
        yield warning(text, code="design-method-reliability")
    if model.has_stage_tops and decomposition.top in model.tops:
        text = Message(
            "The plan counts every event over the whole mission, whichever stage uses it. To "
            "check the improved model stage by stage, use {command}.",
            command=Command("timeline"),
        )
        yield warning(text, code="stages-not-followed")
    if is_search_cut_short:
        text = Message("The search reached its limit on work, so a better plan may exist.")
        yield warning(text, code="search-cut-short")
