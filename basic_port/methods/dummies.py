"""The method `dummies`: regression on time and seasonal dummies (the course notes, chapter 7).

The dummy Qj is 1 in season j and 0 in the others. Season 1 is the baseline, and has none. The full
model gives each of the other seasons its own intercept and its own slope:

    x(t) = α₀ + α₁·t + α₂·t² + Σβⱼ·Qj + Σγⱼ·t·Qj,  for j = 2 to L

Its terms are named "1", "t", "t2", "Q2", "tQ2" and so on. Backward elimination then drops the least
significant term and fits again, until all the remaining terms are significant.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from ..limits import require_at_most, require_fraction, require_list, require_one_of
from ..messages import MethodName, Text
from ..numerics.distributions import f_p_value
from ..numerics.least_squares import ExactVector, NormalEquations, exact_vector
from ..numerics.sums import total
from ..result import ChartLine, Column, Equation, Fit, Quantity, Step, StepChart, one_to
from ..series import Series
from ..worked.steps import errors_step
from .checks import require_length, require_period, require_searchable_length
from .intervals import regression_interval_model

MAX_SEASONS = 60
MAX_DRAWN_SEASONS = 6  # the lines of more seasons could not be told apart in a chart


class Term(NamedTuple):
    """One regressor: t to some power, multiplied by the dummy of a season."""

    power: int
    season: int  # 0 means that the term has no dummy, and so applies in every season

    def at(self, t: int, period: int) -> int:
        """Return the term's value at time t."""
        return t**self.power if self.season in (0, (t - 1) % period + 1) else 0


class Regression(NamedTuple):
    """One fitted regression. Each list has an item for each term. A perfect fit has no t values."""

    coefficients: list[float]
    standard_errors: list[float]
    t_values: list[float | None]
    p_values: list[float]
    sse: float


@dataclass(frozen=True, eq=False, repr=False)
class DummiesFit(Fit):
    """A regression on time and seasonal dummies. Each list has one item for each term.

    Attributes:
        terms: The terms that were kept, such as "1", "t", "t2", "Q3" and "tQ3".
        coefficients: The least-squares estimates.
        standard_errors: The standard errors of the estimates.
        t_values: Each estimate over its standard error, or None in a perfect fit.
        p_values: The two-sided p-values of those t values.

    >>> import basic_port
    >>> fit = basic_port.fit([30, 10, 30, 10], "dummies", period=2, terms=["Q2"])
    >>> fit.terms, fit.coefficients
    (['1', 'Q2'], [30.0, -20.0])
    """

    terms: list[str] = field(init=False)
    coefficients: list[float] = field(init=False)
    standard_errors: list[float] = field(init=False)
    t_values: list[float | None] = field(init=False)
    p_values: list[float] = field(init=False)


def dummies(
    series: Series, *, terms: Sequence[str] | None = None, significance: float = 0.05
) -> DummiesFit:
    """Fit a regression on t, t², seasonal dummies, and the dummies times t.

    Args:
        series: At least two periods of values, and more values than there are terms to start from.
        terms: The names of the terms to use, such as ["t", "Q3", "tQ8"]. The constant is always
            included. By default the terms are chosen by backward elimination.
        significance: Backward elimination drops the terms whose p-value is above this.
    """
    period, x, n = require_period(series, cycles=2), series.values, len(series)
    require_searchable_length(series)
    require_at_most(
        period, MAX_SEASONS, Text("seasons for `{method}`", method=MethodName("dummies"))
    )
    candidates = _starting_terms(period, terms)
    # No p-value is above 1, so terms that the user has named are never dropped.
    significance = require_fraction("--significance", significance) if terms is None else 1.0
    require_length(series, len(candidates) + 1)

    names = list(candidates)
    columns = [ExactVector([term.at(t, period) for t in one_to(n)]) for term in candidates.values()]
    equations = NormalEquations(columns, exact_vector(x))
    kept, regression, dropped = _eliminate_backwards(equations, n, len(candidates), significance)
    chosen = {names[i]: candidates[names[i]] for i in kept}

    total_squares = float(equations.solve([0]).sse)  # the SSE of the constant alone
    steps = [_elimination_step(names, dropped, significance)] if dropped else []
    steps.append(_coefficients_step(list(chosen), regression))
    steps.append(_anova_step(total_squares, regression.sse, len(kept) - 1, n))
    return DummiesFit(
        method="dummies",
        series=series,
        parameters={
            "terms": list(chosen),
            "coefficients": regression.coefficients,
            "standard_errors": regression.standard_errors,
            "t_values": regression.t_values,
            "p_values": regression.p_values,
        },
        _equation=Equation(_equation_template(list(chosen)), partial(_forecast_at, chosen, period)),
        fitted=[_model_value(chosen, regression.coefficients, period, t) for t in one_to(n)],
        sse=regression.sse,
        _make_steps=_errors_steps,
        _early_steps=steps,
        _interval_model=regression_interval_model(
            equations.solve(kept), partial(_regressors, chosen, period), n
        ),
        notes=[Text("Qj is 1 in season j and 0 in the others. Season 1 is that of t = 1.")],
    )


def _model_value(
    terms: dict[str, Term], coefficients: Sequence[float], period: int, t: int
) -> float:
    return total(b * term.at(t, period) for term, b in zip(terms.values(), coefficients))


def _forecast_at(terms: dict[str, Term], period: int, fit: DummiesFit, t: int) -> float:
    return _model_value(terms, fit.coefficients, period, t)


def _regressors(terms: dict[str, Term], period: int, fit: DummiesFit, t: int) -> ExactVector:
    return ExactVector([term.at(t, period) for term in terms.values()])


def _equation_template(names: list[str]) -> str:
    parts = ["{coefficients[0]}"]
    for i, name in enumerate(names[1:], 1):
        symbol = name.replace("tQ", "t·Q").replace("t2", "t^2")
        parts.append(f"{{coefficients[{i}]}}·{symbol}")
    return "x(t) = " + " + ".join(parts)


def _all_terms(period: int) -> dict[str, Term]:
    """Return the terms of the full model, by name."""
    seasons = range(2, period + 1)
    return {
        "1": Term(0, 0),
        "t": Term(1, 0),
        "t2": Term(2, 0),
        **{f"Q{season}": Term(0, season) for season in seasons},
        **{f"tQ{season}": Term(1, season) for season in seasons},
    }


def _starting_terms(period: int, wanted: Sequence[str] | None) -> dict[str, Term]:
    """Return the constant and the wanted terms, or all the terms if `wanted` is None.

    The names may come as a list, or in one string with spaces or commas between them.
    """
    terms = _all_terms(period)
    if wanted is None:
        return terms
    if not isinstance(wanted, str):
        wanted = " ".join(map(str, require_list("--terms", wanted)))
    names = wanted.replace(",", " ").split()
    for name in names:
        require_one_of("--terms", name, terms)
    return {name: term for name, term in terms.items() if name in ("1", *names)}


def _regress(equations: NormalEquations, n: int, kept: list[int]) -> Regression:
    """Fit the terms whose indices are in `kept`, and test whether each coefficient is zero."""
    coefficients, inverse_diagonal, sse, _ = equations.solve(kept)  # the diagonal of (X′X)⁻¹
    residual_df = n - len(kept)
    errors = [math.sqrt(sse / residual_df * entry) for entry in inverse_diagonal]
    t_values = [float(b) / error if error else None for b, error in zip(coefficients, errors)]
    # In a perfect fit, a coefficient of zero gets the p-value 1, and any other gets 0.
    p_values = [
        float(b == 0) if t is None else f_p_value(t * t, 1, residual_df)
        for b, t in zip(coefficients, t_values)
    ]
    return Regression(list(map(float, coefficients)), errors, t_values, p_values, float(sse))


def _eliminate_backwards(
    equations: NormalEquations, n: int, term_count: int, significance: float
) -> tuple[list[int], Regression, list[tuple[int, float]]]:
    """Drop the least significant term and fit again, until all the terms are significant.

    Return the indices of the kept terms, their regression, and the index and p-value of each
    dropped term. The constant, whose index is 0, is never dropped.
    """
    kept = list(range(term_count))
    dropped: list[tuple[int, float]] = []
    while True:
        regression = _regress(equations, n, kept)
        p_value, weakest = max(zip(regression.p_values[1:], kept[1:]), default=(0.0, 0))
        if p_value <= significance:
            return kept, regression, dropped
        kept.remove(weakest)
        dropped.append((weakest, p_value))


def _errors_steps(fit: Fit) -> list[Step]:
    step, n = errors_step(fit), len(fit.series)
    if (fit.series.period or 1) > MAX_DRAWN_SEASONS:
        return [step]
    chart = StepChart(
        Text("The line of each season"), season_lines(fit, one_to(n)), shows_data=True
    )
    return [step._replace(display=step.display._replace(charts=[chart]))]


def season_lines(fit: Fit, times: range) -> list[ChartLine]:
    """Return, for each season, what the model would give if all of some times were in it."""
    period, names = fit.series.period or 1, fit.parameters["terms"]
    terms = _starting_terms(period, None)
    lines = []
    for season in one_to(period):
        own = [
            (coefficient, terms[name].power)
            for name, coefficient in zip(names, fit.parameters["coefficients"])
            if terms[name].season in (0, season)
        ]
        values = [total(coefficient * t**power for coefficient, power in own) for t in times]
        lines.append(ChartLine(f"s = {season}", values))
    return lines


def _elimination_step(
    names: list[str], dropped: list[tuple[int, float]], significance: float
) -> Step:
    return Step(
        Text("Backward elimination"),
        Text("drop the term with the largest p above {level}, and fit again", level=significance),
        over="#",
        rows=one_to(len(dropped)),
        columns=[
            Column("dropped", Text("term"), [names[i] for i, _ in dropped]),
            Column("dropped_p", "p", [p for _, p in dropped]),
        ],
        reason=Text(
            "A term with a large p-value could well be zero, and keeping it would only fit noise. "
            "Terms are dropped one at a time, because dropping one changes the p-values of the "
            "others."
        ),
    )


def _coefficients_step(names: list[str], regression: Regression) -> Step:
    b, error, t = regression.coefficients[0], regression.standard_errors[0], regression.t_values[0]
    return Step(
        Text("Least-squares coefficients"),
        "b = (X′X)⁻¹·X′x;  t = b / s(b)",
        Text("t = {b} / {s} = {t}", b=b, s=error, t=t) if t is not None else "",
        over=Text("term"),
        rows=names,
        columns=[
            Column("coef", Text("coefficient"), regression.coefficients),
            Column("se", Text("standard error"), regression.standard_errors),
            Column("t", "t", regression.t_values),
            Column("p", "p", regression.p_values),
        ],
        is_result=True,
        reason=Text(
            "A dummy is 1 in its own season and 0 in the others, so its coefficient is that "
            "season's difference from the first one. The p-value is the probability of a "
            "coefficient this far from zero if the term had no effect."
        ),
    )


def _anova_step(sst: float, sse: float, k: int, n: int) -> Step:
    """Return the analysis of variance for the total sum of squares `sst`, and k regressors."""
    residual_df = n - k - 1
    explained = (sst - sse) / k if k else None  # these two are mean squares
    unexplained = sse / residual_df
    f = explained / unexplained if explained is not None and unexplained else None
    return Step(
        Text("Analysis of variance"),
        "F = (SSR / k) / (SSE / (n − k − 1));  R² = SSR / SST",
        Text("F = {u} / {v} = {f}", u=explained, v=unexplained, f=f) if f is not None else "",
        over=Text("source"),
        rows=[Text("regression"), Text("residuals"), Text("total")],
        columns=[
            Column("df", Text("degrees of freedom"), [k, residual_df, n - 1]),
            Column("ss", Text("sum of squares"), [sst - sse, sse, sst]),
            Column("ms", Text("mean square"), [explained, unexplained, None]),
        ],
        quantities=[
            Quantity("F", "F", f),
            Quantity("p_F", "p", None if f is None else f_p_value(f, k, residual_df)),
            Quantity("R2", "R²", 1 - sse / sst if sst else None),
        ],
        is_result=True,
        reason=Text(
            "The variation of the series is split into what the regression explains and what it "
            "leaves. A large F says that the terms together explain more than chance would."
        ),
    )
