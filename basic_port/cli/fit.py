"""`basic-port fit`."""

from argparse import ArgumentParser, Namespace
from typing import Any

from ..fitting.columns import column_job, fit_each_column
from ..fitting.forecasting import Request
from ..fitting.views import columns_data, columns_page, columns_rows, fit_data, fit_page, fit_rows
from ..messages import InputError, Text
from ..methods import METHODS
from .output import complain, progress, show, warn
from .parser import add_input, add_output, given, number
from .source import file_of

FLAG: dict[str, Any] = {"action": "store_true", "default": None}
NUMBER: dict[str, Any] = {"type": number, "metavar": "V"}
WHOLE: dict[str, Any] = {"type": int, "metavar": "N"}
# Each is a keyword of some methods. The methods check the values.
OPTIONS: dict[str, tuple[str, dict[str, Any]]] = {
    "arithmetic": (Text("how the annex's programs round"), {"metavar": "double|quickbasic|exact"}),
    "converge": (Text("repeat the passes until they settle; for curves, true least squares"), FLAG),
    "order": (Text("start from first or second averages; in decomposition, their width"), WHOLE),
    "window": (Text("the width of Shiskin's second smoothing: 5 or 7"), WHOLE),
    "seasonal": (
        Text("multiplicative or additive; in decomposition also mixed or auto"),
        {"metavar": "FORM"},
    ),
    "pool": (Text("share the seasons with the file's other columns"), FLAG),
    "alpha": (Text("the constant that smooths the level (default: tuned)"), NUMBER),
    "beta": (Text("the constant that smooths the slope (default: tuned)"), NUMBER),
    "gamma": (Text("the constant that smooths the season (default: tuned)"), NUMBER),
    "phi": (Text("damp the slope by this factor (default: 1, no damping)"), NUMBER),
    "delta": (Text("the step of Chow's constant (default: 0.05)"), NUMBER),
    "level": (Text("the level at t = 0"), NUMBER),
    "slope": (Text("the slope at t = 0"), NUMBER),
    "seasonals": (
        Text("the starting seasonals, from the first value's on"),
        NUMBER | {"nargs": "+"},
    ),
    "renormalise": (Text("rescale Winters' seasonals after each period"), FLAG),
    "grid": (Text("choose the constant from the course notes' grid, and show its table"), FLAG),
    "tracking": (
        Text("add the tracking signals, at 5 (default) or 1 false alarms in 100"),
        {"type": int, "nargs": "?", "const": 5, "metavar": "5|1"},
    ),
    "degree": (Text("the polynomial's degree (default: 2)"), WHOLE),
    "origin": (Text("count a curve's time from this t"), NUMBER),
    "search": (
        Text("stop where this search does"),
        {"metavar": "gradient|manhattan|apparent-line"},
    ),
    "recipe": (Text("the decomposition's recipe"), {"metavar": "usual|slides"}),
    "terms": (
        Text("fix the regression's terms, such as t t2 Q3 tQ8"),
        {"nargs": "+", "metavar": "TERM"},
    ),
    "significance": (Text("drop terms whose p is above this (default: 0.05)"), NUMBER),
}


def declare(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add_input(parser)
    add = parser.add_argument
    add(
        "--method",
        default="traditional",
        help=Text("one of {methods} (default: traditional)", methods=", ".join(METHODS)),
    )
    add(
        "--horizon",
        type=int,
        metavar="H",
        help=Text("how many forecasts (default: a period, or 3)"),
    )
    add("--steps", action="store_true", help=Text("show each table on the way"))
    add("--all-columns", action="store_true", help=Text("fit each column of values"))
    group = parser.add_argument_group(
        Text("options of the methods (one that the method does not take is an error)")
    )
    for name, (summary, settings) in OPTIONS.items():
        group.add_argument(f"--{name}", help=summary, **settings)
    add_output(parser)


def run(args: Namespace) -> int:
    """Fit the series, or each series, and show the result."""
    request = Request(args.method, given(args, OPTIONS), args.horizon)
    request.check()
    if args.all_columns:
        return _run_all(args, request)
    job = column_job(file_of(args), request)
    found = job()
    warn(found.fit.warnings, args.lang)
    show(
        args,
        lambda report: fit_page(found, args.steps, report),
        lambda: fit_data(found, args.steps),
        lambda: fit_rows(found, args.steps),
    )
    return 0


def _run_all(args: Namespace, request: Request) -> int:
    if args.column is not None:
        raise InputError("give --column or --all-columns, not both")
    found = fit_each_column(file_of(args), request, progress)
    warn(found.warnings, args.lang)
    for error in found.errors:
        complain(error, args.lang)
    show(
        args,
        lambda report: columns_page(found, args.steps, report),
        lambda: columns_data(found, args.steps),
        lambda: columns_rows(found, args.steps),
    )
    if not found.fitted:
        return 2
    return 1 if found.failed else 0
