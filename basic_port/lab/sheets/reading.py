"""Reading a sheet that a student hands in, in any format and dialect."""

import io
import math
import re
import zipfile
from collections import Counter
from contextlib import suppress
from typing import NamedTuple

from ...limits import at_most
from ...messages import InputError, Text
from ...reading.cells.numbers import Stored, Uncalculated, is_missing, marks_of, plain
from ...reading.cells.words import fold
from ...reading.files import WORKBOOK_MARKS, every_sheet
from ...reading.files.sheet import Sheet
from ..worksheet.tasks import Question
from .rows import Cell, cells_of_rows, unmerged
from .tables import ITEMS, cells_of_tables
from .tags import ROWS, TABLES, Tag, check_version, tag_in

Answers = dict[Question, float]  # NaN for what is not a number

MAX_CELL_BYTES = 5_000_000  # of a text file, or of a workbook's cells when unpacked
OTHER_FORMATS = r"(?i)\.(pdf|docx?|odt|pptx?|html?|jpe?g|png|gif|heic|webp|json|py|r|ipynb|mp4)$"


class NotASheet(InputError):
    """A file that is something else, and not a damaged sheet."""


class Filled(NamedTuple):
    """What a sheet says."""

    tag: Tag
    answers: Answers
    lines: dict[Question, int]


def not_a_sheet() -> NotASheet:
    """The error for a file with no tag."""
    return NotASheet(Text("this is not an answer sheet: no cell starts with basic-port/"))


def read_answers(data: bytes) -> Filled:
    """Of several tabs that have the sheet's tag, the fullest counts."""
    at_most(_size_of_cells(data), MAX_CELL_BYTES, Text("bytes of cells in an answer sheet"))
    try:
        sheets = every_sheet(data)
    except InputError:
        if data.startswith(WORKBOOK_MARKS) or b"basic-port/" in data.lower():
            raise
        raise not_a_sheet() from None
    found, errors = [], []
    for sheet in map(unmerged, sheets):
        try:
            found += [_read(sheet, tag) for tag in _tag_of(sheet)]
        except InputError as error:
            errors.append(error)
    fullest = max(found, key=lambda filled: len(filled.answers), default=None)
    if fullest is None or (errors and not fullest.answers):
        raise errors[0] if errors else not_a_sheet()
    return fullest


def _size_of_cells(data: bytes) -> int:
    """Pictures in a workbook cost nothing, since they are not read."""
    with suppress(zipfile.BadZipFile, ValueError, NotImplementedError):
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
        return sum(member.file_size for member in members if member.filename.endswith(".xml"))
    return len(data)


def _tag_of(sheet: Sheet) -> list[Tag]:
    """The sheet's one tag, or none."""
    tags = {fold(cell): tag for row in sheet.rows for cell in row if (tag := tag_in(cell))}
    if len(tags) > 1:
        raise InputError(
            "its rows belong to different sheets: {tags}", tags=[*map(str, tags.values())]
        )
    return list(tags.values())


def _read(sheet: Sheet, tag: Tag) -> Filled:
    check_version(tag.version, TABLES)
    if tag.version == TABLES and not any(ITEMS in row for row in sheet.rows):
        raise InputError("the hidden rows above its tables are gone: fill in a new copy")
    cells = cells_of_rows(sheet) if tag.version == ROWS else cells_of_tables(sheet)
    for cell in cells.values():
        if isinstance(cell.text, Uncalculated):
            raise InputError(
                "line {line} has a formula that has never been calculated: "
                "open the workbook in a spreadsheet, and save it",
                line=cell.line,
            )
    usual = _usual_mark(list(cells.values()))
    answers = {
        q: number_in(cell.text, usual) for q, cell in cells.items() if not is_missing(cell.text)
    }
    return Filled(tag, answers, {question: cell.line for question, cell in cells.items()})


def _usual_mark(cells: list[Cell]) -> str:
    marks = Counter(marks_of(cell.text) for cell in cells if not isinstance(cell.text, Stored))
    return "" if marks["."] == marks[","] else max(".,", key=marks.__getitem__)


def number_in(text: str, usual: str) -> float:
    """Each clear cell is read by itself. Only 1.234 needs the sheet's usual mark.

    >>> [number_in(text, ",") for text in ("261.25", "244'5", "1.087")], number_in("1,087", "")
    ([261.25, 244.5, 1087.0], 1.087)
    """
    if not isinstance(text, Stored):
        text = re.sub(r"^([-−]?[\d.]+)['’´](\d\d?|\d{4,})$", r"\1,\2", text)
    marks = marks_of(text)
    if not marks:
        return math.nan
    own = "," if "," in text else "."
    return float(plain(text, marks if len(marks) == 1 else usual or own))
