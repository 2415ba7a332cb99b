"""Writing a Page as HTML: a report file, or a fragment for a notebook.

The HTML is self-contained. It has no scripts, and loads nothing from the network.
"""

import re
from collections.abc import Sequence

from ..messages import MarkedNumber, Setting, Text
from .language import localise
from .page import Block, Chart, Heading, Page, PageTable, Paragraph
from .svg import CHART_STYLE, as_svg, legend_html
from .text import escape_html, is_numeric

MAX_ROWS = 200  # a longer table is shown without its middle
ROWS_KEPT_AT_EACH_END = 60
MIN_HEADINGS_FOR_CONTENTS = 6
MAX_UNWRAPPED_LENGTH = 30  # a column with longer text than this may wrap

# Every rule is scoped to the class "bp" (for basic-port), so that a notebook is not restyled.
STYLE = (
    """
.bp{font:16px/1.5 system-ui,sans-serif;color:#222;background:#fff;max-width:66rem;margin:0 auto;
padding:0 .75rem 2rem;overflow-wrap:break-word}
.bp h1{font-size:1.4rem;line-height:1.25;padding-top:1rem}
.bp h2{font-size:1.1rem;margin:2rem 0 .6rem;border-bottom:1px solid #ccc;break-after:avoid}
.bp p{margin:.4rem 0;max-width:52rem}
.bp .reason{max-width:46rem}
.bp .worked{border-left:3px solid #c9d6e3;padding:.2rem .7rem;overflow-wrap:anywhere}
.bp .formula{background:#f3f6f9;padding:.4rem .7rem;border-radius:4px;break-inside:avoid}
.bp .result{display:inline-block;margin-right:1.5rem;font-weight:600}
.bp .warning{border-left:4px solid #d55e00;background:#fdf3ec;padding:.4rem .7rem}
.bp .verdict,.bp .answer{border-left:4px solid #0072b2;background:#eef5fa;padding:.5rem .8rem}
.bp .command{font:.85rem/1.5 ui-monospace,monospace;color:#444;overflow-wrap:anywhere}
.bp .command::before{content:"$ "}
.bp .caption{font-weight:600;margin-top:1rem}
.bp .note{font-size:.9rem;margin:.6rem 0 0 1rem}
.bp .table.note{margin:.1rem 0 .8rem 2rem}
.bp mark{background:#ffe9a8;color:#222;border-radius:3px;padding:0 .15rem;margin-right:-.15rem}
.bp mark::before{content:attr(data-sign) " "}
.bp .table{overflow-x:auto;margin:.7rem 0}
.bp table{border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums}
.bp th,.bp td{padding:.15rem .55rem;text-align:right;white-space:nowrap;vertical-align:top}
.bp thead tr{border-bottom:1px solid #444}
.bp .words{text-align:left}
.bp .long{text-align:left;white-space:normal;min-width:9rem}
.bp tbody tr:nth-child(even){background:#f6f6f6}
.bp nav{margin:1.2rem 0;padding:.5rem .8rem;border:1px solid #ddd;border-radius:4px}
.bp nav ul{list-style:none;padding:0;columns:19rem;margin:.3rem 0;font-size:.9rem}
.bp nav a{color:#005a8e}
@media (max-width:560px){.bp table{font-size:.8rem}.bp th,.bp td{padding:.15rem .3rem}
.bp th,.bp .words{white-space:normal}}
@media print{.bp{font-size:11pt;max-width:none}.bp .table{overflow:visible}.bp table{font-size:9pt}
.bp nav{display:none}}
"""
    + CHART_STYLE
)


def as_html(page: Page, lang: str = "en") -> str:
    """Return the page as a complete HTML document."""
    return _document(page.title, as_fragment(page, lang, contents=True), lang)


def as_printable_html(title: str, pages: Sequence[Page], lang: str) -> str:
    """Return some pages as one HTML document, in which each is printed on new sheets of paper."""
    style = f"<style>{STYLE}.bp+.bp{{break-before:page}}</style>"
    return _document(title, "\n".join([style, *(_page_html(page, lang) for page in pages)]), lang)


def _document(title: str, body: str, lang: str) -> str:
    return (
        f'<!DOCTYPE html>\n<html lang="{lang[:2]}">\n<head>\n<meta charset="utf-8">\n'
        '<meta name="viewport" content="width=device-width,initial-scale=1">\n'
        '<link rel="icon" href="data:,">\n'  # an empty icon, or the browser would request one
        f"<title>{escape_html(localise(title, lang))}</title>\n</head>\n"
        f"<body>\n{body}\n</body>\n</html>\n"
    )


def as_fragment(page: Page, lang: str = "en", contents: bool = False) -> str:
    """Return the page as a <style> and a <div>. With `contents`, a long page lists its headings."""
    return f"<style>{STYLE}</style>\n{_page_html(page, lang, contents)}"


def _page_html(page: Page, lang: str, contents: bool = False) -> str:
    parts = [block_html(block, lang) for block in page.blocks]
    if contents:
        parts = _with_contents(page.blocks, parts, lang)
    title, body = escape_html(localise(page.title, lang)), "\n".join(parts)
    return f'<div class="bp">\n<h1>{title}</h1>\n{body}\n</div>'


def _with_contents(blocks: Sequence[Block], parts: list[str], lang: str) -> list[str]:
    """Insert a table of contents before the first heading. `parts` has the HTML of each block.

    If there are major headings, only those are listed.
    """
    headings = {i: block for i, block in enumerate(blocks) if isinstance(block, Heading)}
    if len(headings) < MIN_HEADINGS_FOR_CONTENTS:
        return parts
    listed = {i: heading for i, heading in headings.items() if heading.major} or headings
    links = "".join(
        f'<li><a href="#s{i}">{escape_html(localise(heading.text, lang))}</a></li>'
        for i, heading in listed.items()
    )
    contents = f"<nav><strong>{localise(Text('Contents'), lang)}</strong><ul>{links}</ul></nav>"
    parts = [f'<a id="s{i}"></a>{part}' if i in listed else part for i, part in enumerate(parts)]
    parts.insert(min(headings), contents)
    return parts


def block_html(block: Block, lang: str) -> str:
    """Return the HTML of one heading, paragraph, chart or table."""
    if isinstance(block, Heading):
        tag = "h1" if block.major else "h2"
        return f"<{tag}>{escape_html(localise(block.text, lang))}</{tag}>"
    if isinstance(block, Paragraph):
        text = "<br>".join(block.lines_of(text_html(block.text, lang)))
        return f'<p class="{block.style}">{text}</p>' if block.style else f"<p>{text}</p>"
    if isinstance(block, Chart):
        caption = f"<figcaption>{escape_html(localise(block.title, lang))}</figcaption>"
        legend = legend_html(block.traces, lang)
        return f"<figure>{caption}\n{as_svg(block, lang)}{legend}</figure>"
    if len(block.columns[0]) > MAX_ROWS and not block.shows_all_rows:
        return _shortened_table_html(block, lang)
    return _table_html(block, lang)


def text_html(value: object, lang: str) -> str:
    """Translate and escape a value. In our own messages, `backquoted` words become <code>."""
    text = escape_html(localise(value, lang))
    if isinstance(value, MarkedNumber):
        note = escape_html(localise(value.note, lang))
        return f'<mark data-sign="{value.sign}" title="{note}">{text}</mark>'
    return re.sub("`(.*?)`", r"<code>\1</code>", text) if _has_backquotes(value) else text


def _has_backquotes(value: object) -> bool:
    """Return whether a message's templates have backquotes. Those in a user's text do not count."""
    return isinstance(value, Text) and (
        "`" in value.template or any(map(_has_backquotes, value.values.values()))
    )


def _shortened_table_html(table: PageTable, lang: str) -> str:
    """Return the first and last rows of a table, and a note on those that are left out."""
    kept = ROWS_KEPT_AT_EACH_END
    columns = [[*cells[:kept], "⋮", *cells[-kept:]] for cells in table.columns]
    note = Text(
        "{count} rows are left out. For the whole table, use {--steps} {setting}.",
        count=len(table.columns[0]) - 2 * kept,
        setting=Setting("format", "csv"),
    )
    return _table_html(PageTable(table.headings, columns), lang) + block_html(Paragraph(note), lang)


def _table_html(table: PageTable, lang: str) -> str:
    columns = [
        _column_html(heading, cells, lang) for heading, cells in zip(table.headings, table.columns)
    ]
    header, *rows = ("<tr>" + "".join(row) + "</tr>" for row in zip(*columns))
    head = f"<thead>{header}</thead>" if any(table.headings) else ""
    element = f"<table>{head}<tbody>\n" + "\n".join(rows) + "</tbody></table>"
    style = "table note" if table.is_note else "table"
    return f'<div class="{style}" tabindex="0">{element}</div>'  # so a keyboard can scroll it


def _column_html(heading: str, cells: Sequence[object], lang: str) -> list[str]:
    """Return the HTML of each cell of a column, with its heading first."""
    texts = [text_html(cell, lang) for cell in cells]
    if is_numeric(cells):
        style = ""
    elif max(map(len, texts), default=0) > MAX_UNWRAPPED_LENGTH:
        style = ' class="long"'
    else:
        style = ' class="words"'
    header = f"<th{style}>{escape_html(localise(heading, lang))}</th>" if heading else "<td></td>"
    return [header, *(f"<td{style}>{text}</td>" for text in texts)]
