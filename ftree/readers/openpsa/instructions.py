"""Instructions, and the rules that name lists of them."""

from collections.abc import Iterable
from functools import partial

from ftree.domain.instructions import (
    Collect,
    CollectExpression,
    CollectFormula,
    If,
    Instruction,
    Kind,
    Link,
    Setting,
)
from ftree.messages import ElementKind, ElementName, LimitError, Message, sentences

from ..builder import ModelBuilder
from ..stages import SETTING_CLASSES, Rule
from ..xml import Element
from .definitions import read_state
from .document import needs_one_child, tag_of
from .expressions import ExpressionReader
from .formulas import FormulaReader
from .scopes import Scope

_SETTING_KINDS: dict[str, Kind] = {
    "set-gate": "gate",
    "set-house-event": "house-event",
    "set-basic-event": "basic-event",
    "set-parameter": "parameter",
}
_SETTING_SYNTAX: dict[ElementKind, str] = {kind: f"<{tag}>" for tag, kind in _SETTING_KINDS.items()}
_EVENT_TREE_TAGS = ("collect-formula", "collect-expression", "event-tree")
_TAGS = (*_SETTING_KINDS, *_EVENT_TREE_TAGS, "if", "block", "rule")
# Rules that call one another can multiply a small file into a huge list.
_MOST_DEPTH = 100
_MOST_INSTRUCTIONS = 1_000_000


class InstructionReader:
    """Reads instructions. Blocks are laid flat, and each call is replaced by its rule.

    In each method, `in_event_tree` says whether the instructions of event trees are allowed.
    """

    def __init__(
        self, builder: ModelBuilder, formulas: FormulaReader, expressions: ExpressionReader
    ) -> None:
        self._builder = builder
        self._formulas = formulas
        self._expressions = expressions
        # The names of the rules that are being read, outermost first.
        self._open_rules: list[str] = []
        self._depth = 0
        self._count = 0

    def declare_rule(self, element: Element, scope: Scope) -> None:
        """Hand a <define-rule> to the builder, which decides whether it is a dated change."""
        document = scope.document
        label, attributes, content = document.describe(element, "name")
        if name := document.required(element, "name"):
            rule = Rule(
                "rule",
                name,
                document.locate(element),
                partial(self._read_rule, name, content, scope),
                label=label,
                attributes=attributes,
                events=scope.event_lookup(self._formulas.events),
            )
            self._builder.rules.declare(rule)

    def _read_rule(
        self, name: str, content: list[Element], scope: Scope, in_event_tree: bool
    ) -> tuple[Instruction, ...]:
        self._open_rules.append(name)
        instructions = self.read(content, scope, ElementName("rule", name), in_event_tree)
        self._open_rules.pop()
        return instructions

    def read(
        self, elements: Iterable[Element], scope: Scope, owner: ElementName, in_event_tree: bool
    ) -> tuple[Instruction, ...]:
        """Return the instructions in some elements, without those that have errors."""
        self._depth += 1
        instructions: list[Instruction] = []
        for element in elements:
            self._count += 1
            if self._depth > _MOST_DEPTH or self._count > _MOST_INSTRUCTIONS:
                raise LimitError(
                    Message(
                        "{location}: With each call replaced by its rule, the instructions pass "
                        "the limit: {most:,} in all, or {depth} deep.",
                        location=scope.document.locate(element),
                        most=_MOST_INSTRUCTIONS,
                        depth=_MOST_DEPTH,
                    )
                )
            instructions += self._read_one(element, scope, owner, in_event_tree)
        self._depth -= 1
        return tuple(instructions)

    def _read_one(
        self, element: Element, scope: Scope, owner: ElementName, in_event_tree: bool
    ) -> Iterable[Instruction]:
        document, tag = scope.document, tag_of(element)
        if tag == "block":
            return self.read(document.children(element), scope, owner, in_event_tree)
        if tag == "rule":
            return self._read_call(element, scope, owner, in_event_tree)
        instruction: Instruction | None = None
        if tag in _SETTING_KINDS:
            instruction = self._read_setting(element, scope, owner, in_event_tree)
        elif tag == "if":
            instruction = self._read_if(element, scope, owner, in_event_tree)
        elif tag not in _EVENT_TREE_TAGS:
            document.refuse(element, Message("<{tag}> is not an instruction.", tag=tag), _TAGS)
        elif not in_event_tree:
            message = Message("<{tag}> has a meaning only in an event tree.", tag=tag)
            document.error(element, message, code="outside-event-tree", owner=owner)
        elif tag != "event-tree":
            instruction = self._read_collect(element, scope, owner)
        elif tree := document.reference(element, tag):
            instruction = Link(tree, document.locate(element))
        return () if instruction is None else (instruction,)

    def _read_collect(self, element: Element, scope: Scope, owner: ElementName) -> Collect | None:
        document = scope.document
        body, location = document.only_child(element), document.locate(element)
        if body is None:
            return None
        if tag_of(element) == "collect-formula":
            return CollectFormula(self._formulas.read(body, scope, owner), location)
        value = self._expressions.read(body, scope, owner)
        if isinstance(value, float) and not 0 <= value <= 1:
            message = Message("It collects {value:g}, which is outside [0, 1].", value=value)
            advice = Message("Give a frequency to the initiating event.") if value > 1 else None
            document.error(
                element, sentences(message, advice), code="probability-out-of-range", owner=owner
            )
        return None if value is None else CollectExpression(value, location)

    def _read_call(
        self, element: Element, scope: Scope, owner: ElementName, in_event_tree: bool
    ) -> tuple[Instruction, ...]:
        document, rules = scope.document, self._builder.rules
        name = document.reference(element, "rule")
        if name is None:
            return ()
        rule = rules.find(name)
        if name in self._open_rules:
            path = [*self._open_rules[self._open_rules.index(name) :], name]
            message = Message("These rules form a cycle: {path}.", path=" -> ".join(path))
            first = ElementName("rule", name)
            document.error(element, message, code="circular-definition", owner=first)
        elif rule is None:
            message = Message('It calls rule "{name}", which is not defined.', name=name)
            description = sentences(message, rules.speller.suggest(name))
            document.error(element, description, code="undefined-rule", owner=owner)
        elif rule.is_change:
            message = Message(
                'It calls rule "{name}", which has an "at" and so is a change.', name=name
            )
            document.error(element, message, code="called-change", owner=owner)
        else:
            rule.is_called = True
            count_before = self._count
            instructions = rule.read_instructions(in_event_tree)
            # A rule from a file of another format has not counted its instructions.
            self._count = max(self._count, count_before + len(instructions))
            return instructions
        return ()

    def _read_if(
        self, element: Element, scope: Scope, owner: ElementName, in_event_tree: bool
    ) -> If | None:
        children = scope.document.children(element)
        if len(children) not in (2, 3):
            message = Message(
                "<if> takes a condition and one or two instructions. Put several in a <block>."
            )
            scope.document.error(element, message, code="wrong-child-count", owner=owner)
            return None
        condition = self._expressions.read(children[0], scope, owner)
        then = self.read(children[1:2], scope, owner, in_event_tree)
        otherwise = self.read(children[2:], scope, owner, in_event_tree)
        if condition is None:
            return None
        return If(condition, then, otherwise, scope.document.locate(element))

    def _read_setting(
        self, element: Element, scope: Scope, owner: ElementName, in_event_tree: bool
    ) -> Setting | None:
        document, kind = scope.document, _SETTING_KINDS[tag_of(element)]
        children = document.children(element, "name", "direction")
        direction = document.choice(element, "direction", ("forward", "backward", "both"))
        if direction not in (None, "forward") and not in_event_tree:
            message = Message("A stage or a change can only act forward.")
            document.error(element, message, code="outside-event-tree", owner=owner)
        name = self._read_target(element, kind, scope, owner)
        if len(children) != 1:
            complaint = needs_one_child(element, len(children))
            document.error(element, complaint, code="wrong-child-count", owner=owner)
            return None
        value: object
        if kind == "gate":
            value = self._formulas.read(children[0], scope, owner)
        elif kind == "house-event":
            value = read_state(children[0], scope, owner)
        else:
            value = self._expressions.read(children[0], scope, owner)
        if name is None or value is None:
            return None
        return SETTING_CLASSES[kind](name, value, document.locate(element), direction or "forward")

    def _read_target(
        self, element: Element, kind: Kind, scope: Scope, owner: ElementName
    ) -> str | None:
        name = scope.document.required(element, "name")
        if name is None:
            return None
        return self._builder.resolver.setting_target(
            ElementName(kind, name),
            scope.find(self._builder.definitions.namespace(kind), name),
            owner,
            scope.document.locate(element),
            _SETTING_SYNTAX,
        )
