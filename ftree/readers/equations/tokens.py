"""The words and signs of an equation."""

import re
import unicodedata
from typing import Literal, NamedTuple

from ftree.domain.events import Connective
from ftree.messages import Message, UsageError

CONNECTIVE_WORDS = {
    word: connective
    for connective, words in {
        Connective.OR: "| || ∪ ∨ + ⋃ or или або чи",
        Connective.AND: "& && ∩ ∧ * · ⋅ ∙ × ⋂ and и і та",
        Connective.NOT: "~ ¬ ! ￢ not не ні",
        Connective.XOR: "^ ⊕ xor",
    }.items()
    for word in words.split()
}
TRUTH_WORDS = ("true", "false")
# The mission time, in hours and in years.
TIME_WORDS = ("t", "t_years")
# As in P(pump) = 0.1. The last one is the Cyrillic letter.
PROBABILITY_WORDS = ("p", "q", "р")
KIND_WORDS = ("parameter", "house", "gate")
AT_LEAST_PHRASES = (
    ("at", "least"),
    ("не", "менее"),
    ("не", "менше"),
    ("щонайменше",),
    ("принаймні",),
    ("минимум",),
)
OF_WORDS = ("of", "из", "з", "із", "зі")
# A writer must put a name in quotation marks if its case-folded form is one of these.
RESERVED_WORDS = frozenset(
    [
        *filter(str.isalpha, CONNECTIVE_WORDS),
        *TRUTH_WORDS,
        *TIME_WORDS,
        *PROBABILITY_WORDS,
        *KIND_WORDS,
        *(phrase[0] for phrase in AT_LEAST_PHRASES),
    ]
)

# The combining marks that put a bar over a letter.
_BARS = "\u0304\u0305"
_NAME = r"[^\W\d][\w\u0304\u0305]*(?:[.-]\w+)*[\u0304\u0305]?"
_TOKEN = re.compile(
    rf"""(?P<gap>\s*)(?:
        (?P<comment>\#|//)
      | "(?P<quoted>(?:[^"\\]|\\.)*)" | [«“„](?P<curly>[^«»“”„]*)[»”“]
      | (?P<number>(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?![\w.]))
      | (?P<name>{_NAME}|\d\w*(?:\.\w+)*)
      | (?P<sign>\|\||&&|:=|\S)
    )""",
    re.VERBOSE,
)
_OPENING_QUOTES = '"«“„'
_PLAIN_CHARACTERS = str.maketrans("₀₁₂₃₄₅₆₇₈₉−–", "0123456789--")
_WIDEST_ORDINARY_GAP = 2
_LONGEST_DESCRIPTION = 2000

TokenKind = Literal["name", "quoted", "number", "sign", "comment", "end"] | Connective
_PLAIN_KINDS: dict[str | None, TokenKind] = {"name": "name", "number": "number", "sign": "sign"}


class Token(NamedTuple):
    """A word, a number or a sign. The kind of an operator is its connective."""

    kind: TokenKind
    text: str
    line: int
    # For a name after a wide gap: the rest of its line, which may be a description.
    rest_of_line: str = ""
    # Whether no space comes before it.
    is_attached: bool = False

    @property
    def is_name(self) -> bool:
        """Whether it is a name, with or without quotation marks."""
        return self.kind in ("name", "quoted")


def tokenize(line: str, line_number: int) -> list[Token]:
    """Return the tokens of one line. Raise UsageError if a quotation mark is not closed."""
    tokens: list[Token] = []
    # Spaces that no token follows would be searched again from each of them.
    for match in _TOKEN.finditer(line.rstrip()):
        group, gap = match.lastgroup or "", match["gap"]
        if group == "comment":
            tokens.append(Token("comment", line[match.end() :].strip(), line_number))
            break
        text = match[group]
        if group in ("quoted", "curly"):
            tokens.append(Token("quoted", re.sub(r"\\(.)", r"\1", text), line_number))
            continue
        if text in _OPENING_QUOTES:
            raise UsageError(Message("A quotation mark is not closed."))
        text = text.translate(_PLAIN_CHARACTERS)
        rest_of_line = ""
        if group == "name":
            if not text.isascii() and (bare_name := _without_bars(text)) is not None:
                # A bar over a name negates it.
                tokens.append(Token(Connective.NOT, "¬", line_number))
                text = bare_name
            if len(gap) > _WIDEST_ORDINARY_GAP or "\t" in gap:
                start = match.end("gap")
                rest_of_line = line[start : start + _LONGEST_DESCRIPTION]
        kind = CONNECTIVE_WORDS.get(text.casefold()) or _PLAIN_KINDS[group]
        tokens.append(Token(kind, text, line_number, rest_of_line, is_attached=not gap))
    return tokens


def _without_bars(name: str) -> str | None:
    """Return a name without the bars over its letters, or None if it has no bar."""
    decomposed = unicodedata.normalize("NFD", name)
    if set(_BARS).isdisjoint(decomposed):
        return None
    return unicodedata.normalize("NFC", re.sub(f"[{_BARS}]", "", decomposed))
