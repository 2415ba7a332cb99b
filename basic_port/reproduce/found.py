"""Results by the names that the golden data give the printed figures."""

from collections.abc import Iterable
from typing import Any

Found = dict[str, Any]


def numbered(name: str, values: Iterable[Any], first: int = 1) -> Found:
    """Name a run of values, as in c[1], c[2] …"""
    return {f"{name}[{i}]": value for i, value in enumerate(values, first)}


def column(found: Found, key: str) -> list[Any]:
    """The values named key[…], in order."""
    return [value for name, value in found.items() if name.startswith(f"{key}[")]


def renamed(found: Found, key: str, new: str) -> Found:
    """The values named key[i] under the name that the template `new` makes of i."""
    rows = {name: name[len(key) + 1 : -1] for name in found if name.startswith(f"{key}[")}
    return {new.format(row): found[name] for name, row in rows.items()}
