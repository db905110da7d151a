"""Variable orders. None wins everywhere, so the solver races them.

Each is a list of a module's inputs, by position, top level first. They depend on the module's
structure: names and file order only break ties between nodes that look alike from every side.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import count

from .modules import Module

# A wider gate has its arguments sorted once, not again after each.
_WIDEST_GREEDY = 64
# The bits that the greedy order may spend on the supports of all gates.
_MOST_SUPPORT_BITS = 2**31
_FORCE_ROUNDS = 50
_COLOURING_ROUNDS = 2
# Weights are integers, so that their sums do not depend on the order of the terms.
_ROOT_WEIGHT = 1 << 60


class Shape:
    """What the orders need to know about a module.

    `inputs` is a count. `gates` is the range of the nodes that follow the inputs. The *support* of
    a node is the set of inputs under it.
    """

    def __init__(self, module: Module) -> None:
        self.module = module
        self.inputs = len(module.inputs)
        self.roots = [literal >> 1 for literal in module.outputs]
        self.children: list[list[int]] = [[] for _ in range(self.inputs + 1)]
        self.children += ([literal >> 1 for literal in gate.arguments] for gate in module.gates)
        self.gates = range(self.inputs + 1, len(self.children))

    def supports(self) -> Iterator[int]:
        """Yield the support of each gate in turn, as bits. Each is dropped after its last use."""
        last_use = {child: gate for gate in self.gates for child in self.children[gate]}
        masks: dict[int, int] = {}
        for gate in self.gates:
            mask = 0
            for child in self.children[gate]:
                mask |= masks[child] if child > self.inputs else 1 << child
            for child in self.children[gate]:
                if last_use[child] == gate:
                    masks.pop(child, None)
            masks[gate] = mask
            yield mask

    @cached_property
    def support_sizes(self) -> list[int]:
        """The number of inputs under each node."""
        return [1] * (self.inputs + 1) + [mask.bit_count() for mask in self.supports()]

    @cached_property
    def ties(self) -> list[tuple[int, int]]:
        """A sort key for each node: its weight on the roots, then a hash of its place (colour)."""
        weight, colour = [0] * len(self.children), [0] * len(self.children)
        for root in self.roots:
            weight[root] = _ROOT_WEIGHT
        for gate in reversed(self.gates):
            for child in self.children[gate]:
                weight[child] += weight[gate] // len(self.children[gate])
        for _ in range(_COLOURING_ROUNDS):
            for gate, (kind, threshold, arguments) in zip(
                self.gates, self.module.gates, strict=True
            ):
                below = sum(hash((colour[literal >> 1], literal & 1)) for literal in arguments)
                colour[gate] = hash((kind, threshold, below, colour[gate]))
            for gate in reversed(self.gates):
                mark = hash((colour[gate], 1))
                for child in self.children[gate]:
                    colour[child] += mark
        return [(-weight[node], colour[node]) for node in range(len(self.children))]

    def by_support(self, nodes: list[int], sign: int) -> list[int]:
        """Sort the nodes by the size of their support: rising if `sign` is 1, falling if -1."""
        sizes, ties = self.support_sizes, self.ties
        return sorted(nodes, key=lambda node: (sign * sizes[node], ties[node]))


def _depth_first(shape: Shape, arrange: Callable[[list[int]], Iterator[int]]) -> Iterator[int]:
    """Yield the positions of the inputs. `arrange` orders the arguments of each gate."""
    seen, stack = {0}, [arrange(shape.roots)]
    while stack:
        for node in stack[-1]:
            if node not in seen:
                seen.add(node)
                if node > shape.inputs:
                    stack.append(arrange(shape.children[node]))
                    break
                yield node - 1
        else:
            stack.pop()


def largest_first(shape: Shape) -> list[int]:
    """Depth first, into the argument with the most inputs."""
    return list(_depth_first(shape, lambda nodes: iter(shape.by_support(nodes, -1))))


def smallest_first(shape: Shape) -> list[int]:
    """Depth first, into the argument with the fewest inputs."""
    return list(_depth_first(shape, lambda nodes: iter(shape.by_support(nodes, 1))))


def nearest_first(shape: Shape) -> list[int]:
    """Depth first, into the argument with the largest share of its inputs already placed."""
    if shape.inputs * len(shape.children) > _MOST_SUPPORT_BITS:
        return smallest_first(shape)
    masks = [1 << node for node in range(shape.inputs + 1)] + list(shape.supports())
    unplaced, order = (2 << shape.inputs) - 1, []

    def novelty(node: int) -> float:
        return (masks[node] & unplaced).bit_count() / shape.support_sizes[node]

    def arrange(nodes: list[int]) -> Iterator[int]:
        remaining = shape.by_support(nodes, 1)
        if len(remaining) > _WIDEST_GREEDY:
            yield from sorted(remaining, key=novelty)
            return
        while remaining:
            node = min(remaining, key=novelty)
            remaining.remove(node)
            yield node

    for position in _depth_first(shape, arrange):
        order.append(position)
        unplaced ^= 2 << position
    return order


def interleaved(shape: Shape) -> list[int]:
    """Depth first, but a new input goes straight after the last one met, old or new (Fujii)."""
    # The order is a linked list that starts at node 0. `ends` holds the last input of each node.
    following: dict[int, int | None] = {0: None}
    ends, latest = {0: 0}, 0
    stack = [(0, iter(shape.by_support(shape.roots, -1)))]
    while stack:
        for node in stack[-1][1]:
            if node > shape.inputs and node not in ends:
                stack.append((node, iter(shape.by_support(shape.children[node], -1))))
                break
            if node not in ends:
                following[node] = following[latest]
                following[latest] = node
                ends[node] = node
            latest = ends[node]
        else:
            ends[stack.pop()[0]] = latest
    order, after = [], following[0]
    while after is not None:
        order.append(after - 1)
        after = following[after]
    return order


def force(shape: Shape) -> list[int]:
    """Move each node to the centre of the gates that it touches, again and again (FORCE)."""
    import numpy as np

    size = len(shape.children)
    place = [0.0] * size
    for rank, position in enumerate(largest_first(shape)):
        place[position + 1] = rank
    for gate in shape.gates:
        children = shape.children[gate]
        place[gate] = sum(sorted(place[child] for child in children)) / len(children)
    ties = np.empty(size)
    ties[sorted(range(size), key=shape.ties.__getitem__)] = np.arange(size)
    # Each gate forms a net with its arguments. A pin joins a net to one of its nodes.
    pins = [(gate, node) for gate in shape.gates for node in (gate, *shape.children[gate])]
    nets, nodes = np.array(pins, dtype=np.intp).reshape(-1, 2).T
    net_sizes = np.maximum(np.bincount(nets, minlength=size), 1)
    degrees = np.maximum(np.bincount(nodes, minlength=size), 1)
    pulled, ranks = np.array(place), np.empty(size)
    for done in count():
        ranks[np.lexsort((ties, pulled.round(6)))] = np.arange(size)
        if done == _FORCE_ROUNDS:
            break
        centres = np.bincount(nets, ranks[nodes], size) / net_sizes
        pulled = np.bincount(nodes, centres[nets], size) / degrees
    return [int(position) for position in np.argsort(ranks[1 : shape.inputs + 1])]


# The solver tries the first order alone before it starts the others.
ORDERS = (largest_first, nearest_first, smallest_first, force, interleaved)
