"""The method `decomposition`: the classical decomposition of the slides.

It splits a series into a trend T, a seasonal index c for each season, and an irregular component I:

    multiplicative   x(t) = T(t)·c(s)·I(t)
    additive         x(t) = T(t) + c(s) + I(t)
    mixed            x(t) = T(t)·c(s) + I(t)

The slides write Y for x, E for c, and A or I for the irregular component.

The trend comes from the centred moving averages. It is removed from the values, by division or by
subtraction, and each season's mean of the result gives its index. The mixed form has the same
indices as the multiplicative one. The forecasts extend a least-squares curve through the averages.

There are two recipes, of which the first is that of R's `decompose`:

    recipe   the trend T             the curve    the mean ratios m are normalised as
    usual    the averages            a line       c = m / m̄
    slides   the curve through them  a parabola   c = m − m̄ + 1
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from itertools import cycle, islice
from operator import add, mul
from typing import cast

from ..annex.programs import centred_moving_averages
from ..limits import MAX_PERIOD, require_int, require_one_of
from ..messages import InputError, Offer, Setting, Text
from ..numerics.least_squares import polynomial_fit
from ..numerics.sums import mean, sum_of_squared_errors
from ..result import Equation, Fit, one_to, pad_column
from ..series import Series
from ..worked.decomposition_steps import SeasonalIndices, Trend, decomposition_steps
from .checks import factor_warnings, require_length, require_no_zero_season, require_period
from .polynomial import polynomial_template
from .seasonal_models import precision_warnings, seasonal_value

SEASONAL_CHOICES = ("multiplicative", "additive", "mixed", "auto")


@dataclass(frozen=True, eq=False, repr=False)
class DecompositionFit(Fit):
    """A classical decomposition into a trend, seasons and noise.

    Attributes:
        c: Each season's index, from the season of the first value.
        coefficients: The curve through the centred averages, from the constant up. The forecasts
            extend it.
        seasonal: The form that was used: "multiplicative", "additive" or "mixed".
        outliers: The t of each value that may be a typing mistake.
        model_sse: The SSE of that curve with the indices. `sse` is usually lower, because `fitted`
            follows the averages themselves.

    >>> import basic_port
    >>> basic_port.fit([30, 10, 30, 10, 30, 10], "decomposition", period=2).c
    [1.5, 0.5]
    """

    c: list[float] = field(init=False)
    coefficients: list[float] = field(init=False)
    seasonal: str = field(init=False)
    outliers: list[int] = field(init=False)
    model_sse: float = field(init=False)
    _seasons_parameter = "c"

    @property
    def _equation_sse(self) -> float:
        return self.model_sse


def decomposition(
    series: Series,
    *,
    seasonal: str = "multiplicative",
    recipe: str = "usual",
    order: int | None = None,
) -> DecompositionFit:
    """Decompose a series into a trend, seasonal indices and an irregular component.

    Args:
        series: At least two periods of values. With `order`, it need not have seasons.
        seasonal: "multiplicative", "additive" or "mixed". "auto" chooses between the last two, by
            the slides' rule of the lower coefficients of variation.
        recipe: "usual", or "slides" for the variant that gives the slides' numbers.
        order: The width of the moving average. By default it is the period.
    """
    require_one_of("--seasonal", seasonal, SEASONAL_CHOICES)
    require_one_of("--recipe", recipe, ("usual", "slides"))
    x, is_slides = series.values, recipe == "slides"
    is_trend_only = order is not None and (series.period or 1) == 1
    period = 1 if is_trend_only else require_period(series)
    width = period if order is None else require_int("--order", order, 2, MAX_PERIOD)
    trend = _estimate_trend(series, period, width, is_slides)
    notes = [Text("The forecasts extend the least-squares curve through the centred averages.")]
    if seasonal == "auto":
        seasonal, reason = _choose_form(x, trend, period)
        notes.insert(0, reason)
    additive = seasonal == "additive"
    if not additive:
        require_no_zero_season(series, period)
    seasons = seasonal_indices(x, trend.values, trend.first, period, additive, shift=is_slides)

    # The fitted values exist only where the trend does. The forecasting model covers every t.
    apply_season = add if additive else mul
    indices = islice(cycle(seasons.indices), trend.first - 1, None)
    fitted = pad_column(list(map(apply_season, trend.values, indices)), trend.first, len(x))
    curve = (_curve_at(trend.coefficients, t) for t in one_to(len(x)))
    model_values = list(map(apply_season, curve, cycle(seasons.indices)))
    warnings = [] if additive else factor_warnings(series, seasons.indices)
    return DecompositionFit(
        method="decomposition",
        series=series,
        parameters={
            "c": seasons.indices,
            "coefficients": trend.coefficients,
            "seasonal": seasonal,
            "outliers": series.outliers,
            "model_sse": sum_of_squared_errors(x, model_values),
        },
        _equation=_equation(len(trend.coefficients) - 1, additive),
        fitted=fitted,
        sse=sum_of_squared_errors(x, fitted),
        _make_steps=partial(decomposition_steps, trend, seasons, is_slides),
        notes=notes,
        _own_warnings=warnings,
    )


def _equation(degree: int, additive: bool) -> Equation:
    curve = polynomial_template(degree)
    if additive:
        return Equation(f"x(t) = {curve} + c(s)", _model_at)
    return Equation(f"x(t) = ({curve})·c(s)", _model_at, has_factors=True)


def _model_at(fit: DecompositionFit, t: int) -> float:
    """Return the forecasting model's value at time t: the curve with the season's index."""
    trend, index = _curve_at(fit.coefficients, t), float(seasonal_value(fit, t))
    return trend * index if fit._equation.has_factors else trend + index


def _estimate_trend(series: Series, period: int, width: int, is_slides: bool) -> Trend:
    first, degree = width // 2 + 1, 2 if is_slides else 1
    lost_at_ends = 2 * (first - 1)
    require_length(series, lost_at_ends + max(period, degree + 1))
    x = series.values
    if precision_warnings(series, "double"):  # the running sum would lose the small values
        x = cast(list[float], [Fraction(value) for value in x])
    averages = [float(average) for average in centred_moving_averages(x, width)]
    times = range(first, first + len(averages))
    coefficients = [float(value) for value in polynomial_fit(times, averages, degree).coefficients]
    values = [_curve_at(coefficients, t) for t in times] if is_slides else averages
    return Trend(width, first, averages, coefficients, values)


def _curve_at(coefficients: Sequence[float], t: float) -> float:
    """Return the value at time t of a line or a parabola."""
    a, b, c = [*coefficients, 0.0][:3]
    return a + (b + c * t) * t


def seasonal_indices(
    x: Sequence[float], trend: Sequence[float], first: int, period: int, additive: bool, shift: bool
) -> SeasonalIndices:
    """Remove a trend from the values x, and return each season's normalised mean of the result.

    Args:
        x: The values, from t = 1.
        trend: The trend's values, from t = first. It may end before x does.
        first: The t of trend[0].
        period: The number of seasons.
        additive: Whether to subtract the trend, instead of dividing by it.
        shift: Whether to normalise ratios by adding a constant, as the slides do, instead of
            dividing by their mean. Differences are always normalised by adding a constant.

    >>> seasonal_indices([30, 10, 30, 10], [20, 20], 2, 2, additive=False, shift=False).indices
    [1.5, 0.5]
    """
    if not additive and 0 in trend:
        t = first + trend.index(0)
        raise InputError(
            "the trend is zero at t = {t}: use {offer}", t=t, offer=Offer("seasonal", "additive")
        )
    pairs = zip(x[first - 1 :], trend)
    detrended = [value - level if additive else value / level for value, level in pairs]
    groups = [detrended[(season - first) % period :: period] for season in one_to(period)]
    means = [mean(group) for group in groups]
    deviations = [_standard_deviation(group) for group in groups]
    cvs = [sd / m if m and sd is not None else None for sd, m in zip(deviations, means)]
    grand_mean, neutral = mean(means), 0 if additive else 1
    if additive or shift:
        indices = [m - grand_mean + neutral for m in means]
    else:
        indices = [m / grand_mean for m in means]
    return SeasonalIndices(detrended, groups, means, deviations, cvs, indices)


def _standard_deviation(values: Sequence[float]) -> float | None:
    squares = sum_of_squared_errors(values, [mean(values)] * len(values))
    return math.sqrt(squares / (len(values) - 1)) if len(values) > 1 else None


def _choose_form(x: Sequence[float], trend: Trend, period: int) -> tuple[str, Text]:
    """Return "mixed" or "additive", whichever has the lower sum of |CV|, and a note on why."""
    if min(trend.values) <= 0:
        return "additive", Text("Model: additive, since the trend is not positive.")
    sums = {}
    for form in ("mixed", "additive"):
        additive = form == "additive"
        seasons = seasonal_indices(x, trend.values, trend.first, period, additive, shift=True)
        sums[form] = seasons.sum_abs_cv
    if min(sums.values()) == math.inf:
        raise InputError(
            "{setting} needs two detrended values in each season",
            setting=Setting("seasonal", "auto"),
        )
    best = min(sums, key=sums.__getitem__)
    return best, Text(
        "Model: `{form}`. The seasons' absolute coefficients of variation add up to {mixed} for "
        "the mixed model, and to {additive} for the additive.",
        form=Text("mixed") if best == "mixed" else Text("additive"),
        **sums,
    )
