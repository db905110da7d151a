"""The words and signs of an equation."""

import re
import unicodedata
from typing import NamedTuple

from ftree.messages import UsageError

OPERATORS = {
    word: kind
    for kind, words in {
        "or": "| || ∪ ∨ + ⋃ or или або чи",
        "and": "& && ∩ ∧ * · ⋅ ∙ × ⋂ and и і та",
        "not": "~ ¬ ! ￢ not не ні",
        "xor": "^ ⊕ xor",
    }.items()
    for word in words.split()
}
_BARS = "\u0304\u0305"
NAME = r"[^\W\d][\w\u0304\u0305]*(?:[.-]\w+)*[\u0304\u0305]?"
_TOKEN = re.compile(
    rf"""(?P<gap>\s*)(?:
        (?P<comment>\#|//)
      | "(?P<text>(?:[^"\\]|\\.)*)" | [«“„](?P<curly>[^«»“”„]*)[»”“]
      | (?P<number>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?(?![\w.]))
      | (?P<name>{NAME}|\d\w*(?:\.\w+)*)
      | (?P<sign>\|\||&&|:=|\S)
    )""",
    re.VERBOSE,
)
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉−–", "0123456789--")


class Token(NamedTuple):
    # "name", "text" (a name in quotes), "number", "sign", "comment", or an operator's connective.
    kind: str
    text: str
    line: int
    # For a token after a wide gap: the rest of its line, which may be a description.
    aside: str = ""
    # Whether no space comes before it.
    close: bool = False


def tokens_of(line: str, number: int) -> list[Token]:
    tokens: list[Token] = []
    for found in _TOKEN.finditer(line):
        kind = found.lastgroup or ""
        if kind == "comment":
            return [*tokens, Token(kind, line[found.end() :].strip(), number)]
        text, wide = found[kind], len(found["gap"]) > 2 or "\t" in found["gap"]
        if kind in ("text", "curly"):
            tokens.append(Token("text", re.sub(r"\\(.)", r"\1", text), number))
            continue
        if text in '"«“„':
            raise UsageError("a quotation mark is not closed")
        text = text.translate(_SUBSCRIPTS)
        if kind == "name" and set(apart := unicodedata.normalize("NFD", text)) & set(_BARS):
            # A bar over a name negates it.
            tokens.append(Token("not", "¬", number))
            text = unicodedata.normalize("NFC", re.sub(f"[{_BARS}]", "", apart))
        aside = line[found.end("gap") :][:2000] if wide and kind == "name" else ""
        tokens.append(
            Token(OPERATORS.get(text.casefold(), kind), text, number, aside, not found["gap"])
        )
    return tokens
