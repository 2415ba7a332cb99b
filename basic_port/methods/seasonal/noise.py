"""What a decomposition leaves over, and the outliers in it."""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from ...messages import Text
from ...result import errors_of
from ...series import Series
from ...steps import Column, Step, over_time

OUTLIER_SCORE = 3.5  # in robust standard deviations
DEVIATIONS_A_MEDIAN = 1.4826  # a normal's standard deviation over its median absolute deviation
MAX_ECHO = 26


class Noise(NamedTuple):
    """The irregular component, as ratios or as differences, and the t of each outlier."""

    values: list[float | None]
    as_ratios: bool
    outliers: list[int]

    def warnings(self, series: Series) -> list[str]:
        """A warning that names the outliers, if there are any."""
        labels = [series.caption(t) for t in self.outliers[:99]]
        return [Text("possible outliers: {labels}", labels=labels)] if labels else []


def noise_of(
    x: Sequence[float], fitted: Sequence[float | None], as_ratios: bool, width: int
) -> Noise:
    """The noise about fitted values whose trend is an average of `width`."""
    if as_ratios:
        values = [value / f if f else None for value, f in zip(x, fitted)]
    else:
        values = errors_of(x, fitted)
    return Noise(values, as_ratios, _outliers(values, 1 if as_ratios else max(map(abs, x)), width))


def _outliers(noise: Sequence[float | None], size: float, width: int) -> list[int]:
    """The slides give no rule. This one uses medians, which the outliers cannot drag along."""
    known = {t: value for t, value in enumerate(noise, 1) if value is not None}
    centre = median(list(known.values()) or [0.0])
    distances = {t: abs(value - centre) for t, value in known.items()}
    spread = DEVIATIONS_A_MEDIAN * median(list(distances.values()) or [0.0])
    limit = max(OUTLIER_SCORE * spread, 1e-9 * size)  # rounding noise is no outlier
    far = {t: distance for t, distance in distances.items() if distance > limit}
    # A spike drags the averages beside it, so its much smaller neighbours are only its echo.
    reach = min(width // 2, MAX_ECHO)
    return [t for t in far if all(far.get(t + k, 0) < 3 * far[t] for k in range(-reach, reach + 1))]


def noise_step(x: Sequence[float], fitted: Sequence[float | None], noise: Noise) -> Step:
    """The table of the noise."""
    flagged, rows, sign = set(noise.outliers), over_time(len(x)), "/" if noise.as_ratios else "−"
    t = next((t for t in rows if noise.values[t - 1] is not None), 0)
    numbers = {"x": x[t - 1], "f": fitted[t - 1], "i": noise.values[t - 1]}
    return Step(
        Text("Irregular component"),
        f"I(t) = x(t) {sign} x̂(t)",
        Text("I({t}) = {x} {sign} {f} = {i}", t=t, sign=sign, **numbers) if t else "",
        rows=rows,
        columns=[
            Column("irregular", "I", noise.values),
            Column("outlier", Text("outlier"), ["!" if t in flagged else None for t in rows]),
        ],
    )
