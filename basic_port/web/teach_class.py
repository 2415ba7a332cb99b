"""Teach, step 1: the class list of a new lab, or a list of students who join a lab late."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from ..lab.create import add_students
from ..lab.roster import ClassList, parse_class_list
from ..lab.students import Student
from ..limits import MAX_FILE_BYTES, require_at_most
from ..messages import InputError, Text
from ..output.page import table_from_rows
from ..reader.suggestions import without_offers
from .blocks import table
from .kept_labs import KeptLab, changing_folder, lab_of
from .markup import Tag, button, drop_zone, labelled, menu, tag, text_area
from .names import in_plain_words, option_label
from .notices import error_notice, plain_notice, warning_notice
from .storage import Storage
from .visit import Visit

MAX_OFFERED_COLUMNS = 12


class GivenList(NamedTuple):
    """A class list as the teacher gave it."""

    content: bytes
    file_name: str  # "" if the list was pasted
    column: str  # the number of the column of ids, or "" to have it chosen

    def students(self) -> list[Student]:
        """Return its students. Raise InputError if it is not a class list."""
        return list(_parsed(self.content, self.column).students.values())


@lru_cache(maxsize=1)
def _parsed(content: bytes, column: str) -> ClassList:
    return parse_class_list(content, column or None)


def _name_of_list(kept: KeptLab | None) -> str:
    return kept.stored_name("late-list") if kept else "new-lab-list"


def given_list(storage: Storage, kept: KeptLab | None) -> GivenList | None:
    """Return the list that is waiting to be added to a lab or, for None, to become a new lab."""
    content, record = (
        storage.read(_name_of_list(kept)),
        storage.read_record(_name_of_list(kept) + ".json"),
    )
    return None if content is None else GivenList(content, record["file_name"], record["column"])


def store_list(storage: Storage, kept: KeptLab | None, given: GivenList | None) -> None:
    """Store a list in place of any other. None removes it."""
    name = _name_of_list(kept)
    if given is None:
        storage.remove(name)
        storage.remove(name + ".json")
        return
    require_at_most(len(given.content), MAX_FILE_BYTES, Text("bytes in a file"))
    storage.write(name, given.content)
    storage.write_record(name + ".json", {"file_name": given.file_name, "column": given.column})


def students_table(students: Sequence[Student]) -> Tag:
    """Return the names and the ids of some students."""
    rows = [[str(number), each.name or "—", each.id] for number, each in enumerate(students, 1)]
    return tag("div.names", table(table_from_rows(["", Text("name"), Text("id")], rows)))


def list_panel(storage: Storage, kept: KeptLab | None, next_control: Tag) -> list[Any]:
    """Return the ways to give a list or, once there is one, its names and `next_control`."""
    given = given_list(storage, kept)
    if given is None:
        box = text_area("names", "", "paste list", rows=6, data_acts_on_paste=True)
        paste = tag(
            "div",
            labelled(Text("Paste the names, one on each line"), box),
            button(Text("Use these names"), ""),  # pressing it leaves the box, which stores it
        )
        label = Text("Or use a class list from Moodle, Canvas or Classroom")
        return [tag("div.new-data", paste, drop_zone("list", label, "take list"))]
    remove = button(Text("Use another list"), "remove list")
    try:
        students = given.students()
    except InputError as error:
        message = in_plain_words(without_offers(error.text), "lab")
        return [error_notice(message, [remove]), _column_menu(given, ())]
    count = Text(
        "Students read from {source}: {count}. Check their names.",
        source=given.file_name or Text("the pasted list"),
        count=len(students),
    )
    remarks = [
        tag("p", tag("b", count)),
        _column_menu(given, _parsed(given.content, given.column).header),
        tag("div.buttons", next_control, remove),
    ]
    return [tag("div.halves", tag("div", remarks), students_table(students))]


def _column_menu(given: GivenList, header: Sequence[str]) -> Tag:
    names = header or [""] * MAX_OFFERED_COLUMNS
    columns = {
        str(number): name or Text("Column {number}", number=number)
        for number, name in enumerate(names, 1)
    }
    choices = menu("column", {"": Text("Automatic"), **columns}, given.column, "id column")
    return labelled(
        option_label("column", "lab"),
        choices,
        Text("A student's id names their folder, and finds them in the gradebook."),
    )


def class_content(visit: Visit, kept: KeptLab) -> list[Any]:
    """Return a lab's students, and the way to add more."""
    students = list(lab_of(visit.storage, kept).assignments)
    add = button(Text("Add those who are new"), "add students", style="main")
    how = Text("You can give a whole newer list, because those who are in the lab are skipped.")
    return [
        students_table(students),
        tag("h2", Text("Add students who join late")),
        tag("p", how),
        list_panel(visit.storage, kept, add),
    ]


def add_late_students(visit: Visit, kept: KeptLab) -> None:
    """Give an assignment to each new student of the waiting list."""
    given = given_list(visit.storage, kept)
    if given is None:
        return
    with changing_folder(visit.storage, kept) as folder:
        created = add_students(
            folder, lab_of(visit.storage, kept), given.students(), visit.progress
        )
    store_list(visit.storage, kept, None)
    added = list(map(created.directory.label, created.students))
    visit.notices.append(
        plain_notice(
            Text("Added: {students}. Their handouts are in a zip of their own.", students=added)
        )
    )
    visit.notices += map(warning_notice, created.warnings)
