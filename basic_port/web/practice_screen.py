"""Practise: work a fresh exercise by hand, one step at a time, with each answer checked.

#practise                         the list of exercises
#practise/METHOD/NUMBER           one step of an exercise
#practise/METHOD/NUMBER/drill     that step alone, on other data, with the earlier steps done
#practise/METHOD/result           the score, and two questions on the result's meaning
"""

import math
import random
from collections.abc import Sequence

from ..lab.assignment import problem_statement
from ..lab.designs import DESIGNS
from ..lab.handouts import (
    STEP_STATUS_LABELS,
    notation_note,
    parameter_blocks,
    row_by_row_note,
    section_instructions,
    worked_lines,
)
from ..lab.marking import MarkedStep
from ..lab.tasks import Task
from ..messages import InputError, Text, join_texts
from ..output.page import Paragraph, data_trace, time_chart
from ..worked.notation import formulas_of
from .blocks import block_tags, figure
from .glossary import with_terms
from .markup import Tag, button, fold, for_screen_readers, link, tag
from .meaning_questions import TOPICS, Topic
from .notices import confirmation, plain_notice
from .pasted_answers import place_cells
from .practice_work import (
    Part,
    Work,
    box_name,
    exercise,
    inputs_of_answer,
    new_work,
    next_to_do,
    parts_of,
    save_work,
    stored_work,
)
from .scorm import begin_next_round, best_score
from .typesetting import StackedNumbers, StackedSymbols, formula_lines
from .visit import Address, Screen, Visit, address_of, whole_number
from .worksheet import Worksheet, box_columns

RESULT, DRILL = "result", "drill"
IDEA, INPUTS = 1, 2  # the first two hints. The third is the worked row.


def show(visit: Visit) -> Screen:
    """Return the list of exercises, one step, or the result."""
    if not visit.address.part(1):
        return _list_of_exercises(visit)
    work = _work_at(visit)
    if visit.address.part(2) == RESULT:
        return _result_screen(visit, work)
    return _step_screen(visit, work, _part_at(visit, work))


def _work_at(visit: Visit) -> Work:
    """Return the exercise at the visit's address. If there is none yet, begin one."""
    method, drilled = visit.address.part(1), 0
    if method not in DESIGNS:
        raise InputError("there is no exercise “{name}”", name=method)
    if visit.address.part(3) == DRILL:
        drilled = (
            whole_number(visit.address.part(2), range(1, len(parts_of(exercise(method, 0))) + 1))
            or 1
        )
    work = stored_work(visit.storage, method, drilled)
    if work is None:
        save_work(visit.storage, work := new_work(method, drilled))
    return work


def _part_at(visit: Visit, work: Work) -> Part:
    """Return the part that the address names or, if it names none, the first that is unfinished."""
    parts = parts_of(work.assignment)
    if number := work.drilled or whole_number(visit.address.part(2), range(1, len(parts) + 1)):
        return parts[number - 1]
    part = next((each for each in parts if next_to_do(_steps_of(work, each))), parts[0])
    visit.address = _address(work, part.number)  # or finishing it would move on without asking
    return part


def _address(work: Work, *rest: object) -> Address:
    return address_of("practise", work.method, *rest)


def _steps_of(work: Work, part: Part) -> list[MarkedStep]:
    marks = work.marks()
    return [marks[task.key] for task in part.tasks]


def _score_text(work: Work) -> Text:
    return Text(
        "Score: {score} of {out_of}.", score=work.score(), out_of=len(work.assignment.tasks)
    )


def _list_of_exercises(visit: Visit) -> Screen:
    title = Text("Practise")
    about = Text(
        "Choose a method, and work a fresh exercise by hand or in a spreadsheet. Each answer is "
        "checked as you leave its box, and your work stays in this browser."
    )
    cards = []
    for method, design in DESIGNS.items():
        work = stored_work(visit.storage, method)
        state = _score_text(work) if work and work.answers else Text("Not begun")
        cards.append(
            tag(
                "li",
                link(
                    [tag("b", design.title), tag("span", state)],
                    address_of("practise", method),
                    "card",
                ),
            )
        )
    return Screen(title, [tag("h1", title), tag("p.lead", about), tag("ul.cards", cards)])


# One step


def _step_screen(visit: Visit, work: Work, part: Part) -> Screen:
    steps = _steps_of(work, part)
    to_do, hints = next_to_do(steps), work.hints.get(str(part.number), 0)
    lit = inputs_of_answer(to_do[0].task, to_do[1]) if to_do and hints >= INPUTS else set()
    worksheet, verdict = Worksheet(work, part, lit, visit.lang), _verdict(work, steps)
    instructions = [
        [
            formula_lines(formulas_of(section[0].working, StackedSymbols)),
            tag("p", with_terms(section_instructions(section))),
        ]
        for section in part.sections
    ]
    task = [
        _problem(work, is_open=part.number == 1),
        block_tags(row_by_row_note(work.assignment)) if len(part.sections) > 1 else None,
        instructions,
    ]
    keys = [
        tag("button", sign, type="button", data_types=typed)
        for sign, typed in (("−", "-"), ("/", "/"))
    ]
    sheet = [
        _hints(work, part, to_do),
        tag(
            "p.hint",
            Text("Type a number, or a quotient such as 623/4. You can also paste a whole column."),
        ),
        tag("div.keys", keys),
        worksheet.single_results(),
        tag("div.tables", worksheet.tables()),
        tag("div.verdict-bar", verdict),
    ]
    content = [
        _exercise_heading(visit, work),
        None if work.drilled else _rail(work, part.number),
        _part_heading(work, part),
        tag(
            "div.practice",
            tag("div.task", task),
            tag("div.sheet", sheet, data_key=f"{work.seed} {part.number}"),
        ),
    ]
    announcement = _announcement(visit, steps) if visit.event.action else part.title
    return Screen(part.title, content, announcement, place=f"practise/{work.method}/{work.drilled}")


def _exercise_heading(visit: Visit, work: Work) -> Tag:
    if work.drilled:
        back = link(Text("← The whole exercise"), _address(work, work.drilled))
        return tag(
            "div.exercise-heading",
            back,
            tag("b", work.assignment.title),
            button(Text("Again, with other data"), "ask to renew"),
        )
    return tag(
        "div.exercise-heading",
        link(Text("← All the exercises"), address_of("practise"), "all-exercises"),
        tag("b", work.assignment.title),
        tag("span", _score_text(work), id="score"),
        visit.course
        and tag("span", Text("Best so far: {percent}%.", percent=best_score(visit, visit.course))),
        button(Text("New exercise"), "ask to renew"),
    )


def _problem(work: Work, is_open: bool) -> Tag:
    assignment, series = work.assignment, work.assignment.series
    given = [
        block
        for block in parameter_blocks(assignment)
        if isinstance(block, Paragraph) and not block.style
    ]
    story = block_tags([Paragraph(problem_statement(assignment)), *given])
    chart = figure(time_chart(Text("Your series"), series, [data_trace(series)]))
    more = fold(
        Text("The series as a chart, and the symbols"),
        chart,
        tag("p", notation_note(assignment)),
        key="chart",
    )
    return fold(Text("The problem"), story, more, key=f"problem {is_open}", is_open=is_open)


def _state_of(work: Work, part: Part) -> tuple[str, str]:
    """Return the class and the words for how far a part has come."""
    steps = _steps_of(work, part)
    if any(step.task.key in work.revealed for step in steps):
        return "shown", Text("an answer was shown")
    if all(step.earned for step in steps):
        return "yes", STEP_STATUS_LABELS["right"]
    to_do = next_to_do(steps)
    is_wrong = to_do is None or to_do[0].given[to_do[1]] is not None
    return ("no", STEP_STATUS_LABELS["wrong"]) if is_wrong else ("", Text("not finished"))


def _rail(work: Work, open_number: int) -> Tag:
    items = []
    for part in parts_of(work.assignment):
        style, words = _state_of(work, part)
        sign = {"yes": " ✓", "no": " ✗", "shown": " –"}.get(style, "")
        label = [
            tag("b", part.number, tag("i", sign, class_=style, aria_hidden="true")),
            tag("span", part.title),
            for_screen_readers(words),
        ]
        is_open = part.number == open_number
        items.append(
            link(
                label,
                _address(work, part.number),
                aria_current="step" if is_open else None,
                data_reveal=is_open,
            )
        )
    end = [tag("b", "★", aria_hidden="true"), tag("span", Text("Result"))]
    items.append(
        link(
            end,
            _address(work, RESULT),
            aria_current=None if open_number else "step",
            data_reveal=not open_number,
        )
    )
    return tag("nav.rail", tag("ol", [tag("li", item) for item in items]), aria_label=Text("Steps"))


def _part_heading(work: Work, part: Part) -> Tag:
    count = len(parts_of(work.assignment))
    position = Text("Step {number} of {count}", number=part.number, count=count)
    if work.drilled:
        position, buttons = Text("One step alone. The earlier steps are done for you."), []
    else:
        buttons = [
            link(Text("Drill this step"), _address(work, part.number, DRILL), "button.drill"),
            link(
                Text("← Previous"),
                _address(work, max(part.number - 1, 1)),
                "button",
                hidden=part.number == 1,
                rel="prev",
            ),
            link(
                Text("Next →"),
                _address(work, part.number + 1 if part.number < count else RESULT),
                "button.main",
                rel="next",
            ),
        ]
    return tag(
        "div.step-heading",
        tag("div", tag("p.source", position), tag("h1", part.title)),
        tag("div.buttons", buttons),
    )


def _idea_of(work: Work, task: Task) -> str:
    """Return why a task is done. One that has no reason of its own takes its worked step's."""
    answer = task.cells[0][0]
    return task.reason or next(
        step.reason for step in work.assignment.steps if answer in step.display.working
    )


def _hints(work: Work, part: Part, to_do: tuple[MarkedStep, int] | None) -> Tag:
    """Return the hints that have been taken, and the button for the next one."""
    taken, hints = work.hints.get(str(part.number), 0), []
    if taken >= IDEA or to_do is None:
        ideas = dict.fromkeys(_idea_of(work, section[0]) for section in part.sections)
        hints.append(tag("p.reason", with_terms(join_texts(list(ideas), " "))))
    if taken >= INPUTS and to_do:
        hints.append(
            tag(
                "p",
                Text(
                    "The numbers that {name} needs are lit.", name=to_do[0].task.name_of(to_do[1])
                ),
            )
        )
    for step in _steps_of(work, part):
        for position in range(len(step.given)):
            if box_name(step.task, position) == work.worked.get(str(part.number)):
                hints.append(
                    formula_lines(
                        worked_lines(step.task, step.read, position, StackedNumbers), "worked"
                    )
                )
    labels = [
        Text("Hint: the idea"),
        Text("Hint: light the inputs"),
        Text("Show a worked row, and give up one mark"),
    ]
    is_on_show = to_do and box_name(to_do[0].task, to_do[1]) == work.worked.get(str(part.number))
    more = to_do and not is_on_show and button(labels[min(taken, INPUTS)], "hint", str(taken))
    return tag("div.hints", tag("div", hints, aria_live="polite"), more)


def _complaint(step: MarkedStep, position: int) -> str:
    name = step.task.name_of(position)
    if not math.isfinite(step.given[position] or 0):
        return Text("{name} is not a number.", name=name)
    cause = [Text("Likely cause: {mistake}.", mistake=step.mistake)] if step.mistake else []
    return join_texts([Text("{name} is not right.", name=name), *cause], " ")


def _verdict(work: Work, steps: Sequence[MarkedStep]) -> Tag | None:
    """Return a word on the first wrong answer, or on the whole part once it is right."""
    if to_do := next_to_do(steps):
        step, position = to_do
        return (
            None
            if step.given[position] is None
            else tag("div.notice.error", tag("p", _complaint(step, position)))
        )
    if reason := next((step.withheld_because for step in steps if not step.earned), None):
        return plain_notice(
            Text(
                "These answers follow from your earlier ones, but earn no mark, because {reason}.",
                reason=reason,
            )
        )
    is_true = all(step.status == "right" for step in steps)
    words = [
        Text("This step is right.")
        if is_true
        else Text("This step is right, given your earlier answers.")
    ]
    if any(step.task.key in work.revealed for step in steps):
        words.append(Text("An answer that a hint has shown earns no mark."))
    return tag("div.notice.good", tag("p", join_texts(words, " ")))


def _announcement(visit: Visit, steps: Sequence[MarkedStep]) -> str:
    """Return what a screen reader says of the answer that has just been typed."""
    for step in steps:
        for position, given in enumerate(step.given):
            if box_name(step.task, position) == visit.event.name and given is not None:
                if step.wrong[position]:
                    return _complaint(step, position)
                return Text("{name} is right.", name=step.task.name_of(position))
    return ""


# The result


def _result_screen(visit: Visit, work: Work) -> Screen:
    rows = []
    for part in parts_of(work.assignment):
        steps = _steps_of(work, part)
        earned = sum(step.earned and step.task.key not in work.revealed for step in steps)
        _, state = _state_of(work, part)
        marks = Text("{score} of {out_of}: {state}", score=earned, out_of=len(steps), state=state)
        rows.append(
            tag(
                "li",
                link(
                    [tag("span.number", part.number), tag("span", part.title), tag("small", marks)],
                    _address(work, part.number),
                ),
            )
        )
    questions = [
        _meaning_question(work, number, topic) for number, topic in enumerate(TOPICS[work.method])
    ]
    content = [
        _exercise_heading(visit, work),
        _rail(work, 0),
        tag("h1", _score_text(work)),
        tag(
            "div.halves",
            tag("div", tag("h2", Text("What does the result mean?")), questions),
            tag("div", tag("h2", Text("All the steps")), tag("ul.contents", rows)),
        ),
    ]
    return Screen(Text("Result"), content, _score_text(work), place=f"practise/{work.method}/0")


def _meaning_question(work: Work, number: int, topic: Topic) -> Tag:
    marks = work.marks()
    # The student's own results are used only if showing them gives nothing away.
    is_own = all(
        marks[key].earned or key in work.revealed for key in topic.task_keys(work.assignment)
    )
    question = topic.question_on(
        work.assignment if is_own else exercise(work.method, work.seed + 1)
    )
    options = list(enumerate([question.right, *question.wrong]))
    random.Random(f"{work.seed} {number}").shuffle(options)
    chosen = work.meanings.get(str(number))
    buttons = [
        button(
            text, "meaning", str(index), name=str(number), aria_pressed=str(index == chosen).lower()
        )
        for index, text in options
    ]
    if chosen is None:
        reply = None
    elif chosen == 0:
        reply = tag("div.notice.good", tag("p", join_texts([Text("Yes."), question.why], " ")))
    else:
        reply = tag("div.notice.error", tag("p", join_texts([Text("No."), question.why], " ")))
    borrowed = Text("This number is from another exercise, because you have not found yours yet.")
    return tag(
        "div.question",
        tag("p", tag("b", with_terms(question.text))),
        tag("p.hint", None if is_own else borrowed),
        tag("div.options", buttons),
        tag("div", reply, aria_live="polite"),
    )


# Actions


def _store_answers(visit: Visit, work: Work, texts: dict[str, str]) -> None:
    work.answers = {name: text for name, text in (work.answers | texts).items() if text}
    save_work(visit.storage, work)


def _answer(visit: Visit) -> None:
    _store_answers(visit, _work_at(visit), {visit.event.name: visit.event.value.strip()})


def _paste(visit: Visit) -> None:
    work = _work_at(visit)
    columns = box_columns(_part_at(visit, work))
    if any(visit.event.name in column.values() for column in columns):
        _store_answers(visit, work, place_cells(visit.event.value, columns, visit.event.name))


def _hint(visit: Visit) -> None:
    work = _work_at(visit)
    part = _part_at(visit, work)
    taken, to_do = work.hints.get(str(part.number), 0), next_to_do(_steps_of(work, part))
    if visit.event.value != str(taken):  # a double click must not take a hint that was not offered
        return
    if taken < INPUTS:
        work.hints[str(part.number)] = taken + 1
    elif to_do:
        work.reveal(part, *to_do)
    save_work(visit.storage, work)


def _choose_meaning(visit: Visit) -> None:
    work = _work_at(visit)
    work.meanings[visit.event.name] = int(visit.event.value)
    save_work(visit.storage, work)


def _ask_to_renew(visit: Visit) -> None:
    work = _work_at(visit)
    if not work.answers:
        _renew(visit)
        return
    question = Text(
        "Discard your answers to this exercise, and begin one with new data? Your other exercises "
        "are kept."
    )
    if visit.course:
        question = Text(
            "Discard your answers, and begin an exercise with new data? Your best score is kept."
        )
    visit.notices.append(confirmation(question, Text("Yes, begin a new one"), "renew"))


def _renew(visit: Visit) -> None:
    old = _work_at(visit)
    if visit.course and not old.drilled:
        begin_next_round(visit, visit.course)
    else:
        save_work(visit.storage, new_work(old.method, old.drilled))
    if not old.drilled:
        visit.address = _address(old, 1)


ACTIONS = {
    "answer": _answer,
    "paste": _paste,
    "hint": _hint,
    "meaning": _choose_meaning,
    "ask to renew": _ask_to_renew,
    "renew": _renew,
}
