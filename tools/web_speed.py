"""The web page's size, its start beside bare Pyodide's, and the time from a slider to its chart.

The argument is a page that `basic-port web` has written. Needs playwright and Chromium.
"""

import math
import re
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from browser import chromium, new_page, opened, settled

RUNS = 7
# The same runtime, unpacked in the same way, which then only adds 1 and 1.
BARE = """<body><script type="text/plain" id="worker">{worker}
onmessage = async ({{ data }}) => postMessage((await startPyodide(data)).runPython("1 + 1"));
</script>{files}<script>
const worker = new Worker(URL.createObjectURL(new Blob([document.scripts[0].text])));
const files = [...document.querySelectorAll("[data-file]")].map((s) => [s.dataset.file, s.text]);
worker.onmessage = () => {{ document.body.dataset.state = "ready"; }};
worker.postMessage(Object.fromEntries(files));
</script>"""
MOVE = """async (value) => {
  const slider = document.querySelector('[data-mirror="winters.alpha"]'), start = performance.now();
  const redrawn = new Promise((done) =>
    new MutationObserver(done).observe(document.getElementById("chart"), { childList: true }));
  slider.value = value;
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  await redrawn;
  await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
  return performance.now() - start;
}"""


def bare_page(html: str) -> str:
    """Pyodide with nothing of ours on it."""
    worker = re.search(r'(?s)id="worker">(.*?)</script>', html)[1]
    files = re.findall(r'<script type="text/plain" data-file="py[^"]*">[^<]*</script>', html)
    return BARE.format(worker=worker, files="".join(files))


def main(path: Path) -> None:
    """The two starts take turns."""
    print(f"size: {path.stat().st_size / 1e6:.1f} MB")
    with chromium() as browser, tempfile.TemporaryDirectory() as folder:
        bare = Path(folder, "bare.html")
        bare.write_text(bare_page(path.read_text(encoding="utf-8")), encoding="utf-8")
        times: dict[Path, list[float]] = {bare: [], path: []}
        for each in [bare, path] * RUNS:
            page, start = new_page(browser), time.perf_counter()
            opened(page, each)
            times[each].append(time.perf_counter() - start)
            page.context.close()
        theirs, ours = map(median, times.values())
        print(f"start: {ours:.2f} s, bare Pyodide {theirs:.2f} s, ratio {ours / theirs:.2f}")
        page = opened(new_page(browser), path)
        x = [
            (100 + 2 * t) * (1 + math.sin(t * math.pi / 6) / 4) + 9 * math.sin(t * t)
            for t in range(144)
        ]
        page.check("[name=source][value=paste]")
        page.fill(
            "[name=pasted]",
            "\n".join(f"{2000 + t // 12}-{t % 12 + 1:02}\t{v:.1f}" for t, v in enumerate(x)),
        )
        page.select_option(".explore [name=method]", "winters")
        settled(page)
        moves = [page.evaluate(MOVE, step / 50) for step in range(5, 35)]
        print(
            f"slider, 144 values, β and γ tuned: median {median(moves):.0f} ms, worst "
            f"{max(moves):.0f} ms"
        )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
