"""The sections of the report of a redundancy allocation."""

from collections.abc import Sequence

from ftree.analysis.redundancy_allocation.results import Gain, Improvement, Point, Spare
from ftree.messages import Joined, Message, Text, sentences

from ...report.blocks import (
    Cards,
    Cell,
    Paragraph,
    Report,
    ReportOptions,
    Table,
    diagram,
    number,
    number_column,
    table,
    text_column,
)
from ...report.formatting import described, figure, near_one
from ..cells import count_cell, unlisted_rows
from .charts import cost_plot
from .headlines import amount, lead_sentences, measures_availability, plan_cards

_SPARE_KINDS = {"hot": Message("hot"), "warm": Message("warm"), "cold": Message("cold")}
# By the `measure` of a gain. The title of "reliability" depends on the result.
_GAIN_TITLES = {
    "probability": Message("Failure probability"),
    "mean_time_to_failure": Message("Mean time to failure, h"),
    "failure_rate": Message("Mean failure rate, /h"),
    "downtime": Message("Time down in the mission, h"),
}
# The diagram may use a third of the pages that a report has for diagrams.
_PAGE_SHARE = 3


def report(result: Improvement, options: ReportOptions) -> Report:
    """Return the report: the plan, how it was found, what it gains, and its alternatives."""
    report = Report(Message("Spares"), result.model.label or result.model.name, options)
    plan, steps = result.plan[: options.listed], result.steps[: options.listed]
    answer = [
        Paragraph(lead_sentences(result), "lead"),
        Cards(plan_cards(result)),
        _plan_table(plan),
        unlisted_rows(Message("Elements with spares"), len(plan), len(result.plan)),
    ]
    report.add(Message("The plan"), answer)
    if options.is_paged:
        report.add(Message("What money buys"), [cost_plot(result)])
    unlisted_steps = unlisted_rows(Message("Steps"), len(steps), len(result.steps))
    report.add(Message("Step by step"), [_step_table(result, steps), unlisted_steps])
    if result.spares:
        report.add(Message("Gains"), [_gain_table(result)])
    report.add(
        Message("Whole-system against element-by-element redundancy"), [_strategy_table(result)]
    )
    illustration = options.illustration("block diagram")
    report.add(
        Message("The improved system"),
        [diagram("blocks", Message("The block diagram"), illustration, _PAGE_SHARE)],
    )
    return report


def _measure_title(result: Improvement) -> Text:
    return Message("Availability") if measures_availability(result) else Message("Reliability")


def _cost_cell(cost: float) -> Cell:
    return Cell(amount(cost), cost)


def _plan_table(plan: Sequence[Spare]) -> Table | None:
    return table(
        text_column("element", Message("Element"), (spare.element for spare in plan)),
        number_column("spares", Message("Spares"), (count_cell(spare.spares) for spare in plan)),
        text_column("kind", Message("Kind"), (_SPARE_KINDS[spare.kind] for spare in plan)),
        number_column("ratio", Message("Redundancy ratio"), (spare.ratio for spare in plan)),
        number_column("cost", Message("Cost"), (_cost_cell(spare.cost) for spare in plan)),
        text_column("label", Message("Description"), (spare.label for spare in plan)),
    )


def _step_table(result: Improvement, steps: Sequence[Point]) -> Table | None:
    labels = {spare.element: spare.label for spare in result.plan}
    names = [described(step.element or "", labels.get(step.element or "", "")) for step in steps]
    return table(
        number_column("step", Message("Step"), map(count_cell, range(1, len(steps) + 1))),
        text_column("element", Message("A spare for"), names),
        number_column("cost", Message("Cost so far"), (_cost_cell(step.cost) for step in steps)),
        number_column(
            "reliability",
            _measure_title(result),
            (number(step.reliability, near_one) for step in steps),
        ),
    )


def _gain_table(result: Improvement) -> Table | None:
    gains = [gain for gain in result.gains if gain.before is not None]
    known = dict(_GAIN_TITLES)
    if measures_availability(result):
        known["probability"] = Message("Unavailability at the end")
    titles = [known.get(gain.measure, _measure_title(result)) for gain in gains]
    return table(
        text_column("measure", Message("Figure"), titles),
        number_column("before", Message("Before"), (_gain_cell(g, g.before) for g in gains)),
        number_column("after", Message("After"), (_gain_cell(g, g.after) for g in gains)),
        number_column("gain", Message("Gain"), (_gain_cell(g, g.gain) for g in gains)),
        caption=Message("A gain is the value after, divided by the value before."),
    )


def _gain_cell(gain: Gain, value: float | None) -> Cell:
    return number(value, near_one if gain.measure == "reliability" else figure)


def _strategy_table(result: Improvement) -> Table | None:
    """Compare spare copies of the whole system with the same number of spares for each element."""
    strategies = result.strategies
    whole_system = [
        Joined([near_one(s.whole_system), " (", _SPARE_KINDS[s.whole_system_spare], ")"], "")
        for s in strategies
    ]
    if measures_availability(result):
        meaning = Message("The table shows the availability with spares for everything.")
    else:
        meaning = Message("The table shows the reliability with spares for everything.")
    return table(
        number_column("spares", Message("Spares each"), (count_cell(s.spares) for s in strategies)),
        number_column("whole_system", Message("Whole system"), whole_system),
        number_column(
            "whole_system_cost",
            Message("Its cost"),
            (_cost_cell(strategy.whole_system_cost) for strategy in strategies),
        ),
        number_column(
            "element_by_element",
            Message("Element by element"),
            (near_one(strategy.element_by_element) for strategy in strategies),
        ),
        number_column(
            "element_by_element_cost",
            Message("Their cost"),
            (_cost_cell(strategy.element_by_element_cost) for strategy in strategies),
        ),
        caption=sentences(meaning, Message("A failed copy of the whole system is not restored.")),
    )
