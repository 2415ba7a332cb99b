"""Finding the values that break a series' pattern, so that `auto` is not misled by them.

An anomaly is a value, or a short run of values, that leaves the pattern and comes back, such as a
typing mistake or a lockdown. A step is a sudden change of level that lasts. The rules are our own.

Medians give the pattern, because a few wild values cannot move them. The trend is a running median,
and each season's effect is the median of its distances from that trend. A positive series is judged
on its logarithms, so that a value ten times too high is equally strange in any season.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, cycle, groupby, islice, pairwise
from statistics import median
from typing import NamedTuple

from ..numerics.sums import mean
from ..series import is_intermittent

RECENT_VALUES = 2_000  # only the end of a longer series is examined and forecast from
MIN_VALUES = 8  # a shorter series has no pattern to judge by
# An anomaly lies this many robust standard deviations from the pattern, and a step jumps this many.
ANOMALY_DEVIATIONS, STEP_DEVIATIONS = 5, 6
# Both must also exceed this fraction of a typical value. A very regular series would otherwise have
# anomalies that are too small to matter.
MIN_RELATIVE_SIZE = 0.2
# The last value may be the start of a step. So it is an anomaly only if it is this many times too
# large or too small, as a slip of the decimal point is.
LAST_VALUE_RATIO = 5
MAX_ANOMALY_FRACTION = 0.15  # if more values than this are unusual, then that is the pattern
MAX_PASSES = 3
MIN_STEP_LENGTH, STEP_WINDOW = 3, 5  # a step has lasted this long, and is measured over so many
# A series is erratic if its values usually differ by more than this, in logarithms, both from their
# neighbours and from those one period away.
ERRATIC_LOG_CHANGE = 0.8


class LevelStep(NamedTuple):
    """A lasting change of level. `change` is a ratio if `is_ratio`, and otherwise a difference."""

    t: int  # of the first value at the new level
    change: float
    is_ratio: bool

    def applied_to(self, value: float) -> float:
        """Return a value from before the step, moved to the new level."""
        return value * self.change if self.is_ratio else value + self.change

    def undone_in(self, value: float) -> float:
        """Return a value at the new level, moved back to the old one."""
        return value / self.change if self.is_ratio else value - self.change


class Cleaned(NamedTuple):
    """A copy of a series that follows one pattern throughout.

    Attributes:
        values: The values, with each anomaly replaced by what the pattern expects, and those before
            each step moved to the latest level.
        anomalies: The t of each anomaly.
        steps: The steps, the earliest first.
    """

    values: list[float]
    anomalies: Sequence[int] = ()
    steps: Sequence[LevelStep] = ()


def varies_in_proportion(x: Sequence[float], period: int) -> bool:
    """Tell whether ratios suit a series: it is positive, and does not leap to and from near zero.

    >>> varies_in_proportion([80, 120, 90, 110], 1), varies_in_proportion([1, 300, 1, 1, 200], 1)
    (True, False)
    """
    if min(x) <= 0:
        return False
    logs = [math.log(value) for value in x]

    def mean_change(lag: int) -> float:
        return sum(abs(new - old) for old, new in zip(logs, logs[lag:])) / (len(x) - lag)

    return any(mean_change(lag) < ERRATIC_LOG_CHANGE for lag in {1, period} if lag < len(x))


def clean(x: Sequence[float], period: int) -> Cleaned:
    """Find a series' anomalies and steps, and return a copy that has neither.

    >>> cleaned = clean([80, 120, 110, 90, 80, 6, 11, 90, *[80, 120, 110, 90] * 3], period=4)
    >>> cleaned.anomalies, [round(value) for value in cleaned.values[4:8]]
    ([6, 7], [80, 120, 110, 90])
    >>> (step,) = clean([200] * 6 + [100] * 6, period=1).steps
    >>> step.t, round(step.change, 9), step.is_ratio
    (7, 0.5, True)
    """
    if len(x) < MIN_VALUES or is_intermittent(x):
        return Cleaned(list(x))
    period = period if 2 * period <= len(x) else 1
    logs = _logarithms(x, period)
    y = x if logs is None else logs
    min_size = MIN_RELATIVE_SIZE * (median(map(abs, x)) if logs is None else 1)
    last_min_size = math.log(LAST_VALUE_RATIO) if logs else LAST_VALUE_RATIO * max(map(abs, x[:-1]))

    # Anomalies pull even a median a little. So the pattern is found again once they are replaced.
    repaired = list(y)
    for _ in range(MAX_PASSES):
        trend, seasonal = _pattern(repaired, period)
        adjusted = [value - effect for value, effect in zip(y, seasonal)]
        anomalies = _anomalies(adjusted, trend, len(x) / period, min_size, last_min_size)
        repaired = list(y)
        for t in anomalies:
            adjusted[t - 1], repaired[t - 1] = trend[t - 1], trend[t - 1] + seasonal[t - 1]
        if not anomalies:
            break

    values = list(x)
    for t in anomalies:
        values[t - 1] = repaired[t - 1] if logs is None else math.exp(repaired[t - 1])
    steps = [
        LevelStep(t, jump, False) if logs is None else LevelStep(t, math.exp(jump), True)
        for t, jump in _steps(adjusted, min_size)
    ]
    for step in steps:
        values[: step.t - 1] = map(step.applied_to, values[: step.t - 1])
    return Cleaned(values, anomalies, steps)


def _logarithms(x: Sequence[float], period: int) -> list[float] | None:
    """Return the logarithms, or None if they do not suit the series.

    A few zeros may be the anomalies themselves, so they get a logarithm far below the others.
    """
    positive = [value for value in x if value > 0]
    if min(x) < 0 or len(positive) < (1 - MAX_ANOMALY_FRACTION) * len(x):
        return None
    typical = median(positive)
    if not varies_in_proportion([value or typical for value in x], period):
        return None
    # Among small counts, a zero is an ordinary value.
    if len(positive) < len(x) and min(positive) < MIN_RELATIVE_SIZE * typical:
        return None
    low = math.log(min(positive)) - 2
    return [math.log(value) if value else low for value in x]


def _pattern(y: Sequence[float], period: int) -> tuple[list[float], list[float]]:
    """Return the trend and the seasonal effect at each t."""
    # The running median passes over any run of up to `reach` values: half a year, in months.
    reach = max(period // 2, 6 if period >= 7 else 3)
    slope = median(new - old for old, new in zip(y, y[period:])) / period

    def trend_without(effects: Sequence[float]) -> list[float]:
        return _running_median([v - effect for v, effect in zip(y, cycle(effects))], reach, slope)

    # The trend needs the seasons, and they need the trend. The usual changes give a rough start.
    changes = [new - old for old, new in pairwise(y)]
    usual_changes = [median(changes[season::period]) for season in range(period)]
    excess = mean(usual_changes)
    effects = [0.0, *accumulate(change - excess for change in usual_changes[:-1])]
    middle = median(effects)
    effects = [effect - middle for effect in effects]
    for _ in range(2 if period > 1 else 0):
        distances = [value - level for value, level in zip(y, trend_without(effects))]
        effects = [_seasonal_effect(distances[season::period]) for season in range(period)]
    return trend_without(effects), list(islice(cycle(effects), len(y)))


def _seasonal_effect(distances: list[float]) -> float:
    """Return the median. Of only two values either may be the anomaly, so the milder counts."""
    return median([*distances, 0.0] if len(distances) == 2 else distances)


def _running_median(y: Sequence[float], reach: int, slope: float) -> list[float]:
    """Return the median of the values within `reach` of each t.

    The slope is taken out first. Otherwise the shortened windows at the ends would lag behind it.
    """
    level = [value - slope * i for i, value in enumerate(y)]
    return [median(level[max(i - reach, 0) : i + reach + 1]) + slope * i for i in range(len(y))]


def _robust_deviation(distances: Sequence[float]) -> float:
    """Estimate a standard deviation from the upper quartile of some absolute distances."""
    return sorted(map(abs, distances))[3 * len(distances) // 4] / 1.15


def _changes(y: Sequence[float]) -> list[float]:
    """Return each change from one value to the next, less the usual change."""
    changes = [new - old for old, new in pairwise(y)]
    usual = median(changes)
    return [change - usual for change in changes]


def _anomalies(
    adjusted: Sequence[float],
    trend: Sequence[float],
    cycles: float,
    min_size: float,
    last_min_size: float,
) -> list[int]:
    """Return the t of each value that is far from the trend, in a run that comes back to it."""
    n, changes = len(adjusted), _changes(adjusted)
    distances = [value - level for value, level in zip(adjusted, trend)]
    # A running median often equals the value itself, so the changes measure the noise too. The
    # seasons were fitted to these same values, which hides some noise if there are few cycles.
    deviation = max(_robust_deviation(distances), _robust_deviation(changes) / math.sqrt(2))
    threshold = max(ANOMALY_DEVIATIONS * deviation * cycles / (cycles - 1), min_size)
    anomalies: list[int] = []
    for is_far, times in groupby(range(1, n + 1), lambda t: abs(distances[t - 1]) > threshold):
        run = list(times)
        if not is_far:
            continue
        if run[0] == 1 or run[-1] == n:  # only one side shows that the value left the pattern
            jump = changes[0 if run[0] == 1 else -1]
            if len(run) > 1 or abs(jump) < max(threshold, last_min_size):
                continue
        anomalies += run
    return anomalies if len(anomalies) <= max(2, MAX_ANOMALY_FRACTION * n) else []


def _steps(adjusted: Sequence[float], min_size: float) -> list[tuple[int, float]]:
    """Return the t and the size of each sudden change after which the level stays changed."""
    changes = _changes(adjusted)
    level = list(accumulate(changes, initial=0.0))  # the series without its usual change
    threshold = max(STEP_DEVIATIONS * _robust_deviation(changes), min_size)
    steps = []
    for i in range(MIN_STEP_LENGTH, len(level) - MIN_STEP_LENGTH + 1):
        jump = changes[i - 1]
        if abs(jump) > threshold:
            before, after = level[max(i - STEP_WINDOW, 0) : i], level[i : i + STEP_WINDOW]
            lasting = median(after) - median(before)
            if abs(lasting - jump) < abs(jump) / 3:
                steps.append((i + 1, lasting))
    return steps
