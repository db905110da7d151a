"""What happens to the parts under a top event in time. This decides which measure Q(t) is."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ftree.domain.evaluation.configurations import Epoch
from ftree.domain.model import Model
from ftree.domain.operators import REPAIR_LAWS
from ftree.domain.targets import Target
from ftree.engines.markov.evaluation import evaluator_at

from .snapshot import Snapshot


class Behaviour(NamedTuple):
    """What has happened to the parts under a top event, up to the time of a snapshot.

    The tree `is_restructured` if a gate, a house event or a fixed probability has changed. A new
    failure rate does not count, because it undoes no failure. A part `is_demanded` if it may fail
    anew on each demand.
    """

    is_repaired: bool
    is_tested: bool
    is_renewed: bool
    is_restructured: bool
    is_demanded: bool = False

    @property
    def is_sawtooth(self) -> bool:
        """Whether Q(t) drops at fixed times, so that its value at one instant misleads."""
        return self.is_tested or self.is_renewed

    @property
    def can_recover(self) -> bool:
        """Whether a top event that is true can become false for any of these reasons."""
        return any(self)


def behaviour_of(snapshot: Snapshot, target: Target) -> Behaviour:
    """Return the behaviour of the parts under a target."""
    laws = snapshot.laws or snapshot.tree
    gates = gates_of(target)
    # A gate of rewritten cut sets is only in the tree. The gates that change are under its target.
    stated_gates = [*gates, target.name] if target.kind == "gate" else gates
    names = {*snapshot.tree.below(gates), *(laws.below(stated_gates) if snapshot.laws else ())}
    events = sorted(name for name in names if name in laws.basic_events)
    epochs, variants = _past_of(snapshot)
    models = list(dict.fromkeys([laws, *variants]))
    events_by_model = {
        model: [name for name in events if name in model.basic_events] for model in models
    }
    operations = {model: model.operations_of(events_by_model[model]) for model in models}
    changes = {change for epoch in epochs if epoch.start > 0 for change in epoch.changes}
    renewed = {name for change in changes for name in laws.events_renewed_by(change)}
    # Any setting may alter the paths of an event tree, or the expressions that they collect.
    has_other_paths = target.kind == "sequence" and len(set(variants)) > 1
    return Behaviour(
        is_repaired=any(
            _has_repair(model, events_by_model[model], operations[model]) for model in models
        ),
        is_tested=any("periodic-test" in used for used in operations.values()),
        is_renewed=bool(renewed) and not renewed.isdisjoint([*names, *laws.members_of(events)]),
        is_restructured=has_other_paths
        or any(_differ(laws, model, names, events_by_model[model]) for model in models[1:]),
        is_demanded=not laws.demands.keys().isdisjoint(events),
    )


def gates_of(target: Target) -> list[str]:
    """Return every gate that the probability of a target is computed from."""
    return [target.gate, *target.parts, *([target.given] if target.given else [])]


def _past_of(snapshot: Snapshot) -> tuple[Sequence[Epoch], list[Model]]:
    """Return the epochs up to the snapshot, and the models that have been in force."""
    schedule = snapshot.schedule
    if schedule is None or snapshot.laws is None:
        return [], []
    count = len(schedule.starts) - (0 if snapshot.is_after_changes else 1)
    variants = sorted(set(schedule.variant[:count].tolist()))
    epochs = schedule.epochs[: schedule.epoch[count - 1] + 1]
    return epochs, [schedule.model_of(variant) for variant in variants]


def _has_repair(model: Model, events: Sequence[str], operations: set[str]) -> bool:
    """Return whether a law restores a part. A GLM whose repair rate is 0 does not."""
    if operations & REPAIR_LAWS != {"GLM"}:
        return not operations.isdisjoint(REPAIR_LAWS)
    from ftree.domain.evaluation.classify import classify
    from ftree.domain.laws.unavailability import Repairable

    laws = (classify(model, name).law for name in events if "GLM" in model.operations_of([name]))
    return any(not isinstance(law, Repairable) or law.repair_rate > 0 for law in laws)


def _differ(first: Model, second: Model, names: Iterable[str], events: Sequence[str]) -> bool:
    """Return whether a gate, a house event or a probability at age 0 differs in the two models."""
    from ftree.domain.structural_keys import StructuralInterner, structurally_equal

    for name in names:
        if name in first.gates and name in second.gates:
            formulas = first.gates[name].formula, second.gates[name].formula
            if formulas[0] is not formulas[1] and not structurally_equal(*formulas):
                return True
        is_house = name in first.house_events and name in second.house_events
        if is_house and first.house_events[name].state != second.house_events[name].state:
            return True
    interner = StructuralInterner()
    laws = (interner.laws(model, list(events)) for model in (first, second))
    changed = [name for name, old, new in zip(events, *laws, strict=True) if old != new]
    if not changed:
        return False
    before, after = (
        evaluator_at(model, 0.0).probabilities(changed)[0] for model in (first, second)
    )
    return bool((before != after).any())
