"""Makes small XLSX files for tests."""

import io

import openpyxl


def workbook(*sheets, formats=None):
    """Return the bytes of a workbook. `formats` gives number formats in the first sheet."""
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet() if index else book.active
        for row in rows:
            sheet.append(row)
    for cell, style in (formats or {}).items():
        book.active[cell].number_format = style
    book.save(stream)
    return stream.getvalue()
