"""The textbook's three ways downhill: gradient, Manhattan and apparent line (2.1.5.4).

It gives no step size and no stopping rule. Here each move goes as far as the SSE keeps falling,
and a search ends when a round gains next to nothing.
"""

import math
from collections.abc import Callable, Sequence

Point = list[float]
Cost = Callable[[Sequence[float]], float]

MAX_ROUNDS = 100


def _along(cost: Cost, point: Point, direction: Sequence[float]) -> Point:
    """The lowest point among moves of 1, 1/2, 1/4 … of a direction, scaled to the point's size."""
    length = math.hypot(*direction)
    if not 0 < length < math.inf:
        return point
    best, height, reach = point, cost(point), math.hypot(*point) / length
    for halving in range(45):
        trial = [p + d * reach / 2**halving for p, d in zip(point, direction)]
        if (lower := cost(trial)) < height:
            best, height = trial, lower
        elif best is not point:
            break
    return best


def _downhill(cost: Cost, point: Point, axis: int) -> float:
    """The textbook's g: minus the derivative of the SSE."""
    nudge = 1e-6 * (abs(point[axis]) or 1)
    back, on = ([p + way * nudge * (i == axis) for i, p in enumerate(point)] for way in (-1, 1))
    return (cost(back) - cost(on)) / (2 * nudge)


def _gradient(cost: Cost, point: Point) -> Point:
    """Move all the parameters at once."""
    return _along(cost, point, [_downhill(cost, point, axis) for axis in range(len(point))])


def _manhattan(cost: Cost, point: Point) -> Point:
    """Move one parameter at a time."""
    for axis in range(len(point)):
        slope = _downhill(cost, point, axis)
        point = _along(cost, point, [slope * (i == axis) for i in range(len(point))])
    return point


def _apparent_line(cost: Cost, point: Point) -> Point:
    """Go on in the direction in which the other two have gained."""
    settled = _manhattan(cost, _gradient(cost, point))
    further = _manhattan(cost, _manhattan(cost, settled))
    return _along(cost, further, [new - old for new, old in zip(further, settled)])


SEARCHES = {"gradient": _gradient, "manhattan": _manhattan, "apparent-line": _apparent_line}


def search_path(name: str, cost: Cost, start: Sequence[float]) -> list[Point]:
    """The start, and the point after each round."""
    path = [list(start)]
    while len(path) <= MAX_ROUNDS:
        point = SEARCHES[name](cost, path[-1])
        if not cost(point) < cost(path[-1]) * (1 - 1e-10):
            break
        path.append(point)
    return path
