"""A diagnosis and a comparison as pages, and as JSON's content."""

from typing import Any

from ..messages import Text
from ..methods.comparison import Comparison
from ..methods.diagnosis import Diagnosis
from .charts import correlogram_chart, data_trace, over_series, times_of
from .language import aligned
from .page import Block, Grid, Heading, Page, Paragraph, Trace, grid_of, step_blocks, warning_blocks

MEASURES = ("mae", "rmse", "mape", "smape", "mase")


def diagnosis_page(found: Diagnosis, steps: bool = False, report: bool = False) -> Page:
    """The findings, ending in what to fit. A report puts that first, and adds charts and steps."""
    series, suggestion = found.series, Paragraph(found.suggestion, "result")
    blocks: list[Block] = [suggestion, *warning_blocks(series.warnings)] if report else []
    if found.acf:
        blocks += [
            Paragraph(Text("Likely period: {period}.", period=found.period or Text("none"))),
            Paragraph(
                Text("Forecast horizon, the last significant lag: {lag}.", lag=found.horizon)
            ),
        ]
    if report:
        blocks.append(over_series(Text("Data"), series, [data_trace(series)]))
        blocks += [correlogram_chart(found.acf, found.bands)] if found.acf else []
    shown = found.steps if steps or report else found.steps[:2]
    blocks += [block for step in shown for block in step_blocks(step, series)]
    methods, checks, errors, remarks = zip(*found.curves)
    headings = [Text("curve"), Text("correlation"), "SSE", Text("remark")]
    blocks += [
        Heading(Text("Trend curves")),
        Paragraph(Text("A correlation near ±1 fits a curve's shape, but only the SSE ranks them.")),
        Grid(headings, [methods, aligned(checks, 4), errors, remarks]),
        suggestion,
    ]
    return Page(Text("Diagnosis of {n} values", n=len(series)), blocks)


def diagnosis_data(found: Diagnosis) -> dict[str, Any]:
    """The content of `diagnose --format json`."""
    return {
        "n": len(found.series),
        "acf": found.acf,
        "bands": found.bands,
        "period": found.period,
        "horizon": found.horizon,
        "curves": [curve._asdict() for curve in found.curves],
        "suggestion": found.suggestion,
        "warnings": found.series.warnings,
    }


def comparison_page(found: Comparison, report: bool = False) -> Page:
    """The ranking, and why any method is not in it."""
    series, seen = found.series, len(found.series) - found.holdout
    columns = [[getattr(score, name) for score in found.ranking] for name in MEASURES]
    cells = [[Text("undefined") if v is None else v for v in aligned(c, 5, 2)] for c in columns]
    blocks: list[Block] = [
        Paragraph(Text("Each method is fitted to the first {n} values. Lowest MAE first.", n=seen)),
        *warning_blocks(series.warnings if report else ()),
        Grid(
            [Text("method"), "MAE", "RMSE", "MAPE", "sMAPE", "MASE"],
            [[score.method for score in found.ranking], *cells],
        ),
    ]
    if report:
        ahead, data = times_of(series, found.holdout, seen + 1), data_trace(series)
        recent = slice(-max(4 * found.holdout, 24), None)
        traces = [Trace(score.method, ahead, score.forecast) for score in found.ranking[:3]]
        traces.insert(0, data._replace(xs=data.xs[recent], ys=data.ys[recent]))
        blocks.append(over_series(Text("The three best forecasts"), series, traces))
    if found.skipped:
        reasons = grid_of([Text("method"), Text("reason")], list(found.skipped.items()))
        blocks += [Heading(Text("Not fitted")), reasons]
    return Page(Text("Errors on the last {count} values", count=found.holdout), blocks)


def comparison_data(found: Comparison) -> dict[str, Any]:
    """The content of `compare --format json`."""
    return {
        "holdout": found.holdout,
        "ranking": [score._asdict() for score in found.ranking],
        "skipped": [{"method": name, "reason": reason} for name, reason in found.skipped.items()],
        "warnings": found.series.warnings,
    }
