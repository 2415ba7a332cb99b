"""Give a reason for every line that is not read as data, and recognise totals.

The reader never drops a line in silence. `inspect` lists the reasons, and a line that could be
mistyped data also gets a warning:

    Sales by year       a title or a note
    year,sales          the header
    2020,20
    2021,35
    2022;90             not like the data, so there is a warning
    Total,55            a total
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from ..messages import Offer, Text
from ..numerics.sums import total
from .cells import (
    MEAN_WORDS,
    SUM_WORDS,
    YEAR_WORDS,
    has_digit,
    has_total_word,
    is_missing,
    is_note,
    is_number,
    possible_values,
    words_of,
)
from .grid import Grid, Row, cell_at, non_empty, non_empty_in
from .layout import Layout, ReadOptions
from .suggestions import lines_text, with_advice
from .table import LeftOut, Table
from .time_labels import CALENDAR_WORDS, is_dated, is_time, year_of

MAX_WARNINGS = 5  # of any one kind
FEW_WORDS = 3  # a line with more words than this is taken for a sentence
# Words that may go with "total" in a total's label, as in "Grand total" or "Total del año".
TOTAL_QUALIFIERS = {"grand", "gran", "general", "sub", "overall", "of", "de", "del", *YEAR_WORDS}
TOTAL_TOLERANCE = 1e-3  # the relative error allowed in a total, on top of its own rounding

TITLE_OR_NOTE = Text("a title or a note")
UNLIKE_THE_DATA = Text("not like the data")


def account_for_other_lines(
    table: Table, grid: Grid, layout: Layout, options: ReadOptions
) -> Table:
    """Return the table with a reason for each comment and each line above or below the data.

    It also gains a note that lists the totals, and warnings of the lines that could be data.
    """
    left_out = [*table.left_out, *_explain_surroundings(table, grid, layout, options)]
    for line, row in grid.comments.items():
        if line != layout.header_line and any(row):
            is_like_data = all(is_number(cell) or is_time(cell) for cell in non_empty(row))
            left_out.append(LeftOut([line], Text("a comment"), is_like_data and not options.lines))
    # In the other shapes the header is not left out, because it holds the times.
    if layout.header_line and layout.shape in ("columns", "wrapped", "wrapped-down"):
        left_out.append(LeftOut([layout.header_line], Text("the header")))
    table = replace(table, left_out=left_out)
    totals = [line for group in left_out if group.is_total for line in group.lines]
    notes = [Text("Totals are left out: {lines}.", lines=lines_text(totals))] if totals else []
    warnings = _suspect_line_warnings(sorted(table.suspect_lines), grid, layout)
    return replace(table, notes=[*table.notes, *notes], warnings=[*table.warnings, *warnings])


def explain_row(line: int, row: Row, value_columns: list[int]) -> LeftOut:
    """Classify a row that is not read: as a total, as a title or note, or as possible data."""
    if any(has_total_word(cell) for cell in row[: max(value_columns, default=0) + 1]):
        has_value = any(is_number(cell_at(row, column)) for column in value_columns)
        return left_out_total(line) if has_value else LeftOut([line], TITLE_OR_NOTE)
    if _could_be_data(row, value_columns):
        return LeftOut([line], UNLIKE_THE_DATA, could_be_data=True)
    return LeftOut([line], TITLE_OR_NOTE)


def left_out_total(line: int) -> LeftOut:
    """Return the record of a line that is left out because it is a total."""
    return LeftOut([line], Text("a total"), is_total=True)


def _could_be_data(row: Row, value_columns: list[int]) -> bool:
    """Tell whether a row may be a mistyped row of data, and not a title or a note.

    >>> _could_be_data(("2023;90",), [1]), _could_be_data(("Source: INE, 2023",), [1])
    (True, False)
    """
    text = " ".join(non_empty(row))
    if not has_digit(text) or is_note(text):
        return False
    words = [w for w in words_of(text) if w.isalpha() and len(w) > 2 and w not in CALENDAR_WORDS]
    values = non_empty_in(row, value_columns)
    if not words or 2 * sum(map(is_number, values)) >= max(len(values), 1):
        return True
    # The row may have been typed with the wrong separator, so it is split at all of them.
    parts = re.split(r"[\s;,|]+", text)
    numbers = [part for part in parts if is_number(part) and not year_of(part)]
    if len(words) <= FEW_WORDS:
        is_footnote = re.match(r"\(?\d\d?[.)/]? +[^\W\d]", text)  # such as "(1) Provisional"
        return bool(numbers) and not is_footnote
    has_separator_before_number = re.search(r"[;,|\t]-?\d", text)
    return parts[-1] in numbers and bool(has_separator_before_number or any(map(is_dated, parts)))


def _explain_surroundings(
    table: Table, grid: Grid, layout: Layout, options: ReadOptions
) -> list[LeftOut]:
    """Classify each row above or below the data, except the header."""
    data = grid.between(layout.first_line, layout.last_line)
    width = len(grid.rows[data[0]])
    value_columns = table.numeric if layout.shape == "columns" else [*range(1, width)]
    last_heading_line = _last_heading_line(grid, layout, value_columns) if table.time else 0
    explained = {line for group in table.left_out for line in group.lines}
    given_first, given_last = options.line_range
    left_out = []
    for i in chain(range(data.start), range(data.stop, len(grid.rows))):
        row, line = grid.rows[i], grid.lines[i]
        if not any(row) or line == layout.header_line or line in explained:
            continue
        is_above = i < data.start
        is_in_heading = line <= last_heading_line
        is_above_header = line < (layout.header_line or 0)
        is_excluded_by_user = given_first if is_above else given_last
        if is_excluded_by_user:
            left_out.append(LeftOut([line], Text("outside {--lines}")))
        elif is_above and _is_preamble(row, is_in_heading, is_above_header, table):
            left_out.append(LeftOut([line], TITLE_OR_NOTE))
        elif i == data.stop and _could_be_last_value(row, table, layout):
            left_out.append(LeftOut([line], UNLIKE_THE_DATA, could_be_data=True))
        elif re.fullmatch(r"-9{2,}(\.9+)?", " ".join(row)) and width > 1:
            # A lone -99.99 declares the file's code for a missing value.
            left_out.append(LeftOut([line], TITLE_OR_NOTE))
        else:
            left_out.append(explain_row(line, row, value_columns))
    return left_out


def _last_heading_line(grid: Grid, layout: Layout, value_columns: list[int]) -> int:
    """Return the last line above the data that has words in the value columns, or else 0."""
    for i in reversed(grid.between(layout.header_line, layout.first_line - 1)):
        cells = non_empty_in(grid.rows[i], value_columns)
        if cells and not any(map(is_number, cells)) and not has_digit(grid.rows[i][0]):
            return grid.lines[i]
    return layout.header_line or 0


def _is_preamble(row: Row, is_in_heading: bool, is_above_header: bool, table: Table) -> bool:
    """Tell whether a row above the data is surely not data, even if it has digits."""
    cells = non_empty(row)
    if len(cells) == 1 and is_time(cells[0]):  # the report's date, or one before any series begins
        return is_above_header or (len(table.numeric) > 1 and table.time is not None)
    if table.is_crosstab and len(cells) == 2 and all(map(year_of, cells)):
        return True  # the crosstab's first and last years
    if len(cells) == 1 and is_above_header:  # a title such as "Sales", "2019–2021" or "2019 sales"
        return bool(re.match(r"[^\W\d]|\d{4} ?[-–/] ?\d{4}$|\d{4} [^\W\d]{4}", cells[0]))
    starts_with_name = not (is_number(cells[0]) or is_time(cells[0]))  # metadata: `Count,3,3`
    return is_in_heading and (starts_with_name or all(map(year_of, cells)))


def _could_be_last_value(row: Row, table: Table, layout: Layout) -> bool:
    """Tell whether the row just after undated data may be one with a bad value, as `east,abc`."""
    text = " ".join(non_empty(row))
    if table.time or layout.shape != "columns" or is_note(text) or has_total_word(text):
        return False
    value = cell_at(row, table.numeric[0])
    is_short = len(words_of(value if value and len(row) > 1 else text)) < FEW_WORDS
    fits_columns = len(row) >= len(table.names) or is_missing(value)
    return is_short and fits_columns and not text.endswith(":")


def _suspect_line_warnings(lines: list[int], grid: Grid, layout: Layout) -> list[Text]:
    offer = Offer("lines", f"{layout.first_line}:{layout.last_line}")
    how_to_confirm = Text("If it is not data, give {offer}", offer=offer)
    warnings = []
    for line in lines[:MAX_WARNINGS]:
        text = (grid.separator or " ").join(grid.row_at(line))[:40]
        problem = Text("line {line} could be data, but is left out: '{text}'", line=line, text=text)
        is_among_data = layout.first_line <= line <= layout.last_line
        warnings.append(problem if is_among_data else with_advice(problem, how_to_confirm))
    if more := lines[MAX_WARNINGS:]:
        warnings.append(
            Text(
                "other lines that could be data are also left out ({lines})", lines=lines_text(more)
            )
        )
    return warnings


# Totals among rows that have no times


def find_totals(labels: Sequence[str], cells: Sequence[str]) -> dict[int, bool]:
    """Return the index of each row that is a total, and whether its value adds up.

    A label that says only "Total" is enough. One such as "Total North" must also add up: to the
    rows since the previous total, to those before the next, or to all. One that merely has such a
    word, as "Mean Street" has, must add up and must be in the first or last row.

    >>> labels = ["a", "b", "Total North", "Mean Street", "c", "Total"]
    >>> find_totals(labels, ["1", "4", "5", "2", "8", "99"])
    {2: True, 5: False}
    """
    worded = {i for i, label in enumerate(labels) if label and has_total_word(label)}
    # A label that is repeated on the next row, or that most rows have, is the name of a series.
    worded -= {i for i in worded if _equals_a_neighbour(labels, i)}
    if not worded or 2 * len(worded) > len(labels):
        return {}
    likely = {i for i in worded if _is_bare_total(labels[i]) or starts_with_total(labels[i])}
    values = [possible_values(cell) for cell in cells]
    ordinary = [i for i in range(len(labels)) if values[i] and i not in likely]
    overall = _sums_and_counts([values[i] for i in ordinary])

    totals: dict[int, bool] = {}
    boundaries = [-1, *sorted(likely), len(labels)]
    for previous, i, following in zip(boundaries, boundaries[1:], boundaries[2:]):
        above = _sums_and_counts(values[previous + 1 : i])
        below = _sums_and_counts(values[i + 1 : following])
        adds_up = any(_adds_up(labels[i], cells[i], sums) for sums in (above, below, overall))
        if adds_up or _is_bare_total(labels[i]):
            totals[i] = adds_up
    for i in worded & ({0, len(labels) - 1} - totals.keys()):
        others = _sums_and_counts([values[j] for j in ordinary if j != i])
        if _adds_up(labels[i], cells[i], others):
            totals[i] = True
    return totals


def starts_with_total(label: str) -> bool:
    """Tell whether a label's first word is "total" or "subtotal", in either language."""
    return any("total" in word and word in SUM_WORDS for word in words_of(label)[:1])


def _is_bare_total(label: str) -> bool:
    """Tell whether a label says nothing but that it is a total or a mean, and perhaps of what year.

    >>> _is_bare_total("Total 2019:"), _is_bare_total("Media Markt")
    (True, False)
    """
    words = (w for w in words_of(label) if not w.isdigit() and w not in TOTAL_QUALIFIERS)
    return has_total_word(label) and all(map(has_total_word, words))


def _equals_a_neighbour(labels: Sequence[str], i: int) -> bool:
    return labels[i] in (*labels[i + 1 : i + 2], *labels[max(i - 1, 0) : i])


def _sums_and_counts(values: list[list[float]]) -> list[tuple[float, int]]:
    """Return the sum and the count of some cells' `possible_values`, for each decimal separator."""
    numbers = [possible for possible in values if possible]
    if not numbers:
        return []
    with_point = total(possible[0] for possible in numbers)
    with_comma = total(possible[-1] for possible in numbers)
    return [(with_point, len(numbers)), (with_comma, len(numbers))]


def _adds_up(label: str, cell: str, sums_and_counts: list[tuple[float, int]]) -> bool:
    """Tell whether a cell is the sum or the mean that its label says it is, up to rounding."""
    words = set(words_of(label))
    expected = []
    if words.isdisjoint(MEAN_WORDS):
        expected += [amount for amount, _ in sums_and_counts]
    if words.isdisjoint(SUM_WORDS):
        expected += [amount / count for amount, count in sums_and_counts]
    rounding = 0.5 if cell.isdigit() else 0.05
    return any(
        abs(value - target) <= rounding + TOTAL_TOLERANCE * abs(target)
        for value in possible_values(cell)
        for target in expected
    )
