"""The success tree of a fault tree, and gates put in the forms that have a standard symbol."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from ftree.domain.events import Connective, Formula, Operand, formulas_in
from ftree.domain.model import Model

_OPPOSITES = {"and": "or", "or": "and", "nand": "nor", "nor": "nand", "not": "not"}


def _rewritten(
    model: Model, tops: Iterable[str], rewrite: Callable[[Formula], Formula], flip: bool
) -> Model:
    gates = dict(model.gates)
    made: dict[Formula, Formula] = {}

    def new(operand: Operand) -> Operand:
        if isinstance(operand, Formula):
            return made[operand]
        return operand != flip if isinstance(operand, bool) else operand

    for name in (name for name in model.below(tops) if name in gates):
        for formula in formulas_in(gates[name].formula):
            made[formula] = rewrite(replace(formula, arguments=tuple(map(new, formula.arguments))))
        gates[name] = replace(gates[name], formula=new(gates[name].formula))
    houses = {
        n: replace(house, state=house.state != flip) for n, house in model.house_events.items()
    }
    return replace(model, gates=gates, house_events=houses, stated_tops=model.tops)


def with_symbols(model: Model, tops: Iterable[str]) -> Model:
    """Without `imply`, and with `iff` only where it is a negated `xor`."""

    def rewrite(formula: Formula) -> Formula:
        if formula.connective == Connective.IMPLY:
            return Formula(
                Connective.OR,
                (Formula(Connective.NOT, formula.arguments[:1]), formula.arguments[1]),
            )
        odd = formula.connective == Connective.IFF and len(formula.arguments) % 2
        return replace(formula, connective=Connective.XOR) if odd else formula

    return _rewritten(model, tops, rewrite, flip=False)


def dual(model: Model, tops: Iterable[str]) -> Model:
    """Every name stands for its event not occurring. The model must be `with_symbols`."""

    def rewrite(formula: Formula) -> Formula:
        kind, size = formula.connective, len(formula.arguments)
        if kind in _OPPOSITES:
            return replace(formula, connective=Connective(_OPPOSITES[kind]))
        if kind == "atleast":
            return replace(formula, least=max(size - formula.least + 1, 0))
        if kind == "cardinality":
            within = replace(formula, least=max(size - formula.most, 0), most=size - formula.least)
            return Formula(Connective.NOT, (within,))
        return (
            formula
            if size % 2
            else replace(formula, connective=Connective.XOR if kind == "iff" else Connective.IFF)
        )

    return _rewritten(model, tops, rewrite, flip=True)
