"""A fit with its forecasts, for any front end."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from .. import methods
from ..analysis.advice import LINES, misfits
from ..analysis.holdout import Holdout, held_out, without_last
from ..limits import MAX_HORIZON, percentage, whole
from ..messages import InputError, Text
from ..methods.checks import TooFew, UnknownPeriod
from ..methods.seasonal.period import period_hint
from ..result import Fit, no_intervals
from ..series import Series
from .whole_units import whole_units

USUAL_LEVELS = (80, 95)


class Request(NamedTuple):
    """A method, its options, and what is wanted of its forecasts if not the usual."""

    method: str
    options: Mapping[str, Any]
    horizon: int | None = None
    holdout: int | None = None
    whole_units: bool = False
    levels: Sequence[float] | None = None

    def check(self) -> None:
        """Refuse what is wrong whatever the data, before they are read."""
        methods.check_options(self.method, self.options)
        if self.horizon is not None:
            whole("--horizon", self.horizon, 0, MAX_HORIZON)
        if self.levels and self.method not in methods.WITH_INTERVALS:
            raise no_intervals(self.method)
        for level in self.levels or ():
            percentage(level)
        if self.holdout is not None:
            whole("--holdout", self.holdout, 1, MAX_HORIZON)


class Interval(NamedTuple):
    """Between which ends each next value lies, `level` times in 100."""

    level: float
    low: list[float]
    high: list[float]


class Forecast(NamedTuple):
    """A fit, and the values that it gives for the next times."""

    fit: Fit
    values: list[float]
    holdout: Holdout | None = None
    units: list[int] | None = None
    intervals: Sequence[Interval] = ()

    @property
    def times(self) -> range:
        """The t of each forecast."""
        n = len(self.fit.series)
        return range(n + 1, n + len(self.values) + 1)

    @property
    def converted(self) -> list[float | None]:
        """Forecasts of a ratio, times the divisors that the file gives for them."""
        divisors = map(self.fit.series.divisor, self.times)
        return [None if d is None else ratio * d for ratio, d in zip(self.values, divisors)]

    def amounts(self) -> list[float]:
        """The forecasts in the file's own units."""
        if self.fit.series.divided_by is None:
            return self.values
        known = [value for value in self.converted if value is not None]
        if len(known) < len(self.values):
            raise InputError("--whole-units needs the divisor of each forecast in the file")
        return known


def usual_horizon(series: Series) -> int:
    """How far to forecast when nobody says: one period, or three steps if there are no seasons."""
    return series.period if series.period and series.period > 1 else 3


def fit_series(series: Series, method: str, options: Mapping[str, Any]) -> Fit:
    """Fit a method. If it lacks a period, the error suggests the one that the values show."""
    try:
        return methods.fit(series, method, **options)
    except UnknownPeriod as error:
        raise period_hint(series) or error from None


def forecast(series: Series, request: Request, book: Mapping[str, Any]) -> Forecast:
    """Fit and forecast. `book` is what the textbook says of a bundled series."""
    seen = series if request.holdout is None else without_last(series, request.holdout)
    fit = _fit_as_the_book(seen, request, book.get(request.method, {}))
    usual = request.holdout or len(series.divisors[len(series) :]) or usual_horizon(series)
    found = Forecast(fit, fit.forecast(usual if request.horizon is None else request.horizon))
    found = found._replace(intervals=intervals_of(found, request.levels))
    if request.holdout:
        found = found._replace(holdout=held_out(fit, series))
    if request.whole_units:
        found = found._replace(units=whole_units(found.amounts(), series.period))
    warnings = [*fit.own_warnings, *_doubts(found, is_bundled=bool(book))]
    return found._replace(fit=replace(fit, own_warnings=warnings, horizon=len(found.values)))


def intervals_of(found: Forecast, levels: Sequence[float] | None) -> list[Interval]:
    """The intervals that were asked for. `auto` gives two unasked, from three values on."""
    fit = found.fit
    if levels is None:
        levels = USUAL_LEVELS if fit.method == "auto" and len(fit.series) > 2 else ()
    ordered = sorted({int(level) if level == int(level) else level for level in levels})
    return [Interval(level, *fit.interval(len(found.values), level)) for level in ordered]


def _fit_as_the_book(series: Series, request: Request, settings: Mapping[str, Any]) -> Fit:
    taken = _from_the_book(settings, series, request.options)
    options = {**taken, **request.options}
    if request.holdout and options.get("pool"):
        options["pool"] = [other.head(len(series)) for other in options["pool"]]
    try:
        fit = fit_series(series, request.method, options)
    except TooFew as error:
        if request.holdout:
            raise InputError("after --holdout, {message}", message=error.text) from None
        raise
    if not taken:
        return fit
    note = Text("Given by the textbook: {names}.", names=list(map(methods.flag_of, taken)))
    return replace(fit, notes=[*fit.notes, note])


def _doubts(found: Forecast, is_bundled: bool) -> list[str]:
    fit = found.fit
    doubts: list[str] = []
    if min(found.values, default=1) <= 0 < min(fit.series.values):
        doubts.append(Text("the forecasts reach zero or below, which the data never do"))
    if fit.method in LINES and not is_bundled and misfits(fit):  # the texts choose their own models
        doubts.append(
            Text(
                "one straight line with fixed seasons suits this series badly, for its errors "
                "come in runs: try --method auto"
            )
        )
    return doubts


def _from_the_book(
    settings: Mapping[str, Any], series: Series, options: Mapping[str, Any]
) -> dict[str, Any]:
    """The textbook's settings that the user leaves open; none if they are for another model."""
    if "start_period" in settings:  # its parts are in other units, so they go only together
        is_own = not options.keys().isdisjoint(settings)
    else:
        is_own = "start_period" in options or series.period != len(settings.get("seasonals", ()))
    if "seasonals" in settings and (is_own or options.get("seasonal") == "additive"):
        return {}
    return {name: value for name, value in settings.items() if name not in options}
