"""The result that every method returns."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

from .frozen import Frozen
from .limits import MAX_HORIZON, whole
from .messages import InputError
from .series import Series
from .steps import Step

Parameters = Mapping[str, Any]


def errors_of(x: Sequence[float], fitted: Sequence[float | None]) -> list[float | None]:
    """Each value less its fitted value, or None where it has none."""
    return [None if f is None else value - f for value, f in zip(x, fitted)]


class Shown(Frozen):
    """A result that a notebook displays as its report."""

    def _repr_html_(self) -> str:
        from .rendering import notebook  # the one import upwards: notebooks ask the result itself

        return notebook(self)


class Fit(Shown):
    """A fitted model. Each parameter is also an attribute: `fit.a` is `fit.parameters["a"]`."""

    _shown = ("method", "parameters", "sse", "warnings")

    method: str
    series: Series
    parameters: Parameters
    sse: float
    _fitted: Sequence[float | None] | Callable[[], Sequence[float | None]]
    # The model is a template and a function of the parameters, so that a display can tell how
    # many digits the equation needs to give the forecasts back.
    _equation: str
    _predict: Callable[[Parameters, int], float]
    _work: Callable[[], list[Step]]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()

    def __getattr__(self, name: str) -> Any:
        try:
            return vars(self)["parameters"][name]
        except KeyError:
            raise AttributeError(f"this fit has no attribute or parameter {name!r}") from None

    @cached_property
    def fitted(self) -> Sequence[float | None]:
        """The model's value for each observation, or None where it has none."""
        return self._fitted() if callable(self._fitted) else self._fitted

    @cached_property
    def steps(self) -> list[Step]:
        """The worked tables. They are made when first asked for."""
        return self._work()

    @property
    def residuals(self) -> list[float | None]:
        """Each value less its fitted value."""
        return errors_of(self.series.values, self.fitted)

    def forecast(self, horizon: int) -> list[float]:
        """The next `horizon` values."""
        n, ahead = len(self.series), []
        for t in range(n + 1, n + whole("--horizon", horizon, 0, MAX_HORIZON) + 1):
            try:
                value = self._predict(self.parameters, t)
            except ArithmeticError:
                value = math.inf
            if not math.isfinite(value):
                raise InputError("the forecast overflows at t = {t}: shorten --horizon", t=t)
            ahead.append(value)
        return ahead
