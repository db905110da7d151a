"""Makes a model of Python objects that hold one another, such as `Gate("top", pump | valve)`."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import Any

from ftree.domain.dates import to_date, to_moment
from ftree.domain.events import (
    BasicEvent,
    Connective,
    Event,
    Formula,
    Gate,
    HouseEvent,
    Operand,
    as_operand,
    formulas_in,
)
from ftree.domain.expressions import Expression, Operation, Parameter, as_expression, operations_in
from ftree.domain.instructions import (
    BasicEventSetting,
    GateSetting,
    HouseEventSetting,
    ParameterSetting,
    Setting,
)
from ftree.domain.model import Model
from ftree.domain.quantities import to_hours, to_period
from ftree.domain.stages import Change, Cycle, PlannedChange, Stage
from ftree.messages import (
    ElementName,
    Message,
    ModelError,
    Speller,
    UsageError,
    errors_among,
    sentences,
)

from .builder import ModelBuilder, empty_model
from .problem_log import titled

_ASSOCIATIVE = (Connective.AND, Connective.OR, Connective.XOR)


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

    Parameters
    ----------
    *tops : Gate, or one formula or BasicEvent
        The top gates. A single formula or basic event becomes a gate named "top". If the first
        argument is a Model, the result is a copy of it: gates and changes are added to it, and
        the other keywords replace what it has.
    name : str, optional
        The name of the model, for reports.
    mission_time : float or str, optional
        In hours, or with a unit, such as "5y". By default it is the length of all the cycles, or
        else one year.
    stages : sequence of Stage, optional
        The stages of the process cycle, in order.
    duration : float or str, optional
        The length of one cycle, in hours or with a unit.
    cycles : int, optional
        How many times the cycle is run.
    changes : sequence of Change, optional
        The dated changes to the plant.
    start : date or str, optional
        The date at time 0. With it, the time of a change can be a date.

    Returns
    -------
    Model

    Raises
    ------
    ModelError
        If the model breaks a rule: for example, two different events have one name.
    UsageError
        If an argument has the wrong type or value.

    Examples
    --------
    >>> import ftree
    >>> pump_a, pump_b = ftree.BasicEvent("pump-a", 0.1), ftree.BasicEvent("pump-b", 0.1)
    >>> valve = ftree.BasicEvent("valve", 0.001)
    >>> model = ftree.build(ftree.Gate("no-flow", pump_a & pump_b | valve))
    >>> round(ftree.analyze(model).probability, 6)
    0.01099
    """
    stages, changes = list(stages), list(changes)
    if not all(isinstance(stage, Stage) for stage in stages):
        raise UsageError(Message("stages= takes Stage objects."))
    if not all(isinstance(change, Change) for change in changes):
        raise UsageError(Message("changes= takes Change objects."))
    base, top_events = _base_and_tops(tops)
    # A new number of cycles gives a new length to the mission.
    stated_time = base.stated_mission_time if cycles is None else None
    base = replace(
        base,
        name=name or base.name,
        start=base.start if start is None else to_date(start),
        stated_tops=None if top_events else base.stated_tops,
        stated_mission_time=stated_time if mission_time is None else to_hours(mission_time),
    )
    builder = ModelBuilder(base)
    flattener = _Flattener(builder)
    for top in (*top_events, *(stage.top for stage in stages)):
        if isinstance(top, Event):
            flattener.name_of(top)
    flattener.define_pending()
    flat_stages = [flattener.stage(stage) for stage in stages]
    if cycle := _updated_cycle(base.cycle, flat_stages, duration, cycles):
        builder.add_cycle(cycle)
    for change in changes:
        builder.add_change(flattener.change(change, base.start))
    flattener.define_pending()
    model, problems = builder.finish(), builder.log.problems
    if model is None or errors_among(problems):
        raise ModelError(errors_among(problems))
    return replace(model, warnings=tuple(dict.fromkeys([*base.warnings, *problems])))


def _base_and_tops(arguments: Sequence[Formula | Event | Model]) -> tuple[Model, list[Event]]:
    """Return the model to extend, and the events to add to it."""
    base = empty_model()
    if arguments and isinstance(arguments[0], Model):
        base, arguments = arguments[0], arguments[1:]
    elif len(arguments) == 1 and isinstance(arguments[0], Formula | BasicEvent):
        arguments = [Gate("top", arguments[0])]
    events = [argument for argument in arguments if isinstance(argument, Event)]
    if len(events) < len(arguments):
        raise UsageError(
            Message('build() takes gates. Name each formula with Gate("name", formula).')
        )
    return base, events


def _updated_cycle(
    cycle: Cycle | None, stages: list[Stage], duration: float | str | None, count: int | None
) -> Cycle | None:
    if stages:
        cycle = replace(cycle or Cycle("cycle", ()), stages=tuple(stages))
    if cycle is None:
        if duration is not None or count is not None:
            raise UsageError(
                Message("The model has no stages, so it has no cycle to time or to repeat.")
            )
        return None
    if count is not None and not (count >= 1 and count % 1 == 0):
        raise UsageError(
            Message("The number of cycles must be 1, 2, 3, ..., not {number}.", number=count)
        )
    hours = cycle.duration if duration is None else to_period(duration)
    return replace(cycle, duration=hours, count=int(count or cycle.count))


class _Flattener:
    """Hands the objects inside formulas and laws to the builder, and leaves their names in place.

    The walk is breadth-first and uses no recursion, so a tree may have any depth.
    """

    def __init__(self, builder: ModelBuilder) -> None:
        self._builder = builder
        self._pending: list[Event | Parameter] = []

    def name_of(self, item: Event | Parameter) -> str:
        """Return the name of an object. A new object waits for `define_pending`."""
        if self._builder.declare_object(item):
            self._pending.append(item)
        return item.name

    def define_pending(self) -> None:
        define = self._builder.define_object
        for item in self._pending:  # The list grows while it is read.
            if isinstance(item, Gate):
                define(replace(item, formula=self._formula(item.formula)))
            elif isinstance(item, BasicEvent) and item.probability is not None:
                define(replace(item, probability=self._expression(item.probability)))
            elif isinstance(item, BasicEvent | HouseEvent):
                define(item)
            elif isinstance(item, Parameter):
                define(replace(item, value=self._expression(item.value)))
        self._pending.clear()

    def stage(self, stage: Stage) -> Stage:
        top = self.name_of(stage.top) if isinstance(stage.top, Event) else stage.top
        settings = self._settings(stage.set, ElementName("stage", stage.name))
        return replace(stage, top=top, set={}, instructions=(*stage.instructions, *settings))

    def change(self, change: Change, start: datetime | None) -> PlannedChange:
        owner = ElementName("change", change.name)
        is_list = isinstance(change.renew, Iterable) and not isinstance(change.renew, str)
        renewed: list[Any] = list(change.renew) if is_list else [change.renew]
        if not all(isinstance(event, str | Event) for event in renewed):
            message = Message("It can renew only basic events, or their names.")
            raise UsageError(titled(owner, message))
        return PlannedChange(
            change.name,
            to_moment(change.at, start),
            None if change.every is None else to_period(change.every),
            self._settings(change.set, owner),
            tuple(event if isinstance(event, str) else self.name_of(event) for event in renewed),
            change.label,
        )

    def _settings(self, values: Mapping[Any, Any], owner: ElementName) -> tuple[Setting, ...]:
        settings = []
        for key, value in values.items():
            target = self._find(key, owner) if isinstance(key, str) else key
            if target is not None:
                settings.append(self._setting(target, value, owner))
        return tuple(settings)

    def _setting(self, target: object, value: Any, owner: ElementName) -> Setting:
        if isinstance(target, Gate):
            return GateSetting(self.name_of(target), self._formula(as_operand(value)))
        if isinstance(target, HouseEvent):
            # The constructor refuses a value that is neither true nor false.
            state = bool(HouseEvent(target.name, value).state)
            return HouseEventSetting(self.name_of(target), state)
        if isinstance(target, BasicEvent | Parameter):
            expression = self._expression(as_expression(value))
            if isinstance(target, Parameter):
                return ParameterSetting(self.name_of(target), expression)
            return BasicEventSetting(self.name_of(target), expression)
        message = Message("It can set gates, events and parameters, not {key}.", key=repr(target))
        raise UsageError(titled(owner, message))

    def _find(self, name: str, owner: ElementName) -> Event | Parameter | None:
        """Return the object with a name, or report that there is none."""
        self.define_pending()
        objects = self._builder.objects
        event = objects.get(ElementName("event", name))
        parameter = objects.get(ElementName("parameter", name))
        if event is not None and parameter is not None:
            raise UsageError(
                Message(
                    '"{name}" is both an event and a parameter. Give the object itself.', name=name
                )
            )
        if event is None and parameter is None:
            message = Message('It sets "{name}", which is not defined.', name=name)
            suggestion = Speller(key.name for key in objects).suggest(name)
            self._builder.log.error(
                sentences(message, suggestion), None, code="undefined-event", element=owner
            )
        return parameter if event is None else event

    def _formula(self, operand: Operand) -> Operand:
        formulas = formulas_in(operand)
        chain_links = _chain_links(formulas)
        flattened: dict[Formula, Formula] = {}

        def flatten(argument: Operand) -> Operand:
            if isinstance(argument, Event):
                return self.name_of(argument)
            return flattened[argument] if isinstance(argument, Formula) else argument

        for formula in formulas:
            if formula not in chain_links:
                arguments = tuple(map(flatten, _chain_inputs(formula, chain_links)))
                flattened[formula] = replace(formula, arguments=arguments)
        return flatten(operand)

    def _expression(self, expression: Expression) -> Expression:
        flattened: dict[Operation, Operation] = {}

        def flatten(argument: Expression) -> Expression:
            if isinstance(argument, Parameter):
                return self.name_of(argument)
            if isinstance(argument, Operation):
                return flattened.get(argument, argument)
            return argument

        for operation in operations_in(expression):
            if operation.arguments:
                arguments = tuple(map(flatten, operation.arguments))
                flattened[operation] = replace(operation, arguments=arguments)
        return flatten(expression)


def _chain_links(formulas: list[Formula]) -> set[Formula]:
    """Return the formulas to merge into the one formula that uses them.

    Python makes two formulas of `a | b | c`, where the analyst means one gate.
    """
    nestings = [
        (outer, inner)
        for outer in formulas
        for inner in outer.arguments
        if isinstance(inner, Formula)
    ]
    use_counts = Counter(inner for _, inner in nestings)
    return {
        inner
        for outer, inner in nestings
        if outer.connective in _ASSOCIATIVE
        and inner.connective == outer.connective
        and use_counts[inner] == 1
    }


def _chain_inputs(formula: Formula, chain_links: set[Formula]) -> Iterator[Operand]:
    """Yield the inputs of a formula from left to right, with each link replaced by its inputs."""
    stack = list(reversed(formula.arguments))
    while stack:
        argument = stack.pop()
        if isinstance(argument, Formula) and argument in chain_links:
            stack.extend(reversed(argument.arguments))
        else:
            yield argument
