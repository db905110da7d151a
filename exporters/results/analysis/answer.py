"""The answer for one top event: its probability, and the events and cut sets that drive it."""

from ftree.analysis.fault_tree.results import Fallback, Result
from ftree.domain.model import Model
from ftree.engines.boolean.cut_sets import Truncation
from ftree.messages import Message, PluralMessage, Text, sentences

from ...report.blocks import (
    Beside,
    Card,
    Cards,
    Content,
    Diagram,
    Fact,
    Facts,
    Paragraph,
    ReportOptions,
    Table,
)
from ...report.formatting import (
    figure,
    outwards,
    percent,
    probability,
    rounded_span,
    whole,
)
from .headlines import lead_sentence, main_cards
from .importance import importance_table
from .labels import SET_TITLES, ranking_note, truncation_label
from .set_tables import set_table

_LEADING_ROWS = 5
# In a narrower card, a number of six digits would break across two lines.
_MOST_CARDS_IN_A_ROW = 5
_LEADING_COLUMNS = {
    "event",
    "events",
    "description",
    "share",
    "fussell-vesely",
    "structural",
    "raw",
}


def screen_answer(result: Result, model: Model) -> list[Content]:
    """Return the figures of a result in a few lines."""
    cards = [*main_cards(result, model), *approximation_cards(result)]
    if result.probability is None:
        cards.insert(
            0, Card(Message("Probability"), Message("unknown, since some basic events have none"))
        )
    contents: list[Content] = [Cards(cards)]
    if result.kind != "sequence" and (note := negation_note(result)):
        contents.append(Paragraph(note, "note"))
    return [*contents, _fallback_facts(result)]


def paged_answer(
    result: Result,
    options: ReportOptions,
    model: Model | None,
    truncation: Truncation,
    diagram: Diagram | None = None,
) -> list[Content]:
    """Return the answer in one sentence, its figures, and short tables of its main causes."""
    lead = Paragraph(lead_sentence(result, model), "lead")
    cards = main_cards(result, model)
    if uncertainty := result.uncertainty:
        interval = rounded_span(uncertainty.quantiles[5], uncertainty.quantiles[95], 2)
        meaning = Message("5% to 95%, estimated")
        if result.mean_leads:
            meaning = Message("5% to 95% at that one instant, estimated")
        cards.append(Card(Message("With the data's uncertainty"), interval, meaning))
    if result.cut_sets is None or result.importance is None:
        return [lead, Cards(cards), _fallback_facts(result)]
    events_title, sets_title = (
        Message("The events that matter most"),
        Message("The leading cut sets"),
    )
    tables = [
        importance_table(result.importance, _LEADING_ROWS, options, events_title, diagram),
        set_table(result.cut_sets, model, _LEADING_ROWS, options, sets_title, diagram),
    ]
    return [
        lead,
        *_rows_of_cards(cards, _count_cards(result, truncation)),
        _fallback_facts(result) or _interpretation(result),
        ranking_note(result),
        Beside([_shortened(table) for table in tables if table]),
    ]


def _rows_of_cards(figures: list[Card], counts: list[Card]) -> list[Cards]:
    if len(figures) + len(counts) <= _MOST_CARDS_IN_A_ROW:
        return [Cards([*figures, *counts])]
    return [Cards(figures), Cards(counts)]


def _shortened(table: Table) -> Table:
    return table.with_columns(lambda column: column.key in _LEADING_COLUMNS)


def _name_with_label(name: str, label: str) -> str:
    return f"{name} ({label})" if label else name


def approximation_cards(result: Result) -> list[Card]:
    """Return the two classical approximations of the probability, each labelled as one."""
    cards, label = [], Message("approximation")
    if result.ranked_by == "mean":
        label = Message("approximation of the mean")
    elif result.mean_leads:
        label = Message("approximation, at that one instant")
    if result.rare_event_sum is not None:
        cards.append(Card(Message("Rare-event sum"), figure(result.rare_event_sum, 6), label))
    if result.min_cut_upper_bound is not None:
        bound = probability(result.min_cut_upper_bound, 6)
        cards.append(Card(Message("Min-cut upper bound"), bound, label))
    return cards


def _count_cards(result: Result, truncation: Truncation) -> list[Card]:
    """Return the numbers of cut sets, of single points of failure and of significant events."""
    assert result.cut_sets is not None
    assert result.importance is not None
    limits = truncation_label(truncation, result)
    meaning = limits or Message("the ways in which it can happen")
    cards = [Card(SET_TITLES["cut set"], whole(result.cut_sets.count), meaning)]
    if result.coherent:
        single_events = result.cut_sets.by_order.get(1, 0)
        meaning = limits or Message("events that cause it alone")
        cards.append(Card(Message("Single points of failure"), f"{single_events:,}", meaning))
    classes = [row.significance for row in result.importance.values()]
    if any(classes):
        meaning = PluralMessage("of {count} basic event", "of {count:,} basic events", len(classes))
        high_count = classes.count("high")
        cards.append(Card(Message("Highly significant events"), f"{high_count:,}", meaning))
    return cards


def negation_note(result: Result) -> Text | None:
    """Return what negation does in the tree, or None if the tree has none."""
    if result.coherent is False:
        return Message(
            "The tree has negation and is not coherent: a failure can prevent the event. Its cut "
            "sets leave out the events that must not occur."
        )
    if not result.has_negation:
        return None
    if result.coherent:
        return Message(
            "The tree is written with negation, but is coherent: no failure ever prevents the "
            "event."
        )
    return Message("The tree is written with negation.")


def _fallback_facts(result: Result) -> Facts | None:
    """Return why a result is not exact, and how far each of its parts can be trusted."""
    fallback = result.fallback
    if fallback is None:
        return None
    reason = sentences(Message("The whole tree could not be solved."), fallback.cause)
    facts: list[Fact] = [(Message("Not exact"), reason)]
    if fallback.lower_bound is not None:
        proof = Message(
            "{bound}, proven: the probability of the union of the cut sets that were found.",
            bound=outwards(fallback.lower_bound, 6, up=False),
        )
        facts.append((Message("Lower bound"), sentences(proof, _sets_found(fallback))))
    if fallback.trials:
        trials = PluralMessage(
            "Estimated from {count} random trial.",
            "Estimated from {count:,} random trials.",
            fallback.trials,
        )
        facts.append((Message("The rest"), trials))
    if result.cut_sets is not None:
        caution = Message(
            "Shares and importance are approximate: they come from the sets that were found, and "
            "an event in none of them has no figures."
        )
        limit = _sets_found(fallback) if fallback.lower_bound is None else None
        facts.append((Message("Cut sets"), sentences(limit, caution)))
    return Facts(facts)


def _sets_found(fallback: Fallback) -> Text | None:
    if fallback.max_order is not None:
        return PluralMessage(
            "Only the cut sets of at most {count} event are found.",
            "Only the cut sets of at most {count:,} events are found.",
            fallback.max_order,
        )
    if fallback.cutoff:
        return Message(
            "Only the cut sets of probability {cutoff:g} or more are found.", cutoff=fallback.cutoff
        )
    return None


def _interpretation(result: Result) -> Paragraph | None:
    """Return what the ranking means, for a reader who does not know the measures."""
    rows = list((result.importance or {}).values())
    if not rows or not rows[0].fussell_vesely:
        return None
    leader, share = rows[0], percent(rows[0].fussell_vesely)
    tied_count = sum(percent(row.fussell_vesely) == share for row in rows)
    # With time redundancy, importance is about being down at the end, not about this probability.
    is_downtime = result.time_redundancy is not None
    if tied_count > 1:
        parts = [_tie_sentence(tied_count, share, is_downtime)]
    else:
        parts = [_leader_sentence(_name_with_label(leader.event, leader.label), share, is_downtime)]
        if (leader.criticality or 0) > 0 and not is_downtime:
            fall = percent(leader.criticality)
            parts.append(
                Message("If it never failed, the probability would fall by {fall}.", fall=fall)
            )
    subsystems = [
        f"{row.subsystem} ({percent(row.share)})"
        for row in (result.subsystems or {}).values()
        if row.subsystem and row.share
    ]
    if len(subsystems) > 1:
        parts.append(
            Message(
                "The subsystems with the largest shares are {first} and {second}.",
                first=subsystems[0],
                second=subsystems[1],
            )
        )
    if is_downtime:
        parts.append(
            Message("To see what a part adds to the probability of a long outage, set it to 0.")
        )
    return Paragraph(sentences(*parts))


def _leader_sentence(name: str, share: str, is_downtime: bool) -> Text:
    if is_downtime:
        return Message(
            "{name} matters most: it takes part in {share} of the time down.",
            name=name,
            share=share,
        )
    return Message(
        "{name} matters most: it takes part in {share} of the risk.", name=name, share=share
    )


def _tie_sentence(count: int, share: str, is_downtime: bool) -> Text:
    if is_downtime:
        return PluralMessage(
            "No single event leads: {count} event takes part in {share} of the time down.",
            "No single event leads: {count:,} events each take part in {share} of the time down.",
            count,
            share=share,
        )
    return PluralMessage(
        "No single event leads: {count} event takes part in {share} of the risk.",
        "No single event leads: {count:,} events each take part in {share} of the risk.",
        count,
        share=share,
    )
