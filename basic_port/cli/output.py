"""Results to standard output and to a report; warnings and progress to standard error."""

import codecs
import io
import os
import sys
import unicodedata
from argparse import Namespace
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from ..files import write_bytes, write_text
from ..messages import Text
from ..rendering.data import Rows, as_csv, as_json
from ..rendering.html import as_html
from ..rendering.language import say
from ..rendering.page import Page
from ..rendering.text import as_text, printable
from ..rendering.workbook import is_workbook, no_workbook

IN_ASCII = {
    **{"·": "*", "×": "x", "−": "-", "′": "'", "≈": "~", "±": "+/-", "√": "sqrt", "²": "^2"},
    **{"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "φ": "phi", "μ": "mu", "σ": "sd"},
    **{"Σ": "sum ", "\u0302": "^", "\u0304": "bar", "ȳ": "ybar", "⁻": "^-", "Δ": "D", "≤": "<="},
    **{"¿": "", "«": '"', "»": '"', "“": '"', "”": '"', "–": "-"},
}


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    """Spell out the characters that the terminal does not have."""
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or "?"
    return IN_ASCII.get(character, plain), error.start + 1


def prepare_streams() -> None:
    """Make the streams safe to write to, whatever their encoding, even if they are closed."""
    codecs.register_error("basic-port", _in_ascii)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            stream = open(os.devnull, "w", encoding="utf-8")  # noqa: SIM115
        elif name == "stdout" and isinstance(getattr(stream, "buffer", None), io.RawIOBase):
            # With no buffer, Python takes a short write for a whole one.
            stream = open(stream.fileno(), "w", encoding=stream.encoding, closefd=False)  # noqa: SIM115
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="basic-port")
        setattr(sys, name, stream)


def tell(message: str, lang: str) -> None:
    """Write one line to standard error."""
    print("basic-port:", printable(say(message, lang)), file=sys.stderr)


def complain(message: str, lang: str) -> None:
    """Write an error to standard error."""
    tell(Text("error: {message}", message=message), lang)


def warn(warnings: Iterable[str], lang: str) -> None:
    """Write each warning to standard error."""
    for warning in warnings:
        tell(Text("warning: {message}", message=warning), lang)


def progress(done: int, count: int) -> None:
    """Show a counter if a person is watching, and wipe it when the work is done."""
    if sys.stderr.isatty():
        counter = f"{done}/{count}" if done < count else ""
        print(f"\r{counter:<20}\r", end="", file=sys.stderr, flush=True)


def record_rows(records: Sequence[Mapping[str, Any]], keys: Sequence[str]) -> Rows:
    """Records as CSV's rows, under a header of their keys."""
    return [keys, *([record[key] for key in keys] for record in records)]


def show(
    args: Namespace,
    page: Callable[[bool], Page],
    data: Callable[[], Any],
    rows: Callable[[], Rows],
    workbook: Callable[[], bytes] | None = None,
) -> None:
    """Write the view that --format asks for, and the report if there is one.

    Each view is a function, so only those wanted are made. `page` is told if it is for a report.
    """
    if is_workbook(getattr(args, "report", None)):
        if workbook is None:
            raise no_workbook()
        write_bytes(args.report, workbook())
    elif getattr(args, "report", None) is not None:
        write_text(args.report, as_html(page(True), args.lang))
    if args.format == "text":
        sys.stdout.write(as_text(page(False), args.lang))
        return
    if isinstance(sys.stdout, io.TextIOWrapper):  # data are not respelt to suit a terminal
        sys.stdout.reconfigure(encoding="utf-8")
    sys.stdout.write(as_json(data()) if args.format == "json" else as_csv(rows()))
