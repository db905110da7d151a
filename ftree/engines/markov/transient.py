"""A chain over time, by uniformisation. Every term is positive, so tiny values stay precise."""

import math

import numpy as np

from ftree.domain.laws.unavailability import Array, Probabilities

from .chains import Chain

_MOST_DENSE = 250
_MOST_READS = 1_200_000_000
_SETTLED = 1e-10


def transient_probabilities(chain: Chain, times: Array) -> Probabilities:
    """The chances of being down and of being up. They are NaN past the limit on work."""
    flat, leaving = np.ravel(times), chain.leaving()
    pace = 1.05 * float(leaving.max()) or 1.0
    solve = _by_squaring if len(chain) <= _MOST_DENSE else _by_steps
    down, up = solve(chain, 1 - leaving / pace, pace, flat * pace)
    return np.minimum(down, 1).reshape(np.shape(times)), np.minimum(up, 1).reshape(np.shape(times))


def _poisson(means: Array, count: int) -> Array:
    """A row for each mean, which must be small."""
    ratios = means[:, None] / np.arange(1, count)
    return np.cumprod(np.column_stack([np.exp(-means), ratios]), axis=1)


def _by_squaring(chain: Chain, staying: Array, pace: float, ticks: Array) -> Probabilities:
    step = chain.dense() / pace + np.diag(staying)
    terms = min(len(chain), 40) + 18
    power, leap, firsts = np.eye(len(chain)), np.zeros_like(step), []
    for weight in _poisson(np.ones(1), terms)[0]:
        firsts.append(power[0])
        leap, power = leap + weight * power, power @ step
    whole = np.floor(ticks)
    states = _poisson(ticks - whole, terms) @ np.array(firsts)
    while whole.any():
        leap /= leap.sum(axis=1, keepdims=True)
        odd = whole % 2 == 1
        states[odd] = states[odd] @ leap
        leap, whole = leap @ leap, whole // 2
    return states @ ~chain.up, states @ chain.up


def _by_steps(chain: Chain, staying: Array, pace: float, ticks: Array) -> Probabilities:
    from scipy import sparse, special

    size = len(chain)
    step = sparse.csr_matrix((chain.rate / pace, (chain.target, chain.source)), (size, size))
    step = step + sparse.diags(staying)
    # Where failure is final, the shape of what survives settles, and then only shrinks.
    final = not chain.up[chain.target[~chain.up[chain.source]]].any()
    sides, moving = np.array([~chain.up, chain.up], float), chain.up if final else chain.up | True
    watched = chain.leaving(~chain.up[chain.target]) * chain.up / pace if final else sides[0]
    state, seen, shape, level, settled = np.eye(1, size)[0], [], np.zeros(size), 0.0, False
    needed = float(_reach(ticks.max(initial=0)))
    for count in range(int(min(needed, _MOST_READS / (step.nnz + 10_000))) + 1):
        seen.append(sides @ state)
        if count % 10 == 0:
            before, earlier = shape, level
            shape = state * moving / max(float(state @ moving), 1e-300)
            level = float(shape @ watched)
            calm = (
                np.abs(shape - before).sum() < _SETTLED and abs(level - earlier) <= _SETTLED * level
            )
            if settled := bool(calm and (level or count > size)):
                break
        state = step @ state
    last, shrink = len(seen) - 1, level if final else 0.0
    answers = np.full((len(ticks), 2), np.nan)

    def later(decay: Array) -> Array:
        down, up = seen[-1]
        return np.stack([down - up * np.expm1(decay), up * np.exp(decay)], axis=-1)

    values = np.array(seen)
    if settled:
        values = np.vstack(
            [values, later(np.arange(1, 3 * last + 2000, dtype=float) * math.log1p(-shrink))]
        )
    counts = np.arange(len(values))
    for index, mean in enumerate(ticks):
        if _reach(mean) < len(values) + 1:
            weights = np.exp(special.xlogy(counts, mean) - mean - special.gammaln(counts + 1))
            answers[index] = weights @ values / weights.sum()
        elif settled:
            answers[index] = later(np.array(-last * math.log1p(-shrink) - mean * shrink))
    return answers[:, 0], answers[:, 1]


def _reach(mean: float) -> float:
    """The steps beyond which a Poisson count of this mean never goes."""
    return mean + 9 * math.sqrt(mean) + 60
