"""What a series looks like before anything is fitted, and what to fit."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..limits import at_most, whole
from ..messages import InputError, Text
from ..result import Shown
from ..series import Series, as_series
from ..steps import Column, Quantity, Step, over_time
from . import fit
from .checks import need_squarable, need_values
from .correlogram import Correlogram, correlogram
from .models import mean, sum_of_squares
from .period import likely_period
from .recognition import correlation, exponential_checks, recognise
from .shapes import SHAPES

MAX_PRODUCTS = 300_000_000
MAX_LAGS = 400  # unless --lags asks for more
MAX_CURVE_VALUES = 5_000
MATRIX_SIZE = 4
CURVES = ("linear", "exponential", "power", *(shape.name for shape in SHAPES))


class Curve(NamedTuple):
    """A trend curve's recognition check and SSE, or the reason why it cannot be fitted."""

    method: str
    correlation: float | None
    sse: float | None
    remark: str | None


class Diagnosis(Shown):
    """The correlogram from lag 1, what it suggests, and how each trend curve does."""

    _shown = ("acf", "period", "horizon", "curves", "suggestion")

    series: Series
    acf: list[float]
    bands: list[float]
    period: int | None
    horizon: int | None
    curves: list[Curve]
    suggestion: str
    steps: list[Step]


def diagnose(
    values: Any, period: int | None = None, *, times: Any = None, lags: int | None = None
) -> Diagnosis:
    """Examine a series. Uneven times get the curves alone: lags need an even step."""
    series = as_series(values, period, times)
    need_values(series, 4)
    need_squarable(series)
    x, n = series.values, len(series)
    usual = min(n - 1, max(min(n // 2, 120), 12, min(2 * (series.period or 0), MAX_LAGS)))
    lags = usual if lags is None else whole("--lags", lags, 1, n - 1)
    at_most(n * lags, MAX_PRODUCTS, Text("values × lags"))
    found, curves = correlogram(x, lags), [_curve(series, method) for method in CURVES]
    if series.times is not None:
        return Diagnosis(series, [], [], None, None, curves, _suggest(series, None, curves, 1), [])
    seasons = likely_period(x)
    return Diagnosis(
        series, found.acf, [2 * error for error in found.errors], seasons, found.horizon, curves,
        _suggest(series, seasons, curves, found.horizon),
        [*correlogram_steps(found, n), *_recognition_steps(x)],
    )  # fmt: skip


def _curve(series: Series, method: str) -> Curve:
    try:
        at_most(len(series), MAX_CURVE_VALUES, Text("values for the curves of `diagnose`"))
        result = fit(series, method, **({"converge": True} if method in CURVES[1:3] else {}))
    except InputError as error:
        return Curve(method, None, None, error.text)
    own = result.warnings[len(series.warnings) :]
    return Curve(method, _check(series, method), result.sse, own[0] if own else None)


def _check(series: Series, method: str) -> float | None:
    """The correlation along the line that the curve should make straight."""
    x, times = series.values, series.times or over_time(len(series))
    for shape in SHAPES:
        if shape.name == method:
            found = recognise(shape, x) if series.times is None else None
            return found.correlation if found else None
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
        curve.method: curve.sse * n ** ((2 if curve.method in CURVES[:3] else 3) / n)
        for curve in curves
        if curve.sse is not None and not curve.remark
    }
    best = min(scores, key=scores.__getitem__, default=None)
    if best and scores[best] < sum_of_squares(x, [mean(x)] * n) / 2:
        return Text("No seasons show, and a trend does: fit `{method}`.", method=best)
    if horizon:
        return Text("No seasons show, and the level wanders: fit `ses` or `holt`.")
    return Text("No seasons or trend show: fit `ses`, which will stay near the mean.")


def correlogram_steps(found: Correlogram, n: int) -> list[Step]:
    """The correlogram's table and the autocorrelation matrix."""
    return [_correlogram_step(found, n), _matrix_step(found.acf)]


def _correlogram_step(found: Correlogram, n: int) -> Step:
    significant, (g0, g1) = set(found.significant), found.covariances[:2]
    lags = over_time(len(found.acf))
    return Step(
        Text("Correlogram"),
        "g(k) = Σ(x(t) − x̄)·(x(t + k) − x̄) / n;  r(k) = g(k) / g(0);  "
        "S(k)² = (1 + 2·(r(1)² + … + r(k − 1)²)) / n",
        Text(
            "r(1) = {g1} / {g0} = {r};  S(1) = √(1 / {n}) = {s}",
            g1=g1, g0=g0, r=found.acf[0], n=n, s=found.errors[0],
        ),
        over=Text("lag"),
        rows=lags,
        columns=[
            Column("gamma", "g", found.covariances[1:]),
            Column("r", "r", found.acf),
            Column("se", "S", found.errors),
            Column("band", "2·S", [2 * error for error in found.errors]),
            Column("significant", "|r| > 2·S", ["*" if k in significant else None for k in lags]),
        ],
        quantities=[Quantity("mean", "x̄", found.mean), Quantity("gamma[0]", "g(0)", g0)],
    )  # fmt: skip


def _matrix_step(acf: Sequence[float]) -> Step:
    r = [1.0, *acf[: MATRIX_SIZE - 1]]
    rows = over_time(len(r))
    columns = [Column(f"matrix{j}", str(j), [r[abs(i - j)] for i in rows]) for j in rows]
    title = Text("Autocorrelation matrix")
    return Step(title, "P(i, j) = r(|i − j|)", over="i \\ j", rows=rows, columns=columns)


def _recognition_steps(x: Sequence[float]) -> list[Step]:
    if len(x) > MAX_CURVE_VALUES:
        return []
    lines = [found.step for shape in SHAPES if (found := recognise(shape, x))]
    return [exponential_checks(x), *lines] if min(x) > 0 else lines
