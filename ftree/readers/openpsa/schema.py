"""The grammar of MEF 2.0d, for strict validation.

Each type has its XML attributes, with "?" after an optional one, and a regular expression over the
types of its children. A word in capitals stands for any type of that family.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ftree.domain.ccf import MODELS
from ftree.domain.events import Connective
from ftree.domain.expressions import UNITS
from ftree.domain.names import IDENTIFIER
from ftree.domain.operators import EVENT_TREE_TESTS, OPERATORS
from ftree.messages import Message

from ..xml import Element
from .document import Document

_DESCRIBED = "label? attributes? "
_TREE_CONTENT = (
    "(define-substitution|define-CCF-group|define-gate|define-house-event|define-basic-event"
    "|define-component|define-parameter|include)*"
)
_BRANCH = "INSTRUCTION* (fork|sequence|branch)"


def _arguments_pattern(arities: tuple[int, ...]) -> str:
    return "EXPRESSION " * arities[0] if len(arities) == 1 else "EXPRESSION+"


# A type is named by its tag, with a prefix where one tag has several.
TYPES: dict[str, tuple[str, str]] = {
    "opsa-mef": (
        "name?",
        _DESCRIBED + "(model-data|define-event-tree|define-alignment|define-consequence-group"
        "|define-consequence|define-rule|define-initiating-event-group|define-initiating-event"
        "|define-fault-tree|define-substitution|define-CCF-group|include)*",
    ),
    "label": ("", "TEXT"),
    "attributes": ("", "attribute*"),
    "attribute": ("name value type?", ""),
    "include": ("file", ""),
    "model-data": ("", "(define-house-event|define-basic-event|define-parameter)*"),
    "define-fault-tree": ("name", _DESCRIBED + _TREE_CONTENT),
    "define-component": ("name role?", _DESCRIBED + _TREE_CONTENT),
    "define-gate": ("name role?", _DESCRIBED + "FORMULA"),
    "define-house-event": ("name role?", _DESCRIBED + "constant?"),
    "define-basic-event": ("name role?", _DESCRIBED + "EXPRESSION?"),
    "define-parameter": ("name role? unit?", _DESCRIBED + "EXPRESSION"),
    "define-alignment": ("name", _DESCRIBED + "define-phase+"),
    "define-phase": ("name time-fraction", _DESCRIBED + "INSTRUCTION*"),
    "define-rule": ("name", _DESCRIBED + "INSTRUCTION+"),
    "define-consequence": ("name", _DESCRIBED + "initiating-event sequence"),
    "define-consequence-group": ("name", _DESCRIBED + "(consequence|consequence-group)*"),
    "define-initiating-event": (
        "name event-tree?",
        _DESCRIBED + "(basic-event|gate|parameter|consequence|consequence-group)?",
    ),
    "define-initiating-event-group": (
        "name event-tree?",
        _DESCRIBED + "(initiating-event|initiating-event-group)+",
    ),
    "define-event-tree": (
        "name",
        _DESCRIBED + "define-functional-event* define-sequence* define-branch* initial-state",
    ),
    "define-functional-event": ("name", _DESCRIBED),
    "define-sequence": ("name", _DESCRIBED + "INSTRUCTION*"),
    "define-branch": ("name", _DESCRIBED + _BRANCH),
    "initial-state": ("", _BRANCH),
    "fork": ("functional-event", "path+"),
    "path": ("state", _BRANCH),
    "define-CCF-group": ("name model", _DESCRIBED + "members distribution (factors|factor)"),
    "members": ("", "basic-event+"),
    "distribution": ("", "EXPRESSION"),
    "factors": ("", "factor+"),
    "factor": ("level?", "EXPRESSION"),
    "define-substitution": ("name? type?", _DESCRIBED + "hypothesis source? target"),
    "hypothesis": ("", "FORMULA"),
    "source": ("", "basic-event+"),
    "target": ("", "(basic-event+|constant)"),
    "set-gate": ("name direction?", "FORMULA"),
    "set-house-event": ("name direction?", "constant"),
    **dict.fromkeys(("set-basic-event", "set-parameter"), ("name direction?", "EXPRESSION")),
    "collect-formula": ("", "FORMULA"),
    "collect-expression": ("", "EXPRESSION"),
    "if": ("", "EXPRESSION INSTRUCTION INSTRUCTION?"),
    "block": ("", "INSTRUCTION*"),
    **dict.fromkeys(
        ("rule", "event-tree", "sequence", "branch", "test-initiating-event"), ("name", "")
    ),
    **dict.fromkeys(("initiating-event", "initiating-event-group"), ("name", "")),
    **dict.fromkeys(("consequence", "consequence-group"), ("name", "")),
    **dict.fromkeys(("gate", "basic-event", "house-event"), ("name", "")),
    "event": ("name type?", ""),
    **{f"logic:{connective}": ("", "FORMULA+") for connective in Connective},
    "logic:not": ("", "FORMULA"),
    "logic:imply": ("", "FORMULA FORMULA"),
    "logic:atleast": ("min", "FORMULA+"),
    "logic:cardinality": ("min max", "FORMULA+"),
    **{name: ("", _arguments_pattern(operator.arities)) for name, operator in OPERATORS.items()},
    "lognormal-deviate": ("", "EXPRESSION " * 3),
    "switch": ("", "case* EXPRESSION"),
    "histogram": ("", "EXPRESSION bin+"),
    **dict.fromkeys(("case", "bin"), ("", "EXPRESSION EXPRESSION")),
    **dict.fromkeys(("constant", "bool", "int", "float"), ("value", "")),
    "parameter": ("name unit?", ""),
    "system-mission-time": ("unit?", ""),
    "extern-function": ("name", "EXPRESSION*"),
    "test-functional-event": ("name state", ""),
}
_EXPRESSION_LEAVES = "bool int float parameter system-mission-time extern-function"
_FAMILIES = {
    "FORMULA": [
        *(f"logic:{connective}" for connective in Connective),
        "event",
        "gate",
        "basic-event",
        "house-event",
        "constant",
    ],
    "EXPRESSION": [*OPERATORS, *EVENT_TREE_TESTS, *_EXPRESSION_LEAVES.split()],
    "INSTRUCTION": [name for name in TYPES if name.startswith(("set-", "collect-"))]
    + ["if", "block", "rule", "event-tree"],
}
_DOUBLE = r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|-?INF|NaN"
_PATH = rf"{IDENTIFIER}(\.{IDENTIFIER})*"
# The form of each XML attribute, by its key, or by its tag and key.
_VALUE_PATTERNS = {
    **dict.fromkeys(("name", "event-tree", "functional-event", "path state"), IDENTIFIER),
    **{
        f"{tag} name": _PATH for tag in ("event", "gate", "basic-event", "house-event", "parameter")
    },
    **dict.fromkeys(("min", "max", "level"), r"\+?\d+"),
    **dict.fromkeys(("time-fraction", "float value"), _DOUBLE),
    **dict.fromkeys(("constant value", "bool value"), "true|false"),
    "int value": r"[+-]?\d+",
    "event type": "gate|basic-event|house-event",
    "role": "private|public",
    "direction": "forward|backward|both",
    "unit": "|".join(UNITS),
    "model": "|".join(MODELS),
}


_XML_SPACE = " \t\n"
# Letters from this code point on have no special meaning in a regular expression.
_FIRST_LETTER = 0x100


class _Grammar(NamedTuple):
    """The children of one type. Each is written as a letter, so that `re` can check their order."""

    child_types: dict[str, str]
    child_letters: dict[str, str]
    pattern: re.Pattern[str]


@cache
def _grammar(type_name: str) -> _Grammar:
    child_types: dict[str, str] = {}
    child_letters: dict[str, str] = {}
    word_letters: dict[str, str] = {}

    def letter_for(match: re.Match[str]) -> str:
        word = match[0]
        letter = word_letters.setdefault(word, chr(_FIRST_LETTER + len(word_letters)))
        for child_type in _FAMILIES.get(word, [word]):
            tag = child_type.removeprefix("logic:")
            child_types[tag], child_letters[tag] = child_type, letter
        return letter

    words = TYPES[type_name][1].replace("TEXT", "")
    letters = re.sub(r"[\w-]+", letter_for, words).replace(" ", "")
    return _Grammar(child_types, child_letters, re.compile(letters))


def check_schema(root: Element, document: Document) -> None:
    """Report every place where a file differs from the official schema."""
    for element, cause in _violations(root):
        message = Message("This is against the schema: {cause}", cause=cause)
        document.error(element, message, code="schema-violation")


def _violations(root: Element) -> Iterator[tuple[Element, Message]]:
    if root.tag != "opsa-mef":
        yield root, Message("The root is <{tag}>, not <opsa-mef>.", tag=str(root.tag))
        return
    stack = [(root, "opsa-mef")]
    while stack:
        element, type_name = stack.pop()
        for cause in _attribute_violations(element, type_name):
            yield element, cause
        yield from _content_violations(element, type_name)
        child_types = _grammar(type_name).child_types
        for child in element:
            if child.tag in child_types:
                stack.append((child, child_types[str(child.tag)]))


def _attribute_violations(element: Element, type_name: str) -> Iterator[Message]:
    tag, keys = str(element.tag), TYPES[type_name][0].split()
    allowed_keys = [key.removesuffix("?") for key in keys]
    for key, value in element.items():
        pattern = _VALUE_PATTERNS.get(f"{tag} {key}") or _VALUE_PATTERNS.get(key)
        is_well_formed = not pattern or re.fullmatch(pattern, value.strip(_XML_SPACE), re.ASCII)
        if key not in allowed_keys or not is_well_formed:
            yield Message('<{tag}> cannot have {key}="{value}".', tag=tag, key=key, value=value)
    for key in keys:
        if not key.endswith("?") and element.get(key) is None:
            yield Message('<{tag}> needs a "{key}".', tag=tag, key=key)


def _content_violations(element: Element, type_name: str) -> Iterator[tuple[Element, Message]]:
    tag, content, grammar = str(element.tag), TYPES[type_name][1], _grammar(type_name)
    misplaced = [child for child in element if child.tag not in grammar.child_types]
    for child in misplaced:
        yield child, Message("<{tag}> cannot hold <{child}>.", tag=tag, child=str(child.tag))
    if not misplaced:
        letters = "".join(grammar.child_letters[str(child.tag)] for child in element)
        if not grammar.pattern.fullmatch(letters):
            order = content.lower().strip()
            yield (
                element,
                Message("<{tag}> must hold, in this order: {order}", tag=tag, order=order),
            )
    text = "".join([element.text or "", *(child.tail or "" for child in element)])
    if content != "TEXT" and text.strip(_XML_SPACE):
        yield element, Message("<{tag}> cannot hold text.", tag=tag)
