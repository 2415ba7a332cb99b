"""The worked solutions of the trend curves, as far as they are straight lines in disguise.

A straight line is fitted directly. The power and exponential curves become straight lines in the
logarithms (the textbook, 2.1.5.1 and 2.1.5.2). A curve that levels off is recognised by a straight
line between its differences and its values (2.1.5.3 to 2.1.5.5). Its final parameters come from a
search, so they are inputs here.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from ..messages import MethodName, Text
from ..result import ChartLine, Display, Fit, Quantity, Step, StepChart
from ..series import Series
from . import mistakes
from .formulas import (
    FOUR_DECIMALS,
    FOUR_FIGURES,
    SIX_FIGURES,
    TWO_DECIMALS,
    Formula,
    Function,
    Number,
    Variable,
    exp,
    ln,
    sum_over,
    t,
)
from .notation import in_symbols
from .steps import (
    WorkedLine,
    column_of,
    data_column,
    errors_step,
    fitted_column,
    reason_of,
    regression,
    relatives_step,
    repeated,
    rows_of,
    time_of,
    time_symbol,
    worked_step,
)

MAX_BY_HAND = 99  # a longer series gets no shortcut for working by hand
SEARCHED = Text(
    "No formula gives the parameters with the lowest SSE, so they come from a numerical search, "
    "and are taken here as given."
)


def line_steps(fit: Fit, table: Step) -> list[Step]:
    """Return the steps of the least-squares line. `table` lists its coefficients, x̄ and R²."""
    x = data_column(fit.series.values)
    line = regression(
        x,
        table.columns[0].values,
        u=time_of(fit.series, rows_of(x)),
        u_symbol=time_symbol(fit.series),
        keys=("a", "b"),
        reason=Text(
            "Of all straight lines, this one has the lowest sum of squared errors. It passes "
            "through the point of the two means, which gives a once b is known."
        ),
    )
    (on_line,) = _on_line(fit.series, line, rows_of(x))
    on_line.legend = Text("least-squares line")
    step = worked_step(
        table.title,
        line.working,
        rows=range(2),
        data=table.columns,
        results=[*table.quantities, line.a, line.b],
        over=table.over,
        display=Display(drawn=[on_line]),
    )
    r_squared = Text("R² is the fraction of the variation of x that the line explains.")
    step = step._replace(reason=Text("{first} {second}", first=step.reason, second=r_squared))
    errors = errors_step(fit, x, partial(_on_line, fit.series, line))
    if fit.series._regressor:
        return [step, errors]
    steps = [step, errors, relatives_step(x, [fitted_column(errors)])]
    has_middle = fit.series.times is None and len(x.values) % 2 == 1
    return [*steps, _centred_step(x)] if has_middle and len(x.values) <= MAX_BY_HAND else steps


def _centred_step(x: Variable) -> Step:
    """Return the shortcut of problem 2.3.4, for an odd number of values."""
    rows, middle = rows_of(x), len(x.values) // 2 + 1
    later = rows[middle:]
    i = Variable("i", t - middle, key="centred.i", rows=rows)
    # A formula cannot count rows backwards, so x(−i) is a column of data of its own.
    mirrored = Variable("x′", rows=later, values=x.values[: middle - 1][::-1])
    gaps = Variable(
        "g", x[t] - mirrored[t], key="centred.gap", heading="g = x(i) − x(−i)", rows=later
    )
    products = Variable("", i[t] * gaps[t], key="centred.product", heading="i·g", rows=later)
    sums = [
        Variable("", sum_over(t, over, term), key=f"centred.{key}")
        for key, over, term in [
            ("sum_x", rows, x[t]),
            ("sum_products", later, products[t]),
            ("sum_squares", later, i[t] ** 2),
        ]
    ]
    reason = Text(
        "If time i is counted from the middle value, the times add up to zero, and the same line "
        "needs less arithmetic. Its intercept is then the mean, and its slope comes from pairing "
        "each x with its mirror image x′, at −i."
    )
    b = Variable("b", sums[1] / (2 * sums[2]), key="centred.b", reason=reason)
    a = Variable("a", sums[0] / len(rows) - middle * b, key="centred.a")
    title = Text("The line, with time counted from the middle")
    working = [i, gaps, products, *sums, b, a]
    return worked_step(title, working, rows=rows, data=[repeated(x, rows)])


def _on_line(series: Series, line: WorkedLine, rows: range) -> list[Variable]:
    return _curve(series, rows, time_of(series, rows), lambda time: line.a + line.b * time)


def _curve(
    series: Series, rows: range, time: Formula, at: Callable[[Formula], Formula]
) -> list[Variable]:
    """Return a curve's values at some times, with the usual mistakes in counting them."""
    wrong = [(mistakes.TIME_FROM_ZERO, at(time - 1))]
    if rows.start > len(series):
        wrong.append((mistakes.TIME_RESTARTED, at(time - len(series))))
    return [Variable("x̂", at(time), rows=rows, digits=TWO_DECIMALS, mistakes=wrong)]


def _time_since(series: Series, origin: float, rows: range) -> Formula:
    time = time_of(series, rows)
    return time - Number(origin) if origin else time


def _logarithms(x: Variable) -> Variable:
    return Variable(
        "y",
        ln(x[t]),
        key="ln_x",
        heading="y = ln x",
        rows=x.rows,
        digits=FOUR_DECIMALS,
        mistakes=[(mistakes.BASE_TEN, ln(x[t]) / ln(Number(10)))],
    )


def logarithm_steps(
    fit: Fit,
    x: Variable,
    u_values: Sequence[float],
    log_line: Sequence[float],
    origin: float,
    is_searched: bool,
) -> list[Step]:
    """Return the steps of the power curve or the exponential curve.

    Args:
        fit: The fitted curve.
        x: The observations.
        u_values: The function u of time on which ln x is regressed: ln t, or t less the origin.
        log_line: The intercept and the slope of that regression.
        origin: The time from which an exponential curve counts.
        is_searched: Whether the fit's parameters come from a search, and not from that line.
    """
    rows, is_power = rows_of(x), fit.method == "power"
    time = _time_since(fit.series, origin, rows)
    u = Variable("u", ln(time) if is_power else time, key="t", rows=rows, values=u_values)
    u.mistakes = [] if is_power else [(mistakes.TIME_FROM_ZERO, time - 1)]
    y = _logarithms(x)
    y.reason = Text(
        "Taking logarithms turns the curve into the straight line ln x = ln a + b·u, which "
        "ordinary least squares can fit. That minimises the relative errors, roughly, and not the "
        "SSE of x itself."
    )
    squares = Variable("", u[t] ** 2, key="t_squared", heading="u²", rows=rows)
    products = Variable("", u[t] * y[t], key="t_ln_x", heading="u·y", rows=rows)
    line = regression(
        y, log_line, u=u[t], u_symbol="u", symbols=("ln a", "b"), keys=("intercept", "slope")
    )
    sums = line.working[:4]
    for added, column in zip(sums, (u, squares, y, products)):
        added.key = f"sum_{column.key}"
    on_line = Variable("", line.a + line.b * u[t], key="fitted_ln", heading="ln a + b·u", rows=rows)
    a, b = Variable("a", exp(line.a), values=fit.parameters["a"], digits=FOUR_DECIMALS), line.b
    working = [u, squares, y, products, *line.working, on_line]
    if is_searched:
        a, b = (Variable(name, values=fit.parameters[name]) for name in "ab")
    else:
        a.key = "a"
        a.mistakes = [
            (mistakes.NOT_EXPONENTIATED, line.a),
            (mistakes.BASE_TEN, Number(10) ** line.a),
        ]
        working.append(a)
    results = [*sums, line.a, line.b, *([] if is_searched else [a])]
    step = worked_step(Text("Line through the logarithms"), working, results=results)
    model = partial(_growth_curve, fit.series, a, b, is_power, origin)
    return [step, _with_search_explained(errors_step(fit, x, model), is_searched)]


def _growth_curve(
    series: Series, a: Variable, b: Variable, is_power: bool, origin: float, rows: range
) -> list[Variable]:
    time = _time_since(series, origin, rows)
    if is_power:
        return _curve(series, rows, time, lambda time: a * time**b)
    (curve,) = _curve(series, rows, time, lambda time: a * exp(b * time))
    curve.mistakes = [*curve.mistakes, (mistakes.BASE_TEN, a * Number(10) ** (b * time))]
    return [curve]


def _with_search_explained(step: Step, is_searched: bool) -> Step:
    if not is_searched:
        return step
    fitted_column(step).reason = SEARCHED
    return step._replace(reason=reason_of(step.display.working))


def exponential_checks_step(x: Variable, log_line: Sequence[float], proportion: float) -> Step:
    """Return the textbook's three checks for exponential growth (2.1.5.2.1).

    `log_line` is the line of ln x on t, and `proportion` the best k for d ≈ k·x.
    """
    rows = rows_of(x)
    ratios = Variable(
        "q",
        x[t] / x[t - 1],
        key="ratio",
        heading=Text("ratio q"),
        rows=rows[1:],
        digits=FOUR_DECIMALS,
        reason=Text(
            "Exponential growth shows in three ways. The ratios q are nearly constant, the "
            "logarithms y lie near a straight line, and the differences d are nearly proportional "
            "to the values."
        ),
    )
    mean_ratio = Variable(
        "q̄",
        sum_over(t, rows[1:], ratios[t]) / len(rows[1:]),
        key="mean_ratio",
        heading=Text("mean ratio"),
    )
    y = _logarithms(x)
    line = regression(y, log_line, symbols=("ln a", "b"), keys=("intercept", "slope"))
    on_line = Variable("", line.a + line.b * t, key="fitted_ln", rows=rows)
    inner = rows[1:-1]
    d = Variable("d", x[t + 1] - x[t - 1], key="d", rows=inner)
    k = Variable(
        "k",
        sum_over(t, inner, d[t] * x[t]) / sum_over(t, inner, x[t] ** 2),
        key="difference_constant",
        values=proportion,
    )
    proportional = Variable("", k * x[t], key="fitted_d", heading="k·x", rows=rows)
    return worked_step(
        Text("Is the growth exponential?"),
        [ratios, mean_ratio, y, *line.working, on_line, d, k, proportional],
        rows=rows,
        data=[column_of(x, rows, key="x")],
        results=[mean_ratio, line.a, line.b, k],
    )


class Recognition(NamedTuple):
    """The line that tells whether a series follows a curve that levels off.

    Attributes:
        y: The series on the curve's own scale: x, ln x or 1/x.
        z: Its centred differences, from t = 2.
        line: The intercept p and the slope q of the line of z on y.
        correlation: That of z with y, or None if either is constant.
        c: The rate c that the slope implies, or None if the series does not level off.
        log_line: For a modified exponential whose z are all positive, the line of ln z on t.
    """

    y: Sequence[float]
    z: Sequence[float]
    line: Sequence[float]
    correlation: float | None
    c: float | None
    log_line: Sequence[float] | None = None


def recognition_step(curve: str, x: Variable, recognition: Recognition) -> Step:
    """Return the recognition line of the modified exponential, Gompertz or logistic curve."""
    rows, inner = rows_of(x), rows_of(x)[1:-1]
    scales = {"modified-exponential": x[t], "gompertz": ln(x[t]), "logistic": 1 / x[t]}
    y = Variable(
        "y",
        scales[curve],
        key="y",
        rows=rows,
        values=recognition.y,
        digits=FOUR_FIGURES,
        reason=Text(
            "Once the data x are turned into y by the first formula, this curve closes a fixed "
            "fraction of the gap to its limit at each step. So its differences z lie on a "
            "straight line when they are plotted against y, and a correlation near ±1 says that "
            "the curve suits the data."
        ),
    )
    differences = y[t - 1] - y[t + 1] if curve == "logistic" else y[t + 1] - y[t - 1]
    z = Variable("z", differences, key="z", rows=inner, values=recognition.z, digits=FOUR_FIGURES)
    z.mistakes = (
        [(mistakes.DIFFERENCE_REVERSED, y[t + 1] - y[t - 1])] if curve == "logistic" else []
    )
    line = regression(
        z,
        recognition.line,
        u=y[t],
        u_symbol="y",
        symbols="pq",
        keys=("intercept", "slope"),
        digits=SIX_FIGURES,
    )
    on_line = Variable("", line.a + line.b * y[t], key="fitted_z", heading="p + q·y", rows=rows)
    working = [y, z, *line.working, on_line]
    rate: Variable | Quantity = Quantity("c0", "c", None)
    if recognition.c is not None:
        formula = Function("asinh", Function("abs", line.b) / 2)
        reason = Text(
            "The slope q gives a first value of the rate c, where asinh(u) is ln(u + √(u² + 1))."
        )
        working.append(
            rate := Variable(
                "c", formula, key="c0", values=recognition.c, digits=FOUR_DECIMALS, reason=reason
            )
        )
    results: list[Variable | Quantity] = [
        Quantity("correlation", Text("correlation"), recognition.correlation),
        line.a,
        line.b,
        rate,
    ]
    if recognition.log_line is not None:
        *others, c, b = _line_of_log_differences(z, recognition.log_line)
        working, results = [*working, *others, c, b], [*results, c, b]
    title = Text("Recognition line: {curve}", curve=MethodName(curve))
    points = [ChartLine("z", recognition.z, "dots"), ChartLine("p + q·y", on_line.at(inner))]
    axis = ChartLine("y = " + in_symbols(scales[curve]), recognition.y[1:-1])
    chart = StepChart(Text("The differences z against y"), points, across=axis)
    return worked_step(
        title, working, data=[repeated(x, rows)], results=results, display=Display([chart])
    )


def _line_of_log_differences(z: Variable, log_line: Sequence[float]) -> list[Variable]:
    """Work out the other check of 2.1.5.3.1, which gives b and c from the line of ln z on t."""
    logs = Variable("v", ln(z[t]), key="ln_z", heading="v = ln z", rows=z.rows)
    line = regression(logs, log_line, symbols=("p′", "q′"))
    c = Variable("c′", Function("abs", line.b), key="log_c")
    b = Variable("b′", exp(line.a) / (exp(c) - 1 / exp(c)), key="log_b")
    return [logs, *line.working, c, b]


def saturation_errors_step(fit: Fit, x: Variable, origin: float) -> Step:
    """Return the fitted values and the errors of a curve that levels off."""
    a, b, c = (Variable(name, values=fit.parameters[name]) for name in "abc")
    model = partial(_saturation_curve, fit.method, fit.series, (a, b, c), origin)
    return _with_search_explained(errors_step(fit, x, model), is_searched=True)


def _saturation_curve(
    curve: str, series: Series, parameters: Sequence[Variable], origin: float, rows: range
) -> list[Variable]:
    a, b, c = parameters
    decay = b * exp(Function("minus", c * _time_since(series, origin, rows)))
    forms = {
        "modified-exponential": a - decay,
        "gompertz": exp(a - decay),
        "logistic": a / (1 + decay),
    }
    return [Variable("x̂", forms[curve], rows=rows, digits=TWO_DECIMALS)]
