"""The methods `linear` and `polynomial`: trends fitted by least squares.

    linear       x(t) = a + b·t                      the annex, problem 2.3.4
    polynomial   x(t) = a₀ + a₁·t + … + aₖ·t^k       the textbook, 2.1.5

Both accept unevenly spaced times. The normal equations are solved exactly, in fractions.

The k-th finite differences of a polynomial of degree k are constant, which is how the textbook
chooses the degree. The last worked table of `polynomial` shows those differences.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import lcm
from typing import Any

from ..limits import require_int
from ..messages import InputError, Text
from ..numerics.distributions import f_p_value
from ..numerics.least_squares import ExactVector, exact_vector, polynomial_fit, r_squared
from ..numerics.sums import mean
from ..result import Column, Equation, Fit, Quantity, Step, one_to, pad_column
from ..series import Series, as_numbers
from ..worked.curve_steps import line_steps
from ..worked.steps import data_column, errors_step, fitted_column, relatives_step
from .checks import require_length, require_searchable_length
from .curve_recognition import correlation
from .intervals import regression_interval_model

MAX_DEGREE = 12
MIN_DIFFERENCE_ORDERS = 4  # the table of differences goes at least this far, if the data allow
SIGNIFICANCE = 0.05  # of the F test for whether some differences are constant


@dataclass(frozen=True, eq=False, repr=False)
class CurveFit(Fit):
    """A trend with two parameters: a + b·t, a·t^b (`power`) or a·exp(b·t) (`exponential`).

    Attributes:
        a: The line's intercept, or the curve's scale.
        b: The line's slope, the power, or the rate of growth.

    >>> import basic_port
    >>> fit = basic_port.fit([12, 14, 16], "linear")
    >>> fit.a, fit.b
    (10.0, 2.0)
    """

    a: float = field(init=False)
    b: float = field(init=False)


@dataclass(frozen=True, eq=False, repr=False)
class PolynomialFit(Fit):
    """A least-squares polynomial in t.

    Attributes:
        coefficients: The constant, then the coefficients of t, t² and so on.

    >>> import basic_port
    >>> basic_port.fit([2, 5, 10], "polynomial", degree=2).coefficients
    [1.0, 0.0, 1.0]
    """

    coefficients: list[float] = field(init=False)


def linear(
    series: Series, *, on: Iterable[float] | None = None, at: Iterable[float] | None = None
) -> CurveFit:
    """Fit x = a + b·t by least squares (the annex, problem 2.3.4), or a line in another variable.

    Args:
        series: Two values or more.
        on: The other variable's value for each value of the series. Any further values are those
            at which to forecast.
        at: The values of that variable at which to forecast, in place of those further values.
    """
    if on is not None:
        return _line_on(_with_regressor(series, on, at))
    if at is not None:
        raise InputError("{--at} needs {--on}, which names the variable that its values belong to")
    fit = polynomial(series, degree=1)
    a, b = fit.coefficients
    equation = Equation("x(t) = {a} + {b}·t", _line_at)
    return fit._converted(
        CurveFit, method="linear", parameters={"a": a, "b": b}, _equation=equation
    )


def _with_regressor(series: Series, on: Any, at: Any) -> Series:
    """Return the series with the regressor in place of its times, which may repeat in any order."""
    (regressor, _), n = as_numbers(on, "--on"), len(series)
    if len(regressor) < n:
        raise InputError(
            "{--on} has {count} values, but the series has {n}", count=len(regressor), n=n
        )
    name = series._regressor or "u"
    if len(set(regressor[:n])) < 2:
        raise InputError(
            "{name} is the same in every row, so no line can be fitted on it", name=name
        )
    later = regressor[n:] if at is None else as_numbers(at, "--at")[0]
    return replace(series, times=regressor[:n], _later_times=later, _regressor=name, period=None)


def _line_on(series: Series) -> CurveFit:
    """Fit the line, and add the two measures that textbooks quote with a regression."""
    fit, x, u = polynomial(series, degree=1), series.values, series.times or []
    (a, b), freedom = fit.coefficients, len(x) - 2
    r = correlation(u, x)
    error = math.sqrt(fit.sse / freedom) if freedom else None
    notes = [Text("u is {name}.", name=series._regressor)] if series._regressor != "u" else []
    if r is not None and error is not None:
        notes.append(
            Text(
                "Correlation: r = {r}, and R² = {r2}. Standard error of the estimate: {error}.",
                r=r,
                r2=r * r,
                error=error,
            )
        )
    outside = [value for value in series._later_times if not min(u) <= value <= max(u)]
    warning = Text(
        "the line is extended beyond the data to reach {name} = {values}",
        name=series._regressor,
        values=outside,
    )
    return fit._converted(
        CurveFit,
        method="linear",
        parameters={"a": a, "b": b, "r": r, "standard_error": error},
        _equation=Equation("x = {a} + {b}·u", _line_on_at),
        notes=notes,
        _own_warnings=[warning] if outside else [],
    )


def _line_on_at(fit: CurveFit, t: int) -> float:
    count = len(fit.series._later_times)
    if t > len(fit.series) + count:
        raise InputError(
            "each forecast needs a value of {name}, and there are {count}: give them with {--at}",
            name=fit.series._regressor,
            count=count,
        )
    return _line_at(fit, t)


def polynomial(series: Series, *, degree: int = 2) -> PolynomialFit:
    """Fit a polynomial in t by least squares (the textbook, 2.1.5).

    Args:
        series: More values than the degree.
        degree: The highest power of t, from 0 to 12.
    """
    degree = require_int("--degree", degree, 0, MAX_DEGREE)
    require_length(series, degree + 1)
    if degree > 3:
        require_searchable_length(series)
    x, times = series.values, series.times or one_to(len(series))
    solution = polynomial_fit(times, x, degree)
    coefficients = [float(value) for value in solution.coefficients]
    return PolynomialFit(
        method="polynomial",
        series=series,
        parameters={"coefficients": coefficients},
        _equation=Equation("x(t) = " + polynomial_template(degree), _polynomial_at),
        fitted=_evaluate(solution.coefficients, times),
        sse=float(solution.sse),
        _make_steps=partial(_worked_steps, coefficients, solution.sse),
        _interval_model=regression_interval_model(solution, partial(_regressors, degree), len(x)),
    )


def _regressors(degree: int, fit: Fit, t: int) -> ExactVector:
    """Return 1, t, t² and so on up to the degree, at the time of the t-th value or forecast."""
    return exact_vector([Fraction(fit.series.time(t)) ** power for power in range(degree + 1)])


def _line_at(fit: CurveFit, t: int) -> float:
    return float(fit.a + fit.b * fit.series.time(t))


def _polynomial_at(fit: PolynomialFit, t: int) -> float:
    return _evaluate([Fraction(value) for value in fit.coefficients], [fit.series.time(t)])[0]


def _worked_steps(coefficients: list[float], sse: Fraction, fit: Fit) -> list[Step]:
    values = fit.series.values
    table = _coefficients_step(values, coefficients, sse)
    if fit.method == "linear":
        return line_steps(fit, table)
    x = data_column(values)
    errors = errors_step(fit, x)
    steps = [table, errors, relatives_step(x, [fitted_column(errors)])]
    if fit.series.times is None and len(values) > 1:
        steps.append(_differences_step(values, len(coefficients) - 1))
    return steps


def polynomial_template(degree: int) -> str:
    """Return a polynomial in t, as a template in a fit's parameter `coefficients`.

    >>> polynomial_template(2)
    '{coefficients[0]} + {coefficients[1]}·t + {coefficients[2]}·t^2'
    """
    powers = ["", "·t", *(f"·t^{k}" for k in range(2, degree + 1))]
    return " + ".join(f"{{coefficients[{k}]}}{powers[k]}" for k in range(degree + 1))


def _evaluate(coefficients: Sequence[Fraction], times: Sequence[float]) -> list[float]:
    """Return the polynomial's value at each time.

    Horner's rule is applied to integers over one common denominator, with a single rounding at the
    end. In floats, the large terms of a high degree would nearly cancel, and lose their digits.
    """
    t, degree = exact_vector(times), len(coefficients) - 1
    common_denominator = lcm(*(value.denominator for value in coefficients))
    numerators = [0] * len(times)
    for power, value in enumerate(reversed(coefficients)):
        term = int(value * common_denominator) * t.denominator**power
        numerators = [so_far * time + term for so_far, time in zip(numerators, t.numerators)]
    denominator = common_denominator * t.denominator**degree
    return [value / denominator for value in numerators]


def _coefficients_step(x: Sequence[float], coefficients: list[float], sse: Fraction) -> Step:
    return Step(
        Text("Least-squares coefficients"),
        "Σ t^k·(x(t) − x̂(t)) = 0;  k = 0, 1, …",
        over=Text("power"),
        rows=range(len(coefficients)),
        columns=[Column("coefficient", Text("coefficient"), coefficients)],
        quantities=[Quantity("mean", "x̄", mean(x)), Quantity("R2", "R²", r_squared(x, sse))],
        reason=Text(
            "The SSE is lowest where its derivative in each coefficient is zero, which gives one "
            "linear equation for each. R² is the fraction of the variation of x that the "
            "polynomial explains."
        ),
    )


def _differences_step(x: Sequence[float], degree: int) -> Step:
    """Return the table of the finite differences, to at least one order above the degree."""
    by_order, n = [list(x)], len(x)  # order 0 is the series itself
    for _ in range(min(max(degree + 1, MIN_DIFFERENCE_ORDERS), n - 1)):
        by_order.append([after - before for before, after in pairwise(by_order[-1])])
    return Step(
        Text("Finite differences"),
        Text(
            "Δx(t) = x(t) − x(t − 1);  the degree is the first order whose differences keep to a "
            "constant"
        ),
        Text("Δx(2) = {after} − {before} = {d}", after=x[1], before=x[0], d=by_order[1][0]),
        rows=one_to(n),
        columns=[
            Column("", "x", x),
            *(
                Column(f"difference{k}", f"Δ{k}", pad_column(by_order[k], k + 1, n))
                for k in range(1, len(by_order))
            ),
        ],
        quantities=[Quantity("suggested_degree", Text("degree"), _suggested_degree(by_order))],
        reason=Text(
            "Taking differences lowers the degree of a polynomial by one. So the number of rounds "
            "that it takes to reach a constant suggests the degree."
        ),
    )


def _suggested_degree(by_order: list[list[float]]) -> int | None:
    """Return the first order whose differences are constant, or else the first with no trend."""
    rounding_error = 1e-13 * max(map(abs, by_order[0]))  # each order of differences may double it
    for order, differences in enumerate(by_order):
        if (
            len(differences) > 1
            and max(differences) - min(differences) <= rounding_error * 2**order
        ):
            return order
    return next((order for order, row in enumerate(by_order) if _has_no_trend(row)), None)


def _has_no_trend(y: Sequence[float]) -> bool:
    """Tell whether a parabola fits y no better than a constant, by an F test.

    The textbook gives no rule for this judgement.
    """
    if len(y) < 4:
        return False
    constant_sse = polynomial_fit(range(len(y)), y, 0).sse
    parabola_sse = polynomial_fit(range(len(y)), y, 2).sse
    if parabola_sse <= constant_sse / 10**12:  # the parabola fits exactly, so F has no finite value
        return False
    residual_df = len(y) - 3
    f = float((constant_sse / parabola_sse - 1) * residual_df / 2)
    return f_p_value(f, 2, residual_df) > SIGNIFICANCE
