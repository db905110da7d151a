"""What is shown of a fit."""

from collections.abc import Iterator
from dataclasses import fields
from datetime import timedelta

from ftree.analysis.life_data.fit import Fit, Share
from ftree.domain.names import counted
from ftree.engines.lifedata.empirical import Bin, Step
from ftree.engines.lifedata.groups import GroupFit, LawFit

from ..report.blocks import Block, Cell, Facts, Paragraph, Report, number, table
from ..report.blocks import Table as Shown
from ..report.data_table import DataTable, Row
from ..report.formatting import figure, near_one, short_time
from ..report.provenance import Record, call_facts

_LONG = ("fits", "frequencies", "survival", "mttr_error", "trend")
_FIGURES = [own.name for own in fields(GroupFit) if own.name not in _LONG]
_MOST_IN_DETAIL = 8
_METHOD = [
    (
        "Fitting",
        "By maximum likelihood, with suspensions; Laplace-Charlier by moments. The laws are "
        "ranked by AICc, the lowest first; a gap under 2 decides nothing.",
    ),
    (
        "Bernstein",
        "Pearson's chi-square over the bins, divided by its degrees of freedom: near 1 is a good "
        "fit. This is our reading of a criterion whose published formula is not legible.",
    ),
    (
        "Intervals",
        "By chi-square for a rate, an MTBF and the Rayleigh law. The others are asymptotic, from "
        "the likelihood's curvature; those of Laplace-Charlier are rough.",
    ),
    (
        "MTBF",
        "The hours of operation over the failures. For a part that wears out, it differs from "
        "the mean life.",
    ),
    (
        "Efficiency retention",
        "The mean of the survival over the service time, for a part that is never repaired.",
    ),
]
_DATED = ("Assumptions", "Each unit is new after each repair, and works whenever it is not down.")
_NEW = "Taken as new at the start. If they were not, use --aged, or the laws come out too flat."
_AGED = "Of unknown age at the start: laws are fitted to the lives that follow a repair."


def _law(fit: LawFit) -> dict[str, object]:
    return {key: value for key, value in vars(fit).items() if key != "covariance"}


def document(fit: Fit) -> dict[str, object]:
    groups = [
        {
            **{key: getattr(group, key) for key in _FIGURES},
            "trend": group.trend and group.trend._asdict(),
            "fits": map(_law, group.fits),
            "frequencies": (own._asdict() for own in group.frequencies),
            "survival": (own._asdict() for own in group.survival),
        }
        for group in fit.groups
    ]
    return {
        "format": "ftree-fit/1",
        "notes": list(fit.notes),
        "period": fit.period and tuple(own.isoformat() for own in fit.period),
        **{key: getattr(fit, key) for key in ("aged", "confidence", "gamma", "service_time")},
        "rows": fit.rows._asdict(),
        "warnings": list(fit.warnings),
        "groups": groups,
        "pareto": (own._asdict() for own in fit.pareto),
    }


def tables(fit: Fit) -> dict[str, DataTable]:
    def flat(value: object) -> Row:
        return value if isinstance(value, tuple) else [value]

    def laws() -> Iterator[Row]:
        for group in fit.groups:
            for rank, own in enumerate(group.fits, 1):
                rest = own.log_likelihood, own.aicc, own.bernstein, own.flawed
                for name, value in own.parameters.items():
                    yield group.name, rank, own.law, name, value, *own.intervals[name], *rest

    def each(key: str) -> Iterator[Row]:
        return ((group.name, *row) for group in fit.groups for row in getattr(group, key))

    ends = ("_at_least", "_at_most")
    columns = [
        k.removesuffix("_interval") + end
        for k in _FIGURES
        for end in (ends if "interval" in k else [""])
    ]
    titles = "group rank law parameter value at_least at_most log_likelihood aicc bernstein flawed"
    counts = [("read", fit.rows.read), ("used", fit.rows.used), *fit.rows.set_aside.items()]
    return {
        "groups": DataTable(
            [*columns, "trend_p"],
            lambda: (
                [*(c for k in _FIGURES for c in flat(getattr(g, k))), g.trend and g.trend.p]
                for g in fit.groups
            ),
        ),
        "laws": DataTable(titles.split(), laws),
        "frequencies": DataTable(["group", *Bin._fields], lambda: each("frequencies")),
        "survival": DataTable(["group", *Step._fields], lambda: each("survival")),
        "pareto": DataTable(Share._fields, lambda: fit.pareto),
        "rows": DataTable(["rows", "count"], lambda: counts),
    }


def record(fit: Fit) -> Record:
    rows, facts = fit.rows, [("Journal", ", ".join(fit.files))]
    if fit.period:
        last = (fit.period.end - timedelta(seconds=1)).date()
        facts.append(("Period", f"{fit.period.start.date()} to {last}"))
        facts.append(("Units", _AGED if fit.aged else _NEW))
    aside = "".join(f"; {count:,} set aside as {why}" for why, count in rows.set_aside.items())
    facts += [
        ("Rows", f"{rows.read:,} read; {rows.used:,} used{aside}"),
        *(("Note", own) for own in fit.notes),
    ]
    run = call_facts("fit", fit.files, fit.options, fit.checksums)
    return Record(facts, fit.warnings, _METHOD + [_DATED] * bool(fit.period), run, {})


def _hours(value: float | None) -> Cell:
    return Cell("-" if value is None else f"{float(f'{value:.4g}'):,.10g}", value)


def _plain(value: float) -> str:
    return _hours(value).text if 1000 <= abs(value) < 1e9 else figure(value)


def _interval(interval: tuple[float, float]) -> str:
    low, high = (_hours(own).text for own in interval)
    return f"over {low}" if high == "inf" else f"{low} to {high}"


def report(fit: Fit, listed: int | None, pictures: bool) -> Report:
    page = Report("Failure laws", "")
    ranked = sorted(fit.groups, key=lambda group: -(group.failure_rate or 0))
    groups, level = ranked[:listed], f"{100 * fit.confidence:g}%"
    columns: dict[str, list[Cell | str]] = {
        "<Group": [group.name for group in groups],
        "Units": ["" if g.units is None else Cell(f"{g.units:,}", g.units) for g in groups],
        "Failures": [Cell(f"{group.failures:,}", group.failures) for group in groups],
        "Suspended": [Cell(f"{group.suspensions:,}", group.suspensions) for group in groups],
        "MTBF, h": [_hours(group.mtbf) for group in groups],
        f"{level} interval": [_interval(group.mtbf_interval) for group in groups],
        "MTTR, h": [_hours(group.mttr) for group in groups],
        "Availability": [number(group.availability, near_one) for group in groups],
        "<Best law": [group.best or "-" for group in groups],
        "<Description": [group.label for group in groups],
    }
    first, lead = ranked[0], "No group has failed."
    if first.mtbf:
        who = f"{first.name} fails most often:" if len(ranked) > 1 else "It fails"
        lead = f"{who} once in {_hours(first.mtbf).text} hours of a unit's operation."
    page.add("The answer", [Paragraph(lead, "lead"), table("", columns)])
    if pictures:
        from ..charts.life_data import pareto_charts

        page.add("Where the failures and the downtime are", pareto_charts(fit.pareto))
    shown = [group for group in groups if group.failures][: _MOST_IN_DETAIL if pictures else None]
    for group in shown:
        page.add(group.name + f": {group.label}" * bool(group.label), _detail(fit, group, pictures))
    if rest := sum(bool(group.failures) for group in ranked) - len(shown):
        page.left_out.append(
            f"The laws of {counted(rest, 'more group')} are in JSON, CSV and XLSX."
        )
    return page


def _detail(fit: Fit, group: GroupFit, pictures: bool) -> Iterator[Block | None]:
    seen = (
        _hours(group.gamma_life_empirical).text + " h observed"
        if group.gamma_life_empirical
        else "not observed"
    )
    facts = [
        ("Mean life", f"{_hours(group.mean_life).text} h by the {group.best} law"),
        (f"{fit.gamma:g}% life", f"{_hours(group.gamma_life).text} h by that law; {seen}"),
        (
            "Efficiency retention",
            f"{near_one(group.efficiency_retention, 4)} over {short_time(fit.service_time)}",
        ),
    ]
    if fit.aged and len(group.fits) > 1:
        facts.append(("Fitted to", f"{group.whole_lives:,} of its {group.failures:,} failures"))
    if trend := group.trend:
        explained = "; the best law accounts for it" * (trend.p < 0.05 <= (trend.p_of_lives or 0))
        facts.append(
            ("Trend", f"Laplace statistic {trend.statistic:.2f}, p = {trend.p:.2g}{explained}")
        )
    yield Facts(facts)
    yield _laws(group, f"{100 * fit.confidence:g}%")
    if pictures:
        from ..charts.life_data import group_charts

        yield from group_charts(group, fit.confidence)
        bins = group.frequencies
        columns: dict[str, list[Cell | str]] = {
            "From, h": [_hours(own.low) for own in bins],
            "To, h": [_hours(own.high) for own in bins],
            "Failures": [Cell(f"{own.failures:,}", own.failures) for own in bins],
            **{
                key.capitalize(): [number(getattr(own, key), figure) for own in bins]
                for key in Bin._fields[3:]
            },
        }
        yield table(
            "Frequencies", columns, caption="By Sturges' rule. The density allows for suspensions."
        )


def _laws(group: GroupFit, level: str) -> Shown | None:
    rows = [
        (own, name, index == 0) for own in group.fits for index, name in enumerate(own.parameters)
    ]
    columns: dict[str, list[Cell | str]] = {
        "<Law": [own.law for own, _, _ in rows],
        "AICc": [
            "" if own.aicc is None or not first else f"{own.aicc:,.1f}" for own, _, first in rows
        ],
        "Bernstein": [figure(own.bernstein, 3) * first for own, _, first in rows],
        "<Parameter": [name for _, name, _ in rows],
        "Value": [_plain(own.parameters[name]) for own, name, _ in rows],
        f"<{level} interval": [
            " to ".join(map(_plain, own.intervals[name])) for own, name, _ in rows
        ],
        "<Set aside, as": [(own.flawed or "") * first for own, _, first in rows],
    }
    return table("", columns)
