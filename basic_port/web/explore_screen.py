"""Explore, at `#explore/SERIES`: fit any method to a bundled series or to the user's own data.

The screen has three parts: the data (`data_panel.py`), the method (`fit_controls.py`), and the
result. If the data cannot be read, a question or an error takes the place of the other two.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..analysis.charts import main_chart, other_charts
from ..analysis.exports import fit_rows
from ..analysis.fit_page import fit_page, printed_equation, result_blocks, worked_table_blocks
from ..analysis.forecast import Forecast
from ..messages import ChoiceNeeded, InputError, Offer, Text, join_texts, offers_in
from ..methods.checks import NoSeasons, UnknownPeriod
from ..methods.registry import METHODS, Family, options_of
from ..output.html import as_html
from ..output.json_and_csv import as_csv, with_byte_order_mark
from ..output.language import source_text
from ..output.page import data_trace, time_chart
from ..reader.sources import bundled_entry
from ..series import Series
from .blocks import block_tags, figure
from .data_panel import (
    DATA_ACTIONS,
    OWN_DATA,
    new_data_form,
    own_data_blocks,
    reading_fold,
    series_menu,
)
from .fit_controls import SLIDER_SYMBOLS, method_controls, method_menu, slide
from .fitting import (
    OWN,
    Plan,
    Source,
    command_of,
    fit_query,
    forecast_of,
    plan_for,
    reading_settings,
    request_of,
    series_of,
    source_at,
    steps_address,
)
from .glossary import with_terms
from .insights import (
    advised_because,
    precision_remark,
    previous_curve,
    sse_chart,
    summary_of,
    weights_chart,
)
from .markup import Tag, button, command_fold, labelled, link, switch, tag, text_box
from .names import PERIOD_NAMES
from .notices import advice_notice, offer_buttons, plain_notice, problem_notice
from .own_data import load_data, remember_reading
from .typesetting import formula_lines
from .visit import Screen, Visit, address_of

FIRST_SERIES = "st15"
VIEWS = {
    "": Text("Result"),
    "charts": Text("More charts"),
    "diagnose": Text("Diagnosis"),
    "compare": Text("Compare the methods"),
}
# The headings of the CSV file that are words. Their English is the command line's.
CSV_HEADINGS = {
    "label": Text("time"),
    "value": Text("value"),
    "fitted": Text("fitted"),
    "residual": Text("residual"),
    "forecast": Text("forecast"),
    "filled": Text("filled"),
    "converted": Text("converted back"),
    "actual": Text("actual"),
    "error": Text("error"),
    "percent": "%",
    "updated": Text("one step ahead"),
    "whole_units": Text("readjusted"),
}


def _series_name(visit: Visit) -> str:
    return visit.address.part(1) or FIRST_SERIES


def _plan(visit: Visit, source: Source) -> Plan:
    return plan_for(source, visit.address.query.get("method", ""), visit.address.query)


def show(visit: Visit) -> Screen:
    """Return the screen, as far as the data and the settings allow."""
    name = _series_name(visit)
    is_bare_link = not visit.address.query and not (visit.event.action or visit.event.name)
    if name == OWN and is_bare_link and (data := load_data(visit.storage)):
        visit.set(**dict(data.reading))
    source = source_at(visit, name)
    if source is None:
        return _screen(OWN_DATA, name, [new_data_form()])
    if data := source.own and load_data(visit.storage):
        remember_reading(visit.storage, data, reading_settings(visit.address.query))
    try:
        series_of(source)
        plan = _plan(visit, source)
    except InputError as error:
        question = error.question if isinstance(error, ChoiceNeeded) else ""
        notices, mistakes = [problem_notice(error, visit.address)], [] if question else [error.text]
        data_part = _data_part(visit, source, notices, mistakes, has_failed=True)
        return _screen(source.title, name, data_part, announcement=question)
    series = series_of(plan.source)
    warnings = series._all_warnings if source.own else []  # the texts' data are as they are printed
    notices = [advice_notice(warning, visit.address) for warning in warnings]
    data_part = _data_part(visit, plan.source, notices, warnings, has_failed=False)
    is_period_unknown = series_of(source).period is None and (series.period or 1) == 1
    if source.own and is_period_unknown and "method" not in visit.address.query:
        question = Text("Are these values monthly, quarterly, or without seasons?")
        result_part = tag("div.card", _period_question(visit, question), _data_figure(series))
        return _screen(source.title, name, data_part, result_part, question)
    return _screen(source.title, name, data_part, *_method_and_result(visit, plan))


def _screen(
    title: str, name: str, data_part: Any, result_part: Any = None, announcement: str = ""
) -> Screen:
    if name == OWN:
        aside = None
    else:
        origin = Text("From {source}.", source=source_text(bundled_entry(name)["source"]))
        aside = tag(
            "p.hint", origin, " ", button(Text("Go to your own data"), "series", OWN, "plain")
        )
    heading = tag("div.heading", tag("h1", title), series_menu(name), aside)
    # A file may be dropped anywhere on this screen.
    content = tag("div.explore", heading, tag("div.data", data_part), result_part, data_drop="file")
    return Screen(title, content, announcement, place="explore")


def _data_part(
    visit: Visit, source: Source, notices: list[Tag], messages: Sequence[str], has_failed: bool
) -> list[Any]:
    return [
        tag("div", notices),
        tag("div.own-data", source.own and own_data_blocks(visit, source, messages, has_failed)),
        reading_fold(source, visit.lang),
    ]


def _data_figure(series: Series) -> Tag:
    return figure(time_chart(Text("Data"), series, [data_trace(series)]))


def _period_question(
    visit: Visit, question: str, offers: Sequence[Offer] = (), least: int = 1
) -> Tag:
    """Ask for the number of seasons, which must be `least` or more. `offers` come first."""
    periods = [Offer("period", period) for period in PERIOD_NAMES if period >= least]
    message = join_texts([question, *dict.fromkeys([*offers, *periods])], " ")
    other = labelled(Text("Another number of seasons"), text_box("period", "", inputmode="numeric"))
    return plain_notice(question, [*offer_buttons(message, visit.address), other])


def _method_and_result(visit: Visit, plan: Plan) -> tuple[Tag, str]:
    """Return the method's controls beside their result, and the result in a sentence or two."""
    forecast, announcement = None, ""
    try:
        forecast = forecast_of(plan)
    except (UnknownPeriod, NoSeasons) as error:
        announcement = Text("This method needs seasons. How many does this series have?")
        problem = _period_question(visit, announcement, offers_in(error.text), least=2)
    except InputError as error:
        problem = problem_notice(error, visit.address, plan.method)
    if forecast:
        announcement = join_texts([summary_of(forecast), _sse_text(forecast)], " ")
        result = _result(visit, plan, forecast)
    else:
        result = [problem, _data_figure(series_of(plan.source))]
    controls = [method_menu(plan.method), method_controls(plan, forecast and forecast.fit)]
    view = visit.address.query.get("view", "")
    views = [
        switch(Text("View"), "view", VIEWS, view if view in VIEWS else ""),
        tag("div.view", _view(visit, plan, forecast)),
    ]
    parts = [
        tag("div.card.result", result),
        tag("div.card.method", controls, forecast and _downloads(plan)),
        tag("div.card.smoothing", forecast and _smoothing_charts(visit, plan, forecast)),
        tag("div.card.views", views),
    ]
    return tag("div.workbench", parts), announcement


def _sse_text(forecast: Forecast) -> Text:
    fit = forecast.fit
    return Text(
        "{name} = {value}",
        name="SSE",
        value=fit.sse if fit._equation_sse is None else fit._equation_sse,
    )


def _last_move(visit: Visit, plan: Plan) -> tuple[str, str]:
    """Return the parameter whose slider moved last and where it was, or else α and ""."""
    name, _, previous = visit.address.query.get("was", "").partition(" ")
    is_slider = name in SLIDER_SYMBOLS and name in options_of(plan.method)
    return (name, previous) if is_slider else ("alpha", "")


def _result(visit: Visit, plan: Plan, forecast: Forecast) -> list[Any]:
    fit, query = forecast.fit, visit.address.query
    moved, previous = _last_move(visit, plan)
    chart = main_chart(forecast)
    if previous:
        chart = chart._replace(traces=[*previous_curve(plan, moved, previous), *chart.traces])
    steps = steps_address(plan.source.name, plan.method, fit_query(plan, query))
    return [
        tag(
            "div.headline",
            tag("h2", METHODS[plan.method].title),
            link(Text("See the steps"), steps, "button"),
        ),
        tag("p.summary", summary_of(forecast)),
        tag(
            "div", [advice_notice(each, visit.address, plan.method) for each in fit._model_warnings]
        ),
        figure(chart),
        tag(
            "div.equation",
            formula_lines([printed_equation(forecast)]),
            tag("p", with_terms(_sse_text(forecast)), id="sse"),
        ),
        tag("p.hint", _why_this_fit(visit, plan)),
    ]


def _why_this_fit(visit: Visit, plan: Plan) -> Any:
    """Return a remark on a default that the user did not choose, and may wonder about."""
    if plan.source.own and "method" not in visit.address.query:
        return advised_because(plan.source)
    return precision_remark(plan)


def _smoothing_charts(visit: Visit, plan: Plan, forecast: Forecast) -> list[Any]:
    if METHODS[plan.method].family is not Family.SMOOTHING:
        return []
    fit, (name, _) = forecast.fit, _last_move(visit, plan)
    charts = filter(None, [weights_chart(fit, name), sse_chart(plan, fit, name)])
    is_frozen = fit.parameters.get("alpha") == 0 and "beta" in fit.parameters
    frozen = Text("While α is 0 the level is never corrected, so β has nothing to act on.")
    return [
        tag("p.hint", frozen if is_frozen else None),
        tag("div.pair", list(map(figure, charts))),
    ]


def _view(visit: Visit, plan: Plan, forecast: Forecast | None) -> Any:
    view = visit.address.query.get("view")
    if view in ("diagnose", "compare"):
        # It is imported late, so that the page's first fit need not wait for it.
        from .advice_views import comparison_view, diagnosis_view

        try:
            return (diagnosis_view if view == "diagnose" else comparison_view)(visit, plan)
        except InputError as error:
            return problem_notice(error, visit.address)
    if forecast is None:
        return tag("p.hint", Text("There is no fit yet."))
    if view == "charts":
        return block_tags(other_charts(forecast, main_chart(forecast)))
    _equation, *blocks = result_blocks(forecast)
    return block_tags([*blocks, *worked_table_blocks(forecast, every=False)], "h3")


def _downloads(plan: Plan) -> list[Any]:
    has_workbook = METHODS[plan.method].has_worked_solution
    buttons = [
        button(Text("Report"), "report"),
        button(Text("Table (CSV)"), "table"),
        has_workbook and button(Text("Workbook with formulas"), "workbook"),
    ]
    return [
        tag("h3", Text("Download")),
        tag("div.buttons", buttons),
        command_fold([command_of(plan)]),
    ]


# Actions


def _present_plan(visit: Visit) -> Plan:
    source = source_at(visit, _series_name(visit))
    if source is None:
        raise InputError("there are no data yet")
    return _plan(visit, source)


def _choose_method(visit: Visit) -> None:
    query = visit.address.query
    kept = reading_settings(query) | {name: query[name] for name in ("view",) if name in query}
    visit.go_to(
        address_of("explore", _series_name(visit), query={"method": visit.event.value, **kept})
    )


def _file_name(plan: Plan, extension: str) -> str:
    stem = Path(plan.source.file_name).stem if plan.source.own else plan.source.name
    return f"{stem}-{plan.method}.{extension}"


def _download_report(visit: Visit) -> None:
    plan = _present_plan(visit)
    visit.download(
        _file_name(plan, "html"), as_html(fit_page(forecast_of(plan), report=True), visit.lang)
    )


def _download_table(visit: Visit) -> None:
    plan = _present_plan(visit)
    forecast = forecast_of(plan)
    headings, *rows = fit_rows(forecast)
    if visit.lang != "en":
        names: dict[str, str] = dict(CSV_HEADINGS)
        for level, _, _ in forecast.intervals:
            names[f"low{level}"] = Text("low {level}%", level=level)
            names[f"high{level}"] = Text("high {level}%", level=level)
        headings = [names.get(heading, heading) for heading in headings]
    visit.download(
        _file_name(plan, "csv"), with_byte_order_mark(as_csv([headings, *rows], visit.lang))
    )


def _download_workbook(visit: Visit) -> None:
    from ..analysis.live_report import fit_workbook  # imported late, to keep start-up quick

    plan = _present_plan(visit)
    if plan.settings.get("arithmetic", "") not in ("", "double"):
        remark = Text(
            "A spreadsheet calculates in double precision, so the workbook's last digits may "
            "differ from these."
        )
        visit.notices.append(plain_notice(remark))
        plan = plan.with_settings(arithmetic="")
    visit.download(
        _file_name(plan, "xlsx"),
        fit_workbook(forecast_of(plan), request_of(plan).options, visit.lang),
    )


ACTIONS = DATA_ACTIONS | {
    "method": _choose_method,
    "slide": lambda visit: slide(visit, _present_plan(visit)),
    "report": _download_report,
    "table": _download_table,
    "workbook": _download_workbook,
}
