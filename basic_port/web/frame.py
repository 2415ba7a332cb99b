"""What surrounds every screen: the header with its links, the state of Python, and the footer."""

from functools import cache
from typing import Any

from ..messages import Text
from ..version import __version__
from .glossary import definitions
from .markup import Html, Tag, button, fold, link, tag, written
from .visit import Address, Screen, Visit, address_of

SECTIONS = {  # by the first part of their addresses
    "book": Text("The book"),
    "steps": Text("Step by step"),
    "explore": Text("Explore"),
    "practise": Text("Practise"),
    "teach": Text("Teach"),
}
LANGUAGE_NAMES = {"en": "English", "es": "Español"}
NOT_RECORDED = Text(
    "Nothing is being recorded. No learning platform is keeping your answers or your score, so "
    "they last only until you close this page."
)
STORAGE_REFUSED = Text(
    "This browser does not let the page store anything, so your work lasts only until you close or "
    "reload it."
)


def framed(screen: Screen, visit: Visit) -> list[Any]:
    """Return the whole page around a screen."""
    dismiss = button(Text("Close"), "redraw")
    notices = tag("div.notices", [*visit.notices, dismiss] if visit.notices else None)
    no_storage = tag("p.no-storage", _storage_warning(visit))
    section = visit.address.part(0) if visit.address.part(0) in SECTIONS else ""
    main = tag(
        "main",
        no_storage,
        tag("div.screen.bp", screen.content, data_key=section),
        notices,
        definitions,
    )
    return [_header(section, visit.lang), main, _footer(visit.lang)]


def _storage_warning(visit: Visit) -> str:
    if visit.course:
        return "" if visit.course.is_recording else NOT_RECORDED
    return "" if visit.can_store else STORAGE_REFUSED


@cache
def _header(section: str, lang: str) -> Html:
    links = [
        link(title, address_of(name), aria_current="page" if name == section else None)
        for name, title in SECTIONS.items()
    ]
    languages = [
        tag(
            "button",
            name,
            type="button",
            data_lang=code,
            lang=code,
            aria_pressed=str(code == lang).lower(),
        )
        for code, name in LANGUAGE_NAMES.items()
    ]
    header = tag(
        "header",
        link("basic-port", Address(), "brand"),
        tag("nav", links, aria_label=Text("Parts")),
        tag("div.languages", languages),
        _state_of_python(),
    )
    return Html(written(header, lang))


def _state_of_python() -> Tag:
    """Return all that can be said of Python. The style sheet shows the part that is true."""
    failure = Text(
        "Python has stopped. Reload the page, in a recent browser; a smaller file may help."
    )
    return tag(
        "div.status",
        tag("span.starting", Text("Starting Python…")),
        tag("span.working", Text("Working…")),
        tag("span.failed", failure, tag("small", id="failure")),
        tag("progress", id="progress", aria_label=Text("Working…")),
        tag("button", Text("Cancel"), type="button", id="cancel"),
        role="status",
    )


@cache
def _footer(lang: str) -> Html:
    privacy = Text(
        "basic-port {version}. It all runs in this page: your data never leave your browser.",
        version=__version__,
    )
    licences = fold(
        Text("Licences"), tag("pre", id="licence-texts", lang="en", tabindex=0), key="licences"
    )
    programmers = link(Text("For programmers"), address_of("programmers"))
    return Html(written(tag("footer", tag("p", privacy, " ", programmers), licences), lang))
