"""A file of equations: one statement to a line, which may run on."""

import re
from collections.abc import Iterator

from ftree.messages import LimitError, Location, ModelError, Problem, UsageError, warning

from ..text import decode, refusal
from ..xml import Element, Parsed
from .formulas import Elements, FormulaParser
from .tokens import OPERATORS, Token, tokens_of

_JOINERS = ("or", "and", "xor")
_DIRECTIVES = {
    "model": "",
    "cycle": "define-alignment",
    "stage": "define-phase",
    "change": "define-rule",
}
_PROBLEMS = 1000


def parse_equations(data: bytes, name: str) -> Parsed:
    text, warnings = decode(data, name)
    if not text.strip():
        raise refusal("the file is empty", name)
    reader = _Reader(name)
    for tokens, label in reader.statements(text):
        parser = FormulaParser(tokens, reader.elements)
        try:
            reader.read(parser, label)
        except UsageError as error:
            reader.problems.append(Problem(str(error), Location(name, parser.line)))
        except LimitError as error:
            raise LimitError(f"{name}:{parser.line}: {error}") from None
        if len(reader.problems) > _PROBLEMS:
            break
    if reader.problems and "=" not in text:
        raise refusal(
            f'this is not XML, a table or equations: it starts with "{text.split()[0][:30]}"',
            name,
            reader.first_line,
        )
    if reader.problems:
        raise ModelError(reader.problems)
    return Parsed(reader.root, reader.elements.lines, [*warnings, *reader.notes[:1]])


class _Reader:
    def __init__(self, name: str) -> None:
        self._name, self.elements = name, Elements()
        self._make = self.elements.make
        self.root = self._make("opsa-mef", 1)
        self.problems: list[Problem] = []
        self.notes: list[Problem] = []
        self._cycle: Element | None = None
        # The stage or change that @set adds to.
        self._owner: Element | None = None

    @property
    def first_line(self) -> int | None:
        return min((p.location.line or 1 for p in self.problems if p.location), default=None)

    def statements(self, text: str) -> Iterator[tuple[list[Token], str]]:
        """A line runs on in a bracket, or where an operator ends it or starts the next."""
        tokens: list[Token] = []
        labels: list[str] = []
        depth = 0
        for number, line in enumerate(text.split("\n"), 1):
            try:
                own, label = self._line(line, number)
            except UsageError as error:
                self.problems.append(Problem(str(error), Location(self._name, number)))
                continue
            if not own:
                continue
            starts = own[0].text == "@" or any(
                t.kind == "sign" and t.text in ("=", ":=") for t in own[:5]
            )
            open_end = bool(tokens) and (
                depth > 0 or tokens[-1].kind in _JOINERS or tokens[-1].text in (",", "=")
            )
            if tokens and (starts or not (open_end or own[0].kind in _JOINERS)):
                yield tokens, " ".join(labels)
                tokens, labels, depth = [], [], 0
            tokens += own
            labels += [label] * bool(label)
            depth += sum((t.text in "([") - (t.text in ")]") for t in own if t.kind == "sign")
        if tokens:
            yield tokens, " ".join(labels)

    def _line(self, line: str, number: int) -> tuple[list[Token], str]:
        line = re.sub("[\u200b\ufeff]", "", line)
        tokens = tokens_of(line, number)
        for index, token in enumerate(tokens[1:], 1):
            last = tokens[index - 1]
            if (
                token.aside
                and (last.kind in ("name", "text", "number") or last.text == ")")
                and _is_prose(token.aside)
            ):
                message = (
                    "the words after a wide gap are taken as a description, as here: "
                    f'"{token.aside}"'
                )
                self.notes.append(warning(message, Location(self._name, number)))
                return tokens[:index], token.aside.strip()
        return (
            (tokens[:-1], tokens[-1].text)
            if tokens and tokens[-1].kind == "comment"
            else (tokens, "")
        )

    def read(self, parser: FormulaParser, label: str) -> None:
        line = parser.line
        if not parser.accept("@"):
            kind, name, unit, value = self._assignment(parser)
            extra = {"unit": unit} if unit else {}
            attributes = self._pairs(parser, "}") if parser.accept("{") else {}
            content = [*self._described(label, attributes, line), *value]
            self.root.append(self._make(f"define-{kind}", line, content, name=name, **extra))
        elif parser.accept("set"):
            kind, name, _, value = self._assignment(parser, in_setting=True)
            if self._owner is None:
                raise UsageError("@set belongs after a @stage or a @change")
            self._owner.append(self._make(f"set-{kind}", line, value, name=name))
        else:
            self._directive(parser, label)
        parser.accept(";", ".", ",")
        if parser.peek().kind != "end":
            raise parser.unexpected("an operator or the end of the equation")

    def _assignment(
        self, parser: FormulaParser, in_setting: bool = False
    ) -> tuple[str, str, str, list[Element]]:
        line, kind, unit = parser.line, "", ""
        if parser.peek(1).kind in ("name", "text"):
            kind = next((own for own in ("parameter", "house", "gate") if parser.accept(own)), "")
        elif parser.peek(1).text == "(" and parser.accept("p", "q", "р"):
            kind = "basic-event"
            parser.take()
        name = parser.name()
        if kind == "basic-event":
            parser.expect(")")
        if kind == "parameter" and parser.accept("["):
            unit = parser.name()
            parser.expect("]")
        if not parser.accept("=", ":="):
            raise parser.unexpected('"="')
        first, second = parser.peek(), parser.peek(1)
        if not kind:
            is_law = (
                first.kind == "name"
                and second.text == "("
                and first.text.casefold().replace("_", "-").startswith(_LAWS)
            )
            is_number = first.kind == "number" and (
                second.kind == "end"
                or second.text in "%{;.,"
                or (second.kind, parser.peek(2).text) == ("and", "10")
            )
            is_state = (
                first.kind == "name"
                and first.text.casefold() in ("true", "false")
                and second.text in ("", "{")
            )
            kind = (
                "basic-event"
                if is_law or is_number or first.text == "?"
                else "house"
                if is_state and not in_setting
                else "gate"
            )
        if kind == "basic-event" and parser.accept("?"):
            return kind, name, unit, []
        if kind == "house" and first.text.casefold() not in ("true", "false"):
            raise parser.unexpected("true or false")
        value = parser.formula() if kind in ("gate", "house") else parser.expression()
        if value.tag == "div" and len(value) == 2 and parser.peek(-1).text == "%":
            value = self._make("float", line, value=repr(float(value[0].get("value", "")) / 100))
        return "house-event" if kind == "house" else kind, name, unit, [value]

    def _directive(self, parser: FormulaParser, label: str) -> None:
        line, word = parser.line, next((own for own in _DIRECTIVES if parser.accept(own)), None)
        if word is None:
            raise parser.unexpected("model, cycle, stage, change or set after @")
        name, pairs = parser.name(), self._pairs(parser, None)
        own = {"time_fraction": pairs.pop("fraction", "")} if word == "stage" else {}
        content = self._described(label, pairs, line)
        if word == "model":
            self.root.set("name", self._make("named", line, name=name).get("name", ""))
            self.root[:0] = content
            return
        element = self._make(_DIRECTIVES[word], line, content, name=name, **own)
        if word == "stage" and self._cycle is None:
            raise UsageError("@stage belongs after a @cycle")
        (self._cycle if word == "stage" and self._cycle is not None else self.root).append(element)
        self._cycle, self._owner = (element, None) if word == "cycle" else (self._cycle, element)

    def _pairs(self, parser: FormulaParser, closer: str | None) -> dict[str, str]:
        pairs: dict[str, str] = {}
        while not (parser.accept(closer) if closer else parser.peek().kind == "end"):
            if (key := parser.name()) in pairs:
                raise UsageError(f'"{key}" is given twice')
            parser.expect("=")
            if parser.peek().kind not in ("name", "text", "number"):
                raise parser.unexpected("a value")
            pairs[key] = parser.number() if parser.peek().kind == "number" else parser.take().text
            parser.accept(",")
        return pairs

    def _described(self, label: str, pairs: dict[str, str], line: int) -> list[Element]:
        attributes = [
            self._make("attribute", line, name=key, value=value) for key, value in pairs.items()
        ]
        return [
            *self.elements.label(label, line),
            *([self._make("attributes", line, attributes)] if pairs else []),
        ]


_LAWS = (
    "exponential",
    "weibull",
    "glm",
    "periodic-test",
    "lognormal",
    "uniform",
    "normal",
    "beta",
    "gamma",
)


def _is_prose(text: str) -> bool:
    """Two or more words, with no sign of logic: so not a name whose operator was forgotten."""
    words = text.split()
    plain = re.fullmatch(r"[^\W\d_]+(-[^\W\d_]+)*,?", words[0]) and words[0][1:].islower()
    joined = len(words) > 1 and words[1].casefold() in OPERATORS
    return len(words) > 1 and bool(plain) and not joined and not re.search(r"[|&∪∩¬~=^#{]", text)
