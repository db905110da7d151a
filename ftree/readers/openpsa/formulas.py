"""The fault-tree layer: Boolean formulas and their references to events."""

from ftree.domain.events import Connective, Formula, Operand
from ftree.messages import ElementName, Message, PluralMessage, Text, sentences

from ..attributes import parse_whole
from ..builder import ModelBuilder
from ..problem_log import title_of
from ..references import BOUNDS, INPUT_COUNTS, broken_formula
from ..xml import Element
from .document import tag_of
from .scopes import Scope

_EVENT_KINDS = ("gate", "basic-event", "house-event")
_CONNECTIVES = {connective.value: connective for connective in Connective}
_TAGS = (*_CONNECTIVES, *_EVENT_KINDS, "event", "constant")


class FormulaReader:
    """Reads formulas. A wrong part is reported and read as false, so that checking can go on."""

    def __init__(self, builder: ModelBuilder) -> None:
        self.events = builder.definitions.events
        self._resolver = builder.resolver

    def read(self, element: Element, scope: Scope, owner: ElementName) -> Operand:
        """Return the formula in an element. `owner` is the definition that holds it."""
        document, tag = scope.document, tag_of(element)
        if tag == "event" or tag in _EVENT_KINDS:
            return self._read_reference(element, tag, scope, owner)
        if tag == "constant":
            return document.truth(element)
        connective = _CONNECTIVES.get(tag)
        if connective is None:
            complaint = Message("<{tag}> is not a connective or an event.", tag=tag)
            document.refuse(element, complaint, _TAGS)
            return False
        keys = BOUNDS.get(connective, ())
        bounds = [document.parse(element, key, parse_whole) for key in keys]
        inputs = [self.read(child, scope, owner) for child in document.children(element, *keys)]
        if not inputs or len(inputs) != INPUT_COUNTS.get(connective, len(inputs)):
            message = _wrong_input_count(connective, len(inputs))
            document.error(element, message, code="wrong-input-count", owner=owner)
        elif None not in bounds:
            return Formula(connective, tuple(inputs), *(bound or 0 for bound in bounds))
        return broken_formula(inputs)

    def _read_reference(
        self, element: Element, tag: str, scope: Scope, owner: ElementName
    ) -> Operand:
        document = scope.document
        kind: str | None = tag
        if tag == "event":
            document.check_leaf(element, "name", "type")
            kind = document.choice(element, "type", _EVENT_KINDS)
        else:
            document.check_leaf(element, "name")
        name = document.required(element, "name")
        if name is None:
            return False
        if event := scope.find(self.events, name):
            if kind not in (None, event.kind):
                message = Message(
                    '<{tag} name="{name}"> names another kind of event: {title}. '
                    "Events are matched by name alone.",
                    tag=kind,
                    name=name,
                    title=title_of(event.element_name),
                )
                document.log.warn_once(message, document.locate(element), code="wrong-event-kind")
            return event.name
        if kind == "gate":
            message = Message('It uses gate "{name}", which is not defined.', name=name)
        elif kind == "house-event":
            message = Message('It uses house event "{name}", which is not defined.', name=name)
        else:
            return self._resolver.add_implicit_event(name, owner, document.locate(element))
        suggestion = self.events.speller.suggest(name)
        document.error(element, sentences(message, suggestion), code="undefined-event", owner=owner)
        return False


def _wrong_input_count(connective: Connective, count: int) -> Text:
    if connective not in INPUT_COUNTS:
        return Message("<{tag}> has 0 inputs, but needs at least 1.", tag=connective.value)
    return PluralMessage(
        "<{tag}> has {count} input, but needs exactly {needed}.",
        "<{tag}> has {count:,} inputs, but needs exactly {needed}.",
        count,
        tag=connective.value,
        needed=INPUT_COUNTS[connective],
    )
