"""A textbook's QuickBASIC forecasting programs, and the methods around them, in pure Python.

>>> from basic_port import traditional
>>> result = traditional([143, 108, 156, 84, 195, 144, 204, 108], 4)
>>> round(result.a, 9), round(result.b, 9), [round(value) for value in result.forecast(2)]
(100.0, 10.0, [247, 180])
"""

import sys

# This comes first, and in syntax that any Python knows.
if sys.version_info < (3, 10):  # noqa: UP036
    _TOO_OLD = "basic-port needs Python 3.10 or later, and this is " + sys.version.split()[0]
    if sys.argv[:1] != ["-m"]:
        raise ImportError(_TOO_OLD)
    sys.stderr.write(_TOO_OLD + "\n")
    sys.exit(2)

from importlib import import_module
from typing import TYPE_CHECKING

from . import annex as annex
from .version import __version__ as __version__

__all__ = [
    "AnnexFit",
    "Comparison",
    "Diagnosis",
    "Fit",
    "InputError",
    "Series",
    "Smoothed",
    "Tracking",
    "compare",
    "diagnose",
    "fit",
    "improved",
    "read",
    "shiskin",
    "traditional",
]

# The Python interface is loaded when it is first used, as each command is.
if TYPE_CHECKING:
    from .api import (
        AnnexFit,
        Comparison,
        Diagnosis,
        Fit,
        InputError,
        Series,
        Smoothed,
        Tracking,
        compare,
        diagnose,
        fit,
        improved,
        read,
        shiskin,
        traditional,
    )
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError("module 'basic_port' has no attribute " + repr(name))
        return getattr(import_module(".api", __name__), name)

    def __dir__():
        return list(globals()) + __all__
