"""Strict access to the elements of one file. Whatever is not understood is reported."""

from collections.abc import Callable, Collection
from typing import NamedTuple, TypeVar

from lxml import etree

from ftree.domain.quantities import parse_number
from ftree.messages import (
    ElementName,
    Joined,
    Location,
    Message,
    PluralMessage,
    Speller,
    Text,
    UsageError,
    sentences,
)

from ..attributes import Attributes, warn_of_decimal_comma
from ..problem_log import ProblemLog
from ..xml import Element, ParsedXml

T = TypeVar("T")

# The elements of the format that are refused where they are met, and why.
REFUSED = {
    **dict.fromkeys(
        ("extern-function", "define-extern-function", "define-extern-library"),
        Message("ftree never runs code that a model names."),
    ),
    "include": Message("A file can be included only where a definition could stand."),
}
# The XML attributes that hold an identifier.
_NAMING_KEYS = ("name", "state", "functional-event", "event-tree")
_ORIGINAL_NAME = "original-name"
_LONGEST_TEXT_SHOWN = 40


class Description(NamedTuple):
    """An element's label and attributes, and its other children."""

    label: str
    attributes: Attributes
    content: list[Element]


def tag_of(element: Element) -> str:
    """Return the tag of an element without its XML namespace."""
    tag = str(element.tag)
    return tag.rpartition("}")[2] if "}" in tag else tag


class Document:
    """One XML file. A method that meets an error reports it, and returns what it could read."""

    def __init__(self, name: str, parsed: ParsedXml, log: ProblemLog) -> None:
        self.name = name
        self.log = log
        self._counted_lines = parsed.counted_lines
        # The names that ftree's writer has changed to make them valid, and what each was before.
        self.original_names: dict[str, str] = {}
        path = f"{{*}}attributes/{{*}}attribute[@type='{_ORIGINAL_NAME}']"
        for attribute in parsed.root.iterfind(path):
            valid_name = attribute.get("name", "")
            self.original_names[valid_name] = attribute.get("value") or valid_name

    def locate(self, element: Element) -> Location:
        """Return the file and line of an element."""
        return Location(self.name, self._counted_lines.get(element) or element.sourceline)

    @property
    def error_count(self) -> int:
        """The number of errors in this file so far."""
        return self.log.count_errors(self.name)

    def error(
        self, element: Element, description: Text, *, code: str, owner: ElementName | None = None
    ) -> None:
        """Report an error at an element. `owner` is the definition that holds the element."""
        self.log.error(description, self.locate(element), code=code, element=owner)

    def refuse(self, element: Element, complaint: Message, known_tags: Collection[str]) -> None:
        """Report an element that cannot stand here, and suggest one of the `known_tags`."""
        tag = tag_of(element)
        if tag in REFUSED:
            name = element.get("name")
            start_tag = f'<{tag} name="{name}">' if name else f"<{tag}>"
            message = Message("{start_tag}: {reason}", start_tag=start_tag, reason=REFUSED[tag])
            self.error(element, message, code="refused-element")
        else:
            suggestion = Speller(known_tags).suggest(tag)
            self.error(element, sentences(complaint, suggestion), code="unexpected-element")

    def expect_tag(self, element: Element, *tags: str) -> bool:
        """Return whether an element has one of these tags, and report it if it has not."""
        if tag_of(element) in tags:
            return True
        complaint = Message(
            "<{tag}> cannot stand here. Expected: {tags}.",
            tag=tag_of(element),
            tags=Joined(f"<{tag}>" for tag in tags),
        )
        self.refuse(element, complaint, tags)
        return False

    def children(self, element: Element, *allowed_keys: str) -> list[Element]:
        """Return the child elements. Report stray text, and XML attributes that are not allowed."""
        for key, value in element.items():
            if key not in allowed_keys and not key.startswith("{"):
                message = Message(
                    '<{tag}> has {key}="{value}", which Open-PSA does not define.',
                    tag=tag_of(element),
                    key=key,
                    value=value,
                )
                suggestion = Speller(allowed_keys).suggest(key)
                self.error(element, sentences(message, suggestion), code="unknown-xml-attribute")
        # In lxml, a slice is much quicker than list(element).
        children = element[:]
        if (text := element.text) and not text.isspace():
            self._refuse_text(text, element, element)
        for child in children:
            if (text := child.tail) and not text.isspace():
                self._refuse_text(text, element, child)
        return children

    def _refuse_text(self, text: str, parent: Element, nearest: Element) -> None:
        message = Message(
            'The text "{text}" has no meaning inside <{tag}>.',
            text=" ".join(text.split())[:_LONGEST_TEXT_SHOWN],
            tag=tag_of(parent),
        )
        self.error(nearest, message, code="stray-text")

    def check_leaf(self, element: Element, *allowed_keys: str) -> None:
        """Report any content of an element, and XML attributes that are not allowed."""
        for child in self.children(element, *allowed_keys):
            self.refuse_child(element, child)

    def refuse_child(self, parent: Element, child: Element) -> None:
        """Report a child of an element that takes none."""
        message = Message("<{tag}> cannot hold <{child}>.", tag=tag_of(parent), child=tag_of(child))
        self.error(child, message, code="unexpected-element")

    def only_child(self, element: Element, *allowed_keys: str) -> Element | None:
        """Return the child of an element that must have exactly one."""
        children = self.children(element, *allowed_keys)
        if len(children) == 1:
            return children[0]
        self.error(element, needs_one_child(element, len(children)), code="wrong-child-count")
        return None

    def required(self, element: Element, key: str) -> str | None:
        """Return an XML attribute that must be there, without spaces around it."""
        if value := element.get(key, "").strip():
            return self.original_names.get(value, value) if key in _NAMING_KEYS else value
        self.error(element, needs_key(element, key), code="missing-value")
        return None

    def optional(self, element: Element, key: str) -> str | None:
        """Return an XML attribute that may be absent, but not blank."""
        return None if element.get(key) is None else self.required(element, key)

    def choice(self, element: Element, key: str, choices: Collection[str]) -> str | None:
        """Return, in lower case, an optional XML attribute that has a fixed set of values."""
        value = element.get(key)
        if value is None:
            return None
        if (choice := value.strip().lower()) in choices:
            return choice
        message = Message(
            'The value in {key}="{value}" must be one of {choices}.',
            key=key,
            value=value,
            choices=Joined(choices),
        )
        self.error(element, message, code="invalid-value")
        return None

    def parse(self, element: Element, key: str, parse: Callable[[str], T]) -> T | None:
        """Return what `parse` makes of an XML attribute that must be there."""
        text = self.required(element, key)
        try:
            return None if text is None else parse(text)
        except UsageError as error:
            message = Message('The "{key}" in <{tag}> is wrong.', key=key, tag=tag_of(element))
            self.error(element, sentences(message, error.description), code="invalid-value")
            return None

    def number(self, element: Element, key: str) -> float | None:
        """Return the number in an XML attribute that must be there."""
        number = self.parse(element, key, parse_number)
        if number is not None and "," in (text := element.get(key, "")):
            warn_of_decimal_comma(self.log, text, number, self.locate(element))
        return number

    def truth(self, element: Element) -> bool:
        """Return the value of a <constant> or a <bool>."""
        self.check_leaf(element, "value")
        return bool(self.parse(element, "value", _parse_truth))

    def reference(self, element: Element, *tags: str) -> str | None:
        """Return the name in an element that only refers to something, with one of these tags."""
        if not self.expect_tag(element, *tags):
            return None
        self.check_leaf(element, "name")
        return self.required(element, "name")

    def describe(self, element: Element, *allowed_keys: str) -> Description:
        """Separate the label and the attributes of an element from its other children."""
        label_words: list[str] = []
        attributes = Attributes(self.log)
        content = []
        for child in self.children(element, *allowed_keys):
            tag = tag_of(child)
            if tag == "label":
                text = etree.tostring(child, method="text", encoding=str, with_tail=False)
                label_words += text.split()
            elif tag == "attributes":
                for attribute in self.children(child):
                    self._read_attribute(attribute, attributes)
            else:
                content.append(child)
        return Description(" ".join(label_words), attributes, content)

    def _read_attribute(self, element: Element, attributes: Attributes) -> None:
        if element.get("type") == _ORIGINAL_NAME or not self.expect_tag(element, "attribute"):
            return
        self.check_leaf(element, "name", "value", "type")
        name, value = self.required(element, "name"), element.get("value")
        if value is None:
            self.error(element, needs_key(element, "value"), code="missing-value")
        elif name is not None:
            attributes.add(name, value.strip(), self.locate(element))


def needs_key(element: Element, key: str) -> Message:
    """Say that an element lacks an XML attribute."""
    return Message('<{tag}> needs a "{key}".', tag=tag_of(element), key=key)


def needs_one_child(element: Element, count: int) -> Text:
    """Say that an element has `count` children in place of one."""
    return PluralMessage(
        "<{tag}> holds {count} element, but needs exactly 1.",
        "<{tag}> holds {count:,} elements, but needs exactly 1.",
        count,
        tag=tag_of(element),
    )


def _parse_truth(text: str) -> bool:
    if text.lower() not in ("true", "false", "1", "0"):
        raise UsageError(Message('"{text}" is neither true nor false.', text=text))
    return text.lower() in ("true", "1")
