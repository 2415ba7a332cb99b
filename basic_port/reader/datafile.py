"""Run the reader's stages on a file. The package's docstring walks through them.

`read` returns one series. `DataFile` serves the command line and the web page, which may want
several columns of one file, or an account of how it was read.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import dropwhile

from ..messages import InputError, Offer, Text
from ..progress import Progress, ignore_progress
from ..series import Series
from .aggregation import SUM_COLUMN, no_dates_error, sum_by_period
from .cells import has_digit, require_name
from .delimited import name_of_separator
from .extraction import divide_readings, read_cells, read_column
from .gaps import Reading, outer_gaps_message, replace_numeric_codes, replace_text_codes
from .grid import Grid, cell_at
from .layout import READ_OPTIONS, LineRange, MissingCodes, ReadOptions
from .row_times import read_row_times
from .shapes import find_table
from .sources import Source, bundled_settings, path_of, read_grid
from .table import (
    LeftOut,
    Table,
    barely_numeric_columns,
    choose_value_column,
    column_reference,
    filter_rows,
    refuse_stacked_series,
)
from .ticks import Times


def read(
    source: Source,
    *,
    column: str | int | None = None,
    where: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    period: int | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    fill: bool = False,
    time: str | int | None = None,
    header: str | int | None = None,
    lines: LineRange | None = None,
    shape: str | None = None,
    missing: MissingCodes | None = None,
    separator: str | None = None,
    sum_by: str | None = None,
    divide_by: str | int | None = None,
    start: object = None,
    end: object = None,
) -> Series:
    """Read a time series from a CSV or text file, or from a workbook.

    The layout is guessed, so the file alone is usually enough. Each keyword overrides one guess.
    The result's `notes` say what was decided, and its `warnings` which decisions may be wrong.

    Args:
        source: A path, an open file, the name of a bundled series such as "st15", or "-" for
            standard input. Workbooks (.xlsx, .xls and .ods) need the `excel` extra.
        column: The column of values, by name or by number from 1.
        where: Keep only the rows that have these values, as in {"zone": "North"}.
        sheet: The workbook's worksheet, by name or by number from 1.
        period: The number of seasons, if the labels do not tell it.
        decimal: The decimal separator: "point" or "comma".
        dates: The order in a date such as 01/02/03: "dmy", "mdy" or "ymd".
        fill: Estimate missing values from the trend and the season. Otherwise they are an error.
        time: The column of times, or several as in "1,2", or "none" to keep the file's order.
        header: The number of the line that names the columns, or "none".
        lines: The lines that hold the data, as "3:50" or (3, 50). Either end may be left out.
        shape: How the values are laid out: "columns", "rows", "grid" (years by seasons),
            "wrapped" (one series along the lines) or "wrapped-down" (one down the columns).
        missing: A code that stands for a missing value, such as -99, or a list of such codes.
        separator: What separates cells: "comma", "semicolon", "tab", "bar", "spaces" or "none".
        sum_by: Add the rows up by "day", "week", "month", "quarter" or "year".
        divide_by: Take each value's ratio to this column, such as the working days in the month.
        start: The first time to keep, as a label such as "2019-03" or as a t.
        end: The last time to keep.

    Returns:
        A Series.

    Raises:
        InputError: If the file cannot be read, holds several series, or has a gap or a bad cell.
            The message names the line, and any keyword that would get further.

    >>> series = read("st16")
    >>> series.values[:2], series.labels[:2], series.period
    ([52.0, 61.0], ['1985-Q1', '1985-Q2'], 4)
    """
    keywords = locals()  # at this point, only the arguments
    file = DataFile(source, ReadOptions(**{name: keywords[name] for name in READ_OPTIONS}))
    return file.series(file.value_column())


def cells_of(source: Source, options: ReadOptions, progress: Progress) -> Grid:
    """Return all of a file's cells, before any table is looked for among them."""
    return read_grid(
        source,
        sheet=options.sheet,
        separator=options.separator,
        decimal=options.decimal,
        shape=options.shape,
        progress=progress,
    )


class DataFile:
    """A file whose table has been found, and from which any column can be read as a series.

    A column is always given by its index in the table.

    Attributes:
        options: The user's options.
        grid: All the file's cells.
        layout: Where the data stand in the grid.
        table: The data, with only the rows that --where keeps.
        book: For a bundled series, what its source text says of it, such as its period. Else {}.
    """

    def __init__(
        self, source: Source | Grid, options: ReadOptions, progress: Progress = ignore_progress
    ) -> None:
        """Find the table in a file, or in cells that have already been read from one."""
        grid = source if isinstance(source, Grid) else cells_of(source, options, progress)
        self.grid = replace_text_codes(grid, options.missing_codes)
        self.options, self._progress = options, progress
        self.layout, table = find_table(self.grid, options)
        self.table = filter_rows(table, options.where or {})
        self.book = {} if isinstance(source, Grid) else bundled_settings(path_of(source) or "")
        self._beside = [
            require_name(Text("the column"), name, table.names, table.aliases)
            for name in options.beside
        ]
        if (
            self._beside
            and table.time
            and (
                set(self._beside) & set(table.time.columns)
                or not set(table.numeric) - set(self._beside)
            )
        ):
            # A column that was taken for the times is wanted for its numbers.
            numeric = sorted({*table.numeric, *table.time.columns})
            self.table = replace(self.table, time=None, numeric=numeric)
        self._divisor_column: int | None = None
        if options.divide_by is not None:
            self._divisor_column = require_name(
                "--divide-by", options.divide_by, table.names, table.aliases
            )
            if table.time and self._divisor_column in table.time.columns:
                raise InputError(
                    "{--divide-by} names the column of times: give {offer} to use it",
                    offer=Offer("time", "none"),
                )

    @property
    def numeric_columns(self) -> list[int]:
        """The columns that hold numbers, other than the times and any that an option names."""
        return [column for column in self.table.numeric if column not in self._named_columns]

    @property
    def likely_columns(self) -> list[int]:
        """The columns that --all-columns tries: numeric ones, and any that were meant to be."""
        columns = self.table.numeric + barely_numeric_columns(self.table)
        return sorted(column for column in columns if column not in self._named_columns)

    @property
    def _named_columns(self) -> list[int | None]:
        return [self._divisor_column, *self._beside]

    def title(self, column: int) -> str:
        """Return a column's name or, if it has none, its number from 1."""
        return self.table.title(column)

    def value_column(self) -> int:
        """Return the column that --column names, or else the only one that holds values."""
        candidates = self.numeric_columns or self.table.numeric
        return choose_value_column(replace(self.table, numeric=candidates), self.options.column)

    def series(self, column: int) -> Series:
        """Return a column as a series with no gaps. Without --fill, a gap raises InputError."""
        return self.reading(column).complete(bool(self.options.fill))

    def beside(self, column: int) -> dict[str, list[float | None]]:
        """Return the columns of `options.beside`, by title, in step with a column's series.

        A blank is None. They go on past the series' last value if the file does.
        """
        reading, columns = self.reading(column), {}
        ticks = [tick for tick, _ in dropwhile(_is_gap, zip(reading.ticks, reading.series.values))]
        for other in self._beside:
            if other == column:
                raise InputError(
                    "{name} cannot be both the values and the column beside them",
                    name=self.title(column),
                )
            others = self._read_column(other, replace(self.options, start=None, end=None))
            by_tick = {
                tick: value
                for tick, value in zip(others.ticks, others.series.values)
                if not math.isnan(value)
            }
            later = [tick for tick in by_tick if tick > ticks[-1]]
            columns[self.title(other)] = [by_tick.get(tick) for tick in [*ticks, *later]]
        return columns

    def reading(self, column: int) -> Reading:
        """Return a column, or its ratio to the column of --divide-by, with its gaps still in it."""
        reading = self._read_column(column, self.options)
        if self._divisor_column is not None:
            if column == self._divisor_column:
                raise InputError("{--divide-by} names the column of values itself")
            at_all_times = replace(self.options, start=None, end=None)
            divisors = self._read_column(self._divisor_column, at_all_times)
            reading = divide_readings(reading, divisors, self.title(self._divisor_column))
        return reading._replace(series=self._with_period(reading.series))

    def left_out(self, groups: Sequence[LeftOut]) -> list[tuple[int, Text]]:
        """Return the line and the reason for each of these that has a digit or could be data."""
        return sorted(
            (line, group.reason)
            for group in groups
            for line in group.lines
            if group.could_be_data or has_digit("".join(self.grid.row_at(line)))
        )

    @cached_property
    def _table_and_times(self) -> tuple[Table, Times | None]:
        """The rows that belong to the series, and their times, which every column shares."""
        table, times = self.table, None
        if table.time:
            table, times = read_row_times(table, self.options, self._progress)
        if _could_hide_stacked_series(times) and not self.options.ignores_times:
            refuse_stacked_series(table)
        return table, times

    def _times_of_filled_rows(self, column: int) -> tuple[Table, Times] | None:
        """Return the rows down to a column's last value, if only the later times are irregular.

        Excel's Forecast Sheet gives its future rows uneven dates, such as 3 March for February.
        """
        table, options = self.table, self.options
        needs_later_rows = options.sum_by or options.divide_by is not None or options.beside
        is_one_of_several = len(table.numeric) > 1 and column in table.numeric
        if not (table.time and is_one_of_several) or needs_later_rows:
            return None
        stop = len(table.rows)
        while stop and not cell_at(table.rows[stop - 1], column):
            stop -= 1
        if not 2 < stop < len(table.rows):
            return None
        with suppress(InputError):
            if _are_regular(self._table_and_times[1]):
                return None
        with suppress(InputError):
            upper_rows = table.keep_rows(range(stop), Text("no value, before or after the series"))
            upper_rows, times = read_row_times(upper_rows, options)
            if _are_regular(times) and not _could_hide_stacked_series(times):
                warnings = [*table.warnings, outer_gaps_message(len(table.rows) - stop)]
                return replace(upper_rows, warnings=warnings), times
        return None

    def _read_column(self, column: int, options: ReadOptions) -> Reading:
        """Read a column, after adding up its rows if --sum-by was given."""
        separator = self.grid.separator
        if self.table.time and column in self.table.time.columns:  # the times are wanted as values
            table, times = replace(self.table, time=None), None
        else:
            table, times = self._times_of_filled_rows(column) or self._table_and_times
        if options.sum_by is None:
            reading = read_column(table, column, times, options, separator)
        elif times is None:
            raise no_dates_error()
        else:
            cells = replace_numeric_codes(table.cells(column), options.missing_codes)
            numbers = read_cells(table, column, cells, range(len(cells)), options, separator)
            sums, periods = sum_by_period(table, column, numbers, times, options.sum_by)
            # --missing and --decimal describe the file's cells, and must not apply to the sums.
            options_for_sums = replace(options, missing=None, decimal=None)
            reading = read_column(sums, SUM_COLUMN, periods, options_for_sums, None)
            decimal = [("decimal", numbers.decimal)] if numbers.decimal else []
            reading = reading._replace(options=decimal)
        return reading._replace(options=[*self._explicit_options(column, times), *reading.options])

    def _with_period(self, series: Series) -> Series:
        """Set the period from --period, a bundled series' source or the labels, in that order."""
        given = self.book.get("period") if self.options.period is None else self.options.period
        period = int(given) if given else series.period
        if period:
            source = Text("from the grid") if self.table.period else Text("from the labels")
            how = source if given is None else Text("given")
            note = Text("Period: {period} ({how}).", period=period, how=how)
        else:
            note = Text("Period: it cannot be deduced from the file.")
        notes = [*series.notes, note]
        is_from_start = self.options.start is None and self.options.sum_by is None
        return replace(
            series,
            period=period,
            notes=notes,
            _is_bundled=bool(self.book),
            _book_offset=self.book.get("first_t", 1) - 1 if is_from_start else 0,
        )

    def _explicit_options(self, column: int, times: Times | None) -> list[tuple[str, str]]:
        """Return the name and value of each option that would read this column with no guessing."""
        options, divisor = self.options, self._divisor_column
        # A layout of the shape "columns" states its own --time.
        needs_time_none = options.ignores_times and self.layout.shape != "columns"
        pairs = [
            ("sheet", self.grid.name),
            ("separator", name_of_separator(self.grid.separator)),
            *self.layout.as_options(),
            ("time", "none" if needs_time_none else None),
            ("column", column_reference(self.table, column)),
            *(("where", f"{name}={value}") for name, value in (options.where or {}).items()),
            *(("missing", code) for code in options.missing_codes),
            ("dates", times.date_order if times else None),
            ("period", options.period),
            ("sum-by", options.sum_by),
            ("divide-by", None if divisor is None else column_reference(self.table, divisor)),
            ("from", options.start),
            ("to", options.end),
        ]
        return [(name, str(value)) for name, value in pairs if value is not None]


def _are_regular(times: Times | None) -> bool:
    """Tell whether every time has exactly one row, and none had to be guessed."""
    if times is None or times.warnings:
        return False
    return times.span == len(times.ticks) == len(set(times.ticks))


def _is_gap(tick_and_value: tuple[float, float]) -> bool:
    return math.isnan(tick_and_value[1])


def _could_hide_stacked_series(times: Times | None) -> bool:
    """Tell whether a second series could follow the first without repeating any time.

    Real dates would repeat, but a count of the rows, or months with no year, can just run on.
    """
    if times is None:
        return True
    can_run_on = times.timeline.unit in ("count", "season", "weekday")
    return can_run_on and len(set(times.ticks)) == len(times.ticks)
