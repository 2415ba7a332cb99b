"""The numbers of one step, each of which can be clicked, and the calculation of the chosen one."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any

from ..messages import NumberText, Text
from ..output.language import align_decimals, localise
from ..result import Step
from ..worked.formulas import Variable, cells_read
from ..worked.notation import in_symbols, name_of, worked_row
from ..worked.steps import Observations, working_of
from .cell_tables import by_index, cell_table, heading_of, rows_spanning
from .markup import Tag, button, link, tag
from .typesetting import StackedNumbers, StackedSymbols, formula_lines, typeset
from .visit import Address, address_of, whole_number
from .walkthrough import UNDEFINED, CellOf, Walkthrough, sources_of, values_of

ROWS_ON_A_PAGE = 60  # a browser is slow to lay out many more
MAX_LISTED_INPUTS = 6  # a calculation that reads more cells only lights them


def inputs_of(cell: CellOf) -> list[CellOf]:
    """Return the cells that a cell's formula reads."""
    try:
        return [CellOf(*each) for each in cells_read(*cell)]
    except UNDEFINED:
        return []


class StepNumbers:
    """Writes the numbers of one step, with one cell chosen and the cells that it reads lit."""

    def __init__(
        self, walkthrough: Walkthrough, number: int, chosen: CellOf, address: Address, lang: str
    ) -> None:
        self.walkthrough, self.number, self.address, self.lang = walkthrough, number, address, lang
        self.step: Step = walkthrough.steps[number - 1]
        self.chosen, self.inputs = chosen, inputs_of(chosen)
        self._lit = set(self.inputs)

    def single_results(self) -> list[Tag]:
        """Return the single numbers that the step reads, and those that it calculates."""
        working = working_of([self.step])
        keys = {variable.key for variable in working}
        unworked = [
            tag("span.chip", Text("{name} = {value}", name=each.heading, value=each.value))
            for each in self.step.quantities
            if each.key not in keys and each.value is not None
        ]
        groups = {
            Text("Inputs"): self._chips(sources_of(self.step)),
            Text("Results"): self._chips(working) + unworked,
        }
        return [
            tag("div.chips", tag("span", title), chips) for title, chips in groups.items() if chips
        ]

    def _chips(self, variables: Sequence[Variable]) -> list[Tag]:
        return [self._chip(CellOf(each, None)) for each in variables if each.rows is None]

    def _chip(self, cell: CellOf) -> Tag:
        value: Any = Text("undefined")
        with suppress(*UNDEFINED):
            value = cell.variable.at(cell.row)
        label = [typeset(localise(NumberText(name_of(*cell)), self.lang)), " = ", value]
        if cell.variable not in self.walkthrough.numbers:  # it is in no step's table
            return tag("span.chip", label)
        style = "chip.lit" if cell in self._lit else "chip"
        return button(
            label,
            "",
            self.walkthrough.name_of(cell),
            style,
            name="cell",
            aria_pressed=str(cell == self.chosen).lower(),
        )

    def tables(self) -> list[Any]:
        """Return a table of the step's columns over time, and one for each other kind of row."""
        working = working_of([self.step])
        tables = []
        for columns in by_index([*sources_of(self.step), *working]).values():
            every_row = rows_spanning(columns)
            rows = self._page_of(every_row, columns)
            headings = [self._heading(column) for column in columns]
            series = self.walkthrough.forecast.fit.series
            table = cell_table(columns, headings, rows, self._cells, series, self.lang)
            tables.append(tag("div", table, self._pager(rows, every_row)))
        return tables

    def _heading(self, column: Variable) -> Tag:
        origin = self.walkthrough.step_of.get(column)
        if origin == self.number:
            return tag("th.new", heading_of(column), scope="col")
        remark = Text("step {number}", number=origin) if origin else Text("given")
        return tag("th", heading_of(column), tag("small", remark), scope="col")

    def _page_of(self, rows: range, columns: Sequence[Variable]) -> range:
        """Return the rows to show of a table: the page that was asked for, or the chosen cell's."""
        wanted = whole_number(self.address.query.get("row", ""), rows)
        if wanted is None and self.chosen.variable in columns:
            wanted = self.chosen.row
        start = (rows.index(wanted) if wanted is not None else 0) // ROWS_ON_A_PAGE * ROWS_ON_A_PAGE
        return rows[start : start + ROWS_ON_A_PAGE]

    def _pager(self, shown: range, every_row: range) -> Tag | None:
        if shown == every_row:
            return None
        targets = {
            Text("First rows"): every_row.start,
            Text("Earlier rows"): max(shown.start - 1, every_row.start),
            Text("Later rows"): min(shown.stop, every_row[-1]),
            Text("Last rows"): every_row[-1],
        }
        buttons = [button(label, "", str(row), name="row") for label, row in targets.items()]
        return tag("div.buttons.quiet", buttons)

    def _cells(self, column: Variable, rows: range) -> list[str]:
        number, cells = self.walkthrough.numbers[column], []
        for row, text in zip(rows, _texts_of(column, rows, self.lang)):
            # Tab stops only at the chosen cell. The arrow keys move among the others.
            if (column, row) == self.chosen:
                state = 'aria-pressed="true" data-reveal'
            else:
                state = (
                    'tabindex="-1" class="lit"' if (column, row) in self._lit else 'tabindex="-1"'
                )
            cells.append(
                f'<td class="click"><button name="cell" value="{number}.{row}" {state}>'
                f"{text}</button></td>"
                if text
                else "<td></td>"
            )
        return cells

    def calculation(self) -> Tag:
        """Return where the chosen number comes from: its formula, its numbers and its inputs."""
        variable, row = self.chosen
        name, formula = NumberText(name_of(variable, row)), variable.formula_at(row)
        lines: list[str] = []
        with suppress(*UNDEFINED):
            lines.append(worked_row(variable, row, notation=StackedNumbers))
        if formula and variable.symbol:
            lines.insert(0, NumberText(f"{name} = {in_symbols(formula, StackedSymbols)}"))
        return tag(
            "section.calculation.clicked"
            if "cell" in self.address.query
            else "section.calculation",
            tag(
                "h2",
                Text("Where {name} comes from", name=name)
                if variable.symbol
                else Text("Where this number comes from"),
            ),
            formula_lines(dict.fromkeys(lines), "worked"),
            self._origin(),
            aria_live="polite",
        )

    def _origin(self) -> Tag:
        variable, row = self.chosen
        origin = self.walkthrough.step_of.get(variable)
        if variable.formula_at(row) is None:
            if isinstance(variable, Observations):
                return tag("p.hint", Text("It is one of the data."))
            # The fit's notes say where its parameters and its starting values came from.
            notes = [tag("p", note) for note in self.walkthrough.forecast.fit.notes]
            return tag("div.hint", tag("p", Text("It is given, and not calculated here.")), notes)
        if origin and origin != self.number:
            there = address_of(*self.address.path[:3], origin, query=self.address.query)
            return tag(
                "p.hint",
                link(Text("It was calculated in step {number}: go there", number=origin), there),
            )
        if len(self.inputs) > MAX_LISTED_INPUTS:
            return tag(
                "p.hint",
                Text("The calculation uses the {count} highlighted cells.", count=len(self.inputs)),
            )
        return tag(
            "div.chips",
            bool(self.inputs) and tag("span", Text("It uses")),
            list(map(self._chip, self.inputs)),
        )


@lru_cache(maxsize=64)
def _texts_of(column: Variable, rows: range, lang: str) -> list[str]:
    """Return a column's numbers as text. They hold only digits and signs, so need no escaping."""
    return [localise(text, lang) for text in align_decimals(values_of(column, rows))]
