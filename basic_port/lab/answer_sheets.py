"""The answer sheet: its two layouts, and reading one in whatever form a student has saved it.

Every sheet carries a tag, `basic-port/VERSION/LAB/ID`, that gives its layout, its lab's code and
its student's id.

Version 1 is answers.csv, which is written here. It has a row for each answer:

    sheet                    step  item  question                              answer
    basic-port/1/3fa9c2/ana  m1    4     1. Moving averages of 4 (2 decimals)  261.25

Version 2 is answers.xlsx, which `excel_template.py` writes. It has one tag, and tables like the
textbook's. Above each table is a hidden row of keys. The answers are found by those keys, even if
the student has moved the table or written calculations beside it:

    [item]       [m1]                           <- the hidden row
    t       x    1. Moving averages of 4, M
    4       270  261.25

Either layout may come back as CSV in any dialect, or as a workbook. A `Grid` holds the cells of a
CSV file, or of one worksheet of a workbook.
"""

import csv
import io
import math
import re
import zipfile
from contextlib import suppress
from typing import NamedTuple

from ..limits import require_at_most
from ..messages import InputError, Text
from ..output.json_and_csv import Rows
from ..reader.cells import (
    StoredNumber,
    UncalculatedFormula,
    as_python_number,
    commonest_decimal_separator,
    decimal_separators_of,
    fold_name,
    has_digit,
    is_missing,
    is_number,
)
from ..reader.grid import Grid, Row, cell_at, too_many_cells_error
from ..reader.sources import WORKBOOK_SIGNATURES, read_every_grid
from .assignment import Assignment
from .tasks import Question

ROW_LAYOUT, TABLE_LAYOUT = 1, 2  # the versions that a tag can state
TAG_PATTERN = r"(?i)basic-port/(\d{1,4})/(\w+)/(.+)"  # the version, the lab's code, and the id
ITEM_KEY = "[item]"  # in a table's hidden row, this stands above the column of items
MAX_CELL_BYTES = 5_000_000  # the size of a text file, or of a workbook's XML when it is unpacked

# The three columns that are read in the row layout. Each has its English and Spanish headings, and
# the number of columns by which it stands to the right of the tag in the blank sheet. Sheets that
# were handed out have these words, so neither they nor their translations may change.
COLUMN_HEADINGS = {("step", "paso"): 1, ("item", "dato"): 2, ("answer", "respuesta"): 4}
# A cell that holds a whole row: a tag or the first heading, and then a separator, which is group 1.
MERGED_ROW_PATTERN = r"(?i)(?:basic-port/[^,;\t]+|sheet|hoja)([,;\t])"
# A number such as 244'5. Before exactly three digits, the apostrophe separates thousands instead.
DECIMAL_APOSTROPHE_PATTERN = r"^([-−]?[\d.]+)['’´](\d\d?|\d{4,})$"
DASH_PATTERN = "[\u2010-\u2015\ufe58\ufe63\uff0d]"

Answers = dict[Question, float]  # a blank answer is left out, and one that is not a number is NaN


class Tag(NamedTuple):
    """The parts of the text `basic-port/VERSION/LAB/ID`, which `str` returns."""

    version: int  # ROW_LAYOUT or TABLE_LAYOUT
    code: str  # the lab's code
    student_id: str

    def __str__(self) -> str:
        return f"basic-port/{self.version}/{self.code}/{self.student_id}"


class AnswerCell(NamedTuple):
    """The text that a student wrote for one question, and its line in the file."""

    text: str
    line: int


class AnswerSheet(NamedTuple):
    """An answer sheet that has been read."""

    tag: Tag
    answers: Answers
    lines: dict[Question, int]  # the line of the file on which each answer stands


class NotASheet(InputError):
    """The error for a file that is not an answer sheet at all, as opposed to a damaged one."""


def answer_sheet_rows(code: str, student_id: str, assignment: Assignment, solved: bool) -> Rows:
    """Yield the rows of answers.csv or, if `solved`, of solution.csv.

    Every row has the tag, so a sheet can still be read after it is renamed, sorted or cut short.
    """
    yield Text("sheet"), Text("step"), Text("item"), Text("question"), Text("answer")
    tag = str(Tag(ROW_LAYOUT, code, student_id))
    for task in assignment.tasks:
        title = assignment.section_title(task)
        question = Text("{title} ({count} decimals)", title=title, count=task.decimals)
        for item, value in zip(task.items, assignment.solution[task.key]):
            yield tag, task.key, item, question, task.written(value) if solved else None


def read_answer_sheet(data: bytes) -> AnswerSheet:
    """Read the tag and the answers from a file's content.

    If several worksheets of a workbook have a tag, the one with the most answers is returned.

    Raises:
        NotASheet: If the file has no tag.
        InputError: If the file is too large, or seems to be an answer sheet but cannot be read.
    """
    require_at_most(_size_of_cells(data), MAX_CELL_BYTES, Text("bytes of cells in an answer sheet"))
    try:
        grids = read_every_grid(data)
    except InputError:
        if data.startswith(WORKBOOK_SIGNATURES) or b"basic-port/" in data.lower():
            raise
        raise not_a_sheet_error() from None
    sheets, errors = [], []
    for grid in map(_split_merged_rows, grids):
        try:
            if tag := _single_tag(grid):
                sheets.append(_read_grid(grid, tag))
        except InputError as error:
            errors.append(error)
    fullest = max(sheets, key=lambda sheet: len(sheet.answers), default=None)
    # A blank copy must not hide the error in the worksheet that the student did fill in.
    if fullest is None or (errors and not fullest.answers):
        raise errors[0] if errors else not_a_sheet_error()
    return fullest


class UnreadableAnswer(float):
    """NaN, for an answer that is not a number. It keeps the text, so the feedback can show it."""

    text: str

    def __new__(cls, text: str) -> "UnreadableAnswer":
        answer = super().__new__(cls, math.nan)
        answer.text = text
        return answer


def parse_answer(text: str, usual_separator: str) -> float:
    """Return the number that a student wrote, or NaN if the text is not a number.

    The decimal separator may be a point, a comma or an apostrophe. Only an ambiguous number, such
    as 1.087, needs `usual_separator`, which is the decimal separator of most of the sheet's
    answers. If that is "", an ambiguous number is taken to have decimals.

    >>> [parse_answer(text, ",") for text in ("261.25", "244'5", "1.087")]
    [261.25, 244.5, 1087.0]
    >>> parse_answer("1,087", "")
    1.087

    A quotient is worked out, and any dash that a word processor puts in is a minus sign:

    >>> parse_answer("1499/4", ""), parse_answer("\u20102,5", "")
    (374.75, -2.5)
    """
    parts = [text]
    if not isinstance(text, StoredNumber):
        parts = re.sub(DASH_PATTERN, "-", text).removeprefix("=").split("/", 2)
    numbers = [
        _parse_number(part if len(parts) == 1 else part.strip(), usual_separator) for part in parts
    ]
    if len(numbers) > 2 or 0 in numbers[1:] or any(map(math.isnan, numbers)):
        return UnreadableAnswer(text)
    return numbers[0] / numbers[1] if len(numbers) == 2 else numbers[0]


def _parse_number(text: str, usual_separator: str) -> float:
    if not isinstance(text, StoredNumber):
        text = re.sub(DECIMAL_APOSTROPHE_PATTERN, r"\1,\2", text)
    possible_separators = decimal_separators_of(text)
    if not possible_separators:
        return math.nan
    if len(possible_separators) == 1:
        separator = possible_separators
    else:
        separator = usual_separator or ("," if "," in text else ".")
    return float(as_python_number(text, separator))


def require_known_version(version: object, latest: int) -> None:
    """Raise InputError unless a file's format version is from 1 to `latest`."""
    if version not in range(1, latest + 1):
        raise InputError("format version {version} needs a newer basic-port", version=version)


def not_a_sheet_error() -> NotASheet:
    """Return the error for a file that has no tag."""
    return NotASheet(
        Text(
            "this is not an answer sheet: no cell starts with basic-port/. Only the answers.xlsx "
            "or answers.csv of a handout can be marked, and not a PDF, a picture or another "
            "spreadsheet"
        )
    )


def _size_of_cells(data: bytes) -> int:
    """Return how many bytes will be parsed. A workbook's pictures are not read, so do not count."""
    with suppress(zipfile.BadZipFile, ValueError, NotImplementedError):
        members = zipfile.ZipFile(io.BytesIO(data)).infolist()
        return sum(member.file_size for member in members if member.filename.endswith(".xml"))
    return len(data)


def _split_merged_rows(grid: Grid) -> Grid:
    """Split each row that stands whole in its first cell.

    A spreadsheet opens answers.csv that way if it expects another separator. The student then types
    the answers in the second column.
    """

    def split(row: Row) -> Row:
        merged = re.match(MERGED_ROW_PATTERN, cell_at(row, 0))
        if not merged:
            return row
        cells = next(csv.reader([row[0].replace("\n", " ")], delimiter=merged[1]))
        return (*filter(None, map(str.strip, cells)), *row[1:])

    return grid._replace(rows=list(map(split, grid.rows)))


def _parse_tag(cell: str) -> Tag | None:
    match = re.match(TAG_PATTERN, cell)
    return Tag(int(match[1]), match[2].lower(), match[3]) if match else None


def _single_tag(grid: Grid) -> Tag | None:
    """Return the grid's tag, if it has one. Raise InputError if it has several different ones."""
    tags = {fold_name(cell): tag for row in grid.rows for cell in row if (tag := _parse_tag(cell))}
    if len(tags) > 1:
        raise InputError(
            "this file mixes rows from different answer sheets: {tags}",
            tags=[str(tag) for tag in tags.values()],
        )
    return next(iter(tags.values()), None)


def _read_grid(grid: Grid, tag: Tag) -> AnswerSheet:
    require_known_version(tag.version, TABLE_LAYOUT)
    if tag.version == TABLE_LAYOUT and not any(ITEM_KEY in row for row in grid.rows):
        raise InputError(
            "the hidden rows above the tables have been deleted, so the answers cannot be found. "
            "Copy the answers into a fresh answers.xlsx"
        )
    cells = _cells_in_rows(grid) if tag.version == ROW_LAYOUT else _cells_in_tables(grid)
    for cell in cells.values():
        if isinstance(cell.text, UncalculatedFormula):
            raise InputError(
                "line {line} has a formula that has never been calculated: "
                "open the workbook in a spreadsheet, and save it",
                line=cell.line,
            )
    usual_separator = commonest_decimal_separator(cell.text for cell in cells.values())
    answers = {
        question: parse_answer(cell.text, usual_separator)
        for question, cell in cells.items()
        if not is_missing(cell.text)
    }
    return AnswerSheet(tag, answers, {question: cell.line for question, cell in cells.items()})


def _cells_in_rows(grid: Grid) -> dict[Question, AnswerCell]:
    """Return the answer on each row that has a tag, in a sheet with the row layout."""
    tagged_rows = {i: row for i, row in enumerate(grid.rows) if any(map(_parse_tag, row))}
    step_column, item_column, answer_column = _find_columns(grid, tagged_rows)
    cells: dict[Question, AnswerCell] = {}
    for i, row in tagged_rows.items():
        line = grid.lines[i]
        question = fold_name(cell_at(row, step_column)), fold_name(cell_at(row, item_column))
        if question in cells:
            raise InputError(
                "line {line} answers the same question again. Keep one row for each question",
                line=line,
            )
        if _is_split_at_decimal_comma(grid, row, answer_column):
            raise too_many_cells_error(line)
        text = cell_at(row, answer_column)
        if grid.separator and text[:1] in ",;" and text[:1] != grid.separator:
            text = _without_stray_separator(text, tagged_rows, answer_column)
        cells[question] = AnswerCell(text, line)
    return cells


def _find_columns(grid: Grid, tagged_rows: dict[int, Row]) -> tuple[int, int, int]:
    """Return the columns of the step, the item and the answer.

    Each is found by its heading, or else by its distance from the tag. If the answer's column has
    no digits, the answers are looked for in the columns beside it.
    """
    first_row = min(tagged_rows)
    tag_column = next(c for c, cell in enumerate(tagged_rows[first_row]) if _parse_tag(cell))
    nearest_row_above = next(filter(any, reversed(grid.rows[:first_row])), ())
    header = [fold_name(cell) for cell in nearest_row_above]
    step, item, answer = (
        next((c for c, heading in enumerate(header) if heading in headings), tag_column + offset)
        for headings, offset in COLUMN_HEADINGS.items()
    )
    rows = tagged_rows.values()
    if not any(has_digit(cell_at(row, answer)) for row in rows):
        for column in (answer + 1, answer + 2, answer - 1):
            is_free = column >= 0 and column not in (step, item)
            if is_free and any(is_number(cell_at(row, column)) for row in rows):
                return step, item, column
    return step, item, answer


def _is_split_at_decimal_comma(grid: Grid, row: Row, answer_column: int) -> bool:
    """Tell whether a comma-separated row ends in an unquoted 261,25, which was read as two cells.

    The second cell is not taken for decimals if the header has a column for it.
    """
    if grid.separator != ",":
        return False
    end_of_row = ",".join(row[answer_column:]).rstrip(",")
    if not re.fullmatch(r"-?\d+,\d+", end_of_row) or "," in row[answer_column]:
        return False
    header = next(filter(any, grid.rows))
    is_header_missing = any(map(_parse_tag, header))
    return is_header_missing or len(header) <= answer_column + 1


def _without_stray_separator(text: str, tagged_rows: dict[int, Row], column: int) -> str:
    """Drop an answer's leading comma or semicolon, if every other answer begins with it too.

    It is then the separator of another CSV dialect, and not the decimal comma of a number like ,25.
    """
    is_in_every_answer = all(
        cell_at(row, column)[:1] in ("", text[:1]) for row in tagged_rows.values()
    )
    return text[1:].strip('"') if is_in_every_answer else text


def _cells_in_tables(grid: Grid) -> dict[Question, AnswerCell]:
    """Return every filled cell that is under a key and beside an item, in the table layout.

    These include cells that the lab does not ask for, such as headings and starting values.
    """
    cells: dict[Question, AnswerCell] = {}
    key_by_column: dict[int, str] = {}
    item_column = 0
    for line, row in zip(grid.lines, grid.rows):
        if ITEM_KEY in row:  # the hidden row that starts a table
            item_column = row.index(ITEM_KEY)
            key_by_column = {
                column: cell[1:-1]
                for column, cell in enumerate(row)
                if re.fullmatch(r"\[\w+\]", cell)
            }
        elif item := fold_name(cell_at(row, item_column)):
            for column, key in key_by_column.items():
                text = cell_at(row, column)
                if not is_missing(text):
                    # The column [level_] holds the steps level_1, level_2 and so on.
                    step_key = key + item if key.endswith("_") else key
                    cells.setdefault((step_key, item), AnswerCell(text, line))
    return cells
