"""The table of methods, and `fit`, which runs any of them.

A method is a function from a Series to a Fit. Its keyword-only arguments are its options.
"""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Literal, NamedTuple

from ..limits import choice
from ..messages import InputError, Text
from ..result import Fit
from ..series import Series
from .checks import guarded, need_squarable, need_values
from .curves import growth, polynomial, saturation
from .naive import naive, seasonal_naive
from .seasonal import additive, annex_fits, constant, decomposition, dummies
from .smoothing import brown, chow, holt_winters
from .smoothing.smoothed import Smoothed


class Method(NamedTuple):
    """A method's function and its family. Only the curves take uneven times."""

    function: Callable[..., Fit]
    family: Literal["seasonal", "smoothing", "curve", "baseline"]


METHODS = {
    "traditional": Method(annex_fits.traditional, "seasonal"),
    "improved": Method(annex_fits.improved, "seasonal"),
    "shiskin": Method(annex_fits.shiskin, "seasonal"),
    "additive": Method(additive.additive, "seasonal"),
    "constant": Method(constant.constant, "seasonal"),
    "winters": Method(holt_winters.winters, "smoothing"),
    "holt": Method(holt_winters.holt, "smoothing"),
    "ses": Method(holt_winters.ses, "smoothing"),
    "brown": Method(brown.brown, "smoothing"),
    "chow": Method(chow.chow, "smoothing"),
    "linear": Method(polynomial.linear, "curve"),
    "polynomial": Method(polynomial.polynomial, "curve"),
    "power": Method(growth.power, "curve"),
    "exponential": Method(growth.exponential, "curve"),
    "modified-exponential": Method(saturation.modified_exponential, "curve"),
    "gompertz": Method(saturation.gompertz, "curve"),
    "logistic": Method(saturation.logistic, "curve"),
    "decomposition": Method(decomposition.decomposition, "seasonal"),
    "dummies": Method(dummies.dummies, "seasonal"),
    "naive": Method(naive, "baseline"),
    "seasonal-naive": Method(seasonal_naive, "baseline"),
}


def options_of(method: str) -> list[str]:
    """The options that a method takes. Every smoother can also be tracked."""
    choice("--method", method, METHODS)
    function, family = METHODS[method]
    own = list(function.__kwdefaults__ or ())
    return [*own, "tracking"] if family == "smoothing" else own


def fit(series: Series, method: str, **options: Any) -> Fit:
    """Fit a method with the command line's options. One that is None is left at its default.

    >>> fit(Series([10, 20, 30]), "ses", alpha=0.5).forecast(1)
    [22.5]
    """
    options = {name: value for name, value in options.items() if value is not None}
    check_options(method, options)
    _check_series(method, series)
    risk = options.pop("tracking", False)
    result = guarded(method, series, partial(METHODS[method].function, **options))
    if isinstance(result, Smoothed) and risk:
        return result.watched(5 if risk is True else risk)
    return result


def check_options(method: str, names: Iterable[str]) -> None:
    """Refuse an option that the method does not take."""
    taken = options_of(method)
    for name in names:
        if name not in taken:
            raise InputError(
                "`{method}` does not take --{name}. Its options: {taken}",
                method=method,
                name=name,
                taken=[f"--{option}" for option in taken] or Text("none"),
            )


def _check_series(method: str, series: Series) -> None:
    need_values(series, 1)
    need_squarable(series)
    if series.times is not None and METHODS[method].family != "curve":
        raise InputError(
            "`{method}` needs evenly spaced times. For these, use a trend curve: {curves}",
            method=method,
            curves=[name for name, entry in METHODS.items() if entry.family == "curve"],
        )
