"""What is worth knowing of a table whose order is all that tells its times."""

import math

from ...annex.arithmetic import total
from ...messages import Text
from ..advice import advised
from ..cells.labels import any_stamp, is_dated
from ..cells.numbers import has_digit
from ..cells.words import DATE_WORDS, YEAR_WORDS, fold
from ..dating import without_end
from ..files.sheet import cell_at
from ..table import Table


def names_of_rows(table: Table) -> list[str]:
    """A column of distinct texts gives the labels."""
    columns = (table.cells(column) for column in table.text_columns)
    return next((cells for cells in columns if 2 * len(set(cells)) > len(cells) > 2), [])


def unread_times(table: Table) -> list[Text]:
    """A warning if the file seems to have times that were not understood."""
    names = names_of_rows(table)
    unused = [
        c for c, name in enumerate(table.names) if fold(name) in DATE_WORDS | YEAR_WORDS | {"t"}
    ]
    confirm = Text("If the file's order is right, give --time none")
    if names and has_digit(names[0]):
        return [
            advised(Text("labels such as '{label}' are not read as dates", label=names[0]), confirm)
        ]
    if unused and len(table.names) > 1:
        doubt = Text(
            "the column '{name}' is not read as times: t is 1, 2, 3 …", name=table.names[unused[0]]
        )
        return [advised(doubt, confirm)]
    return []


def backwards(table: Table) -> list[Text]:
    """A warning if the dates that --time none ignores run from the newest to the oldest."""
    for column in range(min(len(table.names), 20)):
        ends = [cell_at(row, column) for row in (table.rows[0], table.rows[-1])]
        if column not in table.numeric and all(map(is_dated, ends)):
            first, last = map(any_stamp, ends)
            if first and last and first > last:
                return [Text("the dates run newest first, and with --time none so does the series")]
    return []


def last_is_total(table: Table, values: list[float]) -> list[Text]:
    """A warning if the last value is the sum of the others."""
    if len(values) > 4 and values[-1] and math.isclose(total(values[:-1]), values[-1]):
        line = table.line(len(table.rows) - 1, table.numeric[0])
        doubt = Text(
            "the last value, on line {line}, is the sum of the others: it may be a total", line=line
        )
        return [advised(doubt, without_end(table, len(table.rows) - 1))]
    return []
