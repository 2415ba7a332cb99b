"""What a forecasting method returns: a `Fit`, and the `Step`s of its worked calculation.

A Fit holds the parameters and the fitted values, and computes forecasts and prediction intervals.
Each method has a subclass of it in methods/. A Step is one table of the calculation, as the source
texts print it on the way to their result. Neither knows how it will be shown: output/ does that.
"""

import math
import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property, singledispatch
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypeVar

from .limits import MAX_HORIZON, require_confidence_level, require_int
from .messages import InputError, MethodName, Offer
from .records import copied_when_read, copy_of, short_repr
from .series import Series

AnyFit = TypeVar("AnyFit", bound="Fit")


class Column(NamedTuple):
    """One column of a step's table.

    Attributes:
        key: The name of the column in JSON and CSV. With the key "m1", the cell in row 12 is called
            m1[12]. The key is empty if the column only repeats the data.
        heading: The heading that a reader sees.
        values: One value for each of the step's rows. None is a blank cell.
    """

    key: str
    heading: str
    values: Sequence[Any]

    def __repr__(self) -> str:
        return short_repr(self, *self._fields)


class Quantity(NamedTuple):
    """A single result of a step, such as a slope. JSON and CSV use `key`, and pages `heading`."""

    key: str
    heading: str
    value: Any

    def __repr__(self) -> str:
        return short_repr(self, *self._fields)


class ChartLine(NamedTuple):
    """One line of a step's chart, with a value for each row. For styles, see `page.Trace`."""

    name: str
    values: Sequence[Any]
    style: str = "line"


class StepChart(NamedTuple):
    """A chart of some of a step's results, usually with its rows along the horizontal axis."""

    title: str
    curves: Sequence[ChartLine]
    baseline: float | None = None  # a y value that is always in view, and at which bars start
    shows_data: bool = False  # whether the series itself is drawn too
    across: ChartLine | None = None  # what the horizontal axis shows, if not the rows


class Shift(NamedTuple):
    """A line that a step moves. `before` and `after` are the Variables of its values."""

    before: Any
    after: Any
    distance: str  # in symbols, such as "11·b"


class Display(NamedTuple):
    """How a page or a report shows a step, beyond its plain table."""

    charts: Sequence[StepChart] = ()
    trend: Sequence[float | None] = ()  # the trend at each t, to draw in the fit's main chart
    # Whether all of a column has the same decimals, even if its smallest numbers then show as zero.
    keeps_decimals_aligned: bool = False
    # The step's Variables, if it has formulas. See `worked/formulas.py`.
    working: Sequence[Any] = ()
    # More Variables for the step-by-step chart, such as the values of a line that the step fits.
    drawn: Sequence[Any] = ()
    shift: Shift | None = None
    # One step of a worked solution has this function. It returns the Variables of the forecasts
    # for some later times.
    forecast_working: Callable[[range], list[Any]] | None = None

    # Returns the step with its formulas and worked rows written out. The labs do without them.
    write_out: Callable[[Any], Any] | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Display)  # two steps are equal if their tables and texts are

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __repr__(self) -> str:
        return "Display(…)"  # it repeats the step's columns, which may be very long


class Step(NamedTuple):
    """One table of a worked calculation, as `Fit.steps` and `Diagnosis.steps` list them.

    Attributes:
        title: What the step computes.
        reason: Why it is done, in a few sentences.
        formula: Its formulas, in symbols, separated by semicolons.
        worked: The first row of each formula, with the actual numbers.
        subroutine: The number of the annex's subroutine that does it, or None.
        rows: The name of each row, such as its t.
        over: What the rows are: "t" for times, "s" for seasons, or another heading.
        columns: The table's columns. Each has a `key`, a `heading` and `values`. None is a blank.
        quantities: The single results. Each has a `key`, a `heading` and a `value`.
        is_result: Whether the command line shows the step even without --steps.
        decimals: The decimals to show in each column, where the source prints fewer than usual.
        display: How the package's own reports draw the step. Its content may change.

    >>> import basic_port
    >>> step = basic_port.traditional([143, 108, 156, 84, 195, 144, 204, 108], 4).steps[0]
    >>> step.title, step.subroutine, step.columns[-1].values[:5]
    ('Moving averages of 4', 1000, [None, None, None, 122.75, 135.75])
    """

    title: str
    formula: str = ""
    worked: str = ""
    over: str = "t"
    rows: Sequence[Any] = ()
    columns: Sequence[Column] = ()
    quantities: Sequence[Quantity] = ()
    subroutine: int | None = None
    is_result: bool = False
    decimals: Sequence[int] = ()
    reason: str = ""
    display: Display = Display()


def results_by_name(steps: Iterable[Step]) -> dict[str, Any]:
    """Return every cell and quantity of the steps, by name. A cell's name is key[row].

    >>> results_by_name([Step("Averages", rows=[3, 4], columns=[Column("m1", "M", [None, 7.5])])])
    {'m1[4]': 7.5}
    """
    results = {}
    for step in steps:
        for column in step.columns:
            if column.key:
                for row, value in zip(step.rows, column.values):
                    if value is not None:
                        results[f"{column.key}[{row}]"] = value
        for quantity in step.quantities:
            results[quantity.key] = quantity.value
    return results


def written_out(steps: Iterable[Step]) -> list[Step]:
    """Return some steps, with the texts of their formulas and their worked rows."""
    return [step.display.write_out(step) if step.display.write_out else step for step in steps]


def result_steps(steps: Iterable[Step]) -> list[Step]:
    """Return the steps that are shown with the result, even without --steps."""
    return [step for step in steps if step.is_result]


def pad_column(values: Sequence[Any], first: int, n: int) -> list[Any]:
    """Return a column for t = 1 to n, with the values from t = first on and None elsewhere.

    >>> pad_column([30, 40], 2, 4)
    [None, 30, 40, None]
    """
    blanks_before = [None] * (first - 1)
    blanks_after = [None] * (n - first + 1 - len(values))
    return [*blanks_before, *values, *blanks_after]


def one_to(n: int) -> range:
    """Return 1, 2, …, n, which are the rows of a table over times or seasons."""
    return range(1, n + 1)


def residuals_of(x: Sequence[float], fitted: Sequence[float | None]) -> list[float | None]:
    """Return each value minus its fitted value, or None where there is no fitted value."""
    return [None if f is None else value - f for value, f in zip(x, fitted)]


class Accuracy(NamedTuple):
    """The usual measures of some errors, each of which is a value minus its fitted value.

    A measure is None if it is undefined, as they all are if there are no errors.

    Attributes:
        me: The mean error. It is above zero if the fitted values run low.
        mae: The mean absolute error, which many textbooks call the MAD.
        mse: The mean squared error. The divisor is the number of errors.
        mape: The mean absolute percentage error. It is undefined if a value is zero.
        tracking_signal: The sum of the errors over their mean absolute value.

    >>> import basic_port
    >>> basic_port.fit([10, 20, 25], "naive").accuracy
    Accuracy(me=7.5, mae=7.5, mse=62.5, mape=35.0, tracking_signal=2.0)
    """

    me: float | None = None
    mae: float | None = None
    mse: float | None = None
    mape: float | None = None
    tracking_signal: float | None = None


def accuracy_of(x: Sequence[float], fitted: Sequence[float | None]) -> Accuracy:
    """Return the measures of the errors of those values that have a fitted value."""
    if None in fitted or len(fitted) < len(x):
        x = [value for value, model in zip(x, fitted) if model is not None]
        fitted = [model for model in fitted if model is not None]
    if not x:
        return Accuracy()
    # Every fit is measured, so the loops are left to `map`, which is quick on a long series.
    errors, count = list(map(operator.sub, x, fitted)), len(x)
    # Errors that cancel on paper leave only the computer's rounding, which is taken as zero.
    noise = 1e-13 * sum(map(abs, x))
    added, absolute = (
        0.0 if abs(each) < noise else each for each in (sum(errors), sum(map(abs, errors)))
    )
    measures = [
        added / count,
        absolute / count,
        sum(map(operator.mul, errors, errors)) / count if absolute else 0.0,
        100 * sum(map(abs, map(operator.truediv, errors, x))) / count * bool(absolute)
        if all(x)
        else math.nan,
        count * added / absolute if absolute else math.nan,
    ]
    return Accuracy(*(each if math.isfinite(each) else None for each in measures))


@singledispatch
def notebook_html(result: "NotebookResult") -> str | None:
    """Return the HTML that a notebook displays for a result.

    api.py registers a function for each type of result, so that this module need not import the
    code that makes reports.
    """
    return None


class NotebookResult:
    """The base class of the results that a Jupyter notebook displays as an HTML report."""

    def _repr_html_(self) -> str | None:
        return notebook_html(self)


class Equation(NamedTuple):
    """A method's forecasting equation, both as text and as a function.

    With both, a report can work out how many digits of the parameters it must print for the
    equation to reproduce the forecasts.

    Attributes:
        template: The equation with a field for each parameter, such as "x(t) = {a} + {b}·t".
        at: A function of a fit and a time t that evaluates the equation. It takes the method's own
            subclass of Fit.
        has_factors: Whether the seasonal values multiply the trend, rather than add to it.
    """

    template: str
    at: Callable[[Any, int], float]
    has_factors: bool = False


class IntervalModel(NamedTuple):
    """How a fit's prediction intervals are computed: forecast ± quantile × standard error.

    Attributes:
        standard_errors: A function of a fit and a horizon h. It returns the standard errors of the
            forecasts from 1 to h steps ahead.
        quantile: A function of the coverage, such as 0.95. It returns the number of standard errors
            on each side of the forecast, such as 1.96.
        formula: The formula of the standard errors, for the reader.
        assumption: A sentence for the reader on what the intervals assume.
        floor: The lowest value that an interval's lower end may take.
    """

    standard_errors: Callable[[Any, int], list[float]]
    quantile: Callable[[float], float]
    formula: str
    assumption: str
    floor: float = -math.inf


def no_intervals_error(method: str) -> InputError:
    """Return the error to raise when intervals are requested from a method that has none."""
    return InputError(
        "`{method}` has no prediction intervals: {offer} has them",
        method=MethodName(method),
        offer=Offer("method", "auto"),
    )


@copied_when_read("parameters", "fitted", "notes")
@dataclass(frozen=True, kw_only=True)
class Fit(NotebookResult):
    """A fitted model, as `fit` returns it. It cannot be changed, and its lists are copies.

    Each of the method's parameters is also an attribute, so `fit.a` is `fit.parameters["a"]`.
    The subclass for each method documents them: see `help(type(fit))`.

    Attributes:
        method: The method's name, such as "winters".
        series: The Series that was fitted.
        parameters: The fitted parameters, by name.
        fitted: The model's value for each t, or None where it has none.
        residuals: Each value minus its fitted value, or None where there is no fitted value.
        sse: The sum of the squared residuals.
        accuracy: The residuals' `me`, `mae`, `mse`, `mape` and `tracking_signal`.
        steps: The worked tables of the calculation, each a Step.
        notes: Sentences on how the fit was made, such as which parameters were tuned.
        warnings: Reasons to distrust the data or the forecasts. Nothing is printed, so read these.

    >>> import basic_port
    >>> fit = basic_port.fit([10, 13, 14], "linear")
    >>> fit.parameters["b"], round(fit.sse, 4), round(fit.forecast(1)[0], 4)
    (2.0, 0.6667, 16.3333)
    """

    method: str
    series: Series = field(compare=False)
    parameters: Mapping[str, Any]
    # The private fields are for the package's own methods and reports. Their functions are named
    # ones, or partials of them, because a lambda could not be pickled.
    _equation: Equation = field(compare=False)
    fitted: Sequence[float | None] = field(compare=False)
    sse: float
    # `steps` is the early steps, then those that _make_steps returns for this fit, then the late
    # ones. The tables with a row for each t are costly, so _make_steps is called only on demand.
    _make_steps: Callable[[Any], list[Step]] = field(compare=False)
    _early_steps: Sequence[Step] = field(default=(), compare=False)
    _late_steps: Sequence[Step] = field(default=(), compare=False)
    notes: Sequence[str] = field(default=(), compare=False)
    # Whether `_make_steps` makes a step that is part of the result, and so must always be called.
    _has_result_steps: bool = field(default=False, compare=False)
    _own_warnings: Sequence[str] = ()  # those that the method gave while fitting
    _interval_model: IntervalModel | None = field(default=None, compare=False)
    _horizon: int | None = field(default=None, compare=False)  # how many forecasts are shown
    # Returns the warnings about the forecasts. It is called only if someone asks for `warnings`.
    _review: Callable[["Fit"], list[str]] | None = field(default=None, compare=False)

    # Subclasses set these two. The name of the parameter with a value for each season, if any:
    _seasons_parameter: ClassVar[str | None] = None
    # Whether the method updates its estimates with each new value, as the smoothing methods do:
    _is_smoothing: ClassVar[bool] = False

    # This is hidden from type checkers, which would otherwise accept any misspelt parameter.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            return copy_of(self._parameter(name))

    def _parameter(self, name: str) -> Any:
        """Return a parameter without copying it. An equation reads its lists once for each t."""
        try:
            return vars(self)["parameters"][name]
        except KeyError:
            raise AttributeError(f"this fit has no attribute or parameter {name!r}") from None

    def _converted(self, kind: type[AnyFit], **changes: Any) -> AnyFit:
        """Return this fit as an instance of another subclass, with some fields changed."""
        arguments = {each.name: getattr(self, each.name) for each in fields(self) if each.init}
        return kind(**arguments | changes)

    @property
    def _seasons(self) -> list[float]:
        """The seasonal factors or terms, from the first value's season on. Empty if it has none."""
        seasons = self.parameters[self._seasons_parameter] if self._seasons_parameter else []
        return seasons if len(seasons) > 1 else []

    @property
    def _fitted_are_forecasts(self) -> bool:
        """Whether each fitted value is the forecast that was made one step before it."""
        return self._is_smoothing

    @property
    def _equation_sse(self) -> float | None:
        """The SSE of the forecasting equation, if the fitted values do not come from it."""
        return None

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.parameters})

    def __repr__(self) -> str:
        return short_repr(self, "method", "parameters", "sse", "warnings")

    @property
    def warnings(self) -> list[str]:
        """The warnings about the data, then those about the model and its forecasts."""
        return [*self.series._all_warnings, *self._model_warnings]

    @cached_property
    def _model_warnings(self) -> list[str]:
        return [*self._own_warnings, *(self._review(self) if self._review else ())]

    @property
    def steps(self) -> list[Step]:
        """The worked tables. The long ones are made when first asked for."""
        return list(self._steps)

    @cached_property
    def _steps(self) -> list[Step]:
        return written_out(self._bare_steps)

    @cached_property
    def _bare_steps(self) -> list[Step]:
        """The steps without the texts of their formulas, which a chart does not need."""
        return [*self._early_steps, *self._make_steps(self), *self._late_steps]

    @property
    def _result_steps(self) -> list[Step]:
        """The tables that are shown even without --steps, such as the grid that chose alpha."""
        if self._has_result_steps:
            return result_steps(self._steps)
        return result_steps([*self._early_steps, *self._late_steps])

    @property
    def residuals(self) -> list[float | None]:
        """Each value minus its fitted value, or None where there is no fitted value."""
        return residuals_of(self.series.values, self.fitted)

    @property
    def accuracy(self) -> Accuracy:
        """The mean error, the MAE (or MAD), the MSE, the MAPE and the tracking signal."""
        return accuracy_of(self.series.values, self.fitted)

    def forecast(self, horizon: int) -> list[float]:
        """Return the forecasts of the next values.

        Args:
            horizon: How many steps ahead to forecast, from 0 to 100,000.

        Raises:
            InputError: If the horizon is not such a whole number, or a forecast overflows.

        >>> import basic_port
        >>> basic_port.fit([12, 14, 16], "linear").forecast(2)
        [18.0, 20.0]
        """
        horizon = require_int("--horizon", horizon, 0, MAX_HORIZON)
        n = len(self.series)
        forecasts = []
        for t in range(n + 1, n + horizon + 1):
            try:
                value = self._equation.at(self, t)
            except ArithmeticError:
                value = math.inf
            if not math.isfinite(value):
                raise InputError("the forecast overflows at t = {t}: shorten {--horizon}", t=t)
            forecasts.append(value)
        return forecasts

    def interval(self, horizon: int, level: float = 95) -> tuple[list[float], list[float]]:
        """Return the lower ends and the upper ends of the next values' prediction intervals.

        Only auto, ses, holt, winters, linear, polynomial and dummies have intervals.

        Args:
            horizon: How many steps ahead to forecast.
            level: The percentage of the future values that the intervals should cover.

        Raises:
            InputError: If the method has no intervals, or the level is not between 1 and 100.

        >>> import basic_port
        >>> low, high = basic_port.fit([10, 13, 14, 17], "linear").interval(1, level=80)
        >>> round(low[0], 2), round(high[0], 2)
        (17.11, 20.89)
        """
        model = self._interval_model
        if model is None:
            raise no_intervals_error(self.method)
        forecasts = self.forecast(horizon)
        coverage = require_confidence_level(level) / 100
        standard_errors = model.standard_errors(self, len(forecasts))
        quantile = model.quantile(coverage)
        margins = [quantile * standard_error for standard_error in standard_errors]
        low = [max(value - margin, model.floor) for value, margin in zip(forecasts, margins)]
        high = [value + margin for value, margin in zip(forecasts, margins)]
        if not all(map(math.isfinite, low + high)):
            raise InputError("the interval overflows: shorten {--horizon}")
        return low, high
