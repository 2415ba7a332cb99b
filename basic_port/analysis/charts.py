"""Choose the charts of a fit's report. `output/svg.py` draws them."""

from collections.abc import Sequence

from ..messages import Text
from ..output.page import Chart, Trace, data_trace, time_chart, times_of
from ..result import ChartLine, Step, StepChart, one_to
from ..series import Series
from .forecast import Forecast

# The main chart of a long series is too dense to show the seasons or the forecasts, so such a
# series also gets a close-up of its last values.
CLOSE_UP_LENGTH = 60
MAX_LENGTH_WITHOUT_CLOSE_UP = 5 * CLOSE_UP_LENGTH


def main_chart(forecast: Forecast) -> Chart:
    """Return the chart of the data, the fitted values, and the forecasts with their intervals."""
    fit, series = forecast.fit, forecast.fit.series
    observed = data_trace(series)
    fitted_name = Text("projected") if fit._is_smoothing else Text("fitted")
    traces = [observed, Trace(fitted_name, observed.xs, fit.fitted)]
    if forecast.values:
        future_times = times_of(series, len(forecast.values), len(series) + 1)
        traces.append(
            Trace(
                Text("forecast"),
                future_times,
                forecast.values,
                "dots" if series._regressor else "marked",
            )
        )
        traces += [
            Trace(Text("{level}% interval", level=level), future_times, high, "band", low)
            for level, low, high in forecast.intervals
            if not series._regressor  # a band needs its points in order
        ]
    if anomalies := fit.parameters.get("anomalies"):
        times, values = zip(*((observed.xs[t - 1], series.values[t - 1]) for t in anomalies))
        traces.append(Trace(Text("set aside"), times, values, "rings"))
    trends = [step.display.trend for step in fit._bare_steps if step.display.trend]
    traces += [Trace(Text("trend"), observed.xs, trend, "dashed") for trend in trends]
    title = Text("Actual and projected") if fit._is_smoothing else Text("Data, fit and forecast")
    return time_chart(title, series, traces)


def other_charts(forecast: Forecast, main: Chart) -> list[Chart]:
    """Return the charts that follow the main chart in a report.

    Every fit has a chart of its residuals. It may also have a close-up of the main chart, a chart
    of the held-out values, one of the seasons, and any charts that its worked steps ask for.
    """
    fit, series = forecast.fit, forecast.fit.series
    charts = []
    if len(series) > MAX_LENGTH_WITHOUT_CLOSE_UP:
        charts.append(_close_up(main, series))
    if forecast.holdout:
        charts.append(holdout_chart(forecast))
    charts += step_charts(forecast, with_data=True)
    if seasons := fit._seasons:
        charts.append(seasons_chart(series, seasons, fit._equation.has_factors))
    return [*charts, residuals_chart(forecast), *step_charts(forecast, with_data=False)]


def residuals_chart(forecast: Forecast) -> Chart:
    """Return a bar for each residual."""
    fit, series = forecast.fit, forecast.fit.series
    residuals = Trace(
        Text("residuals"),
        times_of(series, len(series)),
        fit.residuals,
        "dots" if series._regressor else "bars",
    )
    return time_chart(Text("Residuals"), series, [residuals], 0)


def step_charts(forecast: Forecast, with_data: bool | None = None) -> list[Chart]:
    """Return the charts of a fit's steps: all, or only those with or without the series itself."""
    return [
        step_chart(chart, step, forecast.fit.series)
        for step in forecast.fit.steps
        for chart in step.display.charts
        if with_data in (None, chart.shows_data)
    ]


def _close_up(main: Chart, series: Series) -> Chart:
    """Return the main chart with only the last observations, and all of the forecasts."""
    observed_times, recent = main.traces[0].xs, slice(-CLOSE_UP_LENGTH, None)
    traces = [
        trace._replace(xs=trace.xs[recent], ys=trace.ys[recent])
        if trace.xs is observed_times
        else trace
        for trace in main.traces
    ]
    return time_chart(Text("The last {n} values", n=CLOSE_UP_LENGTH), series, traces)


def holdout_chart(forecast: Forecast) -> Chart:
    """Return the chart of the held-out values and their forecasts."""
    holdout = forecast.holdout
    assert holdout
    rows = holdout.from_origin
    times = [holdout.series.time(row.t) for row in rows]
    traces = [
        Trace(Text("actual"), times, [row.actual for row in rows], "marked"),
        Trace(Text("forecast"), times, [row.forecast for row in rows], "marked"),
    ]
    if holdout.one_step:
        one_step_forecasts = [row.forecast for row in holdout.one_step]
        traces.append(Trace(Text("one step ahead"), times, one_step_forecasts))
    return time_chart(Text("Held-out values against their forecasts"), holdout.series, traces)


def seasons_chart(series: Series, seasons: Sequence[float], are_factors: bool) -> Chart:
    """Return a bar for each season. Factors stand on 1, and additive terms on 0."""
    title = Text("Seasonal factors") if are_factors else Text("Seasonal terms")
    bars = Trace("c", one_to(len(seasons)), seasons, "bars")
    return Chart(title, [bars], Text("season"), series.season, baseline=1 if are_factors else 0)


def step_chart(chart: StepChart, step: Step, series: Series) -> Chart:
    """Plot a step's results against the series' times if its rows are times, or else its rows."""
    if chart.across or step.over != "t":
        axis, xs, _ = chart.across or ChartLine(step.over, step.rows)
        traces = [Trace(name, xs, values, style) for name, values, style in chart.curves]
        return Chart(chart.title, traces, axis, baseline=chart.baseline)
    observed = data_trace(series)
    traces = [Trace(name, observed.xs, values, style) for name, values, style in chart.curves]
    if chart.shows_data:
        traces.insert(0, observed)
    return time_chart(chart.title, series, traces, chart.baseline)
