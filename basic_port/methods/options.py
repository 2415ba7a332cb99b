"""The help text and the type of each method's options, for the command line and the web page.

A method's function lists the options that it takes, and checks their values. The groups here only
arrange the options under the headings of `--help`.
"""

from typing import NamedTuple

from ..messages import Text


class Option(NamedTuple):
    """How the front ends show and parse one option.

    Attributes:
        summary: Its help text.
        kind: The type of its value: "flag" (none), "word", "whole" (an integer) or "number", or
            "words" or "numbers" for a list.
        placeholder: What the help shows for the value. A list of choices has "|" between them.
        value_if_omitted: The value that it takes when it is given without one, or None if it needs
            a value.
    """

    summary: str
    kind: str
    placeholder: str = ""
    value_if_omitted: int | None = None

    @property
    def choices(self) -> list[str]:
        """The values that the placeholder lists, or an empty list if it lists none."""
        return self.placeholder.split("|") if "|" in self.placeholder else []


SEASONAL_OPTIONS = {
    "arithmetic": Option(
        Text("compute in double precision (default), QuickBASIC's single precision, or fractions"),
        "word",
        "double|quickbasic|exact",
    ),
    "converge": Option(
        Text(
            "repeat the passes until the model stops changing; in power and exponential, minimise "
            "the SSE of the values, not of their logarithms"
        ),
        "flag",
    ),
    "order": Option(
        Text(
            "start from the first (1) or second (2, default) moving averages; in decomposition, "
            "the width of the moving average"
        ),
        "whole",
    ),
    "window": Option(
        Text(
            "the width of Shiskin's second moving average: 5 (default) or 7; in moving-average, "
            "how many values to average (default: 3)"
        ),
        "whole",
    ),
    "recipe": Option(
        Text("a variant: plain-mean for traditional, basic for shiskin, slides for decomposition"),
        "word",
        "NAME",
    ),
    "seasonal": Option(
        Text(
            "the form of the seasons: multiplicative (default) or additive; constant also takes "
            "none, and decomposition also takes mixed or auto"
        ),
        "word",
        "FORM",
    ),
    "pool": Option(Text("estimate the seasons together with the file's other columns"), "flag"),
    "total": Option(
        Text("in constant, spread this total for the next period over the seasons"), "number"
    ),
    "terms": Option(
        Text("use exactly these terms in the regression, such as t t2 Q3 tQ8"), "words", "TERM"
    ),
    "significance": Option(
        Text("drop the terms whose p-value is above this (default: 0.05)"), "number"
    ),
}
SMOOTHING_OPTIONS = {
    "alpha": Option(Text("the smoothing parameter of the level (default: tuned)"), "number"),
    "beta": Option(Text("the smoothing parameter of the slope (default: tuned)"), "number"),
    "gamma": Option(Text("the smoothing parameter of the seasons (default: tuned)"), "number"),
    "phi": Option(Text("damp the slope by this factor (default: 1, no damping)"), "number"),
    "delta": Option(Text("the step by which Chow's method changes α (default: 0.05)"), "number"),
    "level": Option(Text("the level at t = 0"), "number"),
    "slope": Option(Text("the slope at t = 0"), "number"),
    "seasonals": Option(
        Text("the seasonal values at t = 0, starting with the season of the first value"),
        "numbers",
    ),
    "start_period": Option(
        Text(
            "the period that the starting values refer to, such as 12 for a monthly start with "
            "quarterly data"
        ),
        "whole",
    ),
    "bounded": Option(Text("tune Winters within the textbook's 0 < β ≤ α ≤ γ < 1"), "flag"),
    "renormalise": Option(Text("normalise Winters' seasonal values after each period"), "flag"),
    "grid": Option(
        Text("try one smoothing parameter from 0.10 to 0.95, and show the errors of each value"),
        "flag",
    ),
    "tracking": Option(
        Text("add the tracking signals, allowing 5 (default) or 1 false alarms in 100 periods"),
        "whole",
        "5|1",
        value_if_omitted=5,
    ),
}
AVERAGE_OPTIONS = {
    "weights": Option(
        Text("the weight of each value, the newest first; they are scaled to add up to 1"),
        "numbers",
        "W",
    ),
}
AUTO_OPTIONS = {
    "keep_anomalies": Option(Text("use every value as it is, and set none aside"), "flag"),
}
CURVE_OPTIONS = {
    "on": Option(Text("in linear, regress on this column in place of time"), "word", "COLUMN"),
    "at": Option(
        Text("with --on, forecast at these values (default: the last rows that lack a value)"),
        "numbers",
        "X",
    ),
    "degree": Option(Text("the polynomial's degree (default: 2)"), "whole"),
    "origin": Option(Text("measure time from this t in the curve's equation"), "number"),
    "search": Option(
        Text("fit the curve with one of the textbook's searches, and show its path"),
        "word",
        "gradient|manhattan|apparent-line",
    ),
}
OPTION_GROUPS = {
    Text(
        "seasonal models: traditional, improved, shiskin, additive, constant, decomposition, "
        "dummies"
    ): SEASONAL_OPTIONS,
    Text("smoothing: ses, holt, winters (also --seasonal), brown, chow"): SMOOTHING_OPTIONS,
    Text("trend curves, from linear to logistic (also --converge)"): CURVE_OPTIONS,
    Text("moving-average (also --window)"): AVERAGE_OPTIONS,
    Text("the automatic combination, auto"): AUTO_OPTIONS,
}
OPTIONS = SEASONAL_OPTIONS | SMOOTHING_OPTIONS | CURVE_OPTIONS | AVERAGE_OPTIONS | AUTO_OPTIONS
