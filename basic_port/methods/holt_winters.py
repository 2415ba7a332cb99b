"""The methods `ses`, `holt` and `winters`: exponential smoothing with one to three components.

    ses       x̂(t + h) = a(t)                     the course notes, 6.1
    holt      x̂(t + h) = a(t) + b(t)·h            the slides
    winters   x̂(t + h) = (a(t) + b(t)·h)·c(s)     the textbook, 2.1.6.7

Each new value corrects the level a, the slope b and the seasonal value c. The smoothing parameters
α, β and γ are the weights of those three corrections, as in

    a(t) = α·x(t) + (1 − α)·a(t − 1)

`recursion.py` has the full equations and the starting values, and `tuning.py` chooses the
parameters. This file joins them into fits.

The symbols are the textbook's. The course notes write λ for α, and S for a. The slides write ℓ for
a, γ for β, and δ for γ.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from ..annex.subroutines import regression_line
from ..limits import require_fraction
from ..messages import Offer, Text
from ..numerics.sums import sum_of_squared_errors
from ..result import (
    Equation,
    Fit,
    Step,
)
from ..series import Series
from ..worked.smoothing_steps import Estimates, holt_steps, ses_steps, winters_steps
from .accuracy import error_measures
from .checks import is_additive, require_length, require_searchable_length
from .intervals import smoothing_interval_model
from .recursion import (
    History,
    State,
    UpdateRule,
    forecast_from,
    one_step_sse,
    smooth,
    starting_state,
    winters_start,
)
from .tracking import Smoothed
from .tuning import Parameters, Tuning, choose_parameters


@dataclass(frozen=True, eq=False, repr=False)
class HoltFit(Smoothed):
    """The result of Holt's method. It has the attributes of Smoothed, and these.

    Attributes:
        beta: The smoothing parameter of the slope.
        phi: The factor that damps the slope at each step. 1 means no damping.
        slope: The slope after the last value.
        start_slope: The slope at t = 0.

    >>> import basic_port
    >>> fit = basic_port.fit([12, 14, 16], "holt", alpha=0.5, beta=0.5, level=10, slope=2)
    >>> fit.level, fit.slope
    (16.0, 2.0)
    """

    beta: float = field(init=False)
    phi: float = field(init=False)
    slope: float = field(init=False)
    start_slope: float = field(init=False)


@dataclass(frozen=True, eq=False, repr=False)
class WintersFit(HoltFit):
    """The result of Winters' method. It has the attributes of Smoothed and HoltFit, and these.

    Attributes:
        gamma: The smoothing parameter of the seasons.
        seasonals: The latest seasonal values, starting with the season of the next value.
        start_seasonals: The seasonal values at t = 0, starting with the season of the first value.

    >>> import basic_port
    >>> basic_port.fit([30, 10, 30, 10], "winters", 2, alpha=0.5, beta=0.5, gamma=0.5).seasonals
    [1.5, 0.5]
    """

    gamma: float = field(init=False)
    seasonals: list[float] = field(init=False)
    start_seasonals: list[float] = field(init=False)
    _seasons_parameter = "seasonals"

    @property
    def _seasons(self) -> list[float]:
        seasonals = self.seasonals  # these start with the season of the next value
        first = -len(self.series) % len(seasonals)
        return [*seasonals[first:], *seasonals[:first]]


def ses(
    series: Series, *, alpha: float | None = None, level: float | None = None, grid: bool = False
) -> Smoothed:
    """Fit a changing level by simple exponential smoothing (the course notes, 6.1).

    Args:
        series: The values. The first has no forecast unless `level` is given.
        alpha: The smoothing parameter, from 0 to 1. By default it is tuned.
        level: The level at t = 0. By default it is the first value.
        grid: Whether to choose alpha from the course notes' grid, instead of tuning it.
    """
    require_length(series, 2 if level is None else 1)
    start, notes = starting_state(State(series.values[0]), Text("the first value"), level=level)
    given = {"alpha": alpha}
    return _fit("ses", series, start, notes, given, UpdateRule(0), grid, skip_first=level is None)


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
    """Fit a changing level and slope by Holt's method (the slides).

    Args:
        series: The values.
        alpha: The smoothing parameter of the level, from 0 to 1. By default it is tuned.
        beta: The smoothing parameter of the slope, from 0 to 1. By default it is tuned.
        phi: The factor that damps the slope at each step, from 0 to 1. It is never tuned.
        level: The level at t = 0. By default it is the least-squares line's intercept.
        slope: The slope at t = 0. By default it is the least-squares line's slope.
        grid: Whether to choose the one missing parameter from the course notes' grid.
    """
    require_length(series, 2 if level is None or slope is None else 1)
    line = State(*regression_line(series.values, 1)) if len(series) > 1 else State(0.0)
    start, notes = starting_state(line, Text("the least-squares line"), level=level, slope=slope)
    form = UpdateRule(0, phi=require_fraction("--phi", phi))
    return _fit("holt", series, start, notes, {"alpha": alpha, "beta": beta}, form, grid)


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
    start_period: int | None = None,
    bounded: bool = False,
    renormalise: bool = False,
    grid: bool = False,
) -> Smoothed:
    """Fit a changing level, slope and seasons by Winters' method (the textbook, 2.1.6.7).

    A smoothing parameter that is left out is tuned. A starting value that is left out comes from
    the `traditional` fit, or from the `additive` one if the seasons are additive.

    Args:
        series: The values. Two periods are needed, unless all the starting values are given.
        seasonal: "multiplicative" or "additive".
        alpha: The smoothing parameter of the level, from 0 to 1.
        beta: The smoothing parameter of the slope, from 0 to 1.
        gamma: The smoothing parameter of the seasons, from 0 to 1.
        phi: The factor that damps the slope at each step, from 0 to 1. It is never tuned.
        level: The level at t = 0.
        slope: The slope at t = 0.
        seasonals: The seasonal values at t = 0, starting with the season of the first value.
        start_period: The period that the starting values refer to, if it is a multiple of the
            series' own. For example, 12 converts a monthly start for quarterly totals.
        bounded: Whether the parameters must satisfy the textbook's 0 < β ≤ α ≤ γ < 1.
        renormalise: Whether to normalise the seasonal values after each period. The forecasts are
            the same either way.
        grid: Whether to choose the one missing parameter from the course notes' grid.
    """
    additive = is_additive(seasonal)
    phi = require_fraction("--phi", phi)
    form = UpdateRule(0, phi=phi, additive=additive, renormalise=renormalise)
    given = {"alpha": alpha, "beta": beta, "gamma": gamma}
    if None in given.values():
        require_searchable_length(series)
    start, notes, steps = winters_start(series, additive, level, slope, seasonals, start_period)
    return _fit(
        "winters", series, start, notes, given, form, grid, bounded=bounded, start_steps=steps
    )


def _fit(
    method: str,
    series: Series,
    start: State,
    start_notes: list[str],
    given: dict[str, float | None],
    form: UpdateRule,
    grid: bool,
    skip_first: bool = False,
    bounded: bool = False,
    start_steps: Sequence[Step] = (),
) -> Smoothed:
    """Choose the smoothing parameters that are None in `given`, and smooth the series.

    `form` supplies everything in the update rule but α, β and γ. `skip_first` leaves the first
    value without a forecast, because that value is itself the starting level.
    """
    x = series.values

    def rule_for(parameters: Parameters) -> UpdateRule:
        alpha = parameters["alpha"]
        beta, gamma = parameters.get("beta", 0.0), parameters.get("gamma", 0.0)
        return UpdateRule(alpha, beta, gamma, form.phi, form.additive, form.renormalise)

    def sse(parameters: Parameters) -> float:
        return one_step_sse(x, start, rule_for(parameters))

    def forecasts(parameters: Parameters) -> list[float | None]:
        _, history = smooth(x, start, rule_for(parameters))
        return _fitted_values(history, skip_first)

    parameters, notes, steps = choose_parameters(series, given, sse, forecasts, grid, bounded)
    tuned = [parameters[name] for name in given if given[name] is None]
    if method == "winters" and 0 in tuned:
        notes.append(Text("To keep to the textbook's 0 < β ≤ α ≤ γ < 1, use {--bounded}."))
    if form.phi < 1:
        notes.append(Text("φ = {phi} damps the slope.", phi=form.phi))
    tuning = Tuning(parameters, [*notes, *start_notes], [*start_steps, *steps])
    return _smooth_series(method, start, rule_for(parameters), tuning, skip_first, series)


def _smooth_series(
    method: str, start: State, rule: UpdateRule, tuning: Tuning, skip_first: bool, series: Series
) -> Smoothed:
    """Return the fit for a chosen start and rule. `update` calls it again with a longer series."""
    end, history = smooth(series.values, start, rule)
    fitted = _fitted_values(history, skip_first)
    # A method has one component for each of its smoothing parameters.
    components = ("level", "slope", "seasonals")[: len(tuning.parameters)]
    parameters: dict[str, Any] = tuning.parameters | ({} if method == "ses" else {"phi": rule.phi})
    parameters |= {name: getattr(end, name) for name in components}
    parameters |= {f"start_{name}": getattr(start, name) for name in components}
    result_class = {"ses": Smoothed, "holt": HoltFit, "winters": WintersFit}[method]
    return result_class(
        method=method,
        series=series,
        parameters=parameters,
        _equation=Equation(
            _equation_template(method, rule, len(series)),
            partial(_forecast_at, rule, components),
            has_factors=not rule.additive,
        ),
        fitted=fitted,
        sse=sum_of_squared_errors(series.values, fitted),
        _make_steps=partial(_worked_steps, rule, history),
        _early_steps=tuning.steps,
        notes=tuning.notes,
        _own_warnings=_level_warnings(rule, history),
        _interval_model=smoothing_interval_model(rule),
        _rerun=partial(_smooth_series, method, start, rule, tuning, skip_first),
    )


def _fitted_values(history: History, skip_first: bool) -> list[float | None]:
    return [None, *history.forecasts[1:]] if skip_first else [*history.forecasts]


def _forecast_at(rule: UpdateRule, components: Sequence[str], fit: Fit, t: int) -> float:
    state = State(*map(fit._parameter, components))
    return forecast_from(state, rule, t - len(fit.series))


def _equation_template(method: str, rule: UpdateRule, n: int) -> str:
    trend = "{level} + {slope}·" + ("h" if rule.phi == 1 else "({phi} + … + {phi}^h)")
    seasonal = f"{trend} + c(s)" if rule.additive else f"({trend})·c(s)"
    return f"x({n} + h) = " + {"ses": "{level}", "holt": trend, "winters": seasonal}[method]


def _level_warnings(rule: UpdateRule, history: History) -> list[str]:
    """Return a warning if the level of the multiplicative form is ever zero or negative."""
    if rule.additive or min(history.levels) > 0:
        return []
    t = next(t for t, level in enumerate(history.levels, 1) if level <= 0)
    return [
        Text(
            "the level is zero or below at t = {t}: try {offer}",
            t=t,
            offer=Offer("seasonal", "additive"),
        )
    ]


def _worked_steps(rule: UpdateRule, history: History, fit: Fit) -> list[Step]:
    measures = error_measures(fit.series.values, fit.fitted)
    estimates = Estimates(history.levels, history.slopes, history.seasonals)
    if fit.method == "ses":
        return ses_steps(fit, history.levels, measures)
    if fit.method == "holt":
        return holt_steps(fit, estimates, measures)
    return winters_steps(fit, estimates, measures, rule.additive, rule.renormalise)
