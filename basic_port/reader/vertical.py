"""Read the shape "columns", which has one series in each column. `guessing.py` finds its layout.

The file's rows are already the table's, except for some that stand among the data:

    quarter,sales
    2019Q3,11
    2019Q4,25
    Total 2019,36      left out, as a total
    quarter,sales      left out, because it has neither a time nor a value
    2020Q1,13
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, pairwise

from ..limits import MAX_COLUMNS, require_at_most
from ..messages import Text
from .cells import consist_of, has_digit, has_total_word, is_number
from .date_columns import TimeColumns, time_columns_of, with_years_filled_down
from .grid import (
    SAMPLE_SIZE,
    ColumnSample,
    Grid,
    Row,
    cell_at,
    non_empty,
    row_length_counts,
    rows_at,
    too_many_cells_error,
)
from .headers import column_names, omits_row_names
from .layout import Layout
from .table import LeftOut, Table, find_numeric_columns
from .unread_lines import MAX_WARNINGS, explain_row, find_totals, left_out_total, starts_with_total

DroppedRows = dict[int, LeftOut | None]  # the reason for each row, or None for an empty row


def read_columns(grid: Grid, layout: Layout) -> Table:
    """Return the table on the layout's lines, without any totals, notes or repeated headers."""
    indexes = grid.between(layout.first_line, layout.last_line)
    data = slice(indexes.start, indexes.stop)
    rows: Sequence[Row] = grid.rows[data]
    width_counts = row_length_counts(rows)
    widest = max(width_counts)
    require_at_most(widest, MAX_COLUMNS, Text("columns"))
    width = max(widest, *(column + 1 for column in layout.time_columns), 1)
    names, *aliases = column_names(grid, layout.header_line, indexes.start, width)

    time = None
    if layout.time_columns:
        with_numbers = (i for i, row in enumerate(rows) if any(map(is_number, row)))
        sampled = [i for i in islice(with_numbers, SAMPLE_SIZE) if not has_total_word(rows[i][0])]
        sampled = sampled or [*range(min(len(rows), SAMPLE_SIZE))]
        samples = [ColumnSample(rows, sampled, c, names[c]) for c in layout.time_columns]
        time = time_columns_of(samples, grid.epoch)
        filled_rows = with_years_filled_down(grid.rows, time)
        rows = rows if filled_rows is grid.rows else filled_rows[data]

    one_row_is_too_long = width_counts[widest] == 1 and len(rows) >= 4
    if grid.separator and one_row_is_too_long:  # its extra cells are not a column of values
        width = max(length for length in width_counts if length < widest)
    numeric = find_numeric_columns(names[:width], rows, layout.time_columns)
    note = Text("Data: lines {first} to {last}.", first=layout.first_line, last=layout.last_line)
    table = Table(names, rows, grid.lines[data], time, numeric, aliases, notes=[note])
    if not numeric:
        return table

    table = _clean_dated_rows(table, time) if time else _clean_undated_rows(table)
    top_row = grid.row_at(layout.header_line or layout.first_line)
    is_rectangular = len(width_counts) == 1 and len(top_row) >= width
    if is_rectangular or grid.separator is None:  # a workbook's cells cannot change column
        return table
    return _check_row_lengths(table, grid, layout)


def _drop_rows(table: Table, dropped: DroppedRows) -> Table:
    if not dropped:
        return table
    kept = [i for i in range(len(table.rows)) if i not in dropped]
    rows, lines = rows_at(table.rows, kept), [table.lines[i] for i in kept]
    return replace(table, rows=rows, lines=lines, left_out=list(filter(None, dropped.values())))


def _clean_dated_rows(table: Table, time: TimeColumns) -> Table:
    """Drop the rows that hold only a year, and those with no time that are totals or have no value.

    Any other row with no time is kept, so that a later stage will report it.
    """
    labels = table.cells(time.columns[-1])
    if consist_of(labels, b"-0123456789") and min(map(len, labels)) > 6:
        return table  # a shortcut for long files, whose labels are all like 2019-01-31
    unusual = (
        i for i, label in enumerate(labels) if not (label[:1].isdigit() and label[-1].isdigit())
    )
    year_headings = _year_headings(table.rows, time)
    dropped: DroppedRows = {
        i: LeftOut([table.lines[i]], Text("a year, for the rows below it")) for i in year_headings
    }
    for i in unusual:
        row = table.rows[i]
        if i in year_headings or time.has_time(row):
            continue
        has_value = any(is_number(cell_at(row, column)) for column in table.numeric)
        if not has_value or any(map(has_total_word, row[: max(time.columns) + 1])):
            dropped[i] = explain_row(table.lines[i], row, table.numeric) if any(row) else None
    return _drop_rows(table, dropped)


def _year_headings(rows: Sequence[Row], time: TimeColumns) -> set[int]:
    """Return the rows that hold nothing but the year of the rows below them."""
    if not any(len(non_empty(row)) == 1 for row in rows[:400]):  # spare a long file the search
        return set()
    return {i for i, pair in enumerate(pairwise(rows)) if time.is_year_heading(*pair)}


def _clean_undated_rows(table: Table) -> Table:
    """Drop the totals, and the empty rows that are only spacing.

    With no times, an empty row is normally a gap. It is spacing if it is next to a total, or if
    every second row is empty.
    """
    rows = table.rows
    if len(rows) > 5 and not any(map(any, rows[1::2])):
        table = _drop_rows(table, dict.fromkeys(range(1, len(rows), 2)))
    value_columns = [column for column in table.numeric if column > 0]
    if not value_columns:  # there is no column of labels that could say "Total"
        return table
    labels = table.cells(0)
    totals = find_totals(labels, table.cells(value_columns[0]))
    dropped: DroppedRows = {i: left_out_total(table.lines[i]) for i in totals}
    for i in totals:
        dropped.update(dict.fromkeys(_empty_rows_around(table, i)))
    return replace(_drop_rows(table, dropped), warnings=_total_warnings(table, labels, totals))


def _empty_rows_around(table: Table, row: int) -> list[int]:
    empty = []
    for direction in (-1, 1):
        i = row + direction
        while 0 <= i < len(table.rows) and not any(table.rows[i]):
            empty.append(i)
            i += direction
    return empty


def _total_warnings(table: Table, labels: Sequence[str], totals: dict[int, bool]) -> list[Text]:
    """Warn of each row that is labelled as a total but does not add up, whether read or not."""
    dropped = [i for i, adds_up in totals.items() if not adds_up]
    warnings = [
        Text("line {line} is left out as a total, though it does not add up", line=table.lines[i])
        for i in dropped[:MAX_WARNINGS]
    ]
    kept = [i for i, label in enumerate(labels) if "otal" in label.lower() and i not in totals]
    if len(kept) <= MAX_WARNINGS and len(labels) > 2:
        warnings += [
            Text("line {line} is labelled as a total but does not add up, so it is kept", line=line)
            for line, label in ((table.lines[i], labels[i]) for i in kept)
            if starts_with_total(label) and labels.count(label) == 1
        ]
    return warnings


def _check_row_lengths(table: Table, grid: Grid, layout: Layout) -> Table:
    """Refuse a number beyond the header's last cell, and warn if one row differs in length.

    A cell too many or too few moves the later values into the wrong columns. For example, the 2,5
    in `2019-02,2,5` would be read as 2.
    """
    width_counts = Counter(len(row) for row in table.rows if row)
    usual = max(width_counts, key=width_counts.__getitem__)
    header = grid.row_at(layout.header_line) if layout.header_line else ()
    exceeds_header = bool(header) and max(width_counts) > len(header)
    if exceeds_header and not omits_row_names(header, table.rows[0], usual):
        named_width = max((c + 1 for c, name in enumerate(table.names) if name), default=0)
        for line, row in zip(table.lines, table.rows):
            if is_number(cell_at(row, max(len(header), named_width))):
                raise too_many_cells_error(line)

    odd_row_count = width_counts.total() - width_counts[usual]
    if odd_row_count != 1 or width_counts[usual] < 3:
        return table
    line, row = next(
        (line, row) for line, row in zip(table.lines, table.rows) if len(row) not in (0, usual)
    )
    if len(row) > usual:
        is_harmless = not has_digit("".join(row[usual:]))
    else:
        has_no_value = len(row) <= table.numeric[0]  # it will be reported as a gap
        has_the_only_value = len(table.numeric) == 1 and len(row) > table.numeric[0]
        is_harmless = has_no_value or has_the_only_value
    if is_harmless:
        return table
    warning = Text(
        "line {line} has {count} cells, and the others {usual}",
        line=line,
        count=len(row),
        usual=usual,
    )
    return replace(table, warnings=[*table.warnings, warning])
