"""What is shown of an availability."""

import math
from collections.abc import Callable

from ftree.analysis.availability.results import MEASURES, Availability, Group, Point
from ftree.analysis.common.requirements import Requirement
from ftree.analysis.common.snapshot_choice import snapshot_of

from ..json import model_facts
from ..report.blocks import Beside, Block, Cards, Cell, Paragraph, Report, Section, number, table
from ..report.data_table import DataTable, of_fields
from ..report.formatting import figure, hours, near_one, percent, span
from ..report.provenance import Record, run_facts
from .shared import opening
from .workings import requirement_table

_TITLES = {
    "availability": ("Availability", ""),
    "unavailability": ("Unavailability", ""),
    "downtime": ("Downtime a year", "\xa0h"),
    "mtbf": ("Mean time between failures", "\xa0h"),
    "mttr": ("Mean time to restore", "\xa0h"),
    "failure_frequency": ("Failure frequency", "\xa0/h"),
    "mttff": ("Mean time to first failure", "\xa0h"),
    "reliability": ("Reliability over the mission", ""),
}
_METHODS = {
    "exact": "Exact, from the Markov chain of the system, with like elements merged.",
    "bounds": "Each group is solved alone, and the system's figures are the middle of two bounds. "
    "The worse bound takes a stop to halt the other groups' repairs too.",
    "simulation": "One long seeded run, event by event, in 40 batches. The intervals are at 99%.",
}
_CONVENTIONS = {
    "stop": "Working elements stop, and cannot fail. Repairs go on.",
    "run": "Working elements go on failing, as in a fault tree. Repairs go on.",
}
_KEYS = "top mission_time method while_down states"
_BARS = 12


def document(result: Availability) -> dict[str, object]:
    keys = [*_KEYS.split(), *MEASURES, "bounds", "bounds_valid", "errors", "intervals"]
    return {
        "format": "ftree-availability/1",
        "model": model_facts(result.model),
        **{key: getattr(result, key) for key in keys},
        "warnings": list(result.warnings),
        "requirements": map(vars, result.requirements),
        "groups": ({"name": group.name} | vars(group) for group in result.groups),
        "curve": (point._asdict() for point in result.curve),
    }


def tables(result: Availability) -> dict[str, DataTable]:
    ranges = result.intervals or result.bounds or {}
    summary = [
        (key, getattr(result, key), *ranges.get(key, (None, None)), result.method)
        for key in MEASURES
    ]
    columns = list(dict.fromkeys(["name", "label", "share", *Group.__dataclass_fields__]))
    found = {
        "summary": DataTable(
            ["figure", "value", "at_least", "at_most", "method"], lambda: summary
        ).labelled(bounds_valid=result.bounds_valid),
        "groups": DataTable(
            columns, lambda: ([getattr(g, key) for key in columns] for g in result.groups)
        ),
        "curve": DataTable(Point._fields, lambda: result.curve).labelled(method=result.method),
    }
    return found | (
        {"requirements": of_fields(Requirement, result.requirements)} if result.requirements else {}
    )


def record(result: Availability) -> Record:
    facts = opening(
        result.model,
        [
            ("System", result.top),
            ("Mission time", hours(result.mission_time)),
            (
                "While it is down",
                "working elements stop"
                if result.while_down == "stop"
                else "elements go on failing",
            ),
        ],
    )
    method = [
        ("Method", _METHODS[result.method]),
        ("While it is down", _CONVENTIONS[result.while_down]),
        (
            "Figures",
            "They are of the long run, but for the first failure and the reliability, which "
            "start from new. The MTBF is the mean up time.",
        ),
        (
            "Assumptions",
            "Failures are found at once, switch-over is perfect, and a repaired element is as "
            "good as new. An element outside a group has a crew of its own. A year is 8,760 hours.",
        ),
    ]
    return Record(
        facts,
        result.warnings,
        method,
        run_facts("availability", [result.model], result.options),
        {},
    )


def _shown(key: str) -> Callable[[float | None], str]:
    def text(value: float | None) -> str:
        if value is None or math.isinf(value):
            return "-" if value is None else "infinite"
        return (
            near_one(value)
            if key in ("availability", "reliability")
            else figure(value, 6 if value > 100 else 5) + _TITLES[key][1]
        )

    return text


def _how(result: Availability, key: str) -> str:
    ranges = result.bounds if result.method == "bounds" else result.intervals
    if not ranges or key not in ranges:
        return ""
    lead = (
        "99% interval"
        if result.intervals
        else "between"
        if result.bounds_valid == "both"
        else "roughly"
    )
    nines = int(-math.log10(1 - ranges[key][1] or 1)) if key == "availability" else 0
    text = span(ranges[key], min(4 + max(nines, 1), 15))
    return f"{lead} {text.replace(' to ', ' and ') if lead == 'between' else text}"


def _method(result: Availability) -> str:
    if result.method == "exact":
        return f"Exact, from {result.states:,} states."
    if result.method == "simulation" or not result.errors:
        return "Estimated by simulation."
    downtime, mtbf = (percent(result.errors[key]) for key in ("downtime", "mtbf"))
    return f"It is the middle of bounds: ±{downtime} in the downtime, ±{mtbf} in the MTBF."


def report(result: Availability, listed: int | None, pictures: bool) -> Report:
    page = Report("Availability", result.model.label or result.model.name)
    cards = [
        (title, _shown(key)(getattr(result, key)), _how(result, key))
        for key, (title, _) in _TITLES.items()
        if getattr(result, key) is not None
    ]
    rows = [Cards(cards[:4]), Cards(cards[4:])] if pictures else [Cards(cards)]
    lead = f"Down about {float(f'{result.downtime:.3g}'):,g} hours a year. {_method(result)}"
    page.add(
        "The answer",
        [Paragraph(lead, "lead"), *rows, requirement_table(result.requirements)],
    )
    ranked = sorted(result.groups, key=lambda group: -(group.share or 0))
    groups = ranked[:listed]
    columns: dict[str, list[Cell | str]] = {
        "<Group": [group.name for group in groups],
        "Share of downtime": [number(group.share, percent, group.share) for group in groups],
        "Availability": [number(group.availability, near_one) for group in groups],
        "MTBF, h": [number(group.mtbf, lambda own: figure(own, 6)) for group in groups],
        "MTTR, h": [number(group.mttr, figure) for group in groups],
        "States": ["-" if g.states is None else Cell(f"{g.states:,}", g.states) for g in groups],
        "<Method": [group.method for group in groups],
        "<Description": [group.label for group in groups],
    }
    blocks: list[Block | None] = [
        table("", columns, caption="Each group's figures are of it alone.")
    ]
    if len(groups) < len(ranked):
        page.left_out.append(
            f"These are {len(groups):,} of the {len(ranked):,} groups; see --list."
        )
    if pictures:
        from ..charts.base import bars

        shares = {"": [group.share or 0 for group in ranked[:_BARS]]}
        chart = bars("Where the downtime comes from", [g.name for g in ranked[:_BARS]], shares, "")
        blocks.insert(0, chart and Beside([chart, Paragraph("")]))
    if [group.name for group in ranked] != [result.system.top]:
        page.add("Groups", blocks)
    if pictures:
        _pictures(page, result)
    return page


def _pictures(page: Report, result: Availability) -> None:
    from ..charts.rbd import availability_curves
    from ..html.diagram import scheme_block

    page.add("From new", [availability_curves(result)])
    moment = snapshot_of(result.model, result.top, result.mission_time)
    page.add("The system", [scheme_block(page, "blocks", "The block diagram", moment, "blocks")])
    if result.method == "exact":
        graph = scheme_block(
            page, "states", "The state graph", moment, "states", result.system.stops
        )
        page.add("The states", [graph])


def designs(old: Availability, new: Availability) -> Section:
    def ratio(key: str) -> float | None:
        before, after = getattr(old, key), getattr(new, key)
        return after / before if before and after is not None and before < math.inf else None

    columns: dict[str, list[Cell | str]] = {
        "<Figure": [*(title for title, _ in _TITLES.values()), "Method"]
    }
    for title, side in (("Before", old), ("After", new)):
        columns[title] = [*(_shown(key)(getattr(side, key)) for key in _TITLES), side.method]
        columns[f"<{title}, range"] = [*(_how(side, key) for key in _TITLES), ""]
    columns["After / before"] = [*(figure(ratio(key)) for key in _TITLES), ""]
    return Section("Availability in the long run", list(filter(None, [table("", columns)])))
