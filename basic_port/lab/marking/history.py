"""What earlier markings read, so that a late sheet joins the others in one gradebook."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...files import load_json
from ...messages import InputError
from ...rendering.language import say
from ..sheets.tags import check_version
from ..students import Directory, Student
from .collecting import Entry

VERSION = 1
NAME = "marks.json"


def runs_of(folder: Path) -> list[int]:
    """The numbers of a lab's markings so far."""
    return sorted(int(path.name) for path in folder.glob("marks/*") if path.name.isdecimal())


def history_text(entries: Mapping[Student, Entry], lang: str) -> str:
    """The entries, one student a line."""
    records = (_record(student, entry, lang) for student, entry in entries.items())
    return (
        f'{{"version": {VERSION}, "students": [\n' + ",\n".join(map(json.dumps, records)) + "\n]}\n"
    )


def _record(student: Student, entry: Entry, lang: str) -> dict[str, Any]:
    answers = (entry.answers or {}).items()
    rows = [[*question, value if math.isfinite(value) else None] for question, value in answers]
    return {
        "id": student.id,
        "file": entry.file,
        "answers": None if entry.answers is None else rows,
        "flags": [say(flag, lang) for flag in entry.flags],
        "problem": say(entry.problem, lang),
    }


def earlier_entries(folder: Path, directory: Directory) -> dict[Student, Entry]:
    """Those of the last marking, which holds all before it."""
    paths = (folder / "marks" / str(run) / NAME for run in reversed(runs_of(folder)))
    path = next(filter(Path.is_file, paths), None)
    if path is None:
        return {}
    try:
        history = load_json(path)
        check_version(history["version"], VERSION)
        records = ((directory.with_id(record["id"]), record) for record in history["students"])
        return {student: _entry(record) for student, record in records if student}
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError("{path} is damaged", path=path) from None


def _entry(record: dict[str, Any]) -> Entry:
    rows = record["answers"]
    answers = {(key, item): math.nan if x is None else float(x) for key, item, x in rows or ()}
    flags = list(map(str, record["flags"]))
    return Entry(
        str(record["file"]), None if rows is None else answers, flags, "", str(record["problem"])
    )
