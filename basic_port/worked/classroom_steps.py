"""The worked solutions of two topics of other textbooks: moving averages, and tracking errors."""

from collections.abc import Sequence
from functools import partial, reduce
from itertools import accumulate
from operator import add

from ..messages import Text
from ..result import Column, Display, Fit, Step
from . import mistakes
from .decomposition_steps import flat_model
from .formulas import TWO_DECIMALS, Formula, Index, Variable, t, window_sum
from .smoothing_steps import Measures, measures_step
from .steps import (
    data_column,
    error_column,
    repeated,
    rows_of,
    rows_with_values,
    values_in,
    worked_step,
)

MAX_WRITTEN_WEIGHTS = 60  # a formula with more terms is not written out


def average_before(x: Variable, weights: Sequence[float], time: Index) -> Formula:
    """Return the mean of the values before a time, with these weights from the newest back."""
    if len(set(weights)) == 1:
        return window_sum(x, time - len(weights), time - 1) / len(weights)
    terms = [weight * x[time - age] for age, weight in enumerate(weights, 1)]
    return reduce(add, terms) / sum(weights)


def average_forecasts(symbol: str, x: Variable, weights: Sequence[float], rows: range) -> Variable:
    """Return the moving-average forecasts of some times, up to the first one beyond the data."""
    forecasts = Variable(
        symbol,
        average_before(x, weights, t),
        legend=Text("projected"),
        rows=rows,
        digits=TWO_DECIMALS,
    )
    if len(set(weights)) == 1:
        forecasts.reason = Text(
            "Averaging the last few values evens out their noise. A longer window gives a "
            "steadier forecast, but follows a real change more slowly."
        )
    else:
        forecasts.reason = Text(
            "Giving the newest values more weight lets the forecast follow a change sooner, while "
            "the older ones still even out the noise."
        )
        forecasts.mistakes = [(mistakes.WEIGHTS_REVERSED, average_before(x, weights[::-1], t))]
    if rows[-1] <= len(x.values):
        forecasts.mistakes = [
            *forecasts.mistakes,
            (mistakes.INCLUDES_OWN_VALUE, average_before(x, weights, t + 1)),
        ]
    return forecasts


def moving_average_steps(fit: Fit, weights: Sequence[float], measures: Measures) -> list[Step]:
    """Return the steps of `moving-average`. There are no measures if nothing could be forecast."""
    x = data_column(fit.series.values)
    n, is_written = len(x.values), len(set(weights)) == 1 or len(weights) <= MAX_WRITTEN_WEIGHTS
    last = Variable(
        "a",
        average_before(x, weights, Index((), n + 1)) if is_written else None,
        key="level",
        values=fit.parameters["level"],
        digits=TWO_DECIMALS,
        reason=Text(
            "The method knows no trend or season, so the last average is the forecast for every "
            "later time."
        ),
    )
    display = Display(forecast_working=partial(flat_model, last))
    last_step = worked_step(Text("The last average"), [last], display=display)
    if not measures:
        return [last_step]
    rows = rows_with_values(fit.fitted)
    fitted = average_forecasts(
        "x̂", x, weights[:MAX_WRITTEN_WEIGHTS] if not is_written else weights, rows
    )
    fitted.key, fitted.values = "fitted", values_in(rows, fit.fitted)
    if not is_written:
        fitted.formula = None
    errors = error_column(x, fitted)
    table = worked_step(
        Text("One-step forecasts"),
        [fitted, errors],
        rows=rows_of(x),
        data=[repeated(x, rows_of(x))],
    )
    return [table, last_step, measures_step(x, errors, fit.sse, measures, None)]


def running_signal_step(actual: Sequence[float], forecasts: Sequence[float | None]) -> Step:
    """Return the tracking signal after each forecast, as most operations textbooks tabulate it.

    The textbook's own signal, which --tracking gives, smooths the MAD in place of averaging it.
    """
    times = [time for time, forecast in enumerate(forecasts, 1) if forecast is not None]
    errors = [
        value - forecast for value, forecast in zip(actual, forecasts) if forecast is not None
    ]
    sums = list(accumulate(errors))
    mads = [added / count for count, added in enumerate(accumulate(map(abs, errors)), 1)]
    return Step(
        Text("Running tracking signal"),
        "RSFE = Σe;  MAD = Σ|e| / k;  TS = RSFE / MAD",
        rows=times,
        columns=[
            Column("", "x", [actual[time - 1] for time in times]),
            Column("", "x̂", [forecasts[time - 1] for time in times]),
            Column("running.error", "e", errors),
            Column("running.rsfe", "RSFE", sums),
            Column("running.mad", "MAD", mads),
            Column(
                "running.signal",
                "TS",
                [added / mad if mad else None for added, mad in zip(sums, mads)],
            ),
        ],
        reason=Text(
            "RSFE is the running sum of the k errors so far, and MAD their mean absolute value. "
            "If the forecasts have no bias, the errors cancel, and the signal TS stays within "
            "about 4 of zero."
        ),
    )
