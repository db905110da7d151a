"""The headline figures for one top event of a comparison."""

from ftree.analysis.common.measures import Measure, Measured
from ftree.analysis.comparison.results import Comparison, Difference
from ftree.analysis.fault_tree.results import Analysis, Result
from ftree.messages import Joined, Message, PluralMessage, Text

from ...report.blocks import Card
from ...report.formatting import UNDEFINED, whole
from .. import measures
from .headlines import has_no_period, periods_mislead
from .overviews import gain_cell


def difference_cards(
    difference: Difference, comparison: Comparison, counts_changes: bool
) -> list[Card]:
    """Return the two main figures and their ratio, and if asked, the numbers of changed sets."""
    measure, is_timeless = difference.compared_measure, has_no_period(comparison)
    cards = [
        _side_card(Message("Before"), difference.old, comparison.old, measure, is_timeless),
        _side_card(Message("After"), difference.new, comparison.new, measure, is_timeless),
    ]
    if difference.figures and not periods_mislead(comparison):
        gain = gain_cell(difference.figures[0]).text
        cards.append(Card(Message("After / before"), gain, Message("the gain")))
    if counts_changes:
        cards += [
            Card(Message("Cut sets removed"), whole(difference.removed.count)),
            Card(Message("Cut sets added"), whole(difference.added.count)),
        ]
    return cards


def _side_card(
    name: Text, result: Result, analysis: Analysis, measure: Measure | None, is_timeless: bool
) -> Card:
    count = result.cut_sets.count if result.cut_sets else 0
    cut_sets = PluralMessage(
        "{number} minimal cut set", "{number} minimal cut sets", count, number=whole(count)
    )
    figure: Measured | None = result.figures(analysis.mission_time).get(measure or result.measure)
    if figure is None:
        return Card(name, UNDEFINED, cut_sets)
    # Beside a side that depends on time, fixed probabilities are taken for the same period.
    borrows_period = measures.is_timeless(analysis.model) and not is_timeless
    card = measures.measure_card(figure, None if borrows_period else analysis.model)
    title = name if is_timeless else Joined([name, card.name], ": ")
    return Card(title, card.value, Joined([card.meaning, cut_sets], "; "))
