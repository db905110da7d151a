"""The blocks of a system file."""

from collections import Counter
from dataclasses import replace
from typing import Any

from ftree.domain.names import counted, quoted
from ftree.domain.rbd import SWITCHING_RATES, Block, StateGraph, VendorData
from ftree.messages import Speller, UsageError

from .source import Table, quantity

_CREWS = ("crews", "priority")
_KEYS = {
    "series": _CREWS,
    "parallel": ("need", "standby", *_CREWS, "coverage", *SWITCHING_RATES),
    "links": _CREWS,
    "availability": ("mtbf", "p0"),
    "transitions": ("up", "down", "start"),
}
_STANDBY = {"hot": 1.0, "cold": 0.0}


def read_block(name: str, table: Table, names: Speller, known: set[str]) -> Block:
    block, kind = (
        Block(name=name, label=table.text("label"), location=table.place()),
        table.one_of(*_KEYS),
    )
    if kind is None:
        table.allow(dict.fromkeys(["label", *_KEYS, *(k for own in _KEYS.values() for k in own)]))
        table.error(f"it needs one of {quoted(list(_KEYS))}")
        return block
    table.allow(["label", *_KEYS, *_KEYS[kind]], f" of a block with {kind}")
    if kind == "availability":
        return replace(block, figures=_figures(table))
    if kind == "transitions":
        return replace(block, graph=_graph(table))
    links = _triples(table, "links", str, '["in", "x", "pump"]') if kind == "links" else []
    members = [link[2] for link in links] if kind == "links" else _names(table, kind)
    for member in (own for own in dict.fromkeys(members) if own not in known):
        table.error(f'"{member}" is no element or block.{names.hint(member)}', kind, member)
    need = len(members) if kind == "series" else table.whole("need") or 1
    if members and need > len(members):
        table.error(f"it needs {need}, and has only {counted(len(members), 'member')}", "need")
    if "priority" in table and "crews" not in table:
        table.error('"priority" needs "crews" beside it', "priority")
    if kind == "parallel" and "standby" in table and need == len(members):
        table.error('"standby" needs a spare, and every member is needed', "standby")
    word = str(table.values.get("standby", "hot")).lower()
    if word == "warm":
        table.error("give a warm spare's share of the working rate, as in standby = 0.3", "standby")
    standby = (
        _STANDBY.get(word, 1.0) if word in (*_STANDBY, "warm") else table.number("standby", "share")
    )
    switching = {key: table.number(key, "rate") for key in SWITCHING_RATES}
    switching["coverage"] = table.number("coverage", "share")
    return replace(
        block,
        members=tuple(members),
        need=need,
        links=tuple(links),
        standby=1.0 if standby is None else standby,
        crews=table.whole("crews"),
        last_come=table.text("priority", ("first-come", "last-come")) == "last-come",
        switching={key: value for key, value in switching.items() if value is not None},
    )


def _names(table: Table, key: str) -> list[str]:
    values = table.values.get(key)
    if isinstance(values, list) and values and all(isinstance(own, str) for own in values):
        return values
    table.error(f'"{key}" must be a list of names, as in ["a", "b"]', key)
    return []


def _triples(table: Table, key: str, last: Any, example: str) -> list[Any]:
    """Nodes and states may be numbers."""
    values = table.values[key]
    for own in values if isinstance(values, list) and values else [values]:
        fits = isinstance(own, list) and len(own) == 3 and isinstance(own[2], last)
        if not fits or not all(type(end) in (str, int) for end in own[:2]):
            table.error(f'each of "{key}" must be like {example}, and {own!r} is not', key)
            return []
    return [(str(a), str(b), own) for a, b, own in values]


def _figures(table: Table) -> VendorData | None:
    up, mtbf, p0 = (
        table.number(*own) for own in (("availability", "share"), ("mtbf", "time"), ("p0", "share"))
    )
    if "mtbf" not in table or "p0" not in table:
        table.error('"availability" needs "mtbf" and "p0"; without spares, p0 is the availability')
    if up in (0, 1):
        table.error("the availability must be above 0 and below 1", "availability")
    elif up and p0 is not None and not 0 < p0 <= up:
        table.error("p0 must be above 0, and no more than the availability", "p0")
    return VendorData(up, mtbf, p0) if up and mtbf and p0 else None


def _graph(table: Table) -> StateGraph | None:
    for key in ("up", "down"):
        own = table.values.get(key)
        if isinstance(own, list):
            table.values[key] = [str(name) if type(name) is int else name for name in own]
    up, down, before = _names(table, "up"), _names(table, "down"), len(table.problems)
    if not up or not down:
        return None
    states, steps = Counter([*up, *down]), []
    if twice := [name for name, count in states.items() if count > 1]:
        table.error(f"the state {quoted(twice)} is listed twice", "down")
    start = str(table.values.get("start", up[0]))
    if start not in up:
        table.error(f'"start" must be a state that is up, and "{start}" is not', "start")
    for a, b, value in _triples(table, "transitions", object, '["sound", "failed", 0.01]'):
        try:
            for name in (name for name in (a, b) if name not in states):
                raise UsageError(f'"{name}" is neither up nor down.{Speller(states).hint(name)}')
            if a == b:
                raise UsageError("a state cannot lead to itself")
            steps.append((a, b, quantity(value, "rate")))
        except UsageError as error:
            table.error(f'the rate from "{a}" to "{b}": {error}', "transitions", a)
    pairs = Counter(f"{a} -> {b}" for a, b, _ in steps)
    if twice := [pair for pair, count in pairs.items() if count > 1]:
        table.error(f"{quoted(twice)} is given twice; give the sum of the rates", "transitions")
    entered = {start, *(b for _, b, rate in steps if rate)}
    if len(table.problems) == before and (lost := [own for own in states if own not in entered]):
        table.error(f"no transition leads to {quoted(lost)}", "transitions")
    return StateGraph((start, *(name for name in up if name != start)), tuple(down), tuple(steps))
