"""Bringing a column's numbers to one scale."""

from collections import Counter
from collections.abc import Callable, Sequence
from decimal import Decimal

from ...messages import InputError, Text
from ..advice import lines_text
from ..cells.numbers import POWERS, Percent, Stored, with_unit

LineOf = Callable[[int], int]
Said = tuple[list[str], list[str]]  # notes and warnings


def to_one_scale(cells: Sequence[str], texts: list[str], line_of: LineOf) -> Said:
    """Rewrite the `texts` of those cells that have a suffix, a percent sign or a <."""
    warnings = _halve_bounds(cells, texts, line_of)
    _match_percentages(cells, texts, line_of)
    notes, doubts = _match_suffixes(cells, texts, line_of)
    return notes, warnings + doubts


def _shifted(text: str, places: int) -> str:
    """Moving the point, unlike multiplying, keeps every digit."""
    digits, _, power = text.lower().partition("e")
    return f"{digits}e{int(power or 0) + places}"


def _halve_bounds(cells: Sequence[str], texts: list[str], line_of: LineOf) -> list[str]:
    rows = [
        row for row, cell in enumerate(cells) if cell[:1] == "<" and "e" not in texts[row].lower()
    ]
    for row in rows:
        texts[row] = str(Decimal(texts[row]) / 2)
    if not rows:
        return []
    lines = lines_text([line_of(row) for row in rows])
    return [
        Text(
            "'{cell}' is read as {value}, half of its bound ({lines})",
            cell=cells[rows[0]],
            value=texts[rows[0]],
            lines=lines,
        )
    ]


def _match_percentages(cells: Sequence[str], texts: list[str], line_of: LineOf) -> None:
    """A workbook stores 14.3% as 0.143, and a cell of text beside it must be brought to that."""
    if not any(isinstance(cell, Percent) for cell in cells):
        return
    for row, cell in enumerate(cells):
        if texts[row] and not isinstance(cell, Stored):
            if "%" not in cell:
                raise InputError(
                    "line {line}: '{cell}' is text among percentages, so its scale is not clear",
                    line=line_of(row),
                    cell=cell[:40],
                )
            texts[row] = _shifted(texts[row], -2)


def _match_suffixes(cells: Sequence[str], texts: list[str], line_of: LineOf) -> Said:
    """Thousands, millions and billions go to the commonest of them, or to 1 if some have none."""
    if not any(cell[-1:] > "9" or cell[-1:] in ")$%" for cell in cells):
        return [], []
    suffixes = {row: with_unit(cell)[1] for row, cell in enumerate(cells) if texts[row]}
    counts = Counter(suffix for row, suffix in suffixes.items() if suffix or float(texts[row]))
    if not any(counts):
        return [], []
    unit = "" if "" in counts else max(counts, key=counts.__getitem__)
    for row, suffix in suffixes.items():
        texts[row] = _shifted(texts[row], POWERS.get(suffix, 0) - POWERS.get(unit, 0))
    note = (
        Text("Unit: {unit}.", unit=unit) if unit else Text("Unit: K, M and B are multiplied out.")
    )
    is_plain = counts.total() > 3 and 1 in (counts[""], counts.total() - counts[""])
    lone = [row for row, suffix in suffixes.items() if is_plain and counts[suffix] == 1]
    return [note], [
        Text(
            "line {line}: '{cell}' is read as {value}",
            line=line_of(row),
            cell=cells[row],
            value=float(texts[row]),
        )
        for row in lone[:1]
    ]
