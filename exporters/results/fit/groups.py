"""The section for one group in the report of a fit."""

from collections.abc import Iterator

from ftree.analysis.life_data.results import Fit
from ftree.engines.lifedata.empirical import Trend
from ftree.engines.lifedata.results import GroupFit, LawFit
from ftree.messages import Joined, Message, Text

from ...report.blocks import (
    Beside,
    Content,
    Fact,
    Facts,
    ReportOptions,
    Table,
    number,
    number_column,
    table,
    text_column,
)
from ...report.formatting import Words, figure, near_one, rounded_span, short_time
from ..cells import count_cell
from .charts import density_plot, probability_plot, survival_plot
from .labels import hours_span, interval_title, law_label, parameter_label, rounded_hours

_SIGNIFICANCE_LEVEL = 0.05


def group_contents(fit: Fit, group: GroupFit, options: ReportOptions) -> Iterator[Content]:
    """Yield the indicators and the ranked laws. Pages add the charts and the frequency table."""
    yield Facts(_indicators(fit, group))
    yield _law_table(group, fit.confidence)
    if not options.is_paged:
        return
    if len(group.survival) > 1:
        yield Beside([density_plot(group), probability_plot(group)])
        yield survival_plot(group, fit.confidence)
    yield _frequency_table(group)


def _indicators(fit: Fit, group: GroupFit) -> list[Fact]:
    mean_life = Message(
        "{time} h by the best law ({law})",
        time=rounded_hours(group.mean_life),
        law=law_label(group.best),
    )
    retention = Message(
        "{share} over {time}",
        share=near_one(group.efficiency_retention, 4),
        time=short_time(fit.service_time),
    )
    facts: list[Fact] = [
        (Message("Mean life"), mean_life),
        (Message("{percent:g}% life", percent=fit.gamma), _gamma_life(group)),
        (Message("Efficiency retention"), retention),
    ]
    if fit.aged and len(group.fits) > 1:
        used = Message("{used:,} of {total:,}", used=group.whole_lives, total=group.failures)
        facts.append((Message("Failures in the fit"), used))
    if group.trend:
        facts.append((Message("Trend"), _trend(group.trend)))
    return facts


def _gamma_life(group: GroupFit) -> Text:
    """Return the time that the chosen percentage of the units survives: fitted, and observed."""
    fitted = rounded_hours(group.gamma_life)
    if not group.gamma_life_empirical:
        return Message("{fitted} h by that law; not observed", fitted=fitted)
    return Message(
        "{fitted} h by that law; {observed} h observed",
        fitted=fitted,
        observed=rounded_hours(group.gamma_life_empirical),
    )


def _trend(trend: Trend) -> Text:
    test = Message(
        "Laplace statistic {statistic:.2f}, p = {p:.2g}", statistic=trend.statistic, p=trend.p
    )
    if trend.p < _SIGNIFICANCE_LEVEL <= (trend.p_of_lives or 0):
        return Joined([test, Message("the best law explains this trend")], "; ")
    return test


def _law_table(group: GroupFit, confidence: float) -> Table | None:
    """Return a row for each parameter. What concerns a whole law is only in its first row."""
    rows = [(law_fit, name) for law_fit in group.fits for name in law_fit.parameters]
    aicc: list[str] = []
    bernstein: list[str] = []
    flaws: list[Words] = []
    for law_fit in group.fits:
        blanks = [""] * (len(law_fit.parameters) - 1)
        aicc += ["" if law_fit.aicc is None else f"{law_fit.aicc:,.1f}", *blanks]
        bernstein += [figure(law_fit.bernstein, 3), *blanks]
        flaws += [law_fit.flawed or "", *blanks]
    return table(
        text_column("law", Message("Law"), (law_label(law_fit.law) for law_fit, _ in rows)),
        number_column("aicc", Message("AICc"), aicc),
        number_column("bernstein", Message("Bernstein"), bernstein),
        text_column("parameter", Message("Parameter"), (parameter_label(name) for _, name in rows)),
        number_column(
            "value",
            Message("Value"),
            (_parameter_value(law_fit.parameters[name]) for law_fit, name in rows),
        ),
        text_column(
            "interval",
            interval_title(confidence),
            (_parameter_interval(law_fit, name) for law_fit, name in rows),
        ),
        text_column("flawed", Message("Why it is set aside"), flaws),
    )


def _is_long_time(value: float) -> bool:
    """A parameter of some thousands or millions is a time, and needs no exponent."""
    return 1000 <= abs(value) < 1e9


def _parameter_value(value: float) -> str:
    return rounded_hours(value) if _is_long_time(value) else figure(value)


def _parameter_interval(law_fit: LawFit, name: str) -> Text:
    low, high = law_fit.intervals[name]
    if _is_long_time(low) or _is_long_time(high):
        return hours_span(low, high)
    return rounded_span(low, high)


def _frequency_table(group: GroupFit) -> Table | None:
    bins = group.frequencies
    return table(
        number_column("low", Message("From, h"), (number(b.low, rounded_hours) for b in bins)),
        number_column("high", Message("To, h"), (number(b.high, rounded_hours) for b in bins)),
        number_column("failures", Message("Failures"), (count_cell(b.failures) for b in bins)),
        number_column(
            "frequency", Message("Frequency"), (number(b.frequency, figure) for b in bins)
        ),
        number_column(
            "cumulative", Message("Cumulative"), (number(b.cumulative, figure) for b in bins)
        ),
        number_column("density", Message("Density"), (number(b.density, figure) for b in bins)),
        title=Message("Frequencies"),
        caption=Message(
            "The bins follow Sturges' rule. The density takes the suspensions into account."
        ),
    )
