"""Stage 3, numbers: a column of cells to numbers, with one decimal mark for the whole column."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

from ..messages import InputError, Text

MISSING = {
    *("", ".", "..", "...", "…", "-", "--", "–", "—", ":", "?"),
    *("na", "n/a", "n.a.", "nan", "null", "none", "nd", "n.d.", "n/d", "s/d", "#n/a", "#n/d"),
}
MARKS = {"point": ".", "comma": ","}
CURRENCY = r"[€$£¥%]|(?i:eur|usd|gbp|mxn|euros?)|US\$|R\$"


class Stored(str):
    """A workbook's number: its text has a decimal point, whatever the rest of the file has."""


class Numbers(NamedTuple):
    """A column's numbers as Python writes them, "" for a gap, and what was decided."""

    texts: Sequence[str]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


@cache
def _spelling(mark: str) -> re.Pattern[str]:
    other = "," if mark == "." else "."
    whole = rf"[1-9][0-9]{{0,2}}(?:[{other} '][0-9]{{3}})+|[0-9]+"
    return re.compile(
        rf"[-+]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+]?[0-9]+)?"
    )


def is_missing(cell: str) -> bool:
    """Whether a cell is empty or stands for a gap."""
    return cell.lower() in MISSING


def bare(cell: str) -> str:
    """A cell without its currency, percent sign or provisional mark, and with a plain minus.

    >>> bare("−1 234,5 €"), bare("($12.50)"), bare("7,1% (p)")
    ('-1 234,5', '-12.50', '7,1')
    """
    if cell.isascii() and cell[:1].isdigit() and cell[-1].isdigit():
        return cell
    cell = " ".join(cell.replace("−", "-").replace("–", "-").replace("’", "'").split())
    cell = re.sub(r" ?(\([a-zA-Z]\)|\*{1,3})$", "", cell).lstrip("'")
    if cell[:1] + cell[-1:] == "()":  # an accountant's minus, as is one at the end
        cell = "-" + cell[1:-1]
    elif cell.endswith("-"):
        cell = "-" + cell[:-1]
    return re.sub(rf"^([-+]?) ?(?:(?:{CURRENCY}) ?)?|(?<=[0-9]) ?(?:{CURRENCY})$", r"\1", cell)


def marks_of(cell: str) -> str:
    """The decimal marks with which a cell is a number: ".", ",", both or neither."""
    if len(cell) > 400:
        return ""
    if cell.isascii() and cell.isdigit():
        return ".,"
    text = bare(cell)
    return "".join(mark for mark in ".," if _spelling(mark).fullmatch(text))


def is_number(cell: str) -> bool:
    """Whether a cell is a number with either decimal mark."""
    return bool(marks_of(cell))


def not_a_number(line: int, cell: str) -> InputError:
    """The error for a cell that should be a number."""
    return InputError("line {line}: '{cell}' is not a number", line=line, cell=cell[:40])


def read_numbers(
    cells: Sequence[str],
    line_of: Callable[[int], int],
    decimal: str | None = None,
    separator: str = "",
    others: Iterable[str] = (),
) -> Numbers:
    """Read a column. `others` are the file's other numbers, which may show its decimal mark."""
    witnesses: dict[str, int] = {}  # the first row that fits each set of marks
    for row, cell in enumerate(cells):
        if not (isinstance(cell, Stored) or is_missing(cell)):
            marks = marks_of(cell)
            is_open = len(marks) == 2 and ("." in cell or "," in cell)
            witnesses.setdefault("?" if is_open else marks, row)
    if "" in witnesses:
        raise not_a_number(line_of(witnesses[""]), cells[witnesses[""]])
    mark, why, doubt = _decide(cells, witnesses, decimal, separator, others)
    if (other := "," if mark == "." else ".") in witnesses:
        row = witnesses[other]
        raise InputError(
            "line {line}: '{cell}' does not fit the decimal mark '{mark}' ({why})",
            line=line_of(row), cell=cells[row], mark=mark, why=why,
        )  # fmt: skip
    texts = [_plain(cell, mark) for cell in cells]
    warnings = []
    if doubt:
        row = witnesses["?"]
        message = Text(
            "line {line}: '{cell}' is read as {value}. If that is wrong, give --decimal {other}",
            line=line_of(row), cell=cells[row], value=texts[row],
            other="comma" if mark == "." else "point",
        )  # fmt: skip
        warnings.append(message)
    notes = [Text("Decimal mark: '{mark}' ({why}).", mark=mark, why=why)] if why else []
    return Numbers(texts, notes, warnings)


def _decide(
    cells: Sequence[str],
    witnesses: dict[str, int],
    decimal: str | None,
    separator: str,
    others: Iterable[str],
) -> tuple[str, str, bool]:
    """The decimal mark, the evidence for it, and whether that leaves a doubt."""
    if decimal:
        return MARKS.get(decimal, decimal), Text("given"), False
    if sure := [(row, mark) for mark, row in witnesses.items() if mark in (".", ",")]:
        row, mark = min(sure)
        return mark, Text("as in '{cell}'", cell=cells[row]), False
    if "?" not in witnesses:
        return ".", "", False
    elsewhere = {marks_of(cell): cell for cell in others if not isinstance(cell, Stored)}
    if ("." in elsewhere) != ("," in elsewhere):
        mark = "." if "." in elsewhere else ","
        return mark, Text("as in '{cell}'", cell=elsewhere[mark]), False
    return _guess(cells, cells[witnesses["?"]], separator)


def _guess(cells: Sequence[str], example: str, separator: str) -> tuple[str, str, bool]:
    """Weigh a column in which every mark is followed by three digits, as in 1.234."""
    seen, other = (".", ",") if "." in example else (",", ".")
    implied = {",": ".", ";": ","}.get(separator)
    if any(other in cell and not isinstance(cell, Stored) for cell in cells):
        return implied or seen, Text("a guess"), True  # both marks: one must be the thousands
    unmarked = [cell for cell in cells if seen not in cell and not is_missing(cell)]
    sizes = sorted(abs(float(_plain(cell, seen))) for cell in unmarked)
    if sizes and sizes[len(sizes) // 2]:
        small, typical = abs(float(_plain(example, seen))), sizes[len(sizes) // 2]
        mark = other if math.sqrt(1000) * small < typical else seen
        return mark, Text("by the size of the values with no mark"), mark != implied
    if implied:
        return implied, Text("usual with this separator"), implied != seen
    return seen, Text("a guess"), True


def _plain(cell: str, mark: str) -> str:
    if isinstance(cell, Stored):
        return cell
    if is_missing(cell):
        return ""
    text = bare(cell).replace(" ", "").replace("'", "")
    return text.replace(",", "") if mark == "." else text.replace(".", "").replace(",", ".")
