"""The three saturation curves (the textbook, 2.1.5.3).

Each is a modified exponential, y = A + B·exp(-c·t), in some working series y of the values.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ...numerics.sums import sum_of_squares

Triple = tuple[float, float, float]


class Shape(NamedTuple):
    """A curve's equation, its working series, and the way back from that."""

    name: str
    equation: str
    working: str
    to_y: Callable[[float], float]
    to_x: Callable[[float], float]
    dx_dy: Callable[[float], float]  # as a function of x

    def parameters(self, limit: float, amplitude: float, c: float) -> Triple:
        """The textbook's a, b and c, from y = limit + amplitude·exp(-c·t)."""
        if self is LOGISTIC:
            return 1 / limit, amplitude / limit, c
        return limit, -amplitude, c

    def value(self, parameters: Sequence[float], t: float) -> float:
        """The curve at time t. Far out, where exp would overflow, an S-curve is already zero."""
        a, b, c = parameters
        decay = b * math.exp(-c * t if self is MODIFIED else min(-c * t, 700))
        return a / (1 + decay) if self is LOGISTIC else self.to_x(a - decay)

    def sse(self, parameters: Sequence[float], times: Sequence[float], x: Sequence[float]) -> float:
        """The sum of squared errors; infinity where the curve cannot be computed."""
        try:
            sse = sum_of_squares(x, [self.value(parameters, t) for t in times])
        except ArithmeticError:
            return math.inf
        return sse if math.isfinite(sse) else math.inf


def _one(x: float) -> float:
    return 1.0


def _inverse(x: float) -> float:
    return 1 / x


def _minus_square(x: float) -> float:
    return -x * x


MODIFIED = Shape("modified-exponential", "{a} − {b}·exp(−{c}·t)", "x", float, float, _one)
GOMPERTZ = Shape("gompertz", "exp({a} − {b}·exp(−{c}·t))", "ln x", math.log, math.exp, float)
LOGISTIC = Shape(
    "logistic", "{a} / (1 + {b}·exp(−{c}·t))", "1/x", _inverse, _inverse, _minus_square
)
SHAPES = {shape.name: shape for shape in (MODIFIED, GOMPERTZ, LOGISTIC)}
