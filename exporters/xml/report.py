"""Results in the standard's report layer: sums of products, measures and curves."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from itertools import pairwise
from typing import Any, BinaryIO

from lxml import etree

from ftree.analysis.fault_tree.results import Analysis, Result
from ftree.analysis.fault_tree.uncertainty import Uncertainty
from ftree.analysis.phased_mission.results import Timeline
from ftree.domain.names import printable
from ftree.registry import ExportOptions

from ..report.provenance import record_of
from .elements import Element, element


def _texts(**values: object) -> dict[str, str]:
    """Undefined values are left out."""
    return {
        key.replace("_", "-"): _text(value)
        for key, value in values.items()
        if value not in (None, "")
    }


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return (
        f"{Decimal(value):f}"
        if isinstance(value, int)
        else printable("INF" if value == float("inf") else str(value))
    )


def _made(tag: str, *children: Element, **values: object) -> Element:
    return element(tag, children, **_texts(**values))


@contextmanager
def _report(result: object, stream: BinaryIO) -> Iterator[Any]:
    record = record_of(result)
    facts = [
        *record.facts,
        *(("Warning", warning) for warning in record.warnings),
        *record.method,
        *record.run,
    ]
    with etree.xmlfile(stream, encoding="utf-8") as file:
        file.write_declaration()
        with file.element("report"):
            items = (_made("item", name=term, value=fact) for term, fact in facts)
            file.write("\n", element("information", items), pretty_print=True)
            with file.element("results"):
                file.write("\n")
                yield file
    stream.write(b"\n")


def write_analysis(analysis: Analysis, stream: BinaryIO, options: ExportOptions) -> None:
    with _report(analysis, stream) as file:
        for result in analysis:
            names = {"name": result.name, "initiating_event": result.initiating_event}
            _sums(file, result, names, options.listed)
            rows = result.importance.records() if result.importance else []
            events = [
                _made(
                    "basic-event",
                    name=row.pop("event"),
                    **(row | {"stages": " ".join(row["stages"] or ())}),
                )
                for row in rows
            ]
            if events:
                file.write(
                    _made("importance", *events, **names, method=result.importance_method),
                    pretty_print=True,
                )
            if result.uncertainty:
                file.write(_measure(result.uncertainty, names), pretty_print=True)
        for own in analysis.consequences:
            members = (_made("sequence", name=name) for name in own.sequences)
            values = {
                key: value for key, value in vars(own).items() if key not in ("kind", "sequences")
            }
            file.write(_made(own.kind, *members, **values), pretty_print=True)


def _sums(file: Any, result: Result, names: dict[str, Any], listed: int | None) -> None:
    shared = names | {
        key: getattr(result, key)
        for key in ("probability", "method", "frequency", "frequency_unit", "reliability")
    }
    shared["description"] = result.label
    shared |= dict(zip(("lower_bound", "upper_bound"), result.interval or (), strict=False))
    if not result.listings():
        file.write(_made("sum-of-products", **shared), "\n")
    for sets in result.listings():
        shown = sets.count if listed is None else min(listed, sets.count)
        own = _texts(
            **shared,
            kind=sets.kind,
            basic_events=len(result.importance or ()),
            products=sets.count,
            listed=shown,
            complete=sets.complete,
        )
        with file.element("sum-of-products", own):
            file.write("\n")
            for found in sets.first(listed):
                literals = [_made("basic-event", name=name) for name in found.events]
                literals += [
                    _made("not", _made("basic-event", name=name)) for name in found.negated
                ]
                file.write(
                    _made(
                        "product",
                        *literals,
                        order=found.order,
                        probability=found.probability,
                        contribution=found.share,
                    ),
                    "\n",
                )
        file.write("\n")


def _measure(spread: Uncertainty, names: dict[str, Any]) -> Element:
    bounds = [
        (0, spread.histogram[0].low),
        *spread.quantiles.items(),
        (100, spread.histogram[-1].high),
    ]
    quantiles = [
        _made("quantile", number=index, percentage=percent, lower_bound=low, upper_bound=high)
        for index, ((_, low), (percent, high)) in enumerate(pairwise(bounds), 1)
    ]
    factor = [_made("error-factor", percentage=95, value=spread.error_factor)] * bool(
        spread.error_factor
    )
    return _made(
        "measure",
        _made("mean", value=spread.mean),
        _made("standard-deviation", value=spread.standard_deviation),
        _made(
            "confidence-range",
            percentage=90,
            lower_bound=spread.quantiles[5],
            upper_bound=spread.quantiles[95],
        ),
        *factor,
        _made("quantiles", *quantiles, number=len(quantiles)),
        **names,
    )


def write_timeline(timeline: Timeline, stream: BinaryIO, options: ExportOptions) -> None:
    titles = {
        "name": timeline.top or "Q",
        "X-title": "Time",
        "Y-title": "Probability",
        "X-unit": "hours",
    }
    with _report(timeline, stream) as file, file.element("curve", _texts(**titles)):
        for point in timeline.points:
            file.write("\n", _made("point", X=point.time, Y=point.probability, stage=point.stage))
