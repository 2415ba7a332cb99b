"""The reader's first stage: get a file's bytes, and turn them into a Grid of cells.

A source is a path, an open file, "-" for standard input, or the name of a bundled series, which is
one of the source texts' own. A workbook is recognised by its first bytes, whatever its name, and
goes to `workbooks.py`. Any other file is decoded here, and then split by `delimited.py`.
"""

import codecs
import os
import re
import sys
from contextlib import suppress
from typing import IO, Any

from ..files import cannot_read, golden_path, load_json
from ..limits import MAX_FILE_BYTES, require_at_most
from ..messages import InputError, Text
from ..progress import Progress, ignore_progress
from .delimited import split_text
from .grid import Grid

Source = str | os.PathLike[str] | IO[str] | IO[bytes]

# The first bytes of a zip archive, which .xlsx and .ods files are, and of an .xls file.
WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# UTF-32 comes first, because its little-endian byte-order mark begins with UTF-16's.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
COMMON_ACCENTED_LETTERS = "áéíóúñüçàèòïãõâêôäöÁÉÍÓÑÇ¿"  # in Spanish and its neighbours


def read_grid(
    source: Source,
    *,
    sheet: str | int | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    shape: str | None = None,
    progress: Progress = ignore_progress,
) -> Grid:
    """Return the cells of a file of numbers: a text file, or one worksheet of a workbook.

    The keywords are the user's options. `decimal` and `shape` only help to guess the separator.
    """
    path = path_of(source)
    if path and bundled_settings(path):
        path = bundled_path(path)
    data = _read_open_file(source) if path is None else read_bytes(path)
    if data.startswith(WORKBOOK_SIGNATURES):
        if separator is not None:
            raise InputError("{--separator} is for text files, and this is a workbook")
        from .workbooks import read_workbook  # imported late, to keep start-up quick

        return read_workbook(data, sheet, progress)
    if sheet is not None:
        raise InputError("{--sheet} is for workbooks, and this is a text file")
    text, encoding = decode(data)
    del data  # it may take 100 MB
    grid = split_text(text, separator, decimal, progress=progress, shape=shape)
    return grid._replace(notes=[Text("Encoding: {name}.", name=encoding), *grid.notes])


def read_every_grid(data: bytes) -> list[Grid]:
    """Return the cells of a file that need not hold numbers, such as a class list.

    A text file gives one Grid. A workbook gives one for each visible worksheet that is not empty.
    """
    if data.startswith(WORKBOOK_SIGNATURES):
        from .workbooks import read_every_worksheet  # imported late, to keep start-up quick

        return read_every_worksheet(data)
    text, _ = decode(data, holds_names=True)
    return [split_text(text, holds_numbers=False)]


# The bundled series


def catalogue() -> dict[str, dict[str, Any]]:
    """Return each bundled series' description, source and settings, by the series' name."""
    entries: dict[str, dict[str, Any]] = load_json(golden_path("series", "index.json"))["series"]
    return entries


def bundled_entry(name: str) -> dict[str, Any]:
    """Return the catalogue's entry for a name, with the name of its file under "series".

    A solved problem or an exercise can also be named by its number alone, and a problem that reuses
    another's data has an entry too. Any other name gives {}.

    >>> entry = bundled_entry("2.3.7")
    >>> entry["series"], entry["fit"]
    ('problem-2.3.5', {'method': 'additive'})
    """
    prefix = {"2.3.": "problem-", "2.4.": "exercise-"}.get(name[:4], "")
    name = prefix + name.lower()
    index = load_json(golden_path("series", "index.json"))
    alias: dict[str, Any] = index["aliases"].get(name, {"series": name})
    entry = index["series"].get(alias["series"])
    return entry | alias if entry else {}


def bundled_settings(name: str) -> dict[str, Any]:
    """Return `bundled_entry(name)`, or {} if the user has a file of the same name."""
    could_be_bundled = re.fullmatch(r"[a-zA-Z0-9][a-zA-Z0-9.-]*", name) and not os.path.isfile(name)
    return bundled_entry(name) if could_be_bundled else {}


def bundled_path(name: str) -> str:
    """Return the file of a bundled series."""
    return golden_path("series", f"{bundled_entry(name)['series']}.csv")


# From a source to bytes


def path_of(source: Source) -> str | None:
    """Return the path that a source names, or None if the source is an open file."""
    if isinstance(source, str | os.PathLike):
        return os.fsdecode(source)
    if not hasattr(source, "read"):
        raise InputError("the source must be a path or an open file, not '{value}'", value=source)
    return None


def read_bytes(path: str) -> bytes:
    """Return the content of a file, or of standard input if the path is "-".

    Raises:
        InputError: If the file is missing, unreadable, or larger than MAX_FILE_BYTES.
    """
    try:
        if path == "-":
            data = sys.stdin.buffer.read(MAX_FILE_BYTES + 1) if sys.stdin else b""
        else:
            require_at_most(os.path.getsize(path), MAX_FILE_BYTES, Text("bytes in a file"))
            with open(path, "rb") as file:
                data = file.read(MAX_FILE_BYTES + 1)  # a pipe does not report its size
    except InputError:  # it is a ValueError, so the next clause would catch it
        raise
    except (FileNotFoundError, ValueError):  # a name with a null character gives ValueError
        raise InputError("there is no file {path}", path=path) from None
    except OSError as error:
        raise cannot_read(path, error) from None
    require_at_most(len(data), MAX_FILE_BYTES, Text("bytes in a file"))
    return data


def _read_open_file(file: Any) -> bytes:
    """Return the rest of an open file. Text is encoded as UTF-8, with a byte-order mark."""
    try:
        content = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        name = getattr(file, "name", type(file).__name__)
        raise InputError("cannot read {path}: {reason}", path=name, reason=str(error)) from None
    data: bytes = content.encode("utf-8-sig", "replace") if isinstance(content, str) else content
    require_at_most(len(data), MAX_FILE_BYTES, Text("bytes in a file"))
    return data


# From bytes to text


def decode(data: bytes, holds_names: bool = False) -> tuple[str, str]:
    """Return a file's text, with line feeds for its line ends, and the encoding that it was in.

    Unicode has two rare line ends. In a file that `holds_names`, such as a class list, a few of
    them are more likely stray characters inside a name, and are then left as they are.

    >>> decode(b"a\\xf1o\\r\\n1\\r2")
    ('año\\n1\\n2', 'cp1252')
    """
    encoding = _evident_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                "the file is not valid {encoding} at byte {at}", encoding=encoding, at=error.start
            ) from None
        encoding = "utf-8" if _is_damaged_utf8(data) else "cp1252"
        text = data.decode(encoding, "replace")
    # Drop padding, the DOS end-of-file character and byte-order marks.
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if "\0" in text:
        raise InputError("this is not a text file or a workbook: save the data as CSV")
    if "\r" in text:  # \r\r\n is a Windows line end that was translated twice
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not holds_names or text.count("\x85") + text.count("\u2028") > text.count("\n"):
        text = text.replace("\x85", "\n").replace("\u2028", "\n")
    return text, encoding or "utf-8"


def decode_unmarked(data: bytes) -> str:
    """Decode a program's output or a name in a zip file, which do not state their encoding.

    Western European Windows has two encodings besides UTF-8: cp1252 in most programs, and cp850
    in the console and in Explorer's zip files. The right one gives the likelier letters.

    >>> [decode_unmarked("Álvaro Muñoz".encode(name)) for name in ("utf-8", "cp1252", "cp850")]
    ['Álvaro Muñoz', 'Álvaro Muñoz', 'Álvaro Muñoz']
    """
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    if _is_damaged_utf8(data):
        return data.decode("utf-8", "replace")
    texts = [data.decode(encoding, "replace") for encoding in ("cp850", "cp1252")]
    return max(texts, key=lambda text: sum(map(text.count, COMMON_ACCENTED_LETTERS)))


def _is_damaged_utf8(data: bytes) -> bool:
    """Tell UTF-8 with a few bad bytes from cp1252, which hardly ever forms valid UTF-8 letters."""
    text = data.decode("utf-8", "replace")
    non_ascii = len(text) - len(text.encode("ascii", "ignore"))
    invalid = text.count("\ufffd")
    return non_ascii > 2 * invalid


def _evident_encoding(data: bytes) -> str | None:
    """Return the encoding that a byte-order mark gives, or that UTF-16's zero bytes reveal."""
    for byte_order_mark, encoding in BYTE_ORDER_MARKS.items():
        if data.startswith(byte_order_mark):
            return encoding
    # In UTF-16, the high byte of each ASCII character is zero.
    head = data[:200]
    for encoding, high, low in (("utf-16-le", 1, 0), ("utf-16-be", 0, 1)):
        if head[high::2].count(0) > len(head) / 4 and 0 not in head[low::2]:
            return encoding
    return None
