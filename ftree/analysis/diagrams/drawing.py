"""What `draw` returns: the content of a diagram, without any positions or sizes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ftree.analysis.common.snapshot import Snapshot
from ftree.analysis.fault_tree.importance import Significance
from ftree.analysis.fault_tree.results import Result
from ftree.domain.events import Connective
from ftree.domain.model import Model
from ftree.domain.traversal import postorder
from ftree.messages import Text
from ftree.registry import Displayed

Kind = Literal["fault", "success", "bdd", "event-tree", "blocks", "states"]
Colour = Literal["level", "importance", "none"]
Paper = Literal["A4", "A3"]


@dataclass(eq=False)
class Node:
    """A gate or an event of a tree. There is one node, however many gates use it.

    A gate is "cut off" if it lies below the depth that is drawn. A "test" is a node of a binary
    decision diagram, and its first input is the branch on which the event does not occur.
    """

    kind: Literal["gate", "cut off", "basic", "undeveloped", "house", "constant", "test"]
    name: str = ""
    label: str = ""
    # None for an event, and for a gate that only passes its input on.
    connective: Connective | None = None
    # For a voting gate, such as "2/3".
    vote: str = ""
    probability: float | None = None
    # For a house event or a constant.
    state: bool | None = None
    level: int | None = None
    significance: Significance | None = None
    repeated: bool = False
    # One bit for each of the chosen sets of events that causes this node to occur.
    highlights: int = 0
    inputs: list["Node"] = field(default_factory=list, repr=False)

    @property
    def is_basic_event(self) -> bool:
        return self.kind in ("basic", "undeveloped", "test")


def nodes_under(roots: Sequence[Node]) -> list[Node]:
    """Return the roots and every node below them, each after its inputs."""
    return list(postorder(roots, lambda node: node.inputs))


class EventTreePath(NamedTuple):
    """One path of an event tree, and the result of the sequence that it ends in."""

    # Each fork that it passes, as the functional event and the state that it takes.
    forks: tuple[tuple[str, str], ...]
    result: Result
    # Whether other paths end in the same sequence.
    shares_sequence: bool


class RbdNode(NamedTuple):
    """One box of a block diagram, or members in series, in parallel or in a network."""

    name: str
    label: str
    # Such as "needs 2 of 5, cold standby".
    note: Text | str = ""
    working_probability: float | None = None
    repeated: bool = False
    members: "Sequence[RbdNode]" = ()
    is_series: bool = False
    # For a network: the two junctions of each member.
    links: Sequence[tuple[str, str]] = ()


class State(NamedTuple):
    """One state of a Markov chain."""

    description: Sequence[Text | str]
    up: bool
    # Its share of the time in the long run, if the chain has a steady state.
    share: float | None


class StateDiagram(NamedTuple):
    """The states of a Markov chain, and its transitions as source, target and rate."""

    name: str
    states: Sequence[State]
    rates: Sequence[tuple[int, int, float]]


class Section(NamedTuple):
    """The part of a drawing that starts on a new page.

    It holds trees in `roots`, or one event tree in `paths`, or `blocks`, or `states`.
    """

    title: Text | str
    roots: list[Node]
    paths: Sequence[EventTreePath] = ()
    # The name and label of each column of an event tree.
    functional_events: Sequence[tuple[str, str]] = ()
    blocks: RbdNode | None = None
    states: StateDiagram | None = None


@dataclass(frozen=True, kw_only=True)
class Drawing(Displayed):
    """A diagram that `draw` has made. Give it to `export`, or show it in Jupyter.

    Attributes
    ----------
    warnings : tuple of str
        What the reader of the diagram should know.

    Examples
    --------
    >>> import ftree
    >>> ftree.draw(ftree.load("example:bridge")).warnings
    ()
    """

    model: Model
    snapshot: Snapshot = field(repr=False)
    sections: tuple[Section, ...] = field(repr=False)
    kind: Kind = "fault"
    colour: Colour = "none"
    paper: Paper = "A4"
    # What the highlighted nodes have in common. If it is empty, only a script highlights nodes.
    highlight: Text | str = ""
    warnings: tuple[str, ...] = ()
