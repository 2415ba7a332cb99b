"""Draw the README's chart: the first chart of `basic-port fit st15 --report`."""

from pathlib import Path

import basic_port
from basic_port.fitting.charts import fit_charts
from basic_port.fitting.forecasting import Forecast
from basic_port.rendering.svg import as_svg

fit = basic_port.traditional(basic_port.read("st15"))
svg = as_svg(fit_charts(Forecast(fit, fit.forecast(12)), fit.c)[0]).replace(
    'width="100%"', 'width="760"', 1
)
(Path(__file__).parent.parent / "docs" / "st15.svg").write_text(svg + "\n", encoding="utf-8")
