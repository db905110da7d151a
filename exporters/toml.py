"""A model as a system file."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, BinaryIO

import tomli_w

from ftree.domain.model import Model
from ftree.domain.quantities import parse_number
from ftree.domain.rbd import Block, Duration, Element
from ftree.messages import UsageError
from ftree.registry import ExportOptions

from .model_writing import model_attributes

_LAWS = {
    "erlang": {"shape": "shape", "rate": "rate"},
    "weibull": {"shape": "shape", "scale": "scale"},
    "lognormal": {"sigma": "shape", "median": "scale"},
    "fixed": {"time": "scale"},
}
_Pairs = Iterator[tuple[str, Any]]


def write_model(model: Model, stream: BinaryIO, options: ExportOptions) -> None:
    system = model.system
    assert system is not None
    below = system.below(system.top or "")
    document = {
        "name": model.name,
        "label": model.label,
        "note": model_attributes(model).get("note"),
        "top": system.top,
        "mission_time": model.mission_time,
        "max_interruption": system.max_interruption,
        "while_down": "" if system.stops else "run",
        "elements": {n: dict(_element(system.elements[n])) for n in below if n in system.elements},
        "blocks": {
            n: dict(_block(system.blocks[n])) for n in reversed(below) if n in system.blocks
        },
    }
    tomli_w.dump({key: value for key, value in document.items() if value}, stream)


def _law(key: str, rate_key: str, law: Duration | None) -> _Pairs:
    if law and law.is_exponential:
        yield rate_key, law.rate
    elif law:
        yield (
            key,
            {"law": law.law, **{own: getattr(law, field) for own, field in _LAWS[law.law].items()}},
        )


def _element(element: Element) -> _Pairs:
    yield from ((key, own) for key in ("label", "subsystem") if (own := getattr(element, key)))
    if element.probability is not None:
        rest = float(1 - Decimal(repr(element.probability)))
        exact = float(1 - Decimal(repr(rest))) == element.probability
        yield ("reliability", rest) if exact else ("probability", element.probability)
    else:
        yield from _law("life", "failure_rate", element.life)
        yield from _law("repair", "repair_rate", element.repair)
    amounts = {
        key: _amount(own) for key, own in element.attributes.items() if _amount(own) is not None
    }
    for key in ("cost", "mass", "volume", "max-spares"):
        if key in amounts:
            yield key.replace("-", "_"), amounts.pop(key)
    if amounts:
        yield "resources", amounts


def _amount(text: str) -> float | None:
    try:
        return value if (value := parse_number(text)) >= 0 else None
    except UsageError:
        return None


def _block(block: Block) -> _Pairs:
    if block.label:
        yield "label", block.label
    if block.figures:
        yield from block.figures._asdict().items()
    elif block.graph:
        yield from block.graph._asdict().items()
    elif block.links:
        yield "links", block.links
    elif block.is_series:
        yield "series", block.members
    else:
        yield "parallel", block.members
        yield from ((key, own) for key in ("need", "standby") if (own := getattr(block, key)) != 1)
    if block.crews:
        yield from [("crews", block.crews), *[("priority", "last-come")] * block.last_come]
    yield from block.switching.items()


WRITERS = {"Model": write_model}
