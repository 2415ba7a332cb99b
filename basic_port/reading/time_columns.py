"""Stage 5, shape: which columns hold the time, and how their cells make one label."""

import re
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from .cells import Row, cell_at
from .labels import any_stamp, is_season, year_of
from .numbers import is_number
from .words import (
    COUNT_WORDS,
    DATE_WORDS,
    DAY_WORDS,
    PARTS,
    TIME_WORDS,
    WEEK_WORDS,
    YEAR_WORDS,
)

Cells = Sequence[str]

LETTERS = {12: "M", 4: "Q", 2: "S"}


class TimeColumns(NamedTuple):
    """The columns, and the function that makes a label of their cells."""

    columns: Sequence[int]
    join: Callable[..., str] = str
    counts: bool = False  # the labels are plain row numbers

    def label(self, row: Row) -> str:
        """One row's label."""
        return self.join(*(cell_at(row, column) for column in self.columns))

    def names_a_time(self, row: Row) -> bool:
        """Whether a row has a readable label."""
        return is_whole(self.label(row)) if self.counts else any_stamp(self.label(row)) is not None


def is_whole(cell: str) -> bool:
    """Whether a cell is a plain whole number."""
    return bool(re.fullmatch(r"-?[0-9]{1,12}([.,]00?)?", cell))


def whole_of(cell: str) -> int:
    """The number in such a cell."""
    return int(re.split("[.,]", cell)[0])


def _mostly(test: Callable[[str], object], cells: Cells) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def find_time_columns(columns: Sequence[Cells], names: Sequence[str]) -> TimeColumns | None:
    """Judge a sample of each column's filled cells, and its folded name."""
    numeric = [i for i, cells in enumerate(columns) if _mostly(is_number, cells)]
    worded = [i for i, cells in enumerate(columns) if i not in numeric]
    seasons = [i for i in worded if _mostly(is_season, columns[i])]
    dated = [i for i in worded if i not in seasons and _mostly(any_stamp, columns[i])]
    dated.sort(key=lambda i: not _mostly(lambda cell: re.search(r"\d", cell), columns[i]))
    for i in worded:
        if len(columns[i]) > 1 and all(map(_is_fiscal_year, columns[i])):
            return TimeColumns([i], lambda cell: cell[:4] if _is_fiscal_year(cell) else cell)
    if dated and not _mostly(year_of, columns[dated[0]]):
        return _with_clock(dated[0], columns)
    candidates = numeric if len(numeric) > 1 else []  # a lone column of numbers is the values
    years = dated + [i for i in candidates if _are_years(columns[i], names[i], i == numeric[0])]
    if years:
        return _with_season(
            years[0], seasons, [i for i in numeric if i != years[0]], columns, names
        )
    for i in candidates:
        if (i == numeric[0] or names[i] in TIME_WORDS) and (code := _code(columns[i], names[i])):
            return TimeColumns([i], code)
    if seasons:
        return TimeColumns(seasons[:1])
    for i in candidates:  # months or quarters by number, going round with no year
        parts = PARTS.get(names[i]) if len(names[i]) > 2 else None
        if parts and set(columns[i]) == {str(part + 1) for part in range(parts)}:
            return TimeColumns([i], (LETTERS[parts] + "{}").format)
    counting = [i for i in candidates if is_count(columns[i], names[i], i == numeric[0])]
    return TimeColumns(counting[:1], counts=True) if counting else None


def _is_fiscal_year(cell: str) -> bool:
    """2018/19, which counts as 2018."""
    found = re.fullmatch(r"([12][0-9]{3})[-/](?:[12][0-9])?([0-9]{2})", cell)
    return found is not None and (int(found[1]) + 1) % 100 == int(found[2])


def _with_clock(column: int, columns: Sequence[Cells]) -> TimeColumns:
    after = columns[column + 1] if column + 1 < len(columns) else ()
    if _mostly(lambda cell: re.match(r"\d\d?:\d\d", cell), after):
        return TimeColumns([column, column + 1], "{} {}".format)
    return TimeColumns([column])


def _steps(cells: Cells) -> list[int]:
    return [late - early for early, late in pairwise(whole_of(c) for c in cells if is_whole(c))]


def _are_years(cells: Cells, name: str, is_first: bool) -> bool:
    if not _mostly(year_of, cells):
        return False
    if name in YEAR_WORDS | DATE_WORDS | {"t"}:
        return True
    years = [year for year in map(year_of, cells) if year]
    steps = [late - early for early, late in pairwise(years)]
    in_order = years in (sorted(years), sorted(years, reverse=True))
    by_one = 4 * sum(abs(step) <= 1 for step in steps) >= 3 * len(steps) and any(steps)
    plausible = min(years) >= 1600 and max(years) <= 2100
    return plausible and (by_one or (is_first and in_order and not name))


def is_count(cells: Cells, name: str, is_first: bool) -> bool:
    """Whether a column numbers the rows."""
    if not _mostly(is_whole, cells):
        return False
    steps = _steps(cells)
    if name == "t" or (name in TIME_WORDS and 2 * sum(abs(s) == 1 for s in steps) > len(steps)):
        return True
    start = next(cell for cell in cells if is_whole(cell))
    from_the_top = whole_of(start) in (0, 1) or name in COUNT_WORDS
    return is_first and from_the_top and set(steps) == {1}


def _with_season(
    year: int,
    seasons: list[int],
    numeric: list[int],
    columns: Sequence[Cells],
    names: Sequence[str],
) -> TimeColumns:
    """The year with the columns of month, quarter, week or day that go with it."""
    letters = {
        i: letter for i in numeric if (letter := _letter(columns[i], names[i], columns[year]))
    }
    if not seasons and (not letters or len(numeric) < 2):
        return TimeColumns([year], lambda y: str(year_of(y) or y))
    season = seasons[0] if seasons else min(letters, key=lambda i: "WMQSP".index(letters[i]))
    letter, days = letters.get(season, ""), [i for i in numeric if names[i] in DAY_WORDS]

    def join(year: str, part: str) -> str:
        return (
            f"{year_of(year) or year} {letter}{whole_of(part) if is_whole(part) else part}".strip()
        )

    if days and letter in ("", "M") and len(numeric) > 1 + bool(letter):
        return TimeColumns([year, season, days[0]], "{}-{}-{}".format)
    return TimeColumns([year, season], join)


def _letter(cells: Cells, name: str, years: Cells) -> str:
    """How a numeric column of seasons is written in a label, or "" if it is no such column."""
    numbers = [whole_of(cell) for cell in cells if is_whole(cell)]
    if 2 * len(numbers) <= len(cells) or min(numbers) < 1:
        return ""
    if len(name) > 2 and (name in PARTS or name in WEEK_WORDS):
        return LETTERS.get(PARTS.get(name, 0), "W")
    cycles = {step % max(numbers) for step in _steps(cells)} in ({1}, {max(numbers) - 1})
    if not cycles or len(set(years)) == len(cells):
        return ""
    return {12: "M", 4: "Q"}.get(max(numbers), "P" if name in ("", "season", *DATE_WORDS) else "")


def _from_fraction(cell: str, parts: int, letter: str) -> str:
    """R writes February 1949 as 1949.083."""
    tick = float(cell.replace(",", ".")) * parts if re.fullmatch(r"\d{4}([.,]\d+)?", cell) else 0.5
    year, part = divmod(round(tick), parts)
    return f"{year} {letter}{part + 1}" if abs(tick - round(tick)) < 0.06 else cell


def _from_serial(cell: str) -> str:
    """A spreadsheet counts days from the end of 1899."""
    is_serial = re.fullmatch(r"[1-7]\d{4}", cell)
    return (date(1899, 12, 30) + timedelta(int(cell))).isoformat() if is_serial else cell


def _code(cells: Cells, name: str) -> Callable[[str], str] | None:
    """The way to read dates that look like numbers, such as 201901 or 1964.3."""
    year = r"^(1[6-9]\d\d|20\d\d)"
    codes: list[Callable[[str], str]] = [
        lambda cell: re.sub(year + r"(\d\d)(\d\d)$", r"\1-\2-\3", cell),
        lambda cell: re.sub(year + r"[.,]?([1-4])$", r"\1 Q\2", cell),
        lambda cell: _from_fraction(cell, 4, "Q"),
        lambda cell: re.sub(year + r"[.,]?(\d\d)$", r"\1-\2", cell),
        lambda cell: re.sub(r"^(\d\d)\.(\d{4})$", r"\2-\1", cell),
        lambda cell: _from_fraction(cell, 12, "M"),
        *[_from_serial] * (name in TIME_WORDS),
    ]
    for code in codes:
        stamps = [any_stamp(code(cell)) if code(cell) != cell else None for cell in cells]
        ticks = [found[1] for found in stamps if found]
        steps = [abs(late - early) for early, late in pairwise(ticks)]
        regular = sum(step == 1 or step > 80_000 for step in steps)
        in_order = name in TIME_WORDS or ticks in (sorted(ticks), sorted(ticks)[::-1])
        if len(ticks) >= max(len(cells) - 1, 3) and 4 * regular >= 3 * len(steps) and in_order:
            return code
    return None
