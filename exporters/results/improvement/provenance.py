"""What a redundancy allocation was calculated from, and by which method."""

from ftree.analysis.redundancy_allocation.results import Improvement
from ftree.messages import Message

from ...report.blocks import Fact
from ...report.formatting import hours
from ...report.provenance import Provenance, invocation_of
from ..method_notes import EXACT, INDEPENDENCE, TIME_REDUNDANCY
from ..shared import opening_facts

_SEARCH_NOTES = {
    "exact": Message(
        "The search uses dynamic programming if the parts are in series, and otherwise branch and "
        "bound."
    ),
    "gain-per-cost": Message(
        "The search adds one spare at a time, where it gives the most gain for its cost."
    ),
    "weakest-first": Message(
        "The search adds one spare at a time, for the element that is most likely to fail."
    ),
}
_SPARES_NOTE = (
    Message("Spares"),
    Message(
        "A spare is identical to its element, costs the same, and fails independently of it. "
        "Switch-over is perfect. A spare does not protect against a common cause, or against an "
        "event such as bad weather."
    ),
)


def provenance(result: Improvement) -> Provenance:
    """Return the facts that open a report, and the notes on the method that close it."""
    facts: list[Fact] = [
        (Message("Top event"), result.top),
        (Message("Mission time"), hours(result.mission_time)),
    ]
    method: list[Fact] = [
        (Message("Search"), _SEARCH_NOTES[result.method]),
        TIME_REDUNDANCY if result.reliability_method == "time-redundancy" else EXACT,
        _SPARES_NOTE,
        INDEPENDENCE,
    ]
    return Provenance(
        opening_facts(result.model, facts),
        result.warnings,
        method,
        invocation_of("improve", [result.model], result.options),
    )
