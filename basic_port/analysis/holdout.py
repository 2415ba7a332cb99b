"""Test a fit on a series' last values, which were kept out of it (the course notes, chapter 7).

Those values are the holdout. `without_last` removes them before the fit. `evaluate_holdout` then
sets each beside its forecast, and `holdout_steps` makes the tables of the errors.

A filled gap is a missing value that the reader has interpolated. It is not an observation, so no
error is measured on it. It was computed from the values after it, so it must not carry held-out
values into a fit.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from ..limits import MAX_HORIZON, require_int
from ..messages import InputError, Setting, Text
from ..methods.accuracy import error_measures
from ..methods.checks import overflow_error
from ..reader.gaps import fill_gaps
from ..result import Column, Fit, Quantity, Step
from ..series import Series

if TYPE_CHECKING:
    from ..methods.tracking import Smoothed


class HeldOutValue(NamedTuple):
    """One held-out value and its forecast. `actual` is None if the value is a filled gap."""

    t: int
    actual: float | None
    forecast: float

    @property
    def error(self) -> float | None:
        """The actual value minus the forecast."""
        return None if self.actual is None else self.actual - self.forecast

    @property
    def percent(self) -> float | None:
        """The error as a percentage of the actual value, or None if that is undefined."""
        if not self.actual:
            return None
        percent = 100 * (self.actual - self.forecast) / self.actual
        return percent if math.isfinite(percent) else None


class Holdout(NamedTuple):
    """The forecasts of a series' held-out values.

    Attributes:
        series: The whole series, with the held-out values.
        from_origin: Each held-out value, with the forecast made at the last fitted time.
        one_step: Each held-out value, with the forecast made one step before it. The smoothing
            parameters stay as they were fitted. The list is empty unless the method is a smoothing
            method and the holdout has no gap.
    """

    series: Series
    from_origin: list[HeldOutValue]
    one_step: list[HeldOutValue]


def without_last(series: Series, holdout: int) -> Series:
    """Return the series without its last `holdout` values. Gaps are filled again from the rest.

    Raises:
        InputError: If no value is left, or the last one that is left is a gap.

    >>> list(without_last(Series([3, 5, 8, 13]), 1).values)
    [3, 5, 8]
    """
    length = len(series) - require_int("--holdout", holdout, 1, MAX_HORIZON)
    if length < 1:
        raise InputError(
            "{setting} leaves none of the {n} values to fit",
            n=len(series),
            setting=Setting("holdout", holdout),
        )
    training = series.head(length)
    if not training.filled:
        return training
    if length in training.filled:
        raise InputError("the last value before the holdout is a gap: choose another {--holdout}")
    gaps = set(training.filled)
    observed = [None if t in gaps else value for t, value in enumerate(training.values, 1)]
    return replace(training, values=fill_gaps(observed, training.period or 1, training.times))


def evaluate_holdout(fit: Fit, series: Series) -> Holdout:
    """Forecast the held-out values. `fit` is of the start of `series`, and the rest is held out."""
    n, gaps = len(fit.series), set(series.filled)
    if fit.series._regressor:  # the rows are then named by the regressor, which only the fit has
        series = replace(
            series, times=fit.series._all_times[: len(series)], _regressor=fit.series._regressor
        )
    actuals = [None if t in gaps else x for t, x in enumerate(series.values[n:], n + 1)]

    def beside_actuals(forecasts: Sequence[float]) -> list[HeldOutValue]:
        return [HeldOutValue(t, *pair) for t, pair in enumerate(zip(actuals, forecasts), n + 1)]

    # A filled gap was computed from the value after it, so it would give that value away.
    one_step_forecasts: Sequence[Any] = []
    if fit._is_smoothing and None not in actuals:
        one_step_forecasts = cast("Smoothed", fit).update(series.values[n:]).fitted[n:]
    from_origin = beside_actuals(fit.forecast(len(actuals)))
    if not math.isfinite(holdout_measures(from_origin)["MSE"] or 0):
        raise overflow_error(series)
    return Holdout(series, from_origin, beside_actuals(one_step_forecasts))


def holdout_measures(rows: Sequence[HeldOutValue]) -> dict[str, float | None]:
    """Return the ME, MSE, MAE, MPE and MAPE of the forecasts of the values that are not gaps."""
    pairs = [(row.actual, row.forecast) for row in rows if row.actual is not None]
    return error_measures([actual for actual, _ in pairs], [forecast for _, forecast in pairs])


def holdout_steps(holdout: Holdout) -> list[Step]:
    """Return the table of the forecast errors, laid out as in the course notes.

    A smoothing method also gets the table of its one-step errors (the textbook, exercise 2.4.8).
    """
    title = Text("Held-out values against their forecasts")
    steps = [_errors_step("holdout", title, holdout.from_origin)]
    if holdout.one_step:
        title = Text("Held-out values against forecasts made one step before each")
        steps.append(_errors_step("updated", title, holdout.one_step))
    return steps


def _errors_step(key: str, title: str, rows: list[HeldOutValue]) -> Step:
    last, measures = rows[-1], holdout_measures(rows)
    return Step(
        title,
        "e = x − x̂;  % = 100·e / x",
        Text("e({t}) = {x} − {f} = {e}", t=last.t, x=last.actual, f=last.forecast, e=last.error),
        rows=[row.t for row in rows],
        columns=[
            Column("", Text("actual"), [row.actual for row in rows]),
            Column(f"{key}.forecast", Text("forecast"), [row.forecast for row in rows]),
            Column(f"{key}.error", Text("difference"), [row.error for row in rows]),
            Column(f"{key}.percent", "%", [row.percent for row in rows]),
        ],
        quantities=[Quantity(f"{key}.{name}", name, value) for name, value in measures.items()],
        decimals=_column_decimals(rows),
        reason=Text(
            "The method has not seen these values, so its errors on them show how well it "
            "forecasts, and not only how well it fits."
        ),
    )


def _column_decimals(rows: list[HeldOutValue]) -> list[int]:
    """Return the decimals of each column: as many as the data have (2 to 4), and 2 for the %.

    Fixed decimals do not suit numbers below 10, or very large ones. For those the list is empty,
    which leaves the choice to the page.
    """
    actuals = [abs(row.actual) for row in rows if row.actual is not None]
    forecasts = [abs(row.forecast) for row in rows]
    if min(actuals) < 10 or max(*actuals, *forecasts) > 1e12:
        return []
    decimals = next((d for d in (2, 3) if all(round(x, d) == x for x in actuals)), 4)
    return [decimals, decimals, decimals, 2]
