"""What a fit means: a few sentences on its result, and the charts that explain smoothing."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

from ..analysis.forecast import Forecast, fit_series
from ..messages import InputError, NumberText, Text, format_number, join_texts
from ..methods.registry import METHODS
from ..output.page import Chart, Trace, times_of
from ..result import Fit
from .fit_controls import SLIDER_SYMBOLS, value_in_use
from .fitting import (
    MAX_DIAGNOSED_VALUES,
    Plan,
    Source,
    book_arithmetic,
    diagnosis_of,
    file_of,
    forecast_of,
    request_of,
    series_of,
)

SHOWN_WEIGHTS = 12
TRIED_VALUES = (0.01, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.99)
MAX_VALUES_FOR_SSE_CHART = 3_000  # it takes a fit for each of the TRIED_VALUES


def _roughly(value: float) -> NumberText:
    return NumberText(format_number(value, 3))


def summary_of(forecast: Forecast) -> str:
    """Return what a fit says, in plain words: its seasons, its trend and its next forecast."""
    fit = forecast.fit
    sentences = [_on_seasons(fit), _on_slope(fit)]
    if forecast.values and not fit.series._regressor:
        t = len(fit.series) + 1
        label = fit.series.caption(t)
        when = Text("t = {t}", t=t) if label == str(t) else label
        value = NumberText(format_number(forecast.values[0], 5))
        sentences.append(Text("The forecast for {time} is {value}.", time=when, value=value))
    return join_texts([sentence for sentence in sentences if sentence], " ")


def _on_seasons(fit: Fit) -> str:
    seasons = fit._seasons
    neutral = 1 if fit._equation.has_factors else 0
    # The seasonal naive method's values are whole observations, which lie around no neutral value.
    if not seasons or not min(seasons) < neutral < max(seasons):
        return ""
    high, low = (season_name(fit, seasons.index(pick(seasons)) + 1) for pick in (max, min))
    above, below = max(seasons) - neutral, neutral - min(seasons)
    if fit._equation.has_factors:
        return Text(
            "The high season, {high}, runs {above}% above the trend, and the low one, {low}, "
            "{below}% below it.",
            high=high,
            low=low,
            above=_roughly(100 * above),
            below=_roughly(100 * below),
        )
    return Text(
        "The high season, {high}, runs {above} above the trend, and the low one, {low}, {below} "
        "below it.",
        high=high,
        low=low,
        above=_roughly(above),
        below=_roughly(below),
    )


def season_name(fit: Fit, season: int) -> str:
    """Return a season's name, such as "Jul", or its number after "s =" if it has no name."""
    name = fit.series.season(season)
    return Text("s = {season}", season=name) if name.isdecimal() else name


def _on_slope(fit: Fit) -> str:
    is_line = METHODS[fit.method].has_fixed_line or fit.method == "linear"
    if not is_line or fit.series._regressor or not fit.parameters["b"]:
        return ""
    slope = float(fit.parameters["b"])
    if slope > 0:
        return Text("The trend rises by {amount} at each step of t.", amount=_roughly(slope))
    return Text("The trend falls by {amount} at each step of t.", amount=_roughly(-slope))


def advised_because(source: Source) -> str:
    """Return why the user's own data open with their method, or "" if they were not diagnosed."""
    if len(series_of(source)) <= MAX_DIAGNOSED_VALUES:
        with suppress(InputError):
            return diagnosis_of(source).suggestion
    return ""


def precision_remark(plan: Plan) -> str:
    """Return why a fit's SSE is or is not the printed one, or "" if precision has no part in it."""
    arithmetic = book_arithmetic(plan.source, plan.method)
    if arithmetic is None:
        return ""
    single, double = (
        forecast_of(plan.with_settings(arithmetic=each)).fit.sse for each in (arithmetic, "double")
    )
    return Text(
        "The book's programs kept about seven digits (single precision), which gives SSE = "
        "{single}. "
        "A spreadsheet keeps about sixteen (double precision), and gives {double}.",
        single=single,
        double=double,
    )


def previous_curve(plan: Plan, name: str, value: str) -> list[Trace]:
    """Return the fitted values and the forecasts from before a slider moved, as a faint trace."""
    try:
        before = forecast_of(plan.with_settings(**{name: value}))
    except InputError:
        return []
    values = [*before.fit.fitted, *before.values]
    label = Text(
        "before, with {symbol} = {value}", symbol=SLIDER_SYMBOLS[name], value=NumberText(value)
    )
    return [Trace(label, times_of(before.fit.series, len(values)), values, "faint")]


def weights_chart(fit: Fit, name: str) -> Chart:
    """Return the weight that one smoothing parameter gives to the evidence of each age."""
    value, symbol = value_in_use(fit, name) or 0.0, SLIDER_SYMBOLS[name]
    ages = range(SHOWN_WEIGHTS)
    if name == "phi":
        title = Text("Part of the slope that is left, k steps ahead")
        return Chart(
            title, [Trace("φᵏ", ages, [value**age for age in ages], "bars")], "k", baseline=0
        )
    weights = Trace(
        f"{symbol}·(1 − {symbol})ᵏ", ages, [value * (1 - value) ** age for age in ages], "bars"
    )
    title = Text("Weight of what was seen k updates ago")
    return Chart(title, [weights], "k", baseline=0)


def sse_chart(plan: Plan, fit: Fit, name: str) -> Chart | None:
    """Return the SSE against one smoothing parameter, with a ring on its present value."""
    if len(fit.series) > MAX_VALUES_FOR_SSE_CHART:
        return None
    # The other parameters are held still, and this one is blanked, so the curve stays in the cache.
    held = {
        each: str(value)
        for each in SLIDER_SYMBOLS
        if (value := value_in_use(fit, each)) is not None
    }
    held = {each: text for each, text in held.items() if each in METHODS[plan.method].options}
    points = _sse_at_each_value(
        plan.with_settings(**held | {name: "", "grid": "", "bounded": ""}), name
    )
    present = (value_in_use(fit, name) or 0.0, fit.sse)
    values, sses = zip(*sorted({*points, present}))
    symbol = SLIDER_SYMBOLS[name]
    title = Text("SSE for each value of {symbol}", symbol=symbol)
    return Chart(title, [Trace("SSE", values, sses)], symbol, rings=[present])


@lru_cache(maxsize=4)
def _sse_at_each_value(plan: Plan, name: str) -> Sequence[tuple[float, float]]:
    series, book, points = series_of(plan.source), file_of(plan.source).book, []
    for value in TRIED_VALUES:
        with suppress(InputError):  # as when the level falls to zero
            request = request_of(plan.with_settings(**{name: str(value)}))
            points.append((value, fit_series(series, request, book).sse))
    return points
