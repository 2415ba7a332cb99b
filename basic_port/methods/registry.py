"""The table of methods, and `fit_method`, which checks the options and runs any of them.

A method is a function from a Series to a Fit. The function is named after the method, and its
keyword-only arguments are the method's options. `options.py` describes those options.
"""

from collections.abc import Callable, Mapping
from enum import Enum
from functools import cache, partial
from importlib import import_module
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from ..limits import require_bool, require_one_of
from ..messages import Flag, InputError, MethodName, Text
from ..result import Fit
from ..series import Series
from .checks import FORMS, require_length, require_usable_magnitude, run_with_clear_errors
from .options import OPTIONS

if TYPE_CHECKING:
    from .tracking import Smoothed


class Family(Enum):
    """A group of methods that share their requirements and most of their options."""

    SEASONAL = Text("Trend and seasons")
    SMOOTHING = Text("Exponential smoothing")
    CURVES = Text("Trend curves")
    OTHER = Text("Others")


class MethodRecord(NamedTuple):
    """Everything that the rest of the package needs to know about one method.

    Attributes:
        name: What the user types after --method.
        title: The method's name in words, which can be translated.
        family: The group that it belongs to.
        module: The file in this folder that defines its function. The file is named, and not
            imported, because importing every method would slow down each command's start.
        source: The text and section that describe it, or None if none of the four texts does.
        has_intervals: Whether it gives prediction intervals.
        has_fixed_line: Whether it fits one straight line with fixed seasons to the whole series.
        has_worked_solution: Whether its steps have formulas, from the data to the forecasts.
        choices: The values of each option whose values depend on the method. The default is first.
    """

    name: str
    title: Text
    family: Family
    module: str
    source: str | None
    has_intervals: bool = False
    has_fixed_line: bool = False
    has_worked_solution: bool = True
    choices: Mapping[str, tuple[str, ...]] = MappingProxyType({})

    @property
    def function(self) -> Callable[..., Fit]:
        """The function that fits the method."""
        return _load_function(self.module, self.name.replace("-", "_"))

    @property
    def options(self) -> list[str]:
        """The function's keyword-only arguments, and "tracking" for a smoothing method."""
        keywords = list(self.function.__kwdefaults__ or ())
        return [*keywords, "tracking"] if self.family is Family.SMOOTHING else keywords

    @property
    def takes_uneven_times(self) -> bool:
        """Whether the observations may be unevenly spaced. `auto` then fits a straight line."""
        return self.family is Family.CURVES or self.name == "auto"

    def choices_of(self, option: str) -> list[str]:
        """Return the values that an option can have, or an empty list if it takes any number."""
        return list(self.choices.get(option, OPTIONS[option].choices))


@cache
def _load_function(module: str, name: str) -> Callable[..., Fit]:
    function: Callable[..., Fit] = getattr(import_module(f".{module}", __package__), name)
    return function


_RECORDS = (
    MethodRecord(
        "traditional",
        Text("Traditional procedure"),
        Family.SEASONAL,
        module="multiplicative",
        source="the textbook, 2.1.6.3",
        has_fixed_line=True,
        choices={"order": ("2", "1"), "recipe": ("usual", "plain-mean")},
    ),
    MethodRecord(
        "improved",
        Text("Procedure that minimises the SSE"),
        Family.SEASONAL,
        module="multiplicative",
        source="the textbook, 2.1.6.5",
        has_fixed_line=True,
        choices={"order": ("2", "1")},
    ),
    MethodRecord(
        "shiskin",
        Text("Shiskin's method"),
        Family.SEASONAL,
        module="multiplicative",
        source="the textbook, 2.1.6.4",
        has_fixed_line=True,
        choices={"window": ("5", "7"), "recipe": ("usual", "basic")},
    ),
    MethodRecord(
        "additive",
        Text("Trend and additive seasons"),
        Family.SEASONAL,
        module="additive",
        source="the textbook, 2.1.6.6",
        has_fixed_line=True,
    ),
    MethodRecord(
        "constant",
        Text("Constant level with seasons"),
        Family.SEASONAL,
        module="constant",
        source="the annex, 2.3.1",
        choices={"seasonal": (*FORMS, "none")},
    ),
    MethodRecord(
        "winters",
        Text("Winters' method"),
        Family.SMOOTHING,
        module="holt_winters",
        source="the textbook, 2.1.6.7",
        has_intervals=True,
        choices={"seasonal": FORMS},
    ),
    MethodRecord(
        "holt",
        Text("Holt's method"),
        Family.SMOOTHING,
        module="holt_winters",
        source="the slides",
        has_intervals=True,
    ),
    MethodRecord(
        "ses",
        Text("Simple exponential smoothing"),
        Family.SMOOTHING,
        module="holt_winters",
        source="the course notes, 6.1",
        has_intervals=True,
    ),
    MethodRecord(
        "brown",
        Text("Brown's double smoothing"),
        Family.SMOOTHING,
        module="brown",
        source="the course notes, 6.3",
    ),
    MethodRecord(
        "chow",
        Text("Chow's adaptive smoothing"),
        Family.SMOOTHING,
        module="chow",
        source="the textbook, 2.1.4",
    ),
    MethodRecord(
        "linear",
        Text("Straight line"),
        Family.CURVES,
        module="polynomial",
        source="the annex, 2.3.4",
        has_intervals=True,
    ),
    MethodRecord(
        "polynomial",
        Text("Polynomial trend"),
        Family.CURVES,
        module="polynomial",
        source="the textbook, 2.1.5",
        has_intervals=True,
        has_worked_solution=False,
    ),
    MethodRecord(
        "power", Text("Power curve"), Family.CURVES, module="growth", source="the textbook, 2.1.5.1"
    ),
    MethodRecord(
        "exponential",
        Text("Exponential curve"),
        Family.CURVES,
        module="growth",
        source="the textbook, 2.1.5.2",
    ),
    MethodRecord(
        "modified-exponential",
        Text("Modified exponential curve"),
        Family.CURVES,
        module="growth",
        source="the textbook, 2.1.5.4",
    ),
    MethodRecord(
        "gompertz",
        Text("Gompertz curve"),
        Family.CURVES,
        module="growth",
        source="the textbook, 2.1.5.4",  # the textbook gives this number to two sections
    ),
    MethodRecord(
        "logistic",
        Text("Logistic curve"),
        Family.CURVES,
        module="growth",
        source="the textbook, 2.1.5.5",
    ),
    MethodRecord(
        "decomposition",
        Text("Classical decomposition"),
        Family.SEASONAL,
        module="decomposition",
        source="the slides",
        choices={"recipe": ("usual", "slides"), "seasonal": (*FORMS, "mixed", "auto")},
    ),
    MethodRecord(
        "dummies",
        Text("Regression on seasonal dummies"),
        Family.SEASONAL,
        module="dummies",
        source="the course notes, 7",
        has_intervals=True,
        has_worked_solution=False,
    ),
    MethodRecord(
        "moving-average", Text("Moving average"), Family.OTHER, module="moving_average", source=None
    ),
    MethodRecord("naive", Text("Last value"), Family.OTHER, module="naive", source=None),
    MethodRecord(
        "seasonal-naive",
        Text("Last value of the same season"),
        Family.OTHER,
        module="naive",
        source=None,
    ),
    MethodRecord(
        "auto",
        Text("Automatic combination"),
        Family.OTHER,
        module="auto",
        source=None,
        has_intervals=True,
        has_worked_solution=False,
    ),
)
METHODS = {record.name: record for record in _RECORDS}


def options_of(method: str) -> list[str]:
    """Return the names of a method's options. Raise InputError if there is no such method."""
    require_one_of("--method", method, METHODS)
    return METHODS[method].options


def flag_of(option: str) -> str:
    """Return an option's name as the command line spells it.

    >>> flag_of("start_period")
    '--start-period'
    """
    return Flag("--" + option.replace("_", "-"))


def command_line_arguments(options: Mapping[str, Any]) -> list[str]:
    """Return the command-line arguments that set these options. None and False are left out.

    >>> command_line_arguments({"converge": True, "phi": 0.9, "terms": ["t", "Q2"]})
    ['--converge', '--phi', '0.9', '--terms', 't', 'Q2']
    """
    words = []
    for name, value in options.items():
        if value is True:
            words.append(flag_of(name))
        elif value is not None and value is not False:
            values = value if isinstance(value, list | tuple) else [value]
            words += [flag_of(name), *map(str, values)]
    return words


def fit_method(series: Series, method: str, **options: Any) -> Fit:
    """Fit the named method to a series. An option whose value is None keeps its default.

    Raises:
        InputError: If the method or an option is unknown, or the series does not suit the method.

    >>> fit_method(Series([10, 20, 30]), "ses", alpha=0.5).forecast(1)
    [22.5]
    """
    options = {name: value for name, value in options.items() if value is not None}
    check_options(method, options)
    _check_series(method, series)
    risk = options.pop("tracking", False)
    result = run_with_clear_errors(method, series, partial(METHODS[method].function, **options))
    if risk:  # check_options has made sure that the method is a smoothing one
        result = cast("Smoothed", result)._with_tracking(5 if risk is True else risk)
    return result


def check_options(method: str, options: Mapping[str, Any]) -> None:
    """Raise InputError if the method lacks one of the options, or a value has the wrong type."""
    accepted = options_of(method)
    for name, value in options.items():
        if name not in accepted:
            raise InputError(
                "`{method}` does not take {name}. Its options: {taken}",
                method=MethodName(method),
                name=flag_of(name),
                taken=list(map(flag_of, accepted)) or Text("none"),
            )
        if value is not None:
            _check_type(name, value)


def _check_type(name: str, value: Any) -> None:
    """Raise InputError if a flag's value is not a bool, or a number's value is one.

    The methods would not notice, since Python takes any text as true, and True as the number 1.
    """
    kind, flag = OPTIONS[name].kind, flag_of(name)
    if name == "tracking":
        if not isinstance(value, bool):
            require_one_of(flag, value, (5, 1))
    elif kind == "flag" and name != "pool":  # in Python, `pool` is a list of series
        require_bool(flag, value)
    elif kind in ("whole", "number") and isinstance(value, bool):
        raise InputError("{name} must be a finite number, not {value}", name=flag, value=value)


def _check_series(method: str, series: Series) -> None:
    require_length(series, 1)
    require_usable_magnitude(series)
    if series.times is not None and not METHODS[method].takes_uneven_times:
        raise InputError(
            "`{method}` needs evenly spaced times. For uneven times, use a trend curve: {curves}",
            method=MethodName(method),
            curves=[
                MethodName(record.name) for record in _RECORDS if record.family is Family.CURVES
            ],
        )
