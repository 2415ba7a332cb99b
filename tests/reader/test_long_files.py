"""A long file takes shortcuts, which must give what the general way gives, in less memory."""

import tracemalloc
from datetime import date, timedelta

import pytest

from basic_port.messages import InputError
from basic_port.reader.delimited import split_text

COUNT = 70_000  # enough rows for more than a million characters
DAYS = [str(date(1900, 1, 1) + timedelta(i)) for i in range(COUNT)]
VALUES = [100 + i % 97 + 0.25 for i in range(COUNT)]


def long_file(changes=None, separator=","):
    """Return a file of daily values, in which `changes` replaces some lines, by their numbers."""
    lines = [f"day{separator}x", *(f"{day}{separator}{x}" for day, x in zip(DAYS, VALUES))]
    return "\n".join((changes or {}).get(number, line) for number, line in enumerate(lines, 1))


def test_a_long_files_cells_take_little_more_memory_than_their_text():
    text = long_file()
    tracemalloc.start()
    grid = split_text(text)
    size, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert len(grid.rows) == COUNT + 1 and size < 150 * COUNT  # with a tuple for each row, 178


@pytest.mark.parametrize("ending", ["", "\n", "\n\n", "\nSource: the till\n"])
@pytest.mark.parametrize("separator", [",", " ; ", "\t"])
def test_a_long_file_is_read_whole(read, separator, ending):
    series = read(long_file(separator=separator) + ending)
    assert (series.values, series.period, series.label(COUNT)) == (VALUES, 7, DAYS[-1])


@pytest.mark.parametrize(
    "changes",
    [
        {60_000: f"{DAYS[59_998]},1O5"},
        {60_000: f"{DAYS[59_998]},"},
        {60_000: f"{DAYS[59_997]},5"},
        {60_000: f"{DAYS[59_998][:8]}32,5"},
        {60_000: f"{DAYS[59_998]},5,5", 60_001: DAYS[59_999]},  # the number of commas is right
    ],
)
def test_a_bad_line_far_down_is_named(read, changes):
    with pytest.raises(InputError, match="line 60000"):
        read(long_file(changes))
