"""Classical decomposition into trend, season and noise (the slides)."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..annex.programs import centred
from ..limits import MAX_PERIOD, choice, whole
from ..messages import InputError, Text
from ..result import Fit, Parameters
from ..series import Series
from ..steps import Column, Quantity, Step, over_time, placed
from .annex_steps import centred_step
from .checks import need_no_empty_season, need_period, need_values, sign_warnings
from .least_squares import polynomial_fit
from .models import errors_step, mean, median, sum_of_squares
from .polynomial import polynomial_template, relatives_step

FORMS = ("multiplicative", "additive", "mixed", "auto")
OUTLIER_SCORE = 3.5  # in robust standard deviations of the noise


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
        return sum_of_sizes(self.scores)


def sum_of_sizes(scores: Sequence[float | None]) -> float:
    """The absolute values added up; infinity if one is undefined."""
    return mean([math.inf if score is None else abs(score) for score in scores]) * len(scores)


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
    first, degree = width // 2 + 1, 1 + slides
    need_values(series, 2 * (first - 1) + max(period, degree + 1))
    averages = centred(x, width)
    times = range(first, first + len(averages))
    curve = [float(value) for value in polynomial_fit(times, averages, degree).coefficients]
    trend = [_on_curve(curve, t) for t in times] if slides else averages
    notes: list[str] = []
    if seasonal == "auto":
        seasonal, note = _better_form(x, trend, first, period)
        notes.append(note)
    additive = seasonal == "additive"
    if not additive:
        need_no_empty_season(series, period)
    seasons = seasons_of(x, trend, first, period, additive, shift=slides)

    def combine(level: float, c: Sequence[float], t: int) -> float:
        return level + c[(t - 1) % period] if additive else level * c[(t - 1) % period]

    def predict(p: Parameters, t: int) -> float:
        return combine(_on_curve(p["coefficients"], t), p["c"], t)

    fitted = placed(
        [combine(level, seasons.indices, t) for t, level in zip(times, trend)], first, n
    )
    noise = [_noise(value, f, seasonal) for value, f in zip(x, fitted)]
    outliers, sse = (
        _outliers(noise, 1 if seasonal == "multiplicative" else max(map(abs, x)), width),
        sum_of_squares(x, fitted),
    )

    def work() -> list[Step]:
        return [
            centred_step(x, averages, width),
            _detrended_step(x, trend, seasons, first, additive, slides),
            _indices_step(seasons, additive, slides),
            errors_step(x, fitted, sse, placed(trend, first, n)),
            _noise_step(noise, outliers, seasonal),
            relatives_step(x, [predict(parameters, t) for t in over_time(n)]),
        ]

    parameters = {
        "c": seasons.indices,
        "coefficients": curve,
        "seasonal": seasonal,
        "outliers": outliers,
    }
    warnings = [] if additive else sign_warnings(series, seasons.indices)
    if outliers:
        labels = [series.caption(t) for t in outliers[:99]]
        warnings.append(Text("possible outliers: {labels}", labels=labels))
    notes.append(Text("The forecasts extend the least-squares curve through the centred averages."))
    curve_text = polynomial_template("coefficients", degree)
    equation = f"x(t) = {curve_text} + c(s)" if additive else f"x(t) = ({curve_text})·c(s)"
    return Fit(
        "decomposition", series, parameters, sse, fitted, equation, predict, work, notes, warnings
    )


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
) -> tuple[str, Text]:
    if min(trend) <= 0:
        return "additive", Text("Model: additive, since the trend is not positive.")
    scores = {
        form: seasons_of(x, trend, first, period, form == "additive", True).score
        for form in ("mixed", "additive")
    }
    if min(scores.values()) == math.inf:
        raise InputError("--seasonal auto needs two detrended values in each season")
    form = min(scores, key=scores.__getitem__)
    return form, Text(
        "Model: `{form}`. Sum of |CV|: {mixed} for the mixed model, {additive} for the additive.",
        form=form, **scores,
    )  # fmt: skip


def _noise(value: float, fitted: float | None, seasonal: str) -> float | None:
    if fitted is None or (seasonal == "multiplicative" and not fitted):
        return None
    return value / fitted if seasonal == "multiplicative" else value - fitted


def _outliers(noise: Sequence[float | None], size: float, width: int) -> list[int]:
    """The slides give no rule. This one uses medians, which the outliers cannot drag along."""
    known = {t: value for t, value in enumerate(noise, 1) if value is not None}
    centre = median(list(known.values()) or [0.0])
    spread = 1.4826 * median([abs(value - centre) for value in known.values()] or [0.0])
    limit = max(OUTLIER_SCORE * spread, 1e-9 * size)  # rounding noise is no outlier
    far = {t: abs(value - centre) for t, value in known.items() if abs(value - centre) > limit}
    # A spike drags the averages beside it, so its much smaller neighbours are only its echo.
    reach = range(-min(width // 2, 26), min(width // 2, 26) + 1)
    return [t for t in far if all(far.get(t + step, 0) < 3 * far[t] for step in reach)]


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


def _noise_step(noise: list[float | None], outliers: list[int], seasonal: str) -> Step:
    flagged, rows = set(outliers), over_time(len(noise))
    return Step(
        Text("Irregular component"),
        "I(t) = x(t) / x̂(t)" if seasonal == "multiplicative" else "I(t) = x(t) − x̂(t)",
        rows=rows,
        columns=[
            Column("irregular", "I", noise),
            Column("outlier", Text("outlier"), ["!" if t in flagged else None for t in rows]),
        ],
    )
