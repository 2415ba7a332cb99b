"""The tag by which a sheet says whose it is: `basic-port/VERSION/LAB/ID`."""

import re
from typing import NamedTuple

from ...messages import InputError

ROWS, TABLES = 1, 2  # the versions: a row for each answer, and a workbook of tables
TAG = r"(?i)basic-port/(\d{1,4})/(\w+)/(.+)"


class Tag(NamedTuple):
    """What a tag says."""

    version: int
    code: str
    student_id: str

    def __str__(self) -> str:
        return f"basic-port/{self.version}/{self.code}/{self.student_id}"


def tag_in(cell: str) -> Tag | None:
    """The tag that a cell holds, if any."""
    found = re.match(TAG, cell)
    return Tag(int(found[1]), found[2].lower(), found[3]) if found else None


def check_version(version: object, latest: int) -> None:
    """Refuse a format from a later release."""
    if version not in range(1, latest + 1):
        raise InputError("format version {version} needs a newer basic-port", version=version)
