"""`basic-port inspect`."""

from argparse import ArgumentParser, Namespace

from ..analysis.inspection import inspection_data, inspection_page, inspection_rows
from .output import show, warn
from .parser import add_input, add_output
from .source import file_of


def declare(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add_input(parser)
    add_output(parser, report=False)


def run(args: Namespace) -> int:
    """Show what was read, gaps included, and each decision taken."""
    file = file_of(args)
    reading = file.reading(file.value_column())
    if args.fill:
        reading = reading._replace(series=reading.complete(True), gaps=())
    warn(reading.series.warnings, args.lang)
    show(
        args,
        lambda _: inspection_page(reading, file.left_out(reading.left_out)),
        lambda: inspection_data(reading, file.left_out(reading.left_out)),
        lambda: inspection_rows(reading),
    )
    return 0
