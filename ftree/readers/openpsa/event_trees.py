"""The event-tree layer: trees with their forks, branches and sequences."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import Literal, NamedTuple

from ftree.domain.event_trees import Branch, End, EndState, EventTree, Fork
from ftree.domain.expressions import Operation
from ftree.messages import ElementKind, ElementName, Location, Message, Names, Speller, sentences

from ..declarations import Namespace
from ..problem_log import ProblemLog
from ..xml import Element
from .document import tag_of
from .instructions import InstructionReader
from .scopes import DeclaredElement, Scope

_PART_KINDS: dict[str, ElementKind] = {
    "define-functional-event": "functional-event",
    "define-sequence": "sequence",
    "define-branch": "branch",
}
_END_TAGS = ("fork", "sequence", "branch")
# Stands for a branch whose error has been reported, so that checking can go on.
_BROKEN_BRANCH = Branch((), Fork("", {}))


class _TreeParts(NamedTuple):
    """The definitions inside one tree, by their kind, and its <initial-state> elements."""

    names: dict[ElementKind, Namespace[DeclaredElement]]
    initial_states: list[Element]


class EventTreeReader:
    """Declares each <define-event-tree>, and reads it when all names are known."""

    def __init__(self, log: ProblemLog, instructions: InstructionReader) -> None:
        self._log = log
        self._instructions = instructions
        self._trees: Namespace[DeclaredElement] = Namespace(log)
        self._parts: dict[str, _TreeParts] = {}
        # For each functional event, the states that some path gives it.
        self._states: dict[str, set[str]] = defaultdict(set)

    def declare(self, element: Element, scope: Scope) -> None:
        """Keep a tree, and declare the functional events, sequences and branches in it."""
        document = scope.document
        description = document.describe(element, "name")
        name = document.required(element, "name")
        if name is None:
            return
        if not self._trees.declare(
            DeclaredElement("event-tree", name, element, description, scope)
        ):
            return
        parts = _TreeParts({kind: Namespace(self._log) for kind in _PART_KINDS.values()}, [])
        self._parts[name] = parts
        for child in description.content:
            if not document.expect_tag(child, *_PART_KINDS, "initial-state"):
                continue
            if tag_of(child) == "initial-state":
                parts.initial_states.append(child)
            elif part_name := document.required(child, "name"):
                kind, part = _PART_KINDS[tag_of(child)], document.describe(child, "name")
                parts.names[kind].declare(DeclaredElement(kind, part_name, child, part, scope))

    def read_all(self) -> dict[str, EventTree]:
        """Return the trees by name."""
        return {tree.name: self._read_tree(tree) for tree in self._trees}

    def _read_tree(self, tree: DeclaredElement) -> EventTree:
        document = tree.document
        names, initial_states = self._parts[tree.name]
        for event in names["functional-event"]:
            for child in event.content:
                document.refuse_child(event.element, child)
        if len(initial_states) != 1:
            message = Message(
                "It needs exactly 1 <initial-state>, but has {number}.", number=len(initial_states)
            )
            document.error(tree.element, message, code="wrong-child-count", owner=tree.element_name)
        sequences = {sequence.name: self._read_sequence(sequence) for sequence in names["sequence"]}
        branches = {
            branch.name: self._read_branch(branch.element, branch.content, tree)
            for branch in names["branch"]
        }
        initial = _BROKEN_BRANCH
        if initial_states:
            start = initial_states[0]
            initial = self._read_branch(start, document.children(start), tree)
        labels = {event.name: event.label for event in names["functional-event"]}
        return EventTree(tree.name, tree.label, labels, sequences, branches, initial, tree.location)

    def _read_sequence(self, sequence: DeclaredElement) -> EndState:
        instructions = self._instructions.read(
            sequence.content, sequence.scope, sequence.element_name, in_event_tree=True
        )
        return EndState(sequence.label, instructions)

    def _read_branch(
        self, element: Element, content: list[Element], tree: DeclaredElement
    ) -> Branch:
        """Read instructions that end in a fork, a sequence or a named branch."""
        ends = [child for child in content if tag_of(child) in _END_TAGS]
        if not ends or ends[0] is not content[-1]:
            message = Message(
                "<{tag}> must end in one <fork>, <sequence> or <branch>.", tag=tag_of(element)
            )
            tree.document.error(element, message, code="invalid-branch", owner=tree.element_name)
            return _BROKEN_BRANCH
        *steps, last = content
        instructions = self._instructions.read(
            steps, tree.scope, tree.element_name, in_event_tree=True
        )
        if tag_of(last) == "fork":
            return Branch(instructions, self._read_fork(last, tree))
        end = self._read_end(last, tree)
        return _BROKEN_BRANCH if end is None else Branch(instructions, end)

    def _read_end(self, element: Element, tree: DeclaredElement) -> End | None:
        """Read a reference to a branch or a sequence. A sequence may be that of one other tree."""
        document = tree.document
        kind: Literal["sequence", "branch"] = (
            "branch" if tag_of(element) == "branch" else "sequence"
        )
        name = document.reference(element, kind)
        if name is None:
            return None
        local_names = self._parts[tree.name].names[kind]
        if name in local_names:
            return End(kind, name, tree.name, document.locate(element))
        if kind == "sequence":
            defining_trees = [
                other for other, parts in self._parts.items() if name in parts.names[kind]
            ]
            if len(defining_trees) == 1:
                return End(kind, name, defining_trees[0], document.locate(element))
            message = Message('It uses sequence "{name}", which it does not define.', name=name)
        else:
            message = Message('It uses branch "{name}", which it does not define.', name=name)
        description = sentences(message, local_names.speller.suggest(name))
        document.error(element, description, code=f"undefined-{kind}", owner=tree.element_name)
        return None

    def _read_fork(self, element: Element, tree: DeclaredElement) -> Fork:
        document, owner = tree.document, tree.element_name
        events = self._parts[tree.name].names["functional-event"]
        name = document.required(element, "functional-event") or ""
        if name and name not in events:
            message = Message('It forks on "{name}", which it does not define.', name=name)
            description = sentences(message, events.speller.suggest(name))
            document.error(element, description, code="undefined-functional-event", owner=owner)
        children = document.children(element, "functional-event")
        if not children:
            message = Message('The fork on "{name}" has no <path>.', name=name)
            document.error(element, message, code="missing-child", owner=owner)
        paths: dict[str, Branch] = {}
        for path in children:
            if not document.expect_tag(path, "path"):
                continue
            state = document.required(path, "state") or ""
            if state in paths:
                message = Message(
                    'The fork on "{name}" has a second path "{state}".', name=name, state=state
                )
                document.error(path, message, code="duplicate-state", owner=owner)
            self._states[name].add(state)
            paths[state] = self._read_branch(path, document.children(path, "state"), tree)
        return Fork(name, paths)

    def check_tests(self, tests: Iterable[Operation], initiating_events: Collection[str]) -> None:
        """Report each test of something that does not exist, since it would silently be false."""
        functional_events = {
            event.name
            for parts in self._parts.values()
            for event in parts.names["functional-event"]
        }
        for test in tests:
            name, *state = test.about
            known = functional_events if state else initiating_events
            if name and name not in known:
                message = Message(
                    '<{tag}> tests "{name}", which is not defined.', tag=test.name, name=name
                )
                description = sentences(message, Speller(known).suggest(name))
                self._log.error(description, test.location, code="undefined-tested-event")
            elif state and state[0] not in self._states[name]:
                self._warn_of_unknown_state(name, state[0], test.location)

    def _warn_of_unknown_state(self, event: str, state: str, location: Location | None) -> None:
        message = Message('No path gives it the state "{state}".', state=state)
        advice = None
        if known_states := sorted(self._states[event]):
            advice = Message("Its states are: {states}.", states=Names(known_states))
        element = ElementName("functional-event", event)
        self._log.warn(sentences(message, advice), location, code="unknown-state", element=element)
