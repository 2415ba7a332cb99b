"""Simulate the distribution of the tracking signals, as the textbook's last exercise asks.

A tracking signal warns that a smoother's forecasts have become biased. It divides the sum of the
errors Y, or their smoothed mean E, by their smoothed mean absolute deviation (MAD). An alarm is
raised when the signal's absolute value exceeds a limit K at two consecutive times.

The simulation smooths a straight line with normal noise. It tabulates each signal, and finds the
limits K that 5% and 1% of its values exceed. If the level is given a sudden shift, the simulation
also estimates the type II error: how often, and for how long, the shift raises no alarm.
"""

import math
import random
from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ..limits import require_finite, require_fraction, require_int
from ..messages import InputError, Text
from ..methods.recursion import State, UpdateRule, smooth
from ..methods.tracking import Signals, tracking_signals
from ..numerics.sums import mean
from ..output.page import Block, Page, Paragraph, step_blocks
from ..result import Column, Quantity, Step

MIN_LENGTH, MAX_LENGTH = 100, 1_000_000
BIN_COUNT = 12  # the classes of a frequency table
SIGNIFICANCE_LEVELS = (5, 1)  # in percent
SIGNAL_TITLES = {  # by the signal's field in Signals
    "cumulative": Text("Cumulative signal, Y / MAD"),
    "smoothed": Text("Smoothed signal, E / MAD"),
}

# The type II error is estimated from many short runs, each with one shift.
MIN_SHORT_RUNS, MAX_SHORT_RUNS = 200, 2_000
VALUES_BEFORE_SHIFT, VALUES_AFTER_SHIFT = 50, 30
TABULATED_DELAYS = (2, 3, 4, 5, 7, 10, 15, 20, VALUES_AFTER_SHIFT)


class Process(NamedTuple):
    """The line level + slope·t with normal noise, and the smoother that forecasts it.

    Attributes:
        level: The line's intercept.
        slope: The line's slope.
        noise: The standard deviation of the noise.
        alpha: The smoothing parameter of the level, and of the tracking signals.
        beta: The smoothing parameter of Holt's slope, or None for simple smoothing.
    """

    level: float
    slope: float
    noise: float
    alpha: float
    beta: float | None

    def draw_signals(
        self, generator: random.Random, length: int, shift: float, shift_after: int
    ) -> Signals:
        """Draw `length` values, smooth them, and return the tracking signals of the errors.

        `shift` is added to each value after the time `shift_after`.
        """
        x = [
            self.level
            + self.slope * t
            + generator.gauss(0, self.noise)
            + (shift if t > shift_after else 0)
            for t in range(1, length + 1)
        ]
        start = State(self.level, 0.0 if self.beta is None else self.slope)
        _, history = smooth(x, start, UpdateRule(self.alpha, self.beta or 0.0))
        errors = [value - forecast for value, forecast in zip(x, history.forecasts)]
        return tracking_signals(errors, self.alpha)


class Simulation(NamedTuple):
    """The settings of a simulation, by name, and its tables."""

    settings: dict[str, float | None]
    steps: list[Step]


def simulate(
    *,
    alpha: float = 0.1,
    beta: float | None = None,
    level: float = 100.0,
    slope: float = 0.0,
    noise: float = 1.0,
    shift: float = 0.0,
    length: int = 100_000,
    seed: int = 1,
) -> Simulation:
    """Simulate one run of `length` values, and return a frequency table of each tracking signal.

    `Process` describes the first five arguments. `shift` is added to the second half of the run.
    If it is not zero, each signal also gets a table of the shifts that it misses.
    """
    numbers = {"level": level, "slope": slope, "noise": noise, "shift": shift}
    line_settings = {name: require_finite(f"--{name}", value) for name, value in numbers.items()}
    if not (noise > 0 and require_fraction("--alpha", alpha) > 0):
        raise InputError("{--noise} and {--alpha} must be above zero")
    length = require_int("--length", length, MIN_LENGTH, MAX_LENGTH)
    process = Process(
        level, slope, noise, alpha, None if beta is None else require_fraction("--beta", beta)
    )
    generator, half = random.Random(seed), length // 2
    signals = process.draw_signals(generator, length, shift, shift_after=half)
    if not all(map(math.isfinite, signals.cumulative + signals.mads)):
        raise InputError(
            "the simulated values overflow: use a smaller {--level}, {--slope} or {--noise}"
        )
    steps = [_frequency_step(key, getattr(signals, key), bool(shift)) for key in SIGNAL_TITLES]
    if shift:
        run_count = min(max(length // 100, MIN_SHORT_RUNS), MAX_SHORT_RUNS)
        run_length = VALUES_BEFORE_SHIFT + VALUES_AFTER_SHIFT
        short_runs = [
            process.draw_signals(generator, run_length, shift, VALUES_BEFORE_SHIFT)
            for _ in range(run_count)
        ]
        for key in SIGNAL_TITLES:
            steps.append(_missed_shifts_step(key, getattr(signals, key)[:half], short_runs))
    return Simulation(
        {"alpha": alpha, "beta": beta, **line_settings, "length": length, "seed": seed}, steps
    )


def simulation_page(simulation: Simulation) -> Page:
    """Return the page of `simulate`: the settings, and then the tables."""
    settings = [
        Text("--{name} {value}", name=name, value=value)
        for name, value in simulation.settings.items()
        if value is not None
    ]
    blocks: list[Block] = [Paragraph(Text("Settings: {settings}.", settings=settings))]
    blocks += [block for step in simulation.steps for block in step_blocks(step)]
    return Page(Text("Simulated tracking signals"), blocks)


def _frequency_step(key: str, signal: list[float], has_shift: bool) -> Step:
    """Return a signal's frequency table, with its mean, standard deviation and limits K."""
    ordered, signal_mean, half = sorted(signal), mean(signal), len(signal) // 2
    lowest, highest = ordered[0], ordered[-1]
    edges = [lowest + (highest - lowest) * k / BIN_COUNT for k in range(BIN_COUNT + 1)]
    deviation = math.sqrt(mean([(value - signal_mean) ** 2 for value in ordered]))
    title = SIGNAL_TITLES[key]
    columns = [
        Column(f"{key}.from", Text("from"), edges[:-1]),
        Column(f"{key}.to", Text("to"), edges[1:]),
        Column(f"{key}.share", "%", _bin_percentages(signal, edges)),
    ]
    if has_shift:
        title = Text("{title}: the whole run, and before and after the shift", title=title)
        columns += [
            Column(f"{key}.before", Text("% before"), _bin_percentages(signal[:half], edges)),
            Column(f"{key}.after", Text("% after"), _bin_percentages(signal[half:], edges)),
        ]
    limits = [
        Quantity(f"{key}.limit{percent}", f"K ({percent}%)", _control_limit(signal, percent))
        for percent in SIGNIFICANCE_LEVELS
    ]
    return Step(
        title,
        over=Text("class"),
        rows=range(1, BIN_COUNT + 1),
        columns=columns,
        quantities=[
            Quantity(f"{key}.mean", Text("mean"), signal_mean),
            Quantity(f"{key}.sd", Text("standard deviation"), deviation),
            *limits,
        ],
        reason=Text(
            "The distribution of a signal on data that the model suits shows how large it can get "
            "by chance. The limits K are the sizes that it exceeds 5 times and once in 100."
        ),
    )


def _bin_percentages(signal: Sequence[float], edges: Sequence[float]) -> list[float]:
    """Return the percentage of the values in each bin. The last bin includes its upper edge.

    >>> _bin_percentages([0, 1, 1, 2], edges=[0, 1, 2])
    [25.0, 75.0]
    """
    ordered = sorted(signal)
    counts_below = [*(bisect_left(ordered, edge) for edge in edges[:-1]), len(ordered)]
    return [100 * (high - low) / len(ordered) for low, high in pairwise(counts_below)]


def _control_limit(signal: Sequence[float], percent: int) -> float:
    """Return the limit K that the signal's absolute value exceeds `percent` times in 100."""
    return sorted(map(abs, signal))[len(signal) * (100 - percent) // 100]


def _missed_shifts_step(
    key: str, unshifted_signal: Sequence[float], short_runs: Sequence[Signals]
) -> Step:
    """Return the table of the percentage of the shifts that have raised no alarm after each delay.

    The limits K come from `unshifted_signal`, which is the long run before its shift.
    """
    columns, quantities = [], []
    for percent in SIGNIFICANCE_LEVELS:
        limit = _control_limit(unshifted_signal, percent)
        outcomes = [_alarm_delay(getattr(run, key), limit) for run in short_runs]
        delays = [delay for delay in outcomes if delay is not None]
        alarm_counts = [sum(delay <= elapsed for delay in delays) for elapsed in TABULATED_DELAYS]
        missed = [100 - 100 * count / len(short_runs) for count in alarm_counts]
        columns.append(
            Column(f"{key}.missed{percent}", Text("% missed at K ({risk}%)", risk=percent), missed)
        )
        limit_heading = Text("K ({risk}%) before the shift", risk=percent)
        delay_heading = Text("mean delay of the alarms at K ({risk}%)", risk=percent)
        quantities += [
            Quantity(f"{key}.calm_limit{percent}", limit_heading, limit),
            Quantity(f"{key}.delay{percent}", delay_heading, mean(delays) if delays else None),
        ]
    return Step(
        Text(
            "{title}: missed shifts, in {count} runs with one shift each",
            title=SIGNAL_TITLES[key],
            count=len(short_runs),
        ),
        Text("a shift counts as missed until the signal exceeds K twice in a row"),
        over=Text("values since"),
        rows=TABULATED_DELAYS,
        columns=columns,
        quantities=quantities,
        reason=Text(
            "A higher limit gives fewer false alarms, but takes longer to notice a real change."
        ),
    )


def _alarm_delay(signal: Sequence[float], limit: float) -> int | None:
    """Return how many values after a short run's shift the first alarm comes, or None."""
    consecutive_pairs = pairwise(map(abs, signal[VALUES_BEFORE_SHIFT:]))
    for delay, pair in enumerate(consecutive_pairs, start=2):
        if min(pair) > limit:
            return delay
    return None
