"""The teacher's own scores (`lab grade`), which stand in place of the marker's.

They are stored in `teacher/grades.json`, and every later marking reads them.
"""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ..files import load_json
from ..limits import require_at_most
from ..messages import InputError, Text
from .answer_sheets import require_known_version
from .folder import Lab, json_with_student_lines, write_tree
from .students import Directory, Student

GRADES_FILE = Path("teacher", "grades.json")
GRADES_VERSION = 1
MAX_COMMENT = 10_000  # characters


class TeacherGrade(NamedTuple):
    """A score that the teacher gave, a comment for the student, or both.

    A score that has been cleared is remembered, so that the next upload.csv can remove it from the
    gradebook.
    """

    score: float | None = None
    comment: str = ""
    is_cleared: bool = False

    @property
    def standing_score(self) -> float | None:
        """The score that takes the place of the marker's, or None if the marker's counts."""
        return None if self.is_cleared else self.score


def load_grades(folder: Path, lab: Lab) -> dict[Student, TeacherGrade]:
    """Read the teacher's scores, if there are any.

    Raises:
        InputError: If their file is damaged, or from a later release.
    """
    path, directory = folder / GRADES_FILE, Directory(lab.assignments)
    if not path.is_file():
        return {}
    try:
        stored = load_json(path)
        require_known_version(stored["version"], GRADES_VERSION)
        grades = {}
        for record in stored["students"]:
            student, score = directory.with_id(record["id"]), record["score"]
            if student is None or not 0 <= (0 if score is None else score) <= len(
                lab.example.tasks
            ):
                raise ValueError(record)
            grades[student] = TeacherGrade(
                score, str(record["comment"]), bool(record["is_cleared"])
            )
        return grades
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError("{path} is damaged", path=path) from None


def set_grade(folder: Path, lab: Lab, student_id: str, score: float, comment: str = "") -> Student:
    """Record the teacher's score for a student, in place of any earlier one.

    Raises:
        InputError: If the lab has no such student, or the score is not one that a sheet can earn.
    """
    student, out_of = _student_with_id(lab, student_id), len(lab.example.tasks)
    if not (math.isfinite(score) and 0 <= score <= out_of):
        raise InputError(
            "the score must be from 0 to {out_of}, which is the lab's number of marks, not {score}",
            out_of=out_of,
            score=score,
        )
    grade = TeacherGrade(int(score) if score == int(score) else score, _checked(comment))
    _save(folder, load_grades(folder, lab) | {student: grade})
    return student


def set_comment(folder: Path, lab: Lab, student_id: str, comment: str) -> Student:
    """Record a comment for a student. Whichever score counted before still counts."""
    student, grades = _student_with_id(lab, student_id), load_grades(folder, lab)
    grade = grades.get(student, TeacherGrade())._replace(comment=_checked(comment))
    _save(folder, grades | {student: grade})
    return student


def _checked(comment: str) -> str:
    require_at_most(len(comment), MAX_COMMENT, Text("characters in a comment"))
    return comment


def clear_grade(folder: Path, lab: Lab, student_id: str) -> Student:
    """Remove the teacher's score and comment. Raise InputError if they had given neither."""
    student, grades = _student_with_id(lab, student_id), load_grades(folder, lab)
    grade = grades.get(student, TeacherGrade())
    if grade.standing_score is None and not grade.comment:
        raise InputError("{student} has no score of yours to clear", student=student.name_and_id)
    _save(folder, grades | {student: TeacherGrade(grade.score, is_cleared=True)})
    return student


def _student_with_id(lab: Lab, student_id: str) -> Student:
    student = Directory(lab.assignments).with_id(student_id)
    if student is None:
        ids = [each.id for each in lab.assignments]
        raise InputError(
            "the lab has no student '{id}'. Its ids are: {ids}", id=student_id, ids=ids
        )
    return student


def _save(folder: Path, grades: Mapping[Student, TeacherGrade]) -> None:
    records = [{"id": student.id, **grade._asdict()} for student, grade in grades.items()]
    write_tree(folder, {GRADES_FILE: json_with_student_lines({"version": GRADES_VERSION}, records)})
