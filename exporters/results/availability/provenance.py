"""What an availability was calculated from, and by which method."""

from ftree.analysis.availability.results import Availability
from ftree.messages import Message

from ...report.blocks import Fact
from ...report.formatting import hours
from ...report.provenance import Provenance, invocation_of
from ..shared import opening_facts

_METHOD_NOTES = {
    "exact": Message(
        "The figures are exact. They come from the Markov chain of the system, in which identical "
        "elements are merged."
    ),
    "bounds": Message(
        "Each group is solved alone. Each figure of the system is the middle of two bounds. The "
        "worse bound assumes that a stop of the system also stops the repairs in the other groups."
    ),
    "simulation": Message(
        "The figures come from one long simulation, event by event, with a fixed seed. It is "
        "divided into 40 batches. The confidence level of the intervals is 99%."
    ),
}
_WHILE_DOWN = Message("While it is down")
_WHILE_DOWN_FACTS = {
    "stop": Message("working elements stop"),
    "run": Message("working elements can still fail"),
}
_WHILE_DOWN_NOTES = {
    "stop": Message("Working elements stop, and cannot fail. Repairs continue."),
    "run": Message("Working elements can still fail, as in a fault tree. Repairs continue."),
}
_FIGURES_NOTE = (
    Message("Figures"),
    Message(
        "The time to first failure and the reliability are for a system that starts new. All "
        "other figures are long-run values. The MTBF is the mean up time."
    ),
)
_ASSUMPTIONS_NOTE = (
    Message("Assumptions"),
    Message(
        "Failures are found immediately, switch-over is perfect, and a repaired element is as good "
        "as new. An element outside a group has its own repair crew. A year is 8,760 hours."
    ),
)
_COMMON_CAUSE_NOTE = (
    Message("Common causes"),
    Message(
        "Each cause occurs at its share of the failure rate, and one repair restores all the "
        "members that it failed. It has the same share of the unavailability, as in a fault tree."
    ),
)
_OUT_OF_SERVICE_NOTE = (
    Message("Out of service"),
    Message("An element with a probability of 1 is failed all of the time, and takes no crew."),
)


def provenance(result: Availability) -> Provenance:
    """Return the facts that open a report, and the notes on the method that close it."""
    facts: list[Fact] = [
        (Message("System"), result.top),
        (Message("Mission time"), hours(result.mission_time)),
        (_WHILE_DOWN, _WHILE_DOWN_FACTS[result.while_down]),
    ]
    method: list[Fact] = [
        (Message("Method"), _METHOD_NOTES[result.method]),
        (_WHILE_DOWN, _WHILE_DOWN_NOTES[result.while_down]),
        _FIGURES_NOTE,
        _ASSUMPTIONS_NOTE,
    ]
    if result.model.common_causes:
        method.append(_COMMON_CAUSE_NOTE)
    if any(element.is_out for element in result.system.leaves(result.system.top or result.top)):
        method.append(_OUT_OF_SERVICE_NOTE)
    return Provenance(
        opening_facts(result.model, facts),
        result.warnings,
        method,
        invocation_of("availability", [result.model], result.options),
    )
