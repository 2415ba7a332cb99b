"""One series that runs along each line, and on to the next."""

from ...messages import Text
from ..cells.numbers import is_number
from ..choices import Choices
from ..files.sheet import Row, Sheet, filled
from ..layout import Layout, bounded, scope_of
from ..table import Table


def guess(sheet: Sheet, choices: Choices) -> Layout | None:
    """Only the user can tell this shape from columns with no names."""
    if choices.shape != "wrapped":
        return None
    lines = [sheet.lines[i] for i in scope_of(sheet, choices) if _is_numbers(sheet.rows[i])]
    return bounded("wrapped", choices.header_line, lines, choices) if lines else None


def _is_numbers(row: Row) -> bool:
    return 2 * sum(map(is_number, row)) > len(filled(row))


def read(sheet: Sheet, layout: Layout) -> Table:
    """Every cell, in the order of reading. A line may end early, or with its separator."""
    rows: list[Row] = []
    lines: list[int] = []
    for i in sheet.between(layout.first, layout.last):
        cells = list(sheet.rows[i])
        while cells and not cells[-1]:
            cells.pop()
        rows += [(cell,) for cell in cells]
        lines += [sheet.lines[i]] * len(cells)
    name = " ".join(filled(sheet.row_at(layout.header))) if layout.header else ""
    return Table(
        [name], rows, lines, None, [0], notes=[Text("Shape: one series, along the lines.")]
    )
