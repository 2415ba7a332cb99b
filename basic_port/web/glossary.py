"""The meaning of each abbreviation that the page uses, which a tap on it brings up."""

import re
from collections.abc import Callable
from functools import cache
from typing import Any

from ..messages import Text
from .markup import Html, Tag, tag, written

MEAN_ABSOLUTE_ERROR = Text(
    "The mean absolute error, which some books call the mean absolute deviation. It says by how "
    "much the model usually misses, in the units of the data."
)
DEFINITIONS = {
    "SSE": Text(
        "The sum of squared errors. An error is an actual value minus the model's value. Each is "
        "squared, and the squares are added up. The lower the SSE, the closer the fit."
    ),
    "ME": Text("The mean error. It is above zero if the model's values tend to fall short."),
    "MAE": MEAN_ABSOLUTE_ERROR,
    "MAD": MEAN_ABSOLUTE_ERROR,
    "MSE": Text("The mean squared error: the SSE divided by the number of errors."),
    "RMSE": Text(
        "The square root of the mean squared error. It is in the units of the data, and large "
        "errors count for more in it than in the MAE."
    ),
    "MPE": Text("The mean percentage error. Errors above and below zero cancel in it."),
    "MAPE": Text(
        "The mean absolute percentage error. It says by what percentage of the actual value the "
        "model usually misses."
    ),
    "sMAPE": Text(
        "The symmetric MAPE. Each error is a percentage of the mean of the actual value and the "
        "forecast, and not of the actual value alone."
    ),
    "MASE": Text(
        "The mean absolute scaled error. It is the MAE divided by that of repeating the last "
        "period over the past. Below 1, the forecasts did better than that."
    ),
}
ABBREVIATION = re.compile(rf"\b({'|'.join(DEFINITIONS)})\b")


def with_terms(text: Any) -> Callable[[str], Html]:
    """Return a text in which the first use of each abbreviation brings up its meaning.

    The result is a node for `written`. It holds buttons, so it cannot stand inside a control.
    """

    def write(lang: str) -> Html:
        seen: set[str] = set()

        def as_button(match: re.Match[str]) -> str:
            term = match[0]
            if term in seen:
                return term
            seen.add(term)
            return f'<button type="button" class="term" popovertarget="term-{term}">{term}</button>'

        return Html(ABBREVIATION.sub(as_button, written(text, lang)))

    return write


def popover(name: str, title: Any, *content: Any) -> Tag:
    """Return a card that stays hidden until a button whose `popovertarget` is `name` is pressed."""
    close = tag(
        "button", Text("Close"), type="button", popovertarget=name, popovertargetaction="hide"
    )
    return tag("div.popover", tag("b", title), *content, close, id=name, popover=True, role="note")


@cache
def definitions(lang: str) -> Html:
    """Return the hidden card of every abbreviation."""
    cards = [popover(f"term-{term}", term, tag("p", text)) for term, text in DEFINITIONS.items()]
    return Html(written(cards, lang))
