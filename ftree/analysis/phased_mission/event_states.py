"""Which law and which life each event has in each segment."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ftree.domain.events import events_in
from ftree.domain.model import Model
from ftree.domain.names import quoted
from ftree.domain.structural_keys import StructuralInterner
from ftree.messages import ModelError, Problem

from .component_models import Behaviour, Fixed, Written
from .event_state import History, RepairHistory, ShareHistory
from .recognition import behaviour_of
from .segments import Schedule

_NOT_YET_THERE = -1


def histories_of(
    schedule: Schedule, events: Sequence[str], repairs: bool = True
) -> dict[str, History]:
    """Events that fare alike share one History. One that ever lacks a law is left out."""
    forms, catalogue = schedule.forms(), StructuralInterner()
    models = [schedule.model_of(form) for form in forms]
    numbers = {model: catalogue.laws(model, list(events)) for model in set(models)}
    form = np.searchsorted(forms, schedule.form)
    births, renewals = _births(schedule), _renewals(schedule)
    behaviours: dict[tuple[int, float], Behaviour] = {}
    shared: dict[tuple[object, ...], History] = {}
    histories = {}
    for index, name in enumerate(events):
        laws = [numbers[model][index] for model in models]
        key = (*laws, birth := births.get(name, 0), tuple(renewals.get(name, ())))
        if key not in shared:
            present = schedule.epoch >= birth
            owners = {laws[i]: models[i] for i in np.unique(form[present])}
            if any(model.basic_events[name].probability is None for model in owners.values()):
                continue
            turns = sorted([birth, *renewals.get(name, ())])
            life = np.searchsorted(turns, schedule.epoch, "right")
            begun = schedule.starts[present & (np.diff(life, prepend=-1) != 0)]
            oldest = float(np.diff(begun, append=schedule.end).max(initial=0))
            for number, model in owners.items():
                if (number, oldest) not in behaviours:
                    behaviours[number, oldest] = behaviour_of(model, name, oldest)
            used, law = np.unique(
                np.where(present, np.array(laws)[form], _NOT_YET_THERE), return_inverse=True
            )
            own = [behaviours.get((number, oldest), Behaviour()) for number in used]
            shared[key] = _kind(own, repairs)(schedule, own, law, life)
            _require_history(shared[key], name, schedule.model)
        histories[name] = shared[key]
    return histories


def _kind(laws: Sequence[Behaviour], repairs: bool) -> type[History]:
    """The plant without repairs is followed until it fails, and a common cause that had only a
    share of a probability might never come. There it has a share of the rate."""
    if repairs and any(law.repaired for law in laws):
        return RepairHistory
    divided = (
        law.share < 1 and type(law) is not Fixed and (repairs or not law.common_cause)
        for law in laws
    )
    return ShareHistory if any(divided) else History


def history_warnings(
    histories: Mapping[str, History], needed: Mapping[str, float]
) -> Iterator[str]:
    """`needed` is when the analysis first looks at each event."""
    if absent := [
        n for n, h in histories.items() if h.arrival > needed.get(n, math.inf) * (1 + 1e-11)
    ]:
        yield f"not there until a later change, and so counted as never failed: {quoted(absent)}"
    if ignored := [name for name, history in histories.items() if history.misses_demand]:
        yield (
            f"a stage or change gives {quoted(ignored)} another probability on demand, which a GLM "
            "uses only when the part is new; make the demand a basic event of its own"
        )
    if written := [
        name
        for name, history in histories.items()
        if not history.one_law_a_life and any(isinstance(law, Written) for law in history.laws)
    ]:
        yield (
            f"the law of {quoted(written)} changes within a life, and is not a built-in one: what "
            "counts is its rise at the part's full age. For a new rate, write <exponential>"
        )


def _require_history(history: History, name: str, model: Model) -> None:
    if history.free and (history.repaired or not history.one_law_a_life):
        message = (
            f'basic event "{name}" has a law that falls with time and is not a plain <GLM> or '
            "<periodic-test>, so its state cannot be carried into another law; give it one law"
        )
        raise ModelError([Problem(message, model.basic_events[name].location)])
    if history.repaired and not history.one_share_a_life:
        message = (
            f'the share of common cause "{name}" changes within a life, which cannot be followed '
            "for repaired or tested parts; renew the group's events with the change"
        )
        raise ModelError([Problem(message, model.basic_events[name].location)])


def _births(schedule: Schedule) -> dict[str, int]:
    """The epoch in which each event is first in the tree."""
    births: dict[str, int] = {}
    if not schedule.model.changes:
        return births
    tops = [
        *schedule.model.tops,
        *schedule.model.scenario_roots,
        *(top for stage in schedule.model.stages for top in schedule.model.tops_of(stage)),
    ]
    for plant, epoch in enumerate(np.unique(schedule.plant_of_epoch, return_index=True)[1]):
        for model in {schedule.plants[plant].in_stage(stage) for stage in schedule.stages}:
            births = dict.fromkeys(model.below(tops), int(epoch)) | births
    # An event that only a later change uses is not there at all yet.
    formulas = (own.value for _, own in schedule.model.all_settings() if own.kind == "gate")
    later = schedule.model.below(name for formula in formulas for name in events_in(formula))
    return dict.fromkeys(later, len(schedule.epochs)) | births


def _renewals(schedule: Schedule) -> dict[str, list[int]]:
    renewals: dict[str, list[int]] = {}
    for index, epoch in enumerate(schedule.epochs):
        for change in epoch.changes:
            for name in change.renew:
                renewals.setdefault(name, []).append(index)
    return renewals
