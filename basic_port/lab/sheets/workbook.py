"""Writing a student's workbook. It needs the excel extra."""

import io
from typing import Any

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

from ...messages import Text
from ...rendering.language import say
from ..pages.story import TITLES, constants
from ..students import Student
from ..worksheet.assignment import Assignment
from ..worksheet.tasks import Task
from .tables import ITEMS, Table, key_of, tables_of
from .tags import TABLES, Tag

BOLD, TITLE, FAINT = Font(bold=True), Font(bold=True, size=14), Font(color="666666", size=9)
HEADING = Alignment(wrap_text=True, vertical="bottom", horizontal="right")
ANSWER = PatternFill("solid", fgColor="FFF7D6")
EDGE = Side("thin", "BBBBBB")
BOX = Border(EDGE, EDGE, EDGE, EDGE)
LEFT = 3  # the column of the first answers, after the items and the data


def workbook(code: str, student: Student, assignment: Assignment, lang: str) -> bytes:
    """The data and the empty answer cells, and a second tab for workings."""
    book = Workbook()
    tab: Any = book.active
    tab.title = say(Text("Answers"), lang)
    book.create_sheet(say(Text("Workings"), lang))
    intro = Text("Fill in the yellow cells, with numbers or formulas. Work anywhere else.")
    tab["A1"], tab["A1"].font = say(TITLES[assignment.method], lang), TITLE
    tab["A2"] = say(Text("Student: {who}", who=student.who), lang)
    tab["A3"] = say(intro, lang)
    tab["A4"], tab["A4"].font = str(Tag(TABLES, code, student.id)), FAINT
    row = 5
    for row, (name, value) in enumerate(constants(assignment), 6):
        tab.cell(row, 1, name).alignment = HEADING
        tab.cell(row, 2, value)
    for table in tables_of(assignment):
        row = _write(tab, row + 1, table, assignment, lang)
    for letter in "ABCDEFGH":
        tab.column_dimensions[letter].width = 11 if letter < "C" else 20
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _write(tab: Any, top: int, table: Table, assignment: Assignment, lang: str) -> int:
    """Write a table from this row on, and return the empty row after it."""
    has_data = table.corner == "t"
    tab.cell(top, 1, ITEMS)
    tab.row_dimensions[top].hidden = True
    tab.row_dimensions[top + 1].height = 48
    headings = [table.corner, "x" if has_data else ""]
    rows = {item: top + 2 + i for i, item in enumerate(table.items)}
    for item, row in rows.items():
        tab.cell(row, 1, item).alignment = HEADING
    for t, value in enumerate(assignment.x if has_data else (), 1):
        tab.cell(rows[t], 2, value)
    for column, section in enumerate(table.sections, LEFT):
        tab.cell(top, column, f"[{key_of(section)}]")
        headings.append(_heading(section[0], assignment))
        for t, start in _given(key_of(section), assignment).items():
            tab.cell(rows[t], column, start)
        for item in (item for task in section for item in task.items):
            cell = tab.cell(rows[item], column)
            cell.fill, cell.border = ANSWER, BOX
            cell.number_format = "0." + "0" * section[0].decimals
    for column, text in enumerate(headings, 1):
        cell = tab.cell(top + 1, column, say(text, lang) or None)
        cell.font, cell.alignment = BOLD, HEADING
    return top + 2 + len(rows)


def _heading(task: Task, assignment: Assignment) -> Text:
    title = Text("{number}. {title}", number=assignment.numbers[task.key], title=task.title)
    return (
        title
        if isinstance(task.items[0], str)
        else Text("{title}, {symbol}", title=title, symbol=task.symbol)
    )


def _given(key: str, assignment: Assignment) -> dict[int, float]:
    """A smoother's starting values stand in their columns, as in the book."""
    data = assignment.data.items()
    return {int(name[len(key) :]): values[0] for name, values in data if name.startswith(key)}
