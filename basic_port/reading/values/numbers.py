"""A column's cells as numbers."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...messages import InputError, Text
from ..advice import advised, if_wrong, option, refusal
from ..cells.numbers import Uncalculated, is_missing, plain
from .decimals import NAMES, OPEN, OTHER, Mark, decide, lost_zeros, witnesses_of
from .units import LineOf, to_one_scale

WEIGHED = 2_000  # cells that tell the decimal mark of a long column of plain numbers


class Numbers(NamedTuple):
    """A column's numbers as Python writes them, "" for a gap, and what was decided."""

    texts: Sequence[str]
    values: list[float]  # NaN for a gap
    decimal: str | None = None  # the name of the mark, if any cell has one
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


class NotANumber(InputError):
    """A cell that should be a number. Its reader may know a way round it."""

    row: int


def read_numbers(
    cells: Sequence[str],
    line_of: LineOf,
    decimal: str | None = None,
    separator: str | None = "",
    others: Iterable[str] = (),
) -> Numbers:
    """Read a column. `others` are the file's other numbers, which may show its decimal mark."""
    others = list(others)
    if len(cells) > 2 * WEIGHED and (values := _plain_values(cells)):
        stride = len(cells) // WEIGHED
        some = read_numbers(
            cells[::stride], lambda i: line_of(i * stride), decimal, separator, others
        )
        if some.decimal == "point" or "." not in "".join(cells):
            return some._replace(texts=cells, values=values)
    witnesses = witnesses_of(cells)
    _refuse_others(cells, witnesses, line_of)
    if decimal:
        mark = Mark({"point": ".", "comma": ","}.get(decimal, decimal), Text("given"))
    else:
        mark = decide(cells, witnesses, separator, others)
    mended = _mended(cells, witnesses, mark, line_of)
    texts = [
        "" if is_missing(cell) else plain(mended.get(row, cell), mark.sign)
        for row, cell in enumerate(cells)
    ]
    notes, warnings = to_one_scale(cells, texts, line_of)
    if mark.why:
        notes.insert(0, Text("Decimal mark: '{mark}' ({why}).", mark=mark.sign, why=mark.why))
    warnings += [_read_as(row, cells, texts, line_of) for row in list(mended)[:5]]
    if mark.is_doubtful:
        warnings.insert(0, _doubt(_read_as(witnesses[OPEN], cells, texts, line_of), mark))
    values = [float(text) if text else math.nan for text in texts]
    return Numbers(texts, values, NAMES[mark.sign] if mark.why else None, notes, warnings)


def _plain_values(cells: Sequence[str]) -> list[float]:
    """The values of cells that are all as Python writes numbers. Nothing for any others."""
    if set(map(type, cells)) != {str} or not re.fullmatch(r"[-0-9.eE]*", "".join(cells)):
        return []
    try:
        return list(map(float, cells))
    except ValueError:
        return []


def _refuse_others(cells: Sequence[str], witnesses: dict[str, int], line_of: LineOf) -> None:
    for row, cell in enumerate(cells):
        if isinstance(cell, Uncalculated):
            raise InputError(
                "line {line} has a formula that has never been calculated: "
                "open the workbook in a spreadsheet, and save it",
                line=line_of(row),
            )
    if "" in witnesses:
        row = witnesses[""]
        error = NotANumber(
            "line {line}: '{cell}' is not a number", line=line_of(row), cell=cells[row][:40]
        )
        error.row = row
        raise error


def _mended(
    cells: Sequence[str], witnesses: dict[str, int], mark: Mark, line_of: LineOf
) -> dict[int, str]:
    """A cell that only fits the other mark has lost its zeros, or is refused."""
    other = OTHER[mark.sign]
    if other not in witnesses:
        return {}
    if mended := lost_zeros(cells, other):
        return mended
    row, why = witnesses[other], mark.why
    if mark.sign in witnesses:
        first = witnesses[mark.sign]
        why = Text("as in '{cell}', on line {line}", cell=cells[first], line=line_of(first))
    raise refusal(
        Text(
            "line {line}: '{cell}' does not fit the decimal mark '{mark}' ({why})",
            line=line_of(row),
            cell=cells[row],
            mark=mark.sign,
            why=why,
        )
    )


def _read_as(row: int, cells: Sequence[str], texts: list[str], line_of: LineOf) -> Text:
    return Text(
        "line {line}: '{cell}' is read as {value}",
        line=line_of(row),
        cell=cells[row],
        value=texts[row],
    )


def _doubt(reading: Text, mark: Mark) -> Text:
    taken = Text(
        "{reading}, as with {option}", reading=reading, option=option("decimal", NAMES[mark.sign])
    )
    return advised(taken, if_wrong(option("decimal", NAMES[OTHER[mark.sign]])))
