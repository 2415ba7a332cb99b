"""Forecasts in whole units that keep each year's total (problem 2.3.1)."""

from collections.abc import Sequence

from ..annex.arithmetic import total
from ..messages import Text
from ..steps import Column, Quantity, Step


def whole_units(values: Sequence[float], period: int | None) -> list[int]:
    """Round each period's run of values, or all of them if there are no seasons."""
    size = period if period and period > 1 else max(len(values), 1)
    runs = (values[start : start + size] for start in range(0, len(values), size))
    return [units for run in runs for units in _keeping_total(run)]


def _keeping_total(values: Sequence[float]) -> list[int]:
    """Round, then round the other way those values that it distorts least for their size.

    The textbook gives no rule. This one, which is Webster's, gives its table.

    >>> _keeping_total([10.6, 20.6, 100.6])
    [11, 21, 100]
    """
    units = [round(value) for value in values]
    lacking = round(total(values)) - sum(units)
    way = 1 if lacking > 0 else -1
    movable = [i for i, value in enumerate(values) if (value - units[i]) * way > 0]
    movable.sort(key=lambda i: (0.5 - abs(values[i] - units[i])) / abs(values[i]))
    for i in movable[: abs(lacking)]:
        units[i] += way
    return units


def whole_units_step(times: range, values: Sequence[float], units: Sequence[int]) -> Step:
    """The plain rounding beside the readjusted one."""
    rounded = [round(value) for value in values]
    return Step(
        Text("Whole units that keep the total"),
        Text("round;  then round the other way where (1/2 − |x̂ − round(x̂)|) / |x̂| is least"),
        Text("Σx̂ = {total}", total=total(values)),
        rows=times,
        columns=[
            Column("", Text("forecast"), values),
            Column("rounded", Text("rounded"), rounded),
            Column("whole", Text("readjusted"), units),
        ],
        quantities=[
            Quantity("rounded_total", Text("rounded total"), sum(rounded)),
            Quantity("whole_total", Text("readjusted total"), sum(units)),
        ],
    )
