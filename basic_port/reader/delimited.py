"""Split a text file into a Grid of cells, and guess its separator if the user has not given one.

The guess is hard only for commas and spaces, because they also occur inside numbers. The lines
`1,5` and `2,7` may be two decimal numbers, or two rows of a time and a value.
"""

import csv
import io
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain, islice, pairwise
from typing import Any, NamedTuple

from ..limits import MAX_CELLS, MAX_LINE_LENGTH, MAX_VALUES, require_at_most
from ..messages import InputError, Offer, Text
from ..progress import Progress, ignore_progress, with_progress
from .cells import has_digit, is_malformed_number, is_missing, is_number
from .grid import SAMPLE_SIZE, Grid, Row, Rows, RowsByColumn, without_left_margin
from .suggestions import if_wrong, with_advice
from .time_labels import is_time

RowsAndLines = tuple[Rows, Sequence[int]]  # the rows, and the line on which each starts

# For each value of --separator: the character, and what a message calls it.
SEPARATORS = {
    "tab": ("\t", Text("tab")),
    "semicolon": (";", Text("semicolon")),
    "bar": ("|", Text("bar")),
    "comma": (",", Text("comma")),
    "spaces": (" ", Text("spaces")),
    "none": ("", Text("none, one column")),
}
ONE_COLUMN = ""  # the separator of a file whose lines are not split
WIDE_SHAPES = ("wrapped", "wrapped-down", "rows", "grid")  # a line of these holds several values
MAX_LINES = MAX_VALUES + 1000  # with room for titles and notes
CHUNK_LENGTH = 1_000_000  # how many characters are split at a time
MAX_RECTANGLE_WIDTH = 100  # a wider file has too few rows to gain by being stored in columns
# A line that begins with "# " or "##", even in a spreadsheet's quotes. "#REF!" is not a comment.
COMMENT = r'(?m)^ *(?:#(?:[ #].*)?|"#[ #][^"\n]*"[,;\t]*)$'


class SeparatorGuess(NamedTuple):
    """The likeliest separator, and any other that is plausible enough to warn about."""

    separator: str
    alternative: str | None = None


def split_text(
    text: str,
    separator_name: str | None = None,
    decimal: str | None = None,
    holds_numbers: bool = True,
    progress: Progress = ignore_progress,
    shape: str | None = None,
) -> Grid:
    """Split a file's text into cells.

    Args:
        text: The whole file, with line feeds for its line ends.
        separator_name: A key of SEPARATORS, or None to guess the separator.
        decimal: The user's --decimal, which helps the guess.
        holds_numbers: False for a file such as a class list, which needs only a simple guess.
        progress: Called from time to time while a long file is split.
        shape: The user's --shape, which helps the guess.

    >>> split_text("t;x\\n1;2,5").rows, split_text("12,5\\n14").rows
    ([('t', 'x'), ('1', '2,5')], [('12,5',), ('14',)])
    """
    require_at_most(text.count("\n"), MAX_LINES, Text("lines"))
    text, comments = _extract_comments(text)
    warnings = []
    if declaration := _separator_declaration(text):
        text = text[declaration.end() :]
    if separator_name is not None:
        separator = SEPARATORS[separator_name][0]
    elif declaration:
        separator = declaration[1]
    elif holds_numbers:
        sample = _first_lines(text)
        separator, alternative = _guess_separator(sample, decimal, shape)
        if separator == ONE_COLUMN and (ambiguous := _ambiguous_number(sample)):
            warnings.append(_ambiguous_number_warning(*ambiguous))
        elif alternative is not None:
            warnings.append(_separator_warning(separator, alternative))
    else:
        separator = _common_separator(_first_lines(text))
    is_long = holds_numbers and len(text) > CHUNK_LENGTH
    rectangle = _split_rectangle(text, separator, progress) if is_long else None
    rows, lines = rectangle or _parse_rows(text, separator, progress)
    if comments:
        rows = [row for row, line in zip(rows, lines) if line not in comments]
        lines = array("l", (line for line in lines if line not in comments))
    grid = Grid(
        rows,
        lines,
        separator,
        notes=[Text("Separator: {name}.", name=_describe_separator(separator))],
        warnings=warnings,
        comments={line: _split_line(comment, separator) for line, comment in comments.items()},
    )
    return without_left_margin(grid)


def name_of_separator(separator: str | None) -> str | None:
    """Return the value of --separator that stands for a character, or None if there is none."""
    names = (name for name, (character, _) in SEPARATORS.items() if character == separator)
    return next(names, None)


# Guessing the separator


def _separator_declaration(text: str) -> re.Match[str] | None:
    """Match a first line such as `sep=;`, which tells Excel the separator."""
    if not text[:5].lower().lstrip('"').startswith("sep="):
        return None
    return re.match(r'(?i)"?sep=([^\n"])"?[;,\t]*(?=\n)', text)


def _first_lines(text: str) -> list[str]:
    """Return a sample of the first lines that are not blank. Very long lines are cut short."""
    lines = (match[0][:20_000] for match in re.finditer(r"[^\n]+", text))
    return list(islice(filter(str.strip, lines), SAMPLE_SIZE))


def _common_separator(lines: list[str]) -> str:
    """Return the first of tab, semicolon, bar and comma that at least half of the lines have."""
    for separator in "\t;|,":
        if 2 * sum(separator in line for line in lines) >= len(lines):
            return separator
    return ONE_COLUMN


def _guess_separator(lines: list[str], decimal: str | None, shape: str | None) -> SeparatorGuess:
    """Guess the separator of a file of numbers, from its first lines.

    >>> samples = ["Ink;1,5", "Pen;2,5"], ["Ink 1,5", "Pen 2,5"], ["Ink,1.5", "Pen,2.5"]
    >>> [_guess_separator(lines, None, None).separator for lines in samples]
    [';', ' ', ',']
    """
    comma_rows, space_rows = _numeric_rows(lines, ","), _numeric_rows(lines, " ")
    for separator in "\t;|":  # these are never part of a number, so they are tried first
        if _separates_the_data(separator, lines, len(comma_rows)):
            return SeparatorGuess(separator)

    clean_by_comma = sum(_is_cleanly_split(row, ",") for row in comma_rows) if space_rows else 0
    clean_by_space = sum(_is_cleanly_split(row, " ") for row in space_rows)
    is_spaced = clean_by_space > 2 * clean_by_comma and 2 * clean_by_space >= len(comma_rows)
    separator, rows = (" ", space_rows) if is_spaced else (",", comma_rows)

    # That separator may yet be a part of the numbers, as in 12,5 or 1 234.
    unsplit_lines = [_split_line(line, ONE_COLUMN)[0] for line in lines]
    number_lines = [line for line in unsplit_lines if is_number(line)]
    if shape in WIDE_SHAPES and not _is_decimal_comma(separator, decimal):
        has_long_row = any(len(row) > 2 for row in rows)
        if has_long_row or _could_be_several_values(number_lines, separator):
            return SeparatorGuess(separator)
    if len(number_lines) > 1 and 2 * len(number_lines) > len(rows):
        return _one_column_or_two(unsplit_lines, number_lines, separator, decimal)
    return SeparatorGuess(separator if rows else _common_separator(lines))


def _numeric_rows(lines: list[str], separator: str) -> list[Row]:
    """Return the start of each line that the separator splits into cells with a number in one."""
    characters = " \t" if separator == " " else separator
    rows = (_split_line(line, separator) for line in lines if any(c in line for c in characters))
    return [row[:30] for row in rows if len(row) > 1 and any(map(is_number, row[:30]))]


def _separates_the_data(separator: str, lines: list[str], comma_row_count: int) -> bool:
    """Tell whether a tab, semicolon or bar separates the data, and is not only in a title."""
    rows = _numeric_rows(lines, separator)
    digit_lines = [line for line in lines if has_digit(line)]
    # One or two long rows are enough, if they have more numbers than there are other lines.
    number_count = sum(is_number(cell) for row in rows for cell in row)
    other_line_count = sum(separator not in line for line in digit_lines)
    if number_count > max(2, other_line_count) and comma_row_count <= len(rows):
        return True
    splits_a_third = 3 * len(rows) > len(digit_lines)
    could_be_accident = len(rows) <= 1 and len(digit_lines) - len(rows) >= 2
    return splits_a_third and not (could_be_accident and comma_row_count >= 2)


def _is_cleanly_split(row: Row, separator: str) -> bool:
    """Tell whether no cell looks like two that were left joined, as `Ink 1` does in `Ink 1,5`."""
    sign_of_two = r"[\d,]" if separator == " " else r"\d"
    return all(is_number(cell) or not re.search(sign_of_two, cell) or is_time(cell) for cell in row)


def _is_decimal_comma(separator: str, decimal: str | None) -> bool:
    return separator == "," and decimal in ("comma", ",")


def _one_column_or_two(
    lines: list[str], number_lines: list[str], separator: str, decimal: str | None
) -> SeparatorGuess:
    """Decide whether lines such as 12,5 or 1 234 hold one number or two.

    The evidence is the header, and whether the first parts count up as times do:

        one column    two columns    two columns    one column
        sales         t,sales        1,5            12,5
        1,5           1,5            2,7            9,25
        2,7           2,7            3,4            14
    """
    start, stop = lines.index(number_lines[0]), len(lines) - lines[::-1].index(number_lines[-1])
    body = [line for line in lines[start:stop] if not is_missing(line)]
    rows = (_split_line(line, separator) for line in body)
    pairs = [row for row in rows if len(row) > 1 and (is_number(row[-1]) or is_missing(row[-1]))]
    if not pairs or _is_decimal_comma(separator, decimal):
        return SeparatorGuess(ONE_COLUMN)
    above = [line for line in lines[:start] if not is_malformed_number(line)]
    header = _split_line(above[-1], separator) if above else ()

    times = [int(row[0]) for row in pairs if row[0].isdecimal() and len(row[0]) < 9]
    steps = [later - earlier for earlier, later in pairwise(times)]
    has_odd_start = bool(times) and 1 < times[0] < 1800  # neither a count's start nor a year
    is_count = len(pairs) == len(body) and set(steps) in ({1}, {-1})
    if len(steps) > 4 and max(steps.count(1), steps.count(-1)) >= len(body) - 3:
        is_count = True  # except for one malformed row, which a later stage will report
        if len(header) != 1:
            return SeparatorGuess(separator, ONE_COLUMN if has_odd_start and not header else None)

    if header and (len(header) == 1 or (separator == " " and not is_count)):
        return SeparatorGuess(ONE_COLUMN)
    digit_beside_letter = r"\d[^\W\d]|[^\W\d]\d"
    has_typo = any(re.search(digit_beside_letter, line) for line in set(body) - set(number_lines))
    some_must_be_split = len(number_lines) + int(has_typo) < len(pairs)
    if header or some_must_be_split:
        return SeparatorGuess(separator if 2 * len(pairs) > len(body) else ONE_COLUMN)
    if len(pairs) < len(body):
        return SeparatorGuess(ONE_COLUMN)
    if decimal and separator == ",":  # the user has said that the decimal separator is a point
        return SeparatorGuess(separator)
    if is_count and len(steps) > 1:  # 1,5 2,7 3,9 could also be decimals that happen to count up
        return SeparatorGuess(separator, ONE_COLUMN if len(steps) < 4 or has_odd_start else None)
    is_sorted = times in (sorted(set(times)), sorted(set(times), reverse=True))
    return SeparatorGuess(ONE_COLUMN, separator if separator == "," and is_sorted else None)


def _ambiguous_number(lines: list[str]) -> tuple[str, str] | None:
    """Find a line that is one large number, but that could as well be several values.

    Returns the line and the separator that would split it, or None if there is no such line.

    >>> _ambiguous_number(["412 388 455", "402 477 523"]), _ambiguous_number(["1 204", "1 310"])
    (('412 388 455', ' '), None)
    """
    numbers = [line.strip() for line in lines if is_number(line.strip())]
    # A number with one comma may be a decimal, which `numbers.py` decides.
    for separator, least in ((" ", 1), (",", 2)):
        grouped = [number for number in numbers if number.count(separator) >= least]
        if grouped and _could_be_several_values(numbers, separator):
            return grouped[0], separator
    return None


def _could_be_several_values(numbers: list[str], separator: str) -> bool:
    """Tell whether the groups of digits in these numbers all look like values of one series.

    A group such as 088 belongs to a larger number. So does a group that is much longer than the
    first one: 1 204 is far more likely one value than the values 1 and 204.
    """
    rows = [row for number in numbers if len(row := _split_line(number, separator)) > 1]
    later_groups = [group for row in rows for group in row[1:]]
    if not rows or not all(re.match(r"[1-9]\d\d", group) for group in later_groups):
        return False
    long_starts = sum(len(row[0].lstrip("+-")) >= (3 if len(row) == 2 else 2) for row in rows)
    return 2 * long_starts >= len(rows)


def _describe_separator(separator: str) -> str:
    return SEPARATORS[name][1] if (name := name_of_separator(separator)) else separator


def _separator_warning(separator: str, alternative: str) -> Text:
    problem = Text(
        "each line could hold one column or two, so the separator is a guess ({name})",
        name=_describe_separator(separator),
    )
    return with_advice(problem, if_wrong(Offer("separator", name_of_separator(alternative))))


def _ambiguous_number_warning(line: str, separator: str) -> Text:
    as_wrapped = Offer("shape", "wrapped")
    as_columns = Offer("separator", name_of_separator(separator))
    return with_advice(
        Text("'{text}' is read as one number, but it could be several values", text=line[:40]),
        Text("If each line holds several consecutive values, give {offer}", offer=as_wrapped),
        Text("If the lines hold columns, give {offer}", offer=as_columns),
    )


# Splitting the text


def _csv_reader(lines: Iterable[str], separator: str) -> Any:
    if separator == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    # The csv module needs a delimiter even for one column, so it gets a control character.
    return csv.reader(lines, delimiter=separator or "\x1f", skipinitialspace=True)


def _split_line(line: str, separator: str) -> Row:
    return tuple(cell.strip() for cell in next(_csv_reader([line], separator), ()))


def _extract_comments(text: str) -> tuple[str, dict[int, str]]:
    """Return the text with its comment lines emptied, and the comments by line.

    Comments are removed before the text is split, because they may hold unmatched quotes.
    """
    if "#" not in text:
        return text, {}
    comments, line, position = {}, 1, 0
    for match in re.finditer(COMMENT, text):
        line += text.count("\n", position, match.start())
        position = match.start()
        comments[line] = match[0].lstrip(' "#').replace('"', "")[:10_000]
    return re.sub(COMMENT, "", text), comments


def _split_rectangle(text: str, separator: str, progress: Progress) -> RowsAndLines | None:
    """Split a long file quickly, if it has no quotes and its lines are alike. Else return None."""
    width = text.count(separator, 0, text.find("\n")) + 1
    if separator in (" ", ONE_COLUMN) or '"' in text or not 1 < width <= MAX_RECTANGLE_WIDTH:
        return None
    require_at_most(text.count(separator), MAX_CELLS, Text("cells"))
    may_need_trimming = _may_need_trimming(text, separator)
    columns: list[list[str]] = [[] for _ in range(width)]
    for chunk in filter(None, _chunks(text, separator, progress)):
        # Each line feed becomes a cell of its own, which must come after every `width` cells.
        lines = chunk.removesuffix("\n")
        cells = lines.replace("\n", f"{separator}\n{separator}").split(separator)
        line_feeds = ["\n"] * lines.count("\n")
        if (len(cells) + 1) % (width + 1) or cells[width :: width + 1] != line_feeds:
            return None
        for place, column in enumerate(columns):
            new_cells = cells[place :: width + 1]
            column += map(str.strip, new_cells) if may_need_trimming else new_cells
    return RowsByColumn(columns), range(1, len(columns[0]) + 1)


def _may_need_trimming(text: str, separator: str) -> bool:
    return not text.isascii() or any(c in text for c in ' \t"' if c != separator)


def _parse_rows(text: str, separator: str, progress: Progress) -> RowsAndLines:
    """Return the rows of cells, and the line on which each row starts."""
    if separator.strip():
        require_at_most(text.count(separator), MAX_CELLS, Text("cells"))
    chunks = map(io.StringIO, _chunks(text, separator, progress))
    reader = _csv_reader(chain.from_iterable(chunks), separator)
    rows: list[Row] = []
    try:
        rows.extend(map(tuple, reader))
    except csv.Error:
        raise InputError(
            "line {line}: a cell is too long, or a quote is not closed",
            line=_starting_lines(rows)[-1],
        ) from None
    lines: Sequence[int] = range(1, len(rows) + 1)
    if reader.line_num > len(rows):  # some quoted cell spans several lines
        lines = _starting_lines(rows)[:-1]
        _refuse_unclosed_quotes(rows, lines, separator)
    if _may_need_trimming(text, separator):
        for i, row in enumerate(rows):  # in place, so that there are never two copies
            rows[i] = tuple(map(str.strip, row))
    return rows, lines


def _chunks(text: str, separator: str, progress: Progress) -> Iterator[str]:
    """Yield the text in chunks of whole lines, and check the limits on its lines and cells.

    One StringIO of the whole text would take four times its memory.
    """
    start, cell_count = 0, 0
    chunk_numbers = range(len(text) // CHUNK_LENGTH + 1)
    is_long = len(text) > CHUNK_LENGTH
    for _ in with_progress(chunk_numbers, progress if is_long else ignore_progress):
        stop = text.find("\n", start + CHUNK_LENGTH) + 1 or len(text)
        last_line_length = stop - text.rfind("\n", 0, start + CHUNK_LENGTH) - 1
        require_at_most(last_line_length, MAX_LINE_LENGTH, Text("characters in a line"))
        chunk = text[start:stop]
        if separator == " ":
            padding = len(chunk) - len(re.sub(r"[ \t]{2,}", " ", chunk))
            cell_count += chunk.count(" ") + chunk.count("\t") - padding
        elif separator:
            cell_count += chunk.count(separator)
        require_at_most(cell_count, MAX_CELLS, Text("cells"))
        yield chunk
        start = stop


def _starting_lines(rows: list[Row]) -> Sequence[int]:
    """Return the line on which each row starts, and then the line after the last row."""
    return array("l", accumulate((1 + "".join(row).count("\n") for row in rows), initial=1))


def _refuse_unclosed_quotes(rows: list[Row], lines: Sequence[int], separator: str) -> None:
    """Raise InputError if a cell of several lines has swallowed lines that look like data."""
    for row, line in zip(rows, lines):
        inner_lines = (part for cell in row if "\n" in cell for part in cell.split("\n")[1:])
        for inner_line in islice(inner_lines, 100):
            cells = inner_line.split(separator or "\n")
            if is_number(cells[-1].strip()) or (len(cells) > 1 and is_number(cells[1])):
                raise InputError("line {line}: a quote is opened and not closed", line=line)
