"""The lab's pages: handout, worked solution, feedback, and the class's results."""

import math
from collections import Counter
from collections.abc import Mapping

from ..fitting.forecasting import Forecast
from ..fitting.views import fit_page
from ..messages import Text
from ..rendering.charts import data_trace, over_series
from ..rendering.data import Rows
from ..rendering.language import Figures
from ..rendering.page import (
    Block,
    Grid,
    Heading,
    Page,
    Paragraph,
    beside,
    formula_blocks,
    grid_of,
    time_columns,
)
from ..steps import over_time
from .assignment import Assignment
from .marking import Marks, StepMark
from .roster import Student
from .tasks import Task

TITLES = {
    "traditional": Text("Trend and seasons: the traditional procedure"),
    "improved": Text("Trend and seasons: minimising the SSE"),
    "shiskin": Text("Trend and seasons: Shiskin's method"),
    "additive": Text("Trend and additive seasons"),
    "winters": Text("Winters' method"),
    "ses": Text("Simple exponential smoothing"),
}
STATUSES = {
    "right": Text("right"),
    "follows": Text("right, given your earlier answers"),
    "wrong": Text("not right"),
    "blank": Text("not answered"),
}
SYMBOLS = {"alpha": "α", "beta": "β", "gamma": "γ", "level": "a(0)", "slope": "b(0)"}
OUTCOME = (Text("score"), Text("out of"), Text("first wrong step"), Text("likely cause"))
HARDEST = 5


def _for(student: Student) -> Paragraph:
    who = f"{student.name} ({student.id})" if student.name else student.id
    return Paragraph(Text("Student: {who}", who=who))


def handout(student: Student, assignment: Assignment) -> Page:
    """The data and the steps to work. It is made without the solution."""
    series = assignment.series
    blocks: list[Block] = [
        _for(student),
        Paragraph(
            Text(
                "Work the steps below on your own data, by hand or in a spreadsheet. Write each "
                "result in the last column of answers.csv, and leave the other columns as they "
                "are. Each step is worth one mark, and is checked from your own earlier answers, "
                "so a slip costs you only once. You may carry on with the rounded values."
            )
        ),
        Heading(Text("Data")),
        Paragraph(
            Text("Time runs from t = 1 to {n}. The values are also in data.csv.", n=len(series))
        ),
        *_given(assignment),
        over_series(Text("Your series"), series, [data_trace(series)]),
        beside(time_columns(series, over_time(len(series))), ["x"], [assignment.x]),
    ]
    kinds: dict[str, list[Task]] = {}
    for task in assignment.tasks:
        kinds.setdefault(task.title, []).append(task)
    for number, tasks in enumerate(kinds.values(), 1):
        blocks += _instructions(number, tasks)
    return Page(TITLES[assignment.method], blocks)


def _given(assignment: Assignment) -> list[Block]:
    given, period = assignment.given, assignment.period
    lines = [
        Text("{name} = {value}", name=s, value=given[n]) for n, s in SYMBOLS.items() if n in given
    ]
    if "seasonals" in given:
        lines.append(
            Text("{name} = {value}", name=f"c({1 - period}) … c(0)", value=given["seasonals"])
        )
    seasons = Text("There are L = {period} seasons, and t = 1 is in season s = 1.", period=period)
    blocks: list[Block] = [Paragraph(line, "result") for line in lines]
    return [Paragraph(seasons), *blocks] if period > 1 else blocks


def _instructions(number: int, tasks: list[Task]) -> list[Block]:
    first, last = tasks[0], tasks[-1]
    keys = first.key if first is last else f"{first.key} … {last.key}"
    items = [str(item) for task in tasks for item in task.items]
    asked = Text(
        "On the sheet: {keys}, for {items}, to {count} decimals.",
        keys=keys,
        items=items if len(items) < 3 else f"{items[0]} … {items[-1]}",
        count=first.decimals,
    )
    heading = Heading(Text("{number}. {title}", number=number, title=first.title))
    return [heading, *formula_blocks(first.formula), Paragraph(asked)]


def solution(student: Student, assignment: Assignment) -> Page:
    """The method's own report on the student's data."""
    fit = assignment.fit()
    blocks = fit_page(Forecast(fit, fit.forecast(assignment.period)), report=True).blocks
    return Page(
        Text("Solution. {title}", title=TITLES[assignment.method]), [_for(student), *blocks]
    )


def feedback(student: Student, assignment: Assignment, marks: Marks) -> Page:
    """The score, where the calculation first went wrong, and each step that lost its mark."""
    score = Text("Score: {score} of {out_of}.", score=marks.score, out_of=len(marks.steps))
    blocks: list[Block] = [_for(student), Paragraph(score, "result")]
    if first := marks.first_wrong:
        where = Text(
            "The first step to look at is {key}: {title}.",
            key=first.task.key,
            title=first.task.title,
        )
        blocks += [Paragraph(where, "warning"), *_likely(first)]
    rows = [[s.task.key, int(s.earned), STATUSES[s.status]] for s in marks.steps]
    blocks.append(grid_of([Text("step"), Text("mark"), ""], rows))
    for step in marks.steps:
        if step.status == "wrong":
            blocks += _correction(step)
    return Page(Text("Feedback. {title}", title=TITLES[assignment.method]), blocks)


def _likely(step: StepMark) -> list[Block]:
    return [Paragraph(Text("Likely cause: {slip}.", slip=step.mistake))] if step.mistake else []


def _correction(step: StepMark) -> list[Block]:
    task = step.task

    def written(value: float | None) -> str:
        is_number = value is not None and math.isfinite(value)
        return Figures(f"{value:.{task.decimals}f}") if is_number else "—"

    table = Grid(
        [Text("item"), Text("yours"), Text("expected"), ""],
        [
            task.items,
            [*map(written, step.given)],
            [*map(written, step.expected)],
            ["✗" if is_wrong else "" for is_wrong in step.wrong],
        ],
    )
    heading = Heading(Text("{title} ({name})", title=task.title, name=task.key))
    note = Paragraph(Text("The expected values come from your own earlier answers."))
    return [heading, *formula_blocks(task.formula), *_likely(step), note, table]


def hardest_steps(marked: Mapping[Student, Marks]) -> list[tuple[str, int]]:
    """The steps that lost the most marks, with how many each lost."""
    lost = Counter(s.task.key for marks in marked.values() for s in marks.steps if not s.earned)
    return lost.most_common(HARDEST)


def _outcome(marks: Marks) -> list[object]:
    """One sheet's cells under the OUTCOME headings."""
    first = marks.first_wrong
    return [marks.score, len(marks.steps), first and first.task.key, first and first.mistake]


def results_page(marked: Mapping[Student, Marks], missing: list[str], folder: str) -> Page:
    """What the teacher sees."""
    rows = [[student.id, *_outcome(marks)] for student, marks in marked.items()]
    blocks: list[Block] = [grid_of(["id", *OUTCOME], rows)]
    if missing:
        blocks.append(
            Paragraph(Text("Not marked ({count}): {ids}.", count=len(missing), ids=missing))
        )
    blocks.append(Paragraph(Text("The gradebook and the feedback are in {path}.", path=folder)))
    if hardest := hardest_steps(marked):
        blocks += [
            Heading(Text("Hardest steps")),
            grid_of([Text("step"), Text("marks lost")], hardest),
        ]
    return Page(Text("Sheets marked: {count}", count=len(marked)), blocks)


def gradebook_rows(
    assignments: Mapping[Student, Assignment], marked: Mapping[Student, Marks]
) -> Rows:
    """A row for everyone in the class. With no sheet, the score is empty rather than zero."""
    keys = [task.key for task in next(iter(assignments.values())).tasks]
    yield "id", Text("name"), *OUTCOME, *keys
    for student in assignments:
        if (marks := marked.get(student)) is None:
            yield *student, None, len(keys), *[None] * (len(keys) + 2)
        else:
            yield *student, *_outcome(marks), *(int(step.earned) for step in marks.steps)
