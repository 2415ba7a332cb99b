"""The checks that several methods make of a series before the fit, and of the fit afterwards.

Three errors have classes of their own, so that a caller can catch them and add its own advice.
"""

import math
from collections.abc import Callable, Sequence

from ..limits import MAX_MAGNITUDE, MAX_SEARCHED_VALUES, require_at_most, require_one_of
from ..messages import InputError, MethodName, Offer, Text
from ..result import AnyFit
from ..series import Series

FORMS = ("multiplicative", "additive")  # the seasons multiply the trend, or are added to it


class UnknownPeriod(InputError):
    """A seasonal method was given a series whose period is not known."""


class TooFewValues(InputError):
    """The series is too short for the method."""


class NoSeasons(InputError):
    """A seasonal method was given a series whose period is 1, such as annual data."""


def require_length(series: Series, needed: int) -> None:
    """Raise TooFewValues unless the series has at least `needed` values."""
    if len(series) < needed:
        raise TooFewValues(
            Text("{needed} values needed, {given} given", needed=needed, given=len(series))
        )


def require_usable_magnitude(series: Series) -> None:
    """Raise InputError if the squares of the values would overflow, or would all underflow."""
    largest = max(max(series.values), -min(series.values))
    if largest > MAX_MAGNITUDE:
        raise overflow_error(series)
    if 0 < largest < 1 / MAX_MAGNITUDE:
        raise InputError("the values are all below the limit of 1e-150: change the unit")


def require_searchable_length(series: Series) -> None:
    """Raise InputError if the series is too long for a method that passes over it many times."""
    require_at_most(len(series), MAX_SEARCHED_VALUES, Text("values for an iterative fit"))


def require_period(series: Series, cycles: int = 2) -> int:
    """Return the period of a series, which must have seasons and `cycles` full periods of values.

    Raises:
        UnknownPeriod: If the series has no period.
        NoSeasons: If its period is 1.
        TooFewValues: If it is too short.
    """
    if series.period is None:
        raise UnknownPeriod(Text("the period of the seasons is not known: give {--period}"))
    if series.period == 1:
        raise NoSeasons(
            Text(
                "period 1 has no seasons: use {offer}, or give another {--period}",
                offer=Offer("method", "linear"),
            )
        )
    if len(series) < cycles * series.period:
        raise TooFewValues(
            Text(
                "{needed} values needed, {given} given, for {cycles} × a period of {period}",
                needed=cycles * series.period,
                given=len(series),
                cycles=cycles,
                period=series.period,
            )
        )
    return series.period


def require_no_zero_season(series: Series, period: int) -> None:
    """Raise InputError if a season's values are all zero, since its factor would be zero too."""
    for season in range(1, period + 1):
        if not any(series.values[season - 1 :: period]):
            raise InputError(
                "season {season} is all zeros, so it has no multiplicative factor: use the "
                "additive form",
                season=series.season(season),
            )


def is_additive(seasonal: str) -> bool:
    """Tell whether --seasonal names the additive form. Raise InputError if it names neither."""
    require_one_of("--seasonal", seasonal, FORMS)
    return seasonal == "additive"


def factor_warnings(series: Series, factors: Sequence[float]) -> list[str]:
    """Return a warning if a seasonal factor is not positive (the textbook, 2.1.6.1, VEM3)."""
    seasons = [series.season(s) for s, factor in enumerate(factors, 1) if factor <= 0]
    if not seasons:
        return []
    return [
        Text(
            "the seasonal factor of {seasons} is not positive: try the additive form",
            seasons=seasons,
        )
    ]


def run_with_clear_errors(
    method: str, series: Series, function: Callable[[Series], AnyFit]
) -> AnyFit:
    """Return `function(series)`, and turn any failure of its arithmetic into an InputError.

    A failure is an overflow, a division by zero, or a parameter or SSE that is not finite.
    `method` is the name to show in the message.
    """
    try:
        fit = function(series)
    except OverflowError:
        raise overflow_error(series) from None
    except ZeroDivisionError:
        raise InputError(
            "`{method}` would divide by zero on these values: they cancel out, or are too small. "
            "Try an additive form, or change the unit",
            method=MethodName(method),
        ) from None
    numbers = [fit.sse]
    for value in fit.parameters.values():
        numbers += value if isinstance(value, list) else [value]
    if not all(math.isfinite(value) for value in numbers if isinstance(value, float)):
        raise overflow_error(series)
    return fit


def overflow_error(series: Series) -> InputError:
    """Return the error for a calculation that overflowed. It names the series' largest value."""
    t = 1 + max(range(len(series)), key=lambda i: abs(series.values[i]))
    return InputError(
        "the calculation overflows: the largest value is {value}, at t = {t}. Change the unit",
        value=series.values[t - 1],
        t=t,
    )
