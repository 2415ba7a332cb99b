"""Sentences for the user, kept apart from their numbers so that they can be translated."""

import re
from collections.abc import Callable
from numbers import Integral, Real
from typing import Any

SHOWN_DIGITS = 7  # as many as QuickBASIC prints
LISTED_ITEMS = 30  # a longer list in a message is cut
NEGATIVE_TERM = r"([+−×/] )(-\d+(?:[.,]\d+)?(?:e[-+]\d+)?)"  # in a worked row, it gets brackets


def number(value: float, digits: int = SHOWN_DIGITS) -> str:
    """Write a number to so many significant digits, but never round its whole part.

    >>> number(790.47448), number(1040348277.54), number(0.000012345678), number(-0.0)
    ('790.4745', '1040348278', '1.234568e-05', '0')
    """
    value = float(value) + 0.0  # adding zero turns -0 into 0
    if 10.0 ** (digits - 1) <= abs(value) < 1e15:
        return f"{value:.0f}"
    return f"{value:.{digits}g}"


def fill(template: str, values: dict[str, Any], write: Callable[[Any], str]) -> str:
    """Put the values into the template, each as `write` spells it."""

    def spell(value: Any) -> str:
        if not isinstance(value, list | tuple):
            return write(value)
        items = [write(item) for item in value[:LISTED_ITEMS]]
        comma = "; " if any("," in item for item in items) else ", "
        return comma.join([*items, "…"] if len(value) > LISTED_ITEMS else items)

    text = template.format(**{name: spell(value) for name, value in values.items()})
    return re.sub(NEGATIVE_TERM, r"\1(\2)", text) if " × {" in template else text


def in_english(value: object) -> str:
    """Spell one value of a message."""
    if isinstance(value, Real) and not isinstance(value, Integral):
        return number(float(value))
    return str(value)


class Text(str):
    """An English string that remembers its template and values.

    >>> Text("{needed} values needed", needed=8)
    '8 values needed'
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> "Text":
        text = super().__new__(cls, fill(template, values, in_english))
        text.template, text.values = template, values
        return text

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values


class InputError(ValueError):
    """Bad input or usage. The message names the cause and the place."""

    def __init__(self, template: str, /, **values: Any) -> None:
        self.text = template if isinstance(template, Text) else Text(template, **values)
        super().__init__(self.text)
