"""The controls of a fit: the menu of methods, the sliders, and each method's own options."""

from contextlib import suppress
from functools import cache
from typing import Any

from ..messages import InputError, NumberText, Text, format_number
from ..methods.options import OPTIONS
from ..methods.registry import METHODS, Family, options_of
from ..output.language import is_number
from ..reader.table import column_reference
from ..result import Fit
from .fitting import Plan, file_of, forecast_of, has_book_parameters
from .markup import (
    Html,
    Tag,
    button,
    fold,
    grouped_menu,
    labelled,
    menu,
    switch,
    tag,
    text_box,
    tick_box,
    written,
)
from .names import VALUE_NAMES, option_label, value_name
from .visit import Visit

SMOOTHING_SYMBOLS = {"alpha": "α", "beta": "β", "gamma": "γ"}  # the parameters that can be tuned
SLIDER_SYMBOLS = SMOOTHING_SYMBOLS | {"phi": "φ"}
ALWAYS_IN_VIEW = ("seasonal", "window", "weights", "degree")  # the other options are in a fold
HINTS = {
    "interval": Text("Such as 80 95"),
    "weights": Text("Such as 3 2 1"),
    "holdout": Text("They are left out of the fit, to test its forecasts"),
    "terms": Text("Such as t t2 Q3 tQ8"),
}


def method_menu(method: str) -> Tag:
    """Return the menu of methods. Its action is "method"."""
    return labelled(option_label("method"), lambda lang: _method_menu(method, lang))


@cache
def _method_menu(chosen: str, lang: str) -> Html:
    groups: dict[str, dict[str, str]] = {
        family.value: {name: each.title for name, each in METHODS.items() if each.family is family}
        for family in Family
    }
    return Html(written(grouped_menu("method", groups, chosen, "method"), lang))


def precision_switch(plan: Plan) -> Tag | None:
    """Return the choice between the book's precision and double, if the method has it."""
    if "arithmetic" not in options_of(plan.method):
        return None
    chosen, names = plan.settings.get("arithmetic") or "double", VALUE_NAMES["arithmetic"]
    choices = {name: names[name] for name in ("quickbasic", "double")}
    label = option_label("arithmetic")
    return tag("div.field", tag("span", label), switch(label, "arithmetic", choices, chosen))


def method_controls(plan: Plan, fit: Fit | None) -> list[Any]:
    """Return the controls of a plan's settings. An empty box shows faintly what the fit used."""
    names = options_of(plan.method)
    others = [name for name in names if name not in (*SLIDER_SYMBOLS, *ALWAYS_IN_VIEW)]
    for_forecasts = ["horizon", "holdout", "interval", "whole_units"]
    if not METHODS[plan.method].has_intervals:
        for_forecasts.remove("interval")
    return [
        [_slider(plan, name, fit) for name in names if name in SLIDER_SYMBOLS],
        [_control(plan, name, fit) for name in names if name in ALWAYS_IN_VIEW],
        bool(others)
        and fold(
            Text("More options"), [_control(plan, name, fit) for name in others], key="options"
        ),
        fold(
            Text("Forecasts"),
            [_control(plan, name, fit) for name in for_forecasts],
            key="forecasts",
        ),
    ]


def value_in_use(fit: Fit | None, name: str) -> float | None:
    """Return the number with which a fit started for one of its options, if it is one number."""
    parameters = fit.parameters if fit else {}
    value = parameters.get(f"start_{name}", parameters.get(name))
    return value if is_number(value) else None


def _text_in_use(fit: Fit | None, name: str) -> NumberText | None:
    value = value_in_use(fit, name)
    return None if value is None else NumberText(format_number(value, 4))


def _slider(plan: Plan, name: str, fit: Fit | None) -> Tag:
    label, text = option_label(name, plan.method), plan.settings.get(name, "")
    excludes_ends = plan.method == "brown"
    slider = tag(
        "input",
        type="range",
        name=name,
        min="0.01" if excludes_ends or name == "phi" else "0",
        max="0.99" if excludes_ends else "1",
        step="0.01",
        value=str(_text_in_use(fit, name) or text),
        data_action="slide",
        aria_label=label,
    )
    box = text_box(
        name, NumberText(text), "slide", inputmode="decimal", placeholder=_text_in_use(fit, name)
    )
    can_tune = name in SMOOTHING_SYMBOLS and not has_book_parameters(plan.source, plan.method)
    tune = can_tune and button(
        Text("Tune"),
        "slide",
        name=name,
        aria_pressed=str(not text).lower(),
        aria_label=Text("Tune {symbol} for the lowest SSE", symbol=SLIDER_SYMBOLS[name]),
    )
    return tag("div.slider", labelled(label, box), slider, tune)


def _control(plan: Plan, name: str, fit: Fit | None) -> Tag:
    label, text = option_label(name, plan.method), plan.settings.get(name, "")
    if name == "whole_units" or (name in OPTIONS and OPTIONS[name].kind == "flag"):
        return tick_box(name, label, bool(text))
    if choices := _choices(plan, name):
        return labelled(label, menu(name, choices, text))
    return labelled(
        label, text_box(name, text, placeholder=_text_in_use(fit, name)), HINTS.get(name)
    )


def _choices(plan: Plan, name: str) -> dict[str, Any]:
    """Return the label of each value of an option, or {} if it has no list of values."""
    if name == "on":
        file = file_of(plan.source)
        columns = {
            column_reference(file.table, each): file.title(each) for each in file.table.numeric
        }
        return {"": Text("Time"), **columns}
    values = METHODS[plan.method].choices_of(name) if name in OPTIONS else []
    choices = {value: value_name(name, value) for value in values}
    # Any other list begins with its default.
    unset = {"tracking": Text("None"), "search": Text("Our own, for the lowest SSE")}
    return {"": unset[name], **choices} if name in unset else choices


def slide(visit: Visit, plan: Plan) -> None:
    """Set a smoothing parameter, and note where it was, so that its old curve stays in view.

    Any other parameter that was tuned is fixed where it is, so that only one thing changes.
    """
    name, fit = visit.event.name, None
    with suppress(InputError):
        fit = forecast_of(plan).fit
    if visit.event.value and not has_book_parameters(plan.source, plan.method):
        tuned = [each for each in SMOOTHING_SYMBOLS if not plan.settings.get(each)]
        visit.set(**{each: _text_in_use(fit, each) for each in tuned})
    previous = visit.event.previous or _text_in_use(fit, name)
    visit.set(**{name: visit.event.value}, was=f"{name} {previous}" if previous else None)
