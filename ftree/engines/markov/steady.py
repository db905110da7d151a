"""A chain in the long run: its stationary distribution, and its mean time to failure.

The methods avoid subtraction, so that a probability such as 1e-12 keeps its digits.
"""

import math
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from ftree.domain.laws.arrays import Array
from ftree.messages import LimitError, Message, Option

from .chains import Chain, Flags

# The most states for elimination in a dense matrix, and for a sparse LU factorisation.
_MOST_DENSE = 400
_MOST_FACTORED = 40_000
# The limits on the Gauss-Seidel iteration. A sweep reads each transition once, and the overhead
# for each state counts as `_READS_PER_STATE` more.
_MOST_SWEEPS = 20_000
_MOST_READS = 3_000_000_000
_READS_PER_STATE = 20
# After this many sweeps the chain is taken to mix slowly, and is factorised if it is small enough.
_SWEEPS_BEFORE_FACTORING = 300
# Damping keeps the sweeps from cycling. The first sweeps go faster without it.
_DAMPING = 0.1
_UNDAMPED_SWEEPS = 20
# The relative error that is wanted in every state, and the change that is mere rounding.
_TOLERANCE = 1e-11
_ROUNDING = 2e-14
# The speed of convergence is measured over this many sweeps.
_WINDOW = 10


class NoSteadyStateError(Exception):
    """The chain can end in either of several sets of states."""


class Steady(NamedTuple):
    """The long-run figures of a system or a group."""

    # The availability and the unavailability.
    up: float
    down: float
    # The failures per hour.
    frequency: float
    # The availability less p0: the share of the time that is spent one step from a failure, in
    # stays that end in a failure.
    exposed: float = 0.0

    @property
    def mtbf(self) -> float:
        """The mean up time between two failures."""
        if not self.frequency:
            return math.inf if self.up else 0.0
        return self.up / self.frequency

    @property
    def mttr(self) -> float | None:
        """The mean length of an outage, or None if there are no failures."""
        return self.down / self.frequency if self.frequency else None

    @property
    def p0(self) -> float:
        """The availability without the exposed time. In a simple group it is that of state 0."""
        return self.up - self.exposed


ALWAYS_UP = Steady(up=1.0, down=0.0, frequency=0.0)
ALWAYS_DOWN = Steady(up=0.0, down=1.0, frequency=0.0)


def steady_of(chain: Chain, shares: Array) -> Steady:
    """Return the long-run figures of a chain, from the share of the time in each state."""
    failure_rates = chain.leaving(chain.up[chain.source] & ~chain.up[chain.target])
    failure_flows = shares * failure_rates
    exposed = failure_flows[1:] / np.maximum(chain.leaving()[1:], 1e-300)
    return Steady(
        up=min(float(shares[chain.up].sum()), 1.0),
        down=min(float(shares[~chain.up].sum()), 1.0),
        frequency=float(failure_flows.sum()),
        exposed=float(exposed.sum()),
    )


def stationary(chain: Chain) -> Array:
    """Return the share of the time in each state, or raise `NoSteadyStateError`."""
    if len(chain) <= _MOST_DENSE:
        # This fails if some state cannot return to the start. The closed class is then solved.
        with suppress(NoSteadyStateError):
            return _by_elimination(chain.dense())
    classes = final_sets(chain)
    if len(classes) > 1:
        raise NoSteadyStateError
    (is_final,) = classes
    is_inside = is_final[chain.source] & (chain.source != chain.target)
    closed = chain.renumbered(chain.up[is_final], np.cumsum(is_final) - 1, is_inside)
    shares = np.zeros(len(chain))
    if len(closed) <= _MOST_DENSE:
        shares[is_final] = _by_elimination(closed.dense())
    else:
        shares[is_final] = _by_gauss_seidel(closed)
    return shares


def final_sets(chain: Chain) -> list[Flags]:
    """Return the first two closed classes: sets of states that can be reached and never left."""
    from scipy.sparse import csgraph

    graph = _sparse_rates(chain)
    count, component = csgraph.connected_components(graph, connection="strong")
    if count == 1:
        return [np.ones(len(chain), bool)]
    reached = component[csgraph.breadth_first_order(graph, 0, return_predecessors=False)]
    is_exit = component[chain.source] != component[chain.target]
    closed = np.setdiff1d(reached, component[chain.source[is_exit]])
    return [component == label for label in closed[:2]]


def mean_time_to_failure(chain: Chain) -> float:
    """Return the mean time from state 0 to the first failure.

    It is the mean cycle of a chain that starts again after each failure.
    """
    absorbing = chain.until_failure()
    failed_state = len(absorbing) - 1
    if failed_state == 0:
        return 0.0
    if any(not states[failed_state] for states in final_sets(absorbing)):
        return math.inf
    is_failure = absorbing.target == failed_state
    restarting = Chain(
        up=absorbing.up[:failed_state],
        source=absorbing.source,
        target=np.where(is_failure, 0, absorbing.target),
        rate=absorbing.rate,
        wear=absorbing.wear,
    )
    frequency = float(stationary(restarting) @ absorbing.leaving(is_failure)[:failed_state])
    return 1 / frequency if frequency else math.inf


def _sparse_rates(chain: Chain) -> Any:
    from scipy import sparse

    return sparse.csr_matrix((chain.rate, (chain.source, chain.target)), (len(chain), len(chain)))


def _by_elimination(rates: Array) -> Array:
    """Solve by the elimination of Grassmann, Taksar and Heyman. It overwrites `rates`."""
    size = len(rates)
    for last in range(size - 1, 0, -1):
        rate_back = rates[last, :last].sum()
        if not rate_back:
            raise NoSteadyStateError
        rates[:last, last] /= rate_back
        rates[:last, :last] += np.outer(rates[:last, last], rates[last, :last])
    shares = np.ones(size)
    for state in range(1, size):
        shares[state] = shares[:state] @ rates[:state, state]
        # Rescaling prevents an overflow.
        shares[: state + 1] /= max(shares[state], 1)
    return np.asarray(shares / shares.sum())


def _by_gauss_seidel(chain: Chain) -> Array:
    """Solve by Gauss-Seidel sweeps, until the share of every state has converged."""
    from scipy import sparse
    from scipy.sparse import linalg

    size = len(chain)
    inflow, outflow = _sparse_rates(chain).T, sparse.diags(chain.leaving())
    lower = (outflow - sparse.tril(inflow)).tocsc()
    solve_lower = linalg.splu(lower, "NATURAL", 0, relax=1, panel_size=1).solve
    upper = sparse.triu(inflow).tocsr()
    shares = np.full(size, 1e-300)
    shares[0] = 1
    shares = solve_lower(shares)
    changes: list[float] = []
    for sweep in range(min(_MOST_READS // (inflow.nnz + _READS_PER_STATE * size), _MOST_SWEEPS)):
        if sweep == _SWEEPS_BEFORE_FACTORING and size <= _MOST_FACTORED:
            shares = _by_factorisation(outflow - inflow, int(shares.argmax()))
            changes = []
        swept = solve_lower(upper @ shares)
        swept, shares = swept / swept.sum(), shares / shares.sum()
        changes.append(float(np.max(np.abs(swept - shares) / np.maximum(swept, 1e-250))))
        shares = swept if sweep < _UNDAMPED_SWEEPS else swept + _DAMPING * (shares - swept)
        if _has_converged(changes):
            return np.asarray(shares)
    raise LimitError(
        Message(
            "A chain of {size:,} states does not settle within the limit on work. "
            "Use {bounds} or {simulation}.",
            size=size,
            bounds=Option("method", "bounds"),
            simulation=Option("method", "simulation"),
        )
    )


def _has_converged(changes: list[float]) -> bool:
    """Judge by the remaining error, which is about the last change over (1 - ratio of changes)."""
    ratio = 1.0
    if len(changes) > _WINDOW and changes[-1 - _WINDOW] < math.inf:
        ratio = min(changes[-1] / changes[-1 - _WINDOW], 1) ** (1 / _WINDOW)
    return changes[-1] <= max(_TOLERANCE * (1 - ratio), _ROUNDING)


def _by_factorisation(balance: Any, fixed_state: int) -> Array:
    """Solve the balance equations by sparse LU, with the share of one state fixed at 1.

    Without pivoting, only the diagonal has subtractions.
    """
    from scipy.sparse import linalg

    balance = balance.tocsc()
    is_free = np.arange(balance.shape[0]) != fixed_state
    factors = linalg.splu(
        balance[is_free][:, is_free], "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}
    )
    shares = np.ones(len(is_free))
    shares[is_free] = factors.solve(-balance[is_free][:, [fixed_state]].toarray().ravel())
    return np.maximum(shares, 0)
