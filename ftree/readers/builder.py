"""Models made in code."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from ftree.domain.checks.model import check_model
from ftree.domain.dates import to_date, to_moment
from ftree.domain.events import (
    BasicEvent,
    Event,
    Formula,
    Gate,
    HouseEvent,
    Operand,
    as_operand,
    formulas_in,
)
from ftree.domain.expressions import Expression, Operation, Parameter, as_expression, operations_in
from ftree.domain.instructions import Kind, Setting
from ftree.domain.model import Model
from ftree.domain.quantities import to_hours, to_period
from ftree.domain.stages import Change, Cycle, PlannedChange, Stage
from ftree.messages import ModelError, Problem, Speller, UsageError, errors_among


def build(
    *tops: Formula | Event | Model,
    name: str = "",
    mission_time: float | str | None = None,
    stages: Sequence[Stage] = (),
    duration: float | str | None = None,
    cycles: int | None = None,
    changes: Sequence[Change] = (),
    start: date | str | None = None,
) -> Model:
    """Make a model of the given gates and of everything that they use.

    A lone formula or basic event becomes a gate named "top". The `stages` form a cycle of length
    `duration`, run `cycles` times. `start` is the date at time 0. If the first argument is a
    model, the result is a copy of it with the changes added and the other keywords replaced.

    >>> import ftree
    >>> pump_a, pump_b = ftree.BasicEvent("pump-a", 0.1), ftree.BasicEvent("pump-b", 0.1)
    >>> valve = ftree.BasicEvent("valve", 0.001)
    >>> model = ftree.build(ftree.Gate("no-flow", pump_a & pump_b | valve))
    >>> round(ftree.analyze(model).probability, 6)
    0.01099
    """
    base = Model(gates={}, basic_events={}, house_events={}, parameters={})
    if tops and isinstance(tops[0], Model):
        base, tops = tops[0], tops[1:]
    elif len(tops) == 1 and isinstance(tops[0], Formula | BasicEvent):
        tops = (Gate("top", tops[0]),)
    stages, changes = list(stages), list(changes)
    if not all(isinstance(s, Stage) for s in stages) or not all(
        isinstance(c, Change) for c in changes
    ):
        raise UsageError("stages= takes Stage objects, and changes= takes Change objects")
    collector = _Collector(base)
    for top in tops:
        if not isinstance(top, Event):
            raise UsageError('build() takes gates; name each formula with Gate("name", formula)')
        collector.operand(top)
    for event in (stage.top for stage in stages if isinstance(stage.top, Event)):
        collector.operand(event)
    collector.finish()
    day = base.start if start is None else to_date(start)
    cycle = _cycle(base.cycle, [_stage(stage, collector) for stage in stages], duration, cycles)
    planned = [_change(change, day, collector) for change in changes]
    collector.finish()
    stated = base.stated_mission_time if cycles is None else None
    model = replace(
        base,
        name=name or base.name,
        gates=collector.gates,
        basic_events=collector.basic_events,
        house_events=collector.house_events,
        parameters=collector.parameters,
        cycle=cycle,
        changes=(*base.changes, *planned),
        start=day,
        checksums={},
        stated_tops=None if tops else base.stated_tops,
        stated_mission_time=stated if mission_time is None else to_hours(mission_time),
    )
    problems = [*collector.problems, *check_model(model)]
    if errors := errors_among(problems):
        raise ModelError(errors)
    return replace(model, warnings=tuple(dict.fromkeys([*base.warnings, *problems])))


def _cycle(
    cycle: Cycle | None, stages: list[Stage], duration: float | str | None, count: int | None
) -> Cycle | None:
    if stages:
        cycle = replace(cycle or Cycle("cycle", ()), stages=tuple(stages))
    if cycle is None:
        if duration is not None or count is not None:
            raise UsageError("the model has no stages, so it has no cycle to time or to repeat")
        return None
    if count is not None and not (count >= 1 and count % 1 == 0):
        raise UsageError(f"the number of cycles must be 1, 2, 3, ..., not {count}")
    length = cycle.duration if duration is None else to_period(duration)
    return replace(cycle, duration=length, count=int(count or cycle.count))


def _stage(stage: Stage, collector: "_Collector") -> Stage:
    top = collector.name_of(stage.top) if isinstance(stage.top, Event) else stage.top
    settings = collector.settings(stage.set, f'stage "{stage.name}"')
    return replace(stage, top=top, set={}, instructions=(*stage.instructions, *settings))


def _change(change: Change, start: datetime | None, collector: "_Collector") -> PlannedChange:
    renewed = list(change.renew) if isinstance(change.renew, Iterable) else [change.renew]
    renewed = [change.renew] if isinstance(change.renew, str) else renewed
    if not all(isinstance(event, str | Event) for event in renewed):
        raise UsageError(f'change "{change.name}" can renew only basic events, or their names')
    return PlannedChange(
        change.name,
        to_moment(change.at, start),
        None if change.every is None else to_period(change.every),
        collector.settings(change.set, f'change "{change.name}"'),
        tuple(event if isinstance(event, str) else collector.name_of(event) for event in renewed),
        change.label,
    )


class _Collector:
    """Finds the definitions embedded in formulas and laws, and leaves their names in place."""

    def __init__(self, base: Model) -> None:
        self.gates, self.house_events = dict(base.gates), dict(base.house_events)
        self.basic_events, self.parameters = dict(base.basic_events), dict(base.parameters)
        self.problems: list[Problem] = []
        self._met: dict[tuple[str, str], Event | Parameter] = {
            **{("events", event.name): event for event in base.events()},
            **{("parameters", name): found for name, found in base.parameters.items()},
        }
        self._queue: list[Event | Parameter] = []

    def name_of(self, item: Event | Parameter) -> str:
        kind = "events" if isinstance(item, Event) else "parameters"
        if (kind, item.name) not in self._met:
            self._met[kind, item.name] = item
            self._queue.append(item)
        elif not _same(self._met[kind, item.name], item):
            self.problems.append(Problem(f'two different {kind} are named "{item.name}"'))
        return item.name

    def finish(self) -> None:
        for item in self._queue:  # The queue grows as it is read.
            if isinstance(item, Gate):
                self.gates[item.name] = replace(item, formula=self.operand(item.formula))
            elif isinstance(item, BasicEvent):
                law = None if item.probability is None else self.expression(item.probability)
                self.basic_events[item.name] = replace(item, probability=law)
            elif isinstance(item, HouseEvent):
                self.house_events[item.name] = item
            elif isinstance(item, Parameter):
                self.parameters[item.name] = replace(item, value=self.expression(item.value))
        self._queue.clear()

    def settings(self, values: Mapping[Any, Any], owner: str) -> tuple[Setting, ...]:
        made = []
        for key, value in values.items():
            target = self._named(key, owner) if isinstance(key, str) else key
            if isinstance(target, Gate):
                made.append(Setting("gate", self.name_of(target), self.operand(as_operand(value))))
            elif isinstance(target, HouseEvent):
                state = HouseEvent(target.name, value).state
                made.append(Setting("house-event", self.name_of(target), bool(state)))
            elif isinstance(target, BasicEvent | Parameter):
                kind: Kind = "parameter" if isinstance(target, Parameter) else "basic-event"
                law = self.expression(as_expression(value))
                made.append(Setting(kind, self.name_of(target), law))
            elif target is not None:
                raise UsageError(f"{owner} can set gates, events and parameters, not {key!r}")
        return tuple(made)

    def _named(self, name: str, owner: str) -> Event | Parameter | None:
        self.finish()
        found = [
            self._met[key] for key in (("events", name), ("parameters", name)) if key in self._met
        ]
        if len(found) == 1:
            return found[0]
        if found:
            raise UsageError(f'"{name}" is both an event and a parameter; give the object itself')
        hint = Speller(known for _, known in self._met).hint(name)
        self.problems.append(Problem(f'{owner} sets "{name}", which is not defined.{hint}'))
        return None

    def operand(self, operand: Operand) -> Operand:
        formulas = formulas_in(operand)
        uses = Counter(a for f in formulas for a in f.arguments if isinstance(a, Formula))
        # Operators make a | b | c of two formulas, where the analyst means one gate.
        merged = {
            inner
            for outer in formulas
            if outer.connective in ("and", "or", "xor")
            for inner in outer.arguments
            if isinstance(inner, Formula) and inner.connective == outer.connective
            if uses[inner] == 1
        }
        lowered: dict[Formula, Formula] = {}

        def lower(argument: Operand) -> Operand:
            if isinstance(argument, Event):
                return self.name_of(argument)
            return lowered[argument] if isinstance(argument, Formula) else argument

        def spread(formula: Formula) -> Iterable[Operand]:
            stack = list(reversed(formula.arguments))
            while stack:
                argument = stack.pop()
                if isinstance(argument, Formula) and argument in merged:
                    stack.extend(reversed(argument.arguments))
                else:
                    yield lower(argument)

        for formula in formulas:
            if formula not in merged:
                lowered[formula] = replace(formula, arguments=tuple(spread(formula)))
        return lower(operand)

    def expression(self, expression: Expression) -> Expression:
        lowered: dict[Operation, Operation] = {}

        def lower(argument: Expression) -> Expression:
            if isinstance(argument, Parameter):
                return self.name_of(argument)
            return lowered.get(argument, argument) if isinstance(argument, Operation) else argument

        for operation in operations_in(expression):
            if operation.arguments:
                arguments = tuple(map(lower, operation.arguments))
                lowered[operation] = replace(operation, arguments=arguments)
        return lower(expression)


def _same(first: Event | Parameter, second: Event | Parameter) -> bool:
    return first is second or (type(first) is type(second) and vars(first) == vars(second))
