"""Making the page: one file with the forms, the scripts, Pyodide and this package in it."""

import base64
import gzip
import hashlib
import html
import json
import re
from collections.abc import Mapping

from ...rendering.html import STYLE
from ...rendering.language import LANGUAGES
from ..markup import written
from .contents import STATIC, Extra, licences, package_files
from .shell import shell

SCRIPTS = ("engine.js", "fields.js", "parts.js", "main.js")  # each after those that it imports
# Nothing may be fetched or sent. The worker's scripts are made from the page's own bytes.
POLICY = (
    "default-src 'none'; script-src 'sha256-{digest}' blob: 'wasm-unsafe-eval'; worker-src blob:; "
    "style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'"
)


def page(runtime: Mapping[str, bytes], extra: Extra) -> str:
    """The whole file. The large parts come last, so that the first chart shows before them."""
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
            f"<style>{STYLE}{_static('style.css')}</style>\n</head>\n<body>",
            '<div id="app"></div>',
            "<noscript>This page needs JavaScript. Esta página necesita JavaScript.</noscript>",
            *(
                f'<template id="shell-{lang}">{written(shell(), lang)}</template>'
                for lang in LANGUAGES
            ),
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


def _static(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


def _script(name: str) -> str:
    """A module as part of one plain script, which is what a page on a disk may run."""
    return re.sub(r"(?m)^(import [^;]*;|export \{\};|export )", "", _static(name))


def _packed(data: bytes) -> str:
    return base64.b64encode(gzip.compress(data, mtime=0)).decode()
