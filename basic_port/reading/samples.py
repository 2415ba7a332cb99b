"""A few cells of a column, which tell what it holds."""

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import groupby, islice, pairwise

from .cells.numbers import is_missing, is_number, is_whole, whole_of
from .cells.words import COUNT_WORDS, TIME_WORDS, fold
from .files.sheet import Row, cell_at

SAMPLE = 60  # rows that are weighed
FAR = 200_000  # rows that are searched for a cell that differs


class Sample:
    """The filled cells of a column in the chosen rows, and its folded name."""

    def __init__(self, rows: Sequence[Row], chosen: Sequence[int], column: int, name: str) -> None:
        self._rows, self._chosen = rows, chosen
        self.column, self.name = column, fold(name)
        self.cells = [cell for i in chosen if (cell := cell_at(rows[i], column))]

    def mostly(self, test: Callable[[str], object]) -> bool:
        """Whether more than half of the cells pass a test."""
        return 2 * sum(bool(test(cell)) for cell in self.cells) > len(self.cells)

    @property
    def holds_numbers(self) -> bool:
        """Whether most of the cells that are not gaps are numbers."""
        known = [cell for cell in self.cells if not is_missing(cell)]
        return 2 * sum(map(is_number, known)) > len(known)

    @cached_property
    def runs(self) -> list[str]:
        """The cells without their repeats, from as far down as it takes to see some change."""
        runs = [cell for cell, _ in groupby(self.cells)]
        if len(runs) > 3 or len(self._chosen) < SAMPLE // 2:
            return runs
        rows = islice(self._rows, self._chosen[0], self._chosen[0] + FAR)
        width = len(self._rows[self._chosen[-1]])
        cells = filter(None, (cell_at(row, self.column) for row in rows if len(row) == width))
        return [cell for cell, _ in islice(groupby(cells), SAMPLE)]

    @property
    def steps(self) -> list[int]:
        """The moves from each whole number to the next."""
        numbers = (whole_of(cell) for cell in self.cells if is_whole(cell))
        return [late - early for early, late in pairwise(numbers)]

    def is_count(self, is_first: bool, slips: int = 0) -> bool:
        """Whether the column numbers the rows, but for so many steps."""
        if not self.mostly(is_whole):
            return False
        steps = self.steps
        by_one = 2 * sum(abs(step) == 1 for step in steps) > len(steps)
        if self.name == "t" or (self.name in TIME_WORDS and by_one):
            return True
        starts = [whole_of(cell) for cell in self.cells if is_whole(cell)][: 1 + bool(slips)]
        from_the_top = starts[0] == 0 or 1 in starts or self.name in COUNT_WORDS
        slips = min(slips, len(steps) // 3)
        return is_first and from_the_top and steps.count(1) >= max(len(steps) - slips, 1)
