"""Chooses the method for a repairable system, and solves the system and its groups with it."""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ftree.domain.laws.arrays import Array
from ftree.domain.rbd import System
from ftree.engines.boolean.limits import Limits
from ftree.engines.markov.chains import MOST_STATES, TooManyStatesError
from ftree.engines.markov.products import Chains
from ftree.engines.markov.steady import ALWAYS_DOWN, ALWAYS_UP, Steady, mean_time_to_failure
from ftree.messages import (
    LimitError,
    Message,
    ModelError,
    Names,
    Option,
    Problem,
    UsageError,
    sentences,
    warning,
)

from .bounds import Bounds, bounds_of
from .first_failure import chain_reliability, reliability_and_mttff, reliability_bounds
from .markov import solve_with_independent_parts, solve_with_one_chain
from .results import Group
from .solution import Method, Solution, steady_state_figures
from .subsystems import Subsystem, SubsystemSolution, SubsystemSolver, fewest_states

# A larger chain is built only if the caller asks for the exact method.
_MOST_STATES_BY_DEFAULT = 200_000
_DEFAULT_SAMPLES = 100_000
_DEFAULT_SAMPLES_PER_ELEMENT = 200
_FEWEST_SAMPLES = 1000
_MOST_SAMPLES = 1_000_000_000
_FEWEST_SAMPLES_FOR_A_GROUP = 10_000
_CURVE_POINTS = 80


class SystemSolver:
    """Solves one system. Without a `method`, it tries exact, then bounds, then simulation."""

    def __init__(
        self,
        system: System,
        mission_time: float,
        method: Method | None,
        samples: int | None,
        seed: int | None,
        limits: Limits,
    ) -> None:
        assert system.top is not None
        self._system = system
        self._top = system.top
        self._limits = limits
        self._subsystems = system.in_series(system.top)
        self._elements = system.leaves(system.top)
        self._method = self._required_method(method)
        self._has_sampling_options = samples is not None or seed is not None
        if samples is None:
            samples = max(_DEFAULT_SAMPLES, _DEFAULT_SAMPLES_PER_ELEMENT * len(self._elements))
        self._samples = samples
        self._seed = seed or 0
        if not _FEWEST_SAMPLES <= samples <= _MOST_SAMPLES or self._seed < 0:
            raise UsageError(
                Message(
                    "Take {fewest:,} to {most:,} samples, and a seed from 0 up.",
                    fewest=_FEWEST_SAMPLES,
                    most=_MOST_SAMPLES,
                )
            )
        self._chains = Chains(system, MOST_STATES if method == "exact" else _MOST_STATES_BY_DEFAULT)
        self._subsystem_solver = SubsystemSolver(self._chains, system.stops)
        self.times = self._curve_times(mission_time)

    def _required_method(self, method: Method | None) -> Method | None:
        """Check the caller's method. Return the method that must be used, or None for any."""
        non_markov = [element.name for element in self._elements if not element.is_markov]
        if non_markov and method in ("exact", "bounds"):
            raise UsageError(
                Message(
                    "These elements have a law other than exponential or Erlang: {names}. Use "
                    "{option}.",
                    names=Names(non_markov),
                    option=Option("method", "simulation"),
                )
            )
        if method == "bounds" and not self._system.stops:
            raise UsageError(
                Message(
                    "Bounds are not needed if elements go on failing while the system is down. "
                    "The exact method then has no limit on the number of groups."
                )
            )
        return "simulation" if non_markov else method

    def _curve_times(self, mission_time: float) -> Array:
        """Return 0, and times on a logarithmic scale that start well within the quickest repair."""
        if not mission_time:
            return np.zeros(1)
        repair_times = [element.repair.mean for element in self._elements if element.repair]
        first_time = min([mission_time / 1000, *(time / 30 for time in repair_times)])
        return np.append(0, np.geomspace(first_time, mission_time, _CURVE_POINTS))

    def solve(self) -> tuple[Solution, Bounds | None]:
        """Return the figures of the whole system, and its bounds if they are worth showing."""
        works = self._system.fixed_state(self._top)
        # A simulation cannot measure a system that never fails.
        if works is False or (works and self._method == "simulation"):
            return self._unchanging(works), None
        if self._method == "simulation":
            return self._simulate(), None
        try:
            solution, bounds = self._solve_with_chains()
        except TooManyStatesError as error:
            if self._method:
                raise LimitError(sentences(error.description, self._other_methods())) from None
            return self._simulate(), None
        if self._has_sampling_options:
            raise UsageError(
                Message(
                    "Samples and a seed are used only with {option}.",
                    option=Option("method", "simulation"),
                )
            )
        return solution, bounds

    def _unchanging(self, works: bool) -> Solution:
        """Return the figures of a system that always works, or of one that never does."""
        curve = np.full(len(self.times), float(works))
        weights = [
            float(any(self._system.fixed_state(name) is False for name in names))
            for names in self._subsystems
        ]
        return Solution(
            "exact",
            ALWAYS_UP if works else ALWAYS_DOWN,
            states=1,
            downtime_weights=weights,
            availability_curve=curve,
            reliability_curve=curve,
            mttff=math.inf if works else 0.0,
        )

    def _other_methods(self) -> Message:
        simulation = Option("method", "simulation")
        if self._method == "exact" and self._system.stops:
            return Message(
                "Use {first} or {second}.", first=simulation, second=Option("method", "bounds")
            )
        return Message("Use {option}.", option=simulation)

    def _simulate(self) -> Solution:
        from .simulation import simulate_steady_state, with_transient_figures

        system, top, samples, limits = self._system, self._top, self._samples, self._limits
        solution = simulate_steady_state(system, top, self._subsystems, samples, self._seed, limits)
        return with_transient_figures(
            solution, system, top, self.times, samples, self._seed + 1, limits
        )

    def _solve_with_chains(self) -> tuple[Solution, Bounds | None]:
        subsystems, bounds = [], None
        if self._system.stops:
            for names in self._subsystems:
                self._limits.budget.check()
                subsystems.append(self._subsystem_solver.solve(names))
            solution, bounds = self._solve_stopping_system(subsystems)
        else:
            solution = solve_with_independent_parts(
                self._chains,
                self._subsystem_solver,
                self._top,
                self._subsystems,
                self.times,
                self._limits,
            )
            # Until the first failure, stopping makes no difference, and it needs fewer states.
            solver = SubsystemSolver(Chains(self._system, _MOST_STATES_BY_DEFAULT), stops=True)
            for names in self._subsystems:
                self._limits.budget.check()
                with suppress(TooManyStatesError, ModelError):
                    subsystems.append(solver.solve(names))
        return self._with_first_failure(solution, subsystems), bounds

    def _with_first_failure(
        self, solution: Solution, subsystems: Sequence[SubsystemSolution]
    ) -> Solution:
        """Add the reliability and the MTTFF, or else the bounds of the reliability."""
        curve = mttff = None
        if subsystems and len(subsystems) == len(self._subsystems):
            lives_are_exponential = all(
                element.life.is_exponential for element in self._elements if element.life
            )
            curve, mttff = reliability_and_mttff(
                subsystems, self.times, solution.steady.mtbf, lives_are_exponential
            )
        solution = solution._replace(reliability_curve=curve, mttff=mttff)
        if curve is not None and not math.isnan(curve[-1]):
            return solution
        bounds = reliability_bounds(self._system, solution, subsystems, float(self.times[-1]))
        return solution._replace(reliability_bounds=bounds)

    def _solve_stopping_system(
        self, subsystems: Sequence[SubsystemSolution]
    ) -> tuple[Solution, Bounds | None]:
        """Return the exact solution if its chain fits, or else the middle of the bounds."""
        bounds = bounds_of(self._system, subsystems)
        if self._method == "bounds":
            return bounds.middle, bounds
        if self._method is None and fewest_states(subsystems) > self._chains.most:
            return bounds.middle, bounds
        try:
            solution = solve_with_one_chain(self._chains, self._top, subsystems, self.times)
        except TooManyStatesError:
            if self._method == "exact":
                raise
            return bounds.middle, bounds
        # Beside exact figures, bounds are shown only if they are certain and add something.
        return solution, bounds if len(subsystems) > 1 and bounds.validity == "both" else None

    def solve_groups(self, solution: Solution) -> tuple[list[Group], list[Problem]]:
        """Return the figures of each member alone, and a warning for each that has none."""
        system, subsystems, weights = self._system, self._subsystems, solution.downtime_weights
        is_one_member = len(subsystems) == 1 and len(subsystems[0]) == 1
        if is_one_member and not system.is_part(subsystems[0][0]):
            # The system is not a series. Its members are listed, but have no share of the downtime.
            subsystems = [(name,) for name in dict.fromkeys(system.members(subsystems[0][0]))]
            weights = None
        total_weight = math.fsum(weights or ())
        groups, warnings = [], []
        for index, names in enumerate(subsystems):
            subsystem: SubsystemSolution | None
            if subsystems == [(self._top,)] and solution.method == "simulation":
                subsystem = SubsystemSolution(names, "simulation", solution.steady)
            else:
                subsystem = self._solve_alone(names)
            if subsystem is None:
                message = Message(
                    "{names} is too large, or fails too seldom, to be solved alone.",
                    names=Names(names),
                )
                warnings.append(warning(message, code="unsolved-group"))
                continue
            share = weights[index] / total_weight if weights and total_weight else None
            groups.append(self._group(subsystem, share))
        return groups, warnings

    def _solve_alone(self, names: Subsystem) -> SubsystemSolution | None:
        """Solve a subsystem by the best method that fits it, or return None if none does."""
        system, top = self._system.joined(names)
        element = system.elements.get(top)
        works = system.fixed_state(top)
        if works is False or all(leaf.is_markov for leaf in system.leaves(top)):
            with suppress(TooManyStatesError, ModelError):
                return self._subsystem_solver.solve(names)
        elif element and element.life and element.repair and not works:
            # The steady state of one element depends only on the means of its two laws.
            cycle = element.life.mean + element.repair.mean
            steady = Steady(element.life.mean / cycle, element.repair.mean / cycle, 1 / cycle)
            return SubsystemSolution(names, "exact", steady)
        if works:
            return SubsystemSolution(names, "exact", ALWAYS_UP)
        from .simulation import simulate_steady_state

        samples = max(self._samples // len(self._subsystems), _FEWEST_SAMPLES_FOR_A_GROUP)
        try:
            solution = simulate_steady_state(system, top, [], samples, self._seed, self._limits)
        except (LimitError, ModelError):
            return None
        return SubsystemSolution(names, "simulation", solution.steady)

    def _group(self, subsystem: SubsystemSolution, share: float | None) -> Group:
        names, chain = subsystem.names, subsystem.chain
        first_member = self._system.blocks.get(names[0]) or self._system.elements[names[0]]
        reliability = float(chain_reliability(chain, self.times[-1:])[0]) if chain else math.nan
        return Group(
            **steady_state_figures(subsystem.steady),
            mttff=mean_time_to_failure(chain) if chain else None,
            reliability=None if math.isnan(reliability) else reliability,
            name=" + ".join(names),
            label=first_member.label if len(names) == 1 else "",
            method=subsystem.method,
            states=len(chain) if chain else None,
            p0=None if subsystem.method == "simulation" else subsystem.steady.p0,
            share=share,
        )
