"""The methods' options, by family. Each is a keyword of some methods, which check its value."""

from argparse import ArgumentParser
from typing import Any

from ..messages import Text
from ..methods import flag_of
from .parser import number

Options = dict[str, tuple[str, dict[str, Any]]]

FLAG: dict[str, Any] = {"action": "store_true", "default": None}
NUMBER: dict[str, Any] = {"type": number, "metavar": "V"}
WHOLE: dict[str, Any] = {"type": int, "metavar": "N"}

SEASONAL: Options = {
    "arithmetic": (Text("how the annex's programs round"), {"metavar": "double|quickbasic|exact"}),
    "converge": (Text("repeat the passes until they settle; for curves, true least squares"), FLAG),
    "order": (Text("start from first or second averages; in decomposition, their width"), WHOLE),
    "window": (Text("the width of Shiskin's second smoothing: 5 or 7"), WHOLE),
    "recipe": (
        Text("a variant: plain-mean for traditional, basic for shiskin, slides for decomposition"),
        {"metavar": "NAME"},
    ),
    "seasonal": (
        Text("multiplicative or additive; in constant also none; in decomposition mixed or auto"),
        {"metavar": "FORM"},
    ),
    "pool": (Text("share the seasons with the file's other columns"), FLAG),
    "terms": (
        Text("fix the regression's terms, such as t t2 Q3 tQ8"),
        {"nargs": "+", "metavar": "TERM"},
    ),
    "significance": (Text("drop terms whose p is above this (default: 0.05)"), NUMBER),
}
SMOOTHING: Options = {
    "alpha": (Text("the constant that smooths the level (default: tuned)"), NUMBER),
    "beta": (Text("the constant that smooths the slope (default: tuned)"), NUMBER),
    "gamma": (Text("the constant that smooths the season (default: tuned)"), NUMBER),
    "phi": (Text("damp the slope by this factor (default: 1, no damping)"), NUMBER),
    "delta": (Text("the step of Chow's constant (default: 0.05)"), NUMBER),
    "level": (Text("the level at t = 0"), NUMBER),
    "slope": (Text("the slope at t = 0"), NUMBER),
    "seasonals": (
        Text("the starting seasonals, from the first value's on"),
        NUMBER | {"nargs": "+"},
    ),
    "start_period": (Text("the start is given for this finer period, such as 12 months"), WHOLE),
    "bounded": (Text("tune Winters within the textbook's 0 < β ≤ α ≤ γ < 1"), FLAG),
    "renormalise": (Text("rescale Winters' seasonals after each period"), FLAG),
    "grid": (Text("choose the constant from the course notes' grid, and show its table"), FLAG),
    "tracking": (
        Text("add the tracking signals, at 5 (default) or 1 false alarms in 100"),
        {"type": int, "nargs": "?", "const": 5, "metavar": "5|1"},
    ),
}
CURVES: Options = {
    "degree": (Text("the polynomial's degree (default: 2)"), WHOLE),
    "origin": (Text("count a curve's time from this t"), NUMBER),
    "search": (
        Text("stop where this search does"),
        {"metavar": "gradient|manhattan|apparent-line"},
    ),
}
FAMILIES = {
    Text(
        "seasonal models: traditional, improved, shiskin, additive, constant, decomposition, "
        "dummies"
    ): SEASONAL,
    Text("smoothing: ses, holt, winters (also --seasonal), brown, chow"): SMOOTHING,
    Text("trend curves, from linear to logistic (also --converge)"): CURVES,
}
OPTIONS = SEASONAL | SMOOTHING | CURVES


def add_method_options(parser: ArgumentParser) -> None:
    """One group for each family."""
    for title, options in FAMILIES.items():
        group = parser.add_argument_group(title)
        for name, (summary, settings) in options.items():
            group.add_argument(flag_of(name), help=summary, **settings)
