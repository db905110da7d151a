"""The opening sentences for one top event of a comparison. They name the measure and the period."""

import math
from dataclasses import replace

from ftree.analysis.common.measures import Measure, Measured
from ftree.analysis.comparison.figures import FigureChange, change_in
from ftree.analysis.comparison.results import ROUNDING, Comparison, Difference, FrequencyChange
from ftree.messages import Message, Option, Text, sentences

from ...report.formatting import Words, digits_to_differ, figure, outwards, percent
from ..measures import is_timeless, period_text, value_text
from ..shared import frequency_text

_DIGITS = 4


def has_no_period(comparison: Comparison) -> bool:
    """Return whether both sides have only fixed probabilities."""
    return is_timeless(comparison.old.model) and is_timeless(comparison.new.model)


def periods_mislead(comparison: Comparison) -> bool:
    """Return whether a ratio would mix the effect of the change with that of a longer period."""
    sides = comparison.old, comparison.new
    return comparison.has_unlike_periods and not any(is_timeless(side.model) for side in sides)


def verdict(difference: Difference, comparison: Comparison) -> Text:
    """Say in words how the risk has changed, in which measure, and over which period."""
    if difference.before is None or difference.after is None:
        return Message("The change is unknown, because some basic events have no probability.")
    if not difference.figures:
        return Message(
            'The two sides of "{name}" have no measure in common, so they are not compared.',
            name=difference.name,
        )
    main = difference.figures[0]
    if periods_mislead(comparison):
        opening: Text = Message(
            'The two figures of "{name}" are for different periods, so they do not show what the '
            "change alone does.",
            name=difference.name,
        )
    elif difference.is_sawtooth and main.measure == Measure.UNAVAILABILITY:
        opening = Message(
            'A part of "{name}" is tested or renewed, so this one instant does not show which side '
            "is better.",
            name=difference.name,
        )
    elif difference.frequency:
        return _frequency_verdict(difference.frequency, main, comparison)
    else:
        opening = _direction(difference.name, main)
    if has_no_period(comparison):
        return sentences(opening, _timeless_movement(main))
    beside = None
    if main.measure == Measure.MEAN_UNAVAILABILITY:
        beside = _movement(_at_last_instant(difference, comparison), comparison)
    return sentences(opening, _movement(main, comparison), beside)


def _at_last_instant(difference: Difference, comparison: Comparison) -> FigureChange:
    """Return what to show beside a mean. Without recovery, F(T) is also the state at the end."""
    if difference.old.time_redundancy or difference.new.time_redundancy:
        return change_in(difference.figures, Measure.UNRELIABILITY) or difference.figures[0]
    before, after = (
        replace(result.figures(side.mission_time)[result.measure], measure=Measure.UNAVAILABILITY)
        for result, side in ((difference.old, comparison.old), (difference.new, comparison.new))
    )
    return FigureChange(before, after)


def _direction(name: str, change: FigureChange) -> Text:
    methods = change.before.method, change.after.method
    if (interval := change.gain_interval) and (change.has_bounds or "estimate" in methods):
        return _proven_direction(name, *interval)
    before, after = change.before.value, change.after.value
    if math.isclose(before, after, rel_tol=ROUNDING):
        return Message('There is no change in the probability of "{name}".', name=name)
    if after == 0:
        return _vanished(name, change.measure)
    if before == 0:
        return _appeared(name, change.measure)
    ratio = change.gain or 1
    if ratio < 1:
        return Message(
            'Top event "{name}" is {factor} times less likely: down by {share}.',
            name=name,
            factor=figure(1 / ratio),
            share=percent(1 - ratio),
        )
    if ratio < 2:
        return Message(
            'Top event "{name}" is {factor} times more likely: up by {share}.',
            name=name,
            factor=figure(ratio),
            share=percent(ratio - 1),
        )
    return Message(
        'Top event "{name}" is {factor} times more likely.', name=name, factor=figure(ratio)
    )


def _vanished(name: str, measure: Measure) -> Text:
    # Just after a test or a renewal, nothing is failed, and yet the event remains possible.
    if measure == Measure.UNAVAILABILITY:
        return Message('Top event "{name}" has become impossible at that instant.', name=name)
    return Message('Top event "{name}" has become impossible.', name=name)


def _appeared(name: str, measure: Measure) -> Text:
    if measure == Measure.UNAVAILABILITY:
        return Message('Top event "{name}" has become possible at that instant.', name=name)
    return Message('Top event "{name}" has become possible.', name=name)


def _proven_direction(name: str, least_gain: float, greatest_gain: float) -> Text:
    """Say only what the bounds, or the confidence intervals, of the two sides show."""
    if greatest_gain == 0:
        return _vanished(name, Measure.UNRELIABILITY)
    if math.isinf(least_gain):
        return _appeared(name, Measure.UNRELIABILITY)
    if greatest_gain < 1 - ROUNDING:
        factor = outwards(1 / greatest_gain, _DIGITS, up=False)
        return Message(
            'Top event "{name}" is at least {factor} times less likely.', name=name, factor=factor
        )
    if least_gain > 1 + ROUNDING:
        factor = outwards(least_gain, _DIGITS, up=False)
        return Message(
            'Top event "{name}" is at least {factor} times more likely.', name=name, factor=factor
        )
    return Message(
        'It is undecided whether "{name}" has become more or less likely, because the ranges of '
        "the two sides overlap.",
        name=name,
    )


def _values(change: FigureChange) -> tuple[Words, Words]:
    before, after = change.before, change.after
    digits = _DIGITS
    if not math.isclose(before.value, after.value, rel_tol=ROUNDING):
        digits = digits_to_differ(before.value, after.value, _DIGITS)
    return _value(before, digits), _value(after, digits)


def _value(measured: Measured, digits: int) -> Words:
    value = value_text(measured, digits)
    if measured.method == "estimate":
        return Message("{value} (an estimate)", value=value)
    return value


def _timeless_movement(change: FigureChange) -> Text:
    before, after = _values(change)
    return Message(
        "In the period or on the demand that the data refer to, its probability was {before}, and "
        "is {after}.",
        before=before,
        after=after,
    )


def periods_text(comparison: Comparison) -> Words:
    """Return the period of both sides, or that of each side if they differ."""
    old, new = (
        period_text(side.mission_time, side.model) for side in (comparison.old, comparison.new)
    )
    if comparison.old.mission_time == comparison.new.mission_time:
        return new
    return Message("{old} and then {new}", old=old, new=new)


def _movement(change: FigureChange, comparison: Comparison) -> Text:
    before, after = _values(change)
    period = periods_text(comparison)
    if change.measure == Measure.UNRELIABILITY:
        return Message(
            "The probability that it happens at least once in {period} (the unreliability) was "
            "{before}, and is {after}.",
            period=period,
            before=before,
            after=after,
        )
    if change.measure == Measure.UNAVAILABILITY:
        return Message(
            "The probability of this state at the one instant at the end of {period} (the "
            "unavailability) was {before}, and is {after}.",
            period=period,
            before=before,
            after=after,
        )
    return Message(
        "The share of the time in this state, on average over {period} (the mean unavailability), "
        "was {before}, and is {after}.",
        period=period,
        before=before,
        after=after,
    )


def _frequency_verdict(
    frequency: FrequencyChange, conditional: FigureChange, comparison: Comparison
) -> Text:
    """Describe a sequence by its frequency, and say if its initiating event has changed."""
    name, unit, period = frequency.name, frequency.unit, periods_text(comparison)
    gain = frequency.mean_gain if frequency.mean_leads else frequency.gain
    if gain is None or math.isclose(gain, 1, rel_tol=ROUNDING):
        opening = Message('There is no change in the frequency of "{name}".', name=name)
    elif gain == 0 or math.isinf(gain):
        opening = Message('The frequency of "{name}" is zero on one side.', name=name)
    else:
        opening = Message(
            'Sequence "{name}" is {factor} times as frequent.', name=name, factor=figure(gain)
        )
    mean = None
    if frequency.mean_leads:
        mean = Message(
            "On average over {period}, its frequency was {before}, and is {after}.",
            period=period,
            before=frequency_text(frequency.mean_before, unit),
            after=frequency_text(frequency.mean_after, unit),
        )
    before, after = frequency_text(frequency.before, unit), frequency_text(frequency.after, unit)
    if has_no_period(comparison):
        instant = Message("Its frequency was {before}, and is {after}.", before=before, after=after)
    else:
        instant = Message(
            "At the instant at the end of {period}, its frequency was {before}, and is {after}.",
            period=period,
            before=before,
            after=after,
        )
    estimate = Message("These figures are estimates.") if frequency.method == "estimate" else None
    return sentences(opening, mean, instant, _conditional_change(gain, conditional), estimate)


def _conditional_change(frequency_gain: float | None, conditional: FigureChange) -> Text | None:
    gain = conditional.gain
    if gain is None or math.isclose(gain, frequency_gain or 0, rel_tol=ROUNDING):
        return None
    if math.isclose(gain, 1, rel_tol=ROUNDING):
        return Message("Once its initiating event occurs, it is just as likely as before.")
    return Message(
        "Once its initiating event occurs, it is {factor} times as likely as before.",
        factor=figure(gain),
    )


def cautions(difference: Difference, comparison: Comparison) -> list[Text]:
    """Return what the reader must know to use the verdict. These notes come below it."""
    if difference.before is None or difference.after is None:
        return []
    measure, old, new = difference.compared_measure, difference.old, difference.new
    mean_option = Option("measure", "mean")
    notes: list[Text] = []
    if periods_mislead(comparison):
        option = Option("mission-time")
        notes.append(Message("For one period on both sides, give {option}.", option=option))
    if measure == Measure.MEAN_UNAVAILABILITY:
        if "stage" in comparison.options:
            notes.append(Message("Each mean is over the time that is spent in the chosen stage."))
        if comparison.old.mission_time != comparison.new.mission_time:
            notes.append(Message("Each mean starts at time 0, so the two periods overlap."))
        if old.time_redundancy or new.time_redundancy:
            notes.append(Message("The mean counts every outage, also those that are tolerated."))
    elif measure == Measure.UNAVAILABILITY and difference.is_sawtooth:
        notes.append(Message("Decide by the mean, which {option} compares.", option=mean_option))
    elif old.time_redundancy or new.time_redundancy:
        notes.append(_time_redundancy_note(difference))
    elif old.measure != new.measure:
        notes.append(
            Message(
                "Only one side can recover from a failure, and a recovery does not undo that "
                "failure. To compare the share of the time that each is failed, give {option}.",
                option=mean_option,
            )
        )
    return notes


def _time_redundancy_note(difference: Difference) -> Text:
    before, after = (
        1 - result.time_redundancy.strict if result.time_redundancy else unreliability
        for result, unreliability in (
            (difference.old, difference.unreliability_before),
            (difference.new, difference.unreliability_after),
        )
    )
    return Message(
        "The design method for time redundancy ignores every outage after a first short one. If "
        "every long outage counts, the unreliability was {before}, and is {after}.",
        before=figure(before),
        after=figure(after),
    )
