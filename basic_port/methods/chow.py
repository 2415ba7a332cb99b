"""Chow's smoothing, whose constant adapts (the textbook, just before 2.1.5)."""

from collections.abc import Sequence

from ..limits import proportion
from ..messages import InputError, Text
from ..series import Series
from ..steps import Column, Step, over_time
from .models import sum_of_squares
from .smoothed import Smoothed
from .smoothing import ses
from .smoothing_steps import forecast_columns, level_worked, measures_step


def chow(
    series: Series, *, alpha: float | None = None, delta: float = 0.05, level: float | None = None
) -> Smoothed:
    """Simple smoothing whose constant moves by `delta` towards the better neighbour (Chow)."""
    if not 0 < proportion("--delta", delta) < 0.5:
        raise InputError("--delta must lie strictly between 0 and 0.5")
    plain = ses(series, alpha=alpha, level=level)
    notes = [
        Text("The constant moves in steps of δ = {delta}. At the start:", delta=float(delta)),
        *plain.notes,
    ]
    return _result(series, plain.start_level, plain.alpha, float(delta), level is None, notes)


def _adapt(
    x: Sequence[float], level: float, alpha: float, delta: float
) -> tuple[list[float], list[float]]:
    """The level and the constant before the first value and after each one."""
    levels, path = [level], [alpha]
    rivals, deviations = [level] * 3, [0.0] * 3
    for value in x:
        neighbours = (round(alpha + move, 12) for move in (-delta, delta))
        constants = [alpha, *(c if 0 < c < 1 else alpha for c in neighbours)]
        deviations = [d + abs(value - forecast) for d, forecast in zip(deviations, rivals)]
        rivals = [f + c * (value - f) for c, f in zip(constants, rivals)]
        best = deviations.index(min(deviations))  # a tie keeps the present constant
        if best:
            alpha, rivals, deviations = constants[best], [rivals[best]] * 3, [0.0] * 3
        levels.append(rivals[0])
        path.append(alpha)
    return levels, path


def _result(
    series: Series, level: float, alpha: float, delta: float, blank: bool, notes: list[str]
) -> Smoothed:
    x, n = series.values, len(series)
    levels, path = _adapt(x, level, alpha, delta)
    fitted = [None if blank else level, *levels[1:-1]]
    sse = sum_of_squares(x, fitted)

    def work() -> list[Step]:
        table = Step(
            Text("Smoothing, value by value"),
            Text(
                "a(t) = α·x(t) + (1 − α)·a(t − 1), also with α − δ and α + δ;  "
                "α moves to the one with the lowest mean |x − x̂| since its last move"
            ),
            level_worked("a", 1, alpha, x[0], level, levels[1]),
            rows=over_time(n),
            columns=[
                *forecast_columns(x, fitted),
                Column("level", Text("level a"), levels[1:]),
                Column("alpha", "α", path[1:]),
            ],
        )
        return [table, measures_step(x, fitted, sse)]

    parameters = {"alpha": path[-1], "delta": delta, "level": levels[-1]}
    parameters |= {"start_alpha": alpha, "start_level": level}
    return Smoothed(
        "chow", series, parameters | {"path": path[1:]}, sse, fitted, f"x({n} + h) = {{level}}",
        lambda p, t: float(p["level"]), work, notes,
        _resume=lambda longer: _result(longer, level, alpha, delta, blank, notes),
    )  # fmt: skip
