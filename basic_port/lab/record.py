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
from ..rendering.language import LANGUAGES
from .assignment import MAX_PERIOD, METHODS, Assignment
from .roster import Student, check_id

VERSION = 1  # of the folder and of its answer sheets
RECORD = Path("teacher", "lab.json")


class Lab(NamedTuple):
    """Each student's assignment, and a code by which the lab knows its own sheets."""

    code: str
    lang: str
    seed: int
    assignments: dict[Student, Assignment]


def new_lab(
    lang: str, seed: int, method: str, period: int, assignments: dict[Student, Assignment]
) -> Lab:
    """Labs with the same settings share a code, so a late student can be added in a second one."""
    code = hashlib.sha256(f"{method} {period} {seed}".encode()).hexdigest()[:6]
    return Lab(code, lang, seed, assignments)


def lab_text(lab: Lab) -> str:
    """The record, one student a line."""
    head = json.dumps({"version": VERSION, "code": lab.code, "lang": lab.lang, "seed": lab.seed})
    lines = (json.dumps(s._asdict() | asdict(a)) for s, a in lab.assignments.items())
    return head[:-1] + ', "students": [\n' + ",\n".join(lines) + "\n]}\n"


def load_lab(folder: Path) -> Lab:
    """Read the record back."""
    path = folder / RECORD
    if not path.is_file():
        raise InputError("{path} is not a lab: it has no teacher/lab.json", path=folder)
    try:
        record = load_json(path)
        check_version(record["version"])
        choice("lang", record["lang"], LANGUAGES)
        assignments = dict(_entry(entry, line) for line, entry in enumerate(record["students"], 2))
        return Lab(record["code"], record["lang"], record["seed"], assignments)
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
    return Student(entry["id"], str(entry["name"])), assignment


def check_version(version: object) -> None:
    """Refuse a format from a later release."""
    if version != VERSION:
        raise InputError("format version {version} needs a newer basic-port", version=version)
