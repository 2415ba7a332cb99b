"""Fitting the columns of a file: one of them, or each."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ..messages import InputError, Text
from ..progress import Progress, unwatched, watched
from ..reading.datafile import DataFile
from ..series import Series
from .forecasting import Forecast, Request, forecast

Job = Callable[[], Forecast]


class ColumnFits(NamedTuple):
    """By name, the columns that were fitted, and those that failed with the reason."""

    fitted: list[tuple[str, Forecast]]
    failed: list[tuple[str, Text]]

    @property
    def warnings(self) -> list[Text]:
        """Every fit's warnings."""
        return [_about(name, text) for name, found in self.fitted for text in found.fit.warnings]

    @property
    def errors(self) -> list[Text]:
        """Why each failure failed."""
        return [_about(name, reason) for name, reason in self.failed]


def _about(name: str, message: str) -> Text:
    return Text("column {name}: {message}", name=name, message=message)


def column_job(file: DataFile, request: Request) -> Job:
    """The chosen column's fit, still to do. It keeps nothing of the file, which may be large."""
    return _job(file, file.value_column(), _pool(file, request), request)


def fit_each_column(file: DataFile, request: Request, progress: Progress = unwatched) -> ColumnFits:
    """Fit every column that holds values. One that fails does not stop the others."""
    found, pool = ColumnFits([], []), _pool(file, request)
    for column in watched(file.likely_columns, progress):
        try:
            job = _job(file, column, pool, request)
            found.fitted.append((file.title(column), job()))
        except InputError as error:
            found.failed.append((file.title(column), error.text))
    return found


def _pool(file: DataFile, request: Request) -> dict[int, Series]:
    """With the option `pool`, the file's columns share their seasons."""
    columns = file.numeric_columns if request.options.get("pool") else []
    return {column: file.series(column) for column in columns}


def _job(file: DataFile, column: int, pool: dict[int, Series], request: Request) -> Job:
    if pool:
        others = [series for other, series in pool.items() if other != column]
        request = request._replace(options={**request.options, "pool": others})
    return partial(forecast, pool.get(column) or file.series(column), request, file.book)
