"""Give a table's rows their times, which all its columns share, or check a table that has none.

`ticks.py` parses the labels. This file applies the result to the table: it drops the rows that do
not belong to the series, and names the line of a label that cannot be read.

With no times, the values keep the file's order, and nothing can show a missing or misplaced row.
The last functions here warn when there are signs that the order is not to be trusted.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ..messages import Offer, Setting, Text
from ..numerics.sums import total
from ..progress import Progress, ignore_progress
from ..series import SECONDS_A_DAY
from .calendars import first_shifted_day
from .cells import MISSING_CODES, fold_name, has_digit, is_missing
from .date_columns import YEAR_COLUMN_NAMES
from .grid import cell_at
from .layout import ReadOptions
from .suggestions import choice_of, error_with_advice, lines_text, with_advice
from .table import Table
from .ticks import Times, UnreadableLabel, parse_labels, read_counts, read_times
from .time_labels import ParsedTime, is_dated, parse_in_either_order, unit_of


def read_row_times(
    table: Table, options: ReadOptions, progress: Progress = ignore_progress
) -> tuple[Table, Times]:
    """Return the table with only the rows that belong to the series, and the times of those rows.

    The table must have time columns. The rows that may be dropped are those of another frequency,
    and empty rows for closed days.
    """
    assert table.time
    time_columns, labels = table.time.columns, table.time.labels(table.rows)
    try:
        if table.time.is_count:
            times = read_counts(labels)
        else:
            times = read_times(labels, options.dates, options.period, progress)
    except UnreadableLabel as error:
        if one_frequency := _keep_one_frequency(table, labels, options.period):
            return read_row_times(one_frequency, options, progress)
        line, label = table.time_line(error.row), table.time_label(error.row)
        raise error_with_advice(
            Text("line {line}: '{label}' is not a date like the others", line=line, label=label),
            advice_to_drop_end_line(table, error.row),
            advice_to_ignore_times(),
        ) from None
    table, times = _drop_closed_days(table, times, options) or (table, times)
    if options.sum_by is None:
        _refuse_shifted_weeks(table, times)
    note = Text("Times: column {names}.", names=[table.title(column) for column in time_columns])
    return table, times._replace(notes=[note, *times.notes])


def parsed_times(table: Table, times: Times) -> list[ParsedTime]:
    """Return each row's time as its label states it, before it was put on a calendar."""
    assert table.time
    kind, ticks = parse_labels(table.time.labels(table.rows), times.style)
    return [(kind, tick) for tick in ticks]


def advice_to_drop_end_line(table: Table, row: int) -> str:
    """Advise the --lines that leaves a row out, if it is on the first or last line. Else ""."""
    lines = table.lines
    if table.is_transposed or lines[0] == lines[-1] or lines[row] not in (lines[0], lines[-1]):
        return ""
    others = [line for line in lines if line != lines[row]]
    offer = Offer("lines", f"{min(others)}:{max(others)}")
    return Text("To leave that line out, give {offer}", offer=offer)


def advice_to_ignore_times() -> Text:
    """Advise `--time none`, which gets past any problem with the times."""
    return Text(
        "To ignore the times and keep the file's order, give {offer}", offer=Offer("time", "none")
    )


def _keep_one_frequency(table: Table, labels: list[str], period: int | None) -> Table | None:
    """Keep only the years, the quarters or the months of a column that mixes them.

    --period chooses which. Otherwise the commonest are kept, with a warning. The result is None if
    the labels are not such a mixture:

        2030,7
        2030 Q1,1
        2030 JAN,4
    """
    rows_by_cycle: dict[int, list[int]] = defaultdict(list)
    for row, label in enumerate(labels):
        parsed = parse_in_either_order(label)
        if parsed is None or unit_of(parsed) != "year":
            return None
        (_, cycle), _ = parsed
        rows_by_cycle[cycle].append(row)
    if len(rows_by_cycle) < 2:
        return None
    reason = Text("times of another frequency")
    if period is not None and period in rows_by_cycle:
        return table.keep_rows(rows_by_cycle[period], reason)

    commonest = max(rows_by_cycle, key=lambda cycle: (len(rows_by_cycle[cycle]), cycle))
    if len(labels) - len(rows_by_cycle[commonest]) < 2:  # a single odd label is reported instead
        return None
    kept = table.keep_rows(rows_by_cycle[commonest], reason, could_be_data=True)
    lines = [table.lines[0]] if table.is_transposed else kept.left_out[-1].lines
    problem = Text(
        "the times mix frequencies. Those of period {period} are read, and not the others "
        "({lines})",
        period=commonest,
        lines=lines_text(lines),
    )
    offers = choice_of([Offer("period", cycle) for cycle in sorted(rows_by_cycle)])
    warning = with_advice(problem, Text("Choose with {offers}", offers=offers))
    return replace(kept, warnings=[*kept.warnings, warning])


def _drop_closed_days(
    table: Table, times: Times, options: ReadOptions
) -> tuple[Table, Times] | None:
    """Drop the rows of any weekday that never has a value, or return None if there are none.

    Some files have such a row for every Saturday and Sunday:

        2024-01-05,31
        2024-01-06,NA
        2024-01-07,NA
        2024-01-08,28
    """
    if times.timeline.unit != "day" or times.timeline.step > 1 or not table.time:
        return None
    cells = table.cells(table.numeric[0])
    if isinstance(times.ticks, range):  # every day has a row, so one week shows any closed day
        cells = cells[:7]
    if MISSING_CODES.isdisjoint(map(str.lower, cells)):
        return None  # the quick way, for a long file with no gaps
    empty_rows = {
        i
        for i, row in enumerate(table.rows)
        if all(is_missing(cell_at(row, column)) for column in table.numeric)
    }
    if not empty_rows:
        return None
    weekdays = [day % 7 for day in _days_of(table, times)]
    open_days = {weekday for row, weekday in enumerate(weekdays) if row not in empty_rows}
    open_rows = [row for row, weekday in enumerate(weekdays) if weekday in open_days]
    closed_count = len(weekdays) - len(open_rows)
    has_every_day = not times.timeline.working_positions and times.span == len(weekdays)
    # If the dates alone show no working week, we ask for as many empty days as two weekends have.
    if len(open_rows) < 3 or closed_count < (4 if has_every_day else 1):
        return None
    kept = table.keep_rows(open_rows, Text("a non-working day, with no value"))
    kept_times = read_times(table.time.labels(kept.rows), options.dates, options.period)
    if times.timeline.has_year:
        has_same_open_days = set(kept_times.timeline.working_positions) == open_days
    else:  # another year may have been assumed, so only the number of open days can be compared
        has_same_open_days = len(kept_times.timeline.working_positions) == len(open_days)
    return (kept, kept_times) if has_same_open_days else None


def _refuse_shifted_weeks(table: Table, times: Times) -> None:
    """Raise InputError if the working week moves by a day, which would give a wrong period."""
    timeline = times.timeline
    has_every_day = times.span == len(times.ticks) and not timeline.working_positions
    if timeline.unit != "day" or timeline.step > 1 or has_every_day:
        return
    days = _days_of(table, times)
    if (shifted := first_shifted_day(days)) is not None:
        row = days.index(shifted)
        problem = Text(
            "line {line}: from '{label}' on, the working week begins on another day, "
            "perhaps because of summer time",
            line=table.time_line(row),
            label=table.time_label(row),
        )
        raise error_with_advice(
            problem,
            Text("Correct the dates or, to ignore them, give {offer}", offer=Offer("time", "none")),
        )


def _days_of(table: Table, times: Times) -> Sequence[int]:
    """Return each row's day, counted from a Monday."""
    return times.assumed_days or [tick // SECONDS_A_DAY for _, tick in parsed_times(table, times)]


# Tables that have no times


def row_names(table: Table) -> list[str]:
    """Return the first text column whose cells mostly differ, to label the values, or else []."""
    columns = (table.cells(column) for column in table.text_columns)
    return next((cells for cells in columns if 2 * len(set(cells)) > len(cells) > 2), [])


def unrecognised_times_warnings(table: Table) -> list[Text]:
    """Warn if the labels or a column's name suggest times that the reader did not recognise."""
    labels = row_names(table)
    time_names = [name for name in table.names if fold_name(name) in YEAR_COLUMN_NAMES]
    if labels and has_digit(labels[0]):
        problem = Text("labels such as '{label}' are not read as dates", label=labels[0])
    elif time_names and len(table.names) > 1:
        problem = Text(
            "the column '{name}' is not read as times: t is 1, 2, 3 …", name=time_names[0]
        )
    else:
        return []
    advice = Text("If the file's order is right, give {offer}", offer=Offer("time", "none"))
    return [with_advice(problem, advice)]


def newest_first_warnings(table: Table) -> list[Text]:
    """Warn if the dates that `--time none` ignores run from the newest to the oldest."""
    for column in range(min(len(table.names), 20)):
        ends = [cell_at(row, column) for row in (table.rows[0], table.rows[-1])]
        if column not in table.numeric and all(map(is_dated, ends)):
            first, last = map(parse_in_either_order, ends)
            if first and last and first > last:
                warning = Text(
                    "the dates run newest first, and with {setting} so does the series",
                    setting=Setting("time", "none"),
                )
                return [warning]
    return []


def final_total_warnings(table: Table, values: list[float]) -> list[Text]:
    """Warn if the last value is the sum of the others, as it is in 1, 2, 4, 8, 15."""
    if len(values) > 4 and values[-1] and math.isclose(total(values[:-1]), values[-1]):
        last_row = len(table.rows) - 1
        problem = Text(
            "the last value, on line {line}, is the sum of the others: it may be a total",
            line=table.line(last_row, table.numeric[0]),
        )
        return [with_advice(problem, advice_to_drop_end_line(table, last_row))]
    return []
