"""Finding the values that break a series' pattern, so that `auto` is not misled by them.

An anomaly is a value, or a short run of values, that leaves the pattern and comes back, such as a
typing mistake or a lockdown. A step is a sudden change of level that lasts. The rules are our own.

Medians give the pattern, because a few wild values cannot move them. The trend is a running median,
and each season's effect is the median of its distances from that trend. A run that is too long for
those medians is called an interruption, and is found by its jump and its return. A positive series
is judged on its logarithms, so that a value ten times too high is equally strange in any season.
"""

import math
from collections.abc import Container, Iterable, Mapping, Sequence
from itertools import accumulate, cycle, groupby, islice, pairwise, repeat
from statistics import median, median_high, median_low
from typing import NamedTuple

from ..numerics.sums import mean
from ..series import is_intermittent, without_seasonal_pairs

RECENT_VALUES = 2_000  # only the end of a longer series is examined and forecast from
MIN_VALUES = 8  # a shorter series has no pattern to judge by
# An anomaly lies this many robust standard deviations from the pattern, and a step jumps this many.
ANOMALY_DEVIATIONS, STEP_DEVIATIONS = 5, 6
# Both must also exceed this fraction of a typical value. A very regular series would otherwise have
# anomalies that are too small to matter.
MIN_RELATIVE_SIZE = 0.2
# The first or the last values may be part of a step. So they are anomalies only if they are this
# many times too large or too small, as when a decimal point is misplaced.
END_VALUE_RATIO = 5
MAX_ANOMALY_FRACTION = 0.15  # if more scattered values than this are unusual, that is the pattern
MIN_STEP_LENGTH = 3  # a new level must last for this many values to be a step or an interruption
MAX_STEPS = 3  # a series with more is taken to be one that jumps often
STEP_WINDOW = 5  # a step's size is measured on this many values at each side
# An interruption lasts at most this many values, or two periods if that is more. All of them
# together are at most this fraction of the series.
MAX_INTERRUPTION, MAX_INTERRUPTED_FRACTION = 24, 0.25
NEARBY_VALUES = 48  # the noise is measured in the whole series, and in this many values nearby
UPPER_QUARTILE = 1.15  # of the absolute value of a standard normal variable
MAX_PASSES = 3  # of refining the seasons, after they are first estimated roughly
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


class Limits(NamedTuple):
    """How large a departure from the pattern must be, on the scale on which a series is judged."""

    min_size: float  # whatever the noise is
    min_end_size: float  # the same, for the first and the last values
    noise_factor: float  # the measured noise is multiplied by this
    is_logarithmic: bool  # whether that scale is the logarithms


class Findings(NamedTuple):
    """The result of one search for anomalies and steps."""

    expected_by_t: dict[int, float]  # what the pattern expects in the place of each anomaly
    jump_by_t: dict[int, float]  # the size of each step
    regular: list[float]  # the values, with the anomalies replaced and the steps taken out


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
    stated_period, period = period, period if 2 * period <= len(x) else 1
    logs = _logarithms(x, period)
    y = x if logs is None else logs
    min_size = MIN_RELATIVE_SIZE * (median(map(abs, x)) if logs is None else 1)
    min_end_size = math.log(END_VALUE_RATIO) if logs else END_VALUE_RATIO * max(map(abs, x[2:-2]))
    # The seasons are fitted to these same values, which hides some noise if there are few cycles.
    limits = Limits(min_size, min_end_size, len(x) / (len(x) - period), logs is not None)

    # Anomalies and steps pull even a median a little. So the seasons are estimated again from the
    # values without them, and the search is repeated.
    findings = _search(y, _rough_effects(y, period), period, limits, expected_by_t={})
    if findings.expected_by_t:
        effects = _rough_effects(y, period, findings.expected_by_t)
        findings = _search(y, effects, period, limits, expected_by_t={})
    for _ in range(MAX_PASSES):
        effects = _refined_effects(findings.regular, period)
        findings = _search(y, effects, period, limits, findings.expected_by_t)
        if not findings.expected_by_t:
            break

    anomalies = sorted(findings.expected_by_t)
    if period != stated_period:
        anomalies = without_seasonal_pairs(anomalies, stated_period)
    values = list(x)
    for t in anomalies:
        expected = findings.expected_by_t[t]
        values[t - 1] = expected if logs is None else math.exp(expected)
    steps = [
        LevelStep(t, jump, False) if logs is None else LevelStep(t, math.exp(jump), True)
        for t, jump in findings.jump_by_t.items()
    ]
    for step in steps:
        values[: step.t - 1] = map(step.applied_to, values[: step.t - 1])
    if steps and not any(x[steps[-1].t - 1 :]):  # sales that have stopped have no seasons left
        values = [0.0] * len(x)
    return Cleaned(values, anomalies, steps)


def _search(
    y: Sequence[float],
    effects: Sequence[float],
    period: int,
    limits: Limits,
    expected_by_t: Mapping[int, float],
) -> Findings:
    """Find the anomalies and steps of y, given the seasons' effects and any known anomalies."""
    seasonal = list(islice(cycle(effects), len(y)))
    adjusted = _minus(y, seasonal)
    # In a season that is near zero, ordinary noise is a large ratio. So its jumps count for less.
    weights = [math.exp(min(effect, 0)) if limits.is_logarithmic else 1.0 for effect in seasonal]
    bridges = _bridges_over_interruptions(adjusted, weights, period, limits)
    adjusted = [bridges.get(t, value) for t, value in enumerate(adjusted, 1)]
    # The steps and the trend are measured without the anomalies that are already known.
    repaired = [
        expected_by_t[t] - effect if t in expected_by_t and t not in bridges else value
        for t, (value, effect) in enumerate(zip(adjusted, seasonal), 1)
    ]
    jump_by_t = _steps(repaired, weights, limits.min_size)
    shifts = list(accumulate(jump_by_t.get(t, 0.0) for t in range(1, len(y) + 1)))
    trend = _trend(_minus(repaired, shifts), period)
    expected = [level + shift + effect for level, shift, effect in zip(trend, shifts, seasonal)]
    scattered = _far_from_trend(_minus(adjusted, shifts), trend, limits)
    if scattered and limits.is_logarithmic:
        # Near zero, ordinary noise is a large ratio. So an anomaly must also pass a test in the
        # data's unit. That test is half as strict, since the high seasons inflate its noise.
        misses = _minus(map(math.exp, y), map(math.exp, expected))
        min_miss = ANOMALY_DEVIATIONS / 2 * limits.noise_factor * _robust_deviation(misses)
        scattered = [t for t in scattered if abs(misses[t - 1]) > min_miss]

    expected_by_t = {t: expected[t - 1] for t in [*bridges, *scattered]}
    without_anomalies = [expected_by_t.get(t, value) for t, value in enumerate(y, 1)]
    return Findings(expected_by_t, jump_by_t, _minus(without_anomalies, shifts))


def _minus(values: Iterable[float], amounts: Iterable[float]) -> list[float]:
    return [value - amount for value, amount in zip(values, amounts)]


def _logarithms(x: Sequence[float], period: int) -> list[float] | None:
    """Return the logarithms, or None if they do not suit the series.

    A few zeros may be the anomalies themselves, so they get a logarithm far below the others.
    """
    positive = [value for value in x if value > 0]
    if min(x) < 0 or len(positive) < (1 - MAX_ANOMALY_FRACTION) * len(x):
        return None
    if not (any(x[:MIN_STEP_LENGTH]) and any(x[-MIN_STEP_LENGTH:])):
        return None  # a step to or from zero is no ratio
    typical = median(positive)
    if not varies_in_proportion([value or typical for value in x], period):
        return None
    # Among small counts, a zero is an ordinary value.
    if len(positive) < len(x) and min(positive) < MIN_RELATIVE_SIZE * typical:
        return None
    low = math.log(min(positive)) - 2  # any amount that makes a zero stand out would do
    return [math.log(value) if value else low for value in x]


def _rough_effects(y: Sequence[float], period: int, anomalies: Container[int] = ()) -> list[float]:
    """Return each season's effect from its median first difference, which no step can move."""
    usual_changes = []
    for first in range(2, period + 2):
        times = range(first, len(y) + 1, period)
        sound_times = [t for t in times if t not in anomalies and t - 1 not in anomalies]
        usual_changes.append(_mild_median([y[t - 1] - y[t - 2] for t in sound_times or times]))
    slope = mean(usual_changes)
    effects = [0.0, *accumulate(change - slope for change in usual_changes[:-1])]
    return _minus(effects, repeat(median(effects)))


def _refined_effects(y: Sequence[float], period: int) -> list[float]:
    """Return each season's effect as its usual distance from the trend."""
    effects = _rough_effects(y, period)
    for _ in range(2 if period > 1 else 0):  # the trend needs the seasons, and they need the trend
        distances = _minus(y, _trend(_minus(y, cycle(effects)), period))
        effects = [_mild_median(distances[season::period]) for season in range(period)]
    return effects


def _mild_median(values: list[float]) -> float:
    """Return the median or, if there are two middle values, the one that is nearer to 0.

    Half of the values may be anomalies, as when two springs of four had a lockdown. The usual
    median would then lie halfway between the good values and the bad.
    """
    return min(median_low(values), median_high(values), key=abs)


def _trend(y: Sequence[float], period: int) -> list[float]:
    """Return a running median, which passes over a few wild values in a row.

    The slope is taken out first. Otherwise the shortened windows at the ends would lag behind it.
    """
    reach = max(period // 2, 6 if period >= 7 else 3)  # each window has so many values at each side
    slope = _mild_median([new - old for old, new in zip(y, y[period:])]) / period
    level = [value - slope * i for i, value in enumerate(y)]
    return [median(level[max(i - reach, 0) : i + reach + 1]) + slope * i for i in range(len(y))]


def _robust_deviation(distances: Sequence[float]) -> float:
    """Estimate a standard deviation from the upper quartile of some absolute distances.

    In a short series, anomalies may reach that quartile. So it is taken again without the far ones.
    """
    sizes = sorted(map(abs, distances))
    for _ in range(3):
        deviation = sizes[3 * len(sizes) // 4] / UPPER_QUARTILE
        sizes = [size for size in sizes if size <= 3 * deviation]
    return deviation


def _deviation_near(distances: Sequence[float], i: int) -> float:
    """Return the deviation around item i. A series that has grown may have grown noisier too."""
    first = max(min(i - NEARBY_VALUES // 2, len(distances) - NEARBY_VALUES), 0)
    return _robust_deviation(distances[first : first + NEARBY_VALUES])


def _changes(y: Sequence[float]) -> list[float]:
    """Return each change from one value to the next, less the usual change."""
    changes = [new - old for old, new in pairwise(y)]
    usual = median(changes)
    return [change - usual for change in changes]


def _far_from_trend(adjusted: Sequence[float], trend: Sequence[float], limits: Limits) -> list[int]:
    """Return the t of each value that is far from the trend, in a run that comes back to it."""
    n, changes = len(adjusted), _changes(adjusted)
    distances = [value - level for value, level in zip(adjusted, trend)]
    # A running median often equals the value itself, so the changes measure the noise too.
    deviation = max(_robust_deviation(distances), _robust_deviation(changes) / math.sqrt(2))
    threshold = max(ANOMALY_DEVIATIONS * deviation * limits.noise_factor, limits.min_size)
    anomalies: list[int] = []

    def is_far_at(t: int) -> bool:
        size = abs(distances[t - 1])
        return size > threshold and size > ANOMALY_DEVIATIONS * _deviation_near(distances, t - 1)

    for is_far, times in groupby(range(1, n + 1), is_far_at):
        run = list(times)
        if not is_far:
            continue
        if run[0] == 1 or run[-1] == n:  # only one side shows that the values left the pattern
            if len(run) >= MIN_STEP_LENGTH:
                continue
            jump = changes[len(run) - 1 if run[0] == 1 else -len(run)]
            if abs(jump) < max(threshold, limits.min_end_size):
                continue
        elif abs(changes[run[0] - 2]) < threshold / 2:  # a gradual departure is a bend in the trend
            continue
        anomalies += run
    return anomalies if len(anomalies) <= max(2, MAX_ANOMALY_FRACTION * n) else []


def _bridges_over_interruptions(
    adjusted: Sequence[float], weights: Sequence[float], period: int, limits: Limits
) -> dict[int, float]:
    """Find each run that begins with a jump, and ends where the old level returns.

    A running median would follow a long run, such as a lockdown, instead of passing over it. So the
    result has, for each t of such a run, the straight line from before the run to after it.
    """
    n, changes = len(adjusted), _changes(adjusted)
    level = list(accumulate(changes, initial=0.0))  # the series without its usual change
    deviation = _robust_deviation(changes) * limits.noise_factor
    threshold = max(STEP_DEVIATIONS * deviation, limits.min_size)
    bridges: dict[int, float] = {}
    for i in range(1, n):
        jump = changes[i - 1]
        if i in bridges or i + 1 in bridges or abs(jump) * weights[i] < threshold:
            continue
        if abs(jump) < STEP_DEVIATIONS * _deviation_near(changes, i - 1):
            continue
        before = median(level[max(i - 3, 0) : i])
        # How far each value is from the old level, in the direction of the jump.
        away = [(value - before) * math.copysign(1, jump) for value in level]
        later = range(i, min(i + max(MAX_INTERRUPTION, 2 * period) + 1, n))
        start, stop = i, next((j for j in later if abs(away[j]) < abs(jump) / 4), i)
        if stop == i:
            continue
        # A lockdown begins and ends gradually, so the run takes in the slopes at its sides.
        slope_size = max(2 * deviation, limits.min_size / 2)
        while start > 1 and away[start - 1] > max(away[start - 2], 0) + slope_size:
            start -= 1
        while stop < n - 1 and away[stop] > max(away[stop + 1], 0) + slope_size:
            stop += 1
        if stop - start >= MIN_STEP_LENGTH:
            slope = (adjusted[stop] - adjusted[start - 1]) / (stop - start + 1)
            for j in range(start, stop):
                bridges[j + 1] = adjusted[start - 1] + slope * (j - start + 1)
    return bridges if len(bridges) <= MAX_INTERRUPTED_FRACTION * n else {}


def _steps(
    adjusted: Sequence[float], weights: Sequence[float], min_size: float
) -> dict[int, float]:
    """Return, by its t, the size of each sudden change after which the level stays changed."""
    changes = _changes(adjusted)
    level = list(accumulate(changes, initial=0.0))  # the series without its usual change
    threshold = max(STEP_DEVIATIONS * _robust_deviation(changes), min_size)
    steps = {}
    for i in range(MIN_STEP_LENGTH, len(level) - MIN_STEP_LENGTH + 1):
        jump = changes[i - 1]
        if abs(jump) * min(weights[i - 1 : i + 1]) > threshold:
            before, after = level[max(i - STEP_WINDOW, 0) : i], level[i : i + STEP_WINDOW]
            lasting = median(after) - median(before)
            stands_out = abs(jump) > STEP_DEVIATIONS * _deviation_near(changes, i - 1)
            if stands_out and abs(lasting - jump) < abs(jump) / 3:
                steps[i + 1] = lasting
    if len(steps) > MAX_STEPS:  # only the jumps that dwarf the others are steps
        common_size = sorted(map(abs, steps.values()))[-MAX_STEPS - 1]
        return {t: size for t, size in steps.items() if abs(size) > 3 * common_size}
    return steps
