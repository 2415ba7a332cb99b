"""Detect the period of a series from its values.

The course notes read the period off a correlogram, by eye. The rule here is the package's own.

The base model regresses each value on t and on the value before it. Each candidate period then adds
one of two seasonal patterns: a mean for each season, or a sine wave, which has only two terms. An
F test tells whether the pattern is significant. Of the significant ones, the one with the lowest
Bayesian information criterion (BIC; Schwarz, 1978) gives the period, unless a multiple of it
explains significantly more. If the labels imply a period, that one is tested first, and wins if it
passes.
"""

import math
from collections.abc import Sequence
from itertools import combinations_with_replacement, pairwise
from operator import mul
from typing import NamedTuple

from ..messages import Offer, Text
from ..numerics.distributions import f_p_value
from ..numerics.minimisers import sse_from_cross_products
from ..series import Series, outliers_of
from .checks import UnknownPeriod

RECENT_VALUES = 1_500  # only this many of the last values are used, or three periods if more
LONGEST_PERIOD = 366  # of those that are tried when the time labels have none
# Two cycles of values are enough to try these periods. Any other needs three.
COMMON_PERIODS = (*range(2, 13), 24, 52, 365)
# The significance level of one search over the periods, which is divided among its tests. A series
# gets up to two searches, at multiples of this level, so a false period has a probability of 2.4%
# at most, if the tests' assumptions hold.
SIGNIFICANCE = 0.012
FULL_EVIDENCE_CYCLES = 4  # a sine wave with fewer cycles than this must pass a stricter test
SMOOTH_CORRELATION = 0.8  # a series is very smooth if its lag correlation is above this
SMALLEST_SSE = 1e-12  # of standardised values. A smaller SSE is only rounding error


class PeriodTest(NamedTuple):
    """The test of one seasonal pattern. Tests sort by their first field, so the best is least."""

    bic_change: float
    p_value: float
    period: int


def likely_period(x: Sequence[float], labelled: int | None = None) -> int | None:
    """Return the period of the seasons in x, or None if none are detected.

    Args:
        x: The values, at evenly spaced times.
        labelled: The period that the time labels imply, such as 12 for months. If it is given, only
            that period and its divisors are tried.

    >>> likely_period([143, 108, 156, 84, 195, 144, 204, 108, 247, 180, 252, 132])
    4
    """
    labelled = labelled or 1
    x = x[-max(RECENT_VALUES, 3 * labelled) :]
    if len(x) < 6:
        return None
    longest = len(x) // 2
    if labelled == 1:
        candidates = range(2, min(longest, LONGEST_PERIOD) + 1)
        periods = [p for p in candidates if 3 * p <= len(x) or p in COMMON_PERIODS]
        if period := _best_period(x, periods, SIGNIFICANCE):
            return period
        # An outlier may have hidden the seasons, so try again without any, and more strictly.
        return _best_period(_without_outliers(x, 1), periods, SIGNIFICANCE / 10)
    x = _without_outliers(x, labelled)
    if labelled <= longest and _best_period(x, [labelled], 1.5 * SIGNIFICANCE):
        return labelled
    divisors = [p for p in range(2, min(labelled - 1, longest) + 1) if labelled % p == 0]
    return _best_period(x, divisors, SIGNIFICANCE / 2)


def has_longer_period(x: Sequence[float], period: int, longer: int) -> bool:
    """Tell whether a multiple of the period, such as a week of days, explains clearly more."""
    return _longer_period_p_value(_base_model(x), period, longer) < SIGNIFICANCE


def _longer_period_p_value(model: "BaseModel", period: int, longer: int) -> float:
    before, after = model.sse_with_means(period), model.sse_with_means(longer)
    return model.f_test(longer, before, after, added=longer - period, existing=period - 1).p_value


def suggested_period_error(series: Series) -> UnknownPeriod | None:
    """Return an error that suggests a --period for the series, or None if none is detected."""
    if period := likely_period(series.values):
        return UnknownPeriod(
            Text(
                "the period of the seasons is not known. The values suggest {offer}",
                offer=Offer("period", period),
            )
        )
    return None


def _without_outliers(x: Sequence[float], period: int) -> list[float]:
    """Replace each outlier with the value one period before it or, failing that, after it."""
    cleaned = list(x)
    for t in outliers_of(x, period):
        lag = period if t > period or t + period <= len(x) else 1  # a short series has neither
        cleaned[t - 1] = x[t - 1 - lag] if t > lag else x[t - 1 + lag]
    return cleaned


def _best_period(x: Sequence[float], periods: Sequence[int], significance: float) -> int | None:
    """Return the significant period with the lowest BIC, or a multiple of it that fits better."""
    model = _base_model(x)
    base_sse = model.sse_with_means(1)
    threshold = significance / (2 * len(periods) or 1)  # Bonferroni, with two tests of each period
    significant = []
    for period in periods:
        means = model.f_test(period, base_sse, model.sse_with_means(period), added=period - 1)
        if means.p_value < threshold:
            significant.append(means)
        if 3 < period <= max(12, len(x) / 3):  # up to period 3, a wave is the same as the means
            wave = model.f_test(period, base_sse, model.sse_with_wave(period), added=2)
            # A random walk often looks like two or three cycles of a wave.
            cycles = len(x) / period
            if wave.p_value < threshold * min(cycles / FULL_EVIDENCE_CYCLES, 1) ** 3:
                significant.append(wave)
    if not significant:
        return None
    best = min(significant).period
    for longer in periods:
        is_multiple = longer > best and longer % best == 0
        if is_multiple and _longer_period_p_value(model, best, longer) < threshold / 10:
            best = longer
    return best


def _base_model(x: Sequence[float]) -> "BaseModel":
    """Return the regression with no seasons, on the logarithms if all the values are positive.

    The previous value is a regressor so that the model can follow a wandering level. It is left out
    unless its coefficient is positive, because a negative one would absorb alternating seasons.

    In a very smooth series, each change is like the one before, which looks like a slow wave. So
    there the changes are regressed in place of the values.
    """
    # On logarithms, seasons that grow with the trend have a constant size.
    y = [math.log(value) for value in x] if min(x) > 0 else x
    lagged = BaseModel(y, with_lag=True)
    if lagged.lag_correlation <= 0:
        return BaseModel(y, with_lag=False)
    if lagged.lag_correlation > SMOOTH_CORRELATION:
        of_changes = BaseModel([new - old for old, new in pairwise(y)], with_lag=True)
        if of_changes.lag_correlation > 0:
            return of_changes
    return lagged


class BaseModel:
    """The regression of y on a constant, t and perhaps y(t − 1), to which seasons can be added.

    It keeps the columns' sums of products, so that each candidate period is cheap to test.

    Attributes:
        columns: t, then y(t − 1) if it is used, and then y. Each is standardised.
        products: The sum of the products of each pair of columns.
        n: The number of rows.
        terms: The number of coefficients. It is also the number of columns, since the constant has
            a coefficient but no column, and y has a column but no coefficient.
    """

    def __init__(self, y: Sequence[float], with_lag: bool) -> None:
        columns = [range(len(y) - 1), y[:-1], y[1:]] if with_lag else [range(len(y)), y]
        self.columns = list(map(_standardised, columns))
        self.products = [[math.fsum(map(mul, u, v)) for v in self.columns] for u in self.columns]
        self.n, self.terms = len(self.columns[0]), len(columns)

    @property
    def lag_correlation(self) -> float:
        """The correlation of y with y(t − 1), once the straight line is taken out of both."""
        (_, r_t_lag, r_t_y), (_, _, r_lag_y), _ = self.products  # these are correlations
        unexplained = (1 - r_t_lag**2) * (1 - r_t_y**2)
        return (
            (r_lag_y - r_t_lag * r_t_y) / math.sqrt(unexplained)
            if unexplained > SMALLEST_SSE**2
            else 0.0
        )

    def sse_with_means(self, period: int) -> float:
        """Return the SSE with a mean for each season. A period of 1 gives the base model's SSE."""
        counts, sums = self._season_sums(period)
        # Fitting the means leaves only the part of each product that lies within the seasons.
        within = [row[:] for row in self.products]
        for i, j in combinations_with_replacement(range(self.terms), 2):
            between = math.fsum(u * v / count for u, v, count in zip(sums[i], sums[j], counts))
            within[i][j] = within[j][i] = self.products[i][j] - between
        return max(sse_from_cross_products(within), SMALLEST_SSE)

    def sse_with_wave(self, period: int) -> float:
        """Return the SSE with a sine and a cosine of this period."""
        counts, sums = self._season_sums(period)
        # The new columns are 1, the sine and the cosine. Each is constant within a season, so its
        # products with the others follow from the seasons' counts and sums.
        angles = [2 * math.pi * season / period for season in range(period)]
        waves = [[1.0] * period, [*map(math.sin, angles)], [*map(math.cos, angles)]]
        all_sums = [list(map(mul, wave, counts)) for wave in waves] + sums
        new_rows = [[math.fsum(map(mul, wave, other)) for other in all_sums] for wave in waves]
        old_rows = [[row[3 + i] for row in new_rows] + self.products[i] for i in range(self.terms)]
        return max(sse_from_cross_products(new_rows + old_rows), SMALLEST_SSE)

    def f_test(
        self, period: int, sse_before: float, sse_after: float, added: int, existing: int = 0
    ) -> PeriodTest:
        """Test `added` seasonal terms, in a model that already had `existing` seasonal terms."""
        residual_df = self.n - self.terms - existing - added
        if residual_df < 1:
            return PeriodTest(math.inf, 1.0, period)
        f = (sse_before - sse_after) / added / (sse_after / residual_df)
        # The factor n / residual_df makes the BIC's usual penalty heavier for short series.
        penalty = added * math.log(self.n) * self.n / residual_df
        bic_change = self.n * math.log(sse_after / sse_before) + penalty
        return PeriodTest(bic_change, f_p_value(f, added, residual_df), period)

    def _season_sums(self, period: int) -> tuple[list[int], list[list[float]]]:
        """Return the number of rows in each season, and each column's sum over each season."""
        seasons = range(period)
        counts = [len(range(season, self.n, period)) for season in seasons]
        sums = [[math.fsum(column[s::period]) for s in seasons] for column in self.columns]
        return counts, sums


def _standardised(values: Sequence[float]) -> list[float]:
    """Rescale the values to a mean of 0 and a sum of squares of 1. A constant becomes zeros."""
    centre = math.fsum(values) / len(values)
    deviations = [value - centre for value in values]
    norm = math.hypot(*deviations)
    is_constant = norm <= 1e-14 * abs(centre) * len(values) ** 0.5  # apart from rounding error
    return [0.0 if is_constant else deviation / norm for deviation in deviations]
