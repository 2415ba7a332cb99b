"""Examine a series before any method is chosen: the work and the output of `diagnose`.

A diagnosis has the correlogram, the likely period, a table of how well each trend curve fits, and
the method that `advice.py` recommends.

The correlogram (the course notes, 5.1) gives the autocorrelation r(k) at each lag k. An
autocorrelation is significant if it is more than two standard errors from zero. The standard
errors S(k) come from Bartlett's formula (Bartlett, 1946):

    S(k)² = (1 + 2·(r(1)² + … + r(k − 1)²)) / n
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import accumulate
from operator import mul
from typing import Any, NamedTuple

from ..limits import require_at_most, require_int
from ..messages import InputError, MethodName, Text
from ..methods.checks import require_length, require_usable_magnitude, run_with_clear_errors
from ..methods.curve_recognition import correlation, exponential_checks, recognise
from ..methods.growth import fit_saturation_curve
from ..methods.nonlinear_fit import SATURATION_CURVES
from ..methods.pattern import find_pattern
from ..methods.registry import fit_method
from ..output.json_and_csv import Rows
from ..output.language import align_decimals
from ..output.page import (
    Block,
    Chart,
    Heading,
    Page,
    PageTable,
    Paragraph,
    Trace,
    data_trace,
    step_blocks,
    time_chart,
    warning_blocks,
)
from ..result import Column, Fit, NotebookResult, Step, one_to, written_out
from ..series import Series
from ..worked.correlogram_steps import correlogram_step
from ..worked.curve_steps import Recognition, recognition_step
from ..worked.steps import data_column
from .advice import Advice, robust_advice, seasonal_advice, trend_advice

CURVES = ("linear", "exponential", "power", *SATURATION_CURVES)
MAX_CURVE_VALUES = 5_000  # no curves are fitted to a longer series
MAX_LAG_PRODUCTS = 300_000_000  # values × lags, which is about the correlogram's multiplications
MAX_DEFAULT_LAGS = 400
MATRIX_SIZE = 4  # the rows and columns of the autocorrelation matrix that is shown


class Correlogram(NamedTuple):
    """A series' sample autocorrelations, with what is needed to judge them.

    Attributes:
        mean: The mean of the series.
        covariances: The autocovariances g(k), from lag 0.
        acf: The autocorrelations r(k), from lag 1.
        standard_errors: Bartlett's standard error S(k) of each autocorrelation.
    """

    mean: float
    covariances: list[float]
    acf: list[float]
    standard_errors: list[float]

    @property
    def bands(self) -> list[float]:
        """Twice the standard error of each autocorrelation."""
        return [2 * error for error in self.standard_errors]

    @property
    def significant(self) -> list[int]:
        """The lags whose autocorrelation is more than two standard errors from zero."""
        return [k for k, (r, band) in enumerate(zip(self.acf, self.bands), 1) if abs(r) > band]

    @property
    def first_peak(self) -> int | None:
        """The first significant lag whose autocorrelation is positive and above its neighbours'.

        The course notes read the period from the correlogram's peaks.
        """
        r = [1.0, *self.acf, 1.0]  # r(0) is 1, and the final 1 stops the last lag being a peak
        return next((k for k in self.significant if r[k] > max(r[k - 1], r[k + 1], 0)), None)

    @property
    def horizon(self) -> int:
        """The last significant lag, or 0. The course notes forecast no further ahead than this."""
        return max(self.significant, default=0)


class Curve(NamedTuple):
    """How well one trend curve suits a series, as `Diagnosis.curves` lists them.

    Attributes:
        method: The curve's name, as `fit` takes it.
        correlation: How straight the data become under the transformation that makes this curve a
            line: the nearer to 1 or −1, the better. It is None if that cannot be computed.
        sse: The curve's sum of squared errors, or None if it cannot be fitted.
        remark: Why it cannot be fitted or should not be trusted, or None.

    >>> import basic_port
    >>> curves = basic_port.diagnose([3, 5, 7, 9, 11, 13]).curves
    >>> [round(curve.correlation, 6) for curve in curves if curve.method == "linear"]
    [1.0]
    """

    method: str
    correlation: float | None
    sse: float | None
    remark: str | None


@dataclass(frozen=True, kw_only=True)
class Diagnosis(NotebookResult):
    """What a series looks like, and which method suits it. `diagnose` returns one.

    Attributes:
        series: The Series that was examined.
        acf: The autocorrelations, from lag 1. The list is empty if the times are uneven.
        bands: Twice the standard error of each autocorrelation. An autocorrelation is significant
            if its absolute value is above its band.
        period: The number of seasons that the values show, or None if they show no seasons.
        first_peak: The lag of the first significant peak of the autocorrelations, or None.
        horizon: The last significant lag. The course notes forecast no further than this.
        curves: How well each trend curve suits: its `method`, `correlation`, `sse` and `remark`.
        suggestion: A sentence that says which method to fit, and why.
        advice: That method and its options, as the words of a command line.
        sse: The SSE that the advised method gives.
        steps: The worked tables, each a Step.
        warnings: The reader's warnings, and any possible outliers.

    >>> import basic_port
    >>> diagnosis = basic_port.diagnose(basic_port.read("st15"))
    >>> diagnosis.period, diagnosis.advice[:2]
    (12, ['--method', 'traditional'])
    """

    series: Series = field(repr=False, compare=False)
    acf: list[float] = field(default_factory=list)
    bands: list[float] = field(default_factory=list, repr=False)
    period: int | None = None
    first_peak: int | None = None
    horizon: int | None = None
    curves: list[Curve]
    suggestion: str
    advice: list[str]
    sse: float
    steps: list[Step] = field(default_factory=list, repr=False, compare=False)
    _advice: Advice | None = field(default=None, repr=False, compare=False)  # for the web page

    @property
    def warnings(self) -> list[str]:
        """The warnings about the data: the reader's, and any possible outliers."""
        return self.series._all_warnings


def diagnose_series(series: Series, lags: int | None = None) -> Diagnosis:
    """Examine a series, and recommend a method.

    A series with unevenly spaced times reports only the curves and the advice, because a lag is
    no fixed time there. Its correlogram serves only as a rough sign of whether neighbours are
    alike.

    Args:
        series: Four or more values, not all equal.
        lags: The last lag of the correlogram, or None for the default.
    """
    require_length(series, 4)
    require_usable_magnitude(series)
    x, n = series.values, len(series)
    lags = _default_lags(series) if lags is None else require_int("--lags", lags, 1, n - 1)
    require_at_most(n * lags, MAX_LAG_PRODUCTS, Text("values × lags"))
    autocorrelations = correlogram(x, lags)

    # A recognition transforms the data so that, if they follow one kind of curve, they form a line.
    can_recognise = series.times is None and n <= MAX_CURVE_VALUES
    recognitions = {}
    if can_recognise:
        recognitions = {name: recognise(shape, x) for name, shape in SATURATION_CURVES.items()}
    curves = [_assess_curve(series, method, recognitions.get(method)) for method in CURVES]

    # Yearly values have a period of 1, but they may still have a cycle of several years.
    searched = replace(series, period=None) if series.period == 1 else series
    pattern = None if series.times else find_pattern(searched)
    period = pattern.period if pattern else None
    if period and searched.period is None:  # so that each outlier is judged against its own season
        series = replace(series, period=period)
    if pattern and (robust := robust_advice(series, pattern)):
        advice = robust
    elif period:
        advice = seasonal_advice(series, period)
    else:
        curve_sses = {
            curve.method: curve.sse
            for curve in curves
            if curve.sse is not None and not curve.remark
        }
        advice = trend_advice(series, curve_sses, autocorrelations.horizon)
    diagnosis = Diagnosis(
        series=series,
        curves=curves,
        suggestion=advice.reason,
        advice=advice.arguments,
        sse=advice.fit(series).sse,
        _advice=advice,
    )
    if series.times is not None:
        return diagnosis

    steps = correlogram_steps(autocorrelations, x)
    if can_recognise and min(x) > 0:
        steps.append(exponential_checks(x))
    steps += [
        recognition_step(name, data_column(x), line) for name, line in recognitions.items() if line
    ]
    return replace(
        diagnosis,
        acf=autocorrelations.acf,
        bands=autocorrelations.bands,
        period=period,
        first_peak=autocorrelations.first_peak,
        horizon=autocorrelations.horizon,
        steps=written_out(steps),
    )


def _default_lags(series: Series) -> int:
    """Return half the length, kept from 12 to 120, or two periods if that is more."""
    n = len(series)
    half_length = max(min(n // 2, 120), 12)
    two_periods = min(2 * (series.period or 0), MAX_DEFAULT_LAGS)
    return min(max(half_length, two_periods), n - 1)


# The correlogram


def correlogram(x: Sequence[float], lags: int) -> Correlogram:
    """Return the autocorrelations of x at the lags 1 to `lags`, with their standard errors.

    As in the course notes, every lag uses the mean of the whole series, and the divisor n.

    Raises:
        InputError: If the series is constant.

    >>> correlogram([1, 2, 3, 4], 1).acf
    [0.25]
    """
    n, largest = len(x), max(map(abs, x))
    if max(x) - min(x) <= 4 * math.ulp(largest):  # the values differ only by rounding error
        raise InputError("the series is constant")
    # Dividing by a power of two is exact, and keeps the products from overflowing. Subtracting the
    # first value keeps the digits that a large common offset would cost.
    scale = 2.0 ** (math.frexp(largest)[1] - 1)
    shifted = [value / scale - x[0] / scale for value in x]
    shifted_mean = math.fsum(shifted) / n
    deviations = [value - shifted_mean for value in shifted]
    lag_sums = [math.fsum(map(mul, deviations, deviations[k:])) for k in range(lags + 1)]
    acf = [lag_sum / lag_sums[0] for lag_sum in lag_sums[1:]]
    bartlett_sums = accumulate((2 * r * r for r in acf[:-1]), initial=1.0)
    return Correlogram(
        mean=x[0] + shifted_mean * scale,
        covariances=[lag_sum / n * scale * scale for lag_sum in lag_sums],
        acf=acf,
        standard_errors=[math.sqrt(bartlett_sum / n) for bartlett_sum in bartlett_sums],
    )


def correlogram_steps(autocorrelations: Correlogram, x: Sequence[float]) -> list[Step]:
    """Return the worked table of the correlogram of x, and the autocorrelation matrix."""
    return [correlogram_step(x, *autocorrelations), _matrix_step(autocorrelations.acf)]


def _matrix_step(acf: Sequence[float]) -> Step:
    r = [1.0, *acf[: MATRIX_SIZE - 1]]
    rows = one_to(len(r))
    columns = [Column(f"matrix{j}", str(j), [r[abs(i - j)] for i in rows]) for j in rows]
    title = Text("Autocorrelation matrix")
    formula = "P(i, j) = r(|i − j|)"
    return Step(
        title,
        formula,
        over="i \\ j",
        rows=rows,
        columns=columns,
        is_result=True,
        reason=Text(
            "The matrix lists the correlation between any two values in a short stretch of the "
            "series. It depends only on how far apart they are."
        ),
    )


# The trend curves


def _assess_curve(series: Series, method: str, recognition: Recognition | None) -> Curve:
    """Fit one trend curve by least squares. If that fails, the reason becomes the remark."""
    fit: Fit
    try:
        require_at_most(len(series), MAX_CURVE_VALUES, Text("values for comparing the curves"))
        if method in SATURATION_CURVES:
            shape = SATURATION_CURVES[method]
            fit_curve = partial(fit_saturation_curve, shape, recognition=recognition)
            fit = run_with_clear_errors(method, series, fit_curve)
            r = recognition.correlation if recognition else None
        else:
            fit = fit_method(series, method, converge=None if method == "linear" else True)
            r = _linearised_correlation(series, method)
    except InputError as error:
        return Curve(method, None, None, error.text)
    first_warning = next(iter(fit._own_warnings), None)
    return Curve(method, r, fit.sse, first_warning)


def _linearised_correlation(series: Series, method: str) -> float | None:
    """Return the correlation of x with t, after taking the logarithms that make the curve a line.

    An exponential curve needs ln x, and a power curve needs both ln x and ln t.
    """
    x, times = series.values, series.times or one_to(len(series))
    abscissas = [math.log(t) for t in times] if method == "power" else times
    ordinates = x if method == "linear" else [math.log(value) for value in x]
    return correlation(abscissas, ordinates)


# The output


def diagnosis_page(
    diagnosis: Diagnosis, steps: bool = False, report: bool = False, command: str = ""
) -> Page:
    """Return the page of a diagnosis: the advice first, and then the findings.

    Args:
        diagnosis: What to show.
        steps: Whether to show the worked tables.
        report: Whether the page is a report, with the charts, the warnings and the worked tables.
        command: The whole `fit` command that follows the advice. By default, its options are shown.
    """
    series = diagnosis.series
    blocks: list[Block] = [
        Paragraph(diagnosis.suggestion, "result"),
        Paragraph(command or " ".join(diagnosis.advice), "formula"),
        Paragraph(Text("That gives SSE = {sse}.", sse=diagnosis.sse)),
        *warning_blocks(diagnosis.warnings if report else ()),
    ]
    if report:
        blocks.append(time_chart(Text("Data"), series, [data_trace(series)]))
    blocks += finding_blocks(diagnosis, steps, report)
    if steps or report:
        blocks += [block for step in diagnosis.steps for block in step_blocks(step, series)]
    return Page(Text("Diagnosis of {n} values", n=len(series)), blocks)


def finding_blocks(diagnosis: Diagnosis, steps: bool = False, report: bool = False) -> list[Block]:
    """Return what the correlogram and the trend curves show. See `diagnosis_page`."""
    blocks: list[Block] = []
    if diagnosis.acf:
        none = Text("none")
        findings = [
            Text("Likely period: {period}.", period=diagnosis.period or none),
            Text("First peak of the correlogram: {lag}.", lag=diagnosis.first_peak or none),
            Text("Forecast horizon, the last significant lag: {lag}.", lag=diagnosis.horizon),
        ]
        blocks += [Heading(Text("Findings")), *map(Paragraph, findings)]
    if report and diagnosis.acf:
        blocks.append(correlogram_chart(diagnosis.acf, diagnosis.bands))
    if steps or report or not diagnosis.period:  # a curve says little about a seasonal series
        blocks += _curve_blocks(diagnosis.curves)
    return blocks


def _curve_blocks(curves: Sequence[Curve]) -> list[Block]:
    methods, correlations, sses, remarks = zip(*curves)
    headings = [Text("curve"), Text("correlation"), "SSE", Text("remark")]
    explanation = Text(
        "A correlation near ±1 means that the data have that curve's shape. To choose between the "
        "curves, compare their SSEs."
    )
    return [
        Heading(Text("Trend curves")),
        Paragraph(explanation),
        Paragraph(
            Text(
                "Here `{first}` and `{second}` are fitted with {--converge}.",
                first=MethodName("power"),
                second=MethodName("exponential"),
            )
        ),
        PageTable(
            headings,
            [list(map(MethodName, methods)), align_decimals(correlations, 4), sses, remarks],
        ),
    ]


def correlogram_chart(acf: Sequence[float], bands: Sequence[float]) -> Chart:
    """Return the autocorrelations as bars, between the bands at ±2 standard errors."""
    lags = one_to(len(acf))
    # Both bands are one trace, so that the legend names them once. The None breaks the line.
    band_lags, band_values = [*lags, 1, *lags], [*bands, None, *(-band for band in bands)]
    traces = [Trace("r", lags, acf, "bars"), Trace("±2·S", band_lags, band_values, "dashed")]
    return Chart(Text("Correlogram"), traces, Text("lag"), baseline=0)


def diagnosis_rows(diagnosis: Diagnosis) -> Rows:
    """Return the rows of `diagnose --format csv`."""
    return [("lag", "r", "band"), *zip(one_to(len(diagnosis.acf)), diagnosis.acf, diagnosis.bands)]


def diagnosis_data(diagnosis: Diagnosis) -> dict[str, Any]:
    """Return the content of `diagnose --format json`."""
    return {
        "n": len(diagnosis.series),
        "acf": diagnosis.acf,
        "bands": diagnosis.bands,
        "period": diagnosis.period,
        "first_peak": diagnosis.first_peak,
        "horizon": diagnosis.horizon,
        "curves": [curve._asdict() for curve in diagnosis.curves],
        "suggestion": diagnosis.suggestion,
        "advice": diagnosis.advice,
        "sse": diagnosis.sse,
        "warnings": diagnosis.warnings,
    }
