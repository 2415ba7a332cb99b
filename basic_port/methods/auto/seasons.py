"""Whether a series has seasons, and their size once chance is discounted."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ...annex.arithmetic import total
from ...annex.programs import centred
from ...annex.subroutines import regression_line
from ...numerics.distributions import f_tail
from ...numerics.sums import mean, sum_of_squares
from ...steps import over_time

RISK = 0.05


class Seasons(NamedTuple):
    """Each season's factor or term, and the F test of their differences."""

    values: list[float]
    additive: bool
    f: float = 0.0
    chance: float = 1.0

    @property
    def shrunk(self) -> "Seasons":
        """Moved towards neutral by 1/F, the share of their variation that noise would give."""
        neutral, kept = (0 if self.additive else 1), 1 - 1 / max(self.f, 1)
        return self._replace(values=[neutral + kept * (c - neutral) for c in self.values])

    def taken_from(self, x: Sequence[float]) -> list[float]:
        """The seasonally adjusted values."""
        c, period = self.values, len(self.values)
        return [v - c[i % period] if self.additive else v / c[i % period] for i, v in enumerate(x)]


NO_SEASONS = Seasons([0.0], additive=True)


def seasons_in(x: Sequence[float], period: int, additive: bool) -> Seasons:
    """The classical decomposition of two periods or more."""
    trend, first = _trend(x, period)
    additive = additive or min(trend) <= 0
    left = [v - level if additive else v / level for v, level in zip(x[first:], trend)]
    groups = [left[(season - first) % period :: period] for season in range(period)]
    means = [mean(group) for group in groups]
    grand, freedom = mean(means), len(left) - period
    between = total(len(group) * (m - grand) ** 2 for group, m in zip(groups, means))
    within = total(sum_of_squares(group, [m] * len(group)) for group, m in zip(groups, means))
    rounding = len(x) * (1e-12 * (max(map(abs, x)) if additive else 1)) ** 2
    f = between / (period - 1) / (within / freedom) if within else math.inf
    f = f if between > rounding else 0.0
    values = [m - grand if additive else m / grand for m in means]
    return Seasons(values, additive, f, f_tail(f, period - 1, freedom))


def _trend(x: Sequence[float], period: int) -> tuple[list[float], int]:
    """The centred averages and the place of the first; or their line, if they leave too few."""
    averages, first = centred(x, period), period // 2
    if len(x) >= 3 * period:
        return averages, first
    a, b = regression_line(averages, first + 1)
    return [a + b * t for t in over_time(len(x))], 0
