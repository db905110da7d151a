"""Boolean formulas and numerical expressions, parsed into Open-PSA elements."""

import re
from collections.abc import Callable, Iterable
from itertools import pairwise

from lxml import etree

from ftree.domain.names import printable
from ftree.domain.operators import ARITIES
from ftree.messages import LimitError, Speller, UsageError

from ..xml import Element
from .tokens import Token

MOST_NESTING = 100
_LOOSEST_FIRST = ("or", "xor", "and")
_AT_LEAST = (
    ("at", "least"),
    ("не", "менее"),
    ("не", "менше"),
    ("щонайменше",),
    ("принаймні",),
    ("минимум",),
)
_OF = ("of", "из", "з", "із", "зі")
_FUNCTIONS = ("and", "or", "xor", "nand", "nor", "iff", "imply", "atleast", "cardinality")
_CLOSERS = {"(": ")", "[": "]"}
_TIMED = {"exponential": (1,), "Weibull": (3,), "GLM": (3,), "periodic-test": (3,)}


class Elements:
    """Makes elements, and remembers the line of each."""

    def __init__(self) -> None:
        self.lines: dict[Element, int] = {}

    def make(
        self, tag: str, line: int, children: Iterable[Element] = (), **attributes: str
    ) -> Element:
        element = etree.Element(
            tag, {k.replace("_", "-"): printable(v) for k, v in attributes.items()}
        )
        element.extend(children)
        self.lines[element] = line
        return element

    def label(self, text: str, line: int) -> list[Element]:
        labels = [self.make("label", line)] if text else []
        for label in labels:
            label.text = printable(text)
        return labels


class FormulaParser:
    """A UsageError says what is wrong, and `line` where."""

    def __init__(self, tokens: list[Token], elements: Elements) -> None:
        self._tokens, self._next, self._depth = tokens, 0, 0
        self._make = elements.make

    @property
    def line(self) -> int:
        return self._tokens[min(self._next, len(self._tokens) - 1)].line if self._tokens else 0

    def peek(self, ahead: int = 0) -> Token:
        index = self._next + ahead
        return self._tokens[index] if index < len(self._tokens) else Token("end", "", self.line)

    def take(self) -> Token:
        self._next += 1
        return self.peek(-1)

    def accept(self, *words: str) -> bool:
        """Takes the next token if it is one of these, and not in quotes."""
        token = self.peek()
        self._next += (found := token.kind != "text" and token.text.casefold() in words)
        return found

    def expect(self, word: str) -> None:
        if not self.accept(word):
            raise self.unexpected(f'"{word}"')

    def unexpected(self, wanted: str) -> UsageError:
        token = self.peek()
        return UsageError(
            f"expected {wanted}, "
            + ("but the equation ends" if token.kind == "end" else f'not "{token.text}"')
        )

    def name(self) -> str:
        if self.peek().kind not in ("name", "text"):
            raise self.unexpected("a name")
        return self.take().text

    def formula(self, level: int = 0) -> Element:
        if level == len(_LOOSEST_FIRST):
            return self._nested(self._factor)
        line, parts = self.line, [self.formula(level + 1)]
        while self.peek().kind == _LOOSEST_FIRST[level]:
            self.take()
            parts.append(self.formula(level + 1))
        return self._make(_LOOSEST_FIRST[level], line, parts) if len(parts) > 1 else parts[0]

    def _nested(self, parse: Callable[[], Element]) -> Element:
        self._depth += 1
        if self._depth > MOST_NESTING:
            raise LimitError(f"an equation nests deeper than the limit, {MOST_NESTING}")
        element = parse()
        self._depth -= 1
        return element

    def _factor(self) -> Element:
        token = self.peek()
        for words in _AT_LEAST:
            ahead = tuple(self.peek(i).text.casefold() for i in range(len(words)))
            if ahead == words and self.peek(len(words)).kind == "number":
                self._next += len(words)
                return self._vote()
        if token.kind == "number" and self.peek(1).text.casefold() in (*_OF, "/"):
            return self._vote()
        if token.kind == "not":
            self.take()
            return self._make("not", token.line, [self._nested(self._factor)])
        if token.kind == "sign" and token.text in _CLOSERS:
            self.take()
            inner = self.formula()
            self.expect(_CLOSERS[token.text])
            return inner
        word = token.text.casefold().replace("_", "").replace("-", "")
        word = token.kind if token.kind in _FUNCTIONS and word.isalpha() else word
        if token.kind != "text" and word in _FUNCTIONS and self.peek(1).text == "(":
            self._next += 2
            bounds = {}
            for key in ("min", "max")[: {"atleast": 1, "cardinality": 2}.get(word, 0)]:
                bounds[key] = self._whole()
                if not self.accept(",", ";"):
                    raise self.unexpected("a comma")
            return self._make(word, token.line, self._list(self.formula, ")"), **bounds)
        if self.accept("true", "false"):
            return self._make("constant", token.line, value=word)
        if token.kind == "number":
            raise UsageError(f'"{token.text}" is a number; if it is an event, put it in quotes')
        return self._make("event", token.line, name=self.name())

    def _whole(self) -> str:
        if not (self.peek().kind == "number" and self.peek().text.isdigit()):
            raise self.unexpected("a whole number")
        return self.take().text

    def _vote(self) -> Element:
        line, least, size = self.line, self._whole(), None
        if self.accept("/") or (self.accept(*_OF) and self.peek().kind == "number"):
            size = self._whole()
            self.accept(*_OF, ":")
        opener = self.peek().text if self.peek().kind == "sign" else ""
        self._next += opener in _CLOSERS
        inputs = self._list(
            self.formula if opener in _CLOSERS else self._factor, _CLOSERS.get(opener)
        )
        if opener not in _CLOSERS and self.peek().kind in _LOOSEST_FIRST:
            raise UsageError("put the inputs of the vote in brackets, to show where they end")
        if size is not None and int(size[:9]) != len(inputs):
            raise UsageError(f"the vote is of {size} inputs, and {len(inputs)} are listed")
        return self._make("atleast", line, inputs, min=least)

    def _list(self, parse: Callable[[], Element], closer: str | None) -> list[Element]:
        items = [self._nested(parse)]
        while self.accept(",", ";"):
            items.append(self._nested(parse))
        if closer:
            self.expect(closer)
        return items

    def number(self) -> str:
        """With its decimals, if a comma marks them, and any power of ten."""
        opening, text = self.peek(-2).text.casefold() + self.peek(-1).text, self.take().text
        comma, rest = self.peek(), self.peek(1)
        pair = comma.text == "," and comma.close and rest.close and text.isdecimal()
        if pair and rest.kind == "number" and "." not in rest.text:
            signs = [own.text for own in self._tokens[:-1] if own.kind == "sign"]
            alone = opening == "exponential(" and self.peek(2).text == ")"
            if not self._depth or alone or ";" in signs:
                if re.fullmatch(r"[1-9]\d{0,2},\d{3}", f"{text},{rest.text}"):
                    raise UsageError(
                        "this comma could mark decimals or thousands; write the number without it"
                    )
                text, self._next = f"{text}.{rest.text}", self._next + 2
            elif not self._is_tight_list():
                raise UsageError(
                    f'"{text},{rest.text}" could be one number or two; write a decimal point, or '
                    "put a space after each comma, or part the arguments with semicolons"
                )
        if (self.peek().kind, self.peek(1).text, self.peek(2).text) == ("and", "10", "^"):
            self._next += 3
            text += "e" + "-" * self.accept("-") + self._whole()
        return text

    def _is_tight_list(self) -> bool:
        """As in GLM(0,1e-3,0.1): points mark the decimals, and no comma has a space after it."""
        tokens = self._tokens
        spaced = any(a.text == "," and not b.close for a, b in pairwise(tokens))
        return not spaced and any(own.kind == "number" and "." in own.text for own in tokens)

    def expression(self) -> Element:
        """A number, a parameter, `t`, or any Open-PSA operation as a function."""
        line, sign = self.line, "-" * self.accept("-")
        token = self.peek()
        if token.kind == "number":
            number = self._make("float", line, value=sign + self.number())
            return (
                self._make("div", line, [number, self._make("float", line, value="100")])
                if self.accept("%")
                else number
            )
        if sign or token.kind in ("end", "sign"):
            raise self.unexpected("a number, a parameter or a law")
        self.take()
        if token.kind == "text" or not self.accept("("):
            if token.kind == "name" and token.text in ("t", "t_years"):
                return self._make(
                    "system-mission-time", line, unit="years" if "_" in token.text else "hours"
                )
            return self._make("parameter", line, name=token.text)
        tags = {tag.casefold(): tag for tag in ARITIES}
        word = token.text.casefold().replace("_", "-")
        if (tag := tags.get(word) or tags.get(f"{word}-deviate")) is None:
            raise UsageError(
                f'"{token.text}" is not a law or a function.{Speller(ARITIES).hint(word)}'
            )
        parts = [] if self.accept(")") else self._list(self.expression, ")")
        if len(parts) in _TIMED.get(tag, ()):
            parts.append(self._make("system-mission-time", line))
        if tag in ("switch", "histogram") and len(parts) % 2:
            first, inner = int(tag == "histogram"), "bin" if tag == "histogram" else "case"
            pairs = [
                self._make(inner, line, parts[i : i + 2]) for i in range(first, len(parts) - 1, 2)
            ]
            parts = [parts[0], *pairs] if first else [*pairs, parts[-1]]
        return self._make(tag, line, parts)
