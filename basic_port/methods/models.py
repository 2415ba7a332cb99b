"""The two seasonal models with a straight trend, the errors of any model, and small sums."""

from collections.abc import Sequence
from itertools import count, cycle
from operator import mul

from ..annex.arithmetic import total
from ..annex.subroutines import Model
from ..messages import Text
from ..result import Parameters, errors_of
from ..steps import Column, Quantity, Step, over_time


def line_times_season(p: Parameters, t: int) -> float:
    """The multiplicative model at time t."""
    return float((p["a"] + p["b"] * t) * p["c"][(t - 1) % len(p["c"])])


def line_plus_season(p: Parameters, t: int) -> float:
    """The additive model at time t."""
    return float(p["a"] + p["b"] * t + p["c"][(t - 1) % len(p["c"])])


def model_values(model: Model, n: int, additive: bool = False) -> list[float]:
    """The model at t = 1..n."""
    a, b, c = model
    if additive:
        return [a + b * t + term for t, term in zip(over_time(n), cycle(c))]
    return [(a + b * t) * factor for t, factor in zip(over_time(n), cycle(c))]


def mean(values: Sequence[float]) -> float:
    """The arithmetic mean."""
    return total(values) / len(values)


def median(values: Sequence[float]) -> float:
    """The middle value, or the mean of the two middle ones."""
    ordered = sorted(values)
    return (ordered[len(values) // 2] + ordered[~(len(values) // 2)]) / 2


def dot(u: Sequence[float], v: Sequence[float]) -> float:
    """The sum of the products."""
    return total(map(mul, u, v))


def season_means(values: Sequence[float], period: int) -> list[float]:
    """The mean of each season."""
    return [mean(values[season::period]) for season in range(period)]


def sum_of_squares(x: Sequence[float], fitted: Sequence[float | None]) -> float:
    """The SSE over the values that have a fitted value."""
    return total((value - f) * (value - f) for value, f in zip(x, fitted) if f is not None)


def errors_step(
    x: Sequence[float],
    fitted: Sequence[float | None],
    sse: float,
    trend: Sequence[float | None] = (),
    subroutine: int | None = None,
) -> Step:
    """The last table of most methods."""
    errors = errors_of(x, fitted)
    squares = [None if error is None else error * error for error in errors]
    t = next(t for t, f in zip(count(1), fitted) if f is not None)
    return Step(
        Text("Errors"),
        "SSE = Σ (x(t) − x̂(t))²",
        Text("t = {t}: ({x} − {f})² = {e}", t=t, x=x[t - 1], f=fitted[t - 1], e=squares[t - 1]),
        rows=over_time(len(x)),
        columns=[
            Column("", "x", x),
            *([Column("trend", Text("trend"), trend)] if trend else []),
            Column("fitted", "x̂", fitted),
            Column("error", "x − x̂", errors),
            Column("squared_error", "(x − x̂)²", squares),
        ],
        quantities=[Quantity("sse", "SSE", sse)],
        subroutine=subroutine,
    )
