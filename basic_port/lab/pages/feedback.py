"""The page that a student gets back. It accuses nobody: flags are for the teacher."""

import math
from collections.abc import Sequence

from ...messages import Text, number
from ...rendering.language import Figures
from ...rendering.page import Block, Grid, Heading, Page, Paragraph, formula_blocks, grid_of
from ..marking.rule import Marks, StepMark
from ..students import Student
from ..worksheet.assignment import Assignment
from .story import TITLES, for_student
from .worked import as_asked, worked_rows

STATUSES = {
    "right": Text("right"),
    "follows": Text("right, given your earlier answers"),
    "wrong": Text("not right"),
    "blank": Text("not answered"),
}


def feedback(student: Student, assignment: Assignment, marks: Marks) -> Page:
    """The score, the first step that went wrong worked through, and then every other."""
    score = Text("Score: {score} of {out_of}.", score=marks.score, out_of=len(marks.steps))
    blocks: list[Block] = [for_student(student), Paragraph(score, "result")]
    first = marks.first_wrong
    if first:
        where = Text("The first step to look at is {step}.", step=assignment.caption(first.task))
        blocks += [Paragraph(where, "warning"), *_correction(first, assignment)]
    rows = [[assignment.caption(s.task), int(s.earned), STATUSES[s.status]] for s in marks.steps]
    blocks += [Heading(Text("All the steps")), grid_of([Text("step"), Text("mark"), ""], rows)]
    for step in marks.steps:
        if step.status == "wrong" and step is not first:
            blocks += _correction(step, assignment)
    return Page(Text("Feedback. {title}", title=TITLES[assignment.method]), blocks)


def as_given(step: StepMark, place: int) -> str:
    """An answer as it was typed. A formula's long result is cut to two spare decimals."""
    value = step.given[place]
    if value is None or not math.isfinite(value):
        return "—"
    return Figures(number(round(value, step.task.decimals + 2) or value, 12))


def _correction(step: StepMark, assignment: Assignment) -> list[Block]:
    task, places = step.task, range(len(step.given))
    is_true = all(values == assignment.solution[name] for name, values in step.inputs.items())
    source = Text("With your data:") if is_true else Text("With your own earlier answers:")
    blocks: list[Block] = [Heading(assignment.caption(task))]
    if step.mistake:
        blocks.append(Paragraph(Text("Likely cause: {slip}.", slip=step.mistake)))
    blocks += [*formula_blocks(task.formula), Paragraph(source)]
    blocks += worked_rows(task, step.inputs, step.wrong.index(True) if any(step.wrong) else 0)
    columns: list[Sequence[str]] = [
        [task.name_of(place) for place in places],
        [as_given(step, place) for place in places],
        [as_asked(task, value) for value in step.expected],
        ["✗" if is_wrong else "" for is_wrong in step.wrong],
    ]
    return [*blocks, Grid(["", Text("yours"), Text("expected"), ""], columns)]
