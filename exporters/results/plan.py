"""What is shown of a plan of observation."""

from ftree.analysis.life_data.observation_plan import Plan

from ..report.blocks import Facts, Paragraph, Report
from ..report.data_table import DataTable
from ..report.formatting import hours
from ..report.provenance import Record, call_facts

_KEYS = ("factor", "formula", "confidence", "error", "mtbf", "units", "time", "years")
_METHOD = "Failed units are replaced, the failure rate is constant, and the time is x T0 / N."


def document(plan: Plan) -> dict[str, object]:
    figures = {key: getattr(plan, key) for key in _KEYS}
    return {"format": "ftree-plan/1", **figures, "warnings": list(plan.warnings)}


def tables(plan: Plan) -> dict[str, DataTable]:
    return {"summary": DataTable(_KEYS, lambda: [[getattr(plan, key) for key in _KEYS]])}


def record(plan: Plan) -> Record:
    facts = [("Expected MTBF, T0", hours(plan.mtbf))]
    return Record(
        facts, plan.warnings, [("Plan", _METHOD)], call_facts("plan", [], plan.options, {}), {}
    )


def report(plan: Plan, listed: int | None, pictures: bool) -> Report:
    page = Report("Plan of observation", "")
    lead = (
        f"Watch {plan.units:,} unit{'s' * (plan.units > 1)} for {plan.years:.4g} years "
        f"({plan.time:,.6g} h)."
    )
    facts = [
        ("Factor, x", f"{plan.factor:,.10g}: about so many failures will be seen"),
        ("Formula", plan.formula),
    ]
    given = (("Confidence, g", plan.confidence), ("Relative error, d", plan.error))
    facts += [(term, f"{value:g}") for term, value in given if value is not None]
    page.add("The plan", [Paragraph(lead, "lead"), Facts(facts), Paragraph(_METHOD)])
    return page
