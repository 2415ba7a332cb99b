"""Requests and answers as flat files, for implementations that cannot read JSON.

A flat file is a CSV file or a workbook with one number in each row. `index` is the number's place
in its list, counted from 1, and is empty for a single number:

    id,op,name,index,value
    1000/a,1000,x,1,2
    1000/a,1000,x,2,4
    1000/a,1000,width,,2

`request_rows` gives the rows for `conform --requests`. `read_answers` reads the file of
`conform --answers` into the same `Replies` that an adapter's run gives.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ..messages import InputError, Text
from ..reader.cells import (
    UncalculatedFormula,
    as_python_number,
    commonest_decimal_separator,
    decimal_separators_of,
)
from ..reader.grid import Grid, cell_at
from ..reader.sources import WORKBOOK_SIGNATURES, read_every_grid
from .cases import GROUPS, Case, stored_cases
from .operations import LIST_OUTPUTS, OPERATIONS
from .protocol import Answer, Replies, token_error

HEADER = ("id", "op", "name", "index", "value")
REQUIRED_COLUMNS = ("id", "name", "index", "value")  # the id implies the operation
MAX_INDEX = 10_000  # a list is padded up to its highest index, so that must be bounded

# A number as BASIC or Fortran may write it, in lower case: 1.5d-10, 1.5-100 or .83#.
NUMBER_PATTERN = (
    r"([-+]?) *"  # the sign
    r"(\d+[.,]?\d*|[.,]\d+)"  # the digits, with either decimal separator
    r"(?:[edq]([-+]?\d+)|([-+]\d{3}))?"  # the exponent, whose letter may go if it has three digits
    r"[#!]?"  # BASIC's suffix for double or single precision
)
# What a failed calculation leaves in a cell: nan, inf, 1.#ind, #div/0!, err:502, ***** or nothing.
# Such a cell is a wrong answer to its case. It does not make the whole file malformed.
FAILED_RESULT_PATTERN = r"[-+]?(nan.*|inf|infinity|1\.#\w+)|#.*|err:\d+|\*+|"


class MalformedAnswers(InputError):
    """A file of answers cannot be parsed. `read_answers` reports this in place of raising it."""


class AnswerRow(NamedTuple):
    """The cells of one row of a file, as text, with their line and columns counted from 1."""

    id: str
    name: str
    index_cell: str
    value_cell: str
    line: int
    index_column: int
    value_column: int


def request_rows(cases: Sequence[Case]) -> Iterator[Sequence[Any]]:
    """Yield the header, and then a row for each number in the input of each case."""
    yield HEADER
    for case in cases:
        for name, value in case.input.items():
            items = enumerate(value, 1) if isinstance(value, list) else [(None, value)]
            for index, item in items:
                yield case.id, case.op, name, index, item


def holds_only_requests(data: bytes) -> bool:
    """Tell whether a file has nothing but requests, so that replacing it loses no one's work."""
    if not data.strip():
        return True
    try:
        grids = read_every_grid(data)
    except InputError:
        return False
    rows = [row for grid in grids for row in grid.rows if any(row)]
    if not rows or rows[0][: len(HEADER)] != HEADER:
        return False
    if any(any(row[len(HEADER) :]) for row in rows):  # something is written beside the table
        return False
    # An answer either has a name that no input has, or repeats an input's id, name and index.
    row_keys = [tuple(cell_at(row, column) for column in range(4)) for row in rows[1:]]
    if len(set(row_keys)) < len(row_keys):
        return False
    vectors = {case.id: case for group in GROUPS for case in stored_cases(group)}
    input_names = {(case.op, name) for case in vectors.values() for name in case.input}
    return all(
        (op, name) in input_names and (case_id in vectors or case_id.startswith(f"{op}/random-"))
        for case_id, op, name, _ in row_keys
    )


def read_answers(data: bytes, cases: Sequence[Case]) -> Replies:
    """Read the answers to the cases from the bytes of a CSV file or a workbook.

    An operation that has no rows counts as skipped. If the file is malformed, the result has no
    answers, and its `parse_error` says why.

    Raises:
        InputError: If a workbook cannot be opened. The cause may be that the `excel` extra is not
            installed, which must not count against the implementation.
    """
    try:
        grids = read_every_grid(data)
    except InputError as error:
        if data.startswith(WORKBOOK_SIGNATURES):
            raise
        return Replies(parse_error=error.text, is_flat_file=True)
    try:
        return _replies_from_rows(_answer_rows(grids, cases), cases)
    except MalformedAnswers as error:
        return Replies(parse_error=error.text, is_flat_file=True)


def _answer_rows(grids: Sequence[Grid], cases: Sequence[Case]) -> list[AnswerRow]:
    """Return the rows of answers from each grid (a CSV file or a worksheet) that has the header."""
    tables = [rows for grid in grids if (rows := _rows_under_header(grid)) is not None]
    if not tables:
        raise MalformedAnswers(Text("no line has the header {header}", header=",".join(HEADER)))
    return [row for rows in tables for row in _without_requests(rows, cases)]


def _rows_under_header(grid: Grid) -> list[AnswerRow] | None:
    """Return the rows under a grid's header, or None if it has no header.

    The columns may come in any order, and there may be other columns among them.
    """
    for header_index, cells in enumerate(grid.rows):
        header = [cell.lower() for cell in cells]
        if set(REQUIRED_COLUMNS) <= set(header):
            first_row = header_index + 1
            break
    else:
        return None
    columns = [header.index(name) for name in REQUIRED_COLUMNS]
    index_column, value_column = header.index("index") + 1, header.index("value") + 1
    rows = []
    for cells, line in zip(grid.rows[first_row:], grid.lines[first_row:]):
        case_id, name, index, value = (cell_at(cells, column) for column in columns)
        name = name.lower()
        # In a text file, only the free text of a refusal may hold unquoted separators.
        if grid.separator and name != "error" and any(cells[len(header) :]):
            overflow = grid.separator.join(cells[len(header) - 1 :])
            complaint = Text(
                "runs past the header's last column: put a number with a decimal comma in quotes"
            )
            raise MalformedAnswers(token_error(line, len(header), overflow, complaint))
        if case_id and case_id.lower() != "id":  # the header may be repeated further down
            rows.append(AnswerRow(case_id, name, index, value, line, index_column, value_column))
    return rows


def _without_requests(rows: list[AnswerRow], cases: Sequence[Case]) -> list[AnswerRow]:
    """Drop the rows of the requests, which are still there if the answers were written under them.

    A name can be both an input and an output, as `a` is in subroutine 3000. So a case's request is
    recognised by the names that are only inputs. The first row for each of its inputs is then
    dropped, and a second row with the same name and index is an answer.
    """
    inputs = {(case.id, name) for case in cases for name in case.input}
    outputs = {(case.id, name) for case in cases for name in OPERATIONS[case.op].outputs}
    only_inputs = inputs - outputs
    ids_with_request = {row.id for row in rows if (row.id, row.name) in only_inputs}
    keys_to_drop = {
        (case_id, name, str(index or ""))
        for case_id, _, name, index, _ in request_rows(cases)
        if case_id in ids_with_request
    }
    answer_rows = []
    for row in rows:
        key = (row.id, row.name, re.split("[.,]", row.index_cell)[0])  # it may read 1.0 or 1,0
        if key in keys_to_drop:
            keys_to_drop.remove(key)
        else:
            answer_rows.append(row)
    return answer_rows


def _replies_from_rows(rows: list[AnswerRow], cases: Sequence[Case]) -> Replies:
    rows_by_id: dict[str, list[AnswerRow]] = {}
    for row in rows:
        rows_by_id.setdefault(row.id, []).append(row)
    decimal_separator = commonest_decimal_separator([row.value_cell for row in rows]) or "."
    answered_ops = {case.op for case in cases if case.id in rows_by_id}
    replies = Replies(is_flat_file=True)
    for case in cases:
        if case.id in rows_by_id:
            case_rows = rows_by_id.pop(case.id)
            replies.answers[case.id] = _answers_to_case(case, case_rows, decimal_separator)
        elif case.op in answered_ops:
            replies.missing_reasons[case.id] = Text(
                "the file has no answer to this case. If you chose the cases with options such as "
                "{--only}, give the same options again"
            )
        else:
            replies.answers[case.id] = [{"skip": True}]
    if unknown_ids := list(rows_by_id):
        replies.notes.append(
            Text("rows of cases that were not asked for were ignored: {ids}", ids=unknown_ids[:3])
        )
    return replies


def _answers_to_case(case: Case, rows: list[AnswerRow], decimal_separator: str) -> list[Answer]:
    """Assemble one case's rows into an answer like an adapter's, and return it in a list.

    If some number is given k times, the list holds the answer k times, and the case will fail.
    """
    for row in rows:
        if row.name == "error":
            return [{"error": row.value_cell}]
        if row.name == "skip":
            return [{"skip": True}]
    output: dict[str, Any] = {}
    times_given: Counter[tuple[str, int]] = Counter()
    for row in rows:
        if row.name not in OPERATIONS[case.op].outputs:
            continue
        index, value = _parse_index(row), _parse_value(row, decimal_separator)
        times_given[row.name, index] += 1
        if row.name in LIST_OUTPUTS:
            items = output.setdefault(row.name, [])
            items += [None] * (index - len(items))  # the rows may come in any order
            items[index - 1] = value
        else:
            output[row.name] = value
    return [{"output": output}] * max(times_given.values(), default=1)


def _parse_index(row: AnswerRow) -> int:
    """Return a row's index, from 1. For a single number the cell may be empty, 0 or 1."""
    if row.name in LIST_OUTPUTS:
        whole_number = re.fullmatch(r"\+?([0-9]{1,5})([.,]0*)?", row.index_cell)  # 3, +3 or 3.0
        if whole_number and 1 <= int(whole_number[1]) <= MAX_INDEX:
            return int(whole_number[1])
    elif re.fullmatch(r"[01]?([.,]0*)?", row.index_cell):
        return 1
    complaint = Text(
        "is not a valid index: count a list's items from 1, and leave it empty for a single number"
    )
    raise MalformedAnswers(token_error(row.line, row.index_column, row.index_cell, complaint))


def _parse_value(row: AnswerRow, decimal_separator: str) -> float | str:
    """Return a row's number. A failed result, such as NaN or #DIV/0!, is returned as text."""
    cell = row.value_cell
    if isinstance(cell, UncalculatedFormula):
        complaint = Text("is a formula with no stored value: open the workbook and save it again")
        raise MalformedAnswers(token_error(row.line, row.value_column, "=…", complaint))
    text = cell.lower().replace("−", "-")
    is_plain_decimal = re.fullmatch(r"[-+]?[0-9][0-9., ']*", text)
    if is_plain_decimal and decimal_separator in decimal_separators_of(text):
        text = as_python_number(cell, decimal_separator)  # this removes thousands separators
    if match := re.fullmatch(NUMBER_PATTERN, text):
        sign, digits, exponent, bare_exponent = match.groups()
        value = float(f"{sign}{digits.replace(',', '.')}e{exponent or bare_exponent or 0}")
        return value if math.isfinite(value) else cell[:20]
    if re.fullmatch(FAILED_RESULT_PATTERN, text):
        return cell[:20]
    raise MalformedAnswers(token_error(row.line, row.value_column, cell, Text("is not a number")))
