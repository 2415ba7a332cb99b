"""Errors, warnings and questions, with a button for each way forward.

A message carries its ways forward as data: each is an `Offer` of an option and its value. Red is
kept for mistakes. When the user only has to choose, the page asks a plain question.
"""

from collections.abc import Sequence
from typing import Any

from ..messages import ChoiceNeeded, InputError, Offer, Text, offers_in
from ..reader.layout import READ_OPTIONS
from ..reader.suggestions import without_offers
from .glossary import with_terms
from .markup import Tag, button, for_screen_readers, tag
from .names import in_plain_words, setting_name
from .visit import Address


def error_notice(message: str, buttons: Sequence[Tag] = ()) -> Tag:
    """Return a message about a mistake, which a screen reader says at once."""
    return _notice("error", Text("Error:"), message, buttons, role="alert")


def warning_notice(message: str, buttons: Sequence[Tag] = ()) -> Tag:
    """Return a reason to look twice at a result."""
    return _notice("warning", Text("Warning:"), message, buttons)


def plain_notice(message: str, buttons: Sequence[Tag] = ()) -> Tag:
    """Return a remark, or a question with the buttons that answer it."""
    return _notice("plain", "", message, buttons)


def confirmation(question: str, yes: str, action: str, value: str = "") -> Tag:
    """Return a question that is asked before an action discards something."""
    return plain_notice(question, [button(Text("Cancel"), "redraw"), button(yes, action, value)])


def _notice(kind: str, spoken: str, message: str, buttons: Sequence[Tag], **attributes: Any) -> Tag:
    return tag(
        f"div.notice.{kind}",
        for_screen_readers(spoken) if spoken else None,
        tag("p.clause" if spoken else "p", with_terms(message)),  # an error begins in lower case
        tag("div.buttons", list(buttons)) if buttons else None,
        data_key=kind,
        **attributes,
    )


def offer_buttons(message: str, address: Address, method: str = "") -> list[Tag]:
    """Return a button for each of a message's ways forward. `address` is one of Explore's."""
    return [
        button(setting_name(offer, method), "go", str(_following(offer, address)))
        for offer in offers_in(message)
    ]


def _following(offer: Offer, address: Address) -> Address:
    """Return the address at which an offer has been taken."""
    name, text = offer.keyword, "on" if offer.value is True else str(offer.value)
    if name == "method":  # the old method's settings would not suit the new one
        kept = {key: value for key, value in address.query.items() if key in READ_OPTIONS}
        return Address(address.path, kept | {name: text})
    if name in READ_OPTIONS and READ_OPTIONS[name].kind == "repeated":
        text = f"{address.query.get(name, '')}\n{text}".strip()
    return address.with_query(**{name: text})


def advice_notice(message: str, address: Address, method: str = "", is_error: bool = False) -> Tag:
    """Return an error or a warning, with buttons in place of the sentences that advise options."""
    words = in_plain_words(without_offers(message), method)
    notice = error_notice if is_error else warning_notice
    return notice(words, offer_buttons(message, address, method))


def problem_notice(error: InputError, address: Address, method: str = "") -> Tag:
    """Return a question if the user only has to choose, and otherwise an error."""
    if isinstance(error, ChoiceNeeded):
        return plain_notice(error.question, offer_buttons(error.text, address))
    return advice_notice(error.text, address, method, is_error=True)
