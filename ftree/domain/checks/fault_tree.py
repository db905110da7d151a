"""The rules that a model must keep, whatever it was read from."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ftree.domain.events import BasicEvent, Connective, Formula, Gate, Operand, formulas_in
from ftree.domain.expressions import Expression, parameters_in
from ftree.domain.model import Model
from ftree.domain.names import counted, quoted
from ftree.domain.traversal import postorder
from ftree.messages import ElementName, Location, Message, Problem, Speller, latinised, warning

from .units import unit_problems

# Lets 0.333333 stand for a third.
_FRACTION_TOLERANCE = 1e-5
_LONGEST_PATH_SHOWN = 40


def find_problems(model: Model) -> list[Problem]:
    """Every error and warning that does not depend on the mission time."""
    problems = [*definition_problems(model), *_stage_problems(model), *_look_alikes(model)]
    if not model.gates and not model.scenarios.trees:
        location = Location(model.files[0]) if model.files else None
        advice = "; if the logic is in another file, pass both" if model.files else ""
        problems.append(Problem(f"the model has no gate{advice}", location))
    return problems


def definition_problems(model: Model, suspects: Sequence[str] = ()) -> list[Problem]:
    """A cycle is shown from the first of the `suspects` that it holds."""
    uses = {name: parameters_in(p.value) for name, p in model.parameters.items()}
    gates, parameters = model.gates.items(), model.parameters.items()
    return [
        *_undefined_names(model),
        *cycles("gates", model.inputs, {n: g.location for n, g in gates}, suspects),
        *cycles("parameters", uses, {n: p.location for n, p in parameters}, suspects),
        *_plain_probabilities(model),
        *(p for gate in model.gates.values() for p in _odd_counts(gate)),
        *unit_problems(model),
    ]


def _undefined_names(model: Model) -> Iterator[Problem]:
    events = {event.name: None for event in model.events()}
    speller = Speller(events)
    for name, inputs in model.inputs.items():
        for missing in (n for n in inputs if n not in events):
            message = f'gate "{name}" uses "{missing}", which is not defined.'
            yield Problem(message + speller.hint(missing), model.gates[name].location)
    speller = Speller(model.parameters)
    users: list[tuple[str, Expression | None, Location | None]] = [
        *((e.name, e.probability, e.location) for e in model.basic_events.values()),
        *((p.name, p.value, p.location) for p in model.parameters.values()),
    ]
    for name, expression, location in users:
        for missing in (n for n in parameters_in(expression) if n not in model.parameters):
            message = f'"{name}" uses parameter "{missing}", which is not defined.'
            yield Problem(message + speller.hint(missing), location)


def _look_alikes(model: Model) -> Iterator[Problem]:
    first: dict[str, str] = {}
    events = list(model.events())
    for event in () if all(event.name.isascii() for event in events) else events:
        other = first.setdefault(latinised(event.name), event.name)
        if other != event.name:
            message = f'"{other}" and "{event.name}" differ only in Cyrillic and Latin letters'
            yield warning(f"{message}, and are taken as two events", event.location)


def cycles(
    kind: str,
    uses: Mapping[str, Sequence[str]],
    places: Mapping[str, Location | None],
    suspects: Sequence[str] = (),
) -> Iterator[Problem]:
    """One shortest cycle, as its path, for each knot of definitions that use one another."""
    rank = {name: i for i, name in enumerate(postorder(uses, lambda name: uses.get(name, ())))}
    if all(rank[used] < rank[name] for name in uses for used in uses[name]):
        return
    import networkx as nx

    graph = nx.DiGraph((name, used) for name in uses for used in uses[name] if used in uses)
    position = {name: i for i, name in enumerate(dict.fromkeys([*suspects, *uses]))}
    for knot in nx.strongly_connected_components(graph):
        start = min(knot, key=position.__getitem__)
        inside = [used for used in uses[start] if used in knot]
        if not inside:
            continue
        steps = nx.single_source_shortest_path_length(graph.subgraph(knot).reverse(), start)
        path = [start]
        while len(path) == 1 or path[-1] != start:
            path.append(min((n for n in uses[path[-1]] if n in knot), key=steps.__getitem__))
        if len(path) > _LONGEST_PATH_SHOWN:
            half = _LONGEST_PATH_SHOWN // 2
            path[half:-half] = [f"({len(path) - 2 * half:,} more)"]
        yield Problem(f"{kind} form a cycle: {' -> '.join(path)}", places[start])


def _plain_probabilities(model: Model) -> Iterator[Problem]:
    for event in model.basic_events.values():
        if isinstance(event.probability, float) and not 0 <= event.probability <= 1:
            yield probability_out_of_range(event, event.probability)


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


def _odd_counts(gate: Gate) -> Iterator[Problem]:
    """Legal formulas that seldom mean what their author thought."""
    for formula in formulas_in(gate.formula):
        kind, size = formula.connective, len(formula.arguments)
        if kind not in ("atleast", "cardinality", "xor", "iff"):
            continue
        start = f'gate "{gate.name}": this {kind}'
        if repeated := _repeated(formula.arguments):
            message = f"{start} repeats {quoted(repeated)}, and every repeat is counted"
            yield warning(message, gate.location)
        if formula.least > size:
            message = f"{start} needs {formula.least} of {counted(size, 'input')}"
            yield warning(f"{message}, so it never occurs", gate.location)
        elif kind == "cardinality" and formula.least > formula.most:
            yield warning(f"{start} has min above max, so it never occurs", gate.location)
        elif kind == "atleast" and formula.least == 0:
            yield warning(f"{start} needs none of its inputs, so it always occurs", gate.location)


def _repeated(arguments: Sequence[Operand]) -> list[str]:
    def spelling(argument: Operand) -> str | None:
        if isinstance(argument, Formula) and argument.connective == Connective.NOT:
            inner = argument.arguments[0]
            return f"not {inner}" if isinstance(inner, str) else None
        return argument if isinstance(argument, str) else None

    return [name for name, uses in Counter(map(spelling, arguments)).items() if name and uses > 1]


def _stage_problems(model: Model) -> Iterator[Problem]:
    if model.cycle is None:
        return
    names: set[str] = set()
    for stage in model.stages:
        start, place = f'stage "{stage.name}"', stage.location
        if stage.name in names:
            yield Problem(f"{start} is defined twice", place)
        names.add(stage.name)
        if not 0 < stage.fraction <= 1:
            yield Problem(f"{start} has time fraction {stage.fraction:g}, outside (0, 1]", place)
        if isinstance(stage.top, str) and stage.top not in model.gates:
            hint = Speller(model.gates).hint(stage.top)
            yield Problem(f'{start} has top "{stage.top}", which is not a gate.{hint}', place)
    total = math.fsum(stage.fraction for stage in model.stages)
    if not abs(total - 1) <= _FRACTION_TOLERANCE:
        message = f'the time fractions of "{model.cycle.name}" sum to {total:.10g}, not to 1'
        yield Problem(message, model.cycle.location)
