"""`basic-port compare`."""

from argparse import ArgumentParser, Namespace

from ..analysis.comparison import compare
from ..analysis.views import MEASURES, comparison_data, comparison_page
from ..messages import Text
from ..methods import METHODS
from .output import progress, record_rows, show, warn
from .parser import add_input, add_output
from .source import series_of


def declare(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add_input(parser)
    add = parser.add_argument
    add(
        "--holdout",
        type=int,
        metavar="H",
        required=True,
        help=Text("how many last values to keep back"),
    )
    add("--methods", nargs="+", metavar="METHOD", default=list(METHODS), help=Text("default: all"))
    add_output(parser)


def run(args: Namespace) -> int:
    """Rank the methods."""
    found = compare(series_of(args), args.holdout, args.methods, progress)
    data = comparison_data(found)
    warn(found.series.warnings, args.lang)
    show(
        args,
        lambda report: comparison_page(found, report),
        lambda: data,
        lambda: record_rows(data["ranking"], ("method", *MEASURES)),
    )
    return 0 if found.ranking else 2
