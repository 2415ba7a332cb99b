"""A student, and the ways in which a platform or a file's name may refer to them."""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ..messages import InputError
from ..reading.cells.words import fold, words_of

# An id names a folder, on any system.
SAFE_ID = r"(?!(?i:con|prn|aux|nul|com\d|lpt\d|lab\.json)(\.|$))\w([\w .@+'-]{0,62}\w)?"


class Student(NamedTuple):
    """An id, and whatever else the class list says."""

    id: str
    name: str = ""
    aliases: tuple[str, ...] = ()  # other ids, such as an e-mail address
    participant: str = ""  # Moodle's number for the student in this assignment

    @property
    def who(self) -> str:
        """The name with the id."""
        return f"{self.name} ({self.id})" if self.name else self.id


def is_safe(student_id: str) -> bool:
    """Whether an id can be a folder's name."""
    return bool(re.fullmatch(SAFE_ID, student_id))


def check_id(student_id: str, line: int) -> None:
    """Refuse an id that cannot."""
    if not is_safe(student_id):
        raise InputError(
            "line {line}: '{id}' cannot be an id. Use up to 64 letters and digits, "
            "with . _ - @ or spaces between them",
            line=line,
            id=student_id[:80],
        )


def _name_key(name: str) -> str:
    """The same for `Pérez Gil, Ana` and `ana perez gil`."""
    return " ".join(sorted(words_of(name)))


class Directory:
    """The students of a lab, to be looked up."""

    def __init__(self, students: Iterable[Student]) -> None:
        self.students = list(students)
        self._ids = {fold(alias): s for s in self.students for alias in s.aliases}
        self._ids |= {fold(s.id): s for s in self.students}
        self._participants = {s.participant: s for s in self.students if s.participant}
        self._names: dict[str, list[Student]] = defaultdict(list)
        for student in self.students:
            # In a list with no header, the id may be the name, or a part of it.
            names = (student.name, student.id, f"{student.id} {student.name}")
            for key in {_name_key(name) for name in names} - {""}:
                self._names[key].append(student)

    def learn(self, student: Student, other: Student) -> None:
        """Know a student also by what another list says of them."""
        for alias in (other.id, *other.aliases):
            self._ids.setdefault(fold(alias), student)
        if other.participant:
            self._participants[other.participant] = student

    def with_id(self, student_id: str) -> Student | None:
        """The student who has this id, or this other id."""
        return self._ids.get(fold(student_id))

    def with_number(self, participant: str) -> Student | None:
        """The student to whom Moodle gives this number."""
        return self._participants.get(participant)

    def named(self, name: str) -> list[Student]:
        """Everyone who has this name, in any order of its words."""
        return self._names.get(_name_key(name), [])

    def same_as(self, other: Student) -> Student | None:
        """The student whom a row of another list describes."""
        found = [self.with_id(each) for each in (*other.aliases, other.id)]
        by_id = next(filter(None, found), None) or self.with_number(other.participant)
        namesakes = self.named(other.name or other.id)
        return by_id or (namesakes[0] if len(namesakes) == 1 else None)
