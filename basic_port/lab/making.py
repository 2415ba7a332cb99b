"""Make a lab's folder."""

import random
import shutil
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ..files import cannot_write
from ..limits import choice, whole
from ..messages import InputError, Text
from ..rendering.data import Rows, as_csv
from ..rendering.html import as_html
from . import pages
from .assignment import MAX_PERIOD, METHODS, invent
from .record import RECORD, Lab, lab_text, new_lab
from .roster import Student
from .sheets import sheet_rows


def make_lab(
    folder: Path, students: Sequence[Student], method: str, period: int | None, seed: int, lang: str
) -> Lab:
    """A student's data depend on the settings and their id, not on who else is in the class."""
    choice("--method", method, METHODS)
    if method == "ses" and period is not None:
        raise InputError("`ses` has no seasons, so it takes no --period")
    period = (
        1 if method == "ses" else whole("--period", 4 if period is None else period, 2, MAX_PERIOD)
    )
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError("{path} exists and is not empty: a lab is never overwritten", path=folder)
    assignments = {
        s: invent(method, period, random.Random(f"{method} {seed} {s.id}")) for s in students
    }
    lab = new_lab(lang, seed, method, period, assignments)
    write_tree(folder, dict(_files(lab)))
    return lab


def spreadsheet(rows: Rows, lang: str) -> str:
    """CSV with the byte-order mark without which Excel misreads accents."""
    text = as_csv(rows, lang)
    return text if text.isascii() else "\ufeff" + text


def _files(lab: Lab) -> Iterator[tuple[Path, str]]:
    yield RECORD, lab_text(lab)
    for student, assignment in lab.assignments.items():
        theirs, teachers = Path("students", student.id), Path("teacher", student.id)
        series = assignment.series
        data = [
            ("t" if series.timeline.unit == "count" else Text("period"), "x"),
            *zip(series.labels, assignment.x),
        ]
        yield theirs / "handout.html", as_html(pages.handout(student, assignment), lab.lang)
        yield theirs / "data.csv", spreadsheet(data, lab.lang)
        yield teachers / "solution.html", as_html(pages.solution(student, assignment), lab.lang)
        for path, solved in ((theirs / "answers.csv", False), (teachers / "solution.csv", True)):
            yield path, spreadsheet(sheet_rows(lab.code, student.id, assignment, solved), lab.lang)


def write_tree(folder: Path, files: Mapping[Path, str]) -> None:
    """Write new files out of sight and then move them in, so a failure leaves no half of them."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        draft = Path(tempfile.mkdtemp(prefix=".draft", dir=folder))
        try:
            for path, text in files.items():
                (draft / path).parent.mkdir(parents=True, exist_ok=True)
                (draft / path).write_text(text, encoding="utf-8", errors="replace", newline="")
            for entry in draft.iterdir():
                entry.rename(folder / entry.name)
        finally:
            shutil.rmtree(draft)
    except OSError as error:
        raise cannot_write(folder, error) from None
