"""A textbook's QuickBASIC forecasting programs, and the methods around them, in pure Python.

>>> result = traditional([143, 108, 156, 84, 195, 144, 204, 108], 4)
>>> round(result.a, 9), round(result.b, 9), [round(value) for value in result.forecast(2)]
(100.0, 10.0, [247, 180])
"""

from .analysis.comparison import Comparison
from .analysis.diagnosis import Diagnosis
from .api import compare, diagnose, fit, improved, shiskin, traditional
from .messages import InputError
from .methods.seasonal.annex_fits import AnnexFit
from .methods.smoothing.smoothed import Smoothed
from .methods.smoothing.tracking import Tracking
from .reading import read
from .result import Fit
from .series import Series
from .version import __version__

__all__ = [
    "AnnexFit",
    "Comparison",
    "Diagnosis",
    "Fit",
    "InputError",
    "Series",
    "Smoothed",
    "Tracking",
    "__version__",
    "compare",
    "diagnose",
    "fit",
    "improved",
    "read",
    "shiskin",
    "traditional",
]
