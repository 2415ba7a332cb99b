"""Read a class list, or roster: a platform's export, a list of names or ids, or typed ids.

The header, the column of ids and the columns of names are recognised by their English or Spanish
headings. Rows that are not students, such as Canvas's "Points Possible", are left out. A student
who has only a name is given an id that is made from it. `gradebook.py` reads exports with the same
code.

The patterns and words below are compared with text in lower case and without accents.
"""

import os
import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ..limits import require_at_most
from ..messages import InputError, Offer, Text
from ..reader.cells import fold_name, is_number, require_name, words_of
from ..reader.grid import Grid, Row, cell_at, non_empty
from ..reader.sources import read_bytes, read_every_grid
from ..reader.suggestions import error_with_advice, join_with_or
from ..reader.time_labels import is_dated, is_time
from .students import Student, id_from_name, is_safe_id, require_safe_id

MAX_STUDENTS = 5_000
MAX_HEADER_ROWS = 10  # the header is looked for in so many non-empty rows

# The headings of columns of ids, in order of preference: a student number, an official document or
# record, a user name, an e-mail address, and lastly a platform's own identifier.
ID_HEADINGS = (
    r"(student |alumno )?id( number| alumno)?|student number"
    r"|(numero de )?(id|matricula)|identificador",
    r"ni[aeufp]|dni|carne|codigo|expediente|numero de cuenta",
    r"user(name)?|login|(nombre de )?usuario",
    r"e-?mail( address)?|(direccion de )?correo( electronico)?|direccion email",
    r"identifier|sis (user|login) id",
)
# The heading of a column that has a student's name, or a part of it.
NAME_HEADING = (
    r"(first|last|full|student|given|family)? ?(sur)?names?|(primer |segundo )?apellidos?(\(s\))?"
    r"|nombres?(\(s\)| completo| y apellidos)?( del? (alumn[oa]|estudiante))?"
    r"|apellidos?(,| y) nombres?|apellido [pm]aterno|students?|alumn[oa]s?|estudiantes?"
)
# The labels of the row in which Canvas and Classroom state each assignment's maximum grade.
POINTS_ROW_LABELS = {"points possible", "puntos posibles", "points", "puntos"}
NON_STUDENT_ROW_LABELS = {
    *POINTS_ROW_LABELS,
    "date",
    "fecha",
    "class average",
    "promedio de la clase",
    "media de la clase",
}
# The words in the name of Canvas's test student, who is not a real student.
TEST_STUDENTS = ({"test", "student"}, {"estudiante", "de", "prueba"}, {"alumno", "de", "prueba"})
# A person's name: a letter, and then letters, spaces and the punctuation that names have.
PERSON_NAME = r"[^\W\d_](?:[^\W\d_]|[ .,·'’ªº()-])*"
# Text that is meant as a path: it has a table's extension, or a slash and no comma, or is "-".
PATH_PATTERN = r"(?i)\.(csv|tsv|txt|xlsx?|ods)$|^[^,]*[/\\][^,]*$|^-$"


class ClassList(NamedTuple):
    """The students in a file, with the cells from which they were read."""

    grid: Grid
    header: Row  # empty if the list has no header
    students: dict[int, Student]  # by the index of their row in the grid


def read_roster(roster: str, column: str | None = None) -> list[Student]:
    """Return the students that --students gives: a class list's path, or ids between commas.

    `column` is the heading or the number of a file's column of ids. By default it is guessed.

    Raises:
        InputError: If the file cannot be read, there are no students, or an id is unusable or
            repeated.

    >>> [student.id for student in read_roster("ana, luis")]
    ['ana', 'luis']
    """
    if os.path.exists(roster) or re.search(PATH_PATTERN, roster):
        return list(parse_class_list(read_bytes(roster), column).students.values())
    ids = [unicodedata.normalize("NFC", part.strip()) for part in roster.split(",")]
    students = [Student(student_id) for student_id in ids if student_id]
    _require_valid_students(dict(enumerate(students)), lines=[1] * len(students))
    return students


def parse_class_list(data: bytes, column: str | None = None) -> ClassList:
    """Read the students from a file's content. `column` and the errors are as in `read_roster`.

    Of a workbook's worksheets, the one that looks most like a class list is read.

    >>> parse_class_list(b"Name;ID\\nAna Gil;007").students
    {1: Student(id='007', name='Ana Gil', aliases=(), participant='')}
    """
    grids = read_every_grid(data)
    if not grids:
        raise InputError("the file is empty")
    grid = max(grids, key=lambda each: _resemblance_to_a_list(each, column))
    rows = {i: row for i, row in enumerate(grid.rows) if _has_content(row)}
    require_at_most(len(rows) - MAX_HEADER_ROWS, MAX_STUDENTS, Text("students"))
    header_index = _find_header(grid, column)
    if header_index is None and len(rows) == 1:
        ((index, only_row),) = rows.items()
        starts_with_full_name = re.fullmatch(r"\D+ \D+", only_row[0])
        if not starts_with_full_name:  # the line is a list of ids, so give each id its own row
            ids = non_empty(only_row)
            grid = grid._replace(rows=[(each,) for each in ids], lines=[index + 1] * len(ids))
            rows = dict(enumerate(grid.rows))
    header = () if header_index is None else grid.rows[header_index]
    student_rows = {
        i: tuple(map(_without_control_characters, row))
        for i, row in rows.items()
        if (header_index is None or i > header_index) and _is_student(row, header)
    }
    if len(student_rows) > 1 and fold_name(student_rows[max(student_rows)][0]) == "total":
        del student_rows[max(student_rows)]
    is_all_names = False
    if not header and column is None:
        _refuse_table_of_figures(list(student_rows.values()))
        if _are_split_names(list(student_rows.values())):
            joint = ", " if grid.separator == "," else " "
            student_rows = {i: (joint.join(non_empty(row)),) for i, row in student_rows.items()}
            is_all_names = True
    students = _read_students(header, student_rows, column, is_all_names)
    _require_valid_students(students, grid.lines)
    return ClassList(grid, header, students)


def columns_headed(header: Row, pattern: str) -> list[int]:
    """Return the columns whose heading, without its case and accents, matches the pattern."""
    return [c for c, cell in enumerate(header) if re.fullmatch(pattern, _fold_heading(cell))]


def identity_columns(header: Row) -> list[int]:
    """Return the columns that hold the students' names and ids."""
    return columns_headed(header, NAME_HEADING) + _id_columns(header)


def _id_columns(header: Row) -> list[int]:
    """Return the columns that are headed as ids, in order of preference."""
    return [column for pattern in ID_HEADINGS for column in columns_headed(header, pattern)]


def _fold_heading(cell: str) -> str:
    return fold_name(cell).replace("_", " ")


def _without_control_characters(cell: str) -> str:
    """Replace control characters by a space: a workbook rejects them, and a terminal obeys them."""
    return re.sub(r" *[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]+ *", " ", cell).strip()


def _has_content(row: Row) -> bool:
    """Tell whether a row has letters or digits, and is not the fence of a Markdown code block."""
    return bool(words_of(" ".join(row))) and not row[0].startswith("```")


def _resemblance_to_a_list(grid: Grid, column: str | None) -> tuple[bool, int]:
    """Return a key to sort by: whether the grid has a header, and how many rows have text."""
    rows_with_text = sum(any(cell[:1].isalpha() for cell in row) for row in grid.rows)
    return _find_header(grid, column) is not None, rows_with_text


def _find_header(grid: Grid, column: str | None) -> int | None:
    """Return the index of the first row with a heading of ids or names, or with `column`."""
    any_heading = "|".join((*ID_HEADINGS, NAME_HEADING))
    non_empty_indexes = [i for i, row in enumerate(grid.rows) if any(row)]
    for i in non_empty_indexes[:MAX_HEADER_ROWS]:
        row = grid.rows[i]
        # A number is the column's position. A row that holds it is a student's, and no header.
        has_column = column and not column.isdecimal() and fold_name(column) in map(fold_name, row)
        if columns_headed(row, any_heading) or has_column:
            return i
    return None


def _is_student(row: Row, header: Row) -> bool:
    id_columns = _id_columns(header)
    name = " ".join(cell_at(row, column) for column in columns_headed(header, NAME_HEADING))
    if id_columns and not any(cell_at(row, column) for column in id_columns):
        return bool(name.strip()) and NON_STUDENT_ROW_LABELS.isdisjoint(map(fold_name, row))
    is_from_canvas = "section" in map(fold_name, header)
    return not (is_from_canvas and set(words_of(name)) in TEST_STUDENTS)


def _refuse_table_of_figures(rows: list[Row]) -> None:
    """Raise InputError if most rows of a file with no header are data, and not students."""
    if 2 * sum(map(_holds_figures, rows)) > len(rows):
        raise error_with_advice(
            Text(
                "this does not look like a class list: it has no heading such as “name” or “id”, "
                "and its rows hold figures or dates"
            ),
            Text("If it is one, give {offer}", offer=Offer("column", 1)),
        )


def _holds_figures(row: Row) -> bool:
    """Tell whether a row is mostly numbers, or has a number beside a time. An id is one number."""
    words = " ".join(row).split()
    numbers = [word for word in words if is_number(word)]
    has_time = any(is_time(cell) for cell in row[:1] if not cell.isdecimal()) or any(
        is_dated(cell) for cell in row if not cell.isdecimal()
    )
    if len(numbers) == 1:
        has_letters = any(letter.isalpha() for word in words for letter in word)
        return has_time or not (has_letters or numbers[0].isdecimal())
    return bool(numbers) and (has_time or 2 * len(numbers) > len(words))


def _are_split_names(rows: list[Row]) -> bool:
    """Tell whether the rows are names in parts, such as "García López, Ana", and have no ids."""
    cells = (unicodedata.normalize("NFC", cell) for row in rows for cell in non_empty(row))
    if not any(len(non_empty(row)) > 1 for row in rows) or not all(
        re.fullmatch(PERSON_NAME, cell) for cell in cells
    ):
        return False
    # An id is one word. It is in lower case or in capitals, or else it repeats part of the name.
    return any(" " in row[0] for row in rows) or all(
        row[0].istitle() and fold_name(row[0]) not in words_of(" ".join(row[1:])) for row in rows
    )


def _read_students(
    header: Row, student_rows: dict[int, Row], column: str | None, is_all_names: bool
) -> dict[int, Student]:
    """Return the student on each row. Ids outside the main column of ids become aliases."""
    rows = list(student_rows.values())
    if not rows:
        return {}
    id_column = None if is_all_names else _choose_id_column(header, rows, column)
    name_columns = columns_headed(header, NAME_HEADING) if header else [*range(max(map(len, rows)))]
    if (
        id_column is not None
        and column is None
        and _are_names_and_not_ids([cell_at(row, id_column) for row in rows])
    ):
        name_columns, id_column = sorted({*name_columns, id_column}), None
    name_columns = [each for each in name_columns if each != id_column]
    alias_columns = [each for each in _id_columns(header) if each != id_column]

    students: dict[int, Student] = {}
    taken_ids: set[str] = set()
    for i, row in student_rows.items():
        name = " ".join(_filled_cells(row, name_columns))
        student_id = _generate_id(name, taken_ids) if id_column is None else cell_at(row, id_column)
        taken_ids.add(student_id)
        participant = _participant_number(header, row)
        aliases = _filled_cells(row, alias_columns)
        if participant:  # "Participant 101" is kept as that number, and not as an alias
            aliases = [alias for alias in aliases if alias != row[0]]
        student_id = unicodedata.normalize("NFC", student_id)
        students[i] = Student(student_id, name, tuple(aliases), participant)
    return students


def _filled_cells(row: Row, columns: list[int]) -> list[str]:
    return non_empty(tuple(cell_at(row, column) for column in columns))


def _participant_number(header: Row, row: Row) -> str:
    """Return the 101 of "Participant 101" in Moodle's grading worksheet, or "" in another list."""
    if not header or _fold_heading(header[0]) not in ("identifier", "identificador"):
        return ""
    match = re.fullmatch(r"(?i)participante? ?(\d+)", row[0])
    return match[1] if match else ""


def _choose_id_column(header: Row, rows: list[Row], column: str | None) -> int | None:
    """Return the column that gives the students' ids, or None if the list has only names.

    Unless the teacher chose `column`, it is the most preferred column that has a different id on
    every row.
    """
    name_columns, id_columns = columns_headed(header, NAME_HEADING), _id_columns(header)
    if column is not None:
        return require_name("--column", column, header or [""] * len(rows[0]))
    for id_column in id_columns:
        ids = {fold_name(cell_at(row, id_column)) for row in rows}
        if "" not in ids and len(ids) == len(rows):
            return id_column
    if id_columns and all(cell_at(row, id_columns[0]) for row in rows):
        return id_columns[0]  # it has a repeated id, which `_require_valid_students` will report
    # Under a header such as "Student, Name", the first column has the ids.
    is_student_and_name = len(header) == len(name_columns) == 2 and re.match(
        "student|alumn|estud", _fold_heading(header[0])
    )
    if len(header) < 2 or is_student_and_name:
        return 0
    if name_columns:
        return None
    if id_columns:
        return id_columns[0]
    offers = join_with_or([Offer("column", number) for number in range(1, len(header) + 1)])
    raise error_with_advice(
        Text("no column of the class list has a heading such as “id” or “name”"),
        Text("Choose the column of ids with {offers}", offers=offers),
    )


def _are_names_and_not_ids(cells: list[str]) -> bool:
    """Tell whether these cells cannot be ids, but are people's names, from which to make ids."""
    can_be_ids = all(map(is_safe_id, cells)) and len(set(map(fold_name, cells))) == len(cells)
    are_names = all(re.fullmatch(PERSON_NAME, unicodedata.normalize("NFC", cell)) for cell in cells)
    return not can_be_ids and are_names and any(cell[0].isupper() or " " in cell for cell in cells)


def _generate_id(name: str, taken_ids: set[str]) -> str:
    """Return a safe id that is made from the name, and is not taken.

    >>> _generate_id("Pérez Gil, Ana M.", set()), _generate_id("Col·lell", {"col-lell"})
    ('perez-gil-ana-m', 'col-lell-2')
    """
    stem = id_from_name(name)
    ids = (stem if number == 1 else f"{stem}-{number}" for number in range(1, len(taken_ids) + 3))
    return next(each for each in ids if is_safe_id(each) and each not in taken_ids)


def _require_valid_students(students: dict[int, Student], lines: Sequence[int]) -> None:
    """Raise InputError unless there are students, and each id can name a folder of its own."""
    if not students:
        raise InputError("the class list has no students")
    require_at_most(len(students), MAX_STUDENTS, Text("students"))
    folded_ids = set()
    for row, student in students.items():
        require_safe_id(student.id, lines[row])
        if fold_name(student.id) in folded_ids:  # on some systems, Ana and ana are one folder
            raise InputError(
                "line {line}: the id '{id}' is repeated", line=lines[row], id=student.id
            )
        folded_ids.add(fold_name(student.id))
