"""The availability of a repairable system, by the method that its size and laws allow."""

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal, get_args

import numpy as np

from ftree.analysis.common.options import options_given
from ftree.analysis.common.requirements import parse_criteria
from ftree.analysis.fault_tree.results import Analysis
from ftree.domain.events import Gate
from ftree.domain.laws.unavailability import Array
from ftree.domain.model import Model, require_model
from ftree.domain.names import quoted
from ftree.domain.rbd import System
from ftree.domain.selection import choose_top
from ftree.domain.transforms.rbd import ONLY_SIMULATED, fault_tree_to_rbd
from ftree.domain.transforms.rbd_elements import system_with_current_laws
from ftree.domain.transforms.what_if import idle_settings
from ftree.engines.boolean.limits import Limits
from ftree.engines.markov.chains import MOST_STATES, TooManyStatesError
from ftree.engines.markov.products import Chains
from ftree.engines.markov.steady import Steady, mean_time_to_failure
from ftree.messages import LimitError, ModelError, Problem, UsageError, english_texts

from .bounds import Bounds, bounds_of
from .markov import by_one_chain, by_structure
from .results import MEASURES, Availability, Group, Point, Solution, long_run_figures
from .subsystems import Alone, Groups, fewest_states, lifetime, survival

Method = Literal["exact", "bounds", "simulation"]
Convention = Literal["stop", "run"]

# Unless the exact method is asked for.
_COMFORTABLE_STATES = 200_000
_SAMPLES = 100_000
_FEWEST_SAMPLES, _MOST_SAMPLES = 1000, 1_000_000_000


def availability(
    model: Model,
    *,
    top: str | Gate | None = None,
    mission_time: float | str | None = None,
    method: Method | None = None,
    while_down: Convention | None = None,
    require: str | float | Iterable[str] | None = None,
    samples: int | None = None,
    seed: int | None = None,
    jobs: int | None = None,
    memory: int | str | None = None,
    timeout: float | str | None = None,
) -> Availability:
    """Availability, downtime, MTBF and the rest, with waiting spares and limited repair crews.

    The `method` is chosen by size, unless it is given. While the system is down, working elements
    "stop", or for a fault tree "run" and go on failing. `require` holds conditions such as
    "availability>=0.97". A simulation runs for `samples` failures of elements.

    >>> import ftree
    >>> result = ftree.availability(ftree.load("example:pair-and-element"))
    >>> result.method, result.states, round(result.availability, 7)
    ('exact', 5, 0.9899078)
    """
    options = options_given(locals())
    require_model(model)
    for value, choices in ((method or "exact", Method), (while_down or "stop", Convention)):
        if value not in get_args(choices):
            raise UsageError(f'"{value}" is not one of {quoted(get_args(choices))}')
    wanted, name = parse_criteria(require, MEASURES), choose_top(model, top)
    time, system = model.choose_time(mission_time), repairable_system(model, name, while_down)
    resources = Limits(jobs, memory, timeout)
    with resources.timed():
        run = _Run(system, time, method, samples, seed, resources)
        solution, bounds = run.solve()
        groups = tuple(run.groups(solution))
    curve = _curve(run.times, solution)
    figures: dict[str, Any] = long_run_figures(solution.steady)
    figures |= {"mttff": solution.mttff, "reliability": curve[-1].reliability if curve else None}
    bounded = bounds if solution.method == "bounds" else None
    ranges = bounded.trusted() if bounded else solution.intervals or {}
    notes = [
        *(str(own) for own in model.warnings if not own.message.endswith(ONLY_SIMULATED)),
        *map(str, idle_settings(model, [(model, [name])])),
        *solution.warnings,
    ]
    notes += ["the availability counts every outage, whatever max_interruption is"] * bool(
        system.max_interruption
    )
    return Availability(
        **figures,
        model=model,
        system=system,
        top=name,
        mission_time=time,
        method=solution.method,
        while_down="stop" if system.stops else "run",
        states=solution.states,
        bounds=bounds and bounds.ranges,
        bounds_valid=bounds and bounds.valid,
        errors=bounds and bounds.errors,
        intervals=solution.intervals,
        groups=groups,
        curve=curve,
        requirements=tuple(
            own.judge(name, figures[own.measure], ranges.get(own.measure)) for own in wanted
        ),
        warnings=english_texts(notes),
        options=options,
    )


def side_by_side(
    sides: tuple[Analysis, Analysis], warnings: list[str], **limits: Any
) -> tuple[Availability, Availability] | None:
    """For a comparison. None unless both sides are repaired throughout."""
    try:
        for side in sides:
            repairable_system(side.model, side.results[0].name)
    except (ModelError, UsageError):
        return None
    try:
        old, new = (
            availability(
                own.model, top=own.results[0].name, mission_time=own.mission_time, **limits
            )
            for own in sides
        )
    except (ModelError, LimitError) as error:
        warnings.append(f"the availabilities are not compared: {error}")
        return None
    warnings += (*old.warnings, *new.warnings)
    return old, new


def repairable_system(model: Model, top: str, while_down: str | None = None) -> System:
    if model.evolves or model.substitutions:
        raise UsageError("a tree that changes has no long run; `ftree timeline` follows it")
    try:
        system = system_with_current_laws(model, fault_tree_to_rbd(model, top))
    except UsageError as error:
        raise UsageError(f"{error}; `ftree timeline` gives its average unavailability") from None
    system = replace(system, stops=system.stops if while_down is None else while_down == "stop")
    leaves = system.leaves(system.top or top)
    if bare := [
        own for own in leaves if not own.life or not (own.repair or own.life.mean == math.inf)
    ]:
        message = (
            "availability needs a failure rate and a repair rate for "
            f"{quoted([e.name for e in bare])}; "
            "add them, or use `ftree analyze` or `ftree timeline`, which take any law"
        )
        raise ModelError([Problem(message, bare[0].location)])
    return system


class _Run:
    def __init__(
        self,
        system: System,
        time: float,
        method: Method | None,
        samples: int | None,
        seed: int | None,
        resources: Limits,
    ) -> None:
        assert system.top is not None
        self._system, self._root, self._resources = system, system.top, resources
        self._parts, self._leaves = system.in_series(system.top), system.leaves(system.top)
        others = [own for own in self._leaves if not own.is_markov]
        if others and method in ("exact", "bounds"):
            names = quoted([own.name for own in others])
            raise UsageError(
                f"{names} has a law other than exponential or Erlang; use --method simulation"
            )
        if method == "bounds" and not system.stops:
            raise UsageError(
                "where elements go on failing, the exact method has no limit on groups"
            )
        self._method = "simulation" if others else method
        self._sampling = samples is not None or seed is not None
        self._samples = max(_SAMPLES, 200 * len(self._leaves)) if samples is None else samples
        self._seed = seed or 0
        if not _FEWEST_SAMPLES <= self._samples <= _MOST_SAMPLES or self._seed < 0:
            raise UsageError(
                f"take {_FEWEST_SAMPLES:,} to {_MOST_SAMPLES:,} samples, and a seed from 0 up"
            )
        self._chains = Chains(system, MOST_STATES if method == "exact" else _COMFORTABLE_STATES)
        self._groups = Groups(self._chains, system.stops)
        repairs = [own.repair.mean for own in self._leaves if own.repair]
        first = min([time / 1000, *(own / 30 for own in repairs)])
        self.times: Array = np.append(0, np.geomspace(first, time, 80)) if time else np.zeros(1)

    def solve(self) -> tuple[Solution, Bounds | None]:
        if self._method != "simulation":
            try:
                solution, bounds = self._analytic()
            except TooManyStatesError as error:
                if self._method:
                    other = " or --method bounds" * (self._method == "exact" and self._system.stops)
                    raise LimitError(f"{error}; use --method simulation{other}") from None
            else:
                if self._sampling:
                    raise UsageError("samples and a seed serve only --method simulation")
                return solution, bounds
        from ftree.engines.simulation.repairable import Plant

        from .simulation import from_new

        solution = self._simulated(self._system, self._root, self._parts, self._samples)
        plant = Plant(self._system, self._root, self._system.stops, self._seed + 1)
        from_new(solution, plant, self._root, self.times, self._samples, self._resources)
        return solution, None

    def _simulated(
        self, system: System, root: str, parts: Sequence[tuple[str, ...]], samples: int
    ) -> Solution:
        from .simulation import long_run

        return long_run(system, root, parts, system.stops, samples, self._seed, self._resources)

    def _alone(self) -> list[Alone]:
        found = []
        for part in self._parts:
            self._resources.budget.check()
            found.append(self._groups.alone(part))
        return found

    def _analytic(self) -> tuple[Solution, Bounds | None]:
        system, solution, bounds, parts = self._system, None, None, []
        if system.stops:
            parts = self._alone()
            bounds = bounds_of(system, parts)
            if self._method == "exact" or (
                not self._method and fewest_states(parts) <= self._chains.most
            ):
                with suppress(*() if self._method else [TooManyStatesError]):
                    solution = by_one_chain(self._chains, self._root, parts, self.times)
            if solution is None:
                solution = bounds.solution
            elif len(parts) == 1 or bounds.valid != "both":
                bounds = None
        else:
            solution = by_structure(
                self._chains, self._groups, self._root, self._parts, self.times, self._resources
            )
            # Until the first failure the two conventions agree, and this one has fewer states.
            with suppress(TooManyStatesError, ModelError):
                stopping = Groups(Chains(system, _COMFORTABLE_STATES), True)
                parts = [stopping.alone(part) for part in self._parts]
        if parts:
            smooth = all(own.life and own.life.shape == 1 for own in self._leaves)
            solution.reliable, solution.mttff = lifetime(
                parts, self.times, solution.steady.mtbf, smooth
            )
        return solution, bounds

    def groups(self, solution: Solution) -> Iterator[Group]:
        system, parts, weights = self._system, self._parts, solution.downs
        whole = len(parts) == 1 and len(parts[0]) == 1
        if whole and not system.is_part(parts[0][0]):
            parts, weights = [(name,) for name in dict.fromkeys(system.members(parts[0][0]))], None
        total = math.fsum(weights or ())
        for index, names in enumerate(parts):
            own = self._figures_alone(names, solution if parts == [(self._root,)] else None)
            if own is None:
                solution.warnings.append(
                    f"{quoted(names)} is too large or fails too seldom to be solved alone"
                )
                continue
            first = system.blocks.get(names[0]) or system.elements[names[0]]
            figures: dict[str, Any] = long_run_figures(own.steady)
            lasting = float(survival(own.chain, self.times[-1:])[0]) if own.chain else math.nan
            yield Group(
                **figures,
                mttff=mean_time_to_failure(own.chain) if own.chain else None,
                reliability=None if math.isnan(lasting) else lasting,
                name=" + ".join(names),
                label=first.label * (len(names) == 1),
                method=own.method,
                states=len(own.chain) if own.chain else None,
                p0=None if own.method == "simulation" else own.steady.p0,
                share=weights[index] / total if weights and total else None,
            )

    def _figures_alone(self, names: tuple[str, ...], whole: Solution | None) -> Alone | None:
        system, root = self._system.joined(names)
        if whole and whole.method == "simulation":
            return Alone(names, "simulation", whole.steady)
        if all(own.is_markov for own in system.leaves(root)):
            with suppress(TooManyStatesError, ModelError):
                return self._groups.alone(names)
        elif (own := system.elements.get(root)) and own.life and own.repair:
            # One element's long run depends only on the means of its laws.
            cycle = own.life.mean + own.repair.mean
            return Alone(
                names, "exact", Steady(own.life.mean / cycle, own.repair.mean / cycle, 1 / cycle)
            )
        with suppress(LimitError, ModelError):
            samples = max(self._samples // len(self._parts), 10 * _FEWEST_SAMPLES)
            return Alone(names, "simulation", self._simulated(system, root, [], samples).steady)
        return None


def _curve(times: Array, solution: Solution) -> tuple[Point, ...]:
    curves = [solution.available, solution.reliable]
    if all(own is None for own in curves):
        return ()
    columns = [np.full(len(times), np.nan) if own is None else own for own in curves]
    return tuple(
        Point(time, *(None if math.isnan(own) else own for own in values))
        for time, *values in zip(times.tolist(), *(own.tolist() for own in columns), strict=True)
    )
