"""From a file to a Series. A layout is guessed or given, and then it is read.

files/ gives a sheet of cells; shapes/, with guessing/, finds its Table; times/ dates the rows;
values/ makes a Series of one column.
"""

from collections.abc import Mapping

from ..series import Series
from .choices import Choices, Codes, Lines
from .datafile import DataFile
from .files.decoding import Source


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
    lines: Lines | None = None,
    shape: str | None = None,
    missing: Codes | None = None,
    separator: str | None = None,
    sum_by: str | None = None,
    divide_by: str | int | None = None,
    start: object = None,
    end: object = None,
) -> Series:
    """Read a file, an open file, a bundled series such as "st15", or standard input for "-".

    Doubts are in the result's `warnings`, and every decision is in its `notes`.

    >>> series = read("st16")
    >>> series.values[:2], series.labels[:2], series.period
    ([52.0, 61.0], ['1985-Q1', '1985-Q2'], 4)
    """
    choices = Choices(
        column=column,
        where=where,
        sheet=sheet,
        period=period,
        decimal=decimal,
        dates=dates,
        fill=fill,
        time=time,
        header=header,
        lines=lines,
        shape=shape,
        missing=missing,
        separator=separator,
        sum_by=sum_by,
        divide_by=divide_by,
        start=start,
        end=end,
    )
    file = DataFile(source, choices)
    return file.series(file.value_column())
