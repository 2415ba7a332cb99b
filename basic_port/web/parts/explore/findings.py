"""The views that do not depend on the method: how the data were read, diagnose and compare."""

from functools import lru_cache
from itertools import zip_longest
from typing import Any

from ....analysis.comparison import USUAL_ENTRIES, compare
from ....analysis.diagnosis import Diagnosis, diagnose
from ....analysis.inspection import inspection_page
from ....analysis.views import comparison_page, diagnosis_page
from ....messages import InputError, Text
from ....methods import options_of
from ....progress import Progress
from ....rendering.page import Chart
from ...controls import setter
from ...exchange import Form
from ...markup import tag, titled
from .source import Source, file_of, reading_of, series_of


def view_of(view: str, source: Source, form: Form) -> Any:
    """One of the three, or the reason why there is none."""
    try:
        if view == "reading":
            reading = reading_of(source, form.progress)
            left_out = file_of(source, form.progress).left_out(reading.left_out)
            return titled(inspection_page(reading, left_out))
        if view == "diagnose":
            return _diagnosis(source, form.progress)
        return _comparison(
            source, form.number("holdout"), form.number("origins") or 1, form.progress
        )
    except InputError as error:
        return tag("p.error", Text("Error: {message}", message=error.text))


@lru_cache(maxsize=1)
def _diagnosis(source: Source, progress: Progress) -> list[Any]:
    found = diagnose(series_of(source, progress))
    blocks = titled(diagnosis_page(found, report=True))
    data = next(block for block in blocks if isinstance(block, Chart))  # it stands above already
    button = tag("p", setter(Text("Use this fit"), _settings(found)))
    return [button if block is data else block for block in blocks]


def _settings(found: Diagnosis) -> dict[str, str]:
    """The advised options as the form's fields."""
    pairs = zip_longest(found.advice, found.advice[1:], fillvalue="--")
    advised = {
        flag[2:]: "on" if value[:2] == "--" else value for flag, value in pairs if flag[:2] == "--"
    }
    method = advised["method"]
    own = {f"{method}.{name}": advised.pop(name, "") for name in options_of(method)}
    return {**advised, **own, "holdout": "", "view": "result"}


@lru_cache(maxsize=1)
def _comparison(source: Source, holdout: int | None, origins: int, progress: Progress) -> list[Any]:
    found = compare(series_of(source, progress), holdout, USUAL_ENTRIES, None, origins, progress)
    return titled(comparison_page(found, report=True))
