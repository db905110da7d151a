"""The grammar of MEF 2.0d, for `validate --strict`.

Each type has its XML attributes (? if optional) and a pattern over the types of its children.
"""

import re
from functools import cache

from ftree.domain.ccf import MODELS
from ftree.domain.events import CONNECTIVES
from ftree.domain.expressions import UNITS
from ftree.domain.names import IDENTIFIER
from ftree.domain.operators import ARITIES, TESTS

from ..xml import Element
from .document import Document

_DESCRIBED = "label? attributes? "
_IN_TREES = (
    "(define-substitution|define-CCF-group|define-gate|define-house-event|define-basic-event"
    "|define-component|define-parameter|include)*"
)
_BRANCH = "INSTRUCTION* (fork|sequence|branch)"
# A type is named by its tag, with a prefix where one tag has several.
_TYPES: dict[str, tuple[str, str]] = {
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
    "define-fault-tree": ("name", _DESCRIBED + _IN_TREES),
    "define-component": ("name role?", _DESCRIBED + _IN_TREES),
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
    **dict.fromkeys(("rule", "event-tree", "sequence", "branch", TESTS[0]), ("name", "")),
    **dict.fromkeys(("initiating-event", "initiating-event-group"), ("name", "")),
    **dict.fromkeys(("consequence", "consequence-group"), ("name", "")),
    **dict.fromkeys(("gate", "basic-event", "house-event"), ("name", "")),
    "event": ("name type?", ""),
    **{f"logic:{name}": ("", "FORMULA+") for name in CONNECTIVES},
    "logic:not": ("", "FORMULA"),
    "logic:imply": ("", "FORMULA FORMULA"),
    "logic:atleast": ("min", "FORMULA+"),
    "logic:cardinality": ("min max", "FORMULA+"),
    **{
        n: ("", "EXPRESSION " * own[0] if len(own) == 1 else "EXPRESSION+")
        for n, own in ARITIES.items()
    },
    "lognormal-deviate": ("", "EXPRESSION " * 3),
    "switch": ("", "case* EXPRESSION"),
    "histogram": ("", "EXPRESSION bin+"),
    **dict.fromkeys(("case", "bin"), ("", "EXPRESSION EXPRESSION")),
    **dict.fromkeys(("constant", "bool", "int", "float"), ("value", "")),
    "parameter": ("name unit?", ""),
    "system-mission-time": ("unit?", ""),
    "extern-function": ("name", "EXPRESSION*"),
    TESTS[1]: ("name state", ""),
}
_LEAVES = "bool int float parameter system-mission-time extern-function"
_FAMILIES = {
    "FORMULA": [
        *(f"logic:{name}" for name in CONNECTIVES),
        "event",
        "gate",
        "basic-event",
        "house-event",
        "constant",
    ],
    "EXPRESSION": [*ARITIES, *TESTS, *_LEAVES.split()],
    "INSTRUCTION": [name for name in _TYPES if name.startswith(("set-", "collect-"))]
    + ["if", "block", "rule", "event-tree"],
}
_DOUBLE = r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|-?INF|NaN"
_PATH = rf"{IDENTIFIER}(\.{IDENTIFIER})*"
_VALUES = {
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


@cache
def _grammar(kind: str) -> tuple[dict[str, tuple[str, str]], re.Pattern[str]]:
    """For each tag that may be a child, its type and its letter; and the pattern of the letters."""
    children: dict[str, tuple[str, str]] = {}
    letters: dict[str, str] = {}

    def letter(found: re.Match[str]) -> str:
        own = letters.setdefault(found[0], chr(0x100 + len(letters)))
        children.update(
            {
                name.removeprefix("logic:"): (name, own)
                for name in _FAMILIES.get(found[0], [found[0]])
            }
        )
        return own

    return children, re.compile(
        re.sub(r"[\w-]+", letter, _TYPES[kind][1].replace("TEXT", "")).replace(" ", "")
    )


def check_schema(root: Element, document: Document) -> None:
    def fault(element: Element, cause: str) -> None:
        document.error(element, f"against the schema: {cause}")

    if root.tag != "opsa-mef":
        fault(root, f"the root is <{root.tag!s}>, not <opsa-mef>")
        return
    stack = [(root, "opsa-mef")]
    while stack:
        element, kind = stack.pop()
        tag, (keys, pattern) = str(element.tag), _TYPES[kind]
        allowed = {key.removesuffix("?"): key.endswith("?") for key in keys.split()}
        for key, value in element.items():
            form = _VALUES.get(f"{tag} {key}") or _VALUES.get(key)
            if key not in allowed or (
                form and not re.fullmatch(form, value.strip(" \t\n"), re.ASCII)
            ):
                fault(element, f'<{tag}> cannot have {key}="{value}"')
        for key in (
            key for key, optional in allowed.items() if not optional and element.get(key) is None
        ):
            fault(element, f'<{tag}> needs a "{key}"')
        children, letters = _grammar(kind)
        strangers = [child for child in element if child.tag not in children]
        for child in strangers:
            fault(child, f"<{tag}> cannot hold <{child.tag!s}>")
        if not strangers and not letters.fullmatch(
            "".join(children[str(c.tag)][1] for c in element)
        ):
            fault(element, f"<{tag}> must hold, in this order: {pattern.lower().strip()}")
        if pattern != "TEXT" and "".join(
            [element.text or "", *(c.tail or "" for c in element)]
        ).strip(" \t\n"):
            fault(element, f"<{tag}> cannot hold text")
        stack += (
            (child, children[str(child.tag)][0]) for child in element if child.tag in children
        )
