"""Step by step: one step of a worked solution on the screen, at `#steps/SERIES/METHOD/NUMBER`.

The step's chart and the calculation of the chosen number stand on one side. Its reason, its
formulas and its numbers stand on the other. `#steps` alone is the index of the twelve subroutines.
"""

import inspect
from functools import cache
from typing import Any

from ..annex.subroutines import SUBROUTINES
from ..messages import InputError, Text, join_texts
from ..methods.registry import METHODS
from ..output.page import step_blocks, step_title
from ..output.text import escape_html
from ..result import Step
from ..worked.notation import formulas_of
from .blocks import block_tags, figure
from .data_panel import OWN_DATA, series_menu
from .fit_controls import method_menu, precision_switch
from .fitting import (
    OWN,
    Plan,
    command_of,
    explore_address,
    fit_query,
    plan_for,
    reading_settings,
    source_at,
    steps_address,
)
from .glossary import with_terms
from .insights import precision_remark
from .markup import Html, Tag, button, command_fold, fold, link, tag
from .notices import plain_notice
from .own_data import load_data
from .step_charts import falling_sse_chart, further_charts, layered_chart
from .step_numbers import StepNumbers
from .typesetting import StackedSymbols, formula_lines
from .visit import Address, Screen, Visit, address_of, whole_number
from .walkthrough import Walkthrough, main_cell, walkthrough_of

PROGRAMS = {
    "traditional": Text(
        "Moving averages give a first line. The factors and the line are then found in turn."
    ),
    "improved": Text("The same start, and then the factors and the line that give the lowest SSE."),
    "shiskin": Text("Centred averages give the first factors, before any line is drawn."),
}
# What each subroutine does, and the program and the step of ST15 that show it.
SUBROUTINE_INDEX = {
    1000: (Text("Moving averages"), "traditional", 1),
    1200: (Text("Second moving averages"), "traditional", 2),
    2000: (Text("Line through the second averages, shifted back"), "traditional", 3),
    2500: (Text("Least-squares line"), "traditional", 6),
    3000: (Text("Seasonal factors about a line"), "traditional", 4),
    4000: (Text("Seasonally adjusted series"), "traditional", 5),
    5000: (Text("Sum of squared errors"), "traditional", 8),
    6000: (Text("Best factors for a line"), "improved", 4),
    7000: (Text("Best line for some factors"), "improved", 5),
    8000: (Text("Centred moving averages"), "shiskin", 1),
    8200: (Text("Seasonal factors about the centred averages"), "shiskin", 2),
    8400: (Text("Line through the averages, shifted back"), "shiskin", 5),
}


def show(visit: Visit) -> Screen:
    """Return the index, or one step."""
    name, method, query = visit.address.part(1), visit.address.part(2), visit.address.query
    if not name:
        return _index()
    source = source_at(visit, name)
    if source is None:
        go = link(Text("Bring in your data"), address_of("explore", OWN), "button.main")
        return _without_steps(
            OWN_DATA,
            name,
            method,
            plain_notice(Text("There are no data of yours in this browser yet."), [go]),
        )
    try:
        plan = plan_for(source, method, query)
        walkthrough = walkthrough_of(plan)
    except InputError:
        remark = Text(
            "This method cannot be fitted to this series as it stands. Explore says why, and what "
            "would help."
        )
        go = link(Text("Open it in Explore"), explore_address(name, method, query), "button.main")
        return _without_steps(source.title, name, method, plain_notice(remark, [go]))
    if not method:  # the links to other steps need it
        visit.address = steps_address(name, plan.method, query)
    number = whole_number(visit.address.part(3), range(1, len(walkthrough.steps) + 1)) or 1
    return _step_screen(visit, plan, walkthrough, number)


def _index() -> Screen:
    title = Text("Step by step")
    about = Text(
        "The textbook's annex prints three programs. Each fits a straight trend times a factor for "
        "each season, by calling some of twelve numbered subroutines. Follow one on ST15, the "
        "book's main series. You can then change the series or the method."
    )
    programs = [
        tag(
            "li",
            link(
                [tag("b", METHODS[method].title), tag("span", text)],
                steps_address("st15", method, {}),
                "card",
            ),
        )
        for method, text in PROGRAMS.items()
    ]
    subroutines = [
        tag(
            "li",
            link(
                [
                    tag("span.number", number),
                    tag("span", what),
                    tag("small", METHODS[method].title),
                ],
                steps_address("st15", method, {}, step),
            ),
        )
        for number, (what, method, step) in SUBROUTINE_INDEX.items()
    ]
    others = {
        "winters": "st16",
        "ses": "fuel",
        "linear": "problem-2.3.4",
        "decomposition": "petrol",
        "logistic": "str002",
    }
    other_links = [
        link(METHODS[method].title, steps_address(series, method, {}), "button")
        for method, series in others.items()
    ]
    content = [
        tag("h1", title),
        tag("p.lead", about),
        tag("ul.cards", programs),
        tag("h2", Text("The twelve subroutines")),
        tag("ul.contents.two-columns", subroutines),
        tag("h2", Text("Some other methods, each on its text's example")),
        tag("div.buttons", other_links),
    ]
    return Screen(title, content)


def _without_steps(title: str, name: str, method: str, notice: Tag) -> Screen:
    choices = tag("div.choices", series_menu(name), method in METHODS and method_menu(method))
    return Screen(title, [choices, tag("h1", title), notice], place="steps/")


def _step_screen(visit: Visit, plan: Plan, walkthrough: Walkthrough, number: int) -> Screen:
    step, query = walkthrough.steps[number - 1], fit_query(plan, visit.address.query)
    addresses = [
        steps_address(plan.source.name, plan.method, query, each)
        for each in range(1, len(walkthrough.steps) + 1)
    ]
    chosen = walkthrough.cell_named(visit.address.query.get("cell", "")) or main_cell(step)
    numbers = (
        StepNumbers(walkthrough, number, chosen, visit.address, visit.lang)
        if chosen and step.display.working
        else None
    )
    lit = [*numbers.inputs, numbers.chosen] if numbers else []
    replays = visit.address.query.get("replay", "")
    picture = [
        figure(layered_chart(walkthrough, step, lit), key=f"{number} {replays}"),
        step.display.shift
        and button(
            Text("Move the line again"), "", "" if replays else "1", "replay", name="replay"
        ),
        numbers and numbers.calculation(),
    ]
    falling_sse = falling_sse_chart(walkthrough, number)
    details = [
        falling_sse and figure(falling_sse),
        _numbers_part(numbers) if numbers else block_tags(_plain_table(step, walkthrough)),
        list(map(figure, further_charts(walkthrough.forecast.fit, step))),
        tag("p.hint", precision_remark(plan) if step.subroutine == 5000 else None),
        step.subroutine and _source_fold(step.subroutine),
        command_fold([f"{command_of(plan)} --steps"]),
    ]
    explanation = [tag("p.reason", with_terms(step.reason)), _formulas(step)]
    content = [
        tag(
            "div.choices",
            series_menu(plan.source.name),
            method_menu(plan.method),
            precision_switch(plan),
        ),
        _rail(walkthrough, addresses, number),
        _step_heading(
            step, addresses, number, explore_address(plan.source.name, plan.method, query)
        ),
        tag(
            "div.step",
            tag("div.why", explanation),
            tag("div.picture", picture),
            tag("div.details", details, data_key=str(number)),
        ),
    ]
    position = Text("Step {number} of {count}", number=number, count=len(addresses))
    announcement = Text("{name}: {message}", name=position, message=step_title(step))
    return Screen(step_title(step), content, announcement, place="steps/")


def _rail(walkthrough: Walkthrough, addresses: list[Address], number: int) -> Tag:
    """Return a link to every step, named by its subroutine's number if it has one."""
    has_calls = any(step.subroutine for step in walkthrough.steps)
    items = [
        tag(
            "li",
            link(
                [
                    tag("b", step.subroutine or ("·" if has_calls else index)),
                    tag("span", step.title),
                ],
                address,
                aria_current="step" if index == number else None,
                data_reveal=index == number,
            ),
        )
        for index, (step, address) in enumerate(zip(walkthrough.steps, addresses), 1)
    ]
    return tag("nav.rail", tag("ol", items), aria_label=Text("Steps"))


def _step_heading(step: Step, addresses: list[Address], number: int, onward: Address) -> Tag:
    position: str = Text("Step {number} of {count}", number=number, count=len(addresses))
    if step.subroutine:
        position = join_texts(
            [position, Text("the book's subroutine {number}", number=step.subroutine)], " · "
        )
    previous = addresses[number - 2] if number > 1 else address_of("steps")
    is_last = number == len(addresses)
    buttons = [
        link(Text("← Previous") if number > 1 else Text("← Index"), previous, "button", rel="prev"),
        link(
            Text("Explore this fit →") if is_last else Text("Next →"),
            onward if is_last else addresses[number],
            "button.main",
            rel="next",
        ),
    ]
    return tag(
        "div.step-heading",
        tag("div", tag("p.source", position), tag("h1", step.title)),
        tag("div.buttons", buttons),
    )


def _formulas(step: Step) -> Any:
    if step.display.working:
        formulas = formulas_of(step.display.working, StackedSymbols)
        return bool(formulas) and formula_lines(formulas)
    return [
        step.formula and formula_lines([step.formula]),
        step.worked and formula_lines([step.worked], "worked"),
    ]


def _numbers_part(numbers: StepNumbers) -> list[Any]:
    hint = tag("p.hint", Text("Click any number to see where it came from."))
    return [hint, numbers.single_results(), tag("div.tables", numbers.tables())]


def _plain_table(step: Step, walkthrough: Walkthrough) -> list[Any]:
    """Return the table and the results of a step that has no formulas to click on."""
    bare = step._replace(reason="", formula="", worked="")
    _title, *blocks = step_blocks(bare, walkthrough.forecast.fit.series)
    return blocks


@cache
def _source_fold(subroutine: int) -> Tag:
    lines = inspect.getsource(SUBROUTINES[subroutine]).split("\n")
    source = tag("pre", Html("\n".join(map(escape_html, lines))), lang="en", tabindex=0)
    summary = Text("For programmers: subroutine {number} in Python", number=subroutine)
    return fold(summary, source, key=f"source {subroutine}")


def _choose_series(visit: Visit) -> None:
    data = load_data(visit.storage) if visit.event.value == OWN else None
    visit.go_to(address_of("steps", visit.event.value, query=dict(data.reading) if data else {}))


def _choose_method(visit: Visit) -> None:
    visit.go_to(
        steps_address(
            visit.address.part(1), visit.event.value, reading_settings(visit.address.query)
        )
    )


ACTIONS = {"series": _choose_series, "method": _choose_method}
