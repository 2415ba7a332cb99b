"""Write docs/page.png, the README's screenshot of the web page.

The argument is an HTML file that `basic-port web` has written. This needs Playwright and Chromium.
"""

import sys
from pathlib import Path

from browser import chromium, new_page, open_file

with chromium() as browser:
    page = new_page(browser, 1280, 820, locale="en-GB")
    open_file(page, Path(sys.argv[1]), "#steps/st15/traditional/3")
    page.screenshot(path=Path(__file__).parent.parent / "docs" / "page.png", animations="disabled")
