"""The rule of marking: one mistake costs one mark.

The steps are marked in order, each with the formulas of the worked solution.

1. A step earns its mark if each answer is the true one, or follows from the student's earlier
   answers. Those are tried as they are written, and with a wrong one replaced by what it should
   have been. Any rounding that the handout allows costs nothing.
2. If a step is wrong, the marker looks for a mistake that gives exactly those answers: one of the
   worked solution's usual mistakes, a miscopied datum, or a wrong way to round. The step loses its
   mark, but a later step that differs only by the same mistake keeps its own.
3. A follow-through mark is withheld if the sheet does not rest on the student's own data, if the
   answers are a classmate's, or if a made-up number has left nothing to calculate. Nor does a
   choice count on such a sheet, because it may be a guess. `withhold_follow_through` applies this
   last part, once the whole class has been compared.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, reduce
from itertools import combinations, product
from typing import NamedTuple

from ..messages import Text
from ..numerics.sums import mean
from ..worked.formulas import Reader, stored_values
from ..worked.rounding import Uncertain, as_uncertain
from .answer_sheets import Answers
from .assignment import Assignment
from .attempts import (
    NO_MISTAKE,
    Attempt,
    MarkedSoFar,
    Mistake,
    SensitivityReader,
    WorkedAnswers,
    usual_mistakes,
)
from .tasks import CellName, Question, Task

MIN_OWN_FRACTION = 1 / 3  # of the work on the data must fit the student's own data
MAX_REPEATS = 5  # a number that fills more cells than this is taken to be made up
MAX_MISCOPIED = 2  # a sheet that needs more changes to the data rests on other data
MAX_NEWTON_STEPS = 10
MAX_WAYS_TO_CORRECT = (
    12  # past this, the earlier wrong steps are corrected all together or not at all
)
# A step depends on x if other data would move a result by this fraction, plus some rounding.
MIN_SENSITIVITY = 0.005

TRUNCATED = Text("digits are cut off, but the last one that is kept should be rounded")
FEW_DECIMALS = Text("the answers have fewer decimals than are asked for")
FILLER = Text("one number is written in place of many answers")
TRUNCATING = Mistake(TRUNCATED, truncates=True)
DROPPING_DECIMALS = Mistake(FEW_DECIMALS, drops_decimals=True)

# Why a step that follows from the earlier answers earns nothing. The student reads these.
TOO_FEW_FIT = Text("too few of your calculations with x agree with your own data")
NOT_FROM_OWN_DATA = Text("these answers do not come from your own data")
NOTHING_TO_CALCULATE = Text(
    "an earlier step repeats one number, which left nothing to calculate here"
)


class MarkedStep(NamedTuple):
    """The mark of one step, and what the feedback needs to explain it.

    Attributes:
        task: The step.
        status: "right", "follows" (from an earlier mistake), "wrong" or "blank".
        given: The student's answers. A blank is None, and one that is not a number is NaN.
        expected: The answers that the student should have reached.
        read: Gives the cells from which `expected` was calculated.
        wrong: Whether each answer is wrong.
        mistake: The likely cause, if the step is wrong and the cause is known.
        repeats_mistake: Whether the step earns its mark only because its mistake was charged
            before.
        withheld_because: Why the step earns nothing, though it follows from the earlier answers.
        sources: The earlier answers and the data that the step read, by cell.
    """

    task: Task
    status: str
    given: Sequence[float | None]
    expected: Sequence[float]
    read: Reader
    wrong: Sequence[bool]
    mistake: str | None = None
    repeats_mistake: bool = False
    withheld_because: str | None = None
    sources: Mapping[CellName, float] = {}

    @property
    def earned(self) -> bool:
        """Whether the step gets its mark."""
        return self.status in ("right", "follows")

    @property
    def has_true_sources(self) -> bool:
        """Whether the expected answers come from the true earlier ones, and not the student's."""
        return all(value == variable.at(row) for (variable, row), value in self.sources.items())


class Marks(NamedTuple):
    """The marks of one sheet."""

    steps: list[MarkedStep]
    is_own: bool = True  # whether the sheet rests on the student's own data

    @property
    def score(self) -> int:
        """The number of steps that earn their mark."""
        return sum(step.earned for step in self.steps)

    @property
    def first_wrong(self) -> MarkedStep | None:
        """The first step that lost its mark."""
        return next((step for step in self.steps if not step.earned), None)


def follow_through(assignment: Assignment, answers: Answers) -> Marks:
    """Mark a sheet by the first two parts of the rule."""
    marker = Marker(assignment)
    for task in assignment.tasks:
        marker.mark(task, [answers.get(question) for question in task.questions])
    return Marks(marker.steps, marker.rests_on_own_data())


class Suspect(NamedTuple):
    """A mistake that would explain a wrong step, and the index of that step."""

    mistake: Mistake
    step: int


class Marker:
    """Marks one sheet step by step, and remembers the mistakes that have already cost a mark."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment = assignment
        self.sheet = MarkedSoFar()
        self.steps: list[MarkedStep] = []
        self.suspects: list[Suspect] = []
        self.causes: dict[int, Mistake] = {}  # the accepted cause of a wrong step, by its index

    def mark(self, task: Task, answers: Sequence[float | None]) -> None:
        """Mark the next step."""
        is_true = _are_true(task, answers)

        def wrong_answers_of(attempt: Attempt) -> list[bool]:
            return [not (true or attempt.fits(position)) for position, true in enumerate(is_true)]

        attempts: list[Attempt] = []
        for attempt, suspects in self._attempts(task, answers):
            if not any(wrong_answers_of(attempt)):
                attempts = [attempt]
                for suspect in suspects:
                    self._accept(suspect)
                break
            if not suspects:
                attempts.append(attempt)
        attempts.sort(key=lambda attempt: sum(wrong_answers_of(attempt)))
        best, wrong = attempts[0], wrong_answers_of(attempts[0])
        if all(answer is None for answer in answers):
            status = "blank"
        elif any(wrong):
            status = "wrong"
        # On a flawless sheet, answers that follow differ from the true ones by rounding alone.
        else:
            status = "right" if all(is_true) or self.sheet.is_flawless else "follows"
        step = MarkedStep(
            task, status, answers, best.expected, best.read, wrong, sources=_sources(best)
        )
        if not all(map(math.isfinite, best.expected)):  # the earlier answers lead nowhere
            step = step._replace(
                expected=self.assignment.solution[task.key], read=stored_values, sources={}
            )
        self.steps.append(
            step._replace(repeats_mistake=step.earned and best.mistake is not NO_MISTAKE)
        )
        if status == "wrong":
            self._diagnose(attempts)
        self.sheet.add(task, WorkedAnswers(attempts[:2], any(wrong)))

    def _attempts(
        self, task: Task, answers: Sequence[float | None]
    ) -> Iterator[tuple[Attempt, Sequence[Suspect]]]:
        """Yield the ways to work a step, plainest first, each with the suspects that it assumes."""
        as_written = Attempt(task, answers, self.sheet)
        yield as_written, ()
        versions = self._ways_to_correct(as_written)
        for corrected_steps in versions[1:]:
            yield Attempt(task, answers, self.sheet, NO_MISTAKE, corrected_steps), ()
        for suspects in self._combinations(as_written):
            # A suspect takes the place of any other cause that was accepted for its step.
            causes = self.causes | {suspect.step: suspect.mistake for suspect in suspects}
            mistake = reduce(Mistake.together_with, causes.values(), NO_MISTAKE)
            if _affects(mistake, as_written) and len(mistake.data) <= MAX_MISCOPIED:
                for corrected_steps in versions:
                    yield Attempt(task, answers, self.sheet, mistake, corrected_steps), suspects

    def _combinations(self, attempt: Attempt) -> Iterator[Sequence[Suspect]]:
        """Yield the suspects to assume in a step, besides the accepted causes: none, one or two."""
        suspects = [
            suspect
            for suspect in self.suspects
            if _affects(suspect.mistake, attempt)
            and self.causes.get(suspect.step) is not suspect.mistake
        ]
        yield ()
        yield from combinations(suspects, 1)
        # With more than two unexplained steps, some pair of causes could fit by chance.
        if len({suspect.step for suspect in suspects}) == 2:
            yield from (pair for pair in combinations(suspects, 2) if pair[0].step != pair[1].step)

    def _ways_to_correct(self, attempt: Attempt) -> list[dict[str, int]]:
        """Return each way to correct the wrong steps that an attempt reads, starting with none."""
        places, steps = self.sheet.places, self.sheet.steps
        keys = dict.fromkeys(places[cell][0] for cell in attempt.read.cells if cell in places)
        choices = {
            key: [None, *range(len(steps[key].attempts))] for key in keys if steps[key].is_wrong
        }
        if math.prod(map(len, choices.values())) > MAX_WAYS_TO_CORRECT:
            return [{}, dict.fromkeys(choices, 0)]
        return [
            {key: index for key, index in zip(choices, chosen) if index is not None}
            for chosen in product(*choices.values())
        ]

    def _diagnose(self, attempts: Sequence[Attempt]) -> None:
        """Find the mistakes that would explain all the answers of the last step, which is wrong."""
        index = len(self.steps) - 1
        for attempt in attempts[:2]:
            likely = list(self._mistakes_of_method(attempt))
            miscopies = list(
                _miscopies(attempt, self._possibly_miscopied(attempt), self.sheet.is_flawless)
            )
            miscopies.sort(key=lambda mistake: len(mistake.data))  # the simplest explanation first
            self.suspects += [Suspect(mistake, index) for mistake in likely + miscopies]
            # Almost any one or two wrong answers can be explained by changing the data. So a
            # miscopy is accepted now only in a longer column, where it explains more answers than
            # it changes observations. Otherwise a later step must confirm it.
            if len(attempt.answers) > 2:
                wrong_count = len(list(attempt.mismatches()))
                likely += [mistake for mistake in miscopies if wrong_count > len(mistake.data)]
            if likely:
                self._accept(Suspect(likely[0], index))
            if likely or miscopies:
                return

    def _mistakes_of_method(self, attempt: Attempt) -> Iterator[Mistake]:
        """Yield each usual mistake, and each wrong way to round, that gives a step's answers."""
        for mistake in self.usual_mistakes:
            if _affects(mistake, attempt) and attempt.assuming(mistake).explains_all():
                yield mistake
        task, roundings = attempt.task, []
        # Cutting digits off is a habit, so it must agree with the earlier right steps too.
        earlier = [step.attempts[0] for step in self.sheet.steps.values() if not step.is_wrong]
        if all(each.assuming(TRUNCATING).explains_all() for each in [attempt, *earlier]):
            roundings.append(TRUNCATING)
        wrong = [attempt.answers[position] or 0.0 for position in attempt.mismatches()]
        are_short = all(round(answer, task.decimals - 1) == answer for answer in wrong)
        if are_short and attempt.assuming(DROPPING_DECIMALS).explains_all():
            # An answer that is cut off may end in zeros by chance, but several seldom end in two.
            written = [answer for answer in attempt.answers if answer is not None]
            is_likelier = len(written) > 1 and all(
                round(answer, task.decimals - 2) == answer for answer in written
            )
            roundings.insert(0 if is_likelier else len(roundings), DROPPING_DECIMALS)
        yield from roundings

    def _possibly_miscopied(self, attempt: Attempt) -> list[CellName]:
        """Return the observations that may have been miscopied for a step.

        After several wrong steps, only those that this step is the first to read are worth a
        search.
        """
        x = self.assignment.observations
        cells = [cell for cell in attempt.read.cells if cell[0] is x]
        earlier = [step for step in self.steps[:-1] if step.status != "blank"]
        if any(
            step.task.uses_data and len(step.wrong) > 2 and all(step.wrong) and not step.mistake
            for step in earlier
        ):
            return []  # a whole column did not fit x, so one change of x is no explanation
        if sum(not step.earned for step in earlier) <= 1:
            return cells
        return [cell for cell in cells if not any(cell in step.sources for step in earlier)]

    @cached_property
    def usual_mistakes(self) -> list[Mistake]:
        """The usual mistakes of this assignment's method."""
        return usual_mistakes(self.assignment.tasks)

    def _accept(self, suspect: Suspect) -> None:
        """Accept that a mistake was made, and name it in the step where it first appeared."""
        self.causes[suspect.step] = suspect.mistake
        self.steps[suspect.step] = self.steps[suspect.step]._replace(
            mistake=suspect.mistake.description
        )

    def rests_on_own_data(self) -> bool:
        """Tell whether enough of the answers that are calculated from x fit the student's own x."""
        steps = [step for step in self.steps if step.task.uses_data and step.status != "blank"]
        return (
            bool(steps) and mean([self._own_fraction(step) for step in steps]) >= MIN_OWN_FRACTION
        )

    def _own_fraction(self, step: MarkedStep) -> float:
        """Return the fraction of a step's answers that fit x, or 0 if any data would do."""
        if step.status == "right":
            return 1.0
        x, attempt = self.assignment.observations, self.sheet.steps[step.task.key].attempts[0]
        # Raise each observation by 20% to 60%. If no result moves, the step does not depend on x.
        other_data: dict[CellName, float] = {
            (x, row): value * (1.2 + row % 5 / 10) for row, value in enumerate(x.values, 1)
        }
        moved = attempt.assuming(Mistake(data=other_data)).expected
        # Made-up earlier answers can make a step blind to x, as a factor of 1e308 does.
        if not any(
            abs(new - old) > MIN_SENSITIVITY * abs(old) + 4 * step.task.half_unit
            for new, old in zip(moved, attempt.expected)
        ):
            return 0.0
        if step.mistake:  # a known mistake is made with the right data
            return 1.0
        return mean(
            [not is_wrong for is_wrong, given in zip(step.wrong, step.given) if given is not None]
        )


def _are_true(task: Task, answers: Sequence[float | None]) -> list[bool]:
    return [
        answer is not None and abs(answer - variable.at(row)) <= task.half_unit
        for answer, (variable, row) in zip(answers, task.cells)
    ]


def _sources(attempt: Attempt) -> dict[CellName, float]:
    cells = attempt.read.cells.items()
    return {
        cell: value
        for cell, value in cells
        if cell[0] not in attempt.task.working or cell in attempt.sheet.places
    }


def _affects(mistake: Mistake, attempt: Attempt) -> bool:
    """Tell whether a mistake could change the result of a step."""
    changes_formula = any(variable in mistake.formulas for variable in attempt.task.working)
    changes_datum = any(cell in attempt.read.cells for cell in mistake.data)
    return changes_formula or changes_datum or mistake.truncates or mistake.drops_decimals


def _miscopies(attempt: Attempt, cells: Sequence[CellName], tries_two: bool) -> Iterator[Mistake]:
    """Yield each change of one of some observations, or of two, that gives all a step's answers.

    We solve the first wrong answer for each observation that it reads.
    """
    position = next(attempt.mismatches(), None)
    if position is None or not cells or len(attempt.mistake.data) >= MAX_MISCOPIED:
        return
    result = as_uncertain(SensitivityReader(attempt).result(position))
    for cell in cells:
        x, t = cell
        solved = _solve_for(cell, attempt, position, result)
        if not math.isfinite(solved) or cell in attempt.mistake.data:
            continue
        # The data are whole numbers, but a misplaced decimal point gives one decimal.
        for value in dict.fromkeys([round(solved, 0), round(solved, 1)]):
            description = Text(
                "{wrong} was used for x({t}), but the data give {right}",
                t=t,
                wrong=value,
                right=x.at(t),
            )
            mistake = Mistake(description, data={cell: value})
            changed = attempt.assuming(mistake)
            next_mismatch = next(changed.mismatches(), None)
            if next_mismatch is None:
                yield mistake
            elif next_mismatch > position and tries_two:
                for second in _miscopies(changed, cells, tries_two=False):
                    both = Text("{first}; {second}", first=description, second=second.description)
                    yield mistake.together_with(second)._replace(description=both)
            if next_mismatch is None or next_mismatch > position:
                break


def _solve_for(cell: CellName, attempt: Attempt, position: int, result: Uncertain) -> float:
    """Return the value of an observation that gives one of the student's answers, or NaN.

    `result` is that answer as the true data give it. Newton's method needs one step for an average,
    where a miscopied datum usually first shows, and a few for a logarithm or an inverse.
    """
    value, answer = cell[0].at(cell[1]), attempt.answers[position] or 0.0
    for _ in range(MAX_NEWTON_STEPS):
        if not (slope := result.effects.get(cell)):
            return math.nan
        change = (answer - result.centre) / slope
        if not abs(change) > 0.01:
            return float(value + change)
        # A step past zero would leave the domain of a logarithm, and the data are never negative.
        value = max(value + change, value / 10)
        changed = attempt.assuming(Mistake(data={cell: value}))
        result = as_uncertain(SensitivityReader(changed).result(position))
    return math.nan


def withhold_follow_through(marks: Marks, copied: set[Question]) -> Marks:
    """Apply the third part of the rule. `copied` are the answers that are a classmate's."""
    counts = Counter(value for step in marks.steps for value in _rounded_answers(step))
    made_up: set[CellName] = set()  # the cells of the steps that repeat one wrong number
    steps: list[MarkedStep] = []
    for step in marks.steps:
        answers = _rounded_answers(step)
        is_copied = 2 * len(copied.intersection(step.task.questions)) >= len(step.given)
        # A known mistake can truly lead to equal answers, such as slopes that are all zero.
        is_explained = any(earlier.mistake not in (None, FILLER) for earlier in steps)
        is_filler = not is_explained and all(counts[value] > MAX_REPEATS for value in answers)
        is_trivial = not made_up.isdisjoint(step.sources) and _only_copies(step)
        could_be_unearned = step.status in ("follows", "wrong") or (
            step.earned and step.task.is_choice
        )
        if could_be_unearned and (is_copied or not marks.is_own):
            step = _without_follow_through(step, NOT_FROM_OWN_DATA if is_copied else TOO_FEW_FIT)
        elif step.status == "follows" and is_filler:
            step = _without_follow_through(step, FILLER)._replace(mistake=FILLER)
        elif step.status == "follows" and is_trivial:
            step = _without_follow_through(step, NOTHING_TO_CALCULATE)
        if step.status == "wrong" and len(answers) > 1 and len(set(answers)) == 1:
            made_up.update(step.task.cells)
        steps.append(step)
    return marks._replace(steps=steps)


def _rounded_answers(step: MarkedStep) -> list[float]:
    return [round(value, step.task.decimals) for value in step.given if value is not None]


def _only_copies(step: MarkedStep) -> bool:
    """Tell whether each answer of a step is just one of the numbers that the step reads."""
    sources = {round(value, step.task.decimals) for value in step.sources.values()}
    return sources.issuperset(_rounded_answers(step))


def _without_follow_through(step: MarkedStep, why: str) -> MarkedStep:
    """Mark a step as wrong, and show the true answers in its feedback."""
    true_answers = [variable.at(row) for variable, row in step.task.cells]
    return MarkedStep(
        step.task,
        "wrong",
        step.given,
        true_answers,
        stored_values,
        wrong=[not is_true for is_true in _are_true(step.task, step.given)],
        mistake=step.mistake if step.has_true_sources else None,
        withheld_because=why if step.earned else None,
    )
