"""What a series looks like before anything is fitted, and what to fit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from ..limits import at_most, whole
from ..messages import InputError, Text
from ..methods import fit
from ..methods.checks import guarded, need_squarable, need_values
from ..methods.curves.recognition import Recognition, correlation, exponential_checks, recognise
from ..methods.curves.saturation import fit_shape
from ..methods.curves.shapes import SHAPES
from ..numerics.sums import mean, sum_of_squares
from ..result import Shown
from ..series import Series
from ..steps import Step, over_time
from .correlogram import correlogram, correlogram_steps
from .period import likely_period

MAX_PRODUCTS = 300_000_000
MAX_LAGS = 400  # unless --lags asks for more
MAX_CURVE_VALUES = 5_000
CURVES = ("linear", "exponential", "power", *SHAPES)


class Curve(NamedTuple):
    """A trend curve's recognition check and SSE, or the reason why it cannot be fitted."""

    method: str
    correlation: float | None
    sse: float | None
    remark: str | None


@dataclass(frozen=True, kw_only=True)
class Diagnosis(Shown):
    """The correlogram from lag 1, what it suggests, and how each trend curve does."""

    series: Series = field(repr=False, compare=False)
    acf: list[float] = field(default_factory=list)
    bands: list[float] = field(default_factory=list, repr=False)
    period: int | None = None
    first_peak: int | None = None
    horizon: int | None = None
    curves: list[Curve]
    suggestion: str
    steps: list[Step] = field(default_factory=list, repr=False, compare=False)


def diagnose(series: Series, lags: int | None = None) -> Diagnosis:
    """Examine a series. Uneven times get the curves alone: lags need an even step."""
    need_values(series, 4)
    need_squarable(series)
    x, n = series.values, len(series)
    usual = min(n - 1, max(min(n // 2, 120), 12, min(2 * (series.period or 0), MAX_LAGS)))
    lags = usual if lags is None else whole("--lags", lags, 1, n - 1)
    at_most(n * lags, MAX_PRODUCTS, Text("values × lags"))
    found = correlogram(x, lags)
    has_lines = series.times is None and n <= MAX_CURVE_VALUES
    lines = {name: recognise(shape, x) for name, shape in SHAPES.items()} if has_lines else {}
    curves = [_curve(series, method, lines.get(method)) for method in CURVES]
    if series.times is not None:
        return Diagnosis(series=series, curves=curves, suggestion=_suggest(series, None, curves, 1))
    period, steps = likely_period(x), correlogram_steps(found, n)
    if has_lines and min(x) > 0:
        steps.append(exponential_checks(x))
    return Diagnosis(
        series=series,
        acf=found.acf,
        bands=[2 * error for error in found.errors],
        period=period,
        first_peak=found.first_peak,
        horizon=found.horizon,
        curves=curves,
        suggestion=_suggest(series, period, curves, found.horizon),
        steps=steps + [line.step for line in lines.values() if line],
    )


def _curve(series: Series, method: str, line: Recognition | None) -> Curve:
    try:
        at_most(len(series), MAX_CURVE_VALUES, Text("values for the curves of `diagnose`"))
        if method in SHAPES:
            result = guarded(method, series, partial(fit_shape, SHAPES[method], recognition=line))
            check = line.correlation if line else None
        else:
            result = fit(series, method, converge=None if method == "linear" else True)
            check = _straightness(series, method)
    except InputError as error:
        return Curve(method, None, None, error.text)
    return Curve(method, check, result.sse, next(iter(result.own_warnings), None))


def _straightness(series: Series, method: str) -> float | None:
    """The correlation along the line that the curve should make straight."""
    x, times = series.values, series.times or over_time(len(series))
    u = [math.log(t) for t in times] if method == "power" else times
    return correlation(u, x if method == "linear" else [math.log(value) for value in x])


def _suggest(series: Series, period: int | None, curves: Sequence[Curve], horizon: int) -> Text:
    if period:
        known = series.period or 1
        period = known if known % period == 0 and len(series) >= 2 * known else period
        if min(series.values) <= 0:
            return Text(
                "The series has seasons and is not all positive: fit `additive` with --period "
                "{period}, or `winters` with --seasonal additive if its level wanders.",
                period=period,
            )
        return Text(
            "The series has seasons: fit `traditional` with --period {period}, or `winters` if "
            "its level wanders.",
            period=period,
        )
    n, x = len(series), series.values
    # A third parameter must earn its place, so SSEs are weighed as Schwarz's criterion does.
    scores = {
        curve.method: curve.sse * n ** ((3 if curve.method in SHAPES else 2) / n)
        for curve in curves
        if curve.sse is not None and not curve.remark
    }
    best = min(scores, key=scores.__getitem__, default=None)
    if best and scores[best] < sum_of_squares(x, [mean(x)] * n) / 2:
        return Text("No seasons show, and a trend does: fit `{method}`.", method=best)
    if horizon:
        return Text("No seasons show, and the level wanders: fit `ses` or `holt`.")
    return Text("No seasons or trend show: fit `ses`, which will stay near the mean.")
