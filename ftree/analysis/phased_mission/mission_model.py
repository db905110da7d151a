"""One mission: which structure is in force in each segment, and how each event fares."""

import numpy as np

from ftree.domain.laws.unavailability import Array
from ftree.domain.names import counted, quoted
from ftree.domain.selection import choose_top
from ftree.messages import ModelError, Problem

from .component_models import Written
from .event_states import histories_of
from .phase_logic import Structure, Structures
from .segments import Indices, Schedule

# How many numbers an array of events by times may hold.
_BATCH = 2**20


class MissionModel:
    def __init__(
        self, schedule: Schedule, structures: Structures, top: str | None, repairs: bool = True
    ) -> None:
        """`top` takes the place of every stage's own. Without `repairs`, no part comes back."""
        self.schedule, self.structures, self.top = schedule, structures, top
        forms = schedule.forms()
        literals = [self.literal(*divmod(form, len(schedule.stages))) for form in forms]
        self.logic: Indices = np.array(literals)[np.searchsorted(forms, schedule.form)]
        self.used = {literal: structures.structure(literal) for literal in sorted(set(literals))}
        self.coherent = all(structure.coherent for structure in self.used.values())
        stages = range(len(schedule.stages))
        every = {self.literal(p, s) for p in range(len(schedule.plants)) for s in stages}
        support = sorted({event for literal in every for event in structures.support(literal)})
        names = [structures.events[event] for event in support]
        self.named = histories_of(schedule, names, repairs)
        if missing := [name for name in names if name not in self.named]:
            lack = f"{counted(len(missing), 'basic event')}: {quoted(missing)}"
            place = schedule.model.basic_events[missing[0]].location
            raise ModelError(
                [Problem(f"a timeline needs data, and there is none for {lack}", place)]
            )
        self.histories = {event: self.named[structures.events[event]] for event in support}
        self.repaired = any(history.repaired for history in self.named.values())
        self.divided = any(history.divided for history in self.named.values())
        # Common causes whose law shows no rate to divide, so that they may level off for ever.
        self.undivided = [
            name
            for name, history in self.named.items()
            if any(isinstance(law, Written) and law.common_cause for law in history.laws)
        ]
        self.free = [name for name, history in self.named.items() if history.free]

    def top_of(self, stage: int) -> str:
        found = self.schedule.stages[stage]
        model = self.schedule.model
        return self.top or (choose_top(model, None) if found is None else model.top_of(found))

    def literal(self, plant: int, stage: int) -> int:
        model = self.schedule.plants[plant].in_stage(self.schedule.stages[stage])
        return self.structures.literal(model, self.top_of(stage))

    def gather(
        self, structure: Structure, anchors: Array, times: Array, flows: bool = False
    ) -> list[Array]:
        """The two chances, or the two flows, with a row for each event of the structure."""
        rows = [self.histories[event] for event in structure.support]
        answers = {h: (h.flows if flows else h.chances)(anchors, times) for h in set(rows)}
        return [
            np.array([answers[history][part] for history in rows]).reshape(len(rows), len(times))
            for part in (0, 1)
        ]


def batches(positions: Indices, rows: int) -> list[Indices]:
    size = max(_BATCH // max(rows, 1), 16)
    return [positions[start : start + size] for start in range(0, len(positions), size)]
