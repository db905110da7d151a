"""The probability over time of a group, for the basic event that stands for it."""

from weakref import WeakKeyDictionary

import numpy as np

from ftree.domain.laws.arrays import Array, Probabilities
from ftree.domain.model import Model
from ftree.domain.rbd import Element, System, is_solvable
from ftree.domain.transforms.rbd_elements import system_with_current_laws
from ftree.messages import (
    Command,
    ElementName,
    LimitError,
    Message,
    ModelError,
    Problem,
    sentences,
)

from .chains import MOST_STATES, Chain
from .groups import group_chain
from .transient import transient_probabilities

# For each model in use: its system with the current laws, and the chains that are built so far.
_CACHE: "WeakKeyDictionary[Model, tuple[System, dict[str, Chain]]]" = WeakKeyDictionary()


def group_probabilities(model: Model, name: str, times: Array) -> Probabilities:
    """Return the probabilities that a group is failed and working, under the current laws."""
    assert model.system is not None
    if model not in _CACHE:
        _CACHE[model] = system_with_current_laws(model, model.system), {}
    system, chains = _CACHE[model]
    return part_probabilities(system, chains, name, times)


def part_probabilities(
    system: System, chains: dict[str, Chain], name: str, times: Array
) -> Probabilities:
    """Return the probabilities that a part is failed and working, at each time.

    `chains` is a cache. The chain of the part is added to it when it is first needed.
    """
    elements = system.leaves(name)
    for element in elements:
        if element.life is None and not element.is_constant:
            raise ModelError([_missing_life(element, name)])
    if (works := system.fixed_state(name)) is not None:
        return np.full(np.shape(times), float(not works)), np.full(np.shape(times), float(works))
    if is_solvable(system, name) and not all(element.is_markov for element in elements):
        # It is imported here because it loads scipy.
        from .convolution import cold_standby_probabilities

        lives = tuple(element.life for element in elements if element.life)
        return cold_standby_probabilities(lives, times)

    if name not in chains:
        # As in any fault tree, elements go on failing while the group is down. Without repair that
        # changes nothing, and a chain that stops has fewer states.
        stops = not system.is_repaired(name)
        chains[name] = group_chain(system, name, stops, MOST_STATES)
    down, up = transient_probabilities(chains[name], times)
    if np.isnan(down).any():
        raise LimitError(
            Message(
                '"{name}" has {states:,} states, which is too many to follow for so long a time. '
                "{command} gives its figures in the long run.",
                name=name,
                states=len(chains[name]),
                command=Command("availability"),
            )
        )
    return down, up


def _missing_life(element: Element, group: str) -> Problem:
    description = Message(
        '"{element}" is in the group "{group}", and needs a failure rate.',
        element=element.name,
        group=group,
    )
    if element.probability is not None:
        advice = Message(
            "A fixed probability is not enough. It can be 1 for a machine that is out of service, "
            "or 0 for one that never fails."
        )
    else:
        advice = Message(
            "A law with tests, a limit on its time, a factor or a failure on demand cannot be used "
            "in a group."
        )
    return Problem(
        sentences(description, advice),
        element.location,
        code="missing-life",
        element=ElementName("element", element.name),
    )
