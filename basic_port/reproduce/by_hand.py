"""The same examples as their authors worked them: from rounded intermediate results.

Each function gets the example, our results, and the printed figures by name. It returns only
figures that follow from others, never the figure that it was given.
"""

import math
from collections.abc import Callable
from decimal import ROUND_DOWN, Context
from itertools import cycle

from ..annex.arithmetic import total
from ..annex.programs import centred
from ..annex.subroutines import Line
from ..methods.seasonal.additive import centred_terms, differences_from_line
from ..methods.seasonal.decomposition import indices_columns, seasons_of
from ..methods.seasonal.dummies import all_terms
from ..numerics.least_squares import polynomial_fit
from ..numerics.sums import dot
from ..steps import Step, figures
from .examples import Example
from .recipes import Found, by_quarter, column, held_out, numbered, program


def _calculator(value: float) -> float:
    """An eight-digit pocket calculator, which cuts off the digits that it cannot show."""
    return float(Context(prec=8, rounding=ROUND_DOWN).create_decimal(f"{value:.13g}"))


def _sums(printed: Found) -> Found:
    """Totals of the factors as printed."""
    names = {"raw": "raw_sum", "c": "sum"}
    return {
        f"{stage}.{name}": total(column(printed, f"{stage}.{key}"))
        for stage in ("first", "final")
        for key, name in names.items()
    }


def _st15(example: Example, ours: Found, printed: Found) -> Found:
    found, added = _sums(printed), printed["first.raw_sum"]
    found |= numbered("first.c", [raw * 12 / added for raw in column(printed, "first.raw")])
    single = program(example, "quickbasic")
    a, b = (float(f"{single[name]:.7g}") for name in "ab")  # as the screen showed them
    found |= numbered("trend_ahead", [a + b * t for t in range(41, 47)], 41)
    return found | {"first.a": printed["start.a"] * added / 12}


def _winters(example: Example, ours: Found, printed: Found) -> Found:
    added, level, slope = printed["sum"], printed["normal.level"], printed["normal.slope"]
    newest = column(printed, "c_new")
    december = round(ours["level[48]"], 3), printed["slope[48]"]
    return (
        {"sum": total(newest)}
        | numbered("normal.c", [c * 12 / added for c in newest[8:] + newest[:8]])
        | {"forecast_from_48[53]": (december[0] + 5 * december[1]) * newest[0]}
        | {
            f"forecast_from_52[{52 + h}]": (level + h * slope) * printed[f"normal.c[{4 + h}]"]
            for h in (1, 2)
        }
    )


def _pooled(example: Example, ours: Found, printed: Found) -> Found:
    totals = zip("ABC", column(printed, "total"))
    return {f"{name}[1]": printed["c[1]"] * year / 12 for name, year in totals}


def _constant(example: Example, ours: Found, printed: Found) -> Found:
    level = float(f"{ours['a']:.7g}")
    return numbered("c", [m / level for m in column(ours, "mean")])


def _line(example: Example, ours: Found, printed: Found) -> Found:
    sse = total((error * error for error in column(printed, "abs_error")), _calculator)
    mean, slope = (int(ours[name] * 1e5) / 1e5 for name in ("mean", "b"))
    return {"a": mean - 8 * slope, "sse": sse}


def _quarterly(example: Example, ours: Found, printed: Found) -> Found:
    x, a, b = example.data().values, printed["average_line.a"], printed["average_line.b"]
    is_second = "m2[7]" in ours
    found, first = _sums(printed), 7 if is_second else 4
    if not is_second:  # this intercept was worked back from the shifted one
        found["average_line.a"] = printed["start.a"] - 1.5 * b
    found |= numbered("average_fitted", [a + b * t for t in range(first, 15)], first)
    pairs = zip(column(ours, "m2" if is_second else "m1"), column(printed, "average_fitted"))
    found |= numbered("average_residual", [m - on_line for m, on_line in pairs], first)
    factors = cycle(column(printed, "first.c"))
    found |= numbered("adjusted", [_calculator(value / c) for value, c in zip(x, factors)])
    return found | {"first.b": b * ours["first.raw_sum"] / 4}


def _additive(example: Example, ours: Found, printed: Found) -> Found:
    start = Line(283.1251, 11.1409)  # as problem 2.3.6 prints it
    raw = differences_from_line(example.data().values, 4, start)
    shift = printed["first.raw_sum"] / 4
    found = numbered("first.c", [value - shift for value in column(printed, "first.raw")])
    return found | numbered("first.raw", raw) | {"first.a": centred_terms(start, raw).a}


def _horsepower(example: Example, ours: Found, printed: Found) -> Found:
    return {"fitted[1925]": math.exp(printed["intercept"] + printed["slope"] * printed["t[1925]"])}


def _growth(example: Example, ours: Found, printed: Found) -> Found:
    found = {}
    for t, value in enumerate(example.data().values, 1):
        found[f"fitted_ln[t={t}]"] = printed["intercept"] + printed["slope"] * t
        found[f"fitted_d[t={t}]"] = printed["difference_constant"] * value
    return found


def _decomposition(example: Example, ours: Found, printed: Found) -> Found:
    """The author's parabola counts time from the first average, and has five-digit coefficients."""
    series, additive = example.data(), example.settings["seasonal"] == "additive"
    times = range(1, len(series) - 3)
    exact = polynomial_fit(times, centred(series.values, 4), 2).coefficients
    a, b, c = (round(float(value), decimals) for value, decimals in zip(exact, (2, 3, 3)))
    trend = [a + b * t + c * t * t for t in times]
    seasons = seasons_of(series.values, trend, 3, 4, additive, shift=True)
    found = figures([Step("", rows=range(1, 5), columns=indices_columns(seasons, additive))])
    return by_quarter(found | numbered("detrended", seasons.detrended, 3), series)


def _correlogram(example: Example, ours: Found, printed: Found) -> Found:
    return {"band[1]": 2 * printed["se[1]"]}


def _smoothing(example: Example, ours: Found, printed: Found) -> Found:
    last = 37.3364  # the notes' formula has one decimal more than their table
    return {"forecast[51]": 0.45 * last + 0.55 * round(ours["S[49]"], 4)}


def _paper(example: Example, ours: Found, printed: Found) -> Found:
    """These roundings are not printed. They are inferred, and give all 36 cells of the table."""
    decimals, terms = (2, 4, 5, 2, 2, 2, 2, 4, 3), example.settings["terms"]
    coefficients = [round(b, d) for b, d in zip(column(ours, "coef"), decimals)]
    rows = ([all_terms(12)[name].at(t, 12) for name in terms] for t in range(109, 121))
    return held_out(example, [dot(coefficients, row) for row in rows])


BY_HAND: dict[str, Callable[[Example, Found, Found], Found]] = {
    "st15-traditional": _st15,
    "st15-shiskin": _st15,
    "st15-winters": _winters,
    "problem-2.3.1": _pooled,
    "problem-2.3.3": _constant,
    "problem-2.3.4": _line,
    "problem-2.3.5": _quarterly,
    "problem-2.3.6": _quarterly,
    "problem-2.3.7": _additive,
    "horsepower-exponential": _horsepower,
    "ste001-fit": _growth,
    "ste002": _growth,
    "seasonal-additive": _decomposition,
    "seasonal-mixed": _decomposition,
    "seasonal-index-percent": _decomposition,
    "ici-acf": _correlogram,
    "ses-045": _smoothing,
    "paper-forecast": _paper,
}
