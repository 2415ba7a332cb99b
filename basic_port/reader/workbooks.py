"""Read a workbook's worksheet as a Grid of cells. This needs the `excel` extra.

Each format has a library, which is imported only when it is needed: openpyxl for .xlsx, xlrd for
.xls, and odfpy for .ods. Each also has a function here that lists its worksheets, which
`_worksheets` calls. Cells are read by their stored values, and formulas are never evaluated.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import redirect_stdout
from datetime import date, time
from functools import partial
from itertools import repeat
from typing import Any, NamedTuple, TypeVar

from ..limits import MAX_CELLS, MAX_ODS_BYTES, MAX_UNPACKED_BYTES, require_at_most
from ..messages import ChoiceNeeded, InputError, Offer, Text
from ..progress import Progress, ignore_progress
from .cells import UNCALCULATED, Percent, StoredNumber, fold_name, is_number, require_name
from .grid import Grid, Row, without_left_margin
from .suggestions import choice_of, with_advice

Content = TypeVar("Content")

ROWS_PER_REPORT = 5_000  # how many rows are read between reports of progress
# With no result to store, XlsxWriter stores 0 for a formula. A date's format turns 0 into these.
PLACEHOLDER_RESULTS = ("", "0", "00:00:00", "1904-01-01")

# The XML namespaces of OpenDocument, and the tags of its cells.
ODS_OFFICE = "urn:oasis:names:tc:opendocument:xmlns:office:1.0"
ODS_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0"
ODS_TEXT = "urn:oasis:names:tc:opendocument:xmlns:text:1.0"
ODS_CALC = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
ODS_CELL_TAGS = {(ODS_TABLE, "table-cell"), (ODS_TABLE, "covered-table-cell")}
ODS_ERROR = r"#[¡¿]?[^\W\d].*|[^\W\d]+ ?: ?\d{3}"  # in any language: #DIV/0!, #¡VALOR!, Err:502


class Worksheet(NamedTuple):
    """One tab of a workbook in any format, whose cells have not yet been read.

    Attributes:
        name: The name on the tab.
        is_visible: False if the worksheet is hidden.
        row_count: The number of rows that the workbook states, or 0. It only measures progress.
        iter_rows: Returns the rows, with each cell as text.
        epoch: The year from which the workbook numbers its days: 1900 or 1904.
    """

    name: str
    is_visible: bool
    row_count: int
    iter_rows: Callable[[], Iterable[Sequence[str]]]
    epoch: int = 1900


def read_workbook(data: bytes, sheet: str | int | None, progress: Progress) -> Grid:
    """Return the cells of the worksheet that --sheet names, or of the only one with numbers."""
    worksheet, rows = _read_with(partial(_choose_worksheet, wanted=sheet, progress=progress), data)
    grid = _as_grid(worksheet, rows)
    if sheet is None or (isinstance(sheet, str) and fold_name(sheet) == fold_name(worksheet.name)):
        return grid
    # A number does not count the tabs that hold only a chart, so the user may have meant another.
    problem = Text("worksheet {number} is '{name}'", number=sheet, name=worksheet.name)
    advice = Text("If that is not the one you meant, give its name to {--sheet}")
    return grid._replace(warnings=[with_advice(problem, advice)])


def read_every_worksheet(data: bytes) -> list[Grid]:
    """Return the cells of each visible worksheet that is not empty."""
    contents = _read_with(partial(_read_visible, progress=ignore_progress), data)
    return [_as_grid(worksheet, rows) for worksheet, rows in contents if any(map(any, rows))]


def _read_with(read: Callable[[list[Worksheet]], Content], data: bytes) -> Content:
    """Apply `read` to the worksheets, and turn a library's failure into InputError."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # the libraries warn about styles, which are not read
            try:
                return read(_worksheets(data))
            except (InputError, MemoryError, ImportError):
                raise
            except Exception:  # openpyxl rejects any setting that it does not know
                return read(_worksheets(_xlsx_without_settings(data)))
    except (InputError, MemoryError):
        raise
    except ImportError:
        raise InputError(
            "workbooks need the excel extra: run `pip install openpyxl xlrd odfpy`, "
            "or `pip install '.[excel]'` in basic-port's folder"
        ) from None
    except Exception:  # a damaged workbook fails in more ways than can be listed
        raise InputError(
            "this is not a readable .xlsx, .xls or .ods workbook, or it has a password: "
            "save it again, or as CSV"
        ) from None


def _worksheets(data: bytes) -> list[Worksheet]:
    """Recognise the format from the content, and list the worksheets."""
    if not data.startswith(b"PK"):  # not a zip archive
        return _xls_worksheets(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sizes = {member.filename: member.file_size for member in archive.infolist()}
    require_at_most(sum(sizes.values()), MAX_UNPACKED_BYTES, Text("bytes in an unpacked workbook"))
    if "content.xml" not in sizes:
        return _xlsx_worksheets(data)
    require_at_most(sum(sizes.values()), MAX_ODS_BYTES, Text("bytes in an unpacked .ods workbook"))
    return _ods_worksheets(data)


def _choose_worksheet(
    worksheets: list[Worksheet], wanted: str | int | None, progress: Progress
) -> tuple[Worksheet, list[Row]]:
    """Return the worksheet that is wanted, or the only one with numbers, or else the longest."""
    if wanted is not None:
        # The hidden ones go last, so that a number counts the tabs that the user sees.
        ordered = sorted(worksheets, key=lambda worksheet: not worksheet.is_visible)
        chosen = ordered[require_name("--sheet", wanted, [worksheet.name for worksheet in ordered])]
        return chosen, _read_rows(chosen, progress)
    contents = _read_visible(worksheets, progress)
    numeric = [(worksheet, rows) for worksheet, rows in contents if _holds_numbers(rows)]
    if len(numeric) > 1:
        offers = choice_of([Offer("sheet", worksheet.name) for worksheet, _ in numeric])
        raise ChoiceNeeded(
            with_advice(
                Text("several worksheets hold numbers"), Text("Choose with {offers}", offers=offers)
            ),
            Text(
                "This workbook has {count} worksheets with numbers. Which do you want?",
                count=len(numeric),
            ),
        )
    return numeric[0] if numeric else max(contents, key=lambda pair: len(pair[1]))


def _holds_numbers(rows: list[Row]) -> bool:
    return sum(is_number(cell) for row in rows[:100] for cell in row[:100]) > 2


def _read_visible(
    worksheets: list[Worksheet], progress: Progress
) -> list[tuple[Worksheet, list[Row]]]:
    visible = (worksheet for worksheet in worksheets if worksheet.is_visible)
    return [(worksheet, _read_rows(worksheet, progress)) for worksheet in visible]


def _read_rows(worksheet: Worksheet, progress: Progress) -> list[Row]:
    """Return the rows without their trailing empty cells, of which a style can make thousands."""
    rows: list[Row] = []
    cells_kept = cells_seen = 0
    try:
        for row in worksheet.iter_rows():
            last_filled = max((i for i, cell in enumerate(row) if cell), default=-1)
            length = last_filled + 2  # one empty cell stays, because it may be a gap
            rows.append(tuple(row[:length]))
            cells_kept, cells_seen = cells_kept + length, cells_seen + len(row)
            if cells_kept > MAX_CELLS or cells_seen > 5 * MAX_CELLS:
                require_at_most(max(cells_kept, cells_seen), MAX_CELLS, Text("cells"))
            if len(rows) % ROWS_PER_REPORT == 0:
                progress(len(rows), max(worksheet.row_count, len(rows) + 1))
    finally:
        progress(len(rows), len(rows))
    return rows


def _as_grid(worksheet: Worksheet, rows: list[Row]) -> Grid:
    notes = [Text("Worksheet: {name}.", name=worksheet.name)]
    lines = range(1, len(rows) + 1)
    grid = Grid(rows, lines, notes=notes, name=worksheet.name, epoch=worksheet.epoch)
    return without_left_margin(grid)


def _as_cell(value: Any, number_format: str = "") -> str:
    """Write a workbook's value as text. A number becomes a StoredNumber, and a date is in ISO form.

    >>> _as_cell(12.0), _as_cell(date(2019, 1, 31)), type(_as_cell(0.143, "0.0%")).__name__
    ('12', '2019-01-31', 'Percent')
    """
    if isinstance(value, int | float) and not isinstance(value, bool):
        # In a format, a % that is escaped or in quotes is only text, and does not scale the number.
        outside_quotes = number_format.replace("\\%", "").split('"')[::2]
        cell_type = Percent if "%" in "".join(outside_quotes) else StoredNumber
        return cell_type(repr(value).removesuffix(".0"))
    if isinstance(value, date | time):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else str(value).strip()


# Excel's .xlsx. openpyxl gives either the stored results or the formulas, but not both at once.


def _xlsx_worksheets(data: bytes) -> list[Worksheet]:
    import openpyxl

    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    formulas = None
    if _xlsx_may_be_uncalculated(data):
        formulas = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
    return [
        Worksheet(
            name=sheet.title,
            is_visible=sheet.sheet_state == "visible",
            row_count=sheet.max_row or 0,
            iter_rows=partial(_xlsx_rows, sheet, formulas and formulas[sheet.title]),
            epoch=1904 if book.epoch.year == 1904 else 1900,
        )
        for sheet in book.worksheets
    ]


def _xlsx_without_settings(data: bytes) -> bytes:
    """Return a copy of a workbook whose worksheets have their cells, but no views or margins."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as archive:
        for name in dict.fromkeys(source.namelist()):
            content = source.read(name)
            archive.writestr(name, _only_cells(content) if "worksheets/" in name else content)
    return copy.getvalue()


def _only_cells(xml: bytes) -> bytes:
    """Drop all that a worksheet's XML has before and after its element `sheetData`."""
    root = re.search(rb"<(\w+:|)worksheet\b[^<>]*>", xml)
    if root is None:
        return xml
    prefix = root[1]
    closing_tag = b"</%bsheetData>" % prefix
    start, stop = xml.find(b"<%bsheetData" % prefix), xml.rfind(closing_tag)
    if stop < 0 and b"sheetData/>" not in xml:  # it is damaged, and must not pass for empty
        return xml
    cells = xml[start:stop] + closing_tag if stop >= 0 else b""
    return xml[: root.end()] + cells + b"</%bworksheet>" % prefix


def _xlsx_may_be_uncalculated(data: bytes) -> bool:
    """Tell whether a program wrote formulas, and asked for them to be calculated on opening."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        settings = b"".join(archive.read(name) for name in names if name.endswith("workbook.xml"))
        if not re.search(rb"fullCalcOnLoad=.(1|true)", settings):
            return False
        sheets = (archive.read(name) for name in names if "worksheets/" in name)
        return any(re.search(rb"<(\w+:)?f[ >]", sheet) for sheet in sheets)  # a formula's tag


def _xlsx_rows(results: Any, formulas: Any) -> Iterator[list[str]]:
    """Yield the rows of a worksheet. If no formula has a result, each one becomes UNCALCULATED."""
    if formulas is None or _xlsx_has_results(results, formulas):
        for row in _xlsx_cells(results):
            yield [_xlsx_text(cell) for cell in row]
        return
    for result_row, formula_row in zip(_xlsx_cells(results), _xlsx_cells(formulas)):
        yield [
            UNCALCULATED if written.data_type == "f" else _xlsx_text(result)
            for result, written in zip(result_row, formula_row)
        ]


def _xlsx_has_results(results: Any, formulas: Any) -> bool:
    """Tell whether any formula has a real result stored with it."""
    return any(
        written.data_type == "f" and _xlsx_text(result) not in PLACEHOLDER_RESULTS
        for result_row, formula_row in zip(_xlsx_cells(results), _xlsx_cells(formulas))
        for result, written in zip(result_row, formula_row)
    )


def _xlsx_cells(sheet: Any) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # some programs state a wrong size, which would cut the data short
    yield from sheet.iter_rows()


def _xlsx_text(cell: Any) -> str:
    return "" if cell.value is None else _as_cell(cell.value, cell.number_format or "")


# Excel 97's .xls


def _xls_worksheets(data: bytes) -> list[Worksheet]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    return [
        Worksheet(
            name=sheet.name,
            is_visible=sheet.visibility == 0,
            row_count=sheet.nrows,
            iter_rows=partial(_xls_rows, book, sheet),
            epoch=1904 if book.datemode else 1900,
        )
        for sheet in book.sheets()
    ]


def _xls_rows(book: Any, sheet: Any) -> Iterator[list[str]]:
    for row in sheet.get_rows():
        yield [_xls_text(book, cell) for cell in row]


def _xls_text(book: Any, cell: Any) -> str:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return _as_cell(moment.time() if cell.value < 1 else moment)
    if cell.ctype == xlrd.XL_CELL_ERROR:  # its value is a code, which would pass for a number
        return str(xlrd.error_text_from_code[cell.value])
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return _as_cell(bool(cell.value))
    style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    return _as_cell(cell.value, (style and style.format_str) or "")


# OpenDocument's .ods


def _ods_worksheets(data: bytes) -> list[Worksheet]:
    from odf import opendocument, style, table

    with redirect_stdout(io.StringIO()) as printed:
        book = opendocument.load(io.BytesIO(data))
    if printed.getvalue():  # on broken XML, odfpy prints a message and goes on with what it has
        raise ValueError("damaged")
    hidden_styles = {
        properties.parentNode.getAttribute("name")
        for properties in book.getElementsByType(style.TableProperties)
        if properties.getAttribute("display") == "false"
    }
    day_zeros = [day.getAttribute("datevalue") for day in book.getElementsByType(table.NullDate)]
    return [
        Worksheet(
            name=sheet.getAttribute("name"),
            is_visible=sheet.getAttribute("stylename") not in hidden_styles,
            row_count=0,
            iter_rows=partial(_ods_rows, sheet),
            epoch=1904 if "1904-01-01" in day_zeros else 1900,
        )
        for sheet in book.body.getElementsByType(table.Table)
    ]


def _ods_rows(sheet: Any) -> Iterator[list[str]]:
    """Yield the rows of a worksheet, in which a run of equal rows is stored once, with a count.

    Empty rows are held back until a filled row follows, because the last run may be a million long.
    """
    from odf import table

    pending_empty = 0
    for element in sheet.getElementsByType(table.TableRow):
        row, count = _ods_cells(element), _ods_repeat_count(element, "rows")
        if row:
            require_at_most(pending_empty + count * len(row), MAX_CELLS, Text("cells"))
            yield from repeat([], pending_empty)
            yield from repeat(row, count)
        pending_empty = 0 if row else pending_empty + count


def _ods_cells(row: Any) -> list[str]:
    """Return a row's cells, with each run of equal cells expanded, except a last empty one."""
    cells: list[str] = []
    pending_empty = 0
    for element in row.childNodes:
        if getattr(element, "qname", None) in ODS_CELL_TAGS:
            cell, count = _ods_text(element), _ods_repeat_count(element, "columns")
            if cell:
                require_at_most(len(cells) + pending_empty + count, MAX_CELLS, Text("cells"))
                cells += [""] * pending_empty + [cell] * count
            pending_empty = 0 if cell else pending_empty + count
    return [*cells, ""] if cells and pending_empty else cells


def _ods_repeat_count(element: Any, rows_or_columns: str) -> int:
    return int(element.attributes.get((ODS_TABLE, f"number-{rows_or_columns}-repeated"), 1))


def _ods_text(cell: Any) -> str:
    from odf import teletype

    attributes = cell.attributes
    stored = {name: value for (space, name), value in attributes.items() if space == ODS_OFFICE}
    kind = stored.get("value-type")
    paragraphs = [p for p in cell.childNodes if getattr(p, "qname", None) == (ODS_TEXT, "p")]
    shown = "\n".join(map(teletype.extractText, paragraphs)).strip()
    is_error = attributes.get((ODS_CALC, "value-type")) == "error"
    if is_error or (re.fullmatch(ODS_ERROR, shown) and float(stored.get("value", 0)) == 0):
        return shown  # the 0 that is stored beside an error is not a value
    if kind in ("float", "currency", "percentage"):
        return _as_cell(float(stored["value"]), "%" if kind == "percentage" else "")
    if kind == "date":
        return str(stored["date-value"]).removesuffix("T00:00:00")
    if kind == "time":  # PT09H30M00S becomes 09:30:00
        return re.sub(r"PT(\d+)H(\d+)M([\d.]+)S", r"\1:\2:\3", stored["time-value"])
    if kind is None and not paragraphs and (ODS_TABLE, "formula") in attributes:
        return UNCALCULATED
    return shown or str(stored.get("string-value", "")).strip()
