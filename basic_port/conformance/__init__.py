"""The conformance kit: run the vectors against another implementation, and find its fault."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..messages import Text
from .cases import Case, random_cases, stored_cases
from .comparing import Difference, first_difference
from .ops import OPS
from .session import Session


class Checked(NamedTuple):
    """One case's status: "passed", "failed" or "skipped"."""

    case: Case
    status: str
    reason: str | None = None
    got: Any = None
    difference: Difference | None = None


class Report(NamedTuple):
    """Every case, a failure of the run as a whole, and remarks that fail nothing."""

    cases: list[Checked]
    tolerance: float
    failure: str | None
    remarks: list[str]

    def tally(self, status: str, op: str | None = None) -> int:
        """How many cases, of one op or of all, have a status."""
        return sum(c.status == status and op in (None, c.case.op) for c in self.cases)

    @property
    def divergence(self) -> Checked | None:
        """The smallest failing case of the first op that fails."""
        failed = [checked for checked in self.cases if checked.status == "failed"]
        return min(failed, key=lambda c: _rank(c.case), default=None)

    @property
    def conforms(self) -> bool:
        """Nothing failed, and something was shown to be right."""
        is_shown = any(checked.status == "passed" for checked in self.cases)
        return is_shown and not self.divergence and self.failure is None


def _rank(case: Case) -> tuple[int, int]:
    size = sum(len(value) for value in case.input.values() if isinstance(value, list))
    return list(OPS).index(case.op), size


def select_cases(
    groups: Sequence[str], only: Sequence[str], single: bool, fresh: int, seed: int
) -> list[Case]:
    """The stored cases and the fresh ones, in the programs' order of ops and the smallest first."""
    ops = only or list(OPS)
    cases = [case for group in groups for case in stored_cases(group) if case.op in ops]
    cases += random_cases(fresh, seed, groups, ops)
    usable = [case for case in cases if case.single or not single]
    return sorted(usable, key=_rank)


def conform(
    command: Sequence[str], cases: Sequence[Case], tolerance: float, timeout: float
) -> Report:
    """Run the command on the cases, and check its answers."""
    session = Session(command, timeout)
    session.ask_all(cases)
    remarks: list[str] = []
    if session.noise:
        remarks.append(Text("lines that are no answer were ignored: {lines}", lines=session.noise))
    in_order = [case.id for case in cases if case.id in session.answers]
    if session.failure is None and list(session.answers) != in_order:
        remarks.append(Text("the answers came out of order, which is allowed"))
    return Report(
        [_check(case, session, tolerance) for case in cases], tolerance, session.failure, remarks
    )


def _check(case: Case, session: Session, tolerance: float) -> Checked:
    replies = session.answers.get(case.id, [])
    if not replies:
        return Checked(case, "failed", session.failures.get(case.id, Text("no answer came")))
    if len(replies) > 1:
        return Checked(case, "failed", Text("it was answered {count} times", count=len(replies)))
    reply = replies[0]
    got = reply.get("output")
    if got is None and "skip" in reply and reply.get("error") is None:
        return Checked(case, "skipped")
    if got is None and "error" in reply:
        refusal = Text("it was refused: {words}", words=str(reply["error"])[:200])
        return Checked(case, "failed", refusal) if case.output else Checked(case, "passed")
    if case.output is None:
        return Checked(case, "failed", Text("it should have been refused"), got)
    difference = first_difference(case.input, case.output, got, tolerance)
    if difference is None:
        return Checked(case, "passed")
    key, index, expected, found = difference
    reason = Text(
        "{place} should be {expected}, and is {got}",
        place=key if index is None else f"{key}[{index}]",
        expected=Text("absent") if expected is None else repr(expected),
        got=Text("absent") if found is None else repr(found)[:80],
    )
    return Checked(case, "failed", reason, got, difference)
