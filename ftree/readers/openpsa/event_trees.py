"""The event-tree layer: trees, initiating events and consequences."""

from typing import Literal, cast

from ftree.domain.event_trees import (
    Branch,
    Consequence,
    End,
    EndState,
    EventTree,
    EventTreeSet,
    Fork,
    InitiatingEvent,
)
from ftree.domain.names import quoted
from ftree.messages import Problem, Speller

from ..xml import Element
from .document import tag_of
from .expressions import ExpressionReader
from .formulas import FormulaReader
from .instructions import InstructionReader
from .scopes import Declaration, Namespace, Scope

_FAMILIES = {
    "define-event-tree": "trees",
    "define-initiating-event": "initiating",
    "define-initiating-event-group": "initiating",
    "define-consequence": "consequences",
    "define-consequence-group": "consequences",
}
TAGS = tuple(_FAMILIES)
_IN_A_TREE = ("define-functional-event", "define-sequence", "define-branch", "initial-state")
_ENDS = ("fork", "sequence", "branch")
_CONSEQUENCES = ("consequence", "consequence-group")


class ScenarioReader:
    def __init__(
        self,
        formulas: FormulaReader,
        expressions: ExpressionReader,
        instructions: InstructionReader,
    ) -> None:
        self._formulas, self._expressions, self._instructions = formulas, expressions, instructions
        self._names = {family: Namespace() for family in _FAMILIES.values()}
        # For each tree, its definitions by their tag.
        self._inner: dict[str, dict[str, Namespace]] = {}
        self._states: dict[str, set[str]] = {}

    def declare(self, element: Element, scope: Scope) -> None:
        tag, document = tag_of(element), scope.document
        description = document.describe(element, "name", *["event-tree"] * ("initiating" in tag))
        if (name := document.text(element, "name")) is None:
            return
        found = Declaration(tag.removeprefix("define-"), name, element, description, scope)
        if not self._names[_FAMILIES[tag]].declare(found, name) or tag != "define-event-tree":
            return
        self._inner[name] = {tag: Namespace() for tag in _IN_A_TREE[:-1]}
        for child in description.content:
            tag = tag_of(child)
            if tag not in _IN_A_TREE:
                document.refuse(child, "a part of an event tree", _IN_A_TREE)
            elif tag != "initial-state" and (own := document.text(child, "name")):
                inner = Declaration(
                    tag.removeprefix("define-"), own, child, document.describe(child, "name"), scope
                )
                self._inner[name][tag].declare(inner, own)

    def read(self) -> EventTreeSet:
        every = {family: names.declarations for family, names in self._names.items()}
        self._instructions.in_event_tree = True
        trees = {name: self._tree(found) for name, found in every["trees"].items()}
        self._instructions.in_event_tree = False
        return EventTreeSet(
            trees,
            {name: self._initiating(found) for name, found in every["initiating"].items()},
            {name: _consequence(found) for name, found in every["consequences"].items()},
        )

    def test_problems(self) -> list[Problem]:
        """A test of something that does not exist would quietly be false."""
        problems, initiating = [], self._names["initiating"].declarations
        functional = {
            n for inner in self._inner.values() for n in inner[_IN_A_TREE[0]].declarations
        }
        for test in self._expressions.tests:
            name, *state = test.about
            known = functional if state else initiating.keys()
            if name and name not in known:
                message = f'<{test.name}> tests "{name}", which is not defined.'
                problems.append(Problem(message + Speller(known).hint(name), test.location))
            elif state and state[0] not in (states := self._states.get(name, set())):
                message = (
                    f'no path gives "{name}" the state "{state[0]}"; its states: '
                    f"{quoted(sorted(states))}"
                )
                problems.append(Problem(message, test.location, "warning"))
        return problems

    def _tree(self, found: Declaration) -> EventTree:
        document, inner = found.scope.document, self._inner[found.name]
        functional, sequences, branches = (inner[tag].declarations for tag in _IN_A_TREE[:-1])
        for event in functional.values():
            for child in event.description.content:
                document.error(child, f"{event} cannot hold <{tag_of(child)}>")
        starts = [child for child in found.description.content if tag_of(child) == "initial-state"]
        if len(starts) != 1:
            document.error(found.element, f"{found} has {len(starts)} <initial-state>, needs 1")
        return EventTree(
            found.name,
            found.description.label,
            {name: own.description.label for name, own in functional.items()},
            {
                name: EndState(
                    own.description.label,
                    self._instructions.read(own.description.content, found.scope, str(own)),
                )
                for name, own in sequences.items()
            },
            {
                name: self._branch(own.element, own.description.content, found)
                for name, own in branches.items()
            },
            self._branch(starts[0], document.children(starts[0]), found) if starts else _BROKEN,
            document.locate(found.element),
        )

    def _branch(self, element: Element, content: list[Element], tree: Declaration) -> Branch:
        document = tree.scope.document
        if (
            not content
            or tag_of(content[-1]) not in _ENDS
            or any(tag_of(c) in _ENDS for c in content[:-1])
        ):
            document.error(
                element, f"<{tag_of(element)}> must end in one <fork>, <sequence> or <branch>"
            )
            return _BROKEN
        steps, last = self._instructions.read(content[:-1], tree.scope, str(tree)), content[-1]
        if tag_of(last) == "fork":
            return Branch(steps, self._fork(last, tree))
        kind, name = tag_of(last), document.reference(last, tag_of(last))
        homes = [
            own
            for own, inner in self._inner.items()
            if name in inner[f"define-{kind}"].declarations
        ]
        if tree.name in homes or (kind == "sequence" and len(homes) == 1):
            home = tree.name if tree.name in homes else homes[0]
            return Branch(
                steps,
                End(
                    cast(Literal["sequence", "branch"], kind),
                    name or "",
                    home,
                    document.locate(last),
                ),
            )
        if name is not None:
            hint = self._inner[tree.name][f"define-{kind}"].speller.hint(name)
            document.error(last, f'{tree} uses {kind} "{name}", which it does not define.{hint}')
        return _BROKEN

    def _fork(self, element: Element, tree: Declaration) -> Fork:
        document, known = tree.scope.document, self._inner[tree.name][_IN_A_TREE[0]]
        name, paths = document.text(element, "functional-event") or "", {}
        if name and name not in known.declarations:
            message = f'{tree} forks on "{name}", which it does not define.'
            document.error(element, message + known.speller.hint(name))
        for path in (children := document.children(element, "functional-event")):
            if tag_of(path) != "path":
                document.refuse(path, "a path", ["path"])
                continue
            if (state := document.text(path, "state") or "") in paths:
                document.error(path, f'the fork on "{name}" has a second path "{state}"')
            self._states.setdefault(name, set()).add(state)
            paths[state] = self._branch(path, document.children(path, "state"), tree)
        if not children:
            document.error(element, f'the fork on "{name}" has no <path>')
        return Fork(name, paths)

    def _initiating(self, found: Declaration) -> InitiatingEvent:
        document, content, source, members = (
            found.scope.document,
            found.description.content,
            None,
            None,
        )
        if found.kind.endswith("group"):
            names = (document.reference(own, "initiating-event", found.kind) for own in content)
            members = tuple(filter(None, names))
        elif len(content) > 1:
            document.error(content[1], f"{found} takes one frequency, and this would be a second")
        elif content:
            source = self._source(content[0], found)
        tree, place = document.optional(found.element, "event-tree"), document.locate(found.element)
        return InitiatingEvent(found.name, found.description.label, tree, source, members, place)

    def _source(self, element: Element, found: Declaration) -> tuple[str, str] | None:
        tag, name = tag_of(element), None
        if tag == "parameter":
            name = self._expressions.reference(element, found.scope, str(found))
        elif tag in ("basic-event", "gate", "event"):
            event = self._formulas.read(element, found.scope, str(found))
            name = event if isinstance(event, str) else None
            known = self._formulas.events.declarations.get(name or "")
            tag = (
                "gate" if known and (known.kind != "basic-event" or known.group) else "basic-event"
            )
        else:
            name = found.scope.document.reference(
                element, "parameter", "basic-event", "gate", *_CONSEQUENCES
            )
        return None if name is None else (tag, name)


# Stands for a branch whose fault has been reported, so that checking can go on.
_BROKEN = Branch((), Fork("", {}))


def _consequence(found: Declaration) -> Consequence:
    document, content, label = (
        found.scope.document,
        found.description.content,
        found.description.label,
    )
    place = document.locate(found.element)
    if found.kind.endswith("group"):
        names = (document.reference(own, *_CONSEQUENCES) for own in content)
        return Consequence(found.name, label, None, tuple(filter(None, names)), place)
    if [tag_of(own) for own in content] != ["initiating-event", "sequence"]:
        document.error(found.element, f"{found} takes an <initiating-event> and then a <sequence>")
        return Consequence(found.name, label, location=place)
    event, sequence = (document.reference(own, tag_of(own)) for own in content)
    return Consequence(
        found.name, label, (event, sequence) if event and sequence else None, (), place
    )
