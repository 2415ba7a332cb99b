"""The teacher's own export, with the grades filled in. No other cell changes."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ...messages import InputError, Text, number
from ...reading.advice import advised
from ...reading.cells.numbers import is_missing, is_number, readings
from ...reading.cells.words import find, fold
from ...reading.files.decoding import decode, read_bytes
from ...reading.files.sheet import cell_at
from ...rendering.data import defused
from ..students import Directory, Student
from .roster import POINTS_ROWS, ClassList, class_list, heading

GRADE = r"grade|calificacion"  # in Moodle's grading worksheet
MAXIMUM = r"maximum grade|calificacion maxima"
ITEM = r"(?!.*\btotal\b).*\((\d+|real)\)"  # an assignment of Canvas's, or an item of Moodle's


class Export(NamedTuple):
    """A gradebook as a platform exported it."""

    listed: ClassList
    data: bytes
    students: dict[int, Student]  # the lab's own, by row


class Upload(NamedTuple):
    """The file, and what the teacher should know of it."""

    text: str
    note: Text
    warnings: list[Text]


class Scale(NamedTuple):
    """What the teacher says of the grades, and what stands in where they say nothing."""

    out_of: float | None
    item: str | None
    steps: int
    title: str  # for a new column


def read_export(path: Path, directory: Directory) -> Export:
    """Read the export, and find the lab's students in it."""
    data = read_bytes(str(path))
    listed = class_list(data)
    found = {row: directory.same_as(other) for row, other in listed.students.items()}
    students = {row: student for row, student in found.items() if student}
    if not students or not listed.header:
        raise InputError("--gradebook: {path} is not an export of this lab's students", path=path)
    # Two rows that fit one student by name: only one that has their id is theirs.
    counts = Counter(students.values())
    for row, student in list(students.items()):
        other = listed.students[row]
        if counts[student] > 1 and student not in map(
            directory.with_id, (other.id, *other.aliases)
        ):
            del students[row]
    return Export(listed, data, students)


def with_grades(export: Export, shares: Mapping[Student, float], wanted: Scale) -> Upload:
    """Fill in each student's share of the marks."""
    out_of, item, steps, title = wanted
    header = export.listed.header
    column = _grade_column(export, item, title)
    maximum = _maximum(export, column)
    stated = readings(maximum)[-1] if is_number(maximum) else None
    scale = out_of or stated or steps
    mark = "," if "," in maximum else "."
    name = cell_at(header, column) or item or title
    cells = {
        row: _figure(shares[s] * scale, mark) for row, s in export.students.items() if s in shares
    }
    note = Text(
        "upload.csv has {count} grades out of {scale}, under “{name}”.",
        count=len(cells),
        scale=float(scale),
        name=name,
    )
    warnings = []
    if column == len(header):
        cells[export.listed.sheet.rows.index(header)] = name
        cells |= dict.fromkeys(_points_rows(export), _figure(scale, mark))
        if item is None:
            offer = Text("To fill one of its own, give --item with that column's name")
            warnings.append(advised(Text("the grades are in a new column of the export"), offer))
    if stated and scale != stated:
        warnings.append(
            Text(
                "--out-of is {scale}, but the export's maximum is {stated}",
                scale=float(scale),
                stated=stated,
            )
        )
    listed = set(export.students.values())
    if absent := [student.id for student in shares if student not in listed]:
        warnings.append(Text("these are marked, but are not in the export: {ids}", ids=absent))
    return Upload(_rewritten(export, column, cells), note, warnings)


def _figure(value: float, mark: str) -> str:
    return number(round(value, 2)).replace(".", mark)


def _headed(export: Export, pattern: str) -> list[int]:
    return [
        c for c, cell in enumerate(export.listed.header) if re.fullmatch(pattern, heading(cell))
    ]


def _points_rows(export: Export) -> list[int]:
    rows = enumerate(export.listed.sheet.rows)
    others = ((i, row) for i, row in rows if i not in export.listed.students)
    return [i for i, row in others if not POINTS_ROWS.isdisjoint(map(fold, row[:2]))]


def _maximum(export: Export, column: int) -> str:
    rows = export.listed.sheet.rows
    if column in _headed(export, GRADE):
        stated = [cell_at(rows[min(export.students)], c) for c in _headed(export, MAXIMUM)]
    else:
        stated = [cell_at(rows[i], column) for i in _points_rows(export)]
    return next(filter(is_number, stated), "")


def _grade_column(export: Export, item: str | None, title: str) -> int:
    """Grades that are already there are replaced only in a column that is surely this lab's."""
    header, rows = export.listed.header, export.listed.sheet.rows
    titles = [re.sub(r"^\w+: | \(\w+\)$", "", cell) for cell in header]
    if item is not None:
        found = (find(item, names) for names in (header, titles))
        return next((column for column in found if column is not None), len(header))
    if own := _headed(export, GRADE):
        return own[0]
    items = [c for c in range(len(header)) if c in _headed(export, ITEM) or _maximum(export, c)]
    empty = [c for c in items if all(is_missing(cell_at(rows[i], c)) for i in export.students)]
    named = [
        c for c in items if fold(titles[c]).replace(" ", "") == re.sub(r"[\W_]", "", fold(title))
    ]
    if len(named) == 1 or len(empty) == 1:
        return named[0] if len(named) == 1 else empty[0]
    return len(header)


def _rewritten(export: Export, column: int, cells: Mapping[int, str]) -> str:
    """A text file is split again, since the reader trims the spaces that Canvas wants back."""
    sheet, width = export.listed.sheet, max(len(export.listed.header), column + 1)
    rows = [list(row) for row in sheet.rows]
    if sheet.separator:
        text = io.StringIO(decode(export.data)[0])
        whole = list(csv.reader(text, delimiter=sheet.separator))
        if [[cell.strip() for cell in row] for row in whole] == rows:
            rows = whole
    else:  # a workbook's rows end with an empty cell
        rows = [row[:width] for row in rows]
    out = io.StringIO()
    writer = csv.writer(out, delimiter=sheet.separator or ",", lineterminator="\n")
    for i, row in enumerate(rows):
        if any(row):
            row += [""] * (width - len(row))
            row[column] = cells.get(i, row[column])
            writer.writerow(cell if cell == "-" else defused(cell) for cell in row)
    is_marked = export.data.startswith(codecs.BOM_UTF8)
    return "\ufeff" + out.getvalue() if is_marked else out.getvalue()
