"""A step's answers with their calculation, for the solution and for the feedback."""

from ...messages import number
from ...rendering.language import Figures
from ...rendering.page import Block, formula_blocks
from ..worksheet.tasks import Known, Task


def as_asked(task: Task, value: float) -> Figures:
    """A value with the decimals that the step asks for."""
    return Figures(
        f"{round(value, task.decimals) + 0.0:.{task.decimals}f}"
        if abs(value) < 1e12
        else number(value)
    )


def worked_row(task: Task, inputs: Known, place: int) -> Figures:
    """One answer, calculated from these earlier ones."""
    calculation = task.written(place, *(inputs[name] for name in task.needs))
    result = as_asked(task, task.worked(inputs)[place])
    is_copied = " " not in calculation
    return Figures(" = ".join([task.name_of(place), *([] if is_copied else [calculation]), result]))


def worked_rows(task: Task, inputs: Known, place: int = 0) -> list[Block]:
    """The same as a block. A line needs both of its rows, and b comes first."""
    places = (1, 0) if task.items[0] == "a" else (place,)
    return formula_blocks(*(worked_row(task, inputs, each) for each in places))
