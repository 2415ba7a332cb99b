"""Which of the lines above the data names the columns."""

import re

from ..cells.labels import any_stamp
from ..cells.numbers import has_digit
from ..cells.words import TIME_WORDS, fold
from ..files.sheet import Row, Sheet, cell_at, filled

REACH = 30  # rows above the data
TITLE_WORDS = {"title", "name", "titulo", "nombre"}


def guess_header(sheet: Sheet, first: int, width: int) -> int | None:
    """The line of the best names for data that start at row `first`."""
    lines = heading_lines(sheet, first, width)
    if lines:
        return max(lines, key=lambda line: _merit(sheet.row_at(line), width))
    line = sheet.lines[first] - 1
    comment = sheet.comments.get(line, ())
    # Spaces part the words of a remark too, and its names would land on the wrong columns.
    fits = len(comment) == width > 1 and sheet.separator != " "
    return line if fits or has_row_names(sheet.rows[first], comment, width) else None


def heading_lines(sheet: Sheet, first: int, width: int) -> list[int]:
    """The block of lines that head the columns, the nearest first."""
    above = [i for i in reversed(range(max(first - REACH, 0), first)) if _could_head(sheet.rows[i])]
    if width == 1 or (above and has_row_names(sheet.rows[first], sheet.rows[above[0]], width)):
        return [sheet.lines[i] for i in above[:1]]
    if sheet.separator == " ":
        return [sheet.lines[i] for i in above[:2] if len(sheet.rows[i]) == width]
    block: list[int] = []
    for i in above:
        if block and not all(map(any, sheet.rows[i : block[-1]])):
            break
        if len(filled(sheet.rows[i])) > 1 or not sheet.rows[i][0]:  # more than a title
            block.append(i)
        elif not block and i not in above[:2]:
            break
    return [sheet.lines[i] for i in block]


def _could_head(row: Row) -> bool:
    is_rule = re.fullmatch(r"[-=:+ ]*", "".join(row))
    return not is_rule and not (any_stamp(row[0]) and (len(row) > 1 or not row[0].isalnum()))


def _merit(row: Row, width: int) -> tuple[bool, ...]:
    """Good names differ from each other, say which is the time, and are words, not codes."""
    names = filled(row[1:width])
    codes = sum(has_digit(name) and " " not in name for name in names)
    return (
        2 * len(set(names)) > len(names),
        any(fold(cell) in TIME_WORDS for cell in row[:width]),
        fold(row[0]) in TITLE_WORDS,
        len(names) == width - 1,
        2 * codes < len(names),
    )


def has_row_names(first: Row, header: Row, width: int) -> bool:
    """R leaves the column of row names out of the header."""
    is_short = len(header) == width - 1 > 1
    return is_short and cell_at(first, 0) == "1" and fold(header[0]) != "t"


def names_of(sheet: Sheet, header: int | None, first: int, width: int) -> list[list[str]]:
    """The names of the columns, and then what each other line of the heading calls them."""
    if header is None:
        return [[""] * width]
    rows = [sheet.row_at(header)]
    if has_row_names(sheet.rows[first], rows[0], width):
        rows = [("", *rows[0])]
    elif header in (block := heading_lines(sheet, first, len(rows[0]))):
        rows += [sheet.row_at(line) for line in block if line != header]
    texts = [[" ".join(cell_at(row, c).split()) for c in range(width)] for row in rows]
    names = [next(filter(None, column), "") for column in zip(*texts)]
    below = (sheet.rows[i] for i in sheet.between(header + 1, sheet.lines[first] - 1)[:REACH])
    names[0] = next((row[0] for row in below if row and fold(row[0]) in TIME_WORDS), names[0])
    return [names, *texts]
