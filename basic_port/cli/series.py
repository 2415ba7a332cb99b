"""`basic-port series`."""

from argparse import ArgumentParser, Namespace

from ..messages import Text
from ..reading.files.bundled import catalogue
from ..rendering.language import source_text
from ..rendering.page import Page, grid_of
from .output import record_rows, show
from .parser import add_output


def declare(parser: ArgumentParser) -> None:
    """Add the command's options."""
    add_output(parser, report=False)


def run(args: Namespace) -> int:
    """List the series that any command takes by name."""
    records = [
        {"name": name, "about": e["about"], "source": e["source"], "credit": e.get("credit")}
        for name, e in catalogue().items()
    ]
    rows = [[r["name"], source_text(r["source"]), Text(r["about"])] for r in records]
    grid = grid_of([Text("name"), Text("source"), Text("description")], rows)
    show(
        args,
        lambda _: Page(Text("Bundled series"), [grid]),
        lambda: {"series": records},
        lambda: record_rows(records, list(records[0])),
    )
    return 0
