"""The method `moving-average`: each forecast is the mean of the last few values.

    simple     x̂(t) = (x(t − 1) + … + x(t − K)) / K
    weighted   x̂(t) = w(1)·x(t − 1) + … + w(K)·x(t − K), with weights that add up to 1

Most operations textbooks teach it first. The textbook that we port uses moving averages only to
find a trend.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..limits import MAX_PERIOD, require_at_most, require_int
from ..messages import InputError, Text
from ..numerics.sums import dot, sum_of_squared_errors, total
from ..result import Equation, Fit, Step
from ..series import Series, as_numbers
from ..worked.classroom_steps import moving_average_steps
from .accuracy import error_measures

DEFAULT_WINDOW = 3
MAX_PRODUCTS = 50_000_000  # the number of values times the window, which sets the time taken


@dataclass(frozen=True, eq=False, repr=False)
class MovingAverageFit(Fit):
    """The result of `moving-average`. The first `window` fitted values are None.

    Attributes:
        window: How many values each forecast averages.
        weights: The weight of each of those values, the newest first. They add up to 1.
        level: The average of the last values, which is every forecast beyond the data.

    >>> import basic_port
    >>> basic_port.fit([10, 12, 14, 19], "moving-average", window=2).fitted
    [None, None, 11.0, 13.0]
    """

    window: int = field(init=False)
    weights: list[float] = field(init=False)
    level: float = field(init=False)

    @property
    def _fitted_are_forecasts(self) -> bool:
        return True


def moving_average(
    series: Series, *, window: int | None = None, weights: Iterable[float] | None = None
) -> MovingAverageFit:
    """Forecast each value by the mean, or a weighted mean, of the values just before it.

    Args:
        series: At least as many values as the window.
        window: How many values to average. The default is 3, or the number of weights.
        weights: The weight of each value, the newest first. They are scaled to add up to 1.
    """
    x, raw_weights = series.values, _checked_weights(window, weights)
    width, weight_sum = len(raw_weights), total(raw_weights)
    if width > len(x):
        raise InputError(
            "the window of {width} values is longer than the series, which has {n}",
            width=width,
            n=len(x),
        )
    require_at_most(len(x) * width, MAX_PRODUCTS, Text("values times the window"))
    oldest_first = raw_weights[::-1]
    averages = [
        dot(oldest_first, x[end - width : end]) / weight_sum for end in range(width, len(x) + 1)
    ]
    fitted = [*[None] * width, *averages[:-1]]
    if len(set(raw_weights)) == 1:
        note = Text("Each forecast is the mean of the last {width} values.", width=width)
    else:
        note = Text(
            "Each forecast is a weighted mean of the last {width} values. Weights, the newest "
            "first: {weights}.",
            width=width,
            weights=raw_weights,
        )
    return MovingAverageFit(
        method="moving-average",
        series=series,
        parameters={
            "window": width,
            "weights": [weight / weight_sum for weight in raw_weights],
            "level": averages[-1],
        },
        _equation=Equation("x(t) = {level}", _forecast_at),
        fitted=fitted,
        sse=sum_of_squared_errors(x, fitted),
        _make_steps=partial(_worked_steps, raw_weights),
        notes=[note],
    )


def _checked_weights(window: Any, weights: Any) -> list[float]:
    """Return the weights as the user gave them, or a 1 for each value of the window."""
    if window is not None:
        window = require_int("--window", window, 1, MAX_PERIOD)
    if weights is None:
        return [1.0] * (window or DEFAULT_WINDOW)
    raw_weights, _ = as_numbers(weights, "--weights")
    if not any(raw_weights) or min(raw_weights) < 0:
        raise InputError("{--weights} must be zero or above, and at least one must be above zero")
    if window not in (None, len(raw_weights)):
        raise InputError(
            "{--window} is {window}, but {--weights} has {count}. Leave {--window} out",
            window=window,
            count=len(raw_weights),
        )
    return raw_weights


def _forecast_at(fit: MovingAverageFit, t: int) -> float:
    return float(fit.level)


def _worked_steps(weights: Sequence[float], fit: Fit) -> list[Step]:
    has_errors = len(fit.series) > len(weights)
    measures = error_measures(fit.series.values, fit.fitted) if has_errors else {}
    return moving_average_steps(fit, weights, measures)
