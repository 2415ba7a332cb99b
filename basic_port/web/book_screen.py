"""The book: the texts' contents, each printed example beside our figures, and the errata.

Its addresses are `#book`, `#book/errata`, and `#book/EXAMPLE`, which takes the same names and
section numbers as the command `reproduce`.
"""

from collections.abc import Sequence
from functools import cache
from typing import Any

from ..analysis.book_fits import BookFit, book_fit
from ..lab.designs import LAB_METHODS
from ..messages import InputError, Text
from ..output.language import source_text
from ..output.page import Paragraph
from ..reproduce.contents import chapters, passages, select
from ..reproduce.exercises import EXERCISES, Exercise
from ..reproduce.judged_passages import JudgedPassage, judge_passages
from ..reproduce.layout import Passage
from ..reproduce.passage_pages import (
    agreement_of,
    errata_page,
    exercise_blocks,
    exercise_title,
    passage_blocks,
    total_blocks,
)
from .blocks import block_tags
from .fitting import explore_address, query_of_book_fit, steps_address
from .markup import Tag, link, tag
from .visit import Screen, Visit, address_of

TITLE = Text("The book")
EXERCISES_TITLE = Text("The annex, 2.4: exercises, with our own answers")
BACK = tag("p.back", link(Text("← All the examples"), address_of("book")))


def show(visit: Visit) -> Screen:
    """Return the contents, the errata, an example or an exercise."""
    name = visit.address.part(1)
    if not name:
        return _contents()
    if name == "errata":
        page = errata_page(_every_passage())
        return Screen(
            page.title, tag("article", BACK, tag("h1", page.title), block_tags(page.blocks))
        )
    exact = [passage for passage in passages() if passage.name == name]
    try:
        selection = select(name)
    except InputError:
        raise InputError("the texts have no example “{name}”", name=name) from None
    chosen, exercises = (exact, ()) if exact else (selection.passages, selection.exercises)
    if len(chosen) + len(exercises) > 1:  # a section with several examples
        title = Text("Examples in {section}", section=name)
        entries = [
            *(_passage_entry(_judged(each.name)) for each in chosen),
            *map(_exercise_entry, exercises),
        ]
        return Screen(title, tag("article", BACK, tag("h1", title), tag("ul.contents", entries)))
    return _example(chosen[0]) if chosen else _exercise(exercises[0])


@cache
def _judged(name: str) -> JudgedPassage:
    (judged,), _ = judge_passages([each for each in passages() if each.name == name])
    return judged


def _every_passage() -> list[JudgedPassage]:
    return [_judged(passage.name) for passage in passages()]


def _contents() -> Screen:
    about = Text(
        "Every number that the four texts print is calculated again here. Open an example to see "
        "its tables as the text lays them out, with a mark on each number that differs from ours."
    )
    lists = {
        title: [_passage_entry(_judged(passage.name)) for passage in chapter]
        for title, chapter in chapters().items()
    }
    lists[EXERCISES_TITLE] = list(map(_exercise_entry, EXERCISES))
    sections = [
        tag("section", tag("h2", title), tag("ul.contents", entries))
        for title, entries in lists.items()
    ]
    totals = [
        block
        for block in total_blocks(_every_passage())
        if isinstance(block, Paragraph) and block.style
    ]
    errata = link(Text("See the errata"), address_of("book", "errata"), "button")
    summary = tag("section", tag("h2", Text("In all")), block_tags(totals), tag("p", errata))
    return Screen(
        TITLE, [tag("h1", TITLE), tag("p.lead", about), tag("div.chapters", sections, summary)]
    )


def _passage_entry(judged: JudgedPassage) -> Tag:
    passage = judged.passage
    agreement = Text("{agreement} agree", agreement=agreement_of(judged))
    # The slides have topics in place of numbered sections.
    number = passage.section if passage.section[:1].isdigit() else ""
    return _entry(number, passage.title, agreement, passage.name)


def _exercise_entry(exercise: Exercise) -> Tag:
    return _entry(exercise.number, exercise.title, "", f"exercise-{exercise.number}")


def _entry(number: str, title: str, remark: str, name: str) -> Tag:
    parts = [tag("span.number", number), tag("span", title), tag("small", remark)]
    return tag("li", link(parts, address_of("book", name)))


def _example(passage: Passage) -> Screen:
    about, verdict, *rest = passage_blocks(_judged(passage.name), with_charts=True)
    fits = [command for command in passage.commands if isinstance(command, BookFit)]
    content = [
        tag("p.source.sentence", source_text(passage.source)),
        tag("h1", passage.title),
        block_tags([about, verdict]),
        _onward_links(fits),
        block_tags(rest),
    ]
    return Screen(passage.title, tag("article", BACK, content))


def _exercise(exercise: Exercise) -> Screen:
    task, whose, *answer = exercise_blocks(exercise)
    fits = [book_fit(exercise.series)] if exercise.series else []
    title = exercise_title(exercise)
    content = [tag("h1", title), block_tags([task, whose]), _onward_links(fits), block_tags(answer)]
    return Screen(title, tag("article", BACK, content))


def _onward_links(fits: Sequence[BookFit]) -> Any:
    """Return the links to the steps, the exploring and the practice of an example's first fit."""
    if not fits:
        return None
    fit, query = fits[0], query_of_book_fit(fits[0])
    return tag(
        "div.buttons",
        link(
            Text("Follow it step by step"),
            steps_address(fit.series, fit.method, query),
            "button.main",
        ),
        link(Text("Explore these data"), explore_address(fit.series, fit.method, query), "button"),
        fit.method in LAB_METHODS
        and link(Text("Practise this method"), address_of("practise", fit.method), "button"),
    )
