"""Whose a file is by its name, and the names under which a platform takes files back."""

import re
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from ...reading.cells.words import words_of
from ..students import Directory, Student

MOODLE = r"(?P<name>[^_]*)_(?P<number>\d+)_assignsubmission_[a-z]+(?:_.*)?"
CANVAS = r"(?P<name>[^_]*)_(?i:late_)?(?P<number>\d+)_(?P<file>\d+|text|link)(?:_.+|\.html)"


class Sender(NamedTuple):
    """Who handed a file in, as far as its path tells."""

    students: Sequence[Student] = ()  # several, if they share a name
    account: str = ""  # the platform's own name for them, even if they are not found
    reply: str = ""  # the path under which the platform takes feedback on this file


def moodle_folder(name: str, number: str) -> str:
    """Moodle's upload of feedback files goes by the number alone."""
    plain = " ".join(re.sub(r"[^\w' -]|_", " ", name).split())[:80] or "Participant"
    return f"{plain}_{number}_assignsubmission_file_"


def sender_of(parts: Sequence[str], directory: Directory) -> Sender:
    """The outermost name that a platform gave decides, since students choose the inner ones."""
    for part in parts:
        if found := re.fullmatch(MOODLE, part):
            name, number = found["name"], found["number"]
            reply = moodle_folder(name, number) + "/feedback.html"
            return Sender(_of_moodle(name, number, directory), f"{name}_{number}", reply)
    for part in parts:
        if (found := re.fullmatch(CANVAS, part)) and (student := _of_canvas(found, directory)):
            name = re.sub(r"\W", "", found["name"])
            reply = f"{name}_{found['number']}_{found['file']}_feedback.html"
            return Sender([student], found["number"], reply)
    return Sender(_by_own_name(parts, directory))


def _of_moodle(name: str, number: str, directory: Directory) -> list[Student]:
    """The number is no id, unless nothing else fits."""
    if student := directory.with_number(number):
        return [student]
    by_id = [student] if (student := directory.with_id(number)) else []
    named = directory.named(name)
    return by_id if not named or (by_id and by_id[0] in named) else named


def _of_canvas(found: re.Match[str], directory: Directory) -> Student | None:
    """Canvas runs the words of a name together, the last name first."""
    if student := directory.with_id(found["number"]):
        return student
    name = "".join(words_of(found["name"]))
    same = [student for student in directory.students if name in _run_together(student)]
    return same[0] if name and len(same) == 1 else None


def _run_together(student: Student) -> set[str]:
    words = words_of(student.name or student.id)
    return {"".join(words[cut:] + words[:cut]) for cut in range(len(words))}


def _by_own_name(parts: Sequence[str], directory: Directory) -> list[Student]:
    """A file or folder that is named after a student, as in Classroom's `Ana Gil - lab.xlsx`."""
    stem = PurePath(parts[-1]).stem
    # A download is often called 1.csv, so a file's name counts only if it is more than a number.
    names = [] if stem.isdigit() and len(stem) < 4 else [stem]
    names += parts[-2:-1]
    for name in names:
        if student := directory.with_id(name):
            return [student]
    pieces = (piece for name in names for piece in name.split(" - ") if len(words_of(piece)) > 1)
    return next(filter(None, map(directory.named, pieces)), [])
