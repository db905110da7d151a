"""Common-cause groups."""

from ftree.domain.ccf import MODELS, CommonCauseGroup
from ftree.domain.expressions import Expression

from ..xml import Element
from .document import Description, parse_whole, tag_of
from .expressions import ExpressionReader
from .scopes import Declaration, Namespace

_PARTS = ("members", "distribution", "factors", "factor")


def declare_members(group: Declaration, events: Namespace) -> list[Declaration]:
    """The group defines its members. Call this once every other definition is declared."""
    scope, document, members = group.scope, group.scope.document, []
    lists = [part for part in group.description.content if tag_of(part) == "members"]
    for element in (child for part in lists for child in document.children(part)):
        if (name := document.reference(element, "basic-event", "event")) is None:
            continue
        found, path = events.find(name, scope), ".".join((*scope.path, name))
        if found is None:
            found = Declaration(
                "basic-event", path if scope.private else name, element, Description(), scope
            )
            events.declare(found, path)
        if found.kind != "basic-event":
            document.error(element, f"{group} has {found} as a member; members are basic events")
        elif found.group is not None:
            document.error(element, f'"{name}" is in common-cause group "{found.group}" already')
        else:
            found.group = group.name
            members.append(found)
    return members


def read_group(
    group: Declaration, members: list[Declaration], expressions: ExpressionReader
) -> CommonCauseGroup | None:
    document, owner, errors = (
        group.scope.document,
        f'common-cause group "{group.name}"',
        group.scope.document.errors,
    )
    models = {name.lower(): name for name in MODELS}
    model = models.get(
        (document.text(group.element, "model") and document.choice(group.element, "model", models))
        or ""
    )
    parts: dict[str, list[Element]] = {tag: [] for tag in _PARTS}
    for part in group.description.content:
        if tag_of(part) in parts:
            parts[tag_of(part)].append(part)
        else:
            document.refuse(part, "a part of a common-cause group", _PARTS)

    def value_in(element: Element, *keys: str) -> Expression | None:
        body = document.only_child(element, *keys)
        return None if body is None else expressions.read(body, group.scope, owner)

    if len(parts["distribution"]) != 1:
        document.error(group.element, f"{owner} needs one <distribution>")
    distribution = next(map(value_in, parts["distribution"]), None)
    factors: dict[int, Expression] = {}
    level = len(members) - 1 if model == "beta-factor" else int(model == "MGL")
    for factor in [
        *parts["factor"],
        *(f for own in parts["factors"] for f in document.children(own)),
    ]:
        if tag_of(factor) != "factor":
            document.refuse(factor, "a factor", ["factor"])
            continue
        level += 1
        if factor.get("level") is not None:
            stated = document.parsed(factor, "level", parse_whole) or 0
            # Tools write the one factor of this model at level 2, or at the group's size.
            level = level if (model, stated) == ("beta-factor", 2) else stated
        if level in factors:
            document.error(factor, f"{owner} has a second factor for level {level}")
        if (value := value_in(factor, "level")) is not None:
            factors[level] = value
    if model is None or distribution is None or document.errors > errors:
        return None
    names, place = tuple(member.name for member in members), document.locate(group.element)
    ordered = dict(sorted(factors.items()))
    return CommonCauseGroup(
        group.name, group.description.label, model, names, distribution, ordered, place
    )
