"""Read the export that a teacher gives to --gradebook, and choose the column for the grades.

An export is either Moodle's grading worksheet, which has one column of grades, or a whole gradebook
from Moodle, Canvas or Classroom, which has a column for each assignment. In this file an
"assignment" is always the platform's. `upload.py` then fills in the column that is chosen here.
"""

import re
from pathlib import Path
from typing import NamedTuple

from ..messages import InputError, Text
from ..reader.cells import find_name, fold_name, is_number
from ..reader.grid import Row, cell_at
from ..reader.sources import read_bytes
from ..reader.suggestions import with_advice
from .roster import POINTS_ROW_LABELS, ClassList, columns_headed, identity_columns, parse_class_list
from .students import Directory, Student, match_by_id, match_by_unique_name

# The headings of Moodle's grading worksheet in English and Spanish, without case or accents.
GRADE_HEADING = r"grade|calificacion"
MAXIMUM_HEADING = r"maximum grade|calificacion maxima"
STATUS_HEADING = r"status|estado"
CAN_BE_CHANGED_HEADING = r"grade can be changed|la calificacion puede ser cambiada"

# In a whole gradebook, Moodle heads a column "Assignment: Lab 1 (Real)", or "Tarea:Lab 1 (Real)" in
# Spanish. Canvas heads it "Lab 1 (8)", where 8 is the assignment's id.
ASSIGNMENT_HEADING = r".*\((\d+|real)\)"
ACTIVITY_PREFIX, BRACKETED_SUFFIX = r"^\w+: ?", r" ?\(\w+\)$"
TOTAL_HEADING = r"\btotal\b|\b(current|final) (score|points|grade)$"  # the platform computes it

NO_GRADE = ("", "-")  # the cell of a student who has no grade yet


class Export(NamedTuple):
    """A platform's export, with its rows matched to the lab's students."""

    roster: ClassList  # the file's cells, and everyone in it as the file names them
    data: bytes  # the file's content
    students: dict[int, Student]  # the lab's students, by the index of their row
    matched_by_name: list[Student]  # those who share no id with their row

    @property
    def header(self) -> Row:
        """The headings of the columns."""
        return self.roster.header

    @property
    def is_grading_worksheet(self) -> bool:
        """Whether this is the grading worksheet of one Moodle assignment."""
        return any(other.participant for other in self.roster.students.values())

    @property
    def canvas_student_columns(self) -> range:
        """The columns that Canvas needs to recognise the students. Other platforms have none."""
        sections = self.columns_matching("section|seccion")
        is_canvas = (
            sections
            and 0 in self.columns_matching("student|lastname|estudiante")
            and self.columns_matching("id")
        )
        return range(sections[0] + 1 if is_canvas else 0)

    def columns_matching(self, pattern: str) -> list[int]:
        """Return the columns whose heading, without its case and accents, matches the pattern."""
        return columns_headed(self.header, pattern)

    def cell(self, row: int, column: int) -> str:
        """Return the text of a cell, or "" past the end of its row."""
        return cell_at(self.roster.grid.rows[row], column)

    def points_rows(self) -> list[int]:
        """Return the rows in which Canvas and Classroom state each assignment's maximum."""
        rows = enumerate(self.roster.grid.rows)
        return [
            i
            for i, row in rows
            if i not in self.roster.students
            and not POINTS_ROW_LABELS.isdisjoint(map(fold_name, row[:2]))
        ]

    def maximum(self, column: int) -> str:
        """Return a column's maximum grade as the file writes it, or "" if it states none."""
        if column in self.columns_matching(GRADE_HEADING):
            first_row = min(self.students)  # a grading worksheet repeats it on every row
            stated = [self.cell(first_row, each) for each in self.columns_matching(MAXIMUM_HEADING)]
        else:
            stated = [self.cell(row, column) for row in self.points_rows()]
        return next(filter(is_number, stated), "")

    def lateness(self) -> dict[Student, str]:
        """Return Moodle's words, such as "2 hours late", for each student who handed in late.

        They are one part of the cell under Status, whose parts have " - " between them.
        """
        return {
            student: part.strip()
            for column in self.columns_matching(STATUS_HEADING)
            for row, student in self.students.items()
            for part in self.cell(row, column).split(" - ")
            if re.search(r"\b(late|despues|tarde)\b", fold_name(part))
        }

    def locked_students(self) -> list[Student]:
        """Return the students whose grade Moodle will not let a grading worksheet change."""
        return [
            student
            for column in self.columns_matching(CAN_BE_CHANGED_HEADING)
            for row, student in self.students.items()
            if fold_name(self.cell(row, column)) == "no"
        ]


class GradeColumn(NamedTuple):
    """The column that the grades go into."""

    position: int  # counted from 0; a new column's position is the length of the header
    heading: str
    note: Text | None = None  # why the column was chosen, if that is not obvious
    warning: Text | None = None  # why it may not be the column that the teacher meant


def read_export(path: Path, directory: Directory) -> Export:
    """Read an export, and find the lab's students in it.

    Raises:
        InputError: If the file cannot be read, has no header, or has none of the lab's students.
    """
    data = read_bytes(str(path))
    roster = parse_class_list(data)
    by_id = match_by_id(directory, roster.students)
    by_name = match_by_unique_name(directory, roster.students, by_id)
    if not (by_id or by_name) or not roster.header:
        raise InputError(
            "{--gradebook}: {path} has no header, or has none of this lab's students. Download "
            "the grades of this class from the platform",
            path=path,
        )
    return Export(roster, data, dict(sorted((by_id | by_name).items())), list(by_name.values()))


def choose_column(
    export: Export, item: str | None, last_heading: str, lab_name: str
) -> GradeColumn:
    """Choose the column for the grades, by the first of these that applies.

    1. `item`, which the teacher gave with --item.
    2. The one column of grades in Moodle's grading worksheet.
    3. The column that the last marking filled, whose heading is `last_heading`.
    4. The assignment that is named like the lab's folder, `lab_name`, or a column headed Grade.
    5. The only assignment that has no grades yet.
    6. A new column.

    Raises:
        InputError: If `item` names several columns, or one that cannot hold grades.
    """
    header = export.header
    if item is not None:
        return _requested_column(export, item)
    grade_columns = export.columns_matching(GRADE_HEADING)
    if export.is_grading_worksheet and grade_columns:
        return GradeColumn(grade_columns[0], header[grade_columns[0]])
    assignments = [column for column in range(len(header)) if _is_assignment(export, column)]
    named_like_lab = [
        column for column in _columns_named(export, lab_name) if column in assignments
    ]
    if last_heading and len(last_filled := _columns_named(export, last_heading)) == 1:
        note = Text(
            "The last marking filled that column too. If it is the wrong one, give {--item}."
        )
        column = GradeColumn(last_filled[0], header[last_filled[0]], note)
        if named_like_lab and column.position not in named_like_lab:
            warning = Text(
                "“{heading}” is named like the lab, but the grades were put in the column that "
                "the last marking filled. To choose the column yourself, give {--item}",
                heading=header[named_like_lab[0]],
            )
            return column._replace(warning=warning)
        return column
    if len(named_like_lab) == 1:
        return GradeColumn(named_like_lab[0], header[named_like_lab[0]])
    if grade_columns:
        return GradeColumn(grade_columns[0], header[grade_columns[0]])
    ungraded = [column for column in assignments if _has_no_grades(export, column)]
    if len(ungraded) == 1 and not named_like_lab:
        note = Text(
            "That column was chosen because it is the only assignment with no grades. If it is "
            "the wrong one, give {--item}."
        )
        return GradeColumn(ungraded[0], header[ungraded[0]], note)
    warning = with_advice(
        Text("no column of the export is clearly this lab's, so the grades are in a new column"),
        Text("To fill an existing column, give {--item} with that column's name"),
    )
    return GradeColumn(len(header), lab_name, warning=warning)


def _requested_column(export: Export, item: str) -> GradeColumn:
    """Return the column that --item gives by name or number, with a warning if it looks wrong."""
    header = export.header
    columns = _columns_named(export, item)
    if not columns and (numbered := find_name(item, header)) is not None:
        columns = [numbered]
    if (
        not columns
        and export.is_grading_worksheet
        and (grade_columns := export.columns_matching(GRADE_HEADING))
    ):
        warning = Text(
            "{--item} “{item}” matches no column. A grading worksheet has only one column of "
            "grades, so that one is filled",
            item=item,
        )
        return GradeColumn(grade_columns[0], header[grade_columns[0]], warning=warning)
    if not columns:
        warning = Text(
            "{--item} “{item}” matches no column, so the grades are in a new one. The export's "
            "columns are: {headings}",
            item=item,
            headings=[heading for heading in header if heading],
        )
        return GradeColumn(len(header), item, warning=warning)
    if len(columns) > 1:
        raise InputError(
            "{--item} “{item}” matches several columns. Give a whole heading, or a column's "
            "number: {headings}",
            item=item,
            headings=[f"{column + 1} = {header[column]}" for column in columns],
        )
    (column,) = columns
    if not can_hold_grades(export, column):
        raise InputError("{--item}: “{heading}” is not a column of grades", heading=header[column])
    if _is_total(header[column]):
        warning = Text(
            "{--item} names “{heading}”, which is a total that the platform computes, and not an "
            "assignment",
            heading=header[column],
        )
        return GradeColumn(column, header[column], warning=warning)
    assignments = [each for each in range(len(header)) if _is_assignment(export, each)]
    if assignments and column not in assignments:
        warning = Text(
            "{--item}: “{heading}” does not look like an assignment", heading=header[column]
        )
        return GradeColumn(column, header[column], warning=warning)
    return GradeColumn(column, header[column])


def can_hold_grades(export: Export, column: int) -> bool:
    """Tell whether grades may be written into a column. One that names the students may not."""
    if export.is_grading_worksheet:
        return column in export.columns_matching(GRADE_HEADING)
    return column not in (*identity_columns(export.header), *export.canvas_student_columns)


def _columns_named(export: Export, name: str) -> list[int]:
    """Return the columns that have this name, with or without what the platform adds to it."""
    headings = export.header
    if name in headings:
        return [column for column, heading in enumerate(headings) if heading == name]
    without_suffix = [re.sub(BRACKETED_SUFFIX, "", heading) for heading in headings]
    titles = [re.sub(ACTIVITY_PREFIX, "", heading) for heading in without_suffix]
    for forms in (headings, without_suffix, titles):
        columns = [column for column, form in enumerate(forms) if _tokens(form) == _tokens(name)]
        if columns and _tokens(name):
            # Moodle can export one item three times: as a number, a percentage and a letter.
            numeric_columns = export.columns_matching(r".*\(real\)")
            return [column for column in columns if column in numeric_columns] or columns
    return []


def _tokens(name: str) -> list[str]:
    """Split a name so that "lab-1" and "Lab1" are equal, but "Lab 1.1" and "Lab 11" are not.

    >>> _tokens("Práctica-01.2")
    ['practica', '1', '2']
    """
    return [token.lstrip("0") for token in re.findall(r"[^\W\d_]+|\d+", fold_name(name))]


def _is_total(heading: str) -> bool:
    """Tell whether a heading is a total's, and not an assignment's with "total" in its title."""
    is_activity = re.search(rf"{ACTIVITY_PREFIX}|\(\d+\)$", heading)
    return not is_activity and bool(re.search(TOTAL_HEADING, fold_name(heading)))


def _is_assignment(export: Export, column: int) -> bool:
    heading = export.header[column]
    is_for_grades = re.fullmatch(ASSIGNMENT_HEADING, fold_name(heading)) or export.maximum(column)
    return bool(is_for_grades) and not _is_total(heading)


def _has_no_grades(export: Export, column: int) -> bool:
    return all(export.cell(row, column) in NO_GRADE for row in export.students)
