"""Teach, step 4: the files to mark, the grid of students by steps, and the downloads."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from ..lab.check_class import Marking
from ..lab.class_results import DOUBTFUL, StudentResult, hardest_steps
from ..lab.folder import Lab
from ..lab.gradebook import can_hold_grades
from ..lab.marking import MarkedStep
from ..lab.students import Directory, Student
from ..lab.submissions import with_file_name
from ..lab.teacher_pages import grade_heading, status_counts
from ..messages import InputError, NumberText, Text, format_number, join_texts
from ..numerics.sums import mean
from .blocks import scrolling
from .kept_labs import KeptLab, lab_of, note_unsaved, save_record
from .markup import Tag, button, drop_zone, fold, labelled, link, menu, tag, text_box, tick_box
from .names import option_label
from .notices import confirmation, error_notice, plain_notice, warning_notice
from .page_marking import (
    add_file,
    dropped_gradebook,
    dropped_sheets,
    files_of_marking,
    has_closed_markings,
    note_export,
    open_marking,
)
from .teach_design import parse_top_grade
from .teach_handout import file_name_for, teachers_file_card
from .visit import Address, Visit, address_of

MAX_FILES_IN_VIEW = 6  # a longer list of dropped files is in a fold
# The files of a marking that can be downloaded: each one's button, and its word in the file's name.
DOWNLOADS = {
    "upload.csv": (Text("Grades for the platform (upload.csv)"), "upload"),
    "feedback.zip": (Text("Feedback for each student"), Text("feedback")),
    "gradebook.csv": (Text("Table of all the marks"), Text("marks")),
    "class.html": (Text("Class report"), Text("class report")),
}
SAMPLE_REMARK = Text(
    "This class is invented. Two students are right, one makes a usual mistake, one mistypes a "
    "number, one copies, and one hands in nothing. Click a name to see that sheet."
)
EARLIER_ROUNDS = Text(
    "The marks below include those of an earlier round, whose files are no longer listed. If you "
    "add more sheets, the feedback is for those students only."
)
LEGEND = Text(
    "✓ right. ↪ earns its mark, given an earlier mistake. ✗ loses its mark. – not answered."
)


def student_address(kept: KeptLab, student: Student) -> Address:
    """Return the address of one student's sheet."""
    return address_of("teach", kept.id, "mark", student.id)


def top_grade_of(marking: Marking, lab: Lab) -> float:
    """Return the teacher's top grade, or else the gradebook's, or else the number of marks."""
    return marking.grades.out_of if marking.grades else marking.top_grade or len(lab.example.tasks)


def mark_content(visit: Visit, kept: KeptLab) -> tuple[list[Any], str]:
    """Return the screen's content, and its result in a sentence."""
    lab, files = lab_of(visit.storage, kept), _files_card(visit, kept)
    try:
        marking = open_marking(visit.storage, kept, visit.progress)
    except InputError as error:  # as when the gradebook's column cannot hold grades
        return [
            files,
            error_notice(error.text),
            kept.grade_column and button(Text("Choose the column automatically"), "item"),
        ], ""
    problems = [
        *(
            error_notice(with_file_name(path, reason))
            for path, reason in marking.collected.unreadable.items()
        ),
        *map(warning_notice, marking.collected.warnings),
    ]
    has_scores = any(result.score is not None for result in marking.results.values())
    content = [
        kept.is_sample and plain_notice(SAMPLE_REMARK),
        files,
        tag("div", problems),
        tag("div", has_scores and _overview(kept, lab, marking)),
        _grid(kept, lab, marking),
        has_scores and _downloads(kept, marking),
        has_scores and teachers_file_card(visit, kept, Text("Save your own file again")),
    ]
    return content, status_counts(marking.results).text


def _files_card(visit: Visit, kept: KeptLab) -> Tag:
    label = Text("The students' answers, and the platform's gradebook if you want it filled in")
    files = [(file, Text("answers")) for file in dropped_sheets(kept)]
    if gradebook := dropped_gradebook(kept):
        files.insert(0, (gradebook, Text("gradebook")))
    items = [
        tag(
            "li",
            tag("span", file.name, " ", tag("small", kind)),
            button(
                Text("Remove"),
                "ask to remove file",
                file.stored_as,
                aria_label=Text("Remove {name}", name=file.name),
            ),
        )
        for file, kind in files
    ]
    listing = tag("ul.files.quiet", items)
    if len(items) > MAX_FILES_IN_VIEW:
        listing = fold(Text("Files: {count}", count=len(items)), listing, key="files")
    hint = Text(
        "Give the platform's zip as it is, or loose answer sheets. Files that you add later are "
        "marked together with these."
    )
    return tag(
        "div.halves",
        drop_zone("answers", label, "take answers", takes_several=True),
        tag(
            "div",
            tag("p.hint", hint),
            bool(items) and listing,
            has_closed_markings(visit.storage, kept) and tag("p.hint", EARLIER_ROUNDS),
        ),
    )


def _overview(kept: KeptLab, lab: Lab, marking: Marking) -> Tag:
    top_grade, results = top_grade_of(marking, lab), marking.results
    grades = [
        grade
        for each in results.values()
        if (grade := each.on_scale(top_grade, len(lab.example.tasks))) is not None
    ]
    directory = Directory(lab.assignments)
    doubtful = [
        link(directory.label(student), student_address(kept, student), "button")
        for student, result in results.items()
        if result.status == DOUBTFUL
    ]
    top_text = NumberText(format_number(kept.top_grade)) if kept.top_grade else ""
    summary = [
        tag(
            "h2",
            Text(
                "Mean grade: {mean} out of {top}", mean=round(mean(grades), 2), top=float(top_grade)
            ),
        ),
        tag("p", status_counts(results).text),
        tag(
            "div.short",
            labelled(
                option_label("out_of"),
                text_box(
                    "out_of",
                    top_text,
                    "top grade",
                    inputmode="decimal",
                    placeholder=float(top_grade),
                ),
            ),
        ),
        bool(doubtful)
        and plain_notice(Text("These sheets are doubtful, and are for you to settle:"), doubtful),
    ]
    return tag("div.halves", tag("div", summary), _hardest_steps(lab, results))


def _hardest_steps(lab: Lab, results: Mapping[Student, StudentResult]) -> Tag:
    # A copied sheet says nothing about which steps are hard.
    class_marks = [each.marks for each in results.values() if each.marks and not each.copied]
    items = []
    for task, lost in hardest_steps(class_marks):
        own = (step for marks in class_marks for step in marks.steps if step.task.key == task.key)
        causes = Counter(step.mistake for step in own if step.mistake and not step.earned)
        words = [
            Text(
                "{step}: lost by {count} of {total}.",
                step=lab.example.caption(task),
                count=lost,
                total=len(class_marks),
            )
        ]
        words += [
            Text("Likely cause: {mistake}.", mistake=cause) for cause, _ in causes.most_common(1)
        ]
        items.append(tag("li", join_texts(words, " ")))
    return tag(
        "div",
        tag("h2", Text("Hardest steps")),
        tag("ul", items) if items else tag("p", Text("No mark was lost.")),
    )


def _sign_of(step: MarkedStep) -> tuple[str, str]:
    """Return the class and the sign of a marked step."""
    if step.earned:
        return "yes", "✓" if step.status == "right" else "↪"
    return ("blank", "–") if step.status == "blank" else ("no", "✗")


def _causes_of(result: StudentResult, lab: Lab) -> str:
    """Return what the teacher should know of a result: its flags, or why each mark was lost."""
    if result.is_scored_by_teacher:
        return Text("the score is the teacher's own")
    if result.flags or not result.marks:
        return join_texts(result.flags, "; ") or (
            result.submission.problem if result.submission else ""
        )
    causes = [
        Text(
            "step {number}: {cause}",
            number=lab.example.numbers[step.task.key],
            cause=step.mistake or Text("a calculation that we cannot explain"),
        )
        for step in result.marks.steps
        if step.status == "wrong"
    ]
    return join_texts(list(dict.fromkeys(causes)), "; ")


def _grid(kept: KeptLab, lab: Lab, marking: Marking) -> list[Tag]:
    example, top_grade, directory = (
        lab.example,
        top_grade_of(marking, lab),
        Directory(lab.assignments),
    )
    step_headings = [
        tag("th.step-mark", example.numbers[task.key], scope="col", title=example.caption(task))
        for task in example.tasks
    ]
    headings = [
        tag("th.words", Text("student"), scope="col"),
        tag("th", grade_heading(top_grade), scope="col"),
        tag("th", Text("marks out of {top}", top=len(example.tasks)), scope="col"),
        tag("th.words", Text("status"), scope="col"),
        step_headings,
        tag("th.long", Text("likely cause"), scope="col"),
    ]
    rows = []
    for student, result in marking.results.items():
        signs = (
            [_sign_of(step) for step in result.marks.steps]
            if result.marks
            else [("blank", "")] * len(example.tasks)
        )
        cells = [
            tag(
                "th.words",
                link(directory.label(student), student_address(kept, student)),
                scope="row",
            ),
            tag("td", tag("b", result.on_scale(top_grade, len(example.tasks)))),
            tag("td", result.score),
            tag(
                "td.words",
                join_texts([each for each in (result.status, result.lateness) if each], ", "),
            ),
            [tag(f"td.step-mark.{style}", sign) for style, sign in signs],
            tag("td.long", _causes_of(result, lab)),
        ]
        rows.append(tag("tr.doubtful" if result.status == DOUBTFUL else "tr", cells))
    table = tag("table", tag("thead", tag("tr", headings)), tag("tbody", rows))
    steps = join_texts([example.section_title(section[0]) for section in example.sections], " · ")
    return [
        tag("h2", Text("Each student, step by step")),
        scrolling(table, Text("Table"), "cells.class-grid"),
        tag("p.hint", LEGEND),
        tag("p.hint.full-width", steps),
    ]


def _downloads(kept: KeptLab, marking: Marking) -> Tag:
    grades = marking.grades
    buttons = [
        button(label, "download", name, "main" if name == "upload.csv" else "")
        for name, (label, _) in DOWNLOADS.items()
        if grades or name != "upload.csv"
    ]
    if grades is None:
        details: list[Any] = [
            tag(
                "p.hint",
                Text(
                    "To get a file of grades that the platform can import, add its gradebook or "
                    "its grading worksheet above."
                ),
            )
        ]
    else:
        headings = {
            heading: heading
            for column, heading in enumerate(grades.export.header)
            if heading and can_hold_grades(grades.export, column)
        }
        column_and_scale, *other_notes = marking.notes
        details = [
            tag("p", tag("b", column_and_scale)),
            [tag("p.hint", note) for note in other_notes],
            not grades.export.is_grading_worksheet
            and tag(
                "div.short",
                labelled(
                    option_label("item"),
                    menu("item", {"": Text("Automatic"), **headings}, kept.grade_column, "item"),
                ),
            ),
            tick_box("replace", option_label("replace"), kept.overwrites_grades, "replace"),
        ]
    feedback = Text(
        "The feedback has a page for each student. Moodle takes it as feedback files, and Canvas "
        "under “Re-Upload Submissions”."
    )
    return tag(
        "div.card",
        tag("h2", Text("Give the grades and the feedback")),
        details,
        tag("div.buttons", buttons),
        tag("p.hint", feedback),
    )


# Actions


def take_answers(visit: Visit, kept: KeptLab) -> None:
    """Add the dropped files to the marking. One that is refused does not stop the others."""
    for path in visit.event.uploads:
        try:
            add_file(visit.storage, kept, path, visit.progress)
        except InputError as error:
            visit.notices.append(error_notice(error.text))


def ask_to_remove_file(visit: Visit, kept: KeptLab) -> None:
    """Ask before a file is taken out of the marking."""
    question = Text("Take this file out of the marking? Your own copy of it is not touched.")
    visit.notices.append(
        confirmation(question, Text("Yes, take it out"), "remove file", visit.event.value)
    )


def set_top_grade(visit: Visit, kept: KeptLab) -> None:
    """Store the teacher's top grade."""
    save_record(visit.storage, replace(kept, top_grade=parse_top_grade(visit.event.value)))
    note_unsaved(visit.storage, kept)


def download_result(visit: Visit, kept: KeptLab) -> None:
    """Hand over one of the marking's files."""
    files, wanted = files_of_marking(visit.storage, kept, visit.progress), visit.event.value
    if not files:
        raise InputError("no sheet could be marked")
    for path, content in files.items():
        if path.parts[2:] == (wanted,):  # it stands directly in marks/N
            visit.download(
                file_name_for(kept, DOWNLOADS[wanted][1], visit.lang) + path.suffix, content
            )
    if wanted == "upload.csv":
        note_export(visit.storage, kept)
