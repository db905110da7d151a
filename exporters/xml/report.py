"""Results in the standard's report layer: sums of products, measures and curves."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from decimal import Decimal
from itertools import pairwise
from typing import Any, BinaryIO

from lxml import etree

from ftree.analysis.fault_tree.results import Analysis, ConsequenceResult, Result
from ftree.analysis.fault_tree.uncertainty import Uncertainty
from ftree.analysis.phased_mission.results import Timeline
from ftree.domain.names import printable
from ftree.engines.boolean.cut_sets import MinimalSet
from ftree.messages import ENGLISH, Message, use_wording, worded
from ftree.registry import ExportOptions

from ..results import description_of
from .elements import Element, element


def write_analysis(analysis: Analysis, stream: BinaryIO, options: ExportOptions) -> None:
    """Write the sets, the importance and the uncertainty of each result."""
    with _report(analysis, stream) as file:
        for result in analysis:
            _write_sums_of_products(file, result, options.listed)
            if result.importance:
                file.write(_importance(result), pretty_print=True)
            if result.uncertainty:
                file.write(_measure(result, result.uncertainty), pretty_print=True)
        for consequence in analysis.consequences:
            file.write(_consequence(consequence), pretty_print=True)


def write_timeline(timeline: Timeline, stream: BinaryIO, options: ExportOptions) -> None:
    """Write the probability of the top event against time, as one curve."""
    titles = _attributes(
        name=timeline.top or "Q", X_title="Time", Y_title="Probability", X_unit="hours"
    )
    with _report(timeline, stream) as file, file.element("curve", titles):
        for point in timeline.points:
            file.write(
                "\n", _element("point", X=point.time, Y=point.probability, stage=point.stage)
            )


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int):
        # str() refuses a whole number of more than 4,300 digits, and a count can be that long.
        return f"{Decimal(value):f}"
    return "INF" if value == math.inf else printable(str(value))


def _attributes(**values: object) -> dict[str, str]:
    """Return the values as XML attributes. Undefined and empty ones are left out."""
    return {
        key.replace("_", "-"): _text(value)
        for key, value in values.items()
        if value not in (None, "")
    }


def _element(tag: str, *children: Element, **values: object) -> Element:
    return element(tag, children, **_attributes(**values))


@contextmanager
def _report(result: object, stream: BinaryIO) -> Iterator[Any]:
    """Write the frame of a report, and give the incremental writer for its results."""
    with etree.xmlfile(stream, encoding="utf-8") as file:
        file.write_declaration()
        with file.element("report"):
            file.write("\n", _information(result), pretty_print=True)
            with file.element("results"):
                file.write("\n")
                yield file
    stream.write(b"\n")


def _information(result: object) -> Element:
    """Programs read this report, so it is in English, like JSON."""
    with use_wording(ENGLISH):
        provenance = description_of(result).provenance(result)
        warnings = ((Message("Warning"), text) for text in provenance.warnings)
        facts = [*provenance.facts, *warnings, *provenance.method, *provenance.run]
        items = [_element("item", name=worded(term), value=worded(text)) for term, text in facts]
    return element("information", items)


def _identity(result: Result) -> Mapping[str, object]:
    return {"name": result.name, "initiating_event": result.initiating_event}


def _ranked_by(result: Result) -> str | None:
    """Return what the sets and the importance are, where a mean makes that unclear."""
    return None if result.mean_probability is None else result.ranked_by


def _write_sums_of_products(file: Any, result: Result, listed: int | None) -> None:
    lower_bound, upper_bound = result.interval or (None, None)
    figures = _attributes(
        **_identity(result),
        probability=result.probability,
        method=result.method,
        frequency=result.frequency,
        frequency_unit=result.frequency_unit,
        mean_probability=result.mean_probability,
        mean_frequency=result.mean_frequency,
        ranked_by=_ranked_by(result),
        reliability=result.reliability,
        description=result.label,
        lower_bound=lower_bound,
        upper_bound=upper_bound,
    )
    if not result.listings():
        file.write(element("sum-of-products", (), **figures), "\n")
    for sets in result.listings():
        counts = _attributes(
            kind=sets.kind,
            basic_events=len(result.importance or ()),
            products=sets.count,
            listed=sets.count if listed is None else min(listed, sets.count),
            complete=sets.complete,
        )
        with file.element("sum-of-products", figures | counts):
            file.write("\n")
            for minimal_set in sets.first(listed):
                file.write(_product(minimal_set), "\n")
        file.write("\n")


def _product(minimal_set: MinimalSet) -> Element:
    return _element(
        "product",
        *(_element("basic-event", name=name) for name in minimal_set.events),
        *(_element("not", _element("basic-event", name=name)) for name in minimal_set.negated),
        order=minimal_set.order,
        probability=minimal_set.probability,
        contribution=minimal_set.share,
    )


def _importance(result: Result) -> Element:
    events = []
    for row in result.importance.records() if result.importance else ():
        name, row["stages"] = row.pop("event"), " ".join(row["stages"] or ())
        events.append(_element("basic-event", name=name, **row))
    return _element(
        "importance",
        *events,
        **_identity(result),
        method=result.importance_method,
        ranked_by=_ranked_by(result),
    )


def _consequence(consequence: ConsequenceResult) -> Element:
    return _element(
        consequence.kind,
        *(_element("sequence", name=name) for name in consequence.sequences),
        name=consequence.name,
        label=consequence.label,
        probability=consequence.probability,
        frequency=consequence.frequency,
        frequency_unit=consequence.frequency_unit,
        mean_probability=consequence.mean_probability,
        mean_frequency=consequence.mean_frequency,
        method=consequence.method,
    )


def _measure(result: Result, uncertainty: Uncertainty) -> Element:
    quantiles, histogram = uncertainty.quantiles, uncertainty.histogram
    children = [
        _element("mean", value=uncertainty.mean),
        _element("standard-deviation", value=uncertainty.standard_deviation),
        _element(
            "confidence-range", percentage=90, lower_bound=quantiles[5], upper_bound=quantiles[95]
        ),
    ]
    if uncertainty.error_factor:
        children.append(_element("error-factor", percentage=95, value=uncertainty.error_factor))
    bounds = [(0, histogram[0].low), *quantiles.items(), (100, histogram[-1].high)]
    ranges = [
        _element("quantile", number=index, percentage=percent, lower_bound=low, upper_bound=high)
        for index, ((_, low), (percent, high)) in enumerate(pairwise(bounds), 1)
    ]
    children.append(_element("quantiles", *ranges, number=len(ranges)))
    return _element("measure", *children, **_identity(result))
