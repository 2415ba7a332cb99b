"""The small language of formulas in which each method's worked solution is written.

A worked solution is a set of variables. A `Variable` is a column, such as the moving averages M(t),
or a single result, such as the slope b. Each one that is computed has one `Formula`, which is built
with Python's operators and reads other variables:

>>> x = Variable("x", rows=range(1, 6), values=[143, 108, 156, 84, 195])
>>> average = Variable("M", window_sum(x, t - 3, t) / 4, rows=range(4, 6))
>>> average.at(5)
135.75

The formulas explain a method's numbers, and do not replace them. A variable normally holds the
values that the method itself computed, and the tests check that its formula reproduces
them. Only the intermediate results that the method does not keep are calculated from their
formulas.

The same formula is written out in symbols or with its numbers (`notation.py`), becomes a
spreadsheet formula, and is evaluated on a student's answers to mark them.
"""

import math
import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from itertools import repeat
from typing import Any, NamedTuple

from ..numerics.sums import total
from .rounding import Uncertain, centre_of

# The row that each index stands for, as in {"t": 5}. Inside a sum, the summed index stands for all
# its rows at once, and the formula gives a list. That keeps the sums of a long series quick.
Position = Mapping[str, Any]
# Gives a variable's value in a row, or its values in several. A single result's row is None.
Reader = Callable[["Variable", Any], Any]

OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
}
FUNCTIONS: dict[str, Callable[[float], float]] = {
    "ln": math.log,
    "exp": math.exp,
    "sqrt": math.sqrt,
    "abs": abs,
    "minus": operator.neg,
    "asinh": math.asinh,
}


class Formula:
    """An expression. Arithmetic on formulas, or on a formula and a number, gives a new formula."""

    def evaluate(self, read: Reader, position: Position) -> Any:
        """Return the formula's value at a position, taking each cell's value from `read`."""
        raise NotImplementedError

    def parts(self) -> Sequence["Formula"]:
        """Return the smaller formulas of which this one is made."""
        return ()

    def __add__(self, other: "Formula | float") -> "Formula":
        return Operation("+", self, _as_formula(other))

    def __sub__(self, other: "Formula | float") -> "Formula":
        return Operation("-", self, _as_formula(other))

    def __mul__(self, other: "Formula | float") -> "Formula":
        return Operation("*", self, _as_formula(other))

    def __truediv__(self, other: "Formula | float") -> "Formula":
        return Operation("/", self, _as_formula(other))

    def __pow__(self, other: "Formula | float") -> "Formula":
        return Operation("^", self, _as_formula(other))

    def __radd__(self, other: float) -> "Formula":
        return Number(other) + self

    def __rsub__(self, other: float) -> "Formula":
        return Number(other) - self

    def __rmul__(self, other: float) -> "Formula":
        return Number(other) * self

    def __rtruediv__(self, other: float) -> "Formula":
        return Number(other) / self


def _as_formula(value: Formula | float) -> Formula:
    return value if isinstance(value, Formula) else Number(value)


@dataclass(eq=False)
class Number(Formula):
    """A fixed number. In symbols it is written by its name, such as L, if it has one."""

    value: float
    name: str = ""

    def evaluate(self, read: Reader, position: Position) -> Any:
        return self.value


@dataclass(eq=False)
class Index(Formula):
    """A row number, such as t, t − 3 or t + k: the sum of the named indices and an offset."""

    names: tuple[str, ...] = ()
    offset: int = 0

    def evaluate(self, read: Reader, position: Position) -> Any:
        return self.row(position)

    def row(self, position: Position) -> Any:
        """Return the row at a position, or a range of rows if one of the indices is summed."""
        row: Any = self.offset
        for name in self.names:
            row = _shifted(row, position[name])
        return row

    def __add__(self, other: Any) -> Any:
        if isinstance(other, Index):
            return Index(self.names + other.names, self.offset + other.offset)
        if isinstance(other, int):
            return Index(self.names, self.offset + other)
        return super().__add__(other)

    def __sub__(self, other: Any) -> Any:
        return self + -other if isinstance(other, int) else super().__sub__(other)


def _shifted(rows: Any, shift: Any) -> Any:
    """Add two rows, either of which may be a range of rows."""
    if isinstance(shift, range):
        rows, shift = shift, rows
    if isinstance(rows, range):
        return range(rows.start + shift, rows.stop + shift, rows.step)
    return shift + rows


# The indices of time, season and lag, and a spare one for a sum inside a column over time or lag.
t, s, k, j = (Index((name,)) for name in "tskj")


@dataclass(eq=False)
class Cell(Formula):
    """One row of a column, such as x(t − 1).

    If `seasons` is given, the index wraps into that range: with four seasons, t = 6 reads c(2).
    """

    variable: "Variable"
    index: Index
    seasons: range | None = None

    def evaluate(self, read: Reader, position: Position) -> Any:
        return read(self.variable, self.row(position))

    def row(self, position: Position) -> Any:
        """Return the row that is read at a position, or the rows if the index is summed."""
        row = self.index.row(position)
        if self.seasons is None:
            return row
        seasons = self.seasons
        return _for_each(lambda time: seasons[(time - seasons.start) % len(seasons)], row)

    def parts(self) -> Sequence[Formula]:
        return [self.variable]


@dataclass(eq=False)
class Operation(Formula):
    """Two formulas joined by one of the `OPERATORS`."""

    sign: str
    left: Formula
    right: Formula

    def evaluate(self, read: Reader, position: Position) -> Any:
        operands = [part.evaluate(read, position) for part in (self.left, self.right)]
        return _for_each(OPERATORS[self.sign], *operands)

    def parts(self) -> Sequence[Formula]:
        return [self.left, self.right]


@dataclass(eq=False)
class Function(Formula):
    """One of the `FUNCTIONS`, applied to a formula."""

    name: str
    argument: Formula

    def evaluate(self, read: Reader, position: Position) -> Any:
        return _for_each(self._apply, self.argument.evaluate(read, position))

    def _apply(self, value: Any) -> Any:
        function = FUNCTIONS[self.name]
        # The marker evaluates formulas on numbers that carry their rounding errors.
        return value.apply(function) if isinstance(value, Uncertain) else function(value)

    def parts(self) -> Sequence[Formula]:
        return [self.argument]


def _for_each(function: Callable[..., Any], *operands: Any) -> Any:
    """Apply a function to numbers or, if any operand is a list or a range, to each row in turn."""
    for operand in operands:
        if isinstance(operand, list | range):
            rows = (each if isinstance(each, list | range) else repeat(each) for each in operands)
            return list(map(function, *rows))
    return function(*operands)


@dataclass(eq=False)
class Sum(Formula):
    """The sum of a term while an index runs from `first` to `last`.

    Attributes:
        period: If it is given, only the rows of season s are added.
        is_written_out: Whether its symbols are x(t − 1) + x(t), and not Σx.
    """

    term: Formula
    index: Index
    first: Formula
    last: Formula
    period: int | None = None
    is_written_out: bool = False

    def rows(self, position: Position) -> range:
        """Return the rows that are added at a position."""
        first, last = (end.evaluate(stored_values, position) for end in (self.first, self.last))
        if self.period is None:
            return range(first, last + 1)
        return range(first + (position["s"] - first) % self.period, last + 1, self.period)

    def evaluate(self, read: Reader, position: Position) -> Any:
        rows = self.rows(position)
        terms = self.term.evaluate(read, {**position, self.index.names[0]: rows})
        return total(terms) if isinstance(terms, list | range) else terms * len(rows)

    def parts(self) -> Sequence[Formula]:
        return [self.term]


@dataclass(eq=False)
class Choice(Formula):
    """The option with the lowest score, or the highest. Each option is a value and its score."""

    options: Sequence[tuple[Formula, Formula]]
    takes_highest: bool = False

    def evaluate(self, read: Reader, position: Position) -> Any:
        scores = [centre_of(score.evaluate(read, position)) for _, score in self.options]
        best = scores.index(max(scores) if self.takes_highest else min(scores))
        return self.options[best][0].evaluate(read, position)

    def parts(self) -> Sequence[Formula]:
        return [part for option in self.options for part in option]


def sum_over(index: Index, rows: range, term: Formula) -> Sum:
    """Return the sum of a term over some rows."""
    return Sum(term, index, Number(rows.start), Number(rows.stop - 1))


def season_sum(term: Formula, times: range, period: int) -> Sum:
    """Return the sum of a term over those of the times t that fall in season s."""
    return Sum(term, t, Number(times.start), Number(times.stop - 1), period)


def window_sum(column: "Variable", first: Index, last: Index) -> Sum:
    """Return the sum of a column's neighbouring rows, such as those from t − 3 to t."""
    return Sum(column[j], j, first, last, is_written_out=True)


def ln(argument: Formula) -> Formula:
    """Return the formula of a natural logarithm."""
    return Function("ln", argument)


def exp(argument: Formula) -> Formula:
    """Return the formula of an exponential."""
    return Function("exp", argument)


class Digits(NamedTuple):
    """How many decimals, or significant digits, a person who works by hand keeps in a result."""

    kept: int
    are_significant: bool = False

    def half_unit(self, value: float) -> float:
        """Return the most by which rounding to these digits can change a value."""
        if not self.are_significant:
            return 0.5 * 10.0**-self.kept
        return 5 * 10.0 ** (math.floor(math.log10(abs(value))) - self.kept) if value else 0.0


TWO_DECIMALS = Digits(2)  # for numbers of the data's size
FOUR_DECIMALS = Digits(4)  # for factors, slopes and the sums that lead to them
FOUR_FIGURES = Digits(4, are_significant=True)  # for very small or very large numbers
SIX_FIGURES = Digits(6, are_significant=True)  # for sums that nearly cancel


@dataclass(eq=False, repr=False)
class Variable(Formula):
    """A column or a single result of a worked solution.

    In a formula, a single result stands for itself, and a column is indexed, as in `x[t - 1]`.

    Attributes:
        symbol: Its name in formulas, such as "M".
        formula: How it is computed, or None for an input: a datum, or the result of a search.
        key: Its name in a Step and in JSON. An intermediate that has no key is left out of the
            step's table, but it is shown in the worked row.
        heading: Its name in the table, if that is not its symbol.
        legend: Its name in the step-by-step chart, or "" if it is not drawn. A column over time is
            drawn over the data, and one over the seasons as bars.
        rows: The rows of a column, or None for a single result.
        over: The index of those rows: t, s or k.
        values: What the method computed: a value for each row, or one number. If it is None, the
            values are calculated from the formula when they are asked for.
        reason: Why it is computed, in a sentence or two.
        digits: What a person keeps of it, or None if it is never rounded.
        starts: The rows with which a recursion begins, each with its formula, or None if it is
            given.
        special_formula: A function that returns another formula for a few special rows, and None
            for the rest.
        mistakes: The usual mistakes, each as its description and the formula that it leads to.
    """

    symbol: str
    formula: Formula | None = None
    _: KW_ONLY
    key: str = ""
    heading: str = ""
    legend: str = ""
    rows: range | None = None
    over: Index = t
    values: Any = None
    reason: str = ""
    digits: Digits | None = None
    starts: Mapping[int, Formula | None] = field(default_factory=dict)
    special_formula: Callable[[int], Formula | None] | None = None
    mistakes: Sequence[tuple[str, Formula]] = ()

    def __repr__(self) -> str:
        return f"Variable({self.symbol!r}, key={self.key!r})"

    def __getitem__(self, row: Index | int) -> Cell:
        return Cell(self, row if isinstance(row, Index) else Index((), row))

    def in_season_of(self, index: Index, seasons: range | None = None) -> Cell:
        """Return the cell of the index's season, among `seasons` or else among all the rows."""
        return Cell(self, index, seasons or self.rows)

    def evaluate(self, read: Reader, position: Position) -> Any:
        return read(self, None)

    @property
    def computed_rows(self) -> Sequence[int | None]:
        """The rows after the starting ones. A single result has one row, which is None."""
        return [None] if self.rows is None else self.rows[len(self.starts) :]

    def formula_at(self, row: int | None) -> Formula | None:
        """Return the formula of one row, or None if that row is an input."""
        if row is None:
            return self.formula
        if row in self.starts:
            return self.starts[row]
        return (self.special_formula and self.special_formula(row)) or self.formula

    def position(self, row: Any) -> Position:
        """Return the position at which the formula of a row is evaluated."""
        return {} if row is None else {self.over.names[0]: row}

    def calculate(self, row: int | None, read: Reader) -> Any:
        """Evaluate one row's formula on the values that `read` gives. An input is just read."""
        formula = self.formula_at(row)
        return read(self, row) if formula is None else formula.evaluate(read, self.position(row))

    def at(self, row: Any = None) -> Any:
        """Return the value in one row as a float, or a list of the values in several rows."""
        if self.rows is None:
            if self.values is None:
                self.values = self.calculate(None, stored_values)
            return float(self.values)
        if self.values is not None:
            return self._stored(row, self.rows.start)
        if isinstance(row, int):
            return self.calculate(row, stored_values)
        is_alike_in_every_row = not (self.starts or self.special_formula)
        if (
            self.formula
            and is_alike_in_every_row
            and isinstance(row, range)
            and not sums_in(self.formula)
        ):
            return self.formula.evaluate(stored_values, self.position(row))  # all rows at once
        return [self.calculate(each, stored_values) for each in row]

    def _stored(self, row: Any, first: int) -> Any:
        if isinstance(row, int):
            return float(self.values[row - first])
        if isinstance(row, range):
            return list(map(float, self.values[row.start - first : row.stop - first : row.step]))
        return [float(self.values[each - first]) for each in row]


def stored_values(variable: Variable, row: Any) -> Any:
    """The Reader that gives the method's own numbers."""
    return variable.at(row)


def walk(formula: Formula) -> Iterator[Formula]:
    """Yield a formula and all its parts, as far as the variables that it reads."""
    yield formula
    for part in formula.parts():
        yield from walk(part)


def sums_in(formula: Formula) -> list[Sum]:
    """Return the sums in a formula."""
    return [part for part in walk(formula) if isinstance(part, Sum)]


def variables_in(formula: Formula) -> list[Variable]:
    """Return the variables that a formula reads, each once."""
    return list(dict.fromkeys(part for part in walk(formula) if isinstance(part, Variable)))


def cells_read(variable: Variable, row: int | None) -> list[tuple[Variable, int | None]]:
    """Return the cells that one row's formula reads, each as its variable and its row.

    >>> x = Variable("x", rows=range(1, 4), values=[5, 7, 9])
    >>> [row for _, row in cells_read(Variable("d", x[t] - x[t - 1], rows=range(2, 4)), 3)]
    [3, 2]
    """
    cells: dict[tuple[Variable, int | None], None] = {}

    def read(source: Variable, rows: Any) -> Any:
        for each in rows if isinstance(rows, list | range) else [rows]:
            cells[source, each] = None
        return source.at(rows)

    if variable.formula_at(row) is not None:
        variable.calculate(row, read)
    return list(cells)
