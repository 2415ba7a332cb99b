"""Write docs/page.png, the README's picture. The argument is a page from `basic-port web`."""

import sys
from pathlib import Path

from browser import chromium, new_page, opened, settled

with chromium() as browser:
    page = opened(new_page(browser, 1280, 560, locale="en-GB"), Path(sys.argv[1]))
    page.select_option(".explore [name=method]", "auto")
    settled(page).screenshot(path=Path(__file__).parent.parent / "docs" / "page.png")
