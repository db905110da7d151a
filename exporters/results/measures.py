"""The words that name a measure and its period. Every headline takes them from here."""

from typing import assert_never

from ftree.analysis.common.measures import MEASURE_NAMES, Measure, Measured
from ftree.domain.dates import date_at
from ftree.domain.model import Model
from ftree.messages import Joined, Message, Text

from ..report.blocks import Card
from ..report.formatting import Words, percent, probability, short_time, span
from .shared import method_label, method_with_interval

# A period such as 10,950 h is named in full, and not rounded.
_PERIOD_DIGITS = 6
# Odds such as "1 in 40" help the reader only for probabilities in this range.
_SMALLEST_AS_ODDS, _LARGEST_AS_ODDS = 1e-12, 0.5
_SMALLEST_PLAIN_PERCENT = 0.01


def is_timeless(model: Model) -> bool:
    """Return whether the model has only fixed probabilities, so that ftree knows no period."""
    return not (model.evolves or model.depends_on_time(list(model.basic_events)))


def period_text(time: float, model: Model | None) -> Words:
    """Format the end of a period, with its date if the model has a start date."""
    length = short_time(time, _PERIOD_DIGITS)
    day = date_at(time, model.start) if model else None
    return length if day is None else Message("{time} ({date})", time=length, date=day.date())


def meaning_of(measure: Measure, time: float, model: Model | None) -> Text:
    """Return a measure and its period in plain words, as a label under or beside a number."""
    if model and is_timeless(model):
        return Message("for the period or the demand that the data refer to")
    period = period_text(time, model)
    match measure:
        case Measure.UNRELIABILITY:
            return Message("fails at least once in {period}", period=period)
        case Measure.UNAVAILABILITY:
            return Message("is failed at the end of {period}", period=period)
        case Measure.MEAN_UNAVAILABILITY:
            return Message("share of the time failed, over {period}", period=period)
        case Measure.FREQUENCY:
            return Message("failures on average, over {period}", period=period)
        case _:
            assert_never(measure)


def value_text(figure: Measured, digits: int = 6) -> Words:
    """Format a probability. Where only bounds are known, both of them are shown."""
    if figure.is_bound and figure.interval:
        return span(figure.interval, digits)
    return probability(figure.value, digits)


def measure_card(figure: Measured, model: Model | None) -> Card:
    """Return the card of a probability, with its measure, its method and its period."""
    if figure.is_bound and figure.interval:
        method = method_label("bounds")
    else:
        method = method_with_interval(figure.method, figure.interval)
    meaning = Joined([method, meaning_of(figure.measure, figure.time, model)], "; ")
    title = (
        Message("Probability") if model and is_timeless(model) else MEASURE_NAMES[figure.measure]
    )
    return Card(title, value_text(figure), meaning)


def headline(name: Words, figure: Measured, model: Model | None) -> Text:
    """Return one sentence that gives a probability with its measure and its period."""
    period = period_text(figure.time, model)
    value = value_text(figure, 3)
    if not figure.is_bound and _SMALLEST_AS_ODDS < figure.value < _LARGEST_AS_ODDS:
        odds = float(f"{1 / figure.value:.2g}")
        value = Message("{value}, or about 1 in {odds:,.13g}", value=value, odds=odds)
    if figure.method == "estimate":
        value = Message("{value} (an estimate)", value=value)
    if model and is_timeless(model):
        return Message(
            "{name}: the probability that this happens, in the period or on the demand that the "
            "data refer to, is {value}.",
            name=name,
            value=value,
        )
    if figure.measure == Measure.UNRELIABILITY:
        return Message(
            "{name}: the probability that this happens at least once in {period} is {value}.",
            name=name,
            period=period,
            value=value,
        )
    if figure.measure == Measure.UNAVAILABILITY:
        return Message(
            "{name}: the probability of this state at the end of {period} is {value}.",
            name=name,
            period=period,
            value=value,
        )
    return Message(
        "{name}: on average over {period}, this state lasts for {share} of the time.",
        name=name,
        period=period,
        share=_share_of_time(figure.value),
    )


def _share_of_time(share: float) -> str:
    """Format a share as a percentage with three significant digits."""
    return percent(share) if share > _SMALLEST_PLAIN_PERCENT else f"{100 * share:.3g}%"
