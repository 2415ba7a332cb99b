"""What a release gave, later code gives too.

Keys and records may be added, and wording may change. Numbers stay, unless CORRECTED says why not.
The method `auto` keeps only its keys and their types.
The expected values are generated: they are the released code's own output.
"""

import json
import math
import os
import re
from pathlib import Path

import pytest
from promise import uses

RELEASED = [
    json.loads(line) | {"release": path.stem}
    for path in sorted((Path(__file__).parent / "released").glob("*.jsonl"))
    for line in path.read_text(encoding="utf-8").splitlines()
]
# A pattern for the use and the place of a result that was wrong, and the reason.
CORRECTED = {
    r"reproduce problem-2\.3\.4\b.*\.figures\[.*\]\.(basis|cause)$": (
        "its SSE was counted as reproduced by a calculator that we had assumed for it alone"
    ),
    r"reproduce problem-2\.3\.4\b.*\.figures\[.*\]\.(computed|status|recorded)$": (
        "its intercept was counted as reproduced by a rounding that the text contradicts"
    ),
    r"^python: fit\(\[9, 5, 1\], 'linear'\)\.warnings ==": (
        "Python left out the command's warning that these forecasts fall below zero"
    ),
}
WORDING = re.compile(
    r"\.(title|formula|worked|heading|over|step|reason|remark|suggestion|cause|about|mistake|slip"
    r"|problem|skipped\.[\w-]+)$"
)
# The port uses +, -, × and / alone, so its bits are the same everywhere. Not so exp and log.
PORT = re.compile(r"traditional|improved|shiskin|annex\.")


def differences(old, new, place, tolerance):
    """Each place at which `new` breaks the promise that `old` made."""
    if any(re.search(pattern, place) for pattern in CORRECTED):
        return []
    if place.endswith(".ranking") and isinstance(old, list) and isinstance(new, list):
        if {score["method"] for score in old} - {score["method"] for score in new}:
            return [f"{place}: a method is missing"]
        old, new = ([score for score in each if score["method"] != "auto"] for each in (old, new))
    if place.endswith((".notes", ".warnings")):
        is_kept = isinstance(new, list) and (new or not old)
    elif place.startswith("text:") and isinstance(old, list):
        is_kept = set(old) <= set(new)
    elif isinstance(old, dict) and isinstance(new, dict):
        pairs = ((old[key], new.get(key, NotImplemented), f"{place}.{key}") for key in old)
        return [found for pair in pairs for found in differences(*pair, tolerance)]
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        pairs = ((a, b, f"{place}[{i}]") for i, (a, b) in enumerate(zip(old, new)))
        return [found for pair in pairs for found in differences(*pair, tolerance)]
    elif isinstance(old, list) and isinstance(new, list):
        is_kept = has_records(old, new, place, tolerance)
    elif isinstance(old, float) and isinstance(new, float):
        is_kept = math.isclose(old, new, rel_tol=tolerance, abs_tol=tolerance / 1000)
    elif isinstance(old, str) and WORDING.search(place):
        is_kept = isinstance(new, str)
    elif isinstance(old, str) and isinstance(new, str):
        is_kept = old in (new, new.replace(os.sep, "/"))  # the releases were run on Linux
    else:
        is_kept = old == new and type(old) is type(new)
    return [] if is_kept else [f"{place}: {str(old)[:200]} became {str(new)[:200]}"]


def has_records(old, new, place, tolerance):
    """Whether a list of records still has the old ones, in their order."""
    later = iter(new)
    return bool(old) and all(
        isinstance(record, dict)
        and any(not differences(record, other, f"{place}[]", tolerance) for other in later)
        for record in old
    )


def keys_and_types(value, place=""):
    """The place and the type of each value in a result, whatever its position in a list."""
    if isinstance(value, dict):
        return {each for key in value for each in keys_and_types(value[key], f"{place}.{key}")}
    if isinstance(value, list):
        return {each for item in value for each in keys_and_types(item, f"{place}[]")}
    return {(place, type(value))}


@pytest.fixture(scope="module")
def today():
    return json.loads(json.dumps(uses.results()))


@pytest.mark.parametrize("released", RELEASED, ids=lambda r: f"{r['release']} {r['use'][:70]}")
def test_a_released_use_gives_what_it_gave(released, today):
    use = released["use"]
    if today[use] == uses.NOT_TRIED:
        pytest.skip("needs pandas")
    if "--search gradient" in use and os.name == "nt":
        pytest.skip("this search amplifies the last bit of exp, which differs on Windows")
    old, new = released["gives"], today[use]
    if re.search(r"--method auto|'auto', 4", use):  # its numbers improve, as the manual says
        assert keys_and_types(old) - keys_and_types(new) == set()
    else:
        assert differences(old, new, use, 0 if PORT.search(use) else 1e-9) == []


def test_every_released_flag_is_used():
    """A flag that --help lists, but that no use gives, could change its meaning unnoticed."""
    lines = [*uses.AS_JSON, *uses.AS_CSV, *uses.AS_TEXT, *uses.FOR_STATUS]
    used = {"--format", *re.findall(r"--[a-z-]+", " ".join(lines))}
    helps = [released["gives"] for released in RELEASED if released["use"].startswith("flags:")]
    offered = {flag for each in helps for flag in each["out"]}
    assert len(offered) > 70 and offered - used == set()


@pytest.mark.parametrize(
    ("old", "new", "is_kept"),
    [
        ({"sse": 1.0}, {"sse": 1.0, "more": 2}, True),
        ({"title": "a", "notes": ["a"]}, {"title": "b", "notes": ["b", "c"]}, True),
        ([{"a": 1}, {"a": 2}], [{"a": 1}, {"a": 3}, {"a": 2}], True),
        ({"sse": 1.0}, {"sse": 1.000001}, False),
        ({"times": None}, {}, False),
        ({"warnings": ["a"]}, {"warnings": []}, False),
        ({"method": "a"}, {"method": "b"}, False),
        ([{"a": 1}, {"a": 2}], [{"a": 2}, {"a": 3}, {"a": 1}], False),
        ([1, 2], [1, 2, 3], False),
    ],
)
def test_what_counts_as_a_break(old, new, is_kept):
    assert (not differences(old, new, "", 1e-9)) == is_kept
