"""The one rule for outliers. The slides warn of them and give no rule, so this one is ours.

A value is an outlier if the series jumps to it and straight back, both times by far more than it
usually changes at that season. A lasting shift is none.
"""

import math
from collections.abc import Sequence
from itertools import cycle, pairwise
from statistics import median

from .limits import MAX_SEARCHED_VALUES

FAR = 5  # standard deviations of the changes
USUAL, DEVIATIONS_AT_USUAL = 0.8, 1.28  # 80% of normal changes lie within 1.28 deviations
LEAST_VALUES = 8
SAMPLE = 1_500  # values that are enough to choose the scale
RARE = 0.04  # if more of the values stand out, that is what the series is like


def outliers_of(x: Sequence[float], period: int) -> list[int]:
    """The t of each outlier.

    >>> outliers_of([80, 120, 110, 90] * 2 + [80, 1200, 110, 90, 80, 120, 110, 90], 4)
    [10]
    """
    if len(x) < LEAST_VALUES:
        return []
    skipped, x = max(len(x) - MAX_SEARCHED_VALUES, 0), x[-MAX_SEARCHED_VALUES:]
    period = period if len(x) > 2 * period else 1
    y = _steadier_scale(x, period)
    surprises, spread = _surprises(y, period)
    limit = max(FAR * spread, 1e-9 * max(max(y), -min(y)))  # rounding noise is no outlier
    far = [t for t, surprise in enumerate(surprises, 2) if abs(surprise) > limit]
    found = [skipped + t for t in sorted({1, *far}) if _is_spike(t, y, surprises, limit, period)]
    return found if len(found) <= max(2, RARE * len(x)) else []


def _steadier_scale(x: Sequence[float], period: int) -> Sequence[float]:
    """The values or their logarithms, whichever change more steadily."""
    positive = [value for value in x if value > 0]
    if len(x) - len(positive) > max(1, RARE * len(x)):
        return x
    tiny = math.log(min(positive)) - 2  # a rare zero or minus sign may be the mistake itself
    logs, count = [math.log(value) if value > 0 else tiny for value in x], max(SAMPLE, 3 * period)
    as_ratios = _surprises(logs[:count], period)[1] * math.exp(median(logs[:count]))
    return logs if as_ratios <= _surprises(x[:count], period)[1] else x


def _surprises(y: Sequence[float], period: int) -> tuple[list[float], float]:
    """Each change less its season's median change, and their spread, which no outlier can drag."""
    changes = [after - before for before, after in pairwise(y)]
    usual = [median(changes[season::period]) for season in range(period)]
    surprises = [change - expected for change, expected in zip(changes, cycle(usual))]
    # The middle one of an odd count is its own median, and would pass for a calm change.
    zeros = sum(len(range(season, len(changes), period)) % 2 for season in range(period))
    sizes = sorted(map(abs, surprises))[zeros:]
    return surprises, sizes[int(USUAL * (len(sizes) - 1))] / DEVIATIONS_AT_USUAL


def _is_spike(
    t: int, y: Sequence[float], surprises: list[float], limit: float, period: int
) -> bool:
    if t in (1, len(y)):  # with one neighbour, it takes twice the jump, and a calm change beside it
        jump, beside = (surprises[0], surprises[1]) if t == 1 else (surprises[-1], surprises[-2])
        return abs(jump) > 2 * limit and abs(beside) < abs(jump) / 5
    there, back = surprises[t - 2], -surprises[t - 1]
    if (there > 0) != (back > 0) or abs(back) <= limit:
        return False
    # Of only two years, both stand off their median. The outlier also stands off its neighbours.
    height = (2 * y[t - 1] - y[t - 2] - y[t]) / (there + back)
    return len(y) > 3 * period + 1 or height > 1
