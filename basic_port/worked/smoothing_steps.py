"""The worked solutions of the smoothing methods: simple smoothing, Holt, Winters, Brown and Chow.

Each method is one table that is filled in row by row. A row first forecasts x(t) from the row
before, and then updates the estimates with x(t). The smoothing parameters and the starting values
are inputs: the user gave them, or the fit's notes say how they were chosen.
"""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from ..messages import Text
from ..result import ChartLine, Display, Fit, Quantity, Step, StepChart, one_to
from . import mistakes
from .decomposition_steps import flat_model
from .formulas import (
    FOUR_DECIMALS,
    TWO_DECIMALS,
    Formula,
    Function,
    Number,
    Variable,
    j,
    k,
    stored_values,
    sum_over,
    t,
    window_sum,
)
from .seasonal_steps import SEASON_OFFSETS
from .steps import (
    ModelWorking,
    data_column,
    error_column,
    reason_of,
    repeated,
    rows_of,
    rows_with_values,
    sum_of_squares,
    values_in,
    worked_step,
)

SHOWN_WEIGHTS = 12
SLOPE_REASON = Text(
    "The latest change of level is new evidence about the slope, and gets the weight β."
)

Measures = Mapping[str, float | None]  # ME, MSE, MAE, MPE and MAPE, as the method computed them


class Estimates(NamedTuple):
    """A smoother's level, slope and seasonal value after each observation."""

    levels: Sequence[float]
    slopes: Sequence[float] = ()
    seasonals: Sequence[float] = ()


def _parameter(fit: Fit, name: str) -> Variable:
    symbols = {"alpha": "α", "beta": "β", "gamma": "γ", "phi": "φ"}
    return Variable(symbols[name], values=fit.parameters[name])


def _estimate(symbol: str, key: str, starts: Sequence[float], values: Sequence[float]) -> Variable:
    """Return a column of estimates, with its given starting values in the rows up to t = 0."""
    first = 1 - len(starts)
    headings = {"level": Text("level a"), "slope": Text("slope b"), "c_new": Text("season c")}
    return Variable(
        symbol,
        key=key,
        heading=headings.get(key, ""),
        legend=headings["level"] if key == "level" else "",
        rows=range(first, len(values) + 1),
        values=[*starts, *values],
        starts=dict.fromkeys(range(first, 1)),
        digits=TWO_DECIMALS,
    )


def _weighted(weight: Formula, new: Formula, old: Formula) -> Formula:
    return weight * new + (1 - weight) * old


def _update(column: Variable, weight: Formula, new: Formula, old: Formula) -> None:
    """Make a column a weighted mean of some new evidence and the old estimate."""
    column.formula = _weighted(weight, new, old)
    column.mistakes = [(mistakes.WEIGHTS_SWAPPED, _weighted(weight, old, new))]


def _one_step_forecasts(fit: Fit, formula: Formula) -> Variable:
    rows = rows_with_values(fit.fitted)
    return Variable(
        "x̂",
        formula,
        key="fitted",
        legend=Text("projected"),
        rows=rows,
        values=values_in(rows, fit.fitted),
        digits=TWO_DECIMALS,
        reason=Text(
            "Each x̂(t) is made before x(t) is seen, so its error is a true forecast error."
        ),
    )


def _table_and_errors(
    fit: Fit,
    x: Variable,
    fitted: Variable,
    estimates: Sequence[Variable],
    forecasts: ModelWorking,
    measures: Measures,
    display: Display | None = None,
) -> list[Step]:
    errors, rows = error_column(x, fitted), rows_of(x)
    title, working = Text("Smoothing, value by value"), [fitted, errors, *estimates]
    table = worked_step(title, working, rows=rows, data=[repeated(x, rows)], display=display)
    return [
        table._replace(reason=reason_of(estimates)),
        measures_step(x, errors, fit.sse, measures, forecasts),
    ]


def measures_step(
    x: Variable, errors: Variable, sse: float, measures: Measures, forecasts: ModelWorking | None
) -> Step:
    """Return the SSE and the five measures of error of the course notes, 6.2."""
    rows, e = rows_of(errors), errors[t]
    squares, added = sum_of_squares(errors, sse)
    totals = {
        "ME": sum_over(t, rows, e),
        "MSE": added,
        "MAE": sum_over(t, rows, Function("abs", e)),
        "MPE": 100 * sum_over(t, rows, e / x[t]),
        "MAPE": 100 * sum_over(t, rows, Function("abs", e / x[t])),
    }
    defined = {
        name: Variable(name, totals[name] / len(rows), key=name, values=value, digits=TWO_DECIMALS)
        for name, value in measures.items()
        if value is not None
    }
    defined["ME"].reason = Text(
        "ME and MPE keep the signs of the errors, so they show whether the forecasts run high or "
        "low, while MSE, MAE and MAPE show how large the errors are."
    )
    return worked_step(
        Text("Errors"),
        [squares, added, *defined.values()],
        results=[added, *(defined.get(name) or Quantity(name, name, None) for name in measures)],
        display=Display(forecast_working=forecasts),
    )


def _level_alone(fit: Fit, x: Variable, levels: Sequence[float]) -> Variable:
    """Return the level of a method with no slope. It starts at x(1), unless a(0) was given."""
    if fit.fitted[0] is not None:
        return _estimate("a", "level", [fit.parameters["start_level"]], levels)
    level = _estimate("a", "level", [], levels)
    level.starts = {1: x[1]}
    return level


def ses_steps(fit: Fit, levels: Sequence[float], measures: Measures) -> list[Step]:
    """Return the steps of simple exponential smoothing (the course notes, 6.1)."""
    x, alpha, n = data_column(fit.series.values), _parameter(fit, "alpha"), len(fit.series)
    level = _level_alone(fit, x, levels)
    _update(level, alpha, x[t], level[t - 1])
    level.reason = Text(
        "The level moves a fraction α of the way from its old value to each new observation. A "
        "small α smooths out noise, and a large α follows a real change sooner."
    )
    # The slides write each level in the next row, as that row's forecast.
    late = _weighted(alpha, x[t - 1], level[t - 1])
    level.mistakes = [*level.mistakes, (mistakes.ONE_ROW_LATE, late)]
    fitted = _one_step_forecasts(fit, level[t - 1])
    fitted.mistakes = [(mistakes.ONE_ROW_LATE, level[t])]
    forecasts = partial(_last_level, level[n], _weighted(alpha, x[n], level[n]))
    table, errors = _table_and_errors(fit, x, fitted, [level], forecasts, measures)
    return [table, weights_step(alpha, n), errors]


def _last_level(level: Formula, if_one_row_late: Formula, rows: range) -> list[Variable]:
    (forecast,) = flat_model(level, rows)
    forecast.reason = Text(
        "The method knows no trend or season, so every forecast is the last level."
    )
    forecast.mistakes = [(mistakes.ONE_ROW_LATE, if_one_row_late)]
    return [forecast]


def weights_step(alpha: Variable, n: int) -> Step:
    """Return the weight that simple smoothing gives to each of the latest of n values."""
    weights = Variable(
        "w",
        alpha * (1 - alpha) ** k,
        key="weight",
        rows=range(min(n, SHOWN_WEIGHTS)),
        over=k,
        reason=Text(
            "Unrolling the updates shows that the last level is a weighted mean of all the "
            "observations. The one from k steps back has the weight w(k), which shrinks "
            "exponentially, and that gives the method its name."
        ),
    )
    weights.values = weights.at(weights.rows)
    start = Variable(
        "", (1 - alpha) ** Number(n, "n"), key="start_weight", heading=Text("weight of the start")
    )
    title = Text("Weights in the forecast")
    chart = StepChart(title, [ChartLine("w", weights.values, "bars")], baseline=0)
    display = Display([chart], keeps_decimals_aligned=True)
    return worked_step(title, [weights, start], over=Text("lag"), display=display)


class HoltTrend(NamedTuple):
    """The level and the slope of Holt's or Winters' method, and the factor that damps the slope."""

    level: Variable
    slope: Variable
    phi: Variable | None

    @property
    def old_slope(self) -> Formula:
        """The slope of the row before, after damping."""
        return self.phi * self.slope[t - 1] if self.phi else self.slope[t - 1]

    @property
    def expected(self) -> Formula:
        """The level that the row before expects for row t."""
        return self.level[t - 1] + self.old_slope

    def ahead(self, rows: range) -> Variable:
        """Return the trend at some times after the last observation."""
        n = rows.start - 1
        steps: Formula = t - n
        if self.phi:  # φ + φ² + … + φ^h is a geometric series
            steps = self.phi * (1 - self.phi**steps) / (1 - self.phi)
        return Variable("T", self.level[n] + steps * self.slope[n], rows=rows, digits=TWO_DECIMALS)


def _trend(fit: Fit, estimates: Estimates) -> HoltTrend:
    level = _estimate("a", "level", [fit.parameters["start_level"]], estimates.levels)
    slope = _estimate("b", "slope", [fit.parameters["start_slope"]], estimates.slopes)
    slope.digits = FOUR_DECIMALS
    is_damped = fit.parameters.get("phi", 1) != 1
    return HoltTrend(level, slope, _parameter(fit, "phi") if is_damped else None)


def _trend_forecasts(trend: HoltTrend, rows: range) -> list[Variable]:
    forecast = trend.ahead(rows)
    forecast.symbol = "x̂"
    forecast.reason = Text("The forecasts go on from the last level, at the last slope.")
    forecast.mistakes = [
        (mistakes.ONE_STEP_ONLY, trend.level[rows.start - 1] + trend.slope[rows.start - 1])
    ]
    return [forecast]


def holt_steps(fit: Fit, estimates: Estimates, measures: Measures) -> list[Step]:
    """Return the steps of Holt's method."""
    x, trend = data_column(fit.series.values), _trend(fit, estimates)
    alpha = _parameter(fit, "alpha")
    _update(trend.level, alpha, x[t], trend.expected)
    trend.level.reason = Text(
        "The new level is a weighted mean of the observation, with the weight α, and the previous "
        "level plus its slope."
    )
    _update(
        trend.slope, _parameter(fit, "beta"), trend.level[t] - trend.level[t - 1], trend.old_slope
    )
    trend.slope.reason = SLOPE_REASON
    without_slope = _weighted(alpha, x[t], trend.level[t - 1])
    trend.level.mistakes = [*trend.level.mistakes, (mistakes.SLOPE_LEFT_OUT, without_slope)]
    fitted, forecasts = _one_step_forecasts(fit, trend.expected), partial(_trend_forecasts, trend)
    return _table_and_errors(fit, x, fitted, [trend.level, trend.slope], forecasts, measures)


def winters_steps(
    fit: Fit, estimates: Estimates, measures: Measures, is_additive: bool, renormalises: bool
) -> list[Step]:
    """Return the steps of Winters' method (the textbook, 2.1.6.7)."""
    x, trend = data_column(fit.series.values), _trend(fit, estimates)
    alpha, beta, gamma = (_parameter(fit, name) for name in ("alpha", "beta", "gamma"))
    period = len(fit.parameters["seasonals"])
    c = _estimate("c", "c_new", fit.parameters["start_seasonals"], estimates.seasonals)
    c.digits = TWO_DECIMALS if is_additive else FOUR_DECIMALS
    # With renormalising, the updates give provisional columns a*, b* and c*, and the season's value
    # of one period ago has been rescaled since it was written down.
    columns = [trend.level, trend.slope, c]
    provisional = [Variable(f"{column.symbol}*", rows=rows_of(x)) for column in columns]
    level, slope, season = provisional if renormalises else columns
    rescaled = Variable("c′", c[t - period], rows=rows_of(x))
    old, growth = rescaled[t] if renormalises else c[t - period], level[t] - trend.level[t - 1]

    def without(part: Formula) -> Formula:
        return x[t] - part if is_additive else x[t] / part

    _update(level, alpha, without(old), trend.expected)
    _update(slope, beta, growth, trend.old_slope)
    _update(season, gamma, without(level[t]), old)
    slope.reason = SLOPE_REASON
    level.reason = Text(
        "The new level is a weighted mean of the seasonally adjusted observation, with the weight "
        "α, and the previous level plus its slope."
    )
    season.reason = Text(
        "The observation compared with the new level is new evidence about its season, and gets "
        "the weight γ against the same season's value of one period ago."
    )
    level.mistakes = [
        *level.mistakes,
        (mistakes.SEASONS_OFF, _weighted(alpha, without(c[t - (period - 1)]), trend.expected)),
    ]
    slope.mistakes = [
        *slope.mistakes,
        (mistakes.PARAMETERS_SWAPPED, _weighted(gamma, growth, trend.old_slope)),
    ]
    season.mistakes = [
        *season.mistakes,
        (mistakes.PARAMETERS_SWAPPED, _weighted(beta, without(level[t]), old)),
        (mistakes.OLD_LEVEL, _weighted(gamma, without(trend.level[t - 1]), old)),
        (mistakes.OLD_LEVEL, _weighted(gamma, without(trend.expected), old)),
    ]
    fitted = _one_step_forecasts(fit, trend.expected + old if is_additive else trend.expected * old)
    working, latest = columns, c
    if renormalises:
        working = _with_renormalising(columns, provisional, rescaled, is_additive)
        n = len(x.values)
        latest = Variable("c′", rescaled.formula, rows=range(n + 1, n + period + 1))
        latest.special_formula = rescaled.special_formula
    forecasts = partial(_winters_forecasts, trend, latest, period, is_additive)
    display = Display(trend=estimates.levels)
    return _table_and_errors(fit, x, fitted, working, forecasts, measures, display)


def _with_renormalising(
    columns: Sequence[Variable],
    provisional: Sequence[Variable],
    rescaled: Variable,
    is_additive: bool,
) -> list[Variable]:
    """Give a, b and c their formulas under renormalising, and return the step's variables.

    In most rows they copy the provisional a*, b* and c*. The last row of each period rescales
    those.
    """
    c, (raw_level, raw_slope, raw_c) = columns[-1], provisional
    period, rows = len(c.starts), rows_of(rescaled)
    mean = Variable(
        "m",
        (window_sum(c, t - (period - 1), t - 1) + raw_c[t]) / Number(period, "L"),
        rows=rows,
        reason=Text(
            "In the last row of each period, the seasonal values are corrected by their mean m, "
            "and the level and the slope the opposite way, which changes no forecast."
        ),
    )
    if is_additive:
        ends = [raw_level[t] + mean[t], raw_slope[t], raw_c[t] - mean[t]]
    else:
        ends = [raw_level[t] * mean[t], raw_slope[t] * mean[t], raw_c[t] / mean[t]]
    for column, usual, at_end in zip(columns, provisional, ends):
        column.formula, column.special_formula = (
            usual[t],
            partial(_at_end_of_period, period, at_end),
        )
    rescaled.special_formula = partial(_rescaled_season, c, mean, is_additive)
    return [rescaled, *provisional, mean, *columns]


def _at_end_of_period(period: int, formula: Formula, row: int) -> Formula | None:
    return formula if row % period == 0 else None


def _rescaled_season(c: Variable, mean: Variable, is_additive: bool, row: int) -> Formula | None:
    """Return c(t − L) as the end of the last period rescaled it, or None if it was not rescaled."""
    period = len(c.starts)
    last_end = row - row % period
    if last_end == row or last_end not in rows_of(mean):
        return None
    scale = mean[last_end]
    return c[t - period] - scale if is_additive else c[t - period] / scale


def _winters_forecasts(
    trend: HoltTrend, c: Variable, period: int, is_additive: bool, rows: range
) -> list[Variable]:
    ahead, latest = trend.ahead(rows), rows_of(c)[-period:]

    def with_season(offset: int) -> Formula:
        season = c.in_season_of(t + offset, latest)
        if offset == 0 and len(rows) <= period:  # a plainer way to name the same cell: c(t − L)
            season = c[t + (latest.start - rows.start)]
        return ahead[t] + season if is_additive else ahead[t] * season

    forecast = Variable(
        "x̂",
        with_season(0),
        rows=rows,
        digits=TWO_DECIMALS,
        reason=Text(
            "The forecasts go on from the last level, at the last slope. Each takes the latest "
            "seasonal value of its own season."
        ),
        mistakes=[(mistakes.SEASONS_OFF, with_season(offset)) for offset in SEASON_OFFSETS],
    )
    return [ahead, forecast]


def brown_steps(
    fit: Fit,
    once: Sequence[float],
    twice: Sequence[float],
    estimates: Estimates,
    measures: Measures,
) -> list[Step]:
    """Return the steps of Brown's double smoothing (the course notes, 6.3)."""
    x, trend, alpha = (
        data_column(fit.series.values),
        _trend(fit, estimates),
        _parameter(fit, "alpha"),
    )
    lag = trend.slope[0] * (1 - alpha) / alpha
    first, second = _estimate("S", "S", [0], once), _estimate("S2", "S2", [0], twice)
    for column, start in ((first, trend.level[0] - lag), (second, trend.level[0] - 2 * lag)):
        column.starts = {0: start}
        column.values[0] = column.calculate(0, stored_values)
    _update(first, alpha, x[t], first[t - 1])
    _update(second, alpha, first[t], second[t - 1])
    second.mistakes = [
        *second.mistakes,
        (mistakes.SMOOTHS_DATA_TWICE, _weighted(alpha, x[t], second[t - 1])),
    ]
    first.reason = Text(
        "On a trend, the smoothed series S lags behind the data, and S2, which smooths S again, "
        "lags behind S by just as much."
    )
    trend.level.formula = 2 * first[t] - second[t]
    trend.level.reason = Text(
        "Because the two lags are equal, adding the gap S − S2 to S recovers the level, and the "
        "size of that gap gives the slope."
    )
    trend.slope.formula = (first[t] - second[t]) * alpha / (1 - alpha)
    fitted, working = (
        _one_step_forecasts(fit, trend.expected),
        [first, second, trend.level, trend.slope],
    )
    return _table_and_errors(fit, x, fitted, working, partial(_trend_forecasts, trend), measures)


def chow_steps(fit: Fit, levels: Sequence[float], measures: Measures) -> list[Step]:
    """Return the steps of Chow's method. The path of α is an input, as the result of a search."""
    x, path, n = data_column(fit.series.values), fit.parameters["path"], len(fit.series)
    alpha = Variable("α", key="alpha", rows=one_to(n), values=path)
    level = _estimate("a", "level", [fit.parameters["start_level"]], levels)
    if fit.fitted[0] is None:
        level.starts = {0: x[1]}
    _update(level, alpha[t], x[t], level[t - 1])
    before = [fit.parameters["start_alpha"], *path]
    moves = [0, *(time for time, (old, new) in enumerate(zip(before, path), 1) if new != old)]
    level.special_formula = partial(_level_after_move, x, level, alpha, moves)
    alpha.reason = Text(
        "Two rival levels are smoothed beside this one, with α − δ and α + δ. When a rival has had "
        "the lowest absolute errors since α last moved, the method takes over its α and its level."
    )
    chart = StepChart(Text("Path of the smoothing parameter"), [ChartLine("α", path)], baseline=0)
    fitted, forecasts = _one_step_forecasts(fit, level[t - 1]), partial(flat_model, level[n])
    return _table_and_errors(fit, x, fitted, [level, alpha], forecasts, measures, Display([chart]))


def _level_after_move(
    x: Variable, level: Variable, alpha: Variable, moves: Sequence[int], row: int
) -> Formula | None:
    """Return the rival's level, if α moves in this row: the new α applied since the last move."""
    place = bisect_left(moves, row)
    if place == len(moves) or moves[place] != row:
        return None
    last, kept = moves[place - 1], 1 - alpha[row]
    since = sum_over(j, range(last + 1, row + 1), kept ** (Number(row) - j) * x[j])
    return kept ** (row - last) * level[last] + alpha[row] * since
