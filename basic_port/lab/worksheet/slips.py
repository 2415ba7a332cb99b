"""Each of these adds a usual mistake to a step, as a change to what the step takes or gives."""

from collections.abc import Sequence
from functools import partial

from ...annex.subroutines import Values
from ...methods import mistakes
from .tasks import Task, Work


def _with(task: Task, name: str, slips: Sequence[Work]) -> Task:
    return task._replace(slips=[*task.slips, *((name, slip) for slip in slips)])


def with_time_slip(task: Task) -> Task:
    """For a step whose second input is a line."""

    def slip(x: Values, line: Values, *rest: Values) -> Values:
        return task.work(x, [line[0] - line[1], line[1]], *rest)

    return _with(task, mistakes.TIME_FROM_ZERO, [slip])


def with_line_slip(task: Task) -> Task:
    """For a step that gives a line."""

    def slip(*inputs: Values) -> Values:
        a, b = task.work(*inputs)
        return a + b, b

    return _with(task, mistakes.TIME_FROM_ZERO, [slip])


def with_season_slips(task: Task) -> Task:
    """For a step whose last input is the seasonal values."""

    def slip(turn: int, *inputs: Values) -> Values:
        return task.work(*inputs[:-1], mistakes.turned(inputs[-1], turn))

    return _with(task, mistakes.SEASONS_OFF, [partial(slip, 1), partial(slip, -1)])


def with_turned_answers(task: Task) -> Task:
    """For a step that gives seasonal values."""

    def slip(turn: int, *inputs: Values) -> Values:
        return mistakes.turned(task.work(*inputs), turn)

    return _with(task, mistakes.SEASONS_OFF, [partial(slip, 1), partial(slip, -1)])
