"""Simple smoothing, Holt and Winters: their starts, and the result of the shared recursion."""

from collections.abc import Sequence
from typing import Any

from ..annex.subroutines import regression_line
from ..limits import finite, proportion
from ..messages import InputError, Text
from ..result import Parameters
from ..series import Series, as_numbers
from ..steps import Step
from .additive import additive as additive_fit
from .annex_fits import traditional
from .checks import is_additive, need_period, need_values
from .constants import Chosen, Constants, choose
from .models import mean, sum_of_squares
from .recursion import History, Rule, State, ahead, one_step_sse, smooth
from .smoothed import Smoothed
from .smoothing_steps import measures_step, recursion_step, weights_step


def ses(
    series: Series, *, alpha: float | None = None, level: float | None = None, grid: bool = False
) -> Smoothed:
    """Simple exponential smoothing: a level and no trend (the course notes, 6.1)."""
    need_values(series, 2 if level is None else 1)
    start, note = started(State(series.values[0]), Text("the first value"), level=level)
    return _fit("ses", series, start, note, {"alpha": alpha}, Rule(0), grid, blank=level is None)


def holt(
    series: Series,
    *,
    alpha: float | None = None,
    beta: float | None = None,
    phi: float = 1.0,
    level: float | None = None,
    slope: float | None = None,
    grid: bool = False,
) -> Smoothed:
    """Holt's smoothing of a level and a slope, damped by `phi` (the slides)."""
    need_values(series, 2 if level is None or slope is None else 1)
    line = State(*regression_line(series.values, 1)) if len(series) > 1 else State(0.0)
    start, note = started(line, Text("the least-squares line"), level=level, slope=slope)
    rule = Rule(0, phi=proportion("--phi", phi))
    return _fit("holt", series, start, note, {"alpha": alpha, "beta": beta}, rule, grid)


def winters(
    series: Series,
    *,
    seasonal: str = "multiplicative",
    alpha: float | None = None,
    beta: float | None = None,
    gamma: float | None = None,
    phi: float = 1.0,
    level: float | None = None,
    slope: float | None = None,
    seasonals: Sequence[float] | None = None,
    renormalise: bool = False,
    grid: bool = False,
) -> Smoothed:
    """Winters' smoothing of a level, a slope and the seasons (the textbook, 2.1.6.7)."""
    additive = is_additive(seasonal)
    rule = Rule(0, phi=proportion("--phi", phi), additive=additive, renormalise=renormalise)
    if seasonals is not None:
        seasonals = _checked_seasonals(seasonals, need_period(series, cycles=0), additive)
    complete = level is not None and slope is not None and seasonals is not None
    default, origin = (State(0.0), "") if complete else _annex_start(series, additive)
    start, note = started(default, origin, level=level, slope=slope, seasonals=seasonals)
    given = {"alpha": alpha, "beta": beta, "gamma": gamma}
    return _fit("winters", series, start, note, given, rule, grid)


def _checked_seasonals(given: Sequence[float], period: int, additive: bool) -> list[float]:
    seasonals = as_numbers(given, "--seasonals")[0]
    if len(seasonals) != period:
        raise InputError(
            "--seasonals needs {period} values, one for each season, not {count}",
            period=period,
            count=len(seasonals),
        )
    if not additive and min(seasonals) <= 0:
        raise InputError("multiplicative --seasonals must be positive: use --seasonal additive")
    return seasonals


def _annex_start(series: Series, additive: bool) -> tuple[State, str]:
    """The annex's fit. Where its line misses the start of the data, two periods are fitted."""
    method, period = additive_fit if additive else traditional, need_period(series)
    fit = method(series)
    first = mean(series.values[:period])
    if abs(fit.a + fit.b * (period + 1) / 2 - first) <= abs(first) / 4:
        return State(fit.a, fit.b, fit.c), Text("the `{method}` fit", method=fit.method)
    head = series.values[: 2 * period]
    if additive or min(head) > 0:
        fit = method(series.head(2 * period))
    origin = Text(
        "the `{method}` fit of the first {n} values", method=fit.method, n=len(fit.series)
    )
    return State(fit.a, fit.b, fit.c), origin


def started(default: State, origin: str, **given: Any) -> tuple[State, list[str]]:
    """The state at t = 0, which is the default but for what is given, and a note on each part."""
    names = {"level": Text("level"), "slope": Text("slope"), "seasonals": Text("seasonals")}
    parts = {name: value for name, value in given.items() if value is not None}
    parts |= {name: finite(f"--{name}", parts[name]) for name in parts if name != "seasonals"}
    start = default._replace(**parts)
    return start, [
        Text(
            "Starting {part}: {value} ({origin}).",
            part=names[name],
            value=getattr(start, name),
            origin=Text("given") if name in parts else origin,
        )
        for name in given
    ]


def _fit(
    method: str,
    series: Series,
    start: State,
    start_notes: list[str],
    given: dict[str, float | None],
    form: Rule,
    grid: bool,
    blank: bool = False,
) -> Smoothed:
    """Choose the constants and run. With `blank`, the first value is its own start: no forecast."""
    x = series.values

    def rule_of(constants: Constants) -> Rule:
        beta, gamma = constants.get("beta", 0.0), constants.get("gamma", 0.0)
        return Rule(constants["alpha"], beta, gamma, form.phi, form.additive, form.renormalise)

    def forecasts(constants: Constants) -> list[float | None]:
        return _fitted(smooth(x, start, rule_of(constants))[1], blank)

    chosen = choose(series, given, lambda c: one_step_sse(x, start, rule_of(c)), forecasts, grid)
    damping = [Text("φ = {phi} damps the slope.", phi=form.phi)] if form.phi < 1 else []
    chosen = chosen._replace(notes=[*chosen.notes, *damping, *start_notes])
    rule = rule_of(chosen.constants)
    return _result(method, series, rule, chosen, blank, start, *smooth(x, start, rule))


def _fitted(history: History, blank: bool) -> list[float | None]:
    return [None, *history.forecasts[1:]] if blank else [*history.forecasts]


def _result(
    method: str,
    series: Series,
    rule: Rule,
    chosen: Chosen,
    blank: bool,
    start: State,
    end: State,
    history: History,
) -> Smoothed:
    x, fitted = series.values, _fitted(history, blank)
    sse = sum_of_squares(x, fitted)
    parts = State._fields[: len(chosen.constants)]  # each constant smooths one part
    parameters: dict[str, Any] = chosen.constants | ({} if method == "ses" else {"phi": rule.phi})
    parameters |= {part: getattr(end, part) for part in parts}
    parameters |= {f"start_{part}": getattr(start, part) for part in parts}

    def predict(p: Parameters, t: int) -> float:
        return ahead(State(*(p[part] for part in parts)), rule, t - len(x))

    def work() -> list[Step]:
        weights = [weights_step(rule.alpha, len(x))] if method == "ses" else []
        table = recursion_step(x, fitted, start, rule, history, len(parts))
        return [*chosen.steps, table, *weights, measures_step(x, fitted, sse)]

    def resume(longer: Series) -> Smoothed:
        state, more = smooth(longer.values[len(x) :], end, rule)
        joined = History(*(old + new for old, new in zip(history, more)))
        return _result(method, longer, rule, chosen, blank, start, state, joined)

    equation, warnings = _equation(method, rule, len(x)), _level_warnings(rule, history)
    return Smoothed(
        method, series, parameters, sse, fitted, equation, predict, work, chosen.notes, warnings,
        _resume=resume,
    )  # fmt: skip


def _equation(method: str, rule: Rule, n: int) -> str:
    trend = "{level} + {slope}·" + ("h" if rule.phi == 1 else "({phi} + … + {phi}^h)")
    seasonal = f"{trend} + c(s)" if rule.additive else f"({trend})·c(s)"
    return f"x({n} + h) = " + {"ses": "{level}", "holt": trend, "winters": seasonal}[method]


def _level_warnings(rule: Rule, history: History) -> list[str]:
    if rule.additive or min(history.levels) > 0:
        return []
    t = next(t for t, level in enumerate(history.levels, 1) if level <= 0)
    return [Text("the level is zero or below at t = {t}: try --seasonal additive", t=t)]
