"""What the rows above a journal's header state."""

import re
from itertools import takewhile

from ftree.domain.journals import Journal, StatedPeriod, StatedUnits
from ftree.readers.tables.headers import Header, plain
from ftree.readers.tables.table import Table, text_of

from ..text import refusal

_PERIOD = r"(observation )?period( observed| of observation)?|пер[иі]од( (наблюд|спостереж)\w+)?"
_UNITS = (
    r"(number of )?(units|ovens)|(число|количество|кол-во|кількість) "
    r"(печей|камер|единиц|одиниць|об[ъ]?[еє]кт(ов|ів)|агрегат(ов|ів)|изделий|виробів)"
)


def read_heading(table: Table, header: Header, scope: str, journal: Journal) -> None:
    """`scope` is the battery or element that the whole table is about, if there is one."""
    for row in takewhile(lambda own: own.place != header.row.place, table.rows):
        first, *rest = [cell for cell in row.cells if cell != ""]
        title = plain(text_of(first))
        if re.fullmatch(_PERIOD, title) and len(rest) == 2:
            journal.periods.append(StatedPeriod(row.place, scope, rest[0], rest[1]))
        elif re.fullmatch(_UNITS, title) and len(rest) == 1:
            if not (text := text_of(rest[0])).isdecimal() or not int(text):
                raise refusal(f'"{text}" is not a number of units', *row.place)
            journal.units.append(StatedUnits(row.place, scope, int(text)))
        elif re.match("note|примечание|примітка", title) and rest:
            journal.notes.append(" ".join(map(text_of, rest)))
