"""The functions that Python programs call. Each takes a Series or any sequence of numbers.

    fit                              fits any method, chosen by its name
    traditional, improved, shiskin   run the annex's three programs
    diagnose, compare                help to choose a method

They convert their arguments, and then call the same code in analysis/ as the command line does.

`fit` has an overload for each method, so that an editor can complete that method's options and its
result's parameters, and a type checker can reject a misspelt one. A test checks the overloads
against the methods. The function itself, with its documentation, follows the overloads.
"""

from collections.abc import Callable, Iterable, Mapping
from functools import wraps
from typing import TYPE_CHECKING, Any, Literal, ParamSpec, TypedDict, overload

from .analysis import comparison
from .analysis.comparison import DEFAULT_CANDIDATES, Candidate, Comparison, comparison_page
from .analysis.diagnosis import Diagnosis, diagnose_series, diagnosis_page
from .analysis.fit_page import fit_page
from .analysis.forecast import FitRequest, fit_series, forecasts_of
from .analysis.given_forecasts import given_page, score_given
from .limits import require_list
from .messages import InputError
from .methods.auto import AutoFit
from .methods.brown import BrownFit
from .methods.chow import ChowFit
from .methods.decomposition import DecompositionFit
from .methods.dummies import DummiesFit
from .methods.growth import SaturationFit
from .methods.holt_winters import HoltFit, WintersFit
from .methods.moving_average import MovingAverageFit
from .methods.multiplicative import AnnexFit
from .methods.naive import NaiveFit
from .methods.polynomial import CurveFit, PolynomialFit
from .methods.registry import check_options
from .methods.seasonal_models import SeasonalFit
from .methods.tracking import Smoothed, Tracking
from .output.html import as_fragment
from .reader.datafile import read
from .reader.pandas_index import series_from_values
from .result import Fit, notebook_html
from .series import Series, as_numbers

if TYPE_CHECKING:  # type checkers bring this module themselves, and Python 3.10 lacks Unpack
    from typing_extensions import Unpack

__all__ = [
    "AnnexFit",
    "Comparison",
    "Diagnosis",
    "Fit",
    "InputError",
    "Method",
    "Series",
    "Smoothed",
    "Tracking",
    "compare",
    "diagnose",
    "fit",
    "improved",
    "read",
    "shiskin",
    "traditional",
]

Method = Literal[
    "traditional",
    "improved",
    "shiskin",
    "additive",
    "constant",
    "decomposition",
    "dummies",
    "ses",
    "holt",
    "winters",
    "brown",
    "chow",
    "linear",
    "polynomial",
    "power",
    "exponential",
    "modified-exponential",
    "gompertz",
    "logistic",
    "moving-average",
    "naive",
    "seasonal-naive",
    "auto",
]
Numbers = Series | Iterable[float]
Times = Iterable[float] | None
Arithmetic = Literal["double", "quickbasic", "exact"]
SeasonalForm = Literal["multiplicative", "additive"]
Risk = bool | Literal[5, 1]  # the tracking signals' percentage of false alarms. True means 5
Arguments = ParamSpec("Arguments")


@overload
def fit(
    values: Numbers,
    method: Literal["traditional"] = ...,
    period: int | None = ...,
    *,
    times: Times = ...,
    arithmetic: Arithmetic | None = ...,
    converge: bool | None = ...,
    order: int | None = ...,
    recipe: Literal["usual", "plain-mean"] | None = ...,
) -> AnnexFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["improved"],
    period: int | None = ...,
    *,
    times: Times = ...,
    arithmetic: Arithmetic | None = ...,
    converge: bool | None = ...,
    order: int | None = ...,
) -> AnnexFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["shiskin"],
    period: int | None = ...,
    *,
    times: Times = ...,
    arithmetic: Arithmetic | None = ...,
    converge: bool | None = ...,
    window: int | None = ...,
    recipe: Literal["usual", "basic"] | None = ...,
) -> AnnexFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["additive"],
    period: int | None = ...,
    *,
    times: Times = ...,
    arithmetic: Arithmetic | None = ...,
) -> SeasonalFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["constant"],
    period: int | None = ...,
    *,
    times: Times = ...,
    seasonal: Literal[SeasonalForm, "none"] | None = ...,
    pool: Iterable[Numbers] | None = ...,
    total: float | None = ...,
) -> SeasonalFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["decomposition"],
    period: int | None = ...,
    *,
    times: Times = ...,
    seasonal: Literal[SeasonalForm, "mixed", "auto"] | None = ...,
    recipe: Literal["usual", "slides"] | None = ...,
    order: int | None = ...,
) -> DecompositionFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["dummies"],
    period: int | None = ...,
    *,
    times: Times = ...,
    terms: Iterable[str] | None = ...,
    significance: float | None = ...,
) -> DummiesFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["ses"],
    period: int | None = ...,
    *,
    times: Times = ...,
    alpha: float | None = ...,
    level: float | None = ...,
    grid: bool | None = ...,
    tracking: Risk | None = ...,
) -> Smoothed: ...
@overload
def fit(
    values: Numbers,
    method: Literal["holt"],
    period: int | None = ...,
    *,
    times: Times = ...,
    alpha: float | None = ...,
    beta: float | None = ...,
    phi: float | None = ...,
    level: float | None = ...,
    slope: float | None = ...,
    grid: bool | None = ...,
    tracking: Risk | None = ...,
) -> HoltFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["winters"],
    period: int | None = ...,
    *,
    times: Times = ...,
    seasonal: SeasonalForm | None = ...,
    alpha: float | None = ...,
    beta: float | None = ...,
    gamma: float | None = ...,
    phi: float | None = ...,
    level: float | None = ...,
    slope: float | None = ...,
    seasonals: Iterable[float] | None = ...,
    start_period: int | None = ...,
    bounded: bool | None = ...,
    renormalise: bool | None = ...,
    grid: bool | None = ...,
    tracking: Risk | None = ...,
) -> WintersFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["brown"],
    period: int | None = ...,
    *,
    times: Times = ...,
    alpha: float | None = ...,
    level: float | None = ...,
    slope: float | None = ...,
    grid: bool | None = ...,
    tracking: Risk | None = ...,
) -> BrownFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["chow"],
    period: int | None = ...,
    *,
    times: Times = ...,
    alpha: float | None = ...,
    delta: float | None = ...,
    level: float | None = ...,
    tracking: Risk | None = ...,
) -> ChowFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["linear"],
    period: int | None = ...,
    *,
    times: Times = ...,
    on: Iterable[float] | None = ...,
    at: Iterable[float] | None = ...,
) -> CurveFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["moving-average"],
    period: int | None = ...,
    *,
    times: Times = ...,
    window: int | None = ...,
    weights: Iterable[float] | None = ...,
) -> MovingAverageFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["polynomial"],
    period: int | None = ...,
    *,
    times: Times = ...,
    degree: int | None = ...,
) -> PolynomialFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["power"],
    period: int | None = ...,
    *,
    times: Times = ...,
    converge: bool | None = ...,
) -> CurveFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["exponential"],
    period: int | None = ...,
    *,
    times: Times = ...,
    converge: bool | None = ...,
    origin: float | None = ...,
) -> CurveFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["modified-exponential", "gompertz", "logistic"],
    period: int | None = ...,
    *,
    times: Times = ...,
    search: Literal["gradient", "manhattan", "apparent-line"] | None = ...,
    origin: float | None = ...,
) -> SaturationFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["naive", "seasonal-naive"],
    period: int | None = ...,
    *,
    times: Times = ...,
) -> NaiveFit: ...
@overload
def fit(
    values: Numbers,
    method: Literal["auto"],
    period: int | None = ...,
    *,
    times: Times = ...,
    keep_anomalies: bool | None = ...,
) -> AutoFit: ...
@overload
def fit(
    values: Numbers, method: Method, period: int | None = ..., *, times: Times = ...
) -> Fit: ...


def fit(
    values: Numbers,
    method: str = "traditional",
    period: int | None = None,
    *,
    times: Times = None,
    **options: Any,
) -> Fit:
    """Fit a forecasting method to a series.

    Args:
        values: A Series from `read`, or any sequence of numbers, oldest first. A Series, or a
            pandas Series with a time index, brings its own period and labels.
        method: One of the methods below.
        period: The number of seasons, such as 12 for months. A method with seasons needs it.
        times: The time of each value, if they are unevenly spaced. Only the trend curves and
            "auto" take it.
        **options: The method's own options. One that is None is left at its default.

    Methods, with their options:

        A trend with seasons
          traditional      (a + b·t)·c, from moving averages  arithmetic, converge, order, recipe
          improved         (a + b·t)·c, with a lower SSE      arithmetic, converge, order
          shiskin          (a + b·t)·c, from centred averages arithmetic, converge, window, recipe
          additive         a + b·t + c                        arithmetic
          constant         a·c, with no trend                 seasonal, pool, total
          decomposition    classical decomposition            seasonal, recipe, order
          dummies          regression on seasonal dummies     terms, significance

        Exponential smoothing
          ses              a level                            alpha, level, grid, tracking
          holt             a level and a slope                alpha, beta, phi, level, slope, grid,
                                                              tracking
          winters          a level, a slope and seasons       seasonal, alpha, beta, gamma, phi,
                                                              level, slope, seasonals, start_period,
                                                              bounded, renormalise, grid, tracking
          brown            a level and a slope, by one alpha  alpha, level, slope, grid, tracking
          chow             a level, with an adaptive alpha    alpha, delta, level, tracking

        Trend curves
          linear           a + b·t                            on, at
          polynomial       a polynomial in t                  degree
          power            a·t^b                              converge
          exponential      a·exp(b·t)                         converge, origin
          modified-exponential  a − b·exp(−c·t)               search, origin
          gompertz         exp(a − b·exp(−c·t))               search, origin
          logistic         a / (1 + b·exp(−c·t))              search, origin

        Others
          moving-average   the mean of the last few values    window, weights
          naive            the last value
          seasonal-naive   the last value of the same season
          auto             the best choice for real data      keep_anomalies

    Options:
        arithmetic: "double" (the default), "quickbasic" for the book's last digits, or "exact".
        converge: Repeat the program's last pass until the model settles. For a curve, minimise the
            SSE of the values, where the default fits their logarithms.
        order: 2 (the default) starts from the second moving averages, and 1 from the first. For
            decomposition, it is the width of the averages.
        window: The width of Shiskin's second smoothing: 5 (the default) or 7. For moving-average,
            it is the number of values to average, which is 3 by default.
        weights: The weights of a moving average, the newest first. They are scaled to add up to 1.
        recipe: A variant from the texts: "plain-mean" for traditional, "basic" for shiskin, or
            "slides" for decomposition as the lecture slides do it. The default is "usual".
        seasonal: "multiplicative" (the default) or "additive". constant also takes "none", and
            decomposition also takes "mixed" (multiplicative seasons, additive noise) and "auto".
        pool: A list of other series, whose values also go into the seasonal factors.
        total: The next period's total, which the forecasts of constant spread over the seasons.
        on, at: Another variable's values, on which linear regresses in place of time, and the
            values of it at which to forecast. `forecast(h)` returns the first h of those.
        terms: The regression's terms, such as ["t", "Q3"]. By default it starts from all the terms,
            and drops those that are not significant.
        significance: The p-value above which a term is dropped. The default is 0.05.
        alpha, beta, gamma: The smoothing parameters of the level, the slope and the seasons, from 0
            to 1. Any that is left out is tuned for the lowest SSE.
        phi: The factor that damps the slope at each step. The default is 1, for no damping.
        delta: The step by which Chow's method moves alpha. The default is 0.05.
        level, slope, seasonals: The starting values, at t = 0. By default they come from the data.
            The result's attributes of these names are the final values, at t = n. For the level of
            a prediction interval, see `Fit.interval`.
        start_period: The number of seasons of those starting values, if the data have fewer. With
            12, monthly starting values are converted for a series of quarterly sums.
        bounded: Tune within the textbook's limits, 0 < beta ≤ alpha ≤ gamma < 1.
        renormalise: Rescale the seasonals after each period.
        grid: If True, choose the one missing smoothing parameter from a fixed list of values, as
            the course notes do, in place of tuning it.
        tracking: Add the tracking signals, which detect biased forecasts. The value is the
            percentage of false alarms: 5 (or True) or 1.
        degree: The polynomial's degree, up to 12. The default is 2.
        origin: Count the curve's time from this t, such as a year near the data.
        search: Stop where one of the textbook's searches stops: "gradient" (steepest descent),
            "manhattan" (one parameter at a time) or "apparent-line" (those two, and then a move
            along the line of their progress). By default the curve has the lowest SSE.
        keep_anomalies: Make auto use every value as it is. By default it sets aside those that
            break the pattern, such as typing mistakes, and lists their t in `anomalies`.

    Returns:
        A Fit. Its subclass has the method's parameters as attributes: see `help(type(result))`.

    Raises:
        InputError: If the method is unknown, an option is not the method's or has a bad value, or
            the data do not suit the method, as when there are too few values.

    >>> result = fit([10, 20, 30], "ses", alpha=0.5)
    >>> result.level, result.forecast(2)
    (22.5, [22.5, 22.5])
    """
    if options.get("pool") is not None:
        options["pool"] = [
            series_from_values(other) for other in require_list("--pool", options["pool"])
        ]
    return fit_series(series_from_values(values, period, times), FitRequest(method, options))


def _options_as_in_fit(program: Callable[Arguments, AnnexFit]) -> Callable[Arguments, AnnexFit]:
    """Decorate one of the three programs so that it treats its options as `fit` does.

    An option that is None keeps its default. An unknown one raises InputError, and not TypeError.
    """

    @wraps(program)
    def checked(*args: Any, **keywords: Any) -> AnnexFit:
        supplied = {
            name: value for name, value in keywords.items() if value is not None or name == "values"
        }
        options = {
            name: value for name, value in supplied.items() if name not in ("values", "period")
        }
        check_options(program.__name__, options)
        return program(*args, **supplied)

    return checked


@_options_as_in_fit
def traditional(
    values: Numbers,
    period: int | None = None,
    *,
    arithmetic: Arithmetic = "double",
    converge: bool = False,
    order: int = 2,
    recipe: Literal["usual", "plain-mean"] = "usual",
) -> AnnexFit:
    """Fit x(t) = (a + b·t)·c(season) by the traditional procedure (the textbook, 2.1.6.3).

    Moving averages give a first trend, and the ratios to it give the seasonal factors. The series
    without its seasons then gives a better trend, and that trend gives the final factors.

    Args:
        values: A Series from `read`, or any sequence of numbers. It needs two whole periods.
        period: The number of seasons, such as 12 for months. A Series brings its own.
        arithmetic: "double", "quickbasic" for the book's last digits, or "exact" for Fractions.
        converge: Repeat the second half until the model settles. The annex does it once.
        order: 2 starts from the second moving averages. 1 starts from the first, as 2.3.6 does.
        recipe: "usual" divides a season's sum by the trend's. "plain-mean" averages the ratios.

    Returns:
        An AnnexFit, with the trend in `a` and `b` and the seasonal factors in `c`.

    Raises:
        InputError: If the period is unknown, there are too few values, a season is all zeros, or
            an option has a bad value.

    >>> result = traditional([143, 108, 156, 84, 195, 144, 204, 108], 4)
    >>> round(result.a, 6), round(result.b, 6), round(result.c[0], 6)
    (100.0, 10.0, 1.3)
    """
    return fit(
        values,
        "traditional",
        period,
        arithmetic=arithmetic,
        converge=converge,
        order=order,
        recipe=recipe,
    )


@_options_as_in_fit
def improved(
    values: Numbers,
    period: int | None = None,
    *,
    arithmetic: Arithmetic = "double",
    converge: bool = False,
    order: int = 2,
) -> AnnexFit:
    """Fit x(t) = (a + b·t)·c(season) by lowering the SSE at each step (the textbook, 2.1.6.5).

    Moving averages give a first trend. The program then finds the best factors for that trend, the
    best trend for those factors, and the best factors again.

    Args:
        values: A Series from `read`, or any sequence of numbers. It needs two whole periods.
        period: The number of seasons, such as 12 for months. A Series brings its own.
        arithmetic: "double", "quickbasic" for the book's last digits, or "exact" for Fractions.
        converge: Repeat the last two steps until the model settles. The annex does them once.
        order: 2 starts from the second moving averages. 1 starts from the first, as 2.3.6 does.

    Returns:
        An AnnexFit, with the trend in `a` and `b` and the seasonal factors in `c`.

    Raises:
        InputError: If the period is unknown, there are too few values, a season is all zeros, or
            an option has a bad value.

    >>> import basic_port
    >>> round(improved(basic_port.read("st15"), converge=True).sse, 3)
    754.873
    """
    return fit(values, "improved", period, arithmetic=arithmetic, converge=converge, order=order)


@_options_as_in_fit
def shiskin(
    values: Numbers,
    period: int | None = None,
    *,
    arithmetic: Arithmetic = "double",
    converge: bool = False,
    window: int = 5,
    recipe: Literal["usual", "basic"] = "usual",
) -> AnnexFit:
    """Fit x(t) = (a + b·t)·c(season) by an adaptation of Shiskin's method (the textbook, 2.1.6.4).

    The ratios to centred moving averages give first seasonal factors. The series without its
    seasons is smoothed, and a line through it is the trend. The ratios to that trend give the final
    factors.

    Args:
        values: A Series from `read`, or any sequence of numbers. It needs two whole periods.
        period: The number of seasons, such as 12 for months. A Series brings its own.
        arithmetic: "double", "quickbasic" for the book's last digits, or "exact" for Fractions.
        converge: Repeat the second half until the model settles. The annex does it once.
        window: How many values the smoothing covers: 5 or 7.
        recipe: "usual", or "basic" to take the final factors from the smoothed values themselves.

    Returns:
        An AnnexFit, with the trend in `a` and `b` and the seasonal factors in `c`.

    Raises:
        InputError: If the period is unknown, there are too few values, a season is all zeros, or
            an option has a bad value.

    >>> import basic_port
    >>> round(shiskin(basic_port.read("st15"), arithmetic="quickbasic").sse, 3)
    799.947
    """
    return fit(
        values,
        "shiskin",
        period,
        arithmetic=arithmetic,
        converge=converge,
        window=window,
        recipe=recipe,
    )


class SharedOptions(TypedDict, total=False):
    """The options that `compare` passes to every method that takes them. `fit` describes each."""

    arithmetic: Arithmetic | None
    converge: bool | None
    order: int | None
    recipe: Literal["usual", "plain-mean", "basic", "slides"] | None
    window: int | None
    seasonal: Literal[SeasonalForm, "none", "mixed", "auto"] | None
    terms: Iterable[str] | None
    significance: float | None
    alpha: float | None
    level: float | None
    grid: bool | None
    tracking: Risk | None
    beta: float | None
    phi: float | None
    slope: float | None
    gamma: float | None
    seasonals: Iterable[float] | None
    start_period: int | None
    bounded: bool | None
    renormalise: bool | None
    delta: float | None
    degree: int | None
    origin: float | None
    search: Literal["gradient", "manhattan", "apparent-line"] | None
    pool: Iterable[Numbers] | None
    total: float | None
    weights: Iterable[float] | None
    keep_anomalies: bool | None


def diagnose(
    values: Numbers, period: int | None = None, *, times: Times = None, lags: int | None = None
) -> Diagnosis:
    """Examine a series before fitting it: find its period, and say which method suits it.

    Args:
        values: A Series from `read`, or any sequence of at least four numbers.
        period: The number of seasons, if it is known. Then only it and its divisors are tried.
        times: The time of each value, if they are unevenly spaced. Only the curves are then tried.
        lags: How many autocorrelations to compute. The default is about half the number of values.

    Returns:
        A Diagnosis. Start with its `suggestion`.

    Raises:
        InputError: If there are fewer than four values, or `lags` is not less than their number.

    >>> import basic_port
    >>> print(diagnose(basic_port.read("st15")).suggestion)
    The series has seasons about a straight line: fit `traditional`.
    """
    return diagnose_series(series_from_values(values, period, times), lags)


def compare(
    values: Numbers,
    holdout: int | None = None,
    period: int | None = None,
    *,
    methods: Iterable[Method | tuple[Method, Mapping[str, Any]]] | None = None,
    origins: int = 1,
    given: Mapping[str, Iterable[float | None]] | None = None,
    **options: "Unpack[SharedOptions]",
) -> Comparison:
    """Fit methods without the last values of a series, and rank them by how they forecast those.

    Args:
        values: A Series from `read`, or any sequence of numbers.
        holdout: How many values to hold out. The default is one period, or six values if there
            are no seasons, or fewer if the series is short.
        period: The number of seasons. A Series brings its own. Without it, every method that
            needs seasons is skipped, so give it with a plain list: compare(values, period=4).
        methods: The methods to try. Each is a name, or a name with its own options, such as
            ("winters", {"phi": 0.9}). The default is every method, and that damped Winters too.
        origins: How many times to make the trial, each time one value earlier. One short trial is
            weak evidence, and the errors of several are pooled.
        given: Forecasts that you already have, by name, each with an item for each value. None is
            a blank. They are scored in place of any method, and nothing is fitted or held out.
        **options: Options of `fit`. Each goes to every method that takes it.

    Returns:
        A Comparison. A method that cannot be fitted is in its `skipped`, and is no error.

    Raises:
        InputError: If a method is unknown, no method takes an option, or the series is too short.

    >>> compare([1, 2, 3, 4, 5, 6], holdout=2, methods=["naive", "linear"]).ranking[0].method
    'linear'
    """
    if given is not None:
        if holdout is not None or methods is not None or origins != 1 or options:
            raise InputError(
                "{--given} fits nothing, so it takes no {--methods}, {--holdout}, {--origins} or "
                "options of a method"
            )
        series = series_from_values(values, period)
        return score_given(series, _checked_forecasts(given, len(series)))
    candidates = (
        DEFAULT_CANDIDATES
        if methods is None
        else [_as_candidate(item) for item in require_list("--methods", methods)]
    )
    series = series_from_values(values, period)
    return comparison.compare(series, holdout, candidates, options, origins)


def _checked_forecasts(given: Any, count: int) -> dict[str, list[float | None]]:
    if not isinstance(given, Mapping) or not given:
        raise InputError("{--given} must map each name to its list of forecasts")
    checked: dict[str, list[float | None]] = {}
    for name, forecasts in given.items():
        items = require_list("--given", forecasts)
        if len(items) != count:
            raise InputError(
                "{name} has {count} forecasts, but the series has {n} values",
                name=name,
                count=len(items),
                n=count,
            )
        numbers = iter(as_numbers([item for item in items if item is not None], str(name))[0])
        checked[str(name)] = [None if item is None else next(numbers) for item in items]
    return checked


def _as_candidate(item: Any) -> Candidate:
    """Convert one item of `compare`'s methods: a name, or a pair of a name and its options."""
    is_pair = isinstance(item, tuple) and len(item) == 2 and isinstance(item[1], Mapping)
    return Candidate(*item) if is_pair else Candidate(item)


# A notebook displays each kind of result as its HTML report.
@notebook_html.register
def _fit_html(fit: Fit) -> str:
    return as_fragment(fit_page(forecasts_of(fit), report=True))


@notebook_html.register
def _diagnosis_html(diagnosis: Diagnosis) -> str:
    return as_fragment(diagnosis_page(diagnosis, report=True))


@notebook_html.register
def _comparison_html(comparison: Comparison) -> str:
    page = given_page if comparison._given else comparison_page
    return as_fragment(page(comparison, report=True))
