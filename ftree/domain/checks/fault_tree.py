"""The rules for gates, events and parameters."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ftree.domain.events import BasicEvent, Connective, Formula, Gate, Operand, formulas_in
from ftree.domain.expressions import Expression, parameters_in
from ftree.domain.model import Model
from ftree.messages import (
    ElementKind,
    ElementName,
    Location,
    Message,
    Names,
    PluralMessage,
    Problem,
    Speller,
    Text,
    latinised,
    sentences,
    warning,
)

from .cycles import cycle_text, find_cycles
from .units import unit_problems

# The value of these depends on how many inputs are true, so a repeated input changes it.
_COUNTING_CONNECTIVES = frozenset(
    {Connective.AT_LEAST, Connective.CARDINALITY, Connective.XOR, Connective.IFF}
)


def definition_problems(model: Model, suspects: Sequence[str] = ()) -> list[Problem]:
    """Return the problems of the gates, events and parameters that do not depend on time.

    A cycle is shown from the first of the `suspects` that is in it.
    """
    return [
        *_undefined_events(model),
        *_undefined_parameters(model),
        *_gate_cycles(model, suspects),
        *_parameter_cycles(model, suspects),
        *_constants_out_of_range(model),
        *(problem for gate in model.gates.values() for problem in _counting_warnings(gate)),
        *unit_problems(model),
    ]


def look_alike_warnings(model: Model) -> Iterator[Problem]:
    """Yield a warning for each event whose name looks like another's, in a different alphabet."""
    events = list(model.events())
    if all(event.name.isascii() for event in events):
        return
    first_spellings: dict[str, str] = {}
    for event in events:
        first = first_spellings.setdefault(latinised(event.name), event.name)
        if first != event.name:
            description = Message(
                '"{first}" and "{second}" differ only in Cyrillic and Latin letters. '
                "They are taken as two events.",
                first=first,
                second=event.name,
            )
            element = ElementName(_kind_of(model, event.name), event.name)
            yield warning(description, event.location, code="look-alike-names", element=element)


def empty_model_errors(model: Model) -> Iterator[Problem]:
    """Yield an error if the model has neither a gate nor an event tree."""
    if model.gates or model.scenarios.trees:
        return
    description: Text = Message("The model has no gate.")
    location = None
    if model.files:
        advice = Message("If the logic is in another file, pass both files.")
        description, location = sentences(description, advice), Location(model.files[0])
    yield Problem(description, location, code="no-gate")


def probability_out_of_range(event: BasicEvent, value: float, time: float | None = None) -> Problem:
    """Return the error for a probability outside [0, 1]. `time` is when a law gives that value."""
    if time is None:
        description = Message(
            'Basic event "{event}" has probability {value:.15g}, which is outside [0, 1].',
            event=event.name,
            value=value,
        )
    else:
        description = Message(
            'Basic event "{event}" has probability {value:.15g} at {time:,.15g} h, '
            "which is outside [0, 1].",
            event=event.name,
            value=value,
            time=time,
        )
    element = ElementName("basic-event", event.name)
    return Problem(description, event.location, code="probability-out-of-range", element=element)


def _kind_of(model: Model, event: str) -> ElementKind:
    if event in model.gates:
        return "gate"
    return "basic-event" if event in model.basic_events else "house-event"


def _undefined_events(model: Model) -> Iterator[Problem]:
    events = dict.fromkeys(event.name for event in model.events())
    speller = Speller(events)
    for gate, inputs in model.inputs.items():
        for missing in (name for name in inputs if name not in events):
            cause = Message(
                'Gate "{gate}" uses "{name}", which is not defined.', gate=gate, name=missing
            )
            yield Problem(
                sentences(cause, speller.suggest(missing)),
                model.gates[gate].location,
                code="undefined-event",
                element=ElementName("gate", gate),
            )


def _undefined_parameters(model: Model) -> Iterator[Problem]:
    speller = Speller(model.parameters)

    def errors(
        kind: ElementKind, user: str, expression: Expression | None, location: Location | None
    ) -> Iterator[Problem]:
        for missing in (name for name in parameters_in(expression) if name not in model.parameters):
            cause = Message(
                '"{user}" uses parameter "{name}", which is not defined.', user=user, name=missing
            )
            yield Problem(
                sentences(cause, speller.suggest(missing)),
                location,
                code="undefined-parameter",
                element=ElementName(kind, user),
            )

    for event in model.basic_events.values():
        if not isinstance(event.probability, float):
            yield from errors("basic-event", event.name, event.probability, event.location)
    for parameter in model.parameters.values():
        yield from errors("parameter", parameter.name, parameter.value, parameter.location)


def _gate_cycles(model: Model, suspects: Sequence[str]) -> Iterator[Problem]:
    for cycle in find_cycles(model.inputs, suspects):
        yield Problem(
            Message("These gates form a cycle: {cycle}", cycle=cycle_text(cycle)),
            model.gates[cycle[0]].location,
            code="circular-definition",
            element=ElementName("gate", cycle[0]),
        )


def _parameter_cycles(model: Model, suspects: Sequence[str]) -> Iterator[Problem]:
    uses = {name: parameters_in(parameter.value) for name, parameter in model.parameters.items()}
    for cycle in find_cycles(uses, suspects):
        yield Problem(
            Message("These parameters form a cycle: {cycle}", cycle=cycle_text(cycle)),
            model.parameters[cycle[0]].location,
            code="circular-definition",
            element=ElementName("parameter", cycle[0]),
        )


def _constants_out_of_range(model: Model) -> Iterator[Problem]:
    for event in model.basic_events.values():
        if isinstance(event.probability, float) and not 0 <= event.probability <= 1:
            yield probability_out_of_range(event, event.probability)


def _counting_warnings(gate: Gate) -> Iterator[Problem]:
    """Yield a warning for each formula that is legal, but seldom means what its author thought."""
    for formula in formulas_in(gate.formula):
        if formula.connective not in _COUNTING_CONNECTIVES:
            continue
        element = ElementName("gate", gate.name)
        if repeated := _repeated_literals(formula.arguments):
            description = Message(
                'In gate "{gate}", this {connective} repeats {inputs}. Every repeat is counted.',
                gate=gate.name,
                connective=str(formula.connective),
                inputs=Names(repeated),
            )
            yield warning(description, gate.location, code="repeated-input", element=element)
        if cause := _why_constant(gate, formula):
            yield warning(cause, gate.location, code="constant-formula", element=element)


def _why_constant(gate: Gate, formula: Formula) -> Text | None:
    """Return why the limits of a formula make it always true or always false, if they do."""
    if formula.least > len(formula.arguments):
        return PluralMessage(
            'In gate "{gate}", this {connective} needs {least} of {count} input, '
            "so it never occurs.",
            'In gate "{gate}", this {connective} needs {least} of {count:,} inputs, '
            "so it never occurs.",
            len(formula.arguments),
            gate=gate.name,
            connective=str(formula.connective),
            least=formula.least,
        )
    if formula.connective == Connective.CARDINALITY and formula.least > formula.most:
        return Message(
            'In gate "{gate}", this cardinality has min above max, so it never occurs.',
            gate=gate.name,
        )
    if formula.connective == Connective.AT_LEAST and formula.least == 0:
        return Message(
            'In gate "{gate}", this atleast needs none of its inputs, so it always occurs.',
            gate=gate.name,
        )
    return None


def _repeated_literals(arguments: Sequence[Operand]) -> list[str]:
    """Return the events and negated events that appear more than once, as equations spell them."""

    def spelling(argument: Operand) -> str | None:
        if isinstance(argument, Formula) and argument.connective == Connective.NOT:
            negated = argument.arguments[0]
            return f"not {negated}" if isinstance(negated, str) else None
        return argument if isinstance(argument, str) else None

    counts = Counter(map(spelling, arguments))
    return [literal for literal, count in counts.items() if literal and count > 1]
