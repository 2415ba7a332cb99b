"""From an address to a series and a fit. Explore and Step by step both start here.

An address names the series, and holds only the settings that the user has changed, as text:

    #explore/st15?method=winters&alpha=0.3

The rest are defaults. A bundled series takes its text's method and settings, and the user's own
data take those that `diagnose` advises. An empty setting, as in `alpha=`, undoes a default.

Every stage is cached, so that moving a slider does not read the file again.
"""

import re
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ..analysis.book_fits import BookFit, arguments_as_words, book_fit
from ..analysis.forecast import FitRequest, Forecast, fit_and_forecast, prepare_column_fit
from ..limits import require_finite
from ..messages import InputError, shell_quoted
from ..methods.options import OPTIONS
from ..methods.registry import METHODS, Family, flag_of, options_of
from ..progress import Progress, ignore_progress
from ..reader.datafile import DataFile, cells_of
from ..reader.gaps import Reading
from ..reader.grid import Grid
from ..reader.layout import READ_OPTIONS, ReadOptions, parse_conditions
from ..reader.sources import bundled_entry
from ..series import Series
from .names import series_name
from .own_data import OwnData, load_data
from .visit import Address, Visit, address_of

if TYPE_CHECKING:
    from ..analysis.diagnosis import Diagnosis

OWN = "mine"  # what an address calls the user's own data
FORECAST_SETTINGS = ("horizon", "holdout", "interval", "whole_units")  # these suit any method
# The textbook's values in 2.1.6.7. Tuning often gives zeros, at which a slider shows nothing.
OPENING_PARAMETERS = {"alpha": "0.2", "beta": "0.1", "gamma": "0.5"}
MAX_DIAGNOSED_VALUES = 5_000  # a longer series opens with `auto`, and is diagnosed only on request

Settings = Mapping[str, str]
Pairs = tuple[tuple[str, str], ...]  # settings, in a form that can be a cache's key


class Source(NamedTuple):
    """All that decides a series.

    Attributes:
        name: The name of a bundled series, or OWN.
        options: The reader's options, and any column that a straight line is fitted on.
        own: The record of the user's data, and `path` their stored copy.
    """

    name: str
    options: Pairs = ()
    own: OwnData | None = None
    path: Path | None = None
    progress: Progress = ignore_progress

    @property
    def title(self) -> str:
        """What the page calls the series."""
        return self.own.title if self.own else series_name(bundled_entry(self.name))

    @property
    def file_name(self) -> str:
        """What a command calls the series."""
        return (self.own.file_name or "data.csv") if self.own else self.name


class Plan(NamedTuple):
    """A fit that is to be made: the series, the method, and every setting, defaults included."""

    source: Source
    method: str
    pairs: Pairs

    @property
    def settings(self) -> dict[str, str]:
        """The text of each setting, by its keyword."""
        return dict(self.pairs)

    def with_settings(self, **changes: str) -> "Plan":
        """Return the plan with some settings changed."""
        return self._replace(pairs=tuple(sorted((self.settings | changes).items())))


# The series


def reading_settings(query: Settings) -> dict[str, str]:
    """Return those of an address's settings that say how to read the data."""
    return {name: text for name, text in query.items() if name in READ_OPTIONS}


def source_at(visit: Visit, name: str) -> Source | None:
    """Return the series that an address names, or None for own data that are not there yet."""
    query = visit.address.query
    reading = reading_settings(query) | ({"on": query["on"]} if query.get("on") else {})
    if name != OWN:
        return _bundled_source(name, reading)
    own = load_data(visit.storage)
    if own is None:
        return None
    path = visit.storage.path(own.stored_as)
    return Source(OWN, tuple(reading.items()), own._replace(reading=()), path, visit.progress)


def _bundled_source(name: str, reading: Settings) -> Source:
    if not bundled_entry(name):
        raise InputError("the texts have no series “{name}”", name=name)
    return Source(name, tuple((as_settings(book_fit(name).reading) | dict(reading)).items()))


def _read_options(reading: Settings) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for name, text in reading.items():
        if name in READ_OPTIONS and text.strip():
            options[name] = parse_setting(name, READ_OPTIONS[name].kind, text)
    return options


def _reader_options(source: Source) -> ReadOptions:
    reading = dict(source.options)
    options = _read_options(reading)
    options["where"] = parse_conditions(options.get("where", ()))
    return ReadOptions(**options, beside=[reading["on"]] if "on" in reading else [])


def grid_of(source: Source) -> Grid:
    """Return the cells of the user's own data, with their corrections."""
    assert source.own and source.path
    options = _reader_options(source)
    splitting = ReadOptions(
        sheet=options.sheet,
        separator=options.separator,
        decimal=options.decimal,
        shape=options.shape,
    )
    return source.own.corrected(_stored_cells(source.path, splitting, source.progress))


_stored_cells = lru_cache(maxsize=1)(cells_of)


@lru_cache(maxsize=2)
def file_of(source: Source) -> DataFile:
    """Return the data, with their table found."""
    cells = grid_of(source) if source.own else source.name
    return DataFile(cells, _reader_options(source), source.progress)


@lru_cache(maxsize=2)
def reading_of(source: Source) -> Reading:
    """Return the chosen column, with any gaps still in it."""
    file = file_of(source)
    return file.reading(file.value_column())


@lru_cache(maxsize=2)
def series_of(source: Source) -> Series:
    """Return the chosen column as a series with no gaps."""
    return reading_of(source).complete(bool(file_of(source).options.fill))


@lru_cache(maxsize=2)
def diagnosis_of(source: Source) -> "Diagnosis":
    """Return the diagnosis of the series."""
    from ..analysis.diagnosis import diagnose_series  # imported late, to keep start-up quick

    return diagnose_series(series_of(source))


# The method and its settings


def plan_for(source: Source, method: str, query: Settings) -> Plan:
    """Return the fit that an address asks for. If `method` is "", the series' own is used."""
    opening_method, opening_settings = _opening_fit(source)
    method = method or opening_method
    if method not in METHODS:
        raise InputError("there is no method “{name}”", name=method)
    advised_period = opening_settings.get("period")
    needs_period = method == opening_method or series_of(source).period is None
    if advised_period and needs_period and "period" not in dict(source.options):
        source = source._replace(options=(*source.options, ("period", advised_period)))
    defaults = opening_settings if method == opening_method else _opening_parameters(source, method)
    if arithmetic := book_arithmetic(source, method):
        defaults = {"arithmetic": arithmetic, **defaults}
    names = [*options_of(method), *FORECAST_SETTINGS]
    settings = {**defaults, **query}
    return Plan(source, method, ()).with_settings(
        **{name: settings[name] for name in names if name in settings}
    )


@lru_cache(maxsize=2)
def _opening_fit(source: Source) -> tuple[str, Settings]:
    """Return the method with which a series opens, and its settings."""
    if source.own is None:
        fit = book_fit(source.name)
        return fit.method, as_settings(fit.arguments)
    if len(series_of(source)) > MAX_DIAGNOSED_VALUES:
        return "auto", {}
    try:
        advice = diagnosis_of(source)._advice
    except InputError:  # the series is too short or too plain for any advice
        return "naive", {}
    assert advice is not None
    return advice.candidate.method, as_settings(
        {**advice.candidate.options, "period": advice.period}
    )


def _opening_parameters(source: Source, method: str) -> Settings:
    is_smoothing = METHODS[method].family is Family.SMOOTHING
    return OPENING_PARAMETERS if is_smoothing and not has_book_parameters(source, method) else {}


def has_book_parameters(source: Source, method: str) -> bool:
    """Tell whether the series' text gives this method's smoothing parameters, so none is tuned."""
    return "alpha" in file_of(source).book.get(method, {})


def book_arithmetic(source: Source, method: str) -> str | None:
    """Return the arithmetic in which the annex's programs printed this series' results, if any."""
    is_program = "arithmetic" in options_of(method) and method != "additive"
    arithmetic: str | None = file_of(source).book.get("printed_in") if is_program else None
    return arithmetic


def as_settings(arguments: Mapping[str, Any]) -> dict[str, str]:
    """Return some options of a fit as the texts that an address holds. None is left out."""

    def as_text(value: Any) -> str:
        if isinstance(value, list | tuple):
            return " ".join(map(str, value))
        return "on" if value is True else str(value)

    return {name: as_text(value) for name, value in arguments.items() if value is not None}


def parse_setting(name: str, kind: str, text: str) -> Any:
    """Return the value of a setting from its text. `kind` is its option's type, such as "number".

    >>> parse_setting("alpha", "number", "0,25"), parse_setting("weights", "numbers", "3, 2; 1")
    (0.25, [3, 2, 1])
    """
    if kind in ("flag", "switch"):
        return True
    if kind == "repeated":
        return [line.strip() for line in text.splitlines() if line.strip()]
    if kind == "words":
        return text.replace(",", " ").split()
    if kind == "numbers":
        if name == "interval":  # 80,95 is two levels, though 97,5 is one
            text = re.sub(r",(?=[5-9]\d\b)", " ", text)
        return [_number(name, word.rstrip(",")) for word in text.replace(";", " ").split()]
    return _number(name, text) if kind in ("whole", "integer", "number") else text.strip()


def _number(name: str, text: str) -> float:
    try:
        value = require_finite(flag_of(name), float(text.replace(",", ".")))
    except ValueError:
        raise InputError(
            "{name} takes a number, not “{text}”", name=flag_of(name), text=text
        ) from None
    return int(value) if value.is_integer() else value


def request_of(plan: Plan) -> FitRequest:
    """Return a plan's settings as the request that every front end makes."""
    kinds = {name: option.kind for name, option in OPTIONS.items()}
    kinds |= {"horizon": "whole", "holdout": "whole", "interval": "numbers", "whole_units": "flag"}
    values = {
        name: parse_setting(name, kinds[name], text) for name, text in plan.pairs if text.strip()
    }
    return FitRequest(
        plan.method,
        {name: value for name, value in values.items() if name in OPTIONS},
        values.get("horizon"),
        values.get("holdout"),
        values.get("whole_units", False),
        values.get("interval") if METHODS[plan.method].has_intervals else None,
    )


@lru_cache(maxsize=4)
def forecast_of(plan: Plan) -> Forecast:
    """Make the fit and its forecasts."""
    request, file = request_of(plan), file_of(plan.source)
    if "pool" in request.options or "on" in request.options:  # they read other columns too
        return prepare_column_fit(file, request)()
    return fit_and_forecast(series_of(plan.source), request, file.book)


def command_of(plan: Plan) -> str:
    """Return the `fit` command that makes the same fit."""
    request = request_of(plan)
    words = ["--method", plan.method]
    for name, value in _read_options(dict(plan.source.options)).items():
        for each in value if isinstance(value, list) else [value]:  # its flag is repeated
            words += arguments_as_words({name: each})
    rest = {"horizon": request.horizon, "holdout": request.holdout, "interval": request.levels}
    words += arguments_as_words({**request.options, **rest, "whole_units": request.whole_units})
    return " ".join(["basic-port fit", *map(shell_quoted, [plan.source.file_name, *words])])


# Addresses


def fit_query(plan: Plan, query: Settings) -> dict[str, str]:
    """Return those of an address's settings that decide its fit, to carry to another screen."""
    return {
        name: text for name, text in query.items() if name in READ_OPTIONS or name in plan.settings
    }


def query_of_book_fit(fit: BookFit) -> dict[str, str]:
    """Return the settings in which one of the book's fits differs from the page's defaults."""
    source = _bundled_source(fit.series, {})
    defaults = dict(source.options) | plan_for(source, fit.method, {}).settings
    wanted = dict.fromkeys(defaults, "") | as_settings(fit.arguments)
    del wanted["method"]
    return {name: text for name, text in wanted.items() if text != defaults.get(name)}


def explore_address(series: str, method: str, query: Settings) -> Address:
    """Return the address at which a fit is explored."""
    return address_of("explore", series, query={"method": method, **query})


def steps_address(series: str, method: str, query: Settings, number: int = 1) -> Address:
    """Return the address of one of a fit's steps."""
    return address_of("steps", series, method, *([number] if number > 1 else []), query=query)
