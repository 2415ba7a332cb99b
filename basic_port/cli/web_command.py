"""The command `web`, which writes the package and a Python for browsers into one HTML file."""

from argparse import Namespace
from pathlib import Path

from ..files import write_bytes
from ..messages import Text
from ..output.page import Page, Paragraph
from ..web.building import build_page
from ..web.bundle import excel_extra, pyodide_files
from .console import SUCCESS, print_warnings, record_rows, write_result
from .parser import Parser, UsageExample, add_output_options


def declare_web(parser: Parser) -> None:
    """Add the help and the options of `web`."""
    parser.describe(
        Text(
            "Build one HTML file that runs basic-port in a browser, with no network and nothing to "
            "install. In it you can explore a series, practise the methods, and make and mark "
            "assignments.\n"
            "\n"
            "The page contains Pyodide, a Python for browsers. This command fetches it with npm, "
            "unless you give --pyodide."
        ),
        UsageExample(Text("Build the page."), "web --out basic-port.html"),
    )
    add = parser.add_argument
    add(
        "--out",
        default="basic-port.html",
        metavar="FILE",
        help=Text("the file to write (default: basic-port.html)"),
    )
    add(
        "--pyodide",
        type=Path,
        metavar="DIR",
        help=Text("a folder with Pyodide's npm package, for a machine with no network"),
    )
    add_output_options(parser, report=False)


def run_web(args: Namespace) -> int:
    """Write the page, and print its name and size."""
    extra = excel_extra()
    html = build_page(pyodide_files(args.pyodide), extra).encode()
    write_bytes(args.out, html)
    if extra.lacking:
        warning = Text(
            "the page lacks {names}, which workbooks need: install the excel extra, and build it "
            "again",
            names=extra.lacking,
        )
        print_warnings([warning], args.lang)
    title = Text("Written: {path}, {size} MB", path=args.out, size=round(len(html) / 1e6, 1))
    advice = Text("Open it in a browser, or post it on the course's site. It needs no network.")
    record = {"page": args.out, "bytes": len(html)}
    write_result(
        args,
        page=lambda _: Page(title, [Paragraph(advice)]),
        json_content=lambda: record,
        csv_rows=lambda: record_rows([record], list(record)),
    )
    return SUCCESS
