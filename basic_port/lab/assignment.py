"""One student's assignment: an invented series, and the steps to work on it.

`invent_assignment` draws the data when a lab is created. Everything else, including the solution,
is computed from the four fields of `Assignment`, so only those are stored. This file also holds the
problem statement, which the handout, the workbook and the web page share.
"""

import random
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ..annex.subroutines import SUM_TOLERANCE
from ..limits import require_int, require_one_of
from ..messages import InputError, MethodName, Text
from ..numerics.sums import total
from ..result import Step
from ..series import Series, Timeline
from ..worked.formulas import Choice, Variable, stored_values
from ..worked.steps import Observations, working_of
from .designs import DESIGNS, LAB_METHODS, Design, Problem
from .tasks import CellName, Task, tasks_of

DEFAULT_PERIOD, MAX_PERIOD = 4, 12
MIN_LEAD = 0.05  # the best option of a choice beats the next by at least this fraction of its score
MAX_DRAWS = 200  # if none of so many random series is suitable, the last one is used
# The years in which dated series start, early enough for every series to lie in the past.
SEASONAL_START_YEAR, YEARLY_START_YEAR = 2021, 2012

PRODUCTS = (
    Text("bicycles"),
    Text("pallets of floor tiles"),
    Text("boxes of candles"),
    Text("tonnes of fertiliser"),
    Text("barrels of olive oil"),
)
TIME_UNIT_BY_PERIOD = {1: Text("year"), 2: Text("half-year"), 4: Text("quarter"), 12: Text("month")}


@dataclass(frozen=True)
class Assignment:
    """What a student's handout gives. The fields' names are keys of `teacher/lab.json`.

    Attributes:
        method: One of `LAB_METHODS`.
        period: The number of seasons, which is 1 in a lab with no seasons.
        x: The series.
        given: The other numbers that the student is given. They are options of the method, such
            as "alpha" and the starting "level".
    """

    method: str
    period: int
    x: list[int]
    given: dict[str, Any]

    @property
    def design(self) -> Design:
        """The kind of lab."""
        return DESIGNS[self.method]

    @property
    def title(self) -> Text:
        """The lab's name for students."""
        return self.design.title

    @property
    def horizon(self) -> int:
        """How many forecasts the student makes."""
        return self.period if self.design.horizon is None else self.design.horizon

    @cached_property
    def steps(self) -> list[Step]:
        """The worked solution."""
        return self.design.solve(Problem(self.method, self.series, self.given, self.horizon))

    @cached_property
    def tasks(self) -> list[Task]:
        """The marked steps, in the order in which they are worked."""
        return tasks_of(self.steps, self.design.marked_steps)

    @cached_property
    def sections(self) -> list[list[Task]]:
        """The steps, grouped under the handout's numbered headings.

        Most sections are one step. A smoothing method updates its level at each t, and every update
        is a step, so all those steps form one section. The same goes for its slope and its factors.
        """
        by_key: dict[str, list[Task]] = {}
        for task in self.tasks:
            by_key.setdefault(section_key(task), []).append(task)
        return list(by_key.values())

    @cached_property
    def numbers(self) -> dict[str, int]:
        """The number of each step's section, counted from 1, by the step's key."""
        return {
            task.key: number for number, section in enumerate(self.sections, 1) for task in section
        }

    def section_title(self, task: Task) -> Text:
        """Return the numbered title of a step's section, such as "1. Level"."""
        return Text("{number}. {title}", number=self.numbers[task.key], title=task.title)

    def caption(self, task: Task) -> Text:
        """Return the name by which a step is shown, such as "1. Level, t = 3"."""
        title = self.section_title(task)
        is_repeated = len(self.sections[self.numbers[task.key] - 1]) > 1
        return Text("{step}, t = {t}", step=title, t=task.items[0]) if is_repeated else title

    @cached_property
    def observations(self) -> Variable:
        """The variable x of the worked solution."""
        sources = (source for task in self.tasks for source in task.sources)
        return next(source for source in sources if isinstance(source, Observations))

    @cached_property
    def solution(self) -> dict[str, list[float]]:
        """Each step's unrounded right answers, under the step's key."""
        return {task.key: [variable.at(row) for variable, row in task.cells] for task in self.tasks}

    @property
    def parameters(self) -> list[Variable]:
        """The single numbers that the student is given, such as α."""
        sources = dict.fromkeys(source for task in self.tasks for source in task.sources)
        return [each for each in sources if each.formula is None and each.rows is None]

    @property
    def starting_values(self) -> list[CellName]:
        """The given cells with which a smoothing method's columns begin, such as a(0)."""
        columns = dict.fromkeys(variable for task in self.tasks for variable, _ in task.cells)
        return [
            (each, row) for each in columns for row, start in each.starts.items() if start is None
        ]

    @property
    def series(self) -> Series:
        """The data as a Series. Yearly, quarterly and monthly data have dates."""
        is_dated = self.period in (1, 4, 12) and self.horizon > 0  # years would rule out seasons
        start = YEARLY_START_YEAR if self.period == 1 else SEASONAL_START_YEAR * self.period
        timeline = Timeline("year", self.period, start) if is_dated else Timeline()
        return Series([float(value) for value in self.x], self.period, timeline)


def invent_assignment(method: str, period: int, generator: random.Random) -> Assignment:
    """Draw a realistic series that is short enough to work by hand.

    A series is drawn again if a student could skip normalising its seasonal factors unnoticed, or
    if rounding could change the outcome of a choice.
    """
    for _ in range(MAX_DRAWS):
        assignment = Assignment(method, period, *DESIGNS[method].draw(period, generator))
        if _does_normalising_matter(assignment) and _is_choice_clear(assignment):
            break
    return assignment


def section_key(task: Task) -> str:
    """Return the key that all the steps of a section share.

    A step that is repeated for each t has that t at the end of its own key, so "level_3" gives
    "level_". Any other key, such as "m1", is returned as it is.
    """
    return re.sub(r"(?<=_)\d+$", "", task.key)


def problem_statement(assignment: Assignment) -> Text:
    """Return the problem statement: an invented firm that needs to know about its sales."""
    n, is_dated = len(assignment.x), assignment.horizon > 0
    story = Text(
        "A wholesaler has recorded how many {product} it sold in each {unit}. These sales are "
        "x(t), for t = 1 to {n}.",
        product=PRODUCTS[assignment.x[0] % len(PRODUCTS)],
        unit=TIME_UNIT_BY_PERIOD.get(assignment.period, Text("period"))
        if is_dated
        else Text("week"),
        n=n,
    )
    usual_purpose = Text(
        "To plan its orders, it needs forecasts up to t = {last}, and a measure of how well the "
        "model fits the past sales.",
        last=n + assignment.horizon,
    )
    return Text("{first} {second}", first=story, second=assignment.design.purpose or usual_purpose)


def checked_period(method: str, period: int | None) -> int:
    """Return a lab's period: the teacher's, the default, or 1 if the lab has no seasons.

    Raises:
        InputError: If there is no such lab, or it cannot have that period.
    """
    require_one_of("--method", method, LAB_METHODS)
    if DESIGNS[method].has_seasons:
        return require_int("--period", DEFAULT_PERIOD if period is None else period, 2, MAX_PERIOD)
    if period is not None:
        raise InputError(
            "the lab `{method}` has no period to choose, so it takes no {--period}",
            method=MethodName(method),
        )
    return 1


def _is_choice_clear(assignment: Assignment) -> bool:
    """Tell whether the best option of a lab's last step leads by more than rounding can change."""
    choice = assignment.tasks[-1].cells[0][0].formula
    if not isinstance(choice, Choice):
        return True
    scores = (score.evaluate(stored_values, {}) for _, score in choice.options)
    best, second, *_ = sorted(scores, reverse=choice.takes_highest)
    return bool(abs(best - second) > MIN_LEAD * abs(best))


def _does_normalising_matter(assignment: Assignment) -> bool:
    """Tell whether skipping the first normalisation would change more than rounding can.

    The answer is True for a method that has no such step.
    """
    solution = assignment.solution
    # The listing does not normalise factors whose sum is this near the period, but a student would.
    raw_sums = [total(solution[key]) for key in ("first_raw", "final_raw") if key in solution]
    if any(abs(raw_sum - assignment.period) <= SUM_TOLERANCE for raw_sum in raw_sums):
        return False
    task = next((task for task in assignment.tasks if task.key == "first_c"), None)
    if task is None:
        return True
    raw = next(variable for variable in working_of(assignment.steps) if variable.key == "first.raw")
    change: float = max(
        abs(before - after) for before, after in zip(raw.values, solution[task.key])
    )
    return change > 5 * 10.0**-task.decimals  # five units of the last decimal that is asked for
