"""Mark every submission of a class, and flag those that seem to be copied from a classmate.

Follow-through alone would reward a copied sheet, because its later steps all follow from its first.
So each sheet is compared with the answers that the other students' data give. Answers that turn out
to be a classmate's earn no follow-through marks, and the teacher is shown the evidence.
"""

import math
from bisect import bisect_left, bisect_right
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from ..messages import Text
from ..progress import Progress, ignore_progress, with_progress
from .assignment import Assignment
from .attempts import answers_with_rounding
from .folder import Lab
from .marking import Marks, follow_through, withhold_follow_through
from .students import Directory, Student
from .submissions import Submission
from .tasks import Question, Task

# An answer matches a classmate's if they differ by no more than the sum of these two.
MATCH_HALF_UNITS = 3  # halves of the last decimal that the step asks for
MATCH_RELATIVE_TOLERANCE = 2e-4  # a fraction of the answer

# A sheet counts as copied only if its matches with one classmate pass all three of these tests.
# 1. They are at least this fraction of the answers that the student gave.
MIN_MATCHING_FRACTION = 0.2
# 2. So many of them are large. Seasonal factors are all near 1, so they often match by accident.
MIN_LARGE_MATCHES, LARGE_VALUE = 3, 50
# 3. So many of them are calculated from x, and are wrong for the student's own x.
MIN_MATCHES_AGAINST_OWN_DATA = 2

HARDEST_STEPS_SHOWN = 5

# A student's status. These words are values in gradebook.csv and in JSON, so they must not change.
MARKED = Text("marked")
DOUBTFUL = Text("doubtful")  # marked, but with a flag
UNREADABLE = Text("unreadable")
NOT_HANDED_IN = Text("not handed in")

COPIED_CAUSE = Text("these answers belong to another student's data")
NOT_OWN_DATA_FLAG = Text(
    "too few answers agree with the student's own data, so no step earns a mark for following "
    "from earlier answers"
)


class CopiedAnswers(NamedTuple):
    """The answers in a sheet that match one classmate's."""

    classmate: Student
    values: dict[Question, float]  # the classmate's value for each question that matches


class StudentResult(NamedTuple):
    """One student's outcome."""

    submission: Submission | None = None  # None if nothing was handed in
    marks: Marks | None = None  # None if there is no readable answer sheet
    flags: Sequence[str] = ()  # the reasons for the teacher to review the sheet
    copied: CopiedAnswers | None = None
    teacher_score: float | None = None  # it takes the place of the sheet's score
    comment: str = ""  # the teacher's, for the student

    @property
    def is_scored_by_teacher(self) -> bool:
        """Whether the teacher has given their own score, which also settles any doubt."""
        return self.teacher_score is not None

    @property
    def score(self) -> float | None:
        """The teacher's score, or else the sheet's. It is None if there is neither."""
        if self.is_scored_by_teacher:
            return self.teacher_score
        return self.marks.score if self.marks else None

    def on_scale(self, top_grade: float, marks_in_lab: int) -> float | None:
        """Return the score as a grade out of `top_grade`, rounded as upload.csv has it."""
        return None if self.score is None else round(self.score / marks_in_lab * top_grade, 2)

    @property
    def status(self) -> Text:
        """One of MARKED, DOUBTFUL, UNREADABLE and NOT_HANDED_IN."""
        if self.is_scored_by_teacher:
            return MARKED
        if self.marks is None:
            return NOT_HANDED_IN if self.submission is None else UNREADABLE
        return DOUBTFUL if self.flags else MARKED

    @property
    def lateness(self) -> str:
        """How late the platform says that the sheet was, or "". It never changes the score."""
        return self.submission.lateness if self.submission else ""

    @property
    def cause(self) -> str | None:
        """The likely cause of the first lost mark. It may mention copying, so is the teacher's."""
        first_wrong = self.marks.first_wrong if self.marks else None
        if first_wrong is None:
            return None
        copied_values = self.copied.values if self.copied else {}
        if any(question in copied_values for question in first_wrong.task.questions):
            return COPIED_CAUSE
        return first_wrong.mistake


def mark_class(
    lab: Lab, submissions: Mapping[Student, Submission], progress: Progress = ignore_progress
) -> dict[Student, StudentResult]:
    """Return a result for every student in the lab, including those who handed in nothing.

    Each sheet is first marked by itself, with follow-through. Then it is compared with the rest of
    the class, and any follow-through marks that it does not deserve are withheld.
    """
    provisional_marks = {
        student: follow_through(lab.assignments[student], submission.answers)
        for student, submission in with_progress(list(submissions.items()), progress)
        if submission.answers is not None
    }
    class_answers = ClassAnswers(lab.assignments, provisional_marks)
    directory = Directory(lab.assignments)
    results = {student: StudentResult(submissions.get(student)) for student in lab.assignments}
    for student, provisional in provisional_marks.items():
        submission = submissions[student]
        copied = class_answers.find_copied(student, provisional)
        copied_questions = set(copied.values) if copied else set()
        final = withhold_follow_through(provisional, copied_questions)
        flags = list(submission.flags)
        if copied:
            flags.append(
                Text(
                    "{count} of {answered} answers match those of {classmate}",
                    count=len(copied.values),
                    answered=len(submission.answers or ()),
                    classmate=directory.label(copied.classmate),
                )
            )
        elif final.score < provisional.score and not provisional.is_own:
            flags.append(NOT_OWN_DATA_FLAG)
        results[student] = StudentResult(submission, final, flags, copied)
    return results


def hardest_steps(class_marks: Sequence[Marks]) -> list[tuple[Task, int]]:
    """Return the steps that the most students lost, each with the number of those students."""
    lost = [step.task for marks in class_marks for step in marks.steps if not step.earned]
    task_by_key = {task.key: task for task in lost}
    counts = Counter(task.key for task in lost)
    return [(task_by_key[key], count) for key, count in counts.most_common(HARDEST_STEPS_SHOWN)]


class ClassAnswers:
    """An index of every value that could be copied from each student, by question.

    A student's values are their exact solution, their solution when each step is rounded, and the
    answers that they handed in, where those were evidently worked from their own data.
    """

    def __init__(
        self, assignments: Mapping[Student, Assignment], marks: Mapping[Student, Marks]
    ) -> None:
        self._values: dict[Question, list[tuple[float, Student]]] = defaultdict(list)
        for student, assignment in assignments.items():
            rounded = answers_with_rounding(assignment.tasks)
            steps = marks[student].steps if student in marks and marks[student].is_own else []
            handed_in = {step.task.key: step.given for step in steps if step.earned or step.mistake}
            for task in assignment.tasks:
                key = task.key
                for values in (assignment.solution[key], rounded[key], handed_in.get(key, [])):
                    for question, value in zip(task.questions, values):
                        if value is not None and math.isfinite(value):
                            self._values[question].append((value, student))
        for pairs in self._values.values():
            pairs.sort(key=itemgetter(0))

    def find_copied(self, student: Student, marks: Marks) -> CopiedAnswers | None:
        """Return the sheet's matches with the classmate whom it matches most, if it seems copied.

        A step that is right for the student's own data is not compared.
        """
        matches_by_classmate: dict[Student, dict[Question, float]] = defaultdict(dict)
        against_own_data: set[Question] = set()
        answered = 0
        for step in marks.steps:
            for question, value, is_wrong in zip(step.task.questions, step.given, step.wrong):
                answered += value is not None
                if value is None or step.status == "right":
                    continue
                if is_wrong and step.task.uses_data:
                    against_own_data.add(question)
                for their_value, classmate in self._matches(step.task, question, value):
                    matches_by_classmate[classmate].setdefault(question, their_value)
        matches_by_classmate.pop(student, None)
        if not matches_by_classmate:
            return None
        classmate, matches = max(matches_by_classmate.items(), key=lambda pair: len(pair[1]))
        is_copied = (
            len(matches) >= MIN_MATCHING_FRACTION * answered
            and sum(abs(value) > LARGE_VALUE for value in matches.values()) >= MIN_LARGE_MATCHES
            and len(against_own_data.intersection(matches)) >= MIN_MATCHES_AGAINST_OWN_DATA
        )
        return CopiedAnswers(classmate, matches) if is_copied else None

    def _matches(self, task: Task, question: Question, value: float) -> list[tuple[float, Student]]:
        """Return each indexed value for a question that is near `value`, with its student."""
        if not math.isfinite(value):
            return []
        pairs = self._values[question]
        tolerance = MATCH_HALF_UNITS * task.half_unit + MATCH_RELATIVE_TOLERANCE * abs(value)
        start = bisect_left(pairs, value - tolerance, key=itemgetter(0))
        stop = bisect_right(pairs, value + tolerance, key=itemgetter(0))
        return pairs[start:stop]
