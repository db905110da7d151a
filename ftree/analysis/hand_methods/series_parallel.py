"""The methods that work gate by gate, where the members of each are independent."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations

from ftree.domain.events import Formula, Operand, formulas_in
from ftree.domain.names import quoted
from ftree.domain.networks import IN, OUT
from ftree.domain.rbd import Block
from ftree.domain.transforms.rbd import blocks_of
from ftree.domain.transforms.success_tree import dual, with_symbols
from ftree.domain.traversal import postorder
from ftree.messages import UsageError

from .steps import Explanation, Step, Subject, shown

_Row = tuple[str, str, str, float]


def _blocks(subject: Subject) -> list[Block]:
    """Each after its members."""
    model, found = subject.model, dict[str, Block]()
    networks = model.system.networks if model.system else {}

    def members(name: str) -> Sequence[str]:
        if name in networks and model.system and model.gates[name].formula is networks[name]:
            found[name] = model.system.blocks[name]
        elif name in model.gates:
            found.update({block.name: block for block in blocks_of(model, model.gates[name])})
        return found[name].members if name in found else ()

    blocks = [found[name] for name in postorder([subject.top], members) if name in found]
    uses = Counter(member for block in blocks for member in block.members)
    if shared := [name for name, count in uses.items() if count > 1]:
        raise UsageError(f"{quoted(shared)} is used more than once; try pivot or enumeration")
    return blocks


def _counts(chances: Sequence[float]) -> list[float]:
    """The probability that exactly 0, 1, 2, ... of them work."""
    counts = [1.0]
    for p in chances:
        counts = [a * (1 - p) + b * p for a, b in zip([*counts, 0], [0, *counts], strict=True)]
    return counts


def _reduced(subject: Subject, blocks: Sequence[Block]) -> tuple[dict[str, float], list[_Row]]:
    values, rows = {name: p for name, (_, p) in subject.chances.items()}, list[_Row]()
    for block in blocks:
        if block.links:
            rows += _network(block, values)
        else:
            rows.append(_group(block.name, block.members, block.need, values))
    return values, rows


def _group(name: str, members: Sequence[str], need: int, values: dict[str, float]) -> _Row:
    chances, listed = [values[member] for member in members], ", ".join(members)
    values[name] = math.fsum(_counts(chances)[max(need, 0) :])
    if need == len(members):
        return name, f"series: {listed}", " x ".join(map(shown, chances)), values[name]
    if need == 1:
        working = "1 - " + " x ".join(f"{1 - p:.6g}" for p in chances)
        return name, f"parallel: {listed}", working, values[name]
    working = f"the sum for {need} to {len(members)} working"
    return name, f"{need} of {len(members)}: {listed}", working, values[name]


def _network(block: Block, values: dict[str, float]) -> Iterator[_Row]:
    links = [(frozenset(link[:2]), link[2]) for link in block.links if link[2] in values]
    while len(links) > 1:
        degrees = Counter(node for ends, _ in links for node in ends)
        for first, second in combinations(links, 2):
            common = first[0] & second[0]
            through = len(common) == 1 and all(
                degrees[n] == 2 and n not in (IN, OUT) for n in common
            )
            if through or len(common) == 2:
                break
        else:
            raise UsageError(f'"{block.name}" is neither series nor parallel; try pivot')
        name = (
            block.name if len(links) == 2 else f"{block.name}/{len(block.links) - len(links) + 1}"
        )
        yield _group(name, [first[1], second[1]], 1 + through, values)
        links = [own for own in links if own not in (first, second)]
        links.append((first[0] ^ second[0] if through else first[0], name))
    values[block.name] = values[links[0][1]]


def reduction(subject: Subject) -> Explanation:
    values, rows = _reduced(subject, _blocks(subject))
    text = "Each group becomes one element, from the inside out."
    steps = [Step(text, ["Block", "Is", "Working", "R"], rows)]
    return Explanation("reduction", "Stepwise reduction", steps, values[subject.top])


def combinatorial(subject: Subject) -> Explanation:
    *inner, top = _blocks(subject)
    if top.links:
        raise UsageError("it is a network, not m out of n; try pivot")
    values = _reduced(subject, inner)[0]
    chances = [values[member] for member in top.members]
    size, need, alike = len(chances), max(top.need, 0), len(set(chances)) == 1
    rows = []
    for count, chance in list(enumerate(_counts(chances)))[need:]:
        ways = math.comb(size, count)
        term = f"the sum over {ways:,} combinations"
        if alike:
            term = f"{ways} x {shown(chances[0])}^{count} x {1 - chances[0]:.6g}^{size - count}"
        rows.append((str(count), term, chance))
    total = math.fsum(chance for *_, chance in rows)
    text = f"It needs {need} of {size}, so its redundancy ratio is {size - need}/{need}."
    steps = [Step(text, ["Working", "Term", "Probability"], rows), Step(f"R = {shown(total)}.")]
    return Explanation("combinatorial", "The sum for m out of n", steps, total)


def success_tree(subject: Subject) -> Explanation:
    model = dual(with_symbols(subject.model, [subject.top]), [subject.top])
    rows: list[tuple[str, str]] = []
    names: dict[Formula, str] = {}

    def word(operand: Operand) -> str:
        return names[operand] if isinstance(operand, Formula) else str(operand)

    for gate in (name for name in model.below([subject.top]) if name in model.gates):
        body = model.gates[gate].formula
        rows += [] if isinstance(body, Formula) else [(gate, word(body))]
        for index, own in enumerate(formulas_in(body), 1):
            names[own] = gate if own is body else f"{gate}/{index}"
            parts, signs = [*map(word, own.arguments)], {"and": " & ", "or": " | "}
            counts = {
                "atleast": f"at least {own.least} of ",
                "cardinality": f"{own.least} to {own.most} of ",
            }
            call = f"{counts.get(own.connective, own.connective)}({', '.join(parts)})"
            rows.append(
                (names[own], signs[own.connective].join(parts) if own.connective in signs else call)
            )
    text = "Each name stands for its working. `ftree draw --kind success` gives the picture."
    return Explanation(
        "success-tree", "The success tree", [Step(text, ["Name", "Works if"], rows[::-1])]
    )
