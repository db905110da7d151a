"""The elements of a system file, with their lives and repairs."""

import math
from decimal import Decimal
from typing import Any, cast

from ftree.domain.rbd import Duration, Element

from .source import Table

RESOURCES = ("cost", "mass", "volume")
MOST_PHASES = 100
_FAILING = ("reliability", "probability", "failure_rate", "mtbf", "life", "law")
_MENDING = ("repair_rate", "mttr", "repair")
_KEYS = (*_FAILING, *_MENDING, *RESOURCES, "resources", "max_spares", "label", "subsystem")
# What each law takes: one key out of each group.
_LAWS: dict[str, list[tuple[str, ...]]] = {
    "exponential": [("rate", "mean")],
    "erlang": [("shape",), ("rate", "mean")],
    "weibull": [("shape",), ("scale", "mean")],
    "lognormal": [("sigma",), ("median", "mean")],
    "fixed": [("time", "mean")],
}


def read_element(name: str, table: Table) -> Element:
    table.allow(_KEYS)
    failing, mending = table.one_of(*_FAILING), table.one_of(*_MENDING)
    probability = life = None
    if failing in ("reliability", "probability"):
        probability = table.number(failing, "share")
        if failing == "reliability" and probability is not None:
            # As decimals, so that 0.999999999 leaves exactly 1e-9.
            probability = float(1 - Decimal(repr(probability)))
    elif failing:
        life = _duration(table, failing)
    repair = _duration(table, mending) if mending else None
    if mending and failing in (None, "reliability", "probability"):
        table.error(f'"{mending}" needs a failure_rate, an mtbf or a life beside it', mending)
    if repair and repair.mean == math.inf:
        table.error("a repair rate must be above 0; leave it out for no repair", mending or "")
    amounts = {key: table.number(key, "amount") for key in RESOURCES}
    if (others := table.table("resources")) is not None:
        amounts |= {key: others.number(key, "amount") for key in others.values}
    amounts["max-spares"] = table.whole("max_spares", 0)
    return Element(
        name=name,
        label=table.text("label"),
        probability=probability,
        life=life,
        repair=repair,
        subsystem=table.text("subsystem") or None,
        attributes={key: f"{own:.15g}" for key, own in amounts.items() if own is not None},
        location=table.place(),
    )


def _duration(table: Table, key: str) -> Duration | None:
    if key.endswith("_rate"):
        rate = table.number(key, "rate")
        return None if rate is None else Duration("erlang", rate=rate)
    if key.startswith("mt"):
        time = table.number(key, "time")
        return None if time is None else Duration("erlang", rate=1 / time)
    inner = table.table(key)
    return None if inner is None else _law(inner)


def _law(table: Table) -> Duration | None:
    if not (law := table.text("law", tuple(_LAWS))):
        if "law" not in table:
            table.error('it needs a law, as in { law = "weibull", shape = 2, scale = "5 y" }')
        return None
    table.allow(["law", *(key for keys in _LAWS[law] for key in keys)], f" of the {law} law")
    values: dict[str, float] = {}
    for keys in _LAWS[law]:
        if (key := table.one_of(*keys)) is None:
            table.error(f"the {law} law needs its {' or '.join(keys)}")
            return None
        kind = "rate" if key == "rate" else "amount" if key in ("shape", "sigma") else "time"
        if (value := table.number(key, kind)) is None:
            return None
        values[key] = value
    shape = values.get("shape", values.get("sigma", 1.0))
    if law == "erlang" and not (1 <= shape <= MOST_PHASES and shape % 1 == 0):
        table.error(f"an Erlang shape is a whole number from 1 to {MOST_PHASES}", "shape")
    elif not 0.02 <= shape <= (10 if law == "lognormal" else 1000):
        table.error(
            f"{shape:g} is not a {'sigma' if law == 'lognormal' else 'shape'} within reason"
        )
    elif law in ("exponential", "erlang"):
        return Duration(
            "erlang", shape, values["rate"] if "rate" in values else shape / values["mean"]
        )
    else:
        unit, time = Duration(cast(Any, law), shape, scale=1.0), list(values.values())[-1]
        return unit._replace(scale=time / unit.mean if "mean" in values else time)
    return None
