"""A lab as it is stored in `teacher/lab.json`: all that marking needs."""

import hashlib
import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from ..files import load_json
from ..limits import choice, whole
from ..messages import InputError
from ..rendering.language import LANGUAGES, with_mark
from .sheets.tags import check_version
from .students import Student, check_id
from .worksheet.assignment import MAX_PERIOD, METHODS, Assignment

VERSION = 2  # which adds to 1 the dialect, and each student's other ids
RECORD = Path("teacher", "lab.json")
SETTINGS = ("code", "lang", "seed", "decimal", "separator")


class Lab(NamedTuple):
    """Each student's assignment, and a code by which the lab knows its own sheets."""

    code: str
    lang: str
    seed: int
    assignments: dict[Student, Assignment]
    decimal: str | None = None
    separator: str | None = None

    @property
    def locale(self) -> str:
        """The language, with the decimal mark."""
        return with_mark(self.lang, self.decimal)

    @property
    def example(self) -> Assignment:
        """Any of the assignments: they all have the same steps."""
        return next(iter(self.assignments.values()))


def code_of(method: str, period: int, seed: int) -> str:
    """Labs with the same settings share a code, and give a student the same data."""
    return hashlib.sha256(f"{method} {period} {seed}".encode()).hexdigest()[:6]


def check_dialect(decimal: str | None, separator: str | None) -> None:
    """Refuse a decimal mark or a separator that a lab's files cannot have."""
    if decimal is not None:
        choice("--decimal", decimal, ("point", "comma"))
    if separator is not None:
        choice("--separator", separator, ("comma", "semicolon", "tab"))


def lab_text(lab: Lab) -> str:
    """The record, one student a line."""
    head = json.dumps({"version": VERSION, **{name: getattr(lab, name) for name in SETTINGS}})
    lines = (json.dumps(s._asdict() | asdict(a)) for s, a in lab.assignments.items())
    return head[:-1] + ', "students": [\n' + ",\n".join(lines) + "\n]}\n"


def load_lab(folder: Path) -> Lab:
    """Read the record back."""
    path = folder / RECORD
    if not path.is_file():
        raise InputError("{path} is not a lab: it has no teacher/lab.json", path=folder)
    try:
        record = load_json(path)
        check_version(record["version"], VERSION)
        choice("lang", record["lang"], LANGUAGES)
        assignments = dict(_entry(entry, line) for line, entry in enumerate(record["students"], 2))
        dialect = record.get("decimal"), record.get("separator")
        check_dialect(*dialect)
        if not assignments:
            raise ValueError(path)
        return Lab(record["code"], record["lang"], record["seed"], assignments, *dialect)
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, ArithmeticError, RecursionError):
        raise InputError("{path} is damaged", path=path) from None


def _entry(entry: dict[str, Any], line: int) -> tuple[Student, Assignment]:
    check_id(entry["id"], line)
    choice("method", entry["method"], METHODS)
    period = whole("period", entry["period"], 1, MAX_PERIOD)
    assignment = Assignment(entry["method"], period, entry["x"], entry["given"])
    if not all(math.isfinite(value) for step in assignment.solution.values() for value in step):
        raise ValueError(entry["id"])
    aliases, number = tuple(map(str, entry.get("aliases", ()))), str(entry.get("participant", ""))
    if number and not number.isdecimal():
        raise ValueError(number)
    return Student(entry["id"], str(entry["name"]), aliases, number), assignment
