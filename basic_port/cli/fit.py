"""`basic-port fit`."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from ..frozen import replace
from ..limits import MAX_HORIZON, whole
from ..messages import InputError, Text
from ..methods import METHODS, check_options, fit
from ..reading.bundled import bundled_settings
from ..reading.choosing import doubtful_columns, title, value_column
from ..rendering import usual_horizon
from ..rendering.data import step_rows
from ..rendering.fit_views import fit_data, fit_page, fit_rows
from ..rendering.page import Block, Heading, Page, warning_blocks
from ..result import Fit
from ..series import Series
from .output import complain, progress, show, warn
from .parser import add_input, add_output, number
from .source import reading_of, series_of, table_of

FLAG: dict[str, Any] = {"action": "store_true", "default": None}
NUMBER: dict[str, Any] = {"type": number, "metavar": "V"}
WHOLE: dict[str, Any] = {"type": int, "metavar": "N"}
# Each is a keyword of some methods. The methods check the values.
OPTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "arithmetic": ("how the annex's programs round", {"metavar": "double|quickbasic|exact"}),
    "converge": ("repeat the passes until they settle; for curves, true least squares", FLAG),
    "order": ("start from first or second averages; in decomposition, their width", WHOLE),
    "window": ("the width of Shiskin's second smoothing: 5 or 7", WHOLE),
    "seasonal": (
        "multiplicative or additive; in decomposition also mixed or auto",
        {"metavar": "FORM"},
    ),
    "pool": ("share the seasons with the file's other columns", FLAG),
    "alpha": ("the constant that smooths the level (default: tuned)", NUMBER),
    "beta": ("the constant that smooths the slope (default: tuned)", NUMBER),
    "gamma": ("the constant that smooths the season (default: tuned)", NUMBER),
    "phi": ("damp the slope by this factor (default: 1, no damping)", NUMBER),
    "delta": ("the step of Chow's constant (default: 0.05)", NUMBER),
    "level": ("the level at t = 0", NUMBER),
    "slope": ("the slope at t = 0", NUMBER),
    "seasonals": ("the starting seasonals, from the first value's on", NUMBER | {"nargs": "+"}),
    "renormalise": ("rescale Winters' seasonals after each period", FLAG),
    "grid": ("choose the constant from the course notes' grid, and show its table", FLAG),
    "tracking": (
        "add the tracking signals, at 5 (default) or 1 false alarms in 100",
        {"type": int, "nargs": "?", "const": 5, "metavar": "5|1"},
    ),
    "degree": ("the polynomial's degree (default: 2)", WHOLE),
    "origin": ("count a curve's time from this t", NUMBER),
    "search": ("stop where this search does", {"metavar": "gradient|manhattan|apparent-line"}),
    "recipe": ("the decomposition's recipe", {"metavar": "usual|slides"}),
    "terms": ("fix the regression's terms, such as t t2 Q3 tQ8", {"nargs": "+", "metavar": "TERM"}),
    "significance": ("drop terms whose p is above this (default: 0.05)", NUMBER),
}
ASKED_FOR = {"grid": 0, "search": -2, "tracking": -1}  # these options show their own step


def declare(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add_input(parser)
    add = parser.add_argument
    add(
        "--method",
        default="traditional",
        help=f"one of {', '.join(METHODS)} (default: traditional)",
    )
    add("--horizon", type=int, metavar="H", help="how many forecasts (default: a period, or 3)")
    add("--steps", action="store_true", help="show each table on the way")
    add("--all-columns", action="store_true", help="fit each column of values")
    group = parser.add_argument_group(
        "options of the methods (one that the method does not take is an error)"
    )
    for name, (summary, settings) in OPTIONS.items():
        group.add_argument(f"--{name}", help=summary, **settings)
    add_output(parser)


def run(args: Namespace) -> int:
    """Fit the series, or each series, and show the result."""
    options = {name: value for name in OPTIONS if (value := getattr(args, name)) is not None}
    check_options(args.method, options)
    if args.horizon is not None:
        whole("--horizon", args.horizon, 0, MAX_HORIZON)
    if args.all_columns or args.pool:
        return _run_wide(args, options)
    return _show_one(args, _fitted(args, series_of(args), options))


def _fitted(args: Namespace, series: Series, options: dict[str, Any]) -> Fit:
    """A bundled series may bring its source's start and constants."""
    book = bundled_settings(args.file).get(args.method, {})
    if "seasonals" in book and (
        args.seasonal == "additive" or args.period not in (None, len(book["seasonals"]))
    ):
        book = {}
    result = fit(series, args.method, **book | options)
    taken = [f"--{name}" for name in book if name not in options]
    note = Text("Given by the textbook: {names}.", names=taken)
    warnings = list(result.warnings)
    if min(result.forecast(_horizon(args, result)), default=1) <= 0 < min(series.values):
        warnings.append(Text("the forecasts reach zero or below, which the data never do"))
    return replace(result, notes=[*result.notes, *[note] * bool(taken)], warnings=warnings)


def _horizon(args: Namespace, result: Fit) -> int:
    return usual_horizon(result.series) if args.horizon is None else int(args.horizon)


def _page(args: Namespace, result: Fit, report: bool) -> Page:
    asked = [result.steps[place] for name, place in ASKED_FOR.items() if getattr(args, name)]
    if args.method == "dummies":  # its tests and its analysis of variance are part of the result
        asked = result.steps[-3:-1]
    steps = result.steps if args.steps or report else asked
    return fit_page(result, _horizon(args, result), steps, report)


def _rows(args: Namespace, result: Fit) -> Iterator[Sequence[Any]]:
    return step_rows(result.steps) if args.steps else fit_rows(result, _horizon(args, result))


def _show_one(args: Namespace, result: Fit) -> int:
    warn(result.warnings, args.lang)
    show(
        args,
        lambda report: _page(args, result, report),
        lambda: fit_data(result, _horizon(args, result), args.steps),
        lambda: _rows(args, result),
    )
    return 0


def _run_wide(args: Namespace, options: dict[str, Any]) -> int:
    """Work with all the columns: to fit each, or to pool their seasons."""
    if args.all_columns and args.column is not None:
        raise InputError("give --column or --all-columns, not both")
    table = table_of(args)

    @cache  # a pooled column is also fitted
    def series_in(column: int) -> Series:
        return reading_of(args, table, column).complete(args.fill)

    pooled = {column: series_in(column) for column in table.numeric} if args.pool else {}

    def fitted(column: int) -> Fit:
        pool = {"pool": [s for c, s in pooled.items() if c != column]} if args.pool else {}
        return _fitted(args, series_in(column), options | pool)

    if not args.all_columns:
        return _show_one(args, fitted(value_column(table, args.column)))
    results, failures = [], []
    columns = sorted(table.numeric + doubtful_columns(table))
    for done, column in enumerate(columns):
        progress(done, len(columns))
        try:
            results.append((title(table, column), fitted(column)))
        except InputError as error:
            failures.append((title(table, column), error.text))
    progress(1, 1)
    _show_all(args, results, failures)
    return 2 if not results else 1 if failures else 0


def _show_all(
    args: Namespace, results: list[tuple[str, Fit]], failures: list[tuple[str, Text]]
) -> None:
    def about(name: str, message: str) -> Text:
        return Text("column {name}: {message}", name=name, message=message)

    def page(report: bool) -> Page:
        blocks: list[Block] = warning_blocks([about(*failure) for failure in failures] * report)
        for _, result in results:
            one = _page(args, result, report)
            blocks += [Heading(one.title, major=True), *one.blocks]
        return Page(
            Text("Columns fitted: {n}. Failed: {m}", n=len(results), m=len(failures)), blocks
        )

    def rows() -> Iterator[Sequence[Any]]:
        for place, (name, result) in enumerate(results):
            header, *body = _rows(args, result)
            yield from [("column", *header)] * (place == 0)
            yield from ((name, *row) for row in body)

    def data() -> dict[str, Any]:
        return {
            "fits": [fit_data(result, _horizon(args, result), args.steps) for _, result in results],
            "failed": [{"column": name, "reason": reason} for name, reason in failures],
        }

    warn((about(name, text) for name, result in results for text in result.warnings), args.lang)
    for failure in failures:
        complain(about(*failure), args.lang)
    show(args, page, data, rows)
