"""The practice worksheet: the data and the answers so far, with boxes for the part that is open."""

from typing import Any

from ..lab.handouts import STEP_STATUS_LABELS
from ..lab.tasks import CellName, Task
from ..messages import Text
from ..worked.formulas import Variable
from ..worked.notation import name_of
from .cell_tables import by_index, cell_table, heading_of, rows_spanning
from .markup import Tag, tag, text_box, written
from .pasted_answers import BoxColumn
from .practice_work import Part, Work, box_name, parts_of
from .typesetting import typeset


def box_columns(part: Part) -> list[BoxColumn]:
    """Return the names of a part's boxes, column by column."""
    columns: dict[Variable | None, dict[int, str]] = {}
    for task in part.tasks:
        for position, (variable, row) in enumerate(task.cells):
            # Single results get negative rows, so that no pasted column is taken to number them.
            key, number = (None, position - len(task.cells)) if row is None else (variable, row)
            columns.setdefault(key, {})[number] = box_name(task, position)
    return list(columns.values())


class Worksheet:
    """Writes an exercise as far as one part. The `lit` cells are those that a hint points to."""

    def __init__(self, work: Work, part: Part, lit: set[CellName], lang: str) -> None:
        self.assignment, self.part, self.lit, self.lang = work.assignment, part, lit, lang
        self.texts, self.marks = work.texts(), work.marks()
        self.answers: dict[CellName, tuple[Task, int]] = {}
        self.part_of: dict[Variable, int] = {}
        for each in parts_of(self.assignment)[: part.number]:
            for task in each.tasks:
                self.answers |= {cell: (task, position) for position, cell in enumerate(task.cells)}
                self.part_of |= {variable: each.number for variable, _ in task.cells}
        self.needed = {source for task in part.tasks for source in task.sources}

    def _is_open(self, variable: Variable) -> bool:
        return self.part_of.get(variable) == self.part.number

    def _style(self, variable: Variable) -> str:
        """Return a column's class. A narrow screen hides those that the open part does not need."""
        return "new" if self._is_open(variable) else "" if variable in self.needed else "spare"

    def single_results(self) -> list[Any]:
        """Return the single numbers that the open part needs, and the boxes for those it asks."""
        singles = [
            each for each in (*self.assignment.parameters, *self.part_of) if each.rows is None
        ]
        needed = [self._chip(each) for each in singles if each in self.needed]
        boxes = [
            tag(
                "label.answer",
                tag("span", typeset(name_of(each, None)), " ="),
                self._box((each, None)),
            )
            for each in singles
            if self._is_open(each)
        ]
        return [
            bool(needed) and tag("div.chips", tag("span", Text("Inputs")), needed),
            tag("div.answers", boxes),
        ]

    def _chip(self, variable: Variable) -> Tag:
        origin = self.part_of.get(variable)
        remark = origin and tag("small", Text("step {number}", number=origin))
        style = "span.chip.lit" if (variable, None) in self.lit else "span.chip"
        return tag(
            style, typeset(name_of(variable, None)), " = ", self._text((variable, None)), remark
        )

    def tables(self) -> list[Tag]:
        """Return the data and the answers over time, and a table for each other kind of row."""
        variables = [self.assignment.observations, *self.part_of]
        tables = []
        for columns in by_index(variables).values():
            headings = [self._heading(column) for column in columns]
            series, rows = self.assignment.series, rows_spanning(columns)
            table = cell_table(columns, headings, rows, self._cells, series, self.lang)
            is_spare = all(self._style(column) == "spare" for column in columns)
            tables.append(tag("div.spare" if is_spare else "div", table))
        return tables

    def _heading(self, column: Variable) -> Tag:
        origin = self.part_of.get(column)
        remark = Text("step {number}", number=origin) if origin else Text("given")
        return tag(
            "th",
            heading_of(column),
            tag("small", remark),
            scope="col",
            class_=self._style(column) or None,
        )

    def _cells(self, column: Variable, rows: range) -> list[str]:
        cells = []
        for row in rows:
            cell = (column, row)
            content = (
                self._box(cell)
                if self._is_open(column) and cell in self.answers
                else self._text(cell)
            )
            style = f"{self._style(column)} {'lit' if cell in self.lit else ''}"
            cells.append(written(tag("td", content, class_=style), self.lang))
        return cells

    def _text(self, cell: CellName) -> Any:
        """Return a given value, or an earlier answer as the student wrote it."""
        if cell not in self.answers:
            return cell[0].at(cell[1])
        text = self.texts.get(box_name(*self.answers[cell]), "")
        return [text or "—", self._sign(cell) if self._is_wrong(cell) else None]

    def _is_wrong(self, cell: CellName) -> bool:
        task, position = self.answers[cell]
        step = self.marks[task.key]
        return step.given[position] is not None and step.wrong[position]

    def _box(self, cell: CellName) -> Tag:
        task, position = self.answers[cell]
        name = box_name(task, position)
        text = self.texts.get(name, "")
        box = text_box(
            name,
            text,
            "answer",
            inputmode="decimal",
            enterkeyhint="next",
            aria_label=task.name_of(position),
            aria_invalid="true" if self._is_wrong(cell) else None,
            data_paste="paste",
        )
        return tag("span.box", box, self._sign(cell) if text else tag("b.sign"))

    def _sign(self, cell: CellName) -> Tag:
        if self._is_wrong(cell):
            return tag("b.sign.no", "✗", role="img", aria_label=STEP_STATUS_LABELS["wrong"])
        return tag("b.sign.yes", "✓", role="img", aria_label=STEP_STATUS_LABELS["right"])
