"""The practice screen as a SCORM 1.2 package, which a learning platform such as Moodle can run.

The package is the web page itself, with one more <meta> that names its exercise. `static/scorm.js`
then talks to the platform, and adds a `Course` to each request. A computer may be shared, so such a
page stores nothing in the browser. The student's work goes to the platform as one short text, which
SCORM calls the suspend data.
"""

import hashlib
import json
import math
from typing import Any
from xml.etree import ElementTree

from ..lab.answer_sheets import parse_answer
from ..lab.designs import DESIGNS, LAB_METHODS
from ..lab.folder import zip_bytes
from ..limits import require_one_of
from ..messages import Text
from ..output.language import localise
from .practice_work import Work, box_name, save_work, stored_work
from .visit import Course, Visit, address_of

SCORM_ADVICE = Text(
    "In Moodle, add an activity of the kind “SCORM package”, and give it this zip as it is. Each "
    "student's best score goes to the gradebook, as a percentage."
)
PAGE_NAME = "index.html"
SUSPEND_FORMAT = 1
# A longer answer is saved as its value, which keeps the suspend data within SCORM's 4,096
# characters.
MAX_SAVED_ANSWER = 24
PROGRESS = "course.json"  # the record of the student's round and best score


def scorm_package(page: str, method: str, lang: str) -> bytes:
    """Return the zip of a package. `page` is the web page's HTML, and `lang` names the activity."""
    require_one_of("--scorm", method, LAB_METHODS)
    marked_page = page.replace(
        "<head>", f'<head><meta name="scorm-exercise" content="{method}">', 1
    )
    return zip_bytes({"imsmanifest.xml": _manifest(method, lang), PAGE_NAME: marked_page})


def _manifest(method: str, lang: str) -> str:
    add, title = ElementTree.SubElement, localise(DESIGNS[method].title, lang)
    namespaces = {
        "xmlns": "http://www.imsproject.org/xsd/imscp_rootv1p1p2",
        "xmlns:adlcp": "http://www.adlnet.org/xsd/adlcp_rootv1p2",
    }
    manifest = ElementTree.Element("manifest", namespaces, identifier=f"basic-port-{method}")
    metadata = add(manifest, "metadata")
    add(metadata, "schema").text = "ADL SCORM"
    add(metadata, "schemaversion").text = "1.2"
    organization = add(
        add(manifest, "organizations", default="course"), "organization", identifier="course"
    )
    add(organization, "title").text = title
    add(
        add(organization, "item", identifier="exercise", identifierref="page"), "title"
    ).text = title
    resource = add(
        add(manifest, "resources"),
        "resource",
        {"adlcp:scormtype": "sco"},
        identifier="page",
        type="webcontent",
        href=PAGE_NAME,
    )
    add(resource, "file", href=PAGE_NAME)
    ElementTree.indent(manifest)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        + ElementTree.tostring(manifest, encoding="unicode")
        + "\n"
    )


# Inside a platform


def _work_of_round(course: Course, round_number: int) -> Work:
    """Return a blank exercise whose data follow from the student's id and the round's number."""
    digest = hashlib.sha256(
        f"{course.method} {round_number} {course.student}".encode("utf-8", "replace")
    ).digest()
    return Work(course.method, int.from_bytes(digest[:6], "big"))


def enter_course(visit: Visit, course: Course) -> None:
    """Keep the visit within the package's exercise, and at first restore the student's work."""
    if visit.address.path[:2] != ("practise", course.method):
        visit.address = address_of("practise", course.method)
    if visit.storage.read_record(PROGRESS):
        return
    try:
        saved = json.loads(course.saved)
        progress, work = (
            {"round": int(saved["round"]), "best": float(saved["best"])},
            _restored(course, saved),
        )
    except (ValueError, LookupError, TypeError):  # the student has not been here before
        progress, work = {"round": 1, "best": 0.0}, _work_of_round(course, 1)
    visit.storage.write_record(PROGRESS, progress | {"best": max(progress["best"], course.score)})
    save_work(visit.storage, work)


def begin_next_round(visit: Visit, course: Course) -> None:
    """Give the student other data. Their best score so far stays."""
    progress = visit.storage.read_record(PROGRESS)
    progress["round"] += 1
    visit.storage.write_record(PROGRESS, progress)
    save_work(visit.storage, _work_of_round(course, progress["round"]))


def best_score(visit: Visit, course: Course) -> float:
    """Return the student's best score as a percentage, after counting the present exercise's."""
    progress, work = visit.storage.read_record(PROGRESS), _present_work(visit, course)
    present = round(100 * work.score() / len(work.assignment.tasks), 2)
    if present > progress["best"]:
        visit.storage.write_record(PROGRESS, progress | {"best": present})
    return float(max(present, progress["best"]))


def course_report(visit: Visit, course: Course) -> dict[str, Any]:
    """Return what the platform is told: the suspend data, the best score, and the status."""
    work, best = _present_work(visit, course), best_score(visit, course)
    keys = [task.key for task in work.assignment.tasks]
    answers = [_shortened(work.answers.get(name, "")) for name in _box_names(work)]
    saved = {
        "format": SUSPEND_FORMAT,
        "round": visit.storage.read_record(PROGRESS)["round"],
        "best": best,
        "answers": answers,
        "hints": work.hints,
        "worked": work.worked,
        "revealed": list(map(keys.index, work.revealed)),
        "meanings": work.meanings,
    }
    has_begun = best > 0 or any(answers)
    return {
        "saved": json.dumps(saved, separators=(",", ":")),
        "score": best if has_begun else None,
        "isComplete": all(answers),
    }


def _present_work(visit: Visit, course: Course) -> Work:
    work = stored_work(visit.storage, course.method)
    assert work is not None  # `enter_course` has stored it
    return work


def _box_names(work: Work) -> list[str]:
    return [
        box_name(task, position)
        for task in work.assignment.tasks
        for position in range(len(task.cells))
    ]


def _shortened(answer: str) -> str:
    """Return an answer as it was typed or, if that would take too much room, what it comes to."""
    if len(json.dumps(answer)) - len('""') <= MAX_SAVED_ANSWER:
        return answer
    value = parse_answer(answer, "")
    return repr(value) if math.isfinite(value) else "?"


def _restored(course: Course, saved: dict[str, Any]) -> Work:
    work = _work_of_round(course, int(saved["round"]))
    work.answers = {
        name: str(text) for name, text in zip(_box_names(work), saved["answers"]) if text
    }
    work.hints, work.worked, work.meanings = (
        dict(saved[name]) for name in ("hints", "worked", "meanings")
    )
    work.revealed = [work.assignment.tasks[index].key for index in saved["revealed"]]
    return work
