"""The result that every method returns."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .limits import MAX_HORIZON, whole
from .messages import InputError
from .series import Series
from .steps import Step

Parameters = Mapping[str, Any]


class Shown:
    """A result that a notebook displays as its report."""

    def _repr_html_(self) -> str:
        from .rendering import notebook  # the one import upwards: notebooks ask the result itself

        return notebook(self)


@dataclass(frozen=True)
class Fit(Shown):
    """A fitted model. Each parameter is also an attribute: `fit.a` is `fit.parameters["a"]`."""

    method: str
    series: Series = field(repr=False)
    parameters: Parameters
    sse: float
    fitted: Sequence[float | None] = field(repr=False)
    # The model is a template and a function of the parameters, so that a display can tell how
    # many digits the equation needs to give the forecasts back.
    _equation: str = field(repr=False)
    _predict: Callable[[Parameters, int], float] = field(repr=False, compare=False)
    _work: Callable[[], list[Step]] = field(repr=False, compare=False)
    notes: Sequence[str] = field(default=(), repr=False)
    warnings: Sequence[str] = ()

    def __getattr__(self, name: str) -> Any:
        try:
            return vars(self)["parameters"][name]
        except KeyError:
            raise AttributeError(f"this fit has no attribute or parameter {name!r}") from None

    @cached_property
    def steps(self) -> list[Step]:
        """The worked tables. They are made when first asked for."""
        return self._work()

    @property
    def residuals(self) -> list[float | None]:
        """Each value less its fitted value."""
        return [None if f is None else x - f for x, f in zip(self.series.values, self.fitted)]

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
