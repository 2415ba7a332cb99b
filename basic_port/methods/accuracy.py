"""Measures of how well a method fits: its mean errors, and the autocorrelation of its residuals."""

import math
from collections.abc import Sequence

from ..limits import MAX_SEARCHED_VALUES
from ..numerics.sums import dot, mean, sum_of_squared_errors
from ..result import Fit

# A pattern in the residuals does not matter if they are below this fraction of the series'
# standard deviation.
NEGLIGIBLE_RESIDUAL_RATIO = 0.02
# An autocorrelation is reported only if it is both large and significant.
MIN_AUTOCORRELATION = 0.6
MIN_STANDARD_ERRORS = 3.5  # each of 1/√n


def error_measures(
    actual: Sequence[float], forecasts: Sequence[float | None]
) -> dict[str, float | None]:
    """Return the five measures of the course notes, 6.2, over the values that have a forecast.

    With the error e = x − x̂, ME is the mean of e, MSE of e², MAE of |e|, MPE of 100·e/x and MAPE
    of |100·e/x|. MPE and MAPE are None if an actual value is zero.

    >>> error_measures([10, 20, 0], [None, 10, 15])
    {'ME': -2.5, 'MSE': 162.5, 'MAE': 12.5, 'MPE': None, 'MAPE': None}
    """
    pairs = [(x, x - forecast) for x, forecast in zip(actual, forecasts) if forecast is not None]
    percentages = [100 * e / x for x, e in pairs] if all(x for x, _ in pairs) else []
    if percentages and not math.isfinite(mean([abs(p) for p in percentages])):
        percentages = []  # a value is so near zero that its percentage overflows
    return {
        "ME": mean([e for _, e in pairs]),
        "MSE": mean([e * e for _, e in pairs]),
        "MAE": mean([abs(e) for _, e in pairs]),
        "MPE": mean(percentages) if percentages else None,
        "MAPE": mean([abs(p) for p in percentages]) if percentages else None,
    }


def has_autocorrelated_residuals(fit: Fit) -> bool:
    """Tell whether a seasonal fit's residuals are autocorrelated, at lag 1 or at the period.

    The end of a very long series is evidence enough, and is the part that its forecasts continue.
    """
    x, fitted = fit.series.values[-MAX_SEARCHED_VALUES:], fit.fitted[-MAX_SEARCHED_VALUES:]
    residuals = [0.0 if model is None else float(value - model) for value, model in zip(x, fitted)]
    sse = dot(residuals, residuals)
    total_squares = sum_of_squared_errors(x, [mean(x)] * len(x))
    if sse <= NEGLIGIBLE_RESIDUAL_RATIO**2 * total_squares:
        return False
    limit = max(MIN_AUTOCORRELATION, MIN_STANDARD_ERRORS / math.sqrt(len(x)))
    return any(dot(residuals, residuals[lag:]) > limit * sse for lag in (1, fit.series.period))
