"""Showing a report's blocks inside a screen: its headings, paragraphs, tables and charts.

`output/html.py` writes the same blocks as a document of their own. Here they get plain names, terms
that explain themselves, and marked numbers that answer to a click.
"""

import html
import json
from collections.abc import Iterable, Sequence
from typing import Any

from ..messages import MarkedNumber, Text
from ..output.html import MAX_ROWS, MAX_UNWRAPPED_LENGTH, ROWS_KEPT_AT_EACH_END
from ..output.page import Block, Chart, Heading, PageTable, Paragraph
from ..output.svg import as_svg, legend_html, tooltip_texts
from ..output.text import is_numeric
from .glossary import popover, with_terms
from .markup import Html, Tag, command_fold, for_screen_readers, tag
from .names import in_plain_words
from .typesetting import formula_lines


def block_tags(blocks: Iterable[Block], heading: str = "h2") -> list[Tag]:
    """Return some blocks as tags. Their commands are gathered in one closed fold at the end."""
    tags, commands = [], []
    for number, block in enumerate(blocks):
        if isinstance(block, Heading):
            tags.append(tag(heading, block.text))
        elif isinstance(block, Chart):
            tags.append(figure(block))
        elif isinstance(block, PageTable):
            tags.append(table(block, f"table{number}"))
        elif block.style == "command":
            commands.append(block.text)
        else:
            tags.append(_paragraph(block))
    return [*tags, command_fold(commands)] if commands else tags


def _paragraph(paragraph: Paragraph) -> Tag:
    if paragraph.style in ("formula", "worked"):
        return formula_lines([paragraph.text], paragraph.style)
    return tag(f"p.{paragraph.style}" if paragraph.style else "p", with_terms(paragraph.text))


def figure(chart: Chart, key: str | None = None) -> Tag:
    """Return a chart with its title and its legend. A new `key` starts its animation again."""
    traces = [trace._replace(name=in_plain_words(trace.name)) for trace in chart.traces]
    plain = chart._replace(title=in_plain_words(chart.title), traces=traces)

    def drawing(lang: str) -> Html:
        # `static/tooltips.js` shows these. As SVG, as in a report, they would slow every screen.
        tooltips = html.escape(
            json.dumps(tooltip_texts(plain, lang), ensure_ascii=False), quote=False
        ).replace("'", "&#39;")
        svg = as_svg(plain, lang, has_tooltips=False)
        return Html(f"<div data-tooltips='{tooltips}'>{svg}</div>{legend_html(traces, lang)}")

    return tag("figure", tag("figcaption", chart.title), drawing, data_key=key)


def scrolling(element: Any, label: Any, style: str = "") -> Tag:
    """Return a table in a box that scrolls, which the keyboard can reach."""
    name = f"div.table.{style}" if style else "div.table"
    return tag(name, element, tabindex=0, role="group", aria_label=label)


def table(source: PageTable, name: str = "") -> Tag:
    """Return a table. A cell may be a Tag. `name` must differ among tables with marked numbers."""
    columns: Sequence[Sequence[Any]] = source.columns
    if len(columns[0]) > MAX_ROWS and not source.shows_all_rows:
        kept = ROWS_KEPT_AT_EACH_END
        columns = [[*cells[:kept], "⋮", *cells[-kept:]] for cells in columns]
    styles = [_alignment(cells) for cells in columns]
    headings = [
        tag(f"th{style}", with_terms(heading), scope="col") if heading else tag("td")
        for heading, style in zip(source.headings, styles)
    ]
    rows = [
        tag(
            "tr",
            [
                tag(f"td{style}", _cell(cell, f"{name}-{row}-{column}"))
                for column, (cell, style) in enumerate(zip(cells, styles))
            ],
        )
        for row, cells in enumerate(zip(*columns))
    ]
    head = any(source.headings) and tag("thead", tag("tr", headings))
    return scrolling(
        tag("table", head, tag("tbody", rows)), Text("Table"), "note" if source.is_note else ""
    )


def _alignment(cells: Sequence[Any]) -> str:
    """Return a column's class: none for numbers, and one for words that says whether they wrap."""
    if is_numeric(cells):
        return ""
    is_long = any(isinstance(cell, str) and len(cell) > MAX_UNWRAPPED_LENGTH for cell in cells)
    return ".long" if is_long else ".words"


def _cell(cell: Any, name: str) -> Any:
    if not isinstance(cell, MarkedNumber):
        return cell
    number = Text("{number}", number=cell)  # as a message's value, it is written without its mark
    label = [
        tag("sup", cell.sign, aria_hidden="true"),
        number,
        for_screen_readers(Text(", which differs from ours")),
    ]
    return [
        tag("button.differs", label, type="button", popovertarget=name),
        popover(name, Text("Why this number differs"), tag("p", cell.note)),
    ]
