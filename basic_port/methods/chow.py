"""The method `chow`: Chow's adaptive smoothing (the textbook, at the end of 2.1.4).

It is simple exponential smoothing whose parameter α can change after each value:

    a(t) = α·x(t) + (1 − α)·a(t − 1)        x̂(t + h) = a(t)

Three smoothers run side by side, with α, α − δ and α + δ. Each keeps the mean absolute error D of
its forecasts. When another's D is below that of α, α moves to the best of the three, and every D
is reset to zero.

The textbook leaves three points open. Here a tie keeps α, α stays strictly between 0 and 1 when it
moves, and after a move all three smoothers go on from the level of the best one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from ..limits import require_fraction
from ..messages import InputError, Text
from ..numerics.sums import sum_of_squared_errors
from ..result import Equation, Step
from ..series import Series
from ..worked.smoothing_steps import chow_steps
from .accuracy import error_measures
from .holt_winters import ses
from .tracking import Smoothed


@dataclass(frozen=True, eq=False, repr=False)
class ChowFit(Smoothed):
    """The result of Chow's adaptive smoothing. It has the attributes of Smoothed, and these.

    Attributes:
        delta: The step by which the smoothing parameter moves.
        start_alpha: The smoothing parameter at t = 0. `alpha` is its final value.
        path: The smoothing parameter after each value.

    >>> import basic_port
    >>> basic_port.fit([10, 20, 30], "chow", alpha=0.5, delta=0.25).path
    [0.5, 0.5, 0.75]
    """

    delta: float = field(init=False)
    start_alpha: float = field(init=False)
    path: list[float] = field(init=False)


def chow(
    series: Series, *, alpha: float | None = None, delta: float = 0.05, level: float | None = None
) -> ChowFit:
    """Fit a changing level by simple smoothing, with a parameter that adapts to the errors.

    Args:
        series: The values. The first has no forecast unless `level` is given.
        alpha: The smoothing parameter at t = 0. By default it is the one that `ses` tunes.
        delta: The step δ by which alpha moves, strictly between 0 and 0.5.
        level: The level at t = 0. By default it is the first value.
    """
    if not 0 < require_fraction("--delta", delta) < 0.5:
        raise InputError("{--delta} must lie strictly between 0 and 0.5")
    simple, delta = ses(series, alpha=alpha, level=level), float(delta)
    notes = [
        Text("The smoothing parameter moves in steps of δ = {delta}. At the start:", delta=delta),
        *simple.notes,
    ]
    return _smooth_series(simple.start_level, simple.alpha, delta, level is None, notes, series)


def _adaptive_smoothing(
    x: Sequence[float], level: float, alpha: float, delta: float
) -> tuple[list[float], list[float]]:
    """Return the level a(t) and the smoothing parameter α(t), each for t = 0 to n."""
    levels, path = [level], [alpha]
    # The three smoothers are in the order α, α − δ, α + δ. They have the same number of errors, so
    # the sums of their absolute errors rank them as the means D would.
    trial_levels, error_sums = [level] * 3, [0.0] * 3
    for value in x:
        # Rounding keeps repeated steps of δ from drifting.
        neighbours = (round(alpha + step, 12) for step in (-delta, delta))
        trial_alphas = [alpha, *(other if 0 < other < 1 else alpha for other in neighbours)]
        error_sums = [so_far + abs(value - a) for so_far, a in zip(error_sums, trial_levels)]
        trial_levels = [a + weight * (value - a) for weight, a in zip(trial_alphas, trial_levels)]
        best = error_sums.index(min(error_sums))  # the first of a tie, which keeps α
        if best != 0:
            alpha = trial_alphas[best]
            trial_levels, error_sums = [trial_levels[best]] * 3, [0.0] * 3
        levels.append(trial_levels[0])
        path.append(alpha)
    return levels, path


def _smooth_series(
    level: float, alpha: float, delta: float, skip_first: bool, notes: list[str], series: Series
) -> ChowFit:
    """Return the fit from a starting level and α. `update` calls it again with a longer series."""
    levels, path = _adaptive_smoothing(series.values, level, alpha, delta)
    fitted = [None if skip_first else level, *levels[1:-1]]
    return ChowFit(
        method="chow",
        series=series,
        parameters={
            "alpha": path[-1],
            "delta": delta,
            "level": levels[-1],
            "start_alpha": alpha,
            "start_level": level,
            "path": path[1:],
        },
        _equation=Equation(f"x({len(series)} + h) = {{level}}", _forecast_at),
        fitted=fitted,
        sse=sum_of_squared_errors(series.values, fitted),
        _make_steps=partial(_worked_steps, levels[1:]),
        notes=notes,
        _rerun=partial(_smooth_series, level, alpha, delta, skip_first, notes),
    )


def _forecast_at(fit: ChowFit, t: int) -> float:
    return float(fit.level)


def _worked_steps(levels: list[float], fit: ChowFit) -> list[Step]:
    return chow_steps(fit, levels, error_measures(fit.series.values, fit.fitted))
