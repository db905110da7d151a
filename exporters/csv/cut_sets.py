"""Millions of minimal sets as CSV rows: the same bytes as row by row, many times faster."""

import re
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ftree.engines.boolean.cut_sets import Batch, MinimalSets

_PLAIN_NAME = re.compile(r"[\w\[][\w.\[\]+@-]*")
_ROWS_AT_ONCE = 8192


def is_plain(sets: MinimalSets) -> bool:
    """Whether every row has numbers, and names that need no quoting."""
    usual = sets.kind == "cut set" and bool(sets._total) and 0 not in sets.by_order
    return usual and all(_PLAIN_NAME.fullmatch(name) for name in sets._events)


def encoded(sets: MinimalSets, lead: str, delimiter: str, point: str) -> Iterator[bytes]:
    """`lead` is the cells that every row starts with."""
    assert sets._total
    start, total, rank = (lead + delimiter), sets._total, 1
    # Element 2i is event i before another, and 2i + 1 is event i at the end of its row.
    words = np.array([n + end for n in sets._events for end in " \n"], dtype=object)
    # A rank is its thousands and its last digits, so that few strings are ever made.
    digits = np.array([f"{n:0{width}}" for width in (1, 3) for n in range(1000)], dtype=object)
    for batch in _ahead(sets._in_batches()):
        bounds = np.concatenate([[0], batch.ends]).astype(np.intp)
        for first in range(0, len(batch.ends), _ROWS_AT_ONCE):
            edges = bounds[first : first + _ROWS_AT_ONCE + 1]
            elements = batch.elements[edges[0] : edges[-1]].astype(np.intp)
            edges, orders = edges - edges[0], np.diff(edges)
            chances = batch.probabilities[first : first + len(orders)]
            elements[edges[1:] - 1] += 1
            # Sets come ranked, so rows with the same numbers stand together.
            fresh = np.append(True, (np.diff(chances) != 0) | (np.diff(orders) != 0))
            numbers = [
                delimiter.join(("", str(order), repr(p), repr(p / total), "")).replace(".", point)
                for order, p in zip(orders[fresh].tolist(), chances[fresh].tolist(), strict=True)
            ]
            heads = edges[:-1] + 3 * np.arange(len(orders))
            pieces = np.empty(len(elements) + 3 * len(orders), dtype=object)
            high, low = np.divmod(np.arange(rank, rank + len(orders)), 1000)
            starts = [f"{start}{own or ''}" for own in range(high[0], high[-1] + 1)]
            pieces[heads] = np.array(starts, dtype=object)[high - high[0]]
            pieces[heads + 1] = digits[low + 1000 * (high > 0)]
            pieces[heads + 2] = np.array(numbers, dtype=object)[fresh.cumsum() - 1]
            shifts = np.repeat(heads - edges[:-1] + 3, orders)
            pieces[np.arange(len(elements)) + shifts] = words[elements]
            rank += len(orders)
            yield "".join(pieces.tolist()).encode()


def _ahead(batches: Iterator[Batch]) -> Iterator[Batch]:
    """The kernel ranks the next batch while this one is written."""
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(next, batches, None)
        while (batch := coming.result()) is not None:
            coming = pool.submit(next, batches, None)
            yield batch
