"""The textbook's tests of which growth curve suits a series, and its starting values for the fit.

An exponential has constant ratios, and logarithms that lie on a line (2.1.5.2.1).

A saturation curve is tested on its transformed series y, which is x, ln x or 1/x (2.1.5.3.1,
2.1.5.4.1 and 2.1.5.5.1). If y is a modified exponential with the rate c, its centred differences
are a linear function of y:

    z(t) = y(t + 1) − y(t − 1) = p + q·y(t),  where q = −(exp(c) − exp(−c)) = −2·sinh(c)

The regression of z on y is called the "recognition line" here. Its correlation tells how well the
curve suits the series, and its slope gives a first c. The root of a determinant then gives a better
c, and a linear regression gives a and b (2.1.5.4).
"""

import math
from collections.abc import Sequence

from ..messages import Text
from ..numerics.least_squares import polynomial_fit, r_squared, straight_line
from ..numerics.sums import dot, total
from ..result import Column, Step, one_to
from ..worked.curve_steps import Recognition, exponential_checks_step
from ..worked.formulas import Variable
from ..worked.steps import data_column
from .nonlinear_fit import LOGISTIC, MODIFIED_EXPONENTIAL, CurveParameters, SaturationCurve

BISECTIONS = 48


def correlation(u: Sequence[float], v: Sequence[float]) -> float | None:
    """Return Pearson's correlation coefficient, or None if either series is constant.

    >>> correlation([1, 2, 3], [6, 4, 2])
    -1.0
    """
    if len(set(u)) < 2:
        return None
    line = polynomial_fit(u, v, 1)
    r2 = r_squared(v, line.sse)
    return None if r2 is None else math.copysign(math.sqrt(r2), line.coefficients[1])


def _centred_differences(y: Sequence[float]) -> list[float]:
    """Return y(t + 1) − y(t − 1) for t = 2 to n − 1. The textbook does not halve them."""
    return [after - before for before, after in zip(y, y[2:])]


def exponential_checks(x: Sequence[float], column: Variable | None = None) -> Step:
    """Return the table of the three tests for exponential growth: ratios, logarithms, differences.

    It needs three or more positive values, at evenly spaced times (the textbook, 2.1.5.2.1).
    `column` is the variable of x, if the table is part of a longer worked solution.
    """
    log_line = straight_line(one_to(len(x)), [math.log(value) for value in x])
    # k = Σd·x / Σx² is the slope through the origin. One x is scaled so that no product overflows.
    scaled = [value / max(x[0], x[-1]) for value in x[1:-1]]
    k = dot(_centred_differences(x), scaled) / dot(x[1:-1], scaled)
    return exponential_checks_step(column or data_column(x), log_line, k)


def recognise(curve: SaturationCurve, x: Sequence[float]) -> Recognition | None:
    """Fit a curve's recognition line to the values x, which are at the times t = 1 to n.

    Return None if there are fewer than four values, if they cannot be transformed, or if they are
    constant.
    """
    if len(x) < 4 or (curve is not MODIFIED_EXPONENTIAL and min(x) <= 0):
        return None
    y = [curve.to_y(value) for value in x]
    differences = _centred_differences(y)
    if len(set(y[1:-1])) < 2 or not all(map(math.isfinite, differences)):
        return None
    sign = -1 if curve is LOGISTIC else 1  # 1/x falls as x grows, so the textbook reverses its z
    z = [sign * difference for difference in differences]
    intercept, slope = straight_line(y[1:-1], z)
    r = correlation(y[1:-1], z)
    levels_off = sign * slope < 0
    c = math.asinh(abs(slope) / 2) if levels_off else None

    log_line = _line_of_log_differences(z) if curve is MODIFIED_EXPONENTIAL else None
    return Recognition(y, z, (intercept, slope), r, c, log_line)


def _line_of_log_differences(z: Sequence[float]) -> tuple[float, float] | None:
    """Return the line of ln z on t (the other test of 2.1.5.3.1), or None if it is of no use."""
    if min(z) <= 0:
        return None
    intercept, slope = straight_line(range(2, len(z) + 2), [math.log(value) for value in z])
    is_usable = -100 < slope < 0 and intercept < 600  # z must fall, and b must not overflow
    return (intercept, slope) if is_usable else None


def textbook_start(
    curve: SaturationCurve, x: Sequence[float], recognition: Recognition
) -> tuple[CurveParameters | None, list[Step]]:
    """Return the textbook's starting a, b and c, or None if it gives none, and any table of them.

    c is the root of the determinant or, if no root is found, the recognition line's estimate.
    """
    if recognition.c is None:
        return None, []
    times, y = one_to(len(x)), [curve.to_y(value) for value in x]
    root = _determinant_root(times, y, recognition.c)
    rates = [recognition.c] if root is None else [recognition.c, root]
    try:
        starts = [_parameters_for_rate(curve, times, y, c) for c in rates]
    except (ArithmeticError, ValueError):  # c is so small, or so large, that exp(−c·t) is constant
        return None, []
    step = Step(
        Text("Starting values"),
        Text(
            "1: c from the recognition line;  2: c where the determinant D is zero;  "
            "then a and b from the line of y on exp(−c·t)"
        ),
        over="#",
        rows=one_to(len(rates)),
        columns=[
            *(Column(f"start_{name}", name, values) for name, values in zip("abc", zip(*starts))),
            Column("determinant", "D", [_determinant(times, y, c) for c in rates]),
            Column("start_sse", "SSE", [curve.sse(start, times, x) for start in starts]),
        ],
        reason=Text(
            "A search needs a good place to start. Once c is fixed, y is a straight line in "
            "exp(−c·t), so ordinary least squares gives a and b. The determinant D is zero, apart "
            "from rounding, at the c for which that line fits best."
        ),
    )
    return starts[-1], [step]


def _parameters_for_rate(
    curve: SaturationCurve, times: Sequence[float], y: Sequence[float], c: float
) -> CurveParameters:
    """Return a, b and c for a fixed c, from the regression of y on exp(−c·t)."""
    limit, amplitude = straight_line([math.exp(-c * t) for t in times], y)
    return curve.parameters(limit, amplitude, c)


def _determinant(times: Sequence[float], y: Sequence[float], c: float) -> float:
    """Return the determinant of 2.1.5.4, which is zero at the least-squares c of y.

    With e = exp(−c·t), it is

        | Σy        n       Σe    |
        | Σe·y      Σe      Σe²   |
        | Σt·e·y    Σt·e    Σt·e² |
    """
    e = [math.exp(-c * t) for t in times]
    row_weights = ([1.0] * len(e), e, [t * decay for t, decay in zip(times, e)])
    top, middle, bottom = ([dot(w, y), total(w), dot(w, e)] for w in row_weights)
    # Expand along the top row. The indices i − 2 and i − 1 wrap round to the other two columns.
    cofactors = [middle[i - 2] * bottom[i - 1] - middle[i - 1] * bottom[i - 2] for i in range(3)]
    return dot(top, cofactors)


def _determinant_root(times: Sequence[float], y: Sequence[float], c: float) -> float | None:
    """Return a root of the determinant near c, by bisection, or None if there is none.

    The determinant also tends to zero for a very small or very large c, so the search for a change
    of sign widens gradually, and stays within a factor of about 17.
    """

    def is_positive(rate: float) -> bool:
        return _determinant(times, y, rate) > 0

    starts_positive = is_positive(c)
    candidates = (c * 1.5 ** (direction * k) for k in range(1, 8) for direction in (1, -1))
    other_end = next((rate for rate in candidates if is_positive(rate) != starts_positive), None)
    if other_end is None:
        return None
    for _ in range(BISECTIONS):
        middle = (c + other_end) / 2
        if is_positive(middle) == starts_positive:
            c = middle
        else:
            other_end = middle
    return c
