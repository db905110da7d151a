"""Tables for programs, as in CSV and XLSX: plain values under column names that never change."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from ftree.engines.boolean.cut_sets import MinimalSets

DataRow = Sequence[object]

INTERVAL_COLUMNS = ("at_least", "at_most")


class DataTable(NamedTuple):
    """Column names, and a function that gives the rows.

    A table of every minimal set also has `listings`: each family of sets, with the name of its top
    event. With them, CSV can write the same rows many times faster.
    """

    columns: Sequence[str]
    rows: Callable[[], Iterable[DataRow]]
    listings: Sequence[tuple[str, MinimalSets]] = ()

    def labelled(self, **values: object) -> "DataTable":
        """Add columns that are the same in every row, since a CSV file must stand alone."""
        labels = values.values()
        return DataTable([*self.columns, *values], lambda: ([*row, *labels] for row in self.rows()))


def attribute_table(records: Iterable[object], names: Sequence[str]) -> DataTable:
    """Return a table of the listed attributes of records. An `interval` takes two columns."""
    columns: list[str] = []
    for name in names:
        columns += INTERVAL_COLUMNS if name == "interval" else [name]

    def cells(record: object) -> Iterator[object]:
        for name in names:
            value = getattr(record, name)
            if name == "interval":
                yield from value or (None, None)
            else:
                yield value

    return DataTable(columns, lambda: (list(cells(record)) for record in records))
