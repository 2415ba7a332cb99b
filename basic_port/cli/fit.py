"""`basic-port fit`."""

from argparse import ArgumentParser, Namespace

from ..fitting.columns import column_job, fit_each_column
from ..fitting.data import columns_data, columns_rows, fit_data, fit_rows
from ..fitting.forecasting import Request
from ..fitting.views import columns_page, fit_page
from ..fitting.workbook import check_workbook, live_workbook
from ..messages import InputError, Text
from ..methods import METHODS
from ..methods.checks import NoSeasons
from ..methods.options import OPTIONS
from ..rendering.workbook import is_workbook
from .options import add_method_options
from .output import complain, progress, show, warn
from .parser import add_input, add_output, given, number
from .source import file_of, fit_command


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
    add(
        "--holdout",
        type=int,
        metavar="H",
        help=Text("fit without the last H values, and forecast them"),
    )
    add(
        "--whole-units",
        action="store_true",
        help=Text("round the forecasts, keeping each period's total"),
    )
    add(
        "--interval",
        type=number,
        nargs="+",
        metavar="P",
        help=Text("prediction intervals, such as 80 95"),
    )
    add("--steps", action="store_true", help=Text("show each table on the way"))
    add("--all-columns", action="store_true", help=Text("fit each column of values"))
    add_method_options(parser)
    add_output(parser)


def run(args: Namespace) -> int:
    """Fit the series, or each series, and show the result."""
    request = Request(
        args.method,
        given(args, OPTIONS),
        args.horizon,
        args.holdout,
        args.whole_units,
        args.interval,
    )
    request.check()
    if is_workbook(args.report):
        check_workbook(request.method, request.options)
    if args.all_columns:
        return _run_all(args, request)
    job = column_job(file_of(args), request)
    try:
        found = job()
    except NoSeasons:
        raise InputError(
            "period 1 has no seasons. Give another --period, try --method auto, or run: {command}",
            command=fit_command(args, ["--method", "linear"]),
        ) from None
    warn(found.fit.warnings, args.lang)
    show(
        args,
        lambda report: fit_page(found, args.steps, report),
        lambda: fit_data(found, args.steps),
        lambda: fit_rows(found, args.steps),
        lambda: live_workbook(found, request.options, args.lang),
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
