"""The method `auto`: a combination of simple forecasts, which needs no choices from the user.

It is our own method, and not from the textbook or the other course texts. It works in three steps:

1. Find the series' pattern (`pattern.py`): set its anomalies aside, and test for seasons.
2. Fit the "members" (`members.py`). Each is Winters' recursion with its own starting values.
3. Take a weighted mean of the members' forecasts (`combination.py`).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar

from ..annex.subroutines import regression_line
from ..messages import Calculation, MethodName, NumberText, Offer, Text, format_number, join_texts
from ..numerics.sums import mean, sum_of_squared_errors
from ..result import Column, Equation, Fit, IntervalModel, Quantity, Step, one_to
from ..series import Series, is_intermittent
from ..worked.steps import errors_step
from .anomalies import varies_in_proportion
from .checks import require_length
from .combination import Combination, Member, interval_quantile, weights_of
from .members import (
    MEMBER_DESCRIPTIONS,
    NO_SEASONS,
    Seasons,
    estimate_seasons,
    seasonal_members,
    slow_members,
    trend_members,
)
from .pattern import Pattern, find_pattern
from .polynomial import linear

MIN_VALUES_FOR_INTERVALS = 3
MIN_RATE_FRACTION = 0.25  # occasional sales are never forecast below this fraction of their mean
# Growth is called exponential if the latest values grew or fell by this factor, and an exponential
# curve has an SSE that is this many times lower than a straight line's.
MIN_GROWTH_RATIO, REQUIRED_SSE_RATIO = 2, 5
MIN_GROWTH_VALUES, GROWTH_VALUES = 8, 60

Item = TypeVar("Item")


@dataclass(frozen=True, eq=False, repr=False)
class AutoFit(Fit):
    """The result of `auto`, which averages the forecasts of several simple methods.

    For unevenly spaced times it is a straight line, whose `parameters` are "a" and "b" instead.

    Attributes:
        members: The names of the methods that are averaged.
        weights: The weight of each member in the mean.
        seasons: The period of the seasons that they use, or None if they use none.
        anomalies: The t of each value that was set aside before fitting.

    >>> import basic_port
    >>> basic_port.fit([1, 2, 3, 5], "auto").members
    ['theta', 'line', 'drift', 'damped']
    """

    members: list[str] = field(init=False)
    weights: list[float] = field(init=False)
    seasons: int | None = field(init=False)
    anomalies: list[int] = field(init=False)

    @property
    def _fitted_are_forecasts(self) -> bool:
        return self.series.times is None  # at uneven times, `auto` is a straight line


def auto(series: Series, *, keep_anomalies: bool | None = None) -> AutoFit:
    """Fit several simple methods, and combine their forecasts.

    Args:
        series: Two or more values. If it has no period, one is looked for in the values.
        keep_anomalies: Use every value as it is. Otherwise anomalies are set aside, and the values
            before a lasting step are moved to the new level. The series itself is never changed.
    """
    require_length(series, 2)
    if series.times is not None:
        note = Text(
            "The times are uneven, so this is the straight line of `{method}`.",
            method=MethodName("linear"),
        )
        return linear(series)._converted(AutoFit, method="auto", notes=[note])
    pattern = find_pattern(series, bool(keep_anomalies))
    x, labelled = pattern.cleaned.values, series.period or 1
    period = pattern.periods[0] if pattern.periods else 1 if pattern.closed else labelled
    is_proportional = varies_in_proportion(x, period)
    seasons = [estimate_seasons(x, each, not is_proportional) for each in pattern.periods]
    members = _members(x, seasons, is_proportional, has_period=period > 1)

    lowest = 0.0 if min(series.values) >= 0 else -math.inf
    floor = MIN_RATE_FRACTION * mean(x) if is_intermittent(x) and not seasons else lowest
    level_window = max(period, 3) if is_proportional else 0
    combination = Combination(x, members, weights_of(members, x, period), floor, level_window)
    fitted = _one_step_forecasts(combination, pattern, series.values)
    return AutoFit(
        method="auto",
        series=series,
        parameters={
            "members": [member.name for member in members],
            "weights": combination.weights,
            "seasons": pattern.period,
            "anomalies": pattern.anomalies,
        },
        _equation=Equation("x̂ = Σ w·m", partial(_forecast_at, combination, pattern)),
        fitted=fitted,
        sse=sum_of_squared_errors(series.values, fitted),
        _make_steps=partial(_worked_steps, combination, pattern, seasons[0] if seasons else None),
        notes=_notes(series, combination, pattern),
        _own_warnings=_growth_warnings(x, seasons[0] if seasons else None),
        _interval_model=IntervalModel(
            partial(_standard_errors, combination, pattern),
            interval_quantile,
            "s(h)² = p(h)² + 2·d(h)²",
            Text("The intervals assume that future errors will be like this series' past ones."),
            lowest,
        ),
    )


def _members(
    x: Sequence[float], seasons: Sequence[Seasons], is_proportional: bool, has_period: bool
) -> list[Member]:
    """Return the members. `seasons` is empty, or has those of one period, or of day and week."""
    if not seasons:
        # A trend in months or quarters is less certain than one in years, so add a flat forecast.
        return trend_members(x, NO_SEASONS, with_level=has_period)
    members = trend_members(x, seasons[0].shrunk, with_level=False)
    members += seasonal_members(x, len(seasons[0].values), additive=not is_proportional)
    for own, names in zip(seasons, [("repeat+drift", "steady"), ("week+drift", "steady week")]):
        members += slow_members(x, own, names)
    return members


def _one_step_forecasts(
    combination: Combination, pattern: Pattern, x: Sequence[float]
) -> list[float | None]:
    """Return the forecast of each x(t) from the values before it, at the level that they had."""
    forecasts = combination.past_forecasts(1, 1)[:-1]  # of the second used value to the last
    for step in reversed(pattern.cleaned.steps):
        forecasts[: step.t - 1] = map(step.undone_in, forecasts[: step.t - 1])
    fitted: list[float | None] = [None] * len(x)
    for t in range(pattern.times[0] + 1, len(x) + 1):
        if pattern.is_closed(t):  # it may once have been open, so it repeats its last value
            last_time = t - (pattern.period or 1)
            fitted[t - 1] = x[last_time - 1] if last_time > 0 else 0.0
    for t, forecast in zip(pattern.times[1:], forecasts):
        fitted[t - 1] = forecast
    return fitted


def _forecast_at(combination: Combination, pattern: Pattern, fit: AutoFit, t: int) -> float:
    if pattern.is_closed(t):
        return 0.0
    return combination.combine(
        combination.member_forecasts(pattern.open_times_between(len(fit.series), t))
    )


def _at_open_times(
    pattern: Pattern, times: range, values: Sequence[Item], when_closed: Item
) -> list[Item]:
    """Give each open time the next of the values, and each closed time `when_closed`."""
    remaining = iter(values)
    return [when_closed if pattern.is_closed(t) else next(remaining) for t in times]


def _standard_errors(
    combination: Combination, pattern: Pattern, fit: AutoFit, horizon: int
) -> list[float]:
    require_length(fit.series, MIN_VALUES_FOR_INTERVALS)
    times = range(len(fit.series) + 1, len(fit.series) + horizon + 1)
    errors = [error.combined for error in combination.standard_errors(horizon)]
    return _at_open_times(pattern, times, errors, 0.0)


def _growth_warnings(x: Sequence[float], seasons: Seasons | None) -> list[Text]:
    """Warn if a series grows or falls by a steady percentage, which no member does."""
    y = (seasons.adjust(x) if seasons else x)[-GROWTH_VALUES:]
    if len(y) < MIN_GROWTH_VALUES or min(y) <= 0:
        return []
    times = one_to(len(y))
    (a, b), (log_a, rate) = regression_line(y, 1), regression_line([*map(math.log, y)], 1)
    line_sse = sum_of_squared_errors(y, [a + b * t for t in times])
    curve_sse = sum_of_squared_errors(
        y, [math.exp(min(log_a + rate * t, math.log(max(y)) + 1)) for t in times]
    )
    if abs(rate) * len(y) < math.log(MIN_GROWTH_RATIO) or curve_sse * REQUIRED_SSE_RATIO > line_sse:
        return []
    warning = Text(
        "the series changes by about {percent}% at each step, and these forecasts do not "
        "compound. If you expect that rate to go on, try {offer}",
        percent=NumberText(format_number(100 * math.expm1(rate), 2)),
        offer=Offer("method", "exponential"),
    )
    if seasons:
        return [Text("{warning}, although that curve has no seasons", warning=warning)]
    return [warning]


def _notes(series: Series, combination: Combination, pattern: Pattern) -> list[str]:
    """Return what `auto` has done, in plain words."""
    names = [MethodName(member.name) for member in combination.members]
    notes: list[str] = [
        Text("The forecasts m are those of these methods: {names}.", names=names),
        Text("Each weight w is larger the better its method has forecast this series."),
        _note_on_seasons(series, pattern),
    ]
    if pattern.closed:
        closed = [series.season(season) for season in sorted(pattern.closed)]
        if pattern.period != series.period:  # the calendar has no names for these seasons
            closed = list(map(str, sorted(pattern.closed)))
        notes.append(
            Text(
                "These seasons have been zero in each of the latest periods, and are forecast as "
                "zero: {seasons}.",
                seasons=closed,
            )
        )
    if pattern.anomalies:
        notes.append(
            Text(
                "These values break the pattern, so they were set aside before fitting: {places}. "
                "To keep them in the fit, try {offer}.",
                places=series._describe_values(pattern.anomalies),
                offer=Offer("keep-anomalies", True),
            )
        )
    for step in pattern.cleaned.steps:
        place = series._describe_value(pattern.times[step.t - 1])
        size = format_number(100 * (step.change - 1) if step.is_ratio else step.change, 3)
        change = NumberText("+" * (size[0] != "-") + size + "%" * step.is_ratio)
        notes.append(
            Text(
                "The level made a lasting step of {change}, beginning with the value {place}. The "
                "forecasts follow the new level.",
                change=change,
                place=place,
            )
        )
    if combination.floor > 0:
        notes.append(
            Text(
                "Most values are at or near zero, so each forecast is a mean rate, and not a "
                "likely value."
            )
        )
    first_used = pattern.times[0] - (pattern.period or 1) * bool(pattern.closed)
    if first_used > 1:
        notes.append(
            Text("Only the last {count} values are used.", count=len(series) - pattern.times[0] + 1)
        )
    return notes


def _note_on_seasons(series: Series, pattern: Pattern) -> Text:
    labelled = series.period or 1
    if len(pattern.periods) > 1:
        day, week = pattern.periods
        return Text(
            "Seasons of period {day} (the day) and {week} (the week) are used.", day=day, week=week
        )
    if pattern.period:
        return Text("Seasons of period {period} are used.", period=pattern.period)
    if 2 * labelled > len(series) and labelled > 1:
        return Text(
            "No seasons are used: estimating them needs {count} values.", count=2 * labelled
        )
    return Text("No seasons were detected, so none are used.")


# The worked tables


def _worked_steps(
    combination: Combination, pattern: Pattern, seasons: Seasons | None, fit: AutoFit
) -> list[Step]:
    n, horizon = len(fit.series), fit._horizon or max(fit.series.period or 1, 3)
    open_times = [t for t in range(n + 1, n + horizon + 1) if not pattern.is_closed(t)]
    steps = [_anomalies_step(fit.series, pattern)] if pattern.anomalies else []
    if seasons:
        steps.append(_seasons_step(seasons, pattern))
    steps.append(_members_step(combination))
    if open_times:
        steps.append(_forecasts_step(combination, open_times))
    if open_times and n >= MIN_VALUES_FOR_INTERVALS:
        steps.append(_standard_errors_step(combination, open_times))
    return [*steps, errors_step(fit)]


def _anomalies_step(series: Series, pattern: Pattern) -> Step:
    actual = [series.values[t - 1] for t in pattern.anomalies]
    used = [pattern.cleaned.values[place - 1] for place in pattern.cleaned.anomalies]
    return Step(
        Text("Values set aside"),
        rows=pattern.anomalies,
        columns=[Column("", "x", actual), Column("replacement", Text("used in its place"), used)],
        reason=Text(
            "A typing mistake or a lockdown says nothing about the future, but it would pull "
            "every estimate towards itself. So the fit uses what the other values lead us to "
            "expect there."
        ),
    )


def _seasons_step(seasons: Seasons, pattern: Pattern) -> Step:
    """Return the table of the seasons, which starts with the season of t = 1."""
    neutral = 0 if seasons.additive else 1
    period = len(seasons.values) + len(pattern.closed)
    own_seasons = [(t - 1) % period + 1 for t in pattern.times]  # the fit may begin in any season
    rows, raw, c = zip(*sorted(zip(own_seasons, seasons.values, seasons.shrunk.values)))
    return Step(
        Text("Seasons of the members that keep them fixed"),
        Text(
            "r: as in {method};  c = {neutral} + (r − {neutral})·(1 − 1/F)",
            method=MethodName("decomposition"),
            neutral=neutral,
        ),
        over="s",
        rows=rows,
        columns=[Column("raw", "r", raw), Column("c", "c", c)],
        quantities=[Quantity("F", "F", seasons.f_statistic), Quantity("p", "p", seasons.p_value)],
        reason=Text(
            "Seasonal values that are estimated from few periods hold some noise. So they are "
            "moved towards having no effect, and the further the weaker their F test is."
        ),
    )


def _members_step(combination: Combination) -> Step:
    members = combination.members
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
            Column("weight", Text("weight w"), combination.weights),
            Column("kind", Text("description"), descriptions),
        ],
        reason=Text(
            "No one simple model suits every series, so several are fitted. They differ in how "
            "far they trust the trend and the seasons."
        ),
    )


def _forecasts_step(combination: Combination, times: Sequence[int]) -> Step:
    rows = [combination.member_forecasts(h) for h in one_to(len(times))]
    member_columns = [
        Column(member.name, MethodName(member.name), forecasts)
        for member, forecasts in zip(combination.members, zip(*rows))
    ]
    combined = list(map(combination.combine, rows))
    products = [Calculation("{w} × {m}", w=w, m=m) for w, m in zip(combination.weights, rows[0])]
    return Step(
        Text("Each member's forecast"),
        Text("x̂ = Σ w·m;  if no observation is negative, nor is x̂"),
        Text(
            "x̂({t}) = {products} = {f}",
            t=times[0],
            products=join_texts(products, " + "),
            f=combined[0],
        ),
        rows=times,
        columns=[*member_columns, Column("forecast", "x̂", combined)],
        reason=Text(
            "The errors of different models partly cancel in their mean. A model that has missed "
            "by twice as much as another gets an eighth of its weight."
        ),
    )


def _standard_errors_step(combination: Combination, times: Sequence[int]) -> Step:
    errors = combination.standard_errors(len(times))
    return Step(
        Text("Standard error of each forecast"),
        Text(
            "p: the size of the past errors at the same horizon;  d: the standard deviation of "
            "the members;  s² = p² + 2·d²"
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
