"""The columns of a worked solution, side by side. Step by step and Practise both show them.

Columns over time share one table, and those over the seasons another. The caller says what goes
into each cell: a number to click, or a box to type in. A table may have a thousand cells, so they
are written as HTML directly, which is several times quicker than making tags.
"""

from collections.abc import Callable, Sequence
from typing import Any

from ..messages import NumberText, Text
from ..output.language import localise
from ..output.text import escape_html
from ..series import Series
from ..worked.formulas import Variable
from ..worked.notation import symbol_of
from ..worked.steps import rows_of
from .blocks import scrolling
from .markup import Html, Tag, tag
from .typesetting import typeset

# Given a column and the rows that are shown of it, this returns the HTML of their <td> elements.
CellWriter = Callable[[Variable, range], Sequence[str]]


def by_index(variables: Sequence[Variable]) -> dict[str, list[Variable]]:
    """Return the columns among some variables, grouped by what their rows are: "t", "s" or "k"."""
    groups: dict[str, list[Variable]] = {}
    for variable in variables:
        if variable.rows is not None:
            groups.setdefault(variable.over.names[0], []).append(variable)
    return groups


def rows_spanning(columns: Sequence[Variable]) -> range:
    """Return the rows from the first that any of the columns has to the last."""
    return range(
        min(rows_of(each).start for each in columns), max(rows_of(each).stop for each in columns)
    )


def heading_of(variable: Variable) -> Any:
    """Return a variable's heading or its symbol, as a node."""
    if isinstance(variable.heading, Text):
        return variable.heading
    return lambda lang: typeset(localise(NumberText(variable.heading or symbol_of(variable)), lang))


def cell_table(
    columns: Sequence[Variable],
    headings: Sequence[Tag],
    rows: range,
    write_cells: CellWriter,
    series: Series,
    lang: str,
) -> Tag:
    """Return a table of some columns, with the index and the name of each row on its left.

    Args:
        columns: Columns whose rows are of one kind.
        headings: The <th> of each.
        rows: The rows to show. A column that lacks a row gets an empty cell, of its heading's
            class.
        write_cells: Writes the cells that a column has.
        series: It gives the names of the times and the seasons.
        lang: The language.
    """
    index = columns[0].over.names[0]
    names = [escape_html(localise(name, lang)) for name in _row_names(series, index, rows)]
    by_column: list[Sequence[str]] = [
        [f'<th scope="row">{str(row).replace("-", "−")}</th>' for row in rows]
    ]
    if names:
        by_column.append([f'<td class="words name">{name}</td>' for name in names])
    for column, heading in zip(columns, headings):
        own = range(max(rows.start, rows_of(column).start), min(rows.stop, rows_of(column).stop))
        blank = f'<td class="{heading.attributes["class"] or ""}"></td>'
        cells = dict(zip(own, write_cells(column, own))) if own else {}
        by_column.append([cells.get(row, blank) for row in rows])
    body = Html("".join(f"<tr>{''.join(cells)}</tr>" for cells in zip(*by_column)))
    name_heading = bool(names) and tag(
        "th.words.name", Text("time") if index == "t" else Text("season"), scope="col"
    )
    head = tag(
        "thead", tag("tr", tag("th", typeset(index), scope="col"), name_heading, list(headings))
    )
    return scrolling(tag("table", head, tag("tbody", body)), Text("Table"), "cells")


def _row_names(series: Series, index: str, rows: range) -> list[str]:
    """Return the dates or the seasons of some rows, or [] if they would only repeat the numbers."""
    if index == "t" and series.times is None and series.label(1) != "1":
        return [series.caption(t) if t > 0 else "" for t in rows]
    if index == "s" and series.season(1) != "1":
        return [series.season(s) for s in rows]
    return []
