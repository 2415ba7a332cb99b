"""Lay out a fit and its forecasts as a Page, which `output/` then writes as text or HTML.

The page has the result first: the equation, the SSE, the seasons and the forecasts. The worked
tables follow if they are asked for. A report is the HTML version, which also has charts.

The equation is printed with enough digits that a reader who retypes it gets the forecasts that
are printed under it. The last part of this file finds how many digits that takes.
"""

from dataclasses import replace
from string import Formatter
from typing import Any

from ..messages import SHOWN_DIGITS, Calculation, MethodName, NumberText, Text, format_number
from ..output.language import align_decimals
from ..output.page import (
    Block,
    Heading,
    Page,
    PageTable,
    Paragraph,
    append_columns,
    season_columns,
    step_blocks,
    time_columns,
    warning_blocks,
)
from ..result import Column, Fit, Quantity, Step, one_to, written_out
from .forecast import ColumnFits, Forecast, whole_units_step
from .holdout import holdout_steps

FORECAST_DIGITS = 5  # the significant digits of a printed forecast
EXACT_DIGITS = 17  # enough to write any float exactly
# Of a long list of forecasts, about this many are checked first, to reject too few digits quickly.
SAMPLED_FORECASTS = 1_000
MAX_RUNNING_ROWS = 1_000  # a longer series gets no table of its running tracking signal
ACCURACY_HEADINGS = ("ME", "MAD (MAE)", "MSE", "MAPE", Text("tracking signal"))


def fit_page(forecast: Forecast, steps: bool = False, report: bool = False) -> Page:
    """Return the page of one fit.

    Args:
        forecast: The fit and its forecasts.
        steps: Whether to show every worked table.
        report: Whether the page is a report, with the charts, the warnings and every table.
    """
    title = fit_title(forecast.fit)
    if not report:
        return Page(title, [*result_blocks(forecast, steps), *worked_table_blocks(forecast, steps)])
    from .charts import main_chart, other_charts  # only a report needs them

    chart = main_chart(forecast)
    blocks = [
        chart,
        *warning_blocks(forecast.fit.warnings),
        *result_blocks(forecast, with_reasons=True),
        Heading(Text("Charts")),
        *other_charts(forecast, chart),
        *worked_table_blocks(forecast, every=True),
    ]
    return Page(title, blocks)


def column_fits_page(fits: ColumnFits, steps: bool = False, report: bool = False) -> Page:
    """Return the page of `fit --all-columns`, which has the page of each column in turn."""
    blocks = warning_blocks(fits.errors if report else ())
    for _, forecast in fits.fitted:
        page = fit_page(forecast, steps, report)
        blocks += [Heading(page.title, major=True), *page.blocks]
    title = Text("Columns fitted: {n}. Failed: {m}", n=len(fits.fitted), m=len(fits.failed))
    return Page(title, blocks)


def fit_title(fit: Fit) -> Text:
    """Return a title such as "traditional: 40 values, Jan 1985 to Apr 1988, period 12"."""
    series = fit.series
    if series._regressor is not None:
        return Text(
            "{method}: {n} values of {column} on {regressor}",
            method=MethodName(fit.method),
            n=len(series),
            column=series.column or "x",
            regressor=series._regressor,
        )
    title = Text(
        "{method}: {n} values, {first} to {last}",
        method=MethodName(fit.method),
        n=len(series),
        first=series.caption(1),
        last=series.caption(len(series)),
    )
    if (series.period or 1) > 1:
        title = Text("{title}, period {period}", title=title, period=series.period)
    if series._divided_by is not None:
        ratio = f"{series.column or 'x'} / {series._divided_by}"
        return Text("{title} ({name})", title=title, name=ratio)
    if series.column in (None, "x", "value"):  # such a name would tell the reader nothing
        return title
    return Text("{title} ({name})", title=title, name=series.column)


def result_blocks(forecast: Forecast, with_reasons: bool = False) -> list[Block]:
    """Return the equation, the SSE, the seasons, the forecasts, and any holdout or whole units."""
    fit, series, holdout = forecast.fit, forecast.fit.series, forecast.holdout
    digits = _digits_needed(fit, forecast.values)
    blocks: list[Block] = [
        Paragraph(_equation_with_digits(fit, digits), "formula"),
        *_sse_blocks(fit),
        *map(Paragraph, fit.notes),
        *_accuracy_blocks(fit),
    ]
    if seasons := fit._seasons:
        season_names = season_columns(series, one_to(len(seasons)))
        blocks += [
            Heading(Text("Seasons")),
            append_columns(season_names, ["c"], [align_decimals(seasons, digits)]),
        ]
    # The table of the forecasts is left out if it would only repeat that of the holdout.
    table = _forecast_table(forecast)
    are_in_holdout = holdout and len(holdout.from_origin) >= len(forecast.values)
    has_more_columns = forecast.intervals or _has_converted_forecasts(forecast)
    if forecast.values and (has_more_columns or not are_in_holdout):
        blocks += [Heading(Text("Forecasts")), table]
    if forecast.values and forecast.intervals and fit._interval_model:
        blocks.append(Paragraph(fit._interval_model.assumption))
    whole_series = holdout.series if holdout else series
    for step in _holdout_and_rounding_steps(forecast):
        blocks += step_blocks(step, whole_series, with_reasons)
    return blocks


def worked_table_blocks(forecast: Forecast, every: bool) -> list[Block]:
    """Return every worked table or, if `every` is false, those that are part of the result."""
    fit = forecast.fit
    steps = fit._result_steps
    if every:
        steps = [
            *fit.steps,
            *_running_signal_steps(fit),
            *_forecast_working(forecast),
            *interval_steps(forecast),
        ]
    return [block for step in steps for block in step_blocks(step, fit.series, with_reason=every)]


def _forecast_working(forecast: Forecast) -> list[Step]:
    """Return the working of the first forecast. The result already has a table of them all."""
    from ..worked.steps import forecast_step  # a fit with no steps starts sooner without it

    step = forecast_step(forecast.fit.steps, len(forecast.fit.series), forecast.values[:1])
    return (
        written_out([step._replace(title=Text("How a forecast is calculated"), columns=())])
        if step
        else []
    )


def all_steps(forecast: Forecast) -> list[Step]:
    """Return the fit's steps, and then those of the intervals, the holdout and the whole units."""
    return [
        *forecast.fit.steps,
        *_running_signal_steps(forecast.fit),
        *interval_steps(forecast),
        *_holdout_and_rounding_steps(forecast),
    ]


def _holdout_and_rounding_steps(forecast: Forecast) -> list[Step]:
    """Return the tables of --holdout and --whole-units, which are shown even without --steps."""
    steps = holdout_steps(forecast.holdout) if forecast.holdout else []
    if forecast.units:
        steps.append(whole_units_step(forecast.times, forecast.in_original_units(), forecast.units))
    return steps


def interval_steps(forecast: Forecast) -> list[Step]:
    """Return the worked table of the prediction intervals, in a list that is empty without them.

    Its worked example is the upper end of the first forecast's widest interval.
    """
    fit, model, forecasts = forecast.fit, forecast.fit._interval_model, forecast.values
    if not (forecast.intervals and forecasts and model):
        return []
    standard_errors = model.standard_errors(fit, len(forecasts))
    quantiles = {level: model.quantile(level / 100) for level, _, _ in forecast.intervals}
    widest = forecast.intervals[-1]
    step = Step(
        Text("Prediction intervals"),
        f"x̂ ± q·s(h);  {model.formula}",
        Calculation(
            "{f} + {q} × {s} = {high}",
            f=forecasts[0],
            q=quantiles[widest.level],
            s=standard_errors[0],
            high=widest.high[0],
        ),
        rows=forecast.times,
        columns=[Column("", "x̂", forecasts), Column("interval.s", "s", standard_errors)],
        quantities=[
            Quantity(f"interval.q{level}", Text("q ({level}%)", level=level), quantile)
            for level, quantile in quantiles.items()
        ],
        reason=Text(
            "A forecast is only the middle of what may happen. The interval reaches q standard "
            "errors to each side, where q is set by the percentage of outcomes that it is to cover."
        ),
    )
    return [step]


def _accuracy_blocks(fit: Fit) -> list[Block]:
    measures = [
        Text("{name} = {value}{unit}", name=name, value=value, unit="%" * (name == "MAPE"))
        for name, value in zip(ACCURACY_HEADINGS, fit.accuracy)
        if value is not None
    ]
    return [Paragraph(Text("Errors: {measures}.", measures=measures))] if measures else []


def _running_signal_steps(fit: Fit) -> list[Step]:
    """Return the table of the tracking signal, if the fitted values are true forecasts."""
    if (
        not fit._fitted_are_forecasts
        or len(fit.series) > MAX_RUNNING_ROWS
        or fit.accuracy.me is None
    ):
        return []
    from ..worked.classroom_steps import running_signal_step  # only --steps needs it

    return [running_signal_step(fit.series.values, fit.fitted)]


def _sse_blocks(fit: Fit) -> list[Block]:
    """Return the SSE, with an explanation if it is not that of the equation printed above it."""
    if fit._equation_sse is not None:
        tables_sse = Text(
            "With the trend of the worked tables, at the times that have one, SSE = {sse}",
            sse=fit.sse,
        )
        return [
            Paragraph(Text("SSE of this equation = {sse}", sse=fit._equation_sse), "result"),
            Paragraph(tables_sse),
        ]
    sse = Paragraph(Text("{name} = {value}", name="SSE", value=fit.sse), "result")
    if fit._fitted_are_forecasts:
        return [sse, Paragraph(Text("The SSE is that of the forecasts one step ahead."))]
    return [sse]


def _forecast_table(forecast: Forecast) -> PageTable:
    series = forecast.fit.series
    table = append_columns(
        time_columns(series, forecast.times),
        [Text("forecast")],
        [_printed_forecasts(forecast.values)],
    )
    for level, low, high in forecast.intervals:
        headings = [Text("low {level}%", level=level), Text("high {level}%", level=level)]
        ends = [align_decimals(end, FORECAST_DIGITS, min_decimals=2) for end in (low, high)]
        table = append_columns(table, headings, ends)
    if series._divided_by is None or not _has_converted_forecasts(forecast):
        return table
    divisors = align_decimals([series._divisor(t) for t in forecast.times])
    converted = align_decimals(forecast.converted, FORECAST_DIGITS, min_decimals=2)
    return append_columns(
        table, [series._divided_by, Text("converted back")], [divisors, converted]
    )


def _has_converted_forecasts(forecast: Forecast) -> bool:
    """Tell whether the series is a ratio, and the file gives the divisor of any forecast."""
    return any(value is not None for value in forecast.converted)


def _printed_forecasts(forecasts: list[float]) -> list[Any]:
    """Write the forecasts to five digits, or to seven if that shows all of them exactly.

    Large forecasts keep two decimals, even if that takes more digits.

    >>> _printed_forecasts([100 / 3]), _printed_forecasts([1061.725])
    (['33.333'], ['1061.725'])
    """
    are_exact = all(
        abs(float(format_number(value)) - value) <= 1e-12 * abs(value) for value in forecasts
    )
    return align_decimals(forecasts, SHOWN_DIGITS if are_exact else FORECAST_DIGITS, min_decimals=2)


# An equation that can be retyped


def printed_equation(forecast: Forecast) -> NumberText:
    """Return a fit's equation, with enough digits to give the printed forecasts."""
    return _equation_with_digits(forecast.fit, _digits_needed(forecast.fit, forecast.values))


def _digits_needed(fit: Fit, forecasts: list[float]) -> int:
    """Return the fewest digits, from seven, at which the equation gives the printed forecasts."""
    sample_stride = len(forecasts) // SAMPLED_FORECASTS + 1
    for digits in range(SHOWN_DIGITS, EXACT_DIGITS):
        retyped = _with_rounded_parameters(fit, digits)
        if all(_reproduces(retyped, forecasts, stride) for stride in (sample_stride, 1)):
            return digits
    return EXACT_DIGITS


def _reproduces(fit: Fit, forecasts: list[float], stride: int) -> bool:
    """Tell whether the fit's equation gives the forecasts as printed. One in `stride` is tried."""
    first_time = len(fit.series) + 1
    times = range(first_time, first_time + len(forecasts), stride)
    recomputed = [fit._equation.at(fit, t) for t in times]
    return _printed_forecasts(recomputed) == _printed_forecasts(forecasts[::stride])


def _with_rounded_parameters(fit: Fit, digits: int) -> Fit:
    """Return the fit that a reader would have after copying its parameters from the page."""
    rounded = {
        name: list(map(float, text)) if isinstance(text, list) else float(text)
        for name, text in _printed_parameters(fit, digits).items()
    }
    return replace(fit, parameters={**fit.parameters, **rounded})


def _printed_parameters(fit: Fit, digits: int) -> dict[str, Any]:
    """Return the equation's parameters and the seasons, by name, as the page prints them."""
    # A field of the template is a parameter, or one item of it, as in {coefficients[2]}.
    fields = (field for _, field, _, _ in Formatter().parse(fit._equation.template) if field)
    printed: dict[str, Any] = {}
    for name in {field.partition("[")[0] for field in fields}:
        value = fit.parameters[name]
        if isinstance(value, list):
            printed[name] = [format_number(item, digits) for item in value]
        else:
            printed[name] = format_number(value, digits)
    if seasons_name := fit._seasons_parameter:
        printed[seasons_name] = align_decimals(fit.parameters[seasons_name], digits)
    return printed


def _equation_with_digits(fit: Fit, digits: int) -> NumberText:
    """Write the equation with its numbers, and merge double signs: "5 + -2·t" becomes "5 − 2·t"."""
    text = fit._equation.template.format(**_printed_parameters(fit, digits))
    return NumberText(text.replace("+ -", "− ").replace("− -", "+ ").replace("(−-", "("))
