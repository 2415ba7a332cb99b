"""A page as one HTML file that needs nothing else: no script, no font, no network."""

import re

from ..messages import Text
from .language import say
from .page import Block, Chart, Grid, Heading, Page, Paragraph
from .svg import as_svg
from .text import is_numeric, markup

MAX_ROWS, KEPT_ROWS = 200, 60  # a longer table keeps so many rows of each end

STYLE = """
.bp{font:16px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:52rem;margin:0 auto;
padding:0 .75rem 2rem;overflow-wrap:break-word}
.bp h1{font-size:1.4rem;line-height:1.25;padding-top:1rem}
.bp h2{font-size:1.1rem;margin:2rem 0 .6rem;border-bottom:1px solid #ccc;break-after:avoid}
.bp p{margin:.4rem 0}
.bp .formula{background:#f3f6f9;padding:.4rem .7rem;border-radius:4px;break-inside:avoid}
.bp .result{display:inline-block;margin-right:1.5rem;font-weight:600}
.bp .warning{border-left:4px solid #d55e00;background:#fdf3ec;padding:.4rem .7rem}
.bp .table{overflow-x:auto;margin:.7rem 0}
.bp table{border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums}
.bp th,.bp td{padding:.15rem .55rem;text-align:right;white-space:nowrap;vertical-align:top}
.bp th{border-bottom:1px solid #444}
.bp .words{text-align:left}
.bp .long{text-align:left;white-space:normal;min-width:9rem}
.bp tbody tr:nth-child(even){background:#f6f6f6}
.bp figure{margin:1.2rem 0;break-inside:avoid}
.bp figcaption{font-weight:600}
@media print{.bp{font-size:11pt;max-width:none}.bp .table{overflow:visible}.bp table{font-size:9pt}}
"""


def as_fragment(page: Page, lang: str = "en") -> str:
    """The page for a notebook's cell. Its style reaches nothing outside it."""
    blocks = "\n".join(_block(block, lang) for block in page.blocks)
    title = markup(say(page.title, lang))
    return f'<style>{STYLE}</style>\n<div class="bp">\n<h1>{title}</h1>\n{blocks}\n</div>'


def as_html(page: Page, lang: str = "en") -> str:
    """The page as a file."""
    return (
        f'<!DOCTYPE html>\n<html lang="{lang[:2]}">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width,initial-scale=1">\n'
        '<link rel="icon" href="data:,">\n'  # or the browser would ask for one
        f"<title>{markup(say(page.title, lang))}</title>\n</head>\n"
        f"<body>\n{as_fragment(page, lang)}\n</body>\n</html>\n"
    )


def _block(block: Block, lang: str) -> str:
    if isinstance(block, Heading):
        tag = "h1" if block.major else "h2"
        return f"<{tag}>{markup(say(block.text, lang))}</{tag}>"
    if isinstance(block, Paragraph):
        text = _words(block.text, lang).replace(";  ", "<br>")
        return f'<p class="{block.style}">{text}</p>' if block.style else f"<p>{text}</p>"
    if isinstance(block, Chart):
        caption = f"<figcaption>{markup(say(block.title, lang))}</figcaption>"
        return f"<figure>{caption}\n{as_svg(block, lang)}</figure>"
    return _table(block, lang)


def _words(value: object, lang: str) -> str:
    """Escaped text, in which our own messages set a `method` as code."""
    text = markup(say(value, lang))
    is_ours = isinstance(value, Text) and "`" in value.template
    return re.sub("`(.*?)`", r"<code>\1</code>", text) if is_ours else text


def _table(grid: Grid, lang: str) -> str:
    count, note = len(grid.columns[0]), ""
    if count > MAX_ROWS and not grid.whole:
        cut = [[*cells[:KEPT_ROWS], "⋮", *cells[-KEPT_ROWS:]] for cells in grid.columns]
        left_out = Text(
            "{count} rows are left out. --steps --format csv gives them all.",
            count=count - 2 * KEPT_ROWS,
        )
        grid, note = Grid(grid.headings, cut), _block(Paragraph(left_out), lang)
    columns = []
    for heading, cells in zip(grid.headings, grid.columns):
        texts = [_words(cell, lang) for cell in cells]
        is_long = max(map(len, texts), default=0) > 30
        style = "" if is_numeric(cells) else ' class="long"' if is_long else ' class="words"'
        head = f"<th{style}>{markup(say(heading, lang))}</th>"
        columns.append([head, *(f"<td{style}>{text}</td>" for text in texts)])
    head, *rows = ("<tr>" + "".join(row) + "</tr>" for row in zip(*columns))
    table = f"<table><thead>{head}</thead><tbody>\n" + "\n".join(rows) + "</tbody></table>"
    return f'<div class="table">{table}</div>{note}'
