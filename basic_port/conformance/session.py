"""Ask the other program every case, and keep going when it crashes or hangs on some."""

import json
import re
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from threading import Event
from typing import Any

from ..messages import Text
from .cases import Case
from .process import Outcome, run_once

KINDS = ("output", "error", "skip")


class Session:
    """Each case's answers, the failure of each case that has none, and what else was seen."""

    def __init__(self, command: Sequence[str], timeout: float) -> None:
        self.command, self.timeout = command, timeout
        self.answers: dict[str, list[dict[str, Any]]] = {}
        self.failures: dict[str, Text] = {}
        self.failure: Text | None = None  # of the run that was given every case
        self.noise: list[str] = []
        self._stop = Event()

    def ask_all(self, cases: Sequence[Case]) -> None:
        """One run is enough for a sound program. Otherwise each op gets runs of its own."""
        self.failure = self._ask(cases, self.timeout).failure
        if self.failure is None:
            return
        ops = dict.fromkeys(case.op for case in self._unanswered(cases))
        batches = [[case for case in cases if case.op == op] for op in ops]
        with ThreadPoolExecutor(len(batches) or 1) as pool:  # so that the time limits overlap
            try:
                list(pool.map(self._ask_again, batches))
            finally:
                self._stop.set()

    def _unanswered(self, cases: Sequence[Case]) -> list[Case]:
        return [case for case in cases if case.id not in self.answers]

    def _ask_again(self, cases: Sequence[Case]) -> None:
        """Ask for one op, and then case by case: a crash may lose answers that were not flushed."""
        outcome = self._ask(self._unanswered(cases), self.timeout)
        if outcome.failure is None:
            return
        is_hopeless = outcome.timed_out and not self.answers  # it hangs whatever it is asked
        deadline = time.monotonic() + (0 if is_hopeless else self.timeout)
        for case in self._unanswered(cases):
            seconds = min(deadline - time.monotonic(), self.timeout / 2)
            has_time = seconds > 0 and not self._stop.is_set()
            alone = self._ask([case], seconds) if has_time else outcome
            failure = outcome.failure if alone.timed_out else alone.failure
            if failure and case.id not in self.answers:
                self.failures[case.id] = failure

    def _ask(self, cases: Sequence[Case], seconds: float) -> Outcome:
        requests = "".join(
            json.dumps({"id": c.id, "op": c.op, "input": c.input}) + "\n" for c in cases
        )
        outcome = run_once(self.command, requests.encode(), seconds, self._stop)
        asked = {case.id for case in cases}
        text = outcome.output.decode("utf-8-sig", "replace")
        noise = [line[0] for line in islice(re.finditer(r"(?m)^[ \t]*[^{\s].*", text), 3)]
        for line in re.findall(r'(?m)^[ \t]*\{.*"id".*', text):
            reply = _parsed(line)
            if reply is not None and reply["id"] in asked:
                self.answers.setdefault(reply["id"], []).append(reply)
            else:
                noise.append(line)
        self.noise = [*self.noise, *(line.strip()[:80] for line in noise)][:3]
        return outcome


def _parsed(line: str) -> dict[str, Any] | None:
    """An answer, or None for noise. NaN and infinity are kept as text, which equals no number."""
    if line.count("[") + line.count("{") > 100:
        return None
    try:
        reply = json.loads(line, parse_constant=str, parse_float=_finite, parse_int=_finite)
    except ValueError:
        return None
    is_answer = isinstance(reply.get("id"), str) and any(kind in reply for kind in KINDS)
    return reply if is_answer else None


def _finite(text: str) -> float | str:
    return float(text) if abs(float(text)) < float("inf") else text[:20]
