"""A fit with its forecasts, for any front end."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from .. import methods
from ..analysis.holdout import Holdout, held_out, without_last
from ..analysis.period import period_hint
from ..limits import MAX_HORIZON, whole
from ..messages import InputError, Text
from ..methods.checks import TooFew, UnknownPeriod
from ..result import Fit
from ..series import Series
from .whole_units import whole_units


class Request(NamedTuple):
    """A method, its options, and what is wanted of its forecasts if not the usual."""

    method: str
    options: Mapping[str, Any]
    horizon: int | None = None
    holdout: int | None = None
    whole_units: bool = False

    def check(self) -> None:
        """Refuse what is wrong whatever the data, before they are read."""
        methods.check_options(self.method, self.options)
        if self.horizon is not None:
            whole("--horizon", self.horizon, 0, MAX_HORIZON)
        if self.holdout is not None:
            whole("--holdout", self.holdout, 1, MAX_HORIZON)


class Forecast(NamedTuple):
    """A fit, and the values that it gives for the next times."""

    fit: Fit
    values: list[float]
    holdout: Holdout | None = None
    units: list[int] | None = None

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
    if request.holdout:
        found = found._replace(holdout=held_out(fit, series))
    if request.whole_units:
        found = found._replace(units=whole_units(found.amounts(), series.period))
    return found._replace(fit=replace(fit, own_warnings=[*fit.own_warnings, *_doubts(found)]))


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


def _doubts(found: Forecast) -> list[str]:
    if min(found.values, default=1) <= 0 < min(found.fit.series.values):
        return [Text("the forecasts reach zero or below, which the data never do")]
    return []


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
