"""What the teacher reads after a marking: gradebook.csv, class.html and the terminal's summary.

Unlike the students' feedback, these may show flags and mention copying.
"""

from collections import Counter
from collections.abc import Mapping, Sequence

from ..messages import Text
from ..numerics.sums import mean
from ..output.json_and_csv import Rows
from ..output.page import Block, Chart, Heading, Page, Paragraph, Trace, table_from_rows
from .class_results import DOUBTFUL, MARKED, NOT_HANDED_IN, UNREADABLE, StudentResult, hardest_steps
from .folder import Lab
from .handouts import format_student_answer
from .students import Directory, Student
from .submissions import Collected, with_file_name

Results = Mapping[Student, StudentResult]

# These are headings of gradebook.csv, which teachers' own programs may read. Do not reword them.
OUTCOME_HEADINGS = (
    Text("score"),
    Text("out of"),
    Text("status"),
    Text("first wrong step"),
    Text("likely cause"),
)
LATENESS_HEADING = Text("lateness")
LATENESS_COLUMN = 3  # in a table of scores, it follows the student, the score and its maximum
MAX_EVIDENCE_ROWS = 8  # so many of a flagged sheet's answers are shown


def gradebook_rows(lab: Lab, results: Results, top_grade: float | None = None) -> Rows:
    """Yield the header of gradebook.csv, and a row for each student in the lab.

    Each step has a column, with 1 if its mark was earned and 0 if not. A column of lateness is
    added if someone was late, and then one of grades if the teacher gave a top grade.
    """
    tasks, directory = lab.example.tasks, Directory(lab.assignments)
    is_anyone_late = any(result.lateness for result in results.values())
    yield (
        "id",
        Text("name"),
        *OUTCOME_HEADINGS,
        Text("flags"),
        Text("file"),
        *map(lab.example.caption, tasks),
        *([LATENESS_HEADING] if is_anyone_late else []),
        *([grade_heading(top_grade)] if top_grade else []),
    )
    for student, result in results.items():
        email = directory.distinguishing_email(student)
        name = f"{student.name} ({email})" if email else student.name
        flags = Text("{flags}", flags=result.flags)
        file = result.submission.file if result.submission else None
        step_marks: Sequence[int | None] = [None] * len(tasks)
        if result.marks:
            step_marks = [int(step.earned) for step in result.marks.steps]
        lateness = [result.lateness] if is_anyone_late else []
        grade = [result.on_scale(top_grade, len(tasks))] if top_grade else []
        yield (
            student.id,
            name,
            *_outcome_cells(lab, result),
            flags,
            file,
            *step_marks,
            *lateness,
            *grade,
        )


def grade_heading(top_grade: float) -> Text:
    """Return the heading of a column of grades on the teacher's scale."""
    return Text("grade out of {top}", top=float(top_grade))


def summary_page(
    lab: Lab, marked: Results, results: Results, notes: Sequence[Text], top_grade: float | None
) -> Page:
    """Return the summary of one marking, for the terminal.

    `marked` has the students who were marked this time, and `results` has the whole class.
    """
    blocks: list[Block] = [
        _table_of_scores(lab, marked, top_grade, with_causes=True),
        status_counts(results),
        *map(Paragraph, notes),
        *_hardest_steps_blocks(lab, marked),
    ]
    return Page(Text("Sheets marked: {count}", count=len(marked)), blocks)


def class_page(
    lab: Lab, results: Results, collected: Collected, top_grade: float | None = None
) -> Page:
    """Return class.html: the scores, the hardest steps, and each flag with its evidence."""
    scores = [result.score for result in results.values() if result.score is not None]
    out_of = len(lab.example.tasks)
    possible_scores = range(out_of + 1)
    frequencies = [sum(round(each) == score for each in scores) for score in possible_scores]
    bars = Trace(Text("students"), possible_scores, frequencies, "bars")
    average = Text("Mean score: {mean} of {out_of}.", mean=round(mean(scores), 1), out_of=out_of)
    blocks: list[Block] = [
        status_counts(results),
        Paragraph(average, "result"),
        Chart(Text("Students with each score"), [bars], Text("score"), baseline=0),
        *_hardest_steps_blocks(lab, results),
    ]
    directory = Directory(lab.assignments)
    for student, result in results.items():
        if result.flags and not result.is_scored_by_teacher:
            blocks.append(Heading(Text("For you to review: {who}", who=directory.label(student))))
            blocks += [Paragraph(flag, "warning") for flag in result.flags]
            blocks += evidence_blocks(lab, student, result)
    if collected.unreadable:
        blocks.append(Heading(Text("Files that could not be marked")))
        for path, reason in collected.unreadable.items():
            blocks.append(Paragraph(with_file_name(path, reason)))
    blocks += [
        Heading(Text("Scores")),
        _table_of_scores(lab, results, top_grade, with_causes=False),
    ]
    return Page(Text("Class report. {title}", title=lab.example.title), blocks)


def _outcome_cells(lab: Lab, result: StudentResult) -> list[object]:
    """Return a student's cells under OUTCOME_HEADINGS. With no sheet, the score is empty, not 0."""
    first_wrong = result.marks.first_wrong if result.marks else None
    cause = result.cause or (result.submission.problem if result.submission else None)
    if result.is_scored_by_teacher:
        cause = Text("the score is the teacher's own")
    return [
        result.score,
        len(lab.example.tasks),
        result.status,
        lab.example.caption(first_wrong.task) if first_wrong else None,
        cause,
    ]


def _table_of_scores(
    lab: Lab, results: Results, top_grade: float | None, with_causes: bool
) -> Block:
    """Return a table with a row for each student, and a column of lateness if anyone was late."""
    directory = Directory(lab.assignments)
    headings = [Text("student"), *OUTCOME_HEADINGS]
    rows = [
        [directory.label(student), *_outcome_cells(lab, result)]
        for student, result in results.items()
    ]
    if any(result.lateness for result in results.values()):
        headings.insert(LATENESS_COLUMN, LATENESS_HEADING)
        for row, result in zip(rows, results.values()):
            row.insert(LATENESS_COLUMN, result.lateness)
    if top_grade:
        headings.insert(1, grade_heading(top_grade))
        for row, result in zip(rows, results.values()):
            row.insert(1, result.on_scale(top_grade, len(lab.example.tasks)))
    if not with_causes:  # the likely cause is the last column
        headings, rows = headings[:-1], [row[:-1] for row in rows]
    return table_from_rows(headings, rows)


def status_counts(results: Results) -> Paragraph:
    """Return a sentence on how many students have each status."""
    counts = Counter(result.status for result in results.values())
    statuses = (MARKED, DOUBTFUL, UNREADABLE, NOT_HANDED_IN)
    parts = [Text("{status}: {count}", status=status, count=counts[status]) for status in statuses]
    return Paragraph(Text("The class so far: {counts}.", counts=parts))


def _hardest_steps_blocks(lab: Lab, results: Results) -> list[Block]:
    hardest = hardest_steps([result.marks for result in results.values() if result.marks])
    rows = [[lab.example.caption(task), count] for task, count in hardest]
    table = table_from_rows([Text("step"), Text("marks lost")], rows)
    return [Heading(Text("Hardest steps")), table] if rows else []


def evidence_blocks(lab: Lab, student: Student, result: StudentResult) -> list[Block]:
    """Return a flagged sheet's path, and a sample of the wrong answers that caused the flag.

    Each is shown beside the right answer for the student's own data and, if it seems to be copied,
    beside the classmate's answer. A flag that is not about the answers gets only the path.
    """
    assert result.submission and result.marks
    assignment = lab.assignments[student]
    classmates_values = result.copied.values if result.copied else {}
    rows = []
    for step in result.marks.steps:
        task = step.task
        for position, question in enumerate(task.questions):
            is_evidence = (
                question in classmates_values if result.copied else not result.marks.is_own
            )
            if is_evidence and step.wrong[position] and step.given[position] is not None:
                row = [
                    assignment.caption(task),
                    task.name_of(position),
                    format_student_answer(step, position),
                    task.written(assignment.solution[task.key][position]),
                ]
                if result.copied:
                    row.append(task.written(classmates_values[question]))
                rows.append(row)
    headings: list[str] = [Text("step"), "", Text("handed in"), Text("right for their own data")]
    if result.copied:
        headings.append(result.copied.classmate.name_and_id)
    stride = max(len(rows) // MAX_EVIDENCE_ROWS, 1)  # to sample the whole sheet, not just its start
    sample = rows[::stride][:MAX_EVIDENCE_ROWS]
    path = Paragraph(Text("File: {path}", path=result.submission.file))
    return [path, table_from_rows(headings, sample)] if rows else [path]
