"""A step of a worksheet, and working a list of them through."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

Known = dict[str, list[float]]  # "x", and the answers to each step so far
Work = Callable[..., Sequence[float]]
Question = tuple[str, str]  # a step's key, and one of its items in lower case

VALUES, FACTORS = 2, 4  # decimals asked for numbers of the data's size, and for the small ones


class Task(NamedTuple):
    """One step, worth one mark. `work` and each of `slips` take the answers that `needs` names.

    `written` takes the place of an item too, before them, and spells out its calculation.
    """

    key: str
    title: str
    formula: str
    items: Sequence[Any]
    decimals: int
    needs: Sequence[str]
    work: Work
    symbol: str
    written: Callable[..., str]
    slips: Sequence[tuple[str, Work]] = ()

    @property
    def questions(self) -> list[Question]:
        """The keys under which a sheet holds the step's answers."""
        return [(self.key, str(item).lower()) for item in self.items]

    @property
    def half_unit(self) -> float:
        """Of the last decimal that is asked for, with a margin for exact ties."""
        return 0.5 * 10.0**-self.decimals * (1 + 1e-6)

    @property
    def uses_data(self) -> bool:
        """Whether the step works on the data, and not only on earlier answers."""
        return "x" in self.needs and self.key not in ("fitted", "forecast")

    def name_of(self, place: int) -> str:
        """An answer as the formulas call it, such as M(4)."""
        item = self.items[place]
        return item if isinstance(item, str) else f"{self.symbol}({item})"

    def worked(self, known: Known, work: Work | None = None) -> list[float]:
        """This step's answers, from the earlier ones."""
        return list((work or self.work)(*(known[name] for name in self.needs)))


def solve(tasks: Sequence[Task], data: Known, rounded: bool = False) -> Known:
    """Every step, with nothing rounded on the way, or else as by hand."""
    known = dict(data)
    for task in tasks:
        values = task.worked(known)
        known[task.key] = [round(value, task.decimals) for value in values] if rounded else values
    return known
