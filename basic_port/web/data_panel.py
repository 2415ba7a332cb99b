"""Explore's panel of data: choosing a series, pasting or dropping one, and mending its cells."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any

from ..analysis.inspection import inspection_page
from ..messages import InputError, Text
from ..output.language import localise
from ..output.text import escape_html
from ..reader.cells import is_missing, is_number
from ..reader.datafile import DataFile
from ..reader.grid import Grid, cell_at
from ..reader.layout import READ_OPTIONS
from ..reader.sources import bundled_entry, catalogue
from ..reader.suggestions import lines_named_in
from ..reader.table import column_reference
from .blocks import block_tags, scrolling
from .fitting import OWN, Source, file_of, grid_of, reading_of, source_at
from .markup import (
    Html,
    Tag,
    button,
    drop_zone,
    fold,
    grouped_menu,
    labelled,
    menu,
    tag,
    text_area,
    text_box,
    tick_box,
    written,
)
from .names import VALUE_NAMES, option_label, series_name
from .notices import confirmation
from .own_data import (
    EARLIER,
    Correction,
    add_data,
    forget_data,
    load_data,
    return_to_earlier_data,
    save_data,
)
from .visit import Action, Visit, address_of

OWN_DATA = Text("Your own data")
# The series' menu has a group for each of these sources.
SOURCE_GROUPS = {
    "the textbook, 2.1": Text("The textbook's examples"),
    "the textbook, 2.3": Text("Solved problems"),
    "the textbook, 2.4": Text("Exercises"),
    "the slides": Text("The slides"),
    "the course notes": Text("The course notes"),
}
READING_HINTS = {
    "where": Text("Such as zone=North, one on each line"),
    "missing": Text("One on each line"),
    "start": Text("Such as 2019-03, or a t"),
    "lines": Text("Such as 2:49"),
}
# A larger grid shows only its first and last rows, and those around a cell that is lit.
MAX_GRID_ROWS, ROWS_AT_EACH_END, MAX_LIT_LINES, MAX_GRID_COLUMNS = 200, 30, 30, 30

GridCell = tuple[int, int]  # a cell's line, from 1, and its column, from 0


def series_menu(name: str) -> Any:
    """Return the menu of the bundled series and the user's own data. Its action is "series"."""
    chosen = name if name == OWN else bundled_entry(name).get("series", "")
    return labelled(Text("Series"), lambda lang: _series_menu(chosen, lang))


@cache
def _series_menu(chosen: str, lang: str) -> Html:
    groups: dict[str, Mapping[str, Any]] = {OWN_DATA: {OWN: Text("Pasted cells, or a file")}}
    for source, title in SOURCE_GROUPS.items():
        entries = (each for each in catalogue().items() if each[1]["source"].startswith(source))
        groups[title] = {name: series_name(entry) for name, entry in entries}
    return Html(written(grouped_menu("series", groups, chosen, "series"), lang))


def new_data_form() -> Tag:
    """Return the two ways to bring in data."""
    box = text_area("pasted", "", "paste", rows=7, wrap="off", data_acts_on_paste=True)
    hint = Text("One value on each line, with or without its date. Headings are welcome.")
    return tag(
        "div.new-data",
        tag(
            "div",
            labelled(Text("Paste cells from a spreadsheet"), box, hint),
            # Pressing it takes the focus from the box, which is what sends typed values.
            button(Text("Use these data"), "redraw"),
        ),
        drop_zone("file", Text("Or use a CSV file or a workbook"), "file"),
    )


def own_data_blocks(
    visit: Visit, source: Source, messages: Sequence[str], has_failed: bool
) -> list[Any]:
    """Return the grid of the user's data, and the controls that replace or remove them.

    Args:
        visit: The request.
        source: The data.
        messages: The error or the warnings about them. The lines that these name are lit.
        has_failed: Whether those messages are of a mistake that stops the reading.
    """
    assert source.own
    lines = frozenset(line for message in messages for line in lines_named_in(message))
    earlier = load_data(visit.storage, EARLIER)
    buttons = [
        bool(source.own.corrections) and button(Text("Undo the last correction"), "undo"),
        earlier and button(Text("Back to the earlier data"), "earlier"),
        button(Text("Remove from this browser"), "ask to forget"),
    ]
    return [
        _grid_html(source, lines, has_failed, visit.lang),
        tag("div.buttons.quiet", buttons),
        fold(Text("Use other data"), new_data_form(), key=source.own.stored_as),
    ]


@lru_cache(maxsize=1)
def _grid_html(source: Source, lines: frozenset[int], has_failed: bool, lang: str) -> Html:
    try:
        grid = grid_of(source)
    except InputError:  # the file cannot even be split into cells
        return Html("")
    file, chosen = _file_and_column(source)
    width = min(max(map(len, grid.rows), default=0), MAX_GRID_COLUMNS)
    lit = _lit_cells(source, grid, lines, width)
    mark = ' aria-invalid="true"' if has_failed else ' class="doubtful"'
    label, first_lit = (
        Text("Line {line}, column {column}", line="{0}", column="{1}"),
        min(lit, default=None),
    )
    label_template = escape_html(localise(label, lang))

    def cell(line: int, column: int, text: str) -> str:
        marks = mark * ((line, column) in lit) + " data-reveal" * ((line, column) == first_lit)
        style = ' class="chosen"' if column == chosen else ""
        return (
            f'<td{style}><input type="text" name="{line} {column}" value="{escape_html(text)}" '
            f'data-action="correct" aria-label="{label_template.format(line, column + 1)}"'
            f"{marks}></td>"
        )

    rows, previous = [], -1
    for index in _shown_rows(grid, {line for line, _ in lit}):
        if index > previous + 1:
            rows.append(f'<tr><td colspan="{width + 1}">⋮</td></tr>')
        line, previous = grid.lines[index], index
        cells = "".join(
            cell(line, column, cell_at(grid.rows[index], column)) for column in range(width)
        )
        rows.append(f'<tr><th scope="row">{line}</th>{cells}</tr>')
    headings = [_column_heading(file, column, chosen) for column in range(width)]
    table = tag(
        "table", tag("thead", tag("tr", tag("td"), headings)), tag("tbody", Html("".join(rows)))
    )
    hint = tag("p.hint", Text("To mend a cell, type over it. Your file itself is not changed."))
    return Html(written([scrolling(table, Text("Your data"), "grid"), hint], lang))


def _file_and_column(source: Source) -> tuple[DataFile | None, int | None]:
    """Return the file, if its series are the grid's columns, and the chosen column, if any."""
    file, column = None, None
    with suppress(InputError):
        if file_of(source).layout.shape == "columns":
            file = file_of(source)
            column = file.value_column()
    return file, column


def _column_heading(file: DataFile | None, column: int, chosen: int | None) -> Tag:
    name = Text("Column {number}", number=column + 1)
    if file is None or column not in file.numeric_columns:
        return tag("th", name, scope="col")
    is_chosen = column == chosen
    choose = button(
        Text("✓ In use") if is_chosen else Text("Use this column"),
        "column",
        column_reference(file.table, column),
        aria_pressed=str(is_chosen).lower(),
        title=file.table.names[column] or name,
    )
    return tag("th", choose, scope="col")


def _lit_cells(source: Source, grid: Grid, lines: frozenset[int], width: int) -> set[GridCell]:
    """Return the cells to light: on the lines that a message names, or that hold an outlier.

    A message names only the first bad value, so any later ones in the chosen column are lit too.
    """
    file, column = _file_and_column(source)
    bad_values: set[GridCell] = set()
    if file and column is not None:
        with suppress(InputError):
            reading = reading_of(source)
            if reading.line_of and not reading.gaps:
                bad_values = {(reading.line_of(t), column) for t in reading.series.outliers}
        for line, text in zip(file.table.lines, file.table.cells(column)) if lines else ():
            if not is_number(text) and (line in lines or not is_missing(text)):
                bad_values.add((line, column))
    other_lines = lines - {line for line, _ in bad_values}
    return bad_values | {(line, each) for line in other_lines for each in range(width)}


def _shown_rows(grid: Grid, lit_lines: set[int]) -> Sequence[int]:
    every = range(len(grid.rows))
    if len(every) <= MAX_GRID_ROWS:
        return every
    around = (grid.between(line - 2, line + 2) for line in sorted(lit_lines)[:MAX_LIT_LINES])
    ends = {*every[:ROWS_AT_EACH_END], *every[-ROWS_AT_EACH_END:]}
    return sorted(ends.union(*around))


def reading_fold(source: Source, lang: str) -> Tag:
    """Return the fold with the reader's options, and an account of what it has decided."""
    return fold(Text("How the data are read"), _reading_html(source, lang), key="reading")


@lru_cache(maxsize=1)
def _reading_html(source: Source, lang: str) -> Html:
    columns: dict[str, str] = {}
    account: list[Tag] = []
    with suppress(InputError):  # the panel already shows it
        file = file_of(source)
        columns = {
            column_reference(file.table, each): file.title(each) for each in file.table.numeric
        }
        reading = reading_of(source)
        account = block_tags(
            inspection_page(reading, file.left_out(reading.left_out), with_options=False).blocks[
                :-1
            ]
        )
    settings = dict(source.options)
    # A bundled file's layout is known, so only the options that choose among its values matter.
    names = (
        READ_OPTIONS if source.own else ("column", "period", "start", "end", "divide_by", "sum_by")
    )
    controls = [_reading_control(name, settings.get(name, ""), columns) for name in names]
    return Html(written([tag("div.hint", account), tag("div.controls", controls)], lang))


def _reading_control(name: str, text: str, columns: Mapping[str, str]) -> Tag:
    label, kind = option_label(name), READ_OPTIONS[name].kind
    if kind == "switch":
        return tick_box(name, label, bool(text))
    if kind == "repeated":
        return labelled(label, text_area(name, text, rows=2), READING_HINTS.get(name))
    choices = columns if name in ("column", "divide_by") else VALUE_NAMES.get(name, {})
    if choices and name not in ("time", "header"):  # those two also take a number
        unset = "—" if name in ("divide_by", "sum_by") else Text("Automatic")
        return labelled(label, menu(name, {"": unset, **choices}, text))
    return labelled(label, text_box(name, text), READING_HINTS.get(name))


# Actions


def _open_own_data(visit: Visit) -> None:
    data = load_data(visit.storage)
    visit.go_to(address_of("explore", OWN, query=dict(data.reading) if data else {}))


def _choose_series(visit: Visit) -> None:
    if visit.event.value == OWN:
        _open_own_data(visit)
    else:
        visit.go_to(address_of("explore", visit.event.value))


def _paste(visit: Visit) -> None:
    if visit.event.value.strip():
        add_data(visit.storage, visit.event.value.encode("utf-8", "replace"))
        _open_own_data(visit)


def _take_file(visit: Visit) -> None:
    for path in visit.event.uploads[:1]:
        add_data(visit.storage, path)
        _open_own_data(visit)


def _return_to_earlier(visit: Visit) -> None:
    return_to_earlier_data(visit.storage)
    _open_own_data(visit)


def _ask_to_forget(visit: Visit) -> None:
    question = Text("Remove your data and their corrections from this browser?")
    visit.notices.append(confirmation(question, Text("Yes, remove them"), "forget"))


def _forget(visit: Visit) -> None:
    forget_data(visit.storage)
    _open_own_data(visit)


def _choose_column(visit: Visit) -> None:
    visit.go_to(visit.address.with_query(column=visit.event.value))


def _correct(visit: Visit) -> None:
    source, data = source_at(visit, OWN), load_data(visit.storage)
    if source and data:
        grid = grid_of(source)
        line, column = map(int, visit.event.name.split())
        correction = Correction(grid.name, grid.separator, line, column, visit.event.value.strip())
        save_data(visit.storage, data._replace(corrections=(*data.corrections, correction)))


def _undo_correction(visit: Visit) -> None:
    if data := load_data(visit.storage):
        save_data(visit.storage, data._replace(corrections=data.corrections[:-1]))


DATA_ACTIONS: dict[str, Action] = {
    "series": _choose_series,
    "paste": _paste,
    "file": _take_file,
    "earlier": _return_to_earlier,
    "ask to forget": _ask_to_forget,
    "forget": _forget,
    "column": _choose_column,
    "correct": _correct,
    "undo": _undo_correction,
}
