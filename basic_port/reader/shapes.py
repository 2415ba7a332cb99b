"""Find a grid's table: guess a layout with each shape in turn, and read the first that fits.

These four files hold the same values. Under each is its --shape, and the file that reads it:

    quarter,x      quarter,2019Q3,2019Q4,2020Q1      year,Q1,Q2,Q3,Q4      4 7
    2019Q3,4       x,4,7,5                           2019,,,4,7            5
    2019Q4,7                                         2020,5,,,
    2020Q1,5

    columns        rows                              grid                  wrapped
    vertical.py    horizontal.py                     crosstab.py           wrapped.py

The fifth shape, "wrapped-down", is like "wrapped" but runs down the columns.

To add a shape, write its two functions and list them in SHAPES.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..limits import require_one_of
from ..messages import InputError, Offer, Setting, Text
from .cells import find_name
from .crosstab import guess_crosstab, read_crosstab
from .grid import Grid
from .guessing import guess_columns
from .horizontal import guess_rows, read_rows
from .layout import Layout, ReadOptions
from .second_table import find_second_table, with_second_table_left_out
from .table import Table
from .unread_lines import account_for_other_lines
from .vertical import read_columns
from .wrapped import (
    advice_to_join_cycles,
    guess_wrapped,
    guess_wrapped_down,
    read_wrapped,
    read_wrapped_down,
)


class Shape(NamedTuple):
    """One way in which a grid can hold series.

    Attributes:
        guess: Proposes a layout of this shape, or returns None if the grid does not look like one.
        read: Turns any layout of this shape into a Table, whether it was guessed or given.
        needs: What the shape looks like, for the error when --shape asks for it in vain.
    """

    guess: Callable[[Grid, ReadOptions], Layout | None]
    read: Callable[[Grid, Layout], Table]
    needs: Text


SHAPES = {  # by the value of --shape, in the order in which they are tried
    "grid": Shape(
        guess_crosstab, read_crosstab, Text("years along one side and seasons along the other")
    ),
    "wrapped-down": Shape(guess_wrapped_down, read_wrapped_down, Text("lines of numbers")),
    "wrapped": Shape(guess_wrapped, read_wrapped, Text("lines of numbers")),
    "rows": Shape(guess_rows, read_rows, Text("a line of numbers for each series")),
    "columns": Shape(guess_columns, read_columns, Text("a column of numbers")),
}


def find_table(grid: Grid, options: ReadOptions) -> tuple[Layout, Table]:
    """Guess the parts of the layout that the user has not given, and read the table there."""
    start = None if options.shape == "wrapped" else find_second_table(grid, options)
    if start is not None:
        upper_part = grid._replace(rows=grid.rows[:start], lines=grid.lines[:start])
        with suppress(InputError):
            layout, table = _find_only_table(upper_part, options)
            if _has_wanted_column(table, options):
                return layout, with_second_table_left_out(table, grid, start)
    return _find_only_table(grid, options)


def _find_only_table(grid: Grid, options: ReadOptions) -> tuple[Layout, Table]:
    layout = guess_layout(grid, options)
    table = read_layout(grid, layout, options)
    is_unusual_guess = options.shape is None and layout.shape != "columns"
    if is_unusual_guess and not _has_wanted_column(table, options):
        # --column may name a column of the file as it stands, such as one month of a crosstab.
        with suppress(InputError):
            plain_layout = guess_columns(grid, options)
            plain_table = read_layout(grid, plain_layout, options)
            if _has_wanted_column(plain_table, options):
                return plain_layout, plain_table
    return layout, table


def guess_layout(grid: Grid, options: ReadOptions) -> Layout:
    """Return a layout of the shape that the user asked for, or else of the first that fits."""
    names = list(SHAPES)
    if options.shape is not None:
        require_one_of("--shape", options.shape, sorted(SHAPES))
        names = [options.shape]
    if options.time is not None and not options.ignores_times:
        if "columns" not in names:
            raise InputError(
                "{--time} names a column, so it goes with {offer}", offer=Offer("shape", "columns")
            )
        names = ["columns"]
    for name in names:
        if layout := SHAPES[name].guess(grid, options):
            return layout
    raise InputError(
        "{setting} needs {needs}, and they were not found",
        needs=SHAPES[names[0]].needs,
        setting=Setting("shape", options.shape),
    )


def read_layout(grid: Grid, layout: Layout, options: ReadOptions) -> Table:
    """Return the table that a layout describes, with a reason for each line that is left out."""
    table = SHAPES[layout.shape].read(grid, layout)
    if not table.numeric or not table.rows:
        raise InputError("no column holds mostly numbers")
    table = account_for_other_lines(table, grid, layout, options)
    advice = advice_to_join_cycles(grid, layout) if options.shape is None else ""
    shape_notes = [Text("{advice}, without {--column}.", advice=advice)] if advice else []
    return replace(
        table,
        shape_advice=advice,
        time=None if options.ignores_times else table.time,
        notes=[*grid.notes, *table.notes, *shape_notes],
        warnings=[*grid.warnings, *layout.warnings, *table.warnings],
    )


def _has_wanted_column(table: Table, options: ReadOptions) -> bool:
    if options.column is None:
        return True
    name_lists = (table.names, *table.aliases)
    return any(find_name(options.column, names) is not None for names in name_lists)
