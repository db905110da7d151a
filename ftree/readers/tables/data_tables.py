"""Tables of probabilities, rates and labels, which override those of the model."""

import re
from collections.abc import Sequence

from ftree.domain.transforms.data.rows import DataRow
from ftree.messages import (
    ElementName,
    Message,
    Names,
    Problem,
    UsageError,
    sentences,
    warning,
)

from .cells import UnsavedFormula, is_blank, text_of
from .data_columns import MEANING_LABELS, QUANTITIES, without_misleading_titles
from .data_values import QuantityColumn, QuantityReader, read_quantity_title
from .headers import Header
from .problems import (
    DECIMAL_COMMA_ADVICE,
    extra_cells_message,
    in_column,
    missing_unit_warning,
    untitled_column_warning,
)
from .table import Row, Table

# The first column with one of these meanings names the events. A second one labels them.
_NAMING_MEANINGS = ("code", "event", "name")
# A column of units does not apply to these.
_UNITLESS_MEANINGS = ("cost", "error factor")
_MOST_TITLES_SHOWN = 30


class DataReader:
    """Reads the rows under one header, and adds each error and warning to `problems`.

    `other_meanings` are those of the columns that another reader uses.
    """

    def __init__(
        self,
        table: Table,
        header: Header,
        problems: list[Problem],
        other_meanings: Sequence[str] = (),
    ) -> None:
        header = without_misleading_titles(header)
        self._table = table
        self._header = header
        self._problems = problems
        naming_columns = self._columns_of(_NAMING_MEANINGS)
        self.name_column = naming_columns[0] if naming_columns else None
        self.label_column = header.first("label")
        if self.label_column is None and len(naming_columns) > 1:
            self.label_column = naming_columns[1]
        self._quantity_columns = self._read_quantity_titles()
        self._warn_of_unused_columns(other_meanings)
        # A cost is the only number that is not part of a law.
        self._law_columns = [
            index for index, column in self._quantity_columns.items() if column.meaning != "cost"
        ]
        cells = [row.at(index) for row in header.body for index in self._quantity_columns]
        self._quantities = QuantityReader(cells, header.language())
        self._has_decimal_points = any("." in text_of(cell) for cell in cells)

    @property
    def gives_anything(self) -> bool:
        """Whether the table has a column of numbers, labels, subsystems or demands."""
        meanings = (*QUANTITIES, "subsystem", "demand")
        return self.label_column is not None or bool(self._columns_of(meanings))

    def has_numbers(self, row: Row) -> bool:
        """Return whether a row gives a number other than a cost."""
        return any(not is_blank(row.at(column)) for column in self._law_columns)

    def read_rows(self, rows: list[Row], name_column: int | None = None) -> list[DataRow]:
        """Return the data of the rows that have no error. `name_column` replaces the default."""
        if name_column is None:
            name_column = self.name_column
        data_rows = [data_row for row in rows if (data_row := self._read_row(row, name_column))]
        if titles := sorted(self._quantities.titles_without_unit):
            self._problems.append(missing_unit_warning(self._header, titles))
        return data_rows

    def _columns_of(self, meanings: Sequence[str]) -> list[int]:
        return [column for meaning in meanings for column in self._header.columns.get(meaning, ())]

    def _read_quantity_titles(self) -> dict[int, QuantityColumn]:
        header, location = self._header, self._header.row.location
        quantity_columns = {}
        for meaning in QUANTITIES:
            columns = header.columns.get(meaning)
            if not columns:
                continue
            title = header.title(columns[0])
            element = ElementName("column", title)
            if len(columns) > 1:
                message = Message(
                    "The columns {titles} have the same meaning: {meaning}. Keep one.",
                    titles=Names(map(header.title, columns)),
                    meaning=MEANING_LABELS[meaning],
                )
                self._problems.append(
                    Problem(message, location, code="duplicate-column", element=element)
                )
            try:
                quantity_columns[columns[0]] = read_quantity_title(
                    title, meaning, header.language()
                )
            except UsageError as error:
                message = in_column(title, error.description)
                self._problems.append(
                    Problem(message, location, code="invalid-unit", element=element)
                )
        return quantity_columns

    def _warn_of_unused_columns(self, other_meanings: Sequence[str]) -> None:
        header = self._header
        used = {
            self.name_column,
            self.label_column,
            header.first("subsystem"),
            header.first("unit"),
            *self._columns_of((*QUANTITIES, "demand", *other_meanings)),
        }
        titled = {column for columns in header.columns.values() for column in columns}
        if unused := sorted(titled - used):
            message = Message(
                "These columns are not used: {titles}.",
                titles=Names(map(header.title, unused), _MOST_TITLES_SHOWN),
            )
            self._problems.append(warning(message, header.row.location, code="unused-column"))
        for column in header.untitled_columns():
            self._problems.append(untitled_column_warning(header, column))

    def _read_row(self, row: Row, name_column: int | None) -> DataRow | None:
        """Return the data of a row, or None if the row cannot be used."""
        if not self._check_cell_count(row):
            return None
        numbers = self._read_numbers(row)
        if numbers is None:
            return None
        name = text_of(row.at(name_column))
        if isinstance(row.at(name_column), UnsavedFormula) or (numbers and not name):
            message = Message("This row has values, but names no event.")
            self._problems.append(Problem(message, row.location, code="missing-name"))
            return None
        if not name:
            message = Message("This row names no event, and is not used.")
            self._problems.append(warning(message, row.location, code="unused-row"))
            return None
        gives_demand = not is_blank(row.at(self._header.first("demand")))
        if self._law_columns and not numbers.keys() - {"cost"} and not gives_demand:
            message = Message('The row of "{name}" gives no value.', name=name)
            element = ElementName("event", name)
            self._problems.append(
                warning(message, row.location, code="missing-value", element=element)
            )
        label = text_of(row.at(self.label_column))
        subsystem = text_of(row.at(self._header.first("subsystem")))
        return DataRow(name, numbers, label, subsystem, row.location)

    def _check_cell_count(self, row: Row) -> bool:
        """Report cells that are not under their titles, and return whether the row is usable."""
        if len(row.cells) > len(self._header.row.cells):
            # In a workbook, text beside the table is only a remark.
            if not self._table.delimiter and isinstance(row.cells[-1], str):
                message = Message("The cells after the last title are not used.")
                self._problems.append(warning(message, row.location, code="extra-cells"))
                return True
            cause = extra_cells_message(self._table)
            self._problems.append(Problem(cause, row.location, code="extra-cells"))
            return False
        if self._table.delimiter == "," and self._has_split_number(row):
            cause = sentences(Message("This row has a number split in two."), DECIMAL_COMMA_ADVICE)
            self._problems.append(Problem(cause, row.location, code="split-number"))
            return False
        return True

    def _has_split_number(self, row: Row) -> bool:
        """Return whether the decimals of a number are in the next column, as in `A,0,001`."""
        for column in self._quantity_columns:
            whole_part = text_of(row.at(column))
            if not whole_part.isdecimal():
                continue
            decimals = re.fullmatch(r"(\d+)([eE][+-]?\d+)? ?%?", text_of(row.at(column + 1)))
            if not decimals:
                continue
            has_leading_zero = len(decimals[1]) > 1 and decimals[1].startswith("0")
            if has_leading_zero or column + 1 == self.label_column:
                return True
            next_holds_numbers = column + 1 in self._quantity_columns
            if not self._has_decimal_points and (whole_part == "0" or not next_holds_numbers):
                return True
        return False

    def _read_numbers(self, row: Row) -> dict[str, float] | None:
        """Return the numbers of a row by their meanings, or None after an error."""
        filled_columns = {
            index: column
            for index, column in self._quantity_columns.items()
            if not is_blank(row.at(index))
        }
        row_unit = text_of(row.at(self._header.first("unit")))
        if is_blank(row_unit):
            row_unit = ""
        with_units = [
            column for column in filled_columns.values() if column.meaning not in _UNITLESS_MEANINGS
        ]
        numbers: dict[str, float] = {}
        for index, column in filled_columns.items():
            try:
                if row_unit and len(with_units) > 1:
                    raise UsageError(
                        Message("One column of units cannot apply to several numbers in a row.")
                    )
                unit = row_unit if column in with_units else ""
                meaning, number = self._quantities.read(row.at(index), column, unit)
                if meaning in numbers:
                    raise UsageError(
                        Message(
                            "Another cell of this row has the same meaning: {meaning}.",
                            meaning=MEANING_LABELS[meaning],
                        )
                    )
            except UsageError as error:
                self._problems.append(
                    Problem(
                        in_column(column.title, error.description),
                        row.location,
                        code="unreadable-value",
                        element=ElementName("column", column.title),
                    )
                )
                return None
            numbers[meaning] = number
        return numbers
