"""Choose the one answer sheet that counts for each student, and remember it for later markings.

A class may hand in several sheets for one student, sheets under the wrong name, and files that are
not answer sheets. `collect_submissions` reads them all. A file belongs to the student whom its path
names, because the platform or the teacher chose that path. The tag inside the sheet, which a
student can edit or copy, decides only when the path names no one student.

Each marking stores all the submissions so far in `marks/N/marks.json`, which is called the history.
So a late sheet can be marked alone, and the gradebook still has the whole class.
"""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from ..files import load_json
from ..messages import InputError, Text
from ..output.language import localise
from ..progress import Progress, with_progress
from ..reader.cells import words_of
from ..reader.suggestions import lines_text
from .answer_sheets import (
    TABLE_LAYOUT,
    Answers,
    AnswerSheet,
    NotASheet,
    not_a_sheet_error,
    read_answer_sheet,
    require_known_version,
)
from .downloads import IncomingFile, Sender, identify_sender, list_incoming_files
from .folder import Lab, json_with_student_lines
from .students import Directory, Student

HISTORY_FILE = "marks.json"
HISTORY_VERSION = 1
SAME_TIME_SECONDS = 2  # files this close in time are equally new, since a zip keeps no finer times
LATE = Text("late")  # the lateness of a file from Canvas, which does not say how late

# A file with one of these extensions is not opened, unless the teacher names it.
NON_SHEET_EXTENSIONS = (
    r"(?i)\.(pdf|docx?|odt|pptx?|html?|jpe?g|png|gif|heic|webp|json|py|r|ipynb|mp4)$"
)
# The lab's own files that are not answer sheets. They are skipped without a warning.
LAB_FILE_NAMES = (
    r"(?i)(data|gradebook|upload)\.csv|(lab|marks|grades|page)\.json|(handout|solution)\.html"
)


class Submission(NamedTuple):
    """The file that counts for a student, and what was read from it."""

    file: str  # its path, as messages show it
    answers: Answers | None  # None if the file could not be read
    flags: Sequence[str] = ()  # the reasons for the teacher to review it
    feedback_path: str = ""  # the path in feedback.zip that the platform expects, if it is known
    problem: str = ""  # why the file could not be read
    lateness: str = ""  # in the platform's words, if it says that the file came late


@dataclass
class Collected:
    """What came of reading the files that were handed in for one marking."""

    submissions: dict[Student, Submission] = field(default_factory=dict)
    unreadable: dict[str, Text] = field(default_factory=dict)  # why each path was not marked
    warnings: list[Text] = field(default_factory=list)


class ReadableFile(NamedTuple):
    """A readable answer sheet that may become a student's submission."""

    file: IncomingFile
    sender: Sender
    submission: Submission

    @property
    def answer_count(self) -> int:
        """The number of questions that the sheet answers."""
        return len(self.submission.answers or ())


class FailedFile(NamedTuple):
    """A file that could not be read as one of this lab's answer sheets."""

    file: IncomingFile
    sender: Sender
    error: InputError


class History(NamedTuple):
    """What is remembered from one marking to the next."""

    submissions: Mapping[Student, Submission]
    column: str = ""  # the heading of the export's column that was last filled


def collect_submissions(
    lab: Lab, directory: Directory, sources: Sequence[Path], progress: Progress
) -> Collected:
    """Read every file in `sources`, and choose each student's submission.

    A file that cannot be read is reported in the result, and does not stop the others.
    """
    collected = Collected()
    sheets_by_student: dict[Student, list[ReadableFile]] = defaultdict(list)
    failures: list[FailedFile] = []
    with ExitStack() as open_zips:
        files = _without_solution_workbooks(list_incoming_files(sources, open_zips))
        for file in with_progress(files, progress):
            sender = identify_sender(file.parts, directory)
            try:
                student, submission = _read_file(lab, directory, file, sender, collected.warnings)
                sheets_by_student[student].append(ReadableFile(file, sender, submission))
            except InputError as error:
                failures.append(FailedFile(file, sender, error))
    for student, sheets in sheets_by_student.items():
        label = directory.label(student)
        collected.submissions[student] = _choose_submission(student, label, sheets, collected)
    _report_failures(failures, collected)
    return collected


def _without_solution_workbooks(files: Sequence[IncomingFile]) -> list[IncomingFile]:
    """Drop the teacher's own solution.xlsx, which has no answer sheet, and is slow to open.

    A student's file may have that name too, so the teacher's is known by the files beside it.
    """
    paths = {file.path for file in files}

    def is_the_teachers(path: str) -> bool:
        stem = path.removesuffix(".xlsx")
        return stem.endswith("solution") and paths.issuperset([f"{stem}.html", f"{stem}.csv"])

    return [
        file for file in files if not (file.path.endswith(".xlsx") and is_the_teachers(file.path))
    ]


def with_file_name(path: str, message: str) -> Text:
    """Return a message with the path of the file that it is about in front of it."""
    return Text("{path}: {message}", path=path, message=message)


def with_unreadable_file_flag(submission: Submission, path: str) -> Submission:
    """Return a submission with a flag that the same student's file at `path` was unreadable."""
    flag = Text("another file from this student could not be read: {path}", path=path)
    return submission._replace(flags=[*submission.flags, flag])


def _read_file(
    lab: Lab, directory: Directory, file: IncomingFile, sender: Sender, warnings: list[Text]
) -> tuple[Student, Submission]:
    """Read one answer sheet, and decide whose it is. Any warning is appended to `warnings`."""
    if re.search(NON_SHEET_EXTENSIONS, file.parts[-1]) and not file.is_named_by_teacher:
        raise not_a_sheet_error()
    sheet = read_answer_sheet(file.read())
    if sheet.tag.code != lab.code:
        raise InputError("this answer sheet belongs to another lab")
    tagged_id = sheet.tag.student_id
    student = sender.only_student or directory.with_id(tagged_id)
    if student is None:
        raise InputError(
            "this answer sheet was made for {id}, who is not in this lab", id=tagged_id
        )
    flags = _identity_flags(student, tagged_id, sender, directory)
    answers = _answers_asked_for(lab, student, sheet)
    bad_lines = [
        sheet.lines[question] for question, value in answers.items() if not math.isfinite(value)
    ]
    if bad_lines:
        warning = Text("some answers are not numbers ({lines})", lines=lines_text(bad_lines))
        warnings.append(with_file_name(file.path, warning))
    lateness = LATE if sender.is_late else ""
    return student, Submission(file.path, answers, flags, sender.feedback_path, lateness=lateness)


def _identity_flags(
    student: Student, tagged_id: str, sender: Sender, directory: Directory
) -> list[Text]:
    """Return a flag if the sheet's tag or its sender's account does not fit the student."""
    tagged_student = directory.with_id(tagged_id)
    if student != tagged_student:
        flag = Text(
            "this student handed in the answer sheet that was made for {other}",
            other=directory.label(tagged_student) if tagged_student else tagged_id,
        )
    elif sender.students and student not in sender.students:
        flag = Text(
            "the answer sheet was handed in from someone else's account: {account}",
            account=sender.account,
        )
    elif student.participant and sender.participant and not sender.is_matched_by_id:
        flag = Text(
            "the answer sheet was handed in from the account {account}, but this student's "
            "participant number in Moodle is {number}",
            account=sender.account,
            number=student.participant,
        )
    else:
        return []
    return [flag]


def _answers_asked_for(lab: Lab, student: Student, sheet: AnswerSheet) -> Answers:
    """Return the sheet's answers to the lab's questions.

    The table layout also holds headings and workings, which are dropped. In the row layout every
    row is a question, so one that the lab does not ask is an error.
    """
    questions = {question for task in lab.assignments[student].tasks for question in task.questions}
    unknown = sorted(sheet.answers.keys() - questions)
    if unknown and sheet.tag.version != TABLE_LAYOUT:
        raise InputError(
            "the answer sheet has steps or items that are not in this lab: {keys}",
            keys=list(map(" ".join, unknown)),
        )
    return {question: value for question, value in sheet.answers.items() if question in questions}


def _choose_submission(
    student: Student, label: str, sheets: list[ReadableFile], collected: Collected
) -> Submission:
    """Choose among a student's sheets, and report in `collected` those that are passed over.

    The newest of the student's own sheets is chosen, and a blank one only if all are blank. Among
    sheets that are equally new, the one with the most answers is chosen.
    """
    own = _sheets_from_own_account(student, sheets)
    filled = [sheet for sheet in own if sheet.answer_count] or own
    latest_time = max(sheet.file.modified for sheet in filled)
    newest = [sheet for sheet in filled if sheet.file.modified >= latest_time - SAME_TIME_SECONDS]
    chosen = max(newest, key=lambda sheet: sheet.answer_count)
    flags = list(chosen.submission.flags)
    for other in sheets:
        if other is chosen:
            continue
        path = other.file.path
        if other not in own:
            collected.unreadable[path] = Text(
                "this is the answer sheet of {student}, but someone else handed it in",
                student=label,
            )
            flags.append(
                Text("someone else also handed in this student's answer sheet: {path}", path=path)
            )
        elif other.answer_count and other.submission.answers != chosen.submission.answers:
            if other.answer_count > chosen.answer_count:
                flags.append(
                    Text(
                        "an older answer sheet has more answers than the one that was marked: "
                        "{path}",
                        path=path,
                    )
                )
            warning = Text(
                "this answer sheet was marked instead of {path}, which is from the same student",
                path=path,
            )
            collected.warnings.append(with_file_name(chosen.file.path, warning))
    return chosen.submission._replace(flags=flags)


def _sheets_from_own_account(student: Student, sheets: list[ReadableFile]) -> list[ReadableFile]:
    """Return the sheets from the account that is most surely the student's.

    A sheet that only has the student's tag, or that comes from a namesake's account, never
    displaces the one that the student handed in.
    """

    def is_from_student(sheet: ReadableFile) -> bool:
        return sheet.sender.only_student == student

    def evidence(sheet: ReadableFile) -> tuple[bool, bool, int, int]:
        """Return a key to sort by. The sheet that is most surely the student's sorts last."""
        shared_words = set(words_of(student.name_and_id)) & set(words_of(sheet.sender.account))
        has_students_id = is_from_student(sheet) and sheet.sender.is_matched_by_id
        return has_students_id, is_from_student(sheet), len(shared_words), sheet.answer_count

    likeliest = max(sheets, key=evidence)
    if not is_from_student(likeliest):
        return [sheet for sheet in sheets if sheet.sender.account == likeliest.sender.account]
    # A file with no account did not come through the platform, so the teacher put it there.
    accounts = {""}
    on_platform = [sheet for sheet in sheets if is_from_student(sheet) and sheet.sender.account]
    if on_platform:
        accounts.add(max(on_platform, key=evidence).sender.account)
    return [
        sheet
        for sheet in sheets
        if sheet.sender.account in accounts
        and (is_from_student(sheet) or not sheet.sender.students)
    ]


def _report_failures(failures: list[FailedFile], collected: Collected) -> None:
    """Record in `collected` each file that could not be read.

    An extra file, such as a PDF beside a student's answer sheet, only gets a warning. But if a
    student handed in nothing else, it becomes their unreadable submission.
    """
    with_readable_sheet = set(collected.submissions)
    skipped_paths = []
    # Damaged sheets go first, so that a student's problem is reported from one of those.
    damaged_first = sorted(failures, key=lambda failure: isinstance(failure.error, NotASheet))
    for file, sender, error in damaged_first:
        student = sender.only_student
        is_extra = isinstance(error, NotASheet) and not file.is_named_by_teacher
        if is_extra and re.fullmatch(LAB_FILE_NAMES, file.parts[-1]) and not sender.account:
            continue
        if is_extra and (student is None or student in collected.submissions):
            skipped_paths.append(file.path)
            continue
        collected.unreadable[file.path] = error.text
        if student and student in with_readable_sheet:
            flagged = with_unreadable_file_flag(collected.submissions[student], file.path)
            collected.submissions[student] = flagged
        elif student:
            unreadable = Submission(file.path, None, (), sender.feedback_path, problem=error.text)
            collected.submissions.setdefault(student, unreadable)
    if skipped_paths:
        collected.warnings.append(
            Text(
                "these files were skipped, because they are not answer sheets ({count}): {paths}",
                count=len(skipped_paths),
                paths=skipped_paths,
            )
        )


def marking_numbers(folder: Path) -> list[int]:
    """Return the N of each folder `marks/N` in a lab, in increasing order."""
    return sorted(int(path.name) for path in folder.glob("marks/*") if path.name.isdecimal())


def history_json(history: History, lang: str) -> str:
    """Return the content of marks.json. Flags and other messages are stored as text in `lang`."""
    records = [
        _submission_record(student, submission, lang)
        for student, submission in history.submissions.items()
    ]
    return json_with_student_lines({"version": HISTORY_VERSION, "column": history.column}, records)


def load_history(folder: Path, directory: Directory) -> History:
    """Read the history of a lab's last marking, which includes all the markings before it.

    Raises:
        InputError: If that marks.json is damaged, or from a later release.
    """
    newest_first = reversed(marking_numbers(folder))
    paths = (folder / "marks" / str(number) / HISTORY_FILE for number in newest_first)
    path = next(filter(Path.is_file, paths), None)
    if path is None:
        return History({})
    try:
        stored = load_json(path)
        require_known_version(stored["version"], HISTORY_VERSION)
        submissions = {}
        for record in stored["students"]:
            if student := directory.with_id(record["id"]):
                submissions[student] = _load_submission(record)
        return History(submissions, str(stored.get("column", "")))
    except InputError:
        raise
    except (OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError("{path} is damaged", path=path) from None


def has_same_answers(submission: Submission, earlier: Submission | None) -> bool:
    """Tell whether a submission has exactly the answers that an earlier marking read."""
    return earlier is not None and _stored_answers(submission) == _stored_answers(earlier)


def _submission_record(student: Student, submission: Submission, lang: str) -> dict[str, Any]:
    answers = _stored_answers(submission) or {}
    rows = [[key, item, value] for (key, item), value in answers.items()]
    return {
        "id": student.id,
        "file": submission.file,
        "answers": None if submission.answers is None else rows,
        "flags": [localise(flag, lang) for flag in submission.flags],
        "problem": localise(submission.problem, lang),
        "lateness": localise(submission.lateness, lang),
        "feedback_path": submission.feedback_path,
    }


def _load_submission(record: dict[str, Any]) -> Submission:
    rows = record["answers"]
    answers = {
        (key, item): math.nan if value is None else float(value) for key, item, value in rows or ()
    }
    return Submission(
        file=str(record["file"]),
        answers=None if rows is None else answers,
        flags=list(map(str, record["flags"])),
        problem=str(record["problem"]),
        lateness=str(record.get("lateness", "")),
        feedback_path=str(record.get("feedback_path", "")),
    )


def _stored_answers(submission: Submission) -> dict[tuple[str, str], float | None] | None:
    """Return the answers with None in place of NaN, which is not JSON and never equals itself."""
    if submission.answers is None:
        return None
    return {
        question: value if math.isfinite(value) else None
        for question, value in submission.answers.items()
    }
