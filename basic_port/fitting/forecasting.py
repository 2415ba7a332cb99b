"""A fit with its forecasts, for any front end."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from .. import methods
from ..analysis.period import period_hint
from ..limits import MAX_HORIZON, whole
from ..messages import Text
from ..methods.checks import UnknownPeriod
from ..result import Fit
from ..series import Series


class Request(NamedTuple):
    """A method, its options, and how far to forecast if not as usual."""

    method: str
    options: Mapping[str, Any]
    horizon: int | None = None

    def check(self) -> None:
        """Refuse what is wrong whatever the data, before they are read."""
        methods.check_options(self.method, self.options)
        if self.horizon is not None:
            whole("--horizon", self.horizon, 0, MAX_HORIZON)


class Forecast(NamedTuple):
    """A fit, and the values that it gives for the next times."""

    fit: Fit
    values: list[float]

    @property
    def times(self) -> range:
        """The t of each forecast."""
        n = len(self.fit.series)
        return range(n + 1, n + len(self.values) + 1)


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
    taken = _from_the_book(book.get(request.method, {}), series, request.options)
    fit = fit_series(series, request.method, {**taken, **request.options})
    values = fit.forecast(usual_horizon(series) if request.horizon is None else request.horizon)
    if taken:
        note = Text("Given by the textbook: {names}.", names=[f"--{name}" for name in taken])
        fit = replace(fit, notes=[*fit.notes, note])
    if min(values, default=1) <= 0 < min(series.values):
        warning = Text("the forecasts reach zero or below, which the data never do")
        fit = replace(fit, own_warnings=[*fit.own_warnings, warning])
    return Forecast(fit, values)


def _from_the_book(
    settings: Mapping[str, Any], series: Series, options: Mapping[str, Any]
) -> dict[str, Any]:
    """The textbook's settings that the user leaves open; none if they are for another model."""
    if "seasonals" in settings and (
        options.get("seasonal") == "additive" or series.period != len(settings["seasonals"])
    ):
        return {}
    return {name: value for name, value in settings.items() if name not in options}
