"""The usual slips of a port, recognised by the numbers that they give."""

from collections.abc import Iterator
from typing import Any

from ..annex import subroutines as sub
from ..messages import Text
from ..methods import mistakes
from .cases import Case
from .comparing import TOLERANCES, first_difference
from .ops import Fields, answer


def likely_slip(case: Case, got: Any, tolerance: float) -> Text | None:
    """The slip that would turn the expected output into this one, if there is one."""
    if case.output is None:
        return None
    if first_difference(case.input, case.output, got, TOLERANCES["single"] / 10) is None:
        return Text("single precision: if that is meant, give --precision single")
    for slip, output in _slipped(case.op, case.input, case.output):
        if first_difference(case.input, output, got, tolerance) is None:
            return slip
    return None


def _slipped(op: str, given: Fields, expected: Fields) -> Iterator[tuple[Text, Fields]]:
    if "a" in given:  # the line a + b·(t - 1)
        output = answer(op, given | {"a": given["a"] - given["b"]})
        yield mistakes.TIME_FROM_ZERO, _from_zero(output)
    yield mistakes.TIME_FROM_ZERO, _from_zero(expected)
    if op in ("2000", "8400"):
        first = 2 * given["period"] - 1 if op == "2000" else given["width"]
        yield mistakes.NO_SHIFT, sub.regression_line(given["averages"], first)._asdict()
    if op == "3000":
        x, period, a, b = (given[name] for name in ("x", "period", "a", "b"))
        raw = sub.Model(a, b, sub.ratios_to_line(x, period, a, b))
        means = raw._replace(c=mistakes.mean_ratios(x, period, a, b))
        yield mistakes.NOT_NORMALISED, raw._asdict()
        yield mistakes.LINE_NOT_RESCALED, raw._replace(c=expected["c"])._asdict()
        yield mistakes.MEAN_OF_RATIOS, sub.normalised(means)._asdict()
    if op == "6000":
        yield mistakes.NOT_NORMALISED, {"c": sub.free_factors(**given)[0]}
    if op == "8200":
        yield mistakes.NOT_NORMALISED, {"c": sub.ratios_to_averages(**given)}
    for turn in (1, -1):
        if "c" in given:
            yield mistakes.SEASONS_OFF, answer(op, given | {"c": mistakes.turned(given["c"], turn)})
        elif "c" in expected:
            yield mistakes.SEASONS_OFF, expected | {"c": mistakes.turned(expected["c"], turn)}


def _from_zero(output: Fields) -> Fields:
    """The same line, written for a time that starts at 0."""
    return output | {"a": output["a"] + output["b"]} if "a" in output else output
