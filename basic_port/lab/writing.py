"""Writing a lab's files, whole or not at all."""

import io
import os
import shutil
import zipfile
from collections.abc import Mapping
from pathlib import Path

from ..files import cannot_write
from ..reading.files.separators import SEPARATORS
from ..rendering.data import Rows, as_csv, for_excel
from .record import Lab

Files = dict[Path, str | bytes]


def spreadsheet(rows: Rows, lab: Lab) -> str:
    """CSV in the lab's dialect."""
    separator = SEPARATORS[lab.separator][0] if lab.separator else None
    return for_excel(as_csv(rows, lab.locale, separator))


def _as_bytes(content: str | bytes) -> bytes:
    return content.encode("utf-8", "replace") if isinstance(content, str) else content


def zipped(files: Mapping[str, str | bytes]) -> bytes:
    """A zip of these files."""
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, _as_bytes(content))
    return out.getvalue()


def write_tree(folder: Path, files: Files) -> None:
    """Write the files out of sight, and then move them in, in their order."""
    draft = folder / f".draft-{os.getpid()}"  # on Windows, mkdtemp would make them all private
    try:
        draft.mkdir(parents=True)
        try:
            for number, content in enumerate(files.values()):
                (draft / str(number)).write_bytes(_as_bytes(content))
            for number, path in enumerate(files):
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                (draft / str(number)).replace(folder / path)
        finally:
            shutil.rmtree(draft)
    except OSError as error:
        raise cannot_write(folder, error) from None
