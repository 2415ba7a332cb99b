"""The file that a command was given, read as its options say."""

import os
from argparse import Namespace

from ..messages import InputError
from ..reading import examine, read_table
from ..reading.bundled import bundled_settings
from ..reading.choosing import value_column
from ..reading.column import Reading
from ..reading.table import Table
from ..series import Series


def table_of(args: Namespace) -> Table:
    """The file's table, narrowed by --where."""
    report = getattr(args, "report", None)
    if (
        report
        and os.path.exists(report)
        and os.path.realpath(report) == os.path.realpath(args.file)
    ):
        raise InputError("--report would overwrite the data in {path}", path=report)
    where = dict(condition.partition("=")[::2] for condition in args.where or ())
    if len(where) != len(args.where or ()) or not all("=" in c for c in args.where or ()):
        raise InputError("--where takes COLUMN=VALUE, once for each column")
    return read_table(args.file, where, args.sheet, args.decimal)


def reading_of(args: Namespace, table: Table, column: int) -> Reading:
    """One column, with its gaps still in it."""
    period = bundled_settings(args.file).get("period") if args.period is None else args.period
    return examine(table, column, period, args.decimal, args.dates)


def series_of(args: Namespace) -> Series:
    """The one series that the options choose."""
    table = table_of(args)
    return reading_of(args, table, value_column(table, args.column)).complete(args.fill)
