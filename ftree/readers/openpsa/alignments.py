"""Alignments, whose phases are the stages of the process."""

from ftree.domain.stages import Cycle, Stage
from ftree.messages import ElementName, Message

from ..declarations import Definition, Namespace
from ..stages import read_cycle_attributes, read_stage_top
from ..xml import Element
from .instructions import InstructionReader
from .scopes import Scope


def read_alignment(
    element: Element, scope: Scope, events: Namespace[Definition], instructions: InstructionReader
) -> Cycle | None:
    """Return the cycle in a <define-alignment>, or None if it lacks a stage because of an error."""
    document = scope.document
    _, attributes, phases = document.describe(element, "name")
    name = document.required(element, "name") or ""
    duration, count = read_cycle_attributes(attributes, name)
    if not phases:
        message, owner = Message("It has no <define-phase>."), ElementName("cycle", name)
        document.error(element, message, code="empty-cycle", owner=owner)
        return None
    stages = [_read_phase(phase, scope, events, instructions) for phase in phases]
    if None in stages:
        return None
    return Cycle(name, tuple(filter(None, stages)), duration, count, document.locate(element))


def _read_phase(
    element: Element, scope: Scope, events: Namespace[Definition], instructions: InstructionReader
) -> Stage | None:
    document = scope.document
    if not document.expect_tag(element, "define-phase"):
        return None
    label, attributes, content = document.describe(element, "name", "time-fraction")
    name = document.required(element, "name")
    fraction = document.number(element, "time-fraction")
    owner = ElementName("stage", name or "")
    steps = instructions.read(content, scope, owner, in_event_tree=False)
    top = read_stage_top(attributes, owner, scope.event_lookup(events))
    if name is None or fraction is None:
        return None
    location = document.locate(element)
    return Stage(name, fraction, top=top, label=label, instructions=steps, location=location)
