"""Codes that stand for a gap: those that the user declares, and those that look like one."""

import math
from collections.abc import Callable, Sequence
from itertools import filterfalse

from ...messages import Text
from ..advice import advised, lines_text, option
from ..cells.numbers import Uncalculated, is_number, marks_of, readings
from ..cells.words import fold
from ..files.sheet import Sheet

NINES = ["9" * whole + "." + "9" * decimals for whole in range(2, 10) for decimals in range(5)]
LIKELY_CODES = {
    *(sign * float(nines) for nines in NINES for sign in (1, -1)),
    *(-888.0, -8888.0, -7777.0, -32768.0, 1e20, -1e30, 1e30),
}


def without_word_codes(sheet: Sheet, codes: Sequence[str]) -> Sheet:
    """Codes that are not numbers go at once, since they would hide a column from the guesser."""
    words = {fold(code) for code in codes if not is_number(code)}
    if not words:
        return sheet
    rows = [tuple("NA" if fold(cell) in words else cell for cell in row) for row in sheet.rows]
    return sheet._replace(rows=rows)


def without_number_codes(cells: list[str], codes: Sequence[str]) -> list[str]:
    """Codes that are numbers go from the column of values alone, however they are written."""
    values = {value for code in codes for value in readings(code)[:1]}
    if not values:
        return cells

    def is_code(cell: str) -> bool:
        is_sure = len(marks_of(cell)) == 1 or len(set(readings(cell))) == 1
        is_same = cell in codes or (is_sure and not values.isdisjoint(readings(cell)))
        return is_same and not isinstance(cell, Uncalculated)

    return ["NA" if is_code(cell) else cell for cell in cells]


def far_codes(values: list[float], line_of: Callable[[int], int]) -> list[Text]:
    """A warning for each value such as -9999 that lies far from the rest."""
    codes = LIKELY_CODES.intersection(values)
    rest = [*filterfalse(codes.__contains__, filter(math.isfinite, values))] if codes else []
    if len(rest) < 2:
        return []
    low, high = min(rest), max(rest)
    spread = max(high - low, 0.05 * abs(high))
    warnings = []
    for code in sorted(codes):
        is_far = code > high + 2 * spread if code > 0 else code < low - spread or low >= 0
        if is_far:
            lines = [line_of(row) for row, value in enumerate(values) if value == code]
            text = f"{code:.15g}"
            doubt = Text(
                "{code} lies far from the other values ({lines})",
                code=text,
                lines=lines_text(lines),
            )
            warnings.append(advised(doubt, as_gap(text)))
    return warnings


def as_gap(cell: str) -> Text:
    """The advice that declares a code."""
    return Text("If it stands for a gap, give {offer}", offer=option("missing", cell))
