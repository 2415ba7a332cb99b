"""The members' forecasts combined, and how far off that has been."""

import math
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from ...annex.arithmetic import total
from ...numerics.distributions import t_quantile
from ...numerics.sums import mean, sum_of_squares
from ..smoothing.recursion import ahead
from .members import Member

MAX_ORIGINS = 240  # past forecasts that are scored for each step ahead
MAX_STEPS = 400
SIZE_POWER = 0.75  # errors grow with the size of the values, but less than in proportion
OPTIMISM = 4  # past errors flatter members that were fitted to them, the more so far ahead
TAIL = 5  # degrees of freedom: real errors have heavier tails than normal ones


class Deviation(NamedTuple):
    """The two sources of doubt about one forecast."""

    past: float
    spread: float

    @property
    def whole(self) -> float:
        """Both together."""
        return math.hypot(self.past, self.spread)


class Combination(NamedTuple):
    """The values, and the members that have run through them."""

    x: Sequence[float]
    members: list[Member]
    floor: float  # zero, if no value is below it
    span: int  # of the mean that gives the values' recent size

    def combined(self, forecasts: Sequence[float]) -> float:
        """The mean without the highest and the lowest."""
        return max(mean(sorted(forecasts)[1:-1]), self.floor)

    def each(self, steps: int) -> list[float]:
        """Each member's forecast."""
        return [ahead(member.end, member.rule, steps) for member in self.members]

    def past_forecasts(self, steps: int, first: int) -> list[float]:
        """What it would have forecast so many steps ahead at each t from `first` on."""
        each = (member.past_forecasts(steps, first) for member in self.members)
        return list(map(self.combined, zip(*each)))

    def deviations(self, horizon: int) -> list[Deviation]:
        """For each step ahead, the size of its own past errors and the members' disagreement."""
        n, recent = len(self.x), self._recent_sizes()
        measured = range(1, min(horizon, n // 2, MAX_STEPS) + 1)
        # Doubt never shrinks with distance. Beyond the data, it grows as a random walk's does.
        squares = list(accumulate((self._mean_square(h, recent) for h in measured), max))
        squares += [squares[-1] * h / len(measured) for h in range(len(squares) + 1, horizon + 1)]
        found = []
        for h, square in enumerate(squares, 1):
            each = self.each(h)
            allowance = (1 + OPTIMISM * min(h, n) / n) * n / (n - 2)
            past = math.sqrt(square * allowance) * self._size(recent[-1], self.combined(each))
            spread = math.sqrt(sum_of_squares(each, [mean(each)] * len(each)) / (len(each) - 1))
            found.append(Deviation(past, spread))
        return found

    def _recent_sizes(self) -> list[float]:
        """The mean of the last few values at each t; zeros if sizes say nothing of errors."""
        x, span = self.x, self.span
        if min(x) <= 0:
            return [0.0] * len(x)
        skipped = max(len(x) - MAX_ORIGINS - MAX_STEPS - 1, 0)
        return [0.0] * skipped + [
            mean(x[max(t - span, 0) : t]) for t in range(skipped + 1, len(x) + 1)
        ]

    def _size(self, recent: float, forecast: float) -> float:
        return float(((recent + forecast) / 2) ** SIZE_POWER) if recent else 1.0

    def _mean_square(self, steps: int, recent: list[float]) -> float:
        """Of the errors so many steps ahead, each in proportion to the size of its forecast."""
        first = max(len(self.x) - steps - MAX_ORIGINS + 1, 1)
        rows = zip(
            self.x[first - 1 + steps :], self.past_forecasts(steps, first), recent[first - 1 :]
        )
        errors = [(actual - f) / self._size(size, f) for actual, f, size in rows]
        return total(error * error for error in errors) / len(errors)


def multiplier(share: float) -> float:
    """The quantile of Student's t, scaled to a deviation of 1."""
    return t_quantile(share, TAIL) * math.sqrt((TAIL - 2) / TAIL)
