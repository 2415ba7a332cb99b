"""Guess and read the two shapes in which one series is wrapped, like the words of a paragraph.

    wrapped        wrapped-down
    3,1,4          3,1,2
    1,5,9          1,5
    2              4,9

Both files hold 3, 1, 4, 1, 5, 9, 2. Nothing tells them from columns with no names, so the user
must ask for the shape. It is guessed only for a grid of cycles, which `cycles.py` recognises.
"""

from itertools import dropwhile, takewhile

from ..messages import Offer, Text
from .cells import (
    COUNT_WORDS,
    SEASONS_PER_YEAR,
    TIME_WORDS,
    fold_name,
    has_total_word,
    is_number,
)
from .cycles import (
    CycleHeader,
    are_years,
    cycle_of_names,
    find_cycle_header,
    is_sequence,
    numbers_of,
)
from .date_columns import SEASON_LETTERS, TimeColumns
from .grid import ColumnSample, Grid, Row, cell_at, non_empty, too_many_cells_error
from .layout import Layout, ReadOptions, allowed_rows, layout_spanning, possible_headers, rows_below
from .table import Table
from .time_labels import is_dated
from .unread_lines import explain_row

MAX_GUESSED_ROWS = 400  # a grid of cycles is guessed only if it ends well within this many rows

# Guessing


def guess_wrapped(grid: Grid, options: ReadOptions) -> Layout | None:
    """Return a layout for a grid with a row for each cycle or, on request, for lines of numbers."""
    layout = _guess_cycles(grid, options, "wrapped")
    if layout or options.shape != "wrapped":
        return layout
    lines = _lines_of_numbers(grid, options)
    return layout_spanning("wrapped", options.header_line, lines, options) if lines else None


def guess_wrapped_down(grid: Grid, options: ReadOptions) -> Layout | None:
    """Return a layout for a grid with a column for each cycle or, on request, for any columns."""
    layout = _guess_cycles(grid, options, "wrapped-down")
    if layout or options.shape != "wrapped-down":
        return layout
    if not (lines := _lines_of_numbers(grid, options)):
        return None
    header_line = options.header_line
    if options.header is None and len(above := non_empty(grid.row_at(lines[0] - 1))) > 1:
        header_line = None if _is_mostly_numbers(tuple(above)) else lines[0] - 1
    return layout_spanning("wrapped-down", header_line, lines, options)


def advice_to_join_cycles(grid: Grid, layout: Layout) -> str:
    """Offer a wrapped shape for a table that is read as several series, if it may be one."""
    header = find_cycle_header(grid.row_at(layout.header_line)) if layout.header_line else None
    indexes = grid.between(layout.first_line, layout.last_line)
    if header is None or len(indexes) > MAX_GUESSED_ROWS or layout.shape not in ("columns", "rows"):
        return ""
    rows = [grid.rows[i] for i in _first_block(grid, indexes, header)]
    shape = header.shape_for(rows)
    if shape == "wrapped":
        return Text(
            "If it is one series that continues from line to line, give {offer}",
            offer=Offer("shape", shape),
        )
    if len(rows) < 2 or (shape is None and layout.shape == "rows"):
        return ""
    if any(map(is_dated, rows[0][: header.value_columns[0]])):  # each column has its own times
        return ""
    return Text(
        "If it is one series that runs down each column in turn, give {offer}",
        offer=Offer("shape", "wrapped-down"),
    )


def _guess_cycles(grid: Grid, options: ReadOptions, shape: str) -> Layout | None:
    """Return the layout of a grid of cycles. Unless the user asked for it, it must be evident."""
    is_requested = options.shape == shape
    if not is_requested and (options.picks_columns or options.where or options.beside):
        return None
    allowed = allowed_rows(grid, options)
    for header_line in possible_headers(grid, options):
        header = find_cycle_header(grid.row_at(header_line))
        if header is None:
            continue
        below = rows_below(grid, header_line, allowed)
        indexes = _first_block(grid, below if is_requested else below[:MAX_GUESSED_ROWS], header)
        rows = [grid.rows[i] for i in indexes]
        if is_requested:
            fits = bool(rows) and (shape == "wrapped-down" or _has_keys(header, rows))
        else:
            has_seen_the_end = len(rows) < MAX_GUESSED_ROWS - 1  # a row of totals may be left out
            fits = has_seen_the_end and not header.neighbour and header.shape_for(rows) == shape
        if fits:
            return layout_spanning(shape, header_line, [grid.lines[i] for i in indexes], options)
    return None


def _first_block(grid: Grid, indexes: range, header: CycleHeader) -> list[int]:
    """Return the rows of data under a header, down to the next row that is empty there."""

    def is_filled(i: int) -> bool:
        row = grid.rows[i]
        return bool(header.key(row)) or any(cell_at(row, c) for c in header.value_columns)

    block = list(takewhile(is_filled, dropwhile(lambda i: not is_filled(i), indexes)))
    with_values = [i for i in block if header.has_values(grid.rows[i])]
    keys = {i: key for i in block if not has_total_word(key := header.key(grid.rows[i]))}
    # A row whose key is in sequence belongs to the grid, even if all its values are missing.
    return list(keys) if len(with_values) > 1 and is_sequence([*keys.values()]) else with_values


def _has_keys(header: CycleHeader, rows: list[Row]) -> bool:
    return is_sequence([header.key(row) for row in rows if header.has_values(row)])


def _lines_of_numbers(grid: Grid, options: ReadOptions) -> list[int]:
    return [grid.lines[i] for i in allowed_rows(grid, options) if _is_mostly_numbers(grid.rows[i])]


def _is_mostly_numbers(row: Row) -> bool:
    return 2 * sum(map(is_number, row)) > len(non_empty(row))


# Reading


def read_wrapped(grid: Grid, layout: Layout) -> Table:
    """Read one series along each line in turn. A line may end early, or with its separator."""
    indexes = grid.between(layout.first_line, layout.last_line)
    note = Text("Shape: one series that continues from line to line.")
    header_cells = grid.row_at(layout.header_line) if layout.header_line else ()
    header = find_cycle_header(header_cells)
    if header and _has_keys(header, [grid.rows[i] for i in indexes]):
        return _read_cycles(grid, layout, header, note)
    rows: list[Row] = []
    lines: list[int] = []
    for i in indexes:
        cells = list(grid.rows[i])
        while cells and not cells[-1]:
            cells.pop()
        rows += [(cell,) for cell in cells]
        lines += [grid.lines[i]] * len(cells)
    name = " ".join(non_empty(header_cells))
    return Table([name], rows, lines, time=None, numeric=[0], notes=[note])


def read_wrapped_down(grid: Grid, layout: Layout) -> Table:
    """Read one series down each column in turn. The number of rows is its period."""
    cells = grid.row_at(layout.header_line) if layout.header_line else ()
    header = find_cycle_header(cells) or _header_over_any_columns(grid, layout, cells)
    note = Text("Shape: one series that runs down each column in turn.")
    return _read_cycles(grid, layout, header, note)


def _header_over_any_columns(grid: Grid, layout: Layout, cells: Row) -> CycleHeader:
    """Take all the columns for values, except a first one of labels and a last one of totals."""
    indexes = grid.between(layout.first_line, layout.last_line)
    rows = [grid.rows[i] for i in indexes]
    stop = max((c + 1 for row in rows for c, cell in enumerate(row) if cell), default=1)
    first = ColumnSample(grid.rows, indexes, 0, cell_at(cells, 0))
    is_named_as_time = first.name in TIME_WORDS | (COUNT_WORDS - {""})
    counts_the_rows = first.cells == [str(number) for number in range(1, len(first.cells) + 1)]
    has_keys = not first.holds_numbers or is_named_as_time or (counts_the_rows and len(rows) > 3)
    if stop > 2 and has_total_word(cell_at(cells, stop - 1)):
        stop -= 1
    cells = (*cells, *[""] * (stop - len(cells)))
    return CycleHeader(cells, range(1 if has_keys and stop > 1 else 0, stop))


def _read_cycles(grid: Grid, layout: Layout, header: CycleHeader, note: Text) -> Table:
    """Unfold a grid of cycles into a table with one row for each cell: a label, and a value."""
    lines: list[int] = []
    left_out = []
    for i in grid.between(layout.first_line, layout.last_line):
        row, line = grid.rows[i], grid.lines[i]
        key = header.key(row)
        if grid.separator and is_number(cell_at(row, len(header.cells))):
            raise too_many_cells_error(line)
        if header.has_values(row) or (key and not has_total_word(key)):  # its values may be gaps
            lines.append(line)
        elif any(row):
            left_out.append(explain_row(line, row, list(header.value_columns)))
    keys = [header.key(grid.row_at(line)) for line in lines]
    columns = list(header.value_columns)
    if layout.shape == "wrapped-down":
        lines = _oldest_first(lines, keys)
        keys = [header.key(grid.row_at(line)) for line in lines]
        cycles, seasons, seasons_name = header.headings, keys, header.key(header.cells)
        places = [(line, column) for column in _oldest_first(columns, cycles) for line in lines]
    else:
        columns = _oldest_first(columns, header.headings)
        cycles, seasons, seasons_name = keys, [header.cells[column] for column in columns], ""
        places = [(line, column) for line in _oldest_first(lines, cycles) for column in columns]
    labels = _time_labels(cycles, seasons, seasons_name)
    values = [cell_at(grid.row_at(line), column) for line, column in places]
    return Table(
        [Text("period"), Text("value")] if labels else [Text("value")],
        list(zip(labels, values)) if labels else list(zip(values)),
        [line for line, _ in places],
        time=TimeColumns([0]) if labels else None,
        numeric=[1 if labels else 0],
        left_out=left_out,
        notes=[note],
        warnings=_other_column_warnings(header),
        is_crosstab=True,
        period=len(seasons) if len(cycles) > 1 else None,
    )


def _oldest_first(places: list[int], names: list[str]) -> list[int]:
    """Reverse some columns or lines if their names count down, as 2023, 2022 do."""
    numbers = numbers_of(names)
    return places[::-1] if numbers and numbers[0] > numbers[-1] else places


def _time_labels(cycles: list[str], seasons: list[str], seasons_name: str) -> list[str]:
    """Return a label for each cell, or [] unless the seasons make up a whole year or week.

    >>> _time_labels(["Sales 2030", "Sales 2031"], ["1", "2"], "Semester")
    ['2030 S1', '2030 S2', '2031 S1', '2031 S2']
    """
    count = len(seasons)
    is_numbered = numbers_of(seasons) == [*range(1, count + 1)]
    if is_numbered and SEASONS_PER_YEAR.get(fold_name(seasons_name)) == count:
        seasons = [f"{SEASON_LETTERS[count]}{season}" for season in range(1, count + 1)]
    cycle = cycle_of_names(seasons)
    is_working_week = cycle == 7 and count >= 5 and _follows(seasons[0], "Sun")
    if cycle != count and not is_working_week:
        return []
    years = sorted(numbers_of(cycles))
    last_season = f"{SEASON_LETTERS.get(cycle)}{cycle}"
    starts_the_year = cycle != 7 and _follows(seasons[0], last_season)
    if are_years(years) and starts_the_year:  # otherwise the years may be fiscal
        return [f"{year} {season}" for year in years for season in seasons]
    return seasons * len(cycles)


def _follows(season: str, previous: str) -> bool:
    return bool(cycle_of_names([previous, season]))


def _other_column_warnings(header: CycleHeader) -> list[Text]:
    """Warn of a column that adjoins the grid, or begins a second grid, since it is not read."""
    second = find_cycle_header(header.cells, header.value_columns.stop)
    name = header.neighbour or (second.headings[0] if second else "")
    return [Text("the grid's column '{name}' is left out", name=name)] if name else []
