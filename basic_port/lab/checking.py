"""Mark a class's sheets, and write the gradebook and the feedback."""

from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

from ..messages import InputError, Text
from ..reading.cells.words import fold
from ..rendering.html import as_html
from . import pages
from .making import spreadsheet, write_tree
from .marking import Marks, mark
from .record import Lab
from .roster import Student
from .sheets import Filled, read_answers

NOT_SHEETS = ("data.csv", "gradebook.csv", "lab.json", "handout.html", "solution.html", "thumbs.db")


class Checked(NamedTuple):
    """The marks, the sheets that could not be marked with the reason, and lesser doubts."""

    marked: dict[Student, Marks]
    unreadable: dict[Path, Text]
    warnings: list[Text]


def check_sheets(lab: Lab, sources: Sequence[Path]) -> Checked:
    """Mark every sheet that can be. Of two sheets of one student, the first filled one counts."""
    students = {fold(student.id): student for student in lab.assignments}
    checked = Checked({}, {}, [])
    paths: dict[Student, Path] = {}
    for path in {path.resolve(): path for path in _sheets_in(sources)}.values():
        try:
            sheet = read_answers(path)
            student, doubts = _owner(lab, students, path, sheet)
            if student in paths and not sheet.answers:
                continue
            if student in paths and _is_started(checked.marked[student]):
                raise InputError(
                    "{id} already has the sheet {path}", id=student.id, path=paths[student]
                )
            checked.marked[student] = mark(
                lab.assignments[student], sheet.answers, lab.assignments.values()
            )
            paths[student] = path
            checked.warnings.extend(about(path, doubt) for doubt in (*doubts, *sheet.warnings))
        except InputError as error:
            checked.unreadable[path] = error.text
    return checked._replace(marked={s: checked.marked[s] for s in lab.assignments if s in paths})


def about(path: Path, message: str) -> Text:
    """A message with the sheet that it is about."""
    return Text("{path}: {message}", path=path, message=message)


def _is_started(marks: Marks) -> bool:
    return any(step.status != "blank" for step in marks.steps)


def _sheets_in(sources: Sequence[Path]) -> Iterator[Path]:
    """Files as named, and from folders all but hidden files, Office's locks and the lab's own."""
    for source in sources:
        if not source.is_dir():
            yield source
            continue
        for path in sorted(source.rglob("*")):
            parts = path.relative_to(source).parts
            is_hidden = any(part.startswith((".", "~$", "__MACOSX")) for part in parts)
            is_ours = path.name.lower() in NOT_SHEETS or path.parent.name == "feedback"
            if path.is_file() and not is_hidden and not is_ours:
                yield path


def _owner(
    lab: Lab, students: dict[str, Student], path: Path, sheet: Filled
) -> tuple[Student, list[Text]]:
    """A file or folder named after a student says who handed it in, whatever the sheet claims."""
    if sheet.code != lab.code:
        raise InputError("this sheet belongs to another lab")
    claimed = students.get(fold(sheet.student_id))
    # A download is often called 1.csv, so a file's name counts only if it is more than a number.
    stem = "" if path.stem.isdigit() and len(path.stem) < 4 else path.stem
    named = students.get(fold(stem)) or students.get(fold(path.parent.name))
    if named and named != claimed:
        doubt = Text(
            "it is marked for {id}, but it is the sheet of {other}",
            id=named.id,
            other=sheet.student_id,
        )
        return named, [doubt]
    if claimed is None:
        raise InputError("{id} is not in this lab", id=sheet.student_id)
    return claimed, []


def write_marks(folder: Path, lab: Lab, marked: dict[Student, Marks], lang: str) -> Path:
    """Each marking gets a new numbered folder, so a late sheet never wipes the earlier marks."""
    target = next(path for n in count(1) if not (path := folder / "marks" / str(n)).exists())
    files = {
        Path("gradebook.csv"): spreadsheet(pages.gradebook_rows(lab.assignments, marked), lang)
    }
    for student, marks in marked.items():
        page = pages.feedback(student, lab.assignments[student], marks)
        files[Path("feedback", f"{student.id}.html")] = as_html(page, lang)
    write_tree(target, files)
    return target
