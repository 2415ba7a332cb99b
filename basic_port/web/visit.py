"""One request of the page: where the user is, what they have just done, and what comes of it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import parse_qsl, quote, unquote, urlencode

from ..progress import Progress, ignore_progress
from .storage import Storage


class Address(NamedTuple):
    """The part of the page's address from the # on: a path, and the settings after any "?".

    >>> address = Address.parse("#explore/st15?method=ses")
    >>> address.part(1), address.query
    ('st15', {'method': 'ses'})
    >>> print(address.with_query(alpha="0.3", method=None))
    #explore/st15?alpha=0.3
    """

    path: Sequence[str] = ()
    query: Mapping[str, str] = {}

    @classmethod
    def parse(cls, text: str) -> "Address":
        """Read an address. Any text is one, though it may name no screen."""
        path, _, query = text.removeprefix("#").partition("?")
        parts = tuple(unquote(part) for part in path.split("/") if part)
        return cls(parts, dict(parse_qsl(query, keep_blank_values=True)))

    def __str__(self) -> str:
        path = "/".join(quote(part, safe="", errors="replace") for part in self.path)
        query = urlencode(self.query, errors="replace")
        return f"#{path}?{query}" if query else f"#{path}"

    def part(self, index: int) -> str:
        """Return one part of the path, or "" if the path is shorter."""
        return self.path[index] if index < len(self.path) else ""

    def with_query(self, /, **changes: str | None) -> "Address":
        """Return the address with some settings changed. None removes a setting."""
        merged = {**self.query, **changes}
        return Address(self.path, {name: text for name, text in merged.items() if text is not None})


def address_of(*path: object, query: Mapping[str, str] | None = None) -> Address:
    """Return the address with these parts in its path."""
    return Address(tuple(map(str, path)), query or {})


def whole_number(text: str, allowed: range) -> int | None:
    """Return a number in an address, or None if the text is not one of the allowed numbers."""
    try:
        return int(text) if int(text) in allowed else None
    except ValueError:
        return None


class Event(NamedTuple):
    """What the user has just done with a control. All is empty if they only came to an address.

    Attributes:
        action: The control's action. A control that has none puts its value into the address.
        name: The control's name.
        value: Its value, or the text that was pasted into it.
        previous: Where a slider stood before the user took hold of it.
        uploads: The files that were chosen or dropped. They last only for this request.
    """

    action: str = ""
    name: str = ""
    value: str = ""
    previous: str = ""
    uploads: Sequence[Path] = ()


class Course(NamedTuple):
    """What a learning platform has told a SCORM package when it was opened. See `scorm.py`.

    Attributes:
        method: The method of the package's exercise.
        student: The student's id, or "" outside a platform.
        saved: The suspend data from their last visit, or "".
        score: The score that the platform holds for them, as a percentage.
        is_recording: Whether the platform keeps what it is sent.
    """

    method: str
    student: str = ""
    saved: str = ""
    score: float = 0
    is_recording: bool = False


@dataclass
class Visit:
    """A request, and whatever its action adds to the reply.

    Attributes:
        address: Where the user is. An action may change it.
        can_store: Whether the browser will keep `storage` after the page is closed.
        course: The platform's course, if the page is a SCORM package.
        notices: Messages about the action, which show until the user does something else.
        outcome: A result of the action that its screen shows, and that is not stored.
        downloads: The files to hand to the user, by name.
        adds_to_history: Whether Back should return to the address from before the action.
    """

    address: Address
    lang: str
    storage: Storage
    event: Event = field(default_factory=Event)
    progress: Progress = ignore_progress
    can_store: bool = True
    course: Course | None = None
    notices: list[Any] = field(default_factory=list)
    outcome: Any = None
    downloads: dict[str, bytes] = field(default_factory=dict)
    adds_to_history: bool = False

    def go_to(self, address: Address) -> None:
        """Move to another address, as a link would."""
        self.address, self.adds_to_history = address, True

    def set(self, /, **changes: str | None) -> None:
        """Change some settings of the address, without adding to the browser's history."""
        self.address = self.address.with_query(**changes)

    def download(self, name: str, content: str | bytes) -> None:
        """Hand the user a file."""
        if isinstance(content, str):
            content = content.encode("utf-8", "replace")
        self.downloads[name] = content


Action = Callable[[Visit], None]


class Screen(NamedTuple):
    """What the page shows between its header and its footer.

    Attributes:
        title: The name of the browser's tab.
        content: The screen itself, as `markup.written` takes it.
        announcement: What a screen reader should say about a new result.
        place: While this stays the same, the page keeps its scroll position and its focus. If it is
            empty, the address's path is used.
    """

    title: str
    content: Any
    announcement: str = ""
    place: str = ""
