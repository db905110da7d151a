"""The tree in force at one moment of a mission, with each event's probability as its history
leaves it.
"""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ftree.analysis.common.snapshot import Snapshot, When, static_snapshot, texts
from ftree.domain.dates import to_moment
from ftree.domain.evaluation.configurations import SAME_TIME
from ftree.domain.events import Gate
from ftree.domain.expressions import Operation
from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.domain.structural_keys import StructuralInterner
from ftree.domain.transforms.what_if import idle_settings
from ftree.messages import Speller, UsageError

from .component_models import Fixed
from .event_states import histories_of, history_warnings
from .recognition import behaviour_of
from .segments import Schedule


def snapshot_in_mission(
    model: Model,
    top: str | Gate | Iterable[str] | None,
    mission_time: float | str | None,
    at: When | None = None,
    stage: str | None = None,
) -> Snapshot:
    schedule, end = _schedule_to(model, mission_time, at, stage)
    # A stage, or the mission, ends before the changes that are due at its end.
    last = -2 if at is None and schedule.end > 0 else -1
    epochs = schedule.epochs[: schedule.epoch[last] + 1]
    plant = epochs[-1].configuration
    running = None if at is None and stage is None else schedule.stages[schedule.stage[last]]
    if running and top is None and isinstance(running.top, str):
        top = running.top
    moment = static_snapshot(plant.in_stage(running), top, schedule.end)
    gates = [target.name for target in moment.targets if target.kind == "gate"]
    uses = [(moment.tree, moment.tops), *((schedule.model_of(f), gates) for f in schedule.forms())]
    warnings = moment.warnings + texts(idle_settings(model, uses))
    if at is None and stage is None:
        warnings += (
            "the tree changes with time. This is the plant at the end of the mission"
            + ", outside any one stage" * any(own.instructions for own in model.stages)
            + "; choose a moment with --at or --stage, or see them all with `ftree timeline`",
        )
    elif model.changes and schedule.end > end * (1 + SAME_TIME):
        warnings += (f"{schedule.end:,.10g} h is past the end of the mission, {end:,.10g} h",)
    moment = replace(
        moment,
        plant=plant.model,
        stage=running and running.name,
        changes=tuple({change.name: None for epoch in epochs for change in epoch.changes}),
        warnings=warnings,
    )
    return _with_histories(moment, schedule, last) if model.evolves else moment


def _schedule_to(
    model: Model, mission_time: float | str | None, at: When | None, stage: str | None
) -> tuple[Schedule, float]:
    """The schedule up to the moment, and the end of the whole mission."""
    cycle, end = model.span(mission_time)
    sets_cycle = model.cycle is not None and model.cycle.duration is None
    if at is not None and mission_time is not None and not sets_cycle:
        raise UsageError("a moment and a mission time both say when; give only one of them")
    if model.stages and cycle == 0 and at is not None:
        raise UsageError("the mission time is the length of the cycle here, and cannot be zero")
    closing = None if stage is None else _stage_number(model, stage)
    time = end if at is None else to_moment(at, model.start)
    if closing is not None and at is None:
        whole = Schedule(model, cycle, end)
        if (segment := whole.last_end(closing)) is None:
            raise UsageError(f'the mission ends before stage "{stage}" starts')
        time = float(whole.ends[segment])
    return Schedule(model, cycle, time, closing), end


def _stage_number(model: Model, stage: str) -> int:
    names = [own.name for own in model.stages]
    if stage not in names:
        known = f" Its stages: {quoted(names)}." if names else " It has none."
        raise UsageError(f'the model has no stage "{stage}".{Speller(names).hint(stage) or known}')
    return names.index(stage)


def _with_histories(moment: Snapshot, schedule: Schedule, last: int) -> Snapshot:
    tree, model = moment.tree, schedule.model
    others = [*(target.gate for target in moment.sequences), *model.other_roots]
    below = tree.basic_events_below([*moment.tops, *others])
    names, events = [name for name in below if name in model.basic_events], dict(tree.basic_events)
    histories = histories_of(schedule, names)
    needed = dict.fromkeys(tree.basic_events_below(moment.tops), schedule.end)
    warnings = tuple(history_warnings(histories, needed))
    # Just short of the end: tests may have cut the segment after its own anchor.
    anchor = np.inf if last == -1 else schedule.end * (1 - SAME_TIME / 2)
    when = np.array([anchor]), np.array([schedule.end])
    chances = {history: history.chances(*when) for history in set(histories.values())}
    forms, ages = {schedule.model_of(form) for form in schedule.forms()}, {}
    catalogue, running = StructuralInterner(), schedule.model_of(schedule.form[last])
    laws = zip(catalogue.laws(tree, names), catalogue.laws(running, names), strict=True)
    for name, (own, in_force) in zip(names, laws, strict=True):
        law: Operation | float | None = None
        if name in histories and tree.basic_events[name].probability is not None:
            history = histories[name]
            occurs, absent = (float(side[0]) for side in chances[history])
            age = history.age_under_one_law(anchor)
            if own != in_force:
                # Outside any stage, the last stage's fixed probability gives way to the plant's.
                behaviour = behaviour_of(tree, name, 0.0)
                down, up = (float(side[0]) for side in history.lasting(*when))
                fixed = 0 if history.steady else behaviour.fixed
                occurs, absent = down - up * math.expm1(-fixed), up * math.exp(-fixed)
                age = age if isinstance(behaviour, Fixed) and not history.steady else None
            # Written as a difference, a probability near 1 keeps the digits of its complement.
            law = occurs if occurs <= 0.5 else Operation("sub", (1.0, absent))
            if age is not None or any(form.is_uncertain([name]) for form in forms):
                ages[name] = math.nan if age is None else age
        events[name] = replace(events[name], probability=law)
    plain = {name for name, age in ages.items() if age == schedule.end}
    if copies := [
        n for n in below if "@" in n and n.rpartition("@")[0] in histories.keys() - plain
    ]:
        warnings += (
            f"an event tree gives {quoted(copies)} a law that knows of no stage or change",
        )
    altered = {own.name for _, own in model.all_settings() if own.kind == "parameter"}
    if collected := [
        name
        for name in below
        if name not in model.basic_events and "@" not in name and tree.depends_on_time([name])
        if altered.intersection(tree.parameters_of([name]))
    ]:
        warnings += (
            f"the expression collected as {quoted(collected)} has no history: its parameters are "
            "taken as if they had always been as they are now. Collect a basic event instead",
        )
    return replace(
        moment,
        tree=replace(tree, basic_events=events),
        laws=tree,
        ages=ages,
        warnings=moment.warnings + warnings,
    )
