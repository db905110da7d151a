"""The textbook's approximation for warm and cold spares, beside the exact value."""

import math

from ftree.domain.rbd import Block, System
from ftree.engines.markov.evaluation import evaluator_at
from ftree.messages import Message, UsageError

from .steps import Cell, Explanation, Subject, step


def system_blocks(subject: Subject) -> tuple[System, list[Block]]:
    """Return the model's system, and those of its blocks that are below the top."""
    system, below = subject.model.system, set(subject.model.below([subject.top]))
    if system is None:
        raise UsageError(Message("Only a system file has blocks for this method."))
    return system, [block for name, block in system.blocks.items() if name in below]


def standby(subject: Subject) -> Explanation:
    """Compare the exact unreliability of each standby group with the textbook's approximation."""
    system, blocks = system_blocks(subject)
    rows = [_row(subject, system, block) for block in blocks if block.has_waiting_spares]
    if not rows:
        raise UsageError(Message("It has no warm or cold spares."))
    text = Message(
        "The exact value comes from a Markov chain or a convolution. The textbook's shortcut for m "
        "cold units is q1 ... qm / m!. It is an approximation for small q. For warm units it is "
        "multiplied by (1 + a)(1 + 2a) and so on."
    )
    columns = [
        Message("Block"),
        Message("Spares"),
        Message("Redundancy ratio"),
        Message("Exact Q"),
        Message("Shortcut"),
    ]
    return Explanation(
        "standby", Message("Standby redundancy").english(), [step(text, columns, rows)]
    )


def _row(subject: Subject, system: System, block: Block) -> list[Cell]:
    spares = len(block.members) - block.need
    approximation: Cell = "-"
    has_only_elements = set(block.members) <= system.elements.keys()
    if block.need == 1 and has_only_elements and not system.is_repaired(block.name):
        q, _ = evaluator_at(subject.model, subject.time).probabilities(block.members)
        factor = math.prod((1 + index * block.standby) / (index + 1) for index in range(spares + 1))
        if not (q == 1).any():
            approximation = float(q.prod()) * factor
    kind = Message("warm, {share:g}", share=block.standby) if block.standby else Message("cold")
    exact = subject.probabilities[system.event_of(block.name)].q
    return [block.name, kind, f"{spares}/{block.need}", exact, approximation]
