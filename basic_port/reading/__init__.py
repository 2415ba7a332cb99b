"""From a file to a Series, in stages: bytes, cells, numbers, times and shape."""

import os
from collections.abc import Mapping

from ..frozen import replace
from ..limits import choice
from ..messages import InputError, Text
from ..series import Series, as_series
from .bundled import bundled_path, bundled_settings
from .cells import Sheet, split
from .choosing import filtered, value_column
from .column import Reading, read_column
from .decoding import decode, read_bytes
from .reshape import as_columns
from .table import Table, find_table
from .times import ORDERS

Source = str | os.PathLike[str]
DECIMALS = ("point", "comma", ".", ",")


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
    """Read a file, a bundled series such as "st15", or standard input for "-".

    Doubts are in the result's `warnings`, and every decision is in its `notes`.

    >>> series = read("st16")
    >>> series.values[:2], series.labels[:2], series.period
    ([52.0, 61.0], ['1985-Q1', '1985-Q2'], 4)
    """
    table = read_table(source, where, sheet, decimal)
    period = bundled_settings(os.fspath(source)).get("period") if period is None else period
    return examine(table, value_column(table, column), period, decimal, dates).complete(fill)


def read_sheet(
    source: Source,
    sheet: str | int | None = None,
    decimal: str | None = None,
    numeric: bool = True,
) -> Sheet:
    """The cells of a text file or a workbook."""
    path = os.fspath(source)
    data = read_bytes(bundled_path(path) or path)
    if data.startswith(b"PK\x03\x04"):
        from .workbook import read_workbook  # a text file is read sooner without it

        return read_workbook(data, sheet)
    if sheet is not None:
        raise InputError("--sheet is for workbooks, and this is a text file")
    text, encoding = decode(data)
    cells = split(text, decimal, numeric)
    return cells._replace(notes=[Text("Encoding: {name}.", name=encoding), *cells.notes])


def read_table(
    source: Source, where: Mapping[str, str] | None, sheet: str | int | None, decimal: str | None
) -> Table:
    """The table of data in a file, narrowed to the rows that `where` asks for."""
    if decimal is not None:
        choice("--decimal", decimal, DECIMALS)
    return filtered(find_table(as_columns(read_sheet(source, sheet, decimal))), where or {})


def examine(
    table: Table, column: int, period: int | None, decimal: str | None, dates: str | None
) -> Reading:
    """One column of a table, with its gaps still in it."""
    if dates is not None:
        choice("--dates", dates, ORDERS)
    series, gaps = read_column(table, column, decimal, dates)
    series = as_series(series, period)
    how = Text("from the labels") if period is None else Text("given")
    note = Text("Period: {period} ({how}).", period=series.period, how=how)
    unknown = Text("Period: the file does not tell.")
    return Reading(replace(series, notes=[*series.notes, note if series.period else unknown]), gaps)
