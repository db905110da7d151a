"""Finds the cheapest spares that reach a reliability, or the best spares for a budget."""

import math
from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Literal, NamedTuple, get_args

import numpy as np

from ftree.analysis.common.demands import require_one_demand
from ftree.analysis.common.measures import Measure
from ftree.analysis.common.options import NumberOption, WholeNumberOption, options_to_repeat
from ftree.analysis.rbd.mission_reliability import SeriesDecomposition
from ftree.domain.events import Gate
from ftree.domain.model import Model, require_model
from ftree.domain.selection import choose_top
from ftree.domain.transforms.spares import improved_model
from ftree.engines.boolean.limits import Limits
from ftree.messages import Command, Message, Names, Option, UsageError, english_texts

from .candidates import MOST_SPARES, max_spares_of
from .gains import gains_of_plan
from .greedy import greedy_steps
from .objective import Objective
from .plan_tables import cost_curve, plan_lines, step_points
from .problem import AllocationProblem
from .results import Gain, Improvement
from .search import SearchResult, exact_search
from .strategies import compare_strategies
from .warnings import plan_warnings, tested_events

Method = Literal["exact", "gain-per-cost", "weakest-first"]
Kind = Literal["hot", "warm", "cold"]

# The failure rate of a waiting spare, as a fraction of the working rate.
_STANDBY_FACTORS = {"hot": 1.0, "warm": 0.5, "cold": 0.0}


class _Options(NamedTuple):
    """The options that a report repeats, except the limits on resources."""

    target: NumberOption
    budget: NumberOption
    spare: Kind | None
    standby: NumberOption
    max_spares: WholeNumberOption
    method: Method | None
    top: str | Gate | None
    mission_time: float | str | None


def improve(
    model: Model,
    *,
    target: float | None = None,
    budget: float | None = None,
    limits: Mapping[str, float] | None = None,
    spare: Kind | None = None,
    standby: float | None = None,
    max_spares: int | None = None,
    method: Method | None = None,
    top: str | Gate | None = None,
    mission_time: float | str | None = None,
    jobs: int | None = None,
    memory: int | str | None = None,
    timeout: float | str | None = None,
) -> Improvement:
    """Find the cheapest spares that reach a reliability, or the best spares for a budget.

    This is the redundancy allocation problem. The exact method is dynamic programming over the
    parts in series, or else branch and bound.

    Parameters
    ----------
    model : Model
        A block diagram, or a coherent fault tree without changes.
    target : float, optional
        The reliability to reach, above 0 and at most 1.
    budget : float, optional
        The most that the spares may cost. A spare costs 1 unless its element has a cost.
    limits : mapping of str to float, optional
        The most of each other resource, such as ``{"mass": 50}``.
    spare : {"hot", "warm", "cold"}, optional
        How a spare waits. The default is "hot", or "warm" if `standby` is given.
    standby : float, optional
        The failure rate of a warm spare, as a fraction of the working rate. The default is 0.5.
    max_spares : int, optional
        The most spares for any element. Without it, an element gets what its data allow, or 3.
    method : {"exact", "gain-per-cost", "weakest-first"}, optional
        The default is "exact". The other two are greedy: they add one spare at a time.
    top : str or Gate, optional
        The top event. The default is the only top gate of the model.
    mission_time : float or str, optional
        In hours, or with a unit, such as "2y". The default is that of the model.
    jobs : int, optional
        The number of cores to use. The default is all of them.
    memory : int or str, optional
        The limit on memory, in bytes or with a unit, such as "2GB".
    timeout : float or str, optional
        The limit on time, in seconds or with a unit.

    Returns
    -------
    Improvement
        The plan, the improved model and the gains. If the target is out of reach, `met` is false.

    Raises
    ------
    UsageError
        If there is no target, budget or limit, or the model is not coherent or changes with time.
    LimitError
        If the limit on memory or time is reached.

    Examples
    --------
    >>> import ftree
    >>> plan = ftree.improve(ftree.load("example:air-supply"), target=0.8, spare="cold")
    >>> plan.spares, plan.optimal, round(plan.reliability_after, 4)
    ({'e6': 1, 'e8': 1}, True, 0.8416)
    """
    given = _Options(target, budget, spare, standby, max_spares, method, top, mission_time)
    options = dict(options_to_repeat(given))
    require_model(model)
    limits = dict(limits or {})
    method = method or "exact"
    spare = spare or ("hot" if standby is None else "warm")
    _check_choice(spare, get_args(Kind))
    _check_choice(method, get_args(Method))
    _check_goal(target, budget, limits)
    _check_spares(spare, standby, max_spares)
    _check_model_is_static(model)
    # A report repeats the call as a command, where each limit is one NAME=X.
    options["limit"] = [f"{resource}={limit:.15g}" for resource, limit in limits.items()]
    top_name, time = choose_top(model, top), model.choose_time(mission_time)
    require_one_demand(model, time, "improve")

    run_limits = Limits(jobs, memory, timeout)
    with run_limits.timed():
        before = _decompose(model, top_name, max_spares, run_limits)
        standby_factor = standby or _STANDBY_FACTORS[spare]
        problem = AllocationProblem(before, time, standby_factor, max_spares, ["cost", *limits])
        objective = _objective(problem, target, budget, limits)
        steps = list(greedy_steps(objective, weakest_first=method == "weakest-first"))
        is_exact = method == "exact"
        result = exact_search(objective) if is_exact else SearchResult(steps[-1], is_optimal=False)

        solution, candidates = result.solution, problem.candidates
        counts = zip(candidates.names, solution.plan.tolist(), strict=True)
        spares = {name: count for name, count in counts if count}
        resources_used = (solution.plan @ candidates.amounts[:, 1:]).tolist()
        improved = _model_with_spares(model, problem, spares)
        if mission_time is not None:
            improved = replace(improved, stated_mission_time=time)
        after = SeriesDecomposition(improved, _improved_top(model, improved, top_name), run_limits)
        curve = cost_curve(objective, steps, result)
        is_search_cut_short = is_exact and not result.is_optimal
        gains = gains_of_plan(before, after, time)
        mean_before, mean_after = _means(gains, time) if tested_events(before) else (None, None)
        return Improvement(
            model=model,
            improved=improved,
            top=top_name,
            mission_time=time,
            method=method,
            spare=spare,
            target=target,
            budget=budget,
            limits=limits,
            met=None if target is None else objective.meets_target(solution),
            optimal=result.is_optimal and candidates.is_complete,
            spares=spares,
            cost=solution.cost,
            resources=dict(zip(limits, resources_used, strict=True)),
            reliability_method=_reliability_method(before),
            reliability_before=1 - steps[0].failure,
            reliability_after=1 - solution.failure,
            measure=Measure.UNRELIABILITY if before.has_reliability else Measure.UNAVAILABILITY,
            mean_before=mean_before,
            mean_after=mean_after,
            default_costs=2 * len(candidates.without_cost) > int((candidates.max_spares > 0).sum()),
            plan=tuple(plan_lines(problem, solution)),
            gains=gains,
            steps=() if is_exact else tuple(step_points(problem, steps)),
            curve=curve,
            strategies=tuple(compare_strategies(problem, time, spare)),
            warnings=english_texts(plan_warnings(problem, spares, is_search_cut_short)),
            options=options,
        )


def _check_choice(value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise UsageError(
            Message('"{value}" is not one of {choices}.', value=str(value), choices=Names(choices))
        )


def _check_goal(
    target: float | None, budget: float | None, resource_limits: Mapping[str, float]
) -> None:
    if target is None and budget is None and not resource_limits:
        raise UsageError(
            Message(
                "Give a reliability with {target}, a cost with {budget}, or both.",
                target=Option("target"),
                budget=Option("budget"),
            )
        )
    if target is not None and not 0 < target <= 1:
        raise UsageError(
            Message(
                "The target is a reliability, so it must be from 0 to 1, not {target:g}.",
                target=target,
            )
        )
    if "cost" in resource_limits:
        raise UsageError(
            Message(
                "The limit on cost is the budget. Give it with {option}.", option=Option("budget")
            )
        )
    if not all(0 <= limit < math.inf for limit in (budget or 0, *resource_limits.values())):
        raise UsageError(Message("A budget or a limit must be finite and not negative."))


def _check_spares(spare: Kind, standby: float | None, max_spares: int | None) -> None:
    if max_spares is not None and not 1 <= max_spares <= MOST_SPARES:
        raise UsageError(
            Message(
                "The most spares for an element ({option}) must be from 1 to {most}.",
                option=Option("max-spares"),
                most=MOST_SPARES,
            )
        )
    if standby is not None and (spare != "warm" or not 0 < standby < 1):
        raise UsageError(
            Message(
                "{option} applies only to warm spares. It is a fraction of the working failure "
                "rate, and must be between 0 and 1.",
                option=Option("standby"),
            )
        )


def _check_model_is_static(model: Model) -> None:
    if model.is_altered or model.substitutions:
        raise UsageError(
            Message(
                "Spares cannot be planned for a tree with changes, stage settings or "
                "substitutions. Add the spares as a dated change, and check the effect with "
                "{timeline} or {compare}.",
                timeline=Command("timeline"),
                compare=Command("compare"),
            )
        )


def _decompose(
    model: Model, top: str, max_spares: int | None, limits: Limits
) -> SeriesDecomposition:
    """Split the system into parts in series that stay independent when spares are added.

    A block may have a crew for each unit today, and too few with the spares. Its members then
    depend on each other, so the block is kept whole.
    """
    without_spares = SeriesDecomposition(model, top, limits)
    system = without_spares.system
    if system is None:
        return without_spares

    def most_units(block_name: str) -> float:
        return sum(1 + max_spares_of(model, unit, max_spares) for unit in system.leaves(block_name))

    short_of_crews = [
        name
        for name, block in system.blocks.items()
        if block.crews and block.crews < most_units(name)
    ]
    if not short_of_crews:
        return without_spares
    decomposition = SeriesDecomposition(model, top, limits, short_of_crews)
    uncovered = [
        element.name
        for element in without_spares.time_redundant_elements
        if element not in decomposition.time_redundant_elements
    ]
    if uncovered:
        raise UsageError(
            Message(
                "Spares would make {elements} wait for a crew, and max_interruption does not "
                "cover such an element. Remove the crews or max_interruption.",
                elements=Names(uncovered),
            )
        )
    return decomposition


def _objective(
    problem: AllocationProblem,
    target: float | None,
    budget: float | None,
    resource_limits: Mapping[str, float],
) -> Objective:
    cost_limit = math.inf if budget is None else budget
    # In decimal arithmetic, a target such as 0.999999 leaves exactly 1e-6.
    allowed_failure = None if target is None else float(1 - Decimal(repr(target)))
    return Objective(
        problem, np.array([cost_limit, *resource_limits.values()], float), allowed_failure
    )


def _model_with_spares(
    model: Model, problem: AllocationProblem, spares: Mapping[str, int]
) -> Model:
    """Return the improved model. A basic event becomes an element only if it gets a spare."""
    if not spares:
        return model
    kept_names = set(spares)
    if model.system:
        kept_names.update(model.system.elements, model.system.blocks)
    system = problem.candidates.system
    elements = {name: element for name, element in system.elements.items() if name in kept_names}
    return improved_model(model, replace(system, elements=elements), spares, problem.standby_factor)


def _improved_top(model: Model, improved: Model, top: str) -> str:
    """Return the gate of the improved model that stands for `top`, which may have another name."""
    if top in model.tops and top not in improved.tops:
        return improved.tops[0]
    return top


def _means(gains: tuple[Gain, ...], time: float) -> tuple[float | None, float | None]:
    """Return the mean unavailability before and after the plan."""
    downtime = next(gain for gain in gains if gain.measure == "downtime")
    if downtime.before is None or downtime.after is None:
        return None, None
    return downtime.before / time, downtime.after / time


def _reliability_method(decomposition: SeriesDecomposition) -> str:
    if decomposition.time_redundant_elements:
        return "time-redundancy"
    return "exact" if decomposition.has_reliability else "availability"
