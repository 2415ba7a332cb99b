"""Winters' recursion (the textbook, 2.1.6.7), and its starting values.

Each new value x(t) updates the level a, the slope b, and the seasonal factor c of its own season:

    x̂(t) = (a(t − 1) + φ·b(t − 1))·c(t − L)
    a(t) = α·x(t) / c(t − L) + (1 − α)·(a(t − 1) + φ·b(t − 1))
    b(t) = β·(a(t) − a(t − 1)) + (1 − β)·φ·b(t − 1)
    c(t) = γ·x(t) / a(t) + (1 − γ)·c(t − L)

The additive form adds c where this multiplies by it, and subtracts where this divides. The
textbook has φ = 1. A smaller φ gives the damped trend of the slides, which is due to Gardner and
McKenzie (1985).

The same code serves two simpler methods. Holt's is the additive form with one season whose term
stays 0, and simple smoothing is Holt's with a slope that stays 0. The "seasonals" are the values c,
whether they are factors or terms. `store` is explained in `annex/subroutines.py`.
"""

import math
from collections import deque
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..annex.arithmetic import Store, double, total
from ..limits import MAX_PERIOD, require_finite, require_int
from ..messages import Calculation, InputError, MethodName, Offer, Text
from ..numerics.sums import mean
from ..result import Column, Quantity, Step, one_to
from ..series import Series, as_numbers
from .additive import additive as additive_fit
from .checks import require_period
from .multiplicative import traditional


class State(NamedTuple):
    """A smoother's estimates at time t."""

    level: float
    slope: float = 0.0
    seasonals: Sequence[float] = (0.0,)  # one for each season, starting with the season of t + 1
    t: int = 0  # how many values have been smoothed


class UpdateRule(NamedTuple):
    """The parameters and the form of the recursion."""

    alpha: float  # smooths the level
    beta: float = 0.0  # smooths the slope
    gamma: float = 0.0  # smooths the seasonals
    phi: float = 1.0  # damps the slope
    additive: bool = True
    renormalise: bool = False  # whether to apply `renormalised` after each full period


class History(NamedTuple):
    """For each value x(t): its one-step forecast x̂(t), and the new a(t), b(t) and c(t)."""

    forecasts: list[float]
    levels: list[float]
    slopes: list[float]
    seasonals: list[float]


def smooth(
    x: Sequence[float], state: State, rule: UpdateRule, store: Store = double
) -> tuple[State, History]:
    """Update a state with each of the values x. Return the final state, and the history.

    Raises:
        InputError: If the multiplicative form has to divide by a level or a factor of zero.

    >>> end, history = smooth([20, 30], State(level=10), UpdateRule(alpha=0.5))
    >>> history.forecasts, end.level
    ([10.0, 15.0], 22.5)
    """
    level, slope, seasonals = state.level, state.slope, deque(state.seasonals)
    alpha, beta, gamma, phi, additive, renormalise = rule
    history = History([], [], [], [])
    for t, value in enumerate(x, state.t + 1):
        seasonal = seasonals.popleft()
        previous_level, trend = level, level + phi * slope
        history.forecasts.append(store(trend + seasonal if additive else trend * seasonal))
        level = store(alpha * _remove(value, seasonal, additive, t) + (1 - alpha) * trend)
        slope = store(beta * (level - previous_level) + (1 - beta) * phi * slope)
        if gamma:
            seasonal = store(gamma * _remove(value, level, additive, t) + (1 - gamma) * seasonal)
        seasonals.append(seasonal)
        if renormalise and t % len(seasonals) == 0:
            level, slope, scaled, _ = renormalised(State(level, slope, seasonals), additive, store)
            seasonals = deque(scaled)
        history.levels.append(level)
        history.slopes.append(slope)
        history.seasonals.append(seasonals[-1])
    return State(level, slope, list(seasonals), state.t + len(x)), history


def _remove(value: float, component: float, additive: bool, t: int) -> float:
    """Remove a seasonal value or the level from x(t), by subtracting it or by dividing by it."""
    if additive:
        return value - component
    if component == 0:
        raise InputError(
            "at t = {t} the level or a seasonal factor is zero, and the multiplicative form "
            "divides by it: use {offer}",
            t=t,
            offer=Offer("seasonal", "additive"),
        )
    return value / component


def renormalised(state: State, additive: bool, store: Store = double) -> State:
    """Return a state with the same forecasts, whose terms add up to zero or factors to the period.

    >>> renormalised(State(level=10, slope=1, seasonals=[3, 1]), additive=False)
    State(level=20.0, slope=2.0, seasonals=[1.5, 0.5], t=0)
    """
    level, slope, seasonals, t = state
    sum_c, period = total(seasonals, store), len(seasonals)
    if additive:
        return State(level + sum_c / period, slope, [c - sum_c / period for c in seasonals], t)
    scaled = [store(c * period / sum_c) for c in seasonals]
    return State(store(level * sum_c / period), store(slope * sum_c / period), scaled, t)


def damped_steps(h: int, phi: float) -> float:
    """Return φ + φ² + … + φ^h, which multiplies the slope in a forecast h steps ahead."""
    return h if phi == 1 else phi * (1 - phi**h) / (1 - phi)


def forecast_from(state: State, rule: UpdateRule, steps: int) -> float:
    """Return the forecast `steps` ahead of a state, using the newest estimate of its season."""
    trend = state.level + damped_steps(steps, rule.phi) * state.slope
    seasonal = state.seasonals[(steps - 1) % len(state.seasonals)]
    return trend + seasonal if rule.additive else trend * seasonal


def one_step_sse(x: Sequence[float], state: State, rule: UpdateRule) -> float:
    """Return the SSE of the forecasts of `smooth`, or infinity if the recursion fails.

    Tuning calls this hundreds of times, so it is written to be several times faster than `smooth`.
    It keeps no history, and uses the error-correction form, in which each update adds a multiple
    of the forecast's error. It does not renormalise, since that changes no forecast.
    """
    level, slope, seasonals, sse = state.level, state.slope, list(state.seasonals), 0.0
    alpha, beta, gamma, phi, additive, _ = rule
    # Each loop appends to the list that it reads, so it meets each new seasonal one period later.
    if additive:
        slope_gain, seasonal_gain = alpha * beta, gamma * (1 - alpha)
        for value, seasonal in zip(x, seasonals):
            slope *= phi
            level += slope
            error = value - level - seasonal
            sse += error * error
            level += alpha * error
            slope += slope_gain * error
            seasonals.append(seasonal + seasonal_gain * error)
    else:
        try:
            for value, seasonal in zip(x, seasonals):
                slope *= phi
                level += slope
                error = value - level * seasonal
                sse += error * error
                correction = alpha * error / seasonal
                level += correction
                slope += beta * correction
                seasonals.append(seasonal + gamma * (value / level - seasonal))
        except ZeroDivisionError:
            return math.inf
    return sse if math.isfinite(sse) else math.inf


# The starting values: the state at t = 0


def starting_state(default: State, source: str, **given: Any) -> tuple[State, list[str]]:
    """Return the state at t = 0, and a note on where each of its components came from.

    Args:
        default: The method's own starting values.
        source: What the notes call those values, such as "the first value".
        **given: The user's `level`, `slope` or `seasonals`. None means that the default is used.

    >>> starting_state(State(5, 1), "the line", level=None, slope=2)[1]
    ['Starting level: 5 (the line).', 'Starting slope: 2 (given).']
    """
    labels = {"level": Text("level"), "slope": Text("slope"), "seasonals": Text("seasonals")}
    overrides: dict[str, Any] = {
        name: value if name == "seasonals" else require_finite(f"--{name}", value)
        for name, value in given.items()
        if value is not None
    }
    start = default._replace(**overrides)
    return start, [
        Text(
            "Starting {part}: {value} ({origin}).",
            part=labels[name],
            value=getattr(start, name),
            origin=Text("given") if name in overrides else source,
        )
        for name in given
    ]


def winters_start(
    series: Series,
    additive: bool,
    level: float | None,
    slope: float | None,
    seasonals: Sequence[float] | None,
    start_period: int | None,
) -> tuple[State, list[str], list[Step]]:
    """Return Winters' state at t = 0, with its notes and tables, for the options of `winters`."""
    is_all_given = level is not None and slope is not None and seasonals is not None
    if start_period is not None:
        start_period = require_int("--start-period", start_period, 2, MAX_PERIOD)
        if not is_all_given or start_period % require_period(series, cycles=0):
            raise InputError(
                "{--start-period} must be a multiple of the period, and needs {--level}, "
                "{--slope} and {--seasonals}"
            )
    if seasonals is not None:
        count = start_period or require_period(series, cycles=0)
        seasonals = _require_seasonals(seasonals, count, additive)
    default, source = (State(0.0), "") if is_all_given else _fitted_start(series, additive)
    start, notes = starting_state(default, source, level=level, slope=slope, seasonals=seasonals)
    if start_period is None:
        return start, notes, []
    values_per_sum = start_period // require_period(series, cycles=0)
    start, table = _aggregated_start(start, values_per_sum, additive)
    note = Text("The starting values were given for a period of {period}.", period=start_period)
    return start, [note], [table]


def _fitted_start(series: Series, additive: bool) -> tuple[State, str]:
    """Return the a, b and c of `traditional` or `additive` as a state, and a name for that fit.

    If the trend bends, the line through the whole series may be far from the first values. So when
    it misses the first period's mean by more than a quarter, only the first two periods are fitted.
    """
    fit_model, period = additive_fit if additive else traditional, require_period(series)
    fit = fit_model(series)
    first_mean = mean(series.values[:period])
    line_mean = fit.a + fit.b * (period + 1) / 2
    if abs(line_mean - first_mean) <= abs(first_mean) / 4:
        return State(fit.a, fit.b, fit.c), Text("the `{method}` fit", method=MethodName(fit.method))
    if additive or min(series.values[: 2 * period]) > 0:
        fit = fit_model(series.head(2 * period))
    source = Text(
        "the `{method}` fit of the first {n} values",
        method=MethodName(fit.method),
        n=len(fit.series),
    )
    return State(fit.a, fit.b, fit.c), source


def _aggregated_start(start: State, m: int, additive: bool) -> tuple[State, Step]:
    """Convert a start to suit sums of m values, and return it with its table.

    For example, m = 3 turns a monthly start into a quarterly one (the annex, exercise 2.4.12).
    """
    level = m * start.level - start.slope * m * (m - 1) / 2
    slope = m * m * start.slope
    combine = total if additive else mean
    seasonals = [combine(start.seasonals[s : s + m]) for s in range(0, len(start.seasonals), m)]
    return State(level, slope, seasonals), Step(
        Text("The start, for sums of m = {count} values", count=m),
        "a′ = m·a − b·m·(m − 1)/2;  b′ = m²·b;  c′ = Σc" + ("" if additive else " / m"),
        Calculation("b′ = {square} × {b} = {slope}", square=m * m, b=start.slope, slope=slope),
        over="s",
        rows=one_to(len(seasonals)),
        columns=[Column("start.c", "c′", seasonals)],
        quantities=[Quantity("start.a", "a′", level), Quantity("start.b", "b′", slope)],
        is_result=True,
        reason=Text(
            "The starting values were given for shorter steps than those of the series. Each sum "
            "adds m of those steps, and two sums are m steps apart, so the slope is multiplied by "
            "m twice."
        ),
    )


def _require_seasonals(given: Sequence[float], period: int, additive: bool) -> list[float]:
    """Return the user's seasonals as floats. Each season needs one. Factors must be positive."""
    seasonals = as_numbers(given, "--seasonals")[0]
    if len(seasonals) != period:
        raise InputError(
            "{--seasonals} needs {period} values, one for each season, not {count}",
            period=period,
            count=len(seasonals),
        )
    if not additive and min(seasonals) <= 0:
        raise InputError(
            "multiplicative {--seasonals} must be positive: use {offer}",
            offer=Offer("seasonal", "additive"),
        )
    return seasonals
