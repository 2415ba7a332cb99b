"""Opening the web page in headless Chromium, from a disk, with the network off."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright


@contextmanager
def chromium() -> Iterator[Browser]:
    """The machine's own Chromium."""
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


def new_page(browser: Browser, width: int = 1400, height: int = 900, **settings: Any) -> Page:
    """A page with nothing cached or stored."""
    context = browser.new_context(
        viewport={"width": width, "height": height}, offline=True, **settings
    )
    context.set_default_timeout(120_000)
    return context.new_page()


def settled(page: Page) -> Page:
    """Wait until Python has answered all that it was asked."""
    page.wait_for_selector("body[data-state]:not([data-busy])", state="attached")
    return page


def opened(page: Page, path: Path, part: str = "") -> Page:
    """The product's page, once it is ready."""
    page.goto(path.absolute().as_uri() + (f"#{part}" if part else ""))
    return settled(page)
