"""The output of `inspect`, which shows how a file was read, as a page, as JSON and as CSV.

Unlike the other commands, `inspect` accepts a series that still has gaps. A gap is NaN in the
series, and None in the output.
"""

import math
from typing import Any

from ..messages import Offer, Text
from ..output.json_and_csv import Rows
from ..output.language import align_decimals
from ..output.page import Block, Page, PageTable, Paragraph, append_columns, time_columns
from ..reader.gaps import Reading
from ..reader.suggestions import lines_text, option_arguments
from ..result import one_to
from ..series import Series

ROWS_AT_EACH_END = 12  # the page shows only these first and last values; JSON and CSV have all
VALUE_DIGITS = 12  # more than usual, so that the values can be checked against the file

LeftOutLines = list[tuple[int, Text]]  # the number of each line that was not used, and the reason


def inspection_page(reading: Reading, left_out: LeftOutLines, with_options: bool = True) -> Page:
    """Return the page: the reader's decisions, the options that repeat them, and the values."""
    values = _values_with_gaps(reading.series)
    gap_count = values.count(None)
    sentences = [*_notes(reading, gap_count), *_left_out_notes(left_out)]
    if with_options:
        options = " ".join(Offer(name, value) for name, value in reading.options)
        sentences.append(Text("Layout: {options}", options=options))
    blocks: list[Block] = [*map(Paragraph, sentences), _values_table(reading.series, values)]
    return Page(Text("Values read: {n}", n=len(values) - gap_count), blocks)


def inspection_data(reading: Reading, left_out: LeftOutLines) -> dict[str, Any]:
    """Return the content of `inspect --format json`."""
    series, values = reading.series, _values_with_gaps(reading.series)
    gap_count = values.count(None)
    return {
        "n": len(values) - gap_count,
        "period": series.period,
        "values": values,
        "labels": series.labels,
        "times": series.times,
        "column": series.column,
        "filled": series.filled,
        "notes": _notes(reading, gap_count),
        "warnings": series.warnings,
        "layout": [
            word for name, value in reading.options for word in option_arguments(name, value)
        ],
        "left_out": [{"line": line, "reason": reason} for line, reason in left_out],
    }


def inspection_rows(reading: Reading) -> Rows:
    """Return the rows of `inspect --format csv`."""
    return [("label", "value"), *zip(reading.series.labels, _values_with_gaps(reading.series))]


def _values_with_gaps(series: Series) -> list[float | None]:
    return [None if math.isnan(value) else value for value in series.values]


def _notes(reading: Reading, gap_count: int) -> list[str]:
    """Return the reader's notes, and then one on the gaps or, if there are none, on outliers."""
    notes = list(reading.series.notes)
    if gap_count:
        notes.append(Text("Gaps ({count}): {gaps}.", count=gap_count, gaps=reading.gaps))
    elif reading.series.outliers:
        outlier_warning = reading.series._all_warnings[-1]
        notes.append(Text("Note: {message}.", message=outlier_warning))
    return notes


def _left_out_notes(left_out: LeftOutLines) -> list[str]:
    """Return one sentence for each reason why lines were left out."""
    lines_by_reason: dict[Text, list[int]] = {}
    for line, reason in left_out:
        lines_by_reason.setdefault(reason, []).append(line)
    return [
        Text("Left out, {lines}: {reason}.", lines=lines_text(lines), reason=reason)
        for reason, lines in lines_by_reason.items()
    ]


def _values_table(series: Series, values: list[float | None]) -> PageTable:
    """Return a table of the first and last values, with "…" in place of any between them."""
    times, filled = one_to(len(values)), set(series.filled)
    shown_times = sorted({*times[:ROWS_AT_EACH_END], *times[-ROWS_AT_EACH_END:]})

    def remark(t: int) -> str:
        if values[t - 1] is None:
            return Text("gap")
        return Text("filled") if t in filled else ""

    cells = align_decimals([values[t - 1] for t in shown_times], VALUE_DIGITS)
    remarks = [remark(t) for t in shown_times]
    table = append_columns(time_columns(series, shown_times), [Text("value"), ""], [cells, remarks])
    if len(shown_times) == len(values):
        return table
    columns = [
        [*column[:ROWS_AT_EACH_END], "…", *column[ROWS_AT_EACH_END:]] for column in table.columns
    ]
    return PageTable(table.headings, columns)
