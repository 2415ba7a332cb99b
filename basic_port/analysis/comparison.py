"""Rank the methods by their errors on the last values of a series, which they are not fitted to.

Those values are the holdout, and the values before them are the training series. The last training
time is the forecast origin. With several origins, the test is repeated with the origin one value
earlier each time, and the errors are pooled.

The ranking is by the mean absolute error (MAE). It also shows the symmetric mean absolute
percentage error (sMAPE) of the M3 competition (Makridakis and Hibon, 2000), and the mean absolute
scaled error (MASE) of Hyndman and Koehler (2006). `Score` defines each measure.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from ..limits import MAX_HORIZON, require_int, require_one_of
from ..messages import InputError, Text
from ..methods.accuracy import error_measures
from ..methods.checks import (
    UnknownPeriod,
    overflow_error,
    require_length,
    require_searchable_length,
)
from ..methods.period import suggested_period_error
from ..methods.registry import (
    METHODS,
    check_options,
    command_line_arguments,
    fit_method,
    flag_of,
    options_of,
)
from ..numerics.sums import mean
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
    table_from_rows,
    time_chart,
    times_of,
    warning_blocks,
)
from ..progress import Progress, ignore_progress, with_progress
from ..result import NotebookResult
from ..series import Series
from .holdout import without_last

MAX_ORIGINS = 100
MEASURES = ("mae", "rmse", "mape", "smape", "mase")  # the fields of Score that are tabulated


class Candidate(NamedTuple):
    """A method to be compared, with its own options.

    >>> Candidate("winters", {"phi": 0.9}).name
    'winters --phi 0.9'
    """

    method: str
    options: Mapping[str, Any] = {}

    @property
    def arguments(self) -> list[str]:
        """The method and its options, as the words of a command line."""
        return [self.method, *command_line_arguments(self.options)]

    @property
    def name(self) -> str:
        """The candidate's name in a ranking."""
        return " ".join(self.arguments)


# Every method, and also Winters with a damped trend.
DEFAULT_CANDIDATES = (*map(Candidate, METHODS), Candidate("winters", {"phi": 0.9}))


class Score(NamedTuple):
    """One method's errors on the held-out values, as `Comparison.ranking` lists them.

    Attributes:
        method: The method's name, followed by any options of its own, as in "winters --phi 0.9".
            In Python, that one is fit(values, "winters", phi=0.9).
        mae: The mean absolute error.
        rmse: The square root of the mean squared error.
        mape: The mean absolute percentage error, or None if a value is zero.
        smape: The symmetric MAPE, which is the mean of 200·|error| / (|value| + |forecast|).
        mase: The mean absolute scaled error. It is the MAE divided by the mean absolute change
            over one period (one step, without seasons) in the values that were fitted. It is None
            if that change is zero.
        forecast: The forecasts of the series' last values, made from the latest origin.

    >>> import basic_port
    >>> score = basic_port.compare([1, 2, 3, 4, 5, 6], holdout=2, methods=["naive"]).ranking[0]
    >>> score.forecast, score.mae
    ([4.0, 4.0], 1.5)
    """

    method: str
    mae: float
    rmse: float
    mape: float | None
    smape: float
    mase: float | None
    forecast: list[float]


@dataclass(frozen=True)
class Comparison(NotebookResult):
    """A ranking of methods by their errors on held-out values. `compare` returns one.

    Attributes:
        ranking: The methods' scores, from the lowest mean absolute error up. Each has `method`,
            `mae`, `rmse`, `mape`, `smape`, `mase` and `forecast`.
        skipped: For each method that could not be fitted, the reason why not.
        series: The whole Series.
        holdout: How many values were held out.
        origins: How many times the test was made, each time with the holdout one value earlier.
        options: The options that went to every method that takes them.
        warnings: The reader's warnings, and any possible outliers.

    >>> import basic_port
    >>> comparison = basic_port.compare([1, 2, 3, 4, 5, 6], 2, methods=["naive", "linear"])
    >>> [(score.method, score.mae) for score in comparison.ranking]
    [('linear', 0.0), ('naive', 1.5)]
    """

    series: Series = field(compare=False)
    holdout: int
    ranking: list[Score]
    skipped: dict[str, str]
    origins: int = 1
    options: Mapping[str, Any] = field(default_factory=dict)
    # With `given`, each of those forecasts by name, with an item for each t.
    _given: Mapping[str, Sequence[float | None]] = field(default_factory=dict, compare=False)

    def __repr__(self) -> str:
        ranking = [f"{score.method} (MAE {score.mae:.4g})" for score in self.ranking]
        return f"Comparison(holdout={self.holdout}, ranking={ranking}, skipped={[*self.skipped]})"

    @property
    def warnings(self) -> list[str]:
        """The warnings about the data: the reader's, and any possible outliers."""
        return self.series._all_warnings


def compare(
    series: Series,
    holdout: int | None,
    candidates: Sequence[Candidate],
    options: Mapping[str, Any] | None = None,
    origins: int = 1,
    progress: Progress = ignore_progress,
) -> Comparison:
    """Fit each candidate to all but the last values, and rank it by its errors on those values.

    A candidate that cannot be fitted is listed in the result's `skipped`, with the reason.

    Args:
        series: The whole series.
        holdout: How many values to hold out. None means one period, or six without seasons.
        candidates: The methods to compare.
        options: Options for every method that takes them. A candidate's own options come first.
        origins: The number of forecast origins.
        progress: Told how many of the fits have been done.

    Raises:
        InputError: If the series is too short or too long, or a method or an option is wrong.
    """
    if holdout is None:
        holdout = _default_holdout(series)
    holdout = require_int("--holdout", holdout, 1, MAX_HORIZON)
    origins = require_int("--origins", origins, 1, MAX_ORIGINS)
    require_length(series, holdout + origins + 1)
    require_searchable_length(series)
    shared_options = {name: value for name, value in (options or {}).items() if value is not None}
    by_name = _with_shared_options(candidates, shared_options)
    trainings = [without_last(series, holdout + earlier) for earlier in range(origins)]
    # A method that needs a period is skipped with this error, which suggests one, if there is one.
    period_error = suggested_period_error(trainings[0]) if series.period is None else None

    forecasts: dict[str, list[list[float]]] = {name: [] for name in by_name}  # from each origin
    skipped: dict[str, str] = {}
    for name, training in with_progress(list(product(by_name, trainings)), progress):
        if name in skipped:
            continue
        try:
            fit = fit_method(training, by_name[name].method, **by_name[name].options)
            forecasts[name].append(fit.forecast(holdout))
        except UnknownPeriod as error:
            skipped[name] = (period_error or error).text
        except InputError as error:
            skipped[name] = error.text

    scores = []
    for name in by_name:
        if name in skipped:
            continue
        try:
            scores.append(_score(name, forecasts[name], trainings, series))
        except InputError as error:
            skipped[name] = error.text
    ranking = sorted(scores, key=lambda score: score.mae)
    return Comparison(series, holdout, ranking, skipped, origins, shared_options)


def _default_holdout(series: Series) -> int:
    """Return one period, or six values without seasons, but fewer if the series is short.

    A seasonal series keeps two periods to fit. Any other keeps three quarters of its values.
    """
    n, period = len(series), series.period or 1
    if period > 1 and n > 2 * period:
        return min(period, n - 2 * period)
    return max(min(n // 4, 6), 1)


def _with_shared_options(
    candidates: Sequence[Candidate], shared_options: Mapping[str, Any]
) -> dict[str, Candidate]:
    """Return the candidates by name, each with the shared options that it takes and has not set."""
    by_name = {}
    for candidate in candidates:
        if "on" in {*shared_options, *candidate.options}:
            raise InputError(
                "`compare` reads only one column, so it cannot use {--on}. Use `fit` with "
                "{--holdout}"
            )
        require_one_of("--methods", candidate.method, METHODS)
        accepted = options_of(candidate.method)
        options = {name: value for name, value in shared_options.items() if name in accepted}
        options.update(candidate.options)
        check_options(candidate.method, options)
        by_name[candidate.name] = Candidate(candidate.method, options)
    for name in shared_options:
        if not any(name in candidate.options for candidate in by_name.values()):
            raise InputError("none of these methods takes {name}", name=flag_of(name))
    return by_name


def _score(
    name: str, forecasts: list[list[float]], trainings: list[Series], series: Series
) -> Score:
    """Pool one candidate's errors from every origin. No error is measured on a filled gap.

    `forecasts` and `trainings` have one item for each origin, from the latest one back.
    """
    gaps = set(series.filled)
    pairs = [  # each actual value x, and its forecast f
        (series.values[t - 1], f)
        for training, from_origin in zip(trainings, forecasts)
        for t, f in enumerate(from_origin, len(training) + 1)
        if t not in gaps
    ]
    return score_of(name, pairs, forecasts[0], trainings[0], series)


def score_of(
    name: str,
    pairs: Sequence[tuple[float, float]],
    forecasts: list[float],
    training: Series,
    series: Series,
) -> Score:
    """Return the measures of some pairs of an actual value and its forecast."""
    measures = error_measures([x for x, _ in pairs], [f for _, f in pairs])
    mae, rmse, mape = measures["MAE"] or 0.0, math.sqrt(measures["MSE"] or 0.0), measures["MAPE"]
    smape = mean([200 * abs(x - f) / (abs(x) + abs(f)) if x != f else 0.0 for x, f in pairs])
    naive_mae = _seasonal_naive_mae(training) if len(training) > 1 else None
    mase = mae / naive_mae if naive_mae else None
    if not all(math.isfinite(value or 0) for value in (mae, rmse, mape, smape, mase)):
        raise overflow_error(series)
    return Score(name, mae, rmse, mape, smape, mase, forecasts)


def _seasonal_naive_mae(series: Series) -> float:
    """Return the MAE of forecasting each value by the one a period earlier, or else a step."""
    lag = series.period if series.period and series.period < len(series) else 1
    x = series.values
    return mean([abs(later - earlier) for earlier, later in zip(x, x[lag:])])


def comparison_page(
    comparison: Comparison, report: bool = False, name_of: Callable[[str], str] = str
) -> Page:
    """Return the ranking, and why any method is not in it. A report adds a chart and warnings.

    `name_of` turns a candidate's name into the words that are shown for it.
    """
    methods = [name_of(score.method) for score in comparison.ranking]
    columns = [_measure_column(comparison.ranking, measure) for measure in MEASURES]
    blocks: list[Block] = [_best_forecasts_chart(comparison, name_of)] if report else []
    blocks += [
        *map(Paragraph, _comparison_notes(comparison)),
        *warning_blocks(comparison.warnings if report else ()),
        PageTable([Text("method"), "MAE", "RMSE", "MAPE", "sMAPE", "MASE"], [methods, *columns]),
    ]
    if comparison.skipped:
        rows = [(name_of(name), reason) for name, reason in comparison.skipped.items()]
        blocks += [
            Heading(Text("Not fitted")),
            table_from_rows([Text("method"), Text("reason")], rows),
        ]
    return Page(Text("Errors on the last {count} values", count=comparison.holdout), blocks)


def _measure_column(ranking: Sequence[Score], measure: str) -> list[str]:
    cells = align_decimals([getattr(score, measure) for score in ranking], 5, 2)
    return [Text("undefined") if cell is None else cell for cell in cells]


def _best_forecasts_chart(comparison: Comparison, name_of: Callable[[str], str]) -> Chart:
    series, holdout = comparison.series, comparison.holdout
    observed = data_trace(series)
    recent = slice(-max(4 * holdout, 24), None)
    holdout_times = times_of(series, holdout, len(series) - holdout + 1)
    traces = [
        observed._replace(xs=observed.xs[recent], ys=observed.ys[recent]),
        *(
            Trace(name_of(score.method), holdout_times, score.forecast)
            for score in comparison.ranking[:3]
        ),
    ]
    return time_chart(Text("The three best forecasts"), series, traces)


def _comparison_notes(comparison: Comparison) -> list[str]:
    """Return the sentences that say how the comparison was made."""
    n = len(comparison.series) - comparison.holdout
    notes: list[str] = [
        Text("Each method is fitted to the first {n} values. Lowest MAE first.", n=n)
    ]
    if comparison.origins > 1:
        notes.append(
            Text(
                "The errors are pooled from {count} tests, each made one value earlier.",
                count=comparison.origins,
            )
        )
    if comparison.options:
        options = " ".join(command_line_arguments(comparison.options))
        notes.append(Text("Options for each method that takes them: {options}", options=options))
    return notes


def comparison_data(comparison: Comparison) -> dict[str, Any]:
    """Return the content of `compare --format json`."""
    return {
        "holdout": comparison.holdout,
        "origins": comparison.origins,
        "options": command_line_arguments(comparison.options),
        "ranking": [score._asdict() for score in comparison.ranking],
        "skipped": [
            {"method": name, "reason": reason} for name, reason in comparison.skipped.items()
        ],
        "warnings": comparison.warnings,
    }
