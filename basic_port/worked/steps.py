"""Turning variables into a Step, and the pieces that the worked solutions of many methods share.

A step's formulas, its worked rows and its reason all come from its variables, so each is stated
once. The step keeps the variables too, in `step.display.working`, for the labs and the workbooks.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from ..messages import FORMULA_SEPARATOR, Text, join_texts
from ..result import ChartLine, Column, Display, Fit, Quantity, Step, StepChart, one_to
from ..series import Series
from .formulas import (
    FOUR_DECIMALS,
    TWO_DECIMALS,
    Digits,
    Formula,
    Number,
    Variable,
    sum_over,
    t,
)
from .mistakes import SQUARE_OF_SUM, TIME_FROM_ZERO, TIME_RENUMBERED
from .notation import formulas_of, symbol_of, worked_row

# A fitted model. Given some times, it returns the variables that lead to its values at those times.
# The last of them is the model's value itself.
ModelWorking = Callable[[range], list[Variable]]


def worked_step(
    title: str,
    working: Sequence[Variable],
    *,
    rows: range | None = None,
    data: Sequence[Column] = (),
    results: Sequence[Variable | Quantity] | None = None,
    display: Display | None = None,
    **details: Any,
) -> Step:
    """Make a Step of some variables. Those that have a key go into its table and its results.

    The texts of its formulas and worked rows are added later, by `result.written_out`.

    Args:
        title: What the step computes.
        working: The variables, in the order in which a person calculates them.
        rows: The rows of the table, if they are not those of its first computed column.
        data: Columns that repeat earlier values. They stand on the left of the table.
        results: The single results to show, if not all that have a key, in the order of `working`.
        display: The step's charts.
        details: Any other fields of the Step, such as its subroutine.
    """
    columns = [variable for variable in working if variable.key and variable.rows is not None]
    if results is None:
        results = [variable for variable in working if variable.key and variable.rows is None]
    if columns:
        rows = rows or columns[0].rows
        details.setdefault("over", columns[0].over.names[0])
    return Step(
        title,
        rows=rows or (),
        columns=[*data, *(column_of(variable, rows or range(0)) for variable in columns)],
        quantities=[_quantity_of(each) if isinstance(each, Variable) else each for each in results],
        reason=reason_of(working),
        display=(display or Display())._replace(working=working, write_out=_with_texts),
        **details,
    )


def reason_of(variables: Iterable[Variable]) -> str:
    """Return the reasons of some variables as one paragraph."""
    return join_texts([variable.reason for variable in variables if variable.reason], " ")


def formula_text(working: Iterable[Variable]) -> str:
    """Return the formulas of some variables as one text. A page gives each its own line."""
    return join_texts(formulas_of(working), FORMULA_SEPARATOR)


def _with_texts(step: Step) -> Step:
    working = step.display.working
    worked = join_texts(_first_worked_rows(working), FORMULA_SEPARATOR)
    return step._replace(formula=formula_text(working), worked=worked)


def _first_worked_rows(working: Sequence[Variable]) -> list[str]:
    """Work out each variable's first row, and then the first row that has a special formula."""
    computed = [variable for variable in working if variable.formula and variable.computed_rows]
    cells = [(variable, variable.computed_rows[0]) for variable in computed]
    for variable in computed:
        if variable.special_formula:
            special = filter(
                variable.special_formula, rows_of(variable)[len(variable.starts) + 1 :]
            )
            cells += [(variable, row) for row in islice(special, 1)]
    lines: list[str] = []
    for variable, row in cells:
        # A cell may have no value, as when a fitted value of zero would be a divisor.
        with suppress(ArithmeticError, ValueError, TypeError):
            lines.append(worked_row(variable, row))
    return lines


def column_of(variable: Variable, rows: range, key: str | None = None) -> Column:
    """Return a variable as a column of a table with these rows. Its other cells are blank."""
    own = variable.rows
    assert own is not None
    if variable.values is None:
        variable.values = variable.at(own)
    values = variable.values
    if own != rows:
        shown = values[max(rows.start - own.start, 0) : rows.stop - own.start]
        values = [*[None] * (own.start - rows.start), *shown, *[None] * (rows.stop - own.stop)]
    heading = variable.heading or symbol_of(variable)
    return Column(variable.key if key is None else key, heading, values)


def repeated(variable: Variable, rows: range) -> Column:
    """Return a column that only repeats a variable of an earlier step, and so has no key."""
    return column_of(variable, rows, key="")._replace(heading=variable.symbol)


def _quantity_of(variable: Variable) -> Quantity:
    value = variable.at() if variable.values is None else variable.values
    return Quantity(variable.key, variable.heading or symbol_of(variable), value)


def working_of(steps: Iterable[Step]) -> list[Variable]:
    """Return the variables of all the steps, in the order in which they are calculated."""
    return [variable for step in steps for variable in step.display.working]


class Observations(Variable):
    """The series x(t), as an input of a worked solution."""


def data_column(values: Sequence[float]) -> Observations:
    """Return a series' values as the variable x."""
    return Observations("x", rows=one_to(len(values)), values=values)


def rows_of(column: Variable) -> range:
    """Return the rows of a variable that is known to be a column."""
    assert column.rows is not None
    return column.rows


def time_of(series: Series, rows: range) -> Formula:
    """Return the time of row t: t itself or, if the times are uneven, a column τ(t) of them."""
    if series.times is None:
        return t
    heading, values = series._regressor or Text("time"), list(map(series.time, rows))
    return Variable(time_symbol(series), heading=heading, rows=rows, values=values)[t]


def time_symbol(series: Series) -> str:
    """Return "t", or "τ" for uneven times, or "u" for a variable that takes the place of time."""
    return "u" if series._regressor else "t" if series.times is None else "τ"


class WorkedLine(NamedTuple):
    """The intercept and the slope of a line, and all the variables that lead to them."""

    a: Variable
    b: Variable
    working: Sequence[Variable] = ()


def regression(
    y: Variable,
    line: Sequence[float | None],
    *,
    u: Formula = t,
    u_symbol: str = "t",
    symbols: Sequence[str] = ("a", "b"),
    keys: Sequence[str] = ("", ""),
    reason: str = "",
    digits: Digits = FOUR_DECIMALS,
) -> WorkedLine:
    """Work out the least-squares line of the column y on u, which is usually time.

    Args:
        y: The column to fit, over all its rows.
        line: The intercept and the slope that the method found, or None to calculate them.
        u: The explanatory variable in row t.
        u_symbol: Its symbol.
        symbols: The symbols of the intercept and the slope.
        keys: Their keys.
        reason: Why the line is fitted.
        digits: What a person keeps of the sums and the results.

    Returns:
        The line. Its working begins with the sums Σu, Σu², Σy and Σu·y.
    """
    rows = rows_of(y)
    count = Number(len(rows))
    digits_of_u = None if u is t else digits  # sums of whole times need no rounding
    sum_u = Variable("", sum_over(t, rows, u), digits=digits_of_u)
    sum_uu = Variable("", sum_over(t, rows, u**2), digits=digits_of_u)
    sum_y = Variable("", sum_over(t, rows, y[t]), digits=digits)
    sum_uy = Variable("", sum_over(t, rows, u * y[t]), digits=digits)
    b = Variable(
        symbols[1],
        (count * sum_uy - sum_u * sum_y) / (count * sum_uu - sum_u**2),
        key=keys[1],
        values=line[1],
        digits=digits,
        reason=reason,
    )
    mean_u = Variable(_with_bar(u_symbol), sum_u / count, digits=digits_of_u)
    mean_y = Variable(_with_bar(y.symbol), sum_y / count, digits=digits)
    a = Variable(symbols[0], mean_y - b * mean_u, key=keys[0], values=line[0], digits=digits)
    if u is t:
        renumbered = [(TIME_RENUMBERED, t - (rows.start - 1))] if rows.start > 1 else []
        for description, time in [*renumbered, (TIME_FROM_ZERO, t - 1)]:
            for added, term in ((sum_u, time), (sum_uu, time**2), (sum_uy, time * y[t])):
                added.mistakes = [*added.mistakes, (description, sum_over(t, rows, term))]
    b.mistakes = [(SQUARE_OF_SUM, (count * sum_uy - sum_u * sum_y) / (count * sum_uu - sum_uu))]
    return WorkedLine(a, b, [sum_u, sum_uu, sum_y, sum_uy, b, mean_u, mean_y, a])


def _with_bar(symbol: str) -> str:
    """Return the symbol of a mean, such as x̄."""
    return f"{symbol[0]}\u0304{symbol[1:]}"


def rows_with_values(values: Sequence[float | None]) -> range:
    """Return the times from the first value that is not None to the last one."""
    first = next(time for time, value in enumerate(values, 1) if value is not None)
    blanks_at_end = next(count for count, value in enumerate(reversed(values)) if value is not None)
    return range(first, len(values) + 1 - blanks_at_end)


def values_in(rows: range, values: Sequence[Any]) -> Sequence[Any]:
    """Return the part of a column for t = 1, …, n that falls in some rows."""
    return values if len(values) == len(rows) else values[rows.start - 1 : rows.stop - 1]


def error_column(x: Variable, fitted: Variable) -> Variable:
    """Return the errors: each observation minus its fitted value."""
    rows = rows_of(fitted)
    errors = [value - model for value, model in zip(values_in(rows, x.values), fitted.values)]
    return Variable(
        "e", x[t] - fitted[t], key="error", rows=rows, values=errors, digits=TWO_DECIMALS
    )


def sum_of_squares(errors: Variable, sse: float) -> list[Variable]:
    """Return the squared errors, and their sum."""
    rows = rows_of(errors)
    squares = Variable("", errors[t] ** 2, heading="e²", rows=rows, digits=TWO_DECIMALS)
    reason = Text(
        "Squaring the errors stops positive and negative ones from cancelling, and makes large "
        "ones count most. Their sum, the SSE, measures the fit: the lower, the better."
    )
    total = Variable(
        "SSE",
        sum_over(t, rows, squares[t]),
        key="sse",
        values=sse,
        digits=TWO_DECIMALS,
        reason=reason,
    )
    return [squares, total]


def errors_step(
    fit: Fit,
    x: Variable | None = None,
    model: ModelWorking | None = None,
    *,
    trend: Sequence[float | None] = (),
    forecasts: ModelWorking | None = None,
    **details: Any,
) -> Step:
    """Return the step that ends most methods: the fitted values, their errors and the SSE.

    Args:
        fit: The fitted model.
        x: The observations, if earlier steps have a variable for them.
        model: The model's working. Without it, the fitted values are taken as they are.
        trend: The method's values of the trend, which is then the first variable of `model`.
        forecasts: The working of the forecasts, if it is not `model`.
        details: Any other fields of the Step.
    """
    x = x or data_column(fit.series.values)
    rows = rows_with_values(fit.fitted)
    working = model(rows) if model else [Variable("x̂", rows=rows)]
    fitted = working[-1]
    fitted.key, fitted.values = "fitted", values_in(rows, fit.fitted)
    fitted.legend = Text("fitted")
    if not reason_of(working):
        fitted.reason = Text(
            "The fitted value x̂(t) is what the model gives at a time whose actual value we know."
        )
    if trend:
        working[0].key, working[0].values = "trend", values_in(rows, trend)
        working[0].heading = Text("trend T")
    errors = error_column(x, fitted)
    squares, sse = sum_of_squares(errors, fit.sse)
    squares.key, squares.values = "squared_error", [error * error for error in errors.values]
    return worked_step(
        Text("Errors"),
        [*working, errors, squares, sse],
        rows=rows_of(x),
        data=[repeated(x, rows_of(x))],
        display=Display(trend=trend, forecast_working=forecasts or model),
        **details,
    )


def fitted_column(step: Step) -> Variable:
    """Return the fitted values of a step that `errors_step` made."""
    return next(variable for variable in working_of([step]) if variable.key == "fitted")


def forecast_step(steps: Iterable[Step], n: int, forecasts: Sequence[float]) -> Step | None:
    """Return the working of the forecasts after n values, from the steps of their fit.

    It is None if there are no forecasts, or if the method has no worked solution.
    """
    model = next(filter(None, (step.display.forecast_working for step in steps)), None)
    if model is None or not forecasts:
        return None
    rows = range(n + 1, n + len(forecasts) + 1)
    working = model(rows)
    working[-1].key, working[-1].values = "forecast", forecasts
    working[-1].legend = Text("forecast")
    working[-1].reason = working[-1].reason or Text(
        "A forecast is the model's value at a time beyond the data. It assumes that the pattern "
        "of the past goes on."
    )
    return worked_step(Text("Forecasts"), working, rows=rows)


def relatives_step(x: Variable, working: Sequence[Variable]) -> Step:
    """Return the slides' cyclical relatives: each value as a percentage of the model's value.

    The last variable of `working` is the model's value. Only those that have no key are new.
    """
    model, rows = working[-1], rows_of(x)
    modelled = repeated(model, rows)
    relatives = Variable(
        "C",
        100 * x[t] / model[t],
        key="relative",
        rows=rows,
        values=[
            100 * value / base if base else None for value, base in zip(x.values, model.values)
        ],
        digits=TWO_DECIMALS,
        reason=Text(
            "What the model does not explain is shown as a percentage of the model. Long runs "
            "above or below 100 point to a cycle, such as that of the economy."
        ),
    )
    title = Text("Cyclical relatives")
    chart = StepChart(title, [ChartLine("C", relatives.values, "bars")], baseline=100)
    return worked_step(
        title,
        [*(variable for variable in working if not variable.key), relatives],
        data=[repeated(x, rows), modelled],
        display=Display([chart]),
    )


def sse_by_pass(sses: Sequence[float]) -> Display:
    """Return the display of a step that lists the passes of an iteration: a chart of their SSEs."""
    return Display([StepChart(Text("SSE by pass"), [ChartLine("SSE", sses, "marked")])])
