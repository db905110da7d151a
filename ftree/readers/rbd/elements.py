"""Reads the elements of a system file, with their lives and repairs."""

import math
from decimal import Decimal

from ftree.domain.laws.base import Distribution, ParameterError
from ftree.domain.laws.distributions.exponential import Exponential
from ftree.domain.laws.table import LAWS, law_named, system_file_laws
from ftree.domain.rbd import Element
from ftree.messages import Message, Names

from .source import Table

RESOURCES = ("cost", "mass", "volume")
_PROBABILITY_KEYS = ("reliability", "probability")
_FAILURE_KEYS = (*_PROBABILITY_KEYS, "failure_rate", "mtbf", "life", "law")
_REPAIR_KEYS = ("repair_rate", "mttr", "repair")
_KEYS = (*_FAILURE_KEYS, *_REPAIR_KEYS, *RESOURCES, "resources", "max_spares", "label", "subsystem")


def read_element(name: str, table: Table) -> Element:
    """Return the element that a table describes. Any error is reported through the table."""
    table.allow(_KEYS)
    failure_key = table.one_of(*_FAILURE_KEYS)
    repair_key = table.one_of(*_REPAIR_KEYS)
    probability = life = repair = None
    if failure_key in _PROBABILITY_KEYS:
        probability = _read_probability(table, failure_key)
    elif failure_key:
        life = _read_time(table, failure_key)
    if repair_key:
        has_life = failure_key is not None and failure_key not in _PROBABILITY_KEYS
        repair = _read_repair(table, repair_key, has_life)
    attributes = _read_attributes(table)
    return Element(
        name=name,
        label=table.text("label"),
        probability=probability,
        life=life,
        repair=repair,
        subsystem=table.text("subsystem") or None,
        attributes=attributes,
        location=table.place(),
    )


def _read_probability(table: Table, key: str) -> float | None:
    """Return the probability of failure, from the key "probability" or "reliability"."""
    value = table.number(key, "share")
    if value is None or key == "probability":
        return value
    # The subtraction is decimal, so that 0.999999999 leaves exactly 1e-9.
    return float(1 - Decimal(repr(value)))


def _read_repair(table: Table, key: str, has_life: bool) -> Distribution | None:
    repair = _read_time(table, key)
    if not has_life:
        description = Message('"{key}" needs a failure_rate, an mtbf or a life beside it.', key=key)
        table.error(description, key, code="missing-life")
    if repair and repair.mean == math.inf:
        description = Message("A repair rate must be above 0. For no repair, leave it out.")
        table.error(description, key, code="invalid-value")
    return repair


def _read_attributes(table: Table) -> dict[str, str]:
    """Return the resources and the limit on spares, as the attributes of a basic event."""
    amounts = {key: table.number(key, "amount") for key in RESOURCES}
    resources = table.table("resources")
    if resources is not None:
        amounts |= {key: resources.number(key, "amount") for key in resources.values}
    amounts["max-spares"] = table.whole("max_spares", 0)
    return {key: f"{amount:.15g}" for key, amount in amounts.items() if amount is not None}


def _read_time(table: Table, key: str) -> Distribution | None:
    """Return the law of a life or a repair that is given by a rate, a mean time or a table."""
    if key in ("failure_rate", "repair_rate"):
        rate = table.number(key, "rate")
        return None if rate is None else Exponential(rate)
    if key in ("mtbf", "mttr"):
        mean = table.number(key, "time")
        return None if mean is None else Exponential(1 / mean)
    law_table = table.table(key)
    return None if law_table is None else _read_law(law_table)


def _read_law(table: Table) -> Distribution | None:
    law = _read_law_name(table)
    if law is None:
        return None
    allowed = ["law", *(key for keys in law.file_keys for key in keys)]
    table.allow(allowed, Message("The law is {law}.", law=law.name))
    values = {}
    for keys in law.file_keys:
        key = table.one_of(*keys)
        if key is None:
            description = _missing_key(law.name, list(keys))
            table.error(description, code="missing-key")
            return None
        value = table.number(key, keys[key])
        if value is None:
            return None
        values[key] = value
    try:
        return law.from_file(values)
    except ParameterError as error:
        table.error(error.description, *error.keys, code="invalid-value")
        return None


def _missing_key(law: str, keys: list[str]) -> Message:
    if len(keys) == 1:
        return Message('The {law} law needs the key "{key}".', law=law, key=keys[0])
    return Message("The {law} law needs one of these keys: {keys}.", law=law, keys=Names(keys))


def _read_law_name(table: Table) -> type[Distribution] | None:
    """Return the class of the law that the key "law" names."""
    if "law" not in table:
        description = Message(
            'It needs a law, as in {{ law = "weibull", shape = 2, scale = "5 y" }}.'
        )
        table.error(description, code="missing-key")
        return None
    name = table.values["law"]
    if isinstance(name, str) and name.lower() in LAWS and law_named(name.lower()).file_keys:
        return law_named(name.lower())
    # This reports the error. Only an error lists the laws, because that imports every one of them.
    table.text("law", tuple(law.name for law in system_file_laws()))
    return None
