"""Where the smoothers start: the state at t = 0."""

from collections.abc import Sequence
from typing import Any

from ...limits import finite
from ...messages import InputError, Text
from ...numerics.sums import mean
from ...series import Series, as_numbers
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
