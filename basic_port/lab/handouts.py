"""The three pages about one student's assignment: the handout, the solution and the feedback.

The student receives the handout before working, and the feedback after marking. The solution is for
the teacher. The feedback never shows a flag, so it accuses nobody of copying. The web page's
practice screen is built from the same blocks.

A worked row shows how one answer is calculated, with its numbers:

    M(4) = (250 + 270 + 255 + 270) / 4 = 261.25

An answer's `position` is its index among the answers of its step, counted from 0.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from ..messages import FORMULA_SEPARATOR, NumberText, Text, format_number, join_texts
from ..output.page import (
    Block,
    Heading,
    Page,
    PageTable,
    Paragraph,
    Trace,
    append_columns,
    data_trace,
    explanation_blocks,
    table_from_rows,
    time_chart,
    time_columns,
)
from ..result import one_to
from ..worked.formulas import Digits, Reader, cells_read, stored_values
from ..worked.notation import Numbers, name_of, replaces_its_symbol, symbol_of, worked_row
from ..worked.steps import formula_text
from .answer_sheets import UnreadableAnswer
from .assignment import Assignment, problem_statement
from .marking import MarkedStep, Marks
from .students import Student
from .tasks import Task

WORKED_DIGITS = 8  # in a worked row, so that a sum keeps the four decimals that it needs
MAX_SHOWN_TEXT = 40  # characters of an answer that is not a number

# The rule that `marking.py` applies, as the handout states it.
MARKING_RULE = (
    Text(
        "Each step says what it is worth. A mark needs all its answers to be right, to the number "
        "of decimals asked for. Round, and do not cut digits off. In later steps you may use "
        "either the rounded values or the unrounded ones. Each step says which other results you "
        "may round, and how far."
    ),
    Text("Follow the formulas given here, even where the textbook also allows another way."),
    Text(
        "A mistake that you carry forward is not penalised again: each step is marked from your "
        "own earlier answers. If you write down a wrong value but carry on with the right one, you "
        "also lose only that step's mark."
    ),
    Text(
        "If you miscopy an observation, or repeat a common mistake in several steps, such as "
        "using a value from the wrong row, you lose only the mark of the first step that it "
        "affects."
    ),
    Text(
        "After a mistake, your later steps earn marks only if at least a third of the "
        "calculations that use x(t) match the data in this handout. Copied answers and filler "
        "numbers earn nothing. Nor does a step that filler has made trivial, such as dividing by "
        "factors that are all 1."
    ),
)
# What the student reads for each status of a MarkedStep.
STEP_STATUS_LABELS = {
    "right": Text("right"),
    "follows": Text("right, given your earlier answers"),
    "wrong": Text("not right"),
    "blank": Text("not answered"),
}


class SectionText(NamedTuple):
    """What the pages say of one section. It is the same for all the students of a lab."""

    heading_blocks: Sequence[Block]
    instructions: str


def section_texts(assignment: Assignment) -> list[SectionText]:
    """Return the text of each section of an assignment, and so of any other in the same lab."""
    return [
        SectionText(section_heading_blocks(section, assignment), section_instructions(section))
        for section in assignment.sections
    ]


def handout_page(
    student: Student,
    assignment: Assignment,
    sections: Sequence[SectionText],
    has_workbook: bool,
    statement: str = "",
) -> Page:
    """Return the student's instructions, with the data and the steps. It uses no right answers."""
    series = assignment.series
    top_score = Text("The highest possible score is {count} marks.", count=len(assignment.tasks))
    blocks: list[Block] = [
        _student_line(student),
        *statement_blocks(assignment, statement),
        time_chart(Text("Your series"), series, [data_trace(series)]),
        Heading(Text("What to hand in")),
        Paragraph(_what_to_hand_in(has_workbook)),
        Heading(Text("How it is marked")),
        Paragraph(top_score, "result"),
        *map(Paragraph, MARKING_RULE),
        *data_blocks(assignment),
    ]
    for heading_blocks, instructions in sections:
        blocks += [*heading_blocks, Paragraph(instructions)]
    return Page(assignment.title, blocks)


def statement_blocks(assignment: Assignment, statement: str) -> list[Block]:
    """Return the teacher's own text, with a paragraph for each line, or else our invented story."""
    lines = (
        filter(str.strip, statement.splitlines()) if statement else [problem_statement(assignment)]
    )
    return list(map(Paragraph, lines))


def data_blocks(assignment: Assignment) -> list[Block]:
    """Return all that a student is given, and the notes on how to read the formulas."""
    series = assignment.series
    return [
        Heading(Text("Data")),
        *parameter_blocks(assignment),
        append_columns(time_columns(series, one_to(len(series))), ["x"], [assignment.x]),
        Paragraph(notation_note(assignment)),
        *row_by_row_note(assignment),
    ]


def solution_page(
    student: Student, assignment: Assignment, sections: Sequence[SectionText]
) -> Page:
    """Return the teacher's solution: each section of the handout, a worked row and the answers."""
    series, traces = assignment.series, [data_trace(assignment.series)]
    for task in assignment.tasks:
        if task.key == "forecast":
            traces.append(
                Trace(Text("forecast"), task.items, assignment.solution[task.key], "dashed")
            )
    blocks = [
        _student_line(student),
        time_chart(Text("Data and forecast"), series, traces),
        *parameter_blocks(assignment),
        *solution_blocks(assignment, sections),
    ]
    return Page(Text("Solution. {title}", title=assignment.title), blocks)


def solution_blocks(assignment: Assignment, sections: Sequence[SectionText]) -> list[Block]:
    """Return each section of an assignment, with a worked row and all its answers."""
    solution = assignment.solution
    blocks: list[Block] = []
    for section, text in zip(assignment.sections, sections):
        blocks += [*text.heading_blocks, *worked_rows(section[0])]
        names = _answer_names(section)
        values = [task.written(value) for task in section for value in solution[task.key]]
        is_all_in_worked_rows = section[0].cells[0][1] is None  # the step has no column
        if not is_all_in_worked_rows:
            blocks.append(PageTable(["", Text("answer")], [names, values]))
    return blocks


def feedback_page(
    student: Student,
    assignment: Assignment,
    marks: Marks | None,
    teacher_score: float | None = None,
    comment: str = "",
) -> Page:
    """Return the page that a student gets back after marking.

    It has the score, a correction of the first step that lost its mark, a table of all the steps,
    and a correction of each other wrong step. The teacher's own score and comment come first.
    `marks` is None for a student who has no readable sheet.
    """
    title, out_of = Text("Feedback. {title}", title=assignment.title), len(assignment.tasks)
    blocks: list[Block] = [_student_line(student)]
    if teacher_score is not None:
        blocks.append(
            Paragraph(
                Text(
                    "Score, set by your teacher: {score} of {out_of}.",
                    score=teacher_score,
                    out_of=out_of,
                ),
                "result",
            )
        )
    blocks += [Paragraph(line, "verdict") for line in comment.splitlines() if line.strip()]
    if marks is None:
        return Page(title, blocks)
    if teacher_score is not None:
        blocks.append(
            Paragraph(
                Text(
                    "The automatic marking below gave {score}. Your teacher's score is the one "
                    "that counts.",
                    score=marks.score,
                )
            )
        )
    else:
        blocks.append(
            Paragraph(
                Text("Score: {score} of {out_of}.", score=marks.score, out_of=out_of), "result"
            )
        )
    first_wrong = marks.first_wrong
    if first_wrong:
        advice = Text(
            "Start by reviewing the first step that did not earn its mark: {step}.",
            step=assignment.caption(first_wrong.task),
        )
        blocks += [Paragraph(advice, "warning"), *_correction(first_wrong, assignment)]
    rows = [
        [assignment.caption(step.task), int(step.earned), _status_label(step)]
        for step in marks.steps
    ]
    blocks += [
        Heading(Text("All the steps")),
        table_from_rows([Text("step"), Text("mark"), ""], rows),
    ]
    for step in marks.steps:
        if step.status == "wrong" and step is not first_wrong:
            blocks += _correction(step, assignment)
    return Page(title, blocks)


def notation_note(assignment: Assignment) -> str:
    """Return the sentences that explain the symbols in an assignment's formulas."""
    working = [variable for task in assignment.tasks for variable in task.working]
    sentences = [
        Text(
            "In the formulas, Σ is a sum, n is the number of values, and a letter with a bar is a "
            "mean."
        )
    ]
    if any(variable.symbol == "x̂" for variable in working):
        sentences.append(Text("x̂ is the value that the model gives."))
    if any(map(replaces_its_symbol, working)):
        sentences.append(
            Text("a ← … means that the new a is calculated from the old values on the right.")
        )
    return join_texts(sentences, " ")


def parameter_blocks(assignment: Assignment) -> list[Block]:
    """Return paragraphs that state the period, and any parameters and starting values."""
    given, period = assignment.given, assignment.period
    cells = [*((each, None) for each in assignment.parameters), *assignment.starting_values]
    values = [(name_of(variable, row), variable.at(row)) for variable, row in cells]
    blocks: list[Block] = [
        Paragraph(Text("{name} = {value}", name=name, value=value), "result")
        for name, value in values
    ]
    if "seasonals" in given:
        meaning = Text(
            "α, β and γ smooth the level a, the slope b and the seasonal factors c. The values at "
            "t = 0 and before are the starting ones. The first factor is for the season of t = 1."
        )
        blocks.append(Paragraph(meaning))
    elif "slope" in given:
        blocks.append(Paragraph(Text("a(0) is the starting level, and b(0) the starting slope.")))
    seasons = Text("There are L = {period} seasons, and t = 1 is in season s = 1.", period=period)
    correcting = Text(
        "Correct the seasonal values for their sum wherever a step does so, however small the "
        "correction, and nowhere else."
    )
    return [Paragraph(join_texts([seasons, correcting], " ")), *blocks] if period > 1 else blocks


def section_heading_blocks(section: list[Task], assignment: Assignment) -> list[Block]:
    """Return a section's heading, reason and formulas, and the earlier steps that it uses."""
    task = section[0]
    blocks = [Heading(assignment.section_title(task)), *_explanation(task)]
    symbol_by_number = {
        assignment.numbers[earlier.key]: ", ".join(dict.fromkeys(symbols))
        for earlier in assignment.tasks
        if (symbols := [symbol_of(each) for each, _ in earlier.cells if each in task.sources])
    }
    sources = [
        Text("{symbol} from step {number}", symbol=symbol, number=number)
        for number, symbol in symbol_by_number.items()
    ]
    if sources and task not in _worked_together(assignment):
        blocks.append(Paragraph(Text("Use {sources}.", sources=sources)))
    return blocks


def _explanation(task: Task) -> list[Block]:
    return explanation_blocks(task.reason, formula_text(task.working))


def digits_to_keep(task: Task) -> list[Text]:
    """Return the sentences that say how far each intermediate result may be rounded."""
    names: dict[Digits, list[str]] = {}
    for variable, digits in task.intermediates:
        names.setdefault(digits, []).append(symbol_of(variable))
    return [
        Text(
            "Keep at least {count} significant digits in {names}.",
            count=digits.kept,
            names=symbols,
        )
        if digits.are_significant
        else Text("Keep at least {count} decimals in {names}.", count=digits.kept, names=symbols)
        for digits, symbols in names.items()
    ]


def _worked_together(assignment: Assignment) -> list[Task]:
    """Return the first task of each column that must be filled in together with the others."""
    columns = [section[0] for section in assignment.sections if len(section) > 1]
    first_needs_another = any(task.cells[0][0] in columns[0].sources for task in columns[1:])
    return columns if first_needs_another else []


def row_by_row_note(assignment: Assignment) -> list[Block]:
    """Return the instructions that only a smoothing method with several columns needs."""
    together = _worked_together(assignment)
    if not together:
        return []
    note = Text(
        "Steps 1 to {last} need each other, so work them together, one row at a time: first "
        "{names} for t = 1, then for t = 2, and so on.",
        last=len(together),
        names=[f"{task.symbol}(t)" for task in together],
    )
    as_they_come = Text("Do not normalise the seasonal factors: use them as they come out.")
    return [
        Paragraph(
            join_texts([note, as_they_come] if "seasonals" in assignment.given else [note], " ")
        )
    ]


def section_instructions(section: list[Task]) -> str:
    """Return the sentences that say which answers a section asks for, and what they are worth."""
    names = _answer_names(section)
    request = Text(
        "Calculate {names}, to {count} decimals.",
        names=names if len(names) < 3 else f"{names[0]} … {names[-1]}",
        count=section[0].decimals,
    )
    if section[0].is_choice or not section[0].decimals:
        request = Text("Give {names}.", names=names)
    if len(section) == 1:
        worth = Text("This step is worth 1 mark.")
    else:
        worth = Text("Each value is worth 1 mark: {count} in all.", count=len(section))
    return join_texts([request, *digits_to_keep(section[0]), worth], " ")


def worked_rows(task: Task, read: Reader = stored_values, position: int = 0) -> list[Block]:
    """Return `worked_lines` as a paragraph."""
    return explanation_blocks(
        "", "", join_texts(worked_lines(task, read, position), FORMULA_SEPARATOR)
    )


def worked_lines(
    task: Task, read: Reader, position: int, notation: type[Numbers] = Numbers
) -> list[str]:
    """Return the whole calculation of one of a step's answers, from the cells that `read` gives.

    Each intermediate is shown in the first of its rows that the answer needs. The single results
    of a step, such as a line's a and b, are all shown.
    """
    own = task.cells if task.cells[position][1] is None else [task.cells[position]]
    rows = dict(own)
    for variable in reversed(task.working):
        for source, row in cells_read(variable, rows[variable]) if variable in rows else ():
            rows.setdefault(source, row)
    lines: list[str] = []
    for variable in task.working:
        is_answer = (variable, rows.get(variable)) in own
        write = task.written if is_answer else partial(format_number, digits=WORKED_DIGITS)
        with suppress(KeyError, ArithmeticError, ValueError):  # a student's zero may be a divisor
            lines.append(worked_row(variable, rows[variable], read, write, WORKED_DIGITS, notation))
    return lines


def format_student_answer(step: MarkedStep, position: int) -> str:
    """Write an answer as the student gave it, or a dash if it is blank.

    A formula's result has many decimals, so at most two more are shown than the step asks for.
    """
    value = step.given[position]
    if isinstance(value, UnreadableAnswer):
        return Text("'{text}', which is not a number", text=value.text[:MAX_SHOWN_TEXT])
    if value is None or not math.isfinite(value):
        return "—" if value is None else Text("not a number")
    rounded = round(value, step.task.decimals + 2)
    return NumberText(format_number(rounded or value, 12))  # a tiny value is not shown as 0


def _status_label(step: MarkedStep) -> str:
    if step.repeats_mistake:
        return Text("mark given: its only error is a mistake that has already cost you a mark")
    if step.withheld_because:
        return Text("follows from your earlier answers, but earns no mark")
    return STEP_STATUS_LABELS[step.status]


def _student_line(student: Student) -> Paragraph:
    return Paragraph(Text("Student: {who}", who=student.name_and_id))


def _answer_names(section: list[Task]) -> list[str]:
    return [task.name_of(position) for task in section for position in range(len(task.items))]


def _what_to_hand_in(has_workbook: bool) -> Text:
    if has_workbook:
        return Text(
            "Work through the steps below, by hand or in a spreadsheet. Write your answers either "
            "in the yellow cells of answers.xlsx or in the last column of answers.csv. Hand in "
            "only that file, saved as .xlsx, .ods or .csv. A PDF or a photo cannot be marked."
        )
    return Text(
        "Work through the steps below, by hand or in a spreadsheet. Your data are also in "
        "data.csv. Write your answers in the last column of answers.csv. Hand in only that file, "
        "saved as .csv. A PDF or a photo cannot be marked."
    )


def _correction(step: MarkedStep, assignment: Assignment) -> list[Block]:
    """Return a step's likely mistake, a worked row, and the student's and the expected answers."""
    task, positions = step.task, range(len(step.given))
    blocks: list[Block] = [Heading(assignment.caption(task))]
    if step.mistake:
        blocks.append(Paragraph(Text("Likely cause: {mistake}.", mistake=step.mistake)))
    if step.withheld_because:
        note = Text(
            "These answers follow from your earlier ones, but they earn no mark for that, because "
            "{reason}. They are compared here with the true answers.",
            reason=step.withheld_because,
        )
        blocks.append(Paragraph(note))
    if step.has_true_sources:
        lead_in = Text("The correct calculation, from your data:")
    else:
        lead_in = Text("The correct calculation, from your own earlier answers:")
    blocks += [*_explanation(task), Paragraph(lead_in)]
    first_wrong_position = step.wrong.index(True) if any(step.wrong) else 0
    blocks += worked_rows(task, step.read, first_wrong_position)
    columns: list[Sequence[str]] = [
        [task.name_of(position) for position in positions],
        [format_student_answer(step, position) for position in positions],
        [task.written(value) for value in step.expected],
        ["✗" if is_wrong else "" for is_wrong in step.wrong],
    ]
    return [*blocks, PageTable(["", Text("your answer"), Text("expected"), ""], columns)]
