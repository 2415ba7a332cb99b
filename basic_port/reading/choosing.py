"""Stage 5, shape: which column and which rows of a table are the wanted series."""

from collections.abc import Mapping

from ..messages import InputError, Text
from .numbers import is_missing, is_number
from .table import Table
from .words import COUNT_WORDS, TIME_WORDS, fold, pick


def title(table: Table, column: int) -> str:
    """A column's name, or else its number."""
    return table.names[column] or str(column + 1)


def filtered(table: Table, where: Mapping[str, str]) -> Table:
    """Keep the rows that meet every --where."""
    for name, wanted in where.items():
        column = pick("--where", name, table.names)
        cells = table.cells(column)
        same = {str(wanted)} & set(cells) or {c for c in set(cells) if fold(c) == fold(str(wanted))}
        if not same:
            raise InputError(
                "--where: no row has {name}={wanted}. The choices: {choices}",
                name=title(table, column), wanted=wanted, choices=list(dict.fromkeys(cells)),
            )  # fmt: skip
        note = Text("Rows: those with {name}={wanted}.", name=title(table, column), wanted=wanted)
        table = table._replace(
            body=[i for i, cell in zip(table.body, cells) if cell in same],
            numeric=[c for c in table.numeric if c != column] or table.numeric,
            notes=[*table.notes, note],
        )
    return table


def value_column(table: Table, wanted: str | int | None) -> int:
    """The column that --column names, or the only one that holds values."""
    if wanted is not None:
        return pick("--column", wanted, table.names)
    if len(table.numeric) > 1:
        raise InputError(
            "several columns hold numbers. Choose with --column: {names}",
            names=[f"{c + 1} = {table.names[c]}".removesuffix(" = ") for c in table.numeric],
        )
    return table.numeric[0]


def text_columns(table: Table) -> list[int]:
    """The columns that hold neither times nor values."""
    taken = {*table.numeric, *(table.time.columns if table.time else ())}
    return [column for column in range(len(table.names)) if column not in taken]


def doubtful_columns(table: Table) -> list[int]:
    """The other columns that may have been meant as values: some numbers, or nothing at all."""

    def is_doubtful(cells: list[str]) -> bool:
        return all(map(is_missing, cells)) or any(map(is_number, cells))

    named = (c for c in text_columns(table) if fold(table.names[c]) not in TIME_WORDS | COUNT_WORDS)
    return [column for column in named if is_doubtful(table.cells(column))]


def refuse_stacked(table: Table, columns: list[int], least_rows: int = 2) -> None:
    """Refuse a table in which one of these columns parts the rows into several series."""
    choices = []
    for column in columns:
        cells = [cell for cell in table.cells(column) if cell]
        values = dict.fromkeys(cells)
        if 1 < len(values) <= len(cells) / least_rows and 2 * len(cells) > len(table.body):
            choices += [f'--where "{title(table, column)}={value}"' for value in values]
    if choices:
        raise InputError("the file stacks several series. Choose with: {choices}", choices=choices)
