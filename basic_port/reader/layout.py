"""The user's options for reading a file, and the Layout, which says where the data stand in it.

The Layout is all that passes from guessing to reading. Each of its parts is given by an option or
else guessed, and `inspect` shows it as the options that would give it with no guessing.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from itertools import islice
from typing import Any, NamedTuple

from ..limits import MAX_PERIOD, require_bool, require_int, require_one_of
from ..messages import InputError, Text
from .cells import is_number
from .delimited import SEPARATORS
from .grid import Grid
from .time_labels import is_time

LineRange = str | tuple[int | None, int | None]  # "3:50" or (3, 50)
MissingCodes = str | float | Iterable[str | float]

DECIMALS = ("point", "comma", ".", ",")
DATE_ORDERS = ("dmy", "mdy", "ymd")
SUM_PERIODS = ("day", "week", "month", "quarter", "year")
LINE_NUMBER = r"[1-9][0-9]{0,8}"
HEAD_SIZE = 40  # how many rows, or cells of a row, are examined to recognise a shape


class OptionHelp(NamedTuple):
    """How the command line and the web page present one of the reader's options."""

    summary: Text
    placeholder: str = ""  # stands for the value in the help
    kind: str = "text"  # or "integer", "switch" (it takes no value) or "repeated"
    flag: str = ""  # its name on the command line, if that is not the keyword's
    is_layout: bool = False  # it corrects a guess about where the cells are


def _option(summary: Text, placeholder: str = "", **details: Any) -> Any:
    """Declare a field of ReadOptions that is None by default, and that carries its own help."""
    return field(default=None, metadata={"help": OptionHelp(summary, placeholder, **details)})


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about a file. Whatever is None is guessed. `read` documents each option.

    The command line and the web page make their flags and their fields from this one list.
    """

    column: str | int | None = _option(Text("the column of values, by name or number"), "NAME")
    where: Mapping[str, str] | None = _option(
        Text("keep only the rows with this value; may be repeated"), "COLUMN=VALUE", kind="repeated"
    )
    sheet: str | int | None = _option(Text("the worksheet, by name or number"), "NAME")
    period: int | None = _option(
        Text("the number of seasons (default: from the labels)"), "L", kind="integer"
    )
    decimal: str | None = _option(Text("the decimal separator (default: guessed)"), "point|comma")
    dates: str | None = _option(Text("the order of dates such as 01/02/03"), "dmy|mdy|ymd")
    fill: bool | None = _option(
        Text("estimate missing values from the trend and the season"), kind="switch"
    )
    missing: MissingCodes | None = _option(
        Text("a code that marks a missing value; may be repeated"), "CODE", kind="repeated"
    )
    sum_by: str | None = _option(Text("add rows up by day, week, month, quarter or year"), "PERIOD")
    divide_by: str | int | None = _option(
        Text("divide each value by this column, such as working days"), "COLUMN"
    )
    start: object = _option(Text("the first time to keep, by label or by t"), "T", flag="from")
    end: object = _option(Text("the last time to keep"), "T", flag="to")
    time: str | int | None = _option(
        Text("the time column, or several (1,2); none keeps the file's order"),
        "COLUMN|none",
        is_layout=True,
    )
    header: str | int | None = _option(
        Text("the line that names the columns"), "LINE|none", is_layout=True
    )
    lines: LineRange | None = _option(
        Text("the first and last lines of data; either may be left out"),
        "FIRST:LAST",
        is_layout=True,
    )
    shape: str | None = _option(
        Text("columns, rows, grid (years by seasons), wrapped (line after line) or wrapped-down"),
        "SHAPE",
        is_layout=True,
    )
    separator: str | None = _option(
        Text("between cells: comma, semicolon, tab, bar, spaces or none"), "NAME", is_layout=True
    )
    all_columns: bool = False  # set by `fit --all-columns`, which will read every column
    beside: Sequence[str] = ()  # the columns of --on or --given, which are read beside the values

    def __post_init__(self) -> None:
        for flag, value, allowed in (
            ("--decimal", self.decimal, DECIMALS),
            ("--dates", self.dates, DATE_ORDERS),
            ("--separator", self.separator, SEPARATORS),
            ("--sum-by", self.sum_by, SUM_PERIODS),
        ):
            if value is not None:
                require_one_of(flag, value, allowed)
        require_bool("--fill", False if self.fill is None else self.fill)
        if self.period is not None:
            require_int("--period", self.period, 1, MAX_PERIOD)
        if self.where and not isinstance(self.where, Mapping):
            raise InputError("{--where} must be a dict from a column's name to the wanted value")

    @property
    def picks_columns(self) -> bool:
        """Whether the user has chosen among the columns, and so regards each one as a series."""
        return self.column is not None or self.divide_by is not None or self.all_columns

    @property
    def ignores_times(self) -> bool:
        """Whether `--time none` was given, so that the values keep the order of the file."""
        return self.time == "none"

    @property
    def header_line(self) -> int | None:
        """The line number that --header gives, or None if the option is absent or is "none"."""
        if self.header in (None, "none"):
            return None
        if not re.fullmatch(LINE_NUMBER, str(self.header)):
            raise InputError("{--header} takes a line's number or none, not '{x}'", x=self.header)
        return int(str(self.header))

    @property
    def line_range(self) -> tuple[int | None, int | None]:
        """The first and last lines that --lines gives, with None for an end that it leaves open.

        >>> ReadOptions(lines="3:").line_range, ReadOptions(lines=(2, 9)).line_range
        ((3, None), (2, 9))
        """
        text = ":" if self.lines is None else self.lines
        if isinstance(text, tuple | list):
            text = ":".join("" if line is None else str(line) for line in text)
        if match := re.fullmatch(f"({LINE_NUMBER})?:({LINE_NUMBER})?", str(text)):
            first, last = (int(line) if line else None for line in match.groups())
            if first is None or last is None or first <= last:
                return first, last
        raise InputError("{--lines} takes FIRST:LAST, such as 2:49, not '{x}'", x=text)

    @property
    def missing_codes(self) -> list[str]:
        """The codes for a missing value that --missing gives, as text."""
        if isinstance(self.missing, Iterable) and not isinstance(self.missing, str):
            return [str(code).strip() for code in self.missing]
        return [] if self.missing is None else [str(self.missing).strip()]


READ_OPTIONS: dict[str, OptionHelp] = {  # by Python's keyword
    option.name: option.metadata["help"] for option in fields(ReadOptions) if option.metadata
}


def flag_name(keyword: str) -> str:
    """Return the name that one of the reader's options has on the command line, without dashes."""
    return READ_OPTIONS[keyword].flag or keyword.replace("_", "-")


def parse_conditions(conditions: Sequence[str]) -> dict[str, str]:
    """Turn the values of --where into a dict from each column to its wanted value.

    >>> parse_conditions(["zone=North", "item=Ink"])
    {'zone': 'North', 'item': 'Ink'}
    """
    where = {}
    for condition in conditions:
        column, equals_sign, value = condition.partition("=")
        if not equals_sign or column in where:
            raise InputError("{--where} takes COLUMN=VALUE, once for each column")
        where[column] = value
    return where


class Layout(NamedTuple):
    """Where the data stand in a grid. Lines are numbered from 1, and columns from 0.

    Attributes:
        shape: A key of `shapes.SHAPES`.
        header_line: The line of column names, or None. In the shapes "rows" and "grid", it is the
            line of times or seasons.
        first_line: The first line of data.
        last_line: The last line of data.
        time_columns: The columns that hold the times. Only the shape "columns" has any.
        warnings: One for each guess that could as well have gone another way.
    """

    shape: str
    header_line: int | None
    first_line: int
    last_line: int
    time_columns: tuple[int, ...] = ()
    warnings: tuple[str, ...] = ()

    def as_options(self) -> list[tuple[str, str]]:
        """Return the name and the value of each option that is needed to give this layout."""
        options = [
            ("shape", self.shape),
            ("header", str(self.header_line or "none")),
            ("lines", f"{self.first_line}:{self.last_line}"),
        ]
        if self.shape == "columns":
            numbers = ",".join(str(column + 1) for column in self.time_columns)
            options.append(("time", numbers or "none"))
        return options


# What the guesses of all the shapes share


def allowed_rows(grid: Grid, options: ReadOptions) -> range:
    """Return the indexes of the rows that --header and --lines leave for the data."""
    first, last = options.line_range
    header_line = options.header_line
    if header_line and not any(grid.row_at(header_line)):
        raise InputError("{--header}: line {line} is empty, or past the end", line=header_line)
    allowed = grid.between(max(first or 1, (header_line or 0) + 1), last)
    if not allowed:
        raise InputError(
            "{--header} and {--lines} leave no line for the data: the last line is {last}",
            last=grid.lines[-1],
        )
    return allowed


def rows_below(grid: Grid, line: int, allowed: range) -> range:
    """Return the indexes of the allowed rows that come after a line."""
    return range(max(allowed.start, grid.between(line + 1, None).start), allowed.stop)


def possible_headers(grid: Grid, options: ReadOptions) -> list[int]:
    """Return the lines that could be a row of times or seasons, in the order in which to try them.

    That is from the top down or, if --lines says where the data begin, from there upwards.
    """
    if options.header is not None:
        return [options.header_line] if options.header_line else []
    first, last = options.line_range
    start = max(grid.between(first, None).start - HEAD_SIZE, 0)
    filled = (i for i in range(start, grid.between(None, last).stop) if any(grid.rows[i]))
    lines = []
    for i in islice(filled, 2 * HEAD_SIZE if first else HEAD_SIZE):
        row = grid.rows[i]
        if len(row) > 1:
            lines.append(grid.lines[i])
            if not first and is_number(row[-1]) and is_time(row[0]):
                break  # the data have begun
    return [line for line in reversed(lines) if line <= first] if first else lines


def layout_spanning(
    shape: str, header_line: int | None, data_lines: list[int], options: ReadOptions
) -> Layout:
    """Return a layout from the first to the last of `data_lines`, unless --lines sets an end."""
    first, last = options.line_range
    first_line = max(first or data_lines[0], (header_line or 0) + 1)
    return Layout(shape, header_line, first_line, last or data_lines[-1])
