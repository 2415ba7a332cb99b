"""Where an arithmetic has too few digits, or too small a range, for a series."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...messages import InputError, Text
from ...series import Series

# At these ratios of largest to smallest value, a running sum keeps three digits of the latter.
SAFE_RANGE = {"double": 1e12, "quickbasic": 1e4}
SAFE_SINGLE_LENGTH = 2_000
SMALLEST_SINGLE_VALUE = 1e-15  # errors in its fourth digit have squares of 1e-38, where singles end


def precision_warnings(series: Series, arithmetic: str) -> list[str]:
    """Warn where the running sums of this arithmetic lose too many digits."""
    if arithmetic == "quickbasic" and len(series) > SAFE_SINGLE_LENGTH:
        return [Text("single precision loses digits over so many values: use --arithmetic double")]
    low, high = min(series.values), max(series.values)
    if arithmetic == "quickbasic" and 0 < max(high, -low) < SMALLEST_SINGLE_VALUE:
        return [
            Text(
                "values this small, or their squares, underflow in single precision: change the "
                "unit, or use --arithmetic double"
            )
        ]
    if low <= 0:
        sizes = [abs(value) for value in series.values if value] or [1.0]
        low, high = min(sizes), max(sizes)
    if arithmetic == "exact" or high / low < SAFE_RANGE[arithmetic]:
        return []
    return [
        Text(
            "the values range from {low} to {high}, so running sums lose the small ones: "
            "use --arithmetic exact",
            low=low,
            high=high,
        )
    ]


@contextmanager
def blaming_precision(series: Series, arithmetic: str) -> Iterator[None]:
    """If the work fails where digits were lost, say so, and do not blame the data's trend."""
    try:
        yield
    except (InputError, ArithmeticError) as error:
        is_large = isinstance(error, OverflowError) and max(map(abs, series.values)) > 1
        causes = [] if is_large else precision_warnings(series, arithmetic)
        if not causes:
            raise
        raise InputError("the fit fails, and {cause}", cause=causes[0]) from None
