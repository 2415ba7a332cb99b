"""Messages for the user, kept apart from their numbers so that they can be translated.

A message is a `Text`: an English string that remembers its template and its values.
`output/language.py` looks the template up in Spanish, and fills in the same values.

Each front end has its own name for an option: the command line says --fill, Python says `fill`, and
the web page says "Estimate missing values". So a message never spells an option out. It holds a
`Flag`, a `Setting` or a `MethodName` among its values, and `with_names` swaps those for other
words.
"""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from numbers import Integral, Real
from typing import Any, cast

SHOWN_DIGITS = 7  # as many as QuickBASIC prints
MAX_LISTED_ITEMS = 30  # a longer list in a message is cut short
FORMULA_SEPARATOR = ";  "  # between the formulas of one step

FLAG_FIELD = re.compile(r"\{(--[a-z-]+)\}")
# Python's keyword is the flag with underscores, except for these.
RENAMED_KEYWORDS = {"from": "start", "to": "end", "interval": "level"}


def format_number(value: float, digits: int = SHOWN_DIGITS) -> str:
    """Write a number to so many significant digits, but never round its whole part.

    >>> [format_number(value) for value in (790.47448, 1040348277.54, 0.000012345678, -0.0)]
    ['790.4745', '1040348278', '1.234568e-05', '0']
    """
    value = float(value) + 0.0  # adding zero turns -0 into 0
    if 10.0 ** (digits - 1) <= abs(value) < 1e15:
        return f"{value:.0f}"
    return f"{value:.{digits}g}"


def in_english(value: object) -> str:
    """Write one value of a message in English."""
    if isinstance(value, str | int):  # most are, and asking for a Real is slow
        return str(value)
    if isinstance(value, Real) and not isinstance(value, Integral):
        return format_number(float(value))
    return str(value)


class Flag(str):
    """The name of an option, as a value of a message. It reads as the command line spells it."""

    __slots__ = ()

    @property
    def keyword(self) -> str:
        """The same option's name in Python."""
        name = self.removeprefix("--")
        return RENAMED_KEYWORDS.get(name, name.replace("-", "_"))


class FlagInSentence(Flag):
    """A Flag that is part of a template's own words. Python's messages put it in backquotes."""

    __slots__ = ()


def as_name(name: str) -> str:
    """Return what a check calls its argument, as a Flag if that is an option such as "--period"."""
    return Flag(name) if name.startswith("--") else name


class MethodName(str):
    """The name of a method, as a value of a message. It reads as the user types it."""

    __slots__ = ()


class Text(str):
    """An English string that remembers its template and values.

    A field that is named like an option needs no value, because it stands for that Flag.

    >>> Text("{needed} values needed for {--fill}", needed=8)
    '8 values needed for --fill'
    """

    template: str
    values: dict[str, Any]

    def __new__(cls, template: str, /, **values: Any) -> "Text":
        if "{--" in template:
            values = {name: FlagInSentence(name) for name in FLAG_FIELD.findall(template)} | values
        text = super().__new__(cls, cls.fill(template, values, in_english))
        text.template, text.values = template, values
        return text

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), self.values

    @classmethod
    def fill(cls, template: str, values: dict[str, Any], write: Callable[[Any], str]) -> str:
        """Put the values into a template. `write` turns a value or a list's item into text."""

        def write_value(value: Any) -> str:
            if not isinstance(value, list | tuple):
                return write(value)
            items = [write(item) for item in value[:MAX_LISTED_ITEMS]]
            separator = "; " if any("," in item for item in items) else ", "
            return separator.join([*items, "…"] if len(value) > MAX_LISTED_ITEMS else items)

        return template.format(**{name: write_value(value) for name, value in values.items()})


class Calculation(Text):
    """A Text that spells out a calculation. A negative number after an operator gets brackets.

    >>> Calculation("{a} + {t} × {b}", a=10, t=2, b=-1.5)
    '10 + 2 × (-1.5)'
    """

    @classmethod
    def fill(cls, template: str, values: dict[str, Any], write: Callable[[Any], str]) -> str:
        """Put the values into a template, and bracket each negative operand."""
        negative_operand = r"([+−×/] )(-\d+(?:[.,]\d+)?(?:e[-+]\d+)?)"
        return re.sub(negative_operand, r"\1(\2)", super().fill(template, values, write))


class NumberText(str):
    """Text whose numbers are already formatted, with decimal points.

    Those points become commas in a language that needs it, which a plain string's do not.
    """

    __slots__ = ()  # a long table has millions of these


class MarkedNumber(NumberText):
    """A number that a page highlights, with the sign of a footnote and that note's text."""

    sign: str
    note: str

    def __new__(cls, text: str, sign: str, note: str) -> "MarkedNumber":
        number = super().__new__(cls, text)
        number.sign, number.note = sign, note
        return number


def join_texts(texts: Sequence[str], separator: str) -> str:
    """Join some messages into one, in such a way that each can still be translated.

    >>> join_texts([Text("First."), Text("Then {count}.", count=2)], " ")
    'First. Then 2.'
    """
    if len(texts) < 2:
        return texts[0] if texts else ""
    parts = {f"part{index}": text for index, text in enumerate(texts)}
    return Text(separator.join(f"{{{name}}}" for name in parts), **parts)


def shell_quoted(text: str) -> str:
    """Quote text so that a shell takes it as one word.

    Double quotes are preferred to `shlex.quote`'s single ones, because Windows knows no others.
    """
    # Between double quotes, every shell keeps the backslashes of an ordinary Windows path.
    is_windows_path = re.fullmatch(r"[\w .:-]*(\\[\w .-]+)+", text)
    if re.search(r'["$`\\!]', text) and not is_windows_path:
        return "'" + text.replace("'", "'\\''") + "'"
    return text if re.fullmatch(r"[\w.,:/+-][\w.,:/=+-]*", text) else f'"{text}"'


class Setting(str):
    """An option with its value, as a value of a message. It can be pasted into a shell.

    >>> print(Setting("where", "zone=Gran Via"), Setting("missing", -9), Setting("fill", True))
    --where "zone=Gran Via" --missing=-9 --fill
    """

    name: str
    value: object

    @property
    def keyword(self) -> str:
        """The option's name in Python."""
        return Flag(self.name).keyword

    def __new__(cls, name: str, value: object) -> "Setting":
        text = " ".join(str(value).split())
        joint = "=" if text.startswith("-") else " "  # or the value would be taken for a flag
        spelling = f"--{name}" if value is True else f"--{name}{joint}{shell_quoted(text)}"
        setting = super().__new__(cls, spelling)
        setting.name, setting.value = name, value if isinstance(value, int | float) else text
        return setting

    def __getnewargs__(self) -> tuple[str, object]:  # type: ignore[override]
        return self.name, self.value


class Offer(Setting):
    """A Setting that a message advises the user to give. The web page shows it as a button.

    Attributes:
        subject: What the user knows the value by, if it is only a number, such as a column's name.
    """

    subject: str

    def __new__(cls, name: str, value: object, subject: str = "") -> "Offer":
        offer = cast("Offer", super().__new__(cls, name, value))
        offer.subject = subject
        return offer


def values_in(message: object) -> Iterator[tuple[str, Any]]:
    """Yield the name and the value of each field of a message, and of the messages inside it."""
    for name, value in message.values.items() if isinstance(message, Text) else ():
        for item in value if isinstance(value, list | tuple) else [value]:
            yield name, item
            yield from values_in(item)


def offers_in(message: object) -> list[Offer]:
    """Return a message's ways forward: each option that it advises, the likeliest first."""
    return list(dict.fromkeys(value for _, value in values_in(message) if isinstance(value, Offer)))


def with_names(message: Any, name_of: Callable[[Flag | Setting | MethodName], str]) -> Any:
    """Return a message in which each option and each method is replaced by `name_of` it.

    >>> with_names(Text("give {--sum-by}"), lambda flag: flag.keyword)
    'give sum_by'
    """
    if isinstance(message, Flag | Setting | MethodName):
        return name_of(message)
    if isinstance(message, list | tuple):
        return [with_names(item, name_of) for item in message]
    if not (isinstance(message, Text) and message.values):
        return message
    values = {name: with_names(value, name_of) for name, value in message.values.items()}
    return type(message)(message.template, **values)


class InputError(ValueError):
    """The error for bad data or a bad argument. Its message names the cause and the place.

    It is a ValueError. Printed, it names Python's keywords. The command line and the web page show
    its attribute `text`, which can be translated.

    >>> error = InputError("the trend is zero: try {offer}", offer=Offer("method", "additive"))
    >>> print(error)
    the trend is zero: try method="additive"
    >>> print(error.text)
    the trend is zero: try --method additive
    """

    def __init__(self, template: str, /, **values: Any) -> None:
        self.text = template if isinstance(template, Text) else Text(template, **values)
        super().__init__(str(with_names(self.text, _name_in_python)))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.text,), vars(self)


class ChoiceNeeded(InputError):
    """Nothing is wrong with the input, but the user must choose among the message's offers.

    Attributes:
        question: The choice as a plain question, which the web page asks in place of the message.
    """

    def __init__(self, message: Text, question: str = "") -> None:
        super().__init__(message)
        self.question = question


def _name_in_python(name: Flag | Setting | MethodName) -> str:
    if isinstance(name, Setting):
        return _as_keyword_argument(name)
    if isinstance(name, FlagInSentence):
        return f"`{name.keyword}`"
    return name.keyword if isinstance(name, Flag) else name


def _as_keyword_argument(setting: Setting) -> str:
    def literal(item: object) -> str:
        return json.dumps(item, ensure_ascii=False) if isinstance(item, str) else in_english(item)

    if setting.name == "where":  # in Python it takes a dict
        column, _, wanted = str(setting.value).partition("=")
        return f"where={{{literal(column)}: {literal(wanted)}}}"
    return f"{setting.keyword}={literal(setting.value)}"
