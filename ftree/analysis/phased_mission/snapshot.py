"""The static tree in force at one moment of a mission.

Each basic event of that tree has the probability that its history gives it at that moment.
"""

import math
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ftree.analysis.common.snapshot import Snapshot, When, static_snapshot
from ftree.domain.dates import to_moment
from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.events import Gate
from ftree.domain.expressions import Operation
from ftree.domain.model import Model
from ftree.domain.structural_keys import StructuralInterner
from ftree.domain.transforms.what_if import idle_settings
from ftree.messages import (
    Command,
    Message,
    Names,
    Option,
    Problem,
    Speller,
    UsageError,
    sentences,
    warning,
)

from .components.histories import event_histories, history_warnings
from .components.history import EventHistory
from .components.model_choice import component_model_of
from .segments import Schedule

# The two segments that end with a schedule. The last has no length, and follows the changes.
_BEFORE_FINAL_CHANGES, _AFTER_FINAL_CHANGES = -2, -1


def snapshot_in_mission(
    model: Model,
    top: str | Gate | Iterable[str] | None,
    mission_time: float | str | None,
    at: When | None = None,
    stage: str | None = None,
) -> Snapshot:
    """Return the snapshot at the time `at`, at the last end of `stage`, or at the mission's end.

    With both `at` and `stage`, it has that stage's tree at that time. With neither, no stage's
    settings apply. The default top is that of the stage.
    """
    cycle_length, mission_end = model.span(mission_time)
    _check_moment(model, mission_time, cycle_length, at)
    schedule = _schedule_until(model, cycle_length, mission_end, at, stage)
    # A stage, or the mission, ends before the changes that are due at its end.
    segment = _BEFORE_FINAL_CHANGES if at is None and schedule.end > 0 else _AFTER_FINAL_CHANGES
    epochs = schedule.epochs[: schedule.epoch[segment] + 1]
    configuration = epochs[-1].configuration
    is_moment_chosen = at is not None or stage is not None
    running_stage = schedule.stages[schedule.stage[segment]] if is_moment_chosen else None
    if running_stage and top is None and isinstance(running_stage.top, str):
        top = running_stage.top
    snapshot = static_snapshot(configuration.in_stage(running_stage), top, schedule.end)

    warnings = [*snapshot.warnings, *_idle_setting_warnings(snapshot, schedule)]
    if not is_moment_chosen:
        warnings.append(_no_moment_warning(model))
    elif model.changes and schedule.end > mission_end * (1 + SAME_TIME):
        text = Message(
            "The time {time:,.10g} h is past the end of the mission, {end:,.10g} h.",
            time=schedule.end,
            end=mission_end,
        )
        warnings.append(warning(text, code="moment-after-mission"))
    snapshot = replace(
        snapshot,
        plant=configuration.model,
        stage=running_stage.name if running_stage else None,
        changes=tuple(dict.fromkeys(change.name for epoch in epochs for change in epoch.changes)),
        warnings=tuple(warnings),
        schedule=schedule,
        chosen_stage=None if stage is None else _stage_number(model, stage),
        is_after_changes=segment == _AFTER_FINAL_CHANGES,
    )
    return _with_histories(snapshot, schedule, segment) if model.evolves else snapshot


def _check_moment(
    model: Model, mission_time: float | str | None, cycle_length: float, at: When | None
) -> None:
    if at is None:
        return
    mission_time_sets_cycle = model.cycle is not None and model.cycle.duration is None
    if mission_time is not None and not mission_time_sets_cycle:
        raise UsageError(
            Message(
                "Both {at} and {mission_time} set the time of the analysis. Give only one of them.",
                at=Option("at"),
                mission_time=Option("mission-time"),
            )
        )
    if model.stages and cycle_length == 0:
        raise UsageError(
            Message("The mission time is the length of the cycle here, so it cannot be zero.")
        )


def _schedule_until(
    model: Model, cycle_length: float, mission_end: float, at: When | None, stage: str | None
) -> Schedule:
    """Return the schedule from the start of the mission to the moment of the snapshot."""
    stage_number = None if stage is None else _stage_number(model, stage)
    if at is not None:
        time = to_moment(at, model.start)
    elif stage_number is None:
        time = mission_end
    else:
        whole_mission = Schedule(model, cycle_length, mission_end)
        segment = whole_mission.last_segment_of(stage_number)
        if segment is None:
            raise UsageError(Message('The mission ends before stage "{name}" starts.', name=stage))
        time = float(whole_mission.ends[segment])
    return Schedule(model, cycle_length, time, stage_number)


def _stage_number(model: Model, name: str) -> int:
    names = [stage.name for stage in model.stages]
    if name in names:
        return names.index(name)
    if names:
        advice = Speller(names).suggest(name) or Message("Its stages: {names}.", names=Names(names))
    else:
        advice = Message("It has no stages.")
    raise UsageError(sentences(Message('The model has no stage "{name}".', name=name), advice))


def _idle_setting_warnings(snapshot: Snapshot, schedule: Schedule) -> Iterator[Problem]:
    """Warn of what-if values that neither the snapshot nor any earlier variant uses."""
    gates = [target.name for target in snapshot.targets if target.kind == "gate"]
    earlier = [(schedule.model_of(variant), gates) for variant in schedule.variants()]
    return idle_settings(schedule.model, [(snapshot.tree, snapshot.tops), *earlier])


def _no_moment_warning(model: Model) -> Problem:
    if any(stage.instructions for stage in model.stages):
        moment = Message("This is the plant at the end of the mission, outside any one stage.")
    else:
        moment = Message("This is the plant at the end of the mission.")
    advice = Message(
        "Choose a moment with {at} or {stage}, or see all moments with {timeline}.",
        at=Option("at"),
        stage=Option("stage"),
        timeline=Command("timeline"),
    )
    text = sentences(Message("The tree changes with time."), moment, advice)
    return warning(text, code="moment-not-chosen")


def _with_histories(snapshot: Snapshot, schedule: Schedule, segment: int) -> Snapshot:
    """Replace the law of each event by the probability that its history gives at the end."""
    tree, model = snapshot.tree, schedule.model
    roots = [*snapshot.tops, *(target.gate for target in snapshot.sequences), *model.other_roots]
    used_events = tree.basic_events_below(roots)
    # Event trees add events of their own to the tree, and those have no history.
    names = [name for name in used_events if name in model.basic_events]
    histories = event_histories(schedule, names)
    first_uses = dict.fromkeys(tree.basic_events_below(snapshot.tops), schedule.end)
    warnings = list(history_warnings(histories, first_uses))

    # The anchor is just short of the end, because tests may cut the segment after its own anchor.
    anchor = np.inf if segment == _AFTER_FINAL_CHANGES else schedule.end * (1 - SAME_TIME / 2)
    anchors, times = np.array([anchor]), np.array([schedule.end])
    probabilities = {
        history: history.probabilities(anchors, times) for history in set(histories.values())
    }
    variant_models = {schedule.model_of(variant) for variant in schedule.variants()}
    set_by_stage = _events_with_other_laws(
        tree, schedule.model_of(schedule.variant[segment]), names
    )
    basic_events = dict(tree.basic_events)
    ages: dict[str, float] = {}
    for name in names:
        if name not in histories or basic_events[name].probability is None:
            basic_events[name] = replace(basic_events[name], probability=None)
            continue
        history = histories[name]
        if name in set_by_stage:
            q, p, age = _state_outside_stages(tree, name, history, anchor, schedule.end)
        else:
            q, p = (float(values[0]) for values in probabilities[history])
            age = history.age_under_one_law(anchor)
        # Written as a difference, a probability near 1 keeps the digits of its complement.
        probability = q if q <= 0.5 else Operation("sub", (1.0, p))
        basic_events[name] = replace(basic_events[name], probability=probability)
        if age is not None:
            ages[name] = age
        elif any(variant.is_uncertain([name]) for variant in variant_models):
            ages[name] = math.nan

    never_changed = {name for name, age in ages.items() if age == schedule.end}
    warnings += _event_tree_warnings(model, tree, used_events, histories.keys() - never_changed)
    return replace(
        snapshot,
        tree=replace(tree, basic_events=basic_events),
        laws=tree,
        ages=ages,
        warnings=(*snapshot.warnings, *warnings),
    )


def _events_with_other_laws(first: Model, second: Model, names: list[str]) -> set[str]:
    """Return the events whose law is not the same in both models."""
    interner = StructuralInterner()
    laws = zip(names, interner.laws(first, names), interner.laws(second, names), strict=True)
    return {name for name, first_law, second_law in laws if first_law != second_law}


def _state_outside_stages(
    tree: Model, name: str, history: EventHistory, anchor: float, time: float
) -> tuple[float, float, float | None]:
    """Return q, p and the age of an event to which the last stage gave another law.

    Outside any stage, the fixed probability of the plant replaces that of the last stage. The age
    is None unless the plant's law alone gives that q.
    """
    component = component_model_of(tree, name, 0.0)
    persistent = history.persistent_probabilities(np.array([anchor]), np.array([time]))
    q, p = (float(values[0]) for values in persistent)
    if history.has_constant_fixed_hazard:
        return q, p, None
    hazard = component.fixed_hazard
    age = None if component.depends_on_age else history.age_under_one_law(anchor)
    return q - p * math.expm1(-hazard), p * math.exp(-hazard), age


def _event_tree_warnings(
    model: Model, tree: Model, used_events: Sequence[str], changed_events: Container[str]
) -> Iterator[Problem]:
    """Warn of the events that event trees add to `tree`, because they have no history.

    A path's copy of an event has the name of that event, then "@" and a suffix.
    """
    copies = [
        name for name in used_events if "@" in name and name.rpartition("@")[0] in changed_events
    ]
    if copies:
        text = Message(
            "An event tree gives {events} a law that ignores the stages and changes.",
            events=Names(copies),
        )
        yield warning(text, code="path-law-without-history")

    changed_parameters = {
        setting.name for _, setting in model.all_settings() if setting.kind == "parameter"
    }
    collected = [
        name
        for name in used_events
        if name not in model.basic_events
        and "@" not in name
        and tree.depends_on_time([name])
        and changed_parameters.intersection(tree.parameters_of([name]))
    ]
    if collected:
        text = Message(
            "The expression that is collected as {events} has no history. Its parameters are "
            "taken as if they had always had their present values. Collect a basic event instead.",
            events=Names(collected),
        )
        yield warning(text, code="expression-without-history")
