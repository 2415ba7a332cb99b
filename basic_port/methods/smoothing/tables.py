"""The worked tables of the smoothing methods."""

from collections.abc import Sequence

from ...messages import Text
from ...result import Fit, errors_of
from ...steps import Column, Quantity, Step, over_time
from ..accuracy import error_measures
from .recursion import History, Rule, State

SHOWN_WEIGHTS = 12


def recursion_formulas(rule: Rule, parts: int) -> list[str]:
    """The forecast, then the updates of the first `parts` of level a, slope b and season c."""
    slope = "b(t − 1)" if rule.phi == 1 else "φ·b(t − 1)"
    expected = "a(t − 1)" if parts == 1 else f"(a(t − 1) + {slope})"
    put, take = (" + ", " − ") if rule.additive else ("·", " / ")
    plain = f"(x(t){take}c(t − L))" if parts == 3 else "x(t)"
    return [
        f"x̂(t) = {expected}{put}c(t − L)" if parts == 3 else f"x̂(t) = {expected}",
        f"a(t) = α·{plain} + (1 − α)·{expected}",
        f"b(t) = β·(a(t) − a(t − 1)) + (1 − β)·{slope}",
        f"c(t) = γ·(x(t){take}a(t)) + (1 − γ)·c(t − L)",
    ][: parts + 1]


def recursion_step(
    x: Sequence[float],
    fitted: Sequence[float | None],
    start: State,
    rule: Rule,
    history: History,
    parts: int,
) -> Step:
    """Each value, its forecast, and the estimates after it."""
    estimates = [
        Column("level", Text("level a"), history.levels),
        Column("slope", Text("slope b"), history.slopes),
        Column("c_new", Text("season c"), history.seasonals),
    ]
    t = 2 if fitted[0] is None else 1
    expected = start.level + rule.phi * start.slope
    plain: float | str = x[t - 1]
    if parts == 3:
        sign = "−" if rule.additive else "/"
        plain = Text("({x} {sign} {c})", x=x[0], sign=sign, c=start.seasonals[0])
    return Step(
        Text("Smoothing, value by value"),
        ";  ".join(recursion_formulas(rule, parts)),
        level_worked("a", t, rule.alpha, plain, expected, history.levels[t - 1]),
        rows=over_time(len(x)),
        columns=[*forecast_columns(x, fitted), *estimates[:parts]],
    )


def level_worked(name: str, t: int, alpha: float, x: float | str, old: float, new: float) -> Text:
    """One weighted mean of a value and the estimate before it."""
    return Text(
        "{name}({t}) = {alpha} × {x} + {rest} × {old} = {new}",
        name=name,
        t=t,
        alpha=alpha,
        x=x,
        rest=1 - alpha,
        old=old,
        new=new,
    )


def forecast_columns(x: Sequence[float], fitted: Sequence[float | None]) -> list[Column]:
    """The values, their one-step forecasts and the errors."""
    errors = errors_of(x, fitted)
    return [Column("", "x", x), Column("fitted", "x̂", fitted), Column("error", "x − x̂", errors)]


def weights_step(alpha: float, n: int) -> Step:
    """The weight of each recent value in the last level."""
    lags = range(min(n, SHOWN_WEIGHTS))
    weights = [alpha * (1 - alpha) ** lag for lag in lags]
    return Step(
        Text("Weights in the forecast"),
        "w(k) = α·(1 − α)^k",
        Text("w({k}) = {a} × {r}^{k} = {w}", k=lags[-1], a=alpha, r=1 - alpha, w=weights[-1]),
        over=Text("lag"),
        rows=lags,
        columns=[Column("weight", "w", weights)],
        quantities=[Quantity("start_weight", Text("weight of the start"), (1 - alpha) ** n)],
    )


def measures_step(fit: Fit) -> Step:
    """The SSE and the course notes' five measures."""
    x, fitted, sse = fit.series.values, fit.fitted, fit.sse
    measures = [Quantity(key, key, value) for key, value in error_measures(x, fitted).items()]
    count = sum(f is not None for f in fitted)
    return Step(
        Text("Errors"),
        "SSE = Σ (x(t) − x̂(t))²",
        Text("MSE = {sse} / {count} = {mse}", sse=sse, count=count, mse=sse / count),
        quantities=[Quantity("sse", "SSE", sse), *measures],
    )
