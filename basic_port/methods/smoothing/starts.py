"""Where the smoothers start: the state at t = 0."""

from collections.abc import Sequence
from typing import Any

from ...annex.arithmetic import total
from ...limits import MAX_PERIOD, finite, whole
from ...messages import InputError, Text
from ...numerics.sums import mean
from ...series import Series, as_numbers
from ...steps import Column, Quantity, Step, over_time
from ..checks import need_period
from ..seasonal.additive import additive as additive_fit
from ..seasonal.annex_fits import traditional
from .recursion import State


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


def winters_start(
    series: Series,
    additive: bool,
    level: float | None,
    slope: float | None,
    seasonals: Sequence[float] | None,
    start_period: int | None,
) -> tuple[State, list[str], list[Step]]:
    """Winters' start, with its notes and, if it was given for a finer period, its table."""
    is_complete = level is not None and slope is not None and seasonals is not None
    if start_period is not None:
        start_period = whole("--start-period", start_period, 2, MAX_PERIOD)
        if not is_complete or start_period % need_period(series, cycles=0):
            raise InputError(
                "--start-period must be a multiple of the period, and needs --level, --slope and "
                "--seasonals"
            )
    if seasonals is not None:
        seasonals = checked_seasonals(
            seasonals, start_period or need_period(series, cycles=0), additive
        )
    default, origin = (State(0.0), "") if is_complete else annex_start(series, additive)
    start, notes = started(default, origin, level=level, slope=slope, seasonals=seasonals)
    if start_period is None:
        return start, notes, []
    coarse, step = _added_up(start, start_period // need_period(series, cycles=0), additive)
    return (
        coarse,
        [Text("The start is given for a period of {period}.", period=start_period)],
        [step],
    )


def _added_up(fine: State, count: int, additive: bool) -> tuple[State, Step]:
    """The start for the sums of `count` values, as quarters are of months (exercise 2.4.12)."""
    level = count * fine.level - fine.slope * count * (count - 1) / 2
    slope, join = count * count * fine.slope, total if additive else mean
    seasonals = [join(fine.seasonals[s : s + count]) for s in range(0, len(fine.seasonals), count)]
    return State(level, slope, seasonals), Step(
        Text("The start, for sums of m = {count} values", count=count),
        "a′ = m·a − b·m·(m − 1)/2;  b′ = m²·b;  c′ = Σc" + ("" if additive else " / m"),
        Text("b′ = {square} × {b} = {slope}", square=count * count, b=fine.slope, slope=slope),
        over="s",
        rows=over_time(len(seasonals)),
        columns=[Column("start.c", "c′", seasonals)],
        quantities=[Quantity("start.a", "a′", level), Quantity("start.b", "b′", slope)],
        is_result=True,
    )


def annex_start(series: Series, additive: bool) -> tuple[State, str]:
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


def checked_seasonals(given: Sequence[float], period: int, additive: bool) -> list[float]:
    """The seasonals that a user gave, one for each season."""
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
