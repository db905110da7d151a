"""The fault-tree layer: Boolean formulas and their references to events."""

from ftree.domain.events import CONNECTIVES, BasicEvent, Connective, Formula, Operand

from ..xml import Element
from .document import parse_whole, tag_of
from .scopes import Namespace, Scope

EVENT_KINDS = ("gate", "basic-event", "house-event")

_SIZES = {"not": 1, "imply": 2}
_BOUNDS = {"atleast": ("min",), "cardinality": ("min", "max")}
_TAGS = (*CONNECTIVES, *EVENT_KINDS, "event", "constant")


class FormulaReader:
    """A part that is wrong is reported and read as false, so that checking can go on."""

    def __init__(self, events: Namespace) -> None:
        self.events = events
        # Basic events that are used and never defined, which is legal.
        self.implicit: dict[str, BasicEvent] = {}

    def read(self, element: Element, scope: Scope, owner: str) -> Operand:
        document, tag = scope.document, tag_of(element)
        if tag in EVENT_KINDS or tag == "event":
            return self._reference(element, tag, scope, owner)
        if tag == "constant":
            return document.truth(element)
        if tag not in CONNECTIVES:
            document.refuse(element, "a connective or an event", _TAGS)
            return False
        keys = _BOUNDS.get(tag, ())
        bounds = [document.parsed(element, key, parse_whole) for key in keys]
        arguments = [self.read(child, scope, owner) for child in document.children(element, *keys)]
        if not arguments or len(arguments) != _SIZES.get(tag, len(arguments)):
            wanted = f"exactly {_SIZES[tag]}" if tag in _SIZES else "at least 1"
            document.error(element, f"{owner}: <{tag}> has {len(arguments)} inputs, needs {wanted}")
        elif None not in bounds:
            return Formula(Connective(tag), tuple(arguments), *(bound or 0 for bound in bounds))
        return Formula(Connective.OR, (*arguments, False))

    def _reference(self, element: Element, tag: str, scope: Scope, owner: str) -> Operand:
        document = scope.document
        kind: str | None = tag
        if tag == "event":
            document.leaf(element, "name", "type")
            kind = document.choice(element, "type", EVENT_KINDS)
        else:
            document.leaf(element, "name")
        name = document.text(element, "name")
        if name is None:
            return False
        found = self.events.find(name, scope)
        if found is not None:
            if kind not in (None, found.kind):
                message = f'<{kind} name="{name}"> names {found}; events are matched by name alone'
                document.warn(element, message, "wrong kind of event")
            return found.name
        if kind in ("gate", "house-event"):
            message = f'{owner} uses {kind.replace("-", " ")} "{name}", which is not defined.'
            document.error(element, message + self.events.speller.hint(name))
            return False
        if name not in self.implicit:
            self.implicit[name] = BasicEvent(name, location=document.locate(element))
            # Names that differ only in script are pointed out for the whole model.
            if (hint := self.events.speller.hint(name, loosely=False)) and "Cyrillic" not in hint:
                message = f'{owner} uses "{name}", which is not defined and so has no probability.'
                document.warn(element, message + hint)
        return name
