"""A chain in the long run. Nothing is ever subtracted, so 1e-12 keeps its digits."""

import math
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ftree.domain.laws.unavailability import Array
from ftree.messages import LimitError

from .chains import Chain, Flags

_MOST_DENSE = 400
_MOST_FACTORED = 40_000
_MOST_READS = 3_000_000_000
_TOLERANCE = 1e-11
# Keeps the sweeps from cycling.
_DAMPING = 0.1


class NoSteadyStateError(Exception):
    """The chain can end in either of several sets of states."""


class Steady(NamedTuple):
    """A system or group in the long run. The frequency is of its failures, per hour."""

    up: float
    down: float
    frequency: float
    # The availability less p0: how much of it is spent one step from a failure, and ends in one.
    exposed: float = 0.0

    @property
    def mtbf(self) -> float:
        return self.up / self.frequency if self.frequency else math.inf

    @property
    def mttr(self) -> float | None:
        return self.down / self.frequency if self.frequency else None

    @property
    def p0(self) -> float:
        return self.up - self.exposed


def steady_of(chain: Chain, shares: Array) -> Steady:
    failing = chain.leaving(chain.up[chain.source] & ~chain.up[chain.target])
    flows = shares * failing
    exposed = flows[1:] / np.maximum(chain.leaving()[1:], 1e-300)
    up, down = (min(float(shares[own].sum()), 1.0) for own in (chain.up, ~chain.up))
    return Steady(up, down, float(flows.sum()), float(exposed.sum()))


def stationary(chain: Chain) -> Array:
    """The share of the time in each state."""
    if len(chain) <= _MOST_DENSE:
        with suppress(NoSteadyStateError):
            return _eliminated(chain.dense())
    ends = final_sets(chain)
    if len(ends) > 1:
        raise NoSteadyStateError
    (kept,), shares = ends, np.zeros(len(chain))
    number, inside = np.cumsum(kept) - 1, kept[chain.source] & (chain.source != chain.target)
    ends_of = number[chain.source[inside]], number[chain.target[inside]]
    closed = Chain(chain.up[kept], *ends_of, chain.rate[inside], chain.wear[inside])
    shares[kept] = _eliminated(closed.dense()) if len(closed) <= _MOST_DENSE else _swept(closed)
    return shares


def final_sets(chain: Chain) -> list[Flags]:
    """The first two sets of states that can be reached and never left."""
    from scipy.sparse import csgraph

    graph = _matrix(chain)
    count, labels = csgraph.connected_components(graph, connection="strong")
    if count == 1:
        return [np.ones(len(chain), bool)]
    reached = labels[csgraph.breadth_first_order(graph, 0, return_predecessors=False)]
    left = labels[chain.source[labels[chain.source] != labels[chain.target]]]
    return [labels == label for label in np.setdiff1d(reached, left)[:2]]


def mean_time_to_failure(chain: Chain) -> float:
    """From state 0. It is the mean cycle of a chain that starts again after each failure."""
    lasting = chain.until_failure()
    last = len(lasting) - 1
    if not last:
        return 0.0
    if any(not own[last] for own in final_sets(lasting)):
        return math.inf
    target = np.where(lasting.target == last, 0, lasting.target)
    again = Chain(lasting.up[:last], lasting.source, target, lasting.rate, lasting.wear)
    rate = float(stationary(again) @ lasting.leaving(lasting.target == last)[:last])
    return 1 / rate if rate else math.inf


def _matrix(chain: Chain) -> Any:
    from scipy import sparse

    return sparse.csr_matrix((chain.rate, (chain.source, chain.target)), (len(chain),) * 2)


def _eliminated(rates: Array) -> Array:
    """Grassmann, Taksar and Heyman's elimination."""
    size = len(rates)
    for last in range(size - 1, 0, -1):
        if not (back := rates[last, :last].sum()):
            raise NoSteadyStateError
        rates[:last, last] /= back
        rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last])
    shares = np.ones(size)
    for state in range(1, size):
        shares[state] = shares[:state] @ rates[:state, state]
        shares[: state + 1] /= max(shares[state], 1)
    return np.asarray(shares / shares.sum())


def _swept(chain: Chain) -> Array:
    """Gauss and Seidel's sweeps, until every state has its digits."""
    from scipy import sparse
    from scipy.sparse import linalg

    size, into, leaving = len(chain), _matrix(chain).T, sparse.diags(chain.leaving())
    forward = (leaving - sparse.tril(into)).tocsc()
    solve = linalg.splu(forward, "NATURAL", 0, relax=1, panel_size=1).solve
    back, shares = sparse.triu(into).tocsr(), np.full(size, 1e-300)
    shares[0], changes = 1, [math.inf] * 10
    shares = solve(shares)
    for sweep in range(min(_MOST_READS // (into.nnz + 20 * size), 20_000)):
        if sweep == 300 and size <= _MOST_FACTORED:
            shares, changes = _factored(leaving - into, int(shares.argmax())), [math.inf] * 10
        new = solve(back @ shares)
        new, shares = new / new.sum(), shares / shares.sum()
        changes.append(float(np.max(np.abs(new - shares) / np.maximum(new, 1e-250))))
        shares = new if sweep < 20 else new + _DAMPING * (shares - new)
        # What is left is about the last change over one less the ratio of two changes.
        ratio = min(changes[-1] / changes[-11], 1) ** 0.1 if changes[-11] < math.inf else 1
        if changes[-1] <= max(_TOLERANCE * (1 - ratio), 2e-14):
            return np.asarray(shares)
    raise LimitError(
        f"a chain of {size:,} states does not settle within the limit on work; use --method "
        "bounds or --method simulation"
    )


def _factored(balance: Any, fixed: int) -> Array:
    """For a chain that mixes slowly. Without pivoting, only the diagonal has subtractions."""
    from scipy.sparse import linalg

    balance, rest = balance.tocsc(), np.arange(balance.shape[0]) != fixed
    factors = linalg.splu(
        balance[rest][:, rest], "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}
    )
    shares = np.ones(len(rest))
    shares[rest] = factors.solve(-balance[rest][:, [fixed]].toarray().ravel())
    return np.maximum(shares, 0)
