"""The annex's three programs, and the repetition of their passes that it suggests.

Each program fits the model x(t) = (a + b·t)·c(s) by calling the subroutines, whose numbers are in
the comments. It first estimates the seasonal factors c from moving averages. It then makes one
pass, which fits a line with those factors, and new factors with that line.

The arguments x, `period` and `store` mean what they do in `subroutines.py`.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from . import subroutines as sub
from .arithmetic import Store, double, quickbasic
from .subroutines import Line, Model, Values

MAX_PASSES = 200
# The model has settled when a pass changes its values by no more than this fraction.
SETTLED_TOLERANCE = 1e-9
SETTLED_TOLERANCE_IN_SINGLE = 1e-6


class Pass(NamedTuple):
    """What one pass computes on the way from some factors to a better model.

    Attributes:
        line: The line that was fitted with the old factors.
        model: The new factors, and that line after any rescaling by subroutine 3000.
        adjusted: The data divided by the old factors. It is empty in the improved program.
        averages: The moving averages of `adjusted`. Only Shiskin's program takes them.
    """

    line: Line
    model: Model
    adjusted: Values = ()
    averages: Values = ()


class Run(NamedTuple):
    """A program's result, which is `last.model`, and what it computed on the way.

    Attributes:
        averages: The moving averages of the data. In Shiskin's program they are centred.
        second: The moving averages of `averages`. It is empty if the program takes none.
        start: The line that the averages give.
        first: The model before the pass. Shiskin's program has factors before it has a line, so
            there both `start` and `first` are None.
        first_factors: The factors from which the pass starts.
        last: The pass.
        sse: The sum of squared errors of `last.model`.
        next_pass: A function that makes a further pass from the factors that it is given.
    """

    averages: Values
    second: Values
    start: Line | None
    first: Model | None
    first_factors: Values
    last: Pass
    sse: float
    next_pass: Callable[[Values], Pass]


def traditional(x: Values, period: int, store: Store = double, order: int = 2) -> Run:
    """Run the traditional program (the textbook, 2.1.6.3), whose factors are ratios to the line.

    The starting line comes from the second moving averages. With `order` 1 it comes from the first
    ones, as in problem 2.3.6.

    >>> a, b, c = traditional([18, 7, 24, 9, 30, 11], period=2).last.model
    >>> round(a, 9), round(b, 9), [round(factor, 9) for factor in c]
    (10.0, 2.0, [1.5, 0.5])
    """
    averages, second, start = starting_line(x, period, store, order)  # 1000, 1200, 2000
    first = sub.seasonal_factors(x, period, *start, store)  # 3000
    one_pass = partial(_traditional_pass, x, store)
    last = one_pass(first.c)  # 4000, 3000
    sse = sub.squared_error(x, *last.model, store)  # 5000
    return Run(averages, second, start, first, first.c, last, sse, one_pass)


def improved(x: Values, period: int, store: Store = double, order: int = 2) -> Run:
    """Run the improved program (the textbook, 2.1.6.5), in which each step minimises the SSE.

    It alternates between the best factors for the line and the best line for the factors. The
    starting line comes from the second moving averages, or with `order` 1 from the first ones.
    """
    averages, second, start = starting_line(x, period, store, order)  # 1000, 1200, 2000
    c = sub.best_factors(x, period, *start, store)  # 6000
    one_pass = partial(_improved_pass, x, store)
    last = one_pass(c)  # 7000, 6000
    sse = sub.squared_error(x, *last.model, store)  # 5000
    return Run(averages, second, start, Model(*start, c), c, last, sse, one_pass)


def shiskin(x: Values, period: int, store: Store = double, window: int = 5) -> Run:
    """Run Shiskin's program (the textbook, 2.1.6.4), after the method of the US Census Bureau.

    The first factors are ratios to centred moving averages. The line is then fitted to the moving
    averages of the adjusted series, each of which covers `window` values.
    """
    averages = centred_moving_averages(x, period, store)  # 8000
    c = sub.centred_factors(x, averages, period, store)  # 8200
    one_pass = partial(_shiskin_pass, x, window, store)
    last = one_pass(c)  # 4000, 1000, 8400, 3000
    sse = sub.squared_error(x, *last.model, store)  # 5000
    return Run(averages, (), None, None, c, last, sse, one_pass)


def starting_line(x: Values, period: int, store: Store, order: int) -> tuple[Values, Values, Line]:
    """Return the moving averages, the second ones if `order` is 2, and the line that they give."""
    averages = sub.moving_averages(x, period, store)  # 1000
    if order == 1:
        return averages, (), sub.line_from_averages(averages, period, store)  # 8400
    second = sub.second_averages(averages, period, store)  # 1200
    return averages, second, sub.line_from_second_averages(second, period, store)  # 2000


def centred_moving_averages(x: Values, width: int, store: Store = double) -> list[float]:
    """Return the centred moving averages of any width. The first belongs at t = width//2 + 1."""
    if width % 2:  # an odd number of values has a middle one, and needs no half weights
        return sub.moving_averages(x, width, store)  # 1000
    return sub.centred_averages(x, width, store)  # 8000


def _traditional_pass(x: Values, store: Store, c: Values) -> Pass:
    adjusted, a, b = sub.adjusted_line(x, c, store)  # 4000
    model = sub.seasonal_factors(x, len(c), a, b, store)  # 3000
    return Pass(Line(a, b), model, adjusted)


def _improved_pass(x: Values, store: Store, c: Values) -> Pass:
    line = sub.best_line(x, c, store)  # 7000
    factors = sub.best_factors(x, len(c), *line, store)  # 6000
    return Pass(line, Model(*line, factors))


def _shiskin_pass(x: Values, window: int, store: Store, c: Values) -> Pass:
    adjusted = sub.adjusted_line(x, c, store).adjusted  # 4000
    averages = sub.moving_averages(adjusted, window, store)  # 1000
    line = sub.line_from_averages(averages, window, store)  # 8400
    model = sub.seasonal_factors(x, len(c), *line, store)  # 3000
    return Pass(line, model, adjusted, averages)


def repeat_until_settled(run: Run, n: int, store: Store) -> tuple[list[Model], bool]:
    """Repeat a run's pass until the model settles, or until there have been `MAX_PASSES`.

    Args:
        run: A program's result, whose own pass counts as the first.
        n: The number of values in the series.
        store: The arithmetic of the run, which decides the tolerance.

    Returns:
        The model after each pass, and whether the last one had settled.
    """
    tolerance = SETTLED_TOLERANCE_IN_SINGLE if store is quickbasic else SETTLED_TOLERANCE
    models = [run.last.model]
    before = _values_at_both_ends(run.first or run.last.model, n)
    while len(models) < MAX_PASSES:
        after = _values_at_both_ends(models[-1], n)
        change = max(abs(new - old) for new, old in zip(after, before))
        # Shiskin's first pass has no earlier model to be compared with.
        has_earlier_model = run.first is not None or len(models) > 1
        if has_earlier_model and not change > tolerance * max(map(abs, after)):
            return models, True
        before = after
        models.append(run.next_pass(models[-1].c).model)
        if models[-1] in models[:-1]:  # rounding errors have made the passes cycle
            return models, True
    return models, False


def _values_at_both_ends(model: Model, n: int) -> list[float]:
    """Return (a + b·t)·c(s) for every season, at t = 0 and at t = n.

    Models are compared by these values because, unlike a, b and c, they do not change when the
    factors are scaled up and the line is scaled down.
    """
    a, b, c = model
    return [float(trend) * float(factor) for trend in (a, a + b * n) for factor in c]
