"""The section for each family of minimal sets: cut sets, prime implicants or path sets."""

from ftree.analysis.fault_tree.results import Result
from ftree.domain.model import Model
from ftree.engines.boolean.cut_sets import MinimalSets
from ftree.messages import Joined, Message, PluralMessage, Text, sentences

from ...report.blocks import Beside, Content, Fact, Facts, Paragraph
from ...report.formatting import Words, percent, probability, whole
from .answer import approximation_cards, negation_note
from .detail import Detail
from .labels import SET_TITLES, ranked_probability, ranking_note, truncation_label
from .set_tables import set_table, unlisted_sets

_MOST_ORDERS = 40


def add_sets(detail: Detail, sets: MinimalSets) -> None:
    """Add the section that counts, explains and lists one family of sets."""
    result, options = detail.result, detail.options
    has_probabilities = result.probability is not None
    contents: list[Content] = [_truncation_note(result, sets)]
    if sets.count:
        contents.append(Paragraph(_definition(sets, result.name), "note"))
    contents += [ranking_note(result), _counts_by_order(sets)]
    if options.is_paged and sets.kind == "cut set":
        contents.append(_contributions(result, sets, detail.analysis.model))
    contents += [
        set_table(
            sets,
            detail.analysis.model,
            options.most_rows,
            options,
            _table_title(sets, options.most_rows) if options.is_paged else "",
            detail.diagram,
            has_probabilities,
        ),
        unlisted_sets(sets, result.target.key, options, has_probabilities),
    ]
    summary = _count_summary(sets)
    if truncation := truncation_label(detail.analysis.truncation, result):
        summary = Message("{text} ({remark})", text=summary, remark=truncation)
    detail.add(SET_TITLES[sets.kind], contents, summary)


def _count_summary(sets: MinimalSets) -> Words:
    """Return the number of sets, and their size if they all have the same size."""
    total = whole(sets.count)
    if sets.count < 2 or len(sets.by_order) > 1:
        return total
    (order,) = sets.by_order
    if order == 1:
        return Message("{total}, each a single event", total=total)
    return PluralMessage(
        "{total}, each of {count} event", "{total}, each of {count:,} events", order, total=total
    )


def _truncation_note(result: Result, sets: MinimalSets) -> Paragraph | None:
    if sets.complete or result.fallback:
        return None
    note: Text = Message("The list is narrowed; the probability and importance are not.")
    if sets.share is not None:
        share = Message("These make up {share} of the sum.", share=percent(sets.share))
        note = sentences(note, share)
    return Paragraph(note, "note")


def _definition(sets: MinimalSets, top: str) -> Text:
    if sets.kind == "cut set":
        return Message("Each is a smallest set of events that together cause {top}.", top=top)
    if sets.kind == "path set":
        return Message(
            "Each is a smallest set of events whose absence prevents {top}, even if all other "
            "events occur. Its probability is that none of its events occurs.",
            top=top,
        )
    return Message(
        "Each is a smallest set of conditions that cause {top} whatever else happens. ~ marks an "
        "event that must not occur.",
        top=top,
    )


def _counts_by_order(sets: MinimalSets) -> Paragraph | None:
    if len(sets.by_order) < 2:
        return None
    counts: list[Words] = [
        Joined([str(order), whole(count)], ":\xa0")
        for order, count in list(sets.by_order.items())[:_MOST_ORDERS]
    ]
    if omitted := len(sets.by_order) - len(counts):
        counts.append(
            PluralMessage("and {count} larger size", "and {count:,} larger sizes", omitted)
        )
    return Paragraph(
        Message("By number of events:  {counts}", counts=Joined(counts, ";  ")), "note"
    )


def _table_title(sets: MinimalSets, listed: int | None) -> Text:
    if listed is None or sets.count <= listed:
        return Message("All of them")
    return Message("The first {listed:,}", listed=listed)


def _contributions(result: Result, cut_sets: MinimalSets, model: Model) -> Beside:
    """Return a chart of the leading cut sets, beside the approximations made from all of them."""
    from .charts import cut_set_bars

    facts: list[Fact] = []
    if approximations := approximation_cards(result):
        is_exact = result.method == "exact"
        term = Message("Exact probability") if is_exact else Message("Estimated probability")
        facts.append((term, probability(ranked_probability(result), 6)))
        for name, value, meaning in approximations:
            facts.append((name, Message("{text} ({remark})", text=value, remark=meaning)))
    if note := negation_note(result):
        facts.append((Message("Negation"), note))
    return Beside([cut_set_bars(cut_sets, model), Facts(facts)] if facts else [])
