"""The reasons to distrust a fit's forecasts, whatever its method.

The textbook's methods never alter the data, and never choose another model. When the data do not
suit them, they say so and name a remedy.
"""

from contextlib import suppress

from ..messages import InputError, Offer, Text
from ..methods.accuracy import has_autocorrelated_residuals
from ..methods.anomalies import RECENT_VALUES, clean
from ..methods.registry import METHODS
from ..result import Fit
from ..series import Series

WEEKS_IN_PERIOD = 52
DAYS_LOST_A_YEAR = 365.25 - 7 * WEEKS_IN_PERIOD
MIN_YEARS_OF_DRIFT = 3  # by then, the first year is half a week out of step with the last


def forecast_warnings(fit: Fit, horizon: int) -> list[str]:
    """Return the warnings about a fit and its first `horizon` forecasts."""
    warnings = [_warning_of_negative_forecasts(fit, horizon), _warning_of_drifting_weeks(fit)]
    # The texts choose their own models, so their series get no advice to use another.
    if fit.method != "auto" and not fit.series._is_bundled:
        warnings.append(_warning_of_anomalies(fit.series) or _warning_of_unsuitable_line(fit))
    return [warning for warning in warnings if warning]


def _warning_of_negative_forecasts(fit: Fit, horizon: int) -> Text | None:
    # A forecast that overflows is refused when it is asked for. The fit itself is sound.
    with suppress(InputError):
        if min(fit.forecast(horizon), default=1) <= 0 < min(fit.series.values):
            return Text("the forecasts reach zero or below, which the data never do")
    return None


def _warning_of_drifting_weeks(fit: Fit) -> Text | None:
    series, timeline = fit.series, fit.series._timeline
    period = fit.parameters.get("seasons") if fit.method == "auto" else series.period
    uses_seasons = fit.method in ("auto", "seasonal-naive") or fit._seasons
    weeks_apart = {"week": timeline.step, "day": timeline.step / 7}.get(timeline.unit, 0)
    if not (uses_seasons and period and period * weeks_apart == WEEKS_IN_PERIOD):
        return None
    years = len(series) / period
    if years < MIN_YEARS_OF_DRIFT:
        return None
    return Text(
        "a year is not exactly 52 weeks, so over these data the seasons slip by about {days} days "
        "against the calendar. A peak on a fixed date, such as Christmas, may be forecast a week "
        "early: check the forecasts around it",
        days=round(DAYS_LOST_A_YEAR * years),
    )


def _warning_of_anomalies(series: Series) -> Text | None:
    """Warn of the values that `auto` would set aside."""
    # This quick search spares most series the slower one, which first looks for a period.
    if series.times or not clean(series.values[-RECENT_VALUES:], series.period or 1).anomalies:
        return None
    from ..methods.pattern import find_pattern

    anomalies, offer = find_pattern(series).anomalies, Offer("method", "auto")
    if not anomalies:
        return None
    if set(anomalies) <= set(series.outliers):  # the series' own warning has just listed them
        return Text(
            "this method uses the outliers as they are. Correct them, or try {offer}, which sets "
            "them aside",
            offer=offer,
        )
    return Text(
        "these values break the series' pattern, and this method uses them as they are: {places}. "
        "Correct them, or try {offer}, which sets them aside",
        places=series._describe_values(anomalies),
        offer=offer,
    )


def _warning_of_unsuitable_line(fit: Fit) -> Text | None:
    if METHODS[fit.method].has_fixed_line and has_autocorrelated_residuals(fit):
        return Text(
            "the residuals are autocorrelated, so one straight line with fixed seasons suits "
            "this series badly: try {offer}",
            offer=Offer("method", "auto"),
        )
    return None
