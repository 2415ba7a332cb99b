"""The files that the browser keeps for the user between visits.

To Python they are an ordinary folder. The page's scripts fill it when Python starts, and copy each
file that a request has changed back into the browser's own database.
"""

import json
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from ..messages import InputError

RECORD_FORMAT = 1  # of every JSON record that is stored here


class Storage:
    """A folder of files that knows which of them have changed.

    Attributes:
        changed: The name on disk of each file that has been written or removed.
    """

    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.changed: set[str] = set()

    def path(self, name: str) -> Path:
        """Return where a file is kept. Its name is escaped, so it cannot lead out of the folder."""
        return self.folder / quote(name, safe="")

    def names(self, prefix: str) -> list[str]:
        """Return the names of the files that begin with a prefix."""
        names = (unquote(path.name) for path in self.folder.iterdir())
        return sorted(name for name in names if name.startswith(prefix))

    def read(self, name: str) -> bytes | None:
        """Return a file's content, or None if there is no such file."""
        return self.path(name).read_bytes() if self.path(name).is_file() else None

    def write(self, name: str, content: bytes) -> None:
        """Create or replace a file."""
        self.path(name).write_bytes(content)
        self.changed.add(self.path(name).name)

    def remove(self, name: str) -> None:
        """Remove a file, if it exists."""
        self.path(name).unlink(missing_ok=True)
        self.changed.add(self.path(name).name)

    def read_record(self, name: str) -> dict[str, Any]:
        """Return the fields of a JSON record, or {} if there is none.

        Raises:
            InputError: If a later version of the page wrote it. It is then left as it is.
        """
        record: dict[str, Any] = json.loads(self.read(name) or "{}")
        if record.pop("format", RECORD_FORMAT) > RECORD_FORMAT:
            raise InputError("this work was saved by a later version of the page: open that one")
        return record

    def write_record(self, name: str, fields: dict[str, Any]) -> None:
        """Store some fields as a JSON record, with the version of its format."""
        self.write(name, json.dumps({"format": RECORD_FORMAT, **fields}).encode())
