"""One result, many views: text, JSON, CSV and HTML, in English or Spanish."""

from ..result import Fit, Shown
from ..series import Series


def usual_horizon(series: Series) -> int:
    """How far to forecast when nobody says: one period, or three steps if there are no seasons."""
    return series.period if series.period and series.period > 1 else 3


def notebook(result: Shown) -> str:
    """A result's report, for a notebook's cell."""
    from ..methods.comparison import Comparison
    from ..methods.diagnosis import Diagnosis
    from .analysis_views import comparison_page, diagnosis_page
    from .fit_views import fit_page
    from .html import as_fragment

    if isinstance(result, Comparison):
        return as_fragment(comparison_page(result, report=True))
    if isinstance(result, Diagnosis):
        return as_fragment(diagnosis_page(result, report=True))
    assert isinstance(result, Fit)
    return as_fragment(fit_page(result, usual_horizon(result.series), result.steps, report=True))
