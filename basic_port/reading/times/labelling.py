"""How the cells of the time columns make one label."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..cells.labels import any_stamp, is_dated, is_season, small_number, year_of
from ..cells.numbers import is_number, is_whole, whole_of
from ..cells.words import DATE_WORDS, PARTS, WEEK_WORDS, YEAR_WORDS
from ..files.sheet import Row, cell_at, column_of, filled
from ..samples import Sample
from .codes import decoder_of

LETTERS = {12: "M", 4: "Q", 2: "S"}


class TimeColumns(NamedTuple):
    """The columns, and the function that makes a label of their cells."""

    columns: Sequence[int]
    join: Callable[..., str] = str
    counts: bool = False  # the labels are plain row numbers

    def label(self, row: Row) -> str:
        """One row's label."""
        return self.join(*(cell_at(row, column) for column in self.columns))

    def labels(self, rows: Sequence[Row]) -> list[str]:
        """Every row's label."""
        cells = [column_of(rows, column) for column in self.columns]
        return cells[0] if self.join is str else list(map(self.join, *cells))

    def names_a_time(self, row: Row) -> bool:
        """Whether a row has a readable label."""
        return is_whole(self.label(row)) if self.counts else any_stamp(self.label(row)) is not None

    def is_year_over(self, row: Row, below: Row) -> bool:
        """Whether a row holds only the year with which the next row's label begins."""
        cells = filled(row)
        return len(cells) == 1 and self.label(below).startswith(f"{cells[0]} ")


def labelling(samples: Sequence[Sample], epoch: int = 1900) -> TimeColumns:
    """The labels of one column; of a date and its hour; or of a year, season, day and hour."""
    if len(samples) == 1:
        return _of_one_column(samples[0], epoch)
    first, *others = sorted(samples, key=lambda sample: not sample.mostly(is_dated))
    columns = [sample.column for sample in (first, *others)]
    if not first.mostly(year_of):
        day = _of_one_column(first, epoch).join
        return TimeColumns(columns[:2], lambda cell, hour: f"{day(cell)} {_clock(hour)}")
    if len(others) > 1:
        return TimeColumns(columns[:4], _from_parts)
    letter = season_letter(others[0], first) or "P"
    return TimeColumns(columns, lambda y, part: f"{_year(y)} {_season(part, letter)}".strip())


def _of_one_column(sample: Sample, epoch: int) -> TimeColumns:
    column = [sample.column]
    if are_fiscal_years(sample):
        return TimeColumns(column, lambda cell: cell[:4] if _is_fiscal_year(cell) else cell)
    if could_be_years(sample):
        return TimeColumns(column, _year)
    if not sample.mostly(is_number):
        return TimeColumns(column)
    if decode := decoder_of(sample, epoch, is_given=not sample.is_count(is_first=True)):
        return TimeColumns(column, decode)
    if decode := decoder_of(sample, epoch):
        return TimeColumns(column, decode)
    if letter := numbered_seasons(sample):
        return TimeColumns(column, (letter + "{}").format)
    return TimeColumns(column, counts=True)


def _year(cell: str) -> str:
    return str(year_of(cell) or cell)


def _season(cell: str, letter: str) -> str:
    number = whole_of(cell) if is_whole(cell) else small_number(cell)
    return cell if number is None else f"{letter}{number}"


def _clock(cell: str) -> str:
    return f"{whole_of(cell)}:00" if is_whole(cell) else cell


def _from_parts(year: str, month: str, day: str, hour: str = "") -> str:
    return f"{_year(year)}-{_season(month, '')}-{_season(day, '')} {_clock(hour)}".strip()


def _is_fiscal_year(cell: str) -> bool:
    """2018/19, which counts as 2018."""
    found = re.fullmatch(r"([12][0-9]{3})[-/](?:[12][0-9])?([0-9]{2})", cell)
    return found is not None and (int(found[1]) + 1) % 100 == int(found[2])


def are_fiscal_years(sample: Sample) -> bool:
    """Whether the cells are like 2018/19, but for one slip in a long column."""
    count = sum(map(_is_fiscal_year, sample.cells))
    return count > 1 and len(sample.cells) - count <= (1 if count > 3 else 0)


def could_be_years(sample: Sample) -> bool:
    """Whether the cells are years by their heading, their words or their size."""
    if not sample.mostly(year_of):
        return False
    if sample.name in YEAR_WORDS | DATE_WORDS | {"t"} or not sample.mostly(is_number):
        return True
    years = [year for year in map(year_of, sample.cells) if year]
    return sum(not 1600 <= year <= 2100 for year in years) <= (1 if len(years) > 4 else 0)


def numbered_seasons(sample: Sample) -> str:
    """The letter for months or quarters that go round by number with no year, or else ""."""
    parts = PARTS.get(sample.name, 0) if len(sample.name) > 2 else 0
    goes_round = parts and set(sample.cells) == {str(part + 1) for part in range(parts)}
    return LETTERS[parts] if goes_round else ""


def season_letter(sample: Sample, years: Sample) -> str:
    """How a column of numbered seasons is written in a label, or "" if it is no such column."""
    numbers = [int(n) for cell in sample.cells if (n := _season(cell, "")).isdecimal()]
    if 2 * len(numbers) <= len(sample.cells):
        return ""
    if len(sample.name) > 2 and (sample.name in PARTS or sample.name in WEEK_WORDS):
        return LETTERS.get(PARTS.get(sample.name, 0), "W")
    if len(set(years.cells)) == len(sample.cells) or min(numbers) < 1:
        return ""
    top = max(numbers)
    if _slips(numbers, top) == 0 and top in (4, 12):
        return LETTERS[top]
    if _slips(numbers, top) == 0 and sample.name in ("", "season", *DATE_WORDS):
        return "P"
    near = (parts for parts in (12, 4) if parts in numbers and _slips(numbers, parts) <= 3)
    return LETTERS.get(next(near, 0), "") if len(numbers) >= 8 else ""


def _slips(numbers: list[int], parts: int) -> int:
    """How often the numbers fail to go round one by one, forwards or backwards."""
    pairs = list(pairwise(numbers))
    forwards = sum(late != early % parts + 1 for early, late in pairs)
    backwards = sum(early != late % parts + 1 for early, late in pairs)
    return min(forwards, backwards) if pairs else 1


def with_years(rows: list[Row], time: TimeColumns) -> list[Row]:
    """Write the year again on the rows that leave it to be understood."""
    if len(time.columns) > 1:
        return _carried(rows, *time.columns[:2])
    column = time.columns[0]
    if not any(is_season(cell_at(row, column)) for row in rows[:60]):
        return rows
    dated: list[Row] = []
    years: list[str] = []
    for row in rows:
        label = cell_at(row, column)
        if years and is_season(label):
            row = (*row[:column], f"{years[-1]} {label}", *row[column + 1 :])
        elif is_dated(label) and (found := re.search(r"[12]\d{3}", label)):
            years.append(found[0])
        dated.append(row)
    return dated if len(set(years)) > 1 else rows


def _carried(rows: list[Row], column: int, part: int) -> list[Row]:
    """A year or a date stands once, beside or above the first of its rows."""
    dated, last = [], ""
    for row in rows:
        if cell := cell_at(row, column):
            last = cell if cell[:1].isdigit() or is_dated(cell) else last
        elif last and cell_at(row, part):
            row = (*row[:column], last, *row[column + 1 :])
        dated.append(row)
    return dated
