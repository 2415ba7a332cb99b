"""Where the data stand in a sheet: what the guesser proposes, and the user may overrule."""

from itertools import islice
from typing import NamedTuple

from ..messages import InputError
from .cells.labels import any_stamp
from .cells.numbers import is_number
from .choices import Choices
from .files.sheet import Sheet

HEAD = 40  # a header is looked for in so many rows


class Layout(NamedTuple):
    """Lines are the file's own numbers. Columns count from 0."""

    shape: str
    header: int | None
    first: int
    last: int
    time: tuple[int, ...] = ()  # in the shape "columns"
    warnings: tuple[str, ...] = ()  # of another layout that would do as well

    def options(self) -> list[tuple[str, str]]:
        """The options that give this layout."""
        options = [
            ("shape", self.shape),
            ("header", str(self.header or "none")),
            ("lines", f"{self.first}:{self.last}"),
        ]
        if self.shape == "columns":
            options.append(("time", ",".join(str(c + 1) for c in self.time) or "none"))
        return options


def scope_of(sheet: Sheet, choices: Choices) -> range:
    """The rows in which the user lets the data be."""
    first, last = choices.span
    header = choices.header_line
    if header and not any(sheet.row_at(header)):
        raise InputError("--header: line {line} is empty, or past the end", line=header)
    scope = sheet.between(max(first or 1, (header or 0) + 1), last)
    if not scope:
        raise InputError(
            "--header and --lines leave no line for the data: the last line is {last}",
            last=sheet.lines[-1],
        )
    return scope


def possible_headers(sheet: Sheet, choices: Choices) -> list[int]:
    """The lines that could hold a row of times or seasons, from the top."""
    if choices.header is not None:
        return [choices.header_line] if choices.header_line else []
    first, last = choices.span
    start = max(sheet.between(first, None).start - HEAD, 0)
    rows = (i for i in range(start, sheet.between(None, last).stop) if any(sheet.rows[i]))
    lines = []
    for i in islice(rows, 2 * HEAD if first else HEAD):
        row = sheet.rows[i]
        if len(row) > 1:
            lines.append(sheet.lines[i])
            if not first and is_number(row[-1]) and any_stamp(row[0]):
                break  # the data have begun
    nearest_first = [line for line in reversed(lines) if line <= (first or 0)]
    return nearest_first if first else lines


def bounded(shape: str, header: int | None, lines: list[int], choices: Choices) -> Layout:
    """The layout that reaches over these lines, or as far as --lines says."""
    first, last = choices.span
    return Layout(shape, header, max(first or lines[0], (header or 0) + 1), last or lines[-1])
