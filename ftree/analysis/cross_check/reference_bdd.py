"""A textbook BDD, for trees that pyeda's is too slow for. It shares nothing with the kernel."""

from dataclasses import dataclass
from functools import cache

from ftree.engines.logic.interpret import Algebra

_MOST_STEPS = 500_000


class TooLargeError(Exception):
    pass


@dataclass(eq=False, slots=True)
class Node:
    """Laid out as pyeda's nodes are: `root` is the variable, or -1 for false and -2 for true."""

    root: int
    lo: "Node | None" = None
    hi: "Node | None" = None


def plain_bdds(count: int) -> tuple[Algebra[Node], list[Node]]:
    """The algebra, and `count` variables in their order."""
    false, true = Node(-1), Node(-2)
    unique = cache(Node)

    def branch(node: Node, variable: int, value: bool) -> Node:
        return ((node.hi if value else node.lo) or node) if node.root == variable else node

    @cache
    def nand(first: Node, second: Node) -> Node:
        if false in (first, second):
            return true
        if first is second is true:
            return false
        if nand.cache_info().misses > _MOST_STEPS:
            raise TooLargeError
        variable = min(node.root for node in (first, second) if node.root >= 0)
        low = nand(branch(first, variable, False), branch(second, variable, False))
        high = nand(branch(first, variable, True), branch(second, variable, True))
        return low if low is high else unique(variable, low, high)

    algebra = Algebra(true, lambda a: nand(a, true), lambda a, b: nand(nand(a, b), true))
    return algebra, [unique(index, false, true) for index in range(count)]
