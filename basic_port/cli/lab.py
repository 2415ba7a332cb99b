"""`basic-port lab new` and `basic-port lab check`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from ..lab import pages
from ..lab.assignment import METHODS
from ..lab.checking import about, check_sheets, write_marks
from ..lab.making import make_lab
from ..lab.marking import Marks
from ..lab.record import load_lab
from ..lab.roster import Student, read_roster
from ..messages import InputError, Text
from ..rendering.page import Page, Paragraph
from .output import complain, record_rows, show, warn
from .parser import add_output


def declare(parser: ArgumentParser) -> None:
    """Add the two actions and their options."""
    actions = parser.add_subparsers(dest="action", metavar="ACTION", required=True)
    new = actions.add_parser("new", help="give each student their own data, handout and sheet")
    add = new.add_argument
    add("--students", required=True, metavar="ROSTER", help="a class list, or ids such as ana,luis")
    add("--column", metavar="NAME", help="the class list's column of ids, by name or number")
    add("--out", required=True, type=Path, metavar="DIR", help="a new or empty folder")
    add("--method", default="traditional", help=f"{', '.join(METHODS)} (default: traditional)")
    add("--period", type=int, metavar="L", help="the number of seasons, 2 to 12 (default: 4)")
    add("--seed", type=int, default=1, metavar="S", help="another seed, other data (default: 1)")
    add_output(new, report=False)
    check = actions.add_parser("check", help="mark answer sheets")
    check.add_argument("folder", type=Path, metavar="DIR", help="the lab")
    check.add_argument(
        "sheets", type=Path, nargs="+", metavar="SHEET", help="sheets, or folders of them"
    )
    add_output(check, report=False, lang=None)


def run(args: Namespace) -> int:
    """Make a lab, or mark one."""
    return _new(args) if args.action == "new" else _check(args)


def _new(args: Namespace) -> int:
    students = read_roster(args.students, args.column)
    make_lab(args.out, students, args.method, args.period, args.seed, args.lang)
    lines = [
        Text("Students: {ids}.", ids=[student.id for student in students]),
        Text("Give each student their folder in {path}.", path=args.out / "students"),
        Text("Keep {path} to yourself: it holds the solutions.", path=args.out / "teacher"),
    ]
    show(
        args,
        lambda _: Page(Text("Assignments made: {n}", n=len(students)), [*map(Paragraph, lines)]),
        lambda: {"folder": str(args.out), "students": [student._asdict() for student in students]},
        lambda: [Student._fields, *students],
    )
    return 0


def _check(args: Namespace) -> int:
    """Lost marks are no failure. A sheet that could not be marked is."""
    lab = load_lab(args.folder)
    args.lang = args.lang or lab.lang
    marked, unreadable, warnings = check_sheets(lab, args.sheets)
    warn(warnings, args.lang)
    for path, reason in unreadable.items():
        complain(about(path, reason), args.lang)
    if not marked:
        raise InputError("no sheet could be marked")
    folder = str(write_marks(args.folder, lab, marked, args.lang))
    missing = [student.id for student in lab.assignments if student not in marked]
    records = [_record(student, marks) for student, marks in marked.items()]
    data = {
        "students": records,
        "missing": missing,
        "unreadable": [{"file": str(path), "reason": why} for path, why in unreadable.items()],
        "hardest_steps": [{"step": key, "lost": n} for key, n in pages.hardest_steps(marked)],
        "folder": folder,
        "warnings": warnings,
    }
    show(
        args,
        lambda _: pages.results_page(marked, missing, folder),
        lambda: data,
        lambda: record_rows(records, list(records[0])[:-1]),
    )
    return 1 if unreadable else 0


def _record(student: Student, marks: Marks) -> dict[str, Any]:
    first = marks.first_wrong
    return {
        "id": student.id,
        "name": student.name,
        "score": marks.score,
        "out_of": len(marks.steps),
        "first_wrong_step": first and first.task.key,
        "mistake": first and first.mistake,
        "steps": {step.task.key: step.status for step in marks.steps},
    }
