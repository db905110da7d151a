"""Common-cause groups."""

from ftree.domain.ccf import MODELS, CommonCauseGroup
from ftree.domain.expressions import Expression
from ftree.domain.stages import ON_EACH_DEMAND
from ftree.messages import Message

from ..attributes import parse_whole
from ..builder import ModelBuilder
from ..declarations import Definition, Namespace
from ..xml import Element
from .document import tag_of
from .expressions import ExpressionReader
from .scopes import DeclaredElement, Scope

_PARTS = ("members", "distribution", "factors", "factor")
_MODELS_BY_LOWER_CASE = {model.lower(): model for model in MODELS}


class GroupReader:
    """Reads each <define-CCF-group> in three steps: its name, its members, and the rest."""

    def __init__(self, builder: ModelBuilder, expressions: ExpressionReader) -> None:
        self._builder = builder
        self._expressions = expressions
        self._groups: Namespace[DeclaredElement] = Namespace(builder.log)
        self._members: dict[str, list[str]] = {}
        # What a group says of demands, which its members inherit.
        self._demands: dict[str, str] = {}

    def declare(self, element: Element, scope: Scope) -> None:
        """Keep a group until all names are known."""
        description = scope.document.describe(element, "name", "model")
        if name := scope.document.required(element, "name"):
            name = scope.qualify(name) if scope.is_private else name
            group = DeclaredElement("common-cause-group", name, element, description, scope)
            self._groups.declare(group)
            if ON_EACH_DEMAND in description.attributes.values:
                self._demands[name] = description.attributes.values[ON_EACH_DEMAND]

    def declare_members(self) -> None:
        """Define the members that no file defines. Call this after every other declaration."""
        for group in self._groups:
            members = self._members[group.name] = []
            for part in group.content:
                if tag_of(part) != "members":
                    continue
                for element in group.document.children(part):
                    if name := self._declare_member(element, group):
                        members.append(name)

    def _declare_member(self, element: Element, group: DeclaredElement) -> str | None:
        scope, definitions = group.scope, self._builder.definitions
        name = scope.document.reference(element, "basic-event", "event")
        if name is None:
            return None
        location = scope.document.locate(element)
        member = scope.find(definitions.events, name)
        if member is None:
            member = Definition(
                "basic-event",
                scope.qualify(name) if scope.is_private else name,
                location,
                inherited_attributes=scope.attributes,
                component=scope.component,
            )
            definitions.events.declare(member, scope.qualify(name))
        if group.name in self._demands:
            member.attributes = {ON_EACH_DEMAND: self._demands[group.name], **member.attributes}
        return member.name if definitions.join_group(group.name, member, location) else None

    def read_all(self) -> None:
        """Hand each group without errors to the builder."""
        for declared in self._groups:
            if group := self._read(declared):
                self._builder.add_group(group)

    def _read(self, group: DeclaredElement) -> CommonCauseGroup | None:
        document, members = group.document, self._members[group.name]
        earlier_errors = document.error_count
        model = _read_model(group)
        parts: dict[str, list[Element]] = {tag: [] for tag in _PARTS}
        for part in group.content:
            if document.expect_tag(part, *_PARTS):
                parts[tag_of(part)].append(part)
        if len(parts["distribution"]) != 1:
            message = Message("It needs one <distribution>.")
            document.error(
                group.element, message, code="wrong-child-count", owner=group.element_name
            )
        distribution = None
        if parts["distribution"]:
            distribution = self._read_value(parts["distribution"][0], group)
        listed = [factor for part in parts["factors"] for factor in document.children(part)]
        factors = self._read_factors([*parts["factor"], *listed], group, model)
        if model is None or distribution is None or document.error_count > earlier_errors:
            return None
        return CommonCauseGroup(
            group.name, group.label, model, tuple(members), distribution, factors, group.location
        )

    def _read_factors(
        self, elements: list[Element], group: DeclaredElement, model: str | None
    ) -> dict[int, Expression]:
        """Return the factors in the order of their levels. By default, levels follow in turn."""
        document = group.document
        factors: dict[int, Expression] = {}
        next_level = _first_level(model, len(self._members[group.name]))
        for element in elements:
            if not document.expect_tag(element, "factor"):
                continue
            level = next_level
            if element.get("level") is not None:
                stated_level = document.parse(element, "level", parse_whole) or 0
                # Tools write the one factor of this model at level 2, or at the group's size.
                if (model, stated_level) != ("beta-factor", 2):
                    level = stated_level
            if level in factors:
                message = Message("It has a second factor for level {level}.", level=level)
                document.error(element, message, code="duplicate-factor", owner=group.element_name)
            value = self._read_value(element, group, "level")
            if value is not None:
                factors[level] = value
            next_level = level + 1
        return dict(sorted(factors.items()))

    def _read_value(
        self, element: Element, group: DeclaredElement, *allowed_keys: str
    ) -> Expression | None:
        body = group.document.only_child(element, *allowed_keys)
        if body is None:
            return None
        return self._expressions.read(body, group.scope, group.element_name)


def _read_model(group: DeclaredElement) -> str | None:
    if group.document.required(group.element, "model") is None:
        return None
    choice = group.document.choice(group.element, "model", _MODELS_BY_LOWER_CASE)
    return None if choice is None else _MODELS_BY_LOWER_CASE[choice]


def _first_level(model: str | None, size: int) -> int:
    if model == "beta-factor":
        return size
    return 2 if model == "MGL" else 1
