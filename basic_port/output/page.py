"""The `Page`: a result as a document, before it is written as text or as HTML.

A Page is a title and a list of blocks: headings, paragraphs, tables and charts. Its texts are not
yet translated. The functions here build the blocks that several commands share, such as the table
of a worked step, or a chart over a series' times.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ..messages import FORMULA_SEPARATOR, Text
from ..result import Step
from ..series import Series
from .language import align_decimals, is_number, with_decimals

WIDE_RANGE_RATIO = 10_000  # a column whose numbers differ by more than this factor is not aligned


class Heading(NamedTuple):
    """The title of a section. A major heading starts a group of sections."""

    text: str
    major: bool = False


class Paragraph(NamedTuple):
    """A paragraph. Its style is "" or the name of a class in `html.STYLE`, such as "formula"."""

    text: str
    style: str = ""

    def lines_of(self, text: str) -> list[str]:
        """Split the paragraph's text, once it is translated. Each formula gets its own line."""
        return text.split(FORMULA_SEPARATOR) if self.style in ("formula", "worked") else [text]


class PageTable(NamedTuple):
    """A table, stored as columns of equal length with one heading each."""

    headings: Sequence[str]
    columns: Sequence[Sequence[Any]]
    shows_all_rows: bool = False  # otherwise HTML leaves out the middle of a long table
    is_note: bool = False  # whether it belongs to a note under another table


class Trace(NamedTuple):
    """One set of points in a chart.

    Attributes:
        name: What the legend calls it.
        xs: The horizontal position of each point.
        ys: The value of each point. None leaves a gap.
        style: "line", "marked" (a line with a dot at each point), "dots", "dashed", "bars",
            "rings" (which circle points of another trace), "faint" (a grey line in the background),
            or "band" (a shaded area, such as a prediction interval).
        lows: The lower edge of a band, whose upper edge is `ys`.
        rise: How far the trace has just moved up. The web page shows it moving.
    """

    name: str
    xs: Sequence[float]
    ys: Sequence[float | None]
    style: str = "line"
    lows: Sequence[float] = ()
    rise: float = 0


class Arrow(NamedTuple):
    """A vertical arrow in a chart, with a label beside it."""

    x: float
    start: float
    end: float
    label: str


class Chart(NamedTuple):
    """A chart of one or more traces.

    Attributes:
        title: The text above the chart.
        traces: What is drawn.
        axis: The title of the horizontal axis, if any.
        caption: A function that returns the label of a horizontal position, such as "Jan 1985" for
            1. The default, `str`, means that the positions are plain numbers.
        period: The number of seasons. Ticks are placed at the same seasons in every period.
        baseline: A y value that is always in view, and at which bars start.
        rings: The points, each an x and a y, that are ringed to draw the eye to them.
        arrow: An arrow that is drawn over the traces, if any.
    """

    title: str
    traces: Sequence[Trace]
    axis: str = ""
    caption: Callable[[int], str] = str
    period: int = 1
    baseline: float | None = None
    rings: Sequence[tuple[float, float]] = ()
    arrow: Arrow | None = None


Block = Heading | Paragraph | PageTable | Chart


class Page(NamedTuple):
    """A document: its title, and its blocks in reading order."""

    title: str
    blocks: Sequence[Block]


def table_from_rows(headings: Sequence[str], rows: Sequence[Sequence[Any]]) -> PageTable:
    """Build a table from its rows. It is always shown in full."""
    columns: Sequence[Sequence[Any]] = list(zip(*rows)) or [[] for _ in headings]
    return PageTable(headings, columns, shows_all_rows=True)


def warning_blocks(warnings: Sequence[str]) -> list[Block]:
    """Return a paragraph for each warning, because a report's reader does not see the terminal."""
    return [Paragraph(Text("Warning: {message}", message=text), "warning") for text in warnings]


def time_columns(series: Series, rows: Sequence[int]) -> PageTable:
    """Return the first columns of a table over times: t, and any labels that differ from t."""
    if series.times is not None:
        return PageTable(
            [series._regressor or "t"], [align_decimals([series.time(t) for t in rows], 15)]
        )
    if series._timeline.unit == "count" and series.label(1) == "1" and not series._names:
        return PageTable(["t"], [rows])
    table = PageTable(["t", Text("time")], [rows, [series.caption(t) for t in rows]])
    if series._book_offset:
        return append_columns(
            table, [Text("textbook's t")], [[t + series._book_offset for t in rows]]
        )
    return table


def season_columns(series: Series, rows: Sequence[int]) -> PageTable:
    """Return the first columns of a table over seasons: s, and the seasons' names if any."""
    names = [series.season(s) for s in rows]
    if names == list(map(str, rows)):
        return PageTable(["s"], [rows])
    return PageTable(["s", Text("season")], [rows, names])


def append_columns(
    left: PageTable, headings: Sequence[str], columns: Sequence[Sequence[Any]]
) -> PageTable:
    """Return a new table: `left`, with these columns added on its right."""
    return PageTable([*left.headings, *headings], [*left.columns, *columns])


def step_title(step: Step) -> str:
    """Return a step's title, followed by the number of its subroutine if it has one."""
    if step.subroutine is None:
        return step.title
    return Text("{title} (subroutine {number})", title=step.title, number=step.subroutine)


def formula_blocks(*formulas: str) -> list[Block]:
    """Return a paragraph for each formula that is not empty."""
    return [Paragraph(formula, "formula") for formula in formulas if formula]


def explanation_blocks(reason: str, formula: str, worked: str = "") -> list[Block]:
    """Return a step's reason, its formulas and its worked rows. Any that is empty is left out."""
    texts = {"reason": reason, "formula": formula, "worked": worked}
    return [Paragraph(text, style) for style, text in texts.items() if text]


def step_blocks(step: Step, series: Series | None = None, with_reason: bool = True) -> list[Block]:
    """Return the blocks that show a step: its title, its explanation, its table and its results.

    If the series is supplied, the table's rows are labelled with its dates or its seasons' names.
    """
    reason = step.reason if with_reason else ""
    blocks = [Heading(step_title(step)), *explanation_blocks(reason, step.formula, step.worked)]
    if step.columns:
        headings = [column.heading for column in step.columns]
        blocks.append(append_columns(_row_labels(step, series), headings, _formatted_columns(step)))
    for _, name, value in step.quantities:
        shown = Text("undefined") if value is None else value
        blocks.append(Paragraph(Text("{name} = {value}", name=name, value=shown), "result"))
    return blocks


def _row_labels(step: Step, series: Series | None) -> PageTable:
    if series and step.over == "t":
        return time_columns(series, step.rows)
    if series and step.over == "s":
        return season_columns(series, step.rows)
    return PageTable([step.over], [align_decimals(step.rows)])


def _formatted_columns(step: Step) -> list[Sequence[Any]]:
    columns = [column.values for column in step.columns]
    if step.decimals:
        return [with_decimals(values, decimals) for values, decimals in zip(columns, step.decimals)]
    always_aligns = step.over in ("t", "s") or step.display.keeps_decimals_aligned
    return [
        align_decimals(values) if always_aligns or not _has_wide_range(values) else values
        for values in columns
    ]


def _has_wide_range(values: Sequence[Any]) -> bool:
    """Return whether aligned decimals would hide the smallest numbers, as among p-values."""
    magnitudes = [abs(value) for value in values if is_number(value) and value]
    return bool(magnitudes) and max(magnitudes) > WIDE_RANGE_RATIO * min(magnitudes)


def time_chart(
    title: str, series: Series, traces: Sequence[Trace], baseline: float | None = None
) -> Chart:
    """Return a chart whose horizontal axis is labelled with the series' times."""
    is_plain_count = series.label(1) == "1" and (series.period or 1) == 1
    if series.times is not None or is_plain_count:
        return Chart(title, traces, series._regressor or "t", baseline=baseline)
    axis = "t" if series._timeline.unit == "count" else ""
    return Chart(title, traces, axis, series.caption, series.period or 1, baseline)


def times_of(series: Series, count: int, first: int = 1) -> list[float]:
    """Return the horizontal positions of `count` values or forecasts, from t = first on."""
    return [series.time(t) for t in range(first, first + count)]


def data_trace(series: Series) -> Trace:
    """Return the trace of the series' own values."""
    return Trace(
        Text("actual"),
        times_of(series, len(series)),
        series.values,
        "dots" if series._regressor else "marked",
    )
