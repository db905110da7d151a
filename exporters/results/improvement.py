"""What is shown of a plan of spares."""

from ftree.analysis.common.snapshot_choice import snapshot_of
from ftree.analysis.redundancy_allocation.results import Gain, Improvement, Point, Spare, Strategy
from ftree.domain.names import counted

from ..json import model_facts
from ..report.blocks import Cards, Cell, Paragraph, Report, number, table
from ..report.data_table import DataTable, of_fields
from ..report.formatting import figure, hours, near_one
from ..report.provenance import EXACT, INDEPENDENCE, TIME_REDUNDANCY, Record, run_facts
from .shared import opening

_KEYS = (
    "top mission_time method spare target budget limits met optimal spares cost resources "
    "reliability_method reliability_before reliability_after"
)
_METHODS = {
    "exact": "Dynamic programming over the parts in series, or else branch and bound.",
    "gain-per-cost": "One spare at a time, where it adds the most reliability for its cost.",
    "weakest-first": "One spare at a time, for the element that is likeliest to fail.",
}
_GAINS = {
    "probability": "Failure probability",
    "mean_time_to_failure": "Mean time to failure, h",
    "failure_rate": "Mean failure rate, /h",
    "downtime": "Time down in the mission, h",
}
_SPARES = (
    "Spares",
    "Each is like its element, costs the same, and fails independently of it. Switch-over is "
    "perfect. A common cause, or an event such as the weather, is not cured by a spare.",
)


def document(result: Improvement) -> dict[str, object]:
    return {
        "format": "ftree-improvement/1",
        "model": model_facts(result.model),
        **{key: getattr(result, key) for key in _KEYS.split()},
        "warnings": list(result.warnings),
        **{
            key: map(vars, getattr(result, key))
            for key in ("plan", "gains", "strategies", "steps", "curve")
        },
    }


def tables(result: Improvement) -> dict[str, DataTable]:
    keys = [key for key in _KEYS.split() if key not in ("limits", "spares", "resources")]
    figures = {
        "gains": of_fields(Gain, result.gains),
        "strategies": of_fields(Strategy, result.strategies),
        **({"steps": of_fields(Point, result.steps)} if result.method != "exact" else {}),
        "curve": of_fields(Point, result.curve),
    }
    return {
        "plan": of_fields(Spare, result.plan),
        "summary": DataTable(keys, lambda: [[getattr(result, key) for key in keys]]),
        **{
            name: own.labelled(reliability_method=result.reliability_method)
            for name, own in figures.items()
        },
    }


def record(result: Improvement) -> Record:
    when = [("Top event", result.top), ("Mission time", hours(result.mission_time))]
    formula = TIME_REDUNDANCY if result.reliability_method == "time-redundancy" else EXACT
    method = [("Search", _METHODS[result.method]), formula, _SPARES, INDEPENDENCE]
    run = run_facts("improve", [result.model], result.options)
    return Record(opening(result.model, when), result.warnings, method, run, {})


def _measure(result: Improvement) -> str:
    return "Availability" if result.reliability_method == "availability" else "Reliability"


def _lead(result: Improvement) -> str:
    kinds = {own.kind for own in result.plan}
    added = counted(
        sum(result.spares.values()), f"{kinds.pop()} spare" if len(kinds) == 1 else "spare"
    )
    measure = _measure(result).lower() + " at the mission's end" * (
        _measure(result) != "Reliability"
    )
    before, after = (
        near_one(own, 4) for own in (result.reliability_before, result.reliability_after)
    )
    if result.met is False and result.optimal:
        best = f"The best that can be had is {after}, with {added}."
        return f"The target of {result.target} is out of reach. {best}"
    if result.met is False:
        best = f"The best found is {after}, with {added}; another plan may do better."
        return f"This search did not reach the target of {result.target}. {best}"
    if not result.spares:
        why = (
            f"already meets the target of {result.target}"
            if result.met
            else "cannot be raised within the limits"
            if result.optimal
            else "is not raised by any plan that this search found"
        )
        return f"The {measure}, {before}, {why}."
    return (
        f"Add {added} for a cost of {result.cost:,.10g}: the {measure} rises from {before} to "
        f"{after}."
    )


def report(result: Improvement, listed: int | None, pictures: bool) -> Report:
    page, plan = Report("Spares", result.model.label or result.model.name), result.plan[:listed]
    how = "by time redundancy" * (result.reliability_method == "time-redundancy")
    cards = [
        (f"{_measure(result)} before", near_one(result.reliability_before), how),
        (
            f"{_measure(result)} after",
            near_one(result.reliability_after),
            f"target {result.target}" * (result.met is not None),
        ),
        (
            "Cost",
            f"{result.cost:,.10g}",
            "" if result.budget is None else f"budget {result.budget:,.10g}",
        ),
        *(
            (key.capitalize(), f"{own:,.10g}", f"limit {result.limits[key]:,.10g}")
            for key, own in result.resources.items()
        ),
        ("Proved optimal", "yes" if result.optimal else "no", f"method: {result.method}"),
    ]
    columns: dict[str, list[Cell | str]] = {
        "<Element": [own.element for own in plan],
        "Spares": [Cell(str(own.spares), own.spares) for own in plan],
        "<Kind": [own.kind for own in plan],
        "Redundancy ratio": [own.ratio for own in plan],
        "Cost": [_cost(own.cost) for own in plan],
        "<Description": [own.label for own in plan],
    }
    page.add("The plan", [Paragraph(_lead(result), "lead"), Cards(cards), table("", columns)])
    if (
        max(len(result.plan), len(result.steps)) > (len(plan) if listed is None else listed)
        and listed is not None
    ):
        page.left_out.append(
            f"The plan and the steps list only their first {listed:,} rows; see --list."
        )
    if pictures:
        from ..charts.rbd import cost_curve

        page.add("What money buys", [cost_curve(result)])
    steps = result.steps[:listed]
    columns = {
        "Step": [Cell(str(step), step) for step in range(1, len(steps) + 1)],
        "<A spare for": [own.element or "" for own in steps],
        "Cost so far": [_cost(own.cost) for own in steps],
        _measure(result): [number(own.reliability, near_one) for own in steps],
    }
    page.add("Step by step", [table("", columns)])
    gains = [own for own in result.gains if own.before is not None and result.spares]
    columns = {
        "<Figure": [_GAINS.get(own.measure) or _measure(result) for own in gains],
        **{
            title: [
                number(
                    getattr(own, title.lower()),
                    near_one if own.measure == "reliability" else figure,
                )
                for own in gains
            ]
            for title in ("Before", "After", "Gain")
        },
    }
    page.add("Gains", [table("", columns, caption="A gain is after over before.")])
    ways = result.strategies
    columns = {
        "Spares each": [Cell(str(own.spares), own.spares) for own in ways],
        "Whole system": [
            f"{near_one(own.whole_system)} ({own.whole_system_spare})" for own in ways
        ],
        "Its cost": [_cost(own.whole_system_cost) for own in ways],
        "Element by element": [near_one(own.element_by_element) for own in ways],
        "Their cost": [_cost(own.element_by_element_cost) for own in ways],
    }
    caption = (
        f"The {_measure(result).lower()} with spares for everything. A failed copy of the whole "
        "is not brought back."
    )
    page.add(
        "Whole-system against element-by-element redundancy", [table("", columns, caption=caption)]
    )
    if pictures and result.spares and result.improved.system and result.improved.system.top:
        from ..html.diagram import scheme_block

        moment = snapshot_of(result.improved, None, result.mission_time)
        page.add(
            "The improved system",
            [scheme_block(page, "blocks", "The block diagram", moment, "blocks")],
        )
    return page


def _cost(cost: float) -> Cell:
    return Cell(f"{cost:,.10g}", cost)
