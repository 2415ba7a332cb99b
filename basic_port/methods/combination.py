"""A combination of several smoothers' forecasts, and its standard errors. `auto.py` builds one.

Each smoother is a "member". The combined forecast is a weighted mean of the members' forecasts.
A member weighs more the better it has forecast this series in the past.

No statistical model gives the errors of such a mean, so they are estimated from the series itself.
The standard error s of the forecast h steps ahead has two parts:

    s(h)² = p(h)² + 2·d(h)²

p is based on the errors that the combination would have made h steps ahead in the past.
d is the weighted standard deviation of the members' forecasts. It counts twice, because the members
are alike, and so disagree less than they err.

The constants below were tuned on real series. The manual's page of benchmarks says which.
"""

import math
from collections.abc import Sequence
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from ..numerics.distributions import t_critical_value
from ..numerics.sums import dot, mean, total
from .recursion import History, State, UpdateRule, damped_steps, forecast_from

MAX_PAST_ERRORS = 240  # for each h, p(h) uses only this many of the latest errors
MAX_MEASURED_STEPS = 400  # for a larger h, p(h) is extrapolated
# In a positive series, errors are taken to be proportional to this power of the level.
LEVEL_EXPONENT = 0.75
# The members were fitted to the past values, so past errors understate future ones, and more so far
# ahead. With L seasons, p(h)² is therefore multiplied by
# (1 + IN_SAMPLE_INFLATION·h/n)·n/(n − L − 1).
IN_SAMPLE_INFLATION = 9
# Recent errors count for more. An error's weight halves in this many steps, or in half a period if
# that is longer.
MIN_HALF_LIFE = 6
SPREAD_WEIGHT = 2
# A member's weight is proportional to 1 / MAE to this power, so twice the error gives an eighth.
WEIGHT_EXPONENT = 3
MAX_WEIGHED_ERRORS = 120  # the MAE is that of so many of the latest forecasts
DEGREES_OF_FREEDOM = 3  # of the intervals' Student's t: real errors have heavier tails than normal


class Member(NamedTuple):
    """One smoother of a combination, after it has smoothed the series."""

    name: str
    start: State  # before the first value
    rule: UpdateRule
    end: State  # after the last value
    history: History

    def past_forecasts(self, h: int, first: int) -> list[float]:
        """Return the forecasts h steps ahead that were made at the times t = first to n."""
        slope_weight, period = damped_steps(h, self.rule.phi), len(self.start.seasonals)
        states = zip(self.history.levels[first - 1 :], self.history.slopes[first - 1 :])
        trend = [level + slope_weight * slope for level, slope in states]
        # Item t of this list is the newest estimate, at time t, of the season of time t + 1.
        all_seasonals = [*self.start.seasonals, *self.history.seasonals]
        seasonals = all_seasonals[first + (h - 1) % period :]
        if self.rule.additive:
            return [value + seasonal for value, seasonal in zip(trend, seasonals)]
        return [value * seasonal for value, seasonal in zip(trend, seasonals)]


def weights_of(members: Sequence[Member], x: Sequence[float], period: int) -> list[float]:
    """Return the members' weights, which add up to 1, from their errors half a period ahead.

    Errors one step ahead would favour the members that follow the latest value, which were tuned on
    just those errors. Errors a whole period ahead would hide wrong seasons, because the forecast is
    then made in the same season as its target.
    """
    n = len(x)
    h = max(min((period + 1) // 2 if period > 1 else 2, n // 4), 1)
    # A member that repeats a period starts by copying it, so its first errors are no test.
    first = min(max(n - h - MAX_WEIGHED_ERRORS, _longest_period(members)), n - h)
    rounding_error = 1e-9 * max(map(abs, x)) or 1.0  # so that exact members share the weight
    errors = []
    for member in members:
        pairs = zip(x[first - 1 + h :], member.past_forecasts(h, first))
        errors.append(mean([abs(actual - forecast) for actual, forecast in pairs]) + rounding_error)
    scores = [(min(errors) / error) ** WEIGHT_EXPONENT for error in errors]
    return [score / total(scores) for score in scores]


def _longest_period(members: Sequence[Member]) -> int:
    return max(len(member.start.seasonals) for member in members)


class StandardError(NamedTuple):
    """The two parts of the standard error of one forecast."""

    past_errors: float  # p
    member_spread: float  # d

    @property
    def combined(self) -> float:
        """The standard error s = √(p² + 2·d²)."""
        return math.hypot(self.past_errors, math.sqrt(SPREAD_WEIGHT) * self.member_spread)


class Combination(NamedTuple):
    """Three or more members that have smoothed the same values.

    Attributes:
        x: The values.
        members: The smoothers.
        weights: The weight of each. They add up to 1.
        floor: The lowest forecast allowed, which is minus infinity if any value is negative.
        level_window: How many of the latest values are averaged to measure the series' level, or 0
            if its errors do not grow with its level.
    """

    x: Sequence[float]
    members: list[Member]
    weights: list[float]
    floor: float
    level_window: int

    def combine(self, forecasts: Sequence[float]) -> float:
        """Return the weighted mean of the members' forecasts, or the floor if that is higher."""
        return max(total(map(mul, self.weights, forecasts)), self.floor)

    def member_forecasts(self, h: int) -> list[float]:
        """Return each member's forecast h steps after the last value."""
        return [forecast_from(member.end, member.rule, h) for member in self.members]

    def past_forecasts(self, h: int, first: int) -> list[float]:
        """Return the combined forecasts h steps ahead, as made at the times t = first to n."""
        by_member = (member.past_forecasts(h, first) for member in self.members)
        return list(map(self.combine, zip(*by_member)))

    def standard_errors(self, horizon: int) -> list[StandardError]:
        """Return the standard error of each forecast, for h = 1 to `horizon`."""
        n, levels = len(self.x), self._recent_levels()
        measured = min(horizon, n // 2, MAX_MEASURED_STEPS)
        # The running maximum keeps the variance from falling as h grows.
        mean_squares = (self._scaled_mse(h, levels) for h in range(1, measured + 1))
        variances = list(accumulate(mean_squares, max))
        # Further ahead, the variance grows in proportion to h, as a random walk's does.
        variances += [variances[-1] * h / measured for h in range(measured + 1, horizon + 1)]

        errors, fitted_count = [], _longest_period(self.members) + 1  # the seasons and a slope
        for h, variance in enumerate(variances, 1):
            forecasts = self.member_forecasts(h)
            inflation = (1 + IN_SAMPLE_INFLATION * min(h, n) / n) * n / (n - fitted_count)
            combined = self.combine(forecasts)
            scale = _error_scale(levels[-1], combined)
            past_errors = math.sqrt(variance * inflation) * scale
            squares = [(forecast - combined) ** 2 for forecast in forecasts]
            errors.append(
                StandardError(past_errors, math.sqrt(total(map(mul, self.weights, squares))))
            )
        return errors

    def _recent_levels(self) -> list[float]:
        """Return the mean of the latest `level_window` values at each t.

        The result is all zeros if the errors are not to be scaled.
        """
        x, window = self.x, self.level_window
        if not window:
            return [0.0] * len(x)
        unused = max(len(x) - MAX_PAST_ERRORS - MAX_MEASURED_STEPS - 1, 0)  # too old to be read
        times = range(unused + 1, len(x) + 1)
        return [0.0] * unused + [mean(x[max(t - window, 0) : t]) for t in times]

    def _scaled_mse(self, h: int, levels: list[float]) -> float:
        """Return the weighted mean square of the past errors h steps ahead, each on its scale."""
        first = max(len(self.x) - h - MAX_PAST_ERRORS + 1, 1)
        rows = zip(self.x[first - 1 + h :], self.past_forecasts(h, first), levels[first - 1 :])
        errors = [
            (actual - forecast) / _error_scale(level, forecast) for actual, forecast, level in rows
        ]
        half_life = max(MIN_HALF_LIFE, _longest_period(self.members) / 2)
        recency = [0.5 ** (age / half_life) for age in reversed(range(len(errors)))]
        return dot(recency, [error * error for error in errors]) / total(recency)


def _error_scale(level: float, forecast: float) -> float:
    """Return the relative size expected of a forecast's error. A level of zero gives 1."""
    return float(((level + max(forecast, 0)) / 2) ** LEVEL_EXPONENT) if level else 1.0


def interval_quantile(coverage: float) -> float:
    """Return how many standard errors an interval extends each way, for a coverage such as 0.95.

    It is the quantile of Student's t, rescaled so that the distribution has a variance of 1.
    """
    rescaling = math.sqrt((DEGREES_OF_FREEDOM - 2) / DEGREES_OF_FREEDOM)
    return t_critical_value(coverage, DEGREES_OF_FREEDOM) * rescaling
