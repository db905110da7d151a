"""What of a model is to be written out, in either format."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace

from ftree.domain.events import BasicEvent, Event, Formula, Gate, Operand, formulas_in
from ftree.domain.model import Model
from ftree.domain.stages import Cycle, PlannedChange

from .report.formatting import settings

# Well within what either reader takes.
_DEEPEST = 30


def number(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value)).removesuffix(".0")


def without_idle_members(model: Model) -> Model:
    """Written as a gate, a member of a common-cause group that nothing uses would be a top."""
    idle = {name for group in model.common_causes for name in group.members} - model.used
    gates = {name: gate for name, gate in model.gates.items() if name not in idle}
    return replace(model, gates=gates) if idle else model


def model_attributes(model: Model) -> dict[str, str]:
    notes = [*model.notes, *[f"Written with {settings(model)}."] * bool(model.settings)]
    own = {
        "note": " ".join(notes),
        "start": model.start
        and model.start.isoformat(timespec="seconds").removesuffix("T00:00:00"),
    }
    if model.stated_mission_time is not None:
        own["mission-time"] = f"{number(model.stated_mission_time)} h"
    kept = {
        key: value for key, value in model.attributes.items() if key not in (*own, "mission-time")
    }
    return kept | {key: str(value) for key, value in own.items() if value}


def event_attributes(event: Event) -> Mapping[str, str]:
    """Without those of the whole model, which an event only inherits from its container."""
    own = {k: v for k, v in event.attributes.items() if k not in ("note", "mission-time", "start")}
    return (
        own | {"subsystem": event.subsystem}
        if isinstance(event, BasicEvent) and event.subsystem
        else own
    )


def cycle_attributes(cycle: Cycle) -> dict[str, str]:
    duration = {} if cycle.duration is None else {"duration": f"{number(cycle.duration)} h"}
    return duration | ({"cycles": str(cycle.count)} if cycle.count != 1 else {})


def change_attributes(change: PlannedChange, renewed: list[str]) -> dict[str, str]:
    own = {"at": f"{number(change.at)} h", "every": change.every and f"{number(change.every)} h"}
    return {
        key: str(value) for key, value in (own | {"renew": ", ".join(renewed)}).items() if value
    }


def shallow_gates(model: Model) -> Iterator[Gate]:
    """The gates, with a gate of its own for each formula that is shared or nests too deep."""
    taken = {event.name for event in model.events()}
    for gate in model.gates.values():
        formulas = formulas_in(gate.formula)
        uses = Counter(a for own in formulas for a in own.arguments if isinstance(a, Formula))
        made: dict[Formula, tuple[Operand, int]] = {}
        for index, formula in enumerate(formulas):
            parts = [made[a] if isinstance(a, Formula) else (a, 0) for a in formula.arguments]
            new, depth = (
                replace(formula, arguments=tuple(a for a, _ in parts)),
                1 + max(d for _, d in parts),
            )
            made[formula] = new, depth
            if formula is not gate.formula and (
                depth >= _DEEPEST or (uses[formula] > 1 and depth > 1)
            ):
                name = f"{gate.name}-{index}"
                while name in taken:
                    name += "_"
                taken.add(name)
                made[formula] = name, 0
                yield Gate(name, new)
        yield replace(gate, formula=made[formulas[-1]][0]) if formulas else gate
