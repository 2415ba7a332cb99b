"""The workbook's answers, laid out as the book's tables.

Above each table is a hidden row of keys, such as `[item]`, `[m1]` and `[level_]`. By them the
answers are found, wherever the student has moved the table or put workings.
"""

import re
from typing import NamedTuple

from ...messages import Text
from ...reading.cells.numbers import is_missing
from ...reading.cells.words import fold
from ...reading.files.sheet import Sheet, cell_at
from ..worksheet.assignment import Assignment
from ..worksheet.tasks import Question, Task
from .rows import Cell

ITEMS = "[item]"


class Table(NamedTuple):
    """Sections of the worksheet that share their items."""

    corner: str
    items: list[int | str]
    sections: list[list[Task]]


def tables_of(assignment: Assignment) -> list[Table]:
    """One by time, one by season, one of lines, and the SSE."""
    period, count = assignment.period, len(assignment.x)
    first = 1 - period if "seasonals" in assignment.given else 1
    by_time = Table("t", [*range(first, count + period + 1)], [])
    by_season = Table(Text("season s"), [*range(1, period + 1)], [])
    lines, errors = Table(Text("line"), ["a", "b"], []), Table("", ["SSE"], [])
    for section in assignment.sections:
        is_seasonal = section[0].key.endswith(("_raw", "_c"))
        table = {"a": lines, "SSE": errors}.get(section[0].items[0], by_time)
        (by_season if is_seasonal else table).sections.append(section)
    return [table for table in (by_time, by_season, lines, errors) if table.sections]


def key_of(section: list[Task]) -> str:
    """A step that is repeated for each t has that t at the end of its key."""
    key = section[0].key
    return key.rstrip("0123456789") if len(section) > 1 else key


def cells_of_tables(sheet: Sheet) -> dict[Question, Cell]:
    """Every cell under a key and beside an item, whether it is asked for or not."""
    cells: dict[Question, Cell] = {}
    keys: dict[int, str] = {}
    corner = 0
    for line, row in zip(sheet.lines, sheet.rows):
        if ITEMS in row:
            corner = row.index(ITEMS)
            keys = {c: cell[1:-1] for c, cell in enumerate(row) if re.fullmatch(r"\[\w+\]", cell)}
        elif item := fold(cell_at(row, corner)):
            for column, key in keys.items():
                if not is_missing(text := cell_at(row, column)):
                    question = (key + item if key.endswith("_") else key, item)
                    cells.setdefault(question, Cell(text, line))
    return cells
