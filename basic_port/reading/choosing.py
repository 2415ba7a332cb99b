"""Which column and which rows of a table are the wanted series."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

from ..messages import Text
from .advice import MAX_OFFERS, either, option, refusal
from .cells.labels import year_of
from .cells.numbers import is_missing, is_number
from .cells.words import COUNT_WORDS, TIME_WORDS, find, fold, pick
from .table import Table


def filtered(table: Table, where: Mapping[str, str]) -> Table:
    """Keep the rows that meet every --where."""
    for name, wanted in where.items():
        column = pick("--where", name, table.names, table.aliases)
        cells, title = table.cells(column), table.title(column)
        same = {str(wanted)} & set(cells) or {c for c in set(cells) if fold(c) == fold(str(wanted))}
        if not same:
            raise refusal(
                Text("--where: no row has {name}={wanted}", name=title, wanted=wanted),
                Text("The choices: {choices}", choices=list(dict.fromkeys(cells))),
            )
        rows = [i for i, cell in enumerate(cells) if cell in same]
        table = table.keeping(rows, Text("not {name}={wanted}", name=title, wanted=wanted))
        note = Text("Rows: those with {name}={wanted}.", name=title, wanted=wanted)
        numeric = [c for c in table.numeric if c != column] or table.numeric
        table = replace(table, numeric=numeric, notes=[*table.notes, note])
    return table


def handle(table: Table, column: int) -> str:
    """What an option can call a column: its name if that picks it, or else its number."""
    name = table.names[column]
    is_usable = name not in ("", "none") and "=" not in name and name.isprintable()
    return name if is_usable and find(name, table.names) == column else str(column + 1)


def value_column(table: Table, wanted: str | int | None) -> int:
    """The column that --column names, or the only one that holds values."""
    if wanted is not None:
        return pick("--column", wanted, table.names, table.aliases)
    if len(table.numeric) == 1:
        return table.numeric[0]
    offers = [_offer(table, column) for column in table.numeric[: MAX_OFFERS + 1]]
    raise refusal(
        Text("several rows hold numbers") if table.turned else Text("several columns hold numbers"),
        Text("Choose with {offers}", offers=either(offers)),
        _other_shape(table),
    )


def _offer(table: Table, column: int) -> str:
    offer, name = option("column", handle(table, column)), table.names[column]
    is_plain = name in ("", handle(table, column))
    return offer if is_plain else Text("{offer} for “{name}”", offer=offer, name=name[:60])


def _other_shape(table: Table) -> str:
    """Columns with no names may not be separate series at all."""
    if table.turned or any(table.names):
        return ""
    if table.time and len(table.time.columns) == 1 and year_of(table.rows[0][0]):
        return Text("If each line is a year and its seasons, give --shape grid")
    if table.time or table.text_columns:
        return ""
    return Text("If one series runs along the lines, give --shape wrapped")


def doubtful_columns(table: Table) -> list[int]:
    """The other columns that may have been meant as values: some numbers, or nothing at all."""

    def is_doubtful(cells: list[str]) -> bool:
        return all(map(is_missing, cells)) or any(map(is_number, cells))

    named = (c for c in table.text_columns if fold(table.names[c]) not in TIME_WORDS | COUNT_WORDS)
    return [column for column in named if is_doubtful(table.cells(column))]


def where_offers(table: Table, columns: list[int], least_rows: int = 2) -> list[str]:
    """A --where for each series into which one of these columns parts the rows."""
    found = []
    for column in columns:
        cells = [cell for cell in table.cells(column) if cell]
        values = list(dict.fromkeys(cells))
        if 1 < len(values) <= len(cells) / least_rows and 2 * len(cells) > len(table.rows):
            name = handle(table, column)
            found.append([option("where", f"{name}={value}") for value in values[: MAX_OFFERS + 1]])
    return [offer for offers in sorted(found, key=len) for offer in offers]


def refuse_blocks(table: Table) -> None:
    """Refuse a text column in which each value has one run of rows, as a series' name would."""
    columns = {column: table.cells(column) for column in table.text_columns}
    changes = {c: sum(a != b for a, b in pairwise(cells)) for c, cells in columns.items()}
    blocks = [c for c, cells in columns.items() if changes[c] + 1 == len(set(cells))]
    if offers := where_offers(table, blocks, least_rows=4):
        raise refusal(
            Text("the file stacks several series"),
            Text("Choose with {offers}", offers=either(offers)),
            Text("If it is all one series, give --time none"),
        )
