"""The two forecasts that any method should beat."""

from ..result import Fit
from ..series import Series
from .checks import need_period, need_values
from .models import errors_step, sum_of_squares


def naive(series: Series) -> Fit:
    """Every forecast is the last value."""
    need_values(series, 2)
    return _repeat("naive", series, 1)


def seasonal_naive(series: Series) -> Fit:
    """Every forecast is the last value of its season."""
    period = need_period(series, cycles=1)
    need_values(series, period + 1)
    return _repeat("seasonal-naive", series, period)


def _repeat(method: str, series: Series, lag: int) -> Fit:
    x, n = series.values, len(series)
    fitted = [*[None] * lag, *x[:-lag]]
    sse = sum_of_squares(x, fitted)
    return Fit(
        method, series, {"last": x[-lag:]}, sse, fitted, f"x(t) = x(t − {lag})",
        lambda p, t: float(p["last"][(t - n - 1) % lag]), lambda: [errors_step(x, fitted, sse)],
    )  # fmt: skip
