"""The table of methods, and `fit`, which runs any of them.

A method is a function from a Series to a Fit. Its keyword-only arguments are its options.
"""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any, NamedTuple

from ..frozen import replace
from ..limits import choice
from ..messages import InputError, Text
from ..result import Fit
from ..series import Series, as_series
from .checks import need_finite, need_squarable, need_values, overflow


class Method(NamedTuple):
    """Where a method's function is, and its family. Only the curves take uneven times."""

    module: str
    family: str


METHODS = {
    "traditional": Method("annex_fits", "seasonal"),
    "improved": Method("annex_fits", "seasonal"),
    "shiskin": Method("annex_fits", "seasonal"),
    "additive": Method("additive", "seasonal"),
    "constant": Method("constant", "seasonal"),
    "winters": Method("smoothing", "smoothing"),
    "holt": Method("smoothing", "smoothing"),
    "ses": Method("smoothing", "smoothing"),
    "brown": Method("brown", "smoothing"),
    "chow": Method("chow", "smoothing"),
    "linear": Method("polynomial", "curve"),
    "polynomial": Method("polynomial", "curve"),
    "power": Method("growth", "curve"),
    "exponential": Method("growth", "curve"),
    "modified-exponential": Method("saturation", "curve"),
    "gompertz": Method("saturation", "curve"),
    "logistic": Method("saturation", "curve"),
    "decomposition": Method("decomposition", "seasonal"),
    "dummies": Method("dummies", "seasonal"),
    "naive": Method("naive", "baseline"),
    "seasonal-naive": Method("naive", "baseline"),
}


@cache
def function_of(method: str) -> Callable[..., Fit]:
    """The method's function. Its module is loaded only now, which keeps the start quick."""
    choice("--method", method, METHODS)
    module = import_module(f"{__name__}.{METHODS[method].module}")
    function: Callable[..., Fit] = getattr(module, method.replace("-", "_"))
    return function


def options_of(method: str) -> list[str]:
    """The options that a method takes."""
    own = list(function_of(method).__kwdefaults__ or ())
    return own + ["tracking"] * (METHODS[method].family == "smoothing")


def fit(
    values: Any,
    method: str = "traditional",
    period: int | None = None,
    *,
    times: Any = None,
    **options: Any,
) -> Fit:
    """Fit a method to a Series or any sequence of numbers. The options are the command line's.

    >>> fit([10, 20, 30], method="ses", alpha=0.5).forecast(1)
    [22.5]
    """
    series = as_series(values, period, times)
    options = {name: value for name, value in options.items() if value is not None}
    check_options(method, options)
    _check_series(method, series)
    risk = options.pop("tracking", False)
    try:
        result: Any = need_finite(function_of(method)(series, **options))
    except OverflowError:
        raise overflow(series) from None
    except ZeroDivisionError:
        raise InputError(
            "`{method}` would divide by zero on these values: they cancel out, or are too small. "
            "Try an additive form, or change the unit",
            method=method,
        ) from None
    if risk:
        result = result._watched(5 if risk is True else risk)
    if series.warnings:
        result = replace(result, warnings=[*series.warnings, *result.warnings])
    found: Fit = result
    return found


def check_options(method: str, options: dict[str, Any]) -> None:
    """Refuse an option that the method does not take."""
    taken = options_of(method)
    for name in options:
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
