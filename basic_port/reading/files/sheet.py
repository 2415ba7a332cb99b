"""The cells of a file, whatever its format."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from ...messages import InputError

Row = tuple[str, ...]


class Sheet(NamedTuple):
    """Rows of trimmed cells, and the line of the file on which each starts."""

    rows: list[Row]
    lines: Sequence[int]
    separator: str | None = None  # None in a workbook, "" in a text file of one column
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    comments: Mapping[int, Row] = {}  # by line, without their #
    name: str | None = None  # of a workbook's sheet
    epoch: int = 1900  # the year from which the workbook counts its days

    def between(self, first: int | None, last: int | None) -> range:
        """The indexes of the rows on these lines. None leaves an end open."""
        stop = len(self.rows) if last is None else bisect_right(self.lines, last)
        return range(bisect_left(self.lines, first or 1), stop)

    def row_at(self, line: int) -> Row:
        """The cells on a line, even if it is a comment."""
        found = self.between(line, line)
        return self.rows[found[0]] if found else self.comments.get(line, ())


def cell_at(row: Row, column: int) -> str:
    """A cell, which is empty if the row stops short of it."""
    return row[column] if column < len(row) else ""


def column_of(rows: Sequence[Row], column: int) -> list[str]:
    """That cell of every row."""
    try:
        return list(map(itemgetter(column), rows))
    except IndexError:
        return [cell_at(row, column) for row in rows]


def filled(row: Row) -> list[str]:
    """The cells that are not empty."""
    return [cell for cell in row if cell]


def too_many_cells(line: int) -> InputError:
    """The error for a row that runs past its header."""
    return InputError(
        "line {line} has more cells than the header: a number that holds a comma needs quotes",
        line=line,
    )


def without_margin(sheet: Sheet) -> Sheet:
    """Drop the empty columns on the left."""
    if any(row and row[0] for row in sheet.rows):
        return sheet
    starts = [row.index(filled(row)[0]) for row in sheet.rows if any(row)]
    if not starts:
        raise InputError("the file is empty")
    margin = min(starts)
    return sheet._replace(rows=[row[margin:] for row in sheet.rows])
