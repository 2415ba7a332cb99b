"""Teach, step 3: saving the teacher's file, and then getting the handouts to the students."""

from pathlib import Path
from typing import Any

from ..lab.handouts import handout_page, section_texts
from ..messages import Text
from ..output.html import as_printable_html
from ..output.language import localise
from ..progress import with_progress
from .kept_labs import (
    KeptLab,
    folder_of,
    is_unsaved,
    lab_of,
    pack_teachers_file,
    teachers_file_name,
)
from .markup import Tag, button, link, switch, tag
from .notices import warning_notice
from .page_marking import files_of_marking
from .visit import Visit, address_of

PLATFORMS = {
    "moodle": "Moodle",
    "canvas": "Canvas",
    "classroom": "Classroom",
    "paper": Text("On paper"),
}
SEND_FOLDERS = Text(
    "Unpack the handouts, and send each student their own folder. Posting the whole zip would "
    "show everyone the others' names and data."
)
STEPS = {
    "moodle": [
        Text(
            "In the assignment's settings, under Feedback types, turn on Feedback files and "
            "Offline grading worksheet. Leave marking workflow off, and do not hide the "
            "assignment in the gradebook, or the students will not see their handouts."
        ),
        Text(
            "Under Submissions, open Actions and choose “Upload feedback files in a zip”. Give it "
            "the handouts as they are. They work only in the assignment whose worksheet was your "
            "class list."
        ),
        Text(
            "Tell the students that their files are at the foot of the assignment's page, under "
            "Feedback."
        ),
        Text(
            "After the deadline, choose “Download all submissions”, and download the grading "
            "worksheet again."
        ),
    ],
    "canvas": [
        Text("Create an assignment that takes file uploads."),
        SEND_FOLDERS,
        Text("After the deadline, choose “Download Submissions”, and export the gradebook again."),
    ],
    "classroom": [
        Text("Create an assignment that takes file uploads."),
        SEND_FOLDERS,
        Text(
            "After the deadline, download the assignment's folder from Drive, and export the "
            "grades."
        ),
    ],
    "paper": [
        Text(
            "Download all the handouts as one page, open it, and print it. Each student begins on "
            "a new sheet."
        ),
        Text(
            "Only an answer sheet that is handed in as a file is marked for you. For work on "
            "paper, open the student under Mark, where you can see their solution and give your "
            "own score."
        ),
    ],
}
WITHOUT_WORKSHEET = Text(
    "Moodle can give each student their own files only if the class list was an assignment's "
    "grading worksheet, and this one was not. Either make a new lab from that worksheet, or send "
    "the folders yourself."
)


def teachers_file_card(visit: Visit, kept: KeptLab, title: str) -> Tag:
    """Return the button that saves the teacher's file, and whether that is still to be done."""
    about = Text(
        "It holds every student's data and solution, and your marks. Marking needs it if this "
        "browser loses the lab, or on another computer. Do not share it."
    )
    needs_saving = is_unsaved(visit.storage, kept)
    state = (
        tag("span.no", Text("Not saved since the last change."))
        if needs_saving
        else tag("span.yes", None if kept.is_sample else Text("✓ Saved."))
    )
    save = button(Text("Download the teacher's file"), "save", style="main" if needs_saving else "")
    return tag("div.card", tag("h2", title), tag("p", about), tag("div.buttons", save, state))


def _handout_zips(folder: Path) -> list[Path]:
    """Return the first zip of handouts, and then those of the students who were added later."""
    return sorted(folder.glob("handouts*.zip"), key=lambda path: (len(path.name), path.name))


def handout_content(visit: Visit, kept: KeptLab) -> list[Any]:
    """Return the teacher's file first, and then the steps for the chosen platform."""
    lab, folder = lab_of(visit.storage, kept), folder_of(visit.storage, kept)
    platform = visit.address.query.get("platform", "")
    platform = platform if platform in PLATFORMS else "moodle"
    steps, warning = STEPS[platform], None
    if platform == "moodle" and not all(student.participant for student in lab.assignments):
        steps, warning = [SEND_FOLDERS, steps[-1]], warning_notice(WITHOUT_WORKSHEET)
    downloads = [
        button(
            Text("Download the handouts")
            if number == 1
            else Text("Handouts of the students added later ({number})", number=number - 1),
            "handouts",
            path.name,
        )
        for number, path in enumerate(_handout_zips(folder), 1)
    ]
    handing_out = [
        tag("h2", Text("Then give out the handouts")),
        tag("p", Text("Each student gets their own handout, data and blank answer sheet.")),
        tag("div.buttons", downloads, button(Text("All in one page, to print"), "print")),
        switch(Text("Platform"), "platform", PLATFORMS, platform),
        tag("div", warning),
        tag("ol.instructions", [tag("li", step) for step in steps]),
    ]
    next_control = link(
        Text("When the answers are in: Mark →"), address_of("teach", kept.id, "mark"), "button"
    )
    return [
        teachers_file_card(visit, kept, Text("First save your own file")),
        tag("div.card", handing_out),
        tag("p", next_control),
    ]


def save_teachers_file(visit: Visit, kept: KeptLab) -> None:
    """Hand over the teacher's file, with the open marking in it."""
    content = pack_teachers_file(
        visit.storage, kept, files_of_marking(visit.storage, kept, visit.progress)
    )
    visit.download(teachers_file_name(kept, visit.lang), content)


def file_name_for(kept: KeptLab, what: str, lang: str) -> str:
    """Return the start of a download's name, such as "Lab 1 - handouts"."""
    return f"{kept.name} - {localise(what, lang)}"


def download_handouts(visit: Visit, kept: KeptLab) -> None:
    """Hand over one of the lab's zips of handouts."""
    for path in _handout_zips(folder_of(visit.storage, kept)):
        if path.name == visit.event.value:
            name = file_name_for(kept, Text("handouts"), visit.lang) + path.name.removeprefix(
                "handouts"
            )
            visit.download(name, path.read_bytes())


def download_for_printing(visit: Visit, kept: KeptLab) -> None:
    """Hand over every handout in one document."""
    lab = lab_of(visit.storage, kept)
    sections = section_texts(lab.example)
    pages = [
        handout_page(student, assignment, sections, True, lab.statement)
        for student, assignment in with_progress(list(lab.assignments.items()), visit.progress)
    ]
    name = file_name_for(kept, Text("handouts"), visit.lang)
    visit.download(f"{name}.html", as_printable_html(name, pages, lab.locale))
