"""What a state graph shows."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ftree.domain.model import Model
from ftree.domain.rbd import System
from ftree.domain.transforms.rbd import fault_tree_to_rbd
from ftree.domain.transforms.rbd_elements import system_with_current_laws
from ftree.engines.markov.chains import TooManyStatesError
from ftree.engines.markov.products import Chains
from ftree.engines.markov.steady import NoSteadyStateError, stationary
from ftree.messages import LimitError

from .rbd import MOST_STATES


class State(NamedTuple):
    words: str
    up: bool
    # Of the time, in the long run.
    share: float | None


class States(NamedTuple):
    name: str
    states: Sequence[State]
    rates: Sequence[tuple[int, int, float]]


def state_graph(model: Model, top: str, stops: bool | None = None) -> States:
    system: System = system_with_current_laws(model, fault_tree_to_rbd(model, top))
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
