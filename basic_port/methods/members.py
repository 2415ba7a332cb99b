"""The simple methods that `auto` averages, which are called its members.

Each is Winters' recursion (`recursion.py`) with its own starting values, and with the smoothing
parameters of a small grid that give the lowest one-step SSE. `MEMBER_DESCRIPTIONS` lists them. The
member "theta" is the Theta method of Assimakopoulos and Nikolopoulos (2000), in the form that
Hyndman and Billah (2003) showed to be equivalent: simple smoothing with a drift.
"""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from ..annex.programs import centred_moving_averages
from ..annex.subroutines import regression_line
from ..messages import Text
from ..numerics.distributions import f_p_value
from ..numerics.sums import mean, sum_of_squared_errors, total
from ..result import one_to
from .combination import Member
from .decomposition import seasonal_indices
from .recursion import State, UpdateRule, one_step_sse, smooth

# The grids from which the members take their smoothing parameters.
ALPHAS = (0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0)
HOLT_BETAS = (0.02, 0.1, 0.3)
WINTERS_BETAS = (0.02, 0.1)
GAMMAS = (0.1, 0.25, 0.5)
STEADY_GAMMAS = (0.05, 0.2, 0.5)
PHI = 0.95  # every member that smooths its slope also damps it by this factor
MIN_STARTING_VALUES = 10  # a damped member starts from the line through this many, or two periods

# These are cells of a table, and so part of the released JSON output.
MEMBER_DESCRIPTIONS = {
    "theta": Text("a smoothed level, with half the slope of the least-squares line"),
    "line": Text("a smoothed level, with all of that slope"),
    "drift": Text("the last value, with the mean change"),
    "damped": Text("Holt, with a damped slope"),
    "level": Text("a smoothed level, with no slope"),
    "winters+": Text("additive Winters, damped"),
    "winters×": Text("multiplicative Winters, damped"),
    "repeat": Text("the same season of the last period"),
    "repeat+drift": Text("the same season of the last period, with the mean change"),
    "steady": Text("a level and seasons that change slowly, with no slope"),
    "week+drift": Text("the same time last week, with the mean change"),
    "steady week": Text("a level and a weekly pattern that change slowly"),
}


class Seasons(NamedTuple):
    """A series' seasonal values, and the F test of whether they differ."""

    values: list[float]  # one factor, or one additive term, for each season
    additive: bool
    f_statistic: float = 0.0
    p_value: float = 1.0

    @property
    def shrunk(self) -> "Seasons":
        """These seasons, shrunk towards no effect: factors towards 1, and terms towards 0.

        They lose the fraction 1/F, which is the part of their variance that noise would produce.
        """
        neutral = 0 if self.additive else 1
        kept = 1 - 1 / max(self.f_statistic, 1)
        return self._replace(values=[neutral + kept * (c - neutral) for c in self.values])

    def adjust(self, x: Sequence[float]) -> list[float]:
        """Return the values x with these seasons removed."""
        c, period = self.values, len(self.values)
        if self.additive:
            return [value - c[i % period] for i, value in enumerate(x)]
        return [value / c[i % period] for i, value in enumerate(x)]


NO_SEASONS = Seasons([0.0], additive=True)


def estimate_seasons(x: Sequence[float], period: int, additive: bool) -> Seasons:
    """Return the seasons of a classical decomposition of x, which has two periods or more.

    The F test is a one-way analysis of variance of the detrended values, grouped by season. Its
    grand mean weights the seasons equally, so F is slightly high if their counts differ.
    The seasons are additive, whatever `additive` says, if the trend is not positive throughout.
    """
    trend, first = _trend(x, period)
    additive = additive or min(trend) <= 0
    seasons = seasonal_indices(x, trend, first, period, additive, shift=False)

    grand_mean, groups = mean(seasons.means), list(zip(seasons.groups, seasons.means))
    between = total(len(group) * (m - grand_mean) ** 2 for group, m in groups)
    within = total(sum_of_squared_errors(group, [m] * len(group)) for group, m in groups)
    within_df = len(seasons.detrended) - period
    f = between / (period - 1) / (within / within_df) if within else math.inf
    # A series with no noise and no seasons would give F as a ratio of two rounding errors.
    magnitude = max(map(abs, x)) if additive else 1
    rounding_error = len(x) * (1e-12 * magnitude) ** 2
    f = f if between > rounding_error else 0.0
    return Seasons(seasons.indices, additive, f, f_p_value(f, period - 1, within_df))


def _trend(x: Sequence[float], period: int) -> tuple[list[float], int]:
    """Return the centred moving averages, and the t of the first one.

    With under three periods, the averages cover too few values. The line through them is then
    returned instead, from t = 1.
    """
    averages, first = centred_moving_averages(x, period), period // 2 + 1
    if len(x) >= 3 * period:
        return averages, first
    a, b = regression_line(averages, first)
    return [a + b * t for t in one_to(len(x))], 1


def trend_members(x: Sequence[float], seasons: Seasons, with_level: bool) -> list[Member]:
    """Return the four members that keep the seasons fixed, and differ in their trends.

    `with_level` adds a fifth, which has no trend.
    """
    y, c, additive = seasons.adjust(x), seasons.values, seasons.additive
    level = mean(y[:3])  # this is the level at t = 2
    slope = regression_line(y, 1).b
    drift = (y[-1] - y[0]) / (len(y) - 1)
    members = [
        _fit_member("theta", x, State(level - slope, slope / 2, c), additive),
        _fit_member("line", x, State(level - 2 * slope, slope, c), additive),
        _fit_member("drift", x, State(y[0] - drift, drift, c), additive, alphas=[1.0]),
        _fit_member("damped", x, State(*_early_line(y, len(c)), c), additive, betas=HOLT_BETAS),
    ]
    if with_level:
        members.append(_fit_member("level", x, State(level, 0.0, c), additive))
    return members


def seasonal_members(x: Sequence[float], period: int, additive: bool) -> list[Member]:
    """Return the members that update the seasons: Winters' two forms, and the seasonal naive.

    The multiplicative form is left out if `additive` is true, or the early trend is not positive.
    """
    members = []
    for is_additive in [True] if additive else [True, False]:
        early = estimate_seasons(x[: 3 * period], period, is_additive)
        if early.additive == is_additive:
            start = State(*_early_line(early.adjust(x), period), early.values)
            name = "winters+" if is_additive else "winters×"
            members.append(_fit_member(name, x, start, is_additive, ALPHAS, WINTERS_BETAS, GAMMAS))
    # With a level of zero, α = 0 and γ = 1, each seasonal term is that season's last value.
    start = State(0.0, 0.0, x[:period])
    return [*members, _fit_member("repeat", x, start, additive=True, alphas=[0.0], gammas=[1.0])]


def slow_members(x: Sequence[float], seasons: Seasons, names: tuple[str, str]) -> list[Member]:
    """Return the two members that do not chase the latest values: a repeat, and a steady level.

    One step ahead they seldom win. Further ahead they often do, because the others take a holiday
    or an odd hour for a change of level.
    """
    period = len(seasons.values)
    drift = mean([new - old for old, new in zip(x, x[period:])]) / period
    start = State(0.0, drift, [value - drift * t for t, value in enumerate(x[:period], 1)])
    repeat = _fit_member(names[0], x, start, additive=True, alphas=[0.0], gammas=[1.0])
    # With such an α, the level takes one period or about three to follow a change.
    alphas = [fraction / max(period, 4) for fraction in (0.3, 1.0)]
    start = State(mean(seasons.adjust(x)[:period]), 0.0, seasons.values)
    return [repeat, _fit_member(names[1], x, start, seasons.additive, alphas, gammas=STEADY_GAMMAS)]


def _fit_member(
    name: str,
    x: Sequence[float],
    start: State,
    additive: bool,
    alphas: Sequence[float] = ALPHAS,
    betas: Sequence[float] = (0.0,),
    gammas: Sequence[float] = (0.0,),
) -> Member:
    """Smooth x with the α, β and γ of the grid that give the lowest one-step SSE."""
    phi = PHI if any(betas) else 1.0
    rules = (UpdateRule(*point, phi, additive) for point in product(alphas, betas, gammas))
    best = min(rules, key=lambda rule: one_step_sse(x, start, rule))
    end, history = smooth(x, start, best)
    return Member(name, start, best, end, history)


def _early_line(adjusted: Sequence[float], period: int) -> tuple[float, float]:
    """Return the intercept and slope of the line through the first adjusted values."""
    return regression_line(adjusted[: max(MIN_STARTING_VALUES, 2 * period)], 1)
