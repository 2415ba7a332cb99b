"""The page's HTML as a tree of `Tag`s, and the controls that its screens are made of.

`written` turns a tree into HTML. It translates and escapes every text, and puts plain words in
place of any option or method that a message names.

When a control is used, the scripts send its name and its value to Python, with its `action` if it
has one. See `visit.Event`.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..messages import Text
from ..output.html import text_html
from ..output.language import localise
from ..output.text import escape_html
from .names import in_plain_words
from .visit import Address

VOID_ELEMENTS = ("input", "br")  # they have no closing tag


class Tag(NamedTuple):
    """An HTML element. `written` says what its children can be."""

    name: str
    children: tuple[Any, ...]
    attributes: Mapping[str, Any]


class Html(str):
    """Text that is HTML already. Whoever makes it must have escaped all that came from a user."""

    __slots__ = ()


def tag(name: str, /, *children: Any, **attributes: Any) -> Tag:
    """Return an element. "div.a.b" has the classes a and b, and `data_x` is the attribute data-x.

    An attribute that is None or False is left out.

    >>> written(tag("p.note", "a < b", data_x=1, hidden=True, title=None), "en")
    '<p class="note" data-x="1" hidden>a &lt; b</p>'
    """
    name, *classes = name.split(".")
    named = {key.rstrip("_").replace("_", "-"): value for key, value in attributes.items()}
    return Tag(name, children, {"class": " ".join(classes) or None, **named})


def written(node: Any, lang: str) -> str:
    """Return the HTML of a node.

    A node is a Tag, some Html, a text, a number, a list of nodes, or a function that takes the
    language and returns a node. None and False are nothing, so `condition and tag(…)` is a node.
    """
    if isinstance(node, Tag):
        attributes = "".join(
            f" {key}" if value is True else f' {key}="{_attribute_text(value, lang)}"'
            for key, value in node.attributes.items()
            if value is not None and value is not False
        )
        content = "".join([written(child, lang) for child in node.children])
        end = "" if node.name in VOID_ELEMENTS else f"</{node.name}>"
        return f"<{node.name}{attributes}>{content}{end}"
    if isinstance(node, Html):
        return node
    if type(node) is str:  # not one of our messages, so there is nothing to translate
        return escape_html(node)
    if isinstance(node, list):
        return "".join([written(child, lang) for child in node])
    if node is None or node is False:
        return ""
    if callable(node):
        return written(node(lang), lang)
    return text_html(in_plain_words(node), lang)


def _attribute_text(value: Any, lang: str) -> str:
    is_plain = type(value) is str
    return escape_html(value if is_plain else localise(in_plain_words(value), lang))


def link(label: Any, address: Address, style: str = "", **attributes: Any) -> Tag:
    """Return a link to another screen. `style` is its classes, such as "button.main"."""
    return tag(f"a.{style}" if style else "a", label, href=str(address), **attributes)


def button(label: Any, action: str, value: str = "", style: str = "", **attributes: Any) -> Tag:
    """Return a button that runs an action. The common action "go" takes an address as its value."""
    return tag(
        f"button.{style}" if style else "button",
        label,
        type="button",
        data_action=action,
        value=value,
        **attributes,
    )


def switch(label: str, name: str, choices: Mapping[str, Any], chosen: str, action: str = "") -> Tag:
    """Return a row of buttons, one of which is down. `choices` has the label of each value."""
    buttons = [
        button(words, action, value, name=name, aria_pressed=str(value == chosen).lower())
        for value, words in choices.items()
    ]
    return tag("div.switch", buttons, role="group", aria_label=label)


def labelled(label: Any, control: Any, hint: Any = None) -> Tag:
    """Return a control under its label, with a hint in small print."""
    return tag("label.field", tag("span", label), control, hint and tag("small", hint))


def text_box(name: str, value: str, action: str | None = None, **attributes: Any) -> Tag:
    """Return a box for one line. Numbers are typed in these too, so that a comma will do."""
    return tag(
        "input",
        type="text",
        name=name,
        value=value,
        data_action=action,
        autocomplete="off",
        spellcheck="false",
        **attributes,
    )


def text_area(name: str, value: str, action: str | None = None, **attributes: Any) -> Tag:
    """Return a box for several lines."""
    # HTML drops a line end that follows the opening tag, so one is added for it to drop.
    lines = Html(
        "".join("\n" + "\t".join(map(escape_html, line.split("\t"))) for line in value.split("\n"))
    )
    return tag("textarea", lines, name=name, data_action=action, spellcheck="false", **attributes)


def menu_items(choices: Mapping[str, Any], chosen: str) -> list[Tag]:
    """Return the items of a menu. `choices` has the label of each value."""
    return [
        tag("option", words, value=value, selected=value == chosen)
        for value, words in choices.items()
    ]


def menu(name: str, choices: Mapping[str, Any], chosen: str, action: str | None = None) -> Tag:
    """Return a menu."""
    return tag("select", menu_items(choices, chosen), name=name, data_action=action)


def grouped_menu(
    name: str, groups: Mapping[str, Mapping[str, Any]], chosen: str, action: str
) -> Tag:
    """Return a menu whose items stand under some headings."""
    items = [tag("optgroup", menu_items(own, chosen), label=title) for title, own in groups.items()]
    return tag("select", items, name=name, data_action=action)


def tick_box(name: str, label: Any, is_ticked: bool, action: str | None = None) -> Tag:
    """Return a checkbox. Its value is "on" or ""."""
    box = tag("input", type="checkbox", name=name, checked=is_ticked, data_action=action)
    return tag("label.tick", box, tag("span", label))


def drop_zone(name: str, label: str, action: str, takes_several: bool = False) -> Tag:
    """Return a place to drop files, or to click and choose them."""
    chooser = tag("input", type="file", name=name, data_action=action, multiple=takes_several)
    hint = tag("small", Text("Drop it here, or click to choose"))
    return tag("label.drop", tag("b", label), hint, chooser)


def fold(summary: Any, *content: Any, key: str, is_open: bool = False, style: str = "") -> Tag:
    """Return a part that the user can open and close. It stays so while its `key` is the same."""
    name = f"details.{style}" if style else "details"
    return tag(name, tag("summary", summary), *content, data_key=key, open=is_open)


def command_fold(commands: Iterable[str]) -> Tag:
    """Return the closed fold with the commands that do what a screen shows."""
    lines = [tag("pre", str(command), tabindex=0) for command in commands]
    return fold(Text("Same thing as a command"), lines, key="command", style="command")


def for_screen_readers(text: Any) -> Tag:
    """Return a text that is spoken, but not shown."""
    return tag("span.spoken", text)
