"""The methods that fit a nonlinear trend curve (the textbook, 2.1.5.1 to 2.1.5.5).

    power                  x(t) = a·t^b
    exponential            x(t) = a·exp(b·t)
    modified-exponential   x(t) = a − b·exp(−c·t)
    gompertz               x(t) = exp(a − b·exp(−c·t))
    logistic               x(t) = a / (1 + b·exp(−c·t))

The first two are straight lines once logarithms are taken. The other three are "saturation
curves", which level off. `curve_recognition.py` finds the textbook's starting values for them, and
`nonlinear_fit.py` minimises their SSE. All five accept unevenly spaced times.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from ..limits import require_at_most, require_finite, require_one_of
from ..messages import InputError, MethodName, Offer, Text
from ..numerics.least_squares import straight_line
from ..numerics.minimisers import SEARCHES, search_path
from ..numerics.sums import mean, sum_of_squared_errors
from ..result import Column, Equation, Fit, Step, one_to
from ..series import Series
from ..worked.curve_steps import (
    Recognition,
    logarithm_steps,
    recognition_step,
    saturation_errors_step,
)
from ..worked.steps import data_column, sse_by_pass
from .checks import require_length, require_searchable_length
from .curve_recognition import exponential_checks, recognise, textbook_start
from .nonlinear_fit import (
    GOMPERTZ,
    LOGISTIC,
    MODIFIED_EXPONENTIAL,
    SATURATION_CURVES,
    CurveParameters,
    CurveSearch,
    SaturationCurve,
)
from .polynomial import CurveFit

TimeScale = Callable[[float], float]  # returns the u for which ln x = ln a + b·u, given t

LARGEST_EXPONENT = 600  # the exp of a much larger number overflows
MAX_VALUES_FOR_SEARCH = 1_000  # with the option --search
# A saturation level further than this from the data's mean, in ranges of the data, gets a warning.
MAX_SATURATION_DISTANCE = 10


@dataclass(frozen=True, eq=False, repr=False)
class SaturationFit(Fit):
    """A curve that levels off: `modified-exponential`, `gompertz` or `logistic`.

    The curves are a − b·exp(−c·t), exp(a − b·exp(−c·t)) and a / (1 + b·exp(−c·t)).

    Attributes:
        a: The parameter that sets the saturation level.
        b: The parameter that sets how far from that level the curve starts.
        c: The rate at which the curve approaches that level.
        ceiling: The saturation level, or None if the curve has none.
        inflection: The time of the fastest change, or None if there is no such time.

    >>> import basic_port
    >>> fit = basic_port.fit([50, 75, 87.5, 93.75, 96.875], "modified-exponential")
    >>> round(fit.ceiling, 6), fit.inflection
    (100.0, None)
    """

    a: float = field(init=False)
    b: float = field(init=False)
    c: float = field(init=False)
    ceiling: float | None = field(init=False)
    inflection: float | None = field(init=False)


# The exponential and the power curve


def exponential(series: Series, *, converge: bool = False, origin: float = 0.0) -> CurveFit:
    """Fit x(t) = a·exp(b·t), by a straight line through the logarithms (the textbook, 2.1.5.2).

    Args:
        series: Two or more positive values.
        converge: Whether to minimise the SSE of the values, instead of that of their logarithms.
        origin: The equation uses t − origin in place of t. It helps when the times are years.
    """
    origin = require_finite("--origin", origin)
    template = "x(t) = {a}·exp({b}·" + _time_symbol(origin) + ")"
    return _fit_log_linear(
        "exponential", template, series, partial(_time_since, origin), converge, origin
    )


def power(series: Series, *, converge: bool = False) -> CurveFit:
    """Fit x(t) = a·t^b, by a straight line of ln x on ln t (the textbook, 2.1.5.1).

    Args:
        series: Two or more positive values, at positive times.
        converge: Whether to minimise the SSE of the values, instead of that of their logarithms.
    """
    if min(series.times or [1]) <= 0:
        raise InputError("`{method}` needs times above zero", method=MethodName("power"))
    return _fit_log_linear("power", "x(t) = {a}·t^{b}", series, math.log, converge)


def _fit_log_linear(
    method: str,
    template: str,
    series: Series,
    time_scale: TimeScale,
    converge: bool,
    origin: float = 0.0,
) -> CurveFit:
    """Fit x = a·exp(b·u), where u = time_scale(t)."""
    require_length(series, 2)
    x = series.values
    if min(x) <= 0:
        t = next(t for t, value in enumerate(x, 1) if value <= 0)
        raise InputError(
            "`{method}` takes logarithms, so it needs positive values, but the value at t = {t} "
            "is {value}",
            method=MethodName(method),
            t=t,
            value=x[t - 1],
        )
    u = [time_scale(series.time(t)) for t in one_to(len(x))]
    if converge:
        require_searchable_length(series)
        log_a, b = _least_squares_exponential(u, x)
        note = Text("Fitted for the lowest SSE.")
    else:
        log_a, b = straight_line(u, _logs(x))
        note = Text(
            "Fitted on logarithms, as the textbook does; {--converge} gives the lowest SSE."
        )
    if abs(log_a) > LARGEST_EXPONENT and method == "power":
        raise InputError("the times are too far from zero for a power curve")
    a = _checked_exp(log_a, series.time(1))
    fitted = [_log_linear_value(a, b, time) for time in u]
    return CurveFit(
        method=method,
        series=series,
        parameters={"a": a, "b": b},
        _equation=Equation(template, partial(_log_linear_at, time_scale)),
        fitted=fitted,
        sse=sum_of_squared_errors(x, fitted),
        _make_steps=partial(_log_linear_steps, u, origin, converge),
        notes=[note],
    )


def _least_squares_exponential(u: Sequence[float], x: Sequence[float]) -> tuple[float, float]:
    """Return the ln a and b that minimise the SSE of x = a·exp(b·u).

    In the parameters of `nonlinear_fit.py`, this curve is the Gompertz curve with k = 0.
    """
    first, span, largest = min(u), max(u) - min(u), max(x)
    scaled_u = [(value - first) / span for value in u]
    search = CurveSearch(GOMPERTZ, scaled_u, [value / largest for value in x])
    log_line = straight_line(scaled_u, [math.log(value) - math.log(largest) for value in x])
    starts = (search.start(0), search.evaluate(log_line, 0))
    intercept, slope = min(map(search.descend, starts)).parameters
    return intercept + math.log(largest) - slope * first / span, slope / span


def _log_linear_value(a: float, b: float, u: float) -> float:
    return math.exp(math.log(a) + b * u)


def _log_linear_at(time_scale: TimeScale, fit: CurveFit, t: int) -> float:
    return _log_linear_value(fit.a, fit.b, time_scale(fit.series.time(t)))


def _log_linear_steps(u: list[float], origin: float, converge: bool, fit: CurveFit) -> list[Step]:
    values = fit.series.values
    x = data_column(values)
    steps = logarithm_steps(fit, x, u, straight_line(u, _logs(values)), origin, converge)
    if fit.method == "power" or fit.series.times is not None or len(values) < 3:
        return steps
    return [exponential_checks(values, x), *steps]


# The saturation curves


def modified_exponential(
    series: Series, *, search: str | None = None, origin: float = 0.0
) -> SaturationFit:
    """Fit x(t) = a − b·exp(−c·t), whose growth slows from the start (the textbook, 2.1.5.4).

    `fit_saturation_curve` describes the options `search` and `origin`.
    """
    return fit_saturation_curve(MODIFIED_EXPONENTIAL, series, search, origin)


def gompertz(series: Series, *, search: str | None = None, origin: float = 0.0) -> SaturationFit:
    """Fit x(t) = exp(a − b·exp(−c·t)), an S-curve with an early inflection (the textbook, 2.1.5.4).

    `fit_saturation_curve` describes the options `search` and `origin`.
    """
    return fit_saturation_curve(GOMPERTZ, series, search, origin)


def logistic(series: Series, *, search: str | None = None, origin: float = 0.0) -> SaturationFit:
    """Fit x(t) = a / (1 + b·exp(−c·t)), a symmetric S-curve (the textbook, 2.1.5.5).

    `fit_saturation_curve` describes the options `search` and `origin`.
    """
    return fit_saturation_curve(LOGISTIC, series, search, origin)


def fit_saturation_curve(
    curve: SaturationCurve,
    series: Series,
    search: str | None = None,
    origin: float = 0.0,
    recognition: Recognition | None = None,
) -> SaturationFit:
    """Fit one of the three saturation curves by least squares.

    Args:
        curve: The curve to fit.
        series: Three or more values.
        search: "gradient", "manhattan" or "apparent-line", to run that search of the textbook from
            its starting values. The fit is then where the search stops, which may not be a minimum.
        origin: The equation uses t − origin in place of t. It helps when the times are years.
        recognition: The curve's recognition line, if the caller has already computed it.

    Raises:
        InputError: If the best fit has infinite parameters, as it does when the data lie on a
            straight line or make a sudden jump.
    """
    if search is not None:
        require_one_of("--search", search, SEARCHES)
        require_at_most(len(series), MAX_VALUES_FOR_SEARCH, Text("values for {--search}"))
    x, origin = series.values, require_finite("--origin", origin)
    times = [series.time(t) - origin for t in one_to(len(x))]
    _require_suitable_series(curve, series, times)

    times_are_one_to_n = series.times is None and not origin
    if recognition is None and times_are_one_to_n:
        recognition = recognise(curve, x)
    start, steps = textbook_start(curve, x, recognition) if recognition else (None, [])
    if search is not None and (start is None or curve.sse(start, times, x) == math.inf):
        raise InputError(
            "{--search} needs the textbook's starting values, which cannot be found here. They "
            "require evenly spaced, positive values that level off, and no {--origin}"
        )

    parameters = _least_squares_parameters(curve, times, x, start, origin)
    note = Text("Fitted for the lowest SSE.")
    if search is not None and start is not None:
        lowest = curve.sse(parameters, times, x)
        note = Text("This is where the search stopped. The lowest SSE is {sse}.", sse=lowest)
        parameters, path_step = _run_textbook_search(curve, times, x, search, start)
        steps.append(path_step)

    fitted = [curve.value(parameters, t) for t in times]
    ceiling, inflection = _ceiling_and_inflection(curve, parameters, origin)
    template = "x(t) = " + curve.equation.replace("·t)", f"·{_time_symbol(origin)})")
    return SaturationFit(
        method=curve.name,
        series=series,
        parameters=dict(zip("abc", parameters), ceiling=ceiling, inflection=inflection),
        _equation=Equation(template, partial(_saturation_curve_at, origin)),
        fitted=fitted,
        sse=sum_of_squared_errors(x, fitted),
        _make_steps=partial(_saturation_steps, recognition, steps, origin),
        _has_result_steps=search is not None,
        notes=[note, *_shape_notes(curve, parameters, ceiling, inflection, origin)],
        _own_warnings=_saturation_warnings(x, ceiling),
    )


def _saturation_steps(
    recognition: Recognition | None, search_steps: list[Step], origin: float, fit: SaturationFit
) -> list[Step]:
    x = data_column(fit.series.values)
    first = [recognition_step(fit.method, x, recognition)] if recognition else []
    return [*first, *search_steps, saturation_errors_step(fit, x, origin)]


def _saturation_curve_at(origin: float, fit: SaturationFit, t: int) -> float:
    return SATURATION_CURVES[fit.method].value([fit.a, fit.b, fit.c], fit.series.time(t) - origin)


def _require_suitable_series(
    curve: SaturationCurve, series: Series, times: Sequence[float]
) -> None:
    require_length(series, 3)
    require_searchable_length(series)
    if len(set(times)) < 3:
        raise InputError("the data have too few different times for so many terms")
    if len(set(series.values)) == 1:
        raise InputError("the series is constant")
    positive = [value for value in series.values if value > 0]
    if curve is not MODIFIED_EXPONENTIAL and (len(positive) < 3 or mean(series.values) <= 0):
        raise InputError("`{method}` needs values above zero", method=MethodName(curve.name))


def _least_squares_parameters(
    curve: SaturationCurve,
    times: Sequence[float],
    x: Sequence[float],
    start: CurveParameters | None,
    origin: float,
) -> CurveParameters:
    """Return the a, b and c with the lowest SSE. The textbook's `start` adds one more c to try."""
    # Scale the times to 0..1, and the values to at most 1. An S-curve's values cannot be shifted.
    first, span = min(times), max(times) - min(times)
    centre = mean(x) if curve is MODIFIED_EXPONENTIAL else 0.0
    scale = max(abs(value - centre) for value in x)
    scaled_times = [(t - first) / span for t in times]
    search = CurveSearch(curve, scaled_times, [(value - centre) / scale for value in x])
    textbook_rate = start[2] * span if start else math.inf
    best = search.minimise([textbook_rate] if textbook_rate < LARGEST_EXPONENT else [])

    if best.sse >= search.jump_sse() * (1 - 1e-9) - 1e-26:  # the margins allow for rounding error
        raise InputError(
            "`{method}` has no finite optimum here: a sudden jump fits better than any such curve",
            method=MethodName(curve.name),
        )
    level, slope, k = best.parameters
    limit = level + slope / k if abs(k) > 1e-6 else math.inf  # of y, which is x, ln x or 1/x
    if (
        limit == math.inf
        or (curve is LOGISTIC and limit < 1e-9)
        or (curve is GOMPERTZ and limit > LARGEST_EXPONENT)
    ):
        raise InputError(
            "the data show no saturation, so `{method}` has no finite optimum: try {first} or "
            "{second}",
            first=Offer("method", "linear"),
            second=Offer("method", "exponential"),
            method=MethodName(curve.name),
        )

    # Undo the scaling of the times, and then that of the values.
    c, anchor_time = k / span, first + best.anchor * span
    amplitude = -slope / k * _checked_exp(c * anchor_time, first + origin)
    a, b, c = curve.parameters(limit, amplitude, c)
    if curve is GOMPERTZ:
        return a + math.log(scale), b, c
    return a * scale + centre, b * scale if curve is MODIFIED_EXPONENTIAL else b, c


def _run_textbook_search(
    curve: SaturationCurve,
    times: Sequence[float],
    x: Sequence[float],
    search: str,
    start: CurveParameters,
) -> tuple[CurveParameters, Step]:
    """Return the parameters at which the named search stops, and the table of its path."""
    sse = partial(curve.sse, times=times, x=x)
    path = search_path(search, sse, start)
    sses = [sse(point) for point in path]
    columns = [Column(f"path_{name}", name, values) for name, values in zip("abc", zip(*path))]
    step = Step(
        Text("Path of the search: {name}", name=search),
        over=Text("pass"),
        rows=range(len(path)),
        columns=[*columns, Column("pass_sse", "SSE", sses)],
        is_result=True,
        display=sse_by_pass(sses),
        reason=Text(
            "Each round changes a, b and c so as to lower the SSE. The search may stop short of "
            "the minimum, because the SSE changes very little along a narrow range of their "
            "combinations."
        ),
    )
    a, b, c = path[-1]
    return (a, b, c), step


def _ceiling_and_inflection(
    curve: SaturationCurve, parameters: CurveParameters, origin: float
) -> tuple[float | None, float | None]:
    """Return the saturation level and the time of the inflection point. Either may be None."""
    a, b, c = parameters
    ceiling = inflection = None
    is_s_curve = curve is not MODIFIED_EXPONENTIAL and b > 0
    if c > 0 or is_s_curve:
        ceiling = math.exp(a) if curve is GOMPERTZ else a
    if is_s_curve:
        inflection = origin + math.log(b) / c
    return ceiling, inflection


def _shape_notes(
    curve: SaturationCurve,
    parameters: CurveParameters,
    ceiling: float | None,
    inflection: float | None,
    origin: float,
) -> list[str]:
    _, b, _ = parameters
    notes: list[str] = []
    if ceiling is not None and b > 0:
        notes.append(Text("Ceiling: {value}.", value=ceiling))
    elif ceiling is not None:  # the curve approaches its limit from above
        notes.append(Text("Floor: {value}.", value=ceiling))
    if inflection is None:
        return [*notes, Text("The curve has no inflection point.")]
    value = curve.value(parameters, inflection - origin)
    return [*notes, Text("Inflection point: t = {t}, x = {x}.", t=inflection, x=value)]


def _saturation_warnings(x: Sequence[float], ceiling: float | None) -> list[str]:
    if ceiling is None:
        return [Text("the data show no saturation: c is negative, and the curve speeds up")]
    if abs(ceiling - mean(x)) > MAX_SATURATION_DISTANCE * (max(x) - min(x)):
        return [
            Text(
                "the data show almost no saturation, so the limit of {value} is unreliable",
                value=ceiling,
            )
        ]
    return []


# Shared helpers


def _logs(x: Sequence[float]) -> list[float]:
    return [math.log(value) for value in x]


def _time_since(origin: float, t: float) -> float:
    return t - origin


def _time_symbol(origin: float) -> str:
    return f"(t − {origin:.15g})" if origin else "t"


def _checked_exp(exponent: float, suggested_origin: float) -> float:
    """Return exp(exponent) for a coefficient, or suggest --origin if that would be out of range.

    A coefficient describes the curve at t = 0, which may be very far from the data.
    """
    if abs(exponent) > LARGEST_EXPONENT:
        raise InputError(
            "the curve is too steep for its equation to count time from t = 0: count it from the "
            "start of the data, with {offer}",
            offer=Offer("origin", suggested_origin),
        )
    return math.exp(exponent)
