"""Formulas as a book sets them: with fractions one above the other, powers raised, and italics.

The notations here write a formula as `worked/notation.py` does, but put a few private characters
around each fraction and power. Those survive translating and escaping, and then become tags.
"""

import re
from collections.abc import Iterable
from functools import partial

from ..messages import FORMULA_SEPARATOR, NumberText
from ..output.language import localise
from ..output.text import escape_html
from ..worked.notation import Binding, Notation, Numbers, Piece, Symbols
from .markup import Html, Tag, tag
from .names import in_plain_words

FRACTION, BAR, FRACTION_END, POWER, POWER_END = "⟦", "⟋", "⟧", "⌈", "⌉"
# The hidden signs make a fraction read rightly when it is spoken or copied.
TAGS = str.maketrans(
    {
        FRACTION: '<span class="fraction"><span><span class="spoken">(</span>',
        BAR: '<span class="spoken">) / (</span></span><span>',
        FRACTION_END: '<span class="spoken">)</span></span></span>',
        POWER: '<span class="spoken">^</span><sup>',
        POWER_END: "</sup>",
    }
)
# A letter that stands alone is a variable. Names such as "ln" and "SSE" stay upright.
VARIABLE = re.compile(r"(?<![A-Za-z&#])[A-Za-zα-ω][\u0300-\u036f]?(?![A-Za-z])")


class Stacked(Notation):
    """A notation that marks its fractions and powers."""

    def operation(self, sign: str, left: Piece, right: Piece) -> Piece:
        if sign == "/":
            return Piece(FRACTION + left.text + BAR + right.text + FRACTION_END, Binding.POWER)
        if sign == "^" and right.text != "2":
            base = left.bracketed_below(Binding.WHOLE)
            return Piece(base + POWER + right.text + POWER_END, Binding.POWER)
        return super().operation(sign, left, right)


class StackedSymbols(Stacked, Symbols):
    """Formulas in symbols, for the page."""


class StackedNumbers(Stacked, Numbers):
    """Formulas with their numbers, for the page."""


def typeset(formula: str) -> Html:
    """Return a formula that is already in the user's language as HTML.

    >>> typeset("ln x < 2")
    'ln <var>x</var> &lt; 2'
    """
    return Html(VARIABLE.sub(r"<var>\g<0></var>", escape_html(formula)).translate(TAGS))


def formula_lines(formulas: Iterable[str], style: str = "formula") -> Tag:
    """Return a box with one formula on each line. A remark in words is set in small print."""
    return tag(f"div.{style}", [partial(_lines, formula) for formula in formulas])


def _lines(formula: str, lang: str) -> list[Tag]:
    lines = localise(in_plain_words(formula), lang).split(FORMULA_SEPARATOR)
    if isinstance(formula, NumberText):  # only symbols and numbers
        return [tag("p.math", typeset(line)) for line in lines]
    return [tag("p.remark", line) for line in lines]
