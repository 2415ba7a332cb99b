"""Recognise a grid of cycles: one series with a column, or a row, for each year or week.

    Day,Week 1,Week 2          Week,Mon,Tue,Wed
    1,57,81                    1,57,38,26
    2,38,50                    2,81,50,41
    3,26,41

Both grids hold 57, 38, 26, 81, 50, 41. A crosstab names calendar years and their months or
quarters. This kind of grid need not. Each side of it is an "axis": the headings across, or the
"keys" down the left. The series runs along the axis with the shorter unit. `wrapped.py` reads it.
"""

import re
from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from .cells import (
    DAY_WORDS,
    HOUR_WORDS,
    SEASON_QUARTERS,
    SEASONS_PER_YEAR,
    WEEK_WORDS,
    YEAR_WORDS,
    fold_name,
    has_total_word,
    is_number,
    words_of,
)
from .grid import Row, cell_at
from .time_labels import are_consecutive, is_time, parse_in_either_order, year_of

MAX_HEADINGS = 1000  # how many cells of a header are examined
# A heading that counts back from now, such as "Year -2" or "2 years ago".
COUNTED_BACK = r"(?:^|\s|\bt)[-−][0-9]{1,2}\b|^hace |[0-9] [a-z]+ ago$"
DASHED_NUMBER = r"[a-z][-−]([0-9]{1,2})$"  # as in "Y-2", where the dash may be only a hyphen
UNIT_OF_CYCLE = {12: "month", 4: "quarter", 2: "half", 7: "day"}  # by the cycle's length
# The unit that each word names. A "season" may be a part of a year, or a whole cycle.
UNIT_OF_WORD = {
    **{word: UNIT_OF_CYCLE[cycle] for word, cycle in SEASONS_PER_YEAR.items() if len(word) > 2},
    **dict.fromkeys(HOUR_WORDS, "hour"),
    **dict.fromkeys(DAY_WORDS, "day"),
    **dict.fromkeys((*WEEK_WORDS, "wk"), "week"),
    **dict.fromkeys((*YEAR_WORDS, "y"), "year"),
    **dict.fromkeys(("season", "temporada", "estacion"), "season"),
    **dict.fromkeys(("cycle", "ciclo"), "cycle"),
    **dict.fromkeys(("period", "periodo", "term", "bimestre", "cuatrimestre"), "period"),
}
# The longer units that each unit divides. Weekdays by years, for example, are not one series.
LONGER_UNITS = {
    "hour": {"day", "cycle"},
    "day": {"week", "season", "cycle"},
    "week": {"month", "quarter", "season", "year", "cycle"},
    "month": {"season", "year", "cycle"},
    "quarter": {"year", "cycle"},
    "half": {"year", "cycle"},
    "season": {"year", "cycle"},
    "period": {"season", "year", "cycle"},
}


class CycleHeader(NamedTuple):
    """A header in which some neighbouring headings are in sequence, as `Week 1,Week 2` are.

    Attributes:
        cells: The header's cells.
        value_columns: The columns of those headings. Any keys are in the column before them.
    """

    cells: Row
    value_columns: range

    @property
    def headings(self) -> list[str]:
        """The headings that are in sequence."""
        return [self.cells[column] for column in self.value_columns]

    @property
    def neighbour(self) -> str:
        """The heading after the sequence, or "" if there is none or it heads a total."""
        name = cell_at(self.cells, self.value_columns.stop)
        return "" if has_total_word(name) else name

    def key(self, row: Row) -> str:
        """Return the cell before a row's values, or "" if the values come first."""
        return cell_at(row, self.value_columns[0] - 1) if self.value_columns[0] else ""

    def has_values(self, row: Row) -> bool:
        """Tell whether a row has a number under the headings, and is not a total."""
        values = (cell_at(row, column) for column in self.value_columns)
        return any(map(is_number, values)) and not has_total_word(self.key(row))

    def shape_for(self, rows: Sequence[Row]) -> str | None:
        """Return the --shape that the units of the two axes imply, or None if they imply none."""
        across = _unit_of_axis(self.headings, "")
        down = _unit_of_axis([self.key(row) for row in rows], self.key(self.cells) or "period")
        if across in LONGER_UNITS.get(down, ()):
            return "wrapped-down"
        return "wrapped" if down in LONGER_UNITS.get(across, ()) else None


def find_cycle_header(cells: Row, start: int = 0) -> CycleHeader | None:
    """Find the first two or more headings in sequence, from the column `start` on.

    >>> find_cycle_header(("Day", "Week 1", "Week 2", "Total")).headings
    ['Week 1', 'Week 2']
    """
    cells = cells[:MAX_HEADINGS]
    if any(is_number(cell) and not year_of(cell) for cell in cells):
        return None  # a row of data
    for first in range(start, len(cells) - 1):
        stop = first + 1
        while stop < len(cells) and is_sequence(cells[max(stop - 2, first) : stop + 1]):
            stop += 1
        if stop - first > 1:
            header = CycleHeader(cells, range(first, stop))
            return None if _could_be_values(header) else header
    return None


def _could_be_values(header: CycleHeader) -> bool:
    """Tell a row of values that happen to be in sequence, as in `Q1,2019,2020`, from a header."""
    if not all(map(is_number, header.headings)):
        return False
    has_other_numbers = sum(map(is_number, header.cells)) > len(header.headings)
    is_dated_row = is_time(header.key(header.cells))
    return has_other_numbers or is_dated_row or not are_years(numbers_of(header.headings))


def is_sequence(cells: Sequence[str]) -> bool:
    """Tell whether the cells are seasons in order, or differ only in a number that counts them.

    >>> is_sequence(["Sales 2022", "Sales 2023"]), is_sequence(["Fri", "Sat"]), is_sequence("ab")
    (True, True, False)
    """
    return bool(cycle_of_names(cells)) or _are_season_names(cells) or bool(numbers_of(cells))


def numbers_of(cells: Sequence[str]) -> list[int]:
    """Return the number that counts the cells, up or down, or [] if they differ in another way.

    >>> numbers_of(["Shop 7, 2023", "Shop 7, 2022"]), numbers_of(["Sales 1", "Costs 2"])
    ([2023, 2022], [])
    """
    if len({tuple(_words_without_numbers(cell)) for cell in cells}) != 1:
        return []
    signs = _signs_of(cells)
    # Each cell's first number, then each cell's second. In "2030-31", both of them count.
    by_position = zip(*(map(int, re.findall(r"[0-9]{1,9}", cell)) for cell in cells))
    counters = [list(map(mul, signs, numbers)) for numbers in by_position if len(set(numbers)) > 1]
    return counters[0] if counters and all(map(are_consecutive, counters)) else []


def _signs_of(cells: Sequence[str]) -> list[int]:
    """Return −1 for each cell that counts back from now, and 1 for each other cell.

    A dash inside a name is a minus sign if a cell such as "Y0" has none, or if the numbers fall to
    1, as in "Y-2", "Y-1". Otherwise it is a hyphen, as in "Year-1", "Year-2" or "FY-22", "FY-21".
    """
    names = list(map(fold_name, cells))
    dashed = [int(match[1]) for name in names if (match := re.search(DASHED_NUMBER, name))]
    falls_to_one = len(dashed) > 1 and dashed[-1] == 1
    is_minus = falls_to_one or len(dashed) < len(names)
    pattern = f"{COUNTED_BACK}|{DASHED_NUMBER}" if is_minus else COUNTED_BACK
    return [-1 if re.search(pattern, name) else 1 for name in names]


def are_successive_cycles(cells: Sequence[str], name: str) -> bool:
    """Tell whether the cells count a unit of time upwards, as 1, 2, 3 do under the name "Year"."""
    numbers = numbers_of(cells)
    return bool(numbers and numbers[0] < numbers[-1] and _unit_of_axis(cells, name))


def cycle_of_names(cells: Sequence[str]) -> int:
    """Return 12, 4, 2 or 7 for months, quarters, half-years or weekdays in order. Else return 0."""
    times = list(filter(None, map(parse_in_either_order, cells)))
    kinds = {kind for kind, _ in times}
    if len(times) < max(len(cells), 2) or len(kinds) != 1:
        return 0
    unit, cycle = kinds.pop()
    ticks = [tick for _, tick in times]
    are_in_order = ticks == [(ticks[0] + i) % cycle for i in range(min(len(ticks), cycle))]
    return cycle if unit in ("season", "weekday") and are_in_order else 0


def are_years(numbers: Sequence[int]) -> bool:
    """Tell whether there are numbers, and all could be the years of a series."""
    return bool(numbers) and all(1900 <= number <= 2100 for number in numbers)


def _words_without_numbers(cell: str) -> list[str]:
    """Return a cell's folded words, without numbers such as 1st or 3º, and with singular units."""
    words = words_of(re.sub(r"[0-9]+(?:(?:st|nd|rd|th|er|\.?[oa°])\b)?", " ", fold_name(cell)))
    return [word[:-1] if word[:-1] in UNIT_OF_WORD and word[-1] == "s" else word for word in words]


def _are_season_names(cells: Sequence[str]) -> bool:
    names = set(map(fold_name, cells))
    return len(names) == len(cells) > 1 and names <= SEASON_QUARTERS.keys()


def _unit_of_axis(cells: Sequence[str], name: str) -> str:
    """Return the unit of time that an axis counts, or "". Bare numbers take it from `name`."""
    if cycle := cycle_of_names(cells):
        return UNIT_OF_CYCLE[cycle]
    if _are_season_names(cells):
        return "quarter"
    numbers = numbers_of(cells)
    is_date = parse_in_either_order(cells[0]) and not year_of(cells[0])
    if not numbers or (is_date and numbers[0] >= 0):
        return ""  # dates such as 2030-01 also differ in one number
    if are_years(numbers):
        return "year"
    words = _words_without_numbers(cells[0]) or words_of(name)
    return next((UNIT_OF_WORD[word] for word in words if word in UNIT_OF_WORD), "")
