"""The Grid, which holds all of a file's cells as text, and samples of its columns.

A text file and a worksheet both become a Grid, so the later stages need not tell them apart.
The guesses about a column look only at a ColumnSample, which keeps them quick on a long file.
"""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby, islice, pairwise
from operator import itemgetter
from typing import NamedTuple, overload

from ..messages import InputError
from .cells import (
    COUNT_WORDS,
    TIME_WORDS,
    fold_name,
    is_integer,
    is_missing,
    is_number,
    parse_integer,
)

Row = tuple[str, ...]

SAMPLE_SIZE = 60  # how many rows a guess looks at
MAX_SEARCHED_ROWS = 200_000  # how far down a column is searched for a cell that differs


class RowsByColumn(Sequence[Row]):
    """Rows of equal length, stored as one list for each column.

    A long file is kept in this way. A million tuples would be slow to make, and would take 60 MB.

    >>> rows = RowsByColumn([["t", "1", "2"], ["x", "5", "7"]])
    >>> rows[0], list(rows[1:])
    (('t', 'x'), [('1', '5'), ('2', '7')])
    """

    def __init__(self, columns: list[list[str]]) -> None:
        self.columns = columns

    def __len__(self) -> int:
        return len(self.columns[0])

    def __iter__(self) -> Iterator[Row]:
        return zip(*self.columns)

    @overload
    def __getitem__(self, index: int) -> Row: ...

    @overload
    def __getitem__(self, index: slice) -> "RowsByColumn": ...

    def __getitem__(self, index: int | slice) -> "Row | RowsByColumn":
        if isinstance(index, slice):
            return RowsByColumn([column[index] for column in self.columns])
        return tuple([column[index] for column in self.columns])

    def __setitem__(self, index: int, row: Row) -> None:
        for column, cell in zip(self.columns, row, strict=True):
            column[index] = cell


Rows = list[Row] | RowsByColumn


class Grid(NamedTuple):
    """The cells of a text file or of one worksheet.

    Attributes:
        rows: The cells, with no spaces around them. The rows may differ in length.
        lines: The line of the file, from 1, on which each row starts.
        separator: The character between cells. It is "" in a text file of one column, and None in
            a workbook.
        notes: What was decided so far, such as the encoding.
        warnings: The decisions that may be wrong.
        comments: The cells of each comment, without its #, by line. Comments are not in `rows`.
        name: The worksheet's name, or None for a text file.
        epoch: The year from which the workbook numbers its days: 1900 or 1904.
    """

    rows: Rows
    lines: Sequence[int]
    separator: str | None = None
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    comments: Mapping[int, Row] = {}
    name: str | None = None
    epoch: int = 1900

    def between(self, first_line: int | None, last_line: int | None) -> range:
        """Return the indexes of the rows from one line to another. None leaves an end open."""
        stop = len(self.rows) if last_line is None else bisect_right(self.lines, last_line)
        return range(bisect_left(self.lines, first_line or 1), stop)

    def row_at(self, line: int) -> Row:
        """Return the cells on a line, even if it is a comment, or () if no row starts there."""
        indexes = self.between(line, line)
        return self.rows[indexes[0]] if indexes else self.comments.get(line, ())


def cell_at(row: Row, column: int) -> str:
    """Return a row's cell, or "" if the row is too short to have it."""
    return row[column] if column < len(row) else ""


def column_of(rows: Sequence[Row], column: int) -> list[str]:
    """Return one column's cells, with "" for each row that is too short. Do not change the list."""
    if isinstance(rows, RowsByColumn) and column < len(rows.columns):
        return rows.columns[column]
    try:
        return list(map(itemgetter(column), rows))  # the quick way, if no row is short
    except IndexError:
        return [cell_at(row, column) for row in rows]


def rows_at(rows: Sequence[Row], indexes: Sequence[int]) -> Sequence[Row]:
    """Return the rows with these indexes."""
    if isinstance(rows, RowsByColumn):
        return RowsByColumn([[column[i] for i in indexes] for column in rows.columns])
    return [rows[i] for i in indexes]


def row_length_counts(rows: Sequence[Row]) -> Counter[int]:
    """Count the rows of each length."""
    if isinstance(rows, RowsByColumn):
        return Counter({len(rows.columns): len(rows)})
    return Counter(map(len, rows))


def non_empty(row: Row) -> list[str]:
    """Return the cells of a row that are not empty."""
    return [cell for cell in row if cell]


def non_empty_in(row: Row, columns: Sequence[int]) -> list[str]:
    """Return the cells that a row has in these columns, without the empty ones."""
    return [cell for column in columns if (cell := cell_at(row, column))]


def too_many_cells_error(line: int) -> InputError:
    """Return the error for a row that is longer than its header."""
    return InputError(
        "line {line} has more cells than the header: a number that holds a comma needs quotes",
        line=line,
    )


def without_left_margin(grid: Grid) -> Grid:
    """Return the grid without its leading empty columns. Raise InputError if all are empty."""
    if any(row and row[0] for row in grid.rows):
        return grid
    first_filled = [row.index(non_empty(row)[0]) for row in grid.rows if any(row)]
    if not first_filled:
        raise InputError("the file is empty")
    margin = min(first_filled)
    return grid._replace(rows=[row[margin:] for row in grid.rows])


class ColumnSample:
    """A few cells of one column, from which to guess what the column holds.

    Attributes:
        column: The column's index.
        name: The column's name, folded so that it can be compared with keywords.
        cells: The column's cells in the rows at `indexes`, without the empty ones.
    """

    def __init__(self, rows: Sequence[Row], indexes: Sequence[int], column: int, name: str) -> None:
        self._rows, self._indexes = rows, indexes
        self.column, self.name = column, fold_name(name)
        self.cells = [cell for i in indexes if (cell := cell_at(rows[i], column))]

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Tell whether more than half of the cells pass a test."""
        return 2 * sum(bool(test(cell)) for cell in self.cells) > len(self.cells)

    @property
    def holds_numbers(self) -> bool:
        """Whether most of the cells are numbers, not counting the missing values."""
        present = [cell for cell in self.cells if not is_missing(cell)]
        return 2 * sum(map(is_number, present)) > len(present)

    @cached_property
    def without_repeats(self) -> list[str]:
        """The cells, with each run of equal cells reduced to one.

        A file with many rows for each date may have only one date in its sample. So if a long
        sample has three runs or fewer, the column is followed further down.
        """
        runs = [cell for cell, _ in groupby(self.cells)]
        if len(runs) > 3 or len(self._indexes) < SAMPLE_SIZE // 2:
            return runs
        rows = islice(self._rows, self._indexes[0], self._indexes[0] + MAX_SEARCHED_ROWS)
        width = len(self._rows[self._indexes[-1]])
        cells = filter(None, (cell_at(row, self.column) for row in rows if len(row) == width))
        return [cell for cell, _ in islice(groupby(cells), SAMPLE_SIZE)]

    def is_row_count(self, is_first: bool, max_skips: int = 0) -> bool:
        """Tell whether the column only numbers the rows, as 1, 2, 3, 4 does.

        Args:
            is_first: Whether it is the leftmost column of numbers. Any other column needs a name
                such as "t" or "month".
            max_skips: How many steps may differ from 1, as one does in 1, 2, 4, 5.
        """
        if not self.mostly(is_integer):
            return False
        numbers = [parse_integer(cell) for cell in self.cells if is_integer(cell)]
        steps = [later - earlier for earlier, later in pairwise(numbers)]
        moves_by_one = 2 * sum(abs(step) == 1 for step in steps) > len(steps)
        if self.name == "t" or (self.name in TIME_WORDS and moves_by_one):
            return True
        first_numbers = numbers[:2] if max_skips else numbers[:1]
        starts_as_count = numbers[0] == 0 or 1 in first_numbers or self.name in COUNT_WORDS
        allowed_skips = min(max_skips, len(steps) // 3)
        counts_up = steps.count(1) >= max(len(steps) - allowed_skips, 1)
        return is_first and starts_as_count and counts_up
