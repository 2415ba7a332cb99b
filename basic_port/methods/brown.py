"""The method `brown`: Brown's double exponential smoothing (the course notes, 6.3).

The series is smoothed twice with one parameter α, which the course notes call λ:

    S(t) = α·x(t) + (1 − α)·S(t − 1)        S2(t) = α·S(t) + (1 − α)·S2(t − 1)

On a straight line, S lags (1 − α)/α steps behind the series, and S2 lags as far behind S. So the
two give the line's level a and slope b:

    a(t) = 2·S(t) − S2(t)        b(t) = (S(t) − S2(t))·α / (1 − α)        x̂(t + h) = a(t) + b(t)·h
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from ..messages import InputError, Text
from ..numerics.sums import sum_of_squared_errors
from ..result import Equation, Step
from ..series import Series
from ..worked.smoothing_steps import Estimates, brown_steps
from .accuracy import error_measures
from .checks import require_length
from .recursion import State, UpdateRule, one_step_sse, smooth, starting_state
from .tracking import Smoothed
from .tuning import Parameters, Tuning, choose_parameters

ALPHA_MARGIN = 1e-6  # a tuned α stays this far from 0 and 1: the formulas divide by α and by 1 − α


@dataclass(frozen=True, eq=False, repr=False)
class BrownFit(Smoothed):
    """The result of Brown's double smoothing. It has the attributes of Smoothed, and these.

    Attributes:
        slope: The slope after the last value.
        start_slope: The slope at t = 0.

    >>> import basic_port
    >>> basic_port.fit([12, 14, 16], "brown", alpha=0.5, level=10, slope=2).slope
    2.0
    """

    slope: float = field(init=False)
    start_slope: float = field(init=False)


def brown(
    series: Series,
    *,
    alpha: float | None = None,
    level: float | None = None,
    slope: float | None = None,
    grid: bool = False,
) -> BrownFit:
    """Fit a changing level and slope by Brown's double smoothing (the course notes, 6.3).

    Args:
        series: Two or more values. The first has no forecast unless `level` or `slope` is given.
        alpha: The smoothing parameter, strictly between 0 and 1. By default it is tuned.
        level: The level at t = 0. By default it is the first value.
        slope: The slope at t = 0. By default it is 0.
        grid: Whether to choose alpha from the course notes' grid, instead of tuning it.
    """
    require_length(series, 2)
    if alpha in (0, 1):
        raise InputError("Brown's {--alpha} must lie strictly between 0 and 1")
    x, skip_first = series.values, level is None and slope is None
    source = Text("the first value, with no slope")
    start, start_notes = starting_state(State(x[0]), source, level=level, slope=slope)

    def sse(parameters: Parameters) -> float:
        # Holt's method with these two parameters gives Brown's forecasts, and has a faster loop.
        trial = parameters["alpha"]
        holt = UpdateRule(alpha=trial * (2 - trial), beta=trial / (2 - trial))
        return one_step_sse(x, start, holt)

    def forecasts(parameters: Parameters) -> list[float | None]:
        _, _, levels, slopes = smooth_twice(x, start, parameters["alpha"])
        return one_step_forecasts(start, levels, slopes, skip_first)

    tuning = choose_parameters(series, {"alpha": alpha}, sse, forecasts, grid)
    if alpha is None:
        alpha = min(max(tuning.parameters["alpha"], ALPHA_MARGIN), 1 - ALPHA_MARGIN)
    tuning = Tuning({"alpha": float(alpha)}, tuning.notes + start_notes, tuning.steps)
    return _smooth_series(start, tuning, skip_first, series)


def smooth_twice(x: Sequence[float], start: State, alpha: float) -> list[list[float]]:
    """Return four lists, with an item for each value: S, S2, the level a and the slope b.

    S(0) and S2(0) are the values that give the level and the slope of `start`.

    >>> smooth_twice([12, 14], State(level=10, slope=2), alpha=0.5)
    [[10.0, 12.0], [8.0, 10.0], [12.0, 14.0], [2.0, 2.0]]
    """
    lag = (1 - alpha) / alpha
    once = _smooth_once(x, start.level - lag * start.slope, alpha)
    twice = _smooth_once(once, start.level - 2 * lag * start.slope, alpha)
    levels = [2 * s - s2 for s, s2 in zip(once, twice)]
    slopes = [(s - s2) / lag for s, s2 in zip(once, twice)]
    return [once, twice, levels, slopes]


def _smooth_once(x: Sequence[float], level: float, alpha: float) -> list[float]:
    # The defaults are floats. Integers keep Fractions exact, which the conformance vectors need.
    _, history = smooth(x, State(level, 0, [0]), UpdateRule(alpha, beta=0, gamma=0, phi=1))
    return history.levels


def one_step_forecasts(
    start: State, levels: list[float], slopes: list[float], skip_first: bool
) -> list[float | None]:
    """Return x̂(t) = a(t − 1) + b(t − 1) for t = 1 to n. If `skip_first` is true, x̂(1) is None."""
    first = None if skip_first else start.level + start.slope
    return [first, *(a + b for a, b in zip(levels[:-1], slopes))]


def _smooth_series(start: State, tuning: Tuning, skip_first: bool, series: Series) -> BrownFit:
    """Return the fit for a chosen start and α. `update` calls this again with a longer series."""
    x, alpha = series.values, tuning.parameters["alpha"]
    _, _, levels, slopes = smooth_twice(x, start, alpha)
    fitted = one_step_forecasts(start, levels, slopes, skip_first)
    return BrownFit(
        method="brown",
        series=series,
        parameters={
            "alpha": alpha,
            "level": levels[-1],
            "slope": slopes[-1],
            "start_level": start.level,
            "start_slope": start.slope,
        },
        _equation=Equation(f"x({len(x)} + h) = {{level}} + {{slope}}·h", _forecast_at),
        fitted=fitted,
        sse=sum_of_squared_errors(x, fitted),
        _make_steps=partial(_worked_steps, start),
        _early_steps=tuning.steps,
        notes=tuning.notes,
        _rerun=partial(_smooth_series, start, tuning, skip_first),
    )


def _forecast_at(fit: BrownFit, t: int) -> float:
    return float(fit.level + fit.slope * (t - len(fit.series)))


def _worked_steps(start: State, fit: BrownFit) -> list[Step]:
    x = fit.series.values
    once, twice, levels, slopes = smooth_twice(x, start, fit.alpha)
    return brown_steps(fit, once, twice, Estimates(levels, slopes), error_measures(x, fit.fitted))
