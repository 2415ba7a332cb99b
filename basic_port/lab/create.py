"""Create a lab (`lab new`), and add students to one (`lab add`).

Both commands invent an assignment for each new student. They write that student's handout, blank
answer sheets and solution, a zip of the handouts for the platform, and `teacher/lab.json`.
"""

import random
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from ..analysis.solution_workbook import solution_workbook
from ..limits import require_at_most
from ..messages import InputError, Text
from ..output.html import as_html
from ..progress import Progress, ignore_progress, with_progress
from ..reader.cells import fold_name
from ..reader.sources import WORKBOOK_SIGNATURES, decode, read_bytes
from .answer_sheets import answer_sheet_rows
from .assignment import Assignment, checked_period, invent_assignment
from .downloads import moodle_folder_name
from .excel_template import blank_workbook
from .folder import (
    RECORD_FILE,
    Files,
    Lab,
    csv_text,
    is_new_or_empty,
    lab_code,
    lab_json,
    require_csv_dialect,
    write_tree,
    zip_bytes,
)
from .handouts import SectionText, handout_page, section_texts, solution_page
from .roster import MAX_STUDENTS
from .students import Directory, Student, match_by_id, match_rows_without_ids

MAX_STATEMENT_BYTES = 50_000


class LabSettings(NamedTuple):
    """The options of `lab new`. See `Lab` for the last five."""

    method: str = "traditional"
    period: int | None = None  # None gives the default
    seed: int = 1
    lang: str = "en"
    decimal: str | None = None
    separator: str | None = None
    statement: str = ""


class LabCreation(NamedTuple):
    """What `lab new` or `lab add` did."""

    students: Sequence[Student]  # those who were given an assignment just now
    handouts: Path  # the zip of their files
    has_workbooks: bool  # False if the excel extra is not installed
    directory: Directory  # all the lab's students, old and new
    already: Sequence[Student] = ()  # those in the class list who were in the lab before
    warnings: Sequence[Text] = ()


def make_lab(
    folder: Path,
    students: Sequence[Student],
    settings: LabSettings,
    progress: Progress = ignore_progress,
) -> LabCreation:
    """Write a new lab into `folder`, with an assignment for each student.

    Raises:
        InputError: If a setting is invalid, or the folder is not empty or cannot be written.
    """
    method, period, seed, lang, decimal, separator, statement = settings
    period = checked_period(method, period)
    require_csv_dialect(decimal, separator)
    if not is_new_or_empty(folder):
        raise InputError(
            "{path} exists and is not empty, and a lab is never overwritten. "
            "Choose a new or empty folder",
            path=folder,
        )
    assignments = {student: assignment_for(student, method, period, seed) for student in students}
    lab = Lab(
        lab_code(method, period, seed), lang, seed, assignments, decimal, separator, statement
    )
    return _write_lab(folder, lab, students, folder / "handouts.zip", progress)


def read_statement(path: str) -> str:
    """Return the text of the teacher's problem statement.

    Raises:
        InputError: If the file cannot be read, or is empty, too long or not plain text.
    """
    data = read_bytes(path)
    require_at_most(len(data), MAX_STATEMENT_BYTES, Text("bytes in a statement"))
    try:
        is_document = data.startswith((*WORKBOOK_SIGNATURES, b"%PDF", b"{\\rtf"))
        text = "" if is_document else decode(data, holds_names=True)[0].strip()
    except InputError:
        text = ""
    if not text:
        raise InputError("{path} holds no plain text. Save the statement as a .txt file", path=path)
    return text


def add_students(
    folder: Path, lab: Lab, students: Sequence[Student], progress: Progress = ignore_progress
) -> LabCreation:
    """Give an assignment to each student who is not in the lab yet.

    `students` may be a whole newer class list, because those who are in the lab are skipped.

    Raises:
        InputError: If nobody is new, or a new student has the id of someone else in the lab.
    """
    directory, rows = Directory(lab.assignments), dict(enumerate(students))
    by_id = match_by_id(directory, rows)
    by_name = match_rows_without_ids(directory, rows, by_id)
    matched = by_id | by_name
    already = [matched[row] for row in sorted(matched)]
    new_students = [student for row, student in rows.items() if row not in matched]
    if not new_students:
        raise InputError(
            "all these students are in the lab already: {students}",
            students=list(map(directory.label, already)),
        )
    _require_unused_ids(new_students, lab)
    require_at_most(len(lab.assignments) + len(new_students), MAX_STUDENTS, Text("students"))

    method, period = lab.example.method, lab.example.period
    added = {student: assignment_for(student, method, period, lab.seed) for student in new_students}
    zip_paths = (folder / f"handouts-{number}.zip" for number in range(2, MAX_STUDENTS + 2))
    zip_path = next(path for path in zip_paths if not path.exists())
    enlarged_lab = lab._replace(assignments=lab.assignments | added)
    created = _write_lab(folder, enlarged_lab, new_students, zip_path, progress)

    warnings = []
    if by_name:
        warnings.append(
            Text(
                "the class list has no ids, so these students were recognised by name, and were "
                "not added again: {students}",
                students=list(map(directory.label, by_name.values())),
            )
        )
    namesakes = [student for student in new_students if directory.named(student.name or student.id)]
    if namesakes:
        warnings.append(
            Text(
                "these were added as new students, though someone in the lab has the same name: "
                "{students}",
                students=list(map(created.directory.label, namesakes)),
            )
        )
    return created._replace(already=already, warnings=warnings)


def _require_unused_ids(new_students: Sequence[Student], lab: Lab) -> None:
    holders = {fold_name(student.id): student for student in lab.assignments}
    for student in new_students:
        if holder := holders.get(fold_name(student.id)):
            raise InputError(
                "{student} cannot be added, because {holder} has that id. "
                "Give the new student another id",
                student=student.name_and_id,
                holder=holder.name_and_id,
            )


def assignment_for(student: Student, method: str, period: int, seed: int) -> Assignment:
    """Invent data that depend on the settings and the id, and not on who else is in the class."""
    return invent_assignment(method, period, random.Random(f"{method} {seed} {student.id}"))


def _write_lab(
    folder: Path, lab: Lab, new_students: Sequence[Student], zip_path: Path, progress: Progress
) -> LabCreation:
    """Write the new students' files and solutions, their zip, and the record of the whole lab."""
    has_workbooks = all(map(find_spec, ("openpyxl", "xlsxwriter")))
    sections = section_texts(lab.example)
    files: Files = {}
    zip_members: dict[str, str | bytes] = {}
    for student in with_progress(new_students, progress):
        assignment = lab.assignments[student]
        zip_folder = student.id
        if student.participant:
            zip_folder = moodle_folder_name(student.name, student.participant)
        for name, content in _student_files(lab, student, sections, has_workbooks).items():
            files[Path("students", student.id, name)] = content
            zip_members[f"{zip_folder}/{name}"] = content
        solved_rows = answer_sheet_rows(lab.code, student.id, assignment, solved=True)
        solution = solution_page(student, assignment, sections)
        files[Path("teacher", student.id, "solution.csv")] = csv_text(solved_rows, lab)
        files[Path("teacher", student.id, "solution.html")] = as_html(solution, lab.locale)
        if has_workbooks:
            title = Text("{first}. {second}", first=assignment.title, second=student.name_and_id)
            workbook = solution_workbook(title, assignment.steps, (), lab.locale)
            files[Path("teacher", student.id, "solution.xlsx")] = workbook
    files[Path(zip_path.name)] = zip_bytes(zip_members)
    files[RECORD_FILE] = lab_json(lab)  # last, because the lab is unchanged until this is in place
    write_tree(folder, files)
    return LabCreation(new_students, zip_path, has_workbooks, Directory(lab.assignments))


def _student_files(
    lab: Lab, student: Student, sections: Sequence[SectionText], has_workbooks: bool
) -> dict[str, str | bytes]:
    """Return the content of each file that a student receives, by the file's name."""
    assignment = lab.assignments[student]
    series = assignment.series
    header = ("t" if series._timeline.unit == "count" else Text("period"), "x")
    blank_rows = answer_sheet_rows(lab.code, student.id, assignment, solved=False)
    files: dict[str, str | bytes] = {
        "handout.html": as_html(
            handout_page(student, assignment, sections, has_workbooks, lab.statement), lab.locale
        ),
        "data.csv": csv_text([header, *zip(series.labels, assignment.x)], lab),
        "answers.csv": csv_text(blank_rows, lab),
    }
    if has_workbooks:
        files["answers.xlsx"] = blank_workbook(lab.code, student, assignment, lab.locale)
    return files
