"""Stage 2, cells: from text to rows of cells."""

import csv
import io
import re
from array import array
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from ..limits import MAX_CELLS, MAX_VALUES, at_most
from ..messages import InputError, Text
from .labels import any_stamp
from .numbers import is_missing, is_number

Row = tuple[str, ...]

SAMPLE = 60  # lines that are weighed to choose the separator
MAX_LINES = MAX_VALUES + 1000  # with room for titles and notes
SEPARATORS = {
    "\t": Text("tab"),
    ";": Text("semicolon"),
    "|": Text("bar"),
    ",": Text("comma"),
    " ": Text("spaces"),
    "": Text("none, one column"),
}


class Sheet(NamedTuple):
    """Rows of trimmed cells, and the line of the file on which each starts."""

    rows: list[Row]
    lines: Sequence[int]
    separator: str = ""
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    turned: bool = False  # each column was a row, so `lines` has a line for each column
    ragged: bool = False  # it was a grid, whose first and last years may be incomplete


def cell_at(row: Row, column: int) -> str:
    """A cell, which is empty if the row stops short of it."""
    return row[column] if column < len(row) else ""


def too_many_cells(line: int) -> InputError:
    """The error for a row that runs past its header."""
    return InputError(
        "line {line} has more cells than the header: a number that holds a comma needs quotes",
        line=line,
    )


def split(text: str, decimal: str | None = None, numeric: bool = True) -> Sheet:
    """Split text into cells, choosing the separator. A class list is not `numeric`.

    >>> split("t;x\\n1;2,5").rows, split("12,5\\n14").rows
    ([('t', 'x'), ('1', '2,5')], [('12,5',), ('14',)])
    """
    at_most(text.count("\n"), MAX_LINES, Text("lines"))
    doubt = False
    if declared := re.match(r'(?i)"?sep=([^\n"])"?[;,\t]*(?=\n)', text):
        text, separator = text[declared.end() :], declared[1]
    elif numeric:
        separator, doubt = _choose(_sample(text), decimal)
    else:
        separator = _commonest(_sample(text))
    if separator.strip(" "):
        at_most(text.count(separator), MAX_CELLS, Text("cells"))
    rows, lines = _parse(io.StringIO(text), separator)
    name = SEPARATORS.get(separator, separator)
    warning = Text(
        "the lines could be one column or two. The separator taken is: {name}. "
        "If that is wrong, add a header or give --decimal",
        name=name,
    )
    notes = [Text("Separator: {name}.", name=name)]
    return without_margin(Sheet(rows, lines, separator, notes, [warning] * doubt))


def without_margin(sheet: Sheet) -> Sheet:
    """Drop the empty columns on the left."""
    if any(row and row[0] for row in sheet.rows):
        return sheet
    starts = [row.index(next(filter(None, row))) for row in sheet.rows if any(row)]
    if not starts:
        raise InputError("the file is empty")
    margin = min(starts)
    return sheet._replace(rows=[row[margin:] for row in sheet.rows])


def _parse(source: Iterable[str], separator: str) -> tuple[list[Row], Sequence[int]]:
    if separator == " ":
        source = (line.replace("\t", " ").strip() for line in source)
    reader = csv.reader(source, delimiter=separator or "\x1f", skipinitialspace=True)
    rows: list[Row] = []
    lines, line, cells = array("l"), 1, 0
    try:
        for row in reader:
            if reader.line_num - line > 1 and _swallowed(row, separator):
                raise InputError("line {line}: a quote is opened and not closed", line=line)
            if not (row and row[0][:2] in ("# ", "##")):
                rows.append(tuple(map(str.strip, row)))
                lines.append(line)
            line, cells = reader.line_num + 1, cells + len(row)
            if cells > MAX_CELLS:
                at_most(cells, MAX_CELLS, Text("cells"))
    except csv.Error:
        raise InputError(
            "line {line}: a cell is too long, or a quote is not closed", line=line
        ) from None
    return rows, lines


def _swallowed(row: list[str], separator: str) -> bool:
    """Whether a cell of several lines holds what look like rows of data."""
    inner = [line for cell in row for line in cell.split("\n")[1:]]
    return any(is_number(line.split(separator or "\n")[-1].strip()) for line in inner)


def _sample(text: str) -> list[str]:
    lines = (found[0][:20_000] for found in re.finditer(r"[^\n]+", text))
    return list(islice((line for line in lines if line.strip() and line[:2] != "# "), SAMPLE))


def _rows(lines: list[str], separator: str) -> list[Row]:
    return [row for line in lines for row in _parse([line], separator)[0] if row]


def _data_rows(lines: list[str], separator: str) -> list[Row]:
    marks = " \t" if separator == " " else separator
    parted = [line for line in lines if any(mark in line for mark in marks)]
    rows = (row[:30] for row in _rows(parted, separator))
    return [row for row in rows if len(row) > 1 and any(map(is_number, row))]


def _is_clean(row: Row, separator: str) -> bool:
    """Whether no cell looks like two that should have been split."""
    suspect = r"[\d,]" if separator == " " else r"\d"
    return all(is_number(c) or not re.search(suspect, c) or any_stamp(c) for c in row)


def _choose(lines: list[str], decimal: str | None) -> tuple[str, bool]:
    """The separator, and whether one column would have been as good a reading."""
    with_digits = sum(bool(re.search(r"\d", line)) for line in lines)
    for separator in "\t;|":  # these are never part of a number
        if 3 * len(_data_rows(lines, separator)) > with_digits:
            return separator, False
    by_comma, by_space = _data_rows(lines, ","), _data_rows(lines, " ")
    clean_commas = sum(_is_clean(row, ",") for row in by_comma) if by_space else 0
    clean_spaces = sum(_is_clean(row, " ") for row in by_space)
    spaced = clean_spaces > 2 * clean_commas and 2 * clean_spaces >= len(by_comma)
    separator, rows = (" ", by_space) if spaced else (",", by_comma)
    whole = [row[0] for row in _rows(lines, "")]
    numbers = [cell for cell in whole if is_number(cell)]
    if len(numbers) > 1 and 2 * len(numbers) > len(rows):
        return _one_column_or_two(whole, numbers, separator, decimal)
    if rows:
        return separator, False
    return _commonest(lines), False


def _commonest(lines: list[str]) -> str:
    """The first separator that half of the lines have, if any."""
    return next((s for s in "\t;|," if 2 * sum(s in line for line in lines) >= len(lines)), "")


def _one_column_or_two(
    lines: list[str], numbers: list[str], separator: str, decimal: str | None
) -> tuple[str, bool]:
    """Lines such as 12,5 or 1 234 are one number each, or two."""
    first, last = lines.index(numbers[0]), len(lines) - lines[::-1].index(numbers[-1])
    body = [line for line in lines[first:last] if not is_missing(line)]
    parted = [row for row in _rows(body, separator) if len(row) > 1 and is_number(row[-1])]
    if not parted or (separator == "," and decimal in ("comma", ",")):
        return "", False
    header = _rows(lines[first - 1 : first], separator) if first else []
    starts = [int(row[0]) for row in parted if row[0].isdecimal() and len(row[0]) < 9]
    moves = [late - early for early, late in pairwise(starts)]
    counts = len(parted) == len(body) and set(moves) in ({1}, {-1})
    if header and (len(header[0]) == 1 or (separator == " " and not counts)):
        return "", False
    if header or len(numbers) < len(body):
        return (separator if 2 * len(parted) > len(body) else ""), False
    if len(parted) < len(body):
        return "", False
    if decimal and separator == ",":
        return separator, False
    if counts and len(moves) > 1:  # 1,5 2,7 3,9 could also be decimals that happen to count up
        return separator, len(moves) < 4 or 1 < starts[0] < 1800
    return "", separator == "," and starts in (sorted(set(starts)), sorted(set(starts))[::-1])
