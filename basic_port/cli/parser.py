"""The argument parser, and the options that several commands share."""

import argparse
import re
from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any, NoReturn

from ..messages import InputError, Text
from ..rendering.language import LANGUAGES, say

# argparse's own messages, so that they can be translated like ours.
USAGE_ERRORS = (
    Text("the following arguments are required: {x}", x=""),
    Text("unrecognized arguments: {x}", x=""),
    Text("argument {x}: invalid choice: {y} (choose from {z})", x="", y="", z=""),
    Text("argument {x}: invalid int value: {y}", x="", y=""),
    Text("argument {x}: invalid number value: {y}", x="", y=""),
    Text("argument {x}: expected one argument", x=""),
    Text("argument {x}: expected at least one argument", x=""),
    Text("argument {x}: not allowed with argument {y}", x="", y=""),
)
OWN_WORDS = (
    Text("options"),
    Text("positional arguments"),
    Text("show this help message and exit"),
    Text("show program's version number and exit"),
)


class Parser(argparse.ArgumentParser):
    """A parser whose errors are InputErrors, and whose options cannot be abbreviated."""

    lang = "en"

    def __init__(self, **settings: Any) -> None:
        # At one width, the help breaks its lines in the same places on every terminal.
        formatter = partial(argparse.HelpFormatter, width=80, max_help_position=26)
        super().__init__(allow_abbrev=False, formatter_class=formatter, **settings)
        self._negative_number_matcher = re.compile(r"^-[.,]?\d")  # -1e-3 and -0,5 are no options

    def format_help(self) -> str:
        """The help, with its first word in the parser's language."""
        return super().format_help().replace("usage:", say(Text("usage:"), self.lang).ljust(6), 1)

    def error(self, message: str) -> NoReturn:
        """Raise the message, with a pointer to the help."""
        for known in USAGE_ERRORS:
            pattern = re.sub(r"\\\{(\w)\\\}", r"(?P<\1>.*)", re.escape(known.template))
            if found := re.fullmatch(pattern, message):
                message = Text(known.template, **found.groupdict())
                break
        raise InputError("{message}. See `{command} --help`", message=message, command=self.prog)


def translate(parser: argparse.ArgumentParser, lang: str) -> None:
    """Put a parser's help into a language. argparse offers no public way to its parts."""

    def said(text: str | None) -> str | None:
        return text and say(next((own for own in OWN_WORDS if own == text), text), lang)

    if isinstance(parser, Parser):
        parser.lang = lang
    parser.description, parser.epilog = said(parser.description), said(parser.epilog)
    for group in parser._action_groups:
        group.title = said(group.title)
    for action in parser._actions:
        for each in (action, *getattr(action, "_choices_actions", ())):
            each.help = said(each.help)
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                translate(command, lang)


def language_of(arguments: Sequence[str]) -> str:
    """The language asked for, found without parsing, since the error may be the parser's."""
    own = arguments[: arguments.index("--")] if "--" in arguments else arguments
    return "es" if re.search(r"--lang[= ]es\b", " ".join(own)) else "en"


def given(args: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    """Those of the options that the user gave."""
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def number(text: str) -> float:
    """An option's number, with a decimal point or comma."""
    return float(text.replace(",", "."))


def add_output(
    parser: argparse.ArgumentParser, report: bool = True, lang: str | None = "en"
) -> None:
    """--format, --report and --lang."""
    group = parser.add_argument_group(Text("output"))
    group.add_argument(
        "--format", choices=("text", "json", "csv"), default="text", help=Text("default: text")
    )
    if report:
        group.add_argument(
            "--report",
            metavar="FILE.html",
            help=Text(
                "also write a page with charts; FILE.xlsx gives the annex's programs as formulas"
            ),
        )
    group.add_argument("--lang", choices=LANGUAGES, default=lang, help=Text("English or Spanish"))


def add_input(parser: argparse.ArgumentParser) -> None:
    """The file, and the options of the reader."""
    parser.add_argument(
        "file", metavar="FILE", help=Text("a file, a bundled series, or - for standard input")
    )
    add = parser.add_argument_group(Text("reading the file")).add_argument
    add("--column", metavar="NAME", help=Text("the column of values, by name or number"))
    add(
        "--where",
        metavar="COLUMN=VALUE",
        action="append",
        help=Text("keep only these rows; may be repeated"),
    )
    add("--sheet", metavar="NAME", help=Text("the workbook's sheet, by name or number"))
    add(
        "--period",
        metavar="L",
        type=int,
        help=Text("the number of seasons (default: from the labels)"),
    )
    add(
        "--decimal", metavar="point|comma", help=Text("the decimal mark (default: from the column)")
    )
    add("--dates", metavar="dmy|mdy|ymd", help=Text("the order of dates such as 01/02/03"))
    add("--fill", action="store_true", help=Text("fill inner gaps from the trend and the season"))
    add(
        "--missing",
        metavar="CODE",
        action="append",
        help=Text("a further code for a gap; may be repeated"),
    )
    add("--sum-by", metavar="PERIOD", help=Text("add rows up by day, week, month, quarter or year"))
    add(
        "--divide-by",
        metavar="COLUMN",
        help=Text("take the ratio to this column, such as working days"),
    )
    add("--from", metavar="T", dest="start", help=Text("the first time to keep, by label or by t"))
    add("--to", metavar="T", dest="end", help=Text("the last time to keep"))
    add = parser.add_argument_group(Text("when the layout is guessed wrongly")).add_argument
    add("--time", metavar="COLUMN|none", help=Text("the column of times, or several, as in 1,2"))
    add("--header", metavar="LINE|none", help=Text("the line that names the columns"))
    add("--lines", metavar="FIRST:LAST", help=Text("the lines of the data; either may be left out"))
    add("--shape", metavar="SHAPE", help=Text("columns, rows, grid or wrapped"))
    add("--separator", metavar="NAME", help=Text("comma, semicolon, tab, bar, spaces or none"))
