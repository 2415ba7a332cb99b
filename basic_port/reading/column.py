"""The stages joined: one column of a table as values in time order, gaps included."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from typing import NamedTuple

from ..annex.arithmetic import total
from ..limits import MAX_EXACT_VALUES, MAX_VALUES, at_most
from ..messages import InputError, Text
from ..series import Series, as_numbers
from .cells import cell_at
from .choosing import refuse_stacked, text_columns, title
from .gaps import fill_gaps
from .numbers import Numbers, is_missing, read_numbers
from .table import SAMPLE, Table
from .time_columns import is_whole, whole_of
from .times import Times, counted, not_a_date, read_times
from .words import DATE_WORDS, YEAR_WORDS, fold


class Reading(NamedTuple):
    """A series whose gaps are NaN, and a description of the first of them."""

    series: Series
    gaps: Sequence[str] = ()

    def complete(self, fill: bool) -> Series:
        """The series with no gaps: refuse them, or fill the inner ones and drop the others."""
        series = self.series
        if not self.gaps:
            return series
        if not fill or series.times:
            count = sum(map(math.isnan, series.values))
            raise InputError(
                "values are missing ({count}): {gaps}. Correct the file, or give --fill",
                count=count, gaps=self.gaps,
            )  # fmt: skip
        series = _trimmed(series)
        values = [None if math.isnan(value) else value for value in series.values]
        filled = [t for t, value in enumerate(values, 1) if value is None]
        if not filled:
            return series
        warning = Text(
            "filled by --fill: {labels}", labels=[series.caption(t) for t in filled[:99]]
        )
        values_filled = as_numbers(fill_gaps(values, series.period or 1), "--fill")[0]
        return replace(
            series, values=values_filled, filled=filled, unrounded=(),
            warnings=[*series.warnings, warning],
        )  # fmt: skip


def _trimmed(series: Series, quietly: bool = False) -> Series:
    """The series without the gaps at its ends."""
    known = [i for i, value in enumerate(series.values) if not math.isnan(value)]
    start, stop = known[0], known[-1] + 1
    if stop - start == len(series):
        return series
    message = Text("gaps at the ends are left out: {count}", count=len(series) - stop + start)
    return replace(
        series,
        values=series.values[start:stop],
        names=series.names[start:stop],
        unrounded=series.unrounded[start:stop],
        times=series.times and series.times[start:stop],
        timeline=series.timeline._replace(start=series.timeline.tick(start + 1)),
        notes=[*series.notes, Text("Note: {message}.", message=message)],
        warnings=[*series.warnings, *[message] * (not quietly)],
    )


def read_column(table: Table, column: int, decimal: str | None, times: Times | None) -> Reading:
    """Read the column's numbers and put them on their timeline."""
    at_most(len(table.body), MAX_VALUES, Text("values"))

    def line_of(row: int) -> int:
        return table.line(row, column)

    others = (
        cell_at(table.sheet.rows[i], c)
        for c in table.numeric[:SAMPLE] if c != column
        for i in islice(table.body, SAMPLE)
    )  # fmt: skip
    numbers = read_numbers(table.cells(column), line_of, decimal, table.sheet.separator, others)
    series, rows = _in_order(table, times, _floats(numbers, line_of))
    notes = [*table.sheet.notes, *table.notes, *numbers.notes, *series.notes]
    series = replace(
        series,
        column=table.names[column] or None,
        notes=[*notes, Text("Values: column {name}.", name=title(table, column))],
        warnings=[*table.sheet.warnings, *table.warnings, *numbers.warnings, *series.warnings],
        unrounded=_unrounded(numbers, rows, series.values),
    )
    first = next(i for i, value in enumerate(series.values) if not math.isnan(value))
    ends = [cell_at(table.sheet.rows[table.body[rows[i]]], column) for i in (0, -1)]
    if table.sheet.ragged or (len(table.numeric) > 1 and all(map(_is_value_or_empty, ends))):
        series, rows = _trimmed(series, quietly=table.sheet.ragged), rows[first:]
    gaps = ((t, rows[t - 1]) for t, value in enumerate(series.values, 1) if math.isnan(value))
    return Reading(series, [_gap(series, t, row, line_of) for t, row in islice(gaps, 10)])


def _unrounded(numbers: Numbers, rows: Sequence[int], values: list[float]) -> list[str]:
    """The texts for exact arithmetic. One that underflows counts as 0: its fraction may be huge."""
    if len(rows) > MAX_EXACT_VALUES:
        return []
    return [numbers.texts[row] if value and row >= 0 else "0" for row, value in zip(rows, values)]


def _is_value_or_empty(cell: str) -> bool:
    """In a wide file, empty cells at a column's ends only mean that its series is shorter."""
    return not (cell and is_missing(cell))


def _gap(series: Series, t: int, row: int, line_of: Callable[[int], int]) -> Text:
    if row < 0:
        return Text(
            "{label} (no row, after line {line})", label=series.label(t), line=line_of(~row)
        )
    label = series.label(t) if series.timeline.unit != "count" or series.names else f"t = {t}"
    return Text("{label} (line {line})", label=label, line=line_of(row))


def _floats(numbers: Numbers, line_of: Callable[[int], int]) -> list[float]:
    values = [float(text) if text else math.nan for text in numbers.texts]
    if any(map(math.isinf, values)):
        row = next(row for row, value in enumerate(values) if math.isinf(value))
        raise InputError("line {line}: the number is too large", line=line_of(row))
    if all(map(math.isnan, values)):
        raise InputError("the column has no values")
    return values


def table_times(table: Table, dates: str | None) -> Times | None:
    """The times of the rows, which all the columns share."""
    time = table.time
    if time is None:
        refuse_stacked(table, _blocks(table), least_rows=4)
        return None
    labels = list(map(time.join, *map(table.cells, time.columns)))

    def line_of(row: int) -> int:
        return table.line(row, time.columns[0])

    if not time.counts:
        times = read_times(labels, line_of, dates)
    elif all(map(is_whole, labels)):
        times = counted(list(map(whole_of, labels)))
    else:
        row = next(row for row, label in enumerate(labels) if not is_whole(label))
        raise not_a_date(line_of(row), labels[row])
    if len(set(times.ticks)) < len(labels):
        refuse_stacked(
            table, text_columns(table) + (table.numeric if len(table.numeric) > 1 else [])
        )
        seen: dict[int, int] = {}
        row = next(r for r, tick in enumerate(times.ticks) if seen.setdefault(tick, r) != r)
        raise InputError(
            "line {line}: '{label}' repeats the time of line {first}",
            line=line_of(row), label=labels[row], first=line_of(seen[times.ticks[row]]),
        )  # fmt: skip
    if time.counts or times.timeline.unit in ("season", "weekday"):  # these run on across series
        refuse_stacked(table, _blocks(table), least_rows=4)
    names = [title(table, c) for c in time.columns]
    return times._replace(notes=[Text("Times: column {names}.", names=names), *times.notes])


def _blocks(table: Table) -> list[int]:
    """The text columns in which each value has one run of rows, as the name of a series would."""
    columns = {column: table.cells(column) for column in text_columns(table)}
    changes = {c: sum(a != b for a, b in pairwise(cells)) for c, cells in columns.items()}
    return [c for c, cells in columns.items() if changes[c] + 1 == len(set(cells))]


def _in_order(
    table: Table, times: Times | None, values: list[float]
) -> tuple[Series, Sequence[int]]:
    """The series, and the row behind each value: ~row for a missing time that follows `row`."""
    if times is None:
        return _as_written(table, values), range(len(values))
    timeline, ticks, notes, warnings = (
        times.timeline,
        times.ticks,
        [*times.notes],
        [*times.warnings],
    )
    order: Sequence[int] = range(len(ticks))
    if any(late < early for early, late in pairwise(ticks)):
        order = sorted(order, key=ticks.__getitem__)
        notes.append(Text("Order: the rows were put oldest first."))
    if times.span > len(ticks):
        single = sum(ticks[b] - ticks[a] == timeline.step for a, b in pairwise(order))
        if 2 * single < len(ticks) - 1 or times.span > 2 * len(ticks) + 12:
            return _uneven(table, times, order, values), order
        at_most(times.span, MAX_VALUES, Text("values"))
        order = _with_holes(order, ticks, timeline.step)
    ordered = [values[row] if row >= 0 else math.nan for row in order]
    return Series(ordered, timeline.period, timeline, notes=notes, warnings=warnings), order


def _with_holes(order: Sequence[int], ticks: list[int], step: int) -> list[int]:
    rows = [order[0]]
    for before, row in pairwise(order):
        rows += [*[~before] * ((ticks[row] - ticks[before]) // step - 1), row]
    return rows


def _uneven(table: Table, times: Times, order: Sequence[int], values: list[float]) -> Series:
    """Years or numbers with no regular step are kept as times. Other dates cannot be."""
    assert table.time
    if times.timeline.cycle > 1:
        _, row = max((times.ticks[b] - times.ticks[a], b) for a, b in pairwise(order))
        raise InputError(
            "the dates are not evenly spaced: the longest jump is to '{label}', on line {line}",
            label=table.time.label(table.sheet.rows[table.body[row]]),
            line=table.line(row, table.time.columns[0]),
        )
    warning = Text("the times are unevenly spaced, and are kept: t is the label itself")
    kept = [float(times.ticks[row]) for row in order]
    return Series(
        [values[row] for row in order], 1, times=kept, notes=times.notes, warnings=[warning]
    )


def _as_written(table: Table, values: list[float]) -> Series:
    """With no times, the file's order stands, and a column of distinct texts gives the labels."""
    columns = (table.cells(column) for column in text_columns(table))
    names = next((cells for cells in columns if 2 * len(set(cells)) > len(cells) > 2), [])
    unused = [name for name in table.names if fold(name) in DATE_WORDS | YEAR_WORDS | {"t"}]
    warnings = []
    if names and re.search(r"\d", names[0]):
        warnings.append(Text("labels such as '{label}' are not read as dates", label=names[0]))
    elif unused and len(table.names) > 1:
        warnings.append(
            Text("the column '{name}' is not read as times: t is 1, 2, 3 …", name=unused[0])
        )
    if len(values) > 4 and values[-1] and math.isclose(total(values[:-1]), values[-1]):
        warnings.append(Text("the last value is the sum of the others: is it a total?"))
    notes = [Text("Times: none, so the file's order stands.")]
    return Series(values, names=names, notes=notes, warnings=warnings)
