"""A lab as a bank of Moodle questions (`lab quiz`), which Moodle marks by itself.

Each variant is one "cloze" question: a text with gaps, in Moodle's XML format. A gap is written

    {1:NUMERICAL:=299.75:0.006#Right~%0%250.33:0.006#A usual mistake~%0%*#Anything else}

Moodle marks each gap against fixed numbers, so it cannot follow a mistake through as `lab check`
does. Two things keep that fair. A column has only a few gaps, and shows its other values, so a
mistake does not spread far. And each tolerance covers every rounding that the question allows, from
the data to that gap.
"""

import math
import random
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import Any, NamedTuple
from xml.etree import ElementTree

from ..limits import require_int
from ..messages import Text, join_texts
from ..output.html import block_html
from ..output.language import localise
from ..output.page import Block, Paragraph
from ..output.text import escape_html
from ..progress import Progress, ignore_progress, with_progress
from ..worked.formulas import Variable
from ..worked.notation import name_of
from ..worked.rounding import Uncertain, as_uncertain
from .assignment import Assignment, checked_period, invent_assignment
from .attempts import CURVATURE_MARGIN, NO_MISTAKE, Mistake, usual_mistakes
from .folder import lab_code
from .handouts import (
    data_blocks,
    digits_to_keep,
    section_heading_blocks,
    section_texts,
    solution_blocks,
    statement_blocks,
)
from .tasks import CellName, Task

MAX_VARIANTS = 500
MAX_ATTEMPTS = 10  # to draw data on which every usual mistake shows
TRIALS = 6  # of data, to learn which mistakes never show
EXTRA_DECIMALS = 2  # a gap's numbers have so many more decimals than the student is asked for

INSTRUCTIONS = Text(
    "Fill in each gap. In later steps you may use either the rounded values or the unrounded "
    "ones. Write a number such as 1260 with nothing between its digits."
)
RIGHT, WRONG = Text("Right."), Text("Not right. The solution shows how to calculate it.")


class RoundingChain:
    """Recomputes a lab's cells from the data, with a bound on the error that rounding can cause.

    The student makes `mistake`, or none.
    """

    def __init__(self, mistake: Mistake = NO_MISTAKE) -> None:
        self.mistake = mistake
        self._results: dict[CellName, Uncertain] = {}

    def result(self, cell: CellName) -> Uncertain:
        """Return a cell's value before it is rounded itself."""
        if cell not in self._results:
            variable, row = cell
            wrong_formula = None if row in variable.starts else self.mistake.formulas.get(variable)
            formula = wrong_formula or variable.formula_at(row)
            assert formula is not None
            value = formula.evaluate(partial(self._read, variable), variable.position(row))
            self._results[cell] = as_uncertain(value)
        return self._results[cell]

    def _read(self, reader: Variable, variable: Variable, rows: Any) -> Any:
        if not (rows is None or isinstance(rows, int)):
            return [self._read(reader, variable, row) for row in rows]
        if variable.formula_at(rows) is None or rows in variable.starts:
            return variable.at(rows)
        value, digits = self.result((variable, rows)), variable.digits
        if not any(value.effects.values()) and (not digits or round(value.centre, 9) % 1 == 0):
            return value.centre  # it is exact, as a time or a sum of whole numbers is
        if not digits:
            return value
        # A student may round a value for one formula and not for another, so the effects of the two
        # roundings need not cancel. Each therefore has its own name.
        return value.rounded((variable, rows, reader), digits.half_unit(value.centre))


class Answer(NamedTuple):
    """A number that a gap recognises, how far from it a student may be, and the feedback."""

    value: float
    tolerance: float
    feedback: str

    def overlaps(self, other: "Answer") -> bool:
        """Tell whether some number is within the tolerances of both."""
        return abs(self.value - other.value) <= self.tolerance + other.tolerance


def _answer(task: Task, cell: CellName, chain: RoundingChain, feedback: str) -> Answer:
    result, decimals = chain.result(cell), task.decimals + EXTRA_DECIMALS
    if task.is_choice:
        return Answer(result.centre, 0, feedback)
    # One more unit allows for rounding the value and the tolerance themselves.
    tolerance = CURVATURE_MARGIN * result.radius + task.half_unit + 10.0**-decimals
    return Answer(round(result.centre, decimals), round(tolerance, decimals), feedback)


def gaps_of(assignment: Assignment) -> dict[CellName, list[Answer]]:
    """Choose the gaps, and return each one's answers: the right one, and then the usual mistakes.

    Every single result is a gap. A column has two: its first row and its last.
    """
    correct, mistakes = RoundingChain(), usual_mistakes(assignment.tasks)
    gaps = {}
    for section in assignment.sections:
        task, cells = section[0], [cell for each in section for cell in each.cells]
        chains = list(_mistaken_chains(task, mistakes))
        for cell in cells if cells[0][1] is None else dict.fromkeys([cells[0], cells[-1]]):
            answers = [_answer(task, cell, correct, RIGHT)]
            for chain in chains:
                feedback = Text("Likely cause: {mistake}.", mistake=chain.mistake.description)
                try:
                    wrong = _answer(task, cell, chain, feedback)
                except (ArithmeticError, ValueError):  # the mistake leads to no number
                    continue
                if math.isfinite(wrong.value + wrong.tolerance) and not any(
                    map(wrong.overlaps, answers)
                ):
                    answers.append(wrong)
            gaps[cell] = answers
    return gaps


def _mistaken_chains(task: Task, mistakes: Sequence[Mistake]) -> Iterator[RoundingChain]:
    """Yield each mistake that can be made in a step: made only there, and then made throughout."""
    for mistake in mistakes:
        here = {
            variable: formula
            for variable, formula in mistake.formulas.items()
            if variable in task.working
        }
        if here:
            yield RoundingChain(mistake._replace(formulas=here))
            yield RoundingChain(mistake)


def _undetected_mistakes(assignment: Assignment, gaps: dict[CellName, list[Answer]]) -> set[str]:
    """Return the usual mistakes that no gap can tell from the right answer."""
    named = {
        answer.feedback.values["mistake"]
        for answers in gaps.values()
        for answer in answers[1:]
        if isinstance(answer.feedback, Text)
    }
    return {mistake.description for mistake in usual_mistakes(assignment.tasks)} - named


@cache
def _undetectable_mistakes(method: str, period: int) -> set[str]:
    """Return the usual mistakes that show in none of several trials, so that no redraw helps.

    Their effect is smaller than the rounding that an honest student is allowed.
    """
    generator = random.Random(f"trials of {method}")
    undetected: list[set[str]] = []
    while len(undetected) < TRIALS and all(undetected):
        assignment = invent_assignment(method, period, generator)
        undetected.append(_undetected_mistakes(assignment, gaps_of(assignment)))
    return set.intersection(*undetected)


def draw_variant(
    method: str, period: int, generator: random.Random
) -> tuple[Assignment, dict[CellName, list[Answer]]]:
    """Invent data on which as many of the usual mistakes as possible lose a mark."""
    drawn = []
    for _ in range(MAX_ATTEMPTS):
        assignment = invent_assignment(method, period, generator)
        gaps = gaps_of(assignment)
        drawn.append((assignment, gaps))
        if _undetected_mistakes(assignment, gaps) <= _undetectable_mistakes(method, period):
            break
    return min(drawn, key=lambda variant: len(_undetected_mistakes(*variant)))


def _gap_text(task: Task, answers: Sequence[Answer], lang: str) -> str:
    """Write a gap. Its numbers need a decimal point and an ASCII minus, in any language."""

    def feedback(text: str) -> str:
        return localise(text, lang).replace("}", "\\}").replace("#", "\\#").replace("~", "&#126;")

    decimals = task.decimals + EXTRA_DECIMALS
    right, *wrong = (
        f"{value + 0.0:.{decimals}f}:{tolerance:.{decimals}f}#{feedback(text)}"
        for value, tolerance, text in answers
    )
    return "{1:NUMERICAL:=" + "~%0%".join([right, *wrong, f"*#{feedback(WRONG)}"]) + "}"


def _plain_html(blocks: Sequence[Block], lang: str) -> str:
    """Return some blocks as HTML in which Moodle finds no gap, placeholder or TeX."""
    html = "\n".join(block_html(block, lang) for block in blocks)
    for character in "{}[]$\\@":
        html = html.replace(character, f"&#{ord(character)};")
    return html.replace("<table>", '<table cellpadding="4">').replace("h2>", "h4>")


def _section_html(section: Sequence[Task], gaps: dict[CellName, list[Answer]], lang: str) -> str:
    """Return the table of a section's answers, each of which is a gap or is shown."""
    rows = []
    for task in section:
        for cell in task.cells:
            if cell in gaps:
                content = _gap_text(task, gaps[cell], lang)
            else:
                content = localise(task.written(cell[0].at(cell[1])), lang)
            name = escape_html(name_of(*cell))
            rows.append(f'<tr><th scope="row">{name}</th><td>{content}</td></tr>')
    return '<table cellpadding="4"><tbody>\n' + "\n".join(rows) + "\n</tbody></table>"


def _question_html(
    assignment: Assignment, gaps: dict[CellName, list[Answer]], statement: str, lang: str
) -> str:
    opening = [
        *statement_blocks(assignment, statement),
        *data_blocks(assignment),
        Paragraph(INSTRUCTIONS),
    ]
    parts = [_plain_html(opening, lang)]
    for section in assignment.sections:
        task = section[0]
        decimals = (
            [Text("Give {count} decimals.", count=task.decimals)]
            if task.decimals and not task.is_choice
            else []
        )
        request = join_texts([*decimals, *digits_to_keep(task)], " ")
        parts.append(
            _plain_html([*section_heading_blocks(section, assignment), Paragraph(request)], lang)
        )
        parts.append(_section_html(section, gaps, lang))
    return "\n".join(parts)


class QuizSettings(NamedTuple):
    """The options of `lab quiz`. `locale` is the language, with any chosen decimal separator."""

    method: str = "traditional"
    variants: int = 20
    period: int | None = None
    seed: int = 1
    locale: str = "en"
    statement: str = ""


def category_of(settings: QuizSettings) -> str:
    """Return the name of the bank's category, which differs between banks with other data."""
    period = checked_period(settings.method, settings.period)
    return f"{settings.method}-{lab_code(settings.method, period, settings.seed)}"


def quiz_xml(settings: QuizSettings, progress: Progress = ignore_progress) -> str:
    """Return a Moodle question bank: a category, and a question for each variant.

    Raises:
        InputError: If the method, the period or the number of variants is not possible.
    """
    method, count, period, seed, lang, statement = settings
    period, count = (
        checked_period(method, period),
        require_int("--variants", count, 1, MAX_VARIANTS),
    )
    quiz = ElementTree.Element("quiz")
    category = ElementTree.SubElement(quiz, "question", type="category")
    _add_text(category, "category", f"$course$/top/basic-port/{category_of(settings)}")
    for number in with_progress(range(1, count + 1), progress):
        assignment, gaps = draw_variant(
            method, period, random.Random(f"quiz {method} {seed} {number}")
        )
        question = ElementTree.SubElement(quiz, "question", type="cloze")
        name = Text("{title} ({name})", title=assignment.title, name=number)
        solution = solution_blocks(assignment, section_texts(assignment))
        _add_text(question, "name", localise(name, lang))
        _add_text(
            question,
            "questiontext",
            _question_html(assignment, gaps, statement, lang),
            format="html",
        )
        _add_text(question, "generalfeedback", _plain_html(solution, lang), format="html")
    ElementTree.indent(quiz)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        + ElementTree.tostring(quiz, encoding="unicode")
        + "\n"
    )


def _add_text(parent: ElementTree.Element, tag: str, text: str, **attributes: str) -> None:
    ElementTree.SubElement(ElementTree.SubElement(parent, tag, attributes), "text").text = text
