"""Turn a whole column of time labels into ticks on one timeline.

A tick is a time as a count of some unit, such as months since the year 0. Evenly spaced times have
evenly spaced ticks. A label is first parsed in its own finest unit, which is seconds for a date,
and is then recounted in the unit of the calendar that the whole column fits. A time that falls
between that calendar's ticks gets a fraction.

A label may be ambiguous where its column is not. So the column is parsed in each plausible
`LabelStyle`, `calendars.py` spaces each result, and the most regular result wins:

    01/11/2020    Day first, these are three consecutive months.
    01/12/2020    Month first, they are 11 and 12 January, and then a gap of almost a year.
    01/01/2021
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from ..messages import Offer, Text
from ..progress import Progress, ignore_progress, with_progress
from ..series import SECONDS_A_DAY, Timeline
from .calendars import (
    Spacing,
    even_spacing,
    spacing_of_moments,
    spacing_of_months,
    spacing_of_seasons,
    spacing_of_weeks,
    without_drift,
)
from .cells import is_integer, parse_integer
from .layout import DATE_ORDERS
from .suggestions import if_wrong, with_advice
from .time_labels import (
    COUNT,
    MOMENT,
    UNKNOWN_CYCLE,
    WEEK,
    LabelStyle,
    TimeKind,
    month_and_day,
    parse_time_label,
    utc_offset_of,
)

BATCH_SIZE = 50_000  # how many labels are parsed between reports of progress
LATEST_YEARS = (2049, 2029, 1999)  # the values of `LabelStyle.latest_year` that are tried
# The calendar repeats every 28 years, so one of these has any file's weekdays and leap day.
ASSUMED_YEARS = range(2001, 2029)
HALF_A_YEAR = 183  # days
DATE_ORDER_NAMES = {"dmy": Text("day first"), "mdy": Text("month first"), "ymd": Text("year first")}


class Times(NamedTuple):
    """The times of a table's rows.

    Attributes:
        timeline: The calendar that the ticks count on. It starts at the earliest row.
        ticks: Each row's tick, in the file's order.
        kind: The kind of the labels. It may be finer than the timeline, as when dates are months.
        style: The style in which the labels were parsed.
        date_order: The value for --dates, if the labels are like 01/02/03.
        notes: What was decided.
        warnings: The decisions that may be wrong.
        assumed_days: For labels such as 1-Jul, each row's day in an assumed year.
    """

    timeline: Timeline
    ticks: Sequence[float]
    kind: TimeKind = COUNT
    style: LabelStyle = LabelStyle()
    date_order: str | None = None
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()
    assumed_days: Sequence[int] = ()

    @property
    def span(self) -> int:
        """How many times there are from the first tick to the last, with or without a row."""
        return Spacing(self.timeline, self.ticks).span


class ParsedLabels(NamedTuple):
    """The kind of a column's labels, and their ticks up to the first label not of that kind."""

    kind: TimeKind
    ticks: Sequence[int]


class UnreadableLabel(Exception):
    """The label in this row is not a time of the same kind as the others."""

    def __init__(self, row: int) -> None:
        self.row = row


def read_times(
    labels: Sequence[str],
    date_order: str | None = None,
    period: int | None = None,
    progress: Progress = ignore_progress,
) -> Times:
    """Read a column of labels in the style that leaves the fewest gaps and repeats.

    `date_order` and `period` are the user's --dates and --period.

    Raises:
        UnreadableLabel: If no style reads every label. It names the furthest row reached.

    >>> read_times(["01/11/2020", "01/12/2020", "01/01/2021"]).timeline.label(1)
    '2020-11'
    """
    candidates, furthest_row = [], 0
    for style in _plausible_styles(labels, date_order):
        parsed = parse_labels(labels, style, progress)
        furthest_row = max(furthest_row, len(parsed.ticks))
        if len(parsed.ticks) == len(labels):
            quarters = _as_quarters(parsed, style, labels[0])
            candidates.append(quarters or Times(*_spacing(parsed, period), parsed.kind, style))
    if not candidates:
        raise UnreadableLabel(furthest_row)
    best = min(candidates, key=_implausibility) if len(candidates) > 1 else candidates[0]
    # With a period of 1, the labels 1-Jul, 2-Jul are yearly data: July 2001, July 2002.
    if period != 1 and (days := _as_days_with_no_year(labels, period, best)):
        return days
    if best.style.utc_offset is not None:
        best = best._replace(notes=[Text("Times of day: all in the first row's time zone.")])
    if _has_ambiguous_order(labels[0]):
        best = _with_date_order(best, candidates)
    return best._replace(warnings=[*best.warnings, *_drift_warnings(labels, best)])


def read_counts(labels: Sequence[str]) -> Times:
    """Read a column that numbers its rows. Raise UnreadableLabel if a label is not an integer."""
    if "".join(labels).isdecimal() and 0 < min(map(len, labels)) <= max(map(len, labels)) <= 12:
        return Times(*even_spacing(*COUNT, list(map(int, labels))))  # the quick way
    for row, label in enumerate(labels):
        if not is_integer(label):
            raise UnreadableLabel(row)
    return Times(*even_spacing(*COUNT, list(map(parse_integer, labels))))


# Parsing a column in one style


def parse_labels(
    labels: Sequence[str], style: LabelStyle, progress: Progress = ignore_progress
) -> ParsedLabels:
    """Parse labels for as long as they are of one kind: the commonest among the first three."""
    if len(labels) > BATCH_SIZE and (seconds := _parse_consecutive_days(labels)):
        return ParsedLabels(MOMENT, seconds)
    kinds = [parsed[0] for label in labels[:3] if (parsed := parse_time_label(label, style))]
    kind = max(kinds, key=kinds.count, default=MOMENT)
    ticks: list[int] = []
    starts = range(0, len(labels), BATCH_SIZE)
    for start in with_progress(starts, progress if len(starts) > 1 else ignore_progress):
        batch = labels[start : start + BATCH_SIZE]
        quick_ticks = _parse_moments_quickly(batch, style) if kind == MOMENT else []
        ticks += quick_ticks or _parse_one_by_one(batch, style, kind)
        if len(ticks) < start + len(batch):
            break
    return ParsedLabels(kind, ticks)


def _parse_one_by_one(labels: Sequence[str], style: LabelStyle, kind: TimeKind) -> list[int]:
    parse = cache(lambda label: parse_time_label(label, style))
    ticks = []
    for parsed in map(parse, labels):
        if parsed is None or parsed[0] != kind:
            break
        ticks.append(parsed[1])
    return ticks


def _parse_consecutive_days(labels: Sequence[str]) -> range | None:
    """Return the ticks of labels that are every day in turn, as in 2019-01-31, or else None.

    Writing out the calendar a year at a time is three times as quick as parsing each label.
    """
    try:
        first, last = date.fromisoformat(labels[0]), date.fromisoformat(labels[-1])
    except ValueError:
        return None
    if (last - first).days != len(labels) - 1:
        return None
    from calendar import isleap  # imported late, to keep start-up quick

    leap_year = "".join(f"YYYY-{date(2000, 1, 1) + timedelta(i):%m-%d} " for i in range(366))
    common_year = leap_year.replace("YYYY-02-29 ", "")
    for year in range(first.year, last.year + 1):
        calendar = (leap_year if isleap(year) else common_year).replace("YYYY", f"{year:04}")
        start, stop = max(date(year, 1, 1), first), min(date(year, 12, 31), last)
        expected = calendar[calendar.find(str(start)) : calendar.find(str(stop)) + 10]
        if " ".join(labels[(start - first).days : (stop - first).days + 1]) != expected:
            return None
    midnight = (first.toordinal() - 1) * SECONDS_A_DAY
    return range(midnight, midnight + len(labels) * SECONDS_A_DAY, SECONDS_A_DAY)


def _parse_moments_quickly(labels: Sequence[str], style: LabelStyle) -> list[int]:
    """Return the ticks of labels in one of the two forms that long files use, or else [].

    The forms are 2019-01-31, and a date of ten characters followed by a time of day.
    """

    @cache
    def seconds(label: str) -> int:
        parsed = parse_time_label(label, style)
        if parsed is None or parsed[0] != MOMENT:
            raise ValueError(label)
        return parsed[1]

    @cache
    def seconds_since_midnight(text: str) -> int:
        if text[:1] not in ("", " ", "T"):
            raise ValueError(text)
        return seconds("2001-01-01" + text) - seconds("2001-01-01")

    with suppress(ValueError):
        if labels[0][4:5] == "-" and set(map(len, labels)) == {10}:
            days = map(date.toordinal, map(date.fromisoformat, labels))
            return [(day - 1) * SECONDS_A_DAY for day in days]
        if re.match(r"[-/.0-9]{10}[ T]\d\d?:", labels[0]):  # each date and hour is parsed only once
            return [seconds(label[:10]) + seconds_since_midnight(label[10:]) for label in labels]
    return []


def _spacing(parsed: ParsedLabels, period: int | None) -> Spacing:
    """Find the calendar that suits ticks of this kind."""
    (unit, cycle), ticks = parsed
    if parsed.kind == MOMENT:
        return spacing_of_moments(ticks, period)
    if parsed.kind == WEEK:
        return spacing_of_weeks([divmod(tick, cycle) for tick in ticks])
    if unit in ("season", "weekday"):
        return spacing_of_seasons(unit, cycle, list(ticks))
    if cycle == 12:
        return spacing_of_months(ticks, period)
    if cycle == UNKNOWN_CYCLE:  # a year has as many seasons as the highest number in the column
        seasons = max(tick % cycle for tick in ticks) + 1
        return even_spacing(unit, seasons, [t // cycle * seasons + t % cycle for t in ticks])
    return even_spacing(unit, cycle, ticks)


def _as_quarters(parsed: ParsedLabels, style: LabelStyle, first_label: str) -> Times | None:
    """Read labels such as 2019-1 as quarters if, over two years or more, they run from 1 to 4."""
    if parsed.kind != ("year", 12) or not re.fullmatch(r"\d+\W\d+", first_label):
        return None
    pairs = [divmod(tick, 12) for tick in parsed.ticks]
    year_count = len({year for year, _ in pairs})
    if {season for _, season in pairs} != {0, 1, 2, 3} or year_count < 2:
        return None
    message = Text("the labels run only from 1 to 4 in each year, and are read as quarters")
    quarters = even_spacing("year", 4, [4 * year + season for year, season in pairs])
    note = Text("Note: {message}.", message=message)
    warnings = [message] if year_count < 4 else []
    return Times(*quarters, ("year", 4), style, notes=[note], warnings=warnings)


# Choosing among the styles


def _has_ambiguous_order(label: str) -> bool:
    """Tell whether a label is like 01/02/03, which does not show where its day and month are."""
    return bool(re.match(r"'?\d\d?[-/. ]\d\d?[-/. ]\d", label))


def _plausible_styles(labels: Sequence[str], date_order: str | None) -> list[LabelStyle]:
    """Return the styles that are worth trying, the likeliest first."""
    typical = labels[len(labels) // 2]
    has_short_year = not re.search(r"\d{4}", typical)
    orders: Sequence[str] = ["dmy"]
    if date_order:
        orders = [date_order]
    elif _has_ambiguous_order(typical):
        orders = DATE_ORDERS if has_short_year else ["dmy", "mdy"]
    latest_years = LATEST_YEARS if has_short_year else LATEST_YEARS[:1]
    # When summer time begins, hourly labels are evenly spaced only in a single time zone.
    has_offsets = re.search(r":\d\d ?[+-]\d", typical)
    offsets = (None, utc_offset_of(labels[0])) if has_offsets else (None,)
    # Labels that mark the end of each day or hour must not be rounded into the next one.
    rounds_seconds = not all("59:59.9" in label for label in labels[:50])
    return [
        LabelStyle(order, latest_year, offset, rounds_seconds)
        for order in orders
        for latest_year in latest_years
        for offset in offsets
    ]


def _irregularities(times: Times) -> int:
    """Count the times with no row, the repeated times and the strays."""
    distinct = set(times.ticks)
    strays = sum(1 for tick in distinct if tick % 1)
    missing = times.span - (len(distinct) - strays)
    repeats = len(times.ticks) - len(distinct)
    return missing + repeats + strays


def _implausibility(times: Times) -> tuple[float, ...]:
    """Rank a way of reading the labels. The lowest wins, and the later items only break ties.

    For example, 01/01/2020, 01/02/2020 and 01/03/2020 are likelier to be months than days.
    """
    timeline = times.timeline
    return (
        _irregularities(times),
        times.style.date_order == "ymd",
        timeline.unit != "year",
        timeline.unit == "monthday" and len(timeline.working_positions) > 1,
        timeline.step,
    )


def _with_date_order(best: Times, candidates: list[Times]) -> Times:
    """Record whether the day or the month is first, and warn if the other order is as regular."""
    order = best.style.date_order
    alternatives = [
        other.style.date_order
        for other in candidates
        if other.style.date_order not in (order, "ymd") and other.ticks != best.ticks
        if _irregularities(other) == _irregularities(best) and other.timeline.unit != "monthday"
    ]
    warnings = []
    if alternatives:
        problem = Text("the dates are read {order}", order=DATE_ORDER_NAMES[order])
        warnings.append(with_advice(problem, if_wrong(Offer("dates", alternatives[0]))))
    note = Text("Dates: {order}.", order=DATE_ORDER_NAMES[order])
    return best._replace(date_order=order, notes=[*best.notes, note], warnings=warnings)


def _drift_warnings(labels: Sequence[str], times: Times) -> list[Text]:
    """Show one date that `without_drift` moved into another month, since the move is a guess."""
    if times.kind != MOMENT or times.timeline.unit != "year":
        return []
    seconds = parse_labels(labels, times.style).ticks
    dates = [date.fromordinal(second // SECONDS_A_DAY + 1) for second in seconds]
    for label, tick, written, moved in zip(labels, times.ticks, dates, without_drift(dates)):
        if written.month != moved.month:
            warning = Text(
                "the dates mix the ends and the starts of months, so '{label}' is read as {time}",
                label=label,
                time=times.timeline._replace(start=int(tick)).caption(1),
            )
            return [warning]
    return []


# Days that are written with no year


def _as_days_with_no_year(
    labels: Sequence[str], period: int | None, as_months: Times
) -> Times | None:
    """Read labels such as 1-Jul as days, unless they make a more regular series of months.

    Excel shows a day in this way, but it also saves Jan-03, January 2003, as 3-Jan. `as_months` is
    the result of reading the labels as months.
    """
    candidates = []
    for days in _days_in_each_assumed_year(labels):
        timeline, ticks = spacing_of_moments([day * SECONDS_A_DAY for day in days], period)
        unit = "season" if timeline.unit == "year" else timeline.unit
        timeline = timeline._replace(has_year=False, unit=unit)
        times = Times(timeline, ticks, MOMENT, LabelStyle(has_year=False), assumed_days=days)
        candidates.append(times)
        if not timeline.working_positions and not _irregularities(times):
            break  # no other year can do better
    if not candidates:
        return None
    best = min(
        candidates,
        key=lambda times: (_irregularities(times), bool(times.timeline.working_positions)),
    )
    if _irregularities(best) > _irregularities(as_months):
        return None
    warnings = []
    if (
        period is None
        and not _irregularities(as_months)
        and not as_months.timeline.working_positions
    ):
        problem = Text("'{label}' is read as a day, not as a month and a year", label=labels[0])
        warnings.append(with_advice(problem, if_wrong(Offer("period", 1))))
    is_within_two_weeks = max(best.assumed_days) - min(best.assumed_days) < 14
    if best.timeline.unit == "day" and best.timeline.working_positions and is_within_two_weeks:
        warnings.append(Text("the days that have no row are taken to be a weekend"))
    return best._replace(notes=[Text("Dates: days with no year.")], warnings=warnings)


def _days_in_each_assumed_year(labels: Sequence[str]) -> Iterator[list[int]]:
    """Yield the labels' days, once for each year in which they could begin.

    Nothing is yielded unless the labels look like days. In a column of days the number changes
    from row to row (1-Jul, 2-Jul), and in a column of months the name does (1-Jul, 1-Aug).
    """
    dates = []
    for label in labels:
        if (month_day := month_and_day(label)) is None:
            return
        dates.append(month_day)
    changes = [(earlier, later) for earlier, later in pairwise(dates) if earlier != later]
    day_changes = sum(earlier_day != later_day for (_, earlier_day), (_, later_day) in changes)
    # 1-Jan to 1-Dec can be the months of 2001, but not if 1-Jan comes round again after them.
    come_round = len(set(dates)) < len(dates) and len(changes) == len(dates) - 1
    are_firsts_of_months = come_round and all(day == 1 for _, day in dates)
    if 2 * day_changes > len(changes) or are_firsts_of_months:
        for year in ASSUMED_YEARS:
            with suppress(ValueError):  # 29 February does not exist in that year
                yield _days_starting_in(year, dates)


def _days_starting_in(year: int, dates: list[tuple[int, int]]) -> list[int]:
    """Return the day of each (month, day), in the year that brings it nearest to the one before."""
    days = [date(year, *dates[0]).toordinal() - 1]
    for (previous_month, previous_day), (month, day) in pairwise(dates):
        step = (month - previous_month) * 30.5 + day - previous_day
        if abs(step) > HALF_A_YEAR:
            year += 1 if step < 0 else -1
        days.append(date(year, month, day).toordinal() - 1)
    return days
