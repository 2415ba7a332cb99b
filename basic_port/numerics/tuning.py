"""The lowest value of a function of a few constants, each from 0 to 1.

The SSE of a smoother often has several valleys. A grid finds them, and Newton's method goes to
the bottom of each.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, product

from .linear_systems import damped_step

Point = tuple[float, ...]
Cost = Callable[[Point], float]

VALLEYS = 5
NUDGE = 1e-5  # for the finite differences
MAX_STEPS = 40


def minimise(cost: Cost, axes: Sequence[Sequence[float]]) -> Point:
    """Search the grid that `axes` span, and descend from its most promising points."""
    points = dict(zip(product(*(range(len(axis)) for axis in axes)), product(*axes)))
    heights = {cell: cost(point) for cell, point in points.items()}
    ranked = sorted(heights, key=heights.__getitem__)
    hollows = [c for c in ranked if all(heights[c] <= heights.get(n, math.inf) for n in _around(c))]
    starts = list(dict.fromkeys(hollows[:VALLEYS] + ranked))[:VALLEYS]
    bottoms: list[tuple[float, Point]] = []
    for cell in starts:
        bottoms.append(_descend(cost, points[cell], heights[cell], bottoms))
    return min(bottoms, key=lambda bottom: bottom[0])[1]


def _around(cell: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
    for axis, place in enumerate(cell):
        yield (*cell[:axis], place - 1, *cell[axis + 1 :])
        yield (*cell[:axis], place + 1, *cell[axis + 1 :])


def _descend(
    cost: Cost, point: Point, height: float, known: Sequence[tuple[float, Point]]
) -> tuple[float, Point]:
    for _ in range(MAX_STEPS):
        if not 0 < height < math.inf:
            break
        if any(low <= height and math.dist(point, bottom) < 0.01 for low, bottom in known):
            break  # this valley has been explored
        free, gradient, hessian = _slopes(cost, point, height)
        for trial in _newton_points(point, free, gradient, hessian):
            if (lower := cost(trial)) < height:
                break
        else:
            break
        gain, point, height = height - lower, trial, lower
        if gain < 1e-10 * height:
            break
    return height, point


def _slopes(
    cost: Cost, point: Point, height: float
) -> tuple[list[int], list[float], list[list[float]]]:
    """The axes that are not held by a bound, with the gradient and Hessian of cost/height."""

    def nudged(by: float, *axes: int) -> float:
        return cost(tuple(p + by * (i in axes) for i, p in enumerate(point))) / height

    ups = [nudged(NUDGE, i) for i in range(len(point))]
    held = [(p == 0 and up >= 1) or (p == 1 and up <= 1) for p, up in zip(point, ups)]
    free = [i for i, is_held in enumerate(held) if not is_held]
    downs = {i: nudged(-NUDGE, i) for i in free}
    second = {(i, i): ups[i] - 2 + downs[i] for i in free}
    for i, j in combinations(free, 2):
        second[i, j] = second[j, i] = nudged(NUDGE, i, j) - ups[i] - ups[j] + 1
    gradient = [(ups[i] - downs[i]) / (2 * NUDGE) for i in free]
    return free, gradient, [[second[i, j] / NUDGE**2 for j in free] for i in free]


def _newton_points(
    point: Point, free: list[int], gradient: list[float], hessian: list[list[float]]
) -> Iterator[Point]:
    """Newton's step, then ever shorter steps that turn towards the steepest descent."""
    if not any(gradient):
        return
    steepness = math.hypot(*gradient)
    for damping in (0, *(steepness * 4.0**k for k in range(9))):
        step = damped_step(hessian, [-g for g in gradient], [damping] * len(free))
        if step is not None:
            moves = dict(zip(free, step))
            yield tuple(min(1.0, max(0.0, p + moves.get(i, 0))) for i, p in enumerate(point))
