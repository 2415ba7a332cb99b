"""Ranking the methods on values that they have not seen."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..limits import MAX_HORIZON, choice, whole
from ..messages import InputError
from ..methods import METHODS, fit
from ..methods.accuracy import error_measures
from ..methods.checks import UnknownPeriod, need_short, need_values, overflow
from ..numerics.sums import mean
from ..progress import Progress, unwatched, watched
from ..result import Shown
from ..series import Series
from .holdout import without_last
from .period import period_hint


class Score(NamedTuple):
    """A method's errors on the held-out values. None is a measure that is undefined there."""

    method: str
    mae: float
    rmse: float
    mape: float | None
    smape: float
    mase: float | None
    forecast: list[float]


@dataclass(frozen=True)
class Comparison(Shown):
    """The methods from the lowest MAE up, and the reason for each that could not be fitted."""

    series: Series = field(repr=False, compare=False)
    holdout: int
    ranking: list[Score]
    skipped: dict[str, str]


def compare(
    series: Series, holdout: int, methods: Sequence[str], progress: Progress = unwatched
) -> Comparison:
    """Fit each method, with its defaults, to all but the last `holdout` values, and score it."""
    holdout = whole("--holdout", holdout, 1, MAX_HORIZON)
    need_values(series, holdout + 2)
    need_short(series)
    seen = without_last(series, holdout)
    for method in methods:
        choice("--methods", method, METHODS)
    hint = period_hint(seen) if seen.period is None else None
    ranking: list[Score] = []
    skipped: dict[str, str] = {}
    for method in watched(list(dict.fromkeys(methods)), progress):
        try:
            ranking.append(score(method, fit(seen, method).forecast(holdout), seen, series))
        except InputError as error:
            skipped[method] = (hint if hint and isinstance(error, UnknownPeriod) else error).text
    return Comparison(series, holdout, sorted(ranking, key=lambda s: s.mae), skipped)


def score(method: str, forecast: list[float], seen: Series, series: Series) -> Score:
    """Measure forecasts against the values after `seen`. A filled gap is not a value."""
    gaps, start = set(series.filled), len(seen) + 1
    pairs = [(series.values[t - 1], f) for t, f in enumerate(forecast, start) if t not in gaps]
    measures = error_measures([x for x, _ in pairs], [f for _, f in pairs])
    mae, rmse = measures["MAE"] or 0.0, math.sqrt(measures["MSE"] or 0.0)
    smape = mean([200 * abs(x - f) / (abs(x) + abs(f)) if x != f else 0.0 for x, f in pairs])
    lag = seen.period if seen.period and seen.period < len(seen) else 1
    scale = mean([abs(after - before) for before, after in zip(seen.values, seen.values[lag:])])
    mape, mase = measures["MAPE"], mae / scale if scale else None
    if not all(math.isfinite(value or 0) for value in (mae, rmse, mape, smape, mase)):
        raise overflow(series)
    return Score(method, mae, rmse, mape, smape, mase, forecast)
