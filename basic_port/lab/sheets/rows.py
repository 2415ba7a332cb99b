"""The sheet with a row for each answer: writing it, and finding its cells as students save it."""

import csv
import re
from typing import NamedTuple

from ...messages import InputError, Text
from ...reading.cells.numbers import has_digit, is_number
from ...reading.cells.words import fold
from ...reading.files.sheet import Row, Sheet, cell_at, too_many_cells
from ...rendering.data import Rows
from ...rendering.language import Figures
from ..worksheet.assignment import Assignment
from ..worksheet.tasks import Question
from .tags import ROWS, Tag, tag_in

# The headings of step, item and answer, and how far right of the tag the blank sheet has each.
HEADINGS = {("step", "paso"): 1, ("item", "dato"): 2, ("answer", "respuesta"): 4}


class Cell(NamedTuple):
    """What is written for one question, and on which line."""

    text: str
    line: int


def sheet_rows(code: str, student_id: str, assignment: Assignment, solved: bool) -> Rows:
    """Each row says whose it is, so a sheet survives being renamed, sorted or cut."""
    yield Text("sheet"), Text("step"), Text("item"), Text("question"), Text("answer")
    tag = str(Tag(ROWS, code, student_id))
    for task in assignment.tasks:
        title = Text("{number}. {title}", number=assignment.numbers[task.key], title=task.title)
        question = Text("{title} ({count} decimals)", title=title, count=task.decimals)
        for item, value in zip(task.items, assignment.solution[task.key]):
            answer = Figures(f"{round(value, task.decimals) + 0.0:.{task.decimals}f}")
            yield tag, task.key, item, question, answer if solved else None


def unmerged(sheet: Sheet) -> Sheet:
    """A spreadsheet that expects the other separator puts each whole row in its first cell."""

    def split(row: Row) -> Row:
        merged = re.match(r"(?i)(?:basic-port/[^,;\t]+|sheet|hoja)([,;\t])", cell_at(row, 0))
        if not merged:
            return row
        cells = next(csv.reader([row[0].replace("\n", " ")], delimiter=merged[1]))
        return (*filter(None, map(str.strip, cells)), *row[1:])

    return sheet._replace(rows=list(map(split, sheet.rows)))


def cells_of_rows(sheet: Sheet) -> dict[Question, Cell]:
    """The answer on each row that has a tag."""
    tagged = {i: row for i, row in enumerate(sheet.rows) if any(map(tag_in, row))}
    step, item, answer = _columns(sheet, tagged)
    cells: dict[Question, Cell] = {}
    for i, row in tagged.items():
        question, line = (fold(cell_at(row, step)), fold(cell_at(row, item))), sheet.lines[i]
        if question in cells:
            raise InputError("line {line} answers the same question again", line=line)
        text = cell_at(row, answer)
        if sheet.separator == "," and re.fullmatch(
            r"-?\d+,\d+", ",".join(row[answer:]).rstrip(",")
        ):
            _check_width(sheet, row, answer, line)
        is_after_separator = sheet.separator and text[:1] in ",;" and sheet.separator != text[:1]
        cells[question] = Cell(
            _without_separator(text, tagged, answer) if is_after_separator else text, line
        )
    return cells


def _check_width(sheet: Sheet, row: Row, answer: int, line: int) -> None:
    """Whole numbers in two cells, past the header, are one that held a decimal comma."""
    header = next(filter(any, sheet.rows))
    if "," not in row[answer] and (len(header) <= answer + 1 or any(map(tag_in, header))):
        raise too_many_cells(line)


def _without_separator(text: str, tagged: dict[int, Row], column: int) -> str:
    """If every answer begins with a comma, that is the other separator, and no decimal mark."""
    is_general = all(cell_at(row, column)[:1] in ("", text[:1]) for row in tagged.values())
    return text[1:].strip('"') if is_general else text


def _columns(sheet: Sheet, tagged: dict[int, Row]) -> list[int]:
    """The columns of step, item and answer: by their headings, or else where they were."""
    top = min(tagged)
    left = next(c for c, cell in enumerate(tagged[top]) if tag_in(cell))
    header = [fold(cell) for cell in next(filter(any, reversed(sheet.rows[:top])), ())]
    step, item, answer = (
        next((c for c, cell in enumerate(header) if cell in words), left + offset)
        for words, offset in HEADINGS.items()
    )
    if not any(has_digit(cell_at(row, answer)) for row in tagged.values()):
        beside = (
            c for c in (answer + 1, answer + 2, answer - 1) if c not in (step, item) and c >= 0
        )
        used = (c for c in beside if any(is_number(cell_at(row, c)) for row in tagged.values()))
        answer = next(used, answer)
    return [step, item, answer]
