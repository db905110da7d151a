"""What the builder knows of a name before its content is read.

A file may use a name before it, or a later file, defines that name. So every file first declares
its names, and the content is read when all names are known.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Generic, TypeVar

from ftree.messages import ElementKind, ElementName, Location, Message, Speller

from .problem_log import ProblemLog, title_of

_NO_ATTRIBUTES: Mapping[str, str] = {}


class Declaration:
    """The kind, the name and the location of something that a model defines."""

    __slots__ = ("kind", "location", "name")

    def __init__(self, kind: ElementKind, name: str, location: Location | None) -> None:
        self.kind = kind
        self.name = name
        self.location = location

    @property
    def element_name(self) -> ElementName:
        """The kind and the name, for a problem."""
        return ElementName(self.kind, self.name)


class Definition(Declaration):
    """A gate, a basic event, a house event or a parameter, whose value is not read yet.

    `read_value` returns the formula, law, state or expression with the final names in it. After
    an error that it has reported, it may return None. It is None if the file gives no value.

    `inherited_attributes` and `component` come from the containers around the definition.
    `rate_syntax` shows how the file's format writes a failure rate, for advice.
    """

    # A large model has hundreds of thousands of these.
    __slots__ = (
        "attributes",
        "component",
        "group",
        "inherited_attributes",
        "label",
        "rate_syntax",
        "read_value",
        "subsystem",
        "unit",
    )

    def __init__(
        self,
        kind: ElementKind,
        name: str,
        location: Location | None,
        read_value: Callable[[], object] | None = None,
        *,
        label: str = "",
        attributes: Mapping[str, str] | None = None,
        inherited_attributes: Mapping[str, str] | None = None,
        subsystem: str | None = None,
        component: str | None = None,
        unit: str | None = None,
        rate_syntax: str = "exponential(RATE)",
    ) -> None:
        super().__init__(kind, name, location)
        self.read_value = read_value
        self.label = label
        self.attributes = attributes or _NO_ATTRIBUTES
        self.inherited_attributes = inherited_attributes or _NO_ATTRIBUTES
        self.subsystem = subsystem
        self.component = component
        self.unit = unit
        self.rate_syntax = rate_syntax
        # The common-cause group that it is a member of.
        self.group: str | None = None

    @property
    def all_attributes(self) -> dict[str, str]:
        """Its attributes, with the inherited ones."""
        return {**self.inherited_attributes, **self.attributes}

    def describe_as(self, data: "Definition") -> None:
        """Take the label and the attributes that a data file gives. The others stay as they are."""
        self.label = data.label or self.label
        self.subsystem = data.subsystem or self.subsystem
        self.attributes = {**self.all_attributes, **data.attributes}


D = TypeVar("D", bound=Declaration)


class Namespace(Generic[D]):
    """Declarations whose names must differ, in the order in which they were made.

    A declaration may have a second, qualified name, such as its path through the containers of an
    Open-PSA file. Every format can refer to it by either name.
    """

    def __init__(self, log: ProblemLog) -> None:
        self._log = log
        self.by_name: dict[str, D] = {}
        self.by_qualified_name: dict[str, D] = {}

    def __iter__(self) -> Iterator[D]:
        return iter(self.by_name.values())

    def __contains__(self, name: object) -> bool:
        return name in self.by_name

    def declare(self, declaration: D, qualified_name: str | None = None) -> bool:
        """Add a declaration. If its name is taken, report that and return False."""
        qualified_name = qualified_name or declaration.name
        first = self.by_name.get(declaration.name) or self.by_qualified_name.get(qualified_name)
        if first is not None:
            self._report_repeat(declaration, first)
            return False
        self.by_name[declaration.name] = self.by_qualified_name[qualified_name] = declaration
        return True

    def _report_repeat(self, declaration: D, first: D) -> None:
        if first.kind == declaration.kind:
            message = Message(
                "The name is defined a second time; the first is at {location}.",
                location=first.location,
            )
        else:
            message = Message(
                "The name is defined a second time; the first is at {location}: {title}.",
                location=first.location,
                title=title_of(first.element_name),
            )
        self._log.error(
            message,
            declaration.location,
            code="duplicate-definition",
            element=declaration.element_name,
        )

    def find(self, name: str) -> D | None:
        """Return the declaration with this qualified name, or else with this name."""
        return self.by_qualified_name.get(name) or self.by_name.get(name)

    @cached_property
    def speller(self) -> Speller:
        """Suggests the declared names. Use it only after the last declaration."""
        return Speller(self.by_name)
