"""A chain over time, by uniformisation. Every term is positive, so tiny values stay precise.

Uniformisation turns the chain into one that moves in discrete steps. The number of steps up to a
given time has a Poisson distribution.
"""

import math
from typing import NamedTuple

import numpy as np

from ftree.domain.laws.arrays import Array, Probabilities

from .chains import Chain

# The most states for which dense matrices are squared.
_MOST_DENSE = 250
# The limit on work. A step reads each transition once, and its overhead counts as more reads.
_MOST_READS = 1_200_000_000
_READS_PER_STEP = 10_000
# The rate of steps is this much above the highest exit rate, so that every state can stay.
_RATE_MARGIN = 1.05
# The distribution has settled if it changes by less than this between two checks.
_SETTLED = 1e-10
_STEPS_BETWEEN_CHECKS = 10
# The Poisson series for a mean of 1 has a term for each state on a path, up to this many, and
# then some more for precision.
_LONGEST_PATH = 40
_EXTRA_TERMS = 18


class _Uniformised(NamedTuple):
    chain: Chain
    step_rate: float
    # For each state, the probability that a step does not leave it.
    stay_probabilities: Array


class _Steps(NamedTuple):
    """The probabilities of being down and up after 0, 1, 2, ... steps, with a row for each."""

    probabilities: Array
    # Once the distribution has settled: the share of the probability of being up that each further
    # step loses. It is None if the distribution has not settled.
    loss_per_step: float | None


def transient_probabilities(chain: Chain, times: Array) -> Probabilities:
    """Return the probabilities of being down and up. They are NaN past the limit on work."""
    exit_rates = chain.leaving()
    step_rate = _RATE_MARGIN * float(exit_rates.max()) or 1.0
    uniformised = _Uniformised(chain, step_rate, 1 - exit_rates / step_rate)
    solve = _by_squaring if len(chain) <= _MOST_DENSE else _by_stepping
    down, up = solve(uniformised, np.ravel(times) * step_rate)
    shape = np.shape(times)
    return np.minimum(down, 1).reshape(shape), np.minimum(up, 1).reshape(shape)


def _poisson(means: Array, count: int) -> Array:
    """Return the first `count` Poisson probabilities, with a row for each mean of at most 1."""
    ratios = means[:, None] / np.arange(1, count)
    return np.cumprod(np.column_stack([np.exp(-means), ratios]), axis=1)


def _by_squaring(uniformised: _Uniformised, mean_steps: Array) -> Probabilities:
    """Take the fraction of each mean by its series, and the whole part by repeated squaring."""
    chain, step_rate, stay_probabilities = uniformised
    step = chain.dense() / step_rate + np.diag(stay_probabilities)
    term_count = min(len(chain), _LONGEST_PATH) + _EXTRA_TERMS
    # `jump` becomes the transition matrix for the time in which one step is expected.
    jump = np.zeros_like(step)
    power = np.eye(len(chain))
    after_steps = []
    for weight in _poisson(np.ones(1), term_count)[0]:
        after_steps.append(power[0])
        jump = jump + weight * power
        power = power @ step

    jumps_left = np.floor(mean_steps)
    states = _poisson(mean_steps - jumps_left, term_count) @ np.array(after_steps)
    while jumps_left.any():
        jump /= jump.sum(axis=1, keepdims=True)
        is_odd = jumps_left % 2 == 1
        states[is_odd] = states[is_odd] @ jump
        jump = jump @ jump
        jumps_left = jumps_left // 2
    return states @ ~chain.up, states @ chain.up


def _by_stepping(uniformised: _Uniformised, mean_steps: Array) -> Probabilities:
    """Follow a large chain step by step, and weight the steps by their Poisson probabilities."""
    from scipy import special

    probabilities, loss = _take_steps(uniformised, _most_steps(mean_steps.max(initial=0)))
    last_step = len(probabilities) - 1
    last_down, last_up = probabilities[-1]

    def extrapolated(log_survival: Array) -> Array:
        down = last_down - last_up * np.expm1(log_survival)
        return np.stack([down, last_up * np.exp(log_survival)], axis=-1)

    if loss is not None:
        # A mean that needs even more steps has no weight on the steps before the last.
        further_steps = np.arange(1, 3 * last_step + 2000, dtype=float)
        probabilities = np.vstack([probabilities, extrapolated(further_steps * math.log1p(-loss))])
    steps = np.arange(len(probabilities))
    results = np.full((len(mean_steps), 2), np.nan)
    for row, mean in enumerate(mean_steps):
        if _most_steps(mean) < len(probabilities) + 1:
            weights = np.exp(special.xlogy(steps, mean) - mean - special.gammaln(steps + 1))
            results[row] = weights @ probabilities / weights.sum()
        elif loss is not None:
            results[row] = extrapolated(np.array(-last_step * math.log1p(-loss) - mean * loss))
    return results[:, 0], results[:, 1]


def _take_steps(uniformised: _Uniformised, wanted_steps: float) -> _Steps:
    """Step until there are enough steps, the distribution settles, or the work is at its limit."""
    from scipy import sparse

    chain, step_rate, stay_probabilities = uniformised
    size = len(chain)
    step = sparse.csr_matrix((chain.rate / step_rate, (chain.target, chain.source)), (size, size))
    step = step + sparse.diags(stay_probabilities)
    down_and_up = np.array([~chain.up, chain.up], float)
    is_failure_final = not chain.up[chain.target[~chain.up[chain.source]]].any()
    if is_failure_final:
        # The distribution over the up states settles, and then only shrinks. The figure to watch
        # is the probability of a failure in the next step.
        is_watched = chain.up
        figure_by_state = chain.leaving(~chain.up[chain.target]) * chain.up / step_rate
    else:
        # The whole distribution settles. The figure to watch is the unavailability.
        is_watched = np.ones(size, bool)
        figure_by_state = down_and_up[0]

    state = np.eye(1, size)[0]
    distribution, figure = np.zeros(size), 0.0
    probabilities = []
    for count in range(int(min(wanted_steps, _MOST_READS / (step.nnz + _READS_PER_STEP))) + 1):
        probabilities.append(down_and_up @ state)
        if count % _STEPS_BETWEEN_CHECKS == 0:
            old_distribution, old_figure = distribution, figure
            distribution = state * is_watched / max(float(state @ is_watched), 1e-300)
            figure = float(distribution @ figure_by_state)
            is_steady = (
                np.abs(distribution - old_distribution).sum() < _SETTLED
                and abs(figure - old_figure) <= _SETTLED * figure
            )
            # A figure of 0 may only mean that no step has reached a failure yet.
            if is_steady and (figure or count > size):
                return _Steps(np.array(probabilities), figure if is_failure_final else 0.0)
        state = step @ state
    return _Steps(np.array(probabilities), None)


def _most_steps(mean: float) -> float:
    """Return a count that a Poisson variable of this mean practically never exceeds."""
    return float(mean + 9 * math.sqrt(mean) + 60)
