"""Helpers that open the page of `basic-port web` in headless Chromium, with the network off.

The web page's tests use them, and so do web_speed.py and make_picture.py. They need Playwright.
"""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright


@contextmanager
def chromium() -> Iterator[Browser]:
    """Launch the Chromium that is installed on this machine."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


def new_page(browser: Browser, width: int = 1400, height: int = 900, **settings: Any) -> Page:
    """Return an offline tab with nothing cached or stored. `settings` go to `new_context`."""
    context = browser.new_context(
        viewport={"width": width, "height": height}, offline=True, **settings
    )
    context.set_default_timeout(120_000)
    return context.new_page()


def wait_until_idle(page: Page) -> Page:
    """Wait until the page's Python has answered every request, and return the page."""
    page.wait_for_selector("body[data-state]:not([data-busy])", state="attached")
    return page


def open_file(page: Page, path: Path, address: str = "") -> Page:
    """Load an HTML file, at an address such as "#book", and wait until it is ready."""
    page.goto(path.absolute().as_uri() + address)
    return wait_until_idle(page)


def go_to(page: Page, address: str) -> Page:
    """Move to another address of the page that is open, and wait for its screen."""
    move = """(address) => new Promise((moved) => {
      if ((location.hash || "#") === address) return moved();
      addEventListener("hashchange", () => moved(), { once: true });
      location.hash = address;
    })"""
    page.evaluate(move, address)
    return wait_until_idle(page)
