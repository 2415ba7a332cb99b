"""Stage 5, shape: find the header and the rows of data among titles, totals and notes."""

import re
from collections.abc import Sequence
from itertools import chain, islice
from typing import NamedTuple

from ..limits import at_most
from ..messages import InputError, Text
from .cells import Row, Sheet, cell_at, too_many_cells
from .labels import any_stamp
from .numbers import is_missing, is_number, not_a_number
from .time_columns import TimeColumns, find_time_columns, is_count
from .times import not_a_date
from .words import TIME_WORDS, TOTAL, fold

SAMPLE = 60  # rows that are weighed to tell what each column holds
MAX_COLUMNS = 20_000


class Table(NamedTuple):
    """The rows of data of a sheet, and what its columns are."""

    sheet: Sheet
    body: Sequence[int]  # indexes into sheet.rows
    names: list[str]
    time: TimeColumns | None
    numeric: list[int]  # the columns that could be the values
    notes: list[str]
    warnings: list[str]

    def cells(self, column: int) -> list[str]:
        """One column of the data."""
        return [cell_at(self.sheet.rows[i], column) for i in self.body]

    def line(self, row: int, column: int) -> int:
        """The line of the file on which a cell stands."""
        return self.sheet.lines[column if self.sheet.turned else self.body[row]]


def find_table(sheet: Sheet) -> Table:
    """Tell the data from what surrounds them."""
    rows = sheet.rows
    sample = list(islice((i for i, row in enumerate(rows) if any(map(is_number, row))), SAMPLE))
    if not sample:
        raise InputError("the file has no numbers")
    width = sorted(len(rows[i]) for i in sample)[len(sample) // 2]
    at_most(width, MAX_COLUMNS, Text("columns"))
    sample = _without_preamble(rows, sample)
    columns = [[cell for i in sample if (cell := cell_at(rows[i], c))] for c in range(width)]
    time = find_time_columns(columns, [fold(name) for name in _header(sheet, sample[0], width)])
    if time and len(time.columns) > 1:
        sheet = sheet._replace(rows=_filled_down(rows, time, sample[0]))
    first, last = _bounds(sheet.rows, time, columns, sample[0])
    width = max(map(len, islice(rows, first, last + 1)))
    at_most(width, MAX_COLUMNS, Text("columns"))
    table = Table(sheet, range(first, last + 1), _header(sheet, first, width), time, [], [], [])
    table.numeric.extend(_numeric_columns(table))
    if not table.numeric:
        raise InputError("no column holds mostly numbers")
    _check_surroundings(table, first, last)
    table = table._replace(body=_data_rows(table))
    _check_widths(table, first)
    return table


def _without_preamble(rows: list[Row], sample: list[int]) -> list[int]:
    """Leave out titles and totals that hold a number, such as `Base year;2015`."""
    for place in range(min(5, len(sample) // 3), 0, -1):
        between = rows[sample[place - 1] + 1 : sample[place]]
        is_header = any(len(row) > 1 and all(map(_is_name, row[:2])) for row in between)
        start = rows[sample[place - 1]][0]
        if is_header and not (is_number(start) or any_stamp(start)):
            sample = sample[place:]
            break
    return [i for i in sample if not _is_total(rows[i][0])] or sample


def _is_name(cell: str) -> bool:
    return not (is_missing(cell) or is_number(cell) or any_stamp(cell))


def _is_total(label: str) -> bool:
    return bool(TOTAL.search(label))


def _header(sheet: Sheet, first: int, width: int) -> list[str]:
    """Each column's name: the nearest cell above the data."""
    above = [row for row in reversed(sheet.rows[max(first - 30, 0) : first]) if any(row)]
    above = [row for row in above if not re.fullmatch(r"[-=:+ ]*", "".join(row))]
    above = [row for row in above if not (len(row) > 1 and any_stamp(row[0]))][:3]
    if above and len(above[0]) == width - 1 > 0 and _has_row_names(sheet, first, above[0]):
        return ["", *above[0]]
    tables = [row for row in above if sum(map(bool, row)) > 1 or not row[0]]
    if width == 1 or (above and above[0] in tables):
        above = above[:1] + tables[1:2] * (width > 1)
    elif not tables or sheet.separator == " ":
        above = []  # only a title
    if sheet.separator == " " and above and len(above[0]) != width:
        above = []
    names = [next(filter(None, (cell_at(row, c) for row in above)), "") for c in range(width)]
    return [" ".join(name.split()) for name in names]


def _has_row_names(sheet: Sheet, first: int, header: Row) -> bool:
    """R leaves the column of row names out of the header."""
    return cell_at(sheet.rows[first], 0) == "1" and fold(header[0]) != "t" and len(header) > 1


def _filled_down(rows: list[Row], time: TimeColumns, first: int) -> list[Row]:
    """Write the year again on the rows that leave it to be understood."""
    column, part = time.columns[:2]
    filled, year = rows[:first], ""
    for row in islice(rows, first, None):
        year = cell_at(row, column) or year
        lacks = cell_at(row, part) and not cell_at(row, column)
        filled.append((*row[:column], year, *row[column + 1 :]) if lacks else row)
    return filled


def _bounds(
    rows: list[Row], time: TimeColumns | None, columns: list[list[str]], first: int
) -> tuple[int, int]:
    """The first and last rows of data: those with a time or, failing that, with a value."""
    numeric = [c for c, cells in enumerate(columns) if any(map(is_number, cells))]

    names_totals = not all(map(_is_total, columns[0]))  # "Total" on every row names the series

    def is_total(row: Row) -> bool:
        return names_totals and _is_total(row[0])

    def is_data(row: Row) -> bool:
        if time:  # a title or a note may be a bare date, but then it is alone on its line
            return len(row) > len(time.columns) and time.names_a_time(row)
        cells = [cell for c in numeric if (cell := cell_at(row, c))]
        return any(is_number(c) or is_missing(c) for c in cells) and not is_total(row)

    def outwards(start: int, way: int) -> int:
        """Go on over rows of data, whatever their values, and the empty rows between them."""
        last = start
        for i in range(start + way, len(rows) if way > 0 else -1, way):
            if is_data(rows[i]) and (i == last + way or sum(map(bool, rows[i])) > 1):
                last = i
            elif any(rows[i]) or not time:
                break
        return last

    def is_sound(i: int) -> bool:
        values = (cell_at(rows[i], c) for c in numeric if not (time and c in time.columns))
        return is_data(rows[i]) and any(is_number(c) or (c and is_missing(c)) for c in values)

    start = next(filter(is_sound, range(first, len(rows))), None)
    if start is None:
        raise InputError("no column holds mostly numbers")
    return outwards(start, -1), outwards(next(filter(is_sound, reversed(range(len(rows))))), 1)


def _numeric_columns(table: Table) -> list[int]:
    found, rows = [], table.sheet.rows
    samples = {}
    for column in range(len(table.names)):
        cells = (cell_at(rows[i], column) for i in table.body)
        samples[column] = list(islice((cell for cell in cells if not is_missing(cell)), SAMPLE))
        is_time = table.time and column in table.time.columns
        if not is_time and 2 * sum(map(is_number, samples[column])) >= max(len(samples[column]), 1):
            found.append(column)
    names = [fold(name) for name in table.names]
    values = [
        c
        for c in found
        if names[c] not in TIME_WORDS and not is_count(samples[c], names[c], c == 0)
    ]
    return values or found


def _check_surroundings(table: Table, first: int, last: int) -> None:
    """A row outside the data that holds a value is a total, a mistyped row, or worth a warning."""
    sheet, key = table.sheet, table.time.columns[0] if table.time else table.numeric[0]
    outside = chain(range(first), range(last + 1, len(sheet.rows)))
    for i in (i for i in outside if any(sheet.rows[i])):
        row = sheet.rows[i]
        line = sheet.lines[key if sheet.turned else i]
        label = cell_at(row, key)
        has_value = any(is_number(cell_at(row, c)) for c in table.numeric)
        is_header = (
            i < first and label and label == table.names[key] and not re.search(r"\d", label)
        )
        if has_value and any(map(_is_total, row[: max(table.numeric)])):
            table.notes.append(Text("Line {line} is a total, and is left out.", line=line))
        elif i in (first - 1, last + 1) and _is_mistyped(label, has_value, table.time is not None):
            raise (not_a_date if table.time else not_a_number)(line, label)
        elif has_value and not is_header and len(table.warnings) < 5:
            table.warnings.append(Text("line {line} holds a number but is left out", line=line))
    if table.time is None and first > 1 and not sheet.turned:
        _check_start(table, first, key)
    if not sheet.turned and not sheet.ragged:
        span = {"first": sheet.lines[first], "last": sheet.lines[last]}
        table.notes.insert(0, Text("Data: lines {first} to {last}.", **span))


def _check_start(table: Table, first: int, column: int) -> None:
    """With no times to go by, an empty or spoilt first value looks like part of the header."""
    rows, line = table.sheet.rows, table.sheet.lines[first - 1]
    is_spaced = first + 1 < len(rows) and not any(rows[first + 1])
    cell = cell_at(rows[first - 1], column)
    is_suspect = re.search(r"\d", cell) or (not any(rows[first - 1]) and not is_spaced)
    if is_suspect and cell_at(rows[first - 2], column):
        table.warnings.append(Text("line {line} is taken as part of the header", line=line))


def _is_mistyped(label: str, has_value: bool, is_time: bool) -> bool:
    if is_time:
        return has_value and bool(re.search(r"\d", label))
    return bool(
        re.match(r"[-+<>=]?\d(?!.*[^\W\d]{3})|(?i:[-+]?inf(inity)?$)|#[A-Z]+.*[!?]$", label)
    )


def _data_rows(table: Table) -> Sequence[int]:
    """Drop empty rows, subtotals and repeated headers. With no times, an empty row is a gap."""
    rows, time, body = table.sheet.rows, table.time, table.body
    if time is None:
        spacers = body[1::2]
        is_double_spaced = len(spacers) > 2 and not any(any(rows[i]) for i in spacers)
        totals = (
            {i for i in body if rows[i] and _is_total(rows[i][0])}
            if len(table.names) > 1
            else set()
        )
        body = [i for i in body if i not in totals] if 0 < 2 * len(totals) < len(body) else body
        return body[::2] if is_double_spaced else body
    kept = []
    for i in body:
        row = rows[i]
        label = cell_at(row, time.columns[-1])
        if not (label[:1].isdigit() and label[-1].isdigit()) and not time.names_a_time(row):
            has_value = any(is_number(cell_at(row, c)) for c in table.numeric)
            if not has_value or any(_is_total(cell_at(row, c)) for c in time.columns):
                continue
        kept.append(i)
    return body if len(kept) == len(body) else kept


def _check_widths(table: Table, first: int) -> None:
    """A number beyond the header is usually the second half of one that held the separator."""
    named = [c for c, name in enumerate(table.names) if name]
    if table.sheet.turned or not named or named[-1] + 1 == len(table.names):
        return
    header = next(row for row in reversed(table.sheet.rows[:first]) if any(row))
    for i in table.body:
        if any(map(is_number, table.sheet.rows[i][max(len(header), named[-1] + 1) :])):
            raise too_many_cells(table.sheet.lines[i])
