"""Containers, and which definition a name means inside each."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from ftree.messages import Speller

from ..xml import Element
from .document import Description, Document


@dataclass(frozen=True)
class Scope:
    """A place in a file: the fault tree and the components around it, outermost first."""

    document: Document
    path: tuple[str, ...] = ()
    private: bool = False
    attributes: Mapping[str, str] = field(default_factory=dict)
    component: str | None = None


@dataclass
class Declaration:
    """A definition whose content is not read yet."""

    # Its tag without "define-".
    kind: str
    # Its name in the model: as written if public, else its full path.
    name: str
    element: Element
    description: Description
    scope: Scope
    unit: str | None = None
    # The common-cause group that it is a member of.
    group: str | None = None

    def __str__(self) -> str:
        return f'{self.kind.replace("-", " ")} "{self.name}"'


class Namespace:
    """The events of a model, or its parameters."""

    def __init__(self) -> None:
        self.declarations: dict[str, Declaration] = {}
        self._by_path: dict[str, Declaration] = {}

    def declare(self, declaration: Declaration, path: str) -> bool:
        """Returns false, and reports it, if the name is taken."""
        first = self.declarations.get(declaration.name) or self._by_path.get(path)
        if first is not None:
            place = first.scope.document.locate(first.element)
            kind = (
                "" if first.kind == declaration.kind else f", as a {first.kind.replace('-', ' ')}"
            )
            message = f"{declaration} is defined a second time; the first is at {place}{kind}"
            declaration.scope.document.error(declaration.element, message)
            return False
        self.declarations[declaration.name] = self._by_path[path] = declaration
        return True

    def replace(self, old: Declaration, new: Declaration) -> None:
        """Every reference to the old definition now means the new one."""
        label, attributes = old.description.label, old.description.attributes
        new.description.label = new.description.label or label
        new.description.attributes = {
            **old.scope.attributes,
            **attributes,
            **new.description.attributes,
        }
        scope = replace(new.scope, component=old.scope.component)
        if new.description.content:
            old.element, old.scope, old.unit = new.element, scope, new.unit or old.unit
        else:
            new.description.content = old.description.content
        old.description = new.description

    def find(self, name: str, scope: Scope) -> Declaration | None:
        """The nearest definition wins: in the same container, then in each one around it."""
        for depth in range(len(scope.path), -1, -1):
            if found := self._by_path.get(".".join((*scope.path[:depth], name))):
                return found
        return self.declarations.get(name)

    @cached_property
    def speller(self) -> Speller:
        return Speller(self.declarations)
