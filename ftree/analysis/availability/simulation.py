"""The figures of a system by discrete-event simulation, each with its 99% confidence interval."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from ftree.domain.laws.arrays import Array
from ftree.domain.quantities import HOURS_A_YEAR
from ftree.domain.rbd import System
from ftree.engines.boolean.limits import Limits
from ftree.engines.markov.steady import Steady
from ftree.engines.simulation.repairable import Plant
from ftree.engines.simulation.statistics import mean_interval, proportion_interval, ratio_interval
from ftree.messages import LimitError, Message, Names, Option, Problem, warning

from .results import Ranges
from .solution import Solution
from .subsystems import Subsystem

_BATCHES = 40
# These first batches are not counted, because the plant is still nearly new during them.
_WARM_UP_BATCHES = 4
_EVENTS_BETWEEN_LIMIT_CHECKS = 4096
_FEWEST_SYSTEM_FAILURES = 100
_FEWEST_ELEMENT_FAILURES = 30
# These limits are on the runs that each start with a new plant.
_MOST_RUNS = 2000
_FEWEST_RUNS_FOR_RELIABILITY = 30
_FEWEST_RUNS_FOR_AVAILABILITY = 100
_MOST_EVENTS_PER_SAMPLE = 20


class _Batch(NamedTuple):
    """The system's hours and failures during one part of a long run."""

    uptime: float
    downtime: float
    failures: float


class _LongRun:
    """One run of a plant, which is followed batch by batch."""

    def __init__(self, plant: Plant, top: str, subsystem_count: int, limits: Limits) -> None:
        self._plant = plant
        self._top = top
        self._limits = limits
        self._events = plant.run()
        self._was_working = True
        self.element_failures: Counter[str] = Counter()
        # For each subsystem, the hours in which both it and the system were down.
        self.subsystem_downtimes = [0.0] * subsystem_count

    def next_batch(self, event_count: int, subsystems: Sequence[Subsystem]) -> _Batch | None:
        """Run on, and add to the downtime of `subsystems`. Return None if no event can follow."""
        plant, top = self._plant, self._top
        element_failures, subsystem_downtimes = self.element_failures, self.subsystem_downtimes
        uptime = downtime = failures = 0.0
        was_working = self._was_working
        # The present state lasts for `duration`, and then `element` fails or is restored.
        for step, (duration, element) in enumerate(islice(self._events, event_count)):
            if duration == math.inf:
                return None
            if step % _EVENTS_BETWEEN_LIMIT_CHECKS == 0:
                self._limits.budget.check()
            works = plant.works
            if works[element]:
                element_failures[element] += 1
            if works[top]:
                uptime += duration
                was_working = True
                continue
            if was_working:
                failures += 1
            was_working = False
            downtime += duration
            for index, names in enumerate(subsystems):
                if not all(map(works.__getitem__, names)):
                    subsystem_downtimes[index] += duration
        self._was_working = was_working
        return _Batch(uptime, downtime, failures)


def simulate_steady_state(
    system: System,
    top: str,
    subsystems: Sequence[Subsystem],
    samples: int,
    seed: int,
    limits: Limits,
) -> Solution:
    """Return the steady-state figures from one long run, by the method of batch means.

    The run has about `samples` failures of elements, and as many repairs.
    """
    plant = Plant(system, top, system.stops, seed)
    run = _LongRun(plant, top, len(subsystems), limits)
    batches = []
    for number in range(-_WARM_UP_BATCHES, _BATCHES):
        is_counted = number >= 0
        batch = run.next_batch(2 * samples // _BATCHES, subsystems if is_counted else ())
        if batch is None:
            return Solution("simulation", Steady(1, 0, 0))
        if is_counted:
            batches.append(batch)
        limits.tell_count(Message("Batches"), max(number, 0), _BATCHES)
    uptimes, downtimes, failures = np.array(batches).T
    if failures.sum() < _FEWEST_SYSTEM_FAILURES:
        raise LimitError(
            Message(
                '"{top}" fails too seldom to measure. Failures of the system: {failures:.0f}. '
                "Failures of its elements: {samples:,}. Increase {option}, or fit Erlang laws and "
                "use {exact}.",
                top=top,
                failures=float(failures.sum()),
                samples=samples,
                option=Option("samples"),
                exact=Option("method", "exact"),
            )
        )
    hours = (uptimes + downtimes).sum()
    return Solution(
        "simulation",
        Steady(*(float(values.sum() / hours) for values in (uptimes, downtimes, failures))),
        downtime_weights=run.subsystem_downtimes,
        intervals=_steady_state_intervals(uptimes, downtimes, failures),
        warnings=tuple(_rare_failure_warnings(plant, run.element_failures)),
    )


def _steady_state_intervals(uptimes: Array, downtimes: Array, failures: Array) -> Ranges:
    hours = uptimes + downtimes
    low, high = ratio_interval(downtimes, hours)
    return {
        "availability": (max(1 - high, 0), 1 - low),
        "unavailability": (low, min(high, 1)),
        "downtime": (low * HOURS_A_YEAR, min(high, 1) * HOURS_A_YEAR),
        "mtbf": ratio_interval(uptimes, failures),
        "mttr": ratio_interval(downtimes, failures),
        "failure_frequency": ratio_interval(failures, hours),
    }


def _rare_failure_warnings(plant: Plant, failures: Counter[str]) -> Iterator[Problem]:
    can_fail = [
        element for element in plant.leaves if element.life and element.life.mean < math.inf
    ]
    names = [
        element.name for element in can_fail if failures[element.name] < _FEWEST_ELEMENT_FAILURES
    ]
    if names:
        message = Message(
            "These elements failed under {fewest} times in the simulation, so the intervals may "
            "miss their effect: {names}. Increase {option}.",
            fewest=_FEWEST_ELEMENT_FAILURES,
            names=Names(names),
            option=Option("samples"),
        )
        yield warning(message, code="few-simulated-failures")


def with_transient_figures(
    solution: Solution,
    system: System,
    top: str,
    times: Array,
    samples: int,
    seed: int,
    limits: Limits,
) -> Solution:
    """Return the solution with its MTTFF and its curves, from many runs of a new plant.

    The runs take about as much work as the long run did. A figure that needs more stays None.
    """
    if not solution.steady.frequency or solution.intervals is None:
        return solution
    plant = Plant(system, top, system.stops, seed)
    # The number of failures of elements in an hour, if all of them work.
    failure_rate = sum(1 / element.life.mean for element in plant.leaves if element.life)
    work_per_run = failure_rate * solution.steady.mtbf + len(plant.leaves)
    runs = int(min(_MOST_RUNS, samples / work_per_run))
    lives = _times_to_first_failure(plant, top, runs, _MOST_EVENTS_PER_SAMPLE * samples, limits)
    if lives is not None and runs >= _FEWEST_RUNS_FOR_RELIABILITY:
        intervals = {
            **solution.intervals,
            "mttff": mean_interval(lives),
            "reliability": proportion_interval(int((lives > times[-1]).sum()), runs),
        }
        solution = solution._replace(
            mttff=float(lives.mean()),
            reliability_curve=(lives > times[:, None]).mean(axis=1),
            intervals=intervals,
        )
    runs = min(_MOST_RUNS, samples // len(plant.leaves))
    if runs < _FEWEST_RUNS_FOR_AVAILABILITY:
        return solution
    # The availability is followed only as far as the same work reaches.
    horizon = min(times[-1], samples / _MOST_RUNS / 2 / failure_rate)
    early_times = times[times <= horizon].tolist()
    curve = np.full(len(times), np.nan)
    curve[: len(early_times)] = _count_working_runs(plant, top, early_times, runs, limits) / runs
    return solution._replace(availability_curve=curve)


def _times_to_first_failure(
    plant: Plant, top: str, runs: int, most_events: int, limits: Limits
) -> Array | None:
    """Return the time of the system's first failure in each run, or None after too many events."""
    lives = []
    event_count = 0
    for _ in range(runs):
        limits.budget.check()
        time = 0.0
        for duration, _ in islice(plant.run(), most_events):
            if not plant.works[top]:
                break
            time += duration
            event_count += 1
        if event_count >= most_events:
            return None
        lives.append(time)
    return np.array(lives)


def _count_working_runs(
    plant: Plant, top: str, times: list[float], runs: int, limits: Limits
) -> Array:
    """Return, for each of the increasing times, the number of runs in which the system works."""
    counts = np.zeros(len(times))
    for _ in range(runs):
        limits.budget.check()
        end_of_state = 0.0
        index = 0
        for duration, _ in plant.run():
            end_of_state += duration
            while index < len(times) and times[index] < end_of_state:
                counts[index] += plant.works[top]
                index += 1
            if index == len(times):
                break
    return counts
