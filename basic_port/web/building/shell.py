"""What surrounds the four parts: the header, the line of progress and the footer."""

from ...messages import Text
from ...version import __version__
from ..markup import Tag, tag
from ..parts import book, practise, teach
from ..parts.explore import form as explore

PARTS = {
    "explore": (Text("Explore"), explore.form),
    "practise": (Text("Practise"), practise.form),
    "teach": (Text("Teach"), teach.form),
    "book": (Text("The book"), book.form),
}
LANGUAGE_NAMES = {"en": "English", "es": "Español"}


def shell() -> list[Tag]:
    """The whole of the page that a user sees."""
    links = [tag("a", title, href=f"#{name}") for name, (title, _) in PARTS.items()]
    languages = [
        tag("button", words, type="button", data_lang=code, lang=code)
        for code, words in LANGUAGE_NAMES.items()
    ]
    brand = tag("div.brand", tag("h1", "basic-port"), tag("p", Text("Forecasting, step by step")))
    forms = [
        tag(f"form.{name}", form(), data_part=name, aria_label=title)
        for name, (title, form) in PARTS.items()
    ]
    return [
        tag(
            "header",
            brand,
            tag("nav", links, aria_label=Text("Parts")),
            tag("div.languages", languages),
        ),
        tag("main", _status(), forms),
        tag(
            "footer",
            tag(
                "p",
                Text(
                    "basic-port {version}. It all runs in this page: your data never leave your "
                    "browser.",
                    version=__version__,
                ),
            ),
            tag(
                "details",
                tag("summary", Text("Licences")),
                tag("pre", id="licence-texts", lang="en", tabindex=0),
            ),
        ),
    ]


def _status() -> Tag:
    failure = Text(
        "Python has stopped. Reload the page, in a recent browser; a smaller file may help."
    )
    return tag(
        "div.status",
        tag("span.starting", Text("Starting Python…")),
        tag("span.working", Text("Working…")),
        tag("span.failed", failure, tag("code", id="failure")),
        tag("progress", id="progress", aria_label=Text("Working…")),
        tag("button", Text("Cancel"), type="button", id="cancel"),
        role="status",
    )
