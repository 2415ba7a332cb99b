"""Autocorrelations with Bartlett's bands, and what they say (the course notes, 5)."""

import math
from collections.abc import Sequence
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from ..messages import InputError


class Correlogram(NamedTuple):
    """The mean, the covariances from lag 0, and the correlations and their errors from lag 1."""

    mean: float
    covariances: list[float]
    acf: list[float]
    errors: list[float]

    @property
    def significant(self) -> list[int]:
        """The lags whose correlation is more than two standard errors from zero."""
        return [k for k, (r, s) in enumerate(zip(self.acf, self.errors), 1) if abs(r) > 2 * s]

    @property
    def horizon(self) -> int:
        """The last significant lag: how far ahead the data say anything."""
        return max(self.significant, default=0)


def is_constant(x: Sequence[float]) -> bool:
    """Whether the values differ by no more than their own rounding."""
    return max(x) - min(x) <= 4 * math.ulp(max(map(abs, x)))


def correlogram(x: Sequence[float], lags: int) -> Correlogram:
    """One mean serves all lags, and the divisor is always n.

    >>> correlogram([1, 2, 3, 4], 1).acf
    [0.25]
    """
    if is_constant(x):
        raise InputError("the series is constant")
    n, size = len(x), 2.0 ** (math.frexp(max(map(abs, x)))[1] - 1)  # a power of two scales exactly
    shifted = [value / size - x[0] / size for value in x]  # a large offset would drown the rest
    centre = math.fsum(shifted) / n
    deviations = [value - centre for value in shifted]
    sums = [math.fsum(map(mul, deviations, deviations[k:])) for k in range(lags + 1)]
    acf = [value / sums[0] for value in sums[1:]]
    errors = [math.sqrt(v / n) for v in accumulate((2 * r * r for r in acf[:-1]), initial=1.0)]
    return Correlogram(x[0] + centre * size, [s / n * size * size for s in sums], acf, errors)
