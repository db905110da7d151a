"""What a timeline was calculated from, and by which method."""

from ftree.analysis.phased_mission.results import Timeline
from ftree.messages import Joined, Message

from ...report.blocks import Fact
from ...report.formatting import Words, hours
from ...report.provenance import Provenance, invocation_of
from ..method_notes import FUSSELL_VESELY, HISTORY, INDEPENDENCE, significance_notes
from ..shared import named, opening_facts

_Q_NOTE = (
    Message("Q"),
    Message("The probability that the current top event is true at a given time. It is exact."),
)
_MISSION_NOTE = (
    Message("Mission"),
    Message(
        "The mission fails if the top event of any stage is true at the end of that stage, or "
        "just before a change. With repair, a failure at any time counts. The probability of "
        "this is the unreliability. Where it cannot be found exactly, ftree gives bounds."
    ),
)


def provenance(timeline: Timeline) -> Provenance:
    """Return the facts that open a report, and the notes on the method that close it."""
    model = timeline.model
    method = [
        _Q_NOTE,
        _MISSION_NOTE,
        HISTORY,
        INDEPENDENCE,
        FUSSELL_VESELY,
        *significance_notes(timeline.thresholds, model),
    ]
    return Provenance(
        opening_facts(model, _mission_facts(timeline)),
        timeline.warnings,
        method,
        invocation_of("timeline", [model], timeline.options),
    )


def _mission_facts(timeline: Timeline) -> list[Fact]:
    mission, model = timeline.mission, timeline.model
    length: Words = hours(mission.duration)
    if mission.cycles == 1:
        length = Message(
            "{duration}: 1 cycle of {cycle:,.6g} h", duration=length, cycle=mission.duration
        )
    elif mission.cycles is not None:
        length = Message(
            "{duration}: {cycles:,.7g} cycles of {cycle:,.6g} h",
            duration=length,
            cycles=mission.cycles,
            cycle=mission.duration / mission.cycles,
        )
    start = Message("from {date}", date=model.start.date()) if model.start else None
    facts: list[Fact] = [(Message("Mission time"), Joined([length, start]))]
    if timeline.top is not None:
        facts.append((Message("Top event"), named(timeline.top, model.label_of(timeline.top))))
    return facts
