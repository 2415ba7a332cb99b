"""A constant level with seasons (the solved problems 2.3.1 to 2.3.3)."""

from collections.abc import Iterable
from typing import Any

from ..annex.arithmetic import total
from ..annex.subroutines import Model
from ..messages import InputError, Text
from ..result import Fit
from ..series import Series, as_series
from ..steps import Column, Quantity, Step, over_time
from .checks import is_additive, need_no_empty_season, need_period, sign_warnings
from .models import (
    errors_step,
    line_plus_season,
    line_times_season,
    mean,
    model_values,
    season_means,
    sum_of_squares,
)


def constant(series: Series, *, seasonal: str = "multiplicative", pool: Iterable[Any] = ()) -> Fit:
    """A constant level with seasons, which `pool` shares with other series (problem 2.3.1)."""
    additive, period, x = is_additive(seasonal), need_period(series, cycles=1), series.values
    others = [as_series(other, period) for other in pool]
    if any(len(other) != len(series) for other in others):
        raise InputError("pooled series must cover the same times")
    together = [total(values) for values in zip(x, *(other.values for other in others))]
    if not additive:
        need_no_empty_season(Series(together, period, series.timeline), period)
    means = season_means(together, period)
    level, a = mean(means), mean(season_means(x, period))
    if additive:
        c = [(value - level) / (len(others) + 1) for value in means]
    else:
        c = [value / level for value in means]
    fitted = model_values(Model(a, 0.0, c), len(x), additive)
    sse = sum_of_squares(x, fitted)

    def work() -> list[Step]:
        return [_means_step(means, c, a, additive, len(others) + 1), errors_step(x, fitted, sse)]

    predict = line_plus_season if additive else line_times_season
    equation = "x(t) = {a} + c(s)" if additive else "x(t) = {a}·c(s)"
    notes = [Text("Seasons pooled over {count} series.", count=len(others) + 1)] if others else []
    parameters, warnings = {"a": a, "b": 0.0, "c": c}, [] if additive else sign_warnings(series, c)
    return Fit(
        "constant", series, parameters, sse, fitted, equation, predict, work, notes, warnings
    )


def _means_step(means: list[float], c: list[float], a: float, additive: bool, count: int) -> Step:
    rule = f"c(s) = (m(s) − m̄) / {count}" if additive else "c(s) = m(s) / m̄"
    numbers = {"m": means[0], "level": mean(means), "count": count, "c": c[0]}
    return Step(
        Text("Mean of each season"),
        Text("m(s) = mean of season s, added over the series;  {rule}", rule=rule),
        Text("c(1) = ({m} − {level}) / {count} = {c}", **numbers)
        if additive
        else Text("c(1) = {m} / {level} = {c}", **numbers),
        over="s",
        rows=over_time(len(c)),
        columns=[Column("mean", "m", means), Column("c", "c", c)],
        quantities=[Quantity("a", "a", a), Quantity("total", "a·L", a * len(c))],
    )
