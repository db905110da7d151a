"""What a reliability block diagram shows."""

import math
from collections import Counter
from collections.abc import Iterator

from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.model import Model
from ftree.domain.rbd import Block, System
from ftree.domain.transforms.rbd import fault_tree_to_rbd
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import Joined, LimitError, Message, Option, PluralMessage, Text, english_texts

from .drawing import Drawing, RbdNode, Section

MOST_BOXES = 300
_MOST_DEPTH = 40
_TOO_LARGE = Message(
    "The block diagram is too large to draw. The limit is {boxes} boxes and {levels} levels. "
    "Draw a part of it with {top} or {depth}, or use {fault_tree}.",
    boxes=MOST_BOXES,
    levels=_MOST_DEPTH,
    top=Option("top"),
    depth=Option("depth"),
    fault_tree=Option("kind", "fault"),
)


def rbd_drawing(snapshot: Snapshot, depth: int | None = None) -> Drawing:
    """Return the block diagram of each top event, down to `depth` levels of blocks."""
    sections = (
        Section(top, [], blocks=_root_node(snapshot.tree, top, snapshot.time, depth))
        for top in snapshot.tops
    )
    return Drawing(
        model=snapshot.tree,
        snapshot=snapshot,
        sections=tuple(sections),
        kind="blocks",
        warnings=english_texts(snapshot.warnings),
    )


def _root_node(model: Model, top: str, time: float, most_depth: int | None) -> RbdNode:
    system = fault_tree_to_rbd(model, top)
    root = system.top or top
    probabilities = _working_probabilities(model, system, root, time)
    uses = Counter(member for name in system.below(root) for member in system.members(name))
    box_count = 0

    def node_of(name: str, depth: int) -> RbdNode:
        nonlocal box_count
        box_count += 1
        if box_count > MOST_BOXES or depth > _MOST_DEPTH:
            raise LimitError(_TOO_LARGE)
        block = system.blocks.get(name)
        label = (block or system.elements[name]).label
        node = RbdNode(name, label, "", probabilities.get(name), repeated=uses[name] > 1)
        if block is None or not block.members or depth == most_depth:
            return node._replace(note=_note_of_closed_box(block))
        # A block that stands for a formula inside a gate has a generated name, such as "gate/2".
        is_generated = "/" in name and name not in model.gates
        return node._replace(
            name="" if is_generated else name,
            note=Joined(_redundancy_notes(block)),
            members=[node_of(member, depth + 1) for member in block.members],
            is_series=block.is_series,
            links=[link[:2] for link in block.links],
        )

    return node_of(root, 0)


def _working_probabilities(
    model: Model, system: System, root: str, time: float
) -> dict[str, float]:
    """Inside a group, an element's own law is not its probability of working, so it has none."""
    event_of = (model.system or system).event_of
    parts = [name for name in system.outline(root) if event_of(name) in model.basic_events]
    # A diagram with more parts is refused, so they need no values.
    del parts[2 * MOST_BOXES :]
    _, working = evaluator_at(model, time).probabilities([event_of(name) for name in parts])
    return {name: p for name, p in zip(parts, working.tolist(), strict=True) if not math.isnan(p)}


def _note_of_closed_box(block: Block | None) -> Text | str:
    if block is None or block.figures or block.graph:
        return ""
    if block.members:
        return Message("not drawn")
    return Message("never works") if block.need > 0 else Message("always works")


def _redundancy_notes(block: Block) -> Iterator[Text]:
    if not block.links and not block.is_series and block.need != 1:
        yield Message("needs {need} of {total}", need=block.need, total=len(block.members))
    if block.has_waiting_spares and block.standby:
        yield Message("warm standby at {share:g}", share=block.standby)
    elif block.has_waiting_spares:
        yield Message("cold standby")
    if block.crews:
        yield PluralMessage("{count} crew", "{count:,} crews", block.crews)
        if block.last_come:
            yield Message("last failure repaired first")
    if "coverage" in block.switching:
        yield Message("coverage {share:g}", share=block.switching["coverage"])
    if block.switching.keys() - {"coverage"}:
        yield Message("imperfect switch")
