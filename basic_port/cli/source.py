"""The file that a command was given, read as its options say."""

import os
from argparse import Namespace

from ..messages import InputError
from ..reading import Choices, DataFile
from ..series import Series
from .parser import given


def file_of(args: Namespace) -> DataFile:
    """The file, opened with the reader's options."""
    report = getattr(args, "report", None)
    is_data = report and os.path.realpath(report) == os.path.realpath(args.file)
    if is_data and os.path.exists(args.file):
        raise InputError("--report would overwrite the data in {path}", path=report)
    where = dict(condition.partition("=")[::2] for condition in args.where or ())
    if len(where) != len(args.where or ()) or not all("=" in c for c in args.where or ()):
        raise InputError("--where takes COLUMN=VALUE, once for each column")
    return DataFile(args.file, Choices(**given(args, Choices._fields))._replace(where=where))


def series_of(args: Namespace) -> Series:
    """The one series that the options choose."""
    file = file_of(args)
    return file.series(file.value_column(args.column))
