"""The page in WebKit, opened from a disk, where its worker can read no Blob.

WebKitGTK is driven over the WebDriver protocol, which is small enough to speak directly.
"""

import json
import os
import signal
import socket
import subprocess
import time
from contextlib import contextmanager, suppress
from urllib.request import ProxyHandler, Request, build_opener

from support import ST12, needs

pytestmark = [needs("WebKitWebDriver"), needs("xvfb-run"), needs("npm")]
PATIENCE = 120  # seconds
DROP = """
const dataTransfer = new DataTransfer();
dataTransfer.items.add(new File([arguments[0]], "sales.csv"));
const chooser = document.querySelector("[type=file]");
chooser.files = dataTransfer.files;
chooser.dispatchEvent(new Event("change", { bubbles: true }));
"""


def eventually(attempt):
    """Return the first true result of a function, which is tried again until PATIENCE runs out."""
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        with suppress(OSError):
            if result := attempt():
                return result
        time.sleep(0.2)
    raise TimeoutError


@contextmanager
def webkit():
    """Start WebKit on a virtual screen, and give a function that sends it a command."""
    with socket.socket() as spare:
        spare.bind(("127.0.0.1", 0))
        port = spare.getsockname()[1]

    def post(path, content):
        request = Request(f"http://127.0.0.1:{port}{path}", json.dumps(content).encode())
        with build_opener(ProxyHandler({})).open(request, timeout=PATIENCE) as response:
            return json.load(response)["value"]

    command = ["xvfb-run", "--auto-servernum", "WebKitWebDriver", f"--port={port}"]
    driver = subprocess.Popen(command, start_new_session=True, stderr=subprocess.DEVNULL)
    try:
        session = eventually(lambda: post("/session", {"capabilities": {}}))["sessionId"]
        yield lambda name, **content: post(f"/session/{session}/{name}", content)
    finally:
        os.killpg(driver.pid, signal.SIGTERM)
        driver.wait()


def test_it_starts_from_a_disk_and_reads_a_file(built):
    with webkit() as send:

        def run(script, *arguments):
            return send("execute/sync", script=script, args=arguments)

        def text_once_idle():
            eventually(lambda: run("return !('busy' in document.body.dataset)"))
            return run("return document.querySelector('#app').textContent")

        send("url", url=built.as_uri() + "#steps/st15/traditional/3")
        assert "11·b = 43.81" in text_once_idle()
        run("location.hash = '#explore/mine'")
        eventually(lambda: run("return Boolean(document.querySelector('[type=file]'))"))
        run(DROP, "\n".join(map(str, ST12)))
        assert "rises by 10 " in text_once_idle()
