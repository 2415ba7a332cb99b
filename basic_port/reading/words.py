"""The English and Spanish words that give a table's parts away."""

import re
import unicodedata
from collections.abc import Sequence

from ..messages import InputError


def fold(text: str) -> str:
    """Text without case, accents or spare spaces, for comparing names.

    >>> fold("  Año   FISCAL ")
    'ano fiscal'
    """
    if not text.isascii():
        decomposed = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in decomposed if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


def pick(option: str, wanted: str | int, names: Sequence[str]) -> int:
    """The index of the name that an option gives, whatever its case or accents, or by number."""
    text = str(wanted)
    same = [i for i, name in enumerate(names) if name == wanted]
    alike = same or [i for i, name in enumerate(names) if fold(name) == fold(text)]
    if len(alike) == 1 and isinstance(wanted, str):
        return alike[0]
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(names):
        return int(text) - 1
    raise InputError(
        "{option}: '{wanted}' does not pick one of these, by name or number: {names}",
        option=option,
        wanted=text,
        names=[f"{i} = {name}" for i, name in enumerate(names, 1)],
    )


def _numbered(*groups: str) -> dict[str, int]:
    return {name: number for number, names in enumerate(groups, 1) for name in names.split()}


MONTH_NUMBERS = _numbered(
    "jan january ene enero", "feb february febrero", "mar march marzo", "apr april abr abril",
    "may mayo", "jun june junio", "jul july julio", "aug august ago agosto",
    "sep sept september set septiembre setiembre", "oct october octubre",
    "nov november noviembre", "dec december dic diciembre",
)  # fmt: skip
WEEKDAY_NUMBERS = _numbered(
    "mon monday lun lunes", "tue tues tuesday martes", "wed wednesday mie miercoles",
    "thu thur thurs thursday jue jueves", "fri friday vie viernes", "sat saturday sab sabado",
    "sun sunday dom domingo",
)  # fmt: skip
ORDINALS = _numbered(
    "i first primer primero", "ii second segundo", "iii third tercer tercero", "iv fourth cuarto"
)
# The word or letter for a part of the year, and how many such parts a year has.
PARTS = {
    **dict.fromkeys(("m", "month", "mes"), 12),
    **dict.fromkeys(("q", "t", "qtr", "quarter", "trim", "trimestre", "tr"), 4),
    **dict.fromkeys(("s", "h", "half", "semester", "semestre"), 2),
}
WEEK_WORDS = {"w", "week", "semana", "sm"}
YEAR_WORDS = {"year", "years", "yr", "ano", "anos", "anio", "anyo", "ejercicio"}
DAY_WORDS = {"day", "dia"}
DATE_WORDS = {"date", "fecha", "time", "tiempo", "period", "periodo"}
COUNT_WORDS = {"", "t", "#", "n", "i", "index", "obs", "id", "row", "rownames", "unnamed: 0"}
TIME_WORDS = YEAR_WORDS | DAY_WORDS | DATE_WORDS | {w for w in {*PARTS, *WEEK_WORDS} if len(w) > 2}
TOTAL = re.compile(
    r"(?i)\b((sub)?total(es|s)?|sum|suma|mean|average|avg|media|promedio|an+ual)\b|^[Σ∑]$"
)
