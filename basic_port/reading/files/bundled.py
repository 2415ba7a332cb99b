"""The series of the source texts, which ship with the package."""

import os
import re
from typing import Any

from ...files import golden_path, load_json


def bundled_path(name: str) -> str | None:
    """The file of a bundled series. A user's own file of the same name comes first."""
    if not re.fullmatch(r"[a-zA-Z0-9][a-zA-Z0-9.-]*", name) or os.path.isfile(name):
        return None
    path = golden_path("series", f"{name.lower()}.csv")
    return path if os.path.isfile(path) else None


def catalogue() -> dict[str, dict[str, Any]]:
    """Each bundled series' description, source, and the settings that its source gives."""
    entries: dict[str, dict[str, Any]] = load_json(golden_path("series", "index.json"))["series"]
    return entries


def bundled_settings(name: str) -> dict[str, Any]:
    """What the source says of a bundled series, such as its period; nothing for other files."""
    return catalogue()[name.lower()] if bundled_path(name) else {}
