"""Handle gaps, which are the times within a series that have no value.

A column is first read with NaN in each gap, as a `Reading`, which is what `inspect` shows. Its
method `complete` then gives a Series that can be fitted: it refuses the gaps or, with --fill,
estimates them. This file also handles the codes, such as -99, by which a file may mark a gap.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import filterfalse, pairwise
from typing import NamedTuple

from ..messages import InputError, Offer, Text
from ..numerics.sums import mean, total
from ..series import Series, as_numbers
from .cells import UncalculatedFormula, decimal_separators_of, fold_name, is_number, possible_values
from .grid import Grid
from .suggestions import error_with_advice, lines_text, with_advice
from .table import LeftOut

FEW_GAPS, FEW_GAPS_FRACTION = 2, 0.1  # --fill is advised up to the larger of these
MAX_NAMED_GAPS = 3  # in a refusal. `inspect` lists more.
# Numbers that files often use for a missing value, such as 999 and -99.99.
ALL_NINES = ["9" * whole + "." + "9" * decimals for whole in range(2, 10) for decimals in range(5)]
LIKELY_CODES = {
    *(sign * float(nines) for nines in ALL_NINES for sign in (1, -1)),
    *(-888.0, -8888.0, -7777.0, -32768.0, 1e20, -1e30, 1e30),
}


class Reading(NamedTuple):
    """One column as it was read, gaps included, with an account of how it was read.

    Attributes:
        series: The series, with NaN in each gap.
        gaps: A description of each of the first few gaps. It is empty if there are none.
        suspect_advice: A pointer to any left-out lines that could explain a gap, or "".
        options: The name and value of each option that would give this reading with no guessing.
        left_out: The lines that were not read, with the reasons.
        ticks: The tick of each value, by which --divide-by pairs up two columns.
        line_of: A function that returns the line of the file that the value at t came from.
        holiday_advice: How to read the series if its gaps are only holidays, or "".
    """

    series: Series
    gaps: Sequence[str] = ()
    suspect_advice: str = ""
    options: Sequence[tuple[str, str]] = ()
    left_out: Sequence[LeftOut] = ()
    ticks: Sequence[float] = ()
    line_of: Callable[[int], int] | None = None
    holiday_advice: str = ""

    def complete(self, fill: bool) -> Series:
        """Return the series with no gaps. With `fill`, estimate inner gaps and drop outer ones.

        Raises:
            InputError: If there are gaps, and `fill` is false.
        """
        if not self.gaps:
            return self.series
        if not fill:
            count = sum(map(math.isnan, self.series.values))
            gaps = [*self.gaps[:MAX_NAMED_GAPS], *["…"] * (count > MAX_NAMED_GAPS)]
            problem = Text("values are missing ({count}): {gaps}", count=count, gaps=gaps)
            advice = self.suspect_advice, _advice_on_gaps(self.series), self.holiday_advice
            raise error_with_advice(problem, *advice)
        series = _without_outer_gaps(self.series)
        values = [None if math.isnan(value) else value for value in series.values]
        gap_times = [t for t, value in enumerate(values, 1) if value is None]
        if not gap_times:
            return series
        filled_values = fill_gaps(values, series.period or 1, series.times)
        labels = [series.caption(t) for t in gap_times[:99]]
        return replace(
            series,
            values=as_numbers(filled_values, "--fill")[0],
            filled=gap_times,
            _unrounded=(),
            warnings=[*series.warnings, Text("filled by {--fill}: {labels}", labels=labels)],
        )


def _advice_on_gaps(series: Series) -> Text:
    """Advise --fill only if it would invent few values. Many gaps suggest misread dates."""
    inner = _without_outer_gaps(series).values
    if sum(map(math.isnan, inner)) <= max(FEW_GAPS, FEW_GAPS_FRACTION * len(inner)):
        return Text("Correct the file, or give {offer}", offer=Offer("fill", True))
    return Text("That is too many to estimate, so check the dates and the values in the file")


def outer_gaps_message(count: int) -> Text:
    """Return the message that some gaps at the start or the end of a series were dropped."""
    return Text("missing values at the ends of the series are left out: {count}", count=count)


def _without_outer_gaps(series: Series) -> Series:
    present = [i for i, value in enumerate(series.values) if not math.isnan(value)]
    start, stop = present[0], present[-1] + 1
    if stop - start == len(series):
        return series
    message = outer_gaps_message(len(series) - (stop - start))
    return replace(
        series,
        values=series.values[start:stop],
        _names=series._names[start:stop],
        _unrounded=series._unrounded[start:stop],
        divisors=series.divisors[start:],  # the later ones are kept for the forecasts
        times=series.times and series.times[start:stop],
        _timeline=series._timeline._replace(start=series._timeline.tick(start + 1)),
        notes=[*series.notes, Text("Note: {message}.", message=message)],
        warnings=[*series.warnings, message],
    )


# Estimating the gaps


def fill_gaps(
    values: Sequence[float | None], period: int, times: Sequence[float] | None = None
) -> list[float]:
    """Return the values with an estimate in place of each None. The two ends must be known.

    A least-squares line is fitted to each season's own values, so the seasonal pattern may grow
    with time. A gap gets its season's line, plus a residual that is interpolated between the
    residuals of its two neighbours.

    Unevenly spaced `times` have no seasons, so a gap lies on the line between its neighbours.

    >>> fill_gaps([10, 1, 20, 2, None, 3, 40, 4], 2)
    [10, 1, 20, 2, 30.0, 3, 40, 4]
    >>> fill_gaps([10, None, 50], 1, times=[1900, 1901, 1904])
    [10, 20.0, 50]
    """
    if times:
        return _interpolate(values, times)
    has_seasons = 2 <= period < len(values)
    fitted = _fitted_by_season(values, period) if has_seasons else [0.0] * len(values)
    known = [(i, value) for i, value in enumerate(values) if value is not None]
    filled = [known[0][1]]
    for (left, before), (right, after) in pairwise(known):
        for i in range(left + 1, right):
            weight = (i - left) / (right - left)
            residual = (1 - weight) * (before - fitted[left]) + weight * (after - fitted[right])
            filled.append(fitted[i] + residual)
        filled.append(after)
    return filled


def _interpolate(values: Sequence[float | None], times: Sequence[float]) -> list[float]:
    known = [(i, value) for i, value in enumerate(values) if value is not None]
    filled = [known[0][1]]
    for (left, before), (right, after) in pairwise(known):
        slope = (after - before) / (times[right] - times[left])
        filled += [before + slope * (time - times[left]) for time in times[left + 1 : right]]
        filled.append(after)
    return filled


def _fitted_by_season(values: Sequence[float | None], period: int) -> list[float]:
    """Return, for every time, the value of the least-squares line of that time's season."""
    lines = [_season_line(values, season, period) for season in range(period)]
    slopes = [slope for _, _, slope in lines if slope is not None]
    mean_slope = mean(slopes) if slopes else 0.0  # for a season that has only one value
    lines = [(t, x, mean_slope if slope is None else slope) for t, x, slope in lines]
    line_at = (lines[i % period] for i in range(len(values)))
    return [
        mean_x + (slope or 0) * (i - mean_t) for i, (mean_t, mean_x, slope) in enumerate(line_at)
    ]


def _season_line(
    values: Sequence[float | None], season: int, period: int
) -> tuple[float, float, float | None]:
    """Return a season's mean time, its mean value, and its slope if it has two values or more."""
    points = [(i, x) for i in range(season, len(values), period) if (x := values[i]) is not None]
    if not points:
        raise InputError(
            "{--fill} cannot estimate the season of t = {t}, because all its values are missing",
            t=season + 1,
        )
    mean_t, mean_x = map(mean, zip(*points))
    sum_tt = total((t - mean_t) ** 2 for t, _ in points)
    slope = total((t - mean_t) * x for t, x in points) / sum_tt if sum_tt else None
    return mean_t, mean_x, slope


# Codes for a missing value


def replace_text_codes(grid: Grid, codes: Sequence[str]) -> Grid:
    """Write NA in place of each --missing code that is not a number, anywhere in the grid.

    This is done before the layout is guessed, or a column full of such codes would look like text.
    """
    words = {fold_name(code) for code in codes if not is_number(code)}
    if not words:
        return grid
    rows = [tuple("NA" if fold_name(cell) in words else cell for cell in row) for row in grid.rows]
    return grid._replace(rows=rows)


def replace_numeric_codes(cells: list[str], codes: Sequence[str]) -> list[str]:
    """Write NA in place of each --missing code that is a number, in a column of values.

    >>> replace_numeric_codes(["5", "-99", "-99,0"], ["-99"])
    ['5', 'NA', 'NA']
    """
    code_values = {value for code in codes for value in possible_values(code)[:1]}
    if not code_values:
        return cells

    def is_code(cell: str) -> bool:
        is_clear = len(decimal_separators_of(cell)) == 1 or len(set(possible_values(cell))) == 1
        matches = cell in codes or (is_clear and not code_values.isdisjoint(possible_values(cell)))
        return matches and not isinstance(cell, UncalculatedFormula)

    return ["NA" if is_code(cell) else cell for cell in cells]


def undeclared_code_warnings(values: list[float], line_of: Callable[[int], int]) -> list[Text]:
    """Warn of each value such as -9999 that looks like a code, and lies far from the others."""
    codes = LIKELY_CODES.intersection(values)
    if not codes or (min(codes) > 0 and max(codes) < max(values)):
        return []  # the quick way, since a positive code is suspect only above all other values
    others = [*filterfalse(codes.__contains__, filter(math.isfinite, values))]
    if len(others) < 2:
        return []
    low, high = min(others), max(others)
    spread = max(high - low, 0.05 * abs(high))
    warnings = []
    for code in sorted(codes):
        is_far_above = code > 0 and code > high + 2 * spread
        is_far_below = code < 0 and (code < low - spread or low >= 0)
        if is_far_above or is_far_below:
            lines = lines_text([line_of(row) for row, value in enumerate(values) if value == code])
            text = f"{code:.15g}"
            problem = Text(
                "{code} lies far from the other values ({lines})", code=text, lines=lines
            )
            warnings.append(with_advice(problem, advice_to_declare_missing(text)))
    return warnings


def advice_to_declare_missing(cell: str) -> Text:
    """Advise the --missing that would make a cell a gap."""
    return Text("If it stands for a missing value, give {offer}", offer=Offer("missing", cell))
