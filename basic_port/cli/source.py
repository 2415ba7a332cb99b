"""The file that a command was given, read as its options say."""

import os
from argparse import Namespace
from dataclasses import fields

from ..messages import InputError
from ..reading.choices import Choices
from ..reading.datafile import DataFile
from ..series import Series
from .output import progress


def file_of(args: Namespace) -> DataFile:
    """The file, opened with the reader's options."""
    report = getattr(args, "report", None)
    is_data = report and os.path.realpath(report) == os.path.realpath(args.file)
    if is_data and os.path.exists(args.file):
        raise InputError("--report would overwrite the data in {path}", path=report)
    where = dict(condition.partition("=")[::2] for condition in args.where or ())
    if len(where) != len(args.where or ()) or not all("=" in c for c in args.where or ()):
        raise InputError("--where takes COLUMN=VALUE, once for each column")
    names = (field.name for field in fields(Choices))
    said = {name: getattr(args, name) for name in names if hasattr(args, name)}
    return DataFile(args.file, Choices(**{**said, "where": where}), progress)


def series_of(args: Namespace) -> Series:
    """The one series that the options choose."""
    file = file_of(args)
    return file.series(file.value_column())
