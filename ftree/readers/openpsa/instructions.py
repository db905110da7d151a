"""Instructions, and the rules that name lists of them."""

from collections.abc import Iterable
from typing import cast

from ftree.domain.instructions import Collect, If, Instruction, Kind, Link, Setting
from ftree.messages import LimitError

from ..xml import Element
from .document import tag_of
from .expressions import ExpressionReader
from .formulas import FormulaReader
from .scopes import Declaration, Namespace, Scope

_SETTINGS = ("set-gate", "set-house-event", "set-basic-event", "set-parameter")
_IN_TREES = ("collect-formula", "collect-expression", "event-tree")
_TAGS = (*_SETTINGS, *_IN_TREES, "if", "block", "rule")
_MOST_DEPTH = 100
_MOST_INSTRUCTIONS = 1_000_000


class InstructionReader:
    """Blocks are laid flat, and a rule's instructions take the place of each call to it."""

    def __init__(self, formulas: FormulaReader, expressions: ExpressionReader) -> None:
        self._formulas, self._expressions = formulas, expressions
        self.rules = Namespace()
        self.called: set[str] = set()
        self.in_event_tree = False
        self._running: list[str] = []
        self._depth = self._count = 0

    def read(
        self, elements: Iterable[Element], scope: Scope, owner: str
    ) -> tuple[Instruction, ...]:
        self._depth += 1
        instructions: list[Instruction] = []
        for element in elements:
            self._count += 1
            if self._depth > _MOST_DEPTH or self._count > _MOST_INSTRUCTIONS:
                raise LimitError(
                    f"{scope.document.locate(element)}: with the rules spelled out, the "
                    f"instructions pass the limit of {_MOST_INSTRUCTIONS:,} or {_MOST_DEPTH} deep"
                )
            instructions += self._read_one(element, scope, owner)
        self._depth -= 1
        return tuple(instructions)

    def rule(self, found: Declaration) -> tuple[Instruction, ...]:
        self._running.append(found.name)
        instructions = self.read(found.description.content, found.scope, str(found))
        self._running.pop()
        return instructions

    def _read_one(self, element: Element, scope: Scope, owner: str) -> Iterable[Instruction]:
        document, tag = scope.document, tag_of(element)
        if tag in _SETTINGS:
            return filter(None, [self._setting(element, scope, owner)])
        if tag in _IN_TREES:
            return filter(None, [self._of_tree(element, scope, owner)])
        if tag == "block":
            return self.read(document.children(element), scope, owner)
        if tag == "if":
            return filter(None, [self._choice(element, scope, owner)])
        if tag == "rule":
            return self._call(element, scope, owner)
        document.refuse(element, "an instruction", _TAGS)
        return ()

    def _of_tree(self, element: Element, scope: Scope, owner: str) -> Collect | Link | None:
        document, tag, place = scope.document, tag_of(element), scope.document.locate(element)
        if not self.in_event_tree:
            document.error(element, f"{owner}: <{tag}> has a meaning only in an event tree")
        elif tag == "event-tree":
            name = document.reference(element, tag)
            return None if name is None else Link(name, place)
        elif (body := document.only_child(element)) is not None:
            if tag == "collect-formula":
                return Collect("formula", self._formulas.read(body, scope, owner), place)
            value = self._expressions.read(body, scope, owner)
            if isinstance(value, float) and not 0 <= value <= 1:
                advice = "; give a frequency to the initiating event" * (value > 1)
                document.error(
                    element, f"{owner} collects {value:g}, which is outside [0, 1]{advice}"
                )
            return None if value is None else Collect("expression", value, place)
        return None

    def _call(self, element: Element, scope: Scope, owner: str) -> tuple[Instruction, ...]:
        document = scope.document
        document.leaf(element, "name")
        name = document.text(element, "name")
        found = self.rules.declarations.get(name or "")
        if name in self._running:
            path = " -> ".join([*self._running[self._running.index(name) :], name])
            document.error(element, f"rules form a cycle: {path}")
        elif found is not None and "at" in found.description.attributes:
            document.error(element, f'{owner} calls {found}, which has an "at" and so is a change')
        elif found is not None:
            self.called.add(found.name)
            return self.rule(found)
        elif name is not None:
            message = f'{owner} calls rule "{name}", which is not defined.'
            document.error(element, message + self.rules.speller.hint(name))
        return ()

    def _choice(self, element: Element, scope: Scope, owner: str) -> If | None:
        parts = scope.document.children(element)
        if len(parts) not in (2, 3):
            message = f"{owner}: <if> takes a condition and one or two instructions"
            scope.document.error(element, f"{message}; put several in a <block>")
            return None
        condition = self._expressions.read(parts[0], scope, owner)
        then, otherwise = self.read(parts[1:2], scope, owner), self.read(parts[2:], scope, owner)
        place = scope.document.locate(element)
        return None if condition is None else If(condition, then, otherwise, place)

    def _setting(self, element: Element, scope: Scope, owner: str) -> Setting | None:
        document, kind = scope.document, cast(Kind, tag_of(element).removeprefix("set-"))
        parts = document.children(element, "name", "direction")
        direction = document.choice(element, "direction", ("forward", "backward", "both"))
        if direction not in (None, "forward") and not self.in_event_tree:
            document.error(element, f"{owner}: a stage or a change can only act forward")
        name = self._target(element, kind, scope, owner)
        if len(parts) != 1:
            document.error(element, f"{owner}: <set-{kind}> has {len(parts)} values, needs 1")
            return None
        value: object = None
        if kind == "gate":
            value = self._formulas.read(parts[0], scope, owner)
        elif kind != "house-event":
            value = self._expressions.read(parts[0], scope, owner)
        elif tag_of(parts[0]) in ("constant", "bool"):
            value = document.truth(parts[0])
        else:
            document.error(parts[0], f"{owner}: <set-{kind}> takes a <constant>")
        if name is None or value is None:
            return None
        return Setting(kind, name, value, document.locate(element), direction or "forward")

    def _target(self, element: Element, kind: Kind, scope: Scope, owner: str) -> str | None:
        name = scope.document.text(element, "name")
        if name is None or (kind == "basic-event" and name in self._formulas.implicit):
            return name
        names = self._expressions.parameters if kind == "parameter" else self._formulas.events
        found = names.find(name, scope)
        if found is not None and found.group is not None:
            message = f'{owner} sets "{name}", whose law common-cause group "{found.group}" gives'
            scope.document.error(element, f"{message}; set a parameter of that law instead")
            return None
        if found is not None and found.kind == kind:
            return found.name
        start = f'{owner} sets {kind.replace("-", " ")} "{name}"'
        if found is None:
            scope.document.error(
                element, f"{start}, which is not defined.{names.speller.hint(name)}"
            )
        else:
            scope.document.error(element, f"{start}, but that is {found}; use <set-{found.kind}>")
        return None
