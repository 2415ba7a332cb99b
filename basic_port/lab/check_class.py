"""Mark a whole class (`lab check`), and write the results into a new folder, `marks/N`.

`check_lab` runs the stages in order. It collects the answer sheets, adds those of earlier markings,
marks them all, fills in the platform's export if there is one, and writes the files. The web page
runs the same stages one at a time, so that changing a score does not read every sheet again.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..limits import require_finite
from ..messages import InputError, Text
from ..output.html import as_html
from ..progress import Progress, ignore_progress
from ..reader.cells import possible_values
from .class_results import StudentResult, mark_class
from .downloads import moodle_folder_name
from .folder import Files, Lab, csv_text, write_tree, zip_bytes
from .gradebook import Export, choose_column, read_export
from .handouts import feedback_page
from .students import Directory, Student
from .submissions import (
    HISTORY_FILE,
    Collected,
    History,
    Submission,
    collect_submissions,
    has_same_answers,
    history_json,
    load_history,
    marking_numbers,
    with_unreadable_file_flag,
)
from .teacher_grades import TeacherGrade, load_grades
from .teacher_pages import class_page, gradebook_rows
from .upload import (
    Grades,
    decide_grades,
    scale_warnings,
    stated_maximum,
    student_warnings,
    upload_csv,
    upload_notes,
)


class GradebookOptions(NamedTuple):
    """The options of `lab check` that say which export to fill in, and how."""

    path: Path | None = None  # the platform's export; with None, no upload.csv is written
    out_of: float | None = None  # the grade that a perfect score earns
    item: str | None = None  # the heading or the number of the column to fill
    replace: bool = False  # overwrite existing grades even where the answers have not changed

    def check(self) -> None:
        """Raise InputError if the options are wrong, whatever the export holds."""
        if self.out_of is not None and require_finite("--out-of", self.out_of) <= 0:
            raise InputError("{--out-of} must be above zero")
        if self.path is None and (self.item or self.replace):
            raise InputError("{--item} and {--replace} can be used only with {--gradebook}")


class MarkedSheets(NamedTuple):
    """The outcome of the slow stage of a marking, which the teacher's own scores do not change."""

    collected: Collected  # what was handed in for this marking
    history: History  # what the earlier markings read
    export: Export | None
    results: dict[Student, StudentResult]  # for the whole class
    is_reissue: bool  # whether no sheets were given


class Marking(NamedTuple):
    """The outcome of one run of `lab check`."""

    collected: Collected  # what was handed in for this marking
    results: dict[Student, StudentResult]  # for the whole class, earlier markings included
    folder: Path | None = None  # the new `marks/N`, or None if no sheet could be marked
    grades: Grades | None = None  # what went into upload.csv
    is_reissue: bool = False  # whether no sheets were given, so that the earlier ones are reported
    top_grade: float | None = None  # the teacher's scale, if they gave one

    @property
    def notes(self) -> list[Text]:
        """The sentences that tell the teacher how upload.csv was filled in."""
        return upload_notes(self.grades) if self.grades else []

    @property
    def marked(self) -> dict[Student, StudentResult]:
        """The results of the students whose sheets were read in this marking.

        If no sheets were given, they are those of all the students who have a score.
        """
        if self.is_reissue:
            return {
                student: each for student, each in self.results.items() if each.score is not None
            }
        read_now = {
            student
            for student, submission in self.collected.submissions.items()
            if submission.answers is not None
        }
        return {student: result for student, result in self.results.items() if student in read_now}


def check_lab(
    folder: Path,
    lab: Lab,
    sources: Sequence[Path],
    gradebook: GradebookOptions,
    progress: Progress = ignore_progress,
) -> Marking:
    """Mark the answer sheets in `sources`, and write the results into a new numbered folder.

    Earlier markings are never overwritten. If no sheet can be marked, nothing is written.

    Args:
        folder: The lab's folder.
        lab: The lab that is stored there.
        sources: Answer sheets, folders of them, or a platform's zips. With none, the earlier
            sheets are reported again, with the teacher's latest scores.
        gradebook: The export to fill in, if any.
        progress: Told how many of the files have been read.

    Raises:
        InputError: If the export, its options or the last marking's record cannot be used. An
            unreadable answer sheet raises nothing, and is listed in the result.
    """
    gradebook.check()
    sheets = mark_sheets(folder, lab, sources, gradebook.path, progress)
    marking = settle_grades(folder, lab, sheets, gradebook)
    if not marking.marked:
        return marking
    marking_folder = next_marking_folder(folder)
    write_tree(marking_folder, marking_files(folder, lab, sheets, marking))
    return marking._replace(folder=marking_folder)


def mark_sheets(
    folder: Path, lab: Lab, sources: Sequence[Path], export_path: Path | None, progress: Progress
) -> MarkedSheets:
    """Read and mark the sheets in `sources`, together with those of the earlier markings."""
    directory = Directory(lab.assignments)
    export = read_export(export_path, directory) if export_path else None
    if export:  # it may have ids and participant numbers that the class list did not have
        for row, student in export.students.items():
            directory.add_aliases(student, export.roster.students[row])
    collected = collect_submissions(lab, directory, sources, progress) if sources else Collected()
    history = load_history(folder, directory)
    lateness = export.lateness() if export else {}
    submissions = _merge_submissions(history.submissions, collected.submissions, lateness)
    results = mark_class(lab, submissions, progress)
    return MarkedSheets(collected, history, export, results, is_reissue=not sources)


def settle_grades(
    folder: Path, lab: Lab, sheets: MarkedSheets, gradebook: GradebookOptions
) -> Marking:
    """Put the teacher's own scores in place of the marker's, and decide the export's grades."""
    teacher_grades, results = load_grades(folder, lab), dict(sheets.results)
    for student, grade in teacher_grades.items():
        results[student] = results[student]._replace(
            teacher_score=grade.standing_score, comment=grade.comment
        )
    warnings = [*sheets.collected.warnings, *_warnings_of_lower_scores(results)]
    collected = replace(sheets.collected, warnings=warnings)
    marking = Marking(collected, results, is_reissue=sheets.is_reissue, top_grade=gradebook.out_of)
    if not (sheets.export and marking.marked):
        return marking
    grades = _grades_for_export(
        folder, lab, marking, sheets.export, gradebook, sheets.history, teacher_grades
    )
    return marking._replace(grades=grades)


def _warnings_of_lower_scores(results: Mapping[Student, StudentResult]) -> list[Text]:
    """Warn of each teacher's score that is below the sheet's, which may have come in since."""
    directory = Directory(results)
    return [
        Text(
            "{student}: your own score of {own} still counts, although their sheet earns {earned}",
            student=directory.label(student),
            own=result.teacher_score,
            earned=result.marks.score,
        )
        for student, result in results.items()
        if result.marks
        and result.teacher_score is not None
        and result.teacher_score < result.marks.score
    ]


def next_marking_folder(folder: Path) -> Path:
    """Return the folder `marks/N` that a lab's next marking gets."""
    return folder / "marks" / str(max(marking_numbers(folder), default=0) + 1)


def marking_files(folder: Path, lab: Lab, sheets: MarkedSheets, marking: Marking) -> Files:
    """Return the files of a marking's folder."""
    files, filled_heading = _result_files(lab, marking), sheets.history.column
    if grades := marking.grades:
        files[Path("upload.csv")] = upload_csv(grades)
        if not grades.export.is_grading_worksheet:
            filled_heading = grades.column.heading

    # A teacher may mark the lab's own solutions as a trial. Those are left out of the history, or
    # later markings would take them for the students' work.
    from_students = {
        student: submission
        for student, submission in sheets.collected.submissions.items()
        if not _is_inside(submission.file, folder / "teacher")
    }
    lateness = sheets.export.lateness() if sheets.export else {}
    to_remember = _merge_submissions(sheets.history.submissions, from_students, lateness)
    files[Path(HISTORY_FILE)] = history_json(History(to_remember, filled_heading), lab.locale)
    return files


def _merge_submissions(
    earlier: Mapping[Student, Submission],
    new: Mapping[Student, Submission],
    lateness: Mapping[Student, str],
) -> dict[Student, Submission]:
    """Return each student's latest submission, with any lateness that the export states.

    An unreadable new file does not replace a readable earlier sheet, but adds a flag to it.
    """
    merged = {**earlier, **new}
    for student, submission in new.items():
        previous = earlier.get(student)
        if submission.answers is None and previous and previous.answers is not None:
            merged[student] = with_unreadable_file_flag(previous, submission.file)
    return {
        student: submission._replace(lateness=lateness.get(student, submission.lateness))
        for student, submission in merged.items()
    }


def _result_files(lab: Lab, marking: Marking) -> Files:
    """Return gradebook.csv, class.html, and the feedback of those marked or commented on."""
    overview = class_page(lab, marking.results, marking.collected, marking.top_grade)
    files: Files = {
        Path("gradebook.csv"): csv_text(
            gradebook_rows(lab, marking.results, marking.top_grade), lab
        ),
        Path("class.html"): as_html(overview, lab.locale),
    }
    zip_members: dict[str, str | bytes] = {}
    graded = {
        student: result
        for student, result in marking.results.items()
        if result.is_scored_by_teacher or result.comment
    }
    for student, result in (marking.marked | graded).items():
        page = as_html(
            feedback_page(
                student,
                lab.assignments[student],
                result.marks,
                result.teacher_score,
                result.comment,
            ),
            lab.locale,
        )
        platform_path = result.submission and result.submission.feedback_path
        files[Path("feedback", f"{student.id}.html")] = page
        zip_members[platform_path or _default_feedback_path(student)] = page
    return files | {Path("feedback.zip"): zip_bytes(zip_members)}


def _default_feedback_path(student: Student) -> str:
    """Return the path in feedback.zip for a sheet whose own path did not come from a platform."""
    if student.participant:
        return moodle_folder_name(student.name, student.participant) + "/feedback.html"
    return f"{student.id}.html"


def _grades_for_export(
    folder: Path,
    lab: Lab,
    marking: Marking,
    export: Export,
    gradebook: GradebookOptions,
    history: History,
    teacher_grades: Mapping[Student, TeacherGrade],
) -> Grades:
    """Decide the grades for the export, and add their warnings to those of the marking."""
    column = choose_column(export, gradebook.item, history.column, folder.resolve().name)
    out_of = gradebook.out_of or stated_maximum(export, column) or len(lab.example.tasks)
    fractions, replaceable = {}, set()
    for student, result in marking.results.items():
        if result.score is not None:
            fractions[student] = result.score / len(lab.example.tasks)
            earlier = history.submissions.get(student)
            is_changed = result.submission and not has_same_answers(result.submission, earlier)
            if gradebook.replace or result.is_scored_by_teacher or is_changed:
                replaceable.add(student)
    # A score that the teacher has cleared is taken back, if the export still has its grade.
    for row, student in export.students.items():
        if (score := teacher_grades.get(student, TeacherGrade()).score) is not None:
            withdrawn = round(score / len(lab.example.tasks) * out_of, 2)
            if withdrawn in possible_values(export.cell(row, column.position)):
                replaceable.add(student)
    grades = decide_grades(export, column, out_of, fractions, replaceable)
    warnings = marking.collected.warnings
    if column.warning:
        warnings.append(column.warning)
    warnings.extend(scale_warnings(grades, is_out_of_given=gradebook.out_of is not None))
    warnings.extend(student_warnings(grades, fractions, Directory(lab.assignments)))
    return grades


def _is_inside(file: str, folder: Path) -> bool:
    try:
        return Path(file).resolve().is_relative_to(folder.resolve())
    except (OSError, ValueError):  # a name inside a zip need not be a valid path on this system
        return False
