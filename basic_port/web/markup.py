"""HTML as a tree, in which every text is translated and escaped."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from ..rendering.html import block_html, words_html
from ..rendering.language import say
from ..rendering.page import Block, Heading, Page
from ..rendering.text import markup

VOID = ("input", "br")


class Tag(NamedTuple):
    """An element. A child is a Tag, a page's Block, a text, a list of these, or None."""

    name: str
    children: tuple[Any, ...]
    attributes: Mapping[str, Any]


def tag(name: str, /, *children: Any, **attributes: Any) -> Tag:
    """An element. `div.a.b` has the classes a and b, and `data_x` is the attribute data-x.

    >>> written(tag("p.note", "a < b", data_x=1, hidden=True, title=None), "en")
    '<p class="note" data-x="1" hidden>a &lt; b</p>'
    """
    name, *classes = name.split(".")
    named = {key.rstrip("_").replace("_", "-"): value for key, value in attributes.items()}
    return Tag(name, children, {"class": " ".join(classes) or None, **named})


def titled(page: Page) -> list[Block]:
    """A page inside another, under its title."""
    return [Heading(page.title), *page.blocks]


def written(node: Any, lang: str) -> str:
    """The HTML of a node."""
    if isinstance(node, Tag):
        attributes = "".join(
            f" {key}" if value is True else f' {key}="{markup(say(value, lang))}"'
            for key, value in node.attributes.items()
            if value is not None and value is not False
        )
        end = "" if node.name in VOID else f"</{node.name}>"
        return f"<{node.name}{attributes}>{written(list(node.children), lang)}{end}"
    if isinstance(node, Block):
        return block_html(node, lang)
    if isinstance(node, list):
        return "".join(written(child, lang) for child in node)
    return words_html(node, lang)
