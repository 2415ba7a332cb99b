"""Find where a second table begins below the data, such as a student's calculations.

    line 1    Date,x
    line 2    2030-01,5
    line 3    2030-02,7
    line 4    2030-03,6
    line 5
    line 6    Year,Jan,Feb,Mar       the second table begins here
    line 7    2030,5,7,6

Data may also go on after an empty row and a heading. So a second table must have a heading of its
own. It must also name another quantity, or have rows that do not continue the first table's times.
A row's "label" is its cell in the first table's leftmost column.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, takewhile

from ..messages import Offer, Text
from .cells import has_total_word, is_number, words_of
from .grid import MAX_SEARCHED_ROWS, SAMPLE_SIZE, Grid, Row, cell_at, non_empty
from .layout import ReadOptions, allowed_rows
from .suggestions import with_advice
from .table import LeftOut, Table
from .time_labels import (
    COUNT,
    TimeKind,
    are_consecutive,
    is_dated,
    is_time,
    parse_in_either_order,
    small_number,
)

MIN_DATA_ROWS = 3  # fewer rows of numbers than this may be metadata above the real table
FORECAST_WORDS = {"forecast", "forecasts", "prediction", "prevision", "previsiones", "pronostico"}


def find_second_table(grid: Grid, options: ReadOptions) -> int | None:
    """Return the index of the row at which a second table begins, or None if there is none."""
    if options.line_range[1]:  # the user has said where the data end
        return None
    allowed = allowed_rows(grid, options)[:MAX_SEARCHED_ROWS]
    if all(map(any, grid.rows[allowed.start : allowed.stop])):
        return None
    header = grid.row_at(options.header_line) if options.header_line else ()
    data: list[Row] = []
    start: int | None = None  # the first row of text since the latest data
    for block in _blocks(grid, allowed):
        rows = grid.rows[block.start : block.stop]
        text = list(takewhile(lambda row: not any(map(is_number, row)), rows))
        numeric = [row for row in rows[len(text) :] if any(map(is_number, row))]
        if len(data) < MIN_DATA_ROWS:
            header = text[-1] if text else header
            data = list(filter(_starts_like_data, numeric))
            continue
        if text and start is None:
            start = block.start
        if start is not None and numeric:
            heading = next(filter(any, reversed(grid.rows[start : block.start + len(text)])))
            if _is_another_table(header, data, heading, numeric):
                return start
            start = None
        data += filter(_starts_like_data, numeric)
    return None


def with_second_table_left_out(table: Table, grid: Grid, start: int) -> Table:
    """Record that the rows from `start` on are not read, and warn of it."""
    lines = [grid.lines[i] for i in range(start, len(grid.rows)) if any(grid.rows[i])]
    problem = Text("another table begins on line {line}, and is left out", line=lines[0])
    advice = Text("To read that one, give {offer}", offer=Offer("lines", f"{lines[0]}:"))
    return replace(
        table,
        left_out=[*table.left_out, LeftOut(lines, Text("another table"))],
        warnings=[*table.warnings, with_advice(problem, advice)],
    )


def _blocks(grid: Grid, indexes: range) -> Iterator[range]:
    """Yield each run of rows that are not empty."""
    for is_filled, group in groupby(indexes, key=lambda i: any(grid.rows[i])):
        if is_filled:
            run = list(group)
            yield range(run[0], run[-1] + 1)


def _starts_like_data(row: Row) -> bool:
    first = non_empty(row)[0]
    return is_number(first) or is_time(first)


def _kind_of(label: str) -> TimeKind | None:
    parsed = parse_in_either_order(label)
    return parsed[0] if parsed else COUNT if is_number(label) else None


def _name_the_same_thing(old_name: str, new_name: str) -> bool:
    """Tell whether two columns' names differ only in a year or a remark, such as "(units)"."""
    old, new = (set(filter(str.isalpha, words_of(name))) for name in (old_name, new_name))
    return (old <= new or new <= old) and not (new - old) & FORECAST_WORDS


def _is_another_table(header: Row, data: list[Row], heading: Row, rows: list[Row]) -> bool:
    """Tell whether `rows`, under `heading`, are a table apart from `data`, under `header`."""
    column = data[0].index(non_empty(data[0])[0])
    labels = [cell_at(row, column) for row in data]
    rows = [row for row in rows if not has_total_word(non_empty(row)[0])]
    if not rows or len(rows) > len(data):  # a longer table is the likelier to be the series
        return False
    new_labels = [cell_at(row, column) for row in rows[:SAMPLE_SIZE]]
    names, new_names = non_empty(header), non_empty(heading)
    if len(new_names) < 2:  # a title may head a section of the same table, or some footnotes
        return len(rows) > 1 and not any(map(_kind_of, new_labels))
    if len(new_names) == len(names) and new_names[0] == names[0]:
        return not all(map(_name_the_same_thing, names, new_names))
    if _kind_of(labels[0]) not in map(_kind_of, new_labels):
        return True
    is_count = are_consecutive(list(map(small_number, labels)))
    return new_labels[0] in labels and (is_count or is_dated(new_labels[0]))
