"""The worked solutions of the annex's three programs, of their variants, and of `additive`.

Each function lists a method's steps in the textbook's order. `seasonal_steps.py` describes the
steps themselves. The methods pass in what they computed, so every table shows their own numbers.
"""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from ..annex import subroutines as sub
from ..annex.arithmetic import Store
from ..annex.programs import Run
from ..annex.subroutines import Line, Model, Values
from ..messages import Text
from ..result import Column, Fit, Step, one_to
from .formulas import FOUR_DECIMALS, Variable, s, season_sum, t
from .seasonal_steps import (
    Stage,
    adjusted_series,
    averages_step,
    best_factors,
    best_line,
    centred_averages,
    factors_about_line,
    line_through_adjusted,
    line_with_seasons,
    moving_averages,
    normalised_factors,
    ratios_of_sums,
    raw_seasons,
    season_counts,
    shifted_line,
    terms_about_line,
    trend_of,
    with_chart_of_averages,
)
from .steps import WorkedLine, column_of, errors_step, repeated, rows_of, sse_by_pass, worked_step


class Solution(NamedTuple):
    """A method's steps as far as its final model, and that model's line and seasonal values."""

    steps: list[Step]
    line: WorkedLine
    c: Variable


def _ending_in(steps: Sequence[Step], final: Stage) -> Solution:
    assert final.line is not None
    return Solution([*steps, final.step], final.line, final.column)


def starting_line(
    x: Variable, first: Values, second: Values, start: Line, store: Store
) -> tuple[list[Step], WorkedLine]:
    """Return the moving averages, and the first line, which is drawn through the last of them."""
    period = len(x.values) - len(first) + 1
    reason = Text(
        "One period is a whole round of the seasons, such as a year. An average over exactly one "
        "period holds each season once, so the high and the low seasons cancel and the trend "
        "shows. A shorter or a longer average would count some seasons more than others."
    )
    averages = moving_averages(x, "M", "m1", period, first, reason)
    steps = [averages_step(x, averages, Text("Moving averages of {width}", width=period), 1000)]
    drawn: dict[str, Variable] = {Text("first averages"): averages}
    if second:
        reason = Text(
            "When the seasons multiply a rising or falling trend, their swing changes with time, "
            "so one average leaves a small ripple. That ripple repeats each period, so a second "
            "average over one period removes it."
        )
        source, averages = averages, moving_averages(averages, "M2", "m2", period, second, reason)
        steps.append(averages_step(source, averages, Text("Second moving averages"), 1200))
        drawn[Text("second averages")] = averages
    steps[-1] = with_chart_of_averages(steps[-1], drawn)
    shift, line = shifted_line(averages, start, 2000 if second else 8400, store)
    return [*steps, shift], line


def traditional(x: Variable, run: Run, store: Store) -> Solution:
    """Return the steps of the textbook's 2.1.6.3."""
    assert run.start and run.first
    start_steps, start = starting_line(x, run.averages, run.second, run.start, store)
    first = factors_about_line("first", x, start, run.first, store)
    adjusting, y = adjusted_series(x, first.column, run.last.adjusted)
    refitting, line = line_through_adjusted(y, run.last.line)
    final = factors_about_line("final", x, line, run.last.model, store)
    return _ending_in(
        [*start_steps, first.step, adjusting._replace(subroutine=4000), refitting], final
    )


def improved(x: Variable, run: Run, store: Store) -> Solution:
    """Return the steps of the textbook's 2.1.6.5."""
    assert run.start and run.first
    start_steps, start = starting_line(x, run.averages, run.second, run.start, store)
    first = best_factors("first", x, start, run.first.c, store)
    refitting, line = best_line(x, first.column, run.last.line)
    final = best_factors("final", x, line, run.last.model.c, store)
    return Solution([*start_steps, first.step, refitting, final.step], line, final.column)


def shiskin(x: Variable, run: Run, store: Store) -> Solution:
    """Return the steps of the textbook's 2.1.6.4, as the annex programs it."""
    steps, smoothed = _shiskin_smoothing(x, run, store)
    shift, line = shifted_line(smoothed, run.last.line, 8400, store)
    return _ending_in([*steps, shift], factors_about_line("final", x, line, run.last.model, store))


def _shiskin_smoothing(x: Variable, run: Run, store: Store) -> tuple[list[Step], Variable]:
    """Return Shiskin's first four steps, which end in the averages of the adjusted series."""
    period, window = len(run.first_factors), len(x.values) - len(run.last.averages) + 1
    centring, centred = centred_averages(x, period, run.averages)
    ratios = sub.ratios_to_averages(x.values, run.averages, period, store)
    raw = ratios_of_sums("first", x, centred[t], rows_of(centred), ratios)
    factors = Model(0, 0, list(run.first_factors))
    first = normalised_factors("first", [raw], factors, None, 8200, store)
    adjusting, y = adjusted_series(x, first.column, run.last.adjusted)
    reason = Text(
        "The adjusted series still holds noise, which a short average smooths away. It need not "
        "span a period, because the seasons are already gone."
    )
    smoothed = moving_averages(y, "M", "smoothed", window, run.last.averages, reason)
    # The textbook writes each average at the t of its last value, and not at its centre.
    last_times = [time + period // 2 if time in rows_of(centred) else None for time in rows_of(x)]
    textbook_times = Column("", Text("textbook's t"), last_times)
    steps = [
        centring._replace(subroutine=8000, columns=[*centring.columns, textbook_times]),
        first.step,
        adjusting._replace(subroutine=4000),
        averages_step(y, smoothed, Text("Moving averages of {width}", width=window), 1000),
    ]
    return steps, smoothed


def basic_shiskin(x: Variable, run: Run, ratios: Values, store: Store) -> Solution:
    """Return the six steps of 2.1.6.4. `ratios` are the second factors before normalising."""
    steps, smoothed = _shiskin_smoothing(x, run, store)
    lag = (rows_of(smoothed).start - 1) // 2
    rows = range(lag + 1, len(x.values) - lag + 1)
    raw = ratios_of_sums("final", x, smoothed[t + lag], rows, ratios)
    final = normalised_factors("final", [raw], run.last.model, None, None, store)
    adjusted = sub.adjusted_line(x.values, run.last.model.c, store).adjusted
    adjusting, y = adjusted_series(x, final.column, adjusted, key="final.adjusted")
    refitting, line = line_through_adjusted(y, run.last.line)
    return Solution([*steps, final.step, adjusting, refitting], line, final.column)


PROGRAMS = {"traditional": traditional, "improved": improved, "shiskin": shiskin}

MeanRatios = tuple[Values, Values]  # each value's ratio to a line, and each season's mean of those


def plain_mean(
    x: Variable, run: Run, first: MeanRatios, final: MeanRatios, store: Store
) -> Solution:
    """Return the steps of 2.1.6.3 with each season's plain mean of its ratios."""
    assert run.start and run.first
    start_steps, start = starting_line(x, run.averages, run.second, run.start, store)
    first_ratios, first_stage = _mean_of_ratios("first", x, start, first, run.first, store)
    adjusting, y = adjusted_series(x, first_stage.column, run.last.adjusted)
    refitting, line = line_through_adjusted(y, run.last.line)
    final_ratios, final_stage = _mean_of_ratios("final", x, line, final, run.last.model, store)
    steps = [*start_steps, first_ratios, first_stage.step, adjusting, refitting, final_ratios]
    return _ending_in(steps, final_stage)


def _mean_of_ratios(
    stage: str, x: Variable, line: WorkedLine, computed: MeanRatios, model: Model, store: Store
) -> tuple[Step, Stage]:
    rows, period = rows_of(x), len(model.c)
    trend = trend_of(line, rows)
    trend.values = [line.a.values + line.b.values * time for time in rows]
    ratios = Variable(
        "q",
        x[t] / trend[t],
        key=f"{stage}.ratio",
        rows=rows,
        values=computed[0],
        digits=FOUR_DECIMALS,
        reason=Text("Each observation over the trend is one estimate of its season's factor."),
    )
    data = [repeated(x, rows), column_of(trend, rows)._replace(heading="a + b·t")]
    table = worked_step(Text("Ratios to the line"), [trend, ratios], data=data)
    counts = season_counts(rows, period)
    reason = Text("The mean of a season's N(s) estimates is steadier than any one of them.")
    raw = raw_seasons(stage, season_sum(ratios[t], rows, period) / counts[s], computed[1], reason)
    return table, normalised_factors(stage, [counts, raw], model, line, None, store, rows)


class AdditiveRun(NamedTuple):
    """What the additive procedure computes on the way to its final model."""

    averages: Values
    start: Line
    first_differences: Values
    first: Model
    adjusted: Values
    line: Line
    final_differences: Values
    final: Model


def additive_solution(x: Variable, run: AdditiveRun, store: Store) -> Solution:
    """Return the steps of the textbook's 2.1.6.6."""
    start_steps, start = starting_line(x, run.averages, (), run.start, store)
    first = terms_about_line("first", x, start, run.first_differences, run.first, store)
    adjusting, y = adjusted_series(x, first.column, run.adjusted, is_additive=True)
    refitting, line = line_through_adjusted(y, run.line)
    final = terms_about_line("final", x, line, run.final_differences, run.final, store)
    return _ending_in([*start_steps, first.step, adjusting, refitting], final)


def with_passes(solution: Solution, x: Variable, models: Sequence[Model], store: Store) -> Solution:
    """Add the table of the passes of --converge. The last pass's model becomes the final one."""
    sses = [sub.squared_error(x.values, *model, store) for model in models]
    step = Step(
        Text("Passes until the model settles"),
        over=Text("pass"),
        rows=one_to(len(models)),
        columns=[
            Column("pass_a", "a", [model.a for model in models]),
            Column("pass_b", "b", [model.b for model in models]),
            Column("pass_sse", "SSE", sses),
        ],
        reason=Text(
            "Better factors give a better line, and a better line gives better factors. So the "
            "last steps are repeated until the model stops changing, and the steps that follow "
            "take a, b and c from the last pass."
        ),
        display=sse_by_pass(sses),
    )
    a, b, c = models[-1]
    line = WorkedLine(Variable("a", values=a), Variable("b", values=b))
    return Solution(
        [*solution.steps, step], line, Variable("c", rows=one_to(len(c)), over=s, values=c)
    )


def with_errors(
    solution: Solution, x: Variable, fit: Fit, store: Store, is_additive: bool = False
) -> list[Step]:
    """Return a solution's steps, followed by its model's fitted values, errors and SSE."""
    steps, line, c = solution
    trend = [store(line.a.values + line.b.values * time) for time in rows_of(x)]
    model = partial(line_with_seasons, line, c, is_additive)
    return [
        *steps,
        errors_step(fit, x, model, trend=trend, subroutine=None if is_additive else 5000),
    ]
