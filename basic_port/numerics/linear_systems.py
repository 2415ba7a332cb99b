"""The small systems that give a minimiser its next step."""

import math
from collections.abc import Sequence

from ..annex.arithmetic import total


def damped_step(
    matrix: Sequence[Sequence[float]], right: Sequence[float], damping: Sequence[float]
) -> list[float] | None:
    """Solve a small system with `damping` on its diagonal; None unless it is positive definite.

    >>> damped_step([[1, 1], [1, 2]], [4, 7], [1, 1])
    [1.0, 2.0]
    """
    rows = [[*row, value] for row, value in zip(matrix, right)]
    for i, row in enumerate(rows):
        row[i] += damping[i]
    for i, pivot in enumerate(rows):
        if not 0 < pivot[i] < math.inf:
            return None
        for row in rows[i + 1 :]:
            row[:] = [value - row[i] / pivot[i] * above for value, above in zip(row, pivot)]
    step: list[float] = []
    for i in reversed(range(len(rows))):
        known = total(value * solved for value, solved in zip(rows[i][i + 1 :], step))
        step.insert(0, (rows[i][-1] - known) / rows[i][i])
    return step if all(map(math.isfinite, step)) else None


def left_over(products: Sequence[Sequence[float]]) -> float:
    """The SSE of the last variable on the others, from their sums of products.

    >>> left_over([[2, 4], [4, 10]])
    2.0
    """
    rows = [list(row) for row in products]
    for i, pivot in enumerate(rows[:-1]):
        if pivot[i] > 1e-10:  # or this variable says nothing that the earlier ones have not
            for row in rows[i + 1 :]:
                row[:] = [value - row[i] / pivot[i] * above for value, above in zip(row, pivot)]
    return rows[-1][-1]
