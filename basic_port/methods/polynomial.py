"""The straight line (problem 2.3.4) and the polynomial trend (the textbook, 2.1.5)."""

from collections.abc import Sequence
from fractions import Fraction
from math import lcm

from ..frozen import replace
from ..limits import whole
from ..messages import Text
from ..result import Fit, Parameters
from ..series import Series
from ..steps import Column, Quantity, Step, over_time
from .checks import need_short, need_values
from .least_squares import exactly, polynomial_fit, r_squared
from .models import errors_step, mean

MAX_DEGREE = 12


def linear(series: Series) -> Fit:
    """The least-squares straight line (problem 2.3.4)."""
    fit = polynomial(series, degree=1)
    a, b = fit.coefficients
    return replace(
        fit,
        method="linear",
        parameters={"a": a, "b": b},
        _equation="x(t) = {a} + {b}·t",
        _predict=lambda p, t: float(p["a"] + p["b"] * series.time(t)),
    )


def polynomial(series: Series, *, degree: int = 2) -> Fit:
    """The least-squares polynomial in t (the textbook, 2.1.5)."""
    degree = whole("--degree", degree, 0, MAX_DEGREE)
    need_values(series, degree + 1)
    if degree > 3:
        need_short(series)
    x, times = series.values, series.times or over_time(len(series))
    solution = polynomial_fit(times, x, degree)
    coefficients = [float(value) for value in solution.coefficients]
    fitted, sse = _values_at(solution.coefficients, times), float(solution.sse)

    def work() -> list[Step]:
        table = _coefficients_step(times, x, coefficients, solution.sse)
        return [table, errors_step(x, fitted, sse), relatives_step(x, fitted)]

    def predict(p: Parameters, t: int) -> float:
        return _values_at([Fraction(value) for value in p["coefficients"]], [series.time(t)])[0]

    equation = "x(t) = " + polynomial_template(degree)
    parameters = {"coefficients": coefficients}
    return Fit("polynomial", series, parameters, sse, fitted, equation, predict, work)


def polynomial_template(degree: int) -> str:
    """The right-hand side of an equation in the parameter `coefficients`."""
    powers = ["", "·t", *(f"·t^{k}" for k in range(2, degree + 1))]
    return " + ".join(f"{{coefficients[{k}]}}{powers[k]}" for k in range(degree + 1))


def _values_at(coefficients: Sequence[Fraction], times: Sequence[float]) -> list[float]:
    """Horner's rule in whole numbers, because large terms of a high degree nearly cancel."""
    t, degree = exactly(times), len(coefficients) - 1
    common = lcm(*(value.denominator for value in coefficients))
    sums = [0] * len(times)
    for power, value in enumerate(reversed(coefficients)):
        term = int(value * common) * t.denominator**power
        sums = [partial * time + term for partial, time in zip(sums, t.numerators)]
    denominator = common * t.denominator**degree
    return [value / denominator for value in sums]


def _coefficients_step(
    times: Sequence[float], x: Sequence[float], coefficients: list[float], sse: Fraction
) -> Step:
    formula, worked = "Σ t^k·(x(t) − x̂(t)) = 0;  k = 0, 1, …", ""
    if len(coefficients) == 2:
        formula = "b = Σ(t − t̄)·x / Σ(t − t̄)²;  a = x̄ − b·t̄"
        a, b = coefficients
        worked = Text("a = {y} − {b} × {t} = {a}", y=mean(x), b=b, t=mean(times), a=a)
    return Step(
        Text("Least-squares coefficients"),
        formula,
        worked,
        over=Text("power"),
        rows=range(len(coefficients)),
        columns=[Column("coefficient", Text("coefficient"), coefficients)],
        quantities=[Quantity("mean", "x̄", mean(x)), Quantity("R2", "R²", r_squared(x, sse))],
    )


def relatives_step(x: Sequence[float], fitted: Sequence[float | None]) -> Step:
    """The slides' cyclical relatives: each value as a percentage of its fitted value."""
    relatives = [100 * value / f if f else None for value, f in zip(x, fitted)]
    t = next((t for t, value in enumerate(relatives, 1) if value is not None), 0)
    numbers = {"x": x[t - 1], "f": fitted[t - 1], "r": relatives[t - 1]}
    return Step(
        Text("Cyclical relatives"),
        "C(t) = 100·x(t) / x̂(t)",
        Text("C({t}) = 100 × {x} / {f} = {r}", t=t, **numbers) if t else "",
        rows=over_time(len(x)),
        columns=[Column("", "x", x), Column("", "x̂", fitted), Column("relative", "C", relatives)],
    )
