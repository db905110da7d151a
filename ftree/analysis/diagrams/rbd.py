"""What a block diagram and a state graph show."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ftree.domain.model import Model
from ftree.domain.names import counted
from ftree.domain.rbd import Block
from ftree.domain.transforms.rbd import fault_tree_to_rbd
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import LimitError

MOST_BOXES = 300
MOST_STATES = 60
_DEEPEST = 40


class RbdNode(NamedTuple):
    """One box, or members in series, in parallel, or on the `links` of a network."""

    name: str
    label: str
    # Such as "2 of 5, cold standby".
    note: str = ""
    # The chance that it works, for a basic event that has one.
    works: float | None = None
    repeated: bool = False
    members: "Sequence[RbdNode]" = ()
    series: bool = False
    links: Sequence[tuple[str, str]] = ()


def block_diagram(model: Model, top: str, time: float, depth: int | None = None) -> RbdNode:
    system = fault_tree_to_rbd(model, top)
    root = system.top or top
    below, event_of = system.below(root), (model.system or system).event_of
    # Inside a group, an element's own law is not its chance of working.
    parts = system.outline(root)
    known = [n for n in parts if event_of(n) in model.basic_events][: 2 * MOST_BOXES]
    values = evaluator_at(model, time).probabilities([event_of(name) for name in known])[1].tolist()
    works = {name: value for name, value in zip(known, values, strict=True) if not np.isnan(value)}
    uses, boxes = Counter(member for name in below for member in system.members(name)), 0

    def piece(name: str, level: int) -> RbdNode:
        nonlocal boxes
        block = system.blocks.get(name)
        label = (block or system.elements[name]).label
        own = RbdNode(name, label, works=works.get(name), repeated=uses[name] > 1)
        if (boxes := boxes + 1) > MOST_BOXES or level > _DEEPEST:
            raise LimitError(
                f"a block diagram is drawn up to the limit of {MOST_BOXES} boxes, {_DEEPEST} deep; "
                "draw a part with --top or --depth, or use --kind fault"
            )
        if block is None or not block.members or level == depth:
            return own._replace(note=_closed(block))
        return own._replace(
            name="" if "/" in name and name not in model.gates else name,
            note=_note(block),
            members=[piece(member, level + 1) for member in block.members],
            series=block.is_series,
            links=[link[:2] for link in block.links],
        )

    return piece(root, 0)


def _closed(block: Block | None) -> str:
    if block is None or block.figures or block.graph:
        return ""
    return "not drawn" if block.members else "never works" if block.need > 0 else "always works"


def _note(block: Block) -> str:
    size, words = len(block.members), []
    if not block.links and not block.is_series and block.need != 1:
        words.append(f"needs {block.need} of {size}")
    if block.has_waiting_spares:
        words.append(f"warm standby at {block.standby:g}" if block.standby else "cold standby")
    if block.crews:
        words.append(counted(block.crews, "crew") + ", last come" * block.last_come)
    if "coverage" in block.switching:
        words.append(f"coverage {block.switching['coverage']:g}")
    return ", ".join(words + ["imperfect switch"] * bool(block.switching.keys() - {"coverage"}))
