"""Measure the web page: its size, its start-up time, and how soon it answers a slider and Next.

The start-up is compared with that of Pyodide alone, which is the Python that the page runs on. The
argument is an HTML file that `basic-port web` has written. This needs Playwright and Chromium.
"""

import math
import re
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from statistics import median

from browser import chromium, go_to, new_page, open_file, wait_until_idle
from playwright.sync_api import Browser

from basic_port.lab.folder import zip_bytes

RUNS = 5
# A page that unpacks and starts Pyodide as ours does, and then only adds 1 and 1.
BARE_PAGE = """<body><script type="text/plain" id="worker">{unpacked}{worker}
onmessage = async ({{ data }}) => postMessage((await startPyodide(data)).runPython("1 + 1"));
</script>{files}<script type="module">{unpacked}
const files = [...document.querySelectorAll("[data-file]")].map((s) => [s.dataset.file, s.text]);
const packed = Object.fromEntries(files);
const scripts = ["pyodide.js", "pyodide.asm.js"].map((name) => unpacked(packed[name]).text());
const source = [...await Promise.all(scripts), document.scripts[0].text].join(";\\n");
const worker = new Worker(URL.createObjectURL(new Blob([source])));
worker.onmessage = () => {{ document.body.dataset.state = "ready"; }};
worker.postMessage(packed);
</script>"""
# This uses a control, and returns the milliseconds until the new screen is painted.
TIME_ONE_USE = """async ([selector, value]) => {
  const control = document.querySelector(selector), start = performance.now();
  const answered = new Promise((done) => new MutationObserver(() => {
    if (!("busy" in document.body.dataset)) done();
  }).observe(document.body, { attributeFilter: ["data-busy"] }));
  if (value === null) control.click();
  else {
    control.value = value;
    control.dispatchEvent(new Event("input", { bubbles: true }));
  }
  await answered;
  await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
  return performance.now() - start;
}"""


def bare_page(html: str) -> str:
    """Return a page that has only the Pyodide files of our page, whose text is `html`."""
    worker = re.search(r'(?s)id="worker">(.*?)</script>', html)[1]
    unpacked = re.search(r"(?ms)^function unpacked.*?^}$", html)[0]
    files = re.findall(r'<script type="text/plain" data-file="py[^"]*">[^<]*</script>', html)
    return BARE_PAGE.format(unpacked=unpacked, worker=worker, files="".join(files))


def time_starts(browser: Browser, path: Path) -> None:
    """Print how long the page takes to start. The pages take turns, so noise affects all alike."""
    with tempfile.TemporaryDirectory() as folder:
        bare = Path(folder, "bare.html")
        bare.write_text(bare_page(path.read_text(encoding="utf-8")), encoding="utf-8")
        starts = {
            "bare Pyodide": (bare, ""),
            "ready, at the start screen": (path, ""),
            "a first fit, from a link to Explore": (path, "#explore"),
            "a first step, from a link to it": (path, "#steps/st15/traditional"),
        }
        times: dict[str, list[float]] = {name: [] for name in starts}
        for name in [*starts] * RUNS:
            page, start = new_page(browser), time.perf_counter()
            open_file(page, *starts[name])
            times[name].append(time.perf_counter() - start)
            page.context.close()
    for name, own in times.items():
        print(
            f"{name}: {median(own):.2f} s, ratio {median(own) / median(times['bare Pyodide']):.2f}"
        )


def time_controls(browser: Browser, path: Path) -> None:
    """Print how soon a slider and Next are answered, on 144 monthly values that are pasted."""
    page = open_file(new_page(browser), path, "#explore/mine")
    x = [
        (100 + 2 * t) * (1 + math.sin(t * math.pi / 6) / 4) + 9 * math.sin(t * t)
        for t in range(144)
    ]
    page.fill(
        "[name=pasted]",
        "\n".join(f"{2000 + t // 12}-{t % 12 + 1:02}\t{v:.1f}" for t, v in enumerate(x)),
    )
    page.locator("[name=pasted]").blur()
    wait_until_idle(page).wait_for_timeout(5_000)  # the other screens load meanwhile
    go_to(page, "#explore/mine?method=winters")
    delays = {
        "slider": [
            page.evaluate(TIME_ONE_USE, ["[type=range]", step / 50]) for step in range(5, 35)
        ]
    }
    delays["Next"] = []
    for method in ("traditional", "improved", "shiskin", "winters"):
        go_to(page, f"#steps/mine/{method}")
        for _ in range(page.locator(".rail li").count() - 1):
            delays["Next"].append(page.evaluate(TIME_ONE_USE, ["[rel=next]", None]))
    for name, own in delays.items():
        print(f"{name}, 144 values: median {median(own):.0f} ms, worst {max(own):.0f} ms")


def time_class(browser: Browser, path: Path) -> None:
    """Print how long the page takes to make and to mark a lab for 200 students."""
    page = open_file(new_page(browser), path, "#teach")
    page.on("dialog", lambda dialog: dialog.accept())
    page.fill("[name=names]", "\n".join(f"s{number}" for number in range(200)))
    page.locator("[name=names]").blur()
    go_to(wait_until_idle(page), "#teach/new/design")

    def report(name: str, action: Callable[[], object]) -> None:
        start = time.perf_counter()
        action()
        wait_until_idle(page)
        print(f"200 students, {name}: {time.perf_counter() - start:.1f} s")

    report("making the lab", lambda: page.click("[data-action=make]"))
    with page.expect_download() as download:
        page.click("[data-action=save]")
    with zipfile.ZipFile(download.value.path()) as lab:
        solutions = (name for name in lab.namelist() if name.endswith("solution.csv"))
        sheets = zip_bytes({name.split("/")[2] + ".csv": lab.read(name) for name in solutions})
    marks = "#" + wait_until_idle(page).url.partition("#")[2].replace("hand-out", "mark")
    upload = {"name": "sheets.zip", "mimeType": "application/zip", "buffer": sheets}
    go_to(page, marks)
    report("marking their CSV sheets", lambda: page.set_input_files("[name=answers]", upload))
    go_to(page, f"{marks}/s7").fill("[name=score]", "5")
    report("changing one score", lambda: page.keyboard.press("Enter"))
    report("returning to the class", lambda: go_to(page, marks))


def main(path: Path) -> None:
    """Print the measurements."""
    print(f"size: {path.stat().st_size / 1e6:.1f} MB")
    with chromium() as browser:
        time_controls(browser, path)
        time_class(browser, path)
        time_starts(browser, path)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
