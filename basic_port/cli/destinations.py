"""Check the names of a command's output files, before the command does any work.

An output is refused if it would overwrite one of the command's inputs or a file of another kind,
or if its extension names a format that the command does not write, as in --report result.pdf.
"""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress

from ..files import is_same_file
from ..messages import InputError

# For each option that names an output file, the extensions that describe what it writes.
OUTPUT_EXTENSIONS = {
    "report": (".html", ".xlsx"),
    "out": (".html",),
    "package": (".zip",),
    "junit": (".xml",),
    "bank": (".xml",),
    "requests": (".csv", ".xlsx", ".txt"),
}
# For each option, the bytes that identify an earlier output of the same kind, near its start.
# --requests has a check of its own, in conform_command.py.
SIGNATURES = {
    "report": b"<html",
    "out": b"<html",
    "junit": b"<testsuite",
    "bank": b"<quiz",
    "package": b"imsmanifest.xml",
}
FLAGS = {"bank": "--out", "package": "--out"}  # for an option that is stored under another name
# The extensions that name a format. Any output may have an extension that is not listed here.
KNOWN_EXTENSIONS = {
    *(".html", ".xml", ".csv", ".tsv", ".txt", ".json", ".md", ".tex", ".zip"),
    *(".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers"),
    *(".pdf", ".docx", ".doc", ".odt", ".rtf", ".pptx", ".ppt", ".odp"),
    *(".png", ".jpg", ".jpeg", ".gif", ".svg"),
}


def check_destinations(args: Namespace) -> None:
    """Raise InputError if an output file would destroy another file, or has a misleading name."""
    paths = {name: getattr(args, name, None) for name in OUTPUT_EXTENSIONS}
    if getattr(args, "scorm", None):  # then --out names a package, and not a page
        paths["package"], paths["out"] = paths["out"], None
    for name, extensions in OUTPUT_EXTENSIONS.items():
        path = paths[name]
        if not isinstance(path, str) or path == "-":  # a lab's --out is a folder, given as a Path
            continue
        flag = FLAGS.get(name, f"--{name}")
        if _is_standard_input(path) or any(is_same_file(path, source) for source in _inputs(args)):
            raise InputError(
                "{option} would overwrite {path}, which this command reads",
                option=flag,
                path=path,
            )
        extension = os.path.splitext(path)[1].lower()
        if extension in KNOWN_EXTENSIONS and extension not in extensions:
            raise InputError(
                "{option} cannot write a {extension} file. "
                "Give a name with one of these extensions: {extensions}",
                option=flag,
                extension=extension,
                extensions=extensions,
            )
        if name in SIGNATURES and _is_other_kind_of_file(path, name, extension):
            raise InputError(
                "{option} would overwrite {path}, which is not an earlier output of this kind",
                option=flag,
                path=path,
            )


def _is_other_kind_of_file(path: str, option: str, extension: str) -> bool:
    """Tell whether the path holds a file that is not an earlier output of this option.

    Such a file may be an input that the command cannot see, because it comes through a pipe or is
    named inside a shell command.
    """
    if not os.path.isfile(path):
        return False
    try:
        with open(path, "rb") as file:
            start = file.read(1000).lower().strip()
    except OSError:
        return False  # the attempt to write it will give the reason
    if not start or SIGNATURES[option] in start:
        return False
    is_other_xml = OUTPUT_EXTENSIONS[option] == (".xml",) and start.startswith(
        b"<"
    )  # such as Maven's pom.xml
    return is_other_xml or extension not in (*OUTPUT_EXTENSIONS[option], ".htm")


def _inputs(args: Namespace) -> Iterator[str]:
    """Yield each path that the command may read. For `conform`, any word of COMMAND may be one."""
    yield from filter(
        None, (getattr(args, name, None) for name in ("file", "answers", "statement"))
    )
    if words := getattr(args, "program", None):
        from ..conformance.protocol import find_program

        yield find_program(words[0])
        yield from words
        yield from (word.partition("=")[2] for word in words)  # as in --rules=FILE


def _is_standard_input(path: str) -> bool:
    """Tell whether standard input has been redirected from this file."""
    with suppress(OSError, ValueError, AttributeError):  # the input may be closed, or not a file
        standard_input = os.fstat(sys.stdin.fileno())
        return os.path.isfile(path) and os.path.samestat(os.stat(path), standard_input)
    return False
