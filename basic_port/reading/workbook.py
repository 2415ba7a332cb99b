"""Stage 2, cells: from an .xlsx workbook to rows of cells. Formulas are never evaluated."""

import io
import warnings
import zipfile
from datetime import date, datetime
from typing import Any

from ..limits import MAX_CELLS, MAX_UNPACKED_BYTES, at_most
from ..messages import InputError, Text
from .cells import Row, Sheet, without_margin
from .numbers import Stored, is_number
from .words import pick


def read_workbook(data: bytes, sheet: str | int | None) -> Sheet:
    """The chosen sheet, or else the only one that holds a table of numbers."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        at_most(unpacked, MAX_UNPACKED_BYTES, Text("bytes in an unpacked workbook"))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # openpyxl's remarks on styles
            name, rows = _chosen(_open(data).worksheets, sheet)
    except InputError:
        raise
    except Exception:  # a damaged workbook fails in more ways than can be listed
        raise InputError(
            "this is not a readable .xlsx workbook: save it again, or as CSV"
        ) from None
    notes = [Text("Workbook sheet: {name}.", name=name)]
    return without_margin(Sheet(rows, range(1, len(rows) + 1), notes=notes))


def _open(data: bytes) -> Any:
    try:
        import openpyxl
    except ImportError:
        raise InputError(
            "workbooks need the excel extra: run `pip install openpyxl`, "
            "or `pip install '.[excel]'` in basic-port's folder"
        ) from None
    return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)


def _chosen(sheets: list[Any], wanted: str | int | None) -> tuple[str, list[Row]]:
    if wanted is not None:
        sheet = sheets[pick("--sheet", wanted, [sheet.title for sheet in sheets])]
        return sheet.title, _rows(sheet)
    visible = {sheet.title: _rows(sheet) for sheet in sheets if sheet.sheet_state == "visible"}
    tables = [
        name
        for name, rows in visible.items()
        if sum(is_number(cell) for row in rows[:100] for cell in row[:100]) > 2
    ]
    if len(tables) > 1:
        raise InputError("several sheets hold numbers. Choose with --sheet: {names}", names=tables)
    name = tables[0] if tables else max(visible, key=lambda title: len(visible[title]))
    return name, visible[name]


def _rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut the data
    rows, cells = [], 0
    for row in sheet.iter_rows(values_only=True):
        cells += len(row) + 1
        if cells > MAX_CELLS:
            at_most(cells, MAX_CELLS, Text("cells"))
        rows.append(tuple(map(_text, row)))
    return rows


def _text(value: Any) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, datetime | date):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else str(value).strip()
