"""What `lab new`, `lab add` and `lab check` print: a page for people, or data for JSON and CSV."""

from typing import Any

from ..messages import Text
from ..output.page import Page, Paragraph
from .check_class import Marking
from .class_results import StudentResult, hardest_steps
from .create import LabCreation
from .folder import Lab
from .marking import Marks
from .students import Directory, Student
from .submissions import with_file_name
from .teacher_pages import summary_page
from .upload import GradeConflict, Grades

# The keys of each student's record that `lab check --format csv` prints.
MARKING_CSV_COLUMNS = ("id", "name", "score", "out_of", "first_wrong_step", "mistake", "status")


def creation_page(created: LabCreation, has_default_seed: bool = False) -> Page:
    """Return the summary of `lab new` or `lab add`: who got an assignment, and what to do next."""
    folder, label = created.handouts.parent, created.directory.label
    lines = [Text("Students: {ids}.", ids=list(map(label, created.students)))]
    if created.already:
        already = list(map(label, created.already))
        lines.append(Text("Already in the lab: {students}.", students=already))
    if all(student.participant for student in created.students):
        lines.append(Text("In Moodle, upload {path} as feedback files.", path=created.handouts))
    else:
        lines += [
            Text("Give each student their own folder from {path}.", path=folder / "students"),
            Text(
                "To have Moodle hand the folders out, create the lab with Moodle's grading "
                "worksheet as {--students}."
            ),
        ]
    lines.append(Text("Keep {path} to yourself: it holds the solutions.", path=folder / "teacher"))
    if has_default_seed:
        lines.append(
            Text(
                "This lab has the default seed, so another lab made in the same way has the same "
                "data, and so could a student's. For a real class, give a secret {--seed}."
            )
        )
    if not created.has_workbooks:
        lines.append(
            Text(
                "The answer sheets are CSV files only. If basic-port is installed with its excel "
                "extra, each student also gets answers.xlsx."
            )
        )
    return Page(Text("Assignments made: {n}", n=len(created.students)), [*map(Paragraph, lines)])


def creation_data(created: LabCreation) -> dict[str, Any]:
    """Return what `lab new` or `lab add` prints as JSON."""
    return {
        "folder": str(created.handouts.parent),
        "students": [{"id": student.id, "name": student.name} for student in created.students],
        "handouts": str(created.handouts),
        "already": [{"id": student.id, "name": student.name} for student in created.already],
        "warnings": list(created.warnings),
    }


def marking_page(lab: Lab, marking: Marking) -> Page:
    """Return the summary of `lab check`: the scores, and where the files were written."""
    location = Text(
        "The gradebook, the class report and each student's feedback are in {path}.",
        path=marking.folder,
    )
    return summary_page(
        lab, marking.marked, marking.results, [location, *marking.notes], marking.top_grade
    )


def marking_data(lab: Lab, marking: Marking) -> dict[str, Any]:
    """Return what `lab check` prints as JSON.

    "students" has those who were marked this time, and "missing" has the ids of all the others.
    "earlier" has the ids among "missing" that have a score from an earlier marking.
    """
    marked, collected = marking.marked, marking.collected
    not_marked = [student for student in marking.results if student not in marked]
    hardest = hardest_steps([result.marks for result in marked.values() if result.marks])
    directory = Directory(marking.results)
    top_grade = marking.grades.out_of if marking.grades else marking.top_grade
    flags = [
        with_file_name(directory.label(student), flag)
        for student, result in marked.items()
        if not result.is_scored_by_teacher
        for flag in result.flags
    ]
    return {
        "students": [
            _student_record(student, result, len(lab.example.tasks), top_grade)
            for student, result in marked.items()
        ],
        "missing": [student.id for student in not_marked],
        "earlier": [
            student.id for student in not_marked if marking.results[student].score is not None
        ],
        "unreadable": [
            {"file": path, "reason": reason} for path, reason in collected.unreadable.items()
        ],
        "hardest_steps": [{"step": task.key, "lost": count} for task, count in hardest],
        "folder": str(marking.folder),
        "warnings": [*collected.warnings, *flags],
        "upload": _upload_record(marking.grades) if marking.grades else None,
    }


def _student_record(
    student: Student, result: StudentResult, out_of: int, top_grade: float | None
) -> dict[str, Any]:
    marks = result.marks or Marks([])  # a student whom the teacher has graded may have no sheet
    return {
        "id": student.id,
        "name": student.name,
        "score": result.score,
        "out_of": out_of,
        "first_wrong_step": marks.first_wrong.task.key if marks.first_wrong else None,
        "mistake": result.cause,
        "steps": {step.task.key: step.status for step in marks.steps},
        "status": result.status,
        "flags": list(result.flags),
        "file": result.submission.file if result.submission else None,
        "late": bool(result.lateness),
        "sheet_score": result.marks.score if result.marks else None,
        "comment": result.comment or None,
        "grade": result.on_scale(top_grade, out_of) if top_grade else None,
    }


def _upload_record(grades: Grades) -> dict[str, Any]:
    def records(conflicts: list[GradeConflict]) -> list[dict[str, Any]]:
        return [
            {"id": student.id, "existing": existing, "computed": computed}
            for student, existing, computed in conflicts
        ]

    return {
        "column": grades.column.heading,
        "out_of": grades.out_of,
        "kept": records(grades.kept),
        "replaced": records(grades.replaced),
    }
