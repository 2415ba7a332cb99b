"""The one function that the page's worker calls."""

import base64
import json
from importlib import import_module

from ..progress import Progress, unwatched
from ..rendering.language import say
from .exchange import Form, Reply
from .markup import written


def respond(request: str, progress: Progress = unwatched) -> str:
    """Answer a part's form. Both are JSON. Like a command, a part is loaded when it is chosen."""
    asked = json.loads(request)
    lang, part = asked["lang"], import_module(f".parts.{asked['part']}", __package__)
    reply: Reply = part.answer(Form(asked["fields"], lang, asked["action"], progress))
    return json.dumps(
        {
            "regions": {name: written(node, lang) for name, node in reply.regions.items()},
            "hints": {name: say(hint, lang) for name, hint in reply.hints.items()},
            "files": {name: base64.b64encode(data).decode() for name, data in reply.files.items()},
            "saved": reply.saved,
        }
    )
