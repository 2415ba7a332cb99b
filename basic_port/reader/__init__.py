"""Read a time series from a text file or a workbook, as people really save them.

`datafile.read` is the way in. The reader first guesses where the data stand, and then reads them.
The two jobs are kept apart, so that an option can replace any one guess. This file is the example
for the rest of this page:

    line 1    Shop sales;
    line 2    Quarter;Total
    line 3    2020Q2;1.310,5
    line 4    2019Q4;1.204
    line 5    2019Q3;987,25
    line 6    Source: the till;

Terms:
    grid: All the file's cells as text, in rows, with nothing interpreted. Here it has six rows.
        A "line" is numbered from 1 as in an editor, and a "row" is an index from 0 into a list.
    shape: One of the five ways in which a grid can hold series: "columns" (as here), "rows",
        "wrapped", "wrapped-down", or years by seasons. The user asks for the last with
        `--shape grid`, but the code calls it a crosstab.
    layout: The shape, and where the data stand in the grid. Here the header is line 2, the data
        are lines 3 to 5, and the times are in the first column.
    table: The data alone, in the same form whatever their shape: named columns, and one row for
        each time. Its cells are still text.
    label: A time as it is written, such as "2019Q3".
    tick: A time as a number on the series' own calendar, so that times can be sorted and
        subtracted. Quarters are counted from the year 0, so 2019Q3 is 4·2019 + 2 = 8078.
    gap: A time within the series that has no value, because its cell is empty or says "NA", or
        because it has no row at all. Here 2020Q1 is a gap.

The stages, which `datafile.py` runs in this order:

1. From bytes to a grid. `sources.py` opens and decodes the file. `delimited.py` finds the
   semicolon and splits the lines, or `workbooks.py` reads a worksheet. `grid.py` defines the Grid.
2. From the grid to a layout. This is the guessing. `layout.py` defines the Layout and the user's
   options, and `shapes.py` tries each shape in turn. The usual shape is guessed by `guessing.py`,
   with `headers.py` for its column names. `second_table.py` first cuts off any table below.
3. From the layout to a table, which `table.py` defines. `vertical.py` reads the shape "columns".
   `horizontal.py`, `crosstab.py` and `wrapped.py` (with `cycles.py`) both guess and read their
   shapes. `unread_lines.py` records why lines 1, 2 and 6 are not data.
4. From labels to ticks. `date_columns.py` makes one label of each row's time cells. `ticks.py`
   parses the whole column into 8081, 8079 and 8078, and `calendars.py` finds how they are spaced.
   `row_times.py` runs this stage, once for all the table's columns.
5. From one column to values, in `extraction.py`. `ordering.py` sorts the rows oldest first, and
   leaves a place for 2020Q1. `numbers.py` decides that the comma is the decimal separator, which
   gives 987.25, 1204, a gap and 1310.5. With --sum-by, `aggregation.py` adds up the rows first.
6. From values to a Series. `gaps.py` refuses the gap, or estimates it if --fill was given.

Every stage uses `cells.py` and `time_labels.py`, which interpret a single cell, and
`suggestions.py`, which adds advice to a message. `pandas_index.py` sends a pandas Series through
stages 4 to 6.

Three rules hold throughout. No line with a digit in it is dropped without a recorded reason. A
guess that may be wrong gets a warning, which names the option that would correct it. A refusal is
one short sentence of cause, and then at most three ways forward, the likeliest first. A decision
that needs no warning gets a "note", which `basic-port inspect` shows.
"""
