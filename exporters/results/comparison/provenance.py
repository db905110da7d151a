"""What the two sides of a comparison are, and by which method they were solved."""

from collections.abc import Iterator
from functools import partial

from ftree.analysis.comparison.results import Comparison
from ftree.messages import Message, Option, Text

from ...report.blocks import Fact
from ...report.formatting import whole
from ...report.provenance import Provenance, invocation_of
from ..analysis.facts import analysis_facts
from ..method_notes import (
    CUT_SETS,
    EXACT,
    FUSSELL_VESELY,
    HISTORY,
    INDEPENDENCE,
    significance_notes,
)

_MEASURES: Fact = (
    Message("Measures"),
    Message(
        "Only figures of one measure are compared. The mean unavailability is compared where a "
        "part is tested or renewed. The unreliability is compared where short outages are "
        "tolerated, or where only one side can recover from a failure."
    ),
)


def provenance(comparison: Comparison) -> Provenance:
    """Return the facts that open a report, and the notes on the method that close it."""
    old, new = comparison.old, comparison.new
    method = [EXACT, INDEPENDENCE]
    if new.model.evolves:
        method.append(HISTORY)
    method += [_MEASURES, CUT_SETS, FUSSELL_VESELY, *significance_notes(new.thresholds, new.model)]
    return Provenance(
        _side_facts(comparison),
        comparison.warnings,
        method,
        invocation_of("compare", [old.model, new.model], comparison.options),
        partial(_unlisted_cut_sets, comparison),
    )


def _side_facts(comparison: Comparison) -> list[Fact]:
    """Return the facts that the two sides share, and then those of each side alone."""
    old_facts, new_facts = analysis_facts(comparison.old), analysis_facts(comparison.new)
    facts = [fact for fact in old_facts if fact in new_facts]
    for term, text in old_facts:
        if (term, text) not in new_facts:
            facts.append((Message("{term} (before)", term=term), text))
    for term, text in new_facts:
        if (term, text) not in old_facts:
            facts.append((Message("{term} (after)", term=term), text))
    return facts


def _unlisted_cut_sets(comparison: Comparison, listed: int | None) -> Iterator[Text]:
    """Yield a sentence for each list of cut sets that the data tables shorten."""
    if listed is None:
        return
    for difference in comparison.results:
        if difference.removed.count > listed:
            yield Message(
                "Of the {total} cut sets removed for {name}, the first {listed:,} are listed. "
                "For more, use {option}.",
                total=whole(difference.removed.count),
                name=difference.name,
                listed=listed,
                option=Option("list"),
            )
        if difference.added.count > listed:
            yield Message(
                "Of the {total} cut sets added for {name}, the first {listed:,} are listed. "
                "For more, use {option}.",
                total=whole(difference.added.count),
                name=difference.name,
                listed=listed,
                option=Option("list"),
            )
