"""Where a chart's axes have their marks, and what these say."""

import math
from collections.abc import Iterator, Sequence
from itertools import count

from ..messages import number
from .language import Figures, aligned, say
from .page import Chart


def _round_steps(least: float) -> Iterator[float]:
    """1, 2, 5, 10, 20 … times a power of ten, from `least` up."""
    powers = count(math.floor(math.log10(least)))
    return (step for power in powers for m in (1, 2, 5) if (step := m * 10.0**power) >= least)


def round_levels(values: Sequence[float]) -> list[float]:
    """Round levels that enclose the values.

    >>> round_levels([43, 387])
    [0.0, 100.0, 200.0, 300.0, 400.0]
    """
    low, high = min(values), max(values)
    if high - low <= max(1e-12 * abs(high), 1e-300):
        low, high = low - (abs(low) / 10 or 1), high + (abs(high) / 10 or 1)
    step = next(_round_steps(high / 6 - low / 6))
    return [k * step for k in range(math.floor(low / step), math.ceil(high / step) + 1)]


def level_labels(levels: Sequence[float], lang: str) -> list[str]:
    """The levels in few letters."""
    labels = aligned(levels, 12)
    if max(map(len, labels)) > 6:
        short = [Figures(f"{v:.3g}".replace("e+0", "e").replace("e-0", "e-")) for v in levels]
        labels = short if len(set(short)) == len(short) else labels
    return [say(label, lang) for label in labels]


def ticks(
    chart: Chart, first: float, last: float, letters: int, lang: str
) -> list[tuple[float, str]]:
    """As many labelled ticks as so many letters have room for."""
    if chart.caption is str and (first != int(first) or last != int(last) or last - first > 1e9):
        levels = [level for level in round_levels([first, last]) if first <= level <= last]
        return [(level, say(Figures(number(level)), lang)) for level in levels]
    start, end = int(first), int(last)
    room = max(2, letters // (len(say(chart.caption(end), lang)[:16]) + 2))
    least = max((end - start + 1) / room, 1)
    steps = [s for s in range(1, chart.period) if chart.period % s == 0 and s >= least]
    periods = math.ceil(
        least / chart.period
    )  # of years, any few will do; otherwise, a round number
    is_few = chart.period > 1 and periods < 5
    step = (
        steps[0]
        if steps
        else chart.period * (periods if is_few else int(next(_round_steps(periods))))
    )
    anchor = 0 if chart.caption is str else 1  # round numbers, or in step with t = 1
    start += (anchor - start) % step
    return [(t, say(chart.caption(t), lang)[:16]) for t in range(start, end + 1, step)]
