"""Writing a formula out: in symbols, or with the numbers of one row.

>>> from .formulas import Variable, t, window_sum
>>> x = Variable("x", rows=range(1, 6), values=[143, 108, 156, 84, 195])
>>> average = Variable("M", window_sum(x, t - 3, t) / 4, rows=range(4, 6))
>>> print(*formulas_of([average]))
M(t) = (x(t − 3) + x(t − 2) + x(t − 1) + x(t)) / 4
>>> print(worked_row(average, 5))
M(5) = (108 + 156 + 84 + 195) / 4 = 135.75

`Notation` places the operators and the brackets. Its subclasses say how to write a cell and a sum.
The spreadsheet's notation is a third subclass, in `analysis/solution_workbook.py`.
"""

from collections.abc import Callable, Iterable, Sequence
from decimal import ROUND_HALF_UP, Decimal
from enum import IntEnum
from typing import NamedTuple

from ..messages import NumberText, Text, format_number
from .formulas import (
    Cell,
    Choice,
    Formula,
    Function,
    Index,
    Number,
    Operation,
    Position,
    Reader,
    Sum,
    Variable,
    stored_values,
    sums_in,
    variables_in,
)

MAX_WRITTEN_TERMS = 6  # the middle of a longer sum is left out


class Binding(IntEnum):
    """How tightly a piece of a formula holds together. A looser piece may need brackets."""

    NEGATIVE = 0  # a negative number, which gets brackets after any operator
    TERMS = 1  # a + b
    FACTORS = 2  # a·b
    SIGMA = 3  # Σx
    POWER = 4  # a²
    WHOLE = 5  # x(t)


BINDINGS = {
    "+": Binding.TERMS,
    "-": Binding.TERMS,
    "*": Binding.FACTORS,
    "/": Binding.FACTORS,
    "^": Binding.POWER,
}


class Piece(NamedTuple):
    """Part of a formula, written out."""

    text: str
    binding: Binding = Binding.WHOLE

    def bracketed_below(self, binding: int) -> str:
        """Return the text, in brackets if it holds together less tightly than `binding`."""
        return f"({self.text})" if self.binding < binding else self.text


class Notation:
    """A way to write formulas."""

    times_sign = "·"

    def write(self, formula: Formula, position: Position) -> Piece:
        """Write a formula at a position."""
        if isinstance(formula, Operation):
            left, right = self.write(formula.left, position), self.write(formula.right, position)
            return self.operation(formula.sign, left, right)
        if isinstance(formula, Function):
            return self.function(formula.name, self.write(formula.argument, position))
        if isinstance(formula, Sum):
            return self.sum(formula, position)
        if isinstance(formula, Choice):
            options = [
                [self.write(part, position).text for part in each] for each in formula.options
            ]
            return self.choice(options, "max" if formula.takes_highest else "min")
        return self.operand(formula, position)

    def choice(self, options: Sequence[Sequence[str]], extreme: str) -> Piece:
        """Write a choice among some values, each of which is given with its score."""
        return Piece(
            f"arg {extreme}({'; '.join(f'{value} → {score}' for value, score in options)})"
        )

    def operand(self, formula: Formula, position: Position) -> Piece:
        """Write a number, an index, a cell or a single result."""
        raise NotImplementedError

    def sum(self, formula: Sum, position: Position) -> Piece:
        """Write a sum."""
        raise NotImplementedError

    def operator(self, sign: str) -> str:
        """Return an operator as it is written, with its spaces."""
        return {"+": " + ", "-": " − ", "*": self.times_sign, "/": " / ", "^": "^"}[sign]

    def operation(self, sign: str, left: Piece, right: Piece) -> Piece:
        """Join two pieces, with brackets wherever they could be misread."""
        binding = BINDINGS[sign]
        if left.binding is Binding.NEGATIVE and sign != "^":
            first = left.text
        else:
            first = left.bracketed_below(binding + (sign == "^"))
        if sign == "*" and left.binding is Binding.SIGMA:  # Σt·Σy could be read as one sum
            first = f"({first})"
        second = right.bracketed_below(binding + (sign in "-/^"))
        if second.startswith("-"):  # a product that begins with a negative number
            second = f"({second})"
        return Piece(self.join(first, sign, second), binding)

    def join(self, first: str, sign: str, second: str) -> str:
        """Put an operator between two texts."""
        return f"{first}²" if (sign, second) == ("^", "2") else first + self.operator(sign) + second

    def function(self, name: str, argument: Piece) -> Piece:
        """Write a function of a piece."""
        if name == "minus":
            return Piece("−" + _later_term(argument), Binding.NEGATIVE)
        forms = {"abs": "|{}|", "sqrt": "√({})"}
        return Piece(forms.get(name, name + "({})").format(argument.text))

    def terms(self, formula: Sum, positions: Sequence[Position], is_cut: bool) -> Piece:
        """Write a sum term by term. If it is cut, the dots come before the last term."""
        pieces = [self.write(formula.term, position) for position in positions]
        if is_cut:
            pieces.insert(-1, Piece("…"))
        if len(pieces) < 2:
            return pieces[0] if pieces else Piece("0")
        first, *others = pieces
        texts = [first.bracketed_below(Binding.FACTORS) if first.binding else first.text]
        texts += [_later_term(piece) for piece in others]
        return Piece(" + ".join(texts), Binding.TERMS)


def _later_term(piece: Piece) -> str:
    is_negative = piece.text.startswith("-")
    return f"({piece.text})" if is_negative else piece.bracketed_below(Binding.FACTORS)


def _shown_rows(rows: range) -> tuple[Sequence[int], bool]:
    """Return the rows of a sum that are written, and whether any are left out."""
    if len(rows) <= MAX_WRITTEN_TERMS:
        return rows, False
    return [rows[0], rows[1], rows[-1]], True


def number_piece(value: float, digits: int) -> Piece:
    """Write a number, to so many significant digits."""
    text = format_number(value, digits)
    return Piece(text, Binding.NEGATIVE if text.startswith("-") else Binding.WHOLE)


class Symbols(Notation):
    """Formulas in the book's symbols. A position maps an index to the Index that replaces it."""

    def operand(self, formula: Formula, position: Position) -> Piece:
        if isinstance(formula, Number):
            return Piece(formula.name) if formula.name else number_piece(formula.value, 15)
        if isinstance(formula, Index):
            return self._index(formula, position)
        variable = formula.variable if isinstance(formula, Cell) else formula
        assert isinstance(variable, Variable)
        if _is_unnamed(variable) and variable.formula:
            return self.write(variable.formula, {})
        if not isinstance(formula, Cell):
            return Piece(variable.symbol)
        row = "s" if formula.seasons else self._index(formula.index, position).text
        is_summed = position.get("summed") == row  # Σx(t) is written Σx
        return Piece(variable.symbol if is_summed else f"{variable.symbol}({row})")

    def _index(self, index: Index, position: Position) -> Piece:
        if len(index.names) == 1 and index.names[0] in position:
            index = position[index.names[0]] + index.offset
        if not index.names:
            return number_piece(index.offset, 15)
        text = " + ".join(index.names)
        if index.offset:
            text += f" {'+' if index.offset > 0 else '−'} {abs(index.offset)}"
        return Piece(text, Binding.WHOLE if text in index.names else Binding.TERMS)

    def sum(self, formula: Sum, position: Position) -> Piece:
        name, first, last = formula.index.names[0], formula.first, formula.last
        if formula.is_written_out and isinstance(first, Index) and isinstance(last, Index):
            shifts, is_cut = _shown_rows(range(last.offset - first.offset + 1))
            return self.terms(formula, [{name: first + shift} for shift in shifts], is_cut)
        term = self.write(formula.term, {"summed": name} if _is_fixed(formula) else {})
        sigma = "Σ" if formula.period is None else "Σₛ"
        return Piece(sigma + term.bracketed_below(Binding.SIGMA), Binding.SIGMA)


def _is_fixed(formula: Sum) -> bool:
    """Tell whether a sum has the same first and last row wherever it is evaluated."""
    return isinstance(formula.first, Number) and isinstance(formula.last, Number)


def _is_unnamed(variable: Variable) -> bool:
    """Tell whether a variable goes by its formula, as Σt·y does, and has no symbol of its own."""
    return not variable.symbol


class Numbers(Notation):
    """Formulas with the value of each cell in its place."""

    times_sign = " × "

    def __init__(self, read: Reader, digits: int) -> None:
        self.read, self.digits = read, digits

    def operand(self, formula: Formula, position: Position) -> Piece:
        return number_piece(formula.evaluate(self.read, position), self.digits)

    def sum(self, formula: Sum, position: Position) -> Piece:
        rows, is_cut = _shown_rows(formula.rows(position))
        name = formula.index.names[0]
        return self.terms(formula, [{**position, name: row} for row in rows], is_cut)


def in_symbols(formula: Formula, notation: type[Symbols] = Symbols) -> str:
    """Write a formula in symbols."""
    return notation().write(formula, {}).text


def symbol_of(variable: Variable) -> str:
    """Return a variable's symbol or, if it has none, its formula."""
    if _is_unnamed(variable) and variable.formula:
        return in_symbols(variable.formula)
    return variable.symbol


def name_of(variable: Variable, row: int | None) -> str:
    """Return the name of one cell, such as "M(4)" or "b"."""
    if row is None:
        return symbol_of(variable)
    if _is_unnamed(variable):
        return f"{variable.over.names[0]} = {row}: {symbol_of(variable)}"
    return f"{variable.symbol}({row})".replace("-", "−")


def replaces_its_symbol(variable: Variable) -> bool:
    """Tell whether a result is computed from an earlier one of the same name, as in a ← a + 3·b."""
    sources = variables_in(variable.formula) if variable.formula and variable.rows is None else []
    return any(each.symbol == variable.symbol != "" and each is not variable for each in sources)


def _is_unchanged(variable: Variable) -> bool:
    """Tell whether a result only copies an earlier one of the same name, as in b ← b."""
    return isinstance(variable.formula, Variable) and replaces_its_symbol(variable)


def formulas_of(variables: Iterable[Variable], notation: type[Symbols] = Symbols) -> list[str]:
    """Return the variables' formulas in symbols, and then what each Σ in them runs over."""
    lines: list[str] = []
    legends: dict[str, None] = {}
    for variable in variables:
        for row, start in variable.starts.items():
            if start is not None:
                lines.append(
                    NumberText(f"{name_of(variable, row)} = {in_symbols(start, notation)}")
                )
        if variable.formula is None or _is_unchanged(variable):
            continue
        if isinstance(variable.formula, Sum) and isinstance(variable.formula.term, Number):
            lines.append(
                Text("{symbol}(s) is the number of values in season s", symbol=variable.symbol)
            )
        elif not _is_unnamed(variable):
            name = in_symbols(variable[variable.over] if variable.rows is not None else variable)
            sign = "←" if replaces_its_symbol(variable) else "="
            lines.append(NumberText(f"{name} {sign} {in_symbols(variable.formula, notation)}"))
        sums = [each for each in sums_in(variable.formula) if not each.is_written_out]
        legends |= dict.fromkeys(map(_legend, sums))
    return [*lines, *legends]


def _legend(formula: Sum) -> Text:
    first, last = (NumberText(in_symbols(end)) for end in (formula.first, formula.last))
    if formula.period is not None:
        return Text(
            "Σₛ takes only the terms of season s (t = s, s + {period}, …), within t = {first} to "
            "{last}",
            period=formula.period,
            first=first,
            last=last,
        )
    return Text(
        "Σ adds over {index} = {first} to {last}",
        index=formula.index.names[0],
        first=first,
        last=last,
    )


def worked_row(
    variable: Variable,
    row: int | None,
    read: Reader = stored_values,
    write_result: Callable[[float], str] = format_number,
    digits: int = 7,
    notation: type[Numbers] = Numbers,
) -> NumberText:
    """Return the calculation of one cell, with its numbers.

    Args:
        variable: The column or the single result.
        row: The row, or None for a single result.
        read: Gives the value of each cell, the result included.
        write_result: Writes the result.
        digits: The significant digits of the numbers in the calculation.
        notation: How the calculation is written.
    """
    formula, sides = variable.formula_at(row), [name_of(variable, row)]
    if formula is not None and not isinstance(formula, Cell | Variable | Number):
        calculation = notation(read, digits).write(formula, variable.position(row))
        if calculation.binding not in (Binding.WHOLE, Binding.NEGATIVE) or formula.parts():
            sides.append(calculation.text)
    result = write_result(read(variable, row))
    return NumberText(" = ".join(sides if sides[-1] == result else [*sides, result]))


def write_rounded(value: float, decimals: int) -> NumberText:
    """Write a value to some decimals. An exact tie goes away from zero, and not to the even digit.

    >>> write_rounded(370.125, 2), write_rounded(2.675, 2), write_rounded(-0.001, 2)
    ('370.13', '2.68', '0.00')
    """
    if not abs(value) < 1e12:
        return NumberText(format_number(value))
    # Fifteen digits undo the binary error, by which 2.675 is stored as 2.67499999999999982.
    rounded = Decimal(f"{value:.15g}").quantize(Decimal(1).scaleb(-decimals), ROUND_HALF_UP)
    return NumberText(f"{rounded + 0:f}")  # adding zero turns -0 into 0
