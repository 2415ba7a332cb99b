"""Which of point and comma is a column's decimal mark."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...messages import Text
from ..cells.numbers import Stored, is_missing, marks_of, plain, with_unit

NAMES = {".": "point", ",": "comma"}
OTHER = {".": ",", ",": "."}
OPEN = "?"  # for a cell such as 1.234, which has a mark and fits either reading
TELLING = math.sqrt(1000)  # sizes so far apart are nearer if the smaller is in thousands


class Mark(NamedTuple):
    """The decimal mark, the evidence for it, and whether that leaves a doubt."""

    sign: str
    why: str = ""
    is_doubtful: bool = False


def witnesses_of(cells: Sequence[str]) -> dict[str, int]:
    """The first row that fits each set of marks: ".", ",", OPEN, both, or "" for neither."""
    witnesses: dict[str, int] = {}
    for row, cell in enumerate(cells):
        if not (isinstance(cell, Stored) or is_missing(cell)):
            marks = marks_of(cell)
            is_open = len(marks) == 2 and ("." in cell or "," in cell)
            witnesses.setdefault(OPEN if is_open else marks, row)
    return witnesses


def decide(
    cells: Sequence[str], witnesses: dict[str, int], separator: str | None, others: Iterable[str]
) -> Mark:
    """Weigh the column itself, then the file's `others`, and then the separator's custom."""
    sure = [(row, mark) for mark, row in witnesses.items() if mark in NAMES]
    seen = "." if OPEN in witnesses and "." in cells[witnesses[OPEN]] else ","
    are_thousands = OPEN in witnesses and _are_thousands(cells, seen)
    by_size = Mark(OTHER[seen], Text("by the size of the values with no mark"), is_doubtful=True)
    if sure:
        if are_thousands and lost_zeros(cells, seen):
            return by_size
        row, mark = min(sure)
        return Mark(mark, Text("as in '{cell}'", cell=cells[row]))
    if OPEN not in witnesses:
        return Mark(".")
    elsewhere = {marks_of(cell): cell for cell in others if not isinstance(cell, Stored)}
    if ("." in elsewhere) != ("," in elsewhere):
        mark = "." if "." in elsewhere else ","
        if mark == seen and are_thousands:
            return by_size
        return Mark(mark, Text("as in '{cell}'", cell=elsewhere[mark]))
    return _guess(cells, cells[witnesses[OPEN]], {",": ".", ";": ","}.get(separator or ""))


def _sizes(cells: Sequence[str], mark: str, marked: bool) -> list[float]:
    fitting = (cell for cell in cells if (mark in cell) == marked and mark in marks_of(cell))
    return sorted(abs(float(plain(cell, mark))) for cell in fitting)


def _are_thousands(cells: Sequence[str], mark: str) -> bool:
    """Whether the cells with no mark reach the hundreds, and those with it start again at 1."""
    bare, marked = _sizes(cells, mark, marked=False), _sizes(cells, mark, marked=True)
    if len(bare) < 2 or not marked or bare[-1] >= 1000:
        return False
    return bare[-1 - len(bare) // 10] > TELLING * marked[len(marked) // 2]


def _guess(cells: Sequence[str], example: str, implied: str | None) -> Mark:
    """Weigh a column in which every mark is followed by three digits, as in 1.234."""
    seen = "." if "." in example else ","
    other = OTHER[seen]
    if any(other in cell and not isinstance(cell, Stored) for cell in cells):
        return Mark(implied or seen, Text("a guess"), True)  # one of the two must be the thousands
    sizes = _sizes(cells, seen, marked=False)
    typical = sizes[len(sizes) // 2] if sizes else 0
    if typical or _are_thousands(cells, seen):
        is_small = TELLING * abs(float(plain(example, seen))) < typical
        mark = other if is_small or _are_thousands(cells, seen) else seen
        return Mark(mark, Text("by the size of the values with no mark"), mark != implied)
    if implied:
        return Mark(implied, Text("usual with this separator"), implied != seen)
    return Mark(seen, Text("a guess"), True)


def lost_zeros(cells: Sequence[str], thousands: str) -> dict[int, str]:
    """A spreadsheet that takes 1.360 for a decimal saves it as 1.36. A few such cells, mended."""
    marked = {i: with_unit(cell)[0] for i, cell in enumerate(cells) if thousands in cell}
    unfit = {i: text for i, text in marked.items() if OTHER[thousands] not in marks_of(text)}
    are_short = all(re.fullmatch(r"-?[1-9]\d{0,2}\D\d\d?", text) for text in unfit.values())
    has_decimals = any(OTHER[thousands] in cell for cell in cells)
    if has_decimals or not are_short or 3 * len(unfit) > len(marked):
        return {}
    return {i: text.ljust(text.index(thousands) + 4, "0") for i, text in unfit.items()}
