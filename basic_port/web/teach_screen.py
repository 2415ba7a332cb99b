"""Teach: set a lab, hand it out and mark it, with the same code as the `lab` commands.

    #teach                     step 1 of a new lab, its class, under the labs that the browser keeps
    #teach/new/design          step 2 of a new lab
    #teach/LAB/STEP            a kept lab's "class", "design", "hand-out" or "mark"
    #teach/LAB/mark/STUDENT    one student's sheet

This file has what the steps share. Each step is in a file that begins with `teach_`.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..lab.designs import DESIGNS
from ..messages import Text
from . import teach_class, teach_design, teach_handout, teach_marks, teach_student
from .kept_labs import (
    KeptLab,
    is_teachers_file,
    is_unsaved,
    kept_lab,
    kept_labs,
    lab_of,
    open_teachers_file,
    remove_lab,
    save_record,
)
from .markup import Tag, button, drop_zone, fold, link, tag
from .notices import confirmation
from .page_marking import remove_file
from .teach_class import GivenList, given_list, store_list
from .visit import Action, Address, Screen, Visit, address_of

NEW = "new"  # stands for the lab that is not made yet
STEPS = {
    "class": Text("Class"),
    "design": Text("Design"),
    "hand-out": Text("Hand out"),
    "mark": Text("Mark"),
}
NO_BACKUP = Text(
    "These labs are kept only in this browser, and that is not a backup: clearing the browser's "
    "data removes them. Keep the teacher's file of each."
)


def _lab_at(visit: Visit) -> KeptLab | None:
    lab_id = visit.address.part(1)
    return None if lab_id in ("", NEW) else kept_lab(visit.storage, lab_id)


def show(visit: Visit) -> Screen:
    """Return one of the four steps, or a student's sheet."""
    kept, step = _lab_at(visit), visit.address.part(2)
    if kept is None:
        return (
            _framed(None, "design", teach_design.design_content(visit))
            if step == "design"
            else _first_screen(visit)
        )
    if step == "class":
        return _framed(kept, step, teach_class.class_content(visit, kept), drop_action="take list")
    if step == "design":
        return _framed(kept, step, _fixed_design(visit, kept))
    if step == "hand-out":
        return _framed(kept, step, teach_handout.handout_content(visit, kept))
    if visit.address.part(3):
        return teach_student.student_screen(visit, kept)
    return _framed(kept, "mark", *teach_marks.mark_content(visit, kept), drop_action="take answers")


def _rail(kept: KeptLab | None, open_step: str) -> Tag:
    """Return the four steps. Those of a new lab that cannot be done yet are not links."""
    addresses: dict[str, Address] = {
        "class": address_of("teach"),
        "design": address_of("teach", NEW, "design"),
    }
    if kept:
        addresses = {step: address_of("teach", kept.id, step) for step in STEPS}
    items = []
    for number, (step, title) in enumerate(STEPS.items(), 1):
        label = tag("b", Text("{number}. {title}", number=number, title=title))
        address = str(addresses[step]) if step in addresses else None
        items.append(
            tag(
                "li",
                tag("a", label, href=address, aria_current="step" if step == open_step else None),
            )
        )
    return tag("nav.rail.stages", tag("ol", items), aria_label=Text("Steps"))


def _framed(
    kept: KeptLab | None,
    step: str,
    content: Any,
    announcement: str = "",
    drop_action: str | None = None,
) -> Screen:
    title = kept.name if kept else Text("A new lab")
    heading = [
        tag("p.back", link(Text("← All your labs"), address_of("teach"))),
        tag("h1", title),
        tag("p.source", kept and _summary_of(kept)),
    ]
    screen = tag(
        "div.teach",
        heading,
        _rail(kept, step),
        tag("div", content, data_key=step),
        data_drop=drop_action,
    )
    return Screen(title, screen, announcement)


def _summary_of(kept: KeptLab) -> Text:
    return Text(
        "{title}. Students: {count}.", title=DESIGNS[kept.method].title, count=kept.student_count
    )


def _first_screen(visit: Visit) -> Screen:
    title = Text("Teach")
    about = Text(
        "A lab gives each student their own data. It marks every step of their work, and a "
        "mistake that is carried forward costs one mark. Nothing is uploaded: it all happens in "
        "this browser."
    )
    labs = kept_labs(visit.storage)
    next_control = link(
        Text("Next: design the lab →"), address_of("teach", NEW, "design"), "button.main"
    )
    moodle = Text(
        "With Moodle, use the assignment's grading worksheet as the list. Moodle can then give "
        "each student their own files."
    )
    content = [
        tag("h1", title),
        tag("p.lead", about),
        tag(
            "div.buttons",
            button(Text("Try a sample class"), "sample"),
            link(
                Text("Make a Moodle quiz or a SCORM activity"), address_of("teach", NEW, "design")
            ),
        ),
        tag(
            "div",
            bool(labs)
            and [
                tag("h2", Text("Your labs")),
                tag("ul.files.labs", [_lab_entry(visit, kept) for kept in labs]),
                tag("p.hint", NO_BACKUP),
            ],
        ),
        fold(
            Text("Open a lab from its teacher's file"),
            drop_zone("lab", Text("The teacher's file, or a zip of a lab's folder"), "open lab"),
            key="open",
        ),
        tag("h2", Text("A new lab")),
        _rail(None, "class"),
        teach_class.list_panel(visit.storage, None, next_control),
        tag("p.hint", moodle),
    ]
    return Screen(title, tag("div.teach", content, data_drop="take list"))


def _lab_entry(visit: Visit, kept: KeptLab) -> Tag:
    needs_saving = is_unsaved(visit.storage, kept)
    is_new = needs_saving and not (kept.answer_files or kept.gradebook)
    words = [
        link(tag("b", kept.name), address_of("teach", kept.id, "hand-out" if is_new else "mark")),
        tag("small", " ", _summary_of(kept), " ", kept.made_on, " "),
        needs_saving and tag("small.no", Text("Not saved since the last change.")),
    ]
    remove = button(
        Text("Remove"),
        "ask to remove lab",
        kept.id,
        aria_label=Text("Remove {name}", name=kept.name),
    )
    return tag("li.quiet", tag("span", words), remove)


def _fixed_design(visit: Visit, kept: KeptLab) -> list[Tag]:
    lab = lab_of(visit.storage, kept)
    remark = Text(
        "A lab's design cannot change once it is made, because the students' answer sheets depend "
        "on it. For another design, make a new lab."
    )
    student, assignment = next(iter(lab.assignments.items()))
    return [
        tag("p", remark),
        teach_design.handout_preview(student, assignment, lab.statement, lab.locale),
    ]


# Actions


def _paste_list(visit: Visit) -> None:
    if visit.event.value.strip():
        store_list(
            visit.storage,
            _lab_at(visit),
            GivenList(visit.event.value.encode("utf-8", "replace"), "", ""),
        )


def _take_list(visit: Visit) -> None:
    for path in visit.event.uploads[:1]:
        if is_teachers_file(path):
            _open_lab(visit)
        else:
            store_list(visit.storage, _lab_at(visit), GivenList(path.read_bytes(), path.name, ""))


def _choose_id_column(visit: Visit) -> None:
    if given := given_list(visit.storage, _lab_at(visit)):
        store_list(visit.storage, _lab_at(visit), given._replace(column=visit.event.value))


def _open_lab(visit: Visit) -> None:
    for path in visit.event.uploads[:1]:
        visit.go_to(address_of("teach", open_teachers_file(visit.storage, path).id, "mark"))


def _ask_to_remove_lab(visit: Visit) -> None:
    kept = kept_lab(visit.storage, visit.event.value)
    question = Text("Remove “{name}” from this browser, with its marks?", name=kept.name)
    if is_unsaved(visit.storage, kept):
        question = Text(
            "The teacher's file of “{name}” has not been saved since its last change. If you "
            "remove the lab, that work is lost for good. Remove it?",
            name=kept.name,
        )
    visit.notices.append(confirmation(question, Text("Yes, remove it"), "remove lab", kept.id))


def _on_lab(action: Callable[[Visit, KeptLab], None]) -> Action:
    """Return an action that runs another on the lab at the visit's address."""
    return lambda visit: action(visit, kept_lab(visit.storage, visit.address.part(1)))


ACTIONS: dict[str, Action] = {
    "sample": teach_design.make_sample_lab,
    "open lab": _open_lab,
    "ask to remove lab": _ask_to_remove_lab,
    "remove lab": lambda visit: remove_lab(
        visit.storage, kept_lab(visit.storage, visit.event.value)
    ),
    # Class
    "paste list": _paste_list,
    "take list": _take_list,
    "id column": _choose_id_column,
    "remove list": lambda visit: store_list(visit.storage, _lab_at(visit), None),
    "add students": _on_lab(teach_class.add_late_students),
    # Design
    "design": teach_design.change_draft,
    "make": teach_design.make_new_lab,
    "quiz": teach_design.download_quiz,
    "scorm": teach_design.download_scorm,
    # Hand out
    "save": _on_lab(teach_handout.save_teachers_file),
    "handouts": _on_lab(teach_handout.download_handouts),
    "print": _on_lab(teach_handout.download_for_printing),
    # Mark
    "take answers": _on_lab(teach_marks.take_answers),
    "ask to remove file": _on_lab(teach_marks.ask_to_remove_file),
    "remove file": _on_lab(lambda visit, kept: remove_file(visit.storage, kept, visit.event.value)),
    "top grade": _on_lab(teach_marks.set_top_grade),
    "item": _on_lab(
        lambda visit, kept: save_record(
            visit.storage, replace(kept, grade_column=visit.event.value)
        )
    ),
    "replace": _on_lab(
        lambda visit, kept: save_record(
            visit.storage, replace(kept, overwrites_grades=bool(visit.event.value))
        )
    ),
    "download": _on_lab(teach_marks.download_result),
    "own score": _on_lab(teach_student.set_own_score),
    "own comment": _on_lab(teach_student.set_own_comment),
    "ask to clear score": _on_lab(teach_student.ask_to_clear_score),
    "clear score": _on_lab(teach_student.clear_own_score),
}
