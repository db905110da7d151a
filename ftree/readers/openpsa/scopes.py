"""Containers and private names: which definition a name means at each place in a file."""

from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from ftree.messages import ElementKind

from ..declarations import Declaration, Definition, Namespace
from ..stages import EventLookup
from ..xml import Element
from .document import Description, Document, tag_of


class Scope(NamedTuple):
    """A place in a file, with all that it inherits from the containers around it."""

    document: Document
    # The names of the fault tree and of the components, outermost first.
    path: tuple[str, ...] = ()
    is_private: bool = False
    attributes: Mapping[str, str] = {}
    # The path through the components alone. It is the default subsystem of a basic event.
    component: str | None = None

    def enter(self, container: Element, attributes: Mapping[str, str]) -> "Scope":
        """Return the scope inside a fault tree, a component or <model-data>."""
        scope = self._replace(
            is_private=self.makes_private(container), attributes={**self.attributes, **attributes}
        )
        if tag_of(container) == "model-data":
            return scope
        name = self.document.required(container, "name") or "?"
        component = self.component
        if tag_of(container) == "define-component":
            component = f"{component}.{name}" if component else name
        return scope._replace(path=(*self.path, name), component=component)

    def makes_private(self, element: Element) -> bool:
        """Tell whether an element here is private: by its own role, or else by inheritance."""
        role = self.document.choice(element, "role", ("public", "private"))
        return self.is_private if role is None else role == "private"

    def qualify(self, name: str) -> str:
        """Return the full path of a name that is defined here. It is the name of a private one."""
        return ".".join((*self.path, name))

    def find(self, namespace: Namespace[Definition], name: str) -> Definition | None:
        """Return the nearest definition: in the same container, then in each one around it."""
        for depth in range(len(self.path), 0, -1):
            qualified_name = ".".join((*self.path[:depth], name))
            if definition := namespace.by_qualified_name.get(qualified_name):
                return definition
        return namespace.find(name)

    def event_lookup(self, events: Namespace[Definition]) -> EventLookup:
        """Return the way to find the events that an attribute here names."""
        return EventLookup(partial(self.find, events), self.document.original_names)


class DeclaredElement(Declaration):
    """The XML of a group or of a part of an event tree, kept until all names are known."""

    def __init__(
        self,
        kind: ElementKind,
        name: str,
        element: Element,
        description: Description,
        scope: Scope,
    ) -> None:
        super().__init__(kind, name, scope.document.locate(element))
        self.element = element
        self.label = description.label
        self.content = description.content
        self.scope = scope
        self.document = scope.document
