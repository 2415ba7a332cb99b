"""The part for programmers, at `#programmers`: test another implementation against the port.

It does what `conform --requests` and `conform --answers` do, and shows their own names for things.
"""

from typing import Any, Literal

from ..conformance.cases import GROUPS, Case, Selection
from ..conformance.flat_files import read_answers, request_rows
from ..conformance.operations import OPERATIONS, TOLERANCES
from ..conformance.report import report_page
from ..conformance.verdict import judge_answers
from ..messages import Text
from ..output.html import block_html
from ..output.json_and_csv import as_csv
from ..output.page import Heading
from ..output.xlsx import as_workbook
from ..reader.sources import read_bytes
from .markup import Html, button, drop_zone, labelled, menu, tag
from .visit import Screen, Visit

PRECISIONS = {"double": Text("Double"), "single": Text("Single, as in the book")}


def show(visit: Visit) -> Screen:
    """Return the controls, and the verdict on any file of answers that has just been dropped."""
    title, query = Text("Test your own program"), visit.address.query
    how = Text(
        "Download the cases and work them in your program or spreadsheet. Write your results in "
        "the same five columns, one number a row, and drop that file here. The first wrong "
        "subroutine is named."
    )
    operations = {"": Text("all")} | {name: name for name in OPERATIONS}
    groups = {"": "—"} | {name: name for name in (*GROUPS[1:], "all")}
    choices = tag(
        "div.row",
        labelled(Text("Operations"), menu("only", operations, query.get("only", ""))),
        labelled(Text("Further cases"), menu("group", groups, query.get("group", ""))),
        labelled(Text("Precision"), menu("precision", PRECISIONS, _precision(visit))),
    )
    downloads = [button(f"requests.{kind}", "download", kind) for kind in ("csv", "xlsx")]
    content = [
        tag("h1", title),
        tag("p.lead", how),
        choices,
        tag("div.buttons", tag("span", Text("Download")), downloads),
        drop_zone("answers", Text("Your answers: a CSV file or a workbook"), "judge"),
        tag("div", visit.outcome, role="status"),
    ]
    return Screen(title, tag("article.programmers", content))


def _precision(visit: Visit) -> Literal["single", "double"]:
    return "single" if visit.address.query.get("precision") == "single" else "double"


def _cases(visit: Visit) -> list[Case]:
    only, groups = (visit.address.query.get(name, "").split() for name in ("only", "group"))
    return Selection(only, groups, single=_precision(visit) == "single").cases()


def _download(visit: Visit) -> None:
    rows = request_rows(_cases(visit))
    if visit.event.value == "csv":
        visit.download("requests.csv", as_csv(rows))
    else:
        visit.download("requests.xlsx", as_workbook(rows))


def _judge(visit: Visit) -> None:
    cases, precision = _cases(visit), _precision(visit)
    for path in visit.event.uploads:
        answers = read_answers(read_bytes(str(path)), cases)
        page = report_page(
            judge_answers(cases, answers, TOLERANCES[precision], precision=precision)
        )
        blocks: list[Any] = [Heading(page.title), *page.blocks]
        visit.outcome = [Html(block_html(block, visit.lang)) for block in blocks]


ACTIONS = {"download": _download, "judge": _judge}
