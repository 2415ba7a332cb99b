"""Choose the smoothing parameters α, β and γ that the user has not given.

By default they are "tuned": a numerical search finds the values from 0 to 1 with the lowest SSE of
the one-step forecasts. The starting values are held fixed. Two options change the search:

    --grid      tries one parameter at 0.10, 0.15, … 0.95, and shows the errors of each value
                (the course notes, 6.2)
    --bounded   keeps Winters' parameters within 0 < β ≤ α ≤ γ < 1 (the textbook, 2.1.6.7)
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from ..limits import require_fraction
from ..messages import InputError, Text
from ..numerics.minimisers import minimise
from ..result import ChartLine, Column, Display, Quantity, Step, StepChart
from ..series import Series
from .accuracy import error_measures
from .checks import require_searchable_length

Parameters = dict[str, float]  # by name: "alpha", "beta" or "gamma"

SYMBOLS = {"alpha": "α", "beta": "β", "gamma": "γ"}
COMPONENTS = {"alpha": Text("the level"), "beta": Text("the slope"), "gamma": Text("the season")}

COURSE_GRID = [step / 20 for step in range(2, 20)]  # 0.10 to 0.95
# The search starts from the best points of these grids. They are denser near zero, where the SSE's
# local minima are narrowest.
STARTING_GRIDS = {
    "alpha": (0.003, 0.02, 0.06, 0.13, 0.25, 0.45, 0.7, 0.95),
    "beta": (0.0, 0.03, 0.12, 0.4, 1.0),
    "gamma": (0.0, 0.15, 0.5, 1.0),
}
FINE_GRID = [(step / 40) ** 2 for step in range(41)]  # used instead, if only one is tuned

BOUNDED_ORDER = ("beta", "alpha", "gamma")  # from the smallest to the largest
BOUNDED_MARGIN = 0.01  # the textbook's bounds exclude 0 and 1, so the search stays this far inside


class Tuning(NamedTuple):
    """The chosen smoothing parameters, with the notes and tables that tell how they were chosen."""

    parameters: Parameters
    notes: list[str]
    steps: list[Step]


def choose_parameters(
    series: Series,
    given: Mapping[str, float | None],
    sse: Callable[[Parameters], float],
    forecasts: Callable[[Parameters], Sequence[float | None]],
    grid: bool = False,
    bounded: bool = False,
) -> Tuning:
    """Keep the smoothing parameters that the user gave, and choose the others.

    Args:
        series: The series to be smoothed.
        given: Each of the method's parameters, with the user's value or with None.
        sse: Returns the one-step SSE for a full set of parameters. Tuning minimises it.
        forecasts: Returns the one-step forecasts for a full set. Only the grid uses it.
        grid: Whether to take the one missing parameter from the course notes' grid.
        bounded: Whether the parameters must keep to the textbook's bounds.
    """
    fixed = {
        name: require_fraction(f"--{name}", value)
        for name, value in given.items()
        if value is not None
    }
    free = [name for name in given if name not in fixed]
    if grid and len(free) != 1:
        raise InputError("{--grid} chooses one smoothing parameter: leave exactly one of them out")
    if bounded and not _within_bounds(fixed):
        raise InputError(
            "{--bounded} requires 0 < β ≤ α ≤ γ < 1, but the given parameters do not satisfy that"
        )
    if free:
        require_searchable_length(series)

    if grid:
        best, table = _search_course_grid(series, free[0], fixed, forecasts, bounded)
        chosen, steps, how = {free[0]: best}, [table], Text("the lowest MSE of the grid")
    else:
        chosen = _tune(free, fixed, sse, bounded) if free else {}
        steps, how = [], Text("tuned for the lowest SSE")

    parameters = {name: (fixed | chosen)[name] for name in given}
    notes: list[str] = [
        Text(
            "{symbol} = {value} smooths {role} ({how}).",
            symbol=SYMBOLS[name],
            value=value,
            role=COMPONENTS[name],
            how=Text("given") if name in fixed else how,
        )
        for name, value in parameters.items()
    ]
    notes += _lower_limit_notes({name: chosen[name] for name in free}, bounded)
    return Tuning(parameters, notes, steps)


def _tune(
    free: list[str], fixed: Parameters, sse: Callable[[Parameters], float], bounded: bool
) -> Parameters:
    """Return all the parameters, with the free ones set to minimise the SSE."""

    def parameters_at(point: Sequence[float]) -> Parameters:
        coordinates = dict(zip(free, point))
        return _map_into_bounds(coordinates, fixed) if bounded else coordinates | fixed

    axes = [STARTING_GRIDS[name] for name in free] if len(free) > 1 else [FINE_GRID]
    return parameters_at(minimise(lambda point: sse(parameters_at(point)), axes))


def _within_bounds(parameters: Parameters) -> bool:
    """Tell whether the parameters satisfy 0 < β ≤ α ≤ γ < 1. Some may be absent."""
    values = [parameters[name] for name in BOUNDED_ORDER if name in parameters]
    return values == sorted(values) and all(0 < value < 1 for value in values)


def _map_into_bounds(fractions: Parameters, fixed: Parameters) -> Parameters:
    """Return α, β and γ, with each free one at some fraction of the range that its bounds allow.

    A search over fractions from 0 to 1 thus covers all the allowed parameters, and no others.

    >>> _map_into_bounds({"beta": 1, "gamma": 0}, {"alpha": 0.2})
    {'alpha': 0.2, 'beta': 0.2, 'gamma': 0.2}
    """
    lowest = min([BOUNDED_MARGIN, *fixed.values()])
    highest = max([1 - BOUNDED_MARGIN, *fixed.values()])

    def between(name: str, low: float, high: float) -> float:
        if name in fixed:
            return fixed[name]
        return high if fractions[name] == 1 else low + fractions[name] * (high - low)

    alpha = between("alpha", fixed.get("beta", lowest), fixed.get("gamma", highest))
    beta, gamma = between("beta", lowest, alpha), between("gamma", alpha, highest)
    return {"alpha": alpha, "beta": beta, "gamma": gamma}


def _lower_limit_notes(tuned: Parameters, bounded: bool) -> list[str]:
    """Return a note if any parameter was tuned to the lowest value that it may take."""
    lower_limit = BOUNDED_MARGIN if bounded else 0
    symbols = [SYMBOLS[name] for name, value in tuned.items() if value <= lower_limit]
    if not symbols:
        return []
    if bounded:
        return [Text("At the lowest value that {--bounded} tries: {symbols}.", symbols=symbols)]
    note = Text(
        "Tuned to 0: {symbols}. A component whose smoothing parameter is 0 is never corrected by "
        "new values. This happens when the starting values already suit the data.",
        symbols=symbols,
    )
    return [note]


def _search_course_grid(
    series: Series,
    name: str,
    fixed: Parameters,
    forecasts: Callable[[Parameters], Sequence[float | None]],
    bounded: bool,
) -> tuple[float, Step]:
    """Return the grid's value of the parameter `name` with the lowest MSE, and the table."""
    values = [v for v in COURSE_GRID if not bounded or _within_bounds(fixed | {name: v})]
    if not values:
        raise InputError("no value of {--grid} lies within the limits of {--bounded}")
    rows = [error_measures(series.values, forecasts(fixed | {name: value})) for value in values]
    _, best = min(zip((row["MSE"] for row in rows), values))
    columns = [
        Column(key, key, [Text("undefined") if row[key] is None else row[key] for row in rows])
        for key in rows[0]
    ]
    charts = [
        StepChart(
            Text("{name} for each smoothing parameter", name=measure),
            [ChartLine(measure, [row[measure] for row in rows], "marked")],
        )
        for measure in ("MSE", "MAE")
    ]
    return best, Step(
        Text("Errors for each smoothing parameter"),
        Text("means of e, e², |e|, 100·e/x and |100·e/x|, where e = x − x̂"),
        over=SYMBOLS[name],
        rows=values,
        columns=columns,
        quantities=[Quantity("best", SYMBOLS[name], best)],
        is_result=True,
        display=Display(charts),
        reason=Text(
            "The series is smoothed once with each value of the grid. The value whose one-step "
            "forecasts have the lowest MSE is chosen."
        ),
    )
