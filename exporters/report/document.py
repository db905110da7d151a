"""The JSON document of a result, as plain values.

A dict is an object, and a list is an array with one element on each line. A tuple is an array on
one line. An iterator is an array that is written while it is read, so it may be of any length.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

Document = dict[str, object]


class EncodedArray(NamedTuple):
    """A long array whose elements are already encoded as JSON, for speed."""

    elements: Iterator[str]


def attributes(record: object, keys: Iterable[str]) -> Document:
    """Return the listed attributes of a record.

    The keys are a promise to users. They are listed, so that a new field never becomes a key.
    """
    return {key: getattr(record, key) for key in keys}
