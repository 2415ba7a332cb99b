"""Guess the layout of the usual shape of file, which has one series in each column.

    line 1    Base year;2015          a preamble, although it holds a number
    line 2    Quarter;Sales           the header
    line 3    2019Q3;11               the first line of data, with its time in the first column
    line 4    2019Q4;25               the last line of data
    line 5    Total;36                a total

The guess samples the first rows that hold numbers, finds the columns of times among them, and then
finds where the data begin and end. `headers.py` chooses the header. No value is read here:
`vertical.py` reads the Layout that results.
"""

import re
from collections.abc import Sequence
from itertools import islice, pairwise

from ..limits import MAX_COLUMNS, require_at_most
from ..messages import InputError, Offer, Text
from .cells import (
    DAY_WORDS,
    HOUR_WORDS,
    TIME_WORDS,
    YEAR_WORDS,
    find_name,
    fold_name,
    has_digit,
    has_total_word,
    is_integer,
    is_malformed_number,
    is_missing,
    is_note,
    is_number,
    require_name,
)
from .date_columns import (
    YEAR_COLUMN_NAMES,
    TimeColumns,
    are_fiscal_years,
    could_be_years,
    find_day_decoder,
    find_decoder,
    names_four_seasons,
    season_letter,
    time_columns_of,
    with_years_filled_down,
    yearless_season_letter,
)
from .grid import SAMPLE_SIZE, ColumnSample, Grid, Row, cell_at, non_empty, non_empty_in
from .headers import column_names, guess_header, heading_lines
from .layout import Layout, ReadOptions, allowed_rows
from .suggestions import error_with_advice, if_wrong, with_advice
from .time_labels import (
    are_consecutive,
    is_dated,
    is_season,
    is_time,
    parse_in_either_order,
    small_number,
    year_of,
)

MAX_PREAMBLE_ROWS = 5  # how many rows with numbers may stand above the header
MAX_COUNT_SKIPS = 3  # how many steps other than 1 a column that counts the rows may have


def guess_columns(grid: Grid, options: ReadOptions) -> Layout:
    """Return a layout of the shape "columns". Raise InputError if the file has no numbers."""
    allowed, rows = allowed_rows(grid, options), grid.rows
    given_first, given_last = options.line_range
    guesses_the_top = options.header is None and not given_first

    sampled = list(islice((i for i in allowed if any(map(is_number, rows[i]))), SAMPLE_SIZE))
    if not sampled and options.lines:
        raise InputError("those lines have no numbers")
    if not sampled:
        raise InputError("the file has no numbers")
    width = sorted(len(rows[i]) for i in sampled)[len(sampled) // 2]  # the median
    require_at_most(width, MAX_COLUMNS, Text("columns"))
    if guesses_the_top:
        sampled = _without_preamble(rows, sampled)
    sampled = [i for i in sampled if not has_total_word(rows[i][0])] or sampled

    # The names help to find the times. The header is chosen again once the first row is known.
    provisional_header = _header_line(grid, sampled[0], width, options)
    names, *aliases = column_names(grid, provisional_header, sampled[0], width)
    samples = [ColumnSample(rows, sampled, column, name) for column, name in enumerate(names)]
    time_samples = _time_samples(samples, names, aliases, options, grid.epoch)
    time = time_columns_of(time_samples, grid.epoch) if time_samples else None
    numeric = [s.column for s in samples if s not in time_samples and any(map(is_number, s.cells))]

    filled_rows = with_years_filled_down(rows, time) if time else rows
    first, last = _first_and_last_rows(filled_rows, allowed, time, numeric, sampled[0])
    if given_first and (options.header is not None or not _has_only_names(rows[allowed[0]])):
        first = allowed[0]
    if given_last:
        last = allowed[-1]
    header_line = _header_line(grid, first, width, options)

    warnings = []
    if not (time or given_first or options.header):
        warnings += _first_value_warnings(grid, first, numeric)
    if header_line and guesses_the_top:
        warnings += _numeric_header_warnings(grid.row_at(header_line), header_line, numeric)
    if time_samples and options.time is None:
        warnings += _other_dates_warnings(time_samples[0], samples, options)
    columns = tuple(time.columns) if time else ()
    first_line, last_line = grid.lines[first], grid.lines[last]
    return Layout("columns", header_line, first_line, last_line, columns, tuple(warnings))


# Where the data begin and end


def _header_line(grid: Grid, first_row: int, width: int, options: ReadOptions) -> int | None:
    return guess_header(grid, first_row, width) if options.header is None else options.header_line


def _is_name(cell: str) -> bool:
    return not (is_missing(cell) or is_number(cell) or is_time(cell))


def _has_only_names(row: Row) -> bool:
    return not any(is_number(cell) or is_malformed_number(cell) or is_time(cell) for cell in row)


def _without_preamble(rows: Sequence[Row], sampled: list[int]) -> list[int]:
    """Drop from the sample any rows above the header, such as `Base year;2015`."""
    for place in range(min(MAX_PREAMBLE_ROWS, len(sampled) // 3), 0, -1):
        upper, lower = sampled[place - 1], sampled[place]
        between = rows[upper + 1 : lower]
        has_header = any(len(row) > 1 and all(map(_is_name, row[:2])) for row in between)
        if has_header and not (is_number(rows[upper][0]) or is_time(rows[upper][0])):
            return sampled[place:]
    return sampled[1:] if _starts_with_header_of_years(rows, sampled) else sampled


def _starts_with_header_of_years(rows: Sequence[Row], sampled: list[int]) -> bool:
    """Tell whether the first sampled row is a header such as `shop,2019,2020`."""
    first, *others = ([cell for cell in rows[i] if is_number(cell)] for i in sampled[:5])
    are_years = are_consecutive(list(map(year_of, first))) and _is_name(rows[sampled[0]][0])
    return are_years and bool(others) and not any(all(map(year_of, row)) for row in others)


def _first_and_last_rows(
    rows: Sequence[Row],
    allowed: range,
    time: TimeColumns | None,
    numeric: list[int],
    sample_start: int,
) -> tuple[int, int]:
    """Return the indexes of the first and last rows of data.

    The search finds the outermost sound rows. It then goes further out over rows that have a time
    but no value, and takes in one malformed row, so that reading will report them:

        2019-01,oops       taken in, because it has a time
        2019-02,4          the first sound row
        2019-03,7          the last sound row
        2019-13,5          taken in as malformed
        Source: INE        left out
    """

    def values(i: int) -> list[str]:
        return non_empty_in(rows[i], numeric)

    def has_value(i: int) -> bool:
        return any(is_number(cell) or is_missing(cell) for cell in values(i))

    def is_data(i: int) -> bool:
        if time:  # a title or a note may be a bare date, but then it is alone on its line
            is_dated_row = len(rows[i]) > len(time.columns) and time.has_time(rows[i])
            return is_dated_row and (has_value(i) or not is_note(rows[i][0]))
        is_header = i < sample_start and all(map(year_of, values(i)))
        return has_value(i) and not is_header and not is_note(rows[i][0])

    def is_sound(i: int) -> bool:
        return is_data(i) and has_value(i)

    def is_malformed(i: int) -> bool:
        if not time:
            return not is_data(i) and any(map(is_malformed_number, values(i)[:1]))
        label = cell_at(rows[i], time.columns[0])
        is_total_or_note = has_total_word(" ".join(rows[i])) or is_note(label)
        return has_digit(label) and any(map(is_number, values(i))) and not is_total_or_note

    def extend(end: int, direction: int) -> int:
        limit = allowed.stop if direction > 0 else allowed.start - 1
        for i in range(end + direction, limit, direction):
            is_adjacent = i == end + direction
            if is_data(i) and (is_adjacent or len(non_empty(rows[i])) > 1):
                end = i
            elif is_adjacent and is_malformed(i):
                return i
            elif any(rows[i]) or not time:  # only dated data go on past an empty row
                break
        return end

    first = next(filter(is_sound, range(sample_start, allowed.stop)), None)
    if first is None:
        raise _no_values_error(time)
    last = next(filter(is_sound, reversed(allowed)))
    first = extend(first, -1)
    if time and first > allowed.start and time.is_year_heading(rows[first - 1], rows[first]):
        first -= 1
    return first, extend(last, 1)


def _no_values_error(time: TimeColumns | None) -> InputError:
    if time is None:
        return InputError("no column holds mostly numbers")
    return error_with_advice(
        Text("no line has both a time in column {column} and a value", column=time.columns[0] + 1),
        Text("If the lines have no times, give {offer}", offer=Offer("time", "none")),
    )


def _first_value_warnings(grid: Grid, first: int, numeric: list[int]) -> list[Text]:
    """Warn if the line above undated data could be a first value that is missing or malformed.

    Here "about 4" is taken as the header:

        sales
        about 4
        5
    """
    if first < 2 or not cell_at(grid.rows[first - 2], numeric[0]):
        return []
    row, line = grid.rows[first - 1], grid.lines[first - 1]
    width = len(grid.rows[first])
    is_double_spaced = first + 1 < len(grid.rows) and not any(grid.rows[first + 1])
    could_be_gap = not any(row) and not is_double_spaced
    is_second_heading = width > 1 and any(row[:1]) and line - 1 in heading_lines(grid, first, width)
    if not (has_digit(cell_at(row, numeric[0])) or is_second_heading or could_be_gap):
        return []
    problem = Text("line {line} is taken as part of the header", line=line)
    header, lines = Offer("header", grid.lines[first - 2]), Offer("lines", f"{line}:")
    both_options = Text("{first} {second}", first=header, second=lines)
    return [with_advice(problem, if_wrong(both_options))]


def _numeric_header_warnings(header: Row, line: int, numeric: list[int]) -> list[Text]:
    """Warn if the header could be a first row of data with a mistyped time, as `oops,12.5` is."""
    numbers = [cell for cell in header[1:] if is_number(cell) and not year_of(cell) and cell != "0"]
    are_values = not all(map(is_integer, numbers)) or (bool(numbers) and len(numeric) == 1)
    if not are_values or any(fold_name(cell) in TIME_WORDS for cell in header):
        return []
    problem = Text("line {line} is taken as the header, though it holds a number", line=line)
    advice = Text("If that is right, give {offer}", offer=Offer("header", line))
    return [with_advice(problem, advice)]


# Which columns hold the times


def _time_samples(
    samples: list[ColumnSample],
    names: list[str],
    aliases: list[list[str]],
    options: ReadOptions,
    epoch: int,
) -> list[ColumnSample]:
    """Return the samples of the columns that --time names, or else of those that are guessed."""
    if options.time is None:
        # An imperfect count is taken for the time only to spare the user a choice of column.
        max_skips = 0 if options.picks_columns else MAX_COUNT_SKIPS
        return _guess_time_columns(samples, epoch, max_skips)
    if options.ignores_times:
        return []
    wanted: list[str | int] = [options.time if isinstance(options.time, int) else str(options.time)]
    if isinstance(options.time, str) and find_name(options.time, names) is None:
        wanted = [name.strip() for name in options.time.split(",")]
    return [samples[require_name("--time", name, names, aliases)] for name in dict.fromkeys(wanted)]


def _guess_time_columns(
    samples: Sequence[ColumnSample], epoch: int, max_skips: int
) -> list[ColumnSample]:
    """Return the columns that hold the times, or [] if there are none.

    The kinds of column are tried in this order:

        2018/19                  fiscal years
        2019-01-31 | 09:00       dates that change from row to row, with any column of hours
        2019 | Fall              the four seasons, beside a column of years
        2019 | 3                 years, with any columns of seasons, days and hours
        2019-01-31 | 09:00       a date that never changes, with a column of hours
        201901                   times that look like numbers
        March, or 3              seasons with no year
        25/02                    days with no year
        1, 2, 3                  a count of the rows
    """
    numeric = [s for s in samples if s.holds_numbers]
    textual = [s for s in samples if s not in numeric]
    if fiscal_years := list(filter(are_fiscal_years, textual)):
        return fiscal_years[:1]

    seasons = [s for s in textual if s.mostly(is_season)]
    dates = [s for s in textual if s not in seasons and s.mostly(is_time)]
    dates.sort(key=lambda s: (not s.mostly(has_digit), not _varies_enough(s, samples)))
    changing = [s for s in dates if len(s.without_repeats) > 1 or s.mostly(year_of)]
    if changing and not changing[0].mostly(year_of):
        return [changing[0], *_hour_column(changing[0], samples, numeric)]

    # A year may begin with any of its four seasons, so only their order in the file is used.
    four_seasons = list(filter(names_four_seasons, textual))
    if four_seasons and any(s.name in YEAR_WORDS for s in samples):
        return four_seasons[:1]

    candidates = numeric if len(numeric) > 1 else []  # a lone column of numbers is the values
    years = changing + [s for s in candidates if _are_years(s, is_first=s is numeric[0])]
    if years:
        year = years[0]
        others = [s for s in samples if s is not year and (s in numeric or s.mostly(small_number))]
        return [year, *_columns_within_year(year, seasons, others)]
    if dates and (hour := _hour_column(dates[0], samples, numeric)):
        return [dates[0], *hour]

    first_or_named = [s for s in candidates if s is numeric[0] or s.name in TIME_WORDS]
    remaining = (
        [s for s in first_or_named if find_decoder(s, epoch)]
        or seasons
        or list(filter(find_day_decoder, textual))
        or list(filter(yearless_season_letter, candidates))
        or [s for s in candidates if s.is_row_count(s is numeric[0], max_skips)]
        or dates
    )
    return remaining[:1]


def _varies_enough(sample: ColumnSample, samples: Sequence[ColumnSample]) -> bool:
    """Tell whether a column has over half as many distinct dates as the most varied column.

    A column such as "last revised" does not.
    """
    date_columns = (other for other in samples if other.mostly(is_dated) or other is sample)
    most_dates = max(len(set(other.cells)) for other in date_columns)
    return 2 * len(set(sample.cells)) > most_dates


def _hour_column(
    day: ColumnSample, samples: Sequence[ColumnSample], numeric: list[ColumnSample]
) -> list[ColumnSample]:
    """Return the column of hours that goes with a column of dates, in a list of one or none.

    It is the next column if that is like 09:00. If the dates repeat, it may be like 0900, or
    be one named "hour".
    """
    next_column = samples[day.column + 1 : day.column + 2]
    clocks = [s for s in next_column if s.mostly(lambda cell: re.match(r"\d\d?:\d\d", cell))]
    if clocks or len(set(day.cells)) == len(day.cells):
        return clocks
    padded = [s for s in next_column if _are_padded_clocks(s.cells) and numeric != [s]]
    return _integer_column_named(HOUR_WORDS, numeric) or padded


def _are_padded_clocks(cells: list[str]) -> bool:
    """Tell whether the cells are times of day such as 0600 and 1830, some with a leading zero."""
    clock = r"(?i)([01][0-9]|2[0-4])[0-5][0-9]( ?(utc|z|h))?"
    return all(re.fullmatch(clock, cell) for cell in cells) and any(c[0] == "0" for c in cells)


def _integer_column_named(words: set[str], numeric: list[ColumnSample]) -> list[ColumnSample]:
    """Return the first column of integers with one of these names, in a list of one or none.

    The only numeric column is never returned, because it must be the values.
    """
    named = [sample for sample in numeric if sample.name in words and sample.mostly(is_integer)]
    return named[:1] if len(numeric) > 1 else []


def _are_years(sample: ColumnSample, is_first: bool) -> bool:
    """Tell years, such as 1998, 1999, 2000, from values of that size, such as 1757, 2026, 1890."""
    if not could_be_years(sample):
        return False
    if sample.name in YEAR_COLUMN_NAMES:
        return True
    cells = sample.cells if len(set(sample.cells)) > 1 else sample.without_repeats
    years = [year for year in map(year_of, cells) if year]
    steps = [later - earlier for earlier, later in pairwise(years)]
    jumps = sum(abs(step) > 1 for step in steps)
    has_few_jumps = 4 * jumps <= len(steps) or (jumps <= 2 and len(steps) > 4)
    is_in_order = years in (sorted(years), sorted(years, reverse=True))
    return (any(steps) and has_few_jumps) or (is_first and is_in_order and not sample.name)


def _columns_within_year(
    year: ColumnSample, named_seasons: list[ColumnSample], numeric: list[ColumnSample]
) -> list[ColumnSample]:
    """Return the columns of season, day and hour that go with a column of years, if any."""
    letters = {sample: letter for sample in numeric if (letter := season_letter(sample, year))}
    if named_seasons:
        season = named_seasons[0]
    elif letters and len(numeric) > 1:  # prefer weeks to months, and months to quarters
        season = min(letters, key=lambda sample: "WMQSP".index(letters[sample]))
    else:
        return []
    rest = [sample for sample in numeric if sample is not season]
    day = _integer_column_named(DAY_WORDS, rest) if letters.get(season, "M") == "M" else []
    hour = _integer_column_named(HOUR_WORDS, [s for s in rest if s not in day]) if day else []
    return [season, *day, *hour]


def _other_dates_warnings(
    time: ColumnSample, samples: list[ColumnSample], options: ReadOptions
) -> list[Text]:
    """Warn if another column of dates would give a different series, as `shipped` would here:

    ordered,shipped,x
    2030-01,2031-03,1
    2030-02,2031-01,4
    2030-03,2031-02,2
    """
    for other in samples:
        is_as_long = other is not time and len(other.cells) == len(time.cells) > 2
        if not is_as_long or other.mostly(is_number):
            continue
        if not all(map(is_dated, other.cells + time.cells)):
            continue
        are_distinct = len(set(other.cells)) == len(other.cells)
        changes_order = are_distinct and _chronological_order(other) != _chronological_order(time)
        changes_sums = options.sum_by is not None and other.cells != time.cells
        if changes_order or (changes_sums and _varies_enough(other, samples)):
            problem = Text(
                "columns {taken} and {other} both hold dates, and {taken} is taken as the time",
                taken=time.column + 1,
                other=other.column + 1,
            )
            return [with_advice(problem, if_wrong(Offer("time", other.column + 1)))]
    return []


def _chronological_order(sample: ColumnSample) -> list[int]:
    ticks = [tick for _, tick in filter(None, map(parse_in_either_order, sample.cells))]
    return sorted(range(len(ticks)), key=ticks.__getitem__)
