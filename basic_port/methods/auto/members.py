"""The members of `auto`. Each is Winters' recursion, with its own start and constants.

The members and their grids were chosen on the series of the M3 competition.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from ...annex.subroutines import regression_line
from ...numerics.sums import mean
from ..smoothing.recursion import History, Rule, State, one_step_sse, slopes_in, smooth
from .seasons import Seasons, seasons_in

ALPHAS = (0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0)
HOLT_BETAS = (0.02, 0.1, 0.3)
WINTERS_BETAS, GAMMAS = (0.02, 0.1), (0.1, 0.25, 0.5)
PHI = 0.95
FIRST_VALUES = 10  # or two periods: the line through them starts a damped member


class Member(NamedTuple):
    """One simple method, after its run through the values."""

    name: str
    start: State
    rule: Rule
    end: State
    history: History

    def past_forecasts(self, steps: int, first: int) -> list[float]:
        """What it forecast so many steps ahead at each t from `first` on, the last t included."""
        slopes, period = slopes_in(steps, self.rule.phi), len(self.start.seasonals)
        states = zip(self.history.levels[first - 1 :], self.history.slopes[first - 1 :])
        trend = [level + slopes * slope for level, slope in states]
        seasons = [*self.start.seasonals, *self.history.seasonals][first + (steps - 1) % period :]
        if self.rule.additive:
            return [value + season for value, season in zip(trend, seasons)]
        return [value * season for value, season in zip(trend, seasons)]


def _member(
    name: str,
    x: Sequence[float],
    start: State,
    additive: bool,
    alphas: Sequence[float] = ALPHAS,
    betas: Sequence[float] = (0.0,),
    gammas: Sequence[float] = (0.0,),
) -> Member:
    """Run with the constants of the grid that give the lowest one-step SSE."""
    phi = PHI if any(betas) else 1.0  # a slope that is smoothed is also damped
    rules = (Rule(*constants, phi, additive) for constants in product(alphas, betas, gammas))
    rule = min(rules, key=lambda rule: one_step_sse(x, start, rule))
    return Member(name, start, rule, *smooth(x, start, rule))


def _early_line(adjusted: Sequence[float], period: int) -> tuple[float, float]:
    return regression_line(adjusted[: max(FIRST_VALUES, 2 * period)], 1)


def trend_members(x: Sequence[float], seasons: Seasons, with_level: bool) -> list[Member]:
    """Four views of the trend, under seasons that stay fixed; `with_level` adds that of none."""
    y, c, additive = seasons.taken_from(x), seasons.values, seasons.additive
    level, slope = mean(y[:3]), regression_line(y, 1).b
    drift = (y[-1] - y[0]) / (len(y) - 1)
    members = [
        _member("theta", x, State(level - slope, slope / 2, c), additive),
        _member("line", x, State(level - 2 * slope, slope, c), additive),
        _member("drift", x, State(y[0] - drift, drift, c), additive, [1.0]),
        _member("damped", x, State(*_early_line(y, len(c)), c), additive, betas=HOLT_BETAS),
    ]
    if with_level:
        members.append(_member("level", x, State(level, 0.0, c), additive))
    return members


def seasonal_members(x: Sequence[float], period: int, additive: bool) -> list[Member]:
    """Three whose seasons change: Winters in each form that the values allow, and last year's."""
    members = []
    for form in [True] if additive else [True, False]:
        early = seasons_in(x[: 3 * period], period, form)
        if early.additive == form:
            start = State(*_early_line(early.taken_from(x), period), early.values)
            name = "winters+" if form else "winters×"
            members.append(_member(name, x, start, form, ALPHAS, WINTERS_BETAS, GAMMAS))
    repeated = _member("repeat", x, State(0.0, 0.0, x[:period]), True, [0.0], gammas=[1.0])
    return [*members, repeated]
