"""`--report FILE.xlsx`: choosing the workbook of live formulas for a fit, or refusing one.

The annex's three programs share a workbook that takes any series (`annex_workbook.py`). Every other
worked solution gives a workbook for the series that was fitted (`solution_workbook.py`).
"""

from collections.abc import Mapping
from typing import Any

from ..limits import require_at_most
from ..messages import InputError, MethodName, Setting, Text
from ..methods.registry import METHODS
from ..worked.steps import forecast_step
from .annex_workbook import annex_workbook, suits_annex_workbook
from .diagnosis import Diagnosis
from .fit_page import fit_title
from .forecast import Forecast
from .solution_workbook import MAX_ROWS, require_accurate_formulas, solution_workbook


def require_workbook(method: str, options: Mapping[str, Any]) -> None:
    """Raise InputError if no spreadsheet formulas can give a fit, whatever its data."""
    if not METHODS[method].has_worked_solution:
        raise InputError(
            "`{method}` cannot be worked by hand, so it has no workbook of formulas. Give the "
            "report "
            "a name that ends in .html",
            method=MethodName(method),
        )
    if options.get("arithmetic", "double") != "double":
        raise InputError(
            "a spreadsheet calculates in double precision, so its formulas cannot follow {setting}",
            setting=Setting("arithmetic", options["arithmetic"]),
        )


def fit_workbook(forecast: Forecast, options: Mapping[str, Any], lang: str) -> bytes:
    """Return the workbook of a fit and its forecasts."""
    fit = forecast.fit
    require_workbook(fit.method, options)
    if suits_annex_workbook(fit.method, options):
        return annex_workbook(forecast, options, lang)
    require_at_most(
        max(len(fit.series), len(forecast.values)), MAX_ROWS, Text("rows in a workbook")
    )
    steps = [
        *fit.steps,
        *filter(None, [forecast_step(fit.steps, len(fit.series), forecast.values)]),
    ]
    require_accurate_formulas(steps)
    return solution_workbook(fit_title(fit), steps, fit.notes, lang)


def diagnosis_workbook(diagnosis: Diagnosis, lang: str) -> bytes:
    """Return the workbook of a diagnosis' correlogram."""
    if not diagnosis.steps:
        raise InputError("a series at uneven times has no correlogram, so it has no workbook")
    require_at_most(len(diagnosis.series), MAX_ROWS, Text("rows in a workbook"))
    correlogram = diagnosis.steps[0]
    require_accurate_formulas([correlogram])
    return solution_workbook(correlogram.title, [correlogram], (), lang)
