"""Write upload.csv: the teacher's export with the grades filled in, for the platform to import.

`decide_grades` decides which cells change, and `upload_csv` writes the file. The other functions
tell the teacher what was done.

A grade that is already in the export may be one that the teacher set by hand. So it is replaced
only if the student's answers are new, or if the teacher asks for that with --replace.
"""

import codecs
import csv
import io
from collections.abc import Collection, Mapping
from datetime import datetime, timedelta
from typing import NamedTuple

from ..messages import Text, format_number
from ..output.json_and_csv import escape_formula
from ..reader.cells import is_number, possible_values
from ..reader.sources import decode
from ..reader.time_labels import MOMENT, LabelStyle, parse_time_label
from .gradebook import NO_GRADE, Export, GradeColumn
from .students import Directory, Student

# The tick box on Moodle's page for uploading a grading worksheet, as each language has it.
TICK_BOX = (
    "Allow updating records that have been modified more recently in Moodle than in the spreadsheet"
)
SPANISH_TICK_BOX = (
    "Permitir la actualización de los registros que se han modificado recientemente en Moodle "
    "antes que en la hoja de cálculo"
)
# The headings of two kinds of column in Moodle's exports, without case or accents: the time when
# a grade was last changed, in Spanish, and the teacher's comments to the student.
SPANISH_GRADE_TIME_HEADING = r"ultima modificacion \(calificacion\)"
COMMENTS_HEADING = (
    r"feedback comments|comentarios de retroalimentacion|.*\((feedback|retroalimentacion)\)"
)


class GradeConflict(NamedTuple):
    """A grade in the export that differs from the one that the student's sheet earns."""

    student: Student
    existing: str  # the cell's text, which need not be a number
    computed: float


class Grades(NamedTuple):
    """The grades to write into a column of an export, and the existing grades that differ."""

    export: Export
    column: GradeColumn
    out_of: float  # the grade that a perfect score earns
    by_row: dict[int, float]  # the grades to write, by the index of their row
    kept: list[GradeConflict]  # the existing grade stays
    replaced: list[GradeConflict]  # the existing grade is overwritten

    def format_grade(self, grade: float) -> str:
        """Write a grade with the decimal separator that the export's maximum has."""
        has_commas = "," in self.export.maximum(self.column.position)
        return format_number(grade).replace(".", ",") if has_commas else format_number(grade)


def stated_maximum(export: Export, column: GradeColumn) -> float | None:
    """Return the column's maximum grade, or None if the export does not state it."""
    maximum = export.maximum(column.position)
    return possible_values(maximum)[-1] if maximum else None  # if 10,000 is ambiguous, it is ten


def decide_grades(
    export: Export,
    column: GradeColumn,
    out_of: float,
    fractions: Mapping[Student, float],
    replaceable: Collection[Student],
) -> Grades:
    """Turn each student's score into a grade, and decide whether that grade is written.

    `fractions` has each score as a fraction of the highest possible, from 0 to 1.

    An empty cell is always filled. A number is replaced only for the `replaceable` students.
    Anything else, such as Canvas's EX for "excused", is always kept.
    """
    grades = Grades(export, column, out_of, {}, [], [])
    for row, student in export.students.items():
        if student not in fractions:
            continue
        computed = round(fractions[student] * out_of, 2)
        existing = export.cell(row, column.position)
        if existing in NO_GRADE:
            grades.by_row[row] = computed
        elif any(round(value, 2) == computed for value in possible_values(existing)):
            continue  # the cell has this grade already
        elif student in replaceable and is_number(existing):
            grades.by_row[row] = computed
            grades.replaced.append(GradeConflict(student, existing, computed))
        else:
            grades.kept.append(GradeConflict(student, existing, computed))
    return grades


def upload_notes(grades: Grades) -> list[Text]:
    """Return notes on which column was filled, on what scale, and how to upload it to Moodle."""
    notes = [
        Text(
            "In upload.csv, the column “{name}” is filled in on a scale of 0 to {scale}.",
            name=grades.column.heading,
            scale=float(grades.out_of),
        ),
        *filter(None, [grades.column.note]),
        Text("upload.csv has the grade of every sheet marked so far, the doubtful ones included."),
        Text(
            "Empty cells filled: {filled}. Existing grades replaced: {replaced}. "
            "Existing grades kept that differ from the calculated grade: {kept}.",
            filled=len(grades.by_row) - len(grades.replaced),
            replaced=len(grades.replaced),
            kept=len(grades.kept),
        ),
    ]
    if grades.export.is_grading_worksheet:
        is_spanish = grades.export.columns_matching("identificador")
        notes.append(
            Text(
                "Give upload.csv to Moodle as the grading worksheet. If Moodle skips the grades, "
                "upload it again with this box ticked: “{box}”.",
                box=SPANISH_TICK_BOX if is_spanish else TICK_BOX,
            )
        )
    return notes


def scale_warnings(grades: Grades, is_out_of_given: bool) -> list[Text]:
    """Return a warning if the scale may not be the platform's, which never rescales an import."""
    stated, scale = stated_maximum(grades.export, grades.column), float(grades.out_of)
    if not stated and not is_out_of_given:
        warning = Text(
            "the export states no maximum grade, so the grades are out of {scale}, the number of "
            "steps. The platform will not rescale them: give {--out-of} with its maximum",
            scale=scale,
        )
        return [warning]
    if stated and scale != stated:
        warning = Text(
            "{--out-of} is {scale}, but the export's maximum grade is {stated}",
            scale=scale,
            stated=stated,
        )
        return [warning]
    cells = [grades.export.cell(row, grades.column.position) for row in grades.export.students]
    highest = max((min(possible_values(cell)) for cell in cells if is_number(cell)), default=0)
    if not stated and highest > scale:
        warning = Text(
            "“{heading}” already has a grade of {highest}, but the new grades are out of {scale}. "
            "Check the column and {--out-of}",
            heading=grades.column.heading,
            highest=highest,
            scale=scale,
        )
        return [warning]
    return []


def student_warnings(
    grades: Grades, marked: Collection[Student], directory: Directory
) -> list[Text]:
    """Return warnings about each grade that does not simply fill its student's empty cell."""
    export, warnings = grades.export, []
    for student, existing, computed in grades.replaced:
        warnings.append(
            Text(
                "{student}: the existing grade {existing} is replaced by {computed}",
                student=directory.label(student),
                existing=existing,
                computed=computed,
            )
        )
    for student, existing, computed in grades.kept:
        warnings.append(
            Text(
                "{student}: the existing grade {existing} is kept, though the calculated "
                "grade is {computed}",
                student=directory.label(student),
                existing=existing,
                computed=computed,
            )
        )
    if any(is_number(conflict.existing) for conflict in grades.kept):
        warnings.append(
            Text(
                "a grade is kept when the student's answers have not changed since the last "
                "marking. To overwrite such grades, give {--replace}"
            )
        )

    def labels_of_marked(students: Collection[Student]) -> list[str]:
        return [directory.label(student) for student in students if student in marked]

    if locked := labels_of_marked(export.locked_students()):
        warnings.append(
            Text(
                "Moodle will ignore the rows of these students, because the worksheet says that "
                "their grades cannot be changed. Clear “Overridden” or “Locked” for them in the "
                "gradebook: {students}",
                students=locked,
            )
        )
    if by_name := labels_of_marked(export.matched_by_name):
        warnings.append(
            Text(
                "these students share no id with the export, so their rows were matched by name. "
                "Check those rows in upload.csv: {students}",
                students=by_name,
            )
        )
    exported = set(export.students.values())
    if absent := labels_of_marked([student for student in marked if student not in exported]):
        warnings.append(
            Text(
                "these students were marked but are not in the export, so upload.csv has no grade "
                "for them: {students}",
                students=absent,
            )
        )
    return warnings


def upload_csv(grades: Grades) -> str:
    """Return the content of upload.csv: the export, with the grades written into their column."""
    export, column = grades.export, grades.column.position
    width = max(len(export.header), column + 1)
    rows = [row + [""] * (width - len(row)) for row in _untrimmed_rows(export)]
    for row, grade in grades.by_row.items():
        rows[row][column] = grades.format_grade(grade)
    if column == len(export.header):  # a new column needs its heading and its maximum grade
        header_row = export.roster.grid.rows.index(export.header)
        rows[header_row][column] = grades.column.heading
        for row in export.points_rows():
            rows[row][column] = grades.format_grade(grades.out_of)
    for time_column in export.columns_matching(SPANISH_GRADE_TIME_HEADING):
        for row in export.roster.students:
            rows[row][time_column] = _as_iso_time(rows[row][time_column])
    if student_columns := export.canvas_student_columns:
        # Canvas posts every cell that it is given, so an old cell would undo a newer grade.
        rows = [[row[each] for each in (*student_columns, column)] for row in rows]
    return _as_csv(rows, export)


def _as_iso_time(cell: str) -> str:
    """Rewrite a Spanish date, since Moodle skips each row whose time it cannot read back.

    >>> _as_iso_time("jueves, 24 de diciembre de 2026, 06:07"), _as_iso_time("-")
    ('2026-12-24 06:07', '-')
    """
    kind, seconds = parse_time_label(cell, LabelStyle()) or (None, 0)
    if kind != MOMENT:
        return cell
    return (datetime.min + timedelta(seconds=seconds)).isoformat(" ", "minutes")


def _untrimmed_rows(export: Export) -> list[list[str]]:
    """Return the rows as the platform wrote them, with the spaces that the reader trims."""
    grid = export.roster.grid
    if not grid.separator:  # a workbook, whose rows end with an empty cell
        return [list(row[: len(export.header)]) for row in grid.rows]
    text, _ = decode(export.data, holds_names=True)
    reader = csv.reader(io.StringIO(text), delimiter=grid.separator)
    originals_by_line, first_line = {}, 1
    for cells in reader:
        originals_by_line[first_line] = cells
        first_line = reader.line_num + 1  # a quoted cell may have spanned several lines
    rows = []
    for row, line in zip(grid.rows, grid.lines):
        original = originals_by_line.get(line, [])
        rows.append(original if len(original) == len(row) else list(row))
    return rows


def _as_csv(rows: list[list[str]], export: Export) -> str:
    """Write the rows as CSV, with the export's own separator and byte-order mark.

    A cell that a spreadsheet would run as a formula gets an apostrophe in front. The teacher's own
    comments do not, because Moodle would store the apostrophe in one such as "- see step 2".
    """
    comment_columns = export.columns_matching(COMMENTS_HEADING)
    buffer = io.StringIO()
    writer = csv.writer(buffer, delimiter=export.roster.grid.separator or ",", lineterminator="\n")
    for row in filter(any, rows):
        writer.writerow(
            cell if cell == "-" or column in comment_columns else escape_formula(cell)
            for column, cell in enumerate(row)
        )
    has_byte_order_mark = export.data.startswith(codecs.BOM_UTF8)
    return "\ufeff" + buffer.getvalue() if has_byte_order_mark else buffer.getvalue()
