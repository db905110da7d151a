"""The stochastic layer: numerical expressions and their references to parameters."""

from ftree.domain.expressions import MISSION_TIME, MISSION_YEARS, UNITS, Expression, Operation
from ftree.domain.operators import ARITIES, TESTS

from ..xml import Element
from .document import Document, tag_of
from .scopes import Namespace, Scope

_TAGS = (*ARITIES, *TESTS, "float", "int", "bool", "parameter", "system-mission-time")


class ExpressionReader:
    def __init__(self, parameters: Namespace) -> None:
        self.parameters = parameters
        # Each test of an event tree met, to be checked once the trees are known.
        self.tests: list[Operation] = []

    def read(self, element: Element, scope: Scope, owner: str) -> Expression | None:
        """The expression, or None once its faults have been reported."""
        document, tag = scope.document, tag_of(element)
        if tag in ("float", "int"):
            return _constant(element, tag, document, owner)
        if tag == "bool":
            return float(document.truth(element))
        if tag == "parameter":
            return self.reference(element, scope, owner)
        if tag in ("system-mission-time", "mission-time"):
            document.leaf(element, "unit")
            in_years = document.choice(element, "unit", ("hours", "years", "float")) == "years"
            return MISSION_YEARS if in_years else MISSION_TIME
        if tag in TESTS:
            keys = ("name", "state")[: 1 + TESTS.index(tag)]
            document.leaf(element, *keys)
            about = tuple(document.text(element, key) or "" for key in keys)
            self.tests.append(Operation(tag, (), document.locate(element), about))
            return self.tests[-1]
        if tag not in ARITIES:
            document.refuse(element, "an expression", _TAGS)
            return None
        parts = _arguments(element, tag, document, owner)
        read = [self.read(part, scope, owner) for part in parts or ()]
        arguments = tuple(argument for argument in read if argument is not None)
        if parts is None or len(arguments) < len(read):
            return None
        if tag == "periodic-test" and len(arguments) == 11 and arguments[9] != 0:
            message = "a bad restart in <periodic-test> follows a repair, not a test that is passed"
            document.warn(element, message, "bad restart")
        return Operation(tag, arguments, document.locate(element))

    def reference(self, element: Element, scope: Scope, owner: str) -> str | None:
        document = scope.document
        document.leaf(element, "name", "unit")
        name, unit = document.text(element, "name"), document.choice(element, "unit", UNITS)
        if name is None:
            return None
        found = self.parameters.find(name, scope)
        if found is None:
            message = f'{owner} uses parameter "{name}", which is not defined.'
            document.error(element, message + self.parameters.speller.hint(name))
            return None
        found.unit = found.unit or unit
        if unit not in (None, found.unit):
            document.error(element, f"{owner} uses {found} in {unit}, but it is in {found.unit}")
        return found.name


def _constant(element: Element, tag: str, document: Document, owner: str) -> float | None:
    if marks := [f'{k}="{v}"' for k, v in element.items() if k != "value" and k[0] != "{"]:
        document.error(element, f"{owner}: <{tag}> has {marks[0]}, {unclear_number('it')}")
        return None
    document.leaf(element, "value")
    number = document.number(element, "value")
    if tag == "int" and number is not None and not number.is_integer():
        document.error(element, f"{owner}: <int> holds {number:.15g}, which is not a whole number")
        return None
    return number


def unclear_number(subject: str) -> str:
    return (
        f"so {subject} may not be a plain number. Write a failure rate as <exponential><float "
        'value="RATE"/><system-mission-time/></exponential>, or else remove the attribute'
    )


def _arguments(element: Element, tag: str, document: Document, owner: str) -> list[Element] | None:
    """The elements of an operation's arguments, with <case> and <bin> pairs laid flat."""
    children = document.children(element)
    if tag == "switch" and children:
        pairs = _pairs(children[:-1], "case", document)
        if tag_of(children[-1]) != "case":
            return None if pairs is None else [*pairs, children[-1]]
        document.error(element, f"{owner}: <switch> must end with a default value")
    elif tag == "histogram":
        if len(children) > 1 and tag_of(children[0]) != "bin":
            pairs = _pairs(children[1:], "bin", document)
            return None if pairs is None else [children[0], *pairs]
        document.error(element, f"{owner}: <histogram> needs a lower bound and then its bins")
    elif len(children) in ARITIES[tag] or (children and not ARITIES[tag]):
        return children
    else:
        wanted = " or ".join(map(str, sorted(ARITIES[tag]))) or "at least 1"
        document.error(element, f"{owner}: <{tag}> has {len(children)} arguments, needs {wanted}")
    return None


def _pairs(elements: list[Element], tag: str, document: Document) -> list[Element] | None:
    parts = []
    for element in elements:
        pair = document.children(element) if tag_of(element) == tag else []
        if len(pair) == 2:
            parts += pair
        else:
            document.error(element, f"a <{tag}> of two expressions is needed here")
    return parts if len(parts) == 2 * len(elements) else None
