"""What the page's scripts do, in headless Chromium, from a disk and with the network off."""

import csv
import io
import json
import zipfile
from dataclasses import asdict
from pathlib import Path

import pytest
from browser import go_to, new_page, open_file, wait_until_idle
from openpyxl import Workbook
from students import answers
from support import ST12, needs

from basic_port.methods.registry import METHODS
from basic_port.web.practice_work import exercise

pytestmark = [needs("chromium"), needs("npm")]
HTML_INJECTION = "<img src=x onerror=alert(1)>'"
PASTE = """(box, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  box.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
}"""


def press(page, words, role="button"):
    page.get_by_role(role, name=words).first.click()
    page.wait_for_timeout(50)  # a link's request begins only after the address has changed
    return wait_until_idle(page)


def downloaded(page, words):
    with page.expect_download() as download:
        press(page, words)
    return Path(download.value.path()).read_bytes()


def numbers(text):
    rows = list(csv.reader(io.StringIO(text)))[1:]
    return [float(cell) for row in rows for cell in row[2:] if cell]


def test_it_is_one_small_file_that_can_be_read_before_python_starts(browser, built):
    assert built.stat().st_size <= 10e6
    page = new_page(browser, locale="en-GB")
    page.add_init_script("window.Worker = class { postMessage() {} }")  # Python never starts
    page.goto(built.as_uri())
    assert "SSE = 790.4745" in page.inner_text("main")
    page.locator("figure svg").first.hover(position={"x": 2, "y": 100})
    assert page.inner_text("#tooltip").startswith("Jan 1985\nactual: 43")
    page.get_by_text("Licences").click()
    page.get_by_text("Mozilla Public License Version 2.0").wait_for()
    page.get_by_role("link", name="The book").first.click()
    page.get_by_text("48 of 51 agree").wait_for()
    assert page.get_attribute("body", "data-state") == "starting"
    blocked = """() => new Promise((done) => {
      document.onsecuritypolicyviolation = (event) => done(event.effectiveDirective);
      fetch("data:,").catch(() => {});
    })"""
    assert page.evaluate(blocked) == "connect-src"
    page.context.close()


def test_every_method_gives_the_command_lines_numbers(visit, run):
    page = visit("#explore")
    expected = run("fit st15 --arithmetic quickbasic --format csv").out
    assert downloaded(page, "CSV").decode() == expected  # to the bit
    for method in METHODS:
        go_to(page, f"#explore/str002?period=4&method={method}&alpha=&beta=&gamma=")
        expected = run(f"fit str002 --period 4 --method {method} --format csv").out
        actual = downloaded(page, "CSV").decode()
        assert numbers(actual) == pytest.approx(numbers(expected), rel=1e-6, abs=1e-6), method


def test_sliders_steps_and_the_keyboard_keep_the_address_and_the_focus(visit, run):
    page = visit("#explore")
    page.select_option("[name=method]", "winters")
    wait_until_idle(page).locator("[type=range][name=alpha]").press("ArrowRight")
    wait_until_idle(page).keyboard.press("ArrowRight")
    sse = run("fit st15 --method winters --alpha 0.22 --beta 0.1 --gamma 0.5 --format json").json[
        "sse"
    ]
    assert wait_until_idle(page).inner_text("#sse") == f"SSE = {sse:.7g}"
    assert "before, with α = 0.21" in page.inner_text(".result .legend")
    assert f"SSE = {sse:.7g}" in page.text_content("#announcer")
    page.get_by_role("button", name="SSE", exact=True).first.click()
    assert "sum of squared errors" in page.inner_text(":popover-open")
    page.keyboard.press("Escape")
    assert press(page, "Español").inner_text("#sse") == f"SSE = {sse:.7g}".replace(".", ",")
    page.go_back()
    page.get_by_text("SSE = 790,4745").first.wait_for()

    go_to(press(page, "English"), "#steps/st12/traditional").locator("[rel=next]").focus()
    page.keyboard.press("Enter")
    page.get_by_role("heading", name="Second moving averages").wait_for()
    assert page.evaluate("document.activeElement.rel") == "next"
    page.locator("td [aria-pressed=true]").press("ArrowDown")
    assert "M2(8)" in wait_until_idle(page).inner_text(".calculation")
    page.reload()
    assert "M2(8)" in wait_until_idle(page).inner_text(".calculation")
    assert page.locator("td .lit").count() == 4


def test_a_dropped_workbook_stays_text_is_mended_and_survives_a_reload(visit, tmp_path):
    workbook = Workbook()
    workbook.active.append(["time", HTML_INJECTION])
    for t, value in enumerate(ST12):
        workbook.active.append([f"{2001 + t // 4}-Q{t % 4 + 1}", "2O4" if value == 204 else value])
    workbook.save(tmp_path / "sales.xlsx")
    page = visit("#explore")
    drop = """([name, bytes]) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
      const event = new DragEvent("drop", { dataTransfer, bubbles: true });
      document.querySelector("figure").dispatchEvent(event);
    }"""
    page.evaluate(drop, [f"{HTML_INJECTION}.xlsx", list((tmp_path / "sales.xlsx").read_bytes())])
    wait_until_idle(page).fill("[aria-invalid]", "204")
    page.keyboard.press("Enter")
    wait_until_idle(page).reload()
    assert "rises by 10 " in wait_until_idle(page).inner_text(".summary")
    assert HTML_INJECTION in page.inner_text("h1") and page.locator("main img").count() == 0


def test_long_work_can_be_cancelled(visit, tmp_path):
    (tmp_path / "long.csv").write_text("\n".join(str(100 + t % 7 + t % 11) for t in range(40_000)))
    page = visit("#explore/mine")
    page.set_input_files("[name=file]", tmp_path / "long.csv")
    go_to(wait_until_idle(page), "#explore/mine?method=naive&period=7")
    page.get_by_role("button", name="Compare the methods").click()
    page.locator("progress[value]").wait_for()
    press(page, "Cancel")
    assert "compare" not in page.url
    assert go_to(page, "#explore").inner_text("#sse") == "SSE = 790.4745"


def test_making_a_large_lab_shows_progress_and_can_be_cancelled_without_losing_the_list(visit):
    page = visit("#teach")
    page.fill("[name=names]", "\n".join(f"s{number}" for number in range(200)))
    press(press(page, "Use these names"), "Next: design", "link").click("[data-action=make]")
    page.locator("progress[value]").wait_for()
    go_to(press(page, "Cancel"), "#teach")
    assert "Your labs" not in page.inner_text("main") and ": 200." in page.inner_text("main")


def test_practice_keeps_old_and_new_answers_across_reloads_and_tabs(visit, built):
    right = answers(asdict(exercise("traditional", 7)))
    old = json.dumps({"seed": "7", "traditional.m1.4": str(right["m1", "4"])})
    page = visit("#practise/traditional", f"localStorage.setItem('basic-port practise', '{old}')")
    averages = [str(value) for (key, _), value in right.items() if key == "m1"]
    page.locator("[name='m1.5']").evaluate(PASTE, "\r\n".join(averages[1:]).replace(".", ","))
    assert wait_until_idle(page).inner_text("#score") == "Score: 1 of 13."
    press(page, "Next", "link").locator("[name='m2.7']").fill("1")
    page.keyboard.press("Enter")
    page.keyboard.type("22")
    assert wait_until_idle(page).input_value("[name='m2.8']") == "22"  # a reply does not erase it
    page.reload()
    assert wait_until_idle(page).input_value("[name='m2.8']") == "22"

    other = open_file(page.context.new_page(), built, "#practise/traditional/2")
    other.fill("[name='m2.9']", "333")
    other.keyboard.press("Enter")
    wait_until_idle(other)
    page.fill("[name='m2.10']", "4444")
    page.keyboard.press("Enter")
    values = [box.input_value() for box in wait_until_idle(page).locator("[data-paste]").all()]
    assert values[:4] == ["1", "22", "333", "4444"]


def test_a_browser_that_stores_nothing_is_told_so_and_the_page_goes_on(visit):
    refuse = """for (const name of ["indexedDB", "localStorage", "sessionStorage"]) {
      Object.defineProperty(window, name, { get() { throw new Error("refused"); } });
    }"""
    page = visit("#practise/ses/1", refuse)
    assert "does not let the page store" in page.inner_text("main")
    page.fill("[name='level_2.2']", "5")
    press(press(page, "Next", "link"), "Previous", "link")
    assert page.input_value("[name='level_2.2']") == "5"


def test_a_lab_survives_reloads_and_the_page_asks_before_it_is_left_unsaved(visit, tmp_path):
    page, questions = visit("#teach"), []
    page.on("dialog", lambda dialog: (questions.append(dialog.type), dialog.accept()))
    page.fill("[name=names]", "Ana Gil\nLuis Ruiz")
    press(press(page, "Use these names"), "Next: design", "link")
    page.locator("[name=statement]").press_sequentially("Pan " + HTML_INJECTION)
    assert HTML_INJECTION in wait_until_idle(page).inner_text(".preview")  # before the box is left
    press(page, "Make the lab").reload()
    assert questions == ["beforeunload"]
    (tmp_path / "lab.zip").write_bytes(downloaded(wait_until_idle(page), "teacher's file"))
    page.reload()
    assert questions == ["beforeunload"]
    with zipfile.ZipFile(tmp_path / "lab.zip") as archive:
        sheet = archive.extract("Lab 1/teacher/Ana Gil/solution.csv", tmp_path)
        blank = archive.extract("Lab 1/students/Luis Ruiz/answers.xlsx", tmp_path)
    press(wait_until_idle(page), "Mark", "link").set_input_files("[name=answers]", [sheet, blank])
    press(wait_until_idle(page), "Luis Ruiz", "link").fill("[name=score]", "14")
    assert "must be from 0 to 13" in press(page, "Save").inner_text("body")
    page.fill("[name=score]", "4")
    press(page, "Save").reload()
    press(wait_until_idle(page), "The whole class", "link")
    assert "Mean grade: 8.5 out of 13" in page.inner_text("main")
