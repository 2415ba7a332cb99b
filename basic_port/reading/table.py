"""The data of a sheet, whatever their shape: one row for each time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from ..messages import Text
from .cells.numbers import is_missing, is_number
from .cells.words import TIME_WORDS
from .files.sheet import Row, cell_at, column_of
from .samples import SAMPLE, Sample
from .times.labelling import TimeColumns


class LeftOut(NamedTuple):
    """Lines that are not read, and why."""

    lines: Sequence[int]
    reason: Text
    could_be_data: bool = False


@dataclass(frozen=True)
class Table:
    """Named columns, and the line of the file behind each cell."""

    names: list[str]
    rows: list[Row]
    lines: Sequence[int]  # of each row or, if `turned`, of each column
    time: TimeColumns | None
    numeric: list[int]  # the columns that could be the values
    aliases: Sequence[Sequence[str]] = ()  # other rows of names
    left_out: Sequence[LeftOut] = ()
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    doubts: Mapping[int, str] = field(default_factory=dict)  # warnings that go with one row
    summed: Sequence[Sequence[int]] = ()  # with --sum-by, all the lines behind each row
    turned: bool = False  # the file has a series to a row
    ragged: bool = False  # empty cells at the ends are no gaps

    def cells(self, column: int) -> list[str]:
        """One column of the data."""
        return column_of(self.rows, column)

    def line(self, row: int, column: int) -> int:
        """The line of the file on which a cell stands."""
        return self.lines[column if self.turned else row]

    def title(self, column: int) -> str:
        """A column's name, or else its number."""
        return self.names[column] or str(column + 1)

    @property
    def text_columns(self) -> list[int]:
        """The columns that hold neither times nor values."""
        taken = {*self.numeric, *(self.time.columns if self.time else ())}
        return [column for column in range(len(self.names)) if column not in taken]

    @property
    def suspects(self) -> list[int]:
        """The lines that could be data, and are left out."""
        return [line for group in self.left_out if group.could_be_data for line in group.lines]

    def keeping(self, rows: Sequence[int], reason: Text, could_be_data: bool = False) -> "Table":
        """The table with these rows alone. The lines that it loses are left out for a reason."""
        kept = replace(self, rows=[self.rows[i] for i in rows])
        if self.turned:
            return kept
        lines = [self.lines[i] for i in rows]
        lost = LeftOut(sorted(set(self.lines).difference(lines)), reason, could_be_data)
        return replace(kept, lines=lines, left_out=[*self.left_out, lost])


def numeric_columns(names: list[str], rows: list[Row], time: Sequence[int]) -> list[int]:
    """The columns that hold mostly numbers. Those that count or date the rows are a last resort."""
    found, values = [], []
    for column in (c for c in range(len(names)) if c not in time):
        known = (i for i, row in enumerate(rows) if not is_missing(cell_at(row, column)))
        sample = Sample(rows, list(islice(known, SAMPLE)), column, names[column])
        if 2 * sum(map(is_number, sample.cells)) >= max(len(sample.cells), 1):
            found.append(column)
            if sample.name not in TIME_WORDS and not sample.is_count(is_first=column == 0):
                values.append(column)
    return values or found
