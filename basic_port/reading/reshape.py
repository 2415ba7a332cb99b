"""Stage 5, shape: grids and rows are rewritten as one value a row, which the rest expects."""

from itertools import islice

from ..limits import MAX_CELLS, MAX_VALUES, at_most
from ..messages import Text
from .cells import Sheet, cell_at
from .grids import counts, from_grid, small_number
from .labels import any_stamp, year_of
from .numbers import is_missing, is_number
from .words import TOTAL

HEAD = 40  # a header is looked for in so many rows


def as_columns(sheet: Sheet) -> Sheet:
    """The sheet with time running down its rows."""
    filled = list(islice((i for i, row in enumerate(sheet.rows) if any(row)), HEAD))
    for top in filled:
        row = sheet.rows[top]
        if len(row) < 2:
            continue
        if reshaped := from_grid(sheet, top) or _from_rows(sheet, top):
            return reshaped
        if is_number(row[-1]) and any_stamp(row[0]):
            break  # the data have begun
    return _from_one_row(sheet, filled) or sheet


def _from_rows(sheet: Sheet, top: int) -> Sheet | None:
    """Times across row `top`, and a series in each row below it."""
    header = sheet.rows[top]
    start = next((i for i, cell in enumerate(header) if any_stamp(cell) or is_number(cell)), None)
    times = [cell for cell in header[start:][:HEAD] if cell and not TOTAL.search(cell)]
    if start is None or len(times) < 3:
        return None
    if all(map(is_number, times)):
        numbers = [year_of(cell) or small_number(cell) for cell in times]
        is_wide = sum(map(any, sheet.rows[top : top + len(times)])) < len(times)
        named_years = start > 0 and all(map(year_of, times))
        if not (counts(numbers) and (named_years or (is_wide and len(times) > 3))):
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
        or (start and counts([*map(year_of, row[start:HEAD])]))  # only a grid's header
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
    at_most(width - start, MAX_VALUES, Text("values"))
    at_most(width * len(rows), MAX_CELLS, Text("cells"))
    turned = [tuple(cell_at(row, i) for row in rows) for i in range(start, width)]
    notes = [*sheet.notes, Text("Shape: time runs along the rows.")]
    lines = [sheet.lines[i] for i in chosen]
    return Sheet(
        [tuple(names), *turned], lines, sheet.separator, notes, sheet.warnings, turned=True
    )
