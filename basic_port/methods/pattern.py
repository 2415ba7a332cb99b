"""What `auto` and `diagnose` first find out about a series. They share it, so that they agree.

The order matters. One wild value can hide the seasons from their test, and a season that is always
zero would hide the proportions of the others. So closed seasons are left out first, anomalies are
set aside next, and only then are the seasons tested. A series that states no period first gets one
from `_search_for_period`.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ..series import Series
from .anomalies import MAX_ANOMALY_FRACTION, RECENT_VALUES, Cleaned, clean
from .period import has_longer_period, likely_period

RECENT_PERIODS = 6  # a long series keeps so many periods, if that is more than RECENT_VALUES
CLOSED_PERIODS = 3  # a season is closed if it was zero in this many of the latest periods
TRUSTED_CYCLES = 3  # one anomaly or step cannot imitate a period that repeats this many times
USUAL_PERIODS = (12, 7, 4)  # months, days of the week and quarters
HOURS_IN_DAY, DAYS_IN_WEEK = 24, 7


class Pattern(NamedTuple):
    """A series' period, and the values from which it can be forecast.

    Attributes:
        period: The period of the seasons that the values show, or None if they show none.
        times: The t of each value that is used: the recent ones, outside the closed seasons.
        cleaned: Those values after cleaning. Each t in it is a position in `times`, from 1.
        periods: The periods of the cleaned values, the shortest first. Hourly values may have two,
            the day and the week. Closed seasons shorten a period.
        closed: The seasons, counted from 1 at t = 1, whose latest values are all zero.
    """

    period: int | None
    times: Sequence[int]
    cleaned: Cleaned
    periods: Sequence[int] = ()
    closed: frozenset[int] = frozenset()

    @property
    def anomalies(self) -> list[int]:
        """The t in the series of each value that was set aside."""
        return [self.times[place - 1] for place in self.cleaned.anomalies]

    def is_closed(self, t: int) -> bool:
        """Tell whether time t falls in a closed season."""
        return (t - 1) % (self.period or 1) + 1 in self.closed

    def open_times_between(self, first: int, last: int) -> int:
        """Return how many of the times after `first`, up to `last`, are in an open season."""
        period = self.period or 1
        cycles, rest = divmod(last - first, period)
        in_rest = (
            sum(not self.is_closed(t) for t in range(first + 1, first + rest + 1))
            if self.closed
            else rest
        )
        return cycles * (period - len(self.closed)) + in_rest


def find_pattern(series: Series, keep_anomalies: bool = False) -> Pattern:
    """Find the pattern of a series at evenly spaced times.

    Args:
        series: The data. If it has a period, only that period and its divisors are tested, and the
            week if the period is a day. Otherwise a period is looked for.
        keep_anomalies: Whether to take every value as it is.
    """

    def cleaned_for(values: Sequence[float], period: int) -> Cleaned:
        return Cleaned(list(values)) if keep_anomalies else clean(values, period)

    x = series.values
    times = range(1, len(x) + 1)[-max(RECENT_VALUES, RECENT_PERIODS * (series.period or 1)) :]
    x = x[times.start - 1 :]
    period = series.period or (likely_period(x) if keep_anomalies else _search_for_period(x)) or 1
    periods, week = [period], DAYS_IN_WEEK * period
    spans_weeks = _is_day(series, period) and 2 * week <= len(x)
    if spans_weeks and has_longer_period(cleaned_for(x, week).values, period, week):
        periods.append(week)

    if closed := _closed_seasons(x, times, periods[-1]):
        open_times = [t for t in times if (t - 1) % periods[-1] + 1 not in closed]
        open_period = periods[-1] - len(closed)
        cleaned = cleaned_for([x[t - times.start] for t in open_times], open_period)
        open_periods = [open_period] if open_period > 1 else []
        return Pattern(periods[-1], open_times, cleaned, open_periods, closed)

    cleaned = cleaned_for(x, periods[-1])
    if len(periods) == 1 and series.period and period > 1:  # nothing has tested that period yet
        periods = [likely_period(cleaned.values, period) or 1]
    if periods == [1]:
        return Pattern(None, times, cleaned)
    return Pattern(periods[-1], times, cleaned, periods)


def _search_for_period(x: Sequence[float]) -> int:
    """Return the period of a series that states none, or 1 if it shows no seasons.

    An anomaly or a step can hide a period, and can also look like a long one. They are best found
    against the seasons, so each usual period is assumed in turn and then put to the test.
    """
    apparent = likely_period(x)
    if apparent and TRUSTED_CYCLES * apparent <= len(x):
        return apparent
    for period in USUAL_PERIODS:
        if TRUSTED_CYCLES * period <= len(x):
            values = clean(x, period).values
            if values != list(x) and likely_period(values) == period:
                return period
    without_seasons = clean(x, 1)
    may_imitate_a_period = len(without_seasons.steps) == 1  # as half of one long wave
    if without_seasons.values == list(x) or (apparent and not may_imitate_a_period):
        return apparent or 1
    return likely_period(without_seasons.values) or 1


def _is_day(series: Series, period: int) -> bool:
    """Tell whether a period is one day. With no dates to say otherwise, 24 seasons are hours."""
    timeline = series._timeline
    if timeline.unit == "second":
        return period == timeline.period and not timeline.working_days
    return period == HOURS_IN_DAY and timeline.unit == "count"


def _closed_seasons(x: Sequence[float], times: range, period: int) -> frozenset[int]:
    """Return the seasons that are zero in each of the last three periods, or of the only two.

    Among occasional sales, a season may be all zeros by chance. So the others must seldom be zero.
    """
    if period == 1 or len(x) < 2 * period:
        return frozenset()
    x, times = x[-CLOSED_PERIODS * period :], times[-CLOSED_PERIODS * period :]
    places = [place for place in range(period) if not any(x[place::period])]
    open_values = [value for i, value in enumerate(x) if i % period not in places] if places else []
    if len(open_values) < 3 or open_values.count(0) > MAX_ANOMALY_FRACTION * len(open_values):
        return frozenset()
    return frozenset((times[place] - 1) % period + 1 for place in places)
