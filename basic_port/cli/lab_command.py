"""The command `lab`, whose actions make and mark assignments.

A lab is a folder that holds one assignment, with different data for each student. The package
`lab/` does the work.
"""

import glob
from argparse import Namespace
from pathlib import Path
from typing import Any

from ..files import write_text
from ..lab.check_class import GradebookOptions, check_lab
from ..lab.create import LabCreation, LabSettings, add_students, make_lab, read_statement
from ..lab.designs import LAB_METHODS
from ..lab.folder import Lab, load_lab, require_csv_dialect
from ..lab.quiz import QuizSettings, category_of, quiz_xml
from ..lab.roster import read_roster
from ..lab.submissions import with_file_name
from ..lab.summaries import (
    MARKING_CSV_COLUMNS,
    creation_data,
    creation_page,
    marking_data,
    marking_page,
)
from ..lab.teacher_grades import clear_grade, set_comment, set_grade
from ..messages import InputError, Text, shell_quoted
from ..output.language import with_decimal_separator
from ..output.page import Page, Paragraph
from .console import (
    SOME_FAILED,
    SUCCESS,
    print_error,
    print_note,
    print_warnings,
    record_rows,
    show_progress,
    write_result,
)
from .parser import Parser, UsageExample, add_output_options, given_options, number

NEW_EXAMPLE = UsageExample(
    Text("Make an assignment for two students, in the folder lab1."),
    "lab new --students ana,luis --out lab1",
)
CHECK_EXAMPLE = UsageExample(
    Text("Mark the answer sheets that the students have handed in."),
    "lab check lab1 submissions.zip",
)


def declare_lab(parser: Parser) -> None:
    """Add the help of `lab`, and its actions."""
    parser.describe(
        Text(
            "Make and mark an assignment, which is called a lab. Each student gets their own data, "
            "works through one method step by step, and hands in an answer sheet.\n"
            "\n"
            "`basic-port lab ACTION --help` explains an action."
        ),
        NEW_EXAMPLE,
        CHECK_EXAMPLE,
    )
    actions = parser.add_subparsers(
        title=Text("actions"), dest="action", metavar="ACTION", required=True
    )
    _declare_new(actions.add_parser("new", help=Text("make a lab for a list of students")))
    _declare_add(actions.add_parser("add", help=Text("add students who have enrolled late")))
    _declare_check(actions.add_parser("check", help=Text("mark answer sheets")))
    _declare_grade(actions.add_parser("grade", help=Text("give a student your own score")))
    _declare_quiz(actions.add_parser("quiz", help=Text("write a question bank that Moodle marks")))


def _declare_new(parser: Parser) -> None:
    parser.describe(
        Text(
            "Make an assignment in a new folder. Each student gets their own data, a handout and a "
            "blank answer sheet, in DIR/students. The worked solutions go in DIR/teacher."
        ),
        NEW_EXAMPLE,
        UsageExample(
            Text("Set Winters' method for a class list from Moodle or Canvas."),
            "lab new --students class.csv --out lab2 --method winters",
        ),
    )
    _add_roster_options(parser)
    add = parser.add_argument
    add(
        "--out",
        required=True,
        type=Path,
        metavar="DIR",
        help=Text("the folder for the lab, which must be new or empty"),
    )
    _add_design_options(parser)
    add(
        "--separator",
        metavar="NAME",
        help=Text("what separates the columns of the CSV files: comma, semicolon or tab"),
    )
    add_output_options(parser, report=False)


def _declare_add(parser: Parser) -> None:
    parser.describe(
        Text(
            "Add students to a lab that you have already made. Each new student gets their own "
            "data, handout and answer sheet. Those who are already in the lab keep theirs, so you "
            "can give the whole class list again."
        ),
        UsageExample(
            Text("Add one student to the lab in the folder lab1."), "lab add lab1 --students eva"
        ),
    )
    _add_folder_argument(parser)
    _add_roster_options(parser)
    add_output_options(parser, report=False, default_lang=None)


def _declare_check(parser: Parser) -> None:
    parser.describe(
        Text(
            "Mark the students' answer sheets. Each step is marked from the student's own earlier "
            "results, so one mistake costs one mark. The scores, a summary of the class and each "
            "student's feedback go in DIR/marks."
        ),
        CHECK_EXAMPLE,
        UsageExample(
            Text("Also fill in Moodle's grading worksheet, ready to upload."),
            "lab check lab1 submissions.zip --gradebook worksheet.csv",
        ),
    )
    _add_folder_argument(parser)
    add = parser.add_argument
    sheets = add(
        "sheets",
        type=Path,
        nargs="+",
        default=[],
        metavar="SHEET",
        help=Text(
            "an answer sheet, a folder of them, or the zip from Moodle or Canvas. With none, the "
            "earlier sheets are reported again"
        ),
    )
    sheets.required = False  # with nargs="*", argparse would refuse a sheet after an option
    add(
        "--gradebook",
        type=Path,
        metavar="EXPORT",
        help=Text(
            "a grades file exported from Moodle or Canvas. A copy with the grades filled in is "
            "written as upload.csv"
        ),
    )
    add(
        "--out-of",
        type=number,
        metavar="V",
        help=Text("the maximum grade (default: the one in the grades file)"),
    )
    add(
        "--item",
        metavar="NAME",
        help=Text("the column of the grades file to fill in, or the name of a new one"),
    )
    add(
        "--replace",
        action="store_true",
        help=Text("overwrite existing grades, even if the student's answers have not changed"),
    )
    add_output_options(parser, report=False, default_lang=None)


def _declare_grade(parser: Parser) -> None:
    parser.describe(
        Text(
            "Give a student your own score, in place of the marker's. It stands in every later run "
            "of `lab check`, until you clear it."
        ),
        UsageExample(
            Text("Give Ana 11 marks, with a comment."),
            'lab grade lab1 ana 11 --comment "Step 4 is fine."',
        ),
        UsageExample(Text("Let the marker's score count again."), "lab grade lab1 ana --clear"),
    )
    _add_folder_argument(parser)
    add = parser.add_argument
    add("student", metavar="ID", help=Text("the student's id"))
    add(
        "score",
        type=number,
        nargs="?",
        metavar="SCORE",
        help=Text("the number of marks, which may have decimals"),
    )
    add("--comment", metavar="TEXT", help=Text("a comment for the student's feedback"))
    add("--clear", action="store_true", help=Text("remove your score and your comment"))
    add_output_options(parser, report=False, default_lang=None)


def _declare_quiz(parser: Parser) -> None:
    parser.describe(
        Text(
            "Write a lab as a bank of questions in Moodle's XML format. Each variant has its own "
            "data, tables with gaps, feedback and a worked solution."
        ),
        UsageExample(
            Text("Write 20 variants of the lab on Holt's method."),
            "lab quiz --method holt --variants 20 --out holt.xml",
        ),
    )
    add = parser.add_argument
    add("--out", dest="bank", required=True, metavar="FILE.xml", help=Text("the file to write"))
    add("--variants", type=int, metavar="N", help=Text("how many questions to write (default: 20)"))
    _add_design_options(parser)
    add_output_options(parser, report=False)


def _add_design_options(parser: Parser) -> None:
    """Add the options that say what a lab or a quiz asks."""
    add = parser.add_argument
    add(
        "--method",
        help=Text("one of {methods} (default: traditional)", methods=", ".join(LAB_METHODS)),
    )
    add("--period", type=int, metavar="L", help=Text("the number of seasons, 2 to 12 (default: 4)"))
    add(
        "--seed",
        type=int,
        metavar="S",
        help=Text("the random seed of the students' data; keep it secret (default: 1)"),
    )
    add(
        "--statement",
        metavar="FILE",
        help=Text("a plain text file with your own problem statement"),
    )
    add(
        "--decimal",
        metavar="point|comma",
        help=Text("the decimal separator (default: point in English, comma in Spanish)"),
    )


def _add_folder_argument(parser: Parser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="DIR", help=Text("the lab's folder, which `lab new` made")
    )


def _add_roster_options(parser: Parser) -> None:
    add = parser.add_argument
    add(
        "--students",
        required=True,
        metavar="ROSTER",
        help=Text("a file with the class list, or ids with commas between them, such as ana,luis"),
    )
    add("--column", metavar="NAME", help=Text("the class list's column of ids, by name or number"))


def run_lab(args: Namespace) -> int:
    """Run one of the actions."""
    if args.action == "quiz":
        return _write_quiz(args)
    if args.action == "new":
        students = read_roster(args.students, args.column)
        settings = LabSettings(**given_options(args, LabSettings._fields) | _statement_of(args))
        _write_created(args, make_lab(args.out, students, settings, show_progress))
        return SUCCESS
    lab = load_lab(args.folder)
    args.lang = args.lang or lab.lang
    if args.action == "add":
        students = read_roster(args.students, args.column)
        _write_created(args, add_students(args.folder, lab, students, show_progress))
        return SUCCESS
    if args.action == "grade":
        return _grade(args, lab)
    return _mark_sheets(args, lab._replace(lang=args.lang))


def _statement_of(args: Namespace) -> dict[str, Any]:
    return {} if args.statement is None else {"statement": read_statement(args.statement)}


def _write_quiz(args: Namespace) -> int:
    require_csv_dialect(args.decimal, None)
    options = given_options(args, ("method", "variants", "period", "seed")) | _statement_of(args)
    settings = QuizSettings(**options, locale=with_decimal_separator(args.lang, args.decimal))
    write_text(args.bank, quiz_xml(settings, show_progress))
    content = {"file": args.bank, "variants": settings.variants, "category": category_of(settings)}
    advice = Text(
        "In Moodle, import {file} into the question bank, in the format Moodle XML. Then add to a "
        "quiz one random question from the category {category}.",
        file=args.bank,
        category=content["category"],
    )
    _write_record(
        args,
        Page(Text("Questions written: {count}", count=settings.variants), [Paragraph(advice)]),
        content,
    )
    return SUCCESS


def _grade(args: Namespace, lab: Lab) -> int:
    if args.clear == (args.score is not None or args.comment is not None):
        raise InputError("give a score, a --comment or both, or else --clear alone")
    out_of = len(lab.example.tasks)
    if args.clear:
        student = clear_grade(args.folder, lab, args.student)
        title = Text("{student}: the marker's score counts again", student=student.name_and_id)
    elif args.score is None:
        student = set_comment(args.folder, lab, args.student, args.comment)
        title = Text(
            "{student}: the comment is stored, and the score is unchanged",
            student=student.name_and_id,
        )
    else:
        student = set_grade(args.folder, lab, args.student, args.score, args.comment or "")
        title = Text(
            "{student}: {score} of {out_of}",
            student=student.name_and_id,
            score=args.score,
            out_of=out_of,
        )
    advice = Text(
        "To write the feedback and the grades again, run `{command}`, with any --gradebook.",
        command=f"basic-port lab check {shell_quoted(str(args.folder))}",
    )
    content = {"id": student.id, "score": args.score, "out_of": out_of, "comment": args.comment}
    _write_record(args, Page(title, [Paragraph(advice)]), content)
    return SUCCESS


def _write_record(args: Namespace, page: Page, record: dict[str, Any]) -> None:
    write_result(
        args,
        page=lambda _: page,
        json_content=lambda: record,
        csv_rows=lambda: record_rows([record], list(record)),
    )


def _write_created(args: Namespace, created: LabCreation) -> None:
    """Print which students have been given an assignment."""
    content = creation_data(created)
    print_warnings(created.warnings, args.lang)
    write_result(
        args,
        page=lambda _: creation_page(created, args.action == "new" and args.seed is None),
        json_content=lambda: content,
        csv_rows=lambda: record_rows(content["students"], ("id", "name")),
    )


def _mark_sheets(args: Namespace, lab: Lab) -> int:
    """Mark the sheets, and print the scores. Only a sheet that cannot be read is a failure."""
    gradebook = GradebookOptions(args.gradebook, args.out_of, args.item, args.replace)
    sheets = [path for pattern in args.sheets for path in _expand_wildcards(pattern)]
    checked = check_lab(args.folder, lab, sheets, gradebook, show_progress)
    content = marking_data(lab, checked)
    print_warnings(content["warnings"], args.lang)
    for path, reason in checked.collected.unreadable.items():
        print_error(with_file_name(path, reason), args.lang)
    if not checked.marked:
        raise InputError("no sheet could be marked")
    if args.format == "csv":  # CSV has no place for the notes
        for note in checked.notes:
            print_note(note, args.lang)
    write_result(
        args,
        page=lambda _: marking_page(lab, checked),
        json_content=lambda: content,
        csv_rows=lambda: record_rows(content["students"], MARKING_CSV_COLUMNS),
    )
    return SOME_FAILED if checked.collected.unreadable else SUCCESS


def _expand_wildcards(pattern: Path) -> list[Path]:
    """Return the paths that match * and ?, because the shells of Windows do not expand them."""
    if pattern.exists():
        return [pattern]
    matches = glob.glob(str(pattern).replace("[", "[[]"))  # on Windows, [ is not a wildcard
    return sorted(map(Path, matches)) or [pattern]
