"""Alignments, whose phases are the stages of the process."""

from ftree.domain.quantities import to_period
from ftree.domain.stages import Cycle, Stage
from ftree.messages import UsageError

from ..xml import Element
from .document import parse_whole, tag_of
from .instructions import InstructionReader
from .scopes import Namespace, Scope


def read_cycle(
    element: Element, scope: Scope, events: Namespace, instructions: InstructionReader
) -> Cycle | None:
    document = scope.document
    description = document.describe(element, "name")
    name = document.text(element, "name") or ""
    document.expect(description, f'alignment "{name}"', "duration", "cycles", "start")
    duration = document.setting(description, "duration", to_period)
    count = document.setting(description, "cycles", _count)
    read = [_read_stage(child, scope, events, instructions) for child in description.content]
    stages = tuple(stage for stage in read if stage is not None)
    if not read:
        document.error(element, f'alignment "{name}" has no <define-phase>')
    if not read or len(stages) < len(read):
        return None
    return Cycle(name, stages, duration, count or 1, document.locate(element))


def _read_stage(
    element: Element, scope: Scope, events: Namespace, instructions: InstructionReader
) -> Stage | None:
    document = scope.document
    if tag_of(element) != "define-phase":
        document.refuse(element, "a phase", ["define-phase"])
        return None
    description = document.describe(element, "name", "time-fraction")
    name, fraction = document.text(element, "name"), document.number(element, "time-fraction")
    steps = instructions.read(description.content, scope, f'stage "{name}"')
    document.expect(description, f'stage "{name}"', "top")
    top = document.setting(description, "top", str)
    if top is not None and (found := events.find(document.originals.get(top, top), scope)):
        top = found.name
    if name is None or fraction is None:
        return None
    return Stage(
        name,
        fraction,
        top=top,
        label=description.label,
        instructions=steps,
        location=document.locate(element),
    )


def _count(text: str) -> int:
    if (count := parse_whole(text)) == 0:
        raise UsageError("it must be at least 1")
    return count
