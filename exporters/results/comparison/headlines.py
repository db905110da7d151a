"""The opening sentence and the headline figures for one top event of a comparison."""

import math

from ftree.analysis.comparison.results import Difference
from ftree.analysis.fault_tree.results import Result
from ftree.messages import Joined, Message, PluralMessage, Text, sentences

from ...report.blocks import Card
from ...report.formatting import figure, percent, probability, whole
from ..analysis.labels import result_method

# Two numbers that differ by less than this share differ only by rounding.
_ROUNDING = 1e-12


def verdict(difference: Difference) -> Text:
    """Say in words how the risk has changed."""
    name, before, after = difference.name, difference.before, difference.after
    if before is None or after is None:
        return Message("The change is unknown, because some basic events have no probability.")
    if frequency_verdict := _frequency_verdict(difference):
        return frequency_verdict
    if math.isclose(before, after, rel_tol=_ROUNDING):
        return Message('There is no change in the probability of "{name}".', name=name)
    if after == 0:
        return Message('Top event "{name}" has become impossible.', name=name)
    if before == 0:
        return Message('Top event "{name}" has become possible.', name=name)
    ratio = after / before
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


def _frequency_verdict(difference: Difference) -> Text | None:
    """Describe a sequence whose initiating event has changed in frequency. Else return None."""
    gain = difference.frequency.gain if difference.frequency else None
    if not gain or math.isclose(gain, difference.gain or 0, rel_tol=_ROUNDING):
        return None
    if difference.gain == 1:
        likelihood = Message("Once its initiating event occurs, it is just as likely as before.")
    else:
        likelihood = Message(
            "Once its initiating event occurs, it is {factor} times as likely as before.",
            factor=figure(difference.gain),
        )
    frequency = Message(
        'Sequence "{name}" is {factor} times as frequent.',
        name=difference.name,
        factor=figure(gain),
    )
    return sentences(frequency, likelihood)


def difference_cards(difference: Difference, counts_changes: bool) -> list[Card]:
    """Return the two probabilities and their ratio, and if asked, the numbers of changed sets."""
    cards = [
        _side_card(Message("Before"), difference.old),
        _side_card(Message("After"), difference.new),
        Card(Message("After / before"), figure(difference.gain), Message("the gain")),
    ]
    if counts_changes:
        cards += [
            Card(Message("Cut sets removed"), whole(difference.removed.count)),
            Card(Message("Cut sets added"), whole(difference.added.count)),
        ]
    return cards


def _side_card(name: Text, result: Result) -> Card:
    count = result.cut_sets.count if result.cut_sets else 0
    cut_sets = PluralMessage(
        "{number} minimal cut set", "{number} minimal cut sets", count, number=whole(count)
    )
    meaning = Joined([result_method(result), cut_sets], "; ")
    return Card(name, probability(result.probability, 6), meaning)
