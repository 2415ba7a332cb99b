"""Make one time label of each row's time cells, so that `time_labels.py` can parse it.

Often the cell is already a label. This file handles the other cases:

    cells        label         the case
    2019 | 3     2019 Q3       a time that is spread over several columns
         | 4     2019 Q4       a year that is written only on its first row
    201903       2019-03       a time that looks like a number, and needs a "decoder"
    2018/19      2018          a fiscal year
    25/02        25-Feb        a day in figures, with no year
"""

import re
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from ..series import MONTHS
from .cells import (
    DATE_WORDS,
    SEASON_QUARTERS,
    SEASONS_PER_YEAR,
    TIME_WORDS,
    WEEK_WORDS,
    YEAR_WORDS,
    fold_name,
    is_integer,
    is_number,
    parse_integer,
)
from .grid import SAMPLE_SIZE, ColumnSample, Row, cell_at, column_of, non_empty
from .time_labels import is_dated, is_season, is_time, parse_in_either_order, small_number, year_of

Decoder = Callable[[str], str]  # rewrites a numeric time as a label, and keeps any other cell

LEADING_YEAR = r"^(1[6-9]\d\d|20\d\d)"  # from 1600 to 2099
# Under these names, 2019 is surely a year. "Any" is Catalan, and too common a word for YEAR_WORDS.
YEAR_COLUMN_NAMES = YEAR_WORDS | DATE_WORDS | {"t", "any"}
DAY_ZERO = {1900: date(1899, 12, 30), 1904: date(1904, 1, 1)}  # for each epoch of a workbook
SEASON_LETTERS = {12: "M", 4: "Q", 2: "S"}  # as in 2019 Q3, by the number of seasons in a year
HOUR_AND_MINUTE = r"([0-9]{1,4})(?i: ?(?:utc|z|h))?"  # 0600, 600 or 0600 UTC
DAY_AND_MONTH = r"([0-9]{1,2})[-/.]([0-9]{1,2})\.?"  # in either order: 25/02, 2-25 or 25.02.
SEASON_TOLERANCE = 0.06  # how far a decimal year may be from the start of a season, in seasons


class TimeColumns(NamedTuple):
    """The columns that hold a table's times, and how to make a label of their cells.

    Attributes:
        columns: The columns' indexes, from the longest unit to the shortest.
        make_label: Takes one cell of each column, and returns the label.
        is_count: Whether the labels are plain numbers such as 1, 2, 3, and not dates.
    """

    columns: Sequence[int]
    make_label: Callable[..., str] = str
    is_count: bool = False

    def label(self, row: Row) -> str:
        """Return one row's label."""
        return self.make_label(*(cell_at(row, column) for column in self.columns))

    def labels(self, rows: Sequence[Row]) -> list[str]:
        """Return the label of every row."""
        cells = [column_of(rows, column) for column in self.columns]
        return cells[0] if self.make_label is str else list(map(self.make_label, *cells))

    def has_time(self, row: Row) -> bool:
        """Tell whether a row's label can be parsed."""
        return is_integer(self.label(row)) if self.is_count else is_time(self.label(row))

    def is_year_heading(self, row: Row, next_row: Row) -> bool:
        """Tell whether a row holds nothing but the year with which the next row's label begins."""
        cells = non_empty(row)
        return len(cells) == 1 and self.label(next_row).startswith(f"{cells[0]} ")


def time_columns_of(samples: Sequence[ColumnSample], epoch: int = 1900) -> TimeColumns:
    """Work out how to make labels from the columns that are known to hold the times.

    They may be one column, a date and an hour, a year and a season, or a year, a month, a day and
    perhaps an hour. `epoch` is the workbook's, as in `Grid`.
    """
    if len(samples) == 1:
        return _single_time_column(samples[0], epoch)
    first, *others = sorted(samples, key=lambda sample: not sample.mostly(is_dated))
    columns = [sample.column for sample in (first, *others)]
    if not first.mostly(year_of):
        day_label = _single_time_column(first, epoch).make_label
        hour_label = _hour_decoder(others[0])
        return TimeColumns(columns[:2], lambda day, hour: f"{day_label(day)} {hour_label(hour)}")
    if len(others) > 1:
        return TimeColumns(columns[:4], partial(_date_label, _hour_decoder(others[:3][-1])))
    letter = season_letter(others[0], first) or "P"
    return TimeColumns(
        columns, lambda year, season: f"{_year_label(year)} {_season_label(season, letter)}".strip()
    )


def _single_time_column(sample: ColumnSample, epoch: int) -> TimeColumns:
    columns = [sample.column]
    if are_fiscal_years(sample):
        return TimeColumns(columns, lambda cell: cell[:4] if _is_fiscal_year(cell) else cell)
    if could_be_years(sample):
        return TimeColumns(columns, _year_label)
    if names_four_seasons(sample):
        return TimeColumns(columns, _quarter_of_season)
    if not sample.mostly(is_number):
        return TimeColumns(columns, find_day_decoder(sample) or str)
    if decode := find_decoder(sample, epoch, is_known_time=not sample.is_row_count(is_first=True)):
        return TimeColumns(columns, decode)
    if decode := find_decoder(sample, epoch):
        return TimeColumns(columns, decode)
    if letter := yearless_season_letter(sample):
        return TimeColumns(columns, (letter + "{}").format)
    return TimeColumns(columns, is_count=True)


def _year_label(cell: str) -> str:
    return str(year_of(cell) or cell)


def _season_label(cell: str, letter: str) -> str:
    """Write a season's number after a letter, so that 3º becomes Q3. A name stays as it is."""
    number = parse_integer(cell) if is_integer(cell) else small_number(cell)
    return cell if number is None else f"{letter}{number}"


def _hour_label(cell: str) -> str:
    return f"{parse_integer(cell)}:00" if is_integer(cell) else cell


def _hour_and_minute_label(cell: str) -> str:
    match = re.fullmatch(HOUR_AND_MINUTE, cell)
    return "{}:{:02}".format(*divmod(int(match[1]), 100)) if match else cell


def _hour_decoder(sample: ColumnSample) -> Decoder:
    """Choose between whole hours, as in 6, and hours with their minutes, as in 0600 or 600."""
    digits = [match[1] for cell in sample.cells if (match := re.fullmatch(HOUR_AND_MINUTE, cell))]
    with_minutes = sum(len(number) > 2 or int(number) > 24 for number in digits)
    return _hour_and_minute_label if 2 * with_minutes >= max(len(sample.cells), 1) else _hour_label


def _date_label(hour_label: Decoder, year: str, month: str, day: str, hour: str = "") -> str:
    day_label = f"{_year_label(year)}-{_season_label(month, '')}-{_season_label(day, '')}"
    return f"{day_label} {hour_label(hour)}".strip()


# Times that look like numbers


def _decode_decimal_year(cell: str, cycle: int, letter: str) -> str:
    """Decode a year with a fraction, as R writes it.

    >>> _decode_decimal_year("1949.083", 12, "M")
    '1949 M2'
    """
    if not re.fullmatch(r"\d{4}([.,]\d+)?", cell):
        return cell
    tick = float(cell.replace(",", ".")) * cycle
    year, season = divmod(round(tick), cycle)
    return f"{year} {letter}{season + 1}" if abs(tick - round(tick)) < SEASON_TOLERANCE else cell


def _decode_serial_day(cell: str, epoch: int) -> str:
    """Decode the number by which a spreadsheet stores a date, such as 43466 for 2019-01-01."""
    is_serial = re.fullmatch(r"[1-7]\d{4}", cell)
    return (DAY_ZERO[epoch] + timedelta(int(cell))).isoformat() if is_serial else cell


DECODERS: list[Decoder] = [  # in the order in which they are tried
    partial(re.sub, LEADING_YEAR + r"(\d\d)(\d\d)$", r"\1-\2-\3"),  # 20190131
    partial(re.sub, LEADING_YEAR + r"[.,]?([1-4])$", r"\1 Q\2"),  # 1964.3, the third quarter
    partial(_decode_decimal_year, cycle=4, letter="Q"),  # 2019.75, the fourth quarter
    partial(re.sub, LEADING_YEAR + r"[.,]?(\d\d)$", r"\1-\2"),  # 201901 or 2019.01
    partial(re.sub, r"^(\d\d)\.(\d{4})$", r"\2-\1"),  # 01.2019
    partial(_decode_decimal_year, cycle=12, letter="M"),  # 1949.083, February
]


def find_decoder(sample: ColumnSample, epoch: int, is_known_time: bool = False) -> Decoder | None:
    """Return the first decoder that turns a column of numbers into regular times, or None.

    Ordinary values could be mistaken for such times. So unless the column is known to hold times,
    or is named so, its times must be in order, and spreadsheet day numbers are not tried.
    """
    is_known_time = is_known_time or sample.name in TIME_WORDS
    decoders = list(DECODERS)
    if is_known_time:
        decoders.append(partial(_decode_serial_day, epoch=epoch))
    for decode in decoders:
        if not sample.mostly(lambda cell: decode(cell) != cell):  # noqa: B023
            continue
        cells = sample.without_repeats
        if is_known_time:
            cells = list(dict.fromkeys(cells))
        labels = [decode(cell) for cell in cells if decode(cell) != cell]
        ticks = [tick for _, tick in filter(None, map(parse_in_either_order, labels))]
        decodes_enough = len(ticks) >= max(len(cells) - 1, 3)  # one cell may be malformed
        if decodes_enough and _are_regular(ticks, in_any_order=is_known_time):
            return decode
    return None


def _are_regular(ticks: list[int], in_any_order: bool) -> bool:
    """Tell whether three quarters of the steps between the ticks are one season, or whole days."""
    steps = [later - earlier for earlier, later in pairwise(sorted(ticks))]
    regular = sum(step == 1 or step > 80_000 for step in steps)  # a day is 86,400 ticks
    if regular > 2:  # quarters that are written as months jump by 9, from 200504 to 200601
        regular += steps.count(9)
    is_in_order = in_any_order or ticks in (sorted(ticks), sorted(ticks, reverse=True))
    return is_in_order and 4 * regular >= 3 * len(steps)


# Days in figures, with no year


def find_day_decoder(sample: ColumnSample) -> Decoder | None:
    """Return a decoder for labels such as 25/02 or 02/25, if they are days at most a week apart.

    Some day must be after the 12th. Otherwise 01/05, 02/05 could be the months of 2005.
    """
    matches = [match for cell in sample.cells if (match := re.fullmatch(DAY_AND_MONTH, cell))]
    if len(matches) < max(len(sample.cells) - 1, 4):  # one cell may be malformed
        return None
    for day_group, month_group in ((1, 2), (2, 1)):
        dates = [(int(match[month_group]), int(match[day_group])) for match in matches]
        if not all(1 <= month <= 12 and 1 <= day <= 31 for month, day in dates):
            continue
        steps = [abs(31 * (m2 - m1) + d2 - d1) for (m1, d1), (m2, d2) in pairwise(dates)]
        short_steps = sum(1 <= step <= 10 for step in steps)  # a week, if every month has 31 days
        if max(day for _, day in dates) > 12 and 4 * short_steps >= 3 * len(steps):
            return partial(_decode_day, day_group=day_group, month_group=month_group)
    return None


def _decode_day(cell: str, day_group: int, month_group: int) -> str:
    match = re.fullmatch(DAY_AND_MONTH, cell)
    if not match or not 1 <= int(match[month_group]) <= 12:
        return cell
    return f"{int(match[day_group])}-{MONTHS[int(match[month_group]) - 1]}"


# Columns of years and of seasons


def _is_fiscal_year(cell: str) -> bool:
    """Tell whether a cell names two consecutive years, as 2018/19 and 2018-2019 do."""
    match = re.fullmatch(r"([12][0-9]{3})[-/](?:[12][0-9])?([0-9]{2})", cell)
    return match is not None and (int(match[1]) + 1) % 100 == int(match[2])


def are_fiscal_years(sample: ColumnSample) -> bool:
    """Tell whether the cells are like 2018/19. A long column may have one exception."""
    count = sum(map(_is_fiscal_year, sample.cells))
    allowed_exceptions = 1 if count > 3 else 0
    return count > 1 and len(sample.cells) - count <= allowed_exceptions


def could_be_years(sample: ColumnSample) -> bool:
    """Tell whether the cells could be years, from the column's name or their wording or size."""
    if not sample.mostly(year_of):
        return False
    if sample.name in YEAR_COLUMN_NAMES or not sample.mostly(is_number):
        return True
    years = [year for year in map(year_of, sample.cells) if year]
    allowed_exceptions = 1 if len(years) > 4 else 0
    return sum(not 1600 <= year <= 2100 for year in years) <= allowed_exceptions


def names_four_seasons(sample: ColumnSample) -> bool:
    """Tell whether the cells are winter, spring, summer and autumn, and nothing else."""
    return {SEASON_QUARTERS.get(fold_name(cell)) for cell in sample.cells} == {1, 2, 3, 4}


def _quarter_of_season(cell: str) -> str:
    quarter = SEASON_QUARTERS.get(fold_name(cell))
    return f"Q{quarter}" if quarter else cell


def yearless_season_letter(sample: ColumnSample) -> str:
    """Return the letter for numbered seasons that have no column of years, or else "".

    A column named "quarter" that holds 3, 4, 1, 2, 3 gives "Q". Every season must occur.
    """
    cycle = SEASONS_PER_YEAR.get(sample.name, 0) if len(sample.name) > 2 else 0
    has_every_season = cycle and set(sample.cells) == {str(s) for s in range(1, cycle + 1)}
    return SEASON_LETTERS[cycle] if has_every_season else ""


def season_letter(sample: ColumnSample, years: ColumnSample) -> str:
    """Return the letter for a column of numbered seasons beside a column of years.

    It is "M", "Q", "S" or "W" for months, quarters, half-years or weeks, "P" for any other number
    of seasons, and "" if the column does not hold seasons. The column's name decides if it can.
    Otherwise the numbers must run in a cycle while the years repeat:

        2019 3
        2019 4
        2020 1
    """
    texts = (_season_label(cell, "") for cell in sample.cells)
    numbers = [int(text) for text in texts if text.isdecimal()]
    if 2 * len(numbers) <= len(sample.cells):
        return ""
    if len(sample.name) > 2 and sample.name in SEASONS_PER_YEAR:
        return SEASON_LETTERS[SEASONS_PER_YEAR[sample.name]]
    if len(sample.name) > 2 and sample.name in WEEK_WORDS:
        return "W"
    if len(set(years.cells)) == len(sample.cells) or min(numbers) < 1:
        return ""
    largest = max(numbers)
    if _breaks_in_cycle(numbers, largest) == 0:
        if largest in (4, 12):
            return SEASON_LETTERS[largest]
        if sample.name in ("", "season", *DATE_WORDS):
            return "P"
    for cycle in (12, 4):  # a longer column may have a few rows missing or mistyped
        if len(numbers) >= 8 and cycle in numbers and _breaks_in_cycle(numbers, cycle) <= 3:
            return SEASON_LETTERS[cycle]
    return ""


def _breaks_in_cycle(numbers: list[int], cycle: int) -> int:
    """Count the steps that depart from 1, 2, …, cycle, 1, 2, …, whichever way the numbers run."""
    pairs = list(pairwise(numbers))
    forwards = sum(later != earlier % cycle + 1 for earlier, later in pairs)
    backwards = sum(earlier != later % cycle + 1 for earlier, later in pairs)
    return min(forwards, backwards) if pairs else 1


def with_years_filled_down(rows: Sequence[Row], time: TimeColumns) -> Sequence[Row]:
    """Copy each year to the rows below it that have only a season.

    >>> with_years_filled_down([("2030 Nov",), ("Dec",), ("2031 Jan",)], TimeColumns([0]))
    [('2030 Nov',), ('2030 Dec',), ('2031 Jan',)]
    """
    if len(time.columns) > 1:
        return _fill_column_down(rows, *time.columns[:2])
    column = time.columns[0]
    if not any(is_season(cell_at(row, column)) for row in rows[:SAMPLE_SIZE]):
        return rows
    filled_rows: list[Row] = []
    years: list[str] = []
    for row in rows:
        label = cell_at(row, column)
        if years and is_season(label):
            row = (*row[:column], f"{years[-1]} {label}", *row[column + 1 :])
        elif is_dated(label) and (year := re.search(r"[12]\d{3}", label)):
            years.append(year[0])
        filled_rows.append(row)
    return filled_rows if len(set(years)) > 1 else rows


def _fill_column_down(rows: Sequence[Row], column: int, season_column: int) -> list[Row]:
    """Copy each year or date into the empty cells below it, on rows that have a season or hour."""
    filled_rows, latest = [], ""
    for row in rows:
        if cell := cell_at(row, column):
            if cell[:1].isdigit() or is_dated(cell):
                latest = cell
        elif latest and cell_at(row, season_column):
            row = (*row[:column], latest, *row[column + 1 :])
        filled_rows.append(row)
    return filled_rows
