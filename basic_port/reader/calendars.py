"""Find the calendar on which a column's times are evenly spaced, which gives the series' period.

Dates from Monday to Friday are uneven on the ordinary calendar. On a "working calendar", which
counts only the open days, they are even and have a period of 5:

    date                  Thu  Fri  Mon  Tue
    ordinary tick           3    4    7    8
    working-day tick        3    4    5    6

Opening hours, and the months in which a resort is open, are counted in the same way. A "stray" is
a row on a closed day, such as a single Sunday. Its tick has a fraction, which sorts it between its
neighbours. Days are counted from 1 January of the year 1, a Monday, so `day % 7` is the weekday.
"""

import math
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import groupby, islice, pairwise
from operator import sub
from typing import NamedTuple

from ..series import SECONDS_A_DAY, Timeline
from .time_labels import MOMENT

SATURDAY, SUNDAY = 5, 6
WEEKEND = {SATURDAY, SUNDAY}
MIN_COVERAGE = 0.8  # an unusual calendar is accepted if this fraction of its times have a row
MIN_MONTHLY_STEP = 25  # dates that are fewer days apart than this do not stand for months
MAX_DRIFT = 5  # by how many days a monthly date may miss the start or the end of its month
REGULAR_FRACTION = 0.6  # the least fraction of the days that lie in weeks with no holiday
# Where weeks 0 and 53 fall in a year of 52 ticks: before the first tick, and after the last.
STRAY_WEEK_TICKS = {0: -0.3, 53: 51.3}


class Spacing(NamedTuple):
    """A timeline that starts at the earliest row, and each row's tick, in the file's order."""

    timeline: Timeline
    ticks: Sequence[float]

    @property
    def span(self) -> int:
        """How many times there are from the first tick to the last, with or without a row."""
        last = self.ticks[-1] if isinstance(self.ticks, range) else max(self.ticks)
        return int(last - self.timeline.start) // self.timeline.step + 1


def even_spacing(unit: str, cycle: int, ticks: Sequence[int]) -> Spacing:
    """Put the ticks on the ordinary calendar, with the longest step that reaches them all.

    >>> spacing = even_spacing("year", 1, [1990, 1995, 2005])
    >>> spacing.timeline.step, spacing.span
    (5, 4)
    """
    differences = set(map(sub, islice(ticks, 1, None), ticks))
    return Spacing(Timeline(unit, cycle, min(ticks), math.gcd(*differences) or 1), ticks)


def _working_spacing(
    unit: str, cycle: int, ticks: Sequence[int], open_parts: Sequence[int]
) -> Spacing:
    """Put the ticks on a working calendar, which counts only the open parts of each cycle."""
    positions: dict[int, float] = {part: position for position, part in enumerate(open_parts)}
    for stray in {tick % cycle for tick in ticks} - positions.keys():
        previous_position = sum(part < stray for part in open_parts) - 1
        positions[stray] = previous_position + stray / cycle  # the fraction records which part
    working_ticks = [tick // cycle * len(open_parts) + positions[tick % cycle] for tick in ticks]
    timeline = Timeline(unit, cycle, int(min(working_ticks)), 1, tuple(open_parts))
    return Spacing(timeline, working_ticks)


def _is_well_covered(spacing: Spacing) -> bool:
    return len(set(spacing.ticks)) >= MIN_COVERAGE * spacing.span


def _possible_counts(ticks: Sequence[int], cycle: int) -> list[int]:
    """Count how often each part of the cycle, such as each weekday, falls in the ticks' range."""
    first, last = min(ticks), max(ticks)
    return [(last - part) // cycle - (first - 1 - part) // cycle for part in range(cycle)]


def spacing_of_moments(seconds: Sequence[int], period: int | None) -> Spacing:
    """Count dates and times of day in seconds, days or months, whichever their spacing suggests."""
    if isinstance(seconds, range) and seconds.step == SECONDS_A_DAY:  # a long file of every day
        first_day = seconds[0] // SECONDS_A_DAY
        return Spacing(Timeline("day", 7, first_day), range(first_day, first_day + len(seconds)))
    plain = even_spacing(*MOMENT, seconds)
    is_complete = plain.span == len(seconds)
    if is_complete and len(seconds) > 2 and plain.timeline.step < SECONDS_A_DAY:
        return plain
    days = [second // SECONDS_A_DAY for second in seconds]
    if is_complete and plain.timeline.step == SECONDS_A_DAY:
        return Spacing(Timeline("day", 7, min(days)), days)
    has_several_a_day = len(set(days)) < len(set(seconds))
    if has_several_a_day:
        return _spacing_of_opening_hours(seconds, days) or plain
    return (
        _spacing_of_monthly_dates(days, period)
        or _spacing_of_days_of_the_month(days)
        or spacing_of_days(days)
    )


def spacing_of_days(days: Sequence[int]) -> Spacing:
    """Count every day or, if some days of the week never have a row, only the working days.

    >>> spacing_of_days([3, 4, 7, 8]).ticks  # Thursday, Friday, Monday, Tuesday
    [3, 4, 5, 6]
    """
    plain = even_spacing("day", 7, days)
    if plain.timeline.step > 1:
        return plain
    seen, possible = Counter(day % 7 for day in set(days)), _possible_counts(days, 7)
    never_seen = {weekday for weekday in range(7) if not seen[weekday] and possible[weekday] > 1}
    weekend_rows = seen[SATURDAY] + seen[SUNDAY]
    weekend_days = possible[SATURDAY] + possible[SUNDAY]
    has_strays = weekend_days >= 4 and 0 < weekend_rows <= max(1, weekend_days // 10)
    is_weekend_closed = has_strays or (weekend_days > 1 and not weekend_rows)
    closed_weekend = WEEKEND if is_weekend_closed else never_seen & {SUNDAY}
    # First try closing every weekday that has no rows, and then only the weekend, or only Sunday.
    for closed in filter(None, (never_seen | closed_weekend, closed_weekend)):
        open_days = [weekday for weekday in range(7) if weekday not in closed]
        working = _working_spacing("day", 7, days, open_days)
        if closed == closed_weekend and not has_strays:  # a usual week needs no more evidence
            return working
        if _is_well_covered(working) and min(seen[weekday] for weekday in open_days) > 1:
            return working
    return plain


def _spacing_of_opening_hours(seconds: Sequence[int], days: list[int]) -> Spacing | None:
    """Count only the times of day that recur, such as 09:00 to 12:00 on every working day."""
    seen = Counter(second % SECONDS_A_DAY for second in set(seconds))
    hours, day_count, daily = sorted(seen), len(set(days)), spacing_of_days(days)
    if len(hours) < 2 or daily.timeline.step > 1 or 2 * min(seen.values()) < max(day_count, 3):
        return None
    step = even_spacing(*MOMENT, seconds).timeline.step
    closed_fraction = 1 - len(hours) * step / SECONDS_A_DAY
    has_closed_hours = closed_fraction > 0.25 or (closed_fraction > 0 and day_count > 3)
    if not (has_closed_hours or daily.timeline.working_positions) or any(
        day % 1 for day in daily.ticks
    ):
        return None
    positions = {hour: position for position, hour in enumerate(hours)}
    ticks = [
        int(day) * len(hours) + positions[second % SECONDS_A_DAY]
        for day, second in zip(daily.ticks, seconds)
    ]
    timeline = Timeline(
        *MOMENT,
        min(ticks),
        working_positions=tuple(hours),
        working_days=daily.timeline.working_positions,
    )
    spacing = Spacing(timeline, ticks)
    return spacing if _is_well_covered(spacing) else None


def _month_tick(day: date) -> int:
    return day.year * 12 + day.month - 1


def _spacing_of_monthly_dates(days: list[int], period: int | None) -> Spacing | None:
    """Count dates such as 2019-01-31, 2019-02-28 as months, or likewise as quarters or years."""
    distinct = sorted(set(days))
    steps = {later - earlier for earlier, later in pairwise(distinct)}
    if min(steps, default=0) < MIN_MONTHLY_STEP:
        return None
    dates = [date.fromordinal(day + 1) for day in days]
    is_four_weekly = len({day.day for day in dates}) > 1 and not any(step % 28 for step in steps)
    dates = without_drift(dates)
    months = list(map(_month_tick, dates))
    if is_four_weekly or len(set(months)) < len(distinct):
        return None
    timeline = even_spacing("year", 12, months).timeline
    if timeline.step % 12 == 0:
        return even_spacing("year", 1, [day.year for day in dates])
    are_month_ends = all(day < date.max and (day + timedelta(1)).day == 1 for day in dates)
    if timeline.step == 3 and are_month_ends and dates[0].month % 3:
        # Fiscal quarters, such as those that end on 31 January and 30 April, keep their dates.
        # They go on a calendar whose one working day is the last of each month.
        return Spacing(
            timeline._replace(unit="monthday", cycle=31, working_positions=(30,)), months
        )
    return spacing_of_months(months, period)


def without_drift(dates: list[date]) -> list[date]:
    """Move dates that fall on both sides of the turn of a month to one side.

    A time zone or a weekend can turn 1 May into 30 April, which is still May's value. Summer time
    does that to seven months of twelve, so month ends win only if they are over two thirds.
    """
    near_end = sum(day.day >= 31 - MAX_DRIFT for day in dates)
    near_start = sum(day.day <= 1 + MAX_DRIFT for day in dates)
    is_drifting = near_end and near_start and near_end + near_start == len(dates)
    if not is_drifting or min(dates).year == date.min.year or max(dates).year == date.max.year:
        return dates
    starts = [(day + timedelta(MAX_DRIFT + 1)).replace(day=1) for day in dates]
    return [start - timedelta(1) for start in starts] if near_end > 2 * near_start else starts


def spacing_of_months(months: Sequence[int], period: int | None) -> Spacing:
    """Count every month, every quarter, or only the months that occur, such as May to July.

    A month is taken as closed once it has been absent three times, or if --period implies it.
    """
    plain = even_spacing("year", 12, months)
    if plain.timeline.step == 3:
        return even_spacing("year", 4, [month // 3 for month in months])
    open_months, possible = sorted({month % 12 for month in months}), _possible_counts(months, 12)
    absences = [possible[month] for month in range(12) if month not in open_months]
    has_closed_months = any(absences) and (min(absences) > 2 or period == len(open_months))
    if plain.timeline.step == 1 and has_closed_months:
        working = _working_spacing("year", 12, months, open_months)
        return working if _is_well_covered(working) else plain
    return plain


def _spacing_of_days_of_the_month(days: list[int]) -> Spacing | None:
    """Count two to four fixed days in each month, such as the 1st and the 16th.

    The days from the 28th on all stand for the month's end.
    """
    if len(set(days)) < 4 or even_spacing("day", 7, days).timeline.step > 1:
        return None
    if len({min(date.fromordinal(day + 1).day, 28) for day in days[:100]}) > 4:
        return None  # the first rows are enough to rule out most files
    dates = [date.fromordinal(day + 1) for day in days]
    month_end = max(day.day for day in dates)
    ticks = [_month_tick(day) * 31 + (month_end if day.day >= 28 else day.day) - 1 for day in dates]
    seen = Counter(tick % 31 for tick in set(ticks))
    if not 2 <= len(seen) <= 4 or min(seen.values()) < 2 or len(set(ticks)) < len(set(days)):
        return None
    working = _working_spacing("monthday", 31, ticks, sorted(seen))
    return working if _is_well_covered(working) else None


def spacing_of_weeks(weeks: Sequence[tuple[int, int]]) -> Spacing:
    """Count (year, week) pairs as ISO weeks, unless years of exactly 52 weeks leave fewer gaps.

    In years of 52 weeks, a week 0 or 53 is a stray.
    """
    ticks = [year * 52 + STRAY_WEEK_TICKS.get(week, week - 1) for year, week in weeks]
    by_52 = even_spacing("yearweek", 52, [int(tick) for tick in ticks])._replace(ticks=ticks)
    try:
        mondays = [date.fromisocalendar(year, week, 1) for year, week in weeks]
    except ValueError:  # ISO has no such week
        return by_52
    iso = even_spacing("week", 52, [monday.toordinal() // 7 for monday in mondays])
    stray_count = len({tick for tick in ticks if tick % 1})
    return iso if iso.span <= by_52.span + stray_count else by_52


def spacing_of_seasons(unit: str, cycle: int, seasons: list[int]) -> Spacing:
    """Count seasons or weekdays that have no year, by taking each as the next after the row above.

    >>> spacing_of_seasons("season", 12, [10, 11, 0]).ticks  # November, December, January
    [10, 11, 12]
    """
    open_days: list[int] = []
    if unit == "weekday" and len(seasons) > 6:
        seen = Counter(seasons)
        # Unless every day recurs, the week runs from Monday to Friday or to the latest day seen.
        open_days = sorted(seen) if min(seen.values()) > 1 else [*range(max(*seasons, 4) + 1)]
    steps = [(later - earlier) % cycle for earlier, later in pairwise(seasons)]
    runs_backwards = steps.count(cycle - 1) > steps.count(1)
    ticks = [seasons[0]]
    for step in steps:
        ticks.append(ticks[-1] + (step - cycle if runs_backwards and step else step))
    if 1 < len(open_days) < 7:
        return _working_spacing(unit, cycle, ticks, open_days)
    return even_spacing(unit, cycle, ticks)


def first_shifted_day(days: Sequence[int]) -> int | None:
    """Detect a working week that moves by one day, and return the first day outside the old week.

    A program that writes local midnight in UTC turns Monday to Friday into Sunday to Thursday for
    half of the year. Read as they stand, such dates have a week of six days, and a gap in each
    week. The result is None if the weeks do not move in that way.

    >>> first_shifted_day([0, 1, 2, 3, 4, 7, 8, 9, 10, 11, 13, 14, 15, 16, 17])
    13
    """
    runs = _runs_of_consecutive_days(days)
    week_length = Counter(map(len, runs)).most_common(1)[0][0]
    starts = [run[0] for run in runs if len(run) == week_length]
    is_regular = len(starts) * week_length >= REGULAR_FRACTION * sum(map(len, runs))
    if not (4 <= week_length <= 6 and is_regular) or len({day % 7 for day in starts}) != 2:
        return None
    shifts = [(earlier, later) for earlier, later in pairwise(starts) if (later - earlier) % 7]
    most_shifts = 1 + (starts[-1] - starts[0]) // 120  # the clocks change twice a year
    old_start, new_start = shifts[0]
    if (new_start - old_start) % 7 not in (1, 6) or len(shifts) > most_shifts:
        return None
    return min(day for day in days if day > old_start and (day - old_start) % 7 >= week_length)


def _runs_of_consecutive_days(days: Sequence[int]) -> list[list[int]]:
    # Within a run, the day and its position both grow by one, so their difference is constant.
    groups = groupby(enumerate(sorted(set(days))), key=lambda pair: pair[1] - pair[0])
    return [[day for _, day in group] for _, group in groups]
