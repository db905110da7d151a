"""Substitutions: delete terms, recovery rules and exchange events."""

from collections.abc import Iterator

from ftree.domain.events import Operand, events_in
from ftree.domain.substitutions import Substitution
from ftree.messages import ElementName, Message

from ..declarations import Definition, Namespace
from ..problem_log import title_of
from ..xml import Element
from .document import Document, tag_of
from .formulas import FormulaReader
from .scopes import Scope


def read_substitution(
    element: Element, scope: Scope, formulas: FormulaReader
) -> Substitution | None:
    """Return the substitution in an element, or None if it has an error."""
    document = scope.document
    earlier_errors = document.error_count
    label, _, content = document.describe(element, "name", "type")
    owner = ElementName("substitution", document.optional(element, "name") or "")
    parts = _parts_by_tag(content, document, owner)
    if "hypothesis" not in parts or "target" not in parts or len(parts["target"]) == 0:
        message = Message("It needs a <hypothesis> and a <target>.")
        document.error(element, message, code="missing-child", owner=owner)
        return None

    def read_operands(tag: str) -> list[Operand]:
        children = document.children(parts[tag]) if tag in parts else []
        return [formulas.read(child, scope, owner) for child in children]

    body = document.only_child(parts["hypothesis"])
    hypothesis = False if body is None else formulas.read(body, scope, owner)
    source, target = read_operands("source"), read_operands("target")
    is_constant = len(target) == 1 and isinstance(target[0], bool)
    event_operands = source if is_constant else [*source, *target]
    if not all(isinstance(operand, str) for operand in event_operands):
        message = Message("A source or a target holds basic events, or one constant.")
        document.error(element, message, code="invalid-substitution", owner=owner)
    source_events = tuple(operand for operand in source if isinstance(operand, str))
    target_events = tuple(operand for operand in target if isinstance(operand, str))
    names = [*events_in(hypothesis), *source_events, *target_events]
    for message in _unusable_events(names, formulas.events, bool(source_events)):
        document.error(element, message, code="invalid-substitution", owner=owner)
    if document.error_count > earlier_errors:
        return None
    return Substitution(
        owner.name,
        label,
        element.get("type", ""),
        hypothesis,
        source_events,
        None if is_constant and target[0] is False else target_events,
        document.locate(element),
    )


def _parts_by_tag(
    content: list[Element], document: Document, owner: ElementName
) -> dict[str, Element]:
    parts: dict[str, Element] = {}
    for part in content:
        tag = tag_of(part)
        if tag in parts:
            message = Message("It has a second <{tag}>.", tag=tag)
            document.error(part, message, code="wrong-child-count", owner=owner)
        elif document.expect_tag(part, "hypothesis", "source", "target"):
            parts[tag] = part
    return parts


def _unusable_events(
    names: list[str], events: Namespace[Definition], has_source: bool
) -> Iterator[Message]:
    """Yield a message for each name that cannot appear in a cut set."""
    for name in names:
        event = events.by_name.get(name)
        if event is None:
            continue
        if event.kind != "basic-event":
            yield Message(
                "It may use only basic events, but it uses this: {title}.",
                title=title_of(event.element_name),
            )
        elif event.group and has_source:
            yield Message(
                'It rewrites cut sets, where "{name}" never appears: that event is a member of '
                'common-cause group "{group}".',
                name=name,
                group=event.group,
            )
