"""The `Series`: the values of a time series, with what is known of their times.

The reader makes a Series from a file, `as_series` makes one from a Python caller's numbers, and
every method takes one. Its `Timeline` gives the label and the season of any time t, a forecast's
included. `outliers_of` finds the values that it warns of as possible typing mistakes.
"""

import math
from collections.abc import Iterable, Mapping, Sequence, Set, Sized
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache
from itertools import cycle, islice, pairwise
from os import PathLike
from statistics import median
from typing import Any, NamedTuple

from .limits import (
    MAX_PERIOD,
    MAX_SEARCHED_VALUES,
    MAX_VALUES,
    as_float,
    require_at_most,
    require_int,
)
from .messages import InputError, Text, as_name, format_number
from .records import ReadOnlyList, short_repr

MONTHS = (
    Text("Jan"),
    Text("Feb"),
    Text("Mar"),
    Text("Apr"),
    Text("May"),
    Text("Jun"),
    Text("Jul"),
    Text("Aug"),
    Text("Sep"),
    Text("Oct"),
    Text("Nov"),
    Text("Dec"),
)
WEEKDAYS = (
    Text("Mon"),
    Text("Tue"),
    Text("Wed"),
    Text("Thu"),
    Text("Fri"),
    Text("Sat"),
    Text("Sun"),
)
SECONDS_A_DAY = 86_400

# The rule for outliers. See `outliers_of`.
OUTLIER_DEVIATIONS = 5  # a jump is large if it exceeds this many standard deviations
MIN_VALUES_FOR_OUTLIERS = 8
MAX_OUTLIER_FRACTION = 0.04  # if more of the values stand out, spikes are normal for the series
SCALE_SAMPLE_SIZE = 1_500  # enough values to choose between the data and their logarithms
# The standard deviation is estimated from a quantile of the absolute residuals, which outliers
# cannot inflate: 80% of a normal distribution lies within 1.28 standard deviations of its mean.
ROBUST_QUANTILE, NORMAL_DEVIATIONS_AT_QUANTILE = 0.8, 1.28

# The rule for occasional sales. A value is near zero if it is under this fraction of the peaks,
# which are the three highest values or the highest 8%.
NEAR_ZERO_FRACTION, MIN_PEAKS, PEAK_FRACTION = 0.05, 3, 0.08
MIN_REGULAR_SALES = 6  # so many sales with hardly a break are no longer occasional
MAX_TIMES_PER_SALE = 1.2  # from the first sale to the last, for them to have hardly a break


@lru_cache(maxsize=1024)  # the web page labels the same times again whenever a slider moves
def _season_in_year(season: str, year: int) -> Text:
    return Text("{season} {year}", season=season, year=year)


class Timeline(NamedTuple):
    """Evenly spaced times on a calendar.

    Time is counted in whole ticks, and observation t falls on the tick start + (t − 1)·step.

        unit        A tick is                                        cycle
        "year"      a month, a quarter or another part of a year     the parts in a year
        "season"    such a part, when the year is not known          the parts in a year
        "week"      an ISO week                                      the weeks in a year
        "yearweek"  a week, in years that all have 52                52
        "day"       a day                                            7
        "weekday"   a day of the week, when the date is not known    7
        "monthday"  a day of a month, in months that all have 31     31
        "second"    a second                                         86,400
        "count"     a plain number, which implies no period          1

    Attributes:
        unit: What a tick is.
        cycle: The number of ticks after which the calendar repeats.
        start: The tick of t = 1.
        step: The number of ticks from one observation to the next.
        working_positions: On a working calendar, the positions in the cycle that have observations,
            such as (0, 1, 2, 3, 4) for Monday to Friday. The ticks then count only those positions.
        working_days: The working days of the week, when `working_positions` holds times of day.
        has_year: False for dates such as 1-Jul, whose year and weekday are not known.

    >>> quarters = Timeline("year", 4, start=1987 * 4 + 2)
    >>> quarters.label(1), quarters.label(3), quarters.season(1), quarters.period
    ('1987-Q3', '1988-Q1', 'Q3', 4)
    """

    unit: str = "count"
    cycle: int = 1
    start: int = 1
    step: int = 1
    working_positions: tuple[int, ...] = ()
    working_days: tuple[int, ...] = ()
    has_year: bool = True

    @property
    def period(self) -> int | None:
        """The number of seasons that the calendar implies, or None if it implies none."""
        if self.unit == "count":
            return None
        if self.working_positions:
            return len(self.working_positions) * (12 // self.step if self.unit == "monthday" else 1)
        if self.unit == "day" and self.step > 1:  # every 1, 2 or 4 weeks, in a year of 52 weeks
            return 364 // self.step if self.step in (7, 14, 28) else None
        if self.unit == "year" and self.step % self.cycle == 0:  # whole years apart
            return 1
        return self.cycle // self.step if self.cycle % self.step == 0 else None

    def tick(self, t: int) -> int:
        """Return the tick of observation t. On a working calendar it counts only working times."""
        return self.start + (t - 1) * self.step

    def calendar_tick(self, t: int) -> int:
        """Return the tick of observation t on the full calendar, non-working times included."""
        if not self.working_positions:
            return self.tick(t)
        cycles, position = divmod(self.tick(t), len(self.working_positions))
        if (
            self.working_days
        ):  # each cycle is a working day, so add the non-working days between them
            weeks, day = divmod(cycles, len(self.working_days))
            cycles = weeks * 7 + self.working_days[day]
        return cycles * self.cycle + self.working_positions[position]

    def label(self, t: int) -> str:
        """Return the label of t for files, such as "1987-Q3". It is the same in every language."""
        tick = self.calendar_tick(t)
        if self.unit == "count" or self.cycle == 1:
            return str(tick)
        if self.unit == "year":
            year, part = divmod(tick, self.cycle)
            template = {12: "{}-{:02}", 4: "{}-Q{}", 2: "{}-S{}"}.get(self.cycle, "{}-P{}")
            return template.format(year, part + 1)
        if self.unit == "yearweek":
            year, week = divmod(tick, self.cycle)
            return f"{year}-W{week + 1:02}"
        if self.unit in ("season", "weekday"):
            return str(self.season(t))
        try:
            if self.unit in ("day", "monthday"):
                day = self._date(t)
                return day.isoformat() if self.has_year else f"{day.day}-{MONTHS[day.month - 1]}"
            if self.unit == "week":
                year, week, _ = date.fromordinal(tick * 7 + 1).isocalendar()
                return f"{year}-W{week:02}"
            moment = datetime.min + timedelta(seconds=tick)
            has_seconds = any(second % 60 for second in self.working_positions or [self.step])
            return moment.isoformat(" ", "seconds" if has_seconds else "minutes")
        except (ValueError, OverflowError):  # past the year 9999
            return str(t)

    def caption(self, t: int) -> str:
        """Return the label of t for reports, such as "Q3 1987". It can be translated."""
        if self.unit == "year" and self.cycle in (4, 12):
            year = self.calendar_tick(t) // self.cycle
            return _season_in_year(self.season(t), year)
        if self.unit in ("season", "weekday"):
            return self.season(t)
        if not self.has_year:
            day = self._date(t)
            return Text("{day} {month}", day=day.day, month=MONTHS[day.month - 1])
        return self.label(t)

    def season(self, t: int) -> str:
        """Return the name of the season of t, such as "Jan", "Q3", "Mon" or "09:30"."""
        cycles, position = divmod(self.calendar_tick(t), self.cycle)
        if self.unit in ("year", "season") and self.cycle == 12:
            return MONTHS[position]
        if self.unit in ("year", "season") and self.cycle == 4:
            return Text("Q{quarter}", quarter=position + 1)
        if self.unit in ("day", "weekday") and self.step == 1 and self.has_year:
            return WEEKDAYS[position]
        if self.unit == "monthday":
            month = MONTHS[cycles % 12]
            if len(self.working_positions) == 1:
                return month
            return Text("{day} {month}", day=position + 1, month=month)
        if self.unit in ("day", "week", "yearweek"):  # named after its first observation
            first_t = (t - 1) % (self.period or 1) + 1
            return Text("as {first}", first=self.label(first_t))
        if self.unit == "second":
            return self.label(t)[len("YYYY-MM-DD ") :]
        return str(position + 1)

    def _date(self, t: int) -> date:
        if self.unit == "monthday":
            return _day_of_month(*divmod(self.calendar_tick(t), self.cycle))
        return date.fromordinal(self.calendar_tick(t) + 1)


def _day_of_month(months: int, day: int) -> date:
    """Return a date from counts that start at 0. A day past the month's end gives its last day."""
    first, next_first = (date(count // 12, count % 12 + 1, 1) for count in (months, months + 1))
    return min(first + timedelta(day), next_first - timedelta(1))


PLAIN_COUNT = Timeline()  # the times 1, 2, 3, …, with no calendar


@dataclass(frozen=True)
class Series:
    """A time series: values in time order, with their labels. `read` returns one.

    Time is counted t = 1, 2, …, n, unless the series has uneven `times`. `len(series)` is n.

    Attributes:
        values: The numbers, oldest first. The list is read-only.
        labels: One label for each value, such as "1985-01".
        period: The number of seasons, such as 12 for months. It is None if the labels do not tell.
        times: The time of each value if they are unevenly spaced, and otherwise None.
        column: The name of the file's column that held the values, or None.
        divisors: With `divide_by`, that column's values from t = 1. Any beyond t = n are for the
            forecasts.
        filled: The t of each gap that `fill=True` has filled.
        outliers: The t of each value that may be a typing mistake.
        notes: Sentences on what the reader decided, such as which column held the dates.
        warnings: The reader's decisions that may be wrong, each with the option that changes it.

    >>> import basic_port
    >>> series = basic_port.read("st16")
    >>> len(series), series.period, series.values[0], series.labels[0]
    (16, 4, 52.0, '1985-Q1')
    >>> series.label(17), series.caption(17), series.season(17)  # the first forecast's
    ('1989-Q1', 'Q1 1989', 'Q1')
    """

    values: list[float]
    period: int | None = None
    _timeline: Timeline = PLAIN_COUNT
    times: list[float] | None = None
    _later_times: Sequence[float] = field(default=(), compare=False)  # those that `head` cut off
    _names: Sequence[str] = field(default=(), compare=False)  # labels that are not dates
    column: str | None = None
    filled: Sequence[int] = field(default=(), compare=False)
    notes: Sequence[str] = field(default=(), compare=False)
    warnings: Sequence[str] = field(default=(), compare=False)
    # The values as they were before conversion to floats, for exact arithmetic.
    _unrounded: Sequence[Any] = field(default=(), compare=False)
    _divided_by: str | None = None  # the name of the column that holds the divisors
    divisors: Sequence[float | None] = field(default=(), compare=False)
    _regressor: str | None = None  # the name of the variable that `times` holds, if not time
    _is_bundled: bool = field(default=False, compare=False)  # whether it is from the source texts
    _book_offset: int = field(default=0, compare=False)  # what its source text adds to our t

    def __repr__(self) -> str:
        return short_repr(self, "values", "period", "times", "column")

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def labels(self) -> list[str]:
        """One label for each value."""
        return [self.label(t) for t in range(1, len(self) + 1)]

    @cached_property
    def outliers(self) -> list[int]:
        """The t of each value that may be a typing mistake. None is sought if times are uneven."""
        return [] if self.times else outliers_of(self.values, self.period or 1)

    @property
    def _all_warnings(self) -> list[str]:
        """The reader's warnings, and one that names the outliers."""
        places = self._describe_values(self.outliers)
        text = Text("possible outliers, so check them for typing mistakes: {places}", places=places)
        return [*self.warnings, text] if places else [*self.warnings]

    def _describe_values(self, times: Sequence[int]) -> list[Text]:
        return [self._describe_value(t) for t in times[:99]]  # more than a message lists

    def _describe_value(self, t: int) -> Text:
        value = self.values[t - 1]
        if self.label(t) == str(t):
            return Text("{value} at t = {t}", value=value, t=t)
        return Text("{value} at {label} (t = {t})", value=value, label=self.caption(t), t=t)

    def time(self, t: int) -> float:
        """Return t itself or, if the times are uneven, the time of the t-th value or forecast."""
        if self.times is None:
            return t
        known = self.times if t <= len(self) or not self._later_times else self._all_times
        if t <= len(known):
            return known[t - 1]
        return self._latest_time + (t - len(known)) * self._forecast_spacing

    @cached_property
    def _all_times(self) -> list[float]:
        return [*(self.times or ()), *self._later_times]

    @cached_property
    def _latest_time(self) -> float:
        return max(self._all_times)  # a Python caller may give the times in any order

    @cached_property
    def _forecast_spacing(self) -> float:
        """The greatest common divisor of the gaps between whole times, or else the mean gap."""
        times = sorted(set(self.times or [1, 2]))
        if len(times) > 1 and all(time == int(time) for time in times):
            return math.gcd(*(int(late - early) for early, late in pairwise(times)))
        return (times[-1] - times[0]) / max(len(times) - 1, 1) or 1

    def label(self, t: int) -> str:
        """Return the label of time t as a file would have it. t may lie beyond the data."""
        if self.times is not None:
            return format_number(self.time(t), 15)
        return self._names[t - 1] if t <= len(self._names) else self._timeline.label(t)

    def caption(self, t: int) -> str:
        """Return the label of time t as a report shows it. t may lie beyond the data."""
        return self.label(t) if self.times or self._names else self._timeline.caption(t)

    def season(self, t: int) -> str:
        """Return the name of the season of time t, or its number if the calendar has none."""
        if self.period == self._timeline.period:
            return self._timeline.season(t)
        return str((t - 1) % (self.period or 1) + 1)

    def _divisor(self, t: int) -> float | None:
        """Return the divisor of the value or forecast at t, or None if the file gives none."""
        return self.divisors[t - 1] if t <= len(self.divisors) else None

    def head(self, count: int) -> "Series":
        """Return a Series of the first `count` values. Its forecasts are for the later times."""
        return replace(
            self,
            values=self.values[:count],
            times=self.times and self.times[:count],
            _later_times=[*(self.times or [])[count:], *self._later_times],
            _unrounded=self._unrounded[:count],
            filled=[t for t in self.filled if t <= count],
        )


def as_series(data: Any, period: int | None = None, times: Any = None) -> Series:
    """Validate a Python caller's Series or sequence of numbers, and return a new Series.

    The lists are copied, so the caller's later changes to them cannot affect a fit.
    """
    period = None if period is None else require_int("--period", period, 1, MAX_PERIOD)
    if isinstance(data, Series):
        series = replace(
            data,
            values=ReadOnlyList(data.values),
            period=period or data.period,
            times=data.times and ReadOnlyList(data.times),
            notes=list(data.notes),
            warnings=list(data.warnings),
        )
    elif isinstance(data, str | PathLike):
        raise InputError("values must be a sequence of numbers. For a file, give read(path)")
    else:
        values, unrounded = as_numbers(data, "values")
        series = Series(ReadOnlyList(values), period, _unrounded=unrounded)
    if times is None:
        return series
    times, _ = as_numbers(times, "times")
    if len(times) != len(series):
        raise InputError(
            "there are {times} times for {n} values: give one time for each value",
            times=len(times),
            n=len(series),
        )
    return replace(series, times=ReadOnlyList(times))


def as_numbers(data: Any, name: str) -> tuple[list[float], list[Any]]:
    """Return a sequence of numbers as a list of floats, and as a list of its unconverted items.

    Raises:
        InputError: Unless it is an ordered sequence of finite numbers. The message calls it `name`.
    """
    if isinstance(data, str | bytes | Mapping | Set) or not isinstance(data, Iterable):
        raise InputError("{name} must be a sequence of numbers", name=as_name(name))
    if getattr(data, "ndim", 1) != 1:  # a data frame would yield its column names
        raise InputError("{name} must be a sequence of numbers", name=as_name(name))
    items = list(islice(data, MAX_VALUES + 1))  # an iterator may be endless
    require_at_most(len(data if isinstance(data, Sized) else items), MAX_VALUES, Text("values"))
    floats = items if set(map(type, items)) == {float} else list(map(as_float, items))
    if not all(map(math.isfinite, floats)):
        place = next(i for i, value in enumerate(floats, 1) if not math.isfinite(value))
        raise InputError(
            "{name}: number {place} is not a finite number", name=as_name(name), place=place
        )
    return floats, items


def is_intermittent(x: Sequence[float]) -> bool:
    """Tell whether a series is of occasional sales: half or more of its values are near zero.

    A product that was launched late, or withdrawn, has its sales in one run and is not counted.

    >>> is_intermittent([0, 2, 0, 0, 1, 0]), is_intermittent([0] * 9 + [50] * 6)
    (True, False)
    """
    # The very highest values may be typing mistakes, so they do not set the scale.
    highest = sorted(x)[-max(MIN_PEAKS, math.ceil(PEAK_FRACTION * len(x))) :]
    sales = [t for t, value in enumerate(x) if value > NEAR_ZERO_FRACTION * highest[0]]
    if min(x) < 0 or 2 * len(sales) > len(x):
        return False
    return len(sales) < MIN_REGULAR_SALES or sales[-1] - sales[0] > MAX_TIMES_PER_SALE * len(sales)


def outliers_of(x: Sequence[float], period: int) -> list[int]:
    """Return the t of each outlier among the last MAX_SEARCHED_VALUES values.

    A value is an outlier if the series jumps to it and straight back, both times by far more than
    it usually changes at that season. A lasting shift in level is therefore not an outlier. The
    slides warn of outliers but give no rule, so this rule is ours.

    >>> outliers_of([80, 120, 110, 90] * 2 + [80, 1200, 110, 90, 80, 120, 110, 90], 4)
    [10]
    """
    if len(x) < MIN_VALUES_FOR_OUTLIERS:
        return []
    skipped = max(len(x) - MAX_SEARCHED_VALUES, 0)
    x = x[-MAX_SEARCHED_VALUES:]
    if is_intermittent(x):  # any sale stands out among zeros
        return []
    stated_period = period
    if len(x) <= 2 * period:  # too short to tell each season's usual change
        period = 1
    y = _on_steadier_scale(x, period)
    residuals, deviation = _change_residuals(y, period)
    rounding_error = 1e-9 * max(max(y), -min(y))
    threshold = max(OUTLIER_DEVIATIONS * deviation, rounding_error)
    jumps = [t for t, residual in enumerate(residuals, 2) if abs(residual) > threshold]
    candidates = [1, *jumps]  # no change leads to t = 1, so it is always examined
    outliers = [skipped + t for t in candidates if _is_spike(t, y, residuals, threshold, period)]
    if period != stated_period:
        outliers = without_seasonal_pairs(outliers, stated_period)
    return outliers if len(outliers) <= max(2, MAX_OUTLIER_FRACTION * len(x)) else []


def without_seasonal_pairs(times: Sequence[int], period: int) -> list[int]:
    """Drop the unusual times that are one period apart, because two such peaks suggest a season.

    >>> without_seasonal_pairs([6, 9, 18], period=12)
    [9]
    """
    unusual = set(times)
    return [t for t in times if t - period not in unusual and t + period not in unusual]


def _on_steadier_scale(x: Sequence[float], period: int) -> Sequence[float]:
    """Return the values or their logarithms, whichever have the less variable changes."""
    positive = [value for value in x if value > 0]
    if len(x) - len(positive) > max(1, MAX_OUTLIER_FRACTION * len(x)):
        return x
    # A rare zero or negative value may be the mistake itself, so it gets a very low logarithm.
    low_log = math.log(min(positive)) - 2
    logs = [math.log(value) if value > 0 else low_log for value in x]
    count = max(SCALE_SAMPLE_SIZE, 3 * period)
    _, log_deviation = _change_residuals(logs[:count], period)
    _, deviation = _change_residuals(x[:count], period)
    typical_value = math.exp(median(logs[:count]))  # converts log_deviation to the data's unit
    return logs if log_deviation * typical_value <= deviation else x


def _change_residuals(y: Sequence[float], period: int) -> tuple[list[float], float]:
    """Return each change minus its season's median change, and a robust standard deviation.

    The first residual is that of the change from t = 1 to t = 2.
    """
    changes = [after - before for before, after in pairwise(y)]
    medians = [median(changes[season::period]) for season in range(period)]
    residuals = [change - expected for change, expected in zip(changes, cycle(medians))]
    # In a season with an odd number of changes, one is the median itself. Its residual of zero
    # would make the deviation too small, so it is left out.
    forced_zeros = sum(len(range(season, len(changes), period)) % 2 for season in range(period))
    absolute = sorted(map(abs, residuals))[forced_zeros:]
    quantile = absolute[int(ROBUST_QUANTILE * (len(absolute) - 1))]
    return residuals, quantile / NORMAL_DEVIATIONS_AT_QUANTILE


def _is_spike(
    t: int, y: Sequence[float], residuals: list[float], threshold: float, period: int
) -> bool:
    """Return whether the value at t, which is the first or follows a large jump, stands alone."""
    if t in (1, len(y)):
        # An end has only one jump. It must be twice as large, and the adjacent change small.
        jump, adjacent = (residuals[0], residuals[1]) if t == 1 else (residuals[-1], residuals[-2])
        return abs(jump) > 2 * threshold and abs(adjacent) < abs(jump) / 5
    jump_out, jump_back = residuals[t - 2], -residuals[t - 1]
    if (jump_out > 0) != (jump_back > 0) or abs(jump_back) <= threshold:
        return False
    if len(y) > 3 * period + 1:
        return True
    # The median of two changes lies halfway between them, so an outlier also gives large residuals
    # to its season in the other year. Only the true outlier stands out from its own neighbours.
    raw_jumps = 2 * y[t - 1] - y[t - 2] - y[t]
    return raw_jumps / (jump_out + jump_back) > 1
