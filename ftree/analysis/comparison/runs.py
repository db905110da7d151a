"""The runs of a sweep, and how each is compared with the unchanged model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from ftree.analysis.common.measures import Measure
from ftree.analysis.common.ratios import gain_of
from ftree.analysis.fault_tree.results import Result

from .figures import Figures, change_in, figure_changes, probability_change


@dataclass(frozen=True, kw_only=True)
class Run:
    """One top event of one model in one case. `case` is None for the unchanged model."""

    model: str
    case: str | None
    top: str
    mission_time: float
    probability: float | None
    method: str
    interval: tuple[float, float] | None
    frequency: float | None
    frequency_unit: str | None
    # The frequency, or else the probability, divided by that of the unchanged model. It is None
    # if the two probabilities are of unlike measures.
    ratio: float | None = None
    # What `probability` is.
    measure: Measure = Measure.UNAVAILABILITY
    # The measure by which the run is judged. None if it shares none with the unchanged model.
    compared_measure: Measure | None = None
    mean_probability: float | None = None
    mean_frequency: float | None = None
    # As `ratio`, for the means.
    mean_ratio: float | None = None
    # F(T). It is None if at most its bounds are known.
    unreliability: float | None = None
    unreliability_method: str | None = None
    unreliability_interval: tuple[float, float] | None = None
    unreliability_ratio: float | None = None
    # The least and the greatest ratio that the bounds or intervals of the unreliabilities allow.
    unreliability_ratio_interval: tuple[float, float] | None = None


class SolvedRun(NamedTuple):
    """A run without its ratios, and the figures from which they are formed."""

    run: Run
    figures: Figures


def solved_run(model: str, case: str | None, result: Result, time: float) -> SolvedRun:
    """Return the run for one result."""
    figures = Figures.of(result, time)
    run = Run(
        model=model,
        case=case,
        top=result.target.key,
        mission_time=time,
        probability=result.probability,
        method=result.method,
        interval=result.interval,
        frequency=result.frequency,
        frequency_unit=result.frequency_unit,
        measure=result.measure,
        mean_probability=result.mean_probability,
        mean_frequency=result.mean_frequency,
    )
    if unreliability := figures.by_measure.get(Measure.UNRELIABILITY):
        run = replace(
            run,
            unreliability=None if unreliability.is_bound else unreliability.value,
            unreliability_method=unreliability.method,
            unreliability_interval=unreliability.interval,
        )
    return SolvedRun(run, figures)


def runs_without_mean(solved: Sequence[SolvedRun]) -> list[Run]:
    """Return the runs that lack a mean, although a reader will set them beside a run with one."""
    runs = [run for run, _ in solved]
    # Models with one top event each are alternatives, whatever those are named.
    are_alternatives = len({(run.model, run.case) for run in runs}) == len(runs)
    tops = {run.top for run in runs if run.mean_probability is not None}
    # The mean is the one measure that any two runs can have.
    unchanged = {_key(run): figures for run, figures in solved if run.case is None}
    for run, figures in solved:
        base = unchanged.get((run.model, None, run.top))
        if (
            base
            and base.by_measure
            and figures.by_measure
            and not figure_changes(base, figures, None)
        ):
            tops.add(run.top)
    return [
        run
        for run in runs
        if run.mean_probability is None
        and run.probability is not None
        and (run.top in tops or (are_alternatives and tops))
    ]


def with_means(solved: Sequence[SolvedRun], averaged: Sequence[SolvedRun]) -> list[SolvedRun]:
    """Return the runs, with those that need a mean taken from `averaged`."""
    needed = set(map(_key, runs_without_mean(solved)))
    replacements = {_key(entry.run): entry for entry in averaged if _key(entry.run) in needed}
    return [replacements.get(_key(entry.run), entry) for entry in solved]


def _key(run: Run) -> tuple[str, str | None, str]:
    return run.model, run.case, run.top


def compared_runs(
    solved: Sequence[SolvedRun], option: str | None, has_cases: bool
) -> Iterator[Run]:
    """Yield each run with its measure and its ratios. `option` is the caller's `measure`."""
    unchanged = {_key(entry.run): entry for entry in solved if entry.run.case is None}
    for entry in solved:
        base = unchanged.get((entry.run.model, None, entry.run.top))
        changes = figure_changes((base or entry).figures, entry.figures, option)
        run = replace(entry.run, compared_measure=changes[0].measure if changes else None)
        if base is None or not has_cases:
            yield run
            continue
        if unreliability := change_in(changes, Measure.UNRELIABILITY):
            run = replace(
                run,
                unreliability_ratio=unreliability.gain,
                unreliability_ratio_interval=unreliability.gain_interval,
            )
        if base.run.frequency is not None:
            ratio = gain_of(base.run.frequency, run.frequency)
            mean_ratio = gain_of(base.run.mean_frequency, run.mean_frequency)
        else:
            instant = probability_change(base.figures, entry.figures)
            mean = change_in(changes, Measure.MEAN_UNAVAILABILITY)
            ratio, mean_ratio = (change.gain if change else None for change in (instant, mean))
        yield replace(run, ratio=ratio, mean_ratio=mean_ratio)
