"""The steps of the methods that fit a line with seasons (the textbook, 2.1.6.2 to 2.1.6.6).

Each function describes one step: its variables, their formulas, and the reasons for them. The
numbers are passed in, because they are the port's own, in whichever arithmetic the user chose.
`procedures.py` puts the steps together for each method.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..annex import subroutines as sub
from ..annex.arithmetic import Store, total
from ..annex.subroutines import SUM_TOLERANCE, Line, Model, Values
from ..messages import Text
from ..numerics.sums import without_noise
from ..result import ChartLine, Column, Display, Shift, Step, StepChart, one_to
from . import mistakes
from .formulas import (
    FOUR_DECIMALS,
    FOUR_FIGURES,
    TWO_DECIMALS,
    Formula,
    Number,
    Variable,
    s,
    season_sum,
    sum_over,
    t,
    window_sum,
)
from .steps import WorkedLine, column_of, regression, repeated, rows_of, worked_step

SEASON_OFFSETS = (1, -1)  # the two ways in which the seasons can be off by one


class Stage(NamedTuple):
    """A step, with the results that later steps read from it."""

    step: Step
    column: Variable
    line: WorkedLine | None = None


def moving_averages(
    source: Variable, symbol: str, key: str, width: int, values: Values, reason: str
) -> Variable:
    """Return the averages of `width` consecutive rows, each written beside the last of them."""
    rows = rows_of(source)
    return Variable(
        symbol,
        window_sum(source, t - (width - 1), t) / width,
        key=key,
        legend=Text("averages {symbol}", symbol=symbol),
        rows=range(rows.start + width - 1, rows.stop),
        values=values,
        digits=TWO_DECIMALS,
        reason=reason,
    )


def averages_step(source: Variable, averages: Variable, title: str, subroutine: int | None) -> Step:
    """Return the table of some averages, beside the column that they average."""
    rows = one_to(rows_of(source)[-1])
    data = [repeated(source, rows)]
    return worked_step(title, [averages], rows=rows, data=data, subroutine=subroutine)


def with_chart_of_averages(step: Step, averages: dict[str, Variable]) -> Step:
    """Return a step that also draws some named columns of averages over the data."""
    rows = one_to(len(step.rows))
    lines = [ChartLine(name, column_of(column, rows).values) for name, column in averages.items()]
    chart = StepChart(Text("Moving averages"), lines, shows_data=True)
    return step._replace(display=step.display._replace(charts=[chart]))


def centred_averages(x: Variable, width: int, values: Values) -> tuple[Step, Variable]:
    """Describe subroutine 8000: averages that stand beside the middle of their values."""
    half = width // 2
    reason = Text(
        "An average over a whole period holds each season once, so the seasons cancel and the "
        "trend remains. Centring it on t lets us compare it with x(t)."
    )
    added: Formula = window_sum(x, t - half, t + half)
    if width % 2 == 0:
        added = x[t - half] / 2 + window_sum(x, t - (half - 1), t + (half - 1)) + x[t + half] / 2
        ends = Text(
            "An even number of values has no middle one, so we take one more and count each end "
            "by half."
        )
        reason = Text("{first} {second}", first=reason, second=ends)
    averages = Variable(
        "M′",
        added / width,
        key="centred",
        legend=Text("centred averages"),
        rows=range(half + 1, len(x.values) - half + 1),
        values=values,
        digits=TWO_DECIMALS,
        reason=reason,
    )
    if width % 2 == 0:
        earlier, later = (
            window_sum(x, t + (shift - half), t + (shift + half - 1)) for shift in (0, 1)
        )
        averages.mistakes = [(mistakes.NOT_CENTRED, each / width) for each in (earlier, later)]
    step = averages_step(x, averages, Text("Centred moving averages of {width}", width=width), None)
    return with_chart_of_averages(step, {Text("centred averages"): averages}), averages


def shifted_line(
    averages: Variable, start: Line, subroutine: int, store: Store
) -> tuple[Step, WorkedLine]:
    """Describe subroutines 2000 and 8400: the line through averages, moved back by their lag."""
    rows = rows_of(averages)
    lag = (rows.start - 1) / 2
    unshifted = sub.regression_line(averages.values, rows.start, store)
    unshifted_line = regression(
        averages,
        unshifted,
        symbols=("a′", "b′"),
        keys=("average_line.a", "average_line.b"),
        reason=Text(
            "The averages hold little but the trend, so we fit a least-squares line to them, each "
            "at its own t, from t = {first} on.",
            first=rows.start,
        ),
    )
    a = Variable(
        "a",
        unshifted_line.a + lag * unshifted_line.b,
        key="start.a",
        values=start.a,
        digits=FOUR_DECIMALS,
        reason=Text(
            "The average at t = {first} is made from x(1) to x({first}), so it describes the "
            "trend at their middle, {lag} steps earlier. To undo that delay, we add the growth of "
            "{lag} steps to the line.",
            first=rows.start,
            lag=lag,
        ),
        mistakes=[(mistakes.NO_SHIFT, unshifted_line.a)],
    )
    b = Variable("b", unshifted_line.b, key="start.b", values=start.b, digits=FOUR_DECIMALS)
    on_line = Variable(
        "",
        unshifted_line.a + unshifted_line.b * t,
        key="average_fitted",
        rows=rows,
        values=[store(unshifted.a + unshifted.b * time) for time in rows],
    )
    differences = Variable(
        "",
        averages[t] - on_line[t],
        key="average_residual",
        heading=Text("difference"),
        rows=rows,
        values=[
            without_noise(average - trend, average)
            for average, trend in zip(averages.values, on_line.values)
        ],
    )
    before = line_layer(unshifted_line, rows[-1], Text("line through the averages"))
    after = line_layer(WorkedLine(a, b), rows[-1], Text("shifted line"))
    step = worked_step(
        Text("Line through the averages, shifted back"),
        [*unshifted_line.working, on_line, differences, a, b],
        data=[Column("", Text("average"), averages.values)],
        results=[unshifted_line.a, unshifted_line.b, a, b],
        display=Display(shift=Shift(before, after, Text("{lag}·b", lag=lag))),
        subroutine=subroutine,
    )
    return step, WorkedLine(a, b)


def trend_of(line: WorkedLine, rows: range) -> Variable:
    """Return the line's value at each time."""
    return Variable(
        "T",
        line.a + line.b * t,
        legend=Text("trend T"),
        rows=rows,
        digits=TWO_DECIMALS,
        mistakes=[(mistakes.TIME_FROM_ZERO, line.a + line.b * (t - 1))],
    )


def line_layer(line: WorkedLine, n: int, legend: str) -> Variable:
    """Return a line's values from t = 1 to n, for the step-by-step chart."""
    return Variable("", line.a + line.b * t, legend=legend, rows=one_to(n))


def _model_layer(line: WorkedLine, c: Variable, rows: range, is_additive: bool = False) -> Display:
    """Return a display that draws the line together with the seasonal values of a step."""
    trend, season = line.a + line.b * t, c.in_season_of(t)
    model = trend + season if is_additive else trend * season
    return Display(drawn=[Variable("", model, legend=Text("trend with seasons"), rows=rows)])


def season_counts(rows: range, period: int) -> Variable:
    """Return how many of some times fall in each season."""
    return Variable("N", season_sum(Number(1), rows, period), rows=one_to(period), over=s)


def off_by_one_mistakes(formula: Formula, period: int) -> list[tuple[str, Formula]]:
    """Return the two mistakes of writing each season's result in the next or the previous row."""
    right = Variable("", formula, rows=one_to(period), over=s)
    return [(mistakes.SEASONS_OFF, right.in_season_of(s + offset)) for offset in SEASON_OFFSETS]


def seasonal_column(
    symbol: str, c: Variable, rows: range, make_formula: Callable[[Formula], Formula]
) -> Variable:
    """Return a column over time. `make_formula` builds its formula from the season's c(s)."""
    wrong = [
        (mistakes.SEASONS_OFF, make_formula(c.in_season_of(t - offset)))
        for offset in SEASON_OFFSETS
    ]
    formula = make_formula(c.in_season_of(t))
    return Variable(symbol, formula, rows=rows, digits=TWO_DECIMALS, mistakes=wrong)


def raw_seasons(stage: str, formula: Formula, values: Values, reason: str) -> Variable:
    """Return the seasonal values r(s) of the "first" or the "final" stage, before normalising."""
    return Variable(
        "r",
        formula,
        key=f"{stage}.raw",
        rows=one_to(len(values)),
        over=s,
        values=values,
        digits=FOUR_DECIMALS,
        reason=reason,
        mistakes=off_by_one_mistakes(formula, len(values)),
    )


def ratios_of_sums(
    stage: str, x: Variable, trend: Formula, rows: range, values: Values
) -> Variable:
    """Return each season's sum of observations divided by its sum of trend values."""
    period = len(values)
    reason = Text(
        "Dividing a season's observations by the trend at the same times shows how far above or "
        "below the trend that season runs: 1.2 means 20% above."
    )
    formula = season_sum(x[t], rows, period) / season_sum(trend, rows, period)
    raw = raw_seasons(stage, formula, values, reason)
    mean_ratio = season_sum(x[t] / trend, rows, period) / season_counts(rows, period)[s]
    raw.mistakes = [(mistakes.MEAN_OF_RATIOS, mean_ratio), *raw.mistakes]
    return raw


def seasonal_title(stage: str, is_additive: bool = False) -> Text:
    """Return the title of the "first" or the "final" seasonal values."""
    if is_additive:
        return Text("First seasonal terms") if stage == "first" else Text("Final seasonal terms")
    return Text("First seasonal factors") if stage == "first" else Text("Final seasonal factors")


def _sum_of(column: Variable, key: str, store: Store) -> Variable:
    added = without_noise(total(column.values, store), total(map(abs, column.values)))
    formula = sum_over(s, rows_of(column), column[s])
    return Variable("", formula, key=key, values=added, digits=column.digits)


def _normalised_seasons(
    stage: str, formula: Formula, raw: Variable, values: Values, reason: str
) -> Variable:
    return Variable(
        "c",
        formula,
        key=f"{stage}.c",
        legend="c",
        rows=raw.rows,
        over=s,
        values=values,
        digits=raw.digits,
        reason=reason,
        mistakes=[(mistakes.NOT_NORMALISED, raw[s])],
    )


def _rescaled_coefficient(stage: str, old: Variable, formula: Formula, value: float) -> Variable:
    wrong = [(mistakes.LINE_NOT_RESCALED, old)]
    key = f"{stage}.{old.symbol}"
    return Variable(
        old.symbol, formula, key=key, values=value, digits=FOUR_DECIMALS, mistakes=wrong
    )


def normalised_factors(
    stage: str,
    working: Sequence[Variable],
    model: Model,
    line: WorkedLine | None,
    subroutine: int | None,
    store: Store,
    times: range = range(0),
) -> Stage:
    """Describe the end of subroutines 3000 and 8200: the factors are scaled to add up to L.

    Args:
        stage: "first" or "final".
        working: The variables that lead to the raw factors, which are the last of them.
        model: The factors after scaling, and the line that goes with them.
        line: The line before scaling, or None if there is none to correct.
        subroutine: The subroutine that does the step.
        store: The arithmetic of the sums.
        times: The times of the data, at which the line is drawn.
    """
    raw, period = working[-1], Number(len(model.c), "L")
    raw_sum = _sum_of(raw, f"{stage}.raw_sum", store)
    is_scaled = abs(len(model.c) - raw_sum.values) > SUM_TOLERANCE
    if is_scaled:
        reason = Text(
            "Over a whole period the seasons must cancel out, so we scale the factors to add up "
            "to L, the number of seasons."
        )
    else:
        reason = Text(
            "The factors must add up to L. These already do, to within 0.00001, so nothing needs "
            "correcting."
        )
    c = _normalised_seasons(
        stage, raw[s] * period / raw_sum if is_scaled else raw[s], raw, model.c, reason
    )
    working = [*working, raw_sum, c, _sum_of(c, f"{stage}.sum", store)]
    if line is not None:
        a, b = (
            _rescaled_coefficient(stage, old, old * raw_sum / period if is_scaled else old, value)
            for old, value in zip((line.a, line.b), model[:2])
        )
        if is_scaled:
            a.reason = Text(
                "The factors are multiplied by L / Σr, so we multiply a and b by Σr / L, and the "
                "product (a + b·t)·c(s) stays as it was."
            )
        working, line = [*working, a, b], WorkedLine(a, b)
    display = line and _model_layer(line, c, times)
    step = worked_step(seasonal_title(stage), working, display=display, subroutine=subroutine)
    return Stage(step, c, line)


def factors_about_line(
    stage: str, x: Variable, line: WorkedLine, model: Model, store: Store
) -> Stage:
    """Describe subroutine 3000: each season's ratio to a line, normalised."""
    trend = trend_of(line, rows_of(x))
    values = sub.ratios_to_line(x.values, len(model.c), line.a.values, line.b.values, store)
    raw = ratios_of_sums(stage, x, trend[t], rows_of(x), values)
    if stage == "final":
        raw.reason = Text(
            "The factors must suit the final line, so we again divide each season's observations "
            "by the trend at the same times."
        )
    return normalised_factors(stage, [trend, raw], model, line, 3000, store, rows_of(x))


def terms_about_line(
    stage: str, x: Variable, line: WorkedLine, differences: Values, model: Model, store: Store
) -> Stage:
    """Describe the additive counterpart of 3000: each season's mean difference from a line."""
    rows, period = rows_of(x), Number(len(model.c), "L")
    trend, counts = trend_of(line, rows), season_counts(rows, len(model.c))
    reason = Text(
        "The mean distance of a season's N(s) values from the trend is the amount that the season "
        "adds or takes away."
    )
    formula = season_sum(x[t] - trend[t], rows, len(model.c)) / counts[s]
    raw = raw_seasons(stage, formula, differences, reason)
    raw.digits = TWO_DECIMALS
    raw_sum = _sum_of(raw, f"{stage}.raw_sum", store)
    reason = Text(
        "The seasons must not change a period's total, so we subtract their mean to make them "
        "add up to zero."
    )
    c = _normalised_seasons(stage, raw[s] - raw_sum / period, raw, model.c, reason)
    a = _rescaled_coefficient(stage, line.a, line.a + raw_sum / period, model.a)
    a.reason = Text(
        "The mean that was taken from the seasonal terms is added to a, so that a + b·t + c(s) "
        "stays as it was."
    )
    b = _rescaled_coefficient(stage, line.b, line.b, model.b)
    working = [trend, counts, raw, raw_sum, c, _sum_of(c, f"{stage}.sum", store), a, b]
    display = _model_layer(WorkedLine(a, b), c, rows, is_additive=True)
    step = worked_step(seasonal_title(stage, is_additive=True), working, display=display)
    return Stage(step, c, WorkedLine(a, b))


def adjusted_series(
    x: Variable, c: Variable, values: Values, *, is_additive: bool = False, key: str = "adjusted"
) -> tuple[Step, Variable]:
    """Describe the start of subroutine 4000: the series with its seasons taken out."""
    rows = rows_of(x)
    y = seasonal_column(
        "y", c, rows, lambda season: x[t] - season if is_additive else x[t] / season
    )
    y.key, y.values, y.legend = key, values, Text("adjusted series y")
    y.reason = Text(
        "Taking each season's effect out of its observations leaves the trend and the noise. "
        "Unlike a moving average, this keeps a value for every t."
    )
    return worked_step(Text("Seasonally adjusted series"), [y], data=[repeated(x, rows)]), y


def line_through_adjusted(y: Variable, values: Line) -> tuple[Step, WorkedLine]:
    """Describe subroutine 2500 on the adjusted series."""
    reason = Text(
        "With the seasons gone, the least-squares line can use every observation, so it estimates "
        "the trend better than the averages did. It is the line with the lowest sum of squared "
        "distances from the points."
    )
    line = regression(y, values, keys=("adjusted_line.a", "adjusted_line.b"), reason=reason)
    title = Text("Line through the adjusted series")
    display = Display(drawn=[line_layer(line, len(y.values), Text("new line"))])
    step = worked_step(
        title, line.working, results=[line.a, line.b], display=display, subroutine=2500
    )
    return step, line


def best_factors(stage: str, x: Variable, line: WorkedLine, values: Values, store: Store) -> Stage:
    """Describe subroutine 6000: the factors with the lowest SSE for a given line."""
    rows, period, seasons = rows_of(x), len(values), one_to(len(values))
    unconstrained, weights = sub.unconstrained_factors(
        x.values, period, line.a.values, line.b.values, store
    )
    trend = trend_of(line, rows)
    weight = Variable(
        "E",
        1 / season_sum(trend[t] ** 2, rows, period),
        key=f"{stage}.e",
        rows=seasons,
        over=s,
        values=weights,
        digits=FOUR_FIGURES,
    )
    reason = Text(
        "With the line held fixed, D(s) is the factor that gives its own season the lowest SSE."
    )
    raw = raw_seasons(
        stage, weight[s] * season_sum(trend[t] * x[t], rows, period), unconstrained, reason
    )
    raw.symbol = "D"  # as in the textbook
    raw.mistakes = ()  # the seasons' mistake is named on c(s), which is what a lab asks for
    raw_sum, weight_sum = _sum_of(raw, f"{stage}.raw_sum", store), _sum_of(weight, "", store)
    multiplier = Variable(
        "μ",
        (Number(period, "L") - raw_sum) / weight_sum,
        key=f"{stage}.mu",
        values=(period - raw_sum.values) / weight_sum.values,
        digits=FOUR_FIGURES,
        reason=Text(
            "But the factors must add up to L, so each season gets a share μ·E(s) of the "
            "difference L − ΣD, where the Lagrange multiplier μ is the correction for each unit "
            "of weight."
        ),
    )
    reason = Text("The weight E(s) is largest where a change of factor raises the SSE least.")
    formula = raw[s] + multiplier * weight[s]
    c = _normalised_seasons(stage, formula, raw, values, reason)
    c.mistakes = [*c.mistakes, *off_by_one_mistakes(formula, period)]
    added = _sum_of(c, f"{stage}.sum", store)
    step = worked_step(
        seasonal_title(stage),
        [trend, weight, raw, raw_sum, weight_sum, multiplier, c, added],
        results=[multiplier, raw_sum, added],
        display=_model_layer(line, c, rows),
        subroutine=6000,
    )
    return Stage(step, c)


def best_line(x: Variable, c: Variable, values: Line) -> tuple[Step, WorkedLine]:
    """Describe subroutine 7000: the line with the lowest SSE for given factors."""
    rows = rows_of(x)
    factor = seasonal_column("c", c, rows, lambda season: season)
    factor.digits = None  # it is only copied
    factor.reason = Text("With t in season s, c(t) is that season's factor c(s).")
    f = factor[t]
    cc, tcc, ttcc, cx, tcx = sums = [
        Variable("", sum_over(t, rows, term), digits=FOUR_DECIMALS)
        for term in (f**2, t * f**2, t**2 * f**2, f * x[t], t * f * x[t])
    ]
    b = Variable(
        "b",
        (cc * tcx - tcc * cx) / (cc * ttcc - tcc**2),
        key="final.b",
        values=values.b,
        digits=FOUR_DECIMALS,
        reason=Text(
            "With the factors held fixed, the SSE is lowest where its derivatives in a and b are "
            "zero: a·Σc² + b·Σ(t·c²) = Σ(c·x) and a·Σ(t·c²) + b·Σ(t²·c²) = Σ(t·c·x). Eliminating "
            "a gives b, and the first equation then gives a."
        ),
    )
    intercept = (cx - b * tcc) / cc
    wrong = [(mistakes.TIME_FROM_ZERO, intercept + b)]
    a = Variable(
        "a", intercept, key="final.a", values=values.a, digits=FOUR_DECIMALS, mistakes=wrong
    )
    title = Text("Best line for these factors")
    line = WorkedLine(a, b)
    drawn = [line_layer(line, len(rows), Text("new line")), *_model_layer(line, c, rows).drawn]
    step = worked_step(
        title, [factor, *sums, b, a], results=[a, b], display=Display(drawn=drawn), subroutine=7000
    )
    return step, line


def line_with_seasons(
    line: WorkedLine, c: Variable, is_additive: bool, rows: range
) -> list[Variable]:
    """Return the trend and the model's value at some times."""
    trend = trend_of(line, rows)
    model = seasonal_column(
        "x̂", c, rows, lambda season: trend[t] + season if is_additive else trend[t] * season
    )
    return [trend, model]
