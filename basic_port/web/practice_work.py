"""A student's work on a practice exercise: its data, the answers so far, the hints, and the marks.

An exercise is a lab's assignment, drawn from a seed that no graded lab can have. It is marked by
the labs' own rule, except that a step earns nothing once a hint has revealed one of its answers.
"""

import json
import random
import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import lru_cache
from typing import NamedTuple

from ..lab.answer_sheets import parse_answer
from ..lab.assignment import DEFAULT_PERIOD, Assignment, invent_assignment
from ..lab.designs import DESIGNS
from ..lab.marking import MarkedStep, follow_through
from ..lab.tasks import CellName, Task
from ..messages import Text
from ..worked.formulas import cells_read
from .storage import Storage

# An earlier release kept the fields of its practice form, for all the methods, in this one file.
OLD_FORM = "old-practice-form"


class Part(NamedTuple):
    """What the page calls one step, and shows at one time.

    It is usually one section of the lab's handout. Sections that must be worked together, row by
    row, make one part. Each of its `tasks` is worth one mark.
    """

    number: int
    sections: Sequence[list[Task]]
    tasks: Sequence[Task]

    @property
    def title(self) -> str:
        """Its sections' titles, as one."""
        titles = [section[0].title for section in self.sections]
        return titles[0] if len(titles) == 1 else Text("{titles}", titles=titles)


@lru_cache(maxsize=4)
def exercise(method: str, seed: int) -> Assignment:
    """Return a practice exercise. No graded lab has its data, as their seeds begin otherwise."""
    period = DEFAULT_PERIOD if DESIGNS[method].has_seasons else 1
    return invent_assignment(method, period, random.Random(f"practice {method} {seed}"))


def parts_of(assignment: Assignment) -> list[Part]:
    """Return an exercise's parts. A smoother's level, slope and factor are worked together."""
    by_row = [section for section in assignment.sections if len(section) > 1]
    groups = [[section] for section in assignment.sections if len(section) == 1]
    parts = []
    for number, sections in enumerate([by_row, *groups] if by_row else groups, 1):
        keys = {task.key for section in sections for task in section}
        parts.append(
            Part(number, sections, [task for task in assignment.tasks if task.key in keys])
        )
    return parts


def box_name(task: Task, position: int) -> str:
    """Return the name of one answer's box, such as "m1.4"."""
    return ".".join(task.questions[position])


@dataclass
class Work:
    """All that is stored of one exercise.

    Attributes:
        method: The lab.
        seed: It decides the data.
        drilled: In a drill, the number of the one part that is asked. Otherwise 0.
        answers: What has been typed in each box.
        hints: How many hints have been taken, by the number of their part.
        worked: The box whose worked row is on show, by the number of its part.
        revealed: The keys of the tasks that earn nothing, because a hint has shown an answer.
        meanings: The option chosen in each of the closing questions, by its number.
    """

    method: str
    seed: int
    drilled: int = 0
    answers: dict[str, str] = field(default_factory=dict)
    hints: dict[str, int] = field(default_factory=dict)
    worked: dict[str, str] = field(default_factory=dict)
    revealed: list[str] = field(default_factory=list)
    meanings: dict[str, int] = field(default_factory=dict)

    @property
    def assignment(self) -> Assignment:
        """The exercise itself."""
        return exercise(self.method, self.seed)

    def texts(self) -> dict[str, str]:
        """Return what each box holds. In a drill, the earlier parts are filled in already."""
        given = {
            box_name(task, position): task.written(value)
            for part in parts_of(self.assignment)[: max(self.drilled - 1, 0)]
            for task in part.tasks
            for position, value in enumerate(self.assignment.solution[task.key])
        }
        return {**self.answers, **given}

    def marks(self) -> dict[str, MarkedStep]:
        """Return every task, marked, by its key."""
        return _marks(self.method, self.seed, tuple(self.texts().items()))

    def score(self) -> int:
        """Return how many tasks have earned their mark."""
        return sum(step.earned and key not in self.revealed for key, step in self.marks().items())

    def reveal(self, part: Part, step: MarkedStep, position: int) -> None:
        """Show an answer's worked row, and give up the mark of each task that this gives away."""
        self.worked[str(part.number)] = box_name(step.task, position)
        inputs = inputs_of_answer(step.task, position)
        for key, other in self.marks().items():
            # Where an earlier answer is missing, the worked row has to use the right one.
            gives_away = any(
                cell in inputs and step.read(*cell) != given
                for cell, given in zip(other.task.cells, other.given)
            )
            if (other is step or gives_away) and not other.earned and key not in self.revealed:
                self.revealed.append(key)


@lru_cache(maxsize=4)
def _marks(method: str, seed: int, texts: tuple[tuple[str, str], ...]) -> dict[str, MarkedStep]:
    assignment, typed = exercise(method, seed), dict(texts)
    answers = {
        question: parse_answer(text, "")
        for task in assignment.tasks
        for position, question in enumerate(task.questions)
        if (text := typed.get(box_name(task, position)))
    }
    return {step.task.key: step for step in follow_through(assignment, answers).steps}


def inputs_of_answer(task: Task, position: int) -> set[CellName]:
    """Return the data and the earlier answers that one answer needs, through any intermediates."""
    intermediates = set(task.working) - {variable for variable, _ in task.cells}
    inputs: set[CellName] = set()
    waiting = [task.cells[position]]
    while waiting:
        for cell in set(cells_read(*waiting.pop())) - inputs:
            inputs.add(cell)
            if cell[0] in intermediates:
                waiting.append(cell)
    return inputs


def next_to_do(steps: Sequence[MarkedStep]) -> tuple[MarkedStep, int] | None:
    """Return the step and the position of the first wrong answer, or else the first blank one."""
    places = [
        (step, position)
        for step in steps
        if not step.earned
        for position in _in_working_order(step.task)
        if step.wrong[position] or step.given[position] is None
    ]
    wrong = [(step, position) for step, position in places if step.given[position] is not None]
    return next(iter(wrong or places), None)


def _in_working_order(task: Task) -> list[int]:
    """Return the positions of a task's answers. A line's b comes before its a, which needs b."""
    return sorted(range(len(task.cells)), key=lambda each: task.working.index(task.cells[each][0]))


def new_work(method: str, drilled: int = 0) -> Work:
    """Return an exercise with fresh data."""
    return Work(method, secrets.randbelow(2**32), drilled)


def _record_name(method: str, drilled: int) -> str:
    return f"drill-{method}-{drilled}.json" if drilled else f"practice-{method}.json"


def save_work(storage: Storage, work: Work) -> None:
    """Store an exercise."""
    storage.write_record(_record_name(work.method, work.drilled), asdict(work))


def stored_work(storage: Storage, method: str, drilled: int = 0) -> Work | None:
    """Return the exercise that the student has begun, or None if there is none."""
    if record := storage.read_record(_record_name(method, drilled)):
        return Work(**record)
    return None if drilled else _work_in_old_form(storage, method)


def _work_in_old_form(storage: Storage, method: str) -> Work | None:
    """Read a method's answers from fields such as {"seed": "7", "traditional.m1.4": "261.25"}."""
    fields = json.loads(storage.read(OLD_FORM) or "{}") or {}
    answers = {
        name.removeprefix(f"{method}."): text
        for name, text in fields.items()
        if name.startswith(f"{method}.") and not name.startswith(f"{method}.row.") and text
    }
    return Work(method, int(fields.get("seed") or 0), answers=answers) if answers else None
