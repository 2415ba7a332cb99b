"""The printed examples, recomputed and judged."""

from collections.abc import Callable
from typing import NamedTuple

from ..messages import Text
from .by_hand import BY_HAND
from .examples import Example, Figure, examples
from .recipes import IN_SINGLE, RECIPES, Found

__all__ = ["STATUSES", "Judged", "Verdict", "examples", "judge"]

# From best to worst.
STATUSES = {
    "match": Text("double precision gives the print, to half a unit of its last digit"),
    "single": Text("only QuickBASIC's single precision gives it"),
    "rounding": Text("only the author's rounded intermediate results give it"),
    "erratum": Text("the print is wrong, and we get the corrected value"),
    "near": Text("within 1e-5 of it, relatively, but not to the last digit"),
    "unexplained": Text("no recipe gives it, and we get the value recomputed independently"),
    "wrong": Text("none of these"),
}
NEAR = 1e-5


class Verdict(NamedTuple):
    """A figure's status now, and the value that earned it."""

    figure: Figure
    computed: float | None
    status: str

    @property
    def is_worse(self) -> bool:
        """Whether the figure has fallen below its recorded status."""
        order = list(STATUSES)
        return order.index(self.status) > order.index(self.figure.status)


class Judged(NamedTuple):
    """An example with a verdict on each of its figures."""

    example: Example
    verdicts: list[Verdict]


def judge(example: Example) -> Judged:
    """Recompute an example in each way that it may have been worked, and judge its figures."""
    ours = _attempt(RECIPES[example.recipe], example)
    single, by_hand = {}, {}
    if example.recipe in IN_SINGLE:
        single = _attempt(IN_SINGLE[example.recipe], example, "quickbasic")
    if example.example in BY_HAND:
        printed = {figure.name: figure.value for figure in example.figures}
        by_hand = _attempt(BY_HAND[example.example], example, ours, printed)
    return Judged(example, [_verdict(f, ours, single, by_hand) for f in example.figures])


def _attempt(recipe: Callable[..., Found], *arguments: object) -> Found:
    """A recipe that fails gives no figures, and they are then reported as wrong."""
    try:
        return recipe(*arguments)
    except (ArithmeticError, LookupError, ValueError):
        return {}


def _verdict(figure: Figure, ours: Found, single: Found, by_hand: Found) -> Verdict:
    name = figure.name.split(" (")[0]  # a figure printed twice has a remark after its name
    value, in_single, rounded = (found.get(name) for found in (ours, single, by_hand))
    if value is None:
        return Verdict(figure, None, "wrong")
    if figure.right is not None:
        slack = figure.within * (abs(figure.right) or 1)
        agree = [v for v in (value, rounded) if v is not None and abs(v - figure.right) <= slack]
        return Verdict(figure, (agree or [value])[0], figure.status if agree else "wrong")
    shown = None if in_single is None else float(f"{in_single:.7g}")  # QuickBASIC prints 7 digits
    attempts = [("match", value), ("single", in_single), ("single", shown)]
    # Figures worked from printed ones would agree even with a broken method, so ours must be close.
    if abs(value - figure.value) <= max(5e-3 * abs(value), 0.05):
        attempts.append(("rounding", rounded))
    for status, computed in attempts:
        # The margin is for exact ties, which binary arithmetic puts on either side.
        if computed is not None and abs(computed - figure.value) <= figure.unit * (0.5 + 1e-6):
            return Verdict(figure, computed, status)
    is_near = abs(value - figure.value) <= NEAR * abs(figure.value)
    return Verdict(figure, value, "near" if is_near else "wrong")
