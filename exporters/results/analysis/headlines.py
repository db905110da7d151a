"""The main figures of a top event or a sequence, each with its measure and its period."""

from ftree.analysis.common.measures import Measure, Measured
from ftree.analysis.fault_tree.results import Result
from ftree.domain.model import Model
from ftree.messages import Joined, Message, Text, sentences

from ...report.blocks import Card
from ...report.formatting import Words, near_one, probability, span
from ..measures import headline, is_timeless, measure_card, period_text
from ..shared import frequency_text, method_with_interval
from .labels import result_title

# Bounds that are further apart than this factor say too little to stand in the answer.
_WIDEST_USEFUL_BOUNDS = 10


def lead_sentence(result: Result, model: Model | None) -> Text:
    """Return the answer in plain words."""
    name: Words = f"{result.label} ({result.name})" if result.label else result_title(result)
    figures = list(result.figures(result.time).values())
    if not figures:
        return Message(
            "{name}: some basic events have no data, so the probability is unknown.", name=name
        )
    if result.kind == "sequence":
        return _sequence_sentence(name, result, figures[0], model)
    lead = headline(name, figures[0], model)
    if not result.time_redundancy:
        return lead
    strict = Message(
        "That is by the design method. If every outage must be short, it is {value}.",
        value=probability(1 - result.time_redundancy.strict, 3),
    )
    return sentences(lead, strict)


def _sequence_sentence(name: Words, result: Result, figure: Measured, model: Model | None) -> Text:
    period = period_text(result.time, model)
    value: Words = probability(figure.value, 3)
    if figure.method == "estimate":
        value = Message("{value} (an estimate)", value=value)
    if result.mean_leads and result.mean_frequency is not None:
        return Message(
            "{name}: on average over {period}, its frequency is {frequency}.",
            name=name,
            period=period,
            frequency=frequency_text(result.mean_frequency, result.frequency_unit),
        )
    if figure.measure == Measure.MEAN_UNAVAILABILITY:
        return Message(
            "{name}: on average over {period}, it follows its initiating event with probability "
            "{value}.",
            name=name,
            period=period,
            value=value,
        )
    if model and is_timeless(model):
        return Message(
            "{name}: it follows its initiating event with probability {value}.",
            name=name,
            value=value,
        )
    return Message(
        "{name}: at the end of {period}, it follows its initiating event with probability {value}.",
        name=name,
        period=period,
        value=value,
    )


def main_cards(result: Result, model: Model | None) -> list[Card]:
    """Return a card for each figure of a result, the main one first."""
    if result.kind == "sequence":
        return _sequence_cards(result, model)
    main_figures = list(result.figures(result.time).values())
    cards = [measure_card(figure, model) for figure in main_figures if _is_informative(figure)]
    if result.reliability is not None and not (model and not model.system and is_timeless(model)):
        meaning = _meaning_of_reliability(result, model)
        cards.append(Card(Message("Reliability"), near_one(result.reliability), meaning))
    elif result.reliability_interval and len(cards) == len(main_figures):
        method = Message("99% interval") if result.method == "estimate" else Message("bounds")
        meaning = Joined([method, _meaning_of_reliability(result, model)], "; ")
        cards.append(Card(Message("Reliability"), span(result.reliability_interval), meaning))
    return cards


def _is_informative(figure: Measured) -> bool:
    if figure.method == "estimate" or figure.interval is None:
        return True
    low, high = figure.interval
    return high <= low * _WIDEST_USEFUL_BOUNDS or high < 1 / _WIDEST_USEFUL_BOUNDS


def _meaning_of_reliability(result: Result, model: Model | None) -> Text:
    if result.time_redundancy:
        strict = near_one(result.time_redundancy.strict)
        return Message("by time redundancy; strictly {value}", value=strict)
    if model and is_timeless(model):
        return Message("no failure in the mission")
    period = period_text(result.time, model)
    if result.repaired:
        return Message("no failure in {period}, with repair", period=period)
    return Message("no failure in {period}", period=period)


def _sequence_cards(result: Result, model: Model | None) -> list[Card]:
    period, unit = period_text(result.time, model), result.frequency_unit
    instant = (
        None if model and is_timeless(model) else Message("at the end of {period}", period=period)
    )
    average = Message("on average over {period}", period=period)
    instant_cards, mean_cards = [], []
    if result.probability is not None:
        method = method_with_interval(result.method, result.interval)
        meaning = Joined([method, instant], "; ") if instant else method
        instant_cards.append(
            Card(Message("Probability"), probability(result.probability, 6), meaning)
        )
    if result.frequency is not None:
        frequency = frequency_text(result.frequency, unit)
        instant_cards.append(Card(Message("Frequency"), frequency, instant or ""))
    if result.mean_frequency is not None:
        frequency = frequency_text(result.mean_frequency, unit)
        mean_cards.append(Card(Message("Mean frequency"), frequency, average))
    if result.mean_probability is not None:
        mean = probability(result.mean_probability, 6)
        mean_cards.append(Card(Message("Mean probability"), mean, average))
    return [*mean_cards, *instant_cards] if result.mean_leads else [*instant_cards, *mean_cards]
