"""Reads the blocks of a system file."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from ftree.domain.rbd import SWITCHING_RATES, Block, StateGraph, VendorData
from ftree.messages import Message, Names, PluralMessage, Speller, UsageError, sentences

from .source import Table, parse_quantity

_CREW_KEYS = ("crews", "priority")
# The key that gives each kind of block, and the other keys that this kind takes.
_KINDS = {
    "series": _CREW_KEYS,
    "parallel": ("need", "standby", *_CREW_KEYS, "coverage", *SWITCHING_RATES),
    "links": _CREW_KEYS,
    "availability": ("mtbf", "p0"),
    "transitions": ("up", "down", "start"),
}
# The failure rate of a waiting spare, as a share of its working rate.
_HOT_STANDBY = 1.0
_STANDBY_SHARES = {"hot": _HOT_STANDBY, "cold": 0.0}


def read_block(name: str, table: Table, defined: Collection[str], speller: Speller) -> Block:
    """Return a block. Its members must be among the `defined` names, which `speller` suggests."""
    block = Block(name=name, label=table.text("label"), location=table.place())
    kind = table.one_of(*_KINDS)
    if kind is None:
        other_keys = [key for keys in _KINDS.values() for key in keys]
        table.allow(dict.fromkeys(["label", *_KINDS, *other_keys]))
        table.error(Message("It needs one of {keys}.", keys=Names(_KINDS)), code="missing-key")
        return block
    table.allow(["label", *_KINDS, *_KINDS[kind]], Message('The block has "{key}".', key=kind))
    if kind == "availability":
        return replace(block, figures=_read_vendor_data(table))
    if kind == "transitions":
        return replace(block, graph=_read_state_graph(table))
    if kind == "links":
        links = _read_triples(table, "links", str, '["in", "x", "pump"]')
        members = [member for _, _, member in links]
    else:
        links, members = [], _read_names(table, kind)
    for member in dict.fromkeys(members):
        if member not in defined:
            message = Message('"{name}" is no element or block.', name=member)
            suggestion = speller.suggest(member)
            table.error(sentences(message, suggestion), kind, member, code="undefined-member")
    return _with_redundancy(replace(block, members=tuple(members), links=tuple(links)), table, kind)


def _with_redundancy(block: Block, table: Table, kind: str) -> Block:
    """Add how many members are needed, how the spares wait, and how they are repaired."""
    size = len(block.members)
    need = size if kind == "series" else table.whole("need") or 1
    if size and need > size:
        shortage = PluralMessage(
            "It needs {need}, and has only {count} member.",
            "It needs {need}, and has only {count:,} members.",
            size,
            need=need,
        )
        table.error(shortage, "need", code="too-few-members")
    if "priority" in table and "crews" not in table:
        table.error(Message('"priority" needs "crews" beside it.'), "priority", code="missing-key")
    if kind == "parallel" and "standby" in table and need == size:
        message = Message('"standby" needs a spare, but every member is needed.')
        table.error(message, "standby", code="too-few-members")
    standby = _read_standby(table)
    switching = {key: table.number(key, "rate") for key in SWITCHING_RATES}
    switching["coverage"] = table.number("coverage", "share")
    return replace(
        block,
        need=need,
        standby=standby,
        crews=table.whole("crews"),
        last_come=table.text("priority", ("first-come", "last-come")) == "last-come",
        switching={key: value for key, value in switching.items() if value is not None},
    )


def _read_standby(table: Table) -> float:
    word = str(table.values.get("standby", "hot")).lower()
    if word in _STANDBY_SHARES:
        return _STANDBY_SHARES[word]
    if word == "warm":
        message = Message("For a warm spare, give its share of the working rate: standby = 0.3.")
        table.error(message, "standby")
        return _HOT_STANDBY
    share = table.number("standby", "share")
    return _HOT_STANDBY if share is None else share


def _read_names(table: Table, key: str) -> list[str]:
    names = table.values.get(key)
    if isinstance(names, list) and names and all(isinstance(name, str) for name in names):
        return names
    table.error(Message('"{key}" must be a list of names, as in ["a", "b"].', key=key), key)
    return []


def _read_triples(
    table: Table, key: str, value_type: type, example: str
) -> list[tuple[str, str, Any]]:
    """Return the edges of a graph as (from, to, value). A node may be written as a number."""
    value = table.values[key]
    triples = value if isinstance(value, list) and value else [value]
    for triple in triples:
        if not _is_triple(triple, value_type):
            message = Message(
                'Each of "{key}" must be like {example}, and {value} is not.',
                key=key,
                example=example,
                value=repr(triple),
            )
            table.error(message, key)
            return []
    return [(str(source), str(target), value) for source, target, value in triples]


def _is_triple(value: object, value_type: type) -> bool:
    return (
        isinstance(value, list)
        and len(value) == 3
        and all(type(node) in (str, int) for node in value[:2])
        and isinstance(value[2], value_type)
    )


def _read_vendor_data(table: Table) -> VendorData | None:
    availability = table.number("availability", "share")
    mtbf = table.number("mtbf", "time")
    p0 = table.number("p0", "share")
    if "mtbf" not in table or "p0" not in table:
        message = Message(
            '"availability" needs "mtbf" and "p0". Without spares, p0 is the availability.'
        )
        table.error(message, code="missing-key")
    if availability in (0, 1):
        table.error(Message("The availability must be above 0 and below 1."), "availability")
    elif availability and p0 is not None and not 0 < p0 <= availability:
        table.error(Message("p0 must be above 0, and no more than the availability."), "p0")
    return VendorData(availability, mtbf, p0) if availability and mtbf and p0 else None


def _read_state_graph(table: Table) -> StateGraph | None:
    up, down = _read_states(table, "up"), _read_states(table, "down")
    if not up or not down:
        return None
    earlier_problems = len(table.problems)
    states = Counter([*up, *down])
    if repeated := [state for state, count in states.items() if count > 1]:
        message = Message("A state is listed twice: {states}.", states=Names(repeated))
        table.error(message, "down", code="duplicate-state")
    start = str(table.values.get("start", up[0]))
    if start not in up:
        message = Message('"start" must be a state that is up, and "{state}" is not.', state=start)
        table.error(message, "start")
    transitions = _read_transitions(table, states)
    entered = {start, *(target for _, target, rate in transitions if rate)}
    unreachable = [state for state in states if state not in entered]
    # A transition with an error is left out, so its target may only seem unreachable.
    if unreachable and len(table.problems) == earlier_problems:
        message = Message("No transition leads to {states}.", states=Names(unreachable))
        table.error(message, "transitions", code="unreachable-state")
    other_up = [state for state in up if state != start]
    return StateGraph((start, *other_up), tuple(down), tuple(transitions))


def _read_states(table: Table, key: str) -> list[str]:
    """Return the names of states, which may be written as numbers."""
    states = table.values.get(key)
    if isinstance(states, list):
        table.values[key] = [str(state) if type(state) is int else state for state in states]
    return _read_names(table, key)


def _read_transitions(table: Table, states: Collection[str]) -> list[tuple[str, str, float]]:
    transitions = []
    triples = _read_triples(table, "transitions", object, '["sound", "failed", 0.01]')
    for source, target, rate in triples:
        try:
            _check_ends(source, target, states)
            transitions.append((source, target, parse_quantity(rate, "rate")))
        except UsageError as error:
            message = Message(
                'The rate from "{source}" to "{target}": {cause}',
                source=source,
                target=target,
                cause=error.description,
            )
            table.error(message, "transitions", source, code="invalid-transition")
    arrows = Counter(f"{source} -> {target}" for source, target, _ in transitions)
    if repeated := [arrow for arrow, count in arrows.items() if count > 1]:
        message = Message(
            "A transition is given twice: {transitions}. Give the sum of the rates.",
            transitions=Names(repeated),
        )
        table.error(message, "transitions", code="duplicate-transition")
    return transitions


def _check_ends(source: str, target: str, states: Collection[str]) -> None:
    for state in (source, target):
        if state not in states:
            message = Message('"{state}" is neither up nor down.', state=state)
            raise UsageError(sentences(message, Speller(states).suggest(state)))
    if source == target:
        raise UsageError(Message("A state cannot lead to itself."))
