"""`basic-port reproduce`."""

from argparse import ArgumentParser, Namespace

from ..messages import Text
from ..reproduce import examples, judge
from ..reproduce.views import figure_records, reproduction_page
from .output import record_rows, show
from .parser import add_output


def declare(parser: ArgumentParser) -> None:
    """Add the command's options."""
    parser.add_argument(
        "example", nargs="?", metavar="EXAMPLE", help=Text("show this one, figure by figure")
    )
    add_output(parser)


def run(args: Namespace) -> int:
    """Judge the figures. Fail if one is worse than its recorded status."""
    judged = [judge(example) for example in examples(args.example)]
    records, is_one = figure_records(judged), args.example is not None
    show(
        args,
        lambda report: reproduction_page(judged, report or not is_one, report or is_one),
        lambda: {"figures": records},
        lambda: record_rows(records, list(records[0])),
    )
    return int(any(verdict.is_worse for example in judged for verdict in example.verdicts))
