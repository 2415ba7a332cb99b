"""Extract one column of a table as a Reading: its values in time order, with NaN in each gap.

`read_column` joins the later stages. It orders the rows with `ordering.py`, drops those outside
the series, reads the rest with `numbers.py`, and gathers the notes and warnings of every stage.
`divide_readings` then applies --divide-by, as for sales per working day (the textbook, 2.1.6.4).

A "row" is an index into the table, and a "place" is an index into the series, which is t − 1.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from ..limits import MAX_EXACT_VALUES, MAX_VALUES, require_at_most
from ..messages import InputError, Offer, Text
from ..series import Series
from .cells import is_malformed_number, is_missing
from .gaps import (
    Reading,
    advice_to_declare_missing,
    outer_gaps_message,
    replace_numeric_codes,
    undeclared_code_warnings,
)
from .grid import SAMPLE_SIZE, cell_at
from .layout import ReadOptions
from .numbers import NotANumber, Numbers, read_numbers
from .ordering import (
    OrderedRows,
    advice_on_suspect_lines,
    calendar_warnings,
    in_file_order,
    in_time_order,
    places_between,
)
from .row_times import (
    advice_to_drop_end_line,
    final_total_warnings,
    newest_first_warnings,
    row_names,
    unrecognised_times_warnings,
)
from .suggestions import error_with_advice, lines_text
from .table import LeftOut, Table
from .ticks import Times
from .time_labels import LabelStyle

MAX_DESCRIBED_GAPS = 10
MAX_CODE_LENGTH = 20  # a longer cell is not offered as a code for --missing


def read_column(
    table: Table, column: int, times: Times | None, options: ReadOptions, separator: str | None
) -> Reading:
    """Put a column's rows in order, keep those that are wanted, and read their numbers.

    Args:
        table: The file's data.
        column: The index of the column of values.
        times: The times of the table's rows, or None to keep the file's order.
        options: The user's options.
        separator: What separates the file's cells, which helps to choose the decimal separator.
    """
    require_at_most(len(table.rows), MAX_VALUES, Text("values"))
    cells = replace_numeric_codes(table.cells(column), options.missing_codes)
    names = [] if times else row_names(table)
    ordered = in_time_order(table, times, column) if times else in_file_order(table)
    may_run_on = options.divide_by is not None or options.beside  # past the last value
    trimmed = _without_future_rows(cells, ordered) if may_run_on else ordered
    trimmed = _without_empty_ends(table, cells, trimmed)
    in_range = _within_range(trimmed, names, options, times.style if times else LabelStyle())
    kept = _without_leading_codes(table, cells, in_range)
    numbers = read_cells(table, column, cells, kept.rows, options, separator)
    series = _build_series(table, kept, numbers, names)

    warnings = [*table.warnings, *numbers.warnings, *kept.warnings, *_sum_warnings(table, kept)]
    warnings += calendar_warnings(table, kept, options.period)
    if times is None:
        if options.ignores_times:
            warnings += newest_first_warnings(table)
        else:
            warnings += unrecognised_times_warnings(table)
        if kept is ordered:
            warnings += final_total_warnings(table, numbers.values)
    column_note = Text("Values: column {name}.", name=table.title(column))
    notes = [*table.notes, *numbers.notes, *kept.notes, column_note]
    series = replace(series, column=table.names[column] or None, notes=notes, warnings=warnings)

    left_out = list(table.left_out)
    if lines := _dropped_lines(table, ordered, trimmed) + _dropped_lines(table, in_range, kept):
        reason = Text("no value, before or after the series")
        left_out.append(LeftOut(lines, reason, lacks_value=True))
    if lines := _dropped_lines(table, trimmed, in_range):
        left_out.append(LeftOut(lines, Text("outside {--from} and {--to}")))
    if table.is_transposed:
        left_out.append(LeftOut(_lines_of_other_series(table, column), Text("another series")))
    return Reading(
        series,
        gaps=_describe_gaps(table, column, series, kept.rows),
        suspect_advice=advice_on_suspect_lines(table),
        options=[("decimal", numbers.decimal)] if numbers.decimal else [],
        left_out=left_out,
        ticks=kept.ticks,
        line_of=lambda t: table.line(kept.rows[t - 1] or 0, column),
        holiday_advice=_advice_on_holidays(kept, series),
    )


def read_cells(
    table: Table,
    column: int,
    cells: list[str],
    rows: Sequence[int | None],
    options: ReadOptions,
    separator: str | None,
) -> Numbers:
    """Read as numbers the `cells` of a column that are in these rows. A row of None is a gap."""

    def line_of(place: int) -> int:
        return table.line(rows[place] or 0, column)

    if rows != range(len(cells)):
        cells = ["" if row is None else cells[row] for row in rows]
    other_columns = (other for other in table.numeric[:SAMPLE_SIZE] if other != column)
    other_cells = [cell_at(row, c) for c in other_columns for row in table.rows[:SAMPLE_SIZE]]
    try:
        numbers = read_numbers(cells, line_of, options.decimal, separator, other_cells)
    except NotANumber as error:
        cell = cells[error.row]
        could_be_code = len(cell) <= MAX_CODE_LENGTH and cell.isprintable()
        raise error_with_advice(
            error.text,
            Text("Correct the cell") if is_malformed_number(cell) else "",
            advice_to_declare_missing(cell) if could_be_code else "",
            advice_to_drop_end_line(table, rows[error.row] or 0),
        ) from None
    values = numbers.values
    if not all(map(math.isfinite, values)):
        for place, value in enumerate(values):
            if math.isinf(value):
                raise InputError("line {line}: the number is too large", line=line_of(place))
        if all(map(math.isnan, values)):
            raise InputError("the column has no values")
    code_warnings = undeclared_code_warnings(values, line_of)
    return numbers._replace(warnings=[*numbers.warnings, *code_warnings])


# Which rows belong to the series


def _without_future_rows(cells: list[str], ordered: OrderedRows) -> OrderedRows:
    """Drop the last rows if they have no value. With --divide-by, they hold future divisors."""
    stop = len(ordered.rows)
    while stop > 1 and ((row := ordered.rows[stop - 1]) is None or is_missing(cells[row])):
        stop -= 1
    return ordered.cut(0, stop)


def _without_empty_ends(table: Table, cells: list[str], ordered: OrderedRows) -> OrderedRows:
    """Drop the gaps at the ends of a crosstab, or the empty ends of one column among several.

    Such a series just starts later or ends sooner than the table, as `south` does here:

        year,north,south
        2019,4,
        2020,7,8
    """
    rows = ordered.rows
    ends = [cells[row] for row in (rows[0], rows[-1]) if row is not None]
    has_code_at_end = any(cell and is_missing(cell) for cell in ends)  # NA, as opposed to nothing
    may_be_shorter = table.is_crosstab or (len(table.numeric) > 1 and not has_code_at_end)
    if not may_be_shorter or not any(map(is_missing, ends)):
        return ordered
    present = [i for i, row in enumerate(rows) if row is not None and not is_missing(cells[row])]
    if not present:
        return ordered
    return _cut_outer_gaps(table, ordered, present[0], present[-1] + 1)


def _without_leading_codes(table: Table, cells: list[str], ordered: OrderedRows) -> OrderedRows:
    """Drop the NA with which a dated column, or one among several, begins.

    A last value that is NA stays a gap, because the forecasts would begin too early without it.
    """
    first_cell = "" if ordered.rows[0] is None else cells[ordered.rows[0]]
    if not (first_cell and is_missing(first_cell) and (table.time or len(table.numeric) > 1)):
        return ordered
    rows = enumerate(ordered.rows)
    start = next((i for i, row in rows if row is not None and not is_missing(cells[row])), 0)
    return _cut_outer_gaps(table, ordered, start, len(ordered.rows)) if start else ordered


def _cut_outer_gaps(table: Table, ordered: OrderedRows, start: int, stop: int) -> OrderedRows:
    """Keep the places from `start` up to `stop`, and say how many gaps that drops."""
    rows = ordered.rows
    message = outer_gaps_message(len(rows) - (stop - start))
    note = Text("Note: {message}.", message=message)
    trimmed = ordered.cut(start, stop)._replace(notes=[*ordered.notes, note])
    if table.is_crosstab:
        return trimmed
    if not table.is_transposed:
        lines = lines_text(_lines_of(table, [*rows[:start], *rows[stop:]]))
        message = Text("{message} ({lines})", message=message, lines=lines)
    return trimmed._replace(warnings=[*trimmed.warnings, message])


def _within_range(
    ordered: OrderedRows, names: list[str], options: ReadOptions, style: LabelStyle
) -> OrderedRows:
    """Keep the places from --from to --to."""
    if options.start is None and options.end is None:
        return ordered
    label_at = partial(_label, ordered, names)
    places = places_between(options.start, options.end, len(ordered.rows), label_at, style)
    note = Text("Range: {first} to {last}.", first=label_at(places[0]), last=label_at(places[-1]))
    return ordered.cut(places.start, places.stop)._replace(notes=[*ordered.notes, note])


def _lines_of(table: Table, rows: Sequence[int | None]) -> list[int]:
    """Return the lines that these rows alone came from. A transposed table's rows have none."""
    present = [row for row in rows if row is not None]
    if table.summed_lines:
        return [line for row in present for line in table.summed_lines[row]]
    return [] if table.is_transposed else [table.lines[row] for row in present]


def _dropped_lines(table: Table, before: OrderedRows, after: OrderedRows) -> list[int]:
    if before is after:
        return []
    return sorted(set(_lines_of(table, before.rows)).difference(_lines_of(table, after.rows)))


def _lines_of_other_series(table: Table, column: int) -> list[int]:
    """Return the lines of a transposed table that hold neither this series nor its times."""
    used = {column, *(table.time.columns if table.time else ())}
    return [line for other, line in enumerate(table.lines) if other not in used]


# The series, and what is said about it


def _label(ordered: OrderedRows, names: list[str], place: int) -> str:
    """Return the label of a place: its row's name if the rows have names, or else its time."""
    row = ordered.rows[place]
    return names[row] if names and row is not None else ordered.label(place)


def _build_series(table: Table, kept: OrderedRows, numbers: Numbers, names: list[str]) -> Series:
    values = numbers.values
    exact = []
    if len(values) <= MAX_EXACT_VALUES:
        # A number that underflows, such as 1e-99999, counts as 0. Its exact fraction would be huge.
        exact = [text if text and value else "0" for text, value in zip(numbers.texts, values)]
    if kept.is_uneven:
        return Series(values, 1, times=list(map(float, kept.ticks)), _unrounded=exact)
    labels = [_label(kept, names, i) for i in range(len(values))] if names or kept.strays else []
    # The start is counted back from the end, so the forecasts follow on even after a stray.
    start = math.floor(kept.ticks[-1]) - (len(values) - 1) * kept.timeline.step
    timeline = kept.timeline._replace(start=start if table.time else 1)
    period = table.period or kept.timeline.period
    return Series(values, period, timeline, _names=labels, _unrounded=exact)


def _sum_warnings(table: Table, kept: OrderedRows) -> list[str]:
    """Return the warnings of --sum-by that concern the periods that are kept."""
    if not table.summed_lines:
        return []
    warnings = [warning for row, warning in table.row_warnings.items() if row in kept.rows]
    empty_rows = [row for row in kept.rows if row is not None and not table.summed_lines[row]]
    if empty_rows:
        labels = [table.time_label(row) for row in empty_rows]
        warnings.append(Text("periods with no rows count as 0: {labels}", labels=labels))
    return warnings


def _advice_on_holidays(kept: OrderedRows, series: Series) -> str:
    """Advise --time none if the only gaps are days with no row, and the file is in time order."""
    if kept.timeline.unit != "day" or kept.timeline.step > 1 or isinstance(kept.rows, range):
        return ""
    rows = [row for row in kept.rows if row is not None]
    has_empty_cells = sum(map(math.isfinite, series.values)) < len(rows)
    if has_empty_cells or rows != sorted(rows):
        return ""
    return Text("If those days are holidays, skip them with {offer}", offer=Offer("time", "none"))


def _describe_gaps(
    table: Table, column: int, series: Series, rows: Sequence[int | None]
) -> list[Text]:
    """Describe the first few gaps.

    If there are many, a run of times with no row is described only once, so it hides no other gap.
    """
    if all(map(math.isfinite, series.values)):
        return []
    places = [place for place, value in enumerate(series.values) if math.isnan(value)]

    def is_described(place: int) -> bool:
        continues_run = place >= 2 and rows[place] is None and rows[place - 1] is None
        return len(places) <= MAX_DESCRIBED_GAPS or not continues_run

    described = islice(filter(is_described, places), MAX_DESCRIBED_GAPS)
    return [_describe_gap(table, column, series, rows, place) for place in described]


def _describe_gap(
    table: Table, column: int, series: Series, rows: Sequence[int | None], place: int
) -> Text:
    t, row = place + 1, rows[place]
    if row is not None:
        has_labels = series._timeline.unit != "count" or series._names or series.times
        label = series.label(t) if has_labels else f"t = {t}"
        return Text("{label} (line {line})", label=label, line=table.line(row, column))
    before = next((row for row in reversed(rows[:place]) if row is not None), None)
    after = next((row for row in rows[place:] if row is not None), None)
    if before is None or after is None:  # --from or --to has cut the series at this gap
        return Text("{label} (no row)", label=series.label(t))
    return Text(
        "{label} (no row, after line {before} and before line {after})",
        label=series.label(t),
        before=table.line(before, column),
        after=table.line(after, column),
    )


# --divide-by


def divide_readings(reading: Reading, divisor_reading: Reading, name: str) -> Reading:
    """Divide each value by the divisor of the same time. A missing divisor makes a gap.

    Args:
        reading: The values.
        divisor_reading: The whole column of divisors. Any after the last value are kept in the
            series, for its forecasts.
        name: The name of the column of divisors, for messages.
    """
    series = reading.series
    divisor_by_tick = dict(zip(divisor_reading.ticks, divisor_reading.series.values))
    future_ticks = _ticks_after(divisor_reading, reading.ticks[-1])
    divisors = [divisor_by_tick.get(tick, math.nan) for tick in [*reading.ticks, *future_ticks]]
    ratios = [
        _ratio(value, divisor, name, series.label(t))
        for t, (value, divisor) in enumerate(zip(series.values, divisors), 1)
    ]
    if all(map(math.isnan, ratios)):
        raise InputError("no row has both a value and its divisor, {name}", name=name)
    lacking = [t for t, divisor in enumerate(divisors[: len(series)], 1) if math.isnan(divisor)]
    gaps = [
        Text("{label} (no {name})", label=series.label(t), name=name)
        for t in lacking[:MAX_DESCRIBED_GAPS]
    ]
    divided = replace(
        series,
        values=ratios,
        _unrounded=(),
        _divided_by=name,
        divisors=[None if math.isnan(divisor) else divisor for divisor in divisors],
        _later_times=future_ticks if series.times else (),
        notes=[*series.notes, Text("Each value is divided by {name}.", name=name)],
        warnings=list(dict.fromkeys([*series.warnings, *divisor_reading.series.warnings])),
    )
    # A line with no value is not left out after all, if its divisor was read.
    unread = {line for group in divisor_reading.left_out for line in group.lines}
    left_out = []
    for group in reading.left_out:
        if group.lacks_value:
            group = group._replace(lines=[line for line in group.lines if line in unread])
        left_out.append(group)
    return reading._replace(series=divided, gaps=[*reading.gaps, *gaps], left_out=left_out)


def _ticks_after(divisors: Reading, last_tick: float) -> list[float]:
    """Return the divisors' ticks after the last value.

    If the times are evenly spaced, the divisors must run on from the values, as forecasts do.
    """
    follows_on = divisors.series.times or divisors.ticks[0] <= last_tick
    return [tick for tick in divisors.ticks if tick > last_tick] if follows_on else []


def _ratio(value: float, divisor: float, name: str, label: str) -> float:
    if divisor == 0 or math.isinf(value / divisor):
        raise InputError(
            "{--divide-by}: {name} is {value} at {label}, and nothing can be divided by that",
            name=name,
            value=divisor,
            label=label,
        )
    return value / divisor
