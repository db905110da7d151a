"""The cheapest spares that reach a reliability, or the best that a budget buys."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise
from typing import Literal, get_args

import numpy as np

from ftree.analysis.common.options import options_given
from ftree.analysis.rbd.mission_reliability import SeriesDecomposition
from ftree.domain.events import Gate
from ftree.domain.model import Model, require_model
from ftree.domain.names import quoted
from ftree.domain.selection import choose_top
from ftree.domain.transforms.spares import can_wait, improved_model
from ftree.domain.transforms.what_if import idle_settings
from ftree.engines.boolean.limits import Limits
from ftree.messages import UsageError, english_texts

from .gains import gains, strategies
from .problem import MOST_SPARES, Choices, most_spares
from .results import Improvement, Point, Spare
from .search import Found, Search

Method = Literal["exact", "gain-per-cost", "weakest-first"]
Kind = Literal["hot", "warm", "cold"]

_WARM = 0.5
_CURVE_POINTS = 200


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
    """The cheapest spares that reach the `target` reliability, or the best for the `budget`.

    An element's cost is 1 unless it has one. `limits` bounds other resources, such as its mass.
    Spares are "hot" by default. A "warm" one fails at `standby` times the working rate, by default
    half. An element gets at most 3, or what its own data allow; `max_spares` bounds them all.

    >>> import ftree
    >>> plan = ftree.improve(ftree.load("example:air-supply"), target=0.8, spare="cold")
    >>> plan.spares, plan.optimal, round(plan.reliability_after, 4)
    ({'e6': 1, 'e8': 1}, True, 0.8416)
    """
    options = dict(options_given(locals()))
    require_model(model)
    limits, method = dict(limits or {}), method or "exact"
    spare = spare or ("hot" if standby is None else "warm")
    share = _check(model, target, budget, limits, spare, standby, max_spares, method)
    options.pop("limits", None)
    options["limit"] = [f"{key}={own:.15g}" for key, own in limits.items()]
    name, time = choose_top(model, top), model.choose_time(mission_time)
    resources = Limits(jobs, memory, timeout)
    with resources.timed():
        mission = _mission(model, name, max_spares, resources)
        choices = Choices(mission, time, share, max_spares, ["cost", *limits])
        bounds = np.array([math.inf if budget is None else budget, *limits.values()], float)
        search = Search(
            choices, bounds, None if target is None else float(1 - Decimal(repr(target)))
        )
        steps = list(search.steps(weakest=method == "weakest-first"))
        found, optimal = search.exact() if method == "exact" else (steps[-1], False)
        spares = {
            own: count
            for own, count in zip(choices.names, found.plan.tolist(), strict=True)
            if count
        }
        improved = _improved(model, choices, spares, share)
        if mission_time is not None:
            improved = replace(improved, stated_mission_time=time)
        after = SeriesDecomposition(
            improved,
            name if name in improved.tops or name not in model.tops else improved.tops[0],
            resources,
        )
        reach = max(
            2 * found.cost, 3 * float(np.median(choices.costs[:, 0])) if choices.names else 0
        )
        seen = [*steps, found, *search.steps(weakest=False, beyond=reach)]
        met = None if target is None else search.meets(found)
        return Improvement(
            model=model,
            improved=improved,
            top=name,
            mission_time=time,
            method=method,
            spare=spare,
            target=target,
            budget=budget,
            limits=limits,
            met=met,
            optimal=optimal and choices.complete,
            spares=spares,
            cost=found.cost,
            resources=dict(zip(limits, (found.plan @ choices.costs[:, 1:]).tolist(), strict=True)),
            reliability_method="time-redundancy"
            if mission.riders
            else "exact"
            if mission.is_reliability
            else "availability",
            reliability_before=1 - steps[0].failure,
            reliability_after=1 - found.failure,
            plan=tuple(_lines(choices, found, share)),
            gains=gains(mission, after, time),
            steps=() if method == "exact" else tuple(_steps(choices, steps)),
            curve=_curve([*search.seen, *((own.cost, own.failure) for own in seen)]),
            strategies=tuple(strategies(choices, time, spare, share)),
            warnings=english_texts(
                _warnings(mission, choices, spares, share, method == "exact" and not optimal)
            ),
            options=options,
        )


def _check(
    model: Model,
    target: float | None,
    budget: float | None,
    limits: Mapping[str, float],
    spare: Kind,
    standby: float | None,
    most: int | None,
    method: Method,
) -> float:
    """Returns a waiting spare's share of the working rate."""
    for value, choices in ((spare, Kind), (method, Method)):
        if value not in get_args(choices):
            raise UsageError(f'"{value}" is not one of {quoted(get_args(choices))}')
    if target is None and budget is None and not limits:
        raise UsageError("give a --target reliability, a --budget, or both")
    if target is not None and not 0 < target <= 1:
        raise UsageError(f"the target is a reliability, from 0 to 1, and {target:g} is not")
    if "cost" in limits or not all(0 <= own < math.inf for own in (budget or 0, *limits.values())):
        raise UsageError("a limit must be finite and not negative; that on cost is the budget")
    if most is not None and not 1 <= most <= MOST_SPARES:
        raise UsageError(f"the most spares for an element must be from 1 to {MOST_SPARES}")
    if standby is not None and (spare != "warm" or not 0 < standby < 1):
        raise UsageError("--standby is a warm spare's share of the working rate, between 0 and 1")
    if model.evolves or model.substitutions:
        raise UsageError(
            "spares are planned on a tree without changes, stage settings or substitutions; try "
            "them as a dated change, and judge that with `ftree timeline` or `ftree compare`"
        )
    return {"hot": 1.0, "cold": 0.0, "warm": standby or _WARM}[spare]


def _mission(model: Model, top: str, most: int | None, resources: Limits) -> SeriesDecomposition:
    """Crews that are enough today may not be with the spares, so their block is solved whole."""
    plain = SeriesDecomposition(model, top, resources)
    if (system := plain.system) is None:
        return plain
    crewed = [
        name
        for name, block in system.blocks.items()
        if block.crews and block.crews < sum(1 + most_spares(e, most) for e in system.leaves(name))
    ]
    mission = SeriesDecomposition(model, top, resources, crewed) if crewed else plain
    if lost := [own.name for own in plain.riders if own not in mission.riders]:
        raise UsageError(
            f"spares would make {quoted(lost)} wait for a crew, and max_interruption covers no "
            "such element; leave out the crews or max_interruption"
        )
    return mission


def _improved(model: Model, choices: Choices, spares: Mapping[str, int], share: float) -> Model:
    own, system = model.system, choices.system
    kept = {
        n: e
        for n, e in system.elements.items()
        if n in spares or (own and n in own.elements) or (own and n in own.blocks)
    }
    return improved_model(model, replace(system, elements=kept), spares, share) if spares else model


def _lines(choices: Choices, found: Found, share: float) -> Iterator[Spare]:
    for index in np.flatnonzero(found.plan).tolist():
        name, count = choices.names[index], int(found.plan[index])
        block = choices.system.blocks.get(name)
        need, size = (block.need, len(block.members)) if block else (1, 1)
        label, cost = (block or choices.units[index]).label, count * float(choices.costs[index, 0])
        waits = block.standby if block else share if can_wait(choices.system, name, share) else 1
        kind = {1.0: "hot", 0.0: "cold"}.get(waits, "warm")
        yield Spare(name, label, count, kind, f"{size + count - need}/{need}", cost)


def _steps(choices: Choices, steps: Sequence[Found]) -> Iterator[Point]:
    for old, new in pairwise(steps):
        element = choices.names[int(np.argmax(new.plan - old.plan))]
        yield Point(new.cost, 1 - new.failure, new.failure, element)


def _curve(plans: Iterable[tuple[float, float]]) -> tuple[Point, ...]:
    """The best of the plans met at each cost."""
    points: list[Point] = []
    for cost, failure in sorted((float(f"{cost:.12g}"), failure) for cost, failure in plans):
        if not points or failure < points[-1].probability * (1 - 1e-9):
            points.append(Point(cost, 1 - failure, failure))
    return (*points[: -1 : math.ceil(len(points) / _CURVE_POINTS)], points[-1])


def _warnings(
    mission: SeriesDecomposition,
    choices: Choices,
    spares: Iterable[str],
    share: float,
    unproved: bool,
) -> Iterator[str]:
    model = mission.model
    yield from map(str, (*model.warnings, *idle_settings(model, [(model, [mission.top])])))
    yield from (*mission.cautions(), *choices.warnings)
    blocks = choices.system.blocks
    if own := [name for name in spares if name in blocks and blocks[name].standby != share]:
        yield f"the new units of {quoted(own)} wait as that group's others do, whatever --spare is"
    if not mission.is_reliability:
        yield (
            "parts are repaired or tested, so the reliability here is only the chance that the "
            "top event does not hold at the mission's end"
        )
    if mission.riders:
        yield (
            "by the design method, max_interruption no longer covers an element that has a spare: "
            "any outage of its group counts, which errs on the safe side"
        )
    if model.has_stage_tops and mission.top in model.tops:
        yield (
            "the plan counts every event over the whole mission, whichever stage uses it; "
            "`ftree timeline` judges the improved model stage by stage"
        )
    if unproved:
        yield "the search reached its limit on work, so a better plan may exist"
