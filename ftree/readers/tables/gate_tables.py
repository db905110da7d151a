"""A tree as a table: a row for each gate, or for each of its inputs."""

import re
from dataclasses import dataclass, field

from ftree.messages import Problem, UsageError
from ftree.readers.equations import Elements, FormulaParser
from ftree.readers.equations.tokens import OPERATORS, tokens_of
from ftree.readers.xml import Element, Parsed

from .headers import Header, plain
from .table import Row, text_of

VOCABULARY = {
    "formula": r"formula|equation|expression|формул|уравнен|рівнян|выражен|вираз",
    "inputs": (
        r"^(gate |список |перелік )?(inputs?|child|children|arguments?|причин[аыи]"
        r"|(вх[оі]д|аргумент|потом[ок]|нащад)\w*)"
        r"( ?(events?|gates?|names?|ids?|list|событи\w*|поді\w*|вентиля))? ?(no|#)? ?\d*$"
    ),
    "type": r"type|logic|operat|connective|\bтип|лог[иі]к|операц|оператор",
    "least": r"^(k|m|min|at ?least|votes?|threshold|пор[оі]г)$",
    "gate": (
        r"^(?!.*(descr|label|опис|prob|вероят|ймов))"
        r".*(gate|parent|output|вентил|гейт|\bвы?и?х[оі]д|родител|батьк|вершин)"
    ),
}
MEANINGS = tuple(VOCABULARY)
_TYPES = {
    **OPERATORS,
    **{name: name for name in ("nand", "nor", "iff", "imply")},
    **dict.fromkeys(("и-не", "і-не"), "nand"),
    **dict.fromkeys(("или-не", "або-не"), "nor"),
    **dict.fromkeys(
        (
            "atleast",
            "at least",
            "vote",
            "voting",
            "k/n",
            "k of n",
            "m/n",
            "мажоритарный",
            "мажоритарний",
        ),
        "atleast",
    ),
    # Latin I typed for the Ukrainian І.
    "i": "and",
}
_VOTE = re.compile(
    r"(?:at ?least |не менее |не менше |щонайменше |>= ?|≥ ?)?"
    r"(\d{1,9})(?: ?(?:/|of|out of|из|з|із) ?(\d{1,9}))?"
)
_EVENTS = r"basic.*|event|be|undeveloped|house.*|базов.*|исходн.*|событие|подія|-"


@dataclass
class _Gate:
    row: Row
    type: str
    least: str
    label: str
    cells: list[tuple[str, int]] = field(default_factory=list)
    inputs: list[tuple[str, int]] = field(default_factory=list)


def has_gates(header: Header) -> bool:
    return not header.columns.keys().isdisjoint({"formula", "inputs"})


def read_gates(
    header: Header, key: int, label: int | None, problems: list[Problem]
) -> tuple[Parsed, list[Row]]:
    """The gates, and the rows that describe basic events."""
    elements, others = Elements(), []
    root, gates = elements.make("opsa-mef", 1), dict[str, _Gate]()
    columns = header.columns.get("inputs", [])
    titled = sorted(column for own in header.columns.values() for column in own)
    name = ""
    for row in header.body:
        line, kind = row.place.line or 0, plain(text_of(row.at(header.first("type"))))
        # Cells under no title continue the inputs to their left.
        own = [
            c
            for c in range(len(row.cells))
            if max((t for t in titled if t <= c), default=-1) in columns
        ]
        cells = [text for column in own if (text := text_of(row.at(column))).strip("-–—")]
        formula, described = text_of(row.at(header.first("formula"))), text_of(row.at(label))
        if not cells and not formula and (not kind or re.fullmatch(_EVENTS, kind)):
            others.append(row)
            name = ""
            continue
        # A blank name continues the gate above, as under a merged cell.
        name = text_of(row.at(key)) or name
        try:
            if not name or (formula and cells):
                raise UsageError("a gate's row needs a name, and either a formula or inputs")
            if formula:
                body = _formula(formula, line, elements)
                if _TYPES.get(kind, "atleast" if _VOTE.fullmatch(kind) else body.tag) != body.tag:
                    raise UsageError(f'its type is "{kind}", and its formula is not of that type')
                content = [*elements.label(described, line), body]
                root.append(elements.make("define-gate", line, content, name=name))
                continue
            gate = gates.setdefault(
                name, _Gate(row, kind, text_of(row.at(header.first("least"))), described)
            )
            if kind not in ("", gate.type):
                raise UsageError(f'it is "{kind}" here and "{gate.type}" at {gate.row.place}')
            gate.cells += [(text, line) for text in cells]
        except UsageError as error:
            problems.append(Problem(f'gate "{name}": {error}', row.place))
    for name, gate in gates.items():
        line = gate.row.place.line or 0
        try:
            single = len(columns) > 1 or len({own for _, own in gate.cells}) > 1
            gate.inputs = [(part, own) for text, own in gate.cells for part in _names(text, single)]
            content = [*elements.label(gate.label, line), _connect(gate, elements)]
            root.append(elements.make("define-gate", line, content, name=name))
        except UsageError as error:
            problems.append(Problem(f'gate "{name}": {error}', gate.row.place))
    return Parsed(root, elements.lines, []), others


def _formula(text: str, line: int, elements: Elements) -> Element:
    parser = FormulaParser(tokens_of(text, line), elements)
    formula = parser.formula()
    if parser.peek().kind != "end":
        raise parser.unexpected("an operator")
    return formula


def _names(text: str, single: bool) -> list[str]:
    """Commas or semicolons part the names, or else spaces, unless each has a column or a row."""
    if re.search("[|&∪∩]", text):
        raise UsageError(f'"{text}" is a formula, and belongs in a column titled "formula"')
    parts = (
        re.split("[,;]", text)
        if single or re.search("[,;]", text)
        else re.findall(r'"[^"]*"|\S+', text)
    )
    return [name for part in parts if (name := part.strip().strip('"'))]


def _connect(gate: _Gate, elements: Elements) -> Element:
    inputs = []
    for name, line in gate.inputs:
        event = elements.make("event", line, name=name.lstrip("~¬!").strip())
        inputs.append(elements.make("not", line, [event]) if name[0] in "~¬!" else event)
    line, kind, least = (
        gate.row.place.line or 0,
        _TYPES.get(gate.type.removesuffix(" gate")),
        gate.least,
    )
    if vote := _VOTE.fullmatch(gate.type):
        if vote[2] and int(vote[2]) != len(inputs):
            raise UsageError(f'it is "{gate.type}", and has {len(inputs)} inputs')
        kind, least = "atleast", least or vote[1]
        if least != vote[1]:
            raise UsageError(f'it is "{gate.type}", and its threshold is {least}')
    if not gate.type and len(inputs) == 1:
        return inputs[0]
    if kind is None:
        date = "; the spreadsheet has made a date of it, so write 2 of 3" * bool(
            re.match(r"\d{4}-", gate.type)
        )
        raise UsageError(
            f'its type must be AND, OR, NOT, XOR or a vote such as 2 of 3, not "{gate.type}"{date}'
        )
    if kind == "atleast" and not least:
        raise UsageError("a vote needs its threshold, as in 2 of 3")
    if kind != "atleast" and least not in ("", "-"):
        raise UsageError(f'it is "{gate.type}", which takes no threshold')
    return elements.make(kind, line, inputs, **({"min": least} if kind == "atleast" else {}))
