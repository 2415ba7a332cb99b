"""`basic-port conform`."""

import signal
from argparse import ArgumentParser, Namespace

from ..conformance import conform, select_cases
from ..conformance.cases import GROUPS, groups_for
from ..conformance.comparing import TOLERANCES
from ..conformance.ops import OPS
from ..conformance.views import as_junit, report_data, report_page
from ..files import write_text
from ..limits import finite, proportion, whole
from ..messages import InputError, Text
from .output import record_rows, show
from .parser import add_output, number

MAX_RANDOM = 1_000


def declare(parser: ArgumentParser) -> None:
    """Add the command's options."""
    parser.usage = "basic-port conform [...] -- COMMAND..."
    add = parser.add_argument
    add("program", nargs="+", metavar="COMMAND", help=Text("the implementation, run with no shell"))
    add(
        "--only",
        action="append",
        choices=OPS,
        metavar="OP",
        help=Text("test this op alone; may be repeated"),
    )
    add(
        "--group",
        action="append",
        choices=(*GROUPS[1:], "all"),
        help=Text("add an optional group of cases"),
    )
    add("--precision", choices=TOLERANCES, default="double", help=Text("default: double"))
    add(
        "--tolerance",
        type=number,
        metavar="V",
        help=Text("relative (default: 1e-9, or 1e-4 in single)"),
    )
    add("--random", type=int, default=0, metavar="N", help=Text("add the cases of N fresh series"))
    add(
        "--seed",
        type=int,
        default=1,
        metavar="S",
        help=Text("the seed of those series (default: 1)"),
    )
    add(
        "--timeout",
        type=number,
        default=10.0,
        metavar="SECONDS",
        help=Text("for one run (default: 10)"),
    )
    add("--junit", metavar="FILE", help=Text("also write JUnit XML"))
    add_output(parser, report=False)


def run(args: Namespace) -> int:
    """Test the program. Fail unless it conforms."""
    tolerance = TOLERANCES[args.precision] if args.tolerance is None else args.tolerance
    if finite("--timeout", args.timeout) <= 0:
        raise InputError("--timeout must be above zero")
    only = args.only or ()
    groups = groups_for(args.group or (), only)
    fresh = whole("--random", args.random, 0, MAX_RANDOM)
    cases = select_cases(groups, only, args.precision == "single", fresh, args.seed)
    # Being terminated must end the other program too, as Ctrl-C does.
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        report = conform(args.program, cases, proportion("--tolerance", tolerance), args.timeout)
    finally:
        signal.signal(signal.SIGTERM, before)
    if args.junit is not None:
        write_text(args.junit, as_junit(report))
    data = report_data(report)
    show(
        args,
        lambda _: report_page(report),
        lambda: data,
        lambda: record_rows(data["cases"], ("id", "op", "status", "reason")),
    )
    return 0 if report.conforms else 1
