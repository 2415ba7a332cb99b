"""A chart as SVG.

Positions are percentages and type is in pixels, so a chart fills any width, from a phone's to a
page's, with its labels at one size.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count, cycle, groupby

from ..messages import number
from .language import Figures, aligned, say
from .page import Chart, Trace
from .text import markup

Point = tuple[float, float]
Scale = Callable[[float], float]

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#444444", "#cc79a7")  # Okabe and Ito's, and a grey
LEFT, WIDTH = 15, 77  # of the plot, in percent
TOP, HEIGHT = 12, 210  # in pixels
BAND_OPACITY = 0.16
MAX_POINTS, MAX_MARKS = 800, 72
AXIS_LETTERS = 40  # what the horizontal axis has room for on a phone


def as_svg(chart: Chart, lang: str = "en") -> str:
    """Draw the chart, with its axes and legend."""
    runs = [_outline(trace) if trace.style == "band" else _runs(trace) for trace in chart.traces]
    colours = _colours(chart.traces)
    points = [point for trace in runs for run in trace for point in run] or [(0.0, 0.0)]
    has_bars = any(trace.style == "bars" for trace in chart.traces)
    first, last = min(x for x, _ in points), max(x for x, _ in points)
    margin = 0.6 if has_bars or first == last else (last - first) / 60
    across = _scale(first - margin, last + margin, 0, 1000)
    heights = [y for _, y in points]
    levels = _levels(heights if chart.baseline is None else [*heights, chart.baseline])
    down = _scale(levels[0], levels[-1], HEIGHT, 0)
    legend_top = TOP + HEIGHT + (52 if chart.axis else 38)
    height = legend_top + 20 * ((len(chart.traces) + 1) // 2) - 6
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="100%" height="{height}" role="img" '
        'font-family="system-ui,sans-serif" font-size="12" fill="#222">',
        f"<title>{markup(say(chart.title, lang))}</title>",
        '<rect width="100%" height="100%" fill="#fff"/>',
        *_vertical_axis(levels, down, lang),
        *_horizontal_axis(chart, first, last, across, lang),
        f'<svg x="{LEFT}%" y="{TOP}" width="{WIDTH}%" height="{HEIGHT}" overflow="visible" '
        f'viewBox="0 0 1000 {HEIGHT}" preserveAspectRatio="none" fill="none">',
    ]
    layers = sorted(zip(chart.traces, runs, colours), key=lambda layer: layer[0].style != "band")
    for trace, its_runs, colour in layers:
        placed = [[(across(x), down(y)) for x, y in run] for run in its_runs]
        parts += _drawn(
            trace.style,
            placed,
            colour,
            down(chart.baseline or 0),
            across(first + 1) - across(first),
        )
    return "\n".join(
        [*parts, "</svg>", *_legend(chart.traces, colours, legend_top, lang), "</svg>"]
    )


def _scale(low: float, high: float, start: float, end: float) -> Scale:
    return lambda value: start + (value - low) / (high - low) * (end - start)


def _runs(trace: Trace) -> list[list[Point]]:
    """The stretches between the blanks."""
    groups = groupby(zip(trace.xs, trace.ys), key=lambda point: point[1] is not None)
    runs = ([(x, float(y or 0)) for x, y in group] for is_known, group in groups if is_known)
    return [_thinned(run) for run in runs]


def _outline(band: Trace) -> list[list[Point]]:
    """Along the top of a band, and back along its bottom."""
    top, bottom = (_runs(band._replace(ys=ys))[0] for ys in (band.ys, band.lows))
    return [top + bottom[::-1]]


def _colours(traces: Sequence[Trace]) -> list[str]:
    """A band takes the colour of the trace before it."""
    colours: list[str] = []
    unused = cycle(COLOURS)
    for trace in traces:
        colours.append(colours[-1] if trace.style == "band" else next(unused))
    return colours


def _thinned(run: list[Point]) -> list[Point]:
    """A long run keeps the lowest and highest point of each slice, so no peak is lost."""
    if len(run) <= MAX_POINTS:
        return run
    size = math.ceil(2 * len(run) / MAX_POINTS)
    slices = (run[start : start + size] for start in range(0, len(run), size))
    ends = [pick(part, key=lambda point: point[1]) for part in slices for pick in (min, max)]
    return sorted({run[0], *ends, run[-1]})


def _round_steps(least: float) -> Iterator[float]:
    """1, 2, 5, 10, 20 … times a power of ten, from `least` up."""
    powers = count(math.floor(math.log10(least)))
    return (step for power in powers for m in (1, 2, 5) if (step := m * 10.0**power) >= least)


def _levels(values: Sequence[float]) -> list[float]:
    """Round levels that enclose the values.

    >>> _levels([43, 387])
    [0.0, 100.0, 200.0, 300.0, 400.0]
    """
    low, high = min(values), max(values)
    if high - low <= max(1e-12 * abs(high), 1e-300):
        low, high = low - (abs(low) / 10 or 1), high + (abs(high) / 10 or 1)
    step = next(_round_steps(high / 6 - low / 6))
    return [k * step for k in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _text(x: str, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x}" y="{y:.0f}" text-anchor="{anchor}">{markup(text)}</text>'


def _vertical_axis(levels: list[float], down: Scale, lang: str) -> Iterator[str]:
    labels = aligned(levels, 12)
    if max(map(len, labels)) > 6:
        short = [Figures(f"{v:.3g}".replace("e+0", "e").replace("e-0", "e-")) for v in levels]
        labels = short if len(set(short)) == len(short) else labels
    is_long = max(map(len, labels)) > 7  # then they sit inside the plot, above their lines
    for level, label in zip(levels, labels):
        y = TOP + down(level)
        yield f'<line x1="{LEFT}%" x2="{LEFT + WIDTH}%" y1="{y:.0f}" y2="{y:.0f}" stroke="#ddd"/>'
        if is_long:
            yield _text("0", y - 2, say(label, lang), "start")
        else:
            yield _text(f"{LEFT - 1}%", y + 4, say(label, lang), "end")


def _ticks(chart: Chart, first: float, last: float, lang: str) -> list[tuple[float, str]]:
    """As many labelled ticks as a phone has room for."""
    if chart.caption is str and (first != int(first) or last != int(last) or last - first > 1e9):
        levels = [level for level in _levels([first, last]) if first <= level <= last]
        return [(level, say(Figures(number(level)), lang)) for level in levels]
    start, end = int(first), int(last)
    room = max(2, AXIS_LETTERS // (len(say(chart.caption(end), lang)[:16]) + 2))
    least = max((end - start + 1) / room, 1)
    steps = [s for s in range(1, chart.period) if chart.period % s == 0 and s >= least]
    step = (
        steps[0] if steps else chart.period * int(next(_round_steps(max(least / chart.period, 1))))
    )
    anchor = 0 if chart.caption is str else 1  # round numbers, or in step with t = 1
    start += (anchor - start) % step
    return [(t, say(chart.caption(t), lang)[:16]) for t in range(start, end + 1, step)]


def _horizontal_axis(
    chart: Chart, first: float, last: float, across: Scale, lang: str
) -> Iterator[str]:
    bottom = TOP + HEIGHT
    for position, label in _ticks(chart, first, last, lang):
        x = f"{LEFT + WIDTH * across(position) / 1000:.2f}%"
        yield f'<line x1="{x}" x2="{x}" y1="{bottom}" y2="{bottom + 4}" stroke="#444"/>'
        yield _text(x, bottom + 17, label, "middle")
    if chart.axis:
        yield _text(f"{LEFT + WIDTH / 2}%", bottom + 33, say(chart.axis, lang), "middle")


def _stroke(style: str, colour: str, width: float = 1.6) -> str:
    dashes = ' stroke-dasharray="6 4"' if style == "dashed" else ""
    return f'stroke="{colour}" stroke-width="{width}" vector-effect="non-scaling-stroke"{dashes}'


def _drawn(
    style: str, runs: list[list[Point]], colour: str, base: float, slot: float
) -> Iterator[str]:
    points = [point for run in runs for point in run]
    if style == "bars":
        width = min(max(0.7 * slot, 1.5), 700 / max(len(points), 1))
        bars = "".join(f"M{x:.1f} {base:.1f}V{y:.1f}" for x, y in points)
        yield f'<path d="{bars}" stroke="{colour}" stroke-width="{width:.2f}"/>'
        yield f'<path d="M0 {base:.1f}H1000" {_stroke("", "#444", 1)}/>'
        return
    line = "".join("M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in run) for run in runs)
    if style == "band":
        edge = _stroke("", colour, 8 if len(points) == 2 else 0)  # one forecast has no width
        yield f'<path d="{line}Z" fill="{colour}" opacity="{BAND_OPACITY}" {edge}/>'
        return
    stroke = _stroke(style, colour, 1.6 if len(points) < 300 else 0.8)
    yield f'<path d="{line}" stroke-linejoin="round" {stroke}/>'
    if (style == "marked" and len(points) <= MAX_MARKS) or len(points) == 1:
        dots = "".join(f"M{x:.1f} {y:.1f}h0" for x, y in points)
        yield f'<path d="{dots}" stroke-linecap="round" {_stroke("", colour, 5)}/>'


def _legend(traces: Sequence[Trace], colours: list[str], top: int, lang: str) -> Iterator[str]:
    for i, (trace, colour) in enumerate(zip(traces, colours)):
        stroke = _stroke(trace.style, colour, 8 if trace.style in ("bars", "band") else 2)
        if trace.style == "band":  # it lies over the wider ones, which come after it
            depth = sum(later.style == "band" for later in traces[i:])
            stroke += f' opacity="{1 - (1 - BAND_OPACITY) ** depth:.2f}"'
        dot = f'<circle cx="12" r="3" fill="{colour}"/>' if trace.style == "marked" else ""
        name = _text("30", 4, say(trace.name, lang), "start")
        yield (
            f'<svg x="{LEFT + 41 * (i % 2)}%" y="{top + 20 * (i // 2)}" overflow="visible">'
            f'<path d="M0 0h24" {stroke}/>{dot}{name}</svg>'
        )
