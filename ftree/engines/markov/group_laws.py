"""The groups of a model as laws of basic events, with its elements' laws as they are now."""

from weakref import WeakKeyDictionary

import numpy as np

from ftree.domain.laws.unavailability import Array, Probabilities
from ftree.domain.model import Model
from ftree.domain.rbd import System, is_solvable
from ftree.domain.transforms.rbd_elements import system_with_current_laws
from ftree.messages import LimitError, ModelError, Problem

from .chains import MOST_STATES, Chain
from .groups import group_chain
from .transient import transient_probabilities

_SOLVED: "WeakKeyDictionary[Model, tuple[System, dict[str, Chain]]]" = WeakKeyDictionary()


def group_probabilities(model: Model, name: str, times: Array) -> Probabilities:
    assert model.system is not None
    if model not in _SOLVED:
        _SOLVED[model] = system_with_current_laws(model, model.system), {}
    return part_probabilities(*_SOLVED[model], name, times)


def part_probabilities(
    system: System, chains: dict[str, Chain], name: str, times: Array
) -> Probabilities:
    """`chains` keeps what has been made."""
    leaves = system.leaves(name)
    if lifeless := [own for own in leaves if own.life is None]:
        message = f'"{lifeless[0].name}" is in the group "{name}", and needs a failure rate'
        message += "; a fixed probability will not do" * (lifeless[0].probability is not None)
        raise ModelError([Problem(message, lifeless[0].location)])
    if is_solvable(system, name) and not all(own.is_markov for own in leaves):
        from .convolution import cold_standby_probabilities

        return cold_standby_probabilities(tuple(own.life for own in leaves if own.life), times)
    if name not in chains:
        # As in any fault tree, elements go on failing. Without repair that changes nothing.
        chains[name] = group_chain(system, name, not system.is_repaired(name), MOST_STATES)
    down, up = transient_probabilities(chains[name], times)
    if np.isnan(down).any():
        raise LimitError(
            f'"{name}" has {len(chains[name]):,} states, too many to follow for so long; '
            "`ftree availability` gives its figures in the long run"
        )
    return down, up
