"""Times that look like numbers, such as 201901, 1964.3 or a spreadsheet's 43466."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from functools import partial
from itertools import pairwise

from ..cells.labels import any_stamp
from ..cells.words import TIME_WORDS
from ..samples import Sample

Decoder = Callable[[str], str]  # writes a code as a label, and leaves any other cell as it is

YEAR = r"^(1[6-9]\d\d|20\d\d)"
DAY_ZERO = {1900: date(1899, 12, 30), 1904: date(1904, 1, 1)}  # by a workbook's epoch


def _from_fraction(cell: str, parts: int, letter: str) -> str:
    """R writes February 1949 as 1949.083."""
    tick = float(cell.replace(",", ".")) * parts if re.fullmatch(r"\d{4}([.,]\d+)?", cell) else 0.5
    year, part = divmod(round(tick), parts)
    return f"{year} {letter}{part + 1}" if abs(tick - round(tick)) < 0.06 else cell


def _from_serial(cell: str, epoch: int) -> str:
    is_serial = re.fullmatch(r"[1-7]\d{4}", cell)
    return (DAY_ZERO[epoch] + timedelta(int(cell))).isoformat() if is_serial else cell


DECODERS: list[Decoder] = [
    partial(re.sub, YEAR + r"(\d\d)(\d\d)$", r"\1-\2-\3"),
    partial(re.sub, YEAR + r"[.,]?([1-4])$", r"\1 Q\2"),
    partial(_from_fraction, parts=4, letter="Q"),
    partial(re.sub, YEAR + r"[.,]?(\d\d)$", r"\1-\2"),
    partial(re.sub, r"^(\d\d)\.(\d{4})$", r"\2-\1"),
    partial(_from_fraction, parts=12, letter="M"),
]


def decoder_of(sample: Sample, epoch: int, is_given: bool = False) -> Decoder | None:
    """The first way of reading the column that gives regular times."""
    is_time = is_given or sample.name in TIME_WORDS
    decoders = list(DECODERS)
    if is_time:
        decoders.append(partial(_from_serial, epoch=epoch))
    for decode in decoders:
        if not sample.mostly(lambda cell: decode(cell) != cell):  # noqa: B023
            continue
        cells = list(dict.fromkeys(sample.runs)) if is_time else sample.runs
        stamps = [any_stamp(decode(cell)) if decode(cell) != cell else None for cell in cells]
        ticks = [found[1] for found in stamps if found]
        if len(ticks) >= max(len(cells) - 1, 3) and _are_regular(ticks, is_time):
            return decode
    return None


def _are_regular(ticks: list[int], in_any_order: bool) -> bool:
    steps = [abs(b - a) for a, b in pairwise(sorted(ticks))]
    # A day is 86,400 ticks. Quarters written as months jump by 9, from 200504 to 200601.
    regular = sum(step == 1 or step > 80_000 for step in steps)
    regular += steps.count(9) if regular > 2 else 0
    in_order = in_any_order or ticks in (sorted(ticks), sorted(ticks, reverse=True))
    return in_order and 4 * regular >= 3 * len(steps)
