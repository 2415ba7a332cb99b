"""Drawing a Chart as SVG.

Horizontal positions are percentages, and text is sized in pixels. So a chart fills any width, from
a phone's to a page's, and its labels stay the same size. The traces are drawn in an inner <svg>,
PLOT_WIDTH units wide, which is stretched to fit.

There are no scripts. CSS chooses among three sets of labels for the horizontal axis, and shows a
tooltip with the values under the pointer.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import count, cycle, groupby, pairwise, zip_longest

from ..messages import NumberText, format_number
from .language import align_decimals, has_decimal_comma, localise
from .page import Arrow, Chart, Trace
from .text import escape_html

Point = tuple[float, float]
Segment = list[Point]  # consecutive points of a trace, with no missing value between them
Scale = Callable[[float], float]  # converts a value of the data to a position in the plot

# A grey, and six colours that colour-blind readers can tell apart (Okabe and Ito, 2008).
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#444444", "#cc79a7", "#e69f00", "#56b4e9")
FAINT_COLOUR = "#a3a9b0"
BAND_OPACITY = 0.16
PLOT_TOP, PLOT_HEIGHT = 12, 270  # in pixels
PLOT_WIDTH = 1000  # in the inner <svg>'s units, so dividing a position by 10 gives a percentage
MAX_POINTS = 800  # a longer segment is thinned out
MAX_DOTS = 72  # a "marked" trace with more points is drawn as a plain line
MAX_TOOLTIPS = 300  # more would be too close together to point at
MAX_X_LABEL_LENGTH = 16  # a longer label is cut short
MAX_Y_LABEL_LENGTH = 6  # a longer label does not fit in the left margin
# How many characters fit along the horizontal axis, at each of the widths in CHART_STYLE.
AXIS_CHARACTERS = {"narrow": 38, "medium": 68, "wide": 104}

# The class "reading" is a tooltip, together with the invisible strip that triggers it.
CHART_STYLE = """
.bp figure{margin:1.2rem 0;break-inside:avoid;container-type:inline-size}
.bp figcaption{font-weight:600}
.bp .chart{display:block;overflow:visible;margin-left:50px;width:calc(100% - 72px)}
.bp .legend{display:flex;flex-wrap:wrap;gap:0 1.2rem;margin-left:50px;font-size:.8rem}
.bp .medium,.bp .wide,.bp .reading :not(rect){display:none}
@container (min-width:560px){.bp .narrow{display:none}.bp .medium{display:inline}}
@container (min-width:820px){.bp .medium{display:none}.bp .wide{display:inline}}
.bp .reading rect{fill:transparent}
.bp .reading:hover *{display:inline}
.bp .reading line{stroke:#666;pointer-events:none}
.bp .reading text{font-size:13px;paint-order:stroke;stroke:#fff;stroke-width:7;
stroke-linejoin:round;pointer-events:none}
.bp .reading tspan:first-child{font-weight:600}
"""


def as_svg(chart: Chart, lang: str = "en", has_tooltips: bool = True) -> str:
    """Return the chart as an <svg> element. Its labels need the margins that CHART_STYLE sets."""
    segments_by_trace = [
        [_band_outline(trace)] if trace.style == "band" else _segments(trace)
        for trace in chart.traces
    ]

    first, last, x_scale = _horizontal_scale(chart)
    ys = [y for segments in segments_by_trace for segment in segments for _, y in segment] or [0.0]
    y_ticks = _round_ticks(ys if chart.baseline is None else [*ys, chart.baseline])
    y_scale = _linear_scale(y_ticks[0], y_ticks[-1], PLOT_HEIGHT, 0)  # in SVG, y grows downwards

    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" class="chart" width="100%" '
        f'height="{PLOT_TOP + PLOT_HEIGHT + (40 if chart.axis else 24)}" role="img" '
        'font-size="12" fill="#222">',
        f"<title>{escape_html(localise(chart.title, lang))}</title>",
        *_y_axis(y_ticks, y_scale, lang),
        *_x_axis(chart, first, last, x_scale, lang),
        f'<svg y="{PLOT_TOP}" width="100%" height="{PLOT_HEIGHT}" overflow="visible" '
        f'viewBox="0 0 {PLOT_WIDTH} {PLOT_HEIGHT}" preserveAspectRatio="none" fill="none">',
    ]
    layers = zip(chart.traces, segments_by_trace, _colours(chart.traces))
    bands_first = sorted(layers, key=lambda layer: layer[0].style != "band")  # behind the lines
    for trace, segments, colour in bands_first:
        scaled = [[(x_scale(x), y_scale(y)) for x, y in segment] for segment in segments]
        if trace.style == "bars":
            spacing = x_scale(first + 1) - x_scale(first)
            parts += _bar_paths(scaled, colour, y_scale(chart.baseline or 0), spacing)
        elif trace.style != "rings":
            paths = "\n".join(_line_paths(scaled, colour, trace.style))
            parts.append(_rising(paths, y_scale(0) - y_scale(trace.rise)) if trace.rise else paths)
    parts.append("</svg>")
    ringed = [
        point for each in chart.traces if each.style == "rings" for point in zip(each.xs, each.ys)
    ]
    parts += [
        _ring(x_scale(x) / 10, PLOT_TOP + y_scale(y or 0)) for x, y in [*chart.rings, *ringed]
    ]
    if chart.arrow:
        parts.append(_arrow(chart.arrow, x_scale, y_scale, lang))
    return "\n".join([*parts, *(_tooltips(chart, lang) if has_tooltips else ()), "</svg>"])


def legend_html(traces: Sequence[Trace], lang: str) -> str:
    """Return a chart's legend. It is HTML rather than SVG, so that it wraps on a narrow screen."""
    entries = []
    for i, (trace, colour) in enumerate(zip(traces, _colours(traces))):
        stroke = _stroke(trace.style, colour, 8 if trace.style in ("bars", "band") else 2)
        if trace.style == "band":
            # The later bands are wider, and overlap this one. Show their combined shade.
            overlapping = sum(later.style == "band" for later in traces[i:])
            stroke += f' opacity="{1 - (1 - BAND_OPACITY) ** overlapping:.2f}"'
        dot = (
            f'<circle cx="12" cy="5" r="3" fill="{colour}"/>'
            if trace.style in ("marked", "dots")
            else ""
        )
        line = "" if trace.style == "dots" else f'<path d="M0 5h24" {stroke}/>'
        if trace.style == "rings":
            line = '<circle class="ring" cx="12" cy="5" r="4" fill="none" stroke="#222"/>'
        sample = f'<svg width="24" height="10" aria-hidden="true">{line}{dot}</svg>'
        entries.append(f"<span>{sample} {escape_html(localise(trace.name, lang))}</span>")
    return f'<div class="legend">{"".join(entries)}</div>'


def _horizontal_scale(chart: Chart) -> tuple[float, float, Scale]:
    """Return the first and the last horizontal value of a chart, and the scale that places them."""
    xs = [x for trace in chart.traces for x in trace.xs] or [0.0]
    first, last = min(xs), max(xs)
    has_bars = any(trace.style == "bars" for trace in chart.traces)
    margin = 0.6 if has_bars or first == last else (last - first) / 80
    return first, last, _linear_scale(first - margin, last + margin, 0, PLOT_WIDTH)


def _linear_scale(low: float, high: float, start: float, end: float) -> Scale:
    """Return the linear function that maps `low` to `start`, and `high` to `end`."""
    return lambda value: start + (value - low) / (high - low) * (end - start)


# Traces


def _segments(trace: Trace) -> list[Segment]:
    """Split a trace at its missing values."""
    groups = groupby(zip(trace.xs, trace.ys), key=lambda point: point[1] is not None)
    return [_thinned([(x, float(y or 0)) for x, y in points]) for has_y, points in groups if has_y]


def _band_outline(band: Trace) -> Segment:
    """Return the points along the top of a band, and then back along its bottom."""
    top = _segments(band)[0]
    bottom = _segments(band._replace(ys=band.lows))[0]
    return top + bottom[::-1]


def _thinned(segment: Segment) -> Segment:
    """Reduce a long segment to the lowest and highest point of each slice, so no peak is lost."""
    if len(segment) <= MAX_POINTS:
        return segment
    length = math.ceil(2 * len(segment) / MAX_POINTS)
    slices = (segment[start : start + length] for start in range(0, len(segment), length))
    extremes = [pick(part, key=lambda point: point[1]) for part in slices for pick in (min, max)]
    return sorted({segment[0], *extremes, segment[-1]})


def _colours(traces: Sequence[Trace]) -> list[str]:
    """Return a colour for each trace. A band takes the colour of the trace before it."""
    colours: list[str] = []
    palette = cycle(COLOURS)
    for trace in traces:
        if trace.style == "faint":
            colours.append(FAINT_COLOUR)
        else:
            colours.append(colours[-1] if trace.style == "band" else next(palette))
    return colours


def _bar_paths(
    segments: list[Segment], colour: str, baseline: float, spacing: float
) -> Iterator[str]:
    """Yield the <path> of a trace's bars, and that of the line at which they start."""
    points = [point for segment in segments for point in segment]
    max_width = 700 / max(len(points), 1)  # together, the bars cover at most 70% of the plot
    width = min(max(0.7 * spacing, 1.5), max_width)
    bars = "".join(f"M{x:.1f} {baseline:.1f}V{y:.1f}" for x, y in points)
    yield f'<path d="{bars}" stroke="{colour}" stroke-width="{width:.2f}"/>'
    yield f'<path d="M0 {baseline:.1f}H{PLOT_WIDTH}" {_stroke("", "#444", 1)}/>'


def _line_paths(segments: list[Segment], colour: str, style: str) -> Iterator[str]:
    """Yield the <path> of a band, or those of a line and its dots."""
    points = [point for segment in segments for point in segment]
    line = "".join("M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in segment) for segment in segments)
    if style == "band":
        # The band of a single forecast has no area, so a thick edge makes it visible.
        edge = _stroke("", colour, 8 if len(points) == 2 else 0)
        yield f'<path d="{line}Z" fill="{colour}" opacity="{BAND_OPACITY}" {edge}/>'
        return
    stroke = _stroke(style, colour, 1.6 if len(points) < 300 else 0.8)
    if style != "dots":
        yield f'<path d="{line}" stroke-linejoin="round" {stroke}/>'
    if style == "dots" or (style == "marked" and len(points) <= MAX_DOTS) or len(points) == 1:
        # A dot is a line of no length with round ends. A circle would be stretched with the plot.
        dots = "".join(f"M{x:.1f} {y:.1f}h0" for x, y in points)
        yield f'<path d="{dots}" stroke-linecap="round" {_stroke("", colour, 5)}/>'


def _stroke(style: str, colour: str, width: float) -> str:
    """Return the attributes of a line whose width, in pixels, is not stretched with the plot."""
    dashes = ' stroke-dasharray="6 4"' if style == "dashed" else ""
    return f'stroke="{colour}" stroke-width="{width}" vector-effect="non-scaling-stroke"{dashes}'


# Marks that point something out


def _rising(paths: str, pixels: float) -> str:
    """Group a trace's paths, and tell the web page's style sheet how far below they started."""
    return f'<g class="rising" style="--start:{pixels:.1f}px">{paths}</g>'


def _ring(percent: float, y: float) -> str:
    return (
        f'<circle class="ring" cx="{percent:.2f}%" cy="{y:.1f}" r="6" fill="none" stroke="#222"/>'
    )


def _arrow(arrow: Arrow, x_scale: Scale, y_scale: Scale, lang: str) -> str:
    """Return an arrow in an <svg> of its own, whose pixels are not stretched with the plot."""
    start, end = (PLOT_TOP + y_scale(y) for y in (arrow.start, arrow.end))
    back = 6 if end < start else -6  # from the tip to the ends of its two barbs
    path = f"M0 {start:.1f}V{end:.1f}m-4 {back}l4 {-back}l4 {back}"
    label = _text_element("8", (start + end) / 2, localise(arrow.label, lang), "start")
    return (
        f'<svg class="arrow" x="{x_scale(arrow.x) / 10:.2f}%" overflow="visible">'
        f'<path d="{path}" fill="none" stroke="#222" stroke-width="2"/>{label}</svg>'
    )


# Axes


def _y_axis(ticks: list[float], y_scale: Scale, lang: str) -> Iterator[str]:
    """Yield a grid line and a label for each tick."""
    labels = _y_labels(ticks, lang)
    fits_margin = max(map(len, labels)) <= MAX_Y_LABEL_LENGTH
    for tick, label in zip(ticks, labels):
        y = PLOT_TOP + y_scale(tick)
        yield f'<line x2="100%" y1="{y:.0f}" y2="{y:.0f}" stroke="#ddd"/>'
        if fits_margin:
            yield _text_element("-6", y + 4, label, "end")
        else:  # inside the plot, above the grid line
            yield _text_element("0", y - 2, label, "start")


def _y_labels(ticks: Sequence[float], lang: str) -> list[str]:
    """Return the ticks' labels. Long ones are shortened, as to 2e6, if they then still differ."""
    labels = align_decimals(ticks, 12)
    if max(map(len, labels)) > MAX_Y_LABEL_LENGTH:
        short = [NumberText(f"{y:.3g}".replace("e+0", "e").replace("e-0", "e-")) for y in ticks]
        if len(set(short)) == len(short):
            labels = short
    return [localise(label, lang) for label in labels]


def _x_axis(chart: Chart, first: float, last: float, x_scale: Scale, lang: str) -> Iterator[str]:
    """Yield a group of labelled ticks for each of the three widths, and then the axis's title."""
    bottom = PLOT_TOP + PLOT_HEIGHT
    for width_class, characters in AXIS_CHARACTERS.items():
        yield f'<g class="{width_class}">'
        for position, label in _x_ticks(chart, first, last, characters, lang):
            x = f"{x_scale(position) / 10:.2f}%"
            yield f'<line x1="{x}" x2="{x}" y1="{bottom}" y2="{bottom + 4}" stroke="#444"/>'
            yield _text_element(x, bottom + 17, label, "middle")
        yield "</g>"
    if chart.axis:
        yield _text_element("50%", bottom + 34, localise(chart.axis, lang), "middle")


def _x_ticks(
    chart: Chart, first: float, last: float, characters: int, lang: str
) -> list[tuple[float, str]]:
    """Return the position and the label of each tick, for an axis that is `characters` wide."""
    is_numeric = chart.caption is str
    if is_numeric and (first != int(first) or last != int(last) or last - first > 1e9):
        ticks = [tick for tick in _round_ticks([first, last]) if first <= tick <= last]
        return [(tick, localise(NumberText(format_number(tick)), lang)) for tick in ticks]

    def label(t: int) -> str:
        return localise(chart.caption(t), lang)[:MAX_X_LABEL_LENGTH]

    start, end = int(first), int(last)
    max_ticks = max(2, characters // (len(label(end)) + 2))
    step = _seasonal_step(max((end - start + 1) / max_ticks, 1), chart.period)
    origin = 0 if is_numeric else 1  # ticks fall on round numbers, or in step with t = 1
    start += (origin - start) % step
    return [(t, label(t)) for t in range(start, end + 1, step)]


def _seasonal_step(min_step: float, period: int) -> int:
    """Return a step between ticks, of at least `min_step`: a divisor or a multiple of the period.

    >>> [_seasonal_step(min_step, 12) for min_step in (2.5, 7, 30, 70)]
    [3, 12, 36, 120]
    """
    for step in range(1, period):
        if period % step == 0 and step >= min_step:
            return step
    periods = math.ceil(min_step / period)
    if period > 1 and periods < 5:  # every 3 or 4 years reads well, although neither is round
        return period * periods
    return period * int(_round_step(periods))


def _round_ticks(values: Sequence[float]) -> list[float]:
    """Return a few evenly spaced round numbers whose range covers the values.

    >>> _round_ticks([43, 387])
    [0.0, 100.0, 200.0, 300.0, 400.0]
    """
    low, high = min(values), max(values)
    if high - low <= max(1e-12 * abs(high), 1e-300):  # constant values need a range around them
        low, high = low - (abs(low) / 10 or 1), high + (abs(high) / 10 or 1)
    step = _round_step(high / 6 - low / 6)  # dividing first avoids an overflow
    return [k * step for k in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _round_step(min_step: float) -> float:
    """Return the smallest number, from `min_step` up, that is 1, 2 or 5 times a power of ten."""
    exponents = count(math.floor(math.log10(min_step)))
    steps = (digit * 10.0**exponent for exponent in exponents for digit in (1, 2, 5))
    return next(step for step in steps if step >= min_step)


def _text_element(x: str, y: float, text: str, anchor: str) -> str:
    return f'<text x="{x}" y="{y:.0f}" text-anchor="{anchor}">{escape_html(text)}</text>'


# Tooltips


def tooltip_texts(chart: Chart, lang: str) -> list[tuple[float, list[str]]]:
    """Return each horizontal position, in percent, with its label and every trace's value there."""
    if max((len(trace.xs) for trace in chart.traces), default=0) > MAX_TOOLTIPS:
        return []
    separator = "," if has_decimal_comma(lang) else "."
    lines_at: dict[float, list[str]] = {}
    for trace in chart.traces:
        name = localise(trace.name, lang)
        for x, y, low in zip_longest(trace.xs, trace.ys, trace.lows):
            if y is not None:
                text = format_number(y, 6)
                if low is not None:  # a band shows both its edges
                    text = f"{format_number(low, 6)} – {text}"
                lines_at.setdefault(x, []).append(f"{name}: {text.replace('.', separator)}")
    *_, x_scale = _horizontal_scale(chart)
    tooltips = []
    for x in sorted(lines_at):
        label = NumberText(format_number(x, 12)) if chart.caption is str else chart.caption(int(x))
        tooltips.append((round(x_scale(x) / 10, 2), [localise(label, lang)[:40], *lines_at[x]]))
    return tooltips


def _tooltips(chart: Chart, lang: str) -> Iterator[str]:
    """Yield a tooltip for each horizontal position. Its strip reaches halfway to its neighbours."""
    texts = tooltip_texts(chart, lang)
    edges = [0.0, *((a + b) / 2 for (a, _), (b, _) in pairwise(texts)), 100.0]
    for (x, lines), (left, right) in zip(texts, pairwise(edges)):
        yield _tooltip(lines, x, left, right)


def _tooltip(lines: list[str], x: float, left: float, right: float) -> str:
    """Return text at x that shows while the pointer is from `left` to `right`, all in percent."""
    gap, anchor = (8, "start") if x < 50 else (-8, "end")  # on the side that has more room
    spans = "".join(
        f'<tspan x="{x:.2f}%" dx="{gap}" dy="16">{escape_html(line)}</tspan>' for line in lines
    )
    return (
        f'<g class="reading"><rect x="{left:.2f}%" width="{right - left:.2f}%" height="100%"/>'
        f'<line x1="{x:.2f}%" x2="{x:.2f}%" y1="{PLOT_TOP}" y2="{PLOT_TOP + PLOT_HEIGHT}"/>'
        f'<text y="{PLOT_TOP}" text-anchor="{anchor}">{spans}</text></g>'
    )
