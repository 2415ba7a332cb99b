"""Building the web page: one HTML file with its styles, its scripts and the code of `bundle.py`.

Python takes a few seconds to start in a browser. So the screens that never change are written into
the file, and can be read at once.
"""

import base64
import gzip
import hashlib
import html
import json
import re
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

from ..messages import Text
from ..output.language import LANGUAGES
from ..output.svg import CHART_STYLE
from .bundle import STATIC, Extra, licences, package_files
from .exchange import view_of
from .frame import framed
from .markup import tag, written
from .storage import Storage
from .visit import Address, Screen, Visit

PREWRITTEN = ("#", "#book", "#book/errata", "#steps")
STYLE_SHEETS = ("base.css", "screens.css")
SCRIPTS = (
    "scorm.js",
    "database.js",
    "engine.js",
    "morph.js",
    "screen.js",
    "controls.js",
    "tooltips.js",
)  # each after its imports
# Nothing may be fetched or sent. The worker's scripts are made from the page's own bytes.
POLICY = (
    "default-src 'none'; script-src 'sha256-{digest}' blob: 'wasm-unsafe-eval'; worker-src blob:; "
    "style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"
)


def build_page(runtime: Mapping[str, bytes], extra: Extra) -> str:
    """Return the whole file. The large parts come last, so the first screen shows before them."""
    script = "\n".join(map(_script, SCRIPTS))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    contents = {
        **runtime,
        "package.json": json.dumps(package_files()).encode(),
        "extra.zip": extra.archive,
    }
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
            f'<meta http-equiv="Content-Security-Policy" content="{POLICY.format(digest=digest)}">',
            '<meta name="viewport" content="width=device-width,initial-scale=1">',
            '<link rel="icon" href="data:,">\n<title>basic-port</title>',
            f"<style>{CHART_STYLE}{''.join(map(_static, STYLE_SHEETS))}</style>\n</head>\n<body>",
            '<div id="app"></div>\n<div id="announcer" class="spoken" role="status"></div>',
            '<div id="tooltip" aria-hidden="true" hidden><div></div></div>',
            "<noscript>This page needs JavaScript. Esta página necesita JavaScript.</noscript>",
            *_prewritten_screens(),
            f'<script type="text/plain" id="worker">{_script("worker.js")}</script>',
            f"<script>{script}</script>",
            f'<template id="licences">{html.escape(licences(extra))}</template>',
            *(
                f'<script type="text/plain" data-file="{name}">{_packed(data)}</script>'
                for name, data in contents.items()
            ),
            "</body>\n</html>\n",
        ]
    )


def _prewritten_screens() -> Iterator[str]:
    """Yield a <template> for each unchanging screen, and one to wait at, in each language."""
    title = Text("One moment…")
    waiting = Screen(
        title,
        [
            tag("h1", title),
            tag(
                "p.lead",
                Text("This screen is calculated by Python, which is starting inside the page."),
            ),
        ],
    )
    with tempfile.TemporaryDirectory() as folder:
        for lang in LANGUAGES:
            storage = Storage(Path(folder))
            for address in PREWRITTEN:
                view = view_of(Visit(Address.parse(address), lang, storage))
                yield _template(address, lang, view["title"], view["html"])
            yield _template(
                "waiting", lang, "", written(framed(waiting, Visit(Address(), lang, storage)), lang)
            )


def _template(address: str, lang: str, title: str, content: str) -> str:
    attributes = f'data-address="{address}" lang="{lang}" data-title="{html.escape(title)}"'
    return f"<template {attributes}>{content}</template>"


def _static(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


def _script(name: str) -> str:
    """A module as part of one plain script, which is what a page on a disk may run."""
    return re.sub(r"(?m)^(import [^;]*;|export \{\};|export )", "", _static(name))


def _packed(data: bytes) -> str:
    return base64.b64encode(gzip.compress(data, mtime=0)).decode()
