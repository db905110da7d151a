"""The stochastic layer: numerical expressions and their references to parameters."""

from ftree.domain.expressions import MISSION_TIME, MISSION_YEARS, UNITS, Expression, Operation
from ftree.domain.operators import EVENT_TREE_TESTS, OPERATORS
from ftree.messages import ElementName, Message

from ..builder import ModelBuilder
from ..definitions import marked_number
from ..references import wrong_argument_count
from ..xml import Element
from .document import Document, tag_of
from .scopes import Scope

RATE_SYNTAX = '<exponential><float value="RATE"/><system-mission-time/></exponential>'
_TAGS = (*OPERATORS, *EVENT_TREE_TESTS, "float", "int", "bool", "parameter", "system-mission-time")


class ExpressionReader:
    """Reads expressions. A method returns None after it has reported an error."""

    def __init__(self, builder: ModelBuilder) -> None:
        self._parameters = builder.definitions.parameters
        self._resolver = builder.resolver
        # The tests of event trees that were met. They are checked when all the trees are known.
        self.tests: list[Operation] = []

    def read(self, element: Element, scope: Scope, owner: ElementName) -> Expression | None:
        """Return the expression in an element. `owner` is the definition that holds it."""
        document, tag = scope.document, tag_of(element)
        if tag in ("float", "int"):
            return _read_number(element, tag, document, owner)
        if tag == "bool":
            return float(document.truth(element))
        if tag == "parameter":
            return self.read_parameter(element, scope, owner)
        if tag in ("system-mission-time", "mission-time"):
            document.check_leaf(element, "unit")
            unit = document.choice(element, "unit", ("hours", "years", "float"))
            return MISSION_YEARS if unit == "years" else MISSION_TIME
        if tag in EVENT_TREE_TESTS:
            return self._read_test(element, tag, document)
        if tag not in OPERATORS:
            document.refuse(element, Message("<{tag}> is not an expression.", tag=tag), _TAGS)
            return None
        children = _argument_elements(element, tag, document, owner)
        if children is None:
            return None
        values = [self.read(child, scope, owner) for child in children]
        arguments = tuple(value for value in values if value is not None)
        if len(arguments) < len(values):
            return None
        operation = Operation(tag, arguments, document.locate(element))
        self._resolver.check_operation(operation)
        return operation

    def _read_test(self, element: Element, tag: str, document: Document) -> Operation:
        keys = ("name", "state") if tag == "test-functional-event" else ("name",)
        document.check_leaf(element, *keys)
        about = tuple(document.required(element, key) or "" for key in keys)
        test = Operation(tag, (), document.locate(element), about)
        self.tests.append(test)
        return test

    def read_parameter(self, element: Element, scope: Scope, owner: ElementName) -> str | None:
        """Return the name that a <parameter> refers to. It may give the parameter a unit."""
        document = scope.document
        document.check_leaf(element, "name", "unit")
        name, unit = document.required(element, "name"), document.choice(element, "unit", UNITS)
        if name is None:
            return None
        parameter = scope.find(self._parameters, name)
        if parameter is None:
            self._resolver.report_undefined_parameter(name, owner, document.locate(element))
            return None
        parameter.unit = parameter.unit or unit
        if unit not in (None, parameter.unit):
            message = Message(
                'It uses parameter "{name}" in {unit}, but that parameter is in {defined_unit}.',
                name=parameter.name,
                unit=unit,
                defined_unit=parameter.unit,
            )
            document.error(element, message, code="conflicting-units", owner=owner)
        return parameter.name


def _read_number(
    element: Element, tag: str, document: Document, owner: ElementName
) -> float | None:
    for key, value in element.items():
        if key != "value" and not key.startswith("{"):
            message = marked_number(f'<{tag} {key}="{value}">', RATE_SYNTAX)
            document.error(element, message, code="marked-number", owner=owner)
            return None
    document.check_leaf(element, "value")
    number = document.number(element, "value")
    if tag == "int" and number is not None and not number.is_integer():
        message = Message("<int> holds {number:.15g}, which is not a whole number.", number=number)
        document.error(element, message, code="invalid-value", owner=owner)
        return None
    return number


def _argument_elements(
    element: Element, tag: str, document: Document, owner: ElementName
) -> list[Element] | None:
    """Return the elements of an operation's arguments, with <case> and <bin> pairs laid flat."""
    children = document.children(element)
    if tag == "switch" and children:
        cases = _flatten_pairs(children[:-1], "case", document)
        if tag_of(children[-1]) != "case":
            return None if cases is None else [*cases, children[-1]]
        message = Message("<switch> must end with a default value.")
    elif tag == "histogram":
        if len(children) > 1 and tag_of(children[0]) != "bin":
            bins = _flatten_pairs(children[1:], "bin", document)
            return None if bins is None else [children[0], *bins]
        message = Message("<histogram> needs a lower bound and then its bins.")
    elif OPERATORS[tag].accepts(len(children)):
        return children
    else:
        complaint = wrong_argument_count(f"<{tag}>", len(children), OPERATORS[tag].arities)
        document.error(element, complaint, code="wrong-argument-count", owner=owner)
        return None
    document.error(element, message, code="wrong-argument-count", owner=owner)
    return None


def _flatten_pairs(pairs: list[Element], tag: str, document: Document) -> list[Element] | None:
    parts = []
    for pair in pairs:
        children = document.children(pair) if tag_of(pair) == tag else []
        if len(children) == 2:
            parts += children
        else:
            message = Message("This must be a <{tag}> of two expressions.", tag=tag)
            document.error(pair, message, code="wrong-argument-count")
    return parts if len(parts) == 2 * len(pairs) else None
