"""The sections of the report of a fit."""

import math
from collections.abc import Iterator, Sequence

from ftree.analysis.life_data.results import Fit
from ftree.engines.lifedata.results import GroupFit
from ftree.messages import Message, Option, PluralMessage, Text, sentences

from ...report.blocks import (
    Beside,
    Paragraph,
    Report,
    ReportOptions,
    Table,
    number,
    number_column,
    table,
    text_column,
)
from ...report.formatting import near_one
from ..cells import count_cell, unlisted_rows
from ..shared import named
from .charts import pareto_charts
from .groups import group_contents
from .labels import first_and_last_day, hours_span, interval_title, law_label, rounded_hours

# Pages show the details of this many groups, because each has three charts.
_MOST_IN_DETAIL = 8
_AGE_ADVICE = Message(
    "If the units were not new at the start, use {option}, or the fitted laws will be too flat.",
    option=Option("aged", True),
)


def report(fit: Fit, options: ReportOptions) -> Report:
    """Return the report: a table of the groups, the worst first, and then the laws of each."""
    ranked_groups = sorted(fit.groups, key=lambda group: -(group.failure_rate or 0))
    listed_groups = ranked_groups[: options.listed]
    report = Report(Message("Failure laws"), "", options)
    answer = [
        Paragraph(_lead_sentence(ranked_groups, fit), "lead"),
        _group_table(listed_groups, fit.confidence),
        unlisted_rows(Message("Groups"), len(listed_groups), len(ranked_groups)),
        Paragraph(_AGE_ADVICE, "note") if fit.period and not fit.aged else None,
    ]
    report.add(Message("The answer"), answer)

    detailed_groups = [group for group in listed_groups if group.failures]
    if options.is_paged:
        report.add(Message("Where the failures and the downtime are"), _pareto_rows(fit))
        detailed_groups = detailed_groups[:_MOST_IN_DETAIL]
    for group in detailed_groups:
        report.add(named(group.name, group.label), group_contents(fit, group, options))
    if omitted := sum(group.failures > 0 for group in fit.groups) - len(detailed_groups):
        report.left_out.append(
            PluralMessage(
                "The laws of {count} more group are in JSON, CSV and XLSX.",
                "The laws of {count:,} more groups are in JSON, CSV and XLSX.",
                omitted,
            )
        )
    return report


def _lead_sentence(ranked_groups: Sequence[GroupFit], fit: Fit) -> Text:
    worst = ranked_groups[0]
    if not worst.mtbf:
        return sentences(Message("No group has failed."), _basis(worst, fit))
    mtbf = rounded_hours(worst.mtbf)
    if len(ranked_groups) == 1:
        finding = Message(
            "The mean time between failures (MTBF) is {mtbf} hours of operation of one unit.",
            mtbf=mtbf,
        )
    else:
        finding = Message(
            '"{group}" fails most often: its mean time between failures (MTBF) is {mtbf} hours of '
            "operation of one unit.",
            group=named(worst.name, worst.label),
            mtbf=mtbf,
        )
    return sentences(finding, _basis(worst, fit))


def _basis(group: GroupFit, fit: Fit) -> Text | None:
    """Return the period that the headline is about: its dates, or else its hours of operation."""
    if fit.period:
        first, last = first_and_last_day(fit.period.start, fit.period.end)
        return Message("The journal covers {first} to {last}.", first=first, last=last)
    if group.mtbf:
        hours = rounded_hours(group.mtbf * group.failures)
        return Message("This comes from {hours} hours of operation in all.", hours=hours)
    return None


def _group_table(groups: Sequence[GroupFit], confidence: float) -> Table | None:
    return table(
        text_column("group", Message("Group"), (group.name for group in groups)),
        number_column("units", Message("Units"), (count_cell(group.units) for group in groups)),
        number_column("failures", Message("Failures"), (count_cell(g.failures) for g in groups)),
        number_column(
            "suspensions", Message("Suspended"), (count_cell(g.suspensions) for g in groups)
        ),
        number_column("mtbf", Message("MTBF, h"), (number(g.mtbf, rounded_hours) for g in groups)),
        number_column("mtbf_interval", interval_title(confidence), map(_mtbf_interval, groups)),
        number_column("mttr", Message("MTTR, h"), (number(g.mttr, rounded_hours) for g in groups)),
        number_column(
            "availability",
            Message("Availability"),
            (number(group.availability, near_one) for group in groups),
        ),
        text_column("best", Message("Best law"), (law_label(group.best) for group in groups)),
        text_column("label", Message("Description"), (group.label for group in groups)),
    )


def _mtbf_interval(group: GroupFit) -> Text:
    low, high = group.mtbf_interval
    if math.isinf(high):
        return Message("over {time}", time=rounded_hours(low))
    return hours_span(low, high)


def _pareto_rows(fit: Fit) -> Iterator[Beside]:
    """Yield one row of charts for the elements, and one for the causes."""
    for column in dict.fromkeys(share.by for share in fit.pareto):
        shares = [share for share in fit.pareto if share.by == column]
        labels = {group.name: group.label for group in fit.groups} if column == "element" else {}
        yield Beside(pareto_charts(shares, labels))
