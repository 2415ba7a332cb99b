"""The account of the lines that a table does not read."""

import re
from dataclasses import replace
from itertools import chain

from ...messages import Text
from ..advice import advised, lines_text, option
from ..cells.labels import TIME_NAMES, any_stamp, is_dated, year_of
from ..cells.numbers import has_digit, is_missing, is_number
from ..cells.words import has_total_word, is_note, words_of
from ..choices import Choices
from ..files.sheet import Row, Sheet, cell_at, filled
from ..layout import Layout
from ..table import LeftOut, Table

MAX_WARNINGS = 5
FEW_WORDS = 3  # more make a sentence
TOTAL, NOTE, DOUBTFUL = Text("a total"), Text("a title or a note"), Text("not like the data")


def aside(line: int, row: Row, columns: list[int]) -> LeftOut:
    """Why a row among or beside the data is not one of them. Its values would be in `columns`."""
    if any(has_total_word(cell) for cell in row[: max(columns, default=0) + 1]):
        has_value = any(is_number(cell_at(row, column)) for column in columns)
        return LeftOut([line], TOTAL if has_value else NOTE)
    is_doubtful = could_be_data(row, columns)
    return LeftOut([line], DOUBTFUL if is_doubtful else NOTE, is_doubtful)


def could_be_data(row: Row, columns: list[int]) -> bool:
    """Whether a row may be a mistyped row of data, and not a title or a note.

    >>> could_be_data(("2023;90",), [1]), could_be_data(("Source: INE, 2023",), [1])
    (True, False)
    """
    text = " ".join(filled(row))
    if not has_digit(text) or is_note(text):
        return False
    words = [w for w in words_of(text) if w.isalpha() and len(w) > 2 and w not in TIME_NAMES]
    values = filled(tuple(cell_at(row, column) for column in columns))
    if not words or 2 * sum(map(is_number, values)) >= max(len(values), 1):
        return True
    parts = re.split(r"[\s;,|]+", text)
    numbers = [part for part in parts if is_number(part) and not year_of(part)]
    if len(words) <= FEW_WORDS:
        return bool(numbers) and not re.match(r"\(?\d\d?[.)/]? +[^\W\d]", text)  # a footnote
    has_other_separator = re.search(r"[;,|\t]-?\d", text)
    return parts[-1] in numbers and bool(has_other_separator or any(map(is_dated, parts)))


def with_surroundings(table: Table, sheet: Sheet, layout: Layout, choices: Choices) -> Table:
    """Add the lines above and below the data to those left out, and warn of the doubtful ones."""
    inside = sheet.between(layout.first, layout.last)
    columns = (
        table.numeric if layout.shape == "columns" else [*range(1, len(sheet.rows[inside[0]]))]
    )
    headings = _last_heading(sheet, layout, columns) if table.time else 0
    listed = {line for group in table.left_out for line in group.lines}
    found = []
    for i in chain(range(inside.start), range(inside.stop, len(sheet.rows))):
        row, line = sheet.rows[i], sheet.lines[i]
        is_above = i < inside.start
        if not any(row) or line == layout.header or line in listed:
            continue
        if choices.span[0 if is_above else 1]:
            found.append(LeftOut([line], Text("outside --lines")))
        elif is_above and _is_preamble(row, line <= headings, line < (layout.header or 0), table):
            found.append(LeftOut([line], NOTE))
        elif i == inside.stop and _is_spoilt_value(row, table, layout):
            found.append(LeftOut([line], DOUBTFUL, could_be_data=True))
        elif re.fullmatch(r"-9{2,}(\.9+)?", " ".join(row)) and len(sheet.rows[inside[0]]) > 1:
            found.append(LeftOut([line], NOTE))  # it declares the code for a gap
        else:
            found.append(aside(line, row, columns))
    for line, row in sheet.comments.items():
        if line != layout.header and any(row):
            is_doubtful = not choices.lines and all(
                is_number(c) or any_stamp(c) for c in filled(row)
            )
            found.append(LeftOut([line], Text("a comment"), is_doubtful))
    if layout.header and layout.shape in ("columns", "wrapped"):  # elsewhere it is read, as times
        found.append(LeftOut([layout.header], Text("the header")))
    table = replace(table, left_out=[*table.left_out, *found])
    totals = [line for group in table.left_out if group.reason is TOTAL for line in group.lines]
    notes = [Text("Totals are left out: {lines}.", lines=lines_text(totals))] if totals else []
    warnings = _warnings(sorted(table.suspects), sheet, layout)
    return replace(table, notes=[*table.notes, *notes], warnings=[*table.warnings, *warnings])


def _last_heading(sheet: Sheet, layout: Layout, columns: list[int]) -> int:
    """The last line above the data that has words where the values will be."""
    for i in reversed(sheet.between(layout.header, layout.first - 1)):
        cells = filled(tuple(cell_at(sheet.rows[i], column) for column in columns))
        if cells and not any(map(is_number, cells)) and not has_digit(sheet.rows[i][0]):
            return sheet.lines[i]
    return layout.header or 0


def _is_preamble(row: Row, is_in_heading: bool, is_above_header: bool, table: Table) -> bool:
    """Whether a row above the data is a title, metadata, or a time at which nothing had begun."""
    cells = filled(row)
    if len(cells) == 1 and any_stamp(cells[0]):
        return is_above_header or (len(table.numeric) > 1 and table.time is not None)
    if table.ragged and len(cells) == 2 and all(map(year_of, cells)):
        return True  # the first and last years of a grid
    if len(cells) == 1 and is_above_header:
        return bool(re.match(r"[^\W\d]|\d{4} ?[-–/] ?\d{4}$|\d{4} [^\W\d]{4}", cells[0]))
    is_labelled = not (is_number(cells[0]) or any_stamp(cells[0])) or all(map(year_of, cells))
    return is_in_heading and is_labelled


def _is_spoilt_value(row: Row, table: Table, layout: Layout) -> bool:
    """With no times, a last row with a word or nothing for its value could pass for a note."""
    text = " ".join(filled(row))
    if table.time or layout.shape != "columns" or is_note(text) or has_total_word(text):
        return False
    cell = cell_at(row, table.numeric[0])
    is_short = len(words_of(cell if cell and len(row) > 1 else text)) < FEW_WORDS
    return (
        is_short and not text.endswith(":") and (len(row) >= len(table.names) or is_missing(cell))
    )


def _warnings(lines: list[int], sheet: Sheet, layout: Layout) -> list[Text]:
    offer = option("lines", f"{layout.first}:{layout.last}")
    confirm = Text("If it is not, give {offer}", offer=offer)
    warnings = [
        advised(
            Text(
                "line {line} could be data, but is left out: '{text}'",
                line=line,
                text=(sheet.separator or " ").join(sheet.row_at(line))[:40],
            ),
            "" if layout.first <= line <= layout.last else confirm,
        )
        for line in lines[:MAX_WARNINGS]
    ]
    if more := lines[MAX_WARNINGS:]:
        warnings.append(
            Text("more that could be data is left out: {lines}", lines=lines_text(more))
        )
    return warnings
