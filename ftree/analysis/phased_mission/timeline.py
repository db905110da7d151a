"""A model's reliability through its stages and changes."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ftree.analysis.common.options import options_given
from ftree.analysis.common.warnings import coarse_splits
from ftree.analysis.fault_tree.importance import Thresholds
from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.events import Gate
from ftree.domain.laws.quadrature import integrate
from ftree.domain.laws.unavailability import Array
from ftree.domain.model import Model, require_model
from ftree.domain.names import quoted
from ftree.domain.selection import choose_top
from ftree.domain.transforms.what_if import idle_settings
from ftree.engines.boolean.limits import Limits
from ftree.messages import ModelError, Problem, UsageError, english_texts
from ftree.readers.builder import build

from .bounds_and_mttf import (
    bounded_failure,
    lifetime_with_repair,
    lifetime_without_repair,
    survival_of,
)
from .event_states import history_warnings
from .exact_reliability import Survival
from .importance import change_outcomes, rankings
from .mission_model import MissionModel
from .phase_logic import Structures
from .results import Figure, Mission, Points, Safety, StageOutcome, Timeline
from .segments import Indices, Schedule, require_few
from .unavailability import MOST_NEGATED, Curve

# The upper ends of the bands of SIL 1 to 4 in IEC 61508-1: on demand, and per hour.
_PFD_BANDS = (1e-1, 1e-2, 1e-3, 1e-4)
_PFH_BANDS = (1e-5, 1e-6, 1e-7, 1e-8)
_ZOOMS = 8
_POINTS = 200


def timeline(
    model: Model,
    *,
    top: str | Gate | None = None,
    mission_time: float | str | None = None,
    cycles: int | None = None,
    points: int | None = None,
    fv_threshold: float | None = None,
    raw_threshold: float | None = None,
    jobs: int | None = None,
    memory: int | str | None = None,
    timeout: float | str | None = None,
) -> Timeline:
    """The chance that the mission fails, and Q(t), through every stage, cycle and change.

    A stage fails if its top event holds at its end, and the mission fails if any stage does.
    Events keep their history from stage to stage (Esary and Ziehms). `top` takes the place of
    every stage's own top event. The curve has both sides of every jump, and 200 even `points`.

    >>> import ftree
    >>> a, b = (ftree.BasicEvent(name, ftree.exponential(1e-3)) for name in "ab")
    >>> stages = [
    ...     ftree.Stage("start", 0.1, top=ftree.Gate("either", a | b)),
    ...     ftree.Stage("run", 0.9, top=ftree.Gate("both", a & b)),
    ... ]
    >>> result = ftree.timeline(ftree.build(stages=stages, duration=100))
    >>> [round(stage.first_failure, 6) for stage in result.stages]
    [0.019801, 0.007261]
    """
    options = options_given(locals())
    require_model(model)
    if rewriting := [s for s in model.substitutions if s.source]:
        message = "a substitution with a source rewrites cut sets, which a timeline does not use"
        raise ModelError([Problem(message, rewriting[0].location)])
    points = _POINTS if points is None else points
    if points < 0:
        raise UsageError(f"the number of points cannot be {points}")
    require_few(points, "points")
    if cycles is not None:
        if mission_time is not None and model.cycle and model.cycle.duration is not None:
            raise UsageError("the number of cycles sets the mission time; give only one of them")
        if model.cycle and model.cycle.duration is None and mission_time is None:
            mission_time = model.mission_time
        model = replace(build(model, cycles=cycles), checksums=model.checksums)
    cycle, end = model.span(mission_time)
    if end == 0:
        raise UsageError("a timeline needs a mission time above zero")
    chosen = choose_top(model, top) if top is not None or not model.stages else None
    thresholds = Thresholds.given(fv_threshold, raw_threshold)
    resources = Limits(jobs, memory, timeout)
    with resources.timed():
        course = MissionModel(Schedule(model, cycle, end), Structures(model, resources), chosen)
        curve = Curve(course)
        totals = _Totals.of(curve)
        survival = None if course.repaired or course.free else survival_of(course)
        samples = _points(curve, points)
        mission = _mission(curve, totals, survival, samples)
        return Timeline(
            model=model,
            options=options,
            top=chosen,
            mission=mission,
            safety=_safety(mission, totals),
            repaired=course.repaired,
            stages=tuple(_stages(curve, totals, survival)),
            changes=tuple(change_outcomes(curve)),
            points=samples,
            rankings=tuple(rankings(curve, thresholds)),
            thresholds=thresholds,
            warnings=english_texts(_warnings(curve, totals, survival)),
        )


def downtime(model: Model, top: str, time: float, resources: Limits) -> float:
    """The integral of Q alone, with a cut at every test and jump."""
    course = MissionModel(Schedule(model, time, time), Structures(model, resources), top)
    return float(_Totals.of(Curve(course)).downtime.sum())


@dataclass(frozen=True)
class _Totals:
    """For each interval of the mission: the integral of Q, Q at its end, and its failures."""

    downtime: Array
    at_ends: Array
    failures: Array | None
    at_start: float
    # The largest Q met, with its interval and time.
    highest: tuple[float, int, float]
    converged: bool

    @staticmethod
    def of(curve: Curve) -> "_Totals":
        highest = (-1.0, 0, 0.0)

        def integrands(intervals: Indices, times: Array) -> Array:
            nonlocal highest
            values = curve.with_flow(intervals, times, into=False)
            best = int(values[0].argmax())
            found = float(values[0, best]), int(intervals[best]), float(times[best])
            highest = max(highest, found, key=lambda candidate: candidate[0])
            return values

        starts, ends = curve.starts[:-1], curve.ends[:-1]
        laws = {law for history in curve.course.named.values() for law in history.laws}
        paces = [pace for law in laws for pace in law.paces()]
        (downtime, recoveries), converged = integrate(integrands, starts, ends, paces)
        every = np.arange(len(starts))
        first, last = curve.probability(every, starts), curve.probability(every, ends)
        # Whatever entered the failed state is still in it or has left it. This needs no failure
        # rate, which may be infinite where a part is new.
        failures = None
        if curve.has_frequency:
            failures = curve.entries() + np.maximum(last - first + recoveries, 0)
        return _Totals(downtime, last, failures, float(first[0]), highest, converged)


def _points(curve: Curve, count: int) -> Points:
    schedule = curve.course.schedule
    even = schedule.end * np.arange(1, max(count, 1)) / max(count, 1)
    inside = np.searchsorted(curve.starts, even) - 1
    apart = np.minimum(even - curve.starts[inside], curve.ends[inside] - even) > SAME_TIME * even
    every = np.arange(len(curve.starts) - 1)
    # A change due at the very end still has an after.
    closing = every[-1:] + 1 if schedule.epoch[-1] != schedule.epoch[-2] else every[:0]
    intervals = np.concatenate([every, inside[apart], every, closing])
    times = np.concatenate([curve.starts[:-1], even[apart], curve.ends[:-1], curve.ends[closing]])
    order = np.argsort(intervals, kind="stable")
    intervals, times = intervals[order], times[order]
    probability, frequency = curve.with_flow(intervals, times, into=True)
    names = [stage.name if stage else None for stage in schedule.stages]
    return Points(times, probability, frequency, schedule.stage[curve.segment[intervals]], names)


def _peak(curve: Curve, totals: _Totals, samples: Points) -> tuple[float, float]:
    """Closes in on the highest value met, in case it lies between the nodes."""
    peak, interval, time = totals.highest
    start, end = curve.starts[interval], curve.ends[interval]
    reach = (end - start) / 4
    for _ in range(_ZOOMS if start < time < end else 0):
        times = np.clip(time + reach * np.linspace(-1, 1, 33), start, end)
        values = curve.probability(np.full(len(times), interval), times)
        peak, time = max((peak, time), (float(values.max()), float(times[values.argmax()])))
        reach /= 16
    best = int(samples.probability.argmax())
    sampled = float(samples.probability[best]), float(samples.time[best])
    return max((peak, time), sampled, key=lambda candidate: candidate[0])


def _mission(curve: Curve, totals: _Totals, survival: Survival | None, samples: Points) -> Mission:
    course, schedule = curve.course, curve.course.schedule
    peak, peak_time = _peak(curve, totals, samples)
    average = min(float(totals.downtime.sum()) / schedule.end, peak)
    expected = None if totals.failures is None else float(totals.failures.sum())
    lifetime = None
    if survival is not None:
        failure = Figure(-math.expm1(-survival.total) + 0.0)
        lifetime = lifetime_without_repair(course, survival) if course.coherent else None
    else:
        at_any_time = course.repaired or course.free
        seen = totals.highest[0] if at_any_time else float(totals.at_ends.max())
        failure = bounded_failure(curve, seen, expected)
        if course.repaired:
            up_time = (
                (1 - average) * schedule.end / expected
                if expected and not totals.at_start
                else None
            )
            lifetime = lifetime_with_repair(course, up_time)
    return Mission(
        duration=schedule.end,
        cycles=float(f"{schedule.end / schedule.cycle:.12g}") if schedule.model.stages else None,
        failure_probability=failure.value,
        method=failure.method,
        interval=failure.interval,
        average_probability=average,
        peak_probability=peak,
        peak_time=peak_time,
        mean_time_to_failure=None if course.undivided else lifetime,
        expected_failures=expected,
        failure_frequency=None if expected is None else expected / schedule.end,
    )


def _safety(mission: Mission, totals: _Totals) -> Safety:
    pfd, pfh = mission.average_probability, mission.failure_frequency
    # A system that starts failed, or is often down, fails seldom only because it seldom works.
    telling = pfh is not None and not totals.at_start and pfd < _PFD_BANDS[0]
    return Safety(
        pfd_avg=pfd,
        pfd_sil=_sil(pfd, _PFD_BANDS),
        pfh=pfh,
        pfh_sil=_sil(pfh, _PFH_BANDS) if pfh is not None and telling else None,
    )


def _sil(value: float, bands: tuple[float, ...]) -> int:
    """A value on a boundary, but for rounding, is in the worse band."""
    return sum(value < top * (1 - 1e-9) for top in bands)


def _stages(curve: Curve, totals: _Totals, survival: Survival | None) -> Iterator[StageOutcome]:
    schedule = curve.course.schedule
    running = schedule.stage[curve.segment[:-1]]
    firsts = survival.first_failures if survival else None
    for index, stage in enumerate(schedule.model.stages):
        own, segment = running == index, schedule.last_end(index)
        length = float((curve.ends - curve.starts)[:-1][own].sum())
        last = None if segment is None else np.searchsorted(curve.segment, segment, "right") - 1
        yield StageOutcome(
            name=stage.name,
            label=stage.label,
            top=curve.course.top_of(index),
            probability=None if last is None else float(totals.at_ends[last]),
            first_failure=None
            if firsts is None
            else float(firsts[schedule.stage[:-1] == index].sum()),
            average_probability=min(float(totals.downtime[own].sum()) / length, 1)
            if length
            else None,
            expected_failures=None
            if totals.failures is None
            else float(totals.failures[own].sum()),
        )


def _warnings(curve: Curve, totals: _Totals, survival: Survival | None) -> Iterator[str]:
    course, schedule = curve.course, curve.course.schedule
    model = schedule.model
    uses = [
        (schedule.model_of(form), [course.top_of(form % len(schedule.stages))])
        for form in schedule.forms()
    ]
    yield from map(str, (*model.warnings, *idle_settings(model, uses)))
    needed: dict[str, float] = {}
    for literal, first in zip(*np.unique(course.logic, return_index=True), strict=True):
        for name in course.used[literal].compiled.events:
            needed[name] = min(needed.get(name, math.inf), schedule.starts[first])
    yield from history_warnings(course.named, needed)
    ends = curve.anchors[:-1], curve.ends[:-1]
    highest = cache(lambda history: float(history.chances(*ends)[0].max()))
    yield from coarse_splits(model, course.named, lambda name: highest(course.named[name]))
    if model.system and model.system.max_interruption:
        yield "a timeline counts every outage, whatever max_interruption is"
    if model.system and model.system.top and course.free:
        yield (
            "for repair groups, `ftree analyze` and `ftree availability` give the exact reliability"
        )
    if model.scenarios.trees:
        yield "a timeline follows gates; for the event trees, use `ftree analyze --at`"
    if late := [c.name for c in model.changes if c.at > schedule.end * (1 + SAME_TIME)]:
        yield f"the mission ends before change {quoted(late)}"
    if model.cycle and model.stated_mission_time == schedule.end and model.cycle.count > 1:
        planned = model.cycle.count * schedule.cycle
        if not math.isclose(planned, schedule.end):
            yield f"the model's mission time counts, not its {model.cycle.count:,} cycles"
    if course.undivided:
        yield (
            "there is no mean time to failure, since the law of common cause "
            f"{quoted(course.undivided)} is not a built-in one"
        )
    if course.free:
        yield (
            f"the law of {quoted(course.free)} can fall with time, and is not a plain GLM or "
            "periodic test: Q(t) follows it, but failures cannot be counted"
        )
    elif not curve.has_frequency:
        yield f"over {MOST_NEGATED} events are negated, so failures are not counted"
    if not course.coherent and survival is not None:
        yield (
            "the tree is not coherent, so its top event can come and go: the mission's figure "
            "counts it only at the ends of stages, at changes and at the mission's end"
        )
    if survival is None and not course.repaired and not course.free:
        yield "the exact diagram of the whole mission is too large, so its probability is bounded"
    if not totals.converged:
        yield "Q(t) is too rough to integrate: the averages and counts have fewer than six digits"
