"""Which columns hold the time."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ..cells.labels import any_stamp, is_dated, is_season, small_number, year_of
from ..cells.numbers import has_digit, is_number, is_whole
from ..cells.words import DATE_WORDS, DAY_WORDS, HOUR_WORDS, TIME_WORDS, YEAR_WORDS
from ..samples import Sample
from ..times.codes import decoder_of
from ..times.labelling import are_fiscal_years, could_be_years, numbered_seasons, season_letter


def guess_time(samples: Sequence[Sample], epoch: int, slips: int) -> list[Sample]:
    """The columns of times, if any. A count of the rows may have so many `slips`."""
    numeric = [sample for sample in samples if sample.holds_numbers]
    worded = [sample for sample in samples if sample not in numeric]
    if fiscal := list(filter(are_fiscal_years, worded)):
        return fiscal[:1]
    seasons = [sample for sample in worded if sample.mostly(is_season)]
    stamped = [s for s in worded if s not in seasons and s.mostly(any_stamp)]
    stamped.sort(key=lambda s: (not s.mostly(has_digit), -_changes(s, samples)))
    changing = [s for s in stamped if len(s.runs) > 1 or s.mostly(year_of)]
    if changing and not changing[0].mostly(year_of):
        return [changing[0], *_hour_beside(changing[0], samples, numeric)]
    candidates = numeric if len(numeric) > 1 else []  # a lone column of numbers is the values
    years = changing + [s for s in candidates if _are_years(s, is_first=s is numeric[0])]
    if years:
        others = [
            s for s in samples if s is not years[0] and (s in numeric or s.mostly(small_number))
        ]
        return [years[0], *_parts_of_the_year(years[0], seasons, others)]
    if stamped and (hour := _hour_beside(stamped[0], samples, numeric)):
        return [stamped[0], *hour]
    coded = [s for s in candidates if s is numeric[0] or s.name in TIME_WORDS]
    found = (
        [sample for sample in coded if decoder_of(sample, epoch)]
        or seasons
        or list(filter(numbered_seasons, candidates))
        or [s for s in candidates if s.is_count(s is numeric[0], slips)]
        or stamped
    )
    return found[:1]


def _changes(sample: Sample, samples: Sequence[Sample]) -> bool:
    """Whether dates change from row to row, as a date of revision does not."""
    most = max(
        len(set(other.cells)) for other in samples if other.mostly(is_dated) or other is sample
    )
    return 2 * len(set(sample.cells)) > most


def rival_dates(time: Sample, samples: Sequence[Sample], in_sums: bool) -> Sample | None:
    """Another column of dates that would order the rows otherwise or, `in_sums`, group them."""

    def order(sample: Sample) -> list[int]:
        ticks = [found[1] for found in map(any_stamp, sample.cells) if found]
        return sorted(range(len(ticks)), key=ticks.__getitem__)

    for other in samples:
        is_alike = other is not time and len(other.cells) == len(time.cells) > 2
        if (
            is_alike
            and not other.mostly(is_number)
            and all(map(is_dated, other.cells + time.cells))
        ):
            is_distinct = len(set(other.cells)) == len(other.cells)
            if is_distinct and order(other) != order(time):
                return other
            if in_sums and other.cells != time.cells and _changes(other, samples):
                return other
    return None


def _hour_beside(day: Sample, samples: Sequence[Sample], numeric: list[Sample]) -> list[Sample]:
    after = samples[day.column + 1 : day.column + 2]
    clocks = [s for s in after if s.mostly(lambda cell: re.match(r"\d\d?:\d\d", cell))]
    repeats = len(set(day.cells)) < len(day.cells)
    return clocks or (_named(HOUR_WORDS, numeric) if repeats else [])


def _named(words: set[str], numeric: list[Sample]) -> list[Sample]:
    """The first column of whole numbers with such a name, if it is not the only one left."""
    found = [sample for sample in numeric if sample.name in words and sample.mostly(is_whole)]
    return found[:1] if len(numeric) > 1 else []


def _are_years(sample: Sample, is_first: bool) -> bool:
    if not could_be_years(sample):
        return False
    if sample.name in YEAR_WORDS | DATE_WORDS | {"t"}:
        return True
    cells = sample.cells if len(set(sample.cells)) > 1 else sample.runs
    years = [year for year in map(year_of, cells) if year]
    steps = [late - early for early, late in pairwise(years)]
    in_order = years in (sorted(years), sorted(years, reverse=True))
    jumps = sum(abs(step) > 1 for step in steps)
    by_one = any(steps) and (4 * jumps <= len(steps) or (jumps <= 2 and len(steps) > 4))
    return by_one or (is_first and in_order and not sample.name)


def _parts_of_the_year(year: Sample, seasons: list[Sample], numeric: list[Sample]) -> list[Sample]:
    """The columns of month, quarter or week, and of day and hour, that go with the year."""
    letters = {s: letter for s in numeric if (letter := season_letter(s, year))}
    if not seasons and (not letters or len(numeric) < 2):
        return []
    season = seasons[0] if seasons else min(letters, key=lambda s: "WMQSP".index(letters[s]))
    rest = [sample for sample in numeric if sample is not season]
    day = _named(DAY_WORDS, rest) if letters.get(season, "M") == "M" else []
    hour = _named(HOUR_WORDS, [sample for sample in rest if sample not in day]) if day else []
    return [season, *day, *hour]
