"""Fit a method to a series and forecast with it, for the command line, Python and the web page.

A `FitRequest` says what the user wants. `fit_series` returns the Fit alone, which is all that
Python needs. The other front ends get a `Forecast`, which adds the forecasts, their intervals, the
errors on a holdout, and the rounding to whole units. `fit_page.py` and `exports.py` show it.

With --divide-by, the series is the ratio of one column to another, such as sales per working day.
The values of that second column are the divisors. They may go on past the last observation.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ..limits import MAX_HORIZON, require_confidence_level, require_int
from ..messages import InputError, Text
from ..methods.checks import TooFewValues, UnknownPeriod
from ..methods.registry import METHODS, check_options, fit_method, flag_of
from ..numerics.sums import total
from ..progress import Progress, ignore_progress, with_progress
from ..reader.datafile import DataFile
from ..result import Column, Fit, Quantity, Step, no_intervals_error
from ..series import Series
from .forecast_warnings import forecast_warnings
from .holdout import Holdout, evaluate_holdout, without_last

AUTO_INTERVAL_LEVELS = (80, 95)  # the intervals that `auto` gives when none are asked for
NONSEASONAL_HORIZON = 3  # the default number of forecasts for a series with no seasons


class FitRequest(NamedTuple):
    """What the user has asked to be fitted and forecast.

    Attributes:
        method: The method's name, such as "winters".
        options: The method's options that the user gave, by name.
        horizon: The number of forecasts, or None for the default.
        holdout: How many of the last values to keep out of the fit, or None.
        whole_units: Whether to round the forecasts to whole numbers as well.
        levels: The levels of the prediction intervals, in percent, or None for the default.
    """

    method: str
    options: Mapping[str, Any]
    horizon: int | None = None
    holdout: int | None = None
    whole_units: bool = False
    levels: Sequence[float] | None = None

    def check(self) -> None:
        """Raise InputError if the request is wrong whatever the data are."""
        check_options(self.method, self.options)
        if self.horizon is not None:
            require_int("--horizon", self.horizon, 0, MAX_HORIZON)
        if self.levels and not METHODS[self.method].has_intervals:
            raise no_intervals_error(self.method)
        for level in self.levels or ():
            require_confidence_level(level)
        if self.holdout is not None:
            if self.options.get("at") is not None:
                raise InputError(
                    "{--holdout} forecasts the last rows, so it cannot be used with {--at}"
                )
            require_int("--holdout", self.holdout, 1, MAX_HORIZON)


class Interval(NamedTuple):
    """The prediction intervals at one level, in percent: a low and a high end for each forecast."""

    level: float
    low: list[float]
    high: list[float]


class Forecast(NamedTuple):
    """A fit with its forecasts.

    Attributes:
        fit: The fitted model.
        values: The forecasts, from one step after the last fitted value.
        holdout: The forecasts of the held-out values, if any were held out.
        units: The forecasts rounded to whole units, if that was asked for.
        intervals: The prediction intervals, from the lowest level up.
    """

    fit: Fit
    values: list[float]
    holdout: Holdout | None = None
    units: list[int] | None = None
    intervals: Sequence[Interval] = ()

    @property
    def times(self) -> range:
        """The t of each forecast."""
        n = len(self.fit.series)
        return range(n + 1, n + len(self.values) + 1)

    @property
    def converted(self) -> list[float | None]:
        """Each forecast of a ratio times its divisor, or None where the file gives no divisor."""
        divisors = map(self.fit.series._divisor, self.times)
        return [
            None if divisor is None else ratio * divisor
            for ratio, divisor in zip(self.values, divisors)
        ]

    def in_original_units(self) -> list[float]:
        """Return the forecasts, each multiplied by its divisor if the series is a ratio."""
        if self.fit.series._divided_by is None:
            return self.values
        converted = [value for value in self.converted if value is not None]
        if len(converted) < len(self.values):
            raise InputError(
                "{--whole-units} needs a divisor for each forecast: add the missing ones to the "
                "file, or shorten {--horizon}"
            )
        return converted


class ColumnFits(NamedTuple):
    """The result of fitting every column of a file.

    Attributes:
        fitted: The name and the Forecast of each column that was fitted.
        failed: The name of each other column, and the reason why it could not be fitted.
    """

    fitted: list[tuple[str, Forecast]]
    failed: list[tuple[str, Text]]

    @property
    def warnings(self) -> list[Text]:
        """The warnings of all the fits, each with its column's name."""
        return [
            _with_column_name(name, warning)
            for name, result in self.fitted
            for warning in result.fit.warnings
        ]

    @property
    def errors(self) -> list[Text]:
        """The reason for each failure, with its column's name."""
        return [_with_column_name(name, reason) for name, reason in self.failed]


PendingFit = Callable[[], Forecast]  # a fit whose data have been read, and which runs when called


# Fitting one series


def fit_and_forecast(
    series: Series, request: FitRequest, book_settings: Mapping[str, Any]
) -> Forecast:
    """Fit the series, and compute all that the request asks for. See `fit_series`."""
    result = forecasts_of(fit_series(series, request, book_settings), request.levels)
    if request.holdout:
        result = result._replace(holdout=evaluate_holdout(result.fit, series))
    if request.whole_units:
        result = result._replace(
            units=round_to_whole_units(result.in_original_units(), series.period)
        )
    return result


def fit_series(
    series: Series, request: FitRequest, book_settings: Mapping[str, Any] | None = None
) -> Fit:
    """Fit the requested method. The command line, Python and the page all call this function.

    Args:
        series: The data. If the request has a holdout, its last values are not fitted.
        request: The method, its options, and how far its forecasts are to go.
        book_settings: The options that the textbook gives for a bundled series, by method. The
            command line and the page pass them. Python does not, so that a call shows all that it
            uses.
    """
    request.check()
    if request.holdout is not None:
        series = without_last(series, request.holdout)
    book_options = (book_settings or {}).get(request.method, {})
    book_options = _applicable_book_options(book_options, series, request.options)
    options = {**book_options, **request.options}
    if request.holdout and options.get("pool"):
        options["pool"] = [other.head(len(series)) for other in options["pool"]]
    try:
        fit = fit_method(series, request.method, **options)
    except UnknownPeriod as error:
        from ..methods.period import suggested_period_error  # only this error needs it

        raise suggested_period_error(series) or error from None
    except TooFewValues as error:
        if request.holdout:
            raise InputError("after {--holdout}, {message}", message=error.text) from None
        raise
    if book_options:
        note = Text("Given by the textbook: {names}.", names=list(map(flag_of, book_options)))
        fit = replace(fit, notes=[*fit.notes, note])
    horizon = request.holdout if request.horizon is None else request.horizon
    return replace(fit, _horizon=horizon, _review=_review)


def forecasts_of(fit: Fit, levels: Sequence[float] | None = None) -> Forecast:
    """Return a fit with its forecasts, and their prediction intervals at the given levels.

    If no levels are given, only `auto` gets intervals, and only if it has three values or more.
    """
    horizon = _horizon_of(fit)
    forecasts = fit.forecast(horizon)
    if levels is None:
        levels = AUTO_INTERVAL_LEVELS if fit.method == "auto" and len(fit.series) > 2 else ()
    # 95.0 becomes 95, because the level is written into headings such as "low95".
    distinct_levels = sorted({int(level) if level == int(level) else level for level in levels})
    intervals = [Interval(level, *fit.interval(horizon, level)) for level in distinct_levels]
    return Forecast(replace(fit, _horizon=horizon), forecasts, intervals=intervals)


def _horizon_of(fit: Fit) -> int:
    """Return the horizon that was asked for, or else the default.

    The default is as far as the file gives divisors or a regressor, or one period, or three steps.
    """
    if fit._horizon is not None:
        return fit._horizon
    series = fit.series
    if series._regressor is not None:
        return len(series._later_times)
    later_divisors = len(series.divisors) - len(series)
    if later_divisors > 0:
        return later_divisors
    return series.period if series.period and series.period > 1 else NONSEASONAL_HORIZON


def _review(fit: Fit) -> list[str]:
    return forecast_warnings(fit, _horizon_of(fit))


def _applicable_book_options(
    book_options: Mapping[str, Any], series: Series, user_options: Mapping[str, Any]
) -> dict[str, Any]:
    """Return the textbook's options for this series and method, less those that the user gave.

    If the textbook gives starting seasonal factors and the user asks for a model that they do not
    suit, none of its options apply.
    """
    if "seasonals" in book_options:
        if "start_period" in book_options:
            # These values are for a finer period than the series has, such as months for quarterly
            # data. They cannot be mixed with the user's, which are in the series' own units.
            is_other_model = not user_options.keys().isdisjoint(book_options)
        else:
            is_other_period = series.period != len(book_options["seasonals"])
            is_other_model = is_other_period or "start_period" in user_options
        if is_other_model or user_options.get("seasonal") == "additive":
            return {}
    return {name: value for name, value in book_options.items() if name not in user_options}


# Fitting the columns of a file


def prepare_column_fit(file: DataFile, request: FitRequest) -> PendingFit:
    """Read the chosen column, and return a function that fits it.

    That function holds no reference to the file, so a large file can be freed before the fit runs.
    """
    return _pending_fit(file, file.value_column(), _pooled_series(file, request), request)


def fit_each_column(
    file: DataFile, request: FitRequest, progress: Progress = ignore_progress
) -> ColumnFits:
    """Fit every column that holds values. A column that fails does not stop the others."""
    fits, pool = ColumnFits([], []), _pooled_series(file, request)
    for column in with_progress(file.likely_columns, progress):
        try:
            fit_column = _pending_fit(file, column, pool, request)
            fits.fitted.append((file.title(column), fit_column()))
        except InputError as error:
            fits.failed.append((file.title(column), error.text))
    return fits


def _pooled_series(file: DataFile, request: FitRequest) -> dict[int, Series]:
    """Return, by column, the series that share their seasons. Without --pool there are none."""
    columns = file.numeric_columns if request.options.get("pool") else []
    return {column: file.series(column) for column in columns}


def _pending_fit(
    file: DataFile, column: int, pool: dict[int, Series], request: FitRequest
) -> PendingFit:
    if pool:  # --pool is a switch, but the method takes the other series themselves
        others = [series for other, series in pool.items() if other != column]
        request = request._replace(options={**request.options, "pool": others})
    series = pool.get(column) or file.series(column)
    if "on" in request.options:  # --on names a column, but the method takes its values
        ((name, regressor),) = file.beside(column).items()
        if None in regressor:
            raise InputError(
                "{name} has no value beside {column} = {value}, at t = {t}",
                name=name,
                column=file.title(column),
                value=series.values[regressor.index(None)],
                t=regressor.index(None) + 1,
            )
        series = replace(series, _regressor=name)
        request = request._replace(options={**request.options, "on": regressor})
    return partial(fit_and_forecast, series, request, file.book)


def _with_column_name(name: str, message: str) -> Text:
    return Text("column {name}: {message}", name=name, message=message)


# Rounding forecasts to whole units


def round_to_whole_units(values: Sequence[float], period: int | None) -> list[int]:
    """Round forecasts to whole numbers, so that each period's sum is its own total, rounded.

    If there are no seasons, all the values count as one period. The textbook makes this adjustment
    in problem 2.3.1, but gives no rule. Webster's method of apportionment (Balinski and Young,
    1980) reproduces its table.

    # Plain rounding would sum to 133, not 132.
    >>> round_to_whole_units([10.6, 20.6, 100.6], period=3)
    [11, 21, 100]
    """
    length = period if period and period > 1 else max(len(values), 1)
    periods = (values[start : start + length] for start in range(0, len(values), length))
    return [units for one_period in periods for units in _round_keeping_total(one_period)]


def _round_keeping_total(values: Sequence[float]) -> list[int]:
    """Round each value, then round some of them the other way until the total is right.

    The first to change is the value that needs the smallest relative change to cross a half.
    """
    units = [round(value) for value in values]
    shortfall = round(total(values)) - sum(units)
    direction = 1 if shortfall > 0 else -1
    adjustable = [i for i, value in enumerate(values) if (value - units[i]) * direction > 0]
    adjustable.sort(key=lambda i: (0.5 - abs(values[i] - units[i])) / abs(values[i]))
    for i in adjustable[: abs(shortfall)]:
        units[i] += direction
    return units


def whole_units_step(times: range, values: Sequence[float], units: Sequence[int]) -> Step:
    """Return the table of the forecasts, their plain rounding, and the adjusted whole `units`."""
    rounded = [round(value) for value in values]
    return Step(
        Text("Whole units that keep the total"),
        Text("round;  then round the other way where (1/2 − |x̂ − round(x̂)|) / |x̂| is least"),
        Text("Σx̂ = {total}", total=total(values)),
        rows=times,
        columns=[
            Column("", Text("forecast"), values),
            Column("rounded", Text("rounded"), rounded),
            Column("whole", Text("readjusted"), units),
        ],
        quantities=[
            Quantity("rounded_total", Text("rounded total"), sum(rounded)),
            Quantity("whole_total", Text("readjusted total"), sum(units)),
        ],
        reason=Text(
            "Rounding each forecast by itself can change the period's total. So the few forecasts "
            "that it distorts least are rounded the other way."
        ),
    )
