"""Stage 5, shape: a grid of years by seasons, unfolded into one value a row."""

import re
from itertools import pairwise

from ..messages import InputError, Text
from .cells import Row, Sheet, cell_at, too_many_cells
from .labels import is_season, year_of
from .numbers import is_number
from .words import PARTS, TOTAL, fold


def counts(numbers: list[int | None]) -> bool:
    """Whether the numbers go up, or down, one by one."""
    steps = {b - a if a is not None and b is not None else 0 for a, b in pairwise(numbers)}
    return steps in ({1}, {-1})


def small_number(cell: str) -> int | None:
    """The number in a heading such as 3 or Year 3."""
    found = re.fullmatch(r"(?:year |ano )?(\d{1,3})", fold(cell))
    return int(found[1]) if found else None


def _are_seasons(cells: list[str]) -> bool:
    if len(cells) > 1 and 2 * sum(map(is_season, cells)) > len(cells):
        return True
    return (
        len(cells) > 1
        and cells[0].isdigit()
        and list(map(small_number, cells)) == [*range(1, len(cells) + 1)]
    )


def _are_years(cells: list[str], seasons: list[str]) -> bool:
    if sum(year_of(cell) is not None for cell in cells) * 2 > len(cells):
        return True
    numbers = list(map(small_number, cells))  # 85, 86, 87, or Year 1, Year 2
    return is_season(seasons[0]) and len(set(seasons)) == len(seasons) and counts(numbers)


def _are_close_years(cells: list[str]) -> bool:
    years = {year_of(cell) or small_number(cell) or 0 for cell in cells}
    return len(years) == len(cells) and max(years) - min(years) < 2 * len(years)


def _headings(row: Row) -> list[int]:
    """The columns of a row that could head a grid: none if the row holds other numbers."""
    columns = []
    for i, cell in enumerate(row[:1000]):
        if is_season(cell) or year_of(cell) or small_number(cell) is not None:
            columns.append(i)
        elif is_number(cell):
            return []
    return columns


def from_grid(sheet: Sheet, top: int) -> Sheet | None:
    """Years by seasons, either way round, under the header in row `top`."""
    header = sheet.rows[top]
    columns = _headings(header)
    across = [header[i] for i in columns]
    by_year = _are_seasons(across)
    if len(columns) < 2 or not (by_year or _are_close_years(across)):
        return None
    if columns == [*range(len(header))]:  # the header leaves the corner out
        header, columns = ("", *header), [i + 1 for i in columns]
    key = columns[0] - 1 if columns[0] else min({*range(len(header))} - {*columns})
    values = slice(columns[0], columns[-1] + 1)
    body = [
        i
        for i, row in enumerate(sheet.rows[top + 1 :], top + 1)
        if any(map(is_number, row[values])) and row != sheet.rows[top]
        if not TOTAL.search(cell_at(row, key))
    ]
    down = [cell_at(sheet.rows[i], key) for i in body]
    years, seasons = (down, across) if by_year else (across, down)
    if not (body and _are_seasons(seasons) and _are_years(years, seasons)):
        return None
    rows = [sheet.rows[i] for i in body]
    if sheet.separator == " ":
        rows = _aligned(rows, len(header), by_year, sheet.lines[top])
    if _are_numbered(header, columns, rows):
        rows = [tuple(cell for i, cell in enumerate(row) if i not in columns) for row in rows]
        header = tuple(cell for i, cell in enumerate(header) if i - 1 not in columns)
        columns = [i - place for place, i in enumerate(columns)]
    return _unfolded(sheet, header, key, columns, dict(zip(body, rows)), by_year)


def _are_numbered(header: Row, columns: list[int], rows: list[Row]) -> bool:
    """Whether each heading spans two columns, t and then the value, as ST15 is printed."""
    is_paired = not any(cell_at(header, i + 1) for i in columns)
    return is_paired and counts([small_number(cell_at(row, columns[0])) for row in rows])


def _aligned(rows: list[Row], width: int, by_year: bool, line: int) -> list[Row]:
    """Spaces leave no trace of an empty cell: the short rows at the top lack their first cells."""
    full = [i for i, row in enumerate(rows) if len(row) >= width]
    short = [i for i, row in enumerate(rows) if len(row) < width]
    if by_year:
        first, last = (year_of(rows[i][0]) or 0 for i in (0, -1))
        is_clear = set(short) <= {0, len(rows) - 1} and first <= last
    else:
        is_clear = counts([*full]) or len(full) == 1
    if short and not is_clear:
        raise InputError(
            "the table at line {line} has short rows, and spaces do not show which cells are "
            "empty: write NA in them, or separate the cells with tabs",
            line=line,
        )
    top = 1 if by_year else full[0]
    return [(row[0], *[""] * (width - len(row)), *row[1:]) for row in rows[:top]] + rows[top:]


def _unfolded(
    sheet: Sheet, header: Row, key: int, columns: list[int], body: dict[int, Row], by_year: bool
) -> Sheet:
    lead = min(key, columns[0])  # columns before the grid may name a series
    parts = len(columns) if by_year else len(body)
    letter = {12: "M", 4: "Q"}.get(PARTS.get(fold(header[key]), parts), "P")
    rows, lines = [(*header[:lead], Text("period"), Text("value"))], [0]
    for i, row in body.items():
        unnamed = (cell for c, cell in enumerate(row) if c > lead and not cell_at(header, c))
        if any(map(is_number, row[len(header) :] if key > lead else unnamed)):
            raise too_many_cells(sheet.lines[i])
        for column in columns:
            year, season = (cell_at(row, key), header[column])[:: 1 if by_year else -1]
            number = year_of(year) or small_number(year)
            season = letter + season if season.isdigit() else season
            label = f"{year} {season}" if number is None else f"{number:04} {season}"
            rows.append((*row[:lead], label, cell_at(row, column)))
            lines.append(sheet.lines[i])
    others = [
        cell for i, cell in enumerate(header) if cell and i > lead and i not in (key, *columns)
    ]
    skipped = [Text("the grid's column '{name}' is left out", name=name) for name in others]
    shape = (
        Text("Shape: a grid, a year to a row.")
        if by_year
        else Text("Shape: a grid, a year to a column.")
    )
    notes = [*sheet.notes, shape, *filter(TOTAL.search, skipped)]
    warnings = [*sheet.warnings, *(text for text in skipped if text not in notes)]
    return Sheet(rows, lines, sheet.separator, notes, warnings, ragged=True)
