"""Turn a column's cells into numbers: choose the decimal separator, and use one scale for all.

A cell such as 1.234 is "ambiguous": its point may be a decimal separator, or may set off the
thousands. The rest of the column usually settles which:

    1.234  2,5       2,5 needs a decimal comma, so the first value is 1234
    1.234  0.5       0.5 needs a decimal point
    1.156  975  990  1156 is much nearer to 975 and 990 than 1.156 is
    1.156  2.345     the other columns decide, or else the separator between the cells

Each number is kept as text as well as a float, so that sums and exact arithmetic lose no digits.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from ..messages import InputError, Offer, Text
from .cells import (
    SUFFIX_EXPONENTS,
    Percent,
    StoredNumber,
    UncalculatedFormula,
    as_python_number,
    consist_of,
    decimal_separators_of,
    is_missing,
    split_number,
)
from .suggestions import error_with_advice, if_wrong, lines_text, with_advice

LineOf = Callable[[int], int]  # returns the line of the file for an index into the cells
# The first row with each kind of cell. The keys are "." and "," for a cell that needs that decimal
# separator, ".," for one that has neither, AMBIGUOUS and NOT_A_NUMBER.
FirstRows = dict[str, int]

AMBIGUOUS, NOT_A_NUMBER = "?", ""
DECIMAL_NAMES = {".": "point", ",": "comma"}
OPPOSITE = {".": ",", ",": "."}
USUAL_DECIMAL = {",": ".", ";": ","}  # in a file with each separator between its cells
# If y/x is above this ratio, then 1000·x is nearer to y than x is, on a logarithmic scale.
THOUSANDS_RATIO = math.sqrt(1000)
DECIMAL_SAMPLE_SIZE = 2_000  # how many cells decide for a long column of plain numbers


class Numbers(NamedTuple):
    """A column's numbers.

    Attributes:
        texts: Each number as `float` and `Decimal` accept it, or "" for a gap.
        values: Each number as a float, or NaN for a gap.
        decimal: "point" or "comma", or None if the column needed no decision.
        notes: What was decided.
        warnings: The decisions that may be wrong.
    """

    texts: Sequence[str]
    values: list[float]
    decimal: str | None = None
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


class DecimalChoice(NamedTuple):
    """A decimal separator, the evidence for it in words, and whether the user should be warned."""

    separator: str
    evidence: str = ""  # empty if no cell has a point or a comma
    is_uncertain: bool = False


class NotANumber(InputError):
    """The error for a cell that is not a number. `row` lets the caller add advice about it."""

    row: int


def read_numbers(
    cells: Sequence[str],
    line_of: LineOf,
    decimal: str | None = None,
    cell_separator: str | None = "",
    other_cells: Iterable[str] = (),
) -> Numbers:
    """Read a column of cells as numbers.

    Args:
        cells: The column. A missing value becomes a gap.
        line_of: Returns the line of a cell, for messages.
        decimal: The user's --decimal, or None to choose the decimal separator.
        cell_separator: What separates the file's cells. It is weak evidence for that choice.
        other_cells: Some numbers from the file's other columns, which are better evidence.

    Raises:
        InputError: If a cell is not a number, or does not fit the decimal separator.

    >>> read_numbers(["1.234", "2,5", "NA"], lambda row: row + 1).values
    [1234.0, 2.5, nan]
    """
    other_cells = list(other_cells)
    if len(cells) > 2 * DECIMAL_SAMPLE_SIZE and (values := _plain_values(cells)):
        # `float` has read a long column quickly. A sample checks that its points are decimal.
        stride = len(cells) // DECIMAL_SAMPLE_SIZE
        sample = read_numbers(
            cells[::stride], lambda i: line_of(i * stride), decimal, cell_separator, other_cells
        )
        if sample.decimal == "point" or "." not in "".join(cells):
            return sample._replace(texts=cells, values=values)

    first_rows = _first_row_of_each_kind(cells)
    _refuse_non_numbers(cells, first_rows, line_of)
    if decimal:
        choice = DecimalChoice({"point": ".", "comma": ","}.get(decimal, decimal), Text("given"))
    else:
        choice = _choose_decimal(cells, first_rows, cell_separator, other_cells)
    repaired = _repair_or_refuse_conflicts(cells, first_rows, choice, line_of)
    texts = [
        "" if is_missing(cell) else as_python_number(repaired.get(row, cell), choice.separator)
        for row, cell in enumerate(cells)
    ]

    # These three rewrite `texts` in place.
    bound_warnings = _halve_upper_bounds(cells, texts, line_of)
    _rescale_percentages(cells, texts, line_of)
    notes, suffix_warnings = _rescale_suffixes(cells, texts, line_of)

    def read_as(row: int) -> Text:
        return _read_as_message(line_of(row), cells[row], texts[row])

    warnings = [*bound_warnings, *suffix_warnings, *map(read_as, list(repaired)[:5])]
    if choice.is_uncertain:
        warnings.insert(0, _decimal_warning(read_as(first_rows[AMBIGUOUS]), choice.separator))
    if choice.evidence:
        note = Text(
            "Decimal separator: '{symbol}' ({why}).", symbol=choice.separator, why=choice.evidence
        )
        notes.insert(0, note)
    values = [float(text) if text else math.nan for text in texts]
    decimal_name = DECIMAL_NAMES[choice.separator] if choice.evidence else None
    return Numbers(texts, values, decimal_name, notes, warnings)


def _plain_values(cells: Sequence[str]) -> list[float]:
    """Return the values if every cell is plain text that `float` accepts. Otherwise return []."""
    if set(map(type, cells)) != {str} or not consist_of(cells, b"-0123456789.eE"):
        return []
    try:
        return list(map(float, cells))
    except ValueError:
        return []


def _first_row_of_each_kind(cells: Sequence[str]) -> FirstRows:
    first_rows: FirstRows = {}
    for row, cell in enumerate(cells):
        if not (isinstance(cell, StoredNumber) or is_missing(cell)):
            separators = decimal_separators_of(cell)
            is_ambiguous = len(separators) == 2 and ("." in cell or "," in cell)
            first_rows.setdefault(AMBIGUOUS if is_ambiguous else separators, row)
    return first_rows


def _refuse_non_numbers(cells: Sequence[str], first_rows: FirstRows, line_of: LineOf) -> None:
    for row, cell in enumerate(cells):
        if isinstance(cell, UncalculatedFormula):
            raise InputError(
                "line {line} has a formula that has never been calculated: "
                "open the workbook in a spreadsheet, and save it",
                line=line_of(row),
            )
    if NOT_A_NUMBER in first_rows:
        row = first_rows[NOT_A_NUMBER]
        error = NotANumber(
            "line {line}: '{cell}' is not a number", line=line_of(row), cell=cells[row][:40]
        )
        error.row = row
        raise error


def _read_as_message(line: int, cell: str, value: str | float) -> Text:
    return Text("line {line}: '{cell}' is read as {value}", line=line, cell=cell, value=value)


def _decimal_warning(example: Text, separator: str) -> Text:
    chosen, other = (Offer("decimal", DECIMAL_NAMES[s]) for s in (separator, OPPOSITE[separator]))
    problem = Text("{reading}, as with {option}", reading=example, option=chosen)
    return with_advice(problem, if_wrong(other))


# Choosing the decimal separator. `symbol` is the point or comma that the ambiguous cells have.


def _choose_decimal(
    cells: Sequence[str],
    first_rows: FirstRows,
    cell_separator: str | None,
    other_cells: Iterable[str],
) -> DecimalChoice:
    """Choose by a cell of this column that fits only one separator, or else by one of another.

    The sizes of the values can overrule either cell. With no such cell, `_guess_decimal` decides.
    """
    ambiguous = cells[first_rows[AMBIGUOUS]] if AMBIGUOUS in first_rows else ""
    symbol = "." if "." in ambiguous else ","
    is_thousands = bool(ambiguous) and _sizes_suggest_thousands(cells, symbol)
    by_size = DecimalChoice(
        OPPOSITE[symbol],
        Text("judged by the size of the values that have no point or comma"),
        is_uncertain=True,
    )
    if decisive := [(row, kind) for kind, row in first_rows.items() if kind in DECIMAL_NAMES]:
        if is_thousands and _restore_trailing_zeros(cells, symbol):
            return by_size
        row, separator = min(decisive)
        return DecimalChoice(separator, Text("as in '{cell}'", cell=cells[row]))
    if not ambiguous:
        return DecimalChoice(".")
    examples = {decimal_separators_of(c): c for c in other_cells if not isinstance(c, StoredNumber)}
    if ("." in examples) != ("," in examples):
        separator = "." if "." in examples else ","
        if separator == symbol and is_thousands:
            return by_size
        return DecimalChoice(separator, Text("as in '{cell}'", cell=examples[separator]))
    return _guess_decimal(cells, ambiguous, USUAL_DECIMAL.get(cell_separator or ""))


def _guess_decimal(cells: Sequence[str], ambiguous: str, usual: str | None) -> DecimalChoice:
    """Choose for a column in which every point or comma is followed by three digits, as in 1.234.

    `ambiguous` is the first such cell, and `usual` is the custom in files of this kind, if any.
    """
    symbol = "." if "." in ambiguous else ","
    opposite = OPPOSITE[symbol]
    if any(opposite in cell and not isinstance(cell, StoredNumber) for cell in cells):
        return DecimalChoice(usual or symbol, Text("a guess"), is_uncertain=True)  # 1.234 and 5,678
    plain_sizes = _sorted_sizes(cells, symbol, with_symbol=False)
    median = plain_sizes[len(plain_sizes) // 2] if plain_sizes else 0
    is_thousands = _sizes_suggest_thousands(cells, symbol)
    if median or is_thousands:
        is_too_small = THOUSANDS_RATIO * abs(float(as_python_number(ambiguous, symbol))) < median
        separator = opposite if is_too_small or is_thousands else symbol
        evidence = Text("judged by the size of the values that have no point or comma")
        return DecimalChoice(separator, evidence, is_uncertain=separator != usual)
    if usual:
        return DecimalChoice(
            usual, Text("usual with this column separator"), is_uncertain=usual != symbol
        )
    return DecimalChoice(symbol, Text("a guess"), is_uncertain=True)


def _sorted_sizes(cells: Sequence[str], symbol: str, with_symbol: bool) -> list[float]:
    """Return the absolute values of the cells with the symbol, or without, taking it as decimal."""
    chosen = (
        c for c in cells if (symbol in c) == with_symbol and symbol in decimal_separators_of(c)
    )
    return sorted(abs(float(as_python_number(cell, symbol))) for cell in chosen)


def _sizes_suggest_thousands(cells: Sequence[str], symbol: str) -> bool:
    """Tell whether plain values reach the hundreds, and those with the symbol start again from 1.

    >>> _sizes_suggest_thousands(["640", "815", "1.284", "2.416"], ".")
    True
    """
    plain = _sorted_sizes(cells, symbol, with_symbol=False)
    punctuated = _sorted_sizes(cells, symbol, with_symbol=True)
    if len(plain) < 2 or not punctuated or plain[-1] >= 1000:
        return False
    plain_ninth_decile = plain[-1 - len(plain) // 10]
    punctuated_median = punctuated[len(punctuated) // 2]
    return plain_ninth_decile > THOUSANDS_RATIO * punctuated_median


def _restore_trailing_zeros(cells: Sequence[str], thousands: str) -> dict[int, str]:
    """Restore the zeros that a spreadsheet dropped when it mistook 1.360 (1360) for a decimal.

    Returns the repaired cells by row, or {} if that does not explain every cell that does not fit.

    >>> _restore_trailing_zeros(["1.284", "1.36", "2.416"], thousands=".")
    {1: '1.360'}
    """
    decimal = OPPOSITE[thousands]
    grouped = {row: split_number(cell)[0] for row, cell in enumerate(cells) if thousands in cell}
    unfit = {row: t for row, t in grouped.items() if decimal not in decimal_separators_of(t)}
    are_shortened = all(re.fullmatch(r"-?[1-9]\d{0,2}\D\d\d?", text) for text in unfit.values())
    has_decimals = any(decimal in cell for cell in cells)
    if has_decimals or not are_shortened or 3 * len(unfit) > len(grouped):
        return {}
    return {row: text.ljust(text.index(thousands) + 4, "0") for row, text in unfit.items()}


def _repair_or_refuse_conflicts(
    cells: Sequence[str], first_rows: FirstRows, choice: DecimalChoice, line_of: LineOf
) -> dict[int, str]:
    """Return repairs, by row, for the cells that fit only the other separator, or refuse them."""
    opposite = OPPOSITE[choice.separator]
    if opposite not in first_rows:
        return {}
    if repaired := _restore_trailing_zeros(cells, opposite):
        return repaired
    row, evidence = first_rows[opposite], choice.evidence
    if choice.separator in first_rows:
        example = first_rows[choice.separator]
        evidence = Text(
            "as in '{cell}', on line {line}", cell=cells[example], line=line_of(example)
        )
    advice = Text("Correct the cell")
    if choice.separator not in first_rows:  # every cell would fit the other separator
        advice = if_wrong(Offer("decimal", DECIMAL_NAMES[opposite]))
    problem = Text(
        "line {line}: '{cell}' does not fit the decimal separator '{symbol}' ({why})",
        line=line_of(row),
        cell=cells[row],
        symbol=choice.separator,
        why=evidence,
    )
    raise error_with_advice(problem, advice)


# Bringing the numbers to one scale. Each function rewrites `texts`, the cells as plain numbers.


def _times_power_of_ten(text: str, exponent: int) -> str:
    """Scale a number by changing its exponent. Unlike multiplying a float, this loses no digit."""
    digits, _, own_exponent = text.lower().partition("e")
    return f"{digits}e{int(own_exponent or 0) + exponent}"


def _halve_upper_bounds(cells: Sequence[str], texts: list[str], line_of: LineOf) -> list[str]:
    """Read a cell such as <1 as half of its bound, and return a warning if there is any."""
    rows = [i for i, cell in enumerate(cells) if cell[:1] == "<" and "e" not in texts[i].lower()]
    if not rows:
        return []
    for row in rows:
        texts[row] = str(Decimal(texts[row]) / 2)
    warning = Text(
        "'{cell}' is read as {value}, half of its bound ({lines})",
        cell=cells[rows[0]],
        value=texts[rows[0]],
        lines=lines_text([line_of(row) for row in rows]),
    )
    return [warning]


def _rescale_percentages(cells: Sequence[str], texts: list[str], line_of: LineOf) -> None:
    """Read a text such as "13.2% (p)" as 0.132, if it is among a workbook's stored percentages."""
    if not any(isinstance(cell, Percent) for cell in cells):
        return
    for row, cell in enumerate(cells):
        if texts[row] and not isinstance(cell, StoredNumber):
            if "%" not in cell:
                raise InputError(
                    "line {line}: '{cell}' is text among percentages, so its scale is not clear",
                    line=line_of(row),
                    cell=cell[:40],
                )
            texts[row] = _times_power_of_ten(texts[row], -2)


def _rescale_suffixes(
    cells: Sequence[str], texts: list[str], line_of: LineOf
) -> tuple[list[str], list[str]]:
    """Express cells such as 950M, 1.25B and 1.5B in one unit, and return notes and warnings.

    The unit is the commonest suffix. If some number other than zero has no suffix, the unit is 1.
    """
    could_have_suffix = any(cell[-1:] > "9" or cell[-1:] in ")$%" for cell in cells)
    if not could_have_suffix:
        return [], []
    suffixes = {row: split_number(cell)[1] for row, cell in enumerate(cells) if texts[row]}
    counts = Counter(suffix for row, suffix in suffixes.items() if suffix or float(texts[row]))
    if not any(counts):  # the only suffix is ""
        return [], []
    unit = "" if "" in counts else max(counts, key=counts.__getitem__)
    for row, suffix in suffixes.items():
        exponent = SUFFIX_EXPONENTS.get(suffix, 0) - SUFFIX_EXPONENTS.get(unit, 0)
        texts[row] = _times_power_of_ten(texts[row], exponent)
    note = (
        Text("Unit: {unit}.", unit=unit)
        if unit
        else Text("Unit: values that end in K, M or B are written out in full.")
    )
    # If only one cell has a suffix, or only one lacks it, that cell may be mistyped.
    has_exception = counts.total() > 3 and 1 in (counts[""], counts.total() - counts[""])
    lone_rows = [row for row, suffix in suffixes.items() if has_exception and counts[suffix] == 1]
    return [note], [_read_as_message(line_of(i), cells[i], float(texts[i])) for i in lone_rows[:1]]
