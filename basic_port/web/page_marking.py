"""A marking in the page: the files that have been dropped, and the results that they give so far.

On the command line, each run of `lab check` writes a folder `marks/N`. In the page the teacher adds
and removes files and changes scores, and sees the results at once. That is one open marking, whose
folder is written only into the downloads.

A marking is closed when its grades have been downloaded and a newer gradebook arrives. From then
on it is history, as an earlier run is on the command line. So a grade that the teacher has since
changed on the platform is kept, unless that student hands in other answers.
"""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..lab.answer_sheets import NotASheet, read_answer_sheet
from ..lab.check_class import (
    GradebookOptions,
    MarkedSheets,
    Marking,
    mark_sheets,
    marking_files,
    next_marking_folder,
    settle_grades,
)
from ..lab.folder import Files, write_tree
from ..lab.gradebook import read_export
from ..lab.students import Directory
from ..lab.submissions import marking_numbers
from ..limits import require_at_most
from ..messages import InputError, Text
from ..progress import Progress
from .kept_labs import (
    KeptLab,
    changing_folder,
    folder_of,
    is_teachers_file,
    lab_of,
    note_unsaved,
    save_record,
    scratch_folder,
)
from .storage import Storage

MAX_DROPPED_BYTES = 500_000_000  # of one file, which the browser must hold in memory
EXPORT_EXTENSIONS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")

# A cache of the last marking, because a large class takes many seconds. Its key is everything that
# the marks depend on.
_last_marked: dict[object, MarkedSheets] = {}


class Dropped(NamedTuple):
    """A file that the teacher has dropped. Of two sheets from one student, the newer one counts."""

    name: str
    stored_as: str
    modified: float  # in seconds since 1970


def dropped_sheets(kept: KeptLab) -> list[Dropped]:
    """Return the files of answer sheets in the open marking."""
    return [Dropped(*each) for each in kept.answer_files]


def dropped_gradebook(kept: KeptLab) -> Dropped | None:
    """Return the export that the open marking fills in, if there is one."""
    return Dropped(*kept.gradebook) if kept.gradebook else None


def store_file(
    storage: Storage, kept: KeptLab, name: str, content: bytes, modified: float
) -> Dropped:
    """Store a file for a lab's marking."""
    dropped = Dropped(name, kept.stored_name(f"file-{secrets.token_hex(4)}"), modified)
    storage.write(dropped.stored_as, content)
    return dropped


def add_file(storage: Storage, kept: KeptLab, path: Path, progress: Progress) -> None:
    """Add a file to the open marking, as its gradebook or as answer sheets, whichever it is.

    Raises:
        InputError: If it is too large, or is the teacher's file, whose solutions would be marked.
    """
    require_at_most(path.stat().st_size, MAX_DROPPED_BYTES, Text("bytes in a file"))
    if is_teachers_file(path):
        raise InputError(
            "{path} is the teacher's file of a lab. This lab is open already, so only the "
            "students' sheets are needed",
            path=path.name,
        )
    is_gradebook = _is_gradebook(storage, kept, path)
    if is_gradebook:
        _close_marking(storage, kept, progress)
    dropped = store_file(storage, kept, path.name, path.read_bytes(), path.stat().st_mtime)
    if is_gradebook:
        kept.gradebook, kept.grade_column, kept.overwrites_grades = dropped, "", False
    else:
        kept.answer_files.append(dropped)
    note_unsaved(storage, kept)
    _save(storage, kept)


def _is_gradebook(storage: Storage, kept: KeptLab, path: Path) -> bool:
    """Tell whether a file is no answer sheet, and lists some of the lab's students."""
    if path.suffix.lower() not in EXPORT_EXTENSIONS:
        return False
    with suppress(InputError):
        try:
            read_answer_sheet(path.read_bytes())
        except NotASheet:
            return bool(read_export(path, Directory(lab_of(storage, kept).assignments)))
    return False


def remove_file(storage: Storage, kept: KeptLab, stored_as: str) -> None:
    """Take a file out of the open marking."""
    kept.answer_files = [each for each in dropped_sheets(kept) if each.stored_as != stored_as]
    if (gradebook := dropped_gradebook(kept)) and gradebook.stored_as == stored_as:
        kept.gradebook, kept.grade_column, kept.overwrites_grades = None, "", False
    note_unsaved(storage, kept)
    _save(storage, kept)


def _save(storage: Storage, kept: KeptLab) -> None:
    """Store the lab's record, and remove the dropped files that it no longer names."""
    states = [kept, *([replace(kept, **kept.last_upload)] if kept.last_upload else [])]
    files = (
        file for state in states for file in (*dropped_sheets(state), dropped_gradebook(state))
    )
    needed = {file.stored_as for file in files if file}
    for name in set(storage.names(kept.stored_name("file-"))) - needed:
        storage.remove(name)
    save_record(storage, kept)


def note_export(storage: Storage, kept: KeptLab) -> None:
    """Remember the marking as it is now, because its grades have been downloaded."""
    names = ("top_grade", "answer_files", "gradebook", "grade_column", "overwrites_grades")
    kept.last_upload = {name: getattr(kept, name) for name in names}
    _save(storage, kept)


def _close_marking(storage: Storage, kept: KeptLab, progress: Progress) -> None:
    """Write the marking whose grades were last downloaded into the lab's folder, if any."""
    if kept.last_upload is None:
        return
    closed = replace(kept, **kept.last_upload)
    files = files_of_marking(storage, closed, progress)
    kept.answer_files = [
        each for each in dropped_sheets(kept) if each not in dropped_sheets(closed)
    ]
    kept.last_upload = None
    with changing_folder(storage, kept) as folder:
        write_tree(folder, files)


def has_closed_markings(storage: Storage, kept: KeptLab) -> bool:
    """Tell whether the lab has marks from earlier markings, whose files are no longer kept."""
    return bool(marking_numbers(folder_of(storage, kept)))


def open_marking(storage: Storage, kept: KeptLab, progress: Progress) -> Marking:
    """Return the results of the dropped files, the earlier markings and the teacher's scores."""
    return _mark_and_settle(storage, kept, progress)[1]


def files_of_marking(storage: Storage, kept: KeptLab, progress: Progress) -> Files:
    """Return the files of the open marking by their paths in the lab, or none if it is empty."""
    sheets, marking = _mark_and_settle(storage, kept, progress)
    if not marking.marked:
        return {}
    folder = folder_of(storage, kept)
    place = next_marking_folder(folder).relative_to(folder)
    files = marking_files(folder, lab_of(storage, kept), sheets, marking)
    return {place / path: content for path, content in files.items()}


def _mark_and_settle(
    storage: Storage, kept: KeptLab, progress: Progress
) -> tuple[MarkedSheets, Marking]:
    folder, lab = folder_of(storage, kept), lab_of(storage, kept)
    files = (*dropped_sheets(kept), dropped_gradebook(kept))
    inputs = (next_marking_folder(folder), len(lab.assignments), files)
    if inputs not in _last_marked:
        _last_marked.clear()
        with _files_under_their_names(storage, kept) as (sources, export):
            _last_marked[inputs] = mark_sheets(folder, lab, sources, export, progress)
    options = GradebookOptions(
        None, kept.top_grade, kept.grade_column or None, kept.overwrites_grades
    )
    return _last_marked[inputs], settle_grades(folder, lab, _last_marked[inputs], options)


@contextmanager
def _files_under_their_names(
    storage: Storage, kept: KeptLab
) -> Iterator[tuple[list[Path], Path | None]]:
    """Give the paths of the sheets and of the gradebook, under the names that the teacher knows.

    The paths are relative, so that the messages name the files and nothing else.
    """
    place, before = scratch_folder(storage, kept) / "dropped files", os.getcwd()

    def lay_out(file: Dropped) -> Path:
        path, copies = Path(file.name), 1
        while path.exists():  # every student's sheet may be called answers.xlsx
            copies += 1
            path = Path(f"({copies})", file.name)
        path.parent.mkdir(exist_ok=True)
        shutil.copy(storage.path(file.stored_as), path)
        os.utime(path, (file.modified, file.modified))
        return path

    place.mkdir(parents=True, exist_ok=True)
    os.chdir(place)
    try:
        gradebook = dropped_gradebook(kept)
        yield list(map(lay_out, dropped_sheets(kept))), lay_out(gradebook) if gradebook else None
    finally:
        os.chdir(before)
        shutil.rmtree(place)
