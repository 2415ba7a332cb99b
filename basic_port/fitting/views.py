"""Forecasts as a page, as JSON's content and as CSV's rows."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..messages import SHOWN_DIGITS, Text, number
from ..rendering.data import step_data, step_rows
from ..rendering.language import Figures, aligned, is_number
from ..rendering.page import (
    Block,
    Heading,
    Page,
    Paragraph,
    beside,
    season_columns,
    step_blocks,
    time_columns,
    warning_blocks,
)
from ..result import Fit
from ..steps import over_time
from .charts import fit_charts
from .columns import ColumnFits
from .forecasting import Forecast


def fit_page(found: Forecast, steps: bool = False, report: bool = False) -> Page:
    """The result first. Then, in a report, the warnings and the charts. Then the steps."""
    fit, series, forecasts = found.fit, found.fit.series, found.values
    shown = _shown(forecasts)
    digits = _digits(fit, shown)
    blocks: list[Block] = [
        Paragraph(_equation(fit, digits), "formula"),
        Paragraph(Text("{name} = {value}", name="SSE", value=fit.sse), "result"),
        *map(Paragraph, fit.notes),
        *warning_blocks(fit.warnings if report else ()),
    ]
    if seasons := season_values(fit):
        table = beside(
            season_columns(series, over_time(len(seasons))), ["c"], [aligned(seasons, digits)]
        )
        blocks += [Heading(Text("Seasons")), table]
    if forecasts:
        ahead = time_columns(series, found.times)
        blocks += [Heading(Text("Forecasts")), beside(ahead, [Text("forecast")], [shown])]
    if report:
        blocks += [Heading(Text("Charts")), *fit_charts(fit, forecasts, seasons)]
    tables = fit.steps if steps or report else fit.result_steps
    blocks += [block for step in tables for block in step_blocks(step, series)]
    return Page(_title(fit), blocks)


def _title(fit: Fit) -> Text:
    series = fit.series
    title = Text(
        "{method}: {n} values, {first} to {last}",
        method=fit.method,
        n=len(series),
        first=series.caption(1),
        last=series.caption(len(series)),
    )
    if (series.period or 1) > 1:
        title = Text("{title}, period {period}", title=title, period=series.period)
    if series.column in (None, "x", "value"):
        return title
    return Text("{title} ({name})", title=title, name=series.column)


def season_values(fit: Fit) -> list[float]:
    """The factors or terms, from the first observation's season on; empty if there are none."""
    if "seasonals" in fit.parameters:  # these start from the season of the next value
        turn = -len(fit.series) % len(fit.seasonals)
        return [*fit.seasonals[turn:], *fit.seasonals[:turn]]
    c = fit.parameters.get("c")
    return c if isinstance(c, list) and len(c) > 1 else []


def _shown(forecasts: list[float]) -> list[Any]:
    """Five digits and at least two decimals, unless seven digits show them whole."""
    is_short = all(abs(float(number(value)) - value) <= 1e-12 * abs(value) for value in forecasts)
    return aligned(forecasts, SHOWN_DIGITS if is_short else 5, least=2)


def _written(fit: Fit, digits: int) -> dict[str, Any]:
    """The parameters that the model uses, as the page writes them."""
    written: dict[str, Any] = {}
    for name, value in fit.parameters.items():
        if is_number(value):
            written[name] = number(value, digits)
        elif name in ("c", "seasonals"):
            written[name] = aligned(value, digits)
        elif name in ("coefficients", "last"):
            written[name] = [number(item, digits) for item in value]
    return written


def _digits(fit: Fit, shown: Sequence[Any]) -> int:
    """The fewest digits at which the parameters still give the forecasts as they are shown."""
    n = len(fit.series)
    for digits in range(SHOWN_DIGITS, 17):
        retyped = {
            name: list(map(float, text)) if isinstance(text, list) else float(text)
            for name, text in _written(fit, digits).items()
        }
        copy = replace(fit, parameters=retyped)
        ahead = [fit.equation.at(copy, t) for t in range(n + 1, n + len(shown) + 1)]
        if _shown(ahead) == shown:
            return digits
    return 17


def _equation(fit: Fit, digits: int) -> Figures:
    text = fit.equation.template.format(**_written(fit, digits))
    return Figures(text.replace("+ -", "− ").replace("− -", "+ ").replace("(−-", "("))


def fit_data(found: Forecast, steps: bool = False) -> dict[str, Any]:
    """The content of `fit --format json`."""
    fit, series = found.fit, found.fit.series
    return {
        "method": fit.method,
        "column": series.column,
        "n": len(series),
        "period": series.period,
        "parameters": dict(fit.parameters),
        "seasons": [series.season(s) for s in over_time(len(season_values(fit)))],
        "sse": fit.sse,
        "fitted": fit.fitted,
        "forecast": found.values,
        "labels": series.labels,
        "forecast_labels": [series.label(t) for t in found.times],
        "filled": series.filled,
        "notes": fit.notes,
        "warnings": fit.warnings,
    } | ({"steps": [step_data(step) for step in fit.steps]} if steps else {})


def fit_rows(found: Forecast, steps: bool = False) -> Iterator[Sequence[Any]]:
    """The rows of `fit --format csv`."""
    fit, series, filled = found.fit, found.fit.series, set(found.fit.series.filled)
    if steps:
        yield from step_rows(fit.steps)
        return
    yield "t", "label", "value", "fitted", "residual", "forecast", "filled"
    for t, row in enumerate(zip(series.values, fit.fitted, fit.residuals), 1):
        yield series.time(t), series.label(t), *row, None, 1 if t in filled else None
    for t, value in zip(found.times, found.values):
        yield series.time(t), series.label(t), None, None, None, value, None


def columns_page(found: ColumnFits, steps: bool = False, report: bool = False) -> Page:
    """Each column's page in turn."""
    blocks = warning_blocks(found.errors if report else ())
    for _, column in found.fitted:
        page = fit_page(column, steps, report)
        blocks += [Heading(page.title, major=True), *page.blocks]
    title = Text("Columns fitted: {n}. Failed: {m}", n=len(found.fitted), m=len(found.failed))
    return Page(title, blocks)


def columns_data(found: ColumnFits, steps: bool = False) -> dict[str, Any]:
    """The content of `fit --all-columns --format json`."""
    return {
        "fits": [fit_data(column, steps) for _, column in found.fitted],
        "failed": [{"column": name, "reason": reason} for name, reason in found.failed],
    }


def columns_rows(found: ColumnFits, steps: bool = False) -> Iterator[Sequence[Any]]:
    """Each column's rows, under one header."""
    for place, (name, column) in enumerate(found.fitted):
        rows = fit_rows(column, steps)
        header = next(rows)
        if place == 0:
            yield "column", *header
        yield from ((name, *row) for row in rows)
