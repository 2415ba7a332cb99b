"""From a column of labels to ticks, in each style in which they could be written."""

import re
from collections.abc import Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

from ...progress import Progress, unwatched, watched
from ...timeline import SECONDS_A_DAY
from ..cells.labels import MOMENT, Kind, Style, stamp, zone_of
from ..choices import DATE_ORDERS

PIECE = 50_000  # labels that are read between reports


class Stamps(NamedTuple):
    """The labels' kind, and their ticks as far as the first label that is not of that kind."""

    kind: Kind
    ticks: list[int]


def is_numeric_date(label: str) -> bool:
    """Whether the order of day and month has to be told."""
    return bool(re.match(r"'?\d\d?[-/. ]\d\d?[-/. ]\d", label))


def styles_of(labels: Sequence[str], dates: str | None) -> list[Style]:
    """The styles that are worth a try, the likeliest first."""
    label = labels[len(labels) // 2]
    is_short = not re.search(r"\d{4}", label)
    orders: Sequence[str] = ["dmy"]
    if dates or is_numeric_date(label):
        orders = [dates] if dates else DATE_ORDERS if is_short else DATE_ORDERS[:2]
    centuries = (2049, 2029, 1999) if is_short else (2049,)
    # With offsets from UTC, hours may run on while the clock jumps for the summer.
    has_offsets = re.search(r":\d\d ?[+-]\d", label)
    zones = (None, zone_of(labels[0])) if has_offsets else (None,)
    rounds = not all("59:59.9" in each for each in labels[:50])  # those end a day or an hour
    return [Style(o, year, zone, rounds) for o in orders for year in centuries for zone in zones]


def read_stamps(labels: Sequence[str], style: Style, progress: Progress = unwatched) -> Stamps:
    """Read labels that are all of one kind: that of most of the first three."""
    kinds = [each[0] for label in labels[:3] if (each := stamp(label, style))]
    found = Stamps(max(kinds, key=kinds.count, default=MOMENT), [])
    starts = range(0, len(labels), PIECE)
    for start in watched(starts, progress if len(starts) > 1 else unwatched):
        piece = labels[start : start + PIECE]
        ticks = _moments(piece, style) if found.kind == MOMENT else []
        found.ticks.extend(ticks or _one_by_one(piece, style, found.kind))
        if len(found.ticks) < start + len(piece):
            break
    return found


def _one_by_one(labels: Sequence[str], style: Style, kind: Kind) -> list[int]:
    read, ticks = cache(lambda label: stamp(label, style)), []
    for found in map(read, labels):
        if found is None or found[0] != kind:
            break
        ticks.append(found[1])
    return ticks


def _moments(labels: Sequence[str], style: Style) -> list[int]:
    """The same, but quickly, for the two forms that long files have. Nothing for any other."""

    @cache
    def seconds(label: str) -> int:
        found = stamp(label, style)
        if found is None or found[0] != MOMENT:
            raise ValueError(label)
        return found[1]

    @cache
    def clock(text: str) -> int:
        if text[:1] not in ("", " ", "T"):
            raise ValueError(text)
        return seconds("2001-01-01" + text) - seconds("2001-01-01")

    try:
        if labels[0][4:5] == "-" and set(map(len, labels)) == {10}:
            days = map(date.toordinal, map(date.fromisoformat, labels))
            return [(day - 1) * SECONDS_A_DAY for day in days]
        if re.match(r"[-/.0-9]{10}[ T]\d\d?:", labels[0]):  # each day and each hour is read once
            return [seconds(label[:10]) + clock(label[10:]) for label in labels]
    except ValueError:
        pass
    return []
