"""Teach: `lab new`, `lab add` and `lab check`, with a zip in place of the lab's folder."""

import os
import re
import secrets
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..lab.check_class import GradebookOptions, check_lab
from ..lab.create import LabSettings, add_students, make_lab
from ..lab.designs import DESIGNS, LAB_METHODS
from ..lab.folder import RECORD_FILE, load_lab, write_tree, zip_bytes
from ..lab.roster import MAX_STUDENTS, parse_class_list
from ..lab.submissions import with_file_name
from ..lab.teacher_pages import class_page
from ..limits import MAX_UNPACKED_BYTES, require_at_most, require_int
from ..messages import InputError, Text
from ..reader.sources import read_bytes
from .blocks import block_tags
from .fitting import parse_setting
from .markup import Tag, button, drop_zone, fold, labelled, menu, tag, text_box, tick_box
from .names import VALUE_NAMES
from .notices import error_notice, warning_notice
from .visit import Screen, Visit

RESULTS = {
    "upload.csv": Text("Your export with the grades filled in, for the platform."),
    "feedback.zip": Text("A page for each student, for the platform."),
    "gradebook.csv": Text("Everyone's score, status and steps."),
    "class.html": Text("The page below, to keep."),
}


def _dropped(visit: Visit, field: str) -> list[Path]:
    """Return the files that have been dropped on a field. They last until the page is closed."""
    return sorted((visit.storage.folder.parent / "teach" / field).glob("*"))


def _take_files(visit: Visit) -> None:
    folder = visit.storage.folder.parent / "teach" / visit.event.name
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for path in visit.event.uploads:
        shutil.copy2(path, folder)


def _text(visit: Visit, name: str) -> str | None:
    return visit.address.query.get(name, "").strip() or None


def _number(visit: Visit, name: str) -> Any:
    text = _text(visit, name)
    return None if text is None else parse_setting(name, "number", text)


def show(visit: Visit) -> Screen:
    """Return the two forms, and the outcome of the last button."""

    def zone(name: str, label: str, takes_several: bool = False) -> list[Tag]:
        return [
            drop_zone(name, label, "files", takes_several),
            tag("p.hint", ", ".join(path.name for path in _dropped(visit, name))),
        ]

    def box(name: str, label: str, placeholder: str | None = None) -> Tag:
        return labelled(label, text_box(name, _text(visit, name) or "", placeholder=placeholder))

    titles = {name: design.title for name, design in DESIGNS.items()}
    setting = [
        tag("h2", Text("1. Set a lab")),
        tag("p", Text("Each student gets their own data, a handout and a sheet for the answers.")),
        zone(
            "roster",
            Text("The class list: an export from Moodle, Canvas or Classroom, or a list of names"),
        ),
        labelled(Text("Method"), menu("method", titles, _text(visit, "method") or "")),
        box("name", Text("Name of the lab"), "lab1"),
        box("period", Text("Number of seasons"), "4"),
        fold(
            Text("More options"),
            box("seed", Text("The seed of the data. Keep it secret")),
            labelled(
                Text("Decimal separator"),
                menu(
                    "decimal",
                    {"": Text("Automatic"), **VALUE_NAMES["decimal"]},
                    _text(visit, "decimal") or "",
                ),
            ),
            box("column", Text("The list's column of ids")),
            zone("earlier", Text("To add late students: the zip of the lab that they join")),
            key="options",
        ),
        button(Text("Make the assignments"), "make", style="main"),
    ]
    marking = [
        tag("h2", Text("2. Mark it")),
        tag("p", Text("Nothing is uploaded: the marking is done in this browser.")),
        zone("lab", Text("The lab's zip, from step 1")),
        zone("sheets", Text("The platform's zip of submissions, or the sheets themselves"), True),
        zone("gradebook", Text("Optional: the platform's gradebook, to be filled in")),
        box("out_of", Text("Top grade")),
        box("item", Text("Its column")),
        tick_box(
            "replace",
            Text("Overwrite the gradebook's grades even where the answers have not changed"),
            bool(_text(visit, "replace")),
        ),
        button(Text("Mark the class"), "check", style="main"),
    ]
    files = [tag("p", button(path.name, "download", path.name)) for path in _dropped(visit, "made")]
    forms = tag("div.halves", tag("div.card", setting), tag("div.card", marking))
    return Screen(Text("Teach"), [tag("h1", Text("Teach")), forms, files, visit.outcome])


def _offer(visit: Visit, files: dict[str, bytes]) -> None:
    folder = visit.storage.folder.parent / "teach" / "made"
    shutil.rmtree(folder, ignore_errors=True)
    write_tree(folder, {Path(name): content for name, content in files.items()})


def _download(visit: Visit) -> None:
    for path in _dropped(visit, "made"):
        if path.name == visit.event.value:
            visit.download(path.name, path.read_bytes())


@contextmanager
def _in_scratch_folder() -> Iterator[None]:
    """Paths are then short, and mean something in the messages."""
    before = os.getcwd()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        try:
            yield
        finally:
            os.chdir(before)


def _needed(visit: Visit, name: str, lack: Text) -> list[Path]:
    if not _dropped(visit, name):
        raise InputError(lack)
    return _dropped(visit, name)


@_in_scratch_folder()
def _make(visit: Visit) -> None:
    (roster,) = _needed(visit, "roster", Text("drop the class list first"))
    students = list(
        parse_class_list(read_bytes(str(roster)), _text(visit, "column")).students.values()
    )
    if earlier := _dropped(visit, "earlier"):
        folder = _unpacked(earlier[0])
        made = add_students(folder, load_lab(folder), students, visit.progress)
    else:
        folder, method = (
            _folder_named(_text(visit, "name") or ""),
            _text(visit, "method") or LAB_METHODS[0],
        )
        period = (
            _number(visit, "period") if method in DESIGNS and DESIGNS[method].has_seasons else None
        )
        seed = require_int("--seed", _number(visit, "seed") or secrets.randbelow(2**32), 0, 10**15)
        made = make_lab(
            folder,
            students,
            LabSettings(method, period, seed, visit.lang, _text(visit, "decimal")),
            visit.progress,
        )
    _offer(
        visit,
        {
            f"{folder.name}-{made.handouts.name}": made.handouts.read_bytes(),
            f"{folder.name}.zip": _packed(folder),
        },
    )
    already = list(map(made.directory.label, made.already))
    visit.outcome = [
        tag("p", Text("Assignments made: {n}", n=len(made.students))),
        tag("p", Text("Keep it to yourself: it has the solutions, and marking needs it.")),
        bool(already) and tag("p", Text("Already in the lab: {students}.", students=already)),
        list(map(warning_notice, made.warnings)),
    ]


@_in_scratch_folder()
def _check(visit: Visit) -> None:
    folder = _unpacked(_needed(visit, "lab", Text("drop the lab's zip first"))[0])
    sheets = _needed(visit, "sheets", Text("drop the students' sheets first"))
    lab = load_lab(folder)
    gradebook = GradebookOptions(
        next(iter(_dropped(visit, "gradebook")), None),
        _number(visit, "out_of"),
        _text(visit, "item"),
        bool(_text(visit, "replace")),
    )
    checked = check_lab(folder, lab, list(map(_copied, sheets)), gradebook, visit.progress)
    visit.outcome = [
        [
            error_notice(with_file_name(path, reason))
            for path, reason in checked.collected.unreadable.items()
        ],
        list(map(warning_notice, checked.collected.warnings)),
    ]
    if checked.folder is None:
        raise InputError("no sheet could be marked")
    files = {
        name: (checked.folder / name).read_bytes()
        for name in RESULTS
        if (checked.folder / name).exists()
    }
    _offer(visit, files | {f"{folder.name}-marked.zip": _packed(folder)})
    visit.outcome += [
        [tag("p", name, ": ", words) for name, words in RESULTS.items() if name in files],
        tag(
            "p",
            Text("The lab with these marks. Drop it next time, and late sheets are added to them."),
        ),
        tag("p", Text("Sheets marked: {n}", n=len(checked.marked))),
        [tag("p", note) for note in checked.notes],
        block_tags(class_page(lab, checked.results, checked.collected).blocks),
    ]


def _folder_named(name: str) -> Path:
    return Path(re.sub(r"[^\w -]", "", name)[:60].strip() or "lab1")


def _copied(path: Path) -> Path:
    """Under its own name alone, since a folder's name could be taken for a student's."""
    return Path(shutil.copy2(path, path.name))


def _packed(folder: Path) -> bytes:
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return zip_bytes({path.as_posix(): path.read_bytes() for path in files})


def _unpacked(path: Path) -> Path:
    """The lab in a zip, or that of a lab.json alone. No path in the zip can leave its folder."""
    if not zipfile.is_zipfile(path):
        write_tree(folder := Path("lab"), {RECORD_FILE: read_bytes(str(path))})
        return folder
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            require_at_most(len(members), 20 * MAX_STUDENTS, Text("files"))
            require_at_most(
                sum(m.file_size for m in members),
                2 * MAX_UNPACKED_BYTES,
                Text("bytes in an unpacked zip"),
            )
            record = next(
                (m.filename for m in members if f"/{m.filename}".endswith("/teacher/lab.json")),
                None,
            )
            if record is None:
                raise InputError("{path} is not a lab: it has no teacher/lab.json", path=path.name)
            top = record.removesuffix("teacher/lab.json")
            inside = {
                Path(m.filename[len(top) :]): m for m in members if m.filename.startswith(top)
            }
            files: dict[Path, Any] = {
                p: archive.read(m)
                for p, m in inside.items()
                if not p.is_absolute() and ".." not in p.parts
            }
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
        raise InputError("{path} is damaged", path=path.name) from None
    write_tree(folder := _folder_named(Path(top).name or path.stem), files)
    return folder


ACTIONS = {"files": _take_files, "make": _make, "check": _check, "download": _download}
