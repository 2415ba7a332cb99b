"""The method `auto`: a combination of simple forecasts, which needs no choices from the user.

It is our own method, and not from the textbook or the other course texts. It works in three steps:

1. Decompose the series, and use its seasons only if an F test finds them significant.
2. Fit the "members". Each is Winters' recursion (`recursion.py`) with its own starting values, and
   with the smoothing parameters of a small grid that give the lowest one-step SSE.
3. Average the members' forecasts, without the highest and the lowest (`combination.py`).

The members and their grids were chosen on the series of the M3 competition. `MEMBER_DESCRIPTIONS`
lists them. The member "theta" is the Theta method of Assimakopoulos and Nikolopoulos (2000), in
the form that Hyndman and Billah (2003) showed to be equivalent: simple smoothing with a drift.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from typing import NamedTuple

from ..annex.programs import centred_moving_averages
from ..annex.subroutines import regression_line
from ..messages import MethodName, Text
from ..numerics.distributions import f_p_value
from ..numerics.sums import mean, sum_of_squared_errors, total
from ..result import Column, Equation, Fit, IntervalModel, Quantity, Step, one_to, pad_column
from ..series import Series
from ..worked.steps import errors_step
from .checks import require_length
from .combination import Combination, Member, interval_quantile
from .decomposition import seasonal_indices
from .period import likely_period
from .polynomial import linear
from .recursion import State, UpdateRule, one_step_sse, smooth
from .seasonal_models import rotated

# Only the end of a long series is used: this many values or this many periods, whichever is more.
RECENT_VALUES, RECENT_PERIODS = 2_000, 6
SIGNIFICANCE = 0.05  # of the F test for seasons
MIN_VALUES_FOR_INTERVALS = 3

# The grids from which the members take their smoothing parameters.
ALPHAS = (0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0)
HOLT_BETAS = (0.02, 0.1, 0.3)
WINTERS_BETAS = (0.02, 0.1)
GAMMAS = (0.1, 0.25, 0.5)
PHI = 0.95  # every member that smooths its slope also damps it by this factor
MIN_STARTING_VALUES = 10  # a damped member starts from the line through this many, or two periods

# These are cells of a table, and so part of the released JSON output.
MEMBER_DESCRIPTIONS = {
    "theta": Text("a smoothed level, with half the slope of the least-squares line"),
    "line": Text("a smoothed level, with all of that slope"),
    "drift": Text("the last value, with the mean change"),
    "damped": Text("Holt, with a damped slope"),
    "level": Text("a smoothed level, with no slope"),
    "winters+": Text("additive Winters, damped"),
    "winters×": Text("multiplicative Winters, damped"),
    "repeat": Text("the same season of the last period"),
}


@dataclass(frozen=True, eq=False, repr=False)
class AutoFit(Fit):
    """The result of `auto`, which averages the forecasts of several simple methods.

    For unevenly spaced times it is a straight line, whose `parameters` are "a" and "b" instead.

    Attributes:
        members: The names of the methods that are averaged.
        seasons: The period of the seasons that they use, or None if they use none.

    >>> import basic_port
    >>> basic_port.fit([1, 2, 3, 5], "auto").members
    ['theta', 'line', 'drift', 'damped']
    """

    members: list[str] = field(init=False)
    seasons: int | None = field(init=False)

    @property
    def _fitted_are_forecasts(self) -> bool:
        return self.series.times is None  # at uneven times, `auto` is a straight line


class Seasons(NamedTuple):
    """A series' seasonal values, and the F test of whether they differ."""

    values: list[float]  # one factor, or one additive term, for each season
    additive: bool
    f_statistic: float = 0.0
    p_value: float = 1.0

    @property
    def shrunk(self) -> "Seasons":
        """These seasons, shrunk towards no effect: factors towards 1, and terms towards 0.

        They lose the fraction 1/F, which is the part of their variance that noise would produce.
        """
        neutral = 0 if self.additive else 1
        kept = 1 - 1 / max(self.f_statistic, 1)
        return self._replace(values=[neutral + kept * (c - neutral) for c in self.values])

    def adjust(self, x: Sequence[float]) -> list[float]:
        """Return the values x with these seasons removed."""
        c, period = self.values, len(self.values)
        if self.additive:
            return [value - c[i % period] for i, value in enumerate(x)]
        return [value / c[i % period] for i, value in enumerate(x)]


NO_SEASONS = Seasons([0.0], additive=True)


def auto(series: Series) -> AutoFit:
    """Fit several simple methods, and combine their forecasts. It has no options.

    Args:
        series: Two or more values. If it has no period, one is looked for in the values.
    """
    require_length(series, 2)
    if series.times is not None:
        note = Text(
            "The times are uneven, so this is the straight line of `{method}`.",
            method=MethodName("linear"),
        )
        return linear(series)._converted(AutoFit, method="auto", notes=[note])
    n, period = len(series), series.period or likely_period(series.values) or 1
    x = series.values[-max(RECENT_VALUES, RECENT_PERIODS * period) :]

    additive = min(x) <= 0
    seasons = estimate_seasons(x, period, additive) if 1 < period <= len(x) / 2 else NO_SEASONS
    has_seasons = seasons.p_value < SIGNIFICANCE
    if has_seasons:
        members = trend_members(x, seasons.shrunk, with_level=False)
        members += seasonal_members(x, period, additive)
    else:
        # A trend in months or quarters is less certain than one in years, so add a flat forecast.
        members = trend_members(x, NO_SEASONS, with_level=period > 1)

    floor = 0.0 if min(series.values) >= 0 else -math.inf
    combination = Combination(x, members, floor, level_window=max(period, 3))
    one_step_forecasts = combination.past_forecasts(1, 1)[:-1]  # of x's second value to its last
    fitted = pad_column(one_step_forecasts, n - len(x) + 2, n)
    return AutoFit(
        method="auto",
        series=series,
        parameters={
            "members": [member.name for member in members],
            "seasons": period if has_seasons else None,
        },
        _equation=Equation(
            f"x̂ = (Σm − max(m) − min(m)) / {len(members) - 2}", partial(_forecast_at, combination)
        ),
        fitted=fitted,
        sse=sum_of_squared_errors(series.values, fitted),
        _make_steps=partial(_worked_steps, combination, seasons if has_seasons else None),
        notes=_notes(series, combination, period, has_seasons),
        _interval_model=IntervalModel(
            partial(_standard_errors, combination),
            interval_quantile,
            "s(h)² = p(h)² + d(h)²",
            Text("The intervals assume that future errors will be like this series' past ones."),
            floor,
        ),
    )


def _forecast_at(combination: Combination, fit: AutoFit, t: int) -> float:
    return combination.combine(combination.member_forecasts(t - len(fit.series)))


def _standard_errors(combination: Combination, fit: AutoFit, horizon: int) -> list[float]:
    require_length(fit.series, MIN_VALUES_FOR_INTERVALS)
    return [error.combined for error in combination.standard_errors(horizon)]


def _notes(series: Series, combination: Combination, period: int, has_seasons: bool) -> list[str]:
    names, used = [MethodName(member.name) for member in combination.members], len(combination.x)
    notes: list[str] = [Text("The forecasts m are those of these methods: {names}.", names=names)]
    if has_seasons:
        notes.append(Text("Seasons of period {period} are used.", period=period))
    elif period > used / 2 and period > 1:
        notes.append(
            Text("No seasons are used: estimating them needs {count} values.", count=2 * period)
        )
    else:
        notes.append(Text("No seasons were detected, so none are used."))
    if used < len(series):
        notes.append(Text("Only the last {count} values are used.", count=used))
    return notes


# Step 1: the seasons


def estimate_seasons(x: Sequence[float], period: int, additive: bool) -> Seasons:
    """Return the seasons of a classical decomposition of x, which has two periods or more.

    The F test is a one-way analysis of variance of the detrended values, grouped by season. Its
    grand mean weights the seasons equally, so F is slightly high if their counts differ.
    The seasons are additive, whatever `additive` says, if the trend is not positive throughout.
    """
    trend, first = _trend(x, period)
    additive = additive or min(trend) <= 0
    seasons = seasonal_indices(x, trend, first, period, additive, shift=False)

    grand_mean, groups = mean(seasons.means), list(zip(seasons.groups, seasons.means))
    between = total(len(group) * (m - grand_mean) ** 2 for group, m in groups)
    within = total(sum_of_squared_errors(group, [m] * len(group)) for group, m in groups)
    within_df = len(seasons.detrended) - period
    f = between / (period - 1) / (within / within_df) if within else math.inf
    # A series with no noise and no seasons would give F as a ratio of two rounding errors.
    magnitude = max(map(abs, x)) if additive else 1
    rounding_error = len(x) * (1e-12 * magnitude) ** 2
    f = f if between > rounding_error else 0.0
    return Seasons(seasons.indices, additive, f, f_p_value(f, period - 1, within_df))


def _trend(x: Sequence[float], period: int) -> tuple[list[float], int]:
    """Return the centred moving averages, and the t of the first one.

    With under three periods, the averages cover too few values. The line through them is then
    returned instead, from t = 1.
    """
    averages, first = centred_moving_averages(x, period), period // 2 + 1
    if len(x) >= 3 * period:
        return averages, first
    a, b = regression_line(averages, first)
    return [a + b * t for t in one_to(len(x))], 1


# Step 2: the members


def trend_members(x: Sequence[float], seasons: Seasons, with_level: bool) -> list[Member]:
    """Return the four members that keep the seasons fixed, and differ in their trends.

    `with_level` adds a fifth, which has no trend.
    """
    y, c, additive = seasons.adjust(x), seasons.values, seasons.additive
    level = mean(y[:3])  # this is the level at t = 2
    slope = regression_line(y, 1).b
    drift = (y[-1] - y[0]) / (len(y) - 1)
    members = [
        _fit_member("theta", x, State(level - slope, slope / 2, c), additive),
        _fit_member("line", x, State(level - 2 * slope, slope, c), additive),
        _fit_member("drift", x, State(y[0] - drift, drift, c), additive, alphas=[1.0]),
        _fit_member("damped", x, State(*_early_line(y, len(c)), c), additive, betas=HOLT_BETAS),
    ]
    if with_level:
        members.append(_fit_member("level", x, State(level, 0.0, c), additive))
    return members


def seasonal_members(x: Sequence[float], period: int, additive: bool) -> list[Member]:
    """Return the members that update the seasons: Winters' two forms, and the seasonal naive.

    The multiplicative form is left out if `additive` is true, or the early trend is not positive.
    """
    members = []
    for is_additive in [True] if additive else [True, False]:
        early = estimate_seasons(x[: 3 * period], period, is_additive)
        if early.additive == is_additive:
            start = State(*_early_line(early.adjust(x), period), early.values)
            name = "winters+" if is_additive else "winters×"
            members.append(_fit_member(name, x, start, is_additive, ALPHAS, WINTERS_BETAS, GAMMAS))
    # With a level of zero, α = 0 and γ = 1, each seasonal term is that season's last value.
    start = State(0.0, 0.0, x[:period])
    return [*members, _fit_member("repeat", x, start, additive=True, alphas=[0.0], gammas=[1.0])]


def _fit_member(
    name: str,
    x: Sequence[float],
    start: State,
    additive: bool,
    alphas: Sequence[float] = ALPHAS,
    betas: Sequence[float] = (0.0,),
    gammas: Sequence[float] = (0.0,),
) -> Member:
    """Smooth x with the α, β and γ of the grid that give the lowest one-step SSE."""
    phi = PHI if any(betas) else 1.0
    rules = (UpdateRule(*point, phi, additive) for point in product(alphas, betas, gammas))
    best = min(rules, key=lambda rule: one_step_sse(x, start, rule))
    end, history = smooth(x, start, best)
    return Member(name, start, best, end, history)


def _early_line(adjusted: Sequence[float], period: int) -> tuple[float, float]:
    """Return the intercept and slope of the line through the first adjusted values."""
    return regression_line(adjusted[: max(MIN_STARTING_VALUES, 2 * period)], 1)


# The worked tables


def _worked_steps(combination: Combination, seasons: Seasons | None, fit: AutoFit) -> list[Step]:
    n, horizon = len(fit.series), fit._horizon or max(fit.series.period or 1, 3)
    times = range(n + 1, n + horizon + 1)
    steps = [_seasons_step(seasons, skipped=n - len(combination.x))] if seasons else []
    steps += [_members_step(combination.members), _forecasts_step(combination, times)]
    if n >= MIN_VALUES_FOR_INTERVALS:
        steps.append(_standard_errors_step(combination, times))
    return [*steps, errors_step(fit)]


def _seasons_step(seasons: Seasons, skipped: int) -> Step:
    """Return the table of the seasons, which were estimated without the first `skipped` values."""
    neutral = 0 if seasons.additive else 1
    first_season = -skipped % len(seasons.values)  # the table starts with the season of t = 1
    raw, c = rotated(seasons.values, first_season), rotated(seasons.shrunk.values, first_season)
    return Step(
        Text("Seasons of the members that keep them fixed"),
        Text(
            "r: as in {method};  c = {neutral} + (r − {neutral})·(1 − 1/F)",
            method=MethodName("decomposition"),
            neutral=neutral,
        ),
        over="s",
        rows=one_to(len(c)),
        columns=[Column("raw", "r", raw), Column("c", "c", c)],
        quantities=[Quantity("F", "F", seasons.f_statistic), Quantity("p", "p", seasons.p_value)],
        reason=Text(
            "Seasonal values that are estimated from few periods hold some noise. So they are "
            "moved towards having no effect, and the further the weaker their F test is."
        ),
    )


def _members_step(members: Sequence[Member]) -> Step:
    symbols = {"alpha": "α", "beta": "β", "gamma": "γ", "phi": "φ"}
    parameter_columns = [
        Column(f"member_{name}", symbol, tuple(getattr(member.rule, name) for member in members))
        for name, symbol in symbols.items()
    ]
    descriptions = [MEMBER_DESCRIPTIONS[member.name] for member in members]
    return Step(
        Text("The members"),
        Text(
            "each is Winters' recursion, with the smoothing parameters of a small grid that give "
            "the lowest SSE"
        ),
        over="m",
        rows=[MethodName(member.name) for member in members],
        columns=[
            *parameter_columns,
            Column("last_level", Text("level a"), [member.end.level for member in members]),
            Column("last_slope", Text("slope b"), [member.end.slope for member in members]),
            Column("kind", Text("description"), descriptions),
        ],
        reason=Text(
            "No one simple model suits every series, so several are fitted. They differ in how "
            "far they trust the trend and the seasons."
        ),
    )


def _forecasts_step(combination: Combination, times: range) -> Step:
    rows = [combination.member_forecasts(h) for h in one_to(len(times))]
    member_columns = [
        Column(member.name, MethodName(member.name), forecasts)
        for member, forecasts in zip(combination.members, zip(*rows))
    ]
    combined, kept = list(map(combination.combine, rows)), sorted(rows[0])[1:-1]
    return Step(
        Text("Each member's forecast"),
        Text(
            "x̂ = the mean without the highest and the lowest; if no observation is negative, nor "
            "is x̂"
        ),
        Text("x̂({t}) = mean of {kept} = {f}", t=times[0], kept=kept, f=combined[0]),
        rows=times,
        columns=[*member_columns, Column("forecast", "x̂", combined)],
        reason=Text(
            "The errors of different models partly cancel in their mean. Leaving out the highest "
            "and the lowest keeps one bad model from spoiling it."
        ),
    )


def _standard_errors_step(combination: Combination, times: range) -> Step:
    errors = combination.standard_errors(len(times))
    return Step(
        Text("Standard error of each forecast"),
        Text(
            "p: the size of the past errors at the same horizon;  d: the standard deviation of the "
            "members;  s² = p² + d²"
        ),
        rows=times,
        columns=[
            Column("past", "p", [error.past_errors for error in errors]),
            Column("spread", "d", [error.member_spread for error in errors]),
            Column("deviation", "s", [error.combined for error in errors]),
        ],
        reason=Text(
            "A forecast is less certain if the same kind of forecast has missed before, or if the "
            "models disagree now."
        ),
    )
