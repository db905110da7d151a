"""Follows the reliability of a model through its stages and changes."""

from dataclasses import replace
from typing import NamedTuple

from ftree.analysis.common.options import NumberOption, WholeNumberOption, options_to_repeat
from ftree.analysis.fault_tree.importance import Thresholds
from ftree.domain.events import Gate
from ftree.domain.model import Model, require_model
from ftree.domain.selection import choose_top
from ftree.engines.boolean.limits import Limits
from ftree.messages import (
    ElementName,
    Message,
    ModelError,
    Option,
    Problem,
    UsageError,
    english_texts,
)
from ftree.readers.objects import build

from .changes import change_outcomes
from .importance import rankings
from .mission_model import MissionModel
from .outcomes import mission_outcome, stage_outcomes
from .phase_logic import PhaseLogic
from .points import sample_curve
from .reliability.mttf_repair import mttf_warnings
from .reliability.survival import exact_survival
from .results import Timeline
from .safety import safety_outcome, tested_events
from .segments import MOST_TIME_POINTS, Schedule, too_many_time_points
from .totals import interval_totals
from .unavailability import UnavailabilityCurve
from .warnings import timeline_warnings

_DEFAULT_POINTS = 200
# These warnings explain bounds, so they do not apply where a Markov chain gave the exact figure.
_CODES_OF_BOUNDS = ("mission-too-large", "repair-group-bounded")


class _Options(NamedTuple):
    """The options that a report repeats."""

    top: str | Gate | None
    mission_time: float | str | None
    cycles: WholeNumberOption
    points: WholeNumberOption
    fv_threshold: NumberOption
    raw_threshold: NumberOption
    sil: bool


def timeline(
    model: Model,
    *,
    top: str | Gate | None = None,
    mission_time: float | str | None = None,
    cycles: int | None = None,
    points: int | None = None,
    fv_threshold: float | None = None,
    raw_threshold: float | None = None,
    sil: bool = False,
    jobs: int | None = None,
    memory: int | str | None = None,
    timeout: float | str | None = None,
) -> Timeline:
    """Compute Q(t) and the probability that the mission fails, through every stage and change.

    This is phased-mission analysis. A stage fails if its top event is true at its end, and the
    mission fails if any stage fails. Events keep their history from stage to stage. Without
    repair, the probability is exact, by the method of Esary and Ziehms. With repair, it is
    exact where a Markov chain fits, and otherwise bounded.

    Parameters
    ----------
    model : Model
        Every basic event that it uses must have a probability or a law.
    top : str or Gate, optional
        A top event that replaces the top event of every stage.
    mission_time : float or str, optional
        In hours, or with a unit, such as "4y". If the cycle has a duration, it repeats for this
        long. Otherwise this is the length of one cycle.
    cycles : int, optional
        How many times the cycle of stages runs. The default is that of the model.
    points : int, optional
        The number of even steps at which Q(t) is given, by default 200. Both sides of every jump
        are always given too.
    fv_threshold : float, optional
        The Fussell-Vesely importance from which an event is significant. The default is 0.005.
    raw_threshold : float, optional
        The risk achievement worth from which an event is significant. The default is 2.
    sil : bool, optional
        Show PFDavg, PFH and their SIL bands in reports, even if no part is tested.
    jobs : int, optional
        The number of cores to use. The default is all of them.
    memory : int or str, optional
        The limit on memory, in bytes or with a unit, such as "2GB".
    timeout : float or str, optional
        The limit on time, in seconds or with a unit.

    Returns
    -------
    Timeline
        The figures of the mission, of each stage and of each change, and the curve Q(t).

    Raises
    ------
    ModelError
        If an event has no data, or its state cannot be carried from one law into the next.
    UsageError
        If an option is wrong.
    LimitError
        If the limit on memory, time or the number of time points is reached.

    Examples
    --------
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
    options = options_to_repeat(
        _Options(top, mission_time, cycles, points, fv_threshold, raw_threshold, bool(sil))
    )
    require_model(model)
    _check_substitutions(model)
    point_count = _point_count(points)
    if cycles is not None:
        model, mission_time = _with_cycles(model, cycles, mission_time)
    cycle_length, end = model.span(mission_time)
    if end == 0:
        raise UsageError(Message("A timeline needs a mission time above zero."))
    top_name = None if top is None and model.stages else choose_top(model, top)
    thresholds = Thresholds.given(fv_threshold, raw_threshold)

    limits = Limits(jobs, memory, timeout)
    with limits.timed():
        schedule = Schedule(model, cycle_length, end)
        mission = MissionModel(schedule, PhaseLogic(model, limits), top_name)
        curve = UnavailabilityCurve(mission)
        totals = interval_totals(curve)
        can_recover = mission.has_repair or mission.falling_events
        survival = None if can_recover else exact_survival(mission)
        curve_points = sample_curve(curve, point_count)
        figures = mission_outcome(curve, totals, survival, curve_points)
        safety, safety_warnings = safety_outcome(mission, figures, totals)
        warnings = [
            *timeline_warnings(curve, survival is not None, totals.converged),
            *mttf_warnings(mission, figures.mean_time_to_failure),
            *safety_warnings,
        ]
        if figures.method == "exact":
            warnings = [problem for problem in warnings if problem.code not in _CODES_OF_BOUNDS]
        return Timeline(
            model=model,
            options=options,
            top=top_name,
            mission=figures,
            safety=safety,
            repaired=mission.has_repair,
            tested=bool(tested_events(mission)),
            mean_leads=bool(can_recover) or _has_renewals(mission),
            counts_only_ends=survival is not None and not mission.is_coherent,
            stages=tuple(stage_outcomes(curve, totals, survival, figures)),
            changes=tuple(change_outcomes(curve)),
            points=curve_points,
            rankings=tuple(rankings(curve, thresholds)),
            thresholds=thresholds,
            warnings=english_texts(warnings),
        )


def _has_renewals(mission: MissionModel) -> bool:
    """Return whether a component is renewed in the mission. Its installation is no renewal."""
    last_anchor = mission.schedule.anchors[-1:]
    return any(
        history.life_at(last_anchor)[0] > (history.installation_time > 0)
        for history in mission.distinct_histories
    )


def _check_substitutions(model: Model) -> None:
    for substitution in model.substitutions:
        if substitution.source:
            problem = Problem(
                Message(
                    'Substitution "{name}" has a source, so it rewrites cut sets. A timeline does '
                    "not use cut sets, and cannot apply it.",
                    name=substitution.name,
                ),
                substitution.location,
                code="unsupported-substitution",
                element=ElementName("substitution", substitution.name),
            )
            raise ModelError([problem])


def _point_count(points: int | None) -> int:
    if points is None:
        return _DEFAULT_POINTS
    if points < 0:
        raise UsageError(Message("The number of points cannot be {number}.", number=points))
    if points > MOST_TIME_POINTS:
        raise too_many_time_points(Message("The number of points is {number:,}.", number=points))
    return points


def _with_cycles(
    model: Model, cycles: int, mission_time: float | str | None
) -> tuple[Model, float | str | None]:
    """Return the model with another number of cycles, and the mission time to use with it."""
    if model.cycle and model.cycle.duration is None:
        # The mission time is the length of one cycle here.
        if mission_time is None:
            mission_time = model.mission_time
    elif model.cycle and mission_time is not None:
        raise UsageError(
            Message(
                "The number of cycles sets the mission time. Give only one of {cycles} and {time}.",
                cycles=Option("cycles"),
                time=Option("mission-time"),
            )
        )
    return replace(build(model, cycles=cycles), checksums=model.checksums), mission_time
