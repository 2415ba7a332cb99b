"""The limits on the size of the input, and the checks that validate one argument.

docs/commands.md lists the limits for users. Each `require_` function raises InputError if its check
fails. Its `name` argument is what the message calls the value, and is usually a flag: "--period".
"""

import math
from collections.abc import Collection, Hashable, Iterable
from numbers import Complex, Integral, Real
from typing import Any

from .messages import InputError, Text, as_name

# Input files
MAX_FILE_BYTES = 100_000_000
MAX_UNPACKED_BYTES = 200_000_000  # of a workbook, which is a zip archive
MAX_ODS_BYTES = 50_000_000  # of an unpacked .ods workbook, which odfpy holds whole in memory
MAX_LINE_LENGTH = 25_000_000  # characters
MAX_COLUMNS = 20_000
MAX_CELLS = 10_000_000

# Series and forecasts
MAX_VALUES = 2_000_000
MAX_MAGNITUDE = 1e150  # of a value, so that sums of squares do not overflow
MAX_PERIOD = 10_000
MAX_HORIZON = 100_000

# Slow calculations
MAX_EXACT_VALUES = 1_000  # in exact arithmetic, whose fractions grow with every operation
MAX_EXACT_PERIOD = 60
MAX_SEARCHED_VALUES = 100_000  # for a search, which passes over the data hundreds of times


def require_int(name: str, value: Any, lowest: int, highest: int) -> int:
    """Return the value as an int. It must be a whole number in the range, and not a bool."""
    is_whole = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not is_whole or not lowest <= value <= highest:
        raise InputError(
            "{name} must be a whole number from {lowest} to the limit of {highest}, not {value}",
            name=as_name(name),
            lowest=lowest,
            highest=highest,
            value=value,
        )
    return int(value)


def as_float(value: Any) -> float:
    """Return a real number as a float, and NaN for anything else, numeric text included."""
    # NumPy's complex numbers would convert to floats, losing their imaginary part.
    is_complex = not isinstance(value, float | int | Real) and isinstance(value, Complex)
    try:
        return math.nan if is_complex or isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def require_finite(name: str, value: Any) -> float:
    """Return the value as a float. It must be a real number, and neither infinite nor NaN."""
    if not math.isfinite(as_float(value)):
        raise InputError(
            "{name} must be a finite number, not {value}", name=as_name(name), value=value
        )
    return float(value)


def require_fraction(name: str, value: Any) -> float:
    """Return the value as a float. It must be from 0 to 1, inclusive."""
    if not 0 <= require_finite(name, value) <= 1:
        raise InputError("{name} must be from 0 to 1, not {value}", name=as_name(name), value=value)
    return float(value)


def require_confidence_level(value: Any) -> float:
    """Return a prediction interval's level, in percent. A fraction such as 0.95 is refused."""
    if not 1 < require_finite("--interval", value) < 100:
        raise InputError(
            "{--interval} takes percentages above 1 and below 100, such as 95, not {value}",
            value=value,
        )
    return float(value)


def require_one_of(name: str, value: Any, choices: Collection[Any]) -> None:
    """Raise InputError unless the value is one of the choices."""
    if not isinstance(value, Hashable) or value not in list(choices):
        raise InputError(
            "{name} must be one of {choices}, not '{value}'",
            name=as_name(name),
            choices=list(choices),
            value=value,
        )


def require_bool(name: str, value: Any) -> None:
    """Raise InputError unless the value is True or False. Python would take "no" for true."""
    if not isinstance(value, Hashable) or value not in (True, False):
        raise InputError(
            "{name} must be True or False, not '{value}'", name=as_name(name), value=value
        )


def require_list(name: str, value: Any) -> list[Any]:
    """Return the value as a new list. It may be any iterable except text or bytes."""
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        raise InputError("{name} must be a list, not '{value}'", name=as_name(name), value=value)
    return list(value)


def require_at_most(count: int, limit: int, what: Text) -> None:
    """Raise InputError if a count exceeds its limit. `what` names the things that are counted."""
    if count > limit:
        raise InputError("the input exceeds the limit of {limit} {what}", limit=limit, what=what)
