"""Put a table's rows in time order, with a place for every time, and keep --from to --to.

A "place" is a position in the finished series, counted from 0, so it is t − 1:

    row  label         place  row
    0    2020Q2        0      2       2019Q3
    1    2019Q4   →    1      1       2019Q4
    2    2019Q3        2      None    2020Q1 has no row, so it is a gap
                       3      0       2020Q2
"""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice, pairwise
from operator import lt
from typing import NamedTuple

from ..limits import MAX_VALUES, require_at_most
from ..messages import ChoiceNeeded, InputError, Offer, Text, as_name
from ..series import PLAIN_COUNT, Timeline
from .cells import fold_name
from .row_times import advice_to_ignore_times
from .suggestions import (
    MAX_SHOWN_OFFERS,
    choice_of,
    error_with_advice,
    join_with_or,
    lines_text,
    with_advice,
)
from .table import Table, columns_naming_series, where_offers
from .ticks import Times
from .time_labels import LabelStyle, month_and_day, parse_time_label, seconds_covered

LabelAt = Callable[[int], str]  # returns the label of a place

MIN_DISTINCT_FRACTION = 0.9  # of the rows of stacked series, a few of which may be copies
# The --sum-by that would merge rows with equal times, for a timeline's unit and cycle.
SUM_PERIOD_OF_TIMELINE = {
    ("year", 1): "year",
    ("year", 4): "quarter",
    ("year", 12): "month",
    ("week", 52): "week",
    ("yearweek", 52): "week",
}


class OrderedRows(NamedTuple):
    """A table's rows in time order.

    Attributes:
        rows: The table's row for each place, or None if that time has no row.
        ticks: The tick of each place.
        timeline: The calendar that the ticks count on.
        is_uneven: The times have no regular step, so the ticks are kept as the series' times.
        strays: The rows that fall between the calendar's times, such as a Sunday among weekdays.
        notes: What was decided.
        warnings: The decisions that may be wrong.
    """

    rows: Sequence[int | None]
    ticks: Sequence[float]
    timeline: Timeline = PLAIN_COUNT
    is_uneven: bool = False
    strays: frozenset[int] = frozenset()
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()

    def cut(self, start: int, stop: int) -> "OrderedRows":
        """Return only the places from `start` up to, but not including, `stop`."""
        return self._replace(rows=self.rows[start:stop], ticks=self.ticks[start:stop])

    def label(self, place: int) -> str:
        """Return the standard label of the time at a place, such as 2019-Q3."""
        timeline, tick = self.timeline, self.ticks[place]
        if self.rows[place] not in self.strays:
            return timeline._replace(start=int(tick)).label(1)
        # The fraction in a stray's tick tells which week, or which day of the week, it is.
        if timeline.unit == "yearweek":
            year, week = divmod(round(tick), 52)
            return f"{year}-W{53 if week else 0:02}"
        week, weekday = math.floor(tick) // len(timeline.working_positions), round(tick % 1 * 7)
        return timeline._replace(working_positions=(), start=week * 7 + weekday).label(1)


def in_file_order(table: Table) -> OrderedRows:
    """Return the rows of a table that has no times, in the order in which they stand."""
    count = len(table.rows)
    note = Text("Times: none, so the values keep the file's order.")
    return OrderedRows(range(count), range(1, count + 1), notes=[note])


def in_time_order(table: Table, times: Times, column: int) -> OrderedRows:
    """Sort the rows by time, and insert a place for each time that has no row.

    `column` holds the values. It matters only to the advice in an error.

    Raises:
        InputError: If a time is repeated, or if dates have no regular step.
    """
    ticks, notes, warnings = times.ticks, [*times.notes], [*times.warnings]
    rows: Sequence[int] = range(len(ticks))
    is_increasing = isinstance(ticks, range) or all(map(lt, ticks, islice(ticks, 1, None)))
    if not is_increasing:
        if len(set(ticks)) < len(ticks):
            raise _repeated_time_error(table, times, column)
        rows = sorted(rows, key=ticks.__getitem__)
        notes.append(Text("Order: the rows were put oldest first."))
        warnings += _misplaced_row_warnings(table, rows)
        ticks = [ticks[row] for row in rows]
    ordered = OrderedRows(rows, ticks, times.timeline, notes=notes, warnings=warnings)
    if times.timeline.working_positions or times.timeline.unit == "yearweek":
        strays = frozenset(row for row, tick in zip(rows, ticks) if tick % 1)
        ordered = ordered._replace(strays=strays)

    step = times.timeline.step
    span = (math.floor(ticks[-1]) - math.ceil(ticks[0])) // step + 1
    if span + len(ordered.strays) == len(ticks):  # every time has a row
        return ordered
    # If most steps skip a time, or most times have no row, then these are not occasional gaps.
    regular_steps = sum(later - earlier <= step for earlier, later in pairwise(ticks))
    if 2 * regular_steps < len(ticks) - 1 or span > 2 * len(ticks) + 12:
        return _as_uneven(table, ordered, rows)
    require_at_most(span, MAX_VALUES, Text("values"))
    return _insert_missing_times(ordered, step)


def _insert_missing_times(ordered: OrderedRows, step: int) -> OrderedRows:
    rows, ticks = [ordered.rows[0]], [ordered.ticks[0]]
    for row, (previous, tick) in zip(islice(ordered.rows, 1, None), pairwise(ordered.ticks)):
        missing = range(math.floor(previous) + step, math.ceil(tick), step)
        rows += [*[None] * len(missing), row]
        ticks += [*missing, tick]
    return ordered._replace(rows=rows, ticks=ticks)


def _as_uneven(table: Table, ordered: OrderedRows, rows: Sequence[int]) -> OrderedRows:
    """Accept uneven years or numbers, such as 1904, 1909, 1925. Refuse any other uneven times."""
    steps = [later - earlier for earlier, later in pairwise(ordered.ticks)]
    median = sorted(steps)[(len(steps) - 1) // 2]
    oddest = max(range(len(steps)), key=lambda i: abs(math.log(steps[i] / median)))
    earlier_row, later_row = rows[oddest], rows[oddest + 1]
    step = Text(
        "the most irregular step is from '{early}' (line {first}) to '{late}' (line {second})",
        early=table.time_label(earlier_row),
        first=table.time_line(earlier_row),
        late=table.time_label(later_row),
        second=table.time_line(later_row),
    )
    if ordered.timeline.cycle > 1:
        raise error_with_advice(
            Text("the dates are not evenly spaced: {step}", step=step),
            next(iter(_misplaced_row_warnings(table, rows)), advice_on_suspect_lines(table)),
            _advice_to_sum(ordered.timeline, ["month", "week"]),
            advice_to_ignore_times(),
        )
    warning = Text(
        "the times are unevenly spaced, so each label is used as the value of t; {step}", step=step
    )
    return ordered._replace(is_uneven=True, warnings=[*ordered.warnings, warning])


# Errors and warnings about the order


def advice_on_suspect_lines(table: Table) -> str:
    """Point to the left-out lines that could be data, since they may explain an error. Else ""."""
    lines = table.suspect_lines
    return (
        Text("The cause may be in what was left out: {lines}", lines=lines_text(lines))
        if lines
        else ""
    )


def _advice_to_sum(timeline: Timeline, periods_for_days: list[str]) -> str:
    """Advise --sum-by. Days and hours could go into several periods, so the caller names them."""
    if timeline.unit in ("second", "day", "monthday"):
        periods = periods_for_days
    elif period := SUM_PERIOD_OF_TIMELINE.get((timeline.unit, timeline.cycle)):
        periods = [period]
    else:
        return ""
    offers = join_with_or([Offer("sum-by", period) for period in periods])
    return Text("To add the rows up, give {offers}", offers=offers)


def _misplaced_row_warnings(table: Table, sorted_rows: Sequence[int]) -> list[Text]:
    """Warn if moving a single row would sort the file, since its time is probably mistyped.

    An example is the 2030 in 2031, 2032, 2033, 2034, 2030. The file may run in either direction.
    """
    if len(sorted_rows) < 4 or table.is_crosstab:
        return []
    for rows in (sorted_rows, sorted_rows[::-1]):
        moved = [place for place, row in enumerate(rows) if row != place]
        if not moved:
            return []
        first, last = moved[0], moved[-1]
        stretch, misplaced = list(rows[first : last + 1]), []
        if stretch == [*range(first + 1, last + 1), first]:
            misplaced.append(first)
        if stretch == [last, *range(first, last)]:  # if two neighbours are swapped, both apply
            misplaced.append(last)
        if misplaced:
            return [
                Text(
                    "line {line}: '{label}' is out of order",
                    line=table.time_line(row),
                    label=table.time_label(row),
                )
                for row in misplaced
            ]
    return []


def _repeated_time_error(table: Table, times: Times, column: int) -> InputError:
    """Return the error for the first repeated time, with the likeliest remedy first.

    If most times are repeated, and other columns tell the rows apart, the file stacks several
    series and needs --where. Otherwise its rows are probably transactions, and need --sum-by.
    """
    first_row_of: dict[float, int] = {}
    for row, tick in enumerate(times.ticks):
        if tick in first_row_of:
            break
        first_row_of[tick] = row
    line, first_line = table.time_line(row), table.time_line(first_row_of[tick])
    problem = Text(
        "line {line}: '{label}' repeats the time of line {first}",
        line=line,
        label=table.time_label(row),
        first=first_line,
    )
    rows_per_time = Counter(times.ticks)
    time_count, repeated_count = len(rows_per_time), sum(n > 1 for n in rows_per_time.values())
    has_most_times = 2 * time_count > times.span
    is_stacked = 2 * repeated_count > time_count and has_most_times
    groups = _grouping_columns(table, times, column) if repeated_count > 1 or time_count < 4 else []
    periods = ["day", "month"] if has_most_times else ["month", "week"]
    suspects = advice_on_suspect_lines(table)

    if is_stacked and groups and _tell_rows_apart(table, times, groups):
        offers = choice_of(where_offers(table, groups))
        to_choose = Text("If the file has several series, give {offers}", offers=offers)
        to_sum = _advice_to_sum(times.timeline, periods[:1]) or advice_to_ignore_times()
        question = Text("These data hold several series, one below another. Which do you want?")
        return ChoiceNeeded(with_advice(problem, suspects, to_choose, to_sum), question)

    to_delete = to_cut = to_filter = ""
    if len(set(table.rows)) == time_count and line != first_line:  # every repeat is a copy
        problem = Text("line {line} is an exact copy of line {first}", line=line, first=first_line)
        to_delete = Text("Delete it if it is a mistake")
    if is_stacked and row == time_count > 2 and not table.is_transposed:
        lines = Offer("lines", f"{table.lines[0]}:{table.lines[row - 1]}")
        to_cut = Text("If another table begins there, give {offer}", offer=lines)
    elif groups:
        offer = where_offers(table, groups[:1])[0]
        to_filter = Text("To keep one group of rows, give, for example, {offer}", offer=offer)
    has_other_remedy = to_delete or to_cut or to_filter
    to_sum = _advice_to_sum(times.timeline, periods[:1] if has_other_remedy else periods)
    remedies = filter(None, [to_delete, to_cut, to_sum, to_filter, advice_to_ignore_times()])
    return error_with_advice(problem, suspects, *islice(remedies, MAX_SHOWN_OFFERS))


def _grouping_columns(table: Table, times: Times, column: int) -> list[int]:
    """Return the columns, other than the values, that could say which series a row belongs to.

    A column of numbers must hold codes: no more of them than the most rows that one time has.
    """
    most_rows = max(Counter(times.ticks).values())
    codes = [c for c in table.numeric if len(set(table.cells(c))) <= most_rows]
    return columns_naming_series(table, [c for c in table.text_columns + codes if c != column])


def _tell_rows_apart(table: Table, times: Times, columns: list[int]) -> bool:
    """Tell whether these columns and the time identify nearly every row."""
    distinct = set(zip(times.ticks, *map(table.cells, columns)))
    return len(distinct) >= MIN_DISTINCT_FRACTION * len(table.rows)


def calendar_warnings(table: Table, ordered: OrderedRows, period: int | None) -> list[Text]:
    """Warn of whatever puts the seasons out of step with the calendar.

    The methods count seasons by position, so an extra day or week shifts every later season. So
    does a --period that differs from the number of days in the file's week.
    """
    timeline, warnings = ordered.timeline, []
    extra_rows: list[int | None] = []
    if timeline.unit == "week":
        places = zip(ordered.rows, ordered.ticks)
        extra_rows = [row for row, tick in places if _is_week_53(timeline, tick)]
    elif ordered.strays:
        extra_rows = [row for row in ordered.rows if row in ordered.strays]
    if extra_lines := [table.time_line(row) for row in extra_rows if row is not None]:
        lines = lines_text(extra_lines)
        if timeline.unit == "day":
            problem = Text(
                "a weekend day among working days shifts the later seasons ({lines})", lines=lines
            )
            offer = Offer("time", "none")
            advice = Text("Delete it or, to ignore the dates, give {offer}", offer=offer)
            warnings.append(with_advice(problem, advice))
        else:
            warnings.append(
                Text("a week 53 or 0 shifts the later seasons by a week ({lines})", lines=lines)
            )
    is_daily = timeline.unit == "day" and timeline.step == 1
    if is_daily and period in (5, 6, 7) and period != timeline.period:
        warnings.append(
            Text(
                "the dates have {days} days a week, which does not match a period of {period}",
                days=timeline.period,
                period=period,
            )
        )
    return warnings


def _is_week_53(timeline: Timeline, tick: float) -> bool:
    return timeline._replace(start=int(tick)).label(1).endswith("W53")


# --from and --to


def places_between(
    start: object, end: object, count: int, label_at: LabelAt, style: LabelStyle
) -> range:
    """Return the places that --from and --to keep: those within the bounds or overlapping them.

    Args:
        start: The value of --from, or None.
        end: The value of --to, or None.
        count: How many places the series has.
        label_at: Returns the label of a place.
        style: The style of the file's labels, in which the bounds are parsed too.
    """
    first, stop = 0, count
    if start is not None:
        first = _places_named("--from", str(start), count, label_at, style).start
    if end is not None:
        stop = _places_named("--to", str(end), count, label_at, style).stop
    if first >= stop:
        raise InputError(
            "{--from} and {--to} leave no values: the series runs from {first} to {last}",
            first=label_at(0),
            last=label_at(count - 1),
        )
    return range(first, stop)


def _places_named(
    option: str, bound: str, count: int, label_at: LabelAt, style: LabelStyle
) -> range:
    """Return the places that one bound names: as a time, or else as a row's label, or as a t.

    As a time, 2019 names every month of 2019.
    """
    places = range(count)
    wanted = _seconds_of(bound.strip(), style._replace(utc_offset=None))
    if wanted and style.has_year and _seconds_of(label_at(0), LabelStyle()):
        first = bisect_left(places, True, key=lambda i: _end_second(label_at(i)) > wanted.start)
        stop = bisect_left(places, True, key=lambda i: _start_second(label_at(i)) >= wanted.stop)
        # A bound such as 1500 that matches no year may still be a t.
        if first < stop or not bound.isdecimal() or int(bound) > count:
            return range(first, stop)
    matches = [i for i in places if fold_name(label_at(i)) == fold_name(bound)]
    if not style.has_year and (day := month_and_day(bound)):
        matches = [i for i in places if month_and_day(label_at(i)) == day]
    if matches:
        return range(matches[0], matches[-1] + 1)
    if bound.isdecimal() and len(bound) < 9 and 1 <= int(bound) <= count:
        return range(int(bound) - 1, int(bound))
    raise InputError(
        "{option}: '{bound}' is neither a label, such as {label}, nor a t from 1 to {count}",
        option=as_name(option),
        bound=bound,
        label=label_at(0),
        count=count,
    )


def _seconds_of(label: str, style: LabelStyle) -> range | None:
    parsed = parse_time_label(label, style)
    return seconds_covered(parsed) if parsed else None


def _start_second(label: str) -> int:
    seconds = _seconds_of(label, LabelStyle())
    return seconds.start if seconds else 0


def _end_second(label: str) -> int:
    seconds = _seconds_of(label, LabelStyle())
    if seconds is None:
        return 0
    return seconds.start + 1 if ":" in label else seconds.stop  # 00:00 is not its whole day
