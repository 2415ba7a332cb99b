"""Interpret a single cell as a time, such as 2019-01-31, ene-19, 2019Q1 or Monday.

A parsed time is a pair: its kind, and its tick. The kind is itself a pair of a unit and a cycle,
as in a `Timeline`, and it says what the tick counts:

    label         kind                 tick
    2019-01-31    ("second", 86400)    seconds since the year 1 began, which was on a Monday
    2019          ("year", 1)          2019
    2019Q3        ("year", 4)          4·2019 + 2
    2019-W05      ("week", 54)         54·2019 + 5
    March         ("season", 12)       2
    Tuesday       ("weekday", 7)       1

These are plain tuples, because a file may have a million labels. Some things cannot be told from
one label, such as whether 01/02/03 has its day first. A `LabelStyle` supplies them, and `ticks.py`
chooses the style that suits a whole column.
"""

import re
from collections.abc import Sequence
from datetime import date
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ..series import SECONDS_A_DAY
from .cells import (
    MONTH_NUMBERS,
    ORDINALS,
    SEASONS_PER_YEAR,
    WEEK_WORDS,
    WEEKDAY_NUMBERS,
    YEAR_WORDS,
    fold_name,
    has_digit,
    words_of,
)

TimeKind = tuple[str, int]  # the unit and the cycle
ParsedTime = tuple[TimeKind, int]  # the kind and the tick

MOMENT = ("second", SECONDS_A_DAY)  # a date, with or without a time of day
YEAR = ("year", 1)
WEEK = ("week", 54)  # a year's weeks may be numbered from 0 to 53
COUNT = ("count", 1)  # a row's number
# A label such as 2019-P3 does not say how many seasons a year has. This stands in for the number.
UNKNOWN_CYCLE = 1000
# The labels share these tuples, to save memory.
SEASONAL_KINDS = {cycle: ("year", cycle) for cycle in (2, 4, 12, UNKNOWN_CYCLE)}

MAX_LABEL_LENGTH = 60  # in characters
CALENDAR_WORDS = {*MONTH_NUMBERS, *WEEKDAY_NUMBERS, *ORDINALS}
# Words that add nothing to a label, as in "3rd of May" or "1er trimestre del año 2019".
FILLER_WORDS = {"de", "del", "of", "er", "o", "do", "ro", "to", "st", "nd", "rd", "th", *YEAR_WORDS}
TIME_OF_DAY = (
    r"[t ,]+(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?"  # hours, minutes, seconds, their fraction
    r" ?(?:([ap])\.? ?m\.?)? ?(?:z|utc|([+-])(\d\d):?(\d\d)?)?$"  # a.m. or p.m., time zone
)
# What may follow a label: 2019 (prov.), 2019 (1), 2019 [YR2019], 2019* or 2019 p.
LABEL_FOOTNOTE = r" ?(\([a-z*]{1,12}\.?\)|\(\d\)|\[.*\]|\*+|(?<=\d) [pre])$"


class LabelStyle(NamedTuple):
    """The facts about a label that only its whole column can tell.

    Attributes:
        date_order: The order of day, month and year in 01/02/03: "dmy", "mdy" or "ymd".
        latest_year: The latest year that two digits can stand for.
        utc_offset: If it is not None, every time is converted to this time zone, given in seconds.
        rounds_seconds: Whether a fraction of a second is rounded. Otherwise it is dropped.
        has_year: False if 1-Jul means a day, and not July 2001.
    """

    date_order: str = "dmy"
    latest_year: int = 2049
    utc_offset: int | None = None
    rounds_seconds: bool = False
    has_year: bool = True


def parse_time_label(label: str, style: LabelStyle) -> ParsedTime | None:
    """Return the kind and the tick of the time that a label names, or None if it names none.

    >>> [parse_time_label(label, LabelStyle()) for label in ("2019M02", "Febrero de 2019 (p)")]
    [(('year', 12), 24229), (('year', 12), 24229)]
    """
    try:
        # The commonest forms are tried first, for speed: 2019-02-28, and 2019-02 or 2019M02.
        if len(label) == 10 and label[4] == label[7] == "-":
            return MOMENT, _seconds_at_midnight(date.fromisoformat(label))
        if len(label) == 7 and label[4] in "-M" and (label[:4] + label[5:]).isdecimal():
            return _season_of_year(int(label[:4]), int(label[5:]), 12)
        return _parse_any_form(label, style) if len(label) <= MAX_LABEL_LENGTH else None
    except (ValueError, KeyError, OverflowError):  # no such day, or no such word
        return None


@lru_cache(maxsize=4096)  # guessing a layout tests the same cells many times
def parse_in_either_order(label: str) -> ParsedTime | None:
    """Parse a label whose style is not known: with its day first, or else with its month first."""
    return parse_time_label(label, LabelStyle()) or parse_time_label(label, LabelStyle("mdy"))


def is_time(label: str) -> bool:
    """Tell whether a label names any time at all: a date, a year, a season or a weekday."""
    return parse_in_either_order(label) is not None


def is_dated(label: str) -> bool:
    """Tell whether a label names a time that includes its year, unlike "March" or "Monday"."""
    parsed = parse_in_either_order(label)
    return parsed is not None and unit_of(parsed) not in ("season", "weekday")


def is_season(label: str) -> bool:
    """Tell whether a label names a month, a quarter or a half-year, with no year."""
    parsed = parse_time_label(label, LabelStyle())
    return parsed is not None and unit_of(parsed) == "season"


def unit_of(parsed: ParsedTime) -> str:
    """Return the unit of a parsed time, such as "year" or "second"."""
    (unit, _), _ = parsed
    return unit


def year_of(label: str) -> int | None:
    """Return the year if the label names a year and nothing more. Otherwise return None.

    >>> [year_of(label) for label in ("2019", "2.019", "2019.0", "Año 2019", "2019Q1")]
    [2019, 2019, 2019, 2019, None]
    """
    if len(label) < 4:
        return None
    label = re.sub(r"^([12])[., ]?(\d{3})([.,]00?)?$", r"\1\2", label)  # undo a number's format
    kind, tick = parse_time_label(label, LabelStyle()) or (None, None)
    return tick if kind == YEAR else None


def month_and_day(label: str) -> tuple[int, int] | None:
    """Read a label as a day with no year. Return None if it has another form.

    >>> month_and_day("1-Jul"), month_and_day("3 de enero"), month_and_day("Jul-95")
    ((7, 1), (1, 3), None)
    """
    text = re.sub(LABEL_FOOTNOTE, "", fold_name(label[:MAX_LABEL_LENGTH]))
    tokens = sorted(_tokens(text))  # digits sort before letters
    if len(tokens) != 2 or not re.fullmatch(r"[0-9]{1,2}", tokens[0]):
        return None
    month, day = MONTH_NUMBERS.get(tokens[1]), int(tokens[0])
    return (month, day) if month and 1 <= day <= 31 else None


def small_number(label: str) -> int | None:
    """Return the number, of up to three digits, in a heading such as 3, 3º or Year 3, or None."""
    match = re.fullmatch(r"(?:year |ano )?(\d{1,3})(?:\.?[oa°]|er|st|nd|rd|th)?", fold_name(label))
    return int(match[1]) if match else None


def are_consecutive(numbers: Sequence[int | None]) -> bool:
    """Tell whether there are two or more numbers, which all go up by one or all go down by one."""
    steps = {b - a if a is not None and b is not None else 0 for a, b in pairwise(numbers)}
    return steps in ({1}, {-1})


def utc_offset_of(label: str) -> int:
    """Return the offset from UTC that a label states, in seconds, or 0 if it states none."""
    clock = re.search(TIME_OF_DAY, fold_name(label))
    return _utc_offset(clock) if clock else 0


def seconds_covered(parsed: ParsedTime) -> range | None:
    """Return the seconds that a time covers, so that times of different kinds can be compared.

    A date at midnight covers its whole day. The result is None for a time with no place in the
    calendar, such as "March".
    """
    (unit, cycle), tick = parsed
    try:
        if unit == "second":
            return range(tick, tick + (1 if tick % SECONDS_A_DAY else SECONDS_A_DAY))
        if unit == "week":
            year, week = divmod(tick, cycle)
            first_monday = _seconds_at_midnight(date.fromisocalendar(year, 1, 1))
            start = first_monday + (week - 1) * 7 * SECONDS_A_DAY
            return range(start, start + 7 * SECONDS_A_DAY)
        if unit == "year" and 12 % cycle == 0:
            return range(_start_of_season(tick, cycle), _start_of_season(tick + 1, cycle))
    except ValueError:  # outside the years 1 to 9999
        pass
    return None


def _start_of_season(tick: int, cycle: int) -> int:
    year, month = divmod(tick * 12 // cycle, 12)
    return _seconds_at_midnight(date(year, month + 1, 1))


def _seconds_at_midnight(day: date) -> int:
    return (day.toordinal() - 1) * SECONDS_A_DAY


def _tokens(text: str) -> list[str]:
    """Split folded text into runs of letters and runs of digits, and drop the filler words."""
    return [token for token in re.findall(r"[a-z]+|[0-9]+", text) if token not in FILLER_WORDS]


def _parse_any_form(label: str, style: LabelStyle) -> ParsedTime | None:
    """Parse a label from its words and numbers. This is the slow and general way."""
    if not has_digit(label) and CALENDAR_WORDS.isdisjoint(words_of(label)):
        return None
    text, seconds = re.sub(LABEL_FOOTNOTE, "", fold_name(label).lstrip("'")), 0
    text = re.sub(r"\bd['’]", "de ", text)  # Catalan's 3 d'abril
    if ":" in text and (clock := re.search(TIME_OF_DAY, text)):
        text, seconds = text[: clock.start()], _seconds_since_midnight(clock, style)
    if re.search(r"[^a-z0-9 ./,:_'°-]|^-", text):  # a character that no date has, or a minus
        return None
    tokens = _tokens(text)
    if len(tokens) > 3 and tokens[0] in WEEKDAY_NUMBERS:  # Tue 09-Jan-24
        del tokens[0]
    words = [token for token in tokens if token.isalpha()]
    numbers = [token for token in tokens if token.isdigit()]
    if len(tokens) == 3 and (day := _parse_date(words, numbers, style)):
        return MOMENT, _seconds_at_midnight(day) + seconds
    if re.fullmatch(r"(?:fy|[xy]) ?[12]\d{3}", text):  # FY2019, or R's column name X2019
        return YEAR, int(numbers[0])
    if words:
        return _parse_named_season(words, numbers, style)
    if len(numbers) == 2 and re.fullmatch(r"\d{4}[-/_: ]\d\d?|\d\d?[-/ ]\d{4}", text):  # 1/2019
        month, year = sorted(numbers, key=len)
        return _season_of_year(int(year), int(month), 12)
    return (YEAR, int(numbers[0])) if re.fullmatch(r"[a-z ]*[12]\d{3}", text) else None


def _seconds_since_midnight(clock: re.Match[str], style: LabelStyle) -> int:
    hour, minute, second, fraction, am_or_pm = clock.groups("")[:5]
    hours = int(hour) % 12 + 12 * (am_or_pm == "p") if am_or_pm else int(hour)
    if hours > 24 or int(minute) > 59:
        raise ValueError(clock[0])
    seconds = (hours * 60 + int(minute)) * 60 + int(second or 0)
    if style.rounds_seconds and fraction >= "5":  # the digits after the point, compared as text
        seconds += 1
    if style.utc_offset is None:
        return seconds
    return seconds - _utc_offset(clock) + style.utc_offset


def _utc_offset(clock: re.Match[str]) -> int:
    sign, hours, minutes = clock.groups("0")[5:]
    return (int(hours) * 60 + int(minutes)) * (-60 if sign == "-" else 60)


def _full_year(digits: str, style: LabelStyle) -> int:
    """Return the year that two or four digits stand for. Raise ValueError for any other length."""
    if len(digits) == 4:
        return int(digits)
    if len(digits) == 2:
        return style.latest_year - (style.latest_year - int(digits)) % 100
    raise ValueError(digits)


def _parse_date(words: list[str], numbers: list[str], style: LabelStyle) -> date | None:
    """Make a date of three numbers, or of two numbers and a month's name."""
    starts_with_year = bool(numbers) and len(numbers[0]) == 4
    if len(words) == 1 and words[0] in MONTH_NUMBERS:
        day, year = reversed(numbers) if starts_with_year else numbers
        return date(_full_year(year, style), MONTH_NUMBERS[words[0]], int(day))
    if words:
        return None
    parts = dict(zip("ymd" if starts_with_year else style.date_order, numbers))
    return date(_full_year(parts["y"], style), int(parts["m"]), int(parts["d"]))


def _parse_named_season(
    words: list[str], numbers: list[str], style: LabelStyle
) -> ParsedTime | None:
    """Parse a weekday, a week with its year, or a month, quarter or half with or without one."""
    word = words[0]
    if len(words) == 1 and not numbers and word in WEEKDAY_NUMBERS:
        return ("weekday", 7), WEEKDAY_NUMBERS[word] - 1
    if len(words) == 1 and word in MONTH_NUMBERS:
        # Excel takes Jan-01 for a day, and saves it as 1-Jan, so a year may have one digit.
        season, cycle, years = MONTH_NUMBERS[word], 12, [year.zfill(2) for year in numbers]
    elif ordinals := [w for w in words if w in ORDINALS]:  # "first half 2019", or "2019 IV"
        season_words = [w for w in words if w != ordinals[0]] or ["quarter"]
        season, years = ORDINALS[ordinals[0]], numbers
        cycle = SEASONS_PER_YEAR[" ".join(season_words)]
    elif len(words) == 1 and numbers:  # 2019Q3, 3T 2019 or 2019-W05
        # The season is the shorter number. If both are as long, as in 19M01, it is the second.
        season_digits = min(reversed(numbers), key=len)
        season, years = int(season_digits), [*numbers]
        years.remove(season_digits)
        if word in WEEK_WORDS and len(years) == 1:
            cycle = WEEK[1]
            return (WEEK, _full_year(years[0], style) * cycle + season) if season < cycle else None
        cycle = UNKNOWN_CYCLE if word == "p" and years else SEASONS_PER_YEAR[word]
    else:
        return None
    if not years:
        return (("season", cycle), season - 1) if 1 <= season <= cycle else None
    return _season_of_year(_full_year(years[0], style), season, cycle) if len(years) == 1 else None


def _season_of_year(year: int, season: int, cycle: int) -> ParsedTime | None:
    """Return the time of a season, numbered from 1, or None if the year has no such season."""
    return (SEASONAL_KINDS[cycle], year * cycle + season - 1) if 1 <= season <= cycle else None
