"""Teach, step 2: the design of a new lab, beside a preview of its handout.

The same design can also be downloaded as a Moodle quiz or as a SCORM package, which mark
themselves.
"""

import secrets
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from ..lab.assignment import DEFAULT_PERIOD, MAX_PERIOD, Assignment, checked_period
from ..lab.create import MAX_STATEMENT_BYTES, LabSettings, assignment_for, make_lab
from ..lab.designs import DESIGNS, LAB_METHODS
from ..lab.handouts import handout_page, section_texts
from ..lab.quiz import QuizSettings, category_of, quiz_xml
from ..lab.sample_class import SAMPLE_STUDENTS, sample_submissions
from ..lab.students import Student
from ..limits import require_at_most, require_int
from ..messages import InputError, Text
from ..output.language import localise, with_decimal_separator
from .blocks import block_tags
from .fitting import parse_setting
from .frame import LANGUAGE_NAMES
from .kept_labs import (
    KeptLab,
    changing_folder,
    folder_name,
    kept_labs,
    lab_of,
    remove_lab,
    save_record,
)
from .markup import Html, Tag, button, fold, labelled, link, menu, tag, text_area, text_box, written
from .names import VALUE_NAMES, option_label
from .notices import error_notice, plain_notice
from .page_marking import store_file
from .scorm import SCORM_ADVICE, scorm_package
from .teach_class import given_list, store_list
from .visit import Visit, address_of

DRAFT = "new-lab.json"
MAX_SEED = 10**15


def new_seed() -> str:
    """Return a seed that nobody can guess. Students have this page too, and could remake a lab."""
    return str(secrets.randbelow(MAX_SEED))


@dataclass
class Draft:
    """What the teacher has typed for a new lab. An empty text is the default."""

    seed: str = field(default_factory=new_seed)
    name: str = ""
    method: str = LAB_METHODS[0]
    period: str = ""
    statement: str = ""
    out_of: str = ""
    lang: str = ""
    decimal: str = ""
    variants: str = ""  # of a quiz

    def settings(self, page_lang: str) -> LabSettings:
        """Return the lab's settings. Raise InputError if one is not possible."""
        require_at_most(
            len(self.statement.encode("utf-8", "replace")),
            MAX_STATEMENT_BYTES,
            Text("bytes in a statement"),
        )
        period = int(self.period) if self.period and DESIGNS[self.method].has_seasons else None
        seed = require_int("--seed", parse_setting("seed", "whole", self.seed), 0, MAX_SEED)
        lang, decimal = self.lang or page_lang, self.decimal or None
        return LabSettings(self.method, period, seed, lang, decimal, None, self.statement.strip())


def parse_top_grade(text: str) -> float | None:
    """Return the top grade that a box holds, or None if it is empty."""
    top_grade: float | None = parse_setting("out_of", "number", text) if text.strip() else None
    if top_grade is not None and top_grade <= 0:
        raise InputError("{--out-of} must be above zero")
    return top_grade


def draft_of(visit: Visit) -> Draft:
    """Return the design of the new lab. It is stored at once, so that its seed stays the same."""
    record = visit.storage.read_record(DRAFT)
    draft = Draft(**record)
    if not record:
        visit.storage.write_record(DRAFT, asdict(draft))
    return draft


def change_draft(visit: Visit) -> None:
    """Store what the teacher has put in one of the design's controls."""
    name, text = visit.event.name, visit.event.value
    draft = replace(
        draft_of(visit), **{name: text if text.strip() or name != "seed" else new_seed()}
    )
    visit.storage.write_record(DRAFT, asdict(draft))


def _default_name(visit: Visit) -> str:
    taken = {kept.name for kept in kept_labs(visit.storage)}
    names = (
        localise(Text("Lab {number}", number=number), visit.lang)
        for number in range(1, len(taken) + 2)
    )
    return next(name for name in names if name not in taken)


def handout_preview(student: Student, assignment: Assignment, statement: str, locale: str) -> Tag:
    """Return a student's handout as they will see it, in the lab's own language."""
    page = handout_page(student, assignment, section_texts(assignment), True, statement)
    content = Html(written([tag("h2", page.title), block_tags(page.blocks, "h3")], locale))
    label = Text("Preview of a handout")
    return tag(
        "div",
        tag("p.hint", label),
        tag(
            "section.card.preview",
            tag("div", content, lang=locale[:2]),
            tabindex=0,
            aria_label=label,
        ),
    )


def design_content(visit: Visit) -> Tag:
    """Return the controls of a new lab's design, and the preview."""
    draft, student, has_class = draft_of(visit), SAMPLE_STUDENTS[0], False
    if given := given_list(visit.storage, None):
        with suppress(InputError):  # step 1 shows it
            student, has_class = given.students()[0], True
    try:
        settings = draft.settings(visit.lang)
        parse_top_grade(draft.out_of)
        assignment = assignment_for(
            student, draft.method, checked_period(draft.method, settings.period), settings.seed
        )
        preview = handout_preview(
            student,
            assignment,
            settings.statement,
            with_decimal_separator(settings.lang, settings.decimal),
        )
    except InputError as error:
        preview = error_notice(error.text)
    if has_class:
        next_control = button(Text("Make the lab"), "make", style="main")
    else:
        next_control = link(
            Text("Give the class list, to make the lab"), address_of("teach"), "button"
        )
    controls = [
        _design_controls(visit, draft),
        tag("div.buttons", next_control),
        _self_marking(draft),
    ]
    return tag("div.practice", tag("div", controls), preview)


def _design_controls(visit: Visit, draft: Draft) -> list[Any]:
    titles = {name: design.title for name, design in DESIGNS.items()}
    periods = {str(period): period for period in range(2, MAX_PERIOD + 1)}
    statement = text_area("statement", draft.statement, "design", rows=4, data_live=True)
    decimals = {"": Text("The language's own"), **VALUE_NAMES["decimal"]}
    return [
        labelled(
            Text("Name of the lab"),
            text_box("name", draft.name, "design", placeholder=_default_name(visit)),
        ),
        labelled(option_label("method"), menu("method", titles, draft.method, "design")),
        DESIGNS[draft.method].has_seasons
        and labelled(
            option_label("period"),
            menu("period", periods, draft.period or str(DEFAULT_PERIOD), "design"),
        ),
        labelled(
            Text("Your own problem statement"),
            statement,
            Text("Optional. It takes the place of our story, so it must say what x(t) stands for."),
        ),
        labelled(
            option_label("out_of"),
            text_box("out_of", draft.out_of, "design", inputmode="decimal"),
            Text("The grade of a perfect score, such as 10. You can change it later."),
        ),
        fold(
            Text("More options"),
            labelled(
                Text("Language of the handouts"),
                menu("lang", LANGUAGE_NAMES, draft.lang or visit.lang, "design"),
            ),
            labelled(option_label("decimal"), menu("decimal", decimals, draft.decimal, "design")),
            labelled(
                option_label("seed"),
                text_box("seed", draft.seed, "design", inputmode="numeric"),
                Text(
                    "It is drawn for this lab alone. Keep it secret: the data and the solutions "
                    "follow from it."
                ),
            ),
            key="design options",
        ),
    ]


def _self_marking(draft: Draft) -> list[Tag]:
    variants = text_box(
        "variants",
        draft.variants,
        "design",
        inputmode="numeric",
        placeholder=QuizSettings().variants,
    )
    return [
        tag("h2", Text("Or let Moodle do the marking")),
        tag("p.hint", Text("These two need no class list.")),
        fold(
            Text("A quiz"),
            tag(
                "p",
                Text(
                    "A bank of questions with gaps, each with its own data. Moodle marks each gap "
                    "by itself, so a mistake that is carried forward costs more than one mark."
                ),
            ),
            labelled(option_label("variants"), variants),
            button(Text("Download the question bank"), "quiz"),
            key="quiz",
        ),
        fold(
            Text("A practice activity (SCORM)"),
            tag(
                "p",
                Text(
                    "This page's practice exercise, with its hints, inside your course. Each "
                    "student's best score goes to the gradebook. It suits practice and not exams, "
                    "and it uses our own story and four seasons."
                ),
            ),
            button(Text("Download the SCORM package"), "scorm", data_sends_page=True),
            key="scorm",
        ),
    ]


def make_new_lab(visit: Visit) -> None:
    """Make the lab of the design and the class list, and go on to handing it out."""
    draft, given = draft_of(visit), given_list(visit.storage, None)
    if given is None:  # the button was pressed twice
        return
    kept = KeptLab(
        folder_name(draft.name or _default_name(visit)), top_grade=parse_top_grade(draft.out_of)
    )
    with changing_folder(visit.storage, kept) as folder:
        make_lab(folder, given.students(), draft.settings(visit.lang), visit.progress)
    store_list(visit.storage, None, None)
    visit.storage.remove(DRAFT)  # so that the next lab draws its own seed
    visit.go_to(address_of("teach", kept.id, "hand-out"))


def make_sample_lab(visit: Visit) -> None:
    """Make a lab for an invented class, with their answer sheets, and go to its marks."""
    for earlier in kept_labs(visit.storage):
        if earlier.is_sample:
            remove_lab(visit.storage, earlier)
    name = folder_name(localise(Text("Sample class"), visit.lang))
    kept = KeptLab(name, is_sample=True, top_grade=10)
    with changing_folder(visit.storage, kept) as folder:
        make_lab(folder, SAMPLE_STUDENTS, LabSettings(lang=visit.lang), visit.progress)
    sheets = sample_submissions(lab_of(visit.storage, kept))
    file_name = localise(Text("submissions"), visit.lang) + ".zip"
    kept.answer_files.append(store_file(visit.storage, kept, file_name, sheets, time.time()))
    save_record(visit.storage, kept)
    visit.go_to(address_of("teach", kept.id, "mark"))


def download_quiz(visit: Visit) -> None:
    """Hand over a Moodle question bank of the design."""
    draft = draft_of(visit)
    lab = draft.settings(visit.lang)
    variants = (
        parse_setting("variants", "whole", draft.variants)
        if draft.variants.strip()
        else QuizSettings().variants
    )
    locale = with_decimal_separator(lab.lang, lab.decimal)
    settings = QuizSettings(lab.method, variants, lab.period, lab.seed, locale, lab.statement)
    visit.download(
        f"{folder_name(draft.name or _default_name(visit))}.xml", quiz_xml(settings, visit.progress)
    )
    advice = Text(
        "In Moodle, import this file into the question bank, in the format Moodle XML. Then add "
        "to a quiz one random question from its category, whose name ends in {code}.",
        code=category_of(settings).rpartition("-")[2],
    )
    visit.notices.append(plain_notice(advice))


def download_scorm(visit: Visit) -> None:
    """Hand over the SCORM package of the design's method.

    A package holds a copy of this web page, which the button sends as its uploaded file.
    """
    draft = draft_of(visit)
    for page in visit.event.uploads:
        package = scorm_package(
            page.read_text(encoding="utf-8"), draft.method, draft.lang or visit.lang
        )
        visit.download(f"{folder_name(draft.name or _default_name(visit))} - SCORM.zip", package)
        visit.notices.append(plain_notice(SCORM_ADVICE))
