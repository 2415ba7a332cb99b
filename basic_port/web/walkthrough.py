"""A fit's steps as the page walks through them, with a name for every cell.

A cell is named in an address by its variable's number and its row: "4.12" is row 12 of the fifth
variable, and "7" is a single result.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from ..analysis.fit_page import interval_steps
from ..analysis.forecast import Forecast
from ..result import Step
from ..worked.formulas import Variable, variables_in
from ..worked.steps import forecast_step, working_of
from .fitting import Plan, forecast_of
from .visit import whole_number

# What calculating a cell raises if it has no value, as when its divisor is zero.
UNDEFINED = (ArithmeticError, ValueError, TypeError)


class CellOf(NamedTuple):
    """A variable, and one of its rows. A single result's row is None."""

    variable: Variable
    row: int | None


class Walkthrough(NamedTuple):
    """The steps of a fit and of its forecasts.

    Attributes:
        forecast: The fit and its forecasts.
        steps: The steps, in order.
        numbers: The number of every variable, inputs included.
        step_of: The number, from 1, of the step that calculates each variable that is no input.
    """

    forecast: Forecast
    steps: Sequence[Step]
    numbers: dict[Variable, int]
    step_of: dict[Variable, int]

    def name_of(self, cell: CellOf) -> str:
        """Return the name by which an address gives a cell."""
        number = self.numbers[cell.variable]
        return str(number) if cell.row is None else f"{number}.{cell.row}"

    def cell_named(self, name: str) -> CellOf | None:
        """Return the cell that an address gives, or None if there is no such cell."""
        number_text, _, row_text = name.partition(".")
        number = whole_number(number_text, range(len(self.numbers)))
        if number is None:
            return None
        variable = list(self.numbers)[number]
        row = None if variable.rows is None else whole_number(row_text, variable.rows)
        return CellOf(variable, row) if (row is None) == (variable.rows is None) else None


@lru_cache(maxsize=2)
def walkthrough_of(plan: Plan) -> Walkthrough:
    """Return the steps of the fit that a plan makes."""
    forecast = forecast_of(plan)
    fit = forecast.fit
    forecasts = forecast_step(fit.steps, len(fit.series), forecast.values)
    steps = [*fit.steps, *filter(None, [forecasts]), *interval_steps(forecast)]
    step_of: dict[Variable, int] = {}
    for number, step in enumerate(steps, 1):
        for variable in step.display.working:
            step_of.setdefault(variable, number)
    variables = dict.fromkeys(
        each for step in steps for each in (*sources_of(step), *working_of([step]))
    )
    numbers = {variable: number for number, variable in enumerate(variables)}
    return Walkthrough(forecast, steps, numbers, step_of)


def sources_of(step: Step) -> list[Variable]:
    """Return the variables that a step only reads: the data, and earlier results."""
    working = working_of([step])
    formulas = (formula for each in working for formula in (each.formula, *each.starts.values()))
    read = (source for formula in formulas if formula for source in variables_in(formula))
    return [source for source in dict.fromkeys(read) if source not in working]


def main_cell(step: Step) -> CellOf | None:
    """Return the cell that a step opens on: the first of the result that its reason leads to."""
    computed = [each for each in working_of([step]) if each.formula and each.computed_rows]
    explained = [each for each in computed if each.reason]
    drawn = [each for each in explained if each.legend]
    ends_explained = explained[-1:] == computed[-1:]
    candidates = computed if ends_explained else drawn or explained or computed
    return CellOf(candidates[-1], candidates[-1].computed_rows[0]) if candidates else None


@lru_cache(maxsize=64)
def values_of(column: Variable, rows: range) -> list[float | None]:
    """Return a column's values in some rows, with None for any that is undefined."""

    def value_in(row: int) -> float | None:
        with suppress(*UNDEFINED):
            return float(column.at(row))
        return None

    try:
        return list(column.at(rows))  # much quicker than one row at a time
    except UNDEFINED:
        return list(map(value_in, rows))
