"""Reads the rows above a journal's header: the period, the number of units, and notes."""

import re

from ftree.domain.journals import StatedPeriod, StatedUnitCount
from ftree.messages import Message
from ftree.readers.tables.cells import text_of
from ftree.readers.tables.titles import normalised
from ftree.readers.text import file_error

from .draft import JournalDraft
from .layout import Layout

_MOST_DIGITS = 15
_PERIOD = r"(observation )?period( observed| of observation)?|пер[иі]од( (наблюд|спостереж)\w+)?"
_UNIT_COUNT = (
    r"(number of )?(units|ovens)|(число|количество|кол-во|кількість) "
    r"(печей|камер|единиц|одиниць|об[ъ]?[еє]кт(ов|ів)|агрегат(ов|ів)|изделий|виробів)"
)
_NOTE = "note|примечание|примітка"


def read_heading(layout: Layout, draft: JournalDraft) -> None:
    """Add to the draft what the rows above the header state. Other rows there are ignored."""
    scope = layout.sheet_values.get("element") or layout.sheet_values.get("battery", "")
    for row in layout.table.rows:
        if row.location == layout.header.row.location:
            break
        first_cell, *values = [cell for cell in row.cells if cell != ""]
        title = normalised(text_of(first_cell))
        if re.fullmatch(_PERIOD, title) and len(values) == 2:
            draft.stated_periods.append(StatedPeriod(row.location, scope, values[0], values[1]))
        elif re.fullmatch(_UNIT_COUNT, title) and len(values) == 1:
            count = text_of(values[0])
            if not count.isdecimal() or len(count) > _MOST_DIGITS or int(count) == 0:
                message = Message('"{text}" is not a number of units.', text=count)
                raise file_error(message, *row.location, code="invalid-unit-count")
            draft.stated_unit_counts.append(StatedUnitCount(row.location, scope, int(count)))
        elif re.match(_NOTE, title) and values:
            draft.notes.append(" ".join(map(text_of, values)))
