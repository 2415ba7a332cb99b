"""What the formats of workbooks have in common."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date, time
from typing import Any, NamedTuple

from ..cells.numbers import Percent, Stored


class Page(NamedTuple):
    """A sheet of a workbook, not yet read."""

    name: str
    is_visible: bool
    height: int
    rows: Callable[[], Iterable[Sequence[str]]]
    epoch: int = 1900


def as_cell(value: Any, number_format: str = "") -> str:
    """A workbook's value as the reader's cell."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        is_percent = "%" in "".join(number_format.replace("\\%", "").split('"')[::2])
        return (Percent if is_percent else Stored)(repr(value).removesuffix(".0"))
    if isinstance(value, date | time):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else str(value).strip()
