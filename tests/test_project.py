"""The layout, and the examples in the manual."""

import ast
import doctest
import re
import shlex
import shutil
import sys
from pathlib import Path

import pytest
from support import ROOT

from basic_port.cli import main

PACKAGE = ROOT / "basic_port"
LAYERS = [
    {"annex"},
    {"methods"},
    {"rendering", "reading"},
    {"lab", "conformance", "reproduce"},
    {"cli"},
]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def rank(part):
    """The shared modules are below every layer."""
    return next((i for i, layer in enumerate(LAYERS, 1) if part in layer), 0)


def imports():
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom | ast.Import):
                yield own, node


def test_imports_point_one_way():
    upwards = {
        (own[0], other)
        for own, node in imports()
        if getattr(node, "level", 0) == len(own) and own[0] not in ("__init__", "__main__")
        for other in [(node.module or "").split(".")[0]]
        if rank(other) and rank(other) >= rank(own[0])
    }
    assert upwards == {("result", "rendering")}  # a notebook asks the result for its page


def test_only_the_standard_library_is_imported():
    names = {
        name.split(".")[0]
        for _, node in imports()
        if not getattr(node, "level", 0)
        for name in (
            [node.module] if isinstance(node, ast.ImportFrom) else [a.name for a in node.names]
        )
    }
    # The first is the excel extra; the second is seen by type checkers alone.
    assert names - sys.stdlib_module_names == {"openpyxl", "typing_extensions"}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_manuals_examples_run_and_its_links_lead_somewhere(page, run, capsys):
    """In a console block, each line that follows a command is in its output; … skips some."""
    text = page.read_text(encoding="utf-8")
    shutil.copytree(ROOT / "tools" / "adapters", "tools/adapters")
    for name, content in re.findall(r"(?s)`(\S+\.csv)`:\n\n```csv\n(.*?)```", text):
        Path(name).write_text(content, encoding="utf-8")
    for block in re.findall(r"(?s)```console\n(.*?)```", text):
        for line, shown in re.findall(r"(?m)^\$ basic-port (.*)\n((?:(?!\$ ).*\n)*)", block):
            words = shlex.split(line)
            if "--" in words and not shutil.which(words[words.index("--") + 1]):
                continue
            assert main(words) == 0, line
            printed = capsys.readouterr().out.splitlines()
            assert [row for row in shown.splitlines() if row not in (*printed, "…", "")] == [], line
    python = "\n".join(re.findall(r"(?s)```pycon\n(.*?)```", text))
    assert (
        not doctest.DocTestRunner()
        .run(doctest.DocTestParser().get_doctest(python, {}, "", "", 0))
        .failed
    )
    for link in re.findall(r"\]\((?!http)([^)#]+)", text):
        assert (page.parent / link).exists(), link
