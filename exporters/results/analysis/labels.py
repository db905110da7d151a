"""The titles and phrases that several sections of an analysis use."""

from ftree.analysis.fault_tree.results import Result
from ftree.engines.boolean.cut_sets import Kind, MinimalSets, Truncation
from ftree.messages import Message, Option, PluralMessage, Text

from ...report.blocks import Paragraph
from ...report.formatting import whole

SET_TITLES: dict[Kind, Text] = {
    "cut set": Message("Minimal cut sets"),
    "path set": Message("Minimal path sets"),
    "prime implicant": Message("Prime implicants"),
}
SEQUENCES_NOTE = Message(
    "A sequence's probability is conditional on its initiating event, with its success branches "
    "treated exactly. Its cut sets name only what must fail."
)
STRUCTURAL_MEANING = Message("The share of the other events' states in which this one decides.")
NO_SUBSYSTEM = Message("(none)")
DRIVERS_TITLE = Message("What drives the spread")
DRIVERS_NOTE = Message(
    "The share is the square of the value's rank correlation with the result: about how much of "
    "the spread it explains."
)


def result_title(result: Result) -> Text:
    """Return the kind and the name of a result."""
    if result.kind == "sequence":
        return Message("Sequence {name}", name=result.target.key)
    return Message("Top event {name}", name=result.name)


def ranking_note(result: Result) -> Paragraph | None:
    """Say whether sets and importance are averages, where the reader could take them for others."""
    if result.ranked_by == "mean":
        return Paragraph(
            Message("The sets and the importance are averages over the mission."), "note"
        )
    if result.mean_leads:
        return Paragraph(
            Message("The sets and the importance are of one instant, and not averages."), "note"
        )
    return None


def ranked_probability(result: Result) -> float | None:
    """Return the probability that the sets and the importance of a result explain."""
    return result.mean_probability if result.ranked_by == "mean" else result.probability


def sets_of_top(sets: MinimalSets, top: str) -> Text:
    """Return a title for a family of sets that names its top event."""
    if sets.kind == "cut set":
        return Message("Cut sets of {top}", top=top)
    if sets.kind == "path set":
        return Message("Path sets of {top}", top=top)
    return Message("Prime implicants of {top}", top=top)


def first_sets_note(title: Text, sets: MinimalSets, listed: int) -> Text:
    """Return a sentence that says how many of the sets are listed."""
    return Message(
        "{title}: the first {listed:,} of {total} are listed ({option}).",
        title=title,
        listed=listed,
        total=whole(sets.count),
        option=Option("list"),
    )


def truncation_label(truncation: Truncation, result: Result) -> Text | None:
    """Return which sets a result has, or None if it has them all.

    Both the user's truncation and a fallback can drop sets. The stricter limit counts.
    """
    max_order, cutoff = truncation.max_order, truncation.cutoff
    if fallback := result.fallback:
        max_order = min(filter(None, (max_order, fallback.max_order)), default=None)
        cutoff = max(filter(None, (cutoff, fallback.cutoff)), default=None)
    if max_order is None:
        if cutoff is None:
            return None
        return Message("only those of probability {cutoff:g} or more", cutoff=cutoff)
    if cutoff is None:
        return PluralMessage(
            "only those of at most {count} event",
            "only those of at most {count:,} events",
            max_order,
        )
    return PluralMessage(
        "only those of at most {count} event and of probability {cutoff:g} or more",
        "only those of at most {count:,} events and of probability {cutoff:g} or more",
        max_order,
        cutoff=cutoff,
    )
