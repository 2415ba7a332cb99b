"""Recommend a method for a series. `diagnose` calls this after it has looked for a period.

A series with anomalies, a step or closed seasons gets `auto`, which alone allows for them. Any
other seasonal series gets one of the textbook's straight-line models if that leaves no pattern in
the residuals. A series without seasons gets the best trend curve if that explains it well.
Otherwise the advice is `auto`, or Winters' method if that has forecast the last values clearly
better.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..messages import InputError, MethodName, Text
from ..methods.accuracy import has_autocorrelated_residuals
from ..methods.nonlinear_fit import SATURATION_CURVES
from ..methods.pattern import Pattern
from ..methods.registry import fit_method
from ..numerics.sums import mean, sum_of_squared_errors
from ..result import Fit
from ..series import Series
from .comparison import Candidate, compare

AUTO = Candidate("auto")
# Winters is advised only if its MAE on held-out values is below this fraction of that of `auto`.
REQUIRED_MAE_RATIO = 0.85
COMPARISON_ORIGINS = 4  # the number of forecast origins over which those MAEs are taken
MAX_COMPARED_VALUES = 2_000  # a longer series gets `auto` without that comparison


class Advice(NamedTuple):
    """A recommended method, and the reason for it.

    Attributes:
        reason: A sentence that says what the series is like, and which method to fit.
        candidate: The method, with its options.
        period: The period to fit it with, or None to keep the series' own.
    """

    reason: Text
    candidate: Candidate
    period: int | None = None

    @property
    def arguments(self) -> list[str]:
        """The arguments of the `basic-port fit` command that follows this advice."""
        period = ["--period", str(self.period)] if self.period else []
        return ["--method", *self.candidate.arguments, *period]

    def fit(self, series: Series) -> Fit:
        """Fit the recommended method to the series."""
        series = replace(series, period=self.period or series.period)
        return fit_method(series, self.candidate.method, **self.candidate.options)


def robust_advice(series: Series, pattern: Pattern) -> Advice | None:
    """Recommend `auto` if the series has something that only `auto` allows for."""
    if pattern.anomalies:
        feature = Text(
            "These values break the series' pattern: {places}.",
            places=series._describe_values(pattern.anomalies),
        )
    elif pattern.cleaned.steps:
        first_after = pattern.times[pattern.cleaned.steps[-1].t - 1]
        feature = Text(
            "The series moves to a new level with the value {place}.",
            place=series._describe_value(first_after),
        )
    elif pattern.closed:
        feature = Text("Some seasons of the series stay at zero.")
    elif len(pattern.periods) > 1:
        feature = Text(
            "The series has a daily pattern and also a weekly one, though only the day need be "
            "given as its period."
        )
    else:
        return None
    reason = Text(
        "{feature} Fit `{method}`, which allows for that.",
        feature=feature,
        method=MethodName("auto"),
    )
    # Given the day, `auto` finds the week by itself.
    period = pattern.periods[0] if len(pattern.periods) > 1 else pattern.period
    return Advice(reason, AUTO, period or _period_without_seasons(series))


def seasonal_advice(series: Series, period: int) -> Advice:
    """Recommend a method for a series that has seasons of the given period.

    The first choice is a straight line with fixed seasons, multiplicative or additive, whichever
    has the lower SSE. If its residuals are autocorrelated, the choice is `auto` or Winters.
    """
    series = replace(series, period=period)
    is_positive = min(series.values) > 0  # multiplicative seasons need positive values
    line_methods = ("traditional", "additive") if is_positive else ("additive",)
    line = _lowest_sse(series, [Candidate(method) for method in line_methods])
    if line and not has_autocorrelated_residuals(fit_method(series, line.method)):
        reason = Text(
            "The series has seasons about a straight line: fit `{method}`.",
            method=MethodName(line.method),
        )
        return Advice(reason, line, period)

    candidate = AUTO
    # At the earliest origin, one period is held out and more than two must be left to fit.
    if 3 * period + COMPARISON_ORIGINS <= len(series) <= MAX_COMPARED_VALUES:
        additive = Candidate("winters", {"seasonal": "additive"})
        forms = [Candidate("winters"), additive] if is_positive else [additive]
        winters = _lowest_sse(series, forms)
        if winters and _clearly_beats_auto(series, winters):
            candidate = winters
    reason = Text(
        "The series has seasons, and its level or its seasons change over time: fit `{method}`.",
        method=MethodName(candidate.method),
    )
    return Advice(reason, candidate, period)


def trend_advice(series: Series, curve_sses: Mapping[str, float], horizon: int) -> Advice:
    """Recommend a method for a series that has no seasons.

    The best trend curve is recommended if it explains over half of the variation about the mean,
    and its SSE is as low as that of the one-step forecasts of `auto`. Otherwise `auto` is.

    Args:
        series: The data.
        curve_sses: The SSE of each curve that could be fitted without a warning, by method.
        horizon: The last lag whose autocorrelation is significant, or 0 if there is none.
    """
    n, x = len(series), series.values

    def penalised_sse(method: str) -> float:
        """Return SSE·n^(k/n) for k parameters, which ranks curves as the BIC does."""
        parameter_count = 3 if method in SATURATION_CURVES else 2
        return float(curve_sses[method] * n ** (parameter_count / n))

    period = _period_without_seasons(series)
    changing_level = Advice(
        Text(
            "The series shows no seasons, and its level changes over time: fit `{method}`.",
            method=MethodName("auto"),
        ),
        AUTO,
        period,
    )
    curve = min(curve_sses, key=penalised_sse, default=None)
    if curve and curve_sses[curve] < sum_of_squared_errors(x, [mean(x)] * n) / 2:
        # With uneven times, `auto` is itself a straight line. Otherwise its SSE is scaled up,
        # because it has only n − 1 errors, and has tuned one more parameter on them.
        is_uneven = series.times is not None
        if is_uneven or curve_sses[curve] <= changing_level.fit(series).sse * n / (n - 2):
            options = {"converge": True} if curve in ("power", "exponential") else {}
            reason = Text(
                "The series shows a trend but no seasons: fit `{method}`.", method=MethodName(curve)
            )
            return Advice(reason, Candidate(curve, options))
    elif not horizon:
        return Advice(
            Text(
                "The series shows no trend and no seasons: fit `{method}`.",
                method=MethodName("auto"),
            ),
            AUTO,
            period,
        )
    return changing_level


def _period_without_seasons(series: Series) -> int | None:
    """Return 1, to overrule any period that the labels imply, or None if it is 1 already."""
    return 1 if series.period != 1 else None


def _lowest_sse(series: Series, candidates: Sequence[Candidate]) -> Candidate | None:
    """Return the candidate with the lowest SSE, of those that fit with no error or warning."""
    scored = []
    for candidate in candidates:
        with suppress(InputError):
            fit = fit_method(series, candidate.method, **candidate.options)
            if not fit._own_warnings:
                scored.append((fit.sse, candidate))
    return min(scored, key=lambda pair: pair[0])[1] if scored else None


def _clearly_beats_auto(series: Series, rival: Candidate) -> bool:
    """Tell whether the rival forecasts a held-out period clearly better than `auto` does."""
    try:
        comparison = compare(series, series.period, [AUTO, rival], origins=COMPARISON_ORIGINS)
    except InputError:  # one of the origins is a filled gap
        return False
    maes = {score.method: score.mae for score in comparison.ranking}
    return maes.get(rival.name, math.inf) < REQUIRED_MAE_RATIO * maes.get(AUTO.name, 0)
