"""The method `constant`: seasons around a level with no trend (the annex, problems 2.3.1 to 2.3.3).

With m(s) the mean of season s, and m̄ the mean of those means:

    multiplicative   x(t) = a·c(s)      a = m̄    c(s) = m(s) / m̄
    additive         x(t) = a + c(s)    a = m̄    c(s) = m(s) − m̄

Problem 2.3.1 has three products that share their seasons. To pool such series, c is computed from
their sum, and each series keeps its own level a. Additive terms are divided by the number of
series.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

from ..annex.subroutines import Model
from ..limits import require_finite, require_list, require_one_of
from ..messages import InputError, Setting, Text
from ..numerics import sums
from ..numerics.sums import mean, sum_of_squared_errors
from ..result import Equation
from ..series import Series, as_series
from ..worked.decomposition_steps import constant_steps, plain_mean_steps
from .checks import FORMS, factor_warnings, require_no_zero_season, require_period
from .seasonal_models import (
    SeasonalFit,
    line_plus_season,
    line_times_season,
    model_values,
    season_means,
)

LEVEL_TIMES_SEASON = Equation("x(t) = {a}·c(s)", line_times_season, has_factors=True)
LEVEL_PLUS_SEASON = Equation("x(t) = {a} + c(s)", line_plus_season)


def constant(
    series: Series,
    *,
    seasonal: str = "multiplicative",
    pool: Iterable[Any] = (),
    total: float | None = None,
) -> SeasonalFit:
    """Fit a constant level with seasons, from the mean of each season.

    Args:
        series: At least one period of values, unless `seasonal` is "none".
        seasonal: "multiplicative", "additive", or "none" to fit only the mean of the series.
        pool: Other series of the same length, which are taken to have the same seasons.
        total: The expected total of the next period. The forecasts spread it over the seasons.
    """
    require_one_of("--seasonal", seasonal, (*FORMS, "none"))
    if seasonal == "none":
        if pool:
            raise InputError(
                "{--pool} shares seasons between series, but {setting} fits no seasons: leave one "
                "of them out",
                setting=Setting("seasonal", "none"),
            )
        if total is not None:
            raise InputError(
                "{--total} is spread over the seasons, but {setting} fits no seasons: leave one "
                "of them out",
                setting=Setting("seasonal", "none"),
            )
        return _fit_mean(series)
    x, additive = series.values, seasonal == "additive"
    period = require_period(series, cycles=1)

    pooled = [x, *(as_series(other).values for other in require_list("--pool", pool))]
    if any(len(other) != len(x) for other in pooled):
        raise InputError("pooled series must cover the same times")
    summed, count = [sums.total(values) for values in zip(*pooled)], len(pooled)
    if not additive:
        require_no_zero_season(Series(summed, period, series._timeline), period)

    means = season_means(summed, period)
    grand_mean = mean(means)
    c = [(m - grand_mean) / count if additive else m / grand_mean for m in means]
    a = mean(season_means(x, period))
    fitted = model_values(Model(a, 0.0, c), len(x), additive)
    fit = SeasonalFit(
        method="constant",
        series=series,
        parameters={"a": a, "b": 0.0, "c": c},
        _equation=LEVEL_PLUS_SEASON if additive else LEVEL_TIMES_SEASON,
        fitted=fitted,
        sse=sum_of_squared_errors(x, fitted),
        _make_steps=partial(constant_steps, summed, count, means, additive),
        notes=[Text("Seasons pooled over {count} series.", count=count)] if count > 1 else [],
        _own_warnings=[] if additive else factor_warnings(series, c),
    )
    return fit if total is None else _with_total(fit, require_finite("--total", total), additive)


def _with_total(fit: SeasonalFit, total: float, additive: bool) -> SeasonalFit:
    """Return a fit whose forecasts have the level that a total for the next period implies."""
    note = Text(
        "The forecasts spread the given total of {total} over the seasons. The fitted values keep "
        "the past level, a = {a}.",
        total=total,
        a=fit.a,
    )
    template = "x(t) = {next_level} + c(s)" if additive else "x(t) = {next_level}·c(s)"
    return replace(
        fit,
        parameters={**fit.parameters, "total": total, "next_level": total / len(fit.c)},
        _equation=Equation(template, partial(_share_of_total, additive), has_factors=not additive),
        notes=[*fit.notes, note],
    )


def _share_of_total(additive: bool, fit: SeasonalFit, t: int) -> float:
    level, c = fit._parameter("next_level"), fit._parameter("c")
    season = c[(t - 1) % len(c)]
    return float(level + season if additive else level * season)


def _fit_mean(series: Series) -> SeasonalFit:
    """Fit x(t) = a, with no seasons (the annex, exercise 2.4.3)."""
    x, a = series.values, mean(series.values)
    return SeasonalFit(
        method="constant",
        series=series,
        parameters={"a": a, "b": 0.0, "c": [1.0]},
        _equation=Equation("x(t) = {a}", line_times_season),
        fitted=[a] * len(x),
        sse=sum_of_squared_errors(x, [a] * len(x)),
        _make_steps=plain_mean_steps,
    )
