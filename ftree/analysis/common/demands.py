"""Warnings and refusals about fixed probabilities in a mission of several cycles."""

from collections.abc import Iterable, Iterator

from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.model import Model
from ftree.domain.stages import ON_EACH_DEMAND
from ftree.messages import Command, Message, Names, Option, Problem, UsageError, sentences, warning

# These are the syntax of files, so they are never translated.
_IN_EQUATIONS = f"{{{ON_EACH_DEMAND}=true}}"
_IN_XML = f'<attribute name="{ON_EACH_DEMAND}" value="true"/>'


def single_draw_warnings(
    model: Model, uses: Iterable[tuple[Model, Iterable[str]]], cycle_length: float, end: float
) -> Iterator[Problem]:
    """Warn of the fixed probabilities that are drawn once for several cycles, by default.

    `uses` pairs each form of the model that is analysed with its top gates.
    """
    if not model.stages or end <= cycle_length * (1 + SAME_TIME):
        return
    names: dict[str, None] = {}
    for form, tops in uses:
        for name in form.basic_events_below(tops):
            event = form.basic_events[name]
            if (
                name in model.basic_events
                and ON_EACH_DEMAND not in event.attributes
                and event.probability not in (None, 0.0, 1.0)
                and not form.depends_on_time([name])
            ):
                names[name] = None
    if not names:
        return
    for group in model.common_causes:
        # The user writes the attribute on the members, and not on the events made for them.
        members = [name for name in group.members if names.keys() & model.inputs[name]]
        causes = {cause for name in members for cause in model.inputs[name]}
        names = dict.fromkeys([*(name for name in names if name not in causes), *members])
    text = Message(
        "The fixed probability of {events} is drawn once for all the cycles, and not at each "
        "start. If the part can fail anew in every cycle, write {equations} after its probability "
        "in equations, {xml} in its attributes in XML, or true in a column {column} of a table. "
        "Write false to keep one draw without this warning.",
        events=Names(names),
        equations=_IN_EQUATIONS,
        xml=_IN_XML,
        column=f'"{ON_EACH_DEMAND}"',
    )
    yield warning(text, code="probability-drawn-once")


def refuse_demands(model: Model, command: str) -> None:
    """Raise UsageError if an event fails on each demand. `command` cannot follow demands."""
    if model.demands:
        raise UsageError(_cannot_follow(model, command))


def require_one_demand(model: Model, mission_time: float, command: str) -> None:
    """Raise UsageError unless each event that fails on each demand has one, at the start."""
    if not model.demands:
        return
    cycle_length, end = model.span(mission_time)
    if any(stages != (0,) for stages in model.demands.values()):
        raise UsageError(_cannot_follow(model, command))
    if end > cycle_length * (1 + SAME_TIME):
        advice = None
        if model.cycle and model.cycle.duration is not None:
            one_cycle = Option("mission-time", f"{cycle_length:.12g}h")
            advice = Message("For one cycle, give {option}.", option=one_cycle)
        raise UsageError(sentences(_cannot_follow(model, command), advice))


def _cannot_follow(model: Model, command: str) -> Message:
    return Message(
        "These events fail on each demand, which {command} cannot follow: {events}. "
        "Use {timeline}.",
        command=Command(command),
        events=Names(model.demands),
        timeline=Command("timeline"),
    )
