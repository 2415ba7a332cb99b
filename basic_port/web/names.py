"""The plain names that the page gives to methods, options, options' values and series.

The command line says `--fill` and `winters`. The page says "Estimate missing values" and "Winters'
method", both on its controls and inside any message that mentions them.
"""

from collections.abc import Mapping
from functools import partial
from typing import Any

from ..messages import Flag, MethodName, Offer, Setting, Text, values_in, with_names
from ..methods.registry import METHODS

# The label of each option, by its keyword in Python.
OPTION_LABELS = {
    # Reading the data
    "column": Text("Column of values"),
    "where": Text("Keep only some rows"),
    "sheet": Text("Worksheet"),
    "period": Text("Number of seasons"),
    "decimal": Text("Decimal separator"),
    "dates": Text("Order of dates"),
    "fill": Text("Estimate missing values"),
    "missing": Text("Codes for a missing value"),
    "sum_by": Text("Add the rows up by"),
    "divide_by": Text("Divide by"),
    "start": Text("First time to keep"),
    "end": Text("Last time to keep"),
    "time": Text("Column of times"),
    "header": Text("Line of the headings"),
    "lines": Text("Lines of data"),
    "shape": Text("Layout of the values"),
    "separator": Text("Separator of cells"),
    # Any fit
    "method": Text("Method"),
    "horizon": Text("Number of forecasts"),
    "holdout": Text("Values to hold back"),
    "origins": Text("Number of tests"),
    "interval": Text("Prediction intervals, in %"),
    "whole_units": Text("Round to whole units"),
    # The methods' own
    "arithmetic": Text("Precision"),
    "converge": Text("Repeat until the model settles"),
    "order": Text("Draw the first line through"),
    "window": Text("Values in each average"),
    "recipe": Text("Variant"),
    "seasonal": Text("Form of the seasons"),
    "pool": Text("Share the seasons with the other columns"),
    "total": Text("Total to spread over the next period"),
    "terms": Text("Terms of the regression"),
    "significance": Text("Significance level for keeping a term"),
    "alpha": Text("α, for the level"),
    "beta": Text("β, for the slope"),
    "gamma": Text("γ, for the season"),
    "phi": Text("φ, which damps the slope"),
    "delta": Text("δ, the step by which α changes"),
    "level": Text("Starting level"),
    "slope": Text("Starting slope"),
    "seasonals": Text("Starting seasonal values"),
    "start_period": Text("Seasons in the starting values"),
    "bounded": Text("Tune within 0 < β ≤ α ≤ γ < 1"),
    "renormalise": Text("Normalise after each period"),
    "grid": Text("Tune by trying 0.10 to 0.95"),
    "tracking": Text("Tracking signals"),
    "weights": Text("Weights, the newest first"),
    "on": Text("Explain the values by"),
    "at": Text("Forecast at these values"),
    "degree": Text("Degree"),
    "origin": Text("Count time from this t"),
    "keep_anomalies": Text("Use every value as it is"),
    "search": Text("Search for the parameters"),
    # Labs, and the programmers' test
    "variants": Text("Number of variants"),
    "score": Text("Your own score"),
    "seed": Text("Seed of the data"),
    "out_of": Text("Top grade"),
    "item": Text("Gradebook's column"),
    "gradebook": Text("Gradebook"),
    "replace": Text("Overwrite existing grades"),
    "precision": Text("Precision"),
}
# Some options mean another thing in one method, or in a lab.
LABELS_IN_METHOD = {
    ("lab", "column"): Text("Column of the students' ids"),
    ("power", "converge"): Text("Fit for the lowest SSE"),
    ("exponential", "converge"): Text("Fit for the lowest SSE"),
    ("decomposition", "order"): Text("Values in each average"),
    ("shiskin", "window"): Text("Values in the second average"),
    ("brown", "alpha"): Text("α, for both smoothings"),
    ("chow", "alpha"): Text("α, at the start"),
}
# The name of each value of the options that have a list of them.
VALUE_NAMES: Mapping[str, Mapping[str, str]] = {
    "arithmetic": {
        "quickbasic": Text("Single, as in the book"),
        "double": Text("Double"),
        "exact": Text("Exact fractions"),
    },
    "order": {"2": Text("The second averages"), "1": Text("The first averages")},
    "recipe": {
        "usual": Text("The usual one"),
        "plain-mean": Text("Plain mean of the ratios"),
        "basic": Text("Basic method, in six steps"),
        "slides": Text("As in the slides"),
    },
    "seasonal": {
        "multiplicative": Text("Multiplicative"),
        "additive": Text("Additive"),
        "mixed": Text("Mixed"),
        "none": Text("No seasons"),
        "auto": Text("Whichever varies least"),
    },
    "tracking": {"5": Text("With 5% of false alarms"), "1": Text("With 1% of false alarms")},
    "search": {
        "gradient": Text("Gradient search"),
        "manhattan": Text("Manhattan search"),
        "apparent-line": Text("Apparent line"),
    },
    "decimal": {"point": Text("Point, as in 1.5"), "comma": Text("Comma, as in 1,5")},
    "dates": {
        "dmy": Text("Day, month, year"),
        "mdy": Text("Month, day, year"),
        "ymd": Text("Year, month, day"),
    },
    "sum_by": {
        "day": Text("Day"),
        "week": Text("Week"),
        "month": Text("Month"),
        "quarter": Text("Quarter"),
        "year": Text("Year"),
    },
    "shape": {
        "columns": Text("A series in each column"),
        "rows": Text("A series in each row"),
        "grid": Text("Years by seasons"),
        "wrapped": Text("One series, line after line"),
        "wrapped-down": Text("One series, column after column"),
    },
    "separator": {
        "comma": Text("Comma"),
        "semicolon": Text("Semicolon"),
        "tab": Text("Tab"),
        "bar": Text("Vertical bar"),
        "spaces": Text("Spaces"),
        "none": Text("None: one column"),
    },
    "time": {"none": Text("None: keep the rows' order")},
    "header": {"none": Text("None")},
}
# The simple methods that `auto` averages.
MEMBER_NAMES = {
    "theta": Text("Theta"),
    "line": Text("Level and line"),
    "drift": Text("Drift"),
    "damped": Text("Damped Holt"),
    "level": Text("Level alone"),
    "winters+": Text("Additive Winters"),
    "winters×": Text("Multiplicative Winters"),
    "repeat": Text("Last period again"),
    "repeat+drift": Text("Last period with drift"),
    "steady": Text("Slow level and seasons"),
    "week+drift": Text("Last week with drift"),
    "steady week": Text("Slow level and week"),
}
PERIOD_NAMES = {12: Text("Monthly"), 4: Text("Quarterly"), 1: Text("No seasons")}


def option_label(keyword: str, method: str = "") -> str:
    """Return an option's label. With a method, the label describes it for that method."""
    return LABELS_IN_METHOD.get((method, keyword)) or OPTION_LABELS.get(
        keyword, keyword.replace("_", " ")
    )


def value_name(keyword: str, value: object) -> str:
    """Return the name of an option's value. A number, or a user's own text, is its own name."""
    return VALUE_NAMES.get(keyword, {}).get(str(value), str(value))


def method_name(method: str) -> str:
    """Return the name of a method, or of one of the methods that `auto` averages."""
    return METHODS[method].title if method in METHODS else MEMBER_NAMES.get(method, str(method))


def series_name(entry: Mapping[str, Any]) -> Text:
    """Return the name of a bundled series, such as "ST15: Monthly consumption"."""
    about = Text(entry["about"])
    return (
        Text("{name}: {message}", name=entry["label"], message=about) if "label" in entry else about
    )


def setting_name(setting: Setting, method: str = "") -> str:
    """Return an option with its value in plain words, as the button that sets it says them.

    >>> print(setting_name(Offer("fill", True)), setting_name(Offer("dates", "dmy")), sep="\\n")
    Estimate missing values
    Order of dates: Day, month, year
    """
    keyword, value = setting.keyword, setting.value
    if isinstance(setting, Offer) and setting.subject:
        return setting.subject
    if value is True:
        return option_label(keyword, method)
    if keyword == "method":
        return method_name(str(value))
    if keyword == "period" and isinstance(value, int):
        return PERIOD_NAMES.get(value) or Text("{count} seasons", count=value)
    if keyword == "column":
        return Text("Column {number}", number=value)
    if keyword == "where":
        return str(value).replace("=", ": ", 1)
    if keyword == "missing":
        return Text("Take “{code}” for a missing value", code=value)
    return Text(
        "{name}: {message}", name=option_label(keyword, method), message=value_name(keyword, value)
    )


def in_plain_words(message: Any, method: str = "") -> Any:
    """Return a message with plain names in place of its options and methods.

    >>> print(in_plain_words(Text("filled by {--fill}")))
    filled by “Estimate missing values”
    """
    if isinstance(message, MethodName):
        return method_name(message)
    # Most messages name nothing, and looking is quicker than rebuilding them.
    if any(isinstance(value, Flag | Setting | MethodName) for _, value in values_in(message)):
        return with_names(message, partial(_name_in_sentence, method))
    return message


def _name_in_sentence(method: str, name: Flag | Setting | MethodName) -> str:
    if isinstance(name, MethodName):
        return method_name(name)
    if isinstance(name, Setting):
        return Text("“{words}”", words=setting_name(name, method))
    # Python calls --interval `level`, but here that is the starting level of a smoothing method.
    keyword = "interval" if name == "--interval" else name.keyword
    return Text("“{words}”", words=option_label(keyword, method))
