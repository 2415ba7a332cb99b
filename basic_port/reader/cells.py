"""Interpret a single cell as a name, a keyword, a missing value or a number.

Every stage of the reader uses these tests. A cell such as 1.234 is a number with either decimal
separator, so the functions here only say which separators it fits. `numbers.py` chooses one for
the whole column. Cells that hold times are in `time_labels.py`.

The keywords are English and Spanish, and the months are also in six neighbouring languages. They
are listed "folded": in lower case and with no accents, as `fold_name` returns them.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache

from ..messages import Offer, Text, as_name
from .suggestions import error_with_advice


def _number_the_groups(groups: str) -> dict[str, int]:
    """Map each word to the number of its comma-separated group, counting from 1."""
    return {name: i for i, names in enumerate(groups.split(","), 1) for name in names.split()}


MONTH_NAMES = {  # by language. A form that an earlier language has is not repeated.
    "English": "jan january, feb february, mar march, apr april, may, jun june, jul july,"
    "aug august, sep sept september, oct october, nov november, dec december",
    "Spanish": "ene enero, febrero, marzo, abr abril, mayo, junio, julio, ago agosto,"
    "set septiembre setiembre, octubre, noviembre, dic diciembre",
    "Portuguese": "janeiro, fev fevereiro, marco, , mai maio, junho, julho, , setembro,"
    "out outubro, novembro, dez dezembro",
    "Catalan": "gen gener, febr febrer, marc, , maig, juny, juliol, ag agost, setembre, , novembre,"
    "des desembre",
    "Galician": "xan xaneiro, febreiro, , , , xun xuno, xul xullo, , , , , decembro",
    "French": "janv janvier, fevr fevrier, mars, avr avril, , juin, juil juill juillet, aou aout,"
    "septembre, octobre, , decembre",
    "Italian": "gennaio, febbraio, , aprile, mag maggio, giu giugno, lug luglio, , sett settembre,"
    "ott ottobre, , dicembre",
    "German": "januar janner, februar, mrz marz maerz, , , juni, juli, , , okt oktober, , dezember",
}
MONTH_NUMBERS = {
    name: number
    for names in MONTH_NAMES.values()
    for name, number in _number_the_groups(names).items()
}
WEEKDAY_NUMBERS = _number_the_groups(
    "mon monday lun lunes, tue tues tuesday martes, wed wednesday mie miercoles,"
    "thu thur thurs thursday jue jueves, fri friday vie viernes, sat saturday sab sabado,"
    "sun sunday dom domingo"
)
SEASON_QUARTERS = _number_the_groups(  # the quarter in which most of each northern season falls
    "winter invierno, spring primavera, summer verano, autumn fall otono"
)
ORDINALS = _number_the_groups(
    "i first primer primero, ii second segundo, iii third tercer tercero, iv fourth cuarto"
)
# The words and letters for a month, a quarter and a half-year, and how many of each a year has.
SEASONS_PER_YEAR = {
    **dict.fromkeys(("m", "month", "mes", "mois", "mese", "monat"), 12),
    **dict.fromkeys(("q", "t", "qtr", "quarter", "trim", "trimestre", "tr", "quartal"), 4),
    **dict.fromkeys(("s", "h", "half", "semester", "semestre"), 2),
}
WEEK_WORDS = {"w", "week", "semana", "sm"}
YEAR_WORDS = {
    "year",
    "years",
    "yr",
    "yyyy",
    "ano",
    "anos",
    "anio",
    "anyo",
    "ejercicio",
    "anno",
    "annee",
    "annees",
    "jahr",
}
DAY_WORDS = {"day", "dia"}
HOUR_WORDS = {"hour", "hora", "hr", "heure", "ora", "stunde"}
DATE_WORDS = {"date", "fecha", "time", "tiempo", "period", "periodo"}
# Names of a column that only numbers the rows.
COUNT_WORDS = {"", "t", "#", "n", "i", "index", "obs", "id", "row", "rownames", "unnamed: 0"}
# Names of a column of times. Abbreviations of one or two letters are not included.
TIME_WORDS = {
    *YEAR_WORDS,
    *DAY_WORDS,
    *DATE_WORDS,
    *(word for word in {*SEASONS_PER_YEAR, *WEEK_WORDS} if len(word) > 2),
}
SUM_WORDS = {
    *("total", "totals", "totales", "subtotal", "subtotals", "subtotales"),
    *("sum", "suma", "σ", "∑"),  # Σ is folded to σ
}
MEAN_WORDS = {"mean", "average", "avg", "media", "promedio"}
YEARLY_WORDS = {"annual", "anual", "m13"}  # labels of a year's sum or mean, among its months
# The first word of a note, a source or a line of metadata.
NOTE_WORDS = {
    *("source", "sources", "note", "notes", "base", "unit", "units", "updated", "page", "table"),
    *("fuente", "fuentes", "nota", "notas", "unidad", "unidades", "actualizado", "cuadro", "tabla"),
}
# The cells that always stand for a missing value, in lower case. --missing adds to them.
MISSING_CODES = {
    *("", "…", "–", "—", ":", "?", "_", "//", "///"),
    *(character * count for character in ".-*" for count in range(1, 9)),
    *("na", "n/a", "n.a.", "n.a", "nan", "null", "none", "#n/a", "#n/d"),
    *("nd", "n.d.", "n.d", "n/d", "s/d", "s.d.", "n/e"),
}
CURRENCY = r"[€$£¥%]|(?i:eur|usd|gbp|mxn|euros?)|US\$|R\$"  # the percent sign is dropped like these
FOOTNOTE = r" ?(\([a-zA-Z]\)|\*{1,3}|#| [bdep]{1,2})$"  # after a number: 7 (p), 7**, 7# or 7 e
SUFFIX_EXPONENTS = {"k": 3, "K": 3, "M": 6, "B": 9, "bn": 9, "Bn": 9, "T": 12}  # 2M is 2·10⁶
MAX_NUMBER_LENGTH = 400  # in characters


class StoredNumber(str):
    """A cell that a workbook stores as a number. Its decimal separator is always a point."""


class Percent(StoredNumber):
    """A workbook's number that is displayed as a percentage. Its text is 0.143 for 14.3%."""


class UncalculatedFormula(StoredNumber):
    """A workbook's formula with no stored result.

    It counts as a number while the layout is guessed, and is refused if its column is read.
    """


UNCALCULATED = UncalculatedFormula("0")


# Names and words


def fold_name(text: str) -> str:
    """Return the text in lower case, with no accents or extra spaces, so that names can be matched.

    >>> fold_name("  Año   FISCAL ")
    'ano fiscal'
    """
    if not text.isascii():
        decomposed = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in decomposed if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


def find_name(wanted: str | int, names: Sequence[str]) -> int | None:
    """Return the index of the name that the user means, or None if no single name matches.

    An exact match is tried first, then one that ignores case and accents, and then a number from 1.

    >>> [find_name(wanted, ["Año", "Ventas"]) for wanted in ("ano", "2", "Paro")]
    [0, 1, None]
    """
    text = str(wanted)
    matches = [i for i, name in enumerate(names) if name == wanted]
    if not matches:
        matches = [i for i, name in enumerate(names) if fold_name(name) == fold_name(text)]
    if len(matches) == 1 and isinstance(wanted, str):
        return matches[0]
    if text.isdecimal() and len(text) < 9 and 1 <= int(text) <= len(names):
        return int(text) - 1
    return None


def require_name(
    option: str, wanted: str | int, names: Sequence[str], aliases: Sequence[Sequence[str]] = ()
) -> int:
    """Return the index of the column or worksheet that an option names, as `find_name` finds it.

    Each of `aliases` is another list of names for the same columns, such as a row of units.

    Raises:
        InputError: If no single name matches. The message lists the names.
    """
    for row in (names, *aliases):
        if (index := find_name(wanted, row[: len(names)])) is not None:
            return index
    problem = Text(
        "{option}: '{wanted}' is not the name or number of exactly one of these: {names}",
        option=as_name(option),
        wanted=str(wanted),
        names=[f"{i} = {name}".removesuffix(" = ") for i, name in enumerate(names, 1)],
    )
    raise error_with_advice(problem, _advice_on_nearest_name(option, str(wanted), names))


def _advice_on_nearest_name(option: str, wanted: str, names: Sequence[str]) -> str:
    """Offer the name that the user may have mistyped, if the option takes just a name."""
    from difflib import get_close_matches  # imported late, to keep start-up quick

    folded = [fold_name(name) for name in names]
    nearest = get_close_matches(fold_name(wanted), folded, n=1)
    index = folded.index(nearest[0]) if nearest else None
    takes_a_name = option in ("--column", "--sheet", "--divide-by")
    if index is None or not takes_a_name or find_name(names[index], names) != index:
        return ""
    return Text("The nearest is {offer}", offer=Offer(option.removeprefix("--"), names[index]))


def words_of(text: str) -> list[str]:
    """Return the folded words of a text. A run of digits counts as a word.

    >>> words_of("Total (Año 2019)")
    ['total', 'ano', '2019']
    """
    return re.findall(r"[^\W_]+|∑", fold_name(text))


def has_total_word(text: str) -> bool:
    """Tell whether a text has a word for a sum or a mean, such as "total" or "average"."""
    return not (SUM_WORDS | MEAN_WORDS | YEARLY_WORDS).isdisjoint(words_of(text))


def is_note(text: str) -> bool:
    """Tell whether a text begins with a word such as "Note" or "Source"."""
    first_word = words_of(text[:40])[:1]
    return not NOTE_WORDS.isdisjoint(first_word)


# Numbers


def has_digit(text: str) -> bool:
    """Tell whether there is any digit in a text."""
    return any(map(str.isdigit, text))


def consist_of(cells: Iterable[str], characters: bytes) -> bool:
    """Tell whether the cells have only these ASCII characters. This is quick on a long column.

    >>> consist_of(["12", "-3"], b"-0123456789"), consist_of(["12", "3a"], b"-0123456789")
    (True, False)
    """
    text = "".join(cells)
    return text.isascii() and not text.encode().translate(None, delete=characters)


def is_missing(cell: str) -> bool:
    """Tell whether a cell is empty, or is a usual code for a missing value, such as NA."""
    return cell.lower() in MISSING_CODES


def is_number(cell: str) -> bool:
    """Tell whether a cell is a number with at least one of the two decimal separators."""
    return bool(decimal_separators_of(cell))


@lru_cache(maxsize=4096)  # guessing a layout tests the same cells many times
def decimal_separators_of(cell: str) -> str:
    """Return the decimal separators with which a cell is a valid number.

    >>> [decimal_separators_of(cell) for cell in ("2.5", "1.234,5", "1.234", "12", "2019-01")]
    ['.', ',', '.,', '.,', '']
    """
    if len(cell) > MAX_NUMBER_LENGTH or not has_digit(cell):
        return ""
    # Plain numbers skip the regular expressions. Three decimals could be a group of thousands.
    whole, point, decimals = cell.removeprefix("-").partition(".")
    if cell.isascii() and (whole + decimals).isdigit() and len(decimals) != 3:
        return "." if point else ".,"
    text = split_number(cell)[0]
    if "-" in text[1:] and "e" not in text.lower():  # a date
        return ""
    return "".join(decimal for decimal in ".," if _number_pattern(decimal).fullmatch(text))


@cache
def _number_pattern(decimal: str) -> re.Pattern[str]:
    """Compile the pattern of a number with this decimal separator.

    Its thousands may be set off by the other separator, by a space or by an apostrophe.
    """
    thousands = "," if decimal == "." else "."
    whole = rf"[1-9][0-9]{{0,2}}(?:[{thousands} '][0-9]{{3}})+|[0-9]+"
    mantissa = rf"(?:{whole})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+"
    return re.compile(rf"[-+]?(?:{mantissa})(?:[eE][-+]?[0-9]+)?")


def split_number(cell: str) -> tuple[str, str]:
    """Return a cell's bare number, and its suffix for thousands or millions, if it has one.

    Any currency, percent sign, leading < or footnote is dropped.

    >>> split_number("−1 234,5 €"), split_number("($12.50B)"), split_number("<7,1% (p)")
    (('-1 234,5', ''), ('-12.50', 'B'), ('7,1', ''))
    """
    if cell.isascii() and cell[:1].isdigit() and cell[-1].isdigit():
        return cell, ""
    cell = " ".join(cell.replace("−", "-").replace("–", "-").replace("’", "'").split())
    cell = re.sub(FOOTNOTE, "", cell).lstrip("'")
    if cell[:1] + cell[-1:] == "()":  # accountants write -3 as (3) or as 3-
        cell = "-" + cell[1:-1]
    elif cell.endswith("-"):
        cell = "-" + cell[:-1]
    # Drop a leading <, and a currency at either end, but keep the sign.
    cell = re.sub(rf"^(?:<|([-+]?)) ?(?:(?:{CURRENCY}) ?)?| ?(?:{CURRENCY})$", r"\1", cell)
    match = re.fullmatch(r"([^eE]*[0-9]) ?([kKMBT]|[bB]n)", cell)
    if not match:
        return cell, ""
    number, suffix = match.groups()
    is_quarter = suffix == "T" and number.isdigit()  # 3T is the third "trimestre"
    return (cell, "") if is_quarter else (number, suffix)


def commonest_decimal_separator(cells: Iterable[str]) -> str:
    """Return the decimal separator, "." or ",", that more of the cells need, or "" for a tie.

    A cell such as 1.234 fits both, so it has no vote. Nor has a number stored in a workbook.

    >>> commonest_decimal_separator(["2,5", "1.234", "0,75", "3.5"])
    ','
    """
    votes = Counter(
        decimal_separators_of(cell) for cell in cells if not isinstance(cell, StoredNumber)
    )
    return "" if votes["."] == votes[","] else max(".,", key=votes.__getitem__)


def as_python_number(cell: str, decimal: str) -> str:
    """Rewrite a number that has this decimal separator so that `float` accepts it.

    A suffix such as M is dropped, not multiplied out.

    >>> as_python_number("1.234,5 €", ",")
    '1234.5'
    """
    if isinstance(cell, StoredNumber):
        return cell
    text = split_number(cell)[0].replace(" ", "").replace("'", "")
    return text.replace(",", "") if decimal == "." else text.replace(".", "").replace(",", ".")


def possible_values(cell: str) -> list[float]:
    """Return a cell's value with each decimal separator that it fits, the point first.

    >>> possible_values("1.234"), possible_values("2,5"), possible_values("NA")
    ([1.234, 1234.0], [2.5], [])
    """
    return [float(as_python_number(cell, decimal)) for decimal in decimal_separators_of(cell)]


def is_integer(cell: str) -> bool:
    """Tell whether a cell is a plain integer, such as 12 or 12.0."""
    return bool(re.fullmatch(r"-?[0-9]{1,12}([.,]00?)?", cell))


def parse_integer(cell: str) -> int:
    """Return the value of a cell that passes `is_integer`."""
    return int(cell.replace(",", ".").partition(".")[0])


def is_malformed_number(cell: str) -> bool:
    """Tell whether a cell is not a number, but was surely meant to be one.

    >>> [is_malformed_number(cell) for cell in ("1O5", "#REF!", "inf", "3 shops", "105")]
    [True, True, True, False, False]
    """
    if is_number(cell) or not (has_digit(cell) or cell[:1] in "#iI+-"):
        return False
    # It starts like a number, perhaps with a letter typed for 0 or 1, and no word follows.
    mistyped = r"[-+<>=~'\"]?[OolI]?\d(?!.*[^\W\d]{3})"
    infinity = r"(?i:[-+]?inf(inity)?$)"
    spreadsheet_error = r"#[¡¿]?[^\W\d]+.*[!?]$"
    return bool(re.match(f"{mistyped}|{infinity}|{spreadsheet_error}", cell))
