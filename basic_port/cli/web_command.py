"""The command `web`, which writes the package and a Python for browsers into one HTML file."""

from argparse import Namespace
from pathlib import Path

from ..files import write_bytes
from ..lab.designs import LAB_METHODS
from ..limits import require_one_of
from ..messages import Text
from ..output.page import Page, Paragraph
from ..web.building import build_page
from ..web.bundle import excel_extra, pyodide_files
from ..web.scorm import SCORM_ADVICE, scorm_package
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
        UsageExample(
            Text("Pack the practice of Holt's method for Moodle."),
            "web --scorm holt --out holt.zip",
        ),
    )
    add = parser.add_argument
    add(
        "--out",
        metavar="FILE",
        help=Text("the file to write (default: basic-port.html, or METHOD.zip with --scorm)"),
    )
    add(
        "--scorm",
        metavar="METHOD",
        help=Text(
            "write this lab's practice exercise as a SCORM 1.2 package, which reports its score"
        ),
    )
    add(
        "--pyodide",
        type=Path,
        metavar="DIR",
        help=Text("a folder with Pyodide's npm package, for a machine with no network"),
    )
    add_output_options(parser, report=False)


def run_web(args: Namespace) -> int:
    """Write the page or the SCORM package, and print its name and size."""
    if args.scorm is not None:
        require_one_of("--scorm", args.scorm, LAB_METHODS)
    path = args.out or (f"{args.scorm}.zip" if args.scorm else "basic-port.html")
    extra = excel_extra()
    html = build_page(pyodide_files(args.pyodide), extra)
    content = scorm_package(html, args.scorm, args.lang) if args.scorm else html.encode()
    write_bytes(path, content)
    if extra.lacking and not args.scorm:
        warning = Text(
            "the page lacks {names}, which workbooks need: install the excel extra, and build it "
            "again",
            names=extra.lacking,
        )
        print_warnings([warning], args.lang)
    title = Text("Written: {path}, {size} MB", path=path, size=round(len(content) / 1e6, 1))
    advice = Text("Open it in a browser, or post it on the course's site. It needs no network.")
    record = {"page": path, "bytes": len(content)}
    write_result(
        args,
        page=lambda _: Page(title, [Paragraph(SCORM_ADVICE if args.scorm else advice)]),
        json_content=lambda: record,
        csv_rows=lambda: record_rows([record], list(record)),
    )
    return SUCCESS
