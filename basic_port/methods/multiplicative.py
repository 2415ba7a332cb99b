"""The methods `traditional`, `improved` and `shiskin`, which run the annex's three programs.

All three fit a straight trend times a factor for each season (the textbook, 2.1.6.3 to 2.1.6.5):

    x(t) = (a + b·t)·c(s),  where the factors c add up to the period

Each finds a first model, and improves it with one "pass": a new line from the factors, and new
factors from that line. The arithmetic itself is in `annex/`, which also explains `store`. This
file checks the input, and adds the warnings and the worked tables.

It also has two variants that the textbook describes but the annex does not program. The option
`recipe` selects them: "plain-mean" for `traditional`, and "basic" for `shiskin`.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..annex import programs
from ..annex import subroutines as sub
from ..annex.arithmetic import ARITHMETICS, Store, exact, total
from ..annex.programs import Pass, Run
from ..annex.subroutines import SUM_TOLERANCE, Line, Model, Values, squared_error
from ..limits import MAX_EXACT_PERIOD, MAX_EXACT_VALUES, require_at_most, require_one_of
from ..messages import InputError, Offer, Text
from ..result import Step, one_to
from ..series import Series
from .checks import factor_warnings, require_length, require_no_zero_season, require_period
from .seasonal_models import (
    MULTIPLICATIVE,
    SeasonalFit,
    explain_precision_failures,
    model_values,
    precision_warnings,
)

Program = Callable[[Values, int, Store], Run]  # takes the values and the period
ARITHMETIC_NOTES = {
    "quickbasic": Text("Calculated in single precision, as in QuickBASIC."),
    "exact": Text("Calculated in exact fractions."),
}


@dataclass(frozen=True, eq=False, repr=False)
class AnnexFit(SeasonalFit):
    """The result of one of the annex's programs: x(t) = (a + b·t)·c(season).

    It has all the attributes of a Fit. In exact arithmetic, its numbers are Fractions.

    Attributes:
        a: The trend at t = 0.
        b: The slope of the trend.
        c: Each season's factor. c[0] belongs to the season of the first value.
        passes: How many passes the model took to settle. It exists only with `converge=True`.

    >>> import basic_port
    >>> fit = basic_port.traditional([143, 108, 156, 84, 195, 144, 204, 108], 4)
    >>> round(fit.a, 9), round(fit.b, 9), [round(factor, 9) for factor in fit.c]
    (100.0, 10.0, [1.3, 0.9, 1.2, 0.6])
    """

    passes: int = field(init=False)


def traditional(
    series: Series,
    *,
    arithmetic: str = "double",
    converge: bool = False,
    order: int = 2,
    recipe: str = "usual",
) -> AnnexFit:
    """Fit the model by the traditional procedure (the textbook, 2.1.6.3).

    A line through the moving averages gives the first factors, as each season's ratio to the line.
    The pass fits a line to the seasonally adjusted series, and takes the ratios again.

    Args:
        series: At least two periods of values.
        arithmetic: "double", "quickbasic" (single precision, as printed) or "exact" (fractions).
        converge: Whether to repeat the pass until the model stops changing. The annex makes one.
        order: 2 to draw the first line through the second moving averages, or 1 for the first.
        recipe: "usual" takes each factor as a ratio of sums, and "plain-mean" as a mean of ratios.
    """
    require_one_of("--order", order, (1, 2))
    require_one_of("--recipe", recipe, ("usual", "plain-mean"))
    program: Program = partial(programs.traditional, order=order)
    if recipe == "plain-mean":
        program = partial(_plain_mean_program, order=order)
    return _fit("traditional", recipe, program, series, arithmetic, converge)


def improved(
    series: Series, *, arithmetic: str = "double", converge: bool = False, order: int = 2
) -> AnnexFit:
    """Fit the model by the procedure that minimises the SSE (the textbook, 2.1.6.5).

    It starts from the same line as `traditional`. It then finds, in turn, the least-squares factors
    for the line and the least-squares line for the factors.

    Args:
        series: At least two periods of values.
        arithmetic: "double", "quickbasic" (single precision, as printed) or "exact" (fractions).
        converge: Whether to repeat the pass until the model stops changing. The annex makes one.
        order: 2 to draw the first line through the second moving averages, or 1 for the first.
    """
    require_one_of("--order", order, (1, 2))
    program = partial(programs.improved, order=order)
    return _fit("improved", "usual", program, series, arithmetic, converge)


def shiskin(
    series: Series,
    *,
    arithmetic: str = "double",
    converge: bool = False,
    window: int = 5,
    recipe: str = "usual",
) -> AnnexFit:
    """Fit the model by the procedure adapted from Shiskin's method (the textbook, 2.1.6.4).

    The first factors are ratios to the centred moving averages. The pass smooths the seasonally
    adjusted series with a short moving average, fits a line to it, and takes ratios to that line.

    Args:
        series: At least two periods of values, and more values than `window`.
        arithmetic: "double", "quickbasic" (single precision, as printed) or "exact" (fractions).
        converge: Whether to repeat the pass until the model stops changing. The annex makes one.
        window: The width of the short moving average: 5 or 7.
        recipe: "usual" follows the annex. "basic" follows the textbook's six basic steps, which
            take the second factors from the short averages themselves.
    """
    require_one_of("--window", window, (5, 7))
    require_one_of("--recipe", recipe, ("usual", "basic"))
    period = require_period(series)
    require_length(series, window + 1)  # a line needs two averages
    program: Program = partial(programs.shiskin, window=int(window))
    if recipe == "basic":
        require_length(series, window - 1 + period)  # each season needs an average
        program = partial(_basic_shiskin_program, window=int(window))
    return _fit("shiskin", recipe, program, series, arithmetic, converge)


def _fit(
    method: str, recipe: str, program: Program, series: Series, arithmetic: str, converge: bool
) -> AnnexFit:
    """Run a program on the series in the chosen arithmetic, and return its result as a fit."""
    period, n = require_period(series), len(series)
    require_no_zero_season(series, period)
    x, store = values_in_arithmetic(series, arithmetic)
    with explain_precision_failures(series, arithmetic):
        run = program(x, period, store)
        if converge:
            models, has_converged = programs.repeat_until_settled(run, n, store)
        else:
            models, has_converged = [run.last.model], True
    model = models[-1]
    notes = [ARITHMETIC_NOTES[arithmetic]] if arithmetic in ARITHMETIC_NOTES else []
    warnings = _model_warnings(series, model, store) + precision_warnings(series, arithmetic)
    if not has_converged:
        warnings.append(Text("the model had not settled after {count} passes", count=len(models)))
    elif converge:
        notes.append(Text("Passes until the model settled: {count}.", count=len(models)))
    sse = squared_error(x, *model, store) if len(models) > 1 else run.sse
    del run  # on a long series, its columns are most of the memory in use
    fitted = model_values(model, n)
    return AnnexFit(
        method=method,
        series=series,
        parameters=model._asdict() | ({"passes": len(models)} if converge else {}),
        _equation=MULTIPLICATIVE,
        fitted=fitted if arithmetic == "double" else list(map(store, fitted)),
        sse=sse,
        _make_steps=partial(_worked_steps, recipe, program, arithmetic, models if converge else []),
        notes=notes,
        _own_warnings=warnings,
    )


def _worked_steps(
    recipe: str, program: Program, arithmetic: str, passes: list[Model], fit: AnnexFit
) -> list[Step]:
    """Run the program again for its worked solution, so that a fit need not keep every column."""
    from ..worked import procedures  # a fit with no steps starts sooner without these
    from ..worked.steps import data_column

    values, store = values_in_arithmetic(fit.series, arithmetic)
    period, x = len(fit.c), data_column(values)
    run = program(values, period, store)
    if recipe == "plain-mean":
        assert run.start is not None
        first, final = (
            _mean_ratios(values, period, line, store) for line in (run.start, run.last.line)
        )
        solution = procedures.plain_mean(x, run, first, final, store)
    elif recipe == "basic":
        ratios = _ratios_to_averages(values, run.last.averages, period, store)
        solution = procedures.basic_shiskin(x, run, ratios, store)
    else:
        solution = procedures.PROGRAMS[fit.method](x, run, store)
    if passes:
        solution = procedures.with_passes(solution, x, passes, store)
    return procedures.with_errors(solution, x, fit, store)


def values_in_arithmetic(series: Series, arithmetic: str) -> tuple[Values, Store]:
    """Return the series' values in the number type of an arithmetic, and its `store` function."""
    require_one_of("--arithmetic", arithmetic, ARITHMETICS)
    store = ARITHMETICS[arithmetic]
    if arithmetic == "double":
        return series.values, store
    if arithmetic == "exact":
        require_at_most(len(series), MAX_EXACT_VALUES, Text("values in exact arithmetic"))
        require_at_most(series.period or 1, MAX_EXACT_PERIOD, Text("seasons in exact arithmetic"))
        return _as_fractions(series._unrounded or series.values), store
    return list(map(store, series.values)), store


def _as_fractions(values: Sequence[Any]) -> Values:
    """Return each value as the fraction that it prints as, so that 0.1 becomes 1/10.

    Raises:
        InputError: If a value does not print as a number, as True does not.
    """
    fractions = []
    for place, value in enumerate(values, 1):
        try:
            fractions.append(exact(value))
        except InputError:
            raise
        except ValueError:
            raise InputError(
                "values: number {place}, '{value}', has no exact fraction", place=place, value=value
            ) from None
    return fractions


def _model_warnings(series: Series, model: Model, store: Store) -> list[str]:
    a, b, c = model
    warnings = factor_warnings(series, c) + _trend_warnings(a, b, len(series))
    sum_c = total(c, store)
    if abs(len(c) - sum_c) > SUM_TOLERANCE:
        warnings.append(
            Text("normalisation did not settle: the factors add up to {added}", added=sum_c)
        )
    return warnings


def _trend_warnings(a: float, b: float, n: int) -> list[str]:
    """Return a warning if the line a + b·t is zero or negative at any t from 1 to n."""
    if min(a + b, a + b * n) > 0:
        return []
    t = next(t for t in one_to(n) if not a + b * t > 0)
    return [
        Text(
            "the trend is zero or below at t = {t}: try {offer}",
            t=t,
            offer=Offer("method", "additive"),
        )
    ]


# The recipe "plain-mean" of `traditional`


def _plain_mean_program(x: Values, period: int, store: Store, order: int) -> Run:
    """Run the procedure of 2.1.6.3 with each factor as a mean of ratios, not a ratio of sums."""
    averages, second, start = programs.starting_line(x, period, store, order)
    first = _plain_mean_model(x, period, start, store)
    one_pass = partial(_plain_mean_pass, x, store)
    last = one_pass(first.c)
    sse = sub.squared_error(x, *last.model, store)
    return Run(averages, second, start, first, first.c, last, sse, one_pass)


def _plain_mean_pass(x: Values, store: Store, c: Values) -> Pass:
    adjusted, a, b = sub.adjusted_line(x, c, store)
    return Pass(Line(a, b), _plain_mean_model(x, len(c), Line(a, b), store), adjusted)


def _mean_ratios(x: Values, period: int, line: Line, store: Store) -> tuple[Values, Values]:
    """Return each value's ratio to a line, and each season's mean of those ratios."""
    trend = [line.a + line.b * t for t in one_to(len(x))]
    if 0 in trend:
        t = 1 + trend.index(0)
        raise InputError(
            "the trend is zero at t = {t}: try {offer}", t=t, offer=Offer("method", "additive")
        )
    ratios = [store(value / level) for value, level in zip(x, trend)]
    by_season = (ratios[season::period] for season in range(period))
    return ratios, [store(total(group, store) / len(group)) for group in by_season]


def _plain_mean_model(x: Values, period: int, line: Line, store: Store) -> Model:
    """Return the normalised model whose factors are each season's mean ratio to the line."""
    _, means = _mean_ratios(x, period, line, store)
    return sub.normalised(Model(*line, list(means)), store)


# The recipe "basic" of `shiskin`


def _basic_shiskin_program(x: Values, period: int, store: Store, window: int) -> Run:
    """Run the six basic steps of 2.1.6.4, in which no line is fitted until the last one."""
    averages = programs.centred_moving_averages(x, period, store)  # step 1
    c = sub.centred_factors(x, averages, period, store)  # step 2
    one_pass = partial(_basic_shiskin_pass, x, window, store)
    last = one_pass(c)
    sse = sub.squared_error(x, *last.model, store)
    return Run(averages, (), None, None, c, last, sse, one_pass)


def _basic_shiskin_pass(x: Values, window: int, store: Store, c: Values) -> Pass:
    adjusted = sub.adjusted_line(x, c, store).adjusted  # step 3
    averages = sub.moving_averages(adjusted, window, store)  # step 4
    raw = _ratios_to_averages(x, averages, len(c), store)  # step 5
    factors = sub.normalised(Model(store(0), store(0), raw), store).c  # there is no line to rescale
    _, a, b = sub.adjusted_line(x, factors, store)  # step 6
    return Pass(Line(a, b), Model(a, b, factors), adjusted, averages)


def _ratios_to_averages(x: Values, averages: Values, period: int, store: Store) -> list[float]:
    """Return each season's sum of values, over the sum of the averages that are centred on them."""
    lag = (len(x) - len(averages)) // 2
    aligned = x[lag : lag + len(averages)]  # aligned[i] is the middle value of averages[i]
    ratios = []
    for season in range(period):
        first = (season - lag) % period
        observed = total(aligned[first::period], store)
        ratios.append(store(observed / total(averages[first::period], store)))
    return ratios
