"""Stage 5, shape: grids and rows are rewritten as one value a row, which the rest expects."""

import re
from itertools import islice, pairwise

from ..limits import MAX_CELLS, at_most
from ..messages import InputError, Text
from .cells import Row, Sheet, cell_at
from .labels import any_stamp, is_season, year_of
from .numbers import is_missing, is_number
from .words import PARTS, TOTAL, fold

HEAD = 40  # a header is looked for in so many rows


def as_columns(sheet: Sheet) -> Sheet:
    """The sheet with time running down its rows."""
    filled = list(islice((i for i, row in enumerate(sheet.rows) if any(row)), HEAD))
    for top in filled:
        row = sheet.rows[top]
        if len(row) < 2:
            continue
        if reshaped := _from_grid(sheet, top) or _from_rows(sheet, top):
            return reshaped
        if is_number(row[-1]) and any_stamp(row[0]):
            break  # the data have begun
    return _from_one_row(sheet, filled) or sheet


def _counts(numbers: list[int | None]) -> bool:
    """Whether the numbers go up, or down, one by one."""
    steps = {b - a if a is not None and b is not None else 0 for a, b in pairwise(numbers)}
    return steps in ({1}, {-1})


def _small(cell: str) -> int | None:
    """The number in a heading such as 3 or Year 3."""
    found = re.fullmatch(r"(?:year |ano )?(\d{1,3})", fold(cell))
    return int(found[1]) if found else None


def _are_seasons(cells: list[str]) -> bool:
    if len(cells) > 1 and 2 * sum(map(is_season, cells)) > len(cells):
        return True
    return (
        len(cells) > 1
        and cells[0].isdigit()
        and list(map(_small, cells)) == [*range(1, len(cells) + 1)]
    )


def _are_years(cells: list[str], seasons: list[str]) -> bool:
    if sum(year_of(cell) is not None for cell in cells) * 2 > len(cells):
        return True
    numbers = list(map(_small, cells))  # 85, 86, 87, or Year 1, Year 2
    return is_season(seasons[0]) and len(set(seasons)) == len(seasons) and _counts(numbers)


def _are_close_years(cells: list[str]) -> bool:
    years = {year_of(cell) or _small(cell) or 0 for cell in cells}
    return len(years) == len(cells) and max(years) - min(years) < 2 * len(years)


def _headings(row: Row) -> list[int]:
    """The columns of a row that could head a grid: none if the row holds other numbers."""
    columns = []
    for i, cell in enumerate(row[:1000]):
        if is_season(cell) or year_of(cell) or _small(cell) is not None:
            columns.append(i)
        elif is_number(cell):
            return []
    return columns


def _from_grid(sheet: Sheet, top: int) -> Sheet | None:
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
    return _unfolded(sheet, header, key, columns, dict(zip(body, rows)), by_year)


def _aligned(rows: list[Row], width: int, by_year: bool, line: int) -> list[Row]:
    """Spaces leave no trace of an empty cell: the short rows at the top lack their first cells."""
    full = [i for i, row in enumerate(rows) if len(row) >= width]
    short = [i for i, row in enumerate(rows) if len(row) < width]
    if by_year:
        is_clear = set(short) <= {0, len(rows) - 1} and (year_of(rows[0][0]) or 0) <= (
            year_of(rows[-1][0]) or 0
        )
    else:
        is_clear = _counts([*full]) or len(full) == 1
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
        if any(map(is_number, row[len(header) :])):
            raise too_many_cells(sheet.lines[i])
        for column in columns:
            year, season = (cell_at(row, key), header[column])[:: 1 if by_year else -1]
            number = year_of(year) or _small(year)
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


def too_many_cells(line: int) -> InputError:
    """The error for a row that runs past its header."""
    return InputError(
        "line {line} has more cells than the header: a number that holds a comma needs quotes",
        line=line,
    )


def _from_rows(sheet: Sheet, top: int) -> Sheet | None:
    """Times across row `top`, and a series in each row below it."""
    header = sheet.rows[top]
    start = next((i for i, cell in enumerate(header) if any_stamp(cell) or is_number(cell)), None)
    times = [cell for cell in header[start:][:HEAD] if cell and not TOTAL.search(cell)]
    if start is None or len(times) < 3:
        return None
    if all(map(is_number, times)):
        numbers = [year_of(cell) or _small(cell) for cell in times]
        is_wide = sum(map(any, sheet.rows[top : top + len(times)])) < len(times)
        named_years = start > 0 and all(map(year_of, times))
        if not (_counts(numbers) and (named_years or (is_wide and len(times) > 3))):
            return None
    elif not all(any_stamp(cell) for cell in times[:3]) or any(map(is_number, times)):
        return None
    below = range(top + 1, len(sheet.rows))
    body = [i for i in below if any(map(is_number, sheet.rows[i][start:]))]
    if (
        body
        and start == 0
        and not is_number(sheet.rows[body[0]][0])
        and len(sheet.rows[body[0]]) > len(header)
    ):
        sheet = sheet._replace(rows=[*sheet.rows[:top], ("", *header), *sheet.rows[top + 1 :]])
        start = 1
    return _turned(sheet, [top, *body], start, Text("period")) if body else None


def _from_one_row(sheet: Sheet, filled: list[int]) -> Sheet | None:
    """A single row of numbers."""
    numeric = [i for i in filled if any(map(is_number, sheet.rows[i]))]
    if len(numeric) != 1 or len(filled) == HEAD:
        return None
    row = sheet.rows[numeric[0]]
    start = next(i for i, cell in enumerate(row) if is_number(cell))
    if (
        len(row) - start < 2
        or any(map(any_stamp, row[:start]))
        or _counts([*map(year_of, row[start:])])
    ):
        return None
    return _turned(sheet, numeric, int(start > 0 and not is_missing(row[0])), "")


def _turned(sheet: Sheet, chosen: list[int], start: int, corner: str) -> Sheet:
    """The chosen rows as columns, each named by its cells before `start`."""
    rows = [sheet.rows[i] for i in chosen]
    names = [" ".join(filter(None, row[:start])) for row in rows]
    if len({row[:1] for row in rows}) == len(rows):
        names = [row[0] if start else "" for row in rows]
    names[0] = corner or names[0]
    width = max(map(len, rows))
    at_most(width * len(rows), MAX_CELLS, Text("cells"))
    turned = [tuple(cell_at(row, i) for row in rows) for i in range(start, width)]
    notes = [*sheet.notes, Text("Shape: time runs along the rows.")]
    lines = [sheet.lines[i] for i in chosen]
    return Sheet(
        [tuple(names), *turned], lines, sheet.separator, notes, sheet.warnings, turned=True
    )
