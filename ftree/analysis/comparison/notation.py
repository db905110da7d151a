"""Writes the value of a definition as one short line, in the notation of equations."""

from collections.abc import Hashable

from ftree.domain.events import Connective, Formula
from ftree.domain.expressions import MISSION_TIME, Operation
from ftree.domain.quantities import HOURS_A_YEAR
from ftree.domain.traversal import postorder
from ftree.messages import Joined, Message, Text

from .definitions import Amount

_LONGEST_FORMULA = 120
_MOST_ITEMS = 12
_SIGNS = {Connective.OR: " | ", Connective.AND: " & ", Connective.XOR: " ^ "}


def notation(value: Hashable) -> Text | str:
    """Return a value as a reader sees it. A long one is cut short."""
    if isinstance(value, Text):
        return value
    if isinstance(value, Amount):
        return _amount(value)
    if not isinstance(value, tuple):
        return _formula_or_expression(value)
    # A tuple inside a tuple is one instruction, whose words belong together.
    items = [
        Joined(map(notation, item), " ") if type(item) is tuple else notation(item)
        for item in value[:_MOST_ITEMS]
    ]
    if len(value) <= _MOST_ITEMS:
        return Joined(items)
    return Message(
        "{names} and {number:,} more", names=Joined(items), number=len(value[_MOST_ITEMS:])
    )


def _amount(amount: Amount) -> Text | str:
    number, unit = _formula_or_expression(amount.value), amount.unit
    if unit == "h" and isinstance(amount.value, float) and amount.value >= HOURS_A_YEAR:
        years = amount.value / HOURS_A_YEAR
        return Message("{hours} h ({years:.4g} y)", hours=number, years=years)
    return f"{number} {unit}" if unit else number


def _formula_or_expression(value: Hashable) -> str:
    texts: dict[Hashable, str] = {}

    def text_of(part: Hashable, is_nested: bool = False) -> str:
        if isinstance(part, Formula | Operation):
            has_sign = isinstance(part, Formula) and part.connective in _SIGNS
            return f"({texts[part]})" if is_nested and has_sign else texts[part]
        if isinstance(part, bool):
            return str(part).lower()
        return f"{part:.12g}" if isinstance(part, float) else str(part)

    for part in postorder([value], lambda part: getattr(part, "arguments", ())):
        if isinstance(part, Operation):
            text = _operation(part, [text_of(argument) for argument in part.arguments])
        elif isinstance(part, Formula):
            text = _formula(part, [text_of(argument, True) for argument in part.arguments])
        else:
            continue
        texts[part] = text if len(text) <= _LONGEST_FORMULA else text[:_LONGEST_FORMULA] + "..."
    return text_of(value)


def _operation(operation: Operation, arguments: list[str]) -> str:
    if operation.name == MISSION_TIME.name:
        return "t_years" if operation.in_years else "t"
    return f"{operation.name}({', '.join([*operation.about, *arguments])})"


def _formula(formula: Formula, arguments: list[str]) -> str:
    if formula.connective == Connective.NOT:
        return f"~{arguments[0]}"
    if formula.connective in _SIGNS:
        return _SIGNS[formula.connective].join(arguments)
    if formula.connective == Connective.AT_LEAST:
        arguments = [str(formula.least), *arguments]
    elif formula.connective == Connective.CARDINALITY:
        arguments = [str(formula.least), str(formula.most), *arguments]
    return f"{formula.connective}({', '.join(arguments)})"
