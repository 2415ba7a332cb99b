"""The distribution of the tracking signal, by simulation (the textbook's last exercise)."""

import math
import random
from bisect import bisect_left
from itertools import pairwise
from typing import NamedTuple

from ..limits import finite, proportion, whole
from ..messages import InputError, Text
from ..methods.smoothing.recursion import Rule, State, smooth
from ..methods.smoothing.tracking import signals
from ..numerics.sums import mean
from ..steps import Column, Quantity, Step

MAX_LENGTH = 1_000_000
BINS = 12


class Simulation(NamedTuple):
    """The settings of a simulation, and a frequency table with its summary for each signal."""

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
    """Smooth a line with normal noise, simply or, given `beta`, as Holt does.

    `shift` is added to the second half of the values, to see how the signals answer a change.
    """
    numbers = {"level": level, "slope": slope, "noise": noise, "shift": shift}
    settings = {name: finite(f"--{name}", value) for name, value in numbers.items()}
    if not (noise > 0 and proportion("--alpha", alpha) > 0):
        raise InputError("--noise and --alpha must be above zero")
    length = whole("--length", length, 100, MAX_LENGTH)
    draw = random.Random(seed).gauss
    x = [
        level + slope * t + draw(0, noise) + (shift if 2 * t > length else 0)
        for t in range(1, length + 1)
    ]
    start = State(level, 0.0 if beta is None else slope)
    forecasts = smooth(x, start, Rule(alpha, proportion("--beta", beta or 0)))[1].forecasts
    found = signals([value - forecast for value, forecast in zip(x, forecasts)], alpha)
    if not all(map(math.isfinite, found.cumulative + found.mads)):
        raise InputError("the simulated values overflow: use a smaller --level, --slope or --noise")
    return Simulation(
        {"alpha": alpha, "beta": beta, **settings, "length": length, "seed": seed},
        [
            _distribution("cumulative", Text("Cumulative signal, Y / MAD"), found.cumulative),
            _distribution("smoothed", Text("Smoothed signal, E / MAD"), found.smoothed),
        ],
    )


def _distribution(key: str, title: str, signal: list[float]) -> Step:
    values, sizes, centre, n = sorted(signal), sorted(map(abs, signal)), mean(signal), len(signal)
    edges = [values[0] + (values[-1] - values[0]) * k / BINS for k in range(BINS + 1)]
    below = [*(bisect_left(values, edge) for edge in edges[:-1]), n]
    spread = math.sqrt(mean([(value - centre) ** 2 for value in values]))
    return Step(
        title,
        over=Text("class"),
        rows=range(1, BINS + 1),
        columns=[
            Column(f"{key}.from", Text("from"), edges[:-1]),
            Column(f"{key}.to", Text("to"), edges[1:]),
            Column(f"{key}.share", "%", [100 * (high - low) / n for low, high in pairwise(below)]),
        ],
        quantities=[
            Quantity(f"{key}.mean", Text("mean"), centre),
            Quantity(f"{key}.sd", Text("standard deviation"), spread),
            Quantity(f"{key}.limit5", "K (5%)", sizes[n * 95 // 100]),
            Quantity(f"{key}.limit1", "K (1%)", sizes[n * 99 // 100]),
        ],
    )
