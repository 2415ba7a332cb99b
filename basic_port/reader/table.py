"""The Table, which holds a file's data with one row for each time, and choosing a series in it.

Every shape of file is read into a Table, so the later stages know nothing of shapes. A table may
hold several series: side by side, which --column chooses among, or stacked, which --where does.

    side by side             stacked
    year,north,south         zone,year,sales
    2019,4,9                 north,2019,4
    2020,7,8                 south,2019,9
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, pairwise
from typing import NamedTuple

from ..messages import ChoiceNeeded, Offer, Text
from .cells import (
    COUNT_WORDS,
    TIME_WORDS,
    find_name,
    fold_name,
    is_missing,
    is_number,
    require_name,
)
from .cycles import are_successive_cycles
from .date_columns import TimeColumns
from .grid import SAMPLE_SIZE, ColumnSample, Row, cell_at, column_of, rows_at
from .suggestions import MAX_OFFERS, choice_of, error_with_advice, join_with_or, with_advice
from .time_labels import year_of

MIN_STACKED_ROWS = 4  # the fewest rows, on average, in a block that is taken for a series


class LeftOut(NamedTuple):
    """Some lines of the file that are not read as data, and the reason that `inspect` gives.

    Attributes:
        could_be_data: The lines may be mistyped data, so the user must be warned of them.
        is_total: The lines hold a sum or a mean of other lines.
        lacks_value: The lines come before or after the series, and have no value in its column.
    """

    lines: Sequence[int]
    reason: Text
    could_be_data: bool = False
    is_total: bool = False
    lacks_value: bool = False


@dataclass(frozen=True)
class Table:
    """A file's data as named columns of text, with the line that each cell came from.

    Attributes:
        names: The name of each column, or "".
        rows: One row of cells for each time, in the file's order.
        lines: The line of each row or, if the table is transposed, of each column.
        time: The columns that hold the times, or None.
        numeric: The indexes of the columns that could be the series' values.
        aliases: Further lists of names for the columns, such as a second header row.
        left_out: The lines that are not read, with the reasons.
        notes: What has been decided so far.
        warnings: The decisions that may be wrong.
        row_warnings: Warnings that matter only if --from and --to keep a certain row, by row.
        summed_lines: With --sum-by, the lines that were added up to make each row.
        is_transposed: The file has a series in each row, and each became a column here.
        is_crosstab: The file has years by seasons, so its first and last years may be incomplete.
        period: The number of seasons, if the file's shape tells it.
        shape_advice: An offer of a shape in which the columns would be one series, or "".
    """

    names: list[str]
    rows: Sequence[Row]
    lines: Sequence[int]
    time: TimeColumns | None
    numeric: list[int]
    aliases: Sequence[Sequence[str]] = ()
    left_out: Sequence[LeftOut] = ()
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    row_warnings: Mapping[int, str] = field(default_factory=dict)
    summed_lines: Sequence[Sequence[int]] = ()
    is_transposed: bool = False
    is_crosstab: bool = False
    period: int | None = None
    shape_advice: str = ""

    def cells(self, column: int) -> list[str]:
        """Return the cells of one column."""
        return column_of(self.rows, column)

    def line(self, row: int, column: int) -> int:
        """Return the line of the file that a cell came from."""
        return self.lines[column if self.is_transposed else row]

    def time_line(self, row: int) -> int:
        """Return the line of the file that a row's time came from."""
        return self.line(row, self.time.columns[0] if self.time else 0)

    def time_label(self, row: int) -> str:
        """Return a row's time label, cut short for a message, or "" if the table has no times."""
        return self.time.label(self.rows[row])[:40] if self.time else ""

    def title(self, column: int) -> str:
        """Return a column's name or, if it has none, its number from 1."""
        return self.names[column] or str(column + 1)

    @property
    def text_columns(self) -> list[int]:
        """The indexes of the columns that hold neither times nor values."""
        others = {*self.numeric, *(self.time.columns if self.time else ())}
        return [column for column in range(len(self.names)) if column not in others]

    @property
    def suspect_lines(self) -> list[int]:
        """The lines that are left out although they could be data."""
        return [line for group in self.left_out if group.could_be_data for line in group.lines]

    def keep_rows(self, rows: Sequence[int], reason: Text, could_be_data: bool = False) -> "Table":
        """Return a copy with only these rows, and record why the other lines are left out."""
        kept = replace(self, rows=rows_at(self.rows, rows))
        if self.is_transposed:  # its rows are the file's columns, so no line is lost
            return kept
        lines = [self.lines[i] for i in rows]
        dropped = LeftOut(sorted(set(self.lines).difference(lines)), reason, could_be_data)
        return replace(kept, lines=lines, left_out=[*self.left_out, dropped])


# Choosing a column


def find_numeric_columns(
    names: list[str], rows: Sequence[Row], time_columns: Sequence[int]
) -> list[int]:
    """Return the columns, other than the times, in which at least half of the cells are numbers.

    A column that counts the rows, or has a name such as "year", is returned only if no other is.
    """
    numeric, value_columns = [], []
    for column, name in enumerate(names):
        if column in time_columns:
            continue
        present = (i for i, row in enumerate(rows) if not is_missing(cell_at(row, column)))
        sample = ColumnSample(rows, list(islice(present, SAMPLE_SIZE)), column, name)
        if 2 * sum(map(is_number, sample.cells)) >= max(len(sample.cells), 1):
            numeric.append(column)
            if sample.name not in TIME_WORDS and not sample.is_row_count(is_first=column == 0):
                value_columns.append(column)
    return value_columns or numeric


def barely_numeric_columns(table: Table) -> list[int]:
    """Return the text columns that may have been meant as values: empty, or with some numbers."""
    columns = []
    for column in table.text_columns:
        if fold_name(table.names[column]) not in TIME_WORDS | COUNT_WORDS:
            cells = table.cells(column)
            if all(map(is_missing, cells)) or any(map(is_number, cells)):
                columns.append(column)
    return columns


def choose_value_column(table: Table, wanted: str | int | None) -> int:
    """Return the column that --column names, or else the only numeric one.

    Raises:
        InputError: If the name matches no column, or if none is given and there is a choice.
    """
    if wanted is not None:
        return require_name("--column", wanted, table.names, table.aliases)
    if len(table.numeric) == 1:
        return table.numeric[0]
    if (history := _column_before_forecasts(table)) is not None:
        return history
    if table.is_transposed:
        problem = Text("several rows hold numbers")
    else:
        problem = Text("several columns hold numbers")
    offers = [_column_offer(table, column) for column in table.numeric[:MAX_OFFERS]]
    choose = Text("Choose with {offers}", offers=choice_of(offers, len(table.numeric)))
    question = Text("These data hold {count} series. Which do you want?", count=len(table.numeric))
    raise ChoiceNeeded(with_advice(problem, choose, _advice_on_shape(table)), question)


def _column_before_forecasts(table: Table) -> int | None:
    """Return the first numeric column if the others only continue it, from its last value.

    That is how Excel's Forecast Sheet is laid out:

        Date,Sales,Forecast
        2030-02,6,
        2030-03,7,7
        2030-04,,8
    """
    history, *others = table.numeric
    if any(cell_at(table.rows[0], column) for column in others):
        return None
    last = max(i for i, cell in enumerate(table.cells(history)) if cell)
    last_value = cell_at(table.rows[last], history)
    for column in others:
        cells = table.cells(column)
        if any(cells[:last]) or cells[last] != last_value or not any(cells[last + 1 :]):
            return None
    return history


def column_reference(table: Table, column: int) -> str:
    """Return how an option can refer to a column: by its name if that works, or else its number."""
    name = table.names[column]
    is_usable = name not in ("", "none") and "=" not in name and name.isprintable()
    return name if is_usable and find_name(name, table.names) == column else str(column + 1)


def _column_offer(table: Table, column: int) -> str:
    name, reference = table.names[column], column_reference(table, column)
    offer = Offer("column", reference, subject=name)
    if name in ("", reference):
        return offer
    return Text("{offer} for “{name}”", offer=offer, name=name[:60])


def _advice_on_shape(table: Table) -> str:
    """Suggest another shape if the columns are numbered or unnamed, and so may be one series."""
    if table.is_transposed or any(table.names):
        return table.shape_advice
    if table.time and len(table.time.columns) == 1 and year_of(table.rows[0][0]):
        return Text(
            "If each line is a year and its seasons, give {offer}", offer=Offer("shape", "grid")
        )
    if table.time or table.text_columns:
        return ""
    offers = join_with_or([Offer("shape", "wrapped"), Offer("shape", "wrapped-down")])
    return Text(
        "If it is one series, along the lines or down the columns, give {offers}", offers=offers
    )


# Choosing rows


def filter_rows(table: Table, where: Mapping[str, str]) -> Table:
    """Keep the rows that meet every --where. Case and accents count only if some cell is exact."""
    for name, wanted in where.items():
        column = require_name("--where", name, table.names, table.aliases)
        cells, title = table.cells(column), table.title(column)
        matches = {str(wanted)} & set(cells)
        if not matches:
            matches = {cell for cell in set(cells) if fold_name(cell) == fold_name(str(wanted))}
        if not matches:
            raise error_with_advice(
                Text("{--where}: no row has {name}={wanted}", name=title, wanted=wanted),
                Text(
                    "The values in that column are: {choices}", choices=list(dict.fromkeys(cells))
                ),
            )
        rows = [i for i, cell in enumerate(cells) if cell in matches]
        table = table.keep_rows(rows, Text("not {name}={wanted}", name=title, wanted=wanted))
        note = Text("Rows: those with {name}={wanted}.", name=title, wanted=wanted)
        numeric = [other for other in table.numeric if other != column] or table.numeric
        table = replace(table, numeric=numeric, notes=[*table.notes, note])
    return table


def columns_naming_series(table: Table, columns: list[int], min_rows: int = 2) -> list[int]:
    """Return those of the columns that could name series, with the fewest values first.

    Such a column is mostly filled, and has `min_rows` rows or more for each value, on average.
    """
    value_counts = {}
    for column in columns:
        cells = [cell for cell in table.cells(column) if cell]
        count = len(set(cells))
        if 1 < count <= len(cells) / min_rows and 2 * len(cells) > len(table.rows):
            value_counts[column] = count
    return sorted(value_counts, key=value_counts.__getitem__)


def where_offers(table: Table, columns: list[int]) -> list[str]:
    """Return a --where for each value of these columns."""
    offers: list[str] = []
    for column in columns:
        name, values = column_reference(table, column), dict.fromkeys(table.cells(column))
        offers += [Offer("where", f"{name}={value}") for value in values if value]
    return offers


def refuse_stacked_series(table: Table) -> None:
    """Raise InputError if a text column divides the rows into blocks, as A A A A B B B B does.

    Blocks such as Year 1 and Year 2 are one series, since each follows the other in time.
    """
    block_columns = []
    for column in table.text_columns:
        cells = table.cells(column)
        block_count = 1 + sum(above != below for above, below in pairwise(cells))
        if block_count != len(set(cells)):
            continue
        is_short_list = block_count <= len(cells) // MIN_STACKED_ROWS
        if is_short_list and not are_successive_cycles(
            [*dict.fromkeys(cells)], table.names[column]
        ):
            block_columns.append(column)
    if offers := where_offers(table, columns_naming_series(table, block_columns, MIN_STACKED_ROWS)):
        message = with_advice(
            Text("the file has several series, one below another"),
            Text("Choose with {offers}", offers=choice_of(offers)),
            Text("If it is all one series, give {offer}", offer=Offer("time", "none")),
        )
        question = Text("These data hold several series, one below another. Which do you want?")
        raise ChoiceNeeded(message, question)
