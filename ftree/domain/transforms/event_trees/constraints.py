"""Joins declarative substitutions to the targets that they constrain."""

from dataclasses import replace

from ftree.domain.events import Connective, Formula, Gate, events_in, joined
from ftree.domain.model import Model
from ftree.domain.substitutions import Substitution
from ftree.domain.targets import Target


def with_constraints(model: Model, target: Target, gates: dict[str, Gate]) -> Target:
    """Return the target with new gates that include the constraints on it.

    The new gates are added to `gates`. The gate of the initiating event is constrained too.
    """
    constraints = _constraints_on(model, target)
    if target.start and target.start in model.gates:
        start = with_constraints(model, Target(target.start, target.start), gates)
        target = replace(target, start=start.gate)
    if not constraints:
        return target
    names = []
    for gate in (target.gate, *target.parts):
        name = f"{gate} (with substitutions)"
        gates[name] = Gate(name, joined(Connective.AND, [gate, *constraints]), label=target.label)
        names.append(name)
    return replace(target, gate=names[0], parts=tuple(names[1:]))


def _constraints_on(model: Model, target: Target) -> list[Formula]:
    """Return each constraint whose hypothesis uses events of the target or of another such one."""
    reached = set(model.below([target.gate]))
    pending = [rule for rule in target.substitutions(model) if not rule.source]

    def applies(substitution: Substitution) -> bool:
        events = model.below(events_in(substitution.hypothesis))
        if not events:
            # The hypothesis held only the initiating event, which has occurred.
            return target.start is not None
        return not reached.isdisjoint(events)

    constraints: list[Formula] = []
    while applicable := list(filter(applies, pending)):
        pending = [rule for rule in pending if rule not in applicable]
        constraints += [rule.constraint for rule in applicable]
        reached.update(model.below(name for rule in applicable for name in rule.events))
    return constraints
