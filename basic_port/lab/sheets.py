"""The answer sheet: writing it, blank or filled, and reading it as students save it."""

import math
import re
from pathlib import Path
from typing import NamedTuple

from ..messages import InputError, Text
from ..reading.advice import without_advice
from ..reading.cells.numbers import is_missing, is_number
from ..reading.cells.words import fold
from ..reading.files import read_sheet
from ..reading.files.sheet import Sheet, cell_at, too_many_cells
from ..reading.values.numbers import read_numbers
from ..rendering.data import Rows
from ..rendering.language import Figures
from .assignment import Assignment
from .record import VERSION, check_version

Answers = dict[tuple[str, str], float]  # by step and item, both folded; NaN if not a number

TAG = r"(?i)basic-port/(\d{1,4})/(\w+)/(.+)"  # format version, lab, student
# The headings of step, item and answer, and how far right of the tag the blank sheet has each.
HEADINGS = {("step", "paso"): 1, ("item", "dato"): 2, ("answer", "respuesta"): 4}


class Filled(NamedTuple):
    """What a sheet says."""

    code: str
    student_id: str
    answers: Answers
    warnings: list[str]


def sheet_rows(code: str, student_id: str, assignment: Assignment, solved: bool) -> Rows:
    """Each row says whose it is, so a sheet survives being renamed, sorted or cut."""
    yield Text("sheet"), Text("step"), Text("item"), Text("question"), Text("answer")
    tag = f"basic-port/{VERSION}/{code}/{student_id}"
    for task in assignment.tasks:
        question = Text("{title} ({count} decimals)", title=task.title, count=task.decimals)
        for item, value in zip(task.items, assignment.solution[task.key]):
            answer = Figures(f"{round(value, task.decimals) + 0.0:.{task.decimals}f}")
            yield tag, task.key, item, question, answer if solved else None


def read_answers(path: Path) -> Filled:
    """Read a sheet, in any form that the reader takes."""
    sheet = read_sheet(path.absolute(), numeric=False)
    tags = [
        (i, c)
        for i, row in enumerate(sheet.rows)
        for c, cell in enumerate(row)
        if re.match(TAG, cell)
    ]
    if not tags:
        raise InputError("this is not an answer sheet: no cell starts with basic-port/")
    owners = {fold(sheet.rows[i][c]): sheet.rows[i][c] for i, c in tags}
    if len(owners) > 1:
        raise InputError("its rows belong to different sheets: {tags}", tags=list(owners.values()))
    _, version, code, student_id = next(iter(owners.values())).split("/", 3)
    check_version(int(version))
    step, item, column = _columns(sheet, *tags[0])
    rows = [sheet.rows[i] for i, _ in tags]
    keys = [(fold(cell_at(row, step)), fold(cell_at(row, item))) for row in rows]
    lines = [sheet.lines[i] for i, _ in tags]
    if len(set(keys)) < len(keys):
        first: dict[tuple[str, str], int] = {}
        again = next(i for i, key in enumerate(keys) if first.setdefault(key, i) != i)
        raise InputError("line {line} answers the same question again", line=lines[again])
    cells = [cell_at(row, column) for row in rows]
    numbers = read_numbers(
        [c if is_number(c) else "" for c in cells], lines.__getitem__, None, sheet.separator
    )
    answers = {
        key: float(text) if text else math.nan
        for key, cell, text in zip(keys, cells, numbers.texts)
        if not is_missing(cell)
    }
    unread = [line for line, key in zip(lines, keys) if not math.isfinite(answers.get(key, 0))]
    warnings = list(map(without_advice, numbers.warnings))
    if unread:
        warnings.append(Text("the answers on lines {lines} are not numbers", lines=unread))
    return Filled(code.lower(), student_id, answers, warnings)


def _columns(sheet: Sheet, top: int, left: int) -> list[int]:
    """The columns of step, item and answer: by their headings, or else where they were."""
    header = [fold(cell) for cell in next(filter(any, reversed(sheet.rows[:top])), ())]
    columns = [
        next((c for c, cell in enumerate(header) if cell in words), left + offset)
        for words, offset in HEADINGS.items()
    ]
    width = max(len(header), max(columns) + 1)
    for line, row in zip(sheet.lines, sheet.rows):
        if sheet.separator == "," and is_number(cell_at(row, width)):
            raise too_many_cells(line)
    return columns
