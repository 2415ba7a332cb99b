"""The port of the annex. `SUBROUTINES` maps each number of the listing to its function."""

from .arithmetic import ARITHMETICS
from .subroutines import SUBROUTINES

__all__ = ["ARITHMETICS", "SUBROUTINES"]
