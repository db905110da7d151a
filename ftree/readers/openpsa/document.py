"""Strict access to the elements of one file: whatever is not understood is reported."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import TypeVar

from lxml import etree

from ftree.domain.quantities import parse_number
from ftree.messages import Location, Problem, Speller, UsageError, warning

from ..xml import Element

T = TypeVar("T")

_EXTERN = "extern-function define-extern-function define-extern-library"
_STEERING = [
    "at",
    "every",
    "renew",
    "top",
    "duration",
    "cycles",
    "start",
    "until",
    "repeat",
    "period",
    "interval",
]
REFUSED = {
    **dict.fromkeys(_EXTERN.split(), "ftree never runs code that a model names"),
    "include": "a file can be included only where a definition could stand",
}
# The XML attributes that hold an identifier.
_NAMING = ("name", "state", "functional-event", "event-tree")


@dataclass
class Description:
    """An element's label and attributes, and its other children."""

    label: str = ""
    attributes: dict[str, str] = field(default_factory=dict)
    places: dict[str, Element] = field(default_factory=dict)
    content: list[Element] = field(default_factory=list)


def tag_of(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


class Document:
    def __init__(self, name: str, late_lines: dict[Element, int], problems: list[Problem]) -> None:
        self.name = name
        self._late_lines = late_lines
        self._problems = problems
        self.errors = 0
        # The names that were made valid for this file, and what each was before.
        self.originals: dict[str, str] = {}
        self._kinds_warned: set[str] = set()

    def locate(self, element: Element) -> Location:
        return Location(self.name, self._late_lines.get(element) or element.sourceline)

    def error(self, element: Element, message: str) -> None:
        self.errors += 1
        self._problems.append(Problem(message, self.locate(element)))

    def warn(self, element: Element, message: str, kind: str | None = None) -> None:
        """Of the warnings that share a `kind`, only the first is kept."""
        if kind not in self._kinds_warned:
            self._problems.append(warning(message, self.locate(element)))
        if kind is not None:
            self._kinds_warned.add(kind)

    def refuse(self, element: Element, wanted: str, known: Collection[str]) -> None:
        tag = tag_of(element)
        if tag in REFUSED:
            name = element.get("name")
            self.error(element, f"""<{tag}{f' name="{name}"' if name else ""}>: {REFUSED[tag]}""")
        else:
            self.error(element, f"<{tag}> is not {wanted}.{Speller(known).hint(tag)}")

    def children(self, element: Element, *allowed: str) -> list[Element]:
        """The child elements. Reports stray text, and any XML attribute that is not allowed."""
        for key, value in element.items():
            if key not in allowed and not key.startswith("{"):
                hint = Speller(allowed).hint(key)
                message = f'<{tag_of(element)}> has {key}="{value}", which Open-PSA does not define'
                self.error(element, f"{message}.{hint}")
        children = list(element)
        self._no_text(element, element.text, element)
        for child in children:
            self._no_text(element, child.tail, child)
        return children

    def _no_text(self, parent: Element, text: str | None, near: Element) -> None:
        if text and not text.isspace():
            shown = " ".join(text.split())[:40]
            self.error(near, f'the text "{shown}" has no meaning inside <{tag_of(parent)}>')

    def leaf(self, element: Element, *allowed: str) -> None:
        for child in self.children(element, *allowed):
            self.error(child, f"<{tag_of(element)}> cannot hold <{tag_of(child)}>")

    def text(self, element: Element, key: str) -> str | None:
        """A required XML attribute, trimmed."""
        if value := element.get(key, "").strip():
            return self.originals.get(value, value) if key in _NAMING else value
        self.error(element, f'<{tag_of(element)}> needs a "{key}"')
        return None

    def choice(self, element: Element, key: str, choices: Collection[str]) -> str | None:
        """An optional XML attribute that has a fixed set of values."""
        value = element.get(key)
        if value is None or value.strip().lower() in choices:
            return value and value.strip().lower()
        self.error(element, f'{key}="{value}" must be one of {", ".join(choices)}')
        return None

    def parsed(self, element: Element, key: str, parse: Callable[[str], T]) -> T | None:
        text = self.text(element, key)
        try:
            return None if text is None else parse(text)
        except UsageError as error:
            what = element.get("name") if tag_of(element) == "attribute" else key
            self.error(element, f"the {what} in <{tag_of(element)}> is wrong: {error}")
            return None

    def number(self, element: Element, key: str) -> float | None:
        number = self.parsed(element, key, parse_number)
        if number is not None and "," in (text := element.get(key, "")):
            message = f'a comma in a number is read as a decimal point: "{text}" is {number:.15g}'
            self.warn(element, message, "decimal comma")
        return number

    def optional(self, element: Element, key: str) -> str | None:
        return None if element.get(key) is None else self.text(element, key)

    def only_child(self, element: Element, *allowed: str) -> Element | None:
        children = self.children(element, *allowed)
        if len(children) != 1:
            self.error(element, f"<{tag_of(element)}> holds {len(children)} elements, needs 1")
        return children[0] if len(children) == 1 else None

    def reference(self, element: Element, *tags: str) -> str | None:
        """The name in an element that only refers to something."""
        if tag_of(element) not in tags:
            self.refuse(element, " or ".join(f"<{tag}>" for tag in tags), tags)
            return None
        self.leaf(element, "name")
        return self.text(element, "name")

    def truth(self, element: Element) -> bool:
        self.leaf(element, "value")
        return bool(self.parsed(element, "value", _parse_truth))

    def describe(self, element: Element, *allowed: str) -> Description:
        description = Description()
        for child in self.children(element, *allowed):
            tag = tag_of(child)
            if tag == "label":
                text = etree.tostring(child, method="text", encoding=str, with_tail=False)
                description.label = " ".join([*description.label.split(), *text.split()])
            elif tag == "attributes":
                for attribute in self.children(child):
                    self._add_attribute(attribute, description)
            else:
                description.content.append(child)
        return description

    def _add_attribute(self, element: Element, description: Description) -> None:
        if element.get("type") == "original-name":
            return
        if tag_of(element) != "attribute":
            self.refuse(element, "an attribute", ["attribute"])
            return
        self.leaf(element, "name", "value", "type")
        name, value = self.text(element, "name"), element.get("value")
        if value is None:
            self.error(element, '<attribute> needs a "value"')
        elif name is not None:
            if description.attributes.setdefault(name, value.strip()) != value.strip():
                self.error(element, f'attribute "{name}" is given twice, with different values')
            description.places[name] = element

    def expect(self, description: Description, owner: str, *known: str) -> None:
        """Where attributes steer the analysis, one that ftree does not know may be a slip."""
        for name, element in description.places.items():
            if name in known or name.lower() in (*known, *(k.removesuffix("s") for k in known)):
                continue
            message = f'{owner}: attribute "{name}" has no meaning; it takes {", ".join(known)}'
            slip = name.lower() in _STEERING or Speller(known).hint(name.lower())
            (self.error if slip else self.warn)(element, message)

    def setting(self, description: Description, name: str, parse: Callable[[str], T]) -> T | None:
        """The value of an attribute that ftree gives a meaning to, if it is there."""
        if name in description.places:
            return self.parsed(description.places[name], "value", parse)
        for other, element in description.places.items():
            if other.lower().replace("_", "-").replace(" ", "-") in (name, name.removesuffix("s")):
                self.error(element, f'attribute "{other}" must be spelled "{name}"')
        return None


def parse_whole(text: str) -> int:
    number = parse_number(text)
    if number < 0 or not number.is_integer():
        raise UsageError(f'"{text}" is not a whole number of 0 or more')
    return int(number)


def _parse_truth(text: str) -> bool:
    if text.lower() not in ("true", "false", "1", "0"):
        raise UsageError(f'"{text}" is neither true nor false')
    return text.lower() in ("true", "1")
