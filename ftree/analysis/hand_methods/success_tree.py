"""The success tree, written as one equation for each gate."""

from collections.abc import Sequence

from ftree.domain.events import Connective, Formula, Operand, formulas_in
from ftree.domain.transforms.success_tree import success_tree_of, with_symbols
from ftree.messages import Command, Message, Option, Text

from .steps import Explanation, Subject, step


def success_tree(subject: Subject) -> Explanation:
    """Write the condition under which each gate works, from the top down."""
    model = success_tree_of(with_symbols(subject.model, [subject.top]), [subject.top])
    rows: list[tuple[str, Text | str]] = []
    names: dict[Formula, str] = {}

    def name_of(operand: Operand) -> str:
        return names[operand] if isinstance(operand, Formula) else str(operand)

    for gate in (model.gates[name] for name in model.below([subject.top]) if name in model.gates):
        if not isinstance(gate.formula, Formula):
            rows.append((gate.name, name_of(gate.formula)))
        for index, formula in enumerate(formulas_in(gate.formula), 1):
            names[formula] = gate.name if formula is gate.formula else f"{gate.name}/{index}"
            inputs = [name_of(argument) for argument in formula.arguments]
            rows.append((names[formula], _equation(formula, inputs)))
    text = Message(
        "Each name means that its part works. {command} gives the picture.",
        command=Command("draw", Option("kind", "success")),
    )
    steps = [step(text, [Message("Name"), Message("Works if")], rows[::-1])]
    return Explanation("success-tree", Message("The success tree").english(), steps)


def _equation(formula: Formula, inputs: Sequence[str]) -> Text | str:
    listed = ", ".join(inputs)
    match formula.connective:
        case Connective.AND:
            return " & ".join(inputs)
        case Connective.OR:
            return " | ".join(inputs)
        case Connective.AT_LEAST:
            return Message("at least {least} of ({inputs})", least=formula.least, inputs=listed)
        case Connective.CARDINALITY:
            return Message(
                "{least} to {most} of ({inputs})",
                least=formula.least,
                most=formula.most,
                inputs=listed,
            )
    return f"{formula.connective}({listed})"
