"""Forecasts as a page, as JSON's content and as CSV's rows."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any

from ..analysis.holdout import Holdout, Trial, holdout_steps, measures_of
from ..messages import Text
from ..rendering.data import step_data, step_rows
from ..rendering.language import aligned
from ..rendering.page import (
    Block,
    Grid,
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
from ..steps import Step, over_time
from .charts import fit_charts
from .columns import ColumnFits
from .digits import digits_needed, shown_forecasts, written_equation
from .forecasting import Forecast
from .whole_units import whole_units_step


def fit_page(found: Forecast, steps: bool = False, report: bool = False) -> Page:
    """The result first. Then, in a report, the warnings and the charts. Then the steps."""
    fit, series, forecasts = found.fit, found.fit.series, found.values
    digits = digits_needed(fit, shown_forecasts(forecasts))
    blocks: list[Block] = [
        Paragraph(written_equation(fit, digits), "formula"),
        *_sse_blocks(fit),
        *map(Paragraph, fit.notes),
        *warning_blocks(fit.warnings if report else ()),
    ]
    if seasons := season_values(fit):
        table = beside(
            season_columns(series, over_time(len(seasons))), ["c"], [aligned(seasons, digits)]
        )
        blocks += [Heading(Text("Seasons")), table]
    ahead = _forecast_table(found)
    is_repeated = found.holdout and len(found.holdout.trials) >= len(forecasts)
    if forecasts and not (is_repeated and ahead.headings[-1] == "forecast"):
        blocks += [Heading(Text("Forecasts")), ahead]
    whole_series = found.holdout.series if found.holdout else series
    blocks += [
        block for step in _forecast_steps(found) for block in step_blocks(step, whole_series)
    ]
    if report:
        blocks += [Heading(Text("Charts")), *fit_charts(found, seasons)]
    tables = fit.steps if steps or report else fit.result_steps
    blocks += [block for step in tables for block in step_blocks(step, series)]
    return Page(_title(fit), blocks)


def _sse_blocks(fit: Fit) -> list[Block]:
    """The SSE under an equation is that equation's, or else says whose it is."""
    result = Paragraph(Text("{name} = {value}", name="SSE", value=fit.sse), "result")
    if "model_sse" in fit.parameters:
        return [
            Paragraph(Text("SSE of this equation = {sse}", sse=fit.model_sse), "result"),
            Paragraph(
                Text("About the trend in the tables, where it exists, SSE = {sse}", sse=fit.sse)
            ),
        ]
    if "level" in fit.parameters:
        return [result, Paragraph(Text("The SSE is that of the forecasts one step ahead."))]
    return [result]


def _forecast_table(found: Forecast) -> Grid:
    series = found.fit.series
    table = beside(
        time_columns(series, found.times), [Text("forecast")], [shown_forecasts(found.values)]
    )
    if series.divided_by is None or set(found.converted) == {None}:
        return table
    divisors = aligned([series.divisor(t) for t in found.times])
    headings = [series.divided_by, Text("converted back")]
    return beside(table, headings, [divisors, aligned(found.converted, 5, least=2)])


def _forecast_steps(found: Forecast) -> list[Step]:
    """The tables of what was asked of the forecasts."""
    steps = holdout_steps(found.holdout) if found.holdout else []
    if found.units:
        steps.append(whole_units_step(found.times, found.amounts(), found.units))
    return steps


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
    if series.divided_by is not None:
        ratio = f"{series.column or 'x'} / {series.divided_by}"
        return Text("{title} ({name})", title=title, name=ratio)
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


def fit_data(found: Forecast, steps: bool = False) -> dict[str, Any]:
    """The content of `fit --format json`."""
    fit, series = found.fit, found.fit.series
    content: dict[str, Any] = {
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
    }
    if "model_sse" in fit.parameters:
        content["model_sse"] = fit.model_sse
    if series.divided_by is not None:
        content |= {"divide_by": series.divided_by, "converted": found.converted}
    if found.holdout:
        content |= _holdout_data(found.holdout)
    if found.units is not None:
        content["whole_units"] = found.units
    if steps:
        content["steps"] = [step_data(step) for step in [*fit.steps, *_forecast_steps(found)]]
    return content


def _holdout_data(found: Holdout) -> dict[str, Any]:
    def record(trial: Trial) -> dict[str, Any]:
        label = found.series.label(trial.t)
        return {**trial._asdict(), "label": label, "error": trial.error, "percent": trial.percent}

    content: dict[str, Any] = {}
    for key, trials in (("holdout", found.trials), ("updated", found.updated)):
        if trials:
            content |= {key: list(map(record, trials)), f"{key}_measures": measures_of(trials)}
    return content


def fit_rows(found: Forecast, steps: bool = False) -> Iterator[Sequence[Any]]:
    """The rows of `fit --format csv`. An option's own columns come after the usual seven."""
    fit, series, filled = found.fit, found.fit.series, set(found.fit.series.filled)
    if steps:
        yield from step_rows([*fit.steps, *_forecast_steps(found)])
        return
    more, n = _option_columns(found), len(series)
    yield "t", "label", "value", "fitted", "residual", "forecast", "filled", *more
    blanks = [None] * len(more)
    for t, row in enumerate(zip(series.values, fit.fitted, fit.residuals), 1):
        yield series.time(t), series.label(t), *row, None, 1 if t in filled else None, *blanks
    forecasts = found.values
    if found.holdout and len(found.holdout.trials) > len(forecasts):
        forecasts = [trial.forecast for trial in found.holdout.trials]
    for t, (value, *cells) in enumerate(zip_longest(forecasts, *more.values()), n + 1):
        yield series.time(t), series.label(t), None, None, None, value, None, *cells


def _option_columns(found: Forecast) -> dict[str, Sequence[Any]]:
    columns: dict[str, Sequence[Any]] = {}
    if found.fit.series.divided_by is not None:
        columns["converted"] = found.converted
    if found.holdout:
        for name in ("actual", "error", "percent"):
            columns[name] = [getattr(trial, name) for trial in found.holdout.trials]
        if hasattr(found.fit, "update"):
            columns["updated"] = [trial.forecast for trial in found.holdout.updated]
    if found.units is not None:
        columns["whole_units"] = found.units
    return columns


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
