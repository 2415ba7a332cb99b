"""Placing cells that were copied from a spreadsheet into the boxes of a worksheet.

People copy more than the answers: a heading, the empty cells above a moving average, or the
columns of t and x beside it. Those are recognised and left out. If the rest still do not fit the
boxes, nothing is placed, because answers that land one row off would all be marked wrong.
"""

from collections.abc import Mapping, Sequence
from itertools import dropwhile

from ..messages import InputError

# The name of each box in a column, by its row. Single results make one column, with made-up rows.
BoxColumn = Mapping[int, str]
Rows = list[list[str]]


def place_cells(text: str, columns: Sequence[BoxColumn], first_box: str) -> dict[str, str]:
    """Return the new text of each box, for cells that were pasted into `first_box`.

    Raises:
        InputError: If there are more rows than boxes from there on.

    >>> boxes = [{3: "m3", 4: "m4"}]
    >>> place_cells("M\\n\\n\\n7,5\\n8\\n", boxes, "m3")
    {'m3': '7,5', 'm4': '8'}
    >>> place_cells("2\\t\\n3\\t7,5\\n4\\t8", boxes, "m4")
    {'m3': '7,5', 'm4': '8'}
    """
    start = next(index for index, column in enumerate(columns) if first_box in column.values())
    columns = columns[start:]
    rows = _rows_of(text)
    if numbered := _by_row_number(rows, columns):
        cells_by_row = numbered
    else:
        first_row = next(row for row, name in columns[0].items() if name == first_box)
        cells_by_row = _from_row_on(rows, columns, [row for row in columns[0] if row >= first_row])
    return {
        column[row]: cell
        for row, cells in cells_by_row.items()
        for column, cell in zip(columns, cells)
        if row in column and cell
    }


def _rows_of(text: str) -> Rows:
    """Split a paste into rows of equal length, without any heading or empty rows at the end."""
    rows = [[cell.strip() for cell in line.split("\t")] for line in text.rstrip().splitlines()]
    width = max(map(len, rows), default=0)
    rows = [row + [""] * (width - len(row)) for row in rows]
    # A heading begins with a letter. "#DIV/0!" and "26l,25" are answers, though bad ones.
    is_heading = len(rows) > 1 and all(cell[0].isalpha() for cell in rows[0] if cell)
    return rows[1:] if is_heading else rows


def _by_row_number(rows: Rows, columns: Sequence[BoxColumn]) -> dict[int, list[str]]:
    """Return each row's answers by its number, if the first pasted column counts the rows."""
    counts = [row[0] for row in rows]
    if (
        len(rows) < 2
        or len(rows[0]) < 2
        or not all(count.isdecimal() and len(count) < 9 for count in counts)
    ):
        return {}
    numbers = list(map(int, counts))
    if numbers != list(range(numbers[0], numbers[0] + len(numbers))) or not set(numbers) & set(
        columns[0]
    ):
        return {}
    return {number: row[1:][-len(columns) :] for number, row in zip(numbers, rows)}


def _from_row_on(rows: Rows, columns: Sequence[BoxColumn], free: list[int]) -> dict[int, list[str]]:
    """Return each row's answers by its number. `free` has the numbers from the first box on."""
    if len(rows) == 1 and len(columns) == 1:  # a column that was laid out across the spreadsheet
        rows = [[cell] for cell in rows[0]]
    # The answers are the last columns: whatever they were calculated from stands on their left.
    answers = list(dropwhile(lambda cells: not any(cells), (row[-len(columns) :] for row in rows)))
    if len(answers) > len(free):
        raise InputError(
            "you pasted {count} rows, but there are {boxes} boxes from here down, so nothing was "
            "changed. Copy only the answers, or copy them with their column of t",
            count=len(answers),
            boxes=len(free),
        )
    return dict(zip(free, answers))
