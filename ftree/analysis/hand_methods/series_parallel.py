"""The methods that work block by block. The members of each block must be independent."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from ftree.domain.networks import IN, OUT
from ftree.domain.rbd import Block
from ftree.domain.transforms.rbd import blocks_of
from ftree.domain.traversal import postorder
from ftree.messages import Message, Names, Option, PluralMessage, Text, UsageError

from .steps import Explanation, Subject, near_one, step


class _Reduction(NamedTuple):
    """One group of members that has become one element."""

    name: str
    structure: Text
    working: Text | str
    reliability: float


class _Link(NamedTuple):
    junctions: frozenset[str]
    member: str


def reduction(subject: Subject) -> Explanation:
    """Replace each series or parallel group by one element, until only the top is left."""
    reliabilities, rows = _reduce(subject, _blocks_in_order(subject))
    text = Message("Each group becomes one element, from the inside out.")
    columns: list[Text | str] = [Message("Block"), Message("Is"), Message("Working"), "R"]
    title = Message("Stepwise reduction").english()
    return Explanation("reduction", title, [step(text, columns, rows)], reliabilities[subject.top])


def combinatorial(subject: Subject) -> Explanation:
    """Sum the probabilities that exactly m, m + 1, ..., n of the top's members work."""
    *inner_blocks, top = _blocks_in_order(subject)
    if top.links:
        raise UsageError(
            Message(
                "It is a network, and not m out of n. Try {option}.",
                option=Option("explain", "pivot"),
            )
        )
    reliabilities, _ = _reduce(subject, inner_blocks)
    members = [reliabilities[member] for member in top.members]
    need = max(top.need, 0)
    rows = [
        (str(count), _binomial_term(members, count), probability)
        for count, probability in list(enumerate(_working_count_distribution(members)))[need:]
    ]
    total = math.fsum(probability for *_, probability in rows)
    text = Message(
        "It needs {need} of {total}, so its redundancy ratio is {spares}/{need}.",
        need=need,
        total=len(members),
        spares=len(members) - need,
    )
    steps = [
        step(text, [Message("Working"), Message("Term"), Message("Probability")], rows),
        step(Message("R = {value}.", value=near_one(total))),
    ]
    return Explanation("combinatorial", Message("The sum for m out of n").english(), steps, total)


def _binomial_term(members: Sequence[float], count: int) -> Text | str:
    ways, p = math.comb(len(members), count), members[0] if members else 0.0
    if len(set(members)) == 1:
        return f"{ways} x {near_one(p)}^{count} x {1 - p:.6g}^{len(members) - count}"
    return PluralMessage(
        "the sum over {count} combination", "the sum over {count:,} combinations", ways
    )


def _blocks_in_order(subject: Subject) -> list[Block]:
    """Return the blocks below the top, each after its members."""
    model, system, blocks = subject.model, subject.model.system, dict[str, Block]()

    def members_of(name: str) -> Sequence[str]:
        if (
            system
            and name in system.networks
            and system.is_unchanged(name, model.gates[name].formula)
        ):
            blocks[name] = system.blocks[name]
        elif name in model.gates:
            blocks.update({block.name: block for block in blocks_of(model, model.gates[name])})
        return blocks[name].members if name in blocks else ()

    ordered = [blocks[name] for name in postorder([subject.top], members_of) if name in blocks]
    uses = Counter(member for block in ordered for member in block.members)
    if shared := [name for name, count in uses.items() if count > 1]:
        raise UsageError(
            Message(
                "These members are used more than once: {members}. Try {pivot} or {enumeration}.",
                members=Names(shared),
                pivot=Option("explain", "pivot"),
                enumeration=Option("explain", "enumeration"),
            )
        )
    return ordered


def _working_count_distribution(reliabilities: Sequence[float]) -> list[float]:
    """Return the probabilities that exactly 0, 1, 2, ... of the independent members work."""
    distribution = [1.0]
    for p in reliabilities:
        pairs = zip([*distribution, 0], [0, *distribution], strict=True)
        distribution = [same * (1 - p) + one_fewer * p for same, one_fewer in pairs]
    return distribution


def _reduce(subject: Subject, blocks: Sequence[Block]) -> tuple[dict[str, float], list[_Reduction]]:
    """Return the reliability of every event and block, and the working for each block."""
    reliabilities = {name: pair.p for name, pair in subject.probabilities.items()}
    rows: list[_Reduction] = []
    for block in blocks:
        if block.links:
            rows += _reduce_network(block, reliabilities)
        else:
            rows.append(_reduce_group(block.name, block.members, block.need, reliabilities))
    return reliabilities, rows


def _reduce_group(
    name: str, members: Sequence[str], need: int, reliabilities: dict[str, float]
) -> _Reduction:
    """Solve a group of which `need` members must work, and add it to the `reliabilities`."""
    values, listed, total = (
        [reliabilities[member] for member in members],
        ", ".join(members),
        len(members),
    )
    reliabilities[name] = math.fsum(_working_count_distribution(values)[max(need, 0) :])
    working: Text | str
    if need == total:
        structure = Message("series: {members}", members=listed)
        working = " x ".join(map(near_one, values))
    elif need == 1:
        structure = Message("parallel: {members}", members=listed)
        working = "1 - " + " x ".join(f"{1 - p:.6g}" for p in values)
    else:
        structure = Message("{need} of {total}: {members}", need=need, total=total, members=listed)
        working = Message("the sum for {need} to {total} working", need=need, total=total)
    return _Reduction(name, structure, working, reliabilities[name])


def _reduce_network(block: Block, reliabilities: dict[str, float]) -> Iterator[_Reduction]:
    """Join two links at a time, in series or in parallel, until one link is left."""
    links = [
        _Link(frozenset((start, end)), member)
        for start, end, member in block.links
        if member in reliabilities
    ]
    while len(links) > 1:
        first, second, in_series = _reducible_pair(block, links)
        name = (
            block.name if len(links) == 2 else f"{block.name}/{len(block.links) - len(links) + 1}"
        )
        yield _reduce_group(
            name, [first.member, second.member], 2 if in_series else 1, reliabilities
        )
        junctions = first.junctions ^ second.junctions if in_series else first.junctions
        links = [*(link for link in links if link not in (first, second)), _Link(junctions, name)]
    reliabilities[block.name] = reliabilities[links[0].member]


def _reducible_pair(block: Block, links: Sequence[_Link]) -> tuple[_Link, _Link, bool]:
    """Return two links that can be joined, and whether they are in series."""
    degrees = Counter(junction for link in links for junction in link.junctions)
    for first, second in combinations(links, 2):
        common = first.junctions & second.junctions
        if len(common) == 2:
            return first, second, False
        if any(degrees[junction] == 2 and junction not in (IN, OUT) for junction in common):
            return first, second, True
    raise UsageError(
        Message(
            '"{name}" is neither series nor parallel. Try {option}.',
            name=block.name,
            option=Option("explain", "pivot"),
        )
    )
