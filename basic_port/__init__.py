"""A textbook's QuickBASIC forecasting programs, and the methods around them, in pure Python.

>>> result = traditional([143, 108, 156, 84, 195, 144, 204, 108], 4)
>>> round(result.a, 9), round(result.b, 9), [round(value) for value in result.forecast(2)]
(100.0, 10.0, [247, 180])
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from .messages import InputError
from .methods import METHODS, fit
from .reading import read
from .result import Fit
from .series import Series

if TYPE_CHECKING:
    from .methods.comparison import Comparison
    from .methods.diagnosis import Diagnosis

__version__ = "0.1.0"
__all__ = [
    "Fit",
    "InputError",
    "Series",
    "compare",
    "diagnose",
    "fit",
    "improved",
    "read",
    "shiskin",
    "traditional",
]


def traditional(values: Any, period: int | None = None, **options: Any) -> Fit:
    """The annex's first program. Options: `arithmetic`, `converge` and `order`."""
    return fit(values, "traditional", period, **options)


def improved(values: Any, period: int | None = None, **options: Any) -> Fit:
    """The annex's program that lowers the SSE. Options: `arithmetic`, `converge` and `order`."""
    return fit(values, "improved", period, **options)


def shiskin(values: Any, period: int | None = None, **options: Any) -> Fit:
    """The annex's adaptation of Shiskin's method. Options: `arithmetic`, `converge`, `window`."""
    return fit(values, "shiskin", period, **options)


def diagnose(
    values: Any, period: int | None = None, *, times: Any = None, lags: int | None = None
) -> "Diagnosis":
    """The correlogram, the likely period and horizon, and how each trend curve does."""
    from .methods import diagnosis  # a plain `fit` starts faster without it

    return diagnosis.diagnose(values, period, times=times, lags=lags)


def compare(
    values: Any, holdout: int, period: int | None = None, *, methods: Iterable[str] = METHODS
) -> "Comparison":
    """Rank the methods by their errors on the last `holdout` values, which no fit sees."""
    from .methods import comparison

    return comparison.compare(values, holdout, period, methods=list(methods))
