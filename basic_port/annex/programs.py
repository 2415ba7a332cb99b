"""The annex's three programs, and the repetition of their passes that it suggests.

Each program finds a first model and improves it with one pass.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from . import subroutines as sub
from .arithmetic import Store, double, quickbasic
from .subroutines import Line, Model, Values

MAX_PASSES = 200


class Pass(NamedTuple):
    """What one pass computes on the way from some factors to a better model."""

    line: Line
    model: Model
    adjusted: Values = ()
    averages: Values = ()


class Run(NamedTuple):
    """A program's result, and what it computed on the way."""

    averages: Values
    second: Values  # empty where the program takes no second averages
    start: Line | None
    first: Model | None  # None for Shiskin, which has factors before it has a line
    first_factors: Values
    last: Pass
    sse: float
    next_pass: Callable[[Values], Pass]


def traditional(x: Values, period: int, store: Store = double, order: int = 2) -> Run:
    """The textbook's 2.1.6.3. `order` 1 starts from the first averages, as problem 2.3.6 does."""
    averages, second, start = starting_line(x, period, store, order)  # 1000, 1200, 2000
    first = sub.seasonal_factors(x, period, *start, store)  # 3000
    one_pass = partial(_traditional_pass, x, store)
    last = one_pass(first.c)  # 4000, 3000
    sse = sub.squared_error(x, *last.model, store)  # 5000
    return Run(averages, second, start, first, first.c, last, sse, one_pass)


def improved(x: Values, period: int, store: Store = double, order: int = 2) -> Run:
    """The textbook's 2.1.6.5, in which each step lowers the SSE."""
    averages, second, start = starting_line(x, period, store, order)  # 1000, 1200, 2000
    c = sub.best_factors(x, period, *start, store)  # 6000
    one_pass = partial(_improved_pass, x, store)
    last = one_pass(c)  # 7000, 6000
    sse = sub.squared_error(x, *last.model, store)  # 5000
    return Run(averages, second, start, Model(*start, c), c, last, sse, one_pass)


def shiskin(x: Values, period: int, store: Store = double, window: int = 5) -> Run:
    """The textbook's 2.1.6.4, after the method of the US Census Bureau."""
    averages = centred(x, period, store)  # 8000
    c = sub.centred_factors(x, averages, period, store)  # 8200
    one_pass = partial(_shiskin_pass, x, window, store)
    last = one_pass(c)  # 4000, 1000, 8400, 3000
    sse = sub.squared_error(x, *last.model, store)  # 5000
    return Run(averages, (), None, None, c, last, sse, one_pass)


def starting_line(x: Values, period: int, store: Store, order: int) -> tuple[Values, Values, Line]:
    """The first averages, the second ones if `order` is 2, and the line that they give."""
    averages = sub.moving_averages(x, period, store)  # 1000
    if order == 1:
        return averages, (), sub.line_from_averages(averages, period, store)  # 8400
    second = sub.second_averages(averages, period, store)  # 1200
    return averages, second, sub.line_from_second_averages(second, period, store)  # 2000


def centred(x: Values, width: int, store: Store = double) -> list[float]:
    """Centred averages of any width, from t = width//2 + 1. An odd width needs no half weights."""
    return (sub.moving_averages if width % 2 else sub.centred_averages)(x, width, store)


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


def converged(run: Run, n: int, store: Store) -> tuple[list[Model], bool]:
    """Repeat a run's pass. Return the model after each pass, and whether they settled."""
    tolerance = 1e-6 if store is quickbasic else 1e-9
    models = [run.last.model]
    before = _outline(run.first or run.last.model, n)
    while len(models) < MAX_PASSES:
        after = _outline(models[-1], n)
        change = max(abs(new - old) for new, old in zip(after, before))
        has_moved_on = run.first is not None or len(models) > 1
        if has_moved_on and not change > tolerance * max(map(abs, after)):
            return models, True
        before = after
        models.append(run.next_pass(models[-1].c).model)
        if models[-1] in models[:-1]:  # rounding has closed a loop
            return models, True
    return models, False


def _outline(model: Model, n: int) -> list[float]:
    """Each season's line at both ends of the data. Unlike a, b and c, these ignore rescaling."""
    a, b, c = model
    return [float(trend) * float(factor) for trend in (a, a + b * n) for factor in c]
