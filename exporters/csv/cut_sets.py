"""Encodes millions of cut sets as CSV: the same bytes as row by row, but many times faster.

A row is joined from pieces of text that are made once and shared: the first cells with the
thousands of the rank, the last digits of the rank, the numbers, and then one piece for each event.
NumPy puts the pieces of many rows in order, so no Python code runs for each row.
"""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ftree.engines.boolean.cut_sets import Batch, MinimalSets

_PLAIN_NAME = re.compile(r"[\w\[][\w.\[\]+@-]*")
_ROWS_AT_ONCE = 8192
_PIECES_BEFORE_EVENTS = 3

_Array = NDArray[Any]


def can_encode_in_bulk(sets: MinimalSets) -> bool:
    """Return whether every row has numbers and events, and no name needs quotation marks."""
    has_full_rows = sets.kind == "cut set" and sets.total_probability and 0 not in sets.by_order
    return bool(has_full_rows) and all(_PLAIN_NAME.fullmatch(name) for name in sets.event_names)


def encode_in_bulk(
    sets: MinimalSets, first_cells: str, delimiter: str, decimal_mark: str
) -> Iterator[bytes]:
    """Yield the rows of all the sets, many at a time. Every row starts with `first_cells`."""
    encoder = _RowEncoder(sets, first_cells, delimiter, decimal_mark)
    rank = 1
    for batch in _read_ahead(sets.batches()):
        all_bounds = np.concatenate([[0], batch.ends]).astype(np.intp)
        for first in range(0, len(batch.ends), _ROWS_AT_ONCE):
            bounds = all_bounds[first : first + _ROWS_AT_ONCE + 1]
            elements = batch.elements[bounds[0] : bounds[-1]].astype(np.intp)
            probabilities = batch.probabilities[first : first + _ROWS_AT_ONCE]
            yield encoder.encode(rank, elements, bounds - bounds[0], probabilities)
            rank += len(probabilities)


class _RowEncoder:
    """Holds the shared pieces of text, and joins them into rows."""

    def __init__(
        self, sets: MinimalSets, first_cells: str, delimiter: str, decimal_mark: str
    ) -> None:
        assert sets.total_probability
        self._total = sets.total_probability
        self._row_start = first_cells + delimiter
        self._delimiter = delimiter
        self._decimal_mark = decimal_mark
        # Piece 2i is event i before another event, and piece 2i + 1 is event i at the end of a row.
        self._events = _texts([name + end for name in sets.event_names for end in " \n"])
        # The numbers from 0 to 999, and then the same numbers with leading zeros.
        self._last_digits = _texts([f"{n:0{width}}" for width in (1, 3) for n in range(1000)])

    def encode(
        self, first_rank: int, elements: _Array, bounds: _Array, probabilities: _Array
    ) -> bytes:
        """Return the rows of some sets. Set i is `elements[bounds[i] : bounds[i + 1]]`."""
        orders = np.diff(bounds)
        row_count = len(orders)
        row_starts = bounds[:-1] + _PIECES_BEFORE_EVENTS * np.arange(row_count)
        pieces = np.empty(len(elements) + _PIECES_BEFORE_EVENTS * row_count, dtype=object)
        pieces[row_starts], pieces[row_starts + 1] = self._rank_pieces(first_rank, row_count)
        pieces[row_starts + 2] = self._number_pieces(orders, probabilities)
        # An element is twice the number of its event. The last one of each row gets the line end.
        elements[bounds[1:] - 1] += 1
        shifts = np.repeat(row_starts - bounds[:-1] + _PIECES_BEFORE_EVENTS, orders)
        pieces[np.arange(len(elements)) + shifts] = self._events[elements]
        return "".join(pieces.tolist()).encode()

    def _rank_pieces(self, first_rank: int, row_count: int) -> tuple[_Array, _Array]:
        """Return the start of each row up to the thousands of its rank, and the other digits."""
        thousands, rest = np.divmod(np.arange(first_rank, first_rank + row_count), 1000)
        starts = _texts(
            [f"{self._row_start}{n or ''}" for n in range(thousands[0], thousands[-1] + 1)]
        )
        digit_indexes = np.where(thousands > 0, rest + 1000, rest)
        return starts[thousands - thousands[0]], self._last_digits[digit_indexes]

    def _number_pieces(self, orders: _Array, probabilities: _Array) -> _Array:
        """Return the order, the probability and the share of each row.

        The sets are ranked, so rows with the same numbers are neighbours and share one piece.
        """
        is_new = np.append(True, (np.diff(probabilities) != 0) | (np.diff(orders) != 0))
        distinct = zip(orders[is_new].tolist(), probabilities[is_new].tolist(), strict=True)
        gap, total = self._delimiter, self._total
        texts = [
            f"{gap}{order}{gap}{p!r}{gap}{p / total!r}{gap}".replace(".", self._decimal_mark)
            for order, p in distinct
        ]
        pieces: _Array = _texts(texts)[is_new.cumsum() - 1]
        return pieces


def _texts(texts: list[str]) -> _Array:
    return np.array(texts, dtype=object)


def _read_ahead(batches: Iterator[Batch]) -> Iterator[Batch]:
    """Yield the batches. The kernel ranks the next batch while this one is written."""
    with ThreadPoolExecutor(1) as pool:
        next_batch = pool.submit(next, batches, None)
        while (batch := next_batch.result()) is not None:
            next_batch = pool.submit(next, batches, None)
            yield batch
