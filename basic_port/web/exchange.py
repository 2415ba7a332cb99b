"""The exchange between the browser and Python.

The page's worker calls `respond` with a request in JSON. That runs the user's action, if there is
one, and then writes the screen at the resulting address. Each screen is a module with a function
`show`, and a dict `ACTIONS` if it has controls that do more than change the address.
"""

import json
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from ..messages import InputError, Text
from ..output.language import localise
from ..progress import Progress, ignore_progress
from .frame import framed
from .markup import link, tag, written
from .names import in_plain_words
from .notices import error_notice
from .storage import Storage
from .visit import Action, Address, Course, Event, Screen, Visit

# The module of each screen, by the first part of its address. Each is imported when it is needed.
SCREENS = {
    "steps": "steps_screen",
    "explore": "explore_screen",
    "practise": "practice_screen",
    "book": "book_screen",
    "teach": "teach_screen",
    "programmers": "kit_screen",
    "": "start_screen",
}


def _set_in_address(visit: Visit) -> None:
    if visit.event.name:
        visit.set(**{visit.event.name: visit.event.value})


def _go(visit: Visit) -> None:
    visit.go_to(Address.parse(visit.event.value))


def _only_redraw(visit: Visit) -> None:
    """Do nothing. The screen is then written again, without the last action's notices."""


COMMON_ACTIONS: dict[str, Action] = {"": _set_in_address, "go": _go, "redraw": _only_redraw}


def respond(request: str, folder: str, progress: Progress = ignore_progress) -> str:
    """Answer a request of the page. The request and the reply are JSON.

    The reply has the fields of `view_of`, the resulting address, the names of the stored files that
    have changed, and the names of the downloads.

    Args:
        request: The address, the language, and what the user did.
        folder: It holds the folder "stored", and gets any downloads in the folder "downloads".
        progress: Told how far a long job has come.
    """
    message = json.loads(request)
    event = Event(**message.get("event", {}))
    visit = Visit(
        Address.parse(message["address"]),
        message["lang"],
        Storage(Path(folder, "stored")),
        event._replace(uploads=list(map(Path, event.uploads))),
        progress,
        can_store=message.get("canStore", True),
        course=Course(**message["course"]) if message.get("course") else None,
    )
    if visit.course:
        view = _view_in_course(visit, visit.course)
    else:
        act(visit)
        view = view_of(visit)
    downloads = Storage(Path(folder, "downloads"))
    for number, content in enumerate(visit.downloads.values()):
        downloads.write(str(number), content)
    outcome = {
        "address": str(visit.address),
        "addsToHistory": visit.adds_to_history,
        "changed": sorted(visit.storage.changed),
        "downloads": list(visit.downloads),
    }
    return json.dumps(view | outcome)


def _view_in_course(visit: Visit, course: Course) -> dict[str, Any]:
    """Answer a SCORM package's request, and add what its learning platform is to be told."""
    from .scorm import course_report, enter_course  # imported late, to keep start-up quick

    enter_course(visit, course)
    act(visit)
    return {**view_of(visit), "course": course_report(visit, course)}


def act(visit: Visit) -> None:
    """Run the action of the control that the user has used. An error becomes a notice."""
    actions = COMMON_ACTIONS | getattr(_module_at(visit.address), "ACTIONS", {})
    try:
        # A control may be used just as another screen takes its place. Nothing is done then.
        actions.get(visit.event.action, _only_redraw)(visit)
    except InputError as error:
        visit.notices.append(error_notice(error.text))


def view_of(visit: Visit) -> dict[str, Any]:
    """Return the screen at a visit's address, as `static/screen.js` shows it."""
    try:
        screen: Screen = _module_at(visit.address).show(visit)
    except InputError as error:
        title = Text("This page cannot be shown")
        way_out = tag("p", link(Text("Go to the start"), Address()))
        screen = Screen(
            title, tag("div.reading-width", tag("h1", title), error_notice(error.text), way_out)
        )
    return {
        "html": written(framed(screen, visit), visit.lang),
        "title": localise(in_plain_words(screen.title), visit.lang),
        "announcement": localise(in_plain_words(screen.announcement), visit.lang),
        "place": screen.place or "/".join(visit.address.path),
    }


def _module_at(address: Address) -> ModuleType:
    return import_module("." + SCREENS.get(address.part(0), SCREENS[""]), __package__)


def load_screens() -> Iterator[ModuleType]:
    """Import the screens one at a time. The worker does so while it is idle, to be quick later."""
    return (import_module(f".{name}", __package__) for name in SCREENS.values())
