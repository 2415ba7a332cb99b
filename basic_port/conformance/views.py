"""A conformance report as a page, as JSON's content and as JUnit XML."""

import json
from typing import Any
from xml.etree import ElementTree

from ..messages import Text
from ..rendering.page import Block, Heading, Page, Paragraph, grid_of
from ..rendering.text import printable
from . import Checked, Report
from .ops import OPS
from .slips import likely_slip

STATUSES = {"passed": Text("passed"), "failed": Text("failed"), "skipped": Text("skipped")}
SHOWN_LETTERS = 1500


def _slip(report: Report) -> Text | None:
    found = report.divergence
    return (
        likely_slip(found.case, found.got, report.tolerance) if found and found.difference else None
    )


def _run_problem(report: Report) -> str | None:
    """What fails the run apart from its cases."""
    if report.failure:
        return Text("The run with all the cases failed: {reason}", reason=report.failure)
    return None if report.tally("passed") else Text("No case passed.")


def report_page(report: Report) -> Page:
    """The counts for each op, then the first fault in full."""
    rows = []
    for op in dict.fromkeys(checked.case.op for checked in report.cases):
        reasons = [c.reason for c in report.cases if c.case.op == op and c.reason]
        counts = [report.tally(status, op) for status in STATUSES]
        rows.append([op, *counts, reasons[0] if reasons else ""])
    rows.append([Text("total"), *map(report.tally, STATUSES), ""])
    blocks: list[Block] = [grid_of(["op", *STATUSES.values(), ""], rows)]
    blocks += [Paragraph(Text("Note: {message}.", message=remark)) for remark in report.remarks]
    if problem := _run_problem(report):
        blocks.append(Paragraph(problem))
    if report.divergence:
        blocks += _divergence_blocks(report.divergence, _slip(report))
    return Page(Text("It conforms") if report.conforms else Text("It does not conform"), blocks)


def _divergence_blocks(found: Checked, slip: Text | None) -> list[Block]:
    def written(value: Any) -> str:
        text = json.dumps(value)
        return text if len(text) <= SHOWN_LETTERS else text[:SHOWN_LETTERS] + " …"

    case = found.case
    lines = [
        Text("Smallest failing case: {id}", id=case.id),
        Text("Input: {json}", json=written(case.input)),
        Text("Expected: {json}", json=written(case.output) if case.output else Text("a refusal")),
        Text("Got: {json}", json=written(found.got)),
        Text("Fault: {reason}", reason=found.reason),
        Text("Formula: {formula}", formula=OPS[case.op].formula),
    ]
    if slip:
        lines.append(Text("Likely cause: {slip}.", slip=slip))
    return [Heading(Text("First divergence: {op}", op=case.op)), *map(Paragraph, lines)]


def report_data(report: Report) -> dict[str, Any]:
    """The content of `conform --format json`."""
    found = report.divergence
    detail = found and {
        "id": found.case.id,
        "input": found.case.input,
        "expected": found.case.output,
        "got": found.got,
        "key": found.difference and found.difference.key,
        "index": found.difference and found.difference.place,
        "formula": OPS[found.case.op].formula,
        "slip": _slip(report),
    }
    return {
        "conforms": report.conforms,
        **{status: report.tally(status) for status in STATUSES},
        "first_divergence": found.case.op if found else None,
        "divergence": detail,
        "problem": _run_problem(report),
        "warnings": report.remarks,
        "cases": [
            {"id": c.case.id, "op": c.case.op, "status": c.status, "reason": c.reason}
            for c in report.cases
        ],
    }


def as_junit(report: Report) -> str:
    """One test for each case, and one more for the run itself."""
    problem = _run_problem(report)
    tests = [(c.case.op, c.case.id, c.status, c.reason) for c in report.cases]
    if problem:
        tests.append(("run", "run", "failed", problem))
    suite = ElementTree.Element(
        "testsuite",
        name="basic-port conform",
        tests=str(len(tests)),
        failures=str(sum(status == "failed" for _, _, status, _ in tests)),
        skipped=str(report.tally("skipped")),
    )
    for op, name, status, reason in tests:
        test = ElementTree.SubElement(suite, "testcase", classname=op, name=name)
        if status != "passed":
            tag = "failure" if status == "failed" else "skipped"
            ElementTree.SubElement(test, tag, message=printable(reason or ""))
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n' + ElementTree.tostring(suite, "unicode") + "\n"
    )
