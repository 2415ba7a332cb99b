"""Add up rows, such as transactions, by day, week, month, quarter or year. This is --sum-by.

    2021-01-01,2
    2021-01-19,5     --sum-by month     2021-01,7
    2021-02-02,4                        2021-02,4

The sums make a new Table, which is then read like any other. In this file a "period" is one such
day, week, month, quarter or year, and `by` is the option's value, which says which.
"""

from collections import defaultdict
from dataclasses import replace
from datetime import date
from decimal import Decimal

from ..limits import MAX_VALUES, require_at_most
from ..messages import InputError, Offer, Setting, Text
from ..series import SECONDS_A_DAY, Timeline
from .calendars import Spacing, spacing_of_days
from .cells import StoredNumber
from .date_columns import TimeColumns
from .grid import Row
from .numbers import Numbers
from .row_times import parsed_times
from .suggestions import with_advice
from .table import Table
from .ticks import Times
from .time_labels import MOMENT, LabelStyle, parse_time_label, seconds_covered

PERIODS_PER_YEAR = {"month": 12, "quarter": 4, "year": 1}
MAX_DAYS_IN_PERIOD = {"day": 1, "week": 7, "month": 31, "quarter": 92, "year": 366}
SUM_COLUMN = 1  # in the table of sums, whose column 0 holds the labels


def sum_by_period(
    table: Table, column: int, numbers: Numbers, times: Times, by: str
) -> tuple[Table, Times]:
    """Return a table of one column's sums, with a row for every period, and the periods' times.

    The sums are exact. A period with no rows has the sum 0, and one with a gap is itself a gap.
    `numbers` and `times` are those of the table's rows.
    """
    days = _first_days(table, times, by)
    periods = _periods_of(days, by)
    require_at_most(periods.span, MAX_VALUES, Text("values"))
    rows_by_tick: dict[float, list[int]] = defaultdict(list)
    for row, tick in enumerate(periods.ticks):
        rows_by_tick[tick].append(row)
    timeline = periods.timeline
    ticks = range(timeline.start, timeline.start + periods.span)

    sum_rows: list[Row] = []
    lines: list[int] = []
    for t, tick in enumerate(ticks, 1):
        # Any gap is sorted first, so that a message about this period will name the gap's line.
        rows = sorted(rows_by_tick.get(tick, ()), key=lambda row: bool(numbers.texts[row]))
        texts = [numbers.texts[row] for row in rows]
        amount = StoredNumber(sum(map(Decimal, texts))) if all(texts) else "NA"
        sum_rows.append((timeline.label(t), amount))
        lines.append(table.line(rows[0], column) if rows else lines[-1])

    note = Text(
        "Sums: {count} rows were added up with {setting}.",
        count=len(days),
        setting=Setting("sum-by", by),
    )
    sums = replace(
        table,
        names=["", table.names[column]],
        rows=sum_rows,
        lines=lines,
        time=TimeColumns([0]),
        numeric=[SUM_COLUMN],
        is_transposed=False,
        notes=[*table.notes, *numbers.notes, note],
        warnings=[*table.warnings, *numbers.warnings],
        row_warnings=_incomplete_period_warnings(days, times, by, timeline, len(sum_rows)),
        summed_lines=[
            [table.line(row, column) for row in rows_by_tick.get(tick, ())] for tick in ticks
        ],
    )
    return sums, times._replace(timeline=timeline, ticks=ticks)


def no_dates_error() -> InputError:
    """Return the error for --sum-by on rows that have no dates."""
    return InputError("{--sum-by} needs a column of dates, and none was found")


def _first_days(table: Table, times: Times, by: str) -> list[int]:
    """Return the day on which each row's time begins."""
    if not times.timeline.has_year:
        raise InputError("{--sum-by} needs dates with their year, and these have none")
    if times.timeline.unit in ("count", "season", "weekday"):
        raise no_dates_error()
    row_times = parsed_times(table, times)
    distinct = set(row_times)
    seconds_of = {time: seconds for time in distinct if (seconds := seconds_covered(time))}
    if not seconds_of or len(seconds_of) < len(distinct):
        raise no_dates_error()
    duration = len(next(iter(seconds_of.values())))
    if times.kind != MOMENT and duration > MAX_DAYS_IN_PERIOD[by] * SECONDS_A_DAY:
        raise InputError(
            "{setting} is not possible, because each row already covers a longer time",
            setting=Setting("sum-by", by),
        )
    day_of = {time: seconds.start // SECONDS_A_DAY for time, seconds in seconds_of.items()}
    return [day_of[time] for time in row_times]


def _period_tick(day: int, by: str) -> int:
    """Return the tick of the period that a day falls in. Weeks begin on Monday, as day 0 is."""
    if by not in PERIODS_PER_YEAR:
        return day // MAX_DAYS_IN_PERIOD[by]
    when = date.fromordinal(min(max(day + 1, 1), date.max.toordinal()))
    return (when.year * 12 + when.month - 1) * PERIODS_PER_YEAR[by] // 12


def _periods_of(days: list[int], by: str) -> Spacing:
    """Return each row's period. In daily sums, a weekday that never has a row is closed, not 0."""
    if by == "day":
        daily = spacing_of_days(days)
        if daily.timeline.working_positions and not any(tick % 1 for tick in daily.ticks):
            return daily
    tick_of = {day: _period_tick(day, by) for day in set(days)}
    if by in PERIODS_PER_YEAR:
        unit, cycle = "year", PERIODS_PER_YEAR[by]
    else:
        unit, cycle = by, 7 if by == "day" else 52
    return Spacing(Timeline(unit, cycle, min(tick_of.values())), [tick_of[day] for day in days])


def _incomplete_period_warnings(
    days: list[int], times: Times, by: str, timeline: Timeline, period_count: int
) -> dict[int, Text]:
    """Warn of a first or last period that the rows do not cover. The keys are rows of the sums.

    A period is incomplete if one more row, beyond that end of the file, would still fall in it.
    """
    warnings = {}
    ends = ((1, -1, min(days), "from"), (period_count, 1, max(days), "to"))
    for t, direction, end_day, option in ends:
        if _period_tick(_day_beyond(end_day, direction, times), by) == _period_tick(end_day, by):
            problem = Text("the sum of {label} may be incomplete", label=timeline.label(t))
            offer = Offer(option, timeline.label(t - direction))
            advice = Text("To leave it out, give {offer}", offer=offer)
            warnings[t - 1] = with_advice(problem, advice if period_count > 2 else "")
    return warnings


def _day_beyond(end_day: int, direction: int, times: Times) -> int:
    """Return the day of the row that would come after the last (+1) or before the first (−1)."""
    timeline = times.timeline
    is_regular = 2 * len(set(times.ticks)) > times.span
    is_every_day = timeline.unit == "day" and timeline.step == 1 and not timeline.working_positions
    if is_regular and not is_every_day:
        label = timeline.label(times.span + 1 if direction > 0 else 0)
        parsed = parse_time_label(label, LabelStyle())
        if parsed and (seconds := seconds_covered(parsed)):
            return seconds.start // SECONDS_A_DAY
    return end_day + direction
