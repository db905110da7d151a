"""Parses XML safely: no network, no external entity, bounded nesting."""

import re
from typing import NamedTuple, TypeAlias

from lxml import etree

from ftree.messages import LimitError, Problem

from .text import decode, refusal

Element: TypeAlias = etree._Element

MOST_NESTING = 250

_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""")
_DECLARATION = re.compile(r"\s*(?:<!--(?:(?!-->).)*-->\s*)*(<\?xml\s[^>]*\?>)", re.DOTALL)
_EXTERNAL = re.compile(r"<!ENTITY\s+(?:%\s+)?(\S+)\s+(?:SYSTEM|PUBLIC)\s")
_TOO_DEEP = etree.XPath(f"boolean({'/*' * (MOST_NESTING + 1)})")


_MARKUP = re.compile(
    r"<!--.*?-->|<!\[CDATA\[.*?\]\]>|<\?.*?\?>|<!ENTITY[^\"']*(?:\"[^\"]*\"|'[^']*')|(<)[^/!?]",
    re.DOTALL,
)
# libxml2 keeps a line number in 16 bits, and past that guesses it from the text nearby.
_LAST_EXACT_LINE = 65_534


class Parsed(NamedTuple):
    root: Element
    # The lines of the elements whose own `sourceline` cannot be trusted.
    late_lines: dict[Element, int]
    warnings: list[Problem]


def is_xml(data: bytes, name: str) -> bool:
    start = data[:4096].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return start.startswith(b"<") or name.lower().endswith((".xml", ".opsa"))


def parse_xml(data: bytes, name: str) -> Parsed:
    declared = _ENCODING.match(data)
    text, warnings = decode(data, name, declared[1].decode() if declared else None)
    if not text.strip():
        raise refusal("the file is empty", name)
    if not text.lstrip().startswith("<"):
        line = text[: len(text) - len(text.lstrip())].count("\n") + 1
        raise refusal(f'this is not XML: it starts with "{text.split()[0][:30]}"', name, line)
    if declaration := _DECLARATION.match(text):
        # The text is decoded already. Line ends stay, so that line numbers hold.
        start, end = declaration.span(1)
        text = text[:start] + "\n" * declaration[1].count("\n") + text[end:]
    _refuse_external_entities(text, name)
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities="internal",
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        remove_pis=True,
    )
    too_deep = f"{name}: elements nest deeper than the XML nesting limit, {MOST_NESTING}"
    try:
        root = etree.fromstring(text.encode(), parser)
    except etree.XMLSyntaxError as error:
        cause = re.sub(r",? line \d+, column \d+$", "", error.msg).strip()
        if "Excessive depth" in cause:
            raise LimitError(too_deep) from None
        raise refusal(f"broken XML: {cause}{_advice(text, error)}", name, error.lineno) from None
    if _TOO_DEEP(root):
        raise LimitError(too_deep)
    for entry in parser.error_log:
        # With an external DTD the parser only warns of an unknown entity, and drops it.
        if "ENTITY" in entry.type_name:
            raise refusal(f"broken XML: {entry.message}", name, entry.line)
    return Parsed(root, _late_lines(root, text), warnings)


def _late_lines(root: Element, text: str) -> dict[Element, int]:
    if text.count("\n") < _LAST_EXACT_LINE:
        return {}
    lines, line, counted_to = [], 1, 0
    for found in _MARKUP.finditer(text):
        if found[1]:
            line += text.count("\n", counted_to, found.start())
            counted_to = found.start()
            lines.append(line)
    elements = list(root.iter())
    # An entity may have brought in elements that the text does not show in place.
    return dict(zip(elements, lines, strict=True)) if len(elements) == len(lines) else {}


def _refuse_external_entities(text: str, name: str) -> None:
    for found in _EXTERNAL.finditer(text):
        before = text[: found.start()]
        if before.rfind("<!--") <= before.rfind("-->"):
            raise refusal(
                f'entity "{found[1]}" pulls in another file, which is not allowed; '
                "remove it, and pass both files to ftree or use <include>",
                name,
                before.count("\n") + 1,
            )


def _advice(text: str, error: etree.XMLSyntaxError) -> str:
    line = "".join(text.split("\n")[(error.lineno or 1) - 1 :][:1])
    if re.search(r"=\s*[“”«„‘’]", line):
        return "; attribute values need straight quotes, and this line has typographic ones"
    if re.search(r"<[^>\"]*\xa0", line):
        return "; a tag on this line holds a no-break space"
    if re.search(r"&(?![#\w]+;)", line):
        return "; write & as &amp;"
    return ""
