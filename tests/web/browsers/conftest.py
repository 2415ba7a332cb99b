"""The page as `basic-port web` builds it, for the tests that open it in a browser."""

import subprocess
import tarfile

import pytest
from browser import chromium, new_page, open_file

from basic_port.cli import main


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    path = tmp_path_factory.mktemp("web") / "basic-port.html"
    assert main(["web", "--out", str(path)]) == 0
    return path


@pytest.fixture(scope="session")
def npm_file(tmp_path_factory):
    """Give a function that returns the text of one file of an npm package."""

    def npm_file(package, name):
        folder = tmp_path_factory.mktemp("npm")
        command = ["npm", "pack", package, "--ignore-scripts", "--loglevel=error"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        with tarfile.open(next(folder.glob("*.tgz"))) as archive:
            return archive.extractfile(f"package/{name}").read().decode()

    return npm_file


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, built):
    """Give a function that opens the page from disk, with the network off.

    No test may end with an error, a message in the console, or a request to the network.
    """
    problems = []

    def visit(address="", script="", **settings):
        page = new_page(browser, **{"locale": "en-GB", **settings})
        page.add_init_script(script)
        for event in ("pageerror", "console"):
            page.on(event, problems.append)
        page.on("request", lambda r: r.url.startswith(("file:", "blob:")) or problems.append(r.url))
        return open_file(page, built, address)

    yield visit
    states = [p.get_attribute("body", "data-state") for c in browser.contexts for p in c.pages]
    for context in browser.contexts:
        context.close()
    assert problems == [] and set(states) <= {"ready"}
