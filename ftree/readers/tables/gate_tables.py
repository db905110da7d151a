"""A fault tree as a table, with a row for each gate or for each input of a gate."""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from ftree.domain.events import Connective, Gate, Operand
from ftree.messages import (
    ElementName,
    Location,
    Message,
    PluralMessage,
    Problem,
    UsageError,
    sentences,
)

from ..equations.cursor import Cursor
from ..equations.formulas import FormulaParser
from ..equations.tokens import CONNECTIVE_WORDS, tokenize
from ..equations.values import ValueFactory, clean_label, clean_name
from ..problem_log import titled
from .cells import text_of
from .headers import Header
from .table import Row
from .titles import normalised

# For each meaning of a column, the pattern of its title in English, Russian and Ukrainian.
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
_GATE_TYPES = {
    **CONNECTIVE_WORDS,
    # The Latin I, typed for the Ukrainian І.
    "i": Connective.AND,
    "iff": Connective.IFF,
    "imply": Connective.IMPLY,
    **dict.fromkeys(("nand", "и-не", "і-не"), Connective.NAND),
    **dict.fromkeys(("nor", "или-не", "або-не"), Connective.NOR),
    **dict.fromkeys(("atleast", "at least", "vote", "voting"), Connective.AT_LEAST),
    **dict.fromkeys(("k/n", "k of n", "m/n", "мажоритарный", "мажоритарний"), Connective.AT_LEAST),
}
_VOTE = re.compile(
    r"(?:at ?least |не менее |не менше |щонайменше |>= ?|≥ ?)?"
    r"(?P<threshold>\d{1,9})(?: ?(?:/|of|out of|из|з|із) ?(?P<size>\d{1,9}))?"
)
# The types of the rows that describe events.
_EVENT_TYPES = re.compile(r"basic.*|event|be|undeveloped|house.*|базов.*|исходн.*|событие|подія|-")
_NEGATION_SIGNS = "~¬!"


class TableGate(NamedTuple):
    """A gate, and the errors in its formula that do not stop the reading."""

    gate: Gate
    errors: list[Problem]


@dataclass
class _ListedGate:
    """A gate whose inputs are listed in cells, on one row or on several."""

    location: Location
    type: str
    threshold: str
    label: str
    cells: list[tuple[str, Location]] = field(default_factory=list)


def has_gates(header: Header) -> bool:
    """Tell whether a table has a column of formulas or of inputs."""
    return not header.columns.keys().isdisjoint({"formula", "inputs"})


def read_gates(
    header: Header, name_column: int, label_column: int | None, problems: list[Problem]
) -> tuple[list[TableGate], list[Row]]:
    """Return the gates, and the other rows, which describe events. Errors go to `problems`.

    The gates with a formula come first, and then those with a list of inputs.
    """
    gates, event_rows = [], []
    listed: dict[str, _ListedGate] = {}
    input_columns = _input_columns(header)
    type_column, formula_column = header.first("type"), header.first("formula")
    name = ""
    for row in header.body:
        gate_type, formula = (
            normalised(text_of(row.at(type_column))),
            text_of(row.at(formula_column)),
        )
        texts = [text_of(cell) for column, cell in enumerate(row.cells) if column in input_columns]
        cells = [(text, row.location) for text in texts if text.strip("-–—")]
        if not cells and not formula and (not gate_type or _EVENT_TYPES.fullmatch(gate_type)):
            event_rows.append(row)
            name = ""
            continue
        # A blank name continues the gate above, as under a merged cell.
        name = text_of(row.at(name_column)) or name
        label = text_of(row.at(label_column))
        try:
            if not name or (formula and cells):
                raise UsageError(
                    Message("A gate's row needs a name, and either a formula or inputs.")
                )
            if formula:
                gates.append(_parse_formula_row(name, gate_type, formula, label, row.location))
                continue
            threshold = text_of(row.at(header.first("least")))
            gate = listed.setdefault(name, _ListedGate(row.location, gate_type, threshold, label))
            _check_same_type(gate, gate_type)
            gate.cells += cells
        except UsageError as error:
            problems.append(_gate_problem(name, error, row.location))
    has_several_columns = len(header.columns.get("inputs", [])) > 1
    for name, gate in listed.items():
        try:
            gates.append(_connect_inputs(name, gate, has_several_columns))
        except UsageError as error:
            problems.append(_gate_problem(name, error, gate.location))
    return gates, event_rows


def _input_columns(header: Header) -> set[int]:
    """Return the columns titled as inputs, and the columns without a meaning that follow them."""
    titled_columns = {column for columns in header.columns.values() for column in columns}
    width = max((len(row.cells) for row in header.body), default=0)
    input_columns = set(header.columns.get("inputs", []))
    for column in range(width):
        if column not in titled_columns and column - 1 in input_columns:
            input_columns.add(column)
    return input_columns


def _gate_problem(name: str, error: UsageError, location: Location) -> Problem:
    element = ElementName("gate", name)
    description = titled(element, error.description)
    return Problem(description, location, code="invalid-gate-row", element=element)


def _check_same_type(gate: _ListedGate, gate_type: str) -> None:
    if gate_type not in ("", gate.type):
        raise UsageError(
            Message(
                'It is "{type}" here and "{first_type}" at {location}.',
                type=gate_type,
                first_type=gate.type,
                location=gate.location,
            )
        )


def _parse_formula_row(
    name: str, gate_type: str, text: str, label: str, location: Location
) -> TableGate:
    cursor, values = Cursor(tokenize(text, location.line or 0), location.file), ValueFactory()
    formula = FormulaParser(cursor, values).formula()
    if not cursor.is_at_end:
        raise cursor.unexpected(Message("Expected an operator."))
    stated = Connective.AT_LEAST if _VOTE.fullmatch(gate_type) else _GATE_TYPES.get(gate_type)
    if stated not in (None, values.written_connective(formula)):
        raise UsageError(
            Message('Its type is "{type}", but its formula is not of that type.', type=gate_type)
        )
    gate = Gate(clean_name(name), formula, label=clean_label(label), location=location)
    return TableGate(gate, values.errors)


def _connect_inputs(name: str, listed: _ListedGate, has_several_columns: bool) -> TableGate:
    values = ValueFactory()
    has_several_rows = len({location for _, location in listed.cells}) > 1
    inputs = [
        _read_input(input_name, location, values)
        for text, location in listed.cells
        for input_name in _split_names(text, has_several_columns or has_several_rows)
    ]
    if not listed.type and len(inputs) == 1:
        formula = inputs[0]
    else:
        connective, bounds = _read_type(listed, len(inputs))
        formula = values.formula(connective, inputs, listed.location, bounds)
    label = clean_label(listed.label)
    return TableGate(
        Gate(clean_name(name), formula, label=label, location=listed.location), values.errors
    )


def _split_names(text: str, may_hold_spaces: bool) -> list[str]:
    """Split a cell at commas or semicolons, or else at spaces.

    A name `may_hold_spaces` without quotation marks if each input has a column or a row.
    """
    if re.search("[|&∪∩]", text):
        raise UsageError(
            Message('"{text}" is a formula, and belongs in a column titled "formula".', text=text)
        )
    if may_hold_spaces or re.search("[,;]", text):
        parts = re.split("[,;]", text)
    else:
        parts = re.findall(r'"[^"]*"|\S+', text)
    names = [part.strip().strip('"') for part in parts]
    return [name for name in names if name]


def _read_input(text: str, location: Location, values: ValueFactory) -> Operand:
    event = values.event(text.lstrip(_NEGATION_SIGNS).strip(), location)
    if text[0] in _NEGATION_SIGNS:
        return values.formula(Connective.NOT, [event], location)
    return event


def _read_type(gate: _ListedGate, input_count: int) -> tuple[Connective, list[str]]:
    """Return the connective of a gate, and the threshold if it is a vote."""
    if vote := _VOTE.fullmatch(gate.type):
        if vote["size"] and int(vote["size"]) != input_count:
            raise UsageError(
                PluralMessage(
                    'It is "{type}", but has {count} input.',
                    'It is "{type}", but has {count:,} inputs.',
                    input_count,
                    type=gate.type,
                )
            )
        if gate.threshold not in ("", vote["threshold"]):
            raise UsageError(
                Message(
                    'It is "{type}", but its threshold is {threshold}.',
                    type=gate.type,
                    threshold=gate.threshold,
                )
            )
        return Connective.AT_LEAST, [vote["threshold"]]
    connective = _GATE_TYPES.get(gate.type.removesuffix(" gate"))
    if connective is None:
        raise _unknown_type(gate.type)
    if connective == Connective.AT_LEAST:
        if not gate.threshold:
            raise UsageError(Message("A vote needs its threshold, as in 2 of 3."))
        return connective, [gate.threshold]
    if gate.threshold not in ("", "-"):
        raise UsageError(Message('It is "{type}", which takes no threshold.', type=gate.type))
    return connective, []


def _unknown_type(gate_type: str) -> UsageError:
    message = Message(
        'Its type must be AND, OR, NOT, XOR or a vote such as 2 of 3, not "{type}".', type=gate_type
    )
    advice = None
    if re.match(r"\d{4}-", gate_type):
        advice = Message("The spreadsheet has made a date of it, so write 2 of 3.")
    return UsageError(sentences(message, advice))
