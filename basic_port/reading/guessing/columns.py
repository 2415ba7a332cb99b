"""Where a table of columns begins and ends, among titles, totals and notes."""

from itertools import islice

from ...limits import MAX_COLUMNS, at_most
from ...messages import InputError, Text
from ..advice import advised, if_wrong, option
from ..cells.labels import any_stamp, count_by_one, year_of
from ..cells.numbers import has_digit, is_missing, is_mistyped, is_number, is_whole
from ..cells.words import TIME_WORDS, find, fold, has_total_word, is_note, pick
from ..choices import Choices
from ..files.sheet import Row, Sheet, cell_at, filled
from ..layout import Layout, scope_of
from ..samples import SAMPLE, Sample
from ..times.labelling import TimeColumns, labelling, with_years
from .headers import guess_header, heading_lines, names_of
from .time_columns import guess_time, rival_dates


def guess_columns(sheet: Sheet, choices: Choices) -> Layout:
    """The layout of a series to a column."""
    scope, rows = scope_of(sheet, choices), sheet.rows
    chosen = list(islice((i for i in scope if any(map(is_number, rows[i]))), SAMPLE))
    if not chosen:
        raise InputError(
            Text("those lines have no numbers")
            if choices.lines
            else Text("the file has no numbers")
        )
    width = sorted(len(rows[i]) for i in chosen)[len(chosen) // 2]
    at_most(width, MAX_COLUMNS, Text("columns"))
    if choices.header is None and not choices.span[0]:
        chosen = _without_preamble(rows, chosen)
    chosen = [i for i in chosen if not has_total_word(rows[i][0])] or chosen
    names = names_of(sheet, _header(sheet, chosen[0], width, choices), chosen[0], width)
    samples = [Sample(rows, chosen, column, name) for column, name in enumerate(names[0])]
    times = _time_samples(samples, names, choices, sheet.epoch)
    time = labelling(times, sheet.epoch) if times else None
    numeric = [s.column for s in samples if s not in times and any(map(is_number, s.cells))]
    first, last = _bounds(with_years(rows, time) if time else rows, scope, time, numeric, chosen[0])
    if choices.span[0] and (choices.header is not None or not _is_heading(rows[scope[0]])):
        first = scope[0]
    if choices.span[1]:
        last = scope[-1]
    header = _header(sheet, first, width, choices)
    warnings = (
        [] if time or choices.span[0] or choices.header else _doubtful_start(sheet, first, numeric)
    )
    if header and choices.header is None and not choices.span[0]:
        warnings += _numbers_as_names(sheet.row_at(header), header, numeric)
    if times and choices.time is None:
        warnings += _other_times(times[0], samples, choices)
    columns = tuple(time.columns) if time else ()
    return Layout(
        "columns", header, sheet.lines[first], sheet.lines[last], columns, tuple(warnings)
    )


def _header(sheet: Sheet, first: int, width: int, choices: Choices) -> int | None:
    return guess_header(sheet, first, width) if choices.header is None else choices.header_line


def _time_samples(
    samples: list[Sample], names: list[list[str]], choices: Choices, epoch: int
) -> list[Sample]:
    if choices.time is None:
        # A user who names the column of values has seen the others, and needs no guess at a count.
        return guess_time(samples, epoch, slips=0 if choices.picks_columns else 3)
    if choices.ignores_times:
        return []
    parts: list[str | int] = [choices.time if isinstance(choices.time, int) else str(choices.time)]
    if isinstance(choices.time, str) and find(choices.time, names[0]) is None:
        parts = [part.strip() for part in choices.time.split(",")]
    return [samples[pick("--time", part, names[0], names[1:])] for part in dict.fromkeys(parts)]


def _other_times(time: Sample, samples: list[Sample], choices: Choices) -> list[Text]:
    rival = rival_dates(time, samples, in_sums=choices.sum_by is not None)
    if rival is None:
        return []
    doubt = Text(
        "columns {taken} and {other} both hold dates, and {taken} is taken as the time",
        taken=time.column + 1,
        other=rival.column + 1,
    )
    return [advised(doubt, if_wrong(option("time", rival.column + 1)))]


def _numbers_as_names(header: Row, line: int, numeric: list[int]) -> list[Text]:
    """A first row of data whose time is mistyped looks like a header."""
    numbers = [cell for cell in header[1:] if is_number(cell) and not year_of(cell) and cell != "0"]
    are_values = not all(map(is_whole, numbers)) or (bool(numbers) and len(numeric) == 1)
    if not are_values or any(fold(cell) in TIME_WORDS for cell in header):
        return []
    doubt = Text("line {line} is taken as the header, though it holds a number", line=line)
    return [advised(doubt, Text("If that is right, give {offer}", offer=option("header", line)))]


def _is_name(cell: str) -> bool:
    return not (is_missing(cell) or is_number(cell) or any_stamp(cell))


def _is_heading(row: Row) -> bool:
    return not any(is_number(cell) or is_mistyped(cell) or any_stamp(cell) for cell in row)


def _without_preamble(rows: list[Row], chosen: list[int]) -> list[int]:
    """Leave out what holds a number above the header, such as `Base year;2015`."""
    for place in range(min(5, len(chosen) // 3), 0, -1):
        between = rows[chosen[place - 1] + 1 : chosen[place]]
        has_header = any(len(row) > 1 and all(map(_is_name, row[:2])) for row in between)
        start = rows[chosen[place - 1]][0]
        if has_header and not (is_number(start) or any_stamp(start)):
            return chosen[place:]
    return chosen[1:] if _are_years_as_names(rows, chosen) else chosen


def _are_years_as_names(rows: list[Row], chosen: list[int]) -> bool:
    """Whether the first row is a header such as `shop,2019,2020`."""
    first, *others = ([cell for cell in rows[i] if is_number(cell)] for i in chosen[:5])
    are_years = count_by_one(list(map(year_of, first))) and _is_name(rows[chosen[0]][0])
    return are_years and bool(others) and not any(all(map(year_of, row)) for row in others)


def _bounds(
    rows: list[Row], scope: range, time: TimeColumns | None, numeric: list[int], start: int
) -> tuple[int, int]:
    """The first and last rows of data: those with a time or, failing that, with a value."""

    def values(i: int) -> list[str]:
        return filled(tuple(cell_at(rows[i], column) for column in numeric))

    def has_value(i: int) -> bool:
        return any(is_number(cell) or is_missing(cell) for cell in values(i))

    def is_data(i: int) -> bool:
        if time:  # a title or a note may be a bare date, but then it is alone on its line
            is_row = len(rows[i]) > len(time.columns) and time.names_a_time(rows[i])
            return is_row and (has_value(i) or not is_note(rows[i][0]))
        is_header = i < start and all(map(year_of, values(i)))
        return has_value(i) and not is_header and not is_note(rows[i][0])

    def is_spoilt(i: int) -> bool:
        """Such a row is taken in, so that reading it names its fault."""
        if not time:
            return not is_data(i) and any(map(is_mistyped, values(i)[:1]))
        label = cell_at(rows[i], time.columns[0])
        is_aside = has_total_word(" ".join(rows[i])) or is_note(label)
        return has_digit(label) and any(map(is_number, values(i))) and not is_aside

    def outwards(end: int, way: int) -> int:
        """Go on over rows of data, whatever their values, and the empty rows between them."""
        for i in range(end + way, scope.stop if way > 0 else scope.start - 1, way):
            is_next = i == end + way
            if is_data(i) and (is_next or len(filled(rows[i])) > 1):
                end = i
            elif is_next and is_spoilt(i):
                return i
            elif any(rows[i]) or not time:
                break
        return end

    sound = (i for i in range(start, scope.stop) if is_data(i) and has_value(i))
    first = next(sound, None)
    if first is None:
        raise _no_values(time)
    last = next(i for i in reversed(scope) if is_data(i) and has_value(i))
    first = outwards(first, -1)
    if time and first > scope.start and time.is_year_over(rows[first - 1], rows[first]):
        first -= 1
    return first, outwards(last, 1)


def _no_values(time: TimeColumns | None) -> InputError:
    if time is None:
        return InputError("no column holds mostly numbers")
    return InputError(
        "no line has both a time in column {column} and a value. If the lines have no times, "
        "give --time none",
        column=time.columns[0] + 1,
    )


def _doubtful_start(sheet: Sheet, first: int, numeric: list[int]) -> list[Text]:
    """With no times to go by, an empty or spoilt first value looks like part of the header."""
    if first < 2 or not cell_at(sheet.rows[first - 2], numeric[0]):
        return []
    row, line = sheet.rows[first - 1], sheet.lines[first - 1]
    is_spaced = first + 1 < len(sheet.rows) and not any(sheet.rows[first + 1])
    width = len(sheet.rows[first])
    is_second = width > 1 and any(row[:1]) and line - 1 in heading_lines(sheet, first, width)
    if not (has_digit(cell_at(row, numeric[0])) or is_second or not (any(row) or is_spaced)):
        return []
    doubt = Text("line {line} is taken as part of the header", line=line)
    return [
        advised(
            doubt,
            if_wrong(option("header", sheet.lines[first - 2]) + " " + option("lines", f"{line}:")),
        )
    ]
