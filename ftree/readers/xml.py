"""Parses XML safely: with no network, no external entity, and a limit on nesting."""

import re
from typing import NamedTuple, TypeAlias

from lxml import etree

from ftree.messages import LimitError, Message, ModelError, Problem, sentences

from .text import decode, file_error, first_word, require_content

Element: TypeAlias = etree._Element

SUFFIXES = (".xml", ".opsa")
MOST_NESTING = 250
# libxml2 keeps a line number in 16 bits. After this line it guesses from the text nearby.
_LAST_EXACT_LINE = 65_534
_BYTES_SNIFFED = 4096

_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_DECLARATION = re.compile(r"\s*(?:<!--(?:(?!-->).)*-->\s*)*(<\?xml\s[^>]*\?>)", re.DOTALL)
_EXTERNAL_ENTITY = re.compile(r"<!ENTITY\s+(?:%\s+)?(\S+)\s+(?:SYSTEM|PUBLIC)\s")
_IS_TOO_DEEP = etree.XPath(f"boolean({'/*' * (MOST_NESTING + 1)})")
# The group matches only at a start tag. The other choices skip text that may look like one.
_MARKUP = re.compile(
    r"<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<!ENTITY[^\"']*(?:\"[^\"]*\"|'[^']*')|(<)[^/!?]",
    re.DOTALL,
)


class ParsedXml(NamedTuple):
    """The elements of a file, and the warnings about its encoding."""

    root: Element
    # The line of each element, in a file that is too long for `sourceline` to be trusted.
    counted_lines: dict[Element, int]
    warnings: list[Problem]


def sniff(content: bytes, name: str) -> bool:
    """Tell whether a file starts with a tag, in any Unicode encoding."""
    start = content[:_BYTES_SNIFFED].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"<")


def is_xml(content: bytes, name: str) -> bool:
    """Tell whether a file is XML, by its content or its suffix."""
    return sniff(content, name) or name.lower().endswith(SUFFIXES)


def parse_xml(content: bytes, name: str) -> ParsedXml:
    """Return the elements of a file, without its comments and processing instructions."""
    declared = _ENCODING.match(content)
    text, warnings = decode(content, name, declared[1].decode() if declared else None)
    require_content(text, name)
    if not text.lstrip().startswith("<"):
        line = text[: len(text) - len(text.lstrip())].count("\n") + 1
        message = Message('This is not XML: it starts with "{word}".', word=first_word(text))
        raise file_error(message, name, line, code="not-xml")
    text = _without_declaration(text)
    _refuse_external_entities(text, name)
    root = _parse_text(text, name)
    return ParsedXml(root, _count_lines(root, text), warnings)


def _without_declaration(text: str) -> str:
    """Remove <?xml ...?>, since the text is decoded already. Line numbers do not change."""
    declaration = _DECLARATION.match(text)
    if declaration is None:
        return text
    start, end = declaration.span(1)
    return text[:start] + "\n" * declaration[1].count("\n") + text[end:]


def _refuse_external_entities(text: str, name: str) -> None:
    for entity in _EXTERNAL_ENTITY.finditer(text):
        before = text[: entity.start()]
        is_in_comment = before.rfind("<!--") > before.rfind("-->")
        if not is_in_comment:
            message = Message(
                'Entity "{entity}" reads another file, which is not allowed. '
                "Remove it, and pass both files to ftree or use <include>.",
                entity=entity[1],
            )
            raise file_error(message, name, before.count("\n") + 1, code="external-entity")


def _parse_text(text: str, name: str) -> Element:
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities="internal",
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
    )
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r",? line \d+, column \d+$", "", error.msg).strip()
        # libxml2 has no error code of its own for this limit, and never translates its messages.
        if "Excessive depth" in cause:
            raise _nesting_limit_error(name) from None
        raise _syntax_error(cause, name, error.lineno, _advice(text, error.lineno)) from None
    if _IS_TOO_DEEP(root):
        raise _nesting_limit_error(name)
    for entry in parser.error_log:
        # With an external DTD, the parser only warns of an unknown entity, and drops it.
        if "ENTITY" in entry.type_name:
            raise _syntax_error(entry.message, name, entry.line)
    return root


def _nesting_limit_error(name: str) -> LimitError:
    return LimitError(
        Message(
            "{file}: Elements nest deeper than the XML nesting limit, {limit}.",
            file=name,
            limit=MOST_NESTING,
        )
    )


def _syntax_error(
    cause: str, name: str, line: int | None, advice: Message | None = None
) -> ModelError:
    message = Message("This is broken XML: {cause}.", cause=cause.rstrip("."))
    return file_error(sentences(message, advice), name, line, code="xml-syntax")


def _advice(text: str, line_number: int | None) -> Message | None:
    """Recognise the mistakes that word processors and people make most often."""
    index = (line_number or 1) - 1
    line = "".join(text.split("\n")[index : index + 1])
    if re.search(r"=\s*[“”«„‘’]", line):
        return Message("Attribute values need straight quotes, but this line has typographic ones.")
    if re.search(r"<[^<>\"]*\xa0", line):
        return Message("A tag on this line holds a no-break space.")
    if re.search(r"&(?![#\w]+;)", line):
        return Message("In XML, write & as &amp;.")
    return None


def _count_lines(root: Element, text: str) -> dict[Element, int]:
    """Return the line of each element, if the file is too long for libxml2 to count them."""
    if text.count("\n") < _LAST_EXACT_LINE:
        return {}
    lines = []
    line, counted_to = 1, 0
    for markup in _MARKUP.finditer(text):
        if markup[1]:
            line += text.count("\n", counted_to, markup.start())
            counted_to = markup.start()
            lines.append(line)
    elements = list(root.iter())
    if len(elements) != len(lines):
        # An entity has brought in elements that the text does not show in place.
        return {}
    return dict(zip(elements, lines, strict=True))
