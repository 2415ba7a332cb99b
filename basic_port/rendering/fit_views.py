"""A fit as a page, as JSON's content and as CSV's rows."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..messages import SHOWN_DIGITS, Text, number
from ..result import Fit
from ..steps import Step, over_time
from .data import step_data
from .language import Figures, aligned, is_number
from .page import (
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


def fit_page(fit: Fit, horizon: int, steps: Sequence[Step], report: bool = False) -> Page:
    """The result first. Then, in a report, the warnings and the charts. Then the steps."""
    series, forecasts = fit.series, fit.forecast(horizon)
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
        ahead = time_columns(series, range(len(series) + 1, len(series) + horizon + 1))
        blocks += [Heading(Text("Forecasts")), beside(ahead, [Text("forecast")], [shown])]
    if report:
        from .charts import fit_charts  # text is printed sooner without them

        blocks += [Heading(Text("Charts")), *fit_charts(fit, forecasts, seasons)]
    blocks += [block for step in steps for block in step_blocks(step, series)]
    return Page(_title(fit), blocks)


def _title(fit: Fit) -> Text:
    series = fit.series
    title = Text(
        "{method}: {n} values, {first} to {last}",
        method=fit.method, n=len(series), first=series.caption(1), last=series.caption(len(series)),
    )  # fmt: skip
    if (series.period or 1) > 1:
        title = Text("{title}, period {period}", title=title, period=series.period)
    return (
        Text("{title} ({name})", title=title, name=series.column)
        if series.column not in (None, "x", "value")
        else title
    )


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
        ahead = [fit._predict(retyped, t) for t in range(n + 1, n + len(shown) + 1)]
        if _shown(ahead) == shown:
            return digits
    return 17


def _equation(fit: Fit, digits: int) -> Figures:
    text = fit._equation.format(**_written(fit, digits))
    return Figures(text.replace("+ -", "− ").replace("− -", "+ ").replace("(−-", "("))


def fit_data(fit: Fit, horizon: int, steps: bool = False) -> dict[str, Any]:
    """The content of `fit --format json`."""
    series, n = fit.series, len(fit.series)
    return {
        "method": fit.method,
        "column": series.column,
        "n": n,
        "period": series.period,
        "parameters": dict(fit.parameters),
        "seasons": [series.season(s) for s in over_time(len(season_values(fit)))],
        "sse": fit.sse,
        "fitted": fit.fitted,
        "forecast": fit.forecast(horizon),
        "labels": series.labels,
        "forecast_labels": [series.label(t) for t in range(n + 1, n + horizon + 1)],
        "filled": series.filled,
        "notes": fit.notes,
        "warnings": fit.warnings,
    } | ({"steps": [step_data(step) for step in fit.steps]} if steps else {})


def fit_rows(fit: Fit, horizon: int) -> Iterator[Sequence[Any]]:
    """The rows of `fit --format csv`."""
    series, filled, forecasts = fit.series, set(fit.series.filled), fit.forecast(horizon)
    yield "t", "label", "value", "fitted", "residual", "forecast", "filled"
    for t, row in enumerate(zip(series.values, fit.fitted, fit.residuals), 1):
        yield series.time(t), series.label(t), *row, None, 1 if t in filled else None
    for t, value in enumerate(forecasts, len(series) + 1):
        yield series.time(t), series.label(t), None, None, None, value, None
