"""The events that start event trees, and the consequences that group their ends."""

from ftree.domain.event_trees import Consequence, InitiatingEvent
from ftree.messages import Message

from ..declarations import Namespace
from ..problem_log import ProblemLog
from ..xml import Element
from .document import tag_of
from .expressions import ExpressionReader
from .formulas import FormulaReader
from .scopes import DeclaredElement, Scope

INITIATING_EVENT_TAGS = ("define-initiating-event", "define-initiating-event-group")
CONSEQUENCE_TAGS = ("define-consequence", "define-consequence-group")
_CONSEQUENCE_REFERENCES = ("consequence", "consequence-group")


class InitiatingEventReader:
    """Reads initiating events and consequences. A group shares a namespace with its members."""

    def __init__(
        self, log: ProblemLog, formulas: FormulaReader, expressions: ExpressionReader
    ) -> None:
        self._formulas = formulas
        self._expressions = expressions
        self.initiating_events: Namespace[DeclaredElement] = Namespace(log)
        self._consequences: Namespace[DeclaredElement] = Namespace(log)

    def declare_initiating_event(self, element: Element, scope: Scope) -> None:
        """Keep an initiating event, or a group of them, until all names are known."""
        description = scope.document.describe(element, "name", "event-tree")
        if name := scope.document.required(element, "name"):
            event = DeclaredElement("initiating-event", name, element, description, scope)
            self.initiating_events.declare(event)

    def declare_consequence(self, element: Element, scope: Scope) -> None:
        """Keep a consequence, or a group of them, until all names are known."""
        description = scope.document.describe(element, "name")
        if name := scope.document.required(element, "name"):
            consequence = DeclaredElement("consequence", name, element, description, scope)
            self._consequences.declare(consequence)

    def read_initiating_events(self) -> dict[str, InitiatingEvent]:
        """Return the initiating events and their groups by name."""
        return {event.name: self._read_event(event) for event in self.initiating_events}

    def read_consequences(self) -> dict[str, Consequence]:
        """Return the consequences and their groups by name."""
        return {declared.name: _read_consequence(declared) for declared in self._consequences}

    def _read_event(self, event: DeclaredElement) -> InitiatingEvent:
        source = members = None
        if _is_group(event):
            members = _read_members(event, "initiating-event", "initiating-event-group")
        elif len(event.content) > 1:
            message = Message("It takes one frequency, and this would be a second.")
            event.document.error(
                event.content[1], message, code="wrong-child-count", owner=event.element_name
            )
        elif event.content:
            source = self._read_source(event.content[0], event)
        tree = event.document.optional(event.element, "event-tree")
        return InitiatingEvent(event.name, event.label, tree, source, members, event.location)

    def _read_source(self, element: Element, event: DeclaredElement) -> tuple[str, str] | None:
        """Return the kind and the name of what gives an initiating event its frequency."""
        tag = tag_of(element)
        if tag in ("basic-event", "gate", "event"):
            operand = self._formulas.read(element, event.scope, event.element_name)
            return (self._kind_in_model(operand), operand) if isinstance(operand, str) else None
        if tag == "parameter":
            name = self._expressions.read_parameter(element, event.scope, event.element_name)
        else:
            name = event.document.reference(
                element, "parameter", "basic-event", "gate", *_CONSEQUENCE_REFERENCES
            )
        return None if name is None else (tag, name)

    def _kind_in_model(self, name: str) -> str:
        """A member of a common-cause group becomes a gate."""
        event = self._formulas.events.by_name.get(name)
        if event is not None and (event.kind != "basic-event" or event.group):
            return "gate"
        return "basic-event"


def _is_group(declared: DeclaredElement) -> bool:
    return tag_of(declared.element).endswith("-group")


def _read_members(group: DeclaredElement, *tags: str) -> tuple[str, ...]:
    names = [group.document.reference(child, *tags) for child in group.content]
    return tuple(filter(None, names))


def _read_consequence(declared: DeclaredElement) -> Consequence:
    document, content = declared.document, declared.content
    sequence = None
    members: tuple[str, ...] = ()
    if _is_group(declared):
        members = _read_members(declared, *_CONSEQUENCE_REFERENCES)
    elif [tag_of(child) for child in content] == ["initiating-event", "sequence"]:
        event = document.reference(content[0], "initiating-event")
        end = document.reference(content[1], "sequence")
        sequence = (event, end) if event and end else None
    else:
        message = Message("It takes an <initiating-event> and then a <sequence>.")
        document.error(declared.element, message, code="missing-child", owner=declared.element_name)
    return Consequence(declared.name, declared.label, sequence, members, declared.location)
