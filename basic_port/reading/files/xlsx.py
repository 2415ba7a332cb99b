"""Excel's .xlsx, through openpyxl."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from typing import Any

import openpyxl

from ..cells.numbers import UNCALCULATED
from .pages import Page, as_cell


def pages(data: bytes) -> list[Page]:
    """The workbook's sheets."""
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True) if _is_raw(data) else None
    return [
        Page(
            name=sheet.title,
            is_visible=sheet.sheet_state == "visible",
            height=sheet.max_row or 0,
            rows=partial(_rows, sheet, formulas and formulas[sheet.title]),
            epoch=1904 if book.epoch.year == 1904 else 1900,
        )
        for sheet in book.worksheets
    ]


def _is_raw(data: bytes) -> bool:
    """Whether a program wrote formulas, and left them for a spreadsheet to calculate."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        settings = b"".join(archive.read(name) for name in names if name.endswith("workbook.xml"))
        sheets = (archive.read(name) for name in names if "worksheets/" in name)
        is_asked = re.search(rb"fullCalcOnLoad=.(1|true)", settings)
        return bool(is_asked) and any(re.search(rb"<(\w+:)?f[ >]", sheet) for sheet in sheets)


def _cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut the data
    yield from sheet.iter_rows()


def _text(cell: Any) -> str:
    return "" if cell.value is None else as_cell(cell.value, cell.number_format or "")


def _rows(sheet: Any, formulas: Any) -> Iterator[list[str]]:
    if formulas is None or _has_results(sheet, formulas):
        for row in _cells(sheet):
            yield [_text(cell) for cell in row]
        return
    for row, written in zip(_cells(sheet), _cells(formulas)):
        yield [UNCALCULATED if f.data_type == "f" else _text(c) for c, f in zip(row, written)]


def _has_results(sheet: Any, formulas: Any) -> bool:
    """With no result to give, XlsxWriter stores 0, which a date's format shows as midnight."""
    rows = zip(_cells(sheet), _cells(formulas))
    results = (
        _text(c) for row, written in rows for c, f in zip(row, written) if f.data_type == "f"
    )
    return any(text not in ("", "0", "00:00:00", "1904-01-01") for text in results)
