"""Carries the probabilities of a chain's states through time, by uniformisation.

Every term is positive, so a tiny probability keeps its digits.
"""

import math
from functools import cached_property

import numpy as np

from ftree.domain.laws.arrays import Array
from ftree.engines.markov.chains import Chain

# The terms of the Poisson series for a mean of at most 1.
_SERIES_TERMS = 32
# The work of one call of numpy, and of reading one transition.
_CALL_WORK, _TRANSITION_WORK = 3000, 8
_MOST_DENSE_STATES = 2500


class Propagator:
    """Advances one chain by one duration, which it is going to do `use_count` times.

    It squares a dense matrix, or takes the chain's steps one by one, whichever is less `work`.
    """

    def __init__(self, chain: Chain, duration: float, use_count: int) -> None:
        self._chain = chain
        exit_rates = chain.leaving()
        self._step_rate = float(exit_rates.max()) or 1 / duration
        self._stays = 1 - exit_rates / self._step_rate
        self._mean_steps = self._step_rate * duration
        self._squarings = max(math.ceil(math.log2(self._mean_steps or 1)), 0)
        self._step_count = math.ceil(
            self._mean_steps + 10 * math.sqrt(self._mean_steps) + _SERIES_TERMS
        )
        size = len(chain)
        product_work = size**3 / 10 + 3 * size**2 + 2 * _CALL_WORK
        dense_work = (_SERIES_TERMS + self._squarings) * product_work + use_count * size**2
        step_work = _TRANSITION_WORK * (len(chain.rate) + size) + 3 * _CALL_WORK
        sparse_work = float(use_count) * self._step_count * step_work
        self._is_dense = size <= _MOST_DENSE_STATES and dense_work <= sparse_work
        self.work = dense_work if self._is_dense else sparse_work

    def advance(self, probabilities: Array) -> Array:
        """Return the probabilities of the states at the end, from those at the start."""
        if self._is_dense:
            return probabilities @ self._matrix
        chain = self._chain
        shares = chain.rate / self._step_rate
        later = np.zeros_like(probabilities)
        for weight in _poisson_weights(self._mean_steps, self._step_count):
            later += weight * probabilities
            moved = np.bincount(chain.target, probabilities[chain.source] * shares, len(chain))
            probabilities = probabilities * self._stays + moved
        return later

    @cached_property
    def _matrix(self) -> Array:
        step = self._chain.dense() / self._step_rate + np.diag(self._stays)
        matrix, power = np.zeros_like(step), np.eye(len(step))
        for weight in _poisson_weights(self._mean_steps / 2**self._squarings, _SERIES_TERMS):
            matrix += weight * power
            power = power @ step
        for _ in range(self._squarings):
            matrix = matrix @ matrix
            matrix /= matrix.sum(axis=1, keepdims=True)
        return matrix


def _poisson_weights(mean: float, count: int) -> Array:
    """Return the first Poisson probabilities. They are built from the mode, so none overflows."""
    mode = int(mean)
    below = np.cumprod(np.arange(mode, 0, -1) / (mean or 1))[::-1]
    above = np.cumprod(mean / np.arange(mode + 1, count))
    weights = np.concatenate([below, [1.0], above])
    return np.asarray(weights / weights.sum())
