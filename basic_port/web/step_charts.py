"""The charts of Step by step: the data with one step's layer, and whatever else that step shows."""

from collections.abc import Sequence

from ..analysis.charts import main_chart, seasons_chart, step_chart
from ..annex import subroutines
from ..annex.subroutines import Line
from ..messages import NumberText, Text, format_number
from ..output.page import Arrow, Chart, Trace, data_trace, time_chart
from ..result import Fit, Shift, Step, one_to
from ..series import Series
from ..worked.formulas import Variable, s, t
from ..worked.steps import Observations, rows_of, working_of
from .walkthrough import CellOf, Walkthrough, sources_of, values_of

MAX_RINGS = 48  # more would hide the chart
SHOWN_CALLS = 9  # the chart of the falling SSE goes on for so many calls of 6000 and 7000


def layered_chart(walkthrough: Walkthrough, step: Step, lit: Sequence[CellOf]) -> Chart:
    """Return the data, with what a step draws over them. The `lit` cells are ringed."""
    series, display = walkthrough.forecast.fit.series, step.display
    own, earlier = _drawn([*display.working, *display.drawn]), _drawn(sources_of(step))
    if not (own or display.shift):
        own_charts = [chart for chart in display.charts if not chart.shows_data]
        if own_charts:
            return step_chart(own_charts[0], step, series)
        if not display.working:
            return main_chart(walkthrough.forecast)
    data = data_trace(series)
    if earlier and not any(isinstance(each, Observations) for each in sources_of(step)):
        # The step works on an earlier result, and so the data are only its background.
        traces = [data._replace(style="faint"), *(_trace(series, each, "dots") for each in earlier)]
    else:
        traces = [data, *(_trace(series, each, "faint" if own else "line") for each in earlier)]
    traces += [_trace(series, each, "line") for each in own]
    title = Text("What this step adds") if own or display.shift else Text("What this step works on")
    chart = time_chart(title, series, traces)._replace(rings=_rings(series, lit, [*earlier, *own]))
    return _with_shift(chart, series, display.shift) if display.shift else chart


def _drawn(variables: Sequence[Variable]) -> list[Variable]:
    return [each for each in variables if each.legend and each.rows is not None and each.over is t]


def _trace(series: Series, variable: Variable, style: str) -> Trace:
    rows = range(max(rows_of(variable).start, 1), rows_of(variable).stop)
    is_scattered = bool(series._regressor) and rows.start > len(series)  # forecasts at any values
    return Trace(
        variable.legend,
        list(map(series.time, rows)),
        values_of(variable, rows),
        "dots" if is_scattered else style,
    )


def _rings(
    series: Series, lit: Sequence[CellOf], drawn: Sequence[Variable]
) -> list[tuple[float, float]]:
    points = [
        (series.time(row), variable.at(row))
        for variable, row in lit
        if row is not None and row > 0 and (variable in drawn or isinstance(variable, Observations))
    ]
    return points if len(points) <= MAX_RINGS else []


def _with_shift(chart: Chart, series: Series, shift: Shift) -> Chart:
    """Add a line before and after it is moved, with an arrow from one to the other."""
    before, after = _trace(series, shift.before, "dashed"), _trace(series, shift.after, "line")
    row = max(len(series) // 8, 1)  # on the left, where there are no averages yet
    start, end = shift.before.at(row), shift.after.at(row)
    label = Text(
        "{name} = {value}", name=shift.distance, value=NumberText(format_number(end - start, 4))
    )
    traces = [*chart.traces, before, after._replace(rise=end - start)]
    return chart._replace(traces=traces, arrow=Arrow(series.time(row), start, end, label), rings=())


def further_charts(fit: Fit, step: Step) -> list[Chart]:
    """Return a step's charts that do not lie over the data."""
    charts = [
        seasons_chart(fit.series, each.at(rows_of(each)), fit._equation.has_factors)
        for each in working_of([step])
        if each.legend and each.over is s
    ]
    own = [
        step_chart(each, step, fit.series) for each in step.display.charts if not each.shows_data
    ]
    has_layer = bool(_drawn([*step.display.working, *step.display.drawn]))
    return charts + (own if has_layer else own[1:])  # otherwise the first is the main chart


def falling_sse_chart(walkthrough: Walkthrough, number: int) -> Chart | None:
    """Return the SSE after each call of 6000 and 7000 in turn, if step `number` is such a call."""
    fit, steps = walkthrough.forecast.fit, walkthrough.steps
    if steps[number - 1].subroutine not in (6000, 7000):
        return None
    call = sum(step.subroutine in (6000, 7000) for step in steps[:number])
    first_line = next(step.display.shift.after for step in steps if step.display.shift)
    slope = first_line.at(2) - first_line.at(1)
    line = Line(first_line.at(1) - slope, slope)
    x, period, sses = fit.series.values, len(fit._seasons), []
    for index in range(SHOWN_CALLS):
        if index % 2 == 0:
            factors = subroutines.best_factors(x, period, *line)
        else:
            line = subroutines.best_line(x, factors)
        sses.append(subroutines.squared_error(x, *line, factors))
    return Chart(
        Text("The SSE falls as 6000 and 7000 take turns"),
        [Trace("SSE", one_to(SHOWN_CALLS), sses, "marked")],
        Text("The book's program stops after the third call"),
        caption=lambda index: "6000" if index % 2 else "7000",
        rings=[(call, sses[call - 1])],
    )
