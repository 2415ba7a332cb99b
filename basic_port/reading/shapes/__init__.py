"""The ways in which a sheet may hold series.

A shape is a module with two functions, and an entry in SHAPES. `guess` proposes a layout, or None
if the sheet does not look like that. `read` turns any layout of its shape into a Table.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ...limits import choice
from ...messages import InputError, Text
from ..cells.words import find
from ..choices import Choices
from ..files.sheet import Sheet
from ..guessing.columns import guess_columns
from ..layout import Layout
from ..table import Table
from . import columns, grid, rows, wrapped
from .surroundings import with_surroundings


class Shape(NamedTuple):
    """How to find a shape, how to read it, and what it looks like."""

    guess: Callable[[Sheet, Choices], Layout | None]
    read: Callable[[Sheet, Layout], Table]
    needs: Text


SHAPES = {  # in the order in which they are tried
    "grid": Shape(grid.guess, grid.read, Text("years along one side and seasons along the other")),
    "rows": Shape(rows.guess, rows.read, Text("a line of numbers for each series")),
    "wrapped": Shape(wrapped.guess, wrapped.read, Text("lines of numbers")),
    "columns": Shape(guess_columns, columns.read, Text("a column of numbers")),
}


def find_table(sheet: Sheet, choices: Choices) -> tuple[Layout, Table]:
    """Guess what the user has not said of the layout, and then read it."""
    layout = guess_layout(sheet, choices)
    table = read_layout(sheet, layout, choices)
    if choices.shape is None and layout.shape != "columns" and not _has_column(table, choices):
        try:  # such as one month of a grid
            other = guess_columns(sheet, choices)
            if _has_column(found := read_layout(sheet, other, choices), choices):
                return other, found
        except InputError:
            pass
    return layout, table


def guess_layout(sheet: Sheet, choices: Choices) -> Layout:
    """The layout of the first shape that fits, or of the one that was asked for."""
    names = list(SHAPES)
    if choices.shape is not None:
        choice("--shape", choices.shape, sorted(SHAPES))
        names = [choices.shape]
    if choices.time is not None and not choices.ignores_times:
        if "columns" not in names:
            raise InputError("--time names a column, so it goes with --shape columns")
        names = ["columns"]
    for name in names:
        if layout := SHAPES[name].guess(sheet, choices):
            return layout
    raise InputError(
        "--shape {shape} needs {needs}, and they were not found",
        shape=choices.shape,
        needs=SHAPES[names[0]].needs,
    )


def read_layout(sheet: Sheet, layout: Layout, choices: Choices) -> Table:
    """The table that a layout describes, with an account of every other line."""
    table = SHAPES[layout.shape].read(sheet, layout)
    if not table.numeric or not table.rows:
        raise InputError("no column holds mostly numbers")
    table = with_surroundings(table, sheet, layout, choices)
    return replace(
        table,
        time=None if choices.ignores_times else table.time,
        notes=[*sheet.notes, *table.notes],
        warnings=[*sheet.warnings, *layout.warnings, *table.warnings],
    )


def _has_column(table: Table, choices: Choices) -> bool:
    wanted = choices.column
    names = (table.names, *table.aliases)
    return wanted is None or any(find(wanted, row) is not None for row in names)
