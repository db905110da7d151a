"""What the state graph of a Markov chain shows."""

from contextlib import suppress

import numpy as np

from ftree.analysis.common.snapshot import Snapshot
from ftree.domain.model import Model
from ftree.domain.transforms.rbd import fault_tree_to_rbd
from ftree.domain.transforms.rbd_elements import system_with_current_laws
from ftree.engines.markov.chains import Chain, TooManyStatesError
from ftree.engines.markov.products import Chains
from ftree.engines.markov.steady import NoSteadyStateError, stationary
from ftree.messages import LimitError, Message, Option, english_texts

from .drawing import Drawing, Section, State, StateDiagram

MOST_STATES = 60
_TOO_LARGE = Message(
    "The state graph is too large to draw. The limit is {limit} states. "
    "Choose one group with {option}.",
    limit=MOST_STATES,
    option=Option("top"),
)


def state_graph_drawing(snapshot: Snapshot, stops: bool | None = None) -> Drawing:
    """Return the state graph of each top event.

    `stops` says whether working elements stop while the system is down. By default the model says.
    """
    model = snapshot.laws or snapshot.tree
    sections = (Section(top, [], states=_state_diagram(model, top, stops)) for top in snapshot.tops)
    return Drawing(
        model=snapshot.tree,
        snapshot=snapshot,
        sections=tuple(sections),
        kind="states",
        warnings=english_texts(snapshot.warnings),
    )


def _chain_of(model: Model, top: str, stops: bool | None) -> Chain:
    system = system_with_current_laws(model, fault_tree_to_rbd(model, top))
    try:
        chains = Chains(system, MOST_STATES)
        chain = chains.of_whole([system.top or top], system.stops if stops is None else stops).chain
    except TooManyStatesError:
        raise LimitError(_TOO_LARGE) from None
    if len(chain) > MOST_STATES:
        raise LimitError(_TOO_LARGE)
    return chain


def _state_diagram(model: Model, top: str, stops: bool | None) -> StateDiagram:
    chain = _chain_of(model, top, stops)
    shares: list[float | None] = [None] * len(chain)
    with suppress(NoSteadyStateError):
        steady_state = stationary(chain)
        # Without repair, the system is down for all of the long run, which says nothing.
        if steady_state @ chain.up:
            shares = steady_state.tolist()
    states = [
        State(chain.conditions(state) or [Message("all work")], bool(chain.up[state]), share)
        for state, share in enumerate(shares)
    ]
    rates = chain.dense()
    transitions = [
        (source, target, float(rates[source, target]))
        for source, target in np.argwhere(rates).tolist()
        if source != target
    ]
    return StateDiagram(top, states, transitions)
