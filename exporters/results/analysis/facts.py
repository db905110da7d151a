"""The provenance of an analysis: what was analysed, and by which methods."""

from collections.abc import Iterator

from ftree.analysis.fault_tree.results import Analysis
from ftree.messages import Command, Message, Text

from ...report.blocks import Fact
from ...report.provenance import Provenance, invocation_of
from .. import method_notes
from ..shared import opening_facts, snapshot_facts
from .labels import SEQUENCES_NOTE, first_sets_note, sets_of_top

BIRNBAUM: Fact = (
    Message("Birnbaum"),
    Message("The top probability with the event certain, minus that with it impossible."),
)
_RAW_AND_RRW: Fact = (
    Message("RAW and RRW"),
    Message(
        "How many times the top probability grows if the event is certain (RAW), and falls if it "
        "is impossible (RRW)."
    ),
)
_CRITICALITY: Fact = (
    Message("Criticality"),
    Message("The share of the top probability that a perfect part would remove."),
)
_ESTIMATE: Fact = (
    Message("Estimate"),
    Message(
        "If the whole diagram does not fit the memory or the time, the cut sets above a cut-off "
        "are built directly. The probability of their union is exact, and random trials measure "
        "the rest. Importance is calculated from those sets alone."
    ),
)
_COMMON_CAUSES: Fact = (
    Message("Common causes"),
    Message(
        "Each member of a group fails by itself, as [A], or with others, as [A+B]. Those are the "
        "basic events."
    ),
)
_STAGES: Fact = (
    Message("Stages"),
    Message("To count each event only in its stages, use {command}.", command=Command("timeline")),
)
_MEAN: Fact = (
    Message("Mean unavailability"),
    Message(
        "The probability of the whole tree is integrated over the mission, between its tests and "
        "changes. It is not calculated from the means of the parts."
    ),
)
_SAMPLING: Fact = (
    Message("Uncertainty"),
    Message(
        "Each uncertain value is drawn once in each trial, so events that share a parameter change "
        "together. The exact probability is calculated for every trial."
    ),
)


def provenance(analysis: Analysis) -> Provenance:
    """Return what the report of an analysis opens and closes with."""

    def unlisted(listed: int) -> Iterator[Text]:
        for result in analysis.results:
            for sets in result.listings():
                if sets.count > listed:
                    yield first_sets_note(sets_of_top(sets, result.target.key), sets, listed)

    invocation = invocation_of("analyze", [analysis.model], analysis.options)
    return Provenance(
        analysis_facts(analysis), analysis.warnings, _method_notes(analysis), invocation, unlisted
    )


def analysis_facts(analysis: Analysis) -> list[Fact]:
    """Return the model, the time that was analysed, and the model's notes."""
    model, snapshot = analysis.model, analysis.snapshot
    facts = snapshot_facts(snapshot)
    has_top_of_model = any(result.name in model.tops for result in analysis.results)
    if model.has_stage_tops and snapshot.stage is None and has_top_of_model:
        note = Message("Every event counts for all that time, whichever stage uses it.")
        facts.append((Message("Stages"), note))
    return opening_facts(model, facts)


def _method_notes(analysis: Analysis) -> list[Fact]:
    """Return a note on each method that the analysis used."""
    model, results = analysis.model, analysis.results
    notes = []
    if not all(result.fallback for result in results):
        notes.append(method_notes.EXACT)
    if any(result.fallback for result in results):
        notes.append(_ESTIMATE)
    notes.append(method_notes.INDEPENDENCE)
    if model.has_stage_tops and analysis.snapshot.stage is None:
        notes.append(_STAGES)
    if any(result.mean_probability is not None for result in results):
        notes.append(_MEAN)
    if model.evolves:
        notes.append(method_notes.HISTORY)
    if any(result.listings() for result in results):
        notes += [method_notes.CUT_SETS, method_notes.FUSSELL_VESELY]
        notes += [_RAW_AND_RRW, BIRNBAUM, _CRITICALITY]
        notes += method_notes.significance_notes(analysis.thresholds, model)
    if analysis.snapshot.sequences:
        notes.append((Message("Sequences"), SEQUENCES_NOTE))
    if model.system:
        notes.append(method_notes.SYSTEMS)
    if any(result.time_redundancy for result in results):
        notes.append(method_notes.TIME_REDUNDANCY)
    if model.common_causes:
        notes.append(_COMMON_CAUSES)
    if any(result.uncertainty for result in results):
        notes.append(_SAMPLING)
    return notes
