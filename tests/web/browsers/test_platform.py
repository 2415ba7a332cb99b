"""The SCORM package in Chromium, inside a stand-in for a platform that runs npm's scorm-again."""

import io
import json
import zipfile
from pathlib import Path
from urllib.parse import quote, urlsplit

import pytest
from browser import new_page, open_file, wait_until_idle
from support import needs

pytestmark = [needs("chromium"), needs("npm")]
# As in Moodle, the package is in a frame of the same site, and the API is in the page around it.
PLATFORM = """<!DOCTYPE html><html lang="es"><meta charset="utf-8"><script>{scorm_again}</script>
<script>
window.API = new Scorm12API({{ logLevel: 5 }});
API.loadFromJSON({{ cmi: JSON.parse(decodeURIComponent(location.search.slice(1))) }});
window.calls = [];
for (const name of ["LMSCommit", "LMSFinish"]) API.on(name, () => calls.push(name));
</script><iframe src="index.html" width="850" height="670"></iframe>"""


@pytest.fixture
def package_folder(visit, tmp_path):
    """Give a folder with the unpacked package that the page itself makes."""
    page = visit("#teach/new/design")
    page.select_option("[name=method]", "linear")
    wait_until_idle(page).get_by_text("A practice activity").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the SCORM package").click()
    zipfile.ZipFile(io.BytesIO(Path(download.value.path()).read_bytes())).extractall(tmp_path)
    return tmp_path


def launch(page, cmi):
    page.goto(f"http://platform.invalid/course.html?{quote(json.dumps(cmi))}")
    return wait_until_idle(page.frames[1])


def test_the_score_and_the_answers_reach_the_platform_and_come_back(
    browser, package_folder, npm_file
):
    scorm_again = npm_file("scorm-again@3.4.3", "dist/scorm12.min.js")
    (package_folder / "course.html").write_text(PLATFORM.format(scorm_again=scorm_again), "utf-8")
    page = new_page(browser, locale="en-GB")
    # Playwright answers each request from the folder, so nothing goes to any network.
    page.route(
        "**/*",
        lambda route: route.fulfill(path=package_folder / urlsplit(route.request.url).path[1:]),
    )

    frame = launch(page, {"core": {"student_id": "ana"}})
    assert "Puntuación: 0 de 6" in frame.inner_text(
        "main"
    ) and "registrando" not in frame.inner_text("main")
    assert not frame.locator("header nav").is_visible()
    for t, row in enumerate(frame.locator("tbody tr").all(), 1):
        row.locator("input").fill(str(t * int(row.locator("td").nth(1).inner_text())))
        row.locator("input").press("Enter")
    wait_until_idle(frame)
    assert page.evaluate("[API.cmi.core.score.raw, API.LMSGetLastError()]") == ["16.67", "0"]
    assert (
        frame.evaluate("indexedDB.databases()") == [] and frame.evaluate("localStorage.length") == 0
    )
    saved = page.evaluate("API.cmi.suspend_data")
    page.evaluate("document.querySelector('iframe').remove()")
    assert page.evaluate("calls.slice(-2)") == ["LMSCommit", "LMSFinish"]

    frame = launch(page, {"core": {"student_id": "ana"}, "suspend_data": saved})
    assert "Puntuación: 1 de 6" in frame.inner_text("main")
    page.context.close()

    page = open_file(new_page(browser, locale="en-GB"), package_folder / "index.html")
    assert "Nothing is being recorded" in page.inner_text("main")
