"""Rewrites a fault tree as its success tree, or with only the gates that have standard symbols."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import assert_never

from ftree.domain.events import Connective, Formula, Operand, formulas_in
from ftree.domain.model import Model


def with_symbols(model: Model, tops: Iterable[str]) -> Model:
    """Return an equivalent model in which each gate below the tops has a standard symbol.

    It has no `imply`, and it has `iff` only where that is a negated `xor`.
    """
    return _rewrite_gates(model, tops, _standard_form, negate_constants=False)


def success_tree_of(model: Model, tops: Iterable[str]) -> Model:
    """Return the success tree, in which each name means that its event does not occur.

    Each formula f(x) becomes its dual, not f(not x). The model must come from `with_symbols`.
    """
    return _rewrite_gates(model, tops, _dual_form, negate_constants=True)


def _standard_form(formula: Formula) -> Formula:
    if formula.connective == Connective.IMPLY:
        premise, conclusion = formula.arguments
        return Formula(Connective.OR, (Formula(Connective.NOT, (premise,)), conclusion))
    if formula.connective == Connective.IFF and len(formula.arguments) % 2 == 1:
        return replace(formula, connective=Connective.XOR)
    return formula


def _dual_form(formula: Formula) -> Formula:
    size = len(formula.arguments)
    match formula.connective:
        case Connective.AND:
            return replace(formula, connective=Connective.OR)
        case Connective.OR:
            return replace(formula, connective=Connective.AND)
        case Connective.NAND:
            return replace(formula, connective=Connective.NOR)
        case Connective.NOR:
            return replace(formula, connective=Connective.NAND)
        case Connective.NOT:
            return formula
        case Connective.AT_LEAST:
            return replace(formula, least=max(size - formula.least + 1, 0))
        case Connective.CARDINALITY:
            within = replace(formula, least=max(size - formula.most, 0), most=size - formula.least)
            return Formula(Connective.NOT, (within,))
        # The parity of an odd number of inputs is its own dual.
        case Connective.XOR:
            return formula if size % 2 else replace(formula, connective=Connective.IFF)
        case Connective.IFF:
            return formula if size % 2 else replace(formula, connective=Connective.XOR)
        case Connective.IMPLY:
            raise AssertionError("with_symbols() removes imply")
        case _:
            assert_never(formula.connective)


def _rewrite_gates(
    model: Model, tops: Iterable[str], rewrite: Callable[[Formula], Formula], negate_constants: bool
) -> Model:
    """Rewrite each formula below the tops, from the inside out. House events count as constants."""
    gates = dict(model.gates)
    rewritten: dict[Formula, Formula] = {}

    def new_operand(operand: Operand) -> Operand:
        if isinstance(operand, Formula):
            return rewritten[operand]
        if isinstance(operand, bool) and negate_constants:
            return not operand
        return operand

    for name in model.below(tops):
        if name not in gates:
            continue
        for formula in formulas_in(gates[name].formula):
            arguments = tuple(map(new_operand, formula.arguments))
            rewritten[formula] = rewrite(replace(formula, arguments=arguments))
        gates[name] = replace(gates[name], formula=new_operand(gates[name].formula))
    house_events = {
        name: replace(event, state=event.state != negate_constants)
        for name, event in model.house_events.items()
    }
    return replace(model, gates=gates, house_events=house_events, stated_tops=model.tops)
