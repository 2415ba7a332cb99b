"""A step of a worksheet, and working a list of them through."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

Known = dict[str, list[float]]  # "x", and the answers to each step so far
Work = Callable[..., Sequence[float]]

VALUES, FACTORS = 2, 4  # decimals asked for numbers of the data's size, and for the small ones


class Task(NamedTuple):
    """One step, worth one mark. `work` and each of `slips` take the answers that `needs` names."""

    key: str
    title: str
    formula: str
    items: Sequence[Any]
    decimals: int
    needs: Sequence[str]
    work: Work
    slips: Sequence[tuple[str, Work]] = ()

    def worked(self, known: Known, work: Work | None = None) -> list[float]:
        """This step's answers, from the earlier ones."""
        return list((work or self.work)(*(known[name] for name in self.needs)))


def solve(tasks: Sequence[Task], data: Known) -> Known:
    """Every step, with nothing rounded on the way."""
    known = dict(data)
    for task in tasks:
        known[task.key] = task.worked(known)
    return known
