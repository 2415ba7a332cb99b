"""Teach: one student's sheet, with the evidence of any doubt beside the teacher's own score."""

from typing import Any

from ..lab.class_results import DOUBTFUL, StudentResult
from ..lab.folder import Lab
from ..lab.handouts import feedback_page, format_student_answer, section_texts, solution_page
from ..lab.marking import Marks
from ..lab.students import Directory, Student
from ..lab.teacher_grades import TeacherGrade, clear_grade, load_grades, set_comment, set_grade
from ..lab.teacher_pages import evidence_blocks
from ..messages import InputError, NumberText, Text, format_number
from ..output.page import table_from_rows
from .blocks import block_tags, table
from .fitting import parse_setting
from .kept_labs import KeptLab, changing_folder, lab_of
from .markup import Tag, button, fold, labelled, link, tag, text_area, text_box
from .notices import confirmation, warning_notice
from .page_marking import open_marking
from .teach_marks import student_address, top_grade_of
from .visit import Screen, Visit, address_of


def _student_at(visit: Visit, lab: Lab) -> Student:
    student = Directory(lab.assignments).with_id(visit.address.part(3))
    if student is None:
        raise InputError("this lab has no student “{name}”", name=visit.address.part(3))
    return student


def student_screen(visit: Visit, kept: KeptLab) -> Screen:
    """Return a student's grade, the teacher's controls, and the sheet with its corrections."""
    lab, marking = lab_of(visit.storage, kept), open_marking(visit.storage, kept, visit.progress)
    student = _student_at(visit, lab)
    result, assignment, top_grade = (
        marking.results[student],
        lab.assignments[student],
        top_grade_of(marking, lab),
    )
    outcome = result.status
    if result.score is not None:
        outcome = Text(
            "Grade: {grade} out of {top}, from {score} of {out_of} marks.",
            grade=result.on_scale(top_grade, len(assignment.tasks)),
            top=float(top_grade),
            score=result.score,
            out_of=len(assignment.tasks),
        )
    solution = solution_page(student, assignment, section_texts(assignment))
    feedback = feedback_page(
        student, assignment, result.marks, result.teacher_score, result.comment
    ).blocks[1:]
    sheet = [
        _grounds_for_doubt(lab, student, result),
        bool(feedback) and tag("h2", Text("The feedback that this student gets")),
        block_tags(feedback, "h3"),
        result.marks
        and fold(
            Text("Every answer on the sheet"), _answers_table(result.marks, lab), key="answers"
        ),
        fold(
            Text("This student's solution"), block_tags(solution.blocks[1:], "h3"), key="solution"
        ),
    ]
    title = Directory(lab.assignments).label(student)
    content = [
        _neighbours(kept, list(lab.assignments), student),
        tag("h1", title),
        tag("p.lead.sentence", outcome),
        tag(
            "div.practice.review",
            _own_score_card(result, len(assignment.tasks), top_grade, student),
            tag("div", sheet),
        ),
    ]
    return Screen(title, content, outcome)


def _neighbours(kept: KeptLab, students: list[Student], student: Student) -> Tag:
    following = students[(students.index(student) + 1) % len(students)]
    return tag(
        "div.step-heading",
        link(Text("← The whole class"), address_of("teach", kept.id, "mark")),
        link(Text("Next student →"), student_address(kept, following), "button"),
    )


def _grounds_for_doubt(lab: Lab, student: Student, result: StudentResult) -> Any:
    if result.submission and result.submission.problem:
        return tag("div", warning_notice(result.submission.problem))
    if not (result.flags and result.marks):
        return tag("div")
    evidence = block_tags(evidence_blocks(lab, student, result))
    return tag(
        "div",
        tag("h2", Text("Why this sheet is doubtful")),
        list(map(warning_notice, result.flags)),
        evidence,
    )


def _answers_table(marks: Marks, lab: Lab) -> Tag:
    rows = [
        [
            lab.example.section_title(step.task),
            step.task.name_of(position),
            format_student_answer(step, position),
            step.task.written(expected),
            "✗" if step.wrong[position] else "✓",
        ]
        for step in marks.steps
        for position, expected in enumerate(step.expected)
    ]
    return table(table_from_rows([Text("step"), "", Text("handed in"), Text("expected"), ""], rows))


def _own_score_card(
    result: StudentResult, marks_in_lab: int, top_grade: float, student: Student
) -> Tag:
    automatic = result.marks.score if result.marks else None
    text = "" if result.teacher_score is None else NumberText(format_number(result.teacher_score))
    score = text_box("score", text, "own score", inputmode="decimal", placeholder=automatic)
    comment = text_area("comment", result.comment, "own comment", rows=4)
    buttons = [
        # It needs no action: pressing it takes the focus from a box, which stores that box.
        button(Text("Save"), "", style="main"),
        result.status == DOUBTFUL
        and button(Text("Accept the automatic score"), "own score", str(automatic)),
        bool(text or result.comment) and button(Text("Remove my score"), "ask to clear score"),
    ]
    return tag(
        "div.card.task",
        tag("h2", Text("Your own score")),
        tag("p.hint", Text("It takes the place of the automatic score, and settles any doubt.")),
        labelled(
            Text("Marks, from 0 to {top}", top=marks_in_lab),
            score,
            top_grade != marks_in_lab
            and Text(
                "All {marks} marks give a grade of {top}.", marks=marks_in_lab, top=float(top_grade)
            ),
        ),
        labelled(Text("Comment for the student"), comment),
        tag("div.buttons", buttons),
        data_key=student.id,
    )


def set_own_score(visit: Visit, kept: KeptLab) -> None:
    """Store the score that the teacher has typed. An emptied box changes nothing."""
    if not visit.event.value.strip():
        return
    score, lab = parse_setting("score", "number", visit.event.value), lab_of(visit.storage, kept)
    student = _student_at(visit, lab)
    with changing_folder(visit.storage, kept) as folder:
        comment = load_grades(folder, lab).get(student, TeacherGrade()).comment
        set_grade(folder, lab, student.id, score, comment)


def set_own_comment(visit: Visit, kept: KeptLab) -> None:
    """Store the teacher's comment."""
    lab = lab_of(visit.storage, kept)
    with changing_folder(visit.storage, kept) as folder:
        set_comment(folder, lab, _student_at(visit, lab).id, visit.event.value.strip())


def ask_to_clear_score(visit: Visit, kept: KeptLab) -> None:
    """Ask before the teacher's score and comment are removed."""
    question = Text("Remove your score and your comment, and let the automatic score count again?")
    visit.notices.append(confirmation(question, Text("Yes, remove them"), "clear score"))


def clear_own_score(visit: Visit, kept: KeptLab) -> None:
    """Let the automatic score count again."""
    lab = lab_of(visit.storage, kept)
    with changing_folder(visit.storage, kept) as folder:
        clear_grade(folder, lab, _student_at(visit, lab).id)
