"""The one recursion behind simple smoothing, Holt and Winters (the textbook, 2.1.6.7).

Holt is Winters with one neutral season, and simple smoothing is Holt with no slope.
"""

import math
from collections import deque
from collections.abc import Sequence
from typing import NamedTuple

from ...annex.arithmetic import Store, double, total
from ...messages import InputError


class State(NamedTuple):
    """What the method remembers. `seasonals[0]` belongs to the next value."""

    level: float
    slope: float = 0.0
    seasonals: Sequence[float] = (0.0,)
    age: int = 0  # how many values it has taken


class Rule(NamedTuple):
    """How the state is updated: α smooths the level, β the slope and γ the season; φ damps."""

    alpha: float
    beta: float = 0.0
    gamma: float = 0.0
    phi: float = 1.0
    additive: bool = True
    renormalise: bool = False


class History(NamedTuple):
    """For each value: its forecast from one step before, and the estimates after it."""

    forecasts: list[float]
    levels: list[float]
    slopes: list[float]
    seasonals: list[float]


def smooth(
    x: Sequence[float], state: State, rule: Rule, store: Store = double
) -> tuple[State, History]:
    """Take the values one by one.

    >>> smooth([20, 30], State(level=10), Rule(alpha=0.5))[0].level
    22.5
    """
    level, slope, seasonals = state.level, state.slope, deque(state.seasonals)
    alpha, beta, gamma, phi, additive, renormalise = rule
    history = History([], [], [], [])
    for t, value in enumerate(x, state.age + 1):
        season, expected, previous = seasonals.popleft(), level + phi * slope, level
        history.forecasts.append(store(expected + season if additive else expected * season))
        level = store(alpha * _without(value, season, additive, t) + (1 - alpha) * expected)
        slope = store(beta * (level - previous) + (1 - beta) * phi * slope)
        if gamma:
            season = store(gamma * _without(value, level, additive, t) + (1 - gamma) * season)
        seasonals.append(season)
        if renormalise and t % len(seasonals) == 0:
            level, slope, scaled, _ = renormalised(State(level, slope, seasonals), additive, store)
            seasonals = deque(scaled)
        history.levels.append(level)
        history.slopes.append(slope)
        history.seasonals.append(seasonals[-1])
    return State(level, slope, list(seasonals), state.age + len(x)), history


def _without(value: float, part: float, additive: bool, t: int) -> float:
    """The value with its season, or its level, taken out."""
    if additive:
        return value - part
    if part == 0:
        raise InputError(
            "at t = {t} the level or a seasonal factor is zero, and the multiplicative form "
            "divides by it: use --seasonal additive",
            t=t,
        )
    return value / part


def renormalised(state: State, additive: bool, store: Store = double) -> State:
    """Make the seasonals add up to zero or to the period, and leave the forecasts as they are."""
    level, slope, seasonals, age = state
    added, period = total(seasonals, store), len(seasonals)
    if additive:
        return State(level + added / period, slope, [s - added / period for s in seasonals], age)
    scaled = [store(s * period / added) for s in seasonals]
    return State(store(level * added / period), store(slope * added / period), scaled, age)


def slopes_in(steps: int, phi: float) -> float:
    """How many slopes a forecast adds: φ + φ² + …"""
    return steps if phi == 1 else phi * (1 - phi**steps) / (1 - phi)


def ahead(state: State, rule: Rule, steps: int) -> float:
    """The forecast so many steps on, with the newest estimate of that step's season."""
    trend = state.level + slopes_in(steps, rule.phi) * state.slope
    season = state.seasonals[(steps - 1) % len(state.seasonals)]
    return trend + season if rule.additive else trend * season


def one_step_sse(x: Sequence[float], state: State, rule: Rule) -> float:
    """The SSE of `smooth`, several times faster: tuning asks for it hundreds of times.

    It keeps no history, and writes each update as a share of the error. Renormalising changes no
    forecast, so it is left out. A run that fails scores infinity.
    """
    level, slope, seasons, sse = state.level, state.slope, list(state.seasonals), 0.0
    alpha, beta, gamma, phi, additive, _ = rule
    # The loop reads each season one period after it has been appended.
    if additive:
        slope_share, season_share = alpha * beta, gamma * (1 - alpha)
        for value, season in zip(x, seasons):
            slope *= phi
            level += slope
            error = value - level - season
            sse += error * error
            level += alpha * error
            slope += slope_share * error
            seasons.append(season + season_share * error)
    else:
        try:
            for value, season in zip(x, seasons):
                slope *= phi
                level += slope
                error = value - level * season
                sse += error * error
                correction = alpha * error / season
                level += correction
                slope += beta * correction
                seasons.append(season + gamma * (value / level - season))
        except ZeroDivisionError:
            return math.inf
    return sse if math.isfinite(sse) else math.inf
