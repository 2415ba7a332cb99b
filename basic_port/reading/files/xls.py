"""Excel 97's .xls, through xlrd."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd

from .pages import Page, as_cell


def pages(data: bytes) -> list[Page]:
    """The workbook's sheets."""
    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [
        Page(
            name=sheet.name,
            is_visible=sheet.visibility == 0,
            height=sheet.nrows,
            rows=partial(_rows, book, sheet),
            epoch=1904 if book.datemode else 1900,
        )
        for sheet in book.sheets()
    ]


def _rows(book: Any, sheet: Any) -> Iterator[list[str]]:
    for row in sheet.get_rows():
        yield [_text(book, cell) for cell in row]


def _text(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return as_cell(moment.time() if cell.value < 1 else moment)
    if cell.ctype == xlrd.XL_CELL_ERROR:  # its value is a code, which would pass for a number
        return str(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return as_cell(bool(cell.value))
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return as_cell(cell.value, (style and style.format_str) or "")
