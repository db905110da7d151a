"""Renders a document as strict JSON, always in English.

Infinity is the string "inf", and an undefined value is null.
"""

import json
import math
from collections.abc import Iterator
from decimal import Decimal
from itertools import islice
from typing import BinaryIO

from ftree.messages import Text
from ftree.registry import ExportOptions

from .report.document import EncodedArray
from .results import RESULT_TYPES, description_of

_INDENT = "  "
_ELEMENTS_AT_ONCE = 1024


def _in_english(value: object) -> str:
    if isinstance(value, Text):
        return value.english()
    raise TypeError(type(value))


_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=_in_english).encode


def write(result: object, stream: BinaryIO, options: ExportOptions) -> None:
    """Write the document of a result piece by piece, so that memory stays bounded."""
    document = description_of(result).document(result, options.listed)
    for piece in _pieces(document, ""):
        stream.write(piece.encode(errors="backslashreplace"))
    stream.write(b"\n")


def _pieces(value: object, indent: str) -> Iterator[str]:
    """Yield the JSON text of a value that starts on a line with the given indent."""
    inner_indent = indent + _INDENT
    if isinstance(value, dict) and value:
        for index, (key, item) in enumerate(value.items()):
            yield f"{',' if index else '{'}\n{inner_indent}{_encode(str(key))}: "
            yield from _pieces(item, inner_indent)
        yield f"\n{indent}}}"
    elif isinstance(value, list) and value:
        for index, item in enumerate(value):
            yield f"{',' if index else '['}\n{inner_indent}"
            yield from _pieces(item, inner_indent)
        yield f"\n{indent}]"
    elif isinstance(value, EncodedArray):
        yield from _streamed_array(value.elements, indent)
    elif isinstance(value, Iterator):
        yield from _streamed_array((_encode(_without_infinity(item)) for item in value), indent)
    elif type(value) is int:
        # str() refuses an int of more than 4,300 digits, and a count of sets can be that long.
        yield f"{Decimal(value):f}"
    else:
        yield _encode(_without_infinity(value))


def _streamed_array(elements: Iterator[str], indent: str) -> Iterator[str]:
    """Yield an array of encoded elements, one on each line."""
    line_start = f"\n{indent}{_INDENT}"
    is_empty = True
    while batch := list(islice(elements, _ELEMENTS_AT_ONCE)):
        yield ("[" if is_empty else ",") + line_start + f",{line_start}".join(batch)
        is_empty = False
    yield "[]" if is_empty else f"\n{indent}]"


def _without_infinity(value: object) -> object:
    """Replace each infinite number by a string, since JSON has no such number."""
    if isinstance(value, tuple):
        return tuple(map(_without_infinity, value))
    if isinstance(value, dict):
        return {key: _without_infinity(item) for key, item in value.items()}
    return str(value) if isinstance(value, float) and math.isinf(value) else value


WRITERS = dict.fromkeys(RESULT_TYPES, write)
