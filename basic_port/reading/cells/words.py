"""The English and Spanish words that give a table's parts away."""

import re
import unicodedata
from collections.abc import Sequence

from ...messages import InputError


def fold(text: str) -> str:
    """Text without case, accents or spare spaces, for comparing names.

    >>> fold("  Año   FISCAL ")
    'ano fiscal'
    """
    if not text.isascii():
        decomposed = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in decomposed if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


def find(wanted: str | int, names: Sequence[str]) -> int | None:
    """The index of the one name that is wanted, whatever its case or accents, or by number."""
    text = str(wanted)
    same = [i for i, name in enumerate(names) if name == wanted]
    alike = same or [i for i, name in enumerate(names) if fold(name) == fold(text)]
    if len(alike) == 1 and isinstance(wanted, str):
        return alike[0]
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(names):
        return int(text) - 1
    return None


def pick(
    option: str, wanted: str | int, names: Sequence[str], aliases: Sequence[Sequence[str]] = ()
) -> int:
    """The same, or an error that lists the names. Each alias is another row of names."""
    for row in (names, *aliases):
        if (found := find(wanted, row[: len(names)])) is not None:
            return found
    raise InputError(
        "{option}: '{wanted}' does not pick one of these, by name or number: {names}",
        option=option,
        wanted=str(wanted),
        names=[f"{i} = {name}".removesuffix(" = ") for i, name in enumerate(names, 1)],
    )


def _numbered(groups: str) -> dict[str, int]:
    return {name: i for i, names in enumerate(groups.split(","), 1) for name in names.split()}


MONTH_NUMBERS = _numbered(
    "jan january ene enero, feb february febrero, mar march marzo, apr april abr abril, may mayo,"
    "jun june junio, jul july julio, aug august ago agosto,"
    "sep sept september set septiembre setiembre, oct october octubre, nov november noviembre,"
    "dec december dic diciembre"
)
WEEKDAY_NUMBERS = _numbered(
    "mon monday lun lunes, tue tues tuesday martes, wed wednesday mie miercoles,"
    "thu thur thurs thursday jue jueves, fri friday vie viernes, sat saturday sab sabado,"
    "sun sunday dom domingo"
)
ORDINALS = _numbered(
    "i first primer primero, ii second segundo, iii third tercer tercero, iv fourth cuarto"
)
# The word or letter for a part of the year, and how many such parts a year has.
PARTS = {
    **dict.fromkeys(("m", "month", "mes"), 12),
    **dict.fromkeys(("q", "t", "qtr", "quarter", "trim", "trimestre", "tr"), 4),
    **dict.fromkeys(("s", "h", "half", "semester", "semestre"), 2),
}
WEEK_WORDS = {"w", "week", "semana", "sm"}
YEAR_WORDS = {"year", "years", "yr", "yyyy", "ano", "anos", "anio", "anyo", "ejercicio"}
DAY_WORDS = {"day", "dia"}
HOUR_WORDS = {"hour", "hora", "hr"}
DATE_WORDS = {"date", "fecha", "time", "tiempo", "period", "periodo"}
COUNT_WORDS = {"", "t", "#", "n", "i", "index", "obs", "id", "row", "rownames", "unnamed: 0"}
TIME_WORDS = YEAR_WORDS | DAY_WORDS | DATE_WORDS | {w for w in {*PARTS, *WEEK_WORDS} if len(w) > 2}
SUM_WORDS = {
    "total",
    "totals",
    "totales",
    "subtotal",
    "subtotals",
    "subtotales",
    "sum",
    "suma",
    "σ",
    "∑",
}
MEAN_WORDS = {"mean", "average", "avg", "media", "promedio"}
YEARLY_WORDS = {"annual", "anual", "m13"}  # a year's sum or mean among its months
# How a note, a source or a line of metadata begins.
NOTE_WORDS = {
    *("source", "sources", "note", "notes", "base", "unit", "units", "updated", "page", "table"),
    *("fuente", "fuentes", "nota", "notas", "unidad", "unidades", "actualizado", "cuadro", "tabla"),
}


def words_of(text: str) -> list[str]:
    """The folded words of a text, digits included.

    >>> words_of("Total (Año 2019)")
    ['total', 'ano', '2019']
    """
    return re.findall(r"[^\W_]+|∑", fold(text))


def has_total_word(text: str) -> bool:
    """Whether a text could name a sum or a mean."""
    return not (SUM_WORDS | MEAN_WORDS | YEARLY_WORDS).isdisjoint(words_of(text))


def is_note(text: str) -> bool:
    """Whether a text begins as a note or a source does."""
    return not NOTE_WORDS.isdisjoint(words_of(text[:40])[:1])
