"""Writes a model as a system file."""

from decimal import Decimal
from typing import Any, BinaryIO

import tomli_w

from ftree.domain.laws.base import Distribution
from ftree.domain.model import Model
from ftree.domain.quantities import parse_number
from ftree.domain.rbd import Block, Element
from ftree.messages import UsageError
from ftree.registry import ExportOptions

from .model_writing import model_attributes

# The attributes that have a key of their own. Other amounts go into the table "resources".
_KEY_OF_ATTRIBUTE = {"cost": "cost", "mass": "mass", "volume": "volume", "max-spares": "max_spares"}

_Table = dict[str, Any]


def write_model(model: Model, stream: BinaryIO, options: ExportOptions) -> None:
    """Write the system of a model. The top block comes first, and each block before its members."""
    system = model.system
    assert system is not None
    top = system.top or ""
    document = {
        "name": model.name,
        "label": model.label,
        "note": model_attributes(model).get("note"),
        "top": system.top,
        "mission_time": model.mission_time,
        "max_interruption": system.max_interruption,
        "while_down": None if system.stops else "run",
        "elements": {element.name: _element_table(element) for element in system.leaves(top)},
        "blocks": {block.name: _block_table(block) for block in reversed(system.blocks_below(top))},
    }
    tomli_w.dump(_without_empty_values(document), stream)


def _without_empty_values(table: _Table) -> _Table:
    return {key: value for key, value in table.items() if value}


def _element_table(element: Element) -> _Table:
    table = _without_empty_values({"label": element.label, "subsystem": element.subsystem})
    if element.probability is not None:
        table |= _probability_keys(element.probability)
    else:
        table |= _law_keys(element.life, "life", "failure_rate")
        table |= _law_keys(element.repair, "repair", "repair_rate")
    return table | _resource_keys(element)


def _probability_keys(probability: float) -> _Table:
    """Give the reliability if the reader gets exactly the same probability back from it."""
    reliability = _decimal_complement(probability)
    if _decimal_complement(reliability) == probability:
        return {"reliability": reliability}
    return {"probability": probability}


def _decimal_complement(value: float) -> float:
    return float(1 - Decimal(repr(value)))


def _law_keys(law: Distribution | None, table_key: str, rate_key: str) -> _Table:
    """Give an exponential law by its rate, and any other law as a table."""
    if law is None:
        return {}
    if law.is_exponential:
        return {rate_key: law.constant_rate}
    return {table_key: {"law": law.name, **law.file_values()}}


def _resource_keys(element: Element) -> _Table:
    """Give the attributes that are amounts. A system file has no place for the others."""
    amounts = {}
    for attribute, text in element.attributes.items():
        if (amount := _parse_amount(text)) is not None:
            amounts[attribute] = amount
    table: _Table = {}
    for attribute, key in _KEY_OF_ATTRIBUTE.items():
        if attribute in amounts:
            table[key] = amounts.pop(attribute)
    if amounts:
        table["resources"] = amounts
    return table


def _parse_amount(text: str) -> float | None:
    """Return the number in a text, or None if there is no number or it is negative."""
    try:
        amount = parse_number(text)
    except UsageError:
        return None
    return amount if amount >= 0 else None


def _block_table(block: Block) -> _Table:
    table = _without_empty_values({"label": block.label}) | _structure_keys(block)
    if block.crews:
        table["crews"] = block.crews
        if block.last_come:
            table["priority"] = "last-come"
    return {**table, **block.switching}


def _structure_keys(block: Block) -> _Table:
    if block.figures:
        return block.figures._asdict()
    if block.graph:
        return block.graph._asdict()
    if block.links:
        return {"links": block.links}
    if block.is_series:
        return {"series": block.members}
    table: _Table = {"parallel": block.members}
    if block.need != 1:
        table["need"] = block.need
    if block.standby != 1:
        table["standby"] = block.standby
    return table


WRITERS = {"Model": write_model}
