"""From a file to a Series, in stages: bytes, cells, numbers, times and shape."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from ..limits import choice
from ..messages import InputError, Text
from ..series import Series, as_series
from .bundled import bundled_path, bundled_settings
from .cells import Sheet, split
from .choosing import doubtful_columns, filtered, title, value_column
from .column import Reading, read_column, table_times
from .decoding import Source, decode, path_of, read_bytes, read_open
from .reshape import as_columns
from .table import find_table
from .times import ORDERS, Times

DECIMALS = ("point", "comma", ".", ",")


class Choices(NamedTuple):
    """What a user says of a file."""

    where: Mapping[str, str] | None = None
    sheet: str | int | None = None
    period: int | None = None
    decimal: str | None = None
    dates: str | None = None
    fill: bool = False


class DataFile:
    """A file that is read once, and gives a series for any of its columns."""

    def __init__(self, source: Source, choices: Choices) -> None:
        if choices.decimal is not None:
            choice("--decimal", choices.decimal, DECIMALS)
        if choices.dates is not None:
            choice("--dates", choices.dates, ORDERS)
        if choices.where and not isinstance(choices.where, Mapping):
            raise InputError("--where takes COLUMN=VALUE, once for each column")
        sheet = read_sheet(source, choices.sheet, choices.decimal)
        self.choices = choices
        self.table = filtered(find_table(as_columns(sheet)), choices.where or {})
        self.book = bundled_settings(path_of(source) or "")

    @property
    def numeric_columns(self) -> list[int]:
        """The columns that hold values."""
        return self.table.numeric

    @property
    def likely_columns(self) -> list[int]:
        """Those, and any others that may have been meant to."""
        return sorted(self.table.numeric + doubtful_columns(self.table))

    def title(self, column: int) -> str:
        """A column's name, or else its number."""
        return title(self.table, column)

    def value_column(self, wanted: str | int | None) -> int:
        """The column that --column names, or the only one that holds values."""
        return value_column(self.table, wanted)

    @cached_property
    def _times(self) -> Times | None:
        return table_times(self.table, self.choices.dates)

    def reading(self, column: int) -> Reading:
        """One column, with its gaps still in it."""
        is_time = self.table.time and column in self.table.time.columns
        times = None if is_time else self._times
        series, gaps = read_column(self.table, column, self.choices.decimal, times)
        period = self.book.get("period") if self.choices.period is None else self.choices.period
        series = as_series(series, period)
        how = Text("from the labels") if period is None else Text("given")
        note = Text("Period: {period} ({how}).", period=series.period, how=how)
        unknown = Text("Period: the file does not tell.")
        notes = [*series.notes, note if series.period else unknown]
        return Reading(replace(series, notes=notes), gaps)

    def series(self, column: int) -> Series:
        """One column, with no gaps."""
        return self.reading(column).complete(self.choices.fill)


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
) -> Series:
    """Read a file, an open file, a bundled series such as "st15", or standard input for "-".

    Doubts are in the result's `warnings`, and every decision is in its `notes`.

    >>> series = read("st16")
    >>> series.values[:2], series.labels[:2], series.period
    ([52.0, 61.0], ['1985-Q1', '1985-Q2'], 4)
    """
    file = DataFile(source, Choices(where, sheet, period, decimal, dates, fill))
    return file.series(file.value_column(column))


def read_sheet(
    source: Source,
    sheet: str | int | None = None,
    decimal: str | None = None,
    numeric: bool = True,
) -> Sheet:
    """The cells of a text file or a workbook."""
    path = path_of(source)
    data = read_open(source) if path is None else read_bytes(bundled_path(path) or path)
    if data.startswith(b"PK\x03\x04"):
        from .workbook import read_workbook  # the excel extra

        return read_workbook(data, sheet)
    if sheet is not None:
        raise InputError("--sheet is for workbooks, and this is a text file")
    text, encoding = decode(data)
    cells = split(text, decimal, numeric)
    return cells._replace(notes=[Text("Encoding: {name}.", name=encoding), *cells.notes])
