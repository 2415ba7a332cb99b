"""The user's own data, as the browser keeps them: a file or a paste, and any cells mended since.

The file itself is never changed. New data do not discard the old ones, which are kept one place
back, so that the user can return to them.
"""

import secrets
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from ..limits import MAX_FILE_BYTES, require_at_most
from ..messages import Text
from ..reader.grid import Grid
from .storage import Storage

CURRENT, EARLIER = "data.json", "earlier-data.json"


class Correction(NamedTuple):
    """A cell that the user has typed over. The worksheet and the separator say in which grid."""

    sheet: str | None
    separator: str | None
    line: int
    column: int
    text: str


class OwnData(NamedTuple):
    """The record of the user's data.

    Attributes:
        file_name: The name of the user's file, or "" for a paste.
        stored_as: The name of the stored copy. It is new for each file, so it can be a cache's key.
        corrections: The mended cells, the oldest first.
        reading: The options with which the data were last read, as the address gives them.
    """

    file_name: str
    stored_as: str
    corrections: tuple[Correction, ...] = ()
    reading: tuple[tuple[str, str], ...] = ()

    @property
    def title(self) -> str:
        """What the page calls the data."""
        return self.file_name or Text("Pasted data")

    def corrected(self, grid: Grid) -> Grid:
        """Return the file's cells with the user's corrections in place."""
        own = [each for each in self.corrections if each[:2] == (grid.name, grid.separator)]
        rows = list(grid.rows) if own else grid.rows
        for _, _, line, column, text in own:
            for index in grid.between(line, line):
                cells = [*rows[index], *[""] * (column + 1 - len(rows[index]))]
                cells[column] = text
                rows[index] = tuple(cells)
        return grid._replace(rows=rows)


def load_data(storage: Storage, record_name: str = CURRENT) -> OwnData | None:
    """Return the user's data, or None if there are none."""
    record = storage.read_record(record_name)
    if not record:
        return None
    corrections = tuple(Correction(*each) for each in record["corrections"])
    reading = tuple((name, text) for name, text in record["reading"])
    return OwnData(record["file_name"], record["stored_as"], corrections, reading)


def save_data(storage: Storage, data: OwnData, record_name: str = CURRENT) -> None:
    """Store the record of the user's data."""
    storage.write_record(record_name, data._asdict())


def remember_reading(storage: Storage, data: OwnData, options: Mapping[str, str]) -> None:
    """Store the options with which the data are read, so that they open that way next time."""
    if dict(data.reading) != options:
        save_data(storage, data._replace(reading=tuple(options.items())))


def add_data(storage: Storage, content: bytes | Path) -> None:
    """Make a paste or a file the user's data. The present data become the earlier ones."""
    size = content.stat().st_size if isinstance(content, Path) else len(content)
    require_at_most(size, MAX_FILE_BYTES, Text("bytes in a file"))
    if present := load_data(storage):
        _remove(storage, EARLIER)
        save_data(storage, present, EARLIER)
    data = OwnData(
        content.name if isinstance(content, Path) else "", f"data-{secrets.token_hex(8)}"
    )
    storage.write(data.stored_as, content.read_bytes() if isinstance(content, Path) else content)
    save_data(storage, data)


def return_to_earlier_data(storage: Storage) -> None:
    """Swap the present data and the earlier ones."""
    present, earlier = load_data(storage), load_data(storage, EARLIER)
    if present and earlier:
        save_data(storage, earlier)
        save_data(storage, present, EARLIER)


def forget_data(storage: Storage) -> None:
    """Remove all the user's data from the browser."""
    _remove(storage, CURRENT)
    _remove(storage, EARLIER)


def _remove(storage: Storage, record_name: str) -> None:
    if data := load_data(storage, record_name):
        storage.remove(data.stored_as)
        storage.remove(record_name)
