"""Declares gates, events and parameters to the builder, and reads their values when it asks."""

from functools import partial

from ftree.domain.expressions import UNITS
from ftree.messages import ElementKind, ElementName, Message

from ..builder import ModelBuilder
from ..declarations import Definition
from ..xml import Element
from .document import tag_of
from .expressions import RATE_SYNTAX, ExpressionReader
from .formulas import FormulaReader
from .scopes import Scope

DEFINITION_KINDS: dict[str, ElementKind] = {
    "define-gate": "gate",
    "define-basic-event": "basic-event",
    "define-house-event": "house-event",
    "define-parameter": "parameter",
}


class DefinitionReader:
    """Reads the elements in `DEFINITION_KINDS`."""

    def __init__(
        self, builder: ModelBuilder, formulas: FormulaReader, expressions: ExpressionReader
    ) -> None:
        self._builder = builder
        self._formulas = formulas
        self._expressions = expressions

    def declare(self, element: Element, kind: ElementKind, scope: Scope) -> None:
        """Hand a definition to the builder. A private one is named by its full path."""
        document = scope.document
        keys = ("name", "role", "unit") if kind == "parameter" else ("name", "role")
        label, attributes, content = document.describe(element, *keys)
        name = document.required(element, "name")
        if name is None:
            return
        qualified_name = scope.qualify(name)
        owner = ElementName(kind, qualified_name if scope.makes_private(element) else name)
        definition = Definition(
            kind,
            owner.name,
            document.locate(element),
            partial(self._read_value, content, scope, owner) if content else None,
            label=label,
            attributes=attributes.values,
            inherited_attributes=scope.attributes,
            component=scope.component,
            unit=document.choice(element, "unit", UNITS) if kind == "parameter" else None,
            rate_syntax=RATE_SYNTAX,
        )
        self._builder.declare(definition, qualified_name)

    def _read_value(self, content: list[Element], scope: Scope, owner: ElementName) -> object:
        document, body = scope.document, content[0]
        if len(content) > 1:
            message = Message(
                "It takes one value, and <{tag}> would be a second.", tag=tag_of(content[1])
            )
            document.error(content[1], message, code="wrong-child-count", owner=owner)
        if owner.kind == "gate":
            return self._formulas.read(body, scope, owner)
        if owner.kind == "house-event":
            return read_state(body, scope, owner)
        return self._expressions.read(body, scope, owner)


def read_state(element: Element, scope: Scope, owner: ElementName) -> bool | None:
    """Return the state that an element gives to a house event, or None after an error."""
    if tag_of(element) in ("constant", "bool"):
        return scope.document.truth(element)
    message = Message("A house event takes a <constant>, not <{tag}>.", tag=tag_of(element))
    scope.document.error(element, message, code="invalid-state", owner=owner)
    return None
