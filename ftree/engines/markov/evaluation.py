"""An evaluator that also knows the laws of standby and repair groups."""

from numpy.typing import ArrayLike

from ftree.domain.evaluation.evaluator import Evaluator
from ftree.domain.laws.arrays import Array, Probabilities
from ftree.domain.model import Model


def solve_group(model: Model, name: str, times: Array) -> Probabilities:
    """Return the probabilities that a group is failed and that it works, at each time."""
    # Most models have no group, and should not wait for the Markov solvers to load.
    from .group_laws import group_probabilities

    return group_probabilities(model, name, times)


def evaluator_at(model: Model, time: ArrayLike, traced: bool = False) -> Evaluator:
    """Return an evaluator for every law of the model, at the given times in hours."""
    return Evaluator(model, time, traced, solve_group)
