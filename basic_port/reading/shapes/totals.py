"""Telling a total from a row that only has such a word in its name, as Mean Street has."""

from collections.abc import Sequence

from ...annex.arithmetic import total
from ..cells.numbers import readings
from ..cells.words import MEAN_WORDS, SUM_WORDS, YEAR_WORDS, has_total_word, words_of

BESIDE_A_TOTAL = {"grand", "gran", "general", "sub", "overall", "of", "de", "del", *YEAR_WORDS}


def is_total_name(label: str) -> bool:
    """Whether a label says nothing but that it is a total, or of which year.

    >>> is_total_name("Total 2019:"), is_total_name("Media Markt")
    (True, False)
    """
    words = (word for word in words_of(label) if not word.isdigit() and word not in BESIDE_A_TOTAL)
    return has_total_word(label) and all(map(has_total_word, words))


def starts_as_total(label: str) -> bool:
    """Whether a label begins as `Total North` does."""
    return any("total" in word and word in SUM_WORDS for word in words_of(label)[:1])


def totals_among(labels: Sequence[str], cells: Sequence[str]) -> dict[int, bool]:
    """The rows that are totals, and whether the arithmetic bears each out."""
    named = {i for i, label in enumerate(labels) if len(label) > 0 and has_total_word(label)}
    named -= {i for i in named if labels[i] in (*labels[i + 1 : i + 2], *labels[max(i - 1, 0) : i])}
    found: dict[int, bool] = {}
    if not named or 2 * len(named) > len(labels):  # then it is the series' own name
        return found
    values = [readings(cell) for cell in cells]
    plain = [i for i in range(len(labels)) if values[i] and not _is_likely(labels[i], i in named)]
    whole = _sums([values[i] for i in plain])
    marks = [-1, *sorted(i for i in named if _is_likely(labels[i], True)), len(labels)]
    for before, i, after in zip(marks, marks[1:], marks[2:]):
        parts = [_sums(values[before + 1 : i]), _sums(values[i + 1 : after]), whole]
        fits = any(_adds_up(labels[i], cells[i], part) for part in parts)
        if fits or is_total_name(labels[i]):
            found[i] = fits
    for i in named & {0, len(labels) - 1} - found.keys():
        if _adds_up(labels[i], cells[i], _sums([values[j] for j in plain if j != i])):
            found[i] = True
    return found


def _is_likely(label: str, has_word: bool) -> bool:
    return has_word and (is_total_name(label) or starts_as_total(label))


def _sums(values: list[list[float]]) -> list[tuple[float, int]]:
    """The sum and the count, with either decimal mark."""
    known = [each for each in values if each]
    return [(total(each[mark] for each in known), len(known)) for mark in (0, -1) if known]


def _adds_up(label: str, cell: str, sums: list[tuple[float, int]]) -> bool:
    """Whether a cell is the sum or the mean that its label says, but for rounding."""
    words = set(words_of(label))
    wanted = [each for each, _ in sums if words.isdisjoint(MEAN_WORDS)]
    wanted += [each / count for each, count in sums if words.isdisjoint(SUM_WORDS)]
    rounding = 0.5 if cell.isdigit() else 0.05
    return any(abs(x - y) <= rounding + 1e-3 * abs(y) for x in readings(cell) for y in wanted)
