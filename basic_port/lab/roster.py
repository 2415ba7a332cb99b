"""Who is in the class."""

import os
import re
import unicodedata
from typing import NamedTuple

from ..limits import at_most
from ..messages import InputError, Text
from ..reading.cells.words import fold, pick
from ..reading.files import read_sheet
from ..reading.files.sheet import Row, cell_at

MAX_STUDENTS = 5_000
# Headings of the id column, the likeliest first.
ID_HEADINGS = (
    r"(student |alumno )?id( number| alumno)?|student number"
    r"|(numero de )?(id|matricula)|identificador",
    r"ni[aeufp]|dni|carne|codigo|expediente|numero de cuenta",
    r"user(name)?|login|(nombre de )?usuario",
    r"e-?mail( address)?|(direccion de )?correo( electronico)?",
)
NAME_HEADING = (
    r"(first|last|full|student|given|family)? ?(sur)?names?|(primer |segundo )?apellidos?(\(s\))?"
    r"|nombres?( completo| y apellidos)?|apellidos(,| y) nombre|students?|alumn[oa]s?|estudiantes?"
)
# An id names a folder, on any system.
SAFE_ID = r"(?!(?i:con|prn|aux|nul|com\d|lpt\d|lab\.json)(\.|$))\w([\w .@+'-]{0,62}\w)?"


class Student(NamedTuple):
    """An id, and a name that may be empty."""

    id: str
    name: str = ""


def read_roster(roster: str, column: str | None = None) -> list[Student]:
    """Read a class list, a file of ids, or ids with commas between them."""
    if "," in roster and not os.path.exists(roster):
        rows: list[tuple[int, Row]] = [(1, (part.strip(),)) for part in roster.split(",")]
    else:
        sheet = read_sheet(roster, numeric=False)
        rows = list(zip(sheet.lines, sheet.rows))
    rows = [(line, row) for line, row in rows if any(row) and fold(row[0]) != "total"]
    at_most(len(rows) - 1, MAX_STUDENTS, Text("students"))
    if len(rows) == 1 and not _is_header(rows[0][1], column):  # ids along one line
        rows = [(rows[0][0], (cell,)) for cell in rows[0][1] if cell]
    top = next((i for i, (_, row) in enumerate(rows[:10]) if _is_header(row, column)), None)
    header, body = ((), rows) if top is None else (rows[top][1], rows[top + 1 :])
    if not body:
        raise InputError("the class list has no students")
    key, names = _columns(header, body[0][1], column)
    students: dict[str, Student] = {}
    for line, row in body:
        student_id = unicodedata.normalize("NFC", cell_at(row, key))
        check_id(student_id, line)
        if fold(student_id) in students:  # some systems would give the two one folder
            raise InputError("line {line}: the id '{id}' is repeated", line=line, id=student_id)
        name = " ".join(filter(None, (cell_at(row, c) for c in names)))
        students[fold(student_id)] = Student(student_id, name)
    return list(students.values())


def check_id(student_id: str, line: int) -> None:
    """Refuse an id that cannot be a folder's name."""
    if not re.fullmatch(SAFE_ID, student_id):
        raise InputError(
            "line {line}: '{id}' cannot be an id. Use up to 64 letters and digits, "
            "with . _ - @ or spaces between them",
            line=line,
            id=student_id[:80],
        )


def _heading(cell: str) -> str:
    return fold(cell).replace("_", " ")


def _is_header(row: Row, column: str | None) -> bool:
    known = "|".join((*ID_HEADINGS, NAME_HEADING))
    return any(
        re.fullmatch(known, _heading(c)) or (column and fold(c) == fold(column)) for c in row
    )


def _columns(header: Row, first: Row, column: str | None) -> tuple[int, list[int]]:
    """The column of ids, and those of the name."""
    headings = [_heading(cell) for cell in header]
    names = [c for c, heading in enumerate(headings) if re.fullmatch(NAME_HEADING, heading)]
    ids = [c for form in ID_HEADINGS for c, h in enumerate(headings) if re.fullmatch(form, h)]
    if column is not None:
        key = pick("--column", column, header or [""] * len(first))
    elif ids or len(header) < 2:
        key = ids[0] if ids else 0
    elif len(header) == 2 and len(names) == 2 and re.match("student|alumn|estud", headings[0]):
        key = 0
    else:
        raise InputError("which column holds the ids? Choose with --column: {names}", names=header)
    return key, [c for c in (names if header else range(len(first))) if c != key]
