"""A user of the web page who needs no browser. It sends Python the scripts' own requests."""

import json
import re
import tempfile
from html import unescape
from pathlib import Path

from basic_port.web.exchange import respond

# What must not be visible outside a fold for commands or code: a flag, a key, or a method's id.
JARGON = re.compile(
    r"--[a-z]|[a-z0-9]\[\d+\]|[a-z]_[a-z]|`|\b(first|final|start)\.[a-z]|\.(py|json)\b"
    r"|\b(ses|holt|winters|brown|chow|shiskin|gompertz|quickbasic|modified-exponential)\b"
)


def text_of(html):
    """Return the words of some HTML, without its code and its hidden cards."""
    html = re.sub(r'(?s)<pre.*?</pre>|<div class="popover".*?</div>', "", html)
    html = re.sub(r'<span class="spoken">.*?</span>', "", html)
    html = re.sub(r"</(p|td|th|li|h\d|option|div|small|text|label|summary)>", " ", html)
    return " ".join(unescape(re.sub(r"<[^>]*>", "", html)).split())


class PageUser:
    """One browser. Each method makes a request and returns the user, so calls can be chained."""

    def __init__(self, address="#", lang="en", course=None):
        self._folder = tempfile.TemporaryDirectory()
        self.folder, self.lang = Path(self._folder.name), lang
        self.course = course  # what a learning platform has told a SCORM package
        self.go(address)

    def _ask(self, address, event):
        request = {"address": address, "lang": self.lang, "event": event, "course": self.course}
        self.reply = json.loads(respond(json.dumps(request), str(self.folder)))
        self.address, self.html = self.reply["address"], self.reply["html"]
        return self

    def go(self, address):
        return self._ask(address, {})

    def reload(self):
        return self.go(self.address)

    def use(self, action="", name="", value="", files=(), previous=""):
        uploads = [str(Path(path).absolute()) for path in files]
        event = {"action": action, "name": name, "value": value, "previous": previous}
        return self._ask(self.address, event | {"uploads": uploads})

    def elements(self, kind):
        """Return the attributes of each element of a kind, with its words under "text"."""
        pattern = rf"(?s)<{kind}( [^>]*)?>" + ("()" if kind == "input" else rf"(.*?)</{kind}>")
        return [
            {name: unescape(value) for name, value in re.findall(r'([\w-]+)(?:="(.*?)")?', tag)}
            | {"text": text_of(content)}
            for tag, content in re.findall(pattern, self.html.partition("<main>")[2])
        ]

    def press(self, words):
        """Press the first button or link that has just these words, or else that holds them."""
        controls = self.elements("button") + self.elements("a")
        exact = [each for each in controls if each["text"] == words]
        control = (exact or [each for each in controls if words in each["text"]])[0]
        if "href" in control:
            return self.go(control["href"])
        assert "disabled" not in control
        return self.use(control.get("data-action", ""), control.get("name", ""), control["value"])

    def control(self, name):
        """Return the attributes of the box or the menu that has a name."""
        controls = self.elements("input") + self.elements("select") + self.elements("textarea")
        return next(each for each in controls if each.get("name") == name)

    def fill(self, name, value):
        return self.use(self.control(name).get("data-action", ""), name, value)

    def drop(self, name, *files):
        return self.use(self.control(name)["data-action"], name, files=files)

    @property
    def text(self):
        return text_of(self.html)

    def notices(self, kind):
        """Return the message of each notice of a kind: "error", "warning", "plain" or "good"."""
        messages = re.findall(rf'class="notice {kind}".*?<p[^>]*>(.*?)</p>', self.html)
        return list(map(text_of, messages))

    @property
    def download(self):
        """The content of the one file that the last request handed over."""
        assert len(self.reply["downloads"]) == 1, self.notices("error")
        return (self.folder / "downloads/0").read_bytes()
