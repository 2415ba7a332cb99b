"""Two variants that the textbook describes, and that the annex does not program."""

from functools import partial

from ...annex import programs
from ...annex import subroutines as sub
from ...annex.arithmetic import Store, total
from ...annex.programs import Pass, Run
from ...annex.subroutines import Line, Model, Values
from ...messages import InputError, Text
from ...steps import Column, Step, over_time
from . import annex_steps


def plain_mean(x: Values, period: int, store: Store, order: int) -> Run:
    """2.1.6.3, with each season's arithmetic mean of the ratios in place of the weighted one."""
    averages, second, start = programs.starting_line(x, period, store, order)
    first = _mean_factors(x, period, start, store)
    one_pass = partial(_plain_pass, x, store)
    last = one_pass(first.c)
    sse = sub.squared_error(x, *last.model, store)
    return Run(averages, second, start, first, first.c, last, sse, one_pass)


def _plain_pass(x: Values, store: Store, c: Values) -> Pass:
    adjusted, a, b = sub.adjusted_line(x, c, store)
    return Pass(Line(a, b), _mean_factors(x, len(c), Line(a, b), store), adjusted)


def _ratios(x: Values, trend: Values, first: int, store: Store) -> list[float]:
    """The values over a trend that begins at t = first."""
    if 0 in trend:
        t = first + trend.index(0)
        raise InputError("the trend is zero at t = {t}: try --method additive", t=t)
    return [store(value / level) for value, level in zip(x[first - 1 :], trend)]


def _on_line(line: Line, n: int) -> list[float]:
    return [line.a + line.b * t for t in over_time(n)]


def _means(ratios: Values, period: int, store: Store) -> list[float]:
    return [store(total(ratios[s::period], store) / len(ratios[s::period])) for s in range(period)]


def _mean_factors(x: Values, period: int, line: Line, store: Store) -> Model:
    ratios = _ratios(x, _on_line(line, len(x)), 1, store)
    return sub.normalised(Model(*line, _means(ratios, period, store)), store)


def plain_mean_steps(x: Values, run: Run, store: Store) -> list[Step]:
    """The tables of 2.1.6.3, with every ratio."""
    assert run.start and run.first
    return [
        *annex_steps.starting_steps(x, run.averages, run.second, run.start, store),
        *_mean_steps("first", x, run.start, run.first, store),
        annex_steps.adjusted_step(x, run.first.c, run.last.adjusted, "/"),
        annex_steps.adjusted_line_step(run.last.adjusted, run.last.line),
        *_mean_steps("final", x, run.last.line, run.last.model, store),
    ]


def _mean_steps(stage: str, x: Values, line: Line, model: Model, store: Store) -> list[Step]:
    trend = _on_line(line, len(x))
    ratios = _ratios(x, trend, 1, store)
    table = Step(
        Text("Ratios to the line"),
        "q(t) = x(t) / (a + b·t)",
        Text("q(1) = {x} / {trend} = {q}", x=x[0], trend=trend[0], q=ratios[0]),
        rows=over_time(len(x)),
        columns=[
            Column("", "x", x),
            Column("", "a + b·t", trend),
            Column(f"{stage}.ratio", "q", ratios),
        ],
    )
    step = annex_steps.factors_step(stage, _means(ratios, len(model.c), store), model.c, store)
    formula = Text(
        "r(s) = mean of q over season s;  c(s) = r(s)·L / Σr;  a and b are multiplied by Σr / L"
    )
    quantities = [*step.quantities, *annex_steps.line_quantities(stage, model)]
    return [table, step._replace(formula=formula, quantities=quantities)]


def basic_shiskin(x: Values, period: int, store: Store, window: int) -> Run:
    """The six steps of 2.1.6.4: the second factors come from the averages, not from their line."""
    averages = programs.centred(x, period, store)
    c = sub.centred_factors(x, averages, period, store)
    one_pass = partial(_basic_pass, x, window, store)
    last = one_pass(c)
    sse = sub.squared_error(x, *last.model, store)
    return Run(averages, (), None, None, c, last, sse, one_pass)


def _basic_pass(x: Values, window: int, store: Store, c: Values) -> Pass:
    adjusted = sub.adjusted_line(x, c, store).adjusted  # step 3
    averages = sub.moving_averages(adjusted, window, store)  # step 4
    raw = _ratios_to_window(x, averages, len(c), store)  # step 5
    factors = sub.normalised(Model(store(0), store(0), raw), store).c
    _, a, b = sub.adjusted_line(x, factors, store)  # step 6
    return Pass(Line(a, b), Model(a, b, factors), adjusted, averages)


def _ratios_to_window(x: Values, averages: Values, period: int, store: Store) -> list[float]:
    """Each season's values added up, over the averages centred on them added up."""
    half = (len(x) - len(averages)) // 2
    firsts = [(season - half) % period for season in range(period)]
    beside = x[half : half + len(averages)]
    return [
        store(total(beside[i::period], store) / total(averages[i::period], store)) for i in firsts
    ]


def basic_shiskin_steps(x: Values, run: Run, store: Store) -> list[Step]:
    """The tables of 2.1.6.4 as far as the smoothing, and then its steps 5 and 6."""
    c, adjusted = run.last.model.c, sub.adjusted_line(x, run.last.model.c, store).adjusted
    raw = _ratios_to_window(x, run.last.averages, len(c), store)
    lag = (len(x) - len(run.last.averages)) // 2
    formula = Text("r(s) = Σx(t) / ΣM(t + {lag}) over season s;  c(s) = r(s)·L / Σr", lag=lag)
    again = annex_steps.adjusted_step(x, c, adjusted, "/")
    return [
        *annex_steps.shiskin_smoothing_steps(x, run, store),
        annex_steps.factors_step("final", raw, c, store)._replace(formula=formula),
        again._replace(columns=[again.columns[0], Column("final.adjusted", "y", adjusted)]),
        annex_steps.adjusted_line_step(adjusted, run.last.line),
    ]
