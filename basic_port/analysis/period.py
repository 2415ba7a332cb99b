"""The likely period of a series. The course notes read it off a chart, so this rule is ours."""

import math
from collections.abc import Sequence
from itertools import cycle, pairwise

from ..annex.programs import centred
from ..annex.subroutines import regression_line
from ..messages import InputError
from ..methods.seasonal.models import season_means
from ..numerics.distributions import f_tail
from ..numerics.sums import sum_of_squares
from ..series import Series
from .correlogram import is_constant

MAX_VALUES = 1_500  # the period is looked for in the first so many
MAX_FOUND = 366
RISK = 0.01  # of finding seasons in a random walk, shared among all the periods tried


def likely_period(x: Sequence[float]) -> int | None:
    """The period whose seasons best explain the changes from one value to the next.

    Changes are free of the trend, which would bury the peaks of a correlogram.

    >>> likely_period([143, 108, 156, 84, 195, 144, 204, 108, 247, 180, 252, 132])
    4
    """
    x = x[:MAX_VALUES]
    if len(x) < 6 or is_constant(x):
        return None
    size = max(map(abs, x))
    # Logarithms keep seasons that grow with the trend at one size.
    y = [math.log(value) for value in x] if min(x) > 0 else [value / size for value in x]
    changes = [after - before for before, after in pairwise(y)]
    periods = range(2, min(len(x) // 2, MAX_FOUND) + 1)
    risk = RISK / len(periods)
    chance, period = min((_chance(changes, period), period) for period in periods)
    # The changes of plain noise tend to alternate, so the values themselves must agree.
    if max(chance, _chance(_detrended(y, period), period)) > risk:
        return None
    for longer in periods[2 * period - 2 :: period]:
        if longer % period == 0 and _chance(changes, longer, given=period) < risk / 10:
            period = longer
    return period


def _detrended(x: Sequence[float], period: int) -> list[float]:
    """The values less their centred averages or, if those would leave too few, less their line."""
    if len(x) >= 4 * period:
        return [value - m for value, m in zip(x[period // 2 :], centred(x, period))]
    a, b = regression_line(x, 1)
    return [value - a - b * t for t, value in enumerate(x, 1)]


def _left_over(y: Sequence[float], period: int) -> float:
    """The sum of squares about each season's mean."""
    return sum_of_squares(y, [m for _, m in zip(y, cycle(season_means(y, period)))])


def _chance(y: Sequence[float], period: int, given: int = 1) -> float:
    """The p value of what a mean for each season adds to those of a shorter period."""
    before, after = _left_over(y, given), _left_over(y, period)
    if before < 1e-24:  # nothing but rounding is left to explain
        return 1.0
    f = (before - after) / (period - given) / (after / (len(y) - period)) if after else math.inf
    return f_tail(f, period - given, len(y) - period)


def period_hint(series: Series) -> InputError | None:
    """An error that suggests a period for a series that lacks one, if its values show any."""
    if period := likely_period(series.values):
        return InputError(
            "no labels tell the period. The values suggest --period {period}", period=period
        )
    return None
