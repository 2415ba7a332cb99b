"""Finding answers that are a classmate's."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping
from operator import itemgetter
from typing import NamedTuple

from ..students import Student
from ..worksheet.assignment import Assignment
from ..worksheet.tasks import Question, solve
from .rule import Marks

LEAST_SHARE = 0.2  # of the answers given
# Factors near 1 are often alike by chance, so some of the matches must be of the data's size.
LEAST_LARGE, LARGE = 3, 50


class Copied(NamedTuple):
    """Whose answers they are, and the classmate's value for each."""

    source: Student
    values: dict[Question, float]


class Classmates:
    """Everyone's true answers, and those that they worked from their own data and handed in."""

    def __init__(
        self, assignments: Mapping[Student, Assignment], marks: Mapping[Student, Marks]
    ) -> None:
        self._values: dict[Question, list[tuple[float, Student]]] = defaultdict(list)
        for student, assignment in assignments.items():
            by_hand = solve(assignment.tasks, assignment.data, rounded=True)
            steps = marks[student].steps if student in marks and marks[student].is_own else []
            given = {step.task.key: step.given for step in steps if step.earned or step.mistake}
            for task in assignment.tasks:
                for values in (
                    assignment.solution[task.key],
                    by_hand[task.key],
                    given.get(task.key, []),
                ):
                    for question, value in zip(task.questions, values):
                        if value is not None and math.isfinite(value):
                            self._values[question].append((value, student))
        for entries in self._values.values():
            entries.sort(key=itemgetter(0))

    def copied_by(self, student: Student, marks: Marks) -> Copied | None:
        """The classmate with whom the sheet shares most answers, if that is too many for chance."""
        shared: dict[Student, dict[Question, float]] = defaultdict(dict)
        foreign, answered = set(), 0  # answers that use the data, and do not fit the student's
        for step in marks.steps:
            for question, value, is_wrong in zip(step.task.questions, step.given, step.wrong):
                answered += value is not None
                if value is None or step.status == "right":
                    continue
                if is_wrong and step.task.uses_data:
                    foreign.add(question)
                for other_value, other in self._near(question, value, 3 * step.task.half_unit):
                    shared[other].setdefault(question, other_value)
        shared.pop(student, None)
        source = max(shared, key=lambda other: len(shared[other]), default=None)
        values = shared[source] if source else {}
        is_many = len(values) >= LEAST_SHARE * answered
        are_telling = sum(abs(value) > LARGE for value in values.values()) >= LEAST_LARGE
        if source and is_many and are_telling and len(foreign.intersection(values)) > 1:
            return Copied(source, values)
        return None

    def _near(self, question: Question, value: float, slack: float) -> list[tuple[float, Student]]:
        entries, slack = self._values[question], slack + 2e-4 * abs(value)
        if not math.isfinite(value):
            return []
        start = bisect_left(entries, value - slack, key=itemgetter(0))
        return entries[start : bisect_right(entries, value + slack, key=itemgetter(0))]
