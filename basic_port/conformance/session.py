"""Ask the other program every case, and keep going when it crashes or hangs on some."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import Any

from ..messages import Text
from .cases import Case
from .json_lines import SHOWN_NOISE, read_output, request_lines
from .process import Outcome, run_once
from .replies import Replies


def ask(command: Sequence[str], cases: Sequence[Case], timeout: float) -> Replies:
    """Run the command on the cases."""
    session = Session(command, timeout)
    session.ask_all(cases)
    found = Replies(session.answers, session.failures, session.failure, session.unreadable)
    if session.noise and not found.unreadable:
        found.remarks.append(
            Text("lines that are no answer were ignored: {lines}", lines=session.noise)
        )
    in_order = [case.id for case in cases if case.id in found.answers]
    if found.failure is None and list(found.answers) != in_order:
        found.remarks.append(Text("the answers came out of order, which is allowed"))
    return found


class Session:
    """Each case's answers, the failure of each case that has none, and what else was seen."""

    def __init__(self, command: Sequence[str], timeout: float) -> None:
        self.command, self.timeout = command, timeout
        self.answers: dict[str, list[dict[str, Any]]] = {}
        self.failures: dict[str, Text] = {}
        self.failure: Text | None = None  # of the run that was given every case
        self.unreadable: Text | None = None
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
        outcome = run_once(self.command, request_lines(cases), seconds, self._stop)
        output = read_output(outcome.output, {case.id for case in cases})
        for reply in output.answers:
            self.answers.setdefault(reply["id"], []).append(reply)
        self.noise = [*self.noise, *output.noise][:SHOWN_NOISE]
        if outcome.failure is None and self._unanswered(cases):  # a crash may cut a line short
            self.unreadable = self.unreadable or output.fault
            if outcome.words:
                reason = Text("no answer came, and it wrote: {words}", words=outcome.words)
                self.failures |= {case.id: reason for case in self._unanswered(cases)}
        return outcome
