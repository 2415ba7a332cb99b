"""A fit as a file to keep."""

from collections.abc import Mapping
from typing import Any

from ....fitting.data import fit_rows
from ....fitting.forecasting import Forecast
from ....fitting.views import fit_page
from ....fitting.workbook import live_workbook
from ....rendering.data import as_csv, for_excel
from ....rendering.html import as_html
from ...exchange import Form


def file_for(
    form: Form, stem: str, found: Forecast, options: Mapping[str, Any]
) -> tuple[str, str | bytes]:
    """The name and the content of the report, the CSV file or the workbook."""
    name = f"{stem}-{found.fit.method}.{form.action}"
    if form.action == "xlsx":
        return name, live_workbook(found, options, form.lang)
    if form.action == "csv":
        return name, for_excel(as_csv(fit_rows(found), form.lang))
    return name, as_html(fit_page(found, report=True), form.lang)
