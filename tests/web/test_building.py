"""Building the web page: fetching Pyodide, and packing the libraries."""

import io
import zipfile
from pathlib import Path

import pytest

from basic_port.web.bundle import SHA256, excel_extra, licences


def test_without_npm_the_error_says_what_to_install(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    ran = run("web")
    assert ran.status == 2 and "Node.js" in ran.err and "--pyodide" in ran.err


def test_a_pyodide_that_is_missing_or_altered_is_refused(run):
    assert "does not hold Pyodide" in run("web --pyodide .").err
    for name in SHA256:
        Path(name).write_text("other")
    assert "damaged, or of another version" in run("web --pyodide .").err
    assert not Path("basic-port.html").exists()


@pytest.mark.parametrize("listed", [None, "odf/text.py\ncontrib/tool.py\ncontrib/LICENSE.txt\n"])
def test_a_library_is_packed_whatever_its_installer_listed(tmp_path, monkeypatch, listed):
    """An old pip lists the source's files, installed or not. A system's package may list none."""
    (tmp_path / "odf").mkdir()
    (tmp_path / "odf/text.py").write_text("installed = True")
    about = tmp_path / "odfpy-1.4.1.egg-info"
    about.mkdir()
    (about / "PKG-INFO").write_text("Name: odfpy\nVersion: 1.4.1\n")
    if listed:
        (about / "SOURCES.txt").write_text(listed)
    monkeypatch.syspath_prepend(tmp_path)
    extra = excel_extra()
    archive = zipfile.ZipFile(io.BytesIO(extra.archive))
    assert archive.read("odf/text.py") == b"installed = True"
    assert "contrib/tool.py" not in archive.namelist()
    assert "odfpy 1.4.1" in licences(extra)


def test_a_library_whose_code_is_missing_is_listed_as_lacking(tmp_path, monkeypatch):
    about = tmp_path / "odfpy-1.4.1.dist-info"
    about.mkdir()
    (about / "METADATA").write_text("Name: odfpy\nVersion: 1.4.1\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert excel_extra().lacking == ["odfpy"]


def test_an_os_error_is_reported_when_stdout_is_not_a_real_file(run, monkeypatch):
    def fail():
        raise OSError("the disk has failed")

    monkeypatch.setattr("basic_port.cli.web_command.excel_extra", fail)
    ran = run("web")
    assert ran.status == 2 and "the disk has failed" in ran.err
