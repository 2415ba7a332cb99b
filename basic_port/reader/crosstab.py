"""Guess and read a crosstab: one series laid out as years by seasons, either way round.

    year,Q1,Q2,Q3,Q4          quarter,2019,2020
    2019,,,11,25              Q1,,13
    2020,13,47,15,            Q2,,47
                              Q3,11,15
                              Q4,25,

The user calls this shape `--shape grid`. A row's "key" is the cell that names its year or season.
Reading unfolds the crosstab into a Table with one row for each cell, such as ("2019 Q3", "11").
"""

import re
from typing import NamedTuple

from ..messages import InputError, Offer, Text
from .cells import (
    DAY_WORDS,
    HOUR_WORDS,
    SEASONS_PER_YEAR,
    WEEK_WORDS,
    fold_name,
    has_digit,
    has_total_word,
    is_note,
    is_number,
)
from .cycles import cycle_of_names
from .date_columns import TimeColumns
from .grid import Grid, Row, cell_at, too_many_cells_error
from .layout import (
    HEAD_SIZE,
    Layout,
    ReadOptions,
    allowed_rows,
    layout_spanning,
    possible_headers,
    rows_below,
)
from .suggestions import if_wrong, with_advice
from .table import LeftOut, Table
from .time_labels import (
    are_consecutive,
    is_season,
    is_time,
    parse_in_either_order,
    small_number,
    year_of,
)
from .unread_lines import explain_row

FINANCIAL_YEAR = r"fy|fiscal|ejercicio|curso|temporada"  # how such a year's name begins


class CrosstabHeader(NamedTuple):
    """A crosstab's header, and what it says about the rows below it.

    Attributes:
        cells: The header's cells, with an empty one put over the keys if the file has none there.
        value_columns: The columns that are headed by a season or a year.
        key_column: The column that names each row's year or season.
        rows_are_years: True if the seasons run across, and False if the years do.
    """

    cells: Row
    value_columns: list[int]
    key_column: int
    rows_are_years: bool

    @property
    def first_column(self) -> int:
        """The crosstab's leftmost column. Any columns before it may name a series."""
        return min(self.key_column, self.value_columns[0])

    @property
    def has_rows_within_seasons(self) -> bool:
        """Whether the rows are shorter times than the seasons across, as in `Week,Jan,Feb`."""
        key_name = fold_name(self.cells[self.key_column])
        return self.rows_are_years and key_name in WEEK_WORDS | DAY_WORDS | HOUR_WORDS

    def is_repeated_in(self, row: Row) -> bool:
        """Tell whether a row is a copy of the header."""
        return row in (self.cells, self.cells[1:])

    def is_data(self, row: Row) -> bool:
        """Tell whether a row has values, and is neither a total nor a copy of the header."""
        values = row[self.value_columns[0] : self.value_columns[-1] + 1]
        is_total = has_total_word(cell_at(row, self.key_column))
        return any(map(is_number, values)) and not self.is_repeated_in(row) and not is_total


def _parse_header(cells: Row) -> CrosstabHeader | None:
    """Interpret a row as a crosstab's header, or return None if it cannot be one."""
    columns = []
    for column, cell in enumerate(cells[:1000]):
        if is_season(cell) or year_of(cell) or small_number(cell) is not None:
            columns.append(column)
        elif is_number(cell):
            return None
    headings = [cells[column] for column in columns]
    rows_are_years = _are_seasons(headings)
    if len(columns) < 2 or not (rows_are_years or _are_close_years(headings)):
        return None
    if len(columns) == len(cells):  # there is no cell over the keys
        cells, columns = ("", *cells), [column + 1 for column in columns]
    # The keys are just before the values or, if the values come first, in the first other column.
    key_column = columns[0] - 1 if columns[0] else min({*range(len(cells))} - {*columns})
    return CrosstabHeader(cells, columns, key_column, rows_are_years)


def _are_seasons(cells: list[str]) -> bool:
    """Tell whether the cells are mostly names of seasons, or else are exactly 1, 2, 3 and so on."""
    if len(cells) < 2:
        return False
    if 2 * sum(map(is_season, cells)) > len(cells):
        return True
    are_numbered = list(map(small_number, cells)) == [*range(1, len(cells) + 1)]
    return are_numbered and cells[0][:1].isdigit()  # "Year 1" is no season


def _are_close_years(cells: list[str]) -> bool:
    """Tell whether the cells are distinct years that fill about half of their range or more."""
    years = {year_of(cell) or small_number(cell) or 0 for cell in cells}
    return len(years) == len(cells) and max(years) - min(years) < 2 * len(years)


def _could_be_time(key: str) -> bool:
    return (is_time(key) or has_digit(key)) and not is_note(key)


# Guessing


def guess_crosstab(grid: Grid, options: ReadOptions) -> Layout | None:
    """Return a layout if the grid has seasons across and years down, or the other way round."""
    allowed = allowed_rows(grid, options)
    for header_line in possible_headers(grid, options):
        header = _parse_header(grid.row_at(header_line))
        if header is None or (options.shape is None and header.has_rows_within_seasons):
            continue
        body = (i for i in rows_below(grid, header_line, allowed) if header.is_data(grid.rows[i]))
        keys = {grid.lines[i]: cell_at(grid.rows[i], header.key_column) for i in body}
        across, down = [header.cells[c] for c in header.value_columns], list(keys.values())
        years, seasons = (down, across) if header.rows_are_years else (across, down)
        if keys and _are_seasons(seasons) and _are_years(years, seasons):
            lines = [line for line, key in keys.items() if _could_be_time(key)]
            layout = layout_spanning("grid", header_line, lines, options)
            if options.shape or not _cross_the_new_year(seasons):
                return layout
            if all(
                re.match(FINANCIAL_YEAR, fold_name(year)) or not year_of(year) for year in years
            ):
                return None  # it is read as a grid of cycles, which keeps the file's order
            warning = _calendar_years_warning(seasons[0], header.rows_are_years)
            return layout._replace(warnings=(warning,))
    return None if options.header_line else _guess_without_header(grid, allowed, options)


def _cross_the_new_year(seasons: list[str]) -> bool:
    """Tell whether the seasons are in order but pass the year's end, as July to June do."""
    ticks = [time[1] for time in map(parse_in_either_order, seasons) if time]
    return bool(cycle_of_names(seasons)) and ticks != sorted(ticks)


def _calendar_years_warning(first_season: str, rows_are_years: bool) -> Text:
    problem = Text(
        "the grid starts with {season}, but its years are read as calendar years",
        season=first_season,
    )
    offer = Offer("shape", "wrapped" if rows_are_years else "wrapped-down")
    advice = Text(
        "If each year begins with {season}, give {offer}", season=first_season, offer=offer
    )
    return with_advice(problem, advice)


def _are_years(cells: list[str], seasons: list[str]) -> bool:
    """Tell whether the cells are years. If the seasons have names, 85, 86 or Year 1 will do."""
    if 2 * sum(year_of(cell) is not None for cell in cells) > len(cells):
        return True
    seasons_are_named = is_season(seasons[0]) and len(set(seasons)) == len(seasons)
    return seasons_are_named and are_consecutive(list(map(small_number, cells)))


def _guess_without_header(grid: Grid, allowed: range, options: ReadOptions) -> Layout | None:
    """Return a layout if each line is a year and its twelve values.

    If the user has asked for this shape, any number of values will do:

        2030 5 6 7 8
        2031 1 2 3 4
    """

    def starts_with_year(row: Row) -> bool:
        return len(row) > 2 and bool(year_of(row[0]))

    is_requested = options.shape == "grid"
    rows = [grid.rows[i] for i in (allowed if is_requested else allowed[:HEAD_SIZE])]
    year_rows = [row for row in rows if starts_with_year(row) and any(map(is_number, row[1:]))]
    if not year_rows:
        return None
    warnings: tuple[str, ...] = ()
    if not is_requested:
        has_names = any(len(row) == 13 and not any(map(is_number, row[1:])) for row in rows[:5])
        have_twelve = 2 * sum(len(row) == 13 for row in year_rows) > max(len(year_rows), 2)
        years_follow_on = are_consecutive([year_of(row[0]) for row in year_rows])
        if has_names or not (have_twelve and years_follow_on) or options.picks_columns:
            return None
        problem = Text("with no header, each line is read as a year and its twelve months")
        warnings = (with_advice(problem, if_wrong(Offer("shape", "columns"))),)
    lines = [grid.lines[i] for i in allowed if starts_with_year(grid.rows[i])]
    return layout_spanning("grid", None, lines, options)._replace(warnings=warnings)


# Reading


def read_crosstab(grid: Grid, layout: Layout) -> Table:
    """Return the crosstab on the layout's lines, unfolded into one row for each value."""
    indexes = grid.between(layout.first_line, layout.last_line)
    row_by_line = {grid.lines[i]: grid.rows[i] for i in indexes}
    widths = sorted(len(row) for row in row_by_line.values() if any(row))
    default_header = ("", *map(str, range(1, widths[len(widths) // 2])))  # seasons 1, 2, 3, …
    header = _parse_header(
        grid.row_at(layout.header_line) if layout.header_line else default_header
    )
    body = {line: row for line, row in row_by_line.items() if header and header.is_data(row)}
    if header is None or not body:
        raise InputError("those lines have no numbers")
    left_out = [
        _explain_other_row(line, row, header)
        for line, row in row_by_line.items()
        if line not in body and any(row)
    ]
    lines, rows = list(body), list(body.values())
    if grid.separator == " ":
        rows = _restore_empty_cells(rows, header, lines)
    if _has_t_columns(header, rows):
        header, rows = _drop_t_columns(header, rows)
    body = dict(zip(lines, rows))
    if grid.separator is not None:
        _refuse_extra_cells(header, body)
    return _unfold(header, body, left_out)


def _explain_other_row(line: int, row: Row, header: CrosstabHeader) -> LeftOut:
    if header.is_repeated_in(row):
        return LeftOut([line], Text("the header"))
    key, after_key = cell_at(row, header.key_column), row[header.key_column + 1 :]
    if len(row) > 1 and _could_be_time(key) and not has_digit("".join(after_key)):
        return LeftOut([line], Text("no values"))
    return explain_row(line, row, header.value_columns)


def _has_t_columns(header: CrosstabHeader, rows: list[Row]) -> bool:
    """Tell whether each heading spans two columns, t and the value, as the series ST15 is printed.

    The column under 2019 here counts t, and the values are beside it:

        quarter,2019,,2020,
        Q1,1,11,5,13
        Q2,2,25,6,47
    """
    is_paired = not any(cell_at(header.cells, column + 1) for column in header.value_columns)
    first_numbers = [small_number(cell_at(row, header.value_columns[0])) for row in rows]
    return is_paired and are_consecutive(first_numbers)


def _drop_t_columns(header: CrosstabHeader, rows: list[Row]) -> tuple[CrosstabHeader, list[Row]]:
    """Drop each column of t and the empty heading after it, so the values get the headings."""
    t_columns = header.value_columns
    rows = [tuple(cell for c, cell in enumerate(row) if c not in t_columns) for row in rows]
    cells = tuple(cell for c, cell in enumerate(header.cells) if c - 1 not in t_columns)
    value_columns = [column - dropped for dropped, column in enumerate(t_columns)]
    return header._replace(cells=cells, value_columns=value_columns), rows


def _restore_empty_cells(rows: list[Row], header: CrosstabHeader, lines: list[int]) -> list[Row]:
    """Put back the empty cells before the series begins, which separating by spaces has lost.

    A short row at the top lacks its first cells, and one at the bottom lacks its last cells. Any
    other short row raises InputError.

             Qtr1 Qtr2 Qtr3 Qtr4
        2019             11   25
        2020   13   47   15
    """
    width = len(header.cells)
    full = [i for i, row in enumerate(rows) if len(row) >= width]
    short = [i for i, row in enumerate(rows) if len(row) < width]
    if header.rows_are_years:
        is_newest_first = (year_of(rows[0][0]) or 0) > (year_of(rows[-1][0]) or 0)
        ambiguous = [i for i in short if i not in (0, len(rows) - 1) or is_newest_first]
    else:
        ambiguous = [] if are_consecutive(full) or len(full) == 1 else short
    if ambiguous:
        raise InputError(
            "line {line} is short, and spaces do not show which cells are empty: "
            "write NA in them, or separate the cells with tabs",
            line=lines[ambiguous[0]],
        )
    top_count = 1 if header.rows_are_years else full[0]
    padded = [(row[0], *[""] * (width - len(row)), *row[1:]) for row in rows[:top_count]]
    return padded + rows[top_count:]


def _refuse_extra_cells(header: CrosstabHeader, body: dict[int, Row]) -> None:
    """Raise InputError if a row has a number with no heading over it."""
    first = header.first_column
    for line, row in body.items():
        if header.key_column > first:  # the keys come after the values, and may have no heading
            extra = list(row[len(header.cells) :])
        else:
            extra = [x for c, x in enumerate(row) if c > first and not cell_at(header.cells, c)]
        if any(map(is_number, extra)):
            raise too_many_cells_error(line)


def _unfold(header: CrosstabHeader, body: dict[int, Row], left_out: list[LeftOut]) -> Table:
    """Make a table whose rows hold any cells before the crosstab, then a label, then a value."""
    first = header.first_column
    season_count = len(header.value_columns) if header.rows_are_years else len(body)
    key_name = fold_name(header.cells[header.key_column])
    letter = {12: "M", 4: "Q"}.get(SEASONS_PER_YEAR.get(key_name, season_count), "P")
    places = [(line, column) for line in body for column in header.value_columns]
    if not header.rows_are_years:
        places.sort(key=lambda place: place[1])  # go down each column in turn
    rows = []
    for line, column in places:
        row = body[line]
        key, heading = cell_at(row, header.key_column), header.cells[column]
        year, season = (key, heading) if header.rows_are_years else (heading, key)
        rows.append((*row[:first], _time_label(year, season, letter), cell_at(row, column)))
    notes, warnings = _report_other_columns(header)
    if header.rows_are_years:
        shape_note = Text("Shape: a grid with one row for each year.")
    else:
        shape_note = Text("Shape: a grid with one column for each year.")
    return Table(
        [*header.cells[:first], Text("period"), Text("value")],
        rows,
        [line for line, _ in places],
        time=TimeColumns([first]),
        numeric=[first + 1],
        left_out=left_out,
        notes=[shape_note, *notes],
        warnings=warnings,
        is_crosstab=True,
    )


def _time_label(year: str, season: str, letter: str) -> str:
    """Join a year and a season into a label. A season that is only a number gets the letter.

    >>> _time_label("2019", "3º", "Q"), _time_label("Year 2", "May", "M")
    ('2019 Q3', '0002 May')
    """
    year_number, season_number = year_of(year) or small_number(year), small_number(season)
    if season_number is not None:
        season = f"{letter}{season_number}"
    return f"{year} {season}" if year_number is None else f"{year_number:04} {season}"


def _report_other_columns(header: CrosstabHeader) -> tuple[list[Text], list[Text]]:
    """Return notes and warnings on the columns that are headed by neither a season nor a year.

    A summary, such as "Total" or a column after December, gets a note. Any other column gets a
    warning, since its heading may be mistyped.
    """
    notes, warnings = [], []
    is_complete = not header.rows_are_years or len(header.value_columns) in (4, 12)
    used = (header.key_column, *header.value_columns)
    for column, name in enumerate(header.cells):
        if name and column > header.first_column and column not in used:
            message = Text("the grid's column '{name}' is left out", name=name)
            follows_values = is_complete and column > header.value_columns[-1]
            could_be_year = not header.rows_are_years and has_digit(name)
            if (follows_values and not could_be_year) or has_total_word(name):
                notes.append(Text("Note: {message}.", message=message))
            else:
                warnings.append(message)
    return notes, warnings
