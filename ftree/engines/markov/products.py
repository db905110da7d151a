"""The state graph of a whole system: every joint state of its parts that can be reached."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ftree.domain.rbd import System
from ftree.messages import ModelError, Problem

from .chains import MOST_STATES, Chain, Flags, TooManyStatesError
from .groups import group_chain

# The transitions times the parts, for each state that the limit allows.
_CELLS_A_STATE = 400
_CELLS_AT_ONCE = 2_000_000

Rows = NDArray[np.int32]


class Product(NamedTuple):
    chain: Chain
    # In which states a part or block works.
    works: Callable[[str], Flags]
    # Names that stand for one another in those states.
    twins: list[list[str]]


class Chains:
    """Makes each part's chain once."""

    def __init__(self, system: System, most: int = MOST_STATES) -> None:
        self.system, self.most = system, most
        self._made: dict[tuple[str, bool], Chain] = {}

    def of_part(self, name: str, stops: bool) -> Chain:
        block = self.system.blocks.get(name)
        if block and block.figures:
            message = f'"{name}" is given only by its figures, and so has no state graph'
            message += "; `ftree availability` can bound a system with it"
            raise ModelError([Problem(message, block.location)])
        key = name, stops and block is not None
        if key not in self._made:
            self._made[key] = group_chain(self.system, *key, self.most)
        return self._made[key]

    def of_whole(self, names: Sequence[str], stops: bool, most: int | None = None) -> Product:
        """The given members in series."""
        system, root = self.system.joined(names)
        outline, most = system.outline(root), most or self.most
        for block in (system.blocks[name] for name in outline if name in system.blocks):
            if block.switching:
                message = f'"{block.name}" has a coverage or a switch, which has no state graph'
                raise ModelError([Problem(message, block.location)])
        critical = {own[0] for own in system.in_series(root) if len(own) == 1}
        parts = {n: self.of_part(n, stops and n in critical) for n in outline if system.is_part(n)}
        if root in parts:
            return Product(parts[root], lambda _: parts[root].up, [])
        return _Composer(system, outline, parts, stops).product(most)


class _Composer:
    def __init__(
        self, system: System, outline: list[str], parts: dict[str, Chain], stops: bool
    ) -> None:
        self._system, self._outline, self._parts, self._stops = system, outline, parts, stops
        self._column = {name: index for index, name in enumerate(parts)}
        chains = list(parts.values())
        self._offsets = np.cumsum([0, *map(len, chains)])[:-1]
        self._counts = np.concatenate([np.bincount(c.source, minlength=len(c)) for c in chains])
        self._firsts = np.cumsum(self._counts) - self._counts
        self._target, self._rate, self._wear = (
            np.concatenate([getattr(own, key) for own in chains])
            for key in ("target", "rate", "wear")
        )
        self._twins: list[list[str]] = []
        self._symmetries = self._find_symmetries()

    def _find_symmetries(self) -> list[NDArray[np.intp]]:
        """For each set of interchangeable members, a row of columns for each; inner sets first."""
        system, found = self._system, []
        blocks = (name for name in self._outline if name not in self._parts)
        uses, tied = Counter(own for name in blocks for own in system.members(name)), set[object]()
        kinds: dict[object, int] = {}
        kind: dict[str, int] = {}
        columns: dict[str, list[int]] = {}
        for name in self._outline:
            key: object = name
            if own := self._parts.get(name):
                key = tuple(
                    a.tobytes() for a in (own.up, own.source, own.target, own.rate, own.wear)
                )
                columns[name] = [self._column[name]]
            else:
                block, alike = system.blocks[name], defaultdict(list)
                members = sorted(block.members, key=kind.__getitem__)
                columns[name] = list(
                    dict.fromkeys(c for member in members for c in columns[member])
                )
                for member in () if block.links else dict.fromkeys(members):
                    alike[kind[member]].append(member)
                twins = [same for same in alike.values() if len(same) > 1]
                found += [np.array([columns[member] for member in same]) for same in twins]
                self._twins += twins
                key = name if block.links else (block.need, *map(kind.__getitem__, members))
            # Whatever is used twice, or holds something that is, is like nothing else.
            if uses[name] > 1 or not tied.isdisjoint(system.members(name)):
                tied.add(key := name)
            kind[name] = kinds.setdefault(key, len(kinds))
        return found

    def _canonical(self, rows: Rows) -> Rows:
        for columns in self._symmetries:
            blocks = rows[:, columns]
            order = np.lexsort(-np.moveaxis(blocks, 2, 0), axis=1)
            rows[:, columns] = np.take_along_axis(blocks, order[:, :, None], 1)
        return rows

    def _works(self, rows: Rows) -> dict[str, Flags]:
        works = {name: own.up[rows[:, self._column[name]]] for name, own in self._parts.items()}
        for name in (name for name in self._outline if name not in works):
            works[name] = np.broadcast_to(self._system.blocks[name].works(works), len(rows))
        return works

    def product(self, most: int) -> Product:
        width, root = len(self._parts), self._outline[-1]
        if not width:
            raise ModelError([Problem(f'"{root}" does not depend on any element')])
        layers, pieces = [np.zeros((1, width), np.int32)], []
        numbers, first, cells = {layers[0].tobytes(): 0}, 0, 0
        for rows in layers:  # The list grows as it is read.
            places = (rows + self._offsets).ravel()
            counts = self._counts[places]
            cell = np.repeat(np.arange(len(places)), counts)
            step = np.arange(len(cell)) + (self._firsts[places] - np.cumsum(counts) + counts)[cell]
            if self._stops:
                kept = self._works(rows)[root][cell // width] | ~self._wear[step]
                cell, step = cell[kept], step[kept]
            after = rows[cell // width]
            after[np.arange(len(cell)), cell % width] = self._target[step]
            keys = self._canonical(after).view(f"V{4 * width}").ravel().tolist()
            known = len(numbers)
            targets = np.array([numbers.setdefault(key, len(numbers)) for key in keys], np.intp)
            fresh, where = np.unique(targets, return_index=True)
            new, size = after[where[fresh >= known]], _CELLS_AT_ONCE // width**2 + 1
            layers += [new[i : i + size] for i in range(0, len(new), size)]
            pieces.append((first + cell // width, targets, self._rate[step], self._wear[step]))
            first, cells = first + len(rows), cells + after.size
            if len(numbers) > most or cells > _CELLS_A_STATE * max(most, 10_000):
                raise TooManyStatesError(root, most)
        states = np.concatenate(layers)
        works = self._works(states)

        def describe(number: int) -> str:
            pairs = zip(self._parts.values(), states[number].tolist(), strict=True)
            return ", ".join(filter(None, (own.describe(state) for own, state in pairs)))

        source, target, rate, wear = map(np.concatenate, zip(*pieces, strict=True))
        chain = Chain(works[root], source, target, rate, wear, describe)
        return Product(chain, works.__getitem__, self._twins)
