"""What a block diagram and a state graph show."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ftree.domain.evaluation.evaluator import Evaluator
from ftree.domain.model import Model
from ftree.domain.names import counted
from ftree.domain.rbd import Block, System
from ftree.domain.transforms.rbd import as_system
from ftree.engines.markov.chains import TooManyStatesError
from ftree.engines.markov.group_laws import as_it_is
from ftree.engines.markov.products import Chains
from ftree.engines.markov.steady import NoSteadyStateError, stationary
from ftree.messages import LimitError

MOST_BOXES = 300
MOST_STATES = 60
_DEEPEST = 40


class Piece(NamedTuple):
    """One box, or members in series, in parallel, or on the `links` of a network."""

    name: str
    label: str
    # Such as "2 of 5, cold standby".
    note: str = ""
    # The chance that it works, for a basic event that has one.
    works: float | None = None
    repeated: bool = False
    members: "Sequence[Piece]" = ()
    series: bool = False
    links: Sequence[tuple[str, str]] = ()


class State(NamedTuple):
    words: str
    up: bool
    # Of the time, in the long run.
    share: float | None


class States(NamedTuple):
    name: str
    states: Sequence[State]
    rates: Sequence[tuple[int, int, float]]


def block_diagram(model: Model, top: str, time: float, depth: int | None = None) -> Piece:
    system = as_system(model, top)
    root = system.top or top
    below, event_of = system.below(root), (model.system or system).event_of
    # Inside a group, an element's own law is not its chance of working.
    parts = system.outline(root)
    known = [n for n in parts if event_of(n) in model.basic_events][: 2 * MOST_BOXES]
    values = Evaluator(model, time).chances([event_of(name) for name in known])[1].tolist()
    works = {name: value for name, value in zip(known, values, strict=True) if not np.isnan(value)}
    uses, boxes = Counter(member for name in below for member in system.members(name)), 0

    def piece(name: str, level: int) -> Piece:
        nonlocal boxes
        block = system.blocks.get(name)
        label = (block or system.elements[name]).label
        own = Piece(name, label, works=works.get(name), repeated=uses[name] > 1)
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


def state_graph(model: Model, top: str, stops: bool | None = None) -> States:
    system: System = as_it_is(model, as_system(model, top))
    try:
        chains = Chains(system, MOST_STATES)
        chain = chains.of_whole([system.top or top], system.stops if stops is None else stops).chain
        if len(chain) > MOST_STATES:
            raise TooManyStatesError(top)
    except TooManyStatesError:
        raise LimitError(
            f"a state graph is drawn up to the limit of {MOST_STATES} states; draw a group with "
            "--top"
        ) from None
    shares: list[float | None] = [None] * len(chain)
    with suppress(NoSteadyStateError):
        if (found := stationary(chain)) @ chain.up:
            shares = found.tolist()
    states = [
        State(chain.describe(i) or "all work", bool(chain.up[i]), shares[i])
        for i in range(len(chain))
    ]
    rates = chain.dense()
    pairs = np.argwhere(rates).tolist()
    return States(top, states, [(a, b, float(rates[a, b])) for a, b in pairs if a != b])
