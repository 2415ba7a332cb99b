"""The methods' options on the command line."""

from argparse import ArgumentParser
from typing import Any

from ..methods import flag_of
from ..methods.options import FAMILIES, Option
from .parser import number

KINDS: dict[str, dict[str, Any]] = {
    "flag": {"action": "store_true", "default": None},
    "word": {},
    "words": {"nargs": "+"},
    "whole": {"type": int, "metavar": "N"},
    "number": {"type": number, "metavar": "V"},
    "numbers": {"type": number, "metavar": "V", "nargs": "+"},
}


def add_method_options(parser: ArgumentParser) -> None:
    """One group for each family."""
    for title, options in FAMILIES.items():
        group = parser.add_argument_group(title)
        for name, option in options.items():
            group.add_argument(flag_of(name), help=option.summary, **_settings(option))


def _settings(option: Option) -> dict[str, Any]:
    settings = dict(KINDS[option.kind])
    if option.placeholder:
        settings["metavar"] = option.placeholder
    if option.bare is not None:
        settings |= {"nargs": "?", "const": option.bare}
    return settings
