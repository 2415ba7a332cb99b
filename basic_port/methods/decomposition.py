"""Classical decomposition into trend, season and noise (the slides)."""

import math
from collections.abc import Sequence
from itertools import cycle, islice
from operator import add, mul
from typing import Any, NamedTuple

from ..annex.arithmetic import total
from ..annex.programs import centred
from ..limits import MAX_PERIOD, choice, whole
from ..messages import InputError, Text
from ..result import Fit, Parameters
from ..series import Series
from ..steps import Column, Quantity, Step, over_time, placed
from .annex_steps import centred_step
from .checks import need_no_empty_season, need_period, need_values, sign_warnings
from .least_squares import polynomial_fit
from .models import errors_step, mean, sum_of_squares
from .noise import noise_of, noise_step
from .polynomial import polynomial_template, relatives_step

FORMS = ("multiplicative", "additive", "mixed", "auto")


class Seasons(NamedTuple):
    """The detrended values of each season summed up. A score is a coefficient of variation."""

    detrended: list[float]
    means: list[float]
    deviations: list[float | None]
    scores: list[float | None]
    indices: list[float]

    @property
    def score(self) -> float:
        """The slides' measure for choosing a model: the lower the better."""
        return total(math.inf if score is None else abs(score) for score in self.scores)


def decomposition(
    series: Series,
    *,
    seasonal: str = "multiplicative",
    recipe: str = "usual",
    order: int | None = None,
) -> Fit:
    """A centred moving average for the trend, and each season's mean ratio or difference."""
    choice("--seasonal", seasonal, FORMS)
    choice("--recipe", recipe, ("usual", "slides"))
    x, n, slides = series.values, len(series), recipe == "slides"
    period = 1 if order is not None and (series.period or 1) == 1 else need_period(series)
    width = period if order is None else whole("--order", order, 2, MAX_PERIOD)
    first, averages, curve, trend = _trend(series, period, width, slides)
    seasonal, notes = (
        _better_form(x, trend, first, period) if seasonal == "auto" else (seasonal, [])
    )
    additive = seasonal == "additive"
    if not additive:
        need_no_empty_season(series, period)
    seasons = seasons_of(x, trend, first, period, additive, shift=slides)
    combine = add if additive else mul

    def predict(p: Parameters, t: int) -> float:
        return float(combine(_on_curve(p["coefficients"], t), p["c"][(t - 1) % period]))

    indices = islice(cycle(seasons.indices), first - 1, None)
    fitted = placed(list(map(combine, trend, indices)), first, n)
    sse, noise = sum_of_squares(x, fitted), noise_of(x, fitted, seasonal == "multiplicative", width)

    def work() -> list[Step]:
        return [
            centred_step(x, averages, width),
            _detrended_step(x, trend, seasons, first, additive, slides),
            _indices_step(seasons, additive, slides),
            errors_step(x, fitted, sse, placed(trend, first, n)),
            noise_step(x, fitted, noise),
            relatives_step(x, [predict(found, t) for t in over_time(n)]),
        ]

    found: dict[str, Any] = {"c": seasons.indices, "coefficients": curve}
    found |= {"seasonal": seasonal, "outliers": noise.outliers}
    warnings = sign_warnings(series, () if additive else seasons.indices) + noise.warnings(series)
    notes.append(Text("The forecasts extend the least-squares curve through the centred averages."))
    text = polynomial_template(len(curve) - 1)
    equation = f"x(t) = {text} + c(s)" if additive else f"x(t) = ({text})·c(s)"
    return Fit(
        "decomposition", series, found, sse, fitted, equation, predict, work, notes, warnings
    )


def _trend(
    series: Series, period: int, width: int, slides: bool
) -> tuple[int, list[float], list[float], list[float]]:
    """The t of the first centred average, the averages, the curve through them, and the trend."""
    first, degree = width // 2 + 1, 2 if slides else 1
    need_values(series, 2 * (first - 1) + max(period, degree + 1))
    averages = centred(series.values, width)
    times = range(first, first + len(averages))
    curve = [float(value) for value in polynomial_fit(times, averages, degree).coefficients]
    return first, averages, curve, [_on_curve(curve, t) for t in times] if slides else averages


def _on_curve(coefficients: Sequence[float], t: float) -> float:
    a, b, c = [*coefficients, 0.0][:3]
    return a + (b + c * t) * t


def seasons_of(
    x: Sequence[float], trend: Sequence[float], first: int, period: int, additive: bool, shift: bool
) -> Seasons:
    """Take out a trend that begins at t = first. With `shift`, ratios are centred by adding."""
    if not additive and 0 in trend:
        t = first + trend.index(0)
        raise InputError("the trend is zero at t = {t}: use --seasonal additive", t=t)
    pairs = zip(x[first - 1 :], trend)
    detrended = [value - level if additive else value / level for value, level in pairs]
    groups = [detrended[(season - first) % period :: period] for season in over_time(period)]
    means = [mean(group) for group in groups]
    deviations = [_deviation(group) for group in groups]
    scores = [sd / m if m and sd is not None else None for sd, m in zip(deviations, means)]
    grand, neutral = mean(means), 0 if additive else 1
    indices = [m - grand + neutral if additive or shift else m / grand for m in means]
    return Seasons(detrended, means, deviations, scores, indices)


def _deviation(values: Sequence[float]) -> float | None:
    squares = sum_of_squares(values, [mean(values)] * len(values))
    return math.sqrt(squares / (len(values) - 1)) if len(values) > 1 else None


def _better_form(
    x: Sequence[float], trend: list[float], first: int, period: int
) -> tuple[str, list[str]]:
    if min(trend) <= 0:
        return "additive", [Text("Model: additive, since the trend is not positive.")]
    scores = {
        form: seasons_of(x, trend, first, period, form == "additive", True).score
        for form in ("mixed", "additive")
    }
    if min(scores.values()) == math.inf:
        raise InputError("--seasonal auto needs two detrended values in each season")
    form = min(scores, key=scores.__getitem__)
    note = Text(
        "Model: `{form}`. Sum of |CV|: {mixed} for the mixed model, {additive} for the additive.",
        form=form, **scores,
    )  # fmt: skip
    return form, [note]


def _detrended_step(
    x: Sequence[float],
    trend: list[float],
    seasons: Seasons,
    first: int,
    additive: bool,
    slides: bool,
) -> Step:
    sign, n = "−" if additive else "/", len(x)
    origin = Text("the least-squares parabola through M′") if slides else "M′"
    return Step(
        Text("Detrended values"),
        Text("d(t) = x(t) {sign} T(t);  T: {origin}", sign=sign, origin=origin),
        Text(
            "d({t}) = {x} {sign} {trend} = {d}",
            t=first, x=x[first - 1], sign=sign, trend=trend[0], d=seasons.detrended[0],
        ),
        rows=over_time(n),
        columns=[
            Column("", "x", x),
            Column("", "T", placed(trend, first, n)),
            Column("detrended", "d", placed(seasons.detrended, first, n)),
        ],
    )  # fmt: skip


def indices_columns(seasons: Seasons, additive: bool) -> list[Column]:
    """The slides' table of the seasons."""
    percent = [Column("percent", "%", [100 * (index - 1) for index in seasons.indices])]
    return [
        Column("mean", "m", seasons.means),
        Column("index", "c", seasons.indices),
        *percent * (not additive),
        Column("sd", "σ", seasons.deviations),
        Column("cv", "CV", seasons.scores),
    ]


def _indices_step(seasons: Seasons, additive: bool, slides: bool) -> Step:
    sign, plus = "−" if additive or slides else "/", " + 1" * (slides and not additive)
    grand, score = mean(seasons.means), seasons.score
    return Step(
        Text("Seasonal indices"),
        Text(
            "m(s) = mean of d over season s;  c(s) = m(s) {sign} m̄{plus};  CV = σ / m",
            sign=sign, plus=plus,
        ),
        Text(
            "c(1) = {m} {sign} {grand}{plus} = {c}",
            m=seasons.means[0], sign=sign, grand=grand, plus=plus, c=seasons.indices[0],
        ),
        over="s",
        rows=over_time(len(seasons.means)),
        columns=indices_columns(seasons, additive),
        quantities=[
            Quantity("grand_mean", "m̄", grand),
            Quantity("sum_abs_cv", "Σ|CV|", score if score < math.inf else None),
        ],
    )  # fmt: skip
