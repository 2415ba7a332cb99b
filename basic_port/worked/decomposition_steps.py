"""The worked solutions of the methods that average each season: `constant` and `decomposition`.

The two naive forecasts, which only copy earlier values, are at the end.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ..messages import Text
from ..numerics.sums import total
from ..result import Column, Fit, Quantity, Step, one_to
from . import mistakes
from .formulas import (
    FOUR_DECIMALS,
    TWO_DECIMALS,
    Formula,
    Function,
    Number,
    Variable,
    s,
    season_sum,
    sum_over,
    t,
)
from .seasonal_steps import centred_averages, off_by_one_mistakes, season_counts, seasonal_column
from .steps import (
    column_of,
    data_column,
    errors_step,
    fitted_column,
    regression,
    relatives_step,
    repeated,
    rows_of,
    worked_step,
)


def _season_means(column: Variable, counts: Variable, symbol: str = "m") -> Variable:
    seasons = rows_of(counts)
    formula = season_sum(column[t], rows_of(column), len(seasons)) / counts[s]
    wrong = off_by_one_mistakes(formula, len(seasons))
    return Variable(symbol, formula, rows=seasons, over=s, digits=column.digits, mistakes=wrong)


def _mean_over_seasons(column: Variable) -> Formula:
    seasons = rows_of(column)
    return sum_over(s, seasons, column[s]) / Number(len(seasons), "L")


def _with_seasons(level: Formula, c: Variable, is_additive: bool, rows: range) -> list[Variable]:
    return [
        seasonal_column(
            "x̂", c, rows, lambda season: level + season if is_additive else level * season
        )
    ]


def plain_mean_steps(fit: Fit) -> list[Step]:
    """Return the steps of a constant level with no seasons."""
    x = data_column(fit.series.values)
    a = Variable(
        "a",
        sum_over(t, rows_of(x), x[t]) / Number(len(x.values), "n"),
        key="a",
        values=fit.parameters["a"],
        digits=TWO_DECIMALS,
        reason=Text("Of all constant levels, the mean is the one with the lowest SSE."),
    )
    return [worked_step(Text("The mean"), [a]), errors_step(fit, x, partial(flat_model, a))]


def flat_model(level: Formula, rows: range) -> list[Variable]:
    """Return a model whose value is the same at every time."""
    return [Variable("x̂", level, rows=rows, digits=TWO_DECIMALS)]


def constant_steps(
    together: Sequence[float], count: int, means: Sequence[float], is_additive: bool, fit: Fit
) -> list[Step]:
    """Return the steps of a constant level with seasons (the annex, 2.3.1).

    Args:
        together: At each time, the sum of the series that share their seasons.
        count: How many series those are. It is 1 unless they are pooled.
        means: Each season's mean of `together`.
        is_additive: Whether the seasons are added to the level, and do not multiply it.
        fit: The fitted model.
    """
    x = data_column(fit.series.values)
    rows, period = rows_of(x), len(means)
    pooled = Variable("X", heading=Text("all the series together"), rows=rows, values=together)
    counts = season_counts(rows, period)
    m = _season_means(pooled if count > 1 else x, counts)
    m.key, m.values, m.digits = "mean", means, TWO_DECIMALS
    m.reason = Text(
        "With no trend, all the N(s) values of a season estimate the same thing, so their mean "
        "estimates it best."
    )
    level = Variable("m̄", _mean_over_seasons(m), digits=TWO_DECIMALS)
    difference = (m[s] - level) / count if count > 1 else m[s] - level
    c = Variable(
        "c",
        difference if is_additive else m[s] / level,
        key="c",
        legend="c",
        rows=one_to(period),
        over=s,
        values=fit.parameters["c"],
        digits=TWO_DECIMALS if is_additive else FOUR_DECIMALS,
        reason=Text("Comparing each season's mean with the mean of them all gives its effect."),
        mistakes=[] if is_additive else [(mistakes.RATIO_INVERTED, level / m[s])],
    )
    working = [counts, m, level, c]
    a = Variable("a", level, key="a", values=fit.parameters["a"], digits=TWO_DECIMALS)
    if count > 1:
        own = _season_means(x, counts, "m′")
        a.formula = _mean_over_seasons(own)
        a.reason = Text(
            "The seasons come from X, the sum of the series, and the level from x alone."
        )
        working.append(own)
    whole_period = Variable("", a * Number(period, "L"), key="total")
    step = worked_step(Text("Mean of each season"), [*working, a, whole_period])
    forecasts = None
    if "total" in fit.parameters:
        forecasts = partial(
            _shares_of_total, Variable("Q", values=fit.parameters["total"]), c, is_additive
        )
    return [
        step,
        errors_step(fit, x, partial(_with_seasons, a, c, is_additive), forecasts=forecasts),
    ]


def _shares_of_total(
    total: Variable, c: Variable, is_additive: bool, rows: range
) -> list[Variable]:
    level = Variable(
        "a′",
        total / Number(len(rows_of(c)), "L"),
        digits=TWO_DECIMALS,
        reason=Text(
            "The expected total Q, shared equally among the seasons, gives the new level. Each "
            "season's effect then moves its share up or down."
        ),
        mistakes=[(mistakes.TOTAL_NOT_DIVIDED, total)],
    )
    return [level, *_with_seasons(level, c, is_additive, rows)]


class SeasonalIndices(NamedTuple):
    """The seasonal indices, with the statistics of the detrended values that they come from.

    Every list but `detrended` has one item for each season.
    """

    detrended: list[float]  # for each t that has a trend
    groups: list[list[float]]  # the season's detrended values
    means: list[float]
    standard_deviations: list[float | None]  # None if the season has only one value
    cvs: list[float | None]  # the coefficient of variation: the standard deviation over the mean
    indices: list[float]  # the means, normalised

    @property
    def sum_abs_cv(self) -> float:
        """The sum of |CV|, or infinity if one is undefined. The slides prefer the lowest sum."""
        return total(math.inf if cv is None else abs(cv) for cv in self.cvs)


class Trend(NamedTuple):
    """The trend of a decomposition."""

    width: int  # of the moving averages
    first: int  # the t of the first average
    averages: list[float]
    coefficients: list[float]  # of the least-squares curve through the averages
    values: list[float]  # T(t) from t = first: the averages or the curve, as the recipe says


def decomposition_steps(
    trend: Trend, seasons: SeasonalIndices, follows_slides: bool, fit: Fit
) -> list[Step]:
    """Return the steps of a classical decomposition, by the usual recipe or the slides' one."""
    x = data_column(fit.series.values)
    form, times = fit.parameters["seasonal"], rows_of(x)
    is_additive = form == "additive"
    centring, averages = centred_averages(x, trend.width, trend.averages)
    rows = rows_of(averages)
    curve, curve_working = _curve_through(averages, trend.coefficients)
    level = curve if follows_slides else averages[t]
    removed = Variable(
        "T", level, legend=Text("trend T"), rows=rows, values=trend.values, digits=TWO_DECIMALS
    )
    if follows_slides:
        removed.reason = Text(
            "The slides take as the trend the least-squares parabola through the centred averages. "
            "Its coefficients a, b and q are found by regression, and are taken here as given."
        )
    detrended = Variable(
        "d",
        x[t] - removed[t] if is_additive else x[t] / removed[t],
        key="detrended",
        rows=rows,
        values=seasons.detrended,
        digits=TWO_DECIMALS if is_additive else FOUR_DECIMALS,
        reason=Text("Taking the trend out of each observation leaves its season and the noise."),
    )
    data = [repeated(x, times), repeated(removed, times)]
    detrending = worked_step(Text("Detrended values"), [removed, detrended], rows=times, data=data)
    indexing, c = indices_step(detrended, seasons, is_additive, follows_slides)
    model = partial(_trend_with_seasons, curve, c, is_additive)
    errors = errors_step(
        fit,
        x,
        partial(_trend_with_seasons, level, c, is_additive),
        trend=column_of(removed, times).values,
        forecasts=model,
    )
    if not follows_slides:
        errors.display.working[0].reason = Text(
            "The fitted values take the moving averages as the trend. The line through them is "
            "only for the forecasts."
        )
    irregular = _irregular_step(fit, x, fitted_column(errors), form == "multiplicative")
    relatives = relatives_step(x, [*curve_working, *model(times)])
    return [centring, detrending, indexing, errors, irregular, relatives]


def _curve_through(
    averages: Variable, coefficients: list[float]
) -> tuple[Formula, Sequence[Variable]]:
    """Return the formula of the line or the parabola through the averages, and its working."""
    if len(coefficients) == 3:
        a, b, q = (Variable(name, values=value) for name, value in zip("abq", coefficients))
        return a + b * t + q * t**2, ()
    reason = Text(
        "The averages stop short of both ends of the data, so we extend them by their "
        "least-squares line."
    )
    line = regression(averages, coefficients, reason=reason)
    return line.a + line.b * t, line.working


def _trend_with_seasons(
    level: Formula, c: Variable, is_additive: bool, rows: range
) -> list[Variable]:
    trend = Variable("T", level, legend=Text("trend T"), rows=rows, digits=TWO_DECIMALS)
    return [trend, *_with_seasons(trend[t], c, is_additive, rows)]


def indices_step(
    detrended: Variable, seasons: SeasonalIndices, is_additive: bool, follows_slides: bool
) -> tuple[Step, Variable]:
    """Return the slides' table of the seasons, and the indices c(s) in it."""
    rows, period = rows_of(detrended), len(seasons.means)
    by_season = partial(Variable, rows=one_to(period), over=s, digits=detrended.digits)
    counts = season_counts(rows, period)
    m = _season_means(detrended, counts)
    m.key, m.values = "mean", seasons.means
    m.reason = Text("Averaging a season's N(s) detrended values evens out the noise.")
    grand = Variable("m̄", _mean_over_seasons(m), key="grand_mean", digits=detrended.digits)
    centred = m[s] - grand if is_additive else m[s] - grand + 1 if follows_slides else m[s] / grand
    c = by_season(
        "c",
        centred,
        key="index",
        legend="c",
        values=seasons.indices,
        reason=Text(
            "The means are then adjusted so that a whole period of them has no net effect."
        ),
        mistakes=[(mistakes.NOT_NORMALISED, m[s])],
    )
    percent = [] if is_additive else [by_season("", 100 * (c[s] - 1), key="percent", heading="%")]
    squares = season_sum((detrended[t] - m[s]) ** 2, rows, period)
    deviation = by_season(
        "σ",
        Function("sqrt", squares / (counts[s] - 1)),
        key="sd",
        values=seasons.standard_deviations,
    )
    variation = by_season(
        "CV",
        deviation[s] / m[s],
        key="cv",
        values=seasons.cvs,
        reason=Text(
            "The coefficient of variation, CV, is small if a season repeats itself well, so its "
            "sum can compare the additive form with the multiplicative one."
        ),
    )
    working = [counts, m, grand, c, *percent, deviation, variation]
    score: Variable | Quantity = Quantity("sum_abs_cv", "Σ|CV|", None)
    if seasons.sum_abs_cv < math.inf:
        added = sum_over(s, one_to(period), Function("abs", variation[s]))
        working.append(score := Variable("", added, key="sum_abs_cv"))
    return worked_step(Text("Seasonal indices"), working, results=[grand, score]), c


def _irregular_step(fit: Fit, x: Variable, fitted: Variable, is_ratio: bool) -> Step:
    rows, times, outliers = rows_of(fitted), rows_of(x), set(fit.series.outliers)
    pairs = zip(x.values[rows.start - 1 :], fitted.values)
    irregular = Variable(
        "I",
        x[t] / fitted[t] if is_ratio else x[t] - fitted[t],
        key="irregular",
        rows=rows,
        values=[
            (value / base if base else None) if is_ratio else value - base for value, base in pairs
        ],
        reason=Text(
            "What is left after the trend and the seasons should be noise. A value that stands "
            "out, marked with !, may be a special event or a typing mistake."
        ),
    )
    step = worked_step(Text("Irregular component"), [irregular], rows=times)
    marks = Column(
        "outlier", Text("outlier"), ["!" if time in outliers else None for time in times]
    )
    return step._replace(columns=[*step.columns, marks])


def naive_steps(lag: int, fit: Fit) -> list[Step]:
    """Return the one step of a method that forecasts each value by the one `lag` steps before."""
    x = data_column(fit.series.values)
    return [
        errors_step(
            fit, x, partial(_earlier_values, x, lag), forecasts=partial(_last_values, x, lag)
        )
    ]


def _earlier_values(x: Variable, lag: int, rows: range) -> list[Variable]:
    reason = Text(
        "Copying an earlier value is the simplest forecast there is, so it is the yardstick that "
        "any other method should beat."
    )
    return [Variable("x̂", x[t - lag], rows=rows, reason=reason)]


def _last_values(x: Variable, lag: int, rows: range) -> list[Variable]:
    n = len(x.values)
    last = x[n] if lag == 1 else x.in_season_of(t, range(n - lag + 1, n + 1))
    reason = Text("Each forecast repeats the last value, or the last value of its own season s.")
    return [Variable("x̂", last, rows=rows, reason=reason)]
