"""Which cases a run has."""

from collections.abc import Sequence
from typing import NamedTuple

from ..limits import choice, whole
from ..messages import InputError
from .cases import GROUPS, Case, groups_for, random_cases, stored_cases
from .ops import OPS

MAX_RANDOM = 1_000


class Selection(NamedTuple):
    """`only` holds ops and cases' ids, and `required` ops or "all"."""

    only: Sequence[str] = ()
    groups: Sequence[str] = ()
    required: Sequence[str] = ()
    single: bool = False
    fresh: int = 0
    seed: int = 1

    def cases(self) -> list[Case]:
        """The stored cases and the fresh ones, by op and from the smallest up."""
        for op in self.required:
            choice("--require", op, (*OPS, "all"))
        ops = [name.partition("/")[0] for name in self.only]
        for op in ops:
            choice("--only", op, OPS)
        groups = groups_for(self.groups, [*ops, *self.required])
        every = [
            case
            for group in GROUPS
            for case in stored_cases(group)
            if group in groups or case.id in self.only
        ]
        every += random_cases(
            whole("--random", self.fresh, 0, MAX_RANDOM), self.seed, groups, ops or list(OPS)
        )
        wanted = [c for c in every if not self.only or c.op in self.only or c.id in self.only]
        cases = [case for case in wanted if case.single or not self.single]
        self._check(cases)
        return sorted(cases, key=rank)

    def _check(self, cases: Sequence[Case]) -> None:
        known = {"all", *(case.id for case in cases), *(case.op for case in cases)}
        for name in self.only:
            if name not in known:
                raise InputError(
                    "--only: there is no case {name} with these options. --requests lists the "
                    "cases",
                    name=name,
                )
        for op in self.required:
            if op not in known:
                raise InputError("--require {op} is left out by --only", op=op)


def rank(case: Case) -> tuple[int, int]:
    """The place of the case's op among the programs' calls, and then its size."""
    size = sum(len(value) for value in case.input.values() if isinstance(value, list))
    return list(OPS).index(case.op), size
