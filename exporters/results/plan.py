"""Describes a `Plan` of observation for every format."""

from ftree.analysis.life_data.observation_plan import Plan
from ftree.messages import Message, PluralMessage

from ..report.blocks import Fact, Facts, Paragraph, Report, ReportOptions
from ..report.data_table import DataTable, attribute_table
from ..report.document import Document, attributes
from ..report.formatting import hours
from ..report.provenance import Invocation, Provenance

_KEYS = ("factor", "formula", "confidence", "error", "mtbf", "units", "time", "years")
_METHOD = Message(
    "The plan assumes that failed units are replaced, and that the failure rate is constant. "
    "The time is x T0 / N, where N is the number of units."
)


def document(plan: Plan, listed: int | None) -> Document:
    """Return the JSON document."""
    return {"format": "ftree-plan/1", **attributes(plan, _KEYS), "warnings": list(plan.warnings)}


def tables(plan: Plan, listed: int | None) -> dict[str, DataTable]:
    """Return the one data table, which has one row."""
    return {"summary": attribute_table([plan], _KEYS)}


def provenance(plan: Plan) -> Provenance:
    """Return the facts that open a report, and the note on the method that closes it."""
    return Provenance(
        [(Message("Expected MTBF, T0"), hours(plan.mtbf))],
        plan.warnings,
        [(Message("Plan"), _METHOD)],
        Invocation("plan", [], plan.options, {}),
    )


def report(plan: Plan, options: ReportOptions) -> Report:
    """Return the report, which has one section."""
    lead = PluralMessage(
        "Watch {count} unit for {years:.4g} years ({hours:,.6g} h) to estimate the mean time "
        "between failures (MTBF).",
        "Watch {count:,} units for {years:.4g} years ({hours:,.6g} h) to estimate the mean time "
        "between failures (MTBF).",
        plan.units,
        years=plan.years,
        hours=plan.time,
    )
    factor = Message("{factor:,.10g}: expect about this many failures", factor=plan.factor)
    facts: list[Fact] = [(Message("Factor, x"), factor), (Message("Formula"), plan.formula)]
    if plan.confidence is not None:
        facts.append((Message("Confidence, g"), f"{plan.confidence:g}"))
    if plan.error is not None:
        facts.append((Message("Relative error, d"), f"{plan.error:g}"))
    report = Report(Message("Plan of observation"), "", options)
    report.add(Message("The plan"), [Paragraph(lead, "lead"), Facts(facts), Paragraph(_METHOD)])
    return report
