"""The result of a smoothing method: it can take new values, and watch its own errors."""

from collections.abc import Callable
from typing import Any

from ..frozen import replace
from ..messages import Text
from ..result import Fit
from ..series import Series, as_numbers
from .checks import need_finite
from .tracking import Tracking, track


class Smoothed(Fit):
    """A fit by exponential smoothing."""

    _resume: Callable[[Series], "Smoothed"] = NotImplemented  # each method gives its own

    def update(self, values: Any) -> "Smoothed":
        """A new result that has taken more values. The start and the constants stay as they are."""
        longer = self.series.values + as_numbers(values, "values")[0]
        return need_finite(self._resume(replace(self.series, values=longer, unrounded=())))

    def tracking(self, risk: int = 5) -> Tracking:
        """The tracking signals, with the limit that gives `risk` false alarms in 100 periods."""
        size = max(map(abs, self.series.values))
        return track(self.residuals, size, self.parameters["alpha"], risk)

    def _watched(self, risk: int) -> "Smoothed":
        """This result with its signals among the steps, and its alarms among the warnings."""
        found = self.tracking(risk)
        times = [self.series.caption(t) for t in found.alarms]
        alarm = Text("tracking alarm at {times}", times=times)
        note = Text(
            "Tracking signal: α = {alpha}, limit {limit}, alarms: {count}.",
            alpha=found.alpha, limit=found.limit, count=len(times),
        )  # fmt: skip
        return replace(
            self,
            parameters={**self.parameters, "alarms": found.alarms},
            notes=[*self.notes, note],
            warnings=[*self.warnings, *[alarm] * bool(times)],
            _work=lambda: [*self.steps, found.step],
            _resume=lambda series: self._resume(series)._watched(risk),
        )
