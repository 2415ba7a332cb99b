"""A polynomial's degree, from the order at which its differences are constant (2.1.5)."""

from collections.abc import Sequence
from itertools import pairwise

from ...messages import Text
from ...numerics.distributions import f_tail
from ...numerics.least_squares import polynomial_fit
from ...steps import Column, Quantity, Step, over_time, placed

LEAST_ORDERS = 4
RISK = 0.05


def differences_step(x: Sequence[float], degree: int) -> Step:
    """The differences up to one order past the degree, and the degree that they suggest."""
    table, n = [list(x)], len(x)
    for _ in range(min(max(degree + 1, LEAST_ORDERS), n - 1)):
        table.append([after - before for before, after in pairwise(table[-1])])
    return Step(
        Text("Finite differences"),
        Text(
            "Δx(t) = x(t) − x(t − 1);  the degree is the first order whose differences keep to a "
            "constant"
        ),
        Text("Δx(2) = {after} − {before} = {d}", after=x[1], before=x[0], d=table[1][0]),
        rows=over_time(n),
        columns=[
            Column("", "x", x),
            *(
                Column(f"difference{k}", f"Δ{k}", placed(table[k], k + 1, n))
                for k in range(1, len(table))
            ),
        ],
        quantities=[Quantity("suggested_degree", Text("degree"), _degree(table))],
    )


def _degree(table: list[list[float]]) -> int | None:
    """The first order that is constant but for rounding or, failing that, but for noise."""
    rounding = 1e-13 * max(map(abs, table[0]))
    for order, row in enumerate(table):
        if len(row) > 1 and max(row) - min(row) <= rounding * 2**order:
            return order
    return next((order for order, row in enumerate(table) if _is_level(row)), None)


def _is_level(y: Sequence[float]) -> bool:
    """The textbook judges by eye. Here a parabola must fit no better than a constant, by F."""
    if len(y) < 4:
        return False
    flat, bent = (polynomial_fit(range(len(y)), y, degree).sse for degree in (0, 2))
    freedom = len(y) - 3
    return (
        bent > flat / 10**12 and f_tail(float((flat / bent - 1) * freedom / 2), 2, freedom) > RISK
    )
