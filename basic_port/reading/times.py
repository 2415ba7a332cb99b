"""Stage 4, times: from a column of labels to their order, their spacing and their holes."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from ..messages import InputError, Text
from ..timeline import SECONDS_A_DAY, Timeline
from .labels import COUNT, MAX_PARTS, MOMENT, Style, stamp

ORDERS = {"dmy": Text("day first"), "mdy": Text("month first"), "ymd": Text("year first")}


class Times(NamedTuple):
    """Each row's tick on a timeline that starts at the earliest of them."""

    timeline: Timeline
    ticks: list[int]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @property
    def span(self) -> int:
        """How many places there are from the first tick to the last."""
        return (max(self.ticks) - self.timeline.start) // self.timeline.step + 1


def read_times(
    labels: Sequence[str], line_of: Callable[[int], int], dates: str | None = None
) -> Times:
    """Read the labels in the style that leaves the fewest holes between them."""
    readings, failures = [], []
    for style in _styles(labels[0], dates):
        found = _stamps(labels, style)
        if isinstance(found, int):
            failures.append(found)
        else:
            readings.append((_spaced(*found), style))
    if not readings:
        raise not_a_date(line_of(max(failures)), labels[max(failures)])
    # On a tie, 01/01, 01/02, 01/03 are more likely three months than three days.
    readings.sort(
        key=lambda r: (
            r[0].span,
            r[1].order == "ymd",
            r[0].timeline.unit != "year",
            r[0].timeline.step,
        )
    )
    best, style = readings[0]
    if not _is_numeric_date(labels[0]):
        return _as_quarters(best) if re.fullmatch(r"\d+\W\d+", labels[0]) else best
    note = Text("Dates: {order}.", order=ORDERS[style.order])
    rivals = [
        other.order
        for times, other in readings
        if other.order not in (style.order, "ymd") and times.span == best.span
        if times.ticks != best.ticks
    ]
    warnings = [
        Text(
            "the dates are read {order}. If that is wrong, give --dates {other}",
            order=ORDERS[style.order],
            other=rival,
        )
        for rival in rivals[:1]
    ]
    return best._replace(notes=[note], warnings=warnings)


def not_a_date(line: int, label: str) -> InputError:
    """The error for a label that does not fit its column."""
    return InputError(
        "line {line}: '{label}' is not a date like the others", line=line, label=label[:40]
    )


def counted(numbers: list[int]) -> Times:
    """The times of a column that numbers its rows."""
    return _spaced(COUNT, numbers)


def _as_quarters(times: Times) -> Times:
    """2019-1 is a quarter if, over more than a year, the numbers run from 1 to 4 and no further."""
    dates = [divmod(tick, 12) for tick in times.ticks]
    if {month for _, month in dates} != {0, 1, 2, 3} or len({year for year, _ in dates}) < 2:
        return times
    warning = Text("the labels run only from 1 to 4 in each year, and are read as quarters")
    quarters = [4 * year + part for year, part in dates]
    return _spaced(("year", 4), quarters)._replace(warnings=[warning])


def _is_numeric_date(label: str) -> bool:
    return bool(re.match(r"'?\d\d?[-/. ]\d\d?[-/. ]\d", label))


def _styles(label: str, dates: str | None) -> list[Style]:
    is_short = not re.search(r"\d{4}", label)
    orders = [*ORDERS][: 2 + is_short] if _is_numeric_date(label) else ["dmy"]
    centuries = (2049, 2029, 1999) if is_short else (2049,)
    return [Style(order, year) for order in ([dates] if dates else orders) for year in centuries]


def _stamps(labels: Sequence[str], style: Style) -> tuple[tuple[str, int], list[int]] | int:
    """The kind of the labels and their ticks, or else the first row that does not fit."""
    first, ticks = stamp(labels[0], style), []
    for row, label in enumerate(labels):
        found = stamp(label, style)
        if first is None or found is None or found[0] != first[0]:
            return row
        ticks.append(found[1])
    assert first
    return first[0], ticks


def _spaced(kind: tuple[str, int], ticks: list[int]) -> Times:
    unit, cycle = kind
    if kind == MOMENT:
        unit, cycle, ticks = _coarsest(ticks)
    elif cycle == MAX_PARTS:
        cycle = max(tick % MAX_PARTS for tick in ticks) + 1
        ticks = [tick // MAX_PARTS * cycle + tick % MAX_PARTS for tick in ticks]
    elif unit in ("season", "weekday"):
        cycle = max(*ticks, 4) + 1 if unit == "weekday" and len(ticks) > 6 else cycle
        ticks = _unwound(ticks, cycle)
    start = min(ticks)
    step = math.gcd(*(tick - start for tick in ticks)) or 1
    if (unit, cycle, step) == ("year", 12, 3):
        return _spaced(("year", 4), [tick // 3 for tick in ticks])
    if unit == "year" and cycle > 1 and step % cycle == 0 and kind == MOMENT:
        return _spaced(("year", 1), [tick // cycle for tick in ticks])
    return Times(Timeline(unit, cycle, start, step), ticks)


def _coarsest(seconds: list[int]) -> tuple[str, int, list[int]]:
    """Count moments in months, open days or seconds, whichever their spacing suggests."""
    days = [second // SECONDS_A_DAY for second in seconds]
    distinct = sorted(set(days))
    if len(distinct) < len(days) and len(distinct) < len(set(seconds)):
        return *MOMENT, seconds
    steps = Counter(late - early for early, late in pairwise(distinct))
    same_day = len({date.fromordinal(day + 1).day for day in distinct[:50]}) == 1
    if min(steps, default=0) >= 25 and (same_day or any(step % 28 for step in steps)):
        dates = [date.fromordinal(day + 1) for day in days]
        months = [day.year * 12 + day.month - 1 for day in dates]
        if len(set(months)) == len(distinct):
            return "year", 12, months
    week = 7
    if 1 in steps:  # a week is short if its last days never come, though they had the chance
        last, weeks = max(day % 7 for day in distinct), distinct[-1] // 7 - distinct[0] // 7
        week = 5 if last < 5 and weeks else 6 if last == 5 and weeks > 1 else 7
    return "day", week, days if week == 7 else [day // 7 * week + day % 7 for day in days]


def _unwound(parts: list[int], cycle: int) -> list[int]:
    """Ticks for seasons that come with no year: each is the nearest one on from the last."""
    moves = [(late - early) % cycle for early, late in pairwise(parts)]
    backwards = moves.count(cycle - 1) > moves.count(1)
    ticks = [parts[0]]
    for move in moves:
        ticks.append(ticks[-1] + move - cycle * (backwards and move > 0))
    return ticks
