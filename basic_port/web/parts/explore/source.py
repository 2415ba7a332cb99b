"""The series that Explore's form chooses, and the controls that the reader's advice names."""

import io
import re
import shlex
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from ....limits import choice
from ....messages import Text
from ....progress import Progress
from ....reading.choices import Choices, where_of
from ....reading.choosing import handle
from ....reading.datafile import DataFile
from ....reading.files.bundled import catalogue
from ....reading.values.reading import Reading
from ....series import Series
from ...controls import options, setter
from ...exchange import Form
from ...markup import Tag

WORDS = ("column", "divide_by", "sheet", "decimal", "dates", "sum_by", "start", "end")
LAYOUT = ("time", "header", "lines", "shape", "separator")
GUESS = ("", Text("automatic"))
# Advice ends in options that can be pasted, such as: give --shape grid, or --where "zone=Gran Via".
VALUE = r"""(?:"[^"]*"|'[^']*'|[^\s,]*[^\s,.])"""
OFFER = rf"\b(?:give|with|or|try|use|suggest) (--fill|--(?:{{}})[ =]{VALUE})"
OFFERED = (
    "column",
    "sheet",
    "decimal",
    "dates",
    "sum-by",
    "period",
    "where",
    "missing",
    "method",
    *LAYOUT,
)


class Source(NamedTuple):
    """All that decides the series, in a form that can be a cache's key."""

    name: str  # a bundled series, or a dropped file's path
    pasted: str | None
    choices: tuple[tuple[str, Any], ...]

    @property
    def stem(self) -> str:
        """What its downloads are named after."""
        return self.name if self.name in catalogue() else Path(self.name).stem or "data"


def source_of(form: Form) -> Source | None:
    """None if nothing has been pasted or dropped yet."""
    choices: dict[str, Any] = {name: form.text(name) for name in (*WORDS, *LAYOUT)}
    choices |= {"period": form.number("period"), "fill": bool(form.text("fill"))}
    for name in ("where", "missing"):
        choices[name] = tuple(filter(None, map(str.strip, (form.text(name) or "").splitlines())))
    said, kind = tuple(choices.items()), form.text("source")
    if kind == "paste":
        return Source("", form.fields["pasted"], said) if form.text("pasted") else None
    if kind == "file":
        return next((Source(str(path), None, said) for path in form.paths("file")), None)
    choice("series", name := form.text("series") or "st15", catalogue())
    return Source(name, None, said)


@lru_cache(maxsize=1)  # so that a slider does not read the file again
def file_of(source: Source, progress: Progress) -> DataFile:
    """The file, opened with the reader's options."""
    said = dict(source.choices)
    said["where"] = where_of(said["where"])
    data = (
        source.name
        if source.pasted is None
        else io.BytesIO(source.pasted.encode("utf-8", "replace"))
    )
    return DataFile(data, Choices(**said), progress)


@lru_cache(maxsize=1)
def reading_of(source: Source, progress: Progress) -> Reading:
    """The chosen column, with its gaps."""
    file = file_of(source, progress)
    return file.reading(file.value_column())


@lru_cache(maxsize=1)
def series_of(source: Source, progress: Progress) -> Series:
    """The same, with none."""
    return reading_of(source, progress).complete(dict(source.choices)["fill"])


def column_menus(file: DataFile | None) -> dict[str, list[Tag]]:
    """The items of the two menus that list the file's columns."""
    columns = [(handle(file.table, c), file.title(c)) for c in file.table.numeric] if file else []
    return {
        "columns": options([GUESS, *columns]),
        "divisors": options([("", "—"), *columns]),
    }


def offers_in(message: str, form: Form) -> list[Tag]:
    """A button for each option that a message advises."""
    buttons = []
    for offer in dict.fromkeys(re.findall(OFFER.format("|".join(OFFERED)), message)):
        try:
            flag, *value = shlex.split(re.sub(r"^(--[\w-]+)=", r"\1 ", offer))
        except ValueError:  # a stray quote in the user's own text
            continue
        name, text = flag[2:].replace("-", "_"), "".join(value) or "on"
        if name in ("where", "missing"):
            text = "\n".join(filter(None, [form.text(name), text]))
        if not re.fullmatch("[A-Z:=]{4,}", text) or name in ("column", "sheet", "missing"):
            buttons.append(setter(offer, {name: text}))
    return buttons
