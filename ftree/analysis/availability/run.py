"""The availability of a repairable system, by the method that its size and its laws allow."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple, get_args

from ftree.analysis.common.demands import refuse_demands
from ftree.analysis.common.options import WholeNumberOption, options_to_repeat
from ftree.analysis.common.requirements import Criterion, Requirement, parse_criteria
from ftree.domain.events import Gate
from ftree.domain.laws.arrays import Array
from ftree.domain.model import Model, require_model
from ftree.domain.rbd import System
from ftree.domain.selection import choose_top
from ftree.domain.transforms.rbd import fault_tree_to_rbd
from ftree.domain.transforms.rbd_elements import system_with_current_laws
from ftree.domain.transforms.what_if import idle_settings
from ftree.engines.boolean.limits import Limits
from ftree.messages import (
    Command,
    Message,
    Names,
    Problem,
    UsageError,
    english_texts,
    sentences,
    warning,
)

from .missing_rates import require_rates
from .results import MEASURES, Availability, Point
from .solution import Method, Solution, steady_state_figures
from .solver import SystemSolver

WhileDown = Literal["stop", "run"]


class _Options(NamedTuple):
    top: str | Gate | None
    mission_time: float | str | None
    method: Method | None
    while_down: WhileDown | None
    require: str | float | Iterable[str] | None
    samples: WholeNumberOption
    seed: WholeNumberOption


def availability(
    model: Model,
    *,
    top: str | Gate | None = None,
    mission_time: float | str | None = None,
    method: Method | None = None,
    while_down: WhileDown | None = None,
    require: str | float | Iterable[str] | None = None,
    samples: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    memory: int | str | None = None,
    timeout: float | str | None = None,
) -> Availability:
    """Compute the availability, the downtime and the MTBF of a repairable system.

    Unlike a fault tree, this allows for standby spares and for a limited number of repair crews.
    The exact method solves a continuous-time Markov chain. If that chain is too large, bounds are
    computed from the groups alone. Laws other than exponential and Erlang need a discrete-event
    simulation.

    Parameters
    ----------
    model : Model
        A block diagram or a fault tree, in which every element that fails is repaired. An element
        with a probability of 1 is out of service, and takes no crew. Each event of a common-cause
        group is repaired on its own, and has the unavailability that `analyze` gives it.
    top : str or Gate, optional
        The block or gate to solve. The default is the model's top.
    mission_time : float or str, optional
        The time of the reliability and the end of the curves, in hours or as text such as "1y".
        The default is the model's mission time.
    method : {"exact", "bounds", "simulation"}, optional
        The method. The default is the first of these that fits the system.
    while_down : {"stop", "run"}, optional
        Whether the working elements stop while the system is down, or go on failing. The default
        is the model's setting. For a fault tree it is "run".
    require : str, float or iterable of str, optional
        Conditions to judge, such as "availability>=0.97".
    samples : int, optional
        The number of failures of elements that a simulation runs for. The default is 100,000, or
        200 for each element if that is more.
    seed : int, optional
        The seed of a simulation's random numbers. The default is 0.
    jobs : int, optional
        The most processes to use.
    memory : int or str, optional
        The limit on memory, in bytes or as text such as "4GB".
    timeout : float or str, optional
        The limit on time, in seconds or as text such as "5min".

    Returns
    -------
    Availability
        The figures of the system and of each of its groups.

    Raises
    ------
    ModelError
        If an element is never repaired, or the system has no steady state.
    UsageError
        If an option is wrong, or the model changes with time.
    LimitError
        If the chosen method does not fit the limits.

    Examples
    --------
    >>> import ftree
    >>> result = ftree.availability(ftree.load("example:pair-and-element"))
    >>> result.method, result.states, round(result.availability, 7)
    ('exact', 5, 0.9899078)
    """
    options = options_to_repeat(
        _Options(top, mission_time, method, while_down, require, samples, seed)
    )
    require_model(model)
    _check_choice(method, get_args(Method))
    _check_choice(while_down, get_args(WhileDown))
    criteria = parse_criteria(require, MEASURES)
    top_name = choose_top(model, top)
    hours = model.choose_time(mission_time)
    system = repairable_system(model, top_name, while_down)
    limits = Limits(jobs, memory, timeout)
    with limits.timed():
        solver = SystemSolver(system, hours, method, samples, seed, limits)
        solution, bounds = solver.solve()
        groups, group_warnings = solver.solve_groups(solution)

    curve = _curve(solver.times, solution)
    figures = steady_state_figures(solution.steady)
    figures["mttff"] = solution.mttff
    figures["reliability"] = curve[-1].reliability if curve else None
    ranges = solution.intervals or {}
    if bounds and solution.method == "bounds":
        ranges = bounds.certain_ranges()
    if solution.reliability_bounds:
        ranges = {**ranges, "reliability": solution.reliability_bounds}
    requirements = tuple(
        _judge(criterion, top_name, figures[criterion.measure], ranges.get(criterion.measure))
        for criterion in criteria
    )
    warnings = [
        # A warning with this code only advises the user to call this function.
        *(problem for problem in model.warnings if problem.code != "only-simulated"),
        *idle_settings(model, [(model, [top_name])]),
        *_stopping_machines(system, system.top or top_name),
        *solution.warnings,
        *group_warnings,
        *_ignored_settings(system),
    ]
    return Availability(
        **figures,
        model=model,
        system=system,
        top=top_name,
        mission_time=hours,
        method=solution.method,
        while_down="stop" if system.stops else "run",
        states=solution.states,
        bounds=bounds.ranges if bounds else None,
        bounds_valid=bounds.validity if bounds else None,
        errors=bounds.errors if bounds else None,
        intervals=solution.intervals,
        reliability_bounds=solution.reliability_bounds,
        groups=tuple(groups),
        curve=curve,
        requirements=requirements,
        warnings=english_texts(warnings),
        options=options,
    )


def _check_choice(value: str | None, choices: tuple[str, ...]) -> None:
    if value and value not in choices:
        raise UsageError(
            Message('"{value}" is not one of {choices}.', value=str(value), choices=Names(choices))
        )


def repairable_system(model: Model, top: str, while_down: WhileDown | None = None) -> System:
    """Return the model as a block diagram. Raise an error unless all of it is repaired."""
    refuse_demands(model, "availability")
    if model.evolves or model.substitutions:
        raise UsageError(
            Message(
                "A tree that changes has no steady state. {command} follows it over time.",
                command=Command("timeline"),
            )
        )
    try:
        system = system_with_current_laws(model, fault_tree_to_rbd(model, top))
    except UsageError as error:
        advice = Message("{command} gives its average unavailability.", command=Command("timeline"))
        raise UsageError(sentences(error.description, advice)) from None
    if while_down is not None:
        system = replace(system, stops=while_down == "stop")
    require_rates(model, system.leaves(system.top or top))
    return system


def _judge(
    criterion: Criterion, top: str, value: float | None, interval: tuple[float, float] | None
) -> Requirement:
    """Return the verdict on a figure. If only its bounds are known, they decide."""
    if value is None and interval is not None:
        return replace(criterion.judge(top, interval[0], interval), value=None)
    return criterion.judge(top, value, interval)


def _stopping_machines(system: System, top: str) -> Iterator[Problem]:
    out = [element.name for element in system.leaves(top) if element.is_out]
    if out and system.fixed_state(top) is False:
        message = Message(
            '"{top}" cannot work while these are out of service: {names}.',
            top=top,
            names=Names(out),
        )
        yield warning(message, code="never-works")


def _ignored_settings(system: System) -> Iterator[Problem]:
    if system.max_interruption:
        message = Message("The availability counts every outage, whatever max_interruption is.")
        yield warning(message, code="unused-setting")


def _curve(times: Array, solution: Solution) -> tuple[Point, ...]:
    if solution.availability_curve is None and solution.reliability_curve is None:
        return ()
    availabilities = _known_values(solution.availability_curve, len(times))
    reliabilities = _known_values(solution.reliability_curve, len(times))
    return tuple(map(Point, times.tolist(), availabilities, reliabilities))


def _known_values(values: Array | None, count: int) -> list[float | None]:
    """Return the values of a curve, with None for each that is not known."""
    if values is None:
        return [None] * count
    return [None if math.isnan(value) else value for value in values.tolist()]
