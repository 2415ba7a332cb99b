"""The labs that the browser keeps for a teacher, and the teacher's file, which is a lab's backup.

The code of `lab/` works on a lab's folder. A large class has over a thousand files, which is too
many to store one by one, or to pack again after each change. So every change to the folder is
stored as a small zip of the files that it wrote, called a layer. Unpacking a lab's layers in order
gives its folder again.
"""

import json
import re
import secrets
import shutil
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

from ..lab.folder import RECORD_FILE, Files, Lab, load_lab, write_tree, zip_bytes
from ..lab.roster import MAX_STUDENTS
from ..limits import MAX_UNPACKED_BYTES, require_at_most
from ..messages import InputError, Text
from ..output.language import localise
from .storage import RECORD_FORMAT, Storage

DEFAULT_NAME = "lab1"
# In the teacher's file, this holds what only the page knows of a lab. The command line ignores it.
PAGE_SETTINGS_FILE = Path("teacher", "page.json")
UNSAVED_PREFIX = "unsaved-"  # while a stored file has this prefix, the page asks before it is left


@dataclass
class KeptLab:
    """The page's record of one lab.

    Attributes:
        id: It names the lab in addresses and in the storage.
        name: The teacher's name for it, which is also its folder's.
        method: Its method. This and `student_count` let the labs be listed without being opened.
        made_on: The day on which it was made or opened here, in ISO form.
        is_sample: Whether its class is invented, so that there is nothing to lose.
        top_grade: The grade of a perfect score, or None for the gradebook's own maximum.
        answer_files: The answer sheets and zips that are being marked. See `page_marking.Dropped`.
        gradebook: The platform's export that is to be filled in, in the same form.
        grade_column: The heading of the export's column for the grades, or "" to have it chosen.
        overwrites_grades: Whether existing grades are overwritten even where the answers have not
            changed.
        last_upload: The fields from `top_grade` to `overwrites_grades` as they were when
            upload.csv was last downloaded, or None.
    """

    name: str
    id: str = field(default_factory=lambda: secrets.token_hex(4))
    method: str = ""
    student_count: int = 0
    made_on: str = field(default_factory=lambda: date.today().isoformat())
    is_sample: bool = False
    top_grade: float | None = None
    answer_files: list[Any] = field(default_factory=list)
    gradebook: Any = None
    grade_column: str = ""
    overwrites_grades: bool = False
    last_upload: dict[str, Any] | None = None

    def stored_name(self, part: str) -> str:
        """Return the name under which one of the lab's files is stored."""
        return f"lab/{self.id}/{part}"


def folder_name(name: str) -> str:
    """Return a teacher's name for a lab, without anything that a file's name cannot hold."""
    return (
        " ".join(re.sub(r"[^\w .-]", " ", name.replace(":", " -")).split())[:60].strip(" .")
        or DEFAULT_NAME
    )


def kept_labs(storage: Storage) -> list[KeptLab]:
    """Return every lab that the browser keeps, those of the latest day first."""
    names = (name for name in storage.names("lab/") if name.endswith("/record"))
    labs = [KeptLab(**storage.read_record(name)) for name in names]
    return sorted(labs, key=lambda lab: (lab.made_on, lab.name), reverse=True)


def kept_lab(storage: Storage, lab_id: str) -> KeptLab:
    """Return one lab. Raise InputError if this browser does not keep it."""
    record = storage.read_record(f"lab/{lab_id[:40]}/record")
    if not record:
        raise InputError(
            "this browser does not keep that lab. Open your teacher's file of it under Teach"
        )
    return KeptLab(**record)


def save_record(storage: Storage, kept: KeptLab) -> None:
    """Store a lab's record."""
    storage.write_record(kept.stored_name("record"), asdict(kept))


def remove_lab(storage: Storage, kept: KeptLab) -> None:
    """Remove all that the browser keeps of a lab."""
    for name in [*storage.names(kept.stored_name("")), UNSAVED_PREFIX + kept.id]:
        storage.remove(name)
    shutil.rmtree(scratch_folder(storage, kept), ignore_errors=True)


def is_unsaved(storage: Storage, kept: KeptLab) -> bool:
    """Tell whether the lab has changed since the teacher's file was last downloaded."""
    return storage.read(UNSAVED_PREFIX + kept.id) is not None


# The lab's folder


def scratch_folder(storage: Storage, kept: KeptLab) -> Path:
    """Return a folder for a lab's working files. It lasts only while Python runs."""
    return storage.folder.parent / "labs" / kept.id


def folder_of(storage: Storage, kept: KeptLab) -> Path:
    """Return the lab's folder, after unpacking into it any layers that it lacks."""
    scratch = scratch_folder(storage, kept)
    folder, unpacked = scratch / "lab" / kept.name, Storage(scratch / "unpacked")
    for layer in storage.names(kept.stored_name("layer-")):
        if unpacked.read(layer) is None:
            with zipfile.ZipFile(storage.path(layer)) as archive:
                archive.extractall(folder)
            unpacked.write(layer, b"")
    return folder


def lab_of(storage: Storage, kept: KeptLab) -> Lab:
    """Return the lab itself, with each student's assignment."""
    folder = folder_of(storage, kept)
    return _loaded(folder, (folder / RECORD_FILE).read_bytes())


@lru_cache(maxsize=1)
def _loaded(folder: Path, _record: bytes) -> Lab:
    """Load a lab, which solves every assignment. The record is passed to be the cache's key."""
    return load_lab(folder)


def _files_in(folder: Path) -> list[Path]:
    return sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())


@contextmanager
def changing_folder(storage: Storage, kept: KeptLab) -> Iterator[Path]:
    """Give the lab's folder to be changed, and then store the change as a layer."""
    folder = folder_of(storage, kept)
    # Only the teacher's records are ever written twice. Every other file is written once.
    old = {path for path in _files_in(folder) if path.parent != RECORD_FILE.parent}
    yield folder
    lab = lab_of(storage, kept)  # a lab that cannot be loaded is not stored
    kept.method, kept.student_count = lab.example.method, len(lab.assignments)
    written = {
        path.as_posix(): (folder / path).read_bytes()
        for path in _files_in(folder)
        if path not in old
    }
    layer = kept.stored_name(f"layer-{len(storage.names(kept.stored_name('layer-'))):06}")
    storage.write(layer, zip_bytes(written))
    Storage(scratch_folder(storage, kept) / "unpacked").write(layer, b"")
    save_record(storage, kept)
    note_unsaved(storage, kept)


def note_unsaved(storage: Storage, kept: KeptLab) -> None:
    """Record that the lab now has something that the last teacher's file lacks."""
    if not kept.is_sample:
        storage.write(UNSAVED_PREFIX + kept.id, b"")


# The teacher's file


def teachers_file_name(kept: KeptLab, lang: str) -> str:
    """Return the name of the teacher's file, which says that it must not be shared."""
    return localise(Text("{name} - TEACHER ONLY, do not share", name=kept.name), lang) + ".zip"


def pack_teachers_file(storage: Storage, kept: KeptLab, more: Files) -> bytes:
    """Return the lab's folder as a zip, with `more` files in it, and note that it is saved."""
    folder = folder_of(storage, kept)
    settings = json.dumps({"format": RECORD_FORMAT, "top_grade": kept.top_grade})
    files: Files = {path: (folder / path).read_bytes() for path in _files_in(folder)}
    files |= {**more, PAGE_SETTINGS_FILE: settings}
    packed = zip_bytes({f"{kept.name}/{path.as_posix()}": each for path, each in files.items()})
    storage.remove(UNSAVED_PREFIX + kept.id)
    return packed


def is_teachers_file(path: Path) -> bool:
    """Tell whether a file is a zip of a lab's folder, or a lab's record by itself."""
    try:
        with zipfile.ZipFile(path) as archive:
            return _top_folder(archive) is not None
    except (zipfile.BadZipFile, OSError, ValueError):
        return path.name == RECORD_FILE.name


def _top_folder(archive: zipfile.ZipFile) -> str | None:
    """Return the path in a zip of the lab's folder, or None if the zip holds no lab."""
    record = RECORD_FILE.as_posix()
    names = (name for name in archive.namelist() if f"/{name}".endswith(f"/{record}"))
    return next((name.removesuffix(record) for name in names), None)


def open_teachers_file(storage: Storage, path: Path) -> KeptLab:
    """Keep the lab that a teacher's file holds, beside any that are kept already.

    Raises:
        InputError: If the file is damaged, too large, or no lab.
    """
    if not is_teachers_file(path):
        raise InputError("{path} is not the teacher's file of a lab", path=path.name)
    name, files = (
        _unpacked(path) if zipfile.is_zipfile(path) else ("", {RECORD_FILE: path.read_bytes()})
    )
    kept = KeptLab(folder_name(name), top_grade=_top_grade_in(files))
    with changing_folder(storage, kept) as folder:
        try:
            write_tree(folder, dict(files))
            load_lab(folder)
        except InputError as error:  # it would name a path that the teacher has never seen
            if "path" in error.text.values:
                raise InputError("{path} is damaged", path=path.name) from None
            raise
    storage.remove(UNSAVED_PREFIX + kept.id)
    return kept


def _top_grade_in(files: Mapping[Path, bytes]) -> float | None:
    try:
        top_grade = float(json.loads(files[PAGE_SETTINGS_FILE])["top_grade"])
    except (LookupError, ValueError, TypeError, RecursionError):  # the command line made the lab
        return None
    return top_grade if 0 < top_grade < 1e9 else None


def _unpacked(path: Path) -> tuple[str, dict[Path, bytes]]:
    """Return the name and the files of the lab in a zip. None of their paths leads out of it."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            require_at_most(len(members), 20 * MAX_STUDENTS, Text("files"))
            size = sum(member.file_size for member in members)
            require_at_most(size, 2 * MAX_UNPACKED_BYTES, Text("bytes in an unpacked zip"))
            top = _top_folder(archive) or ""
            inside = {
                Path(each.filename.removeprefix(top)): each
                for each in members
                if each.filename.startswith(top)
            }
            files = {
                name: archive.read(member)
                for name, member in inside.items()
                if not name.anchor and ".." not in name.parts
            }
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError("{path} is damaged", path=path.name) from None
    return Path(top).name or path.stem, files
