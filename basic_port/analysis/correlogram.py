"""Autocorrelations with Bartlett's bands, and what they say (the course notes, 5)."""

import math
from collections.abc import Sequence
from itertools import accumulate
from operator import mul
from typing import NamedTuple

from ..messages import InputError, Text
from ..steps import Column, Quantity, Step, over_time

MATRIX_SIZE = 4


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
    def first_peak(self) -> int | None:
        """The first significant lag that stands above its neighbours: the notes' period."""
        r = [1.0, *self.acf, 1.0]
        return next((k for k in self.significant if r[k] > max(r[k - 1], r[k + 1], 0)), None)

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


def correlogram_steps(found: Correlogram, n: int) -> list[Step]:
    """The correlogram's table and the autocorrelation matrix."""
    return [_correlogram_step(found, n), _matrix_step(found.acf)]


def _correlogram_step(found: Correlogram, n: int) -> Step:
    significant, (g0, g1) = set(found.significant), found.covariances[:2]
    lags = over_time(len(found.acf))
    return Step(
        Text("Correlogram"),
        "g(k) = Σ(x(t) − x̄)·(x(t + k) − x̄) / n;  r(k) = g(k) / g(0);  "
        "S(k)² = (1 + 2·(r(1)² + … + r(k − 1)²)) / n",
        Text(
            "r(1) = {g1} / {g0} = {r};  S(1) = √(1 / {n}) = {s}",
            g1=g1,
            g0=g0,
            r=found.acf[0],
            n=n,
            s=found.errors[0],
        ),
        over=Text("lag"),
        rows=lags,
        columns=[
            Column("gamma", "g", found.covariances[1:]),
            Column("r", "r", found.acf),
            Column("se", "S", found.errors),
            Column("band", "2·S", [2 * error for error in found.errors]),
            Column("significant", "|r| > 2·S", ["*" if k in significant else None for k in lags]),
        ],
        quantities=[Quantity("mean", "x̄", found.mean), Quantity("gamma[0]", "g(0)", g0)],
        is_result=True,
    )


def _matrix_step(acf: Sequence[float]) -> Step:
    r = [1.0, *acf[: MATRIX_SIZE - 1]]
    rows = over_time(len(r))
    columns = [Column(f"matrix{j}", str(j), [r[abs(i - j)] for i in rows]) for j in rows]
    title = Text("Autocorrelation matrix")
    formula = "P(i, j) = r(|i − j|)"
    return Step(title, formula, over="i \\ j", rows=rows, columns=columns, is_result=True)
