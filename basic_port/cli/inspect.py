"""`basic-port inspect`."""

import math
from argparse import ArgumentParser, Namespace
from typing import Any

from ..messages import Text
from ..reading.choosing import value_column
from ..rendering.language import aligned
from ..rendering.page import Grid, Page, Paragraph, beside, time_columns
from ..series import Series
from ..steps import over_time
from .output import show, warn
from .parser import add_input, add_output
from .source import reading_of, table_of

SHOWN_ROWS = 12  # of each end, as text; JSON and CSV have them all


def declare(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add_input(parser)
    add_output(parser, report=False)


def run(args: Namespace) -> int:
    """Show what was read, gaps included, and each decision taken."""
    table = table_of(args)
    reading = reading_of(args, table, value_column(table, args.column))
    series = reading.complete(True) if args.fill else reading.series
    values = [None if math.isnan(value) else value for value in series.values]
    gaps = values.count(None)
    notes = [
        *series.notes,
        *[Text("Gaps ({count}): {gaps}.", count=gaps, gaps=reading.gaps)] * bool(gaps),
    ]

    def page(_: bool) -> Page:
        title = Text("Values read: {n}", n=len(values) - gaps)
        return Page(title, [*map(Paragraph, notes), _ends(series, values)])

    def data() -> dict[str, Any]:
        return {
            "n": len(values) - gaps,
            "period": series.period,
            "values": values,
            "labels": series.labels,
            "times": series.times,
            "column": series.column,
            "filled": series.filled,
            "notes": notes,
            "warnings": series.warnings,
        }

    warn(series.warnings, args.lang)
    show(args, page, data, lambda: [("label", "value"), *zip(series.labels, values)])
    return 0


def _ends(series: Series, values: list[float | None]) -> Grid:
    """The first and last values."""
    times, filled = over_time(len(values)), set(series.filled)
    rows = sorted({*times[:SHOWN_ROWS], *times[-SHOWN_ROWS:]})
    marks = [
        Text("gap") if values[t - 1] is None else Text("filled") if t in filled else ""
        for t in rows
    ]
    cells = aligned([values[t - 1] for t in rows], 12)
    grid = beside(time_columns(series, rows), [Text("value"), ""], [cells, marks])
    if len(rows) == len(values):
        return grid
    return Grid(grid.headings, [[*c[:SHOWN_ROWS], "…", *c[SHOWN_ROWS:]] for c in grid.columns])
