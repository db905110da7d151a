"""The cells of a journal that describe a record in words or in codes."""

import re
import unicodedata
from collections.abc import Mapping

from ftree.domain.journals import FAILURE_MODE_KEYS
from ftree.messages import ElementName, Location, Message, Speller, sentences, warning
from ftree.readers.tables.cells import is_blank, text_of
from ftree.readers.tables.table import Row

from .codes import ANY_COLUMN, Code, Codes, normalised_code
from .draft import BadRowError, JournalDraft
from .layout import Layout
from .words import is_defect_without_failure, simplified, unit_number

_LIST_OF_UNITS = r"\d+( ?([,;&]|and|и|і|та) ?\d+)+"
_RANGE_OF_UNITS = r"\d+ ?[-–] ?\d+"


class DescriptionReader:
    """Reads the text columns of one table. It decodes codes, and gives each value one spelling."""

    def __init__(self, layout: Layout, codes: Codes, draft: JournalDraft) -> None:
        self._layout = layout
        self._draft = draft
        self._codes = {key: _codes_for_column(key, layout, codes) for key in layout.text_columns}
        # The result of `_read_cell` for each key and text. A long journal has few distinct texts.
        self._cache: dict[tuple[str, str], tuple[str, bool]] = {}
        # "5-8" is a range if most units are plain numbers. Otherwise it may be one unit's name.
        units = [text_of(row.at(layout.text_columns.get("unit"))) for row in layout.header.body]
        self._several_units = _LIST_OF_UNITS
        if 2 * sum(map(str.isdecimal, units)) > len(units):
            self._several_units += f"|{_RANGE_OF_UNITS}"

    def read(self, row: Row) -> tuple[dict[str, str], bool]:
        """Return the values of a row by their keys, and whether they all allow a failure."""
        values = dict(self._layout.sheet_values)
        all_allow_failure = True
        for key, column in self._layout.text_columns.items():
            text = text_of(row.at(column))
            if (key, text) not in self._cache:
                self._cache[key, text] = self._read_cell(key, text, row.location)
            values[key], allows_failure = self._cache[key, text]
            all_allow_failure &= allows_failure
        return values, all_allow_failure

    def _read_cell(self, key: str, text: str, location: Location) -> tuple[str, bool]:
        """Return the value of a cell, and whether a record with that value can be a failure."""
        if self._codes[key] and not is_blank(text):
            return self._decode(key, text)
        is_dated = self._layout.is_dated
        is_required = key == "element" or (is_dated and key in ("unit", "battery"))
        if is_required and is_blank(text):
            message = Message('This row has no "{title}".', title=self._draft.titles[key])
            raise BadRowError(message, "blank-cell")
        if key in ("unit", "battery"):
            text = unit_number(text)
        if is_dated and key == "unit" and re.fullmatch(self._several_units, text):
            message = Message('"{text}" names several units. Give each unit a row.', text=text)
            raise BadRowError(message, "several-units")
        # An accent may be a separate character, and a letter may be in its full-width form.
        plain_text = simplified(unicodedata.normalize("NFKC", text))
        spelling = self._draft.spellings.setdefault((key, plain_text), text)
        if key == "element" and spelling != text:
            message = Message('"{text}" is taken as "{spelling}".', text=text, spelling=spelling)
            element = ElementName("element", spelling)
            self._draft.warnings.append(
                warning(message, location, code="different-spelling", element=element)
            )
        return spelling, self._allows_failure(key, text)

    def _decode(self, key: str, text: str) -> tuple[str, bool]:
        """Replace a code by its name. An element keeps its code, and the name becomes its label."""
        code = _find_code(text, self._codes[key], self._draft.titles[key])
        value = code.name
        if key == "element":
            value = code.code
            self._draft.labels[code.code] = code.name
        if code.is_failure is None:
            return value, self._allows_failure(key, value)
        return value, code.is_failure

    def _allows_failure(self, key: str, text: str) -> bool:
        """The consequence decides, unless a column says directly whether the unit failed."""
        if key != "consequence" or self._layout.failure_flags:
            return True
        return not is_defect_without_failure(text)


def _codes_for_column(key: str, layout: Layout, codes: Codes) -> dict[str, Code]:
    """Return a column's codes. Codes that name no column apply where one of them is used."""
    if key in codes:
        return codes[key]
    general_codes = codes.get(ANY_COLUMN)
    if not general_codes or key not in (*FAILURE_MODE_KEYS, "element"):
        return {}
    known = general_codes.keys() | {normalised_code(code.name) for code in general_codes.values()}
    texts = (text_of(row.at(layout.text_columns[key])) for row in layout.header.body)
    return general_codes if any(normalised_code(text) in known for text in texts) else {}


def _find_code(text: str, codes: Mapping[str, Code], title: str) -> Code:
    """Return the code that a cell gives, as the code itself or by its name."""
    if code := codes.get(normalised_code(text)):
        return code
    for code in codes.values():
        if simplified(code.name) == simplified(text):
            return code
    message = sentences(
        Message('"{text}" is not a code of "{title}".', text=text, title=title),
        Speller(codes).suggest(normalised_code(text), loosely=False),
    )
    raise BadRowError(message, "unknown-code")
