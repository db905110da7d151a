"""Builds the Markov chain of a whole system, as the product of the chains of its parts.

A joint state is a row with one column for each part. Only the states that can be reached are
built, and interchangeable members are not told apart (symmetry reduction).
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ftree.domain.rbd import Block, System
from ftree.messages import Command, ElementName, Message, ModelError, Problem, Text

from .chains import MOST_STATES, Chain, Conditions, Flags, Indices, TooManyStatesError
from .groups import group_chain

# The work is counted in cells: the transitions times the parts. This many are allowed for each
# state that the limit allows, and a small limit on states counts as `_LEAST_STATES_OF_WORK`.
_CELLS_PER_STATE = 400
_LEAST_STATES_OF_WORK = 10_000
_CELLS_PER_BATCH = 2_000_000

_Rows = NDArray[np.int32]


class Product(NamedTuple):
    """The chain of several parts together."""

    chain: Chain
    # Gives the states in which a part or block works.
    works: Callable[[str], Flags]
    # The sets of interchangeable members. In the states, those of a set stand for one another.
    twins: list[list[str]]


class Chains:
    """Builds the chains of a system, each with at most `most` states, and each part's only once."""

    def __init__(self, system: System, most: int = MOST_STATES) -> None:
        self.system = system
        self.most = most
        self._part_chains: dict[tuple[str, bool], Chain] = {}

    def of_part(self, name: str, stops: bool) -> Chain:
        """Return the chain of one part. If it `stops`, nothing in it fails while it is down."""
        block = self.system.blocks.get(name)
        if block and block.figures:
            description = Message(
                '"{block}" is given only by its figures, so it has no state graph. {command} can '
                "give bounds for a system that contains it.",
                block=name,
                command=Command("availability"),
            )
            raise _no_state_graph(block, description)
        # A single element that is down cannot fail anyway, so it needs only one chain.
        stops = stops and block is not None
        if (name, stops) not in self._part_chains:
            self._part_chains[name, stops] = group_chain(self.system, name, stops, self.most)
        return self._part_chains[name, stops]

    def of_whole(self, names: Sequence[str], stops: bool, most: int | None = None) -> Product:
        """Return the chain of the named members in series."""
        system, root = self.system.joined(names)
        outline = system.outline(root)
        for name in outline:
            if name in system.blocks and system.blocks[name].switching:
                description = Message(
                    '"{block}" has a coverage or a switch, so it has no state graph.', block=name
                )
                raise _no_state_graph(system.blocks[name], description)
        # The failure of one of these parts is enough to stop the system.
        critical = {members[0] for members in system.in_series(root) if len(members) == 1}
        parts = {
            name: self.of_part(name, stops and name in critical)
            for name in outline
            if system.is_part(name)
        }
        if root in parts:
            return Product(parts[root], lambda _: parts[root].up, [])
        if not parts:
            description = Message('"{block}" does not depend on any element.', block=root)
            element = ElementName("block", root)
            raise ModelError([Problem(description, code="no-state-graph", element=element)])
        return _ProductBuilder(system, outline, parts, stops).build(most or self.most)


def _no_state_graph(block: Block, description: Text) -> ModelError:
    element = ElementName("block", block.name)
    return ModelError(
        [Problem(description, block.location, code="no-state-graph", element=element)]
    )


def _symmetries(
    system: System, outline: Sequence[str], parts: dict[str, Chain]
) -> tuple[list[list[str]], list[Indices]]:
    """Return the sets of interchangeable members, inner sets first, and the columns of each set.

    The columns of a set are a matrix with one row for each member.
    """
    uses = Counter(
        member for name in outline if name not in parts for member in system.members(name)
    )
    columns = {name: [column] for column, name in enumerate(parts)}
    # Two members have the same kind if they behave identically.
    kind_numbers: dict[Hashable, int] = {}
    kind_of: dict[str, int] = {}
    shared: set[str] = set()
    twins: list[list[str]] = []
    for name in outline:
        key: Hashable = name
        if name in parts:
            chain = parts[name]
            arrays = chain.up, chain.source, chain.target, chain.rate, chain.wear
            key = tuple(array.tobytes() for array in arrays)
        else:
            block = system.blocks[name]
            members = sorted(block.members, key=kind_of.__getitem__)
            inner_columns = (column for member in members for column in columns[member])
            columns[name] = list(dict.fromkeys(inner_columns))
            if not block.links:
                key = (block.need, *(kind_of[member] for member in members))
                by_kind = defaultdict(list)
                for member in dict.fromkeys(members):
                    by_kind[kind_of[member]].append(member)
                twins += [same for same in by_kind.values() if len(same) > 1]
        # Whatever is used twice, or holds something that is, is like nothing else.
        if uses[name] > 1 or not shared.isdisjoint(system.members(name)):
            shared.add(name)
            key = name
        kind_of[name] = kind_numbers.setdefault(key, len(kind_numbers))
    return twins, [np.array([columns[member] for member in same]) for same in twins]


class _ProductBuilder:
    """Searches the joint states breadth first, a batch of rows at a time."""

    def __init__(
        self, system: System, outline: list[str], parts: dict[str, Chain], stops: bool
    ) -> None:
        self._system = system
        self._outline = outline
        self._root = outline[-1]
        self._parts = parts
        self._stops = stops
        self._twins, self._twin_columns = _symmetries(system, outline, parts)
        # The states of all parts are numbered in one sequence, and so are their transitions.
        chains = list(parts.values())
        self._first_state = np.cumsum([0, *map(len, chains)])[:-1]
        self._transition_count = np.concatenate(
            [np.bincount(chain.source, minlength=len(chain)) for chain in chains]
        )
        self._first_transition = np.cumsum(self._transition_count) - self._transition_count
        self._target = np.concatenate([chain.target for chain in chains])
        self._rate = np.concatenate([chain.rate for chain in chains])
        self._wear = np.concatenate([chain.wear for chain in chains])

    def build(self, most: int) -> Product:
        """Return the product, or raise `TooManyStatesError` if it has more than `most` states."""
        width = len(self._parts)
        batch_size = _CELLS_PER_BATCH // width**2 + 1
        most_cells = _CELLS_PER_STATE * max(most, _LEAST_STATES_OF_WORK)
        batches = [np.zeros((1, width), np.int32)]
        numbers = {batches[0].tobytes(): 0}
        pieces = []
        first_number = cells = 0
        for rows in batches:  # The list grows as it is read.
            sources, transitions, next_rows = self._successors(rows)
            known_count = len(numbers)
            keys = next_rows.view(f"V{next_rows.itemsize * width}").ravel().tolist()
            targets = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.intp)
            distinct, first_seen = np.unique(targets, return_index=True)
            new_rows = next_rows[first_seen[distinct >= known_count]]
            for start in range(0, len(new_rows), batch_size):
                batches.append(new_rows[start : start + batch_size])
            pieces.append(
                (first_number + sources, targets, self._rate[transitions], self._wear[transitions])
            )
            first_number += len(rows)
            cells += next_rows.size
            if len(numbers) > most or cells > most_cells:
                raise TooManyStatesError(self._root, most)

        states = np.concatenate(batches)
        works = self._works(states)
        source, target, rate, wear = map(np.concatenate, zip(*pieces, strict=True))
        chain = Chain(
            works[self._root], source, target, rate, wear, lambda row: self._conditions(states[row])
        )
        return Product(chain, works.__getitem__, self._twins)

    def _successors(self, rows: _Rows) -> tuple[Indices, Indices, _Rows]:
        """Return the row, the part's transition and the new row of each move out of the rows."""
        width = len(self._parts)
        part_states = (rows + self._first_state).ravel()
        counts = self._transition_count[part_states]
        # Each cell of the rows is repeated once for each transition out of its state.
        cells = np.repeat(np.arange(len(part_states)), counts)
        offsets = self._first_transition[part_states] - np.cumsum(counts) + counts
        transitions = np.arange(len(cells)) + offsets[cells]
        if self._stops:
            is_possible = self._works(rows)[self._root][cells // width] | ~self._wear[transitions]
            cells, transitions = cells[is_possible], transitions[is_possible]
        sources = cells // width
        next_rows = rows[sources]
        next_rows[np.arange(len(cells)), cells % width] = self._target[transitions]
        self._sort_twins(next_rows)
        return sources, transitions, next_rows

    def _sort_twins(self, rows: _Rows) -> None:
        """Sort the states of interchangeable members in place, to make equivalent rows equal."""
        for columns in self._twin_columns:
            member_states = rows[:, columns]
            order = np.lexsort(-np.moveaxis(member_states, 2, 0), axis=1)
            rows[:, columns] = np.take_along_axis(member_states, order[:, :, None], 1)

    def _works(self, rows: _Rows) -> dict[str, Flags]:
        """Return, for each part and block, the rows in which it works."""
        works = {
            name: chain.up[rows[:, column]]
            for column, (name, chain) in enumerate(self._parts.items())
        }
        for name in self._outline:
            if name not in works:
                works[name] = np.broadcast_to(self._system.blocks[name].works(works), len(rows))
        return works

    def _conditions(self, row: _Rows) -> Conditions:
        pairs = zip(self._parts.values(), row.tolist(), strict=True)
        return tuple(label for chain, state in pairs for label in chain.conditions(state))
