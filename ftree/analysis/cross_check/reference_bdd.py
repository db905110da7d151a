"""A textbook BDD, for trees on which pyeda's is too slow. It shares no code with the kernel."""

from dataclasses import dataclass
from functools import cache

from ftree.engines.logic.interpret import Algebra

from .findings import TooLargeError

# A terminal node has one of these in place of a variable's number, as in pyeda.
FALSE_MARK, TRUE_MARK = -1, -2

_MOST_STEPS = 500_000


@dataclass(eq=False, slots=True)
class Node:
    """A node with the attributes of pyeda's: the variable `root`, and its two branches."""

    root: int
    lo: "Node | None" = None
    hi: "Node | None" = None


def plain_bdds(variable_count: int) -> tuple[Algebra[Node], list[Node]]:
    """Return an algebra of BDDs, and its variables in their order. NAND is the only operation."""
    false, true = Node(FALSE_MARK), Node(TRUE_MARK)
    unique_node = cache(Node)

    @cache
    def nand(first: Node, second: Node) -> Node:
        if false in (first, second):
            return true
        if first is true and second is true:
            return false
        if nand.cache_info().misses > _MOST_STEPS:
            raise TooLargeError
        variable = min(node.root for node in (first, second) if node.root >= 0)
        first_low, first_high = _cofactors(first, variable)
        second_low, second_high = _cofactors(second, variable)
        low, high = nand(first_low, second_low), nand(first_high, second_high)
        return low if low is high else unique_node(variable, low, high)

    def negate(node: Node) -> Node:
        return nand(node, true)

    def both(first: Node, second: Node) -> Node:
        return negate(nand(first, second))

    variables = [unique_node(index, false, true) for index in range(variable_count)]
    return Algebra(true, negate, both), variables


def _cofactors(node: Node, variable: int) -> tuple[Node, Node]:
    """Return the node's function with the variable false, and with it true."""
    if node.root != variable:
        return node, node
    assert node.lo is not None
    assert node.hi is not None
    return node.lo, node.hi
