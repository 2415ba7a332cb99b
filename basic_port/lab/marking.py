"""Follow-through marking: each step is checked against the student's own earlier answers."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..messages import InputError, Text
from ..reading.cells.words import fold
from .assignment import Assignment
from .sheets import Answers
from .tasks import Known, Task, Work

FILLER = Text("one number is written in place of many answers")
OTHER_DATA = Text("these answers belong to another student's data")


class StepMark(NamedTuple):
    """One step: "right", "follows" from an earlier slip, "wrong" or "blank"."""

    task: Task
    status: str
    given: list[float | None]
    expected: list[float]  # from the student's own earlier answers
    wrong: list[bool]
    mistake: str | None = None

    @property
    def earned(self) -> bool:
        """Whether the step gets its mark."""
        return self.status in ("right", "follows")


class Marks(NamedTuple):
    """The marks of one sheet."""

    steps: list[StepMark]

    @property
    def score(self) -> int:
        """One mark for each step."""
        return sum(step.earned for step in self.steps)

    @property
    def first_wrong(self) -> StepMark | None:
        """The first step that lost its mark."""
        return next((step for step in self.steps if not step.earned), None)


def mark(assignment: Assignment, answers: Answers, others: Iterable[Assignment] = ()) -> Marks:
    """Mark a sheet. `others` are the class's assignments, whose answers may have been copied."""
    asked = {key for task in assignment.tasks for key in _questions(task)}
    if unknown := sorted(answers.keys() - asked):
        raise InputError(
            "the sheet has questions that this lab does not: {keys}",
            keys=list(map(" ".join, unknown)),
        )
    known = assignment.data
    # Zeros follow from zeros, so a number written all over the sheet earns nothing that way.
    fillers = {value for value, count in Counter(answers.values()).items() if count > 5}
    doubts: Known = {}  # how far from each answer the student's unrounded value may be
    steps: list[StepMark] = []
    for task in assignment.tasks:
        given = [answers.get(key) for key in _questions(task)]
        step, slack = _mark_step(task, given, known, doubts, assignment.solution[task.key])
        is_first_slip = step.status == "wrong" and all(s.status != "wrong" for s in steps)
        if is_first_slip and _is_copied(answers, assignment, others):
            step = step._replace(mistake=OTHER_DATA)
        if step.status == "follows" and set(given) <= fillers:
            step = step._replace(status="wrong", wrong=[True] * len(given), mistake=FILLER)
        if step.status == "follows" and all(earlier.earned for earlier in steps):
            step = step._replace(status="right")  # it differs by honest rounding alone
        steps.append(step)
        # Where an answer is missing, later steps may rest on what it should have been.
        usable = [value is not None and math.isfinite(value) for value in given]
        known[task.key] = [(g or 0.0) if u else e for g, e, u in zip(given, step.expected, usable)]
        doubts[task.key] = [_half_unit(task) if u else s for s, u in zip(slack, usable)]
    return Marks(steps)


def _questions(task: Task) -> list[tuple[str, str]]:
    """The keys under which a sheet holds the step's answers."""
    return [(task.key, fold(str(item))) for item in task.items]


def _half_unit(task: Task) -> float:
    return 0.5 * 10.0**-task.decimals * (1 + 1e-6)  # the margin is for exact ties


def _mark_step(
    task: Task, given: list[float | None], known: Known, doubts: Known, right: list[float]
) -> tuple[StepMark, list[float]]:
    expected = _attempt(task, known, task.work)
    slack = _slack(task, known, doubts, expected)
    if not all(map(math.isfinite, expected + slack)):  # the earlier answers lead nowhere
        expected, slack = right, [_half_unit(task)] * len(right)
    is_right = _within(given, right, [_half_unit(task)] * len(right))
    follows = _within(given, expected, slack)
    wrong = [not (r or f) for r, f in zip(is_right, follows)]
    if all(value is None for value in given):
        return StepMark(task, "blank", given, expected, wrong), slack
    if not any(wrong):
        return StepMark(
            task, "right" if all(is_right) else "follows", given, expected, wrong
        ), slack
    slips = (n for n, slip in task.slips if all(_within(given, _attempt(task, known, slip), slack)))
    return StepMark(task, "wrong", given, expected, wrong, next(slips, None)), slack


def _attempt(task: Task, known: Known, work: Work) -> list[float]:
    """Work a step from answers that may be anything, zeros included."""
    try:
        return task.worked(known, work)
    except (ArithmeticError, InputError):
        return [math.nan] * len(task.items)


def _slack(task: Task, known: Known, doubts: Known, expected: list[float]) -> list[float]:
    """How far honest rounding can move each answer.

    A student may have carried more decimals than the sheet shows. So each earlier answer is moved
    by as much as its rounding can hide, and the effects are added to the step's own half unit.
    """
    slack = [_half_unit(task)] * len(expected)
    for name in dict.fromkeys(task.needs):
        for place, doubt in enumerate(doubts.get(name, ())):
            moved = [value + doubt * (i == place) for i, value in enumerate(known[name])]
            effects = zip(slack, _attempt(task, known | {name: moved}, task.work), expected)
            slack = [s + 1.1 * abs(new - old) for s, new, old in effects]  # 1.1: for the curvature
    return slack


def _within(
    given: Sequence[float | None], wanted: Sequence[float], slack: Sequence[float]
) -> list[bool]:
    return [g is not None and abs(g - w) <= s for g, w, s in zip(given, wanted, slack)]


def _is_copied(answers: Answers, own: Assignment, others: Iterable[Assignment]) -> bool:
    """Whether the first answers are another student's. One number alone could match by chance."""
    cells = [(task, i, key) for task in own.tasks for i, key in enumerate(_questions(task))][:3]
    given = [answers.get(key) for _, _, key in cells]
    slack = [4 * _half_unit(cells[0][0])] * len(cells)
    return any(
        all(_within(given, [other.solution[task.key][i] for task, i, _ in cells], slack))
        for other in others
        if other is not own
    )
