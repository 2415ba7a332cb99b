"""The test cases of a conformance run: loading them, generating them and selecting them.

A case is a request (an operation and its input) with the output that is expected. The stored cases
are called vectors, and `golden/vectors/` has one file for each group of them. `--random` adds cases
from random series. `tools/make_vectors.py` generates the vectors with the same functions, so a
change in the order of the random draws here makes the stored files stale.
"""

import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..annex import programs
from ..annex import subroutines as sub
from ..annex.arithmetic import exact, quickbasic
from ..files import golden_path, load_json
from ..limits import require_int, require_one_of
from ..messages import InputError, Setting
from ..numerics.sums import total
from .operations import OPERATIONS, TOLERANCES, Fields, first_difference, reference_output

Request = tuple[str, Fields]  # the name of an operation, and its input

GROUPS = ("core", "refusals", "odd-period", "winters", "smoothers")  # all but "core" are optional
# An operation that is not listed here belongs to "core".
GROUP_OF_OP = {"ses": "smoothers", "holt": "smoothers", "brown": "smoothers", "winters": "winters"}

MAX_RANDOM_SERIES = 1_000
MAX_IMPROVED_PERIOD = 12  # with more seasons, the exact fractions of `improved` grow too long
SHISKIN_WINDOW = 5  # Shiskin's program fits a line to averages of this width, so n must exceed it


class Case(NamedTuple):
    """A request and its expected output. The fields are the keys of a stored vector.

    Attributes:
        id: The operation and the name of the series, such as "1000/st15".
        op: The operation, which is a key of `OPERATIONS`.
        input: The operation's arguments by name.
        output: The expected results by name, or None if the input must be refused.
        single: Whether the case is well enough conditioned to pass in single precision.
    """

    id: str
    op: str
    input: Fields
    output: Fields | None
    single: bool = True


class Selection(NamedTuple):
    """The options of `conform` that decide which cases a run has.

    Attributes:
        only: The operations and case ids to test (--only). If it is empty, all are tested.
        groups: The optional groups to add, or "all" (--group).
        required: The operations that must not be skipped, or "all" (--require).
        single: Whether to leave out the cases that single precision cannot pass.
        fresh: How many random series to make further cases from (--random).
        seed: The seed of those series (--seed).

    >>> [case.id for case in Selection(only=["2500/st15", "1000/st15"]).cases()]
    ['1000/st15', '2500/st15']
    """

    only: Sequence[str] = ()
    groups: Sequence[str] = ()
    required: Sequence[str] = ()
    single: bool = False
    fresh: int = 0
    seed: int = 1

    def cases(self) -> list[Case]:
        """Return the selected cases by operation, and within each from the smallest input up.

        Raises:
            InputError: If `only` or `required` names something that is not among the cases.
        """
        for op in self.required:
            require_one_of("--require", op, (*OPERATIONS, "all"))
        only_ops = [name.partition("/")[0] for name in self.only]
        for op in only_ops:
            require_one_of("--only", op, OPERATIONS)
        groups = _needed_groups(self.groups, [*only_ops, *self.required])
        cases = [
            case
            for group in GROUPS
            for case in stored_cases(group)
            if group in groups or case.id in self.only
        ]
        series_count = require_int("--random", self.fresh, 0, MAX_RANDOM_SERIES)
        cases += random_cases(series_count, self.seed, groups, only_ops or list(OPERATIONS))
        if self.only:
            cases = [case for case in cases if case.op in self.only or case.id in self.only]
        if self.single:
            cases = [case for case in cases if case.single]
        self._require_names_among(cases)
        return sorted(cases, key=lambda case: (op_position(case), input_size(case)))

    def _require_names_among(self, cases: Sequence[Case]) -> None:
        """Raise InputError unless each name in `only` and `required` matches one of the cases."""
        selected_names = {"all", *(case.id for case in cases), *(case.op for case in cases)}
        for name in self.only:
            if name not in selected_names:
                raise InputError(
                    "{--only}: there is no case {name} with these options. {--requests} lists the "
                    "cases",
                    name=name,
                )
        for op in self.required:
            if op not in selected_names:
                raise InputError(
                    "{setting} names an operation that {--only} leaves out. Add it to {--only}, "
                    "or do not require it",
                    setting=Setting("require", op),
                )


def stored_cases(group: str) -> list[Case]:
    """Load the vectors of one group from `golden/vectors/`."""
    return [Case(**case) for case in load_json(golden_path("vectors", f"{group}.json"))["cases"]]


def op_position(case: Case) -> int:
    """Return the place of a case's operation in `OPERATIONS`. Each follows those that it calls."""
    return list(OPERATIONS).index(case.op)


def input_size(case: Case) -> int:
    """Return how many numbers the lists of a case's input hold together."""
    return sum(len(field) for field in case.input.values() if isinstance(field, list))


def _needed_groups(chosen_groups: Sequence[str], ops: Sequence[str]) -> list[str]:
    """Return "core", the chosen groups, and the groups that hold these operations."""
    needed = {"core", *chosen_groups, *(GROUP_OF_OP.get(op, "core") for op in ops)}
    return [group for group in GROUPS if group in needed or "all" in needed]


# Generating cases.


def random_cases(count: int, seed: int, groups: Sequence[str], ops: Sequence[str]) -> list[Case]:
    """Return the cases that `count` random series give for these groups and operations.

    An implementation that only looks up the stored vectors cannot pass them.
    """
    rng = random.Random(seed)
    cases = []
    for number in range(1, count + 1):
        # The first series has an even period, so that even one series tests every operation.
        period = rng.choice([2, 4, 6, 4, 3, 5] if number > 1 else [4])
        n = rng.randint(2 * period + 2, 4 * period + 3)
        x = random_series(rng, period, n, growth=rng.uniform(-0.5, 1.5))
        for group in groups:
            for op, inputs in group_requests(group, rng, x, period):
                if op in ops:
                    cases.append(make_case(f"random-{seed}-{number}", op, inputs))
    return cases


def make_case(series_name: str, op: str, inputs: Fields) -> Case:
    """Make a case from a request, by computing its expected output in exact arithmetic.

    The case counts as fit for single precision if the reference itself, in that precision, comes
    within a tenth of the tolerance.
    """
    expected = reference_output(op, inputs, exact)
    in_single = reference_output(op, inputs, quickbasic)
    difference = first_difference(inputs, expected, in_single, TOLERANCES["single"] / 10)
    return Case(f"{op}/{series_name}", op, inputs, expected, single=difference is None)


def random_series(rng: random.Random, period: int, n: int, growth: float) -> list[float]:
    """Return n values of a line times seasonal factors times noise, rounded to one decimal.

    The line changes by the fraction `growth` from end to end. A series that fails
    `is_clear_of_rescaling_threshold` is drawn again.
    """
    while True:
        level = rng.uniform(50, 900)
        factors = [rng.uniform(0.5, 1.5) for _ in range(period)]
        x = []
        for t in range(n):
            trend = level * (1 + growth * t / n)
            x.append(round(trend * factors[t % period] * rng.uniform(0.85, 1.15), 1))
        if is_clear_of_rescaling_threshold(x, period):
            return x


def is_clear_of_rescaling_threshold(x: list[float], period: int) -> bool:
    """Tell whether a series gives the same results whether or not the factors are always rescaled.

    The BASIC listing does not rescale factors whose sum is within 1e-5 of the period. A port that
    always rescales them is also correct, so no case may tell the two apart. Every sum must
    therefore either equal the period, up to rounding error, or be at least twice that threshold
    from it.
    """
    runs = [programs.traditional(x, period)]
    if len(x) > SHISKIN_WINDOW:
        runs.append(programs.shiskin(x, period))
    lines = [line for run in runs for line in (run.start, run.last.line) if line]
    ratio_lists = [sub.ratios_to_line(x, period, *line) for line in lines]
    ratio_lists.append(
        sub.ratios_to_averages(x, programs.centred_moving_averages(x, period), period)
    )
    distances = [abs(total(ratios) - period) for ratios in ratio_lists]
    return not any(1e-12 < distance < 2 * sub.SUM_TOLERANCE for distance in distances)


def group_requests(group: str, rng: random.Random, x: list[float], period: int) -> list[Request]:
    """Return the requests that one group makes from one series."""
    if group == "core":
        return list(_annex_requests(x, period))
    if group == "odd-period":
        return [("shiskin", {"x": x, "period": period})] if period % 2 else []
    if group == "refusals":
        return []  # its cases are all stored: see tools/make_vectors.py
    requests = _smoothing_requests(rng, x, period)
    return [(op, inputs) for op, inputs in requests if GROUP_OF_OP[op] == group]


def _annex_requests(x: list[float], period: int) -> Iterator[Request]:
    """Yield a request for each subroutine and program that applies to the series.

    A subroutine's input holds the reference's intermediate results, and not the implementation's.
    So a bug in one subroutine does not fail those that merely come after it.
    """
    averages = reference_output("1000", {"x": x, "width": period}, exact)["averages"]
    second = reference_output("1200", {"averages": averages, "width": period}, exact)["averages"]
    line = reference_output("2000", {"averages": second, "period": period}, exact)
    model = reference_output("3000", {"x": x, "period": period, **line}, exact)
    yield "1000", {"x": x, "width": period}
    yield "1200", {"averages": averages, "width": period}
    yield "2500", {"y": averages, "first": period}
    yield "2000", {"averages": second, "period": period}
    yield "3000", {"x": x, "period": period, **line}
    yield "4000", {"x": x, "c": model["c"]}
    yield "5000", {"x": x, **model}
    yield "6000", {"x": x, "period": period, **line}
    yield "7000", {"x": x, "c": model["c"]}
    yield "8400", {"averages": averages, "width": period}
    yield "traditional", {"x": x, "period": period}
    if period <= MAX_IMPROVED_PERIOD:
        yield "improved", {"x": x, "period": period}
    if period % 2 == 0:
        centred = reference_output("8000", {"x": x, "width": period}, exact)["averages"]
        yield "8000", {"x": x, "width": period}
        yield "8200", {"x": x, "averages": centred, "period": period}
        if len(x) > SHISKIN_WINDOW:
            yield "shiskin", {"x": x, "period": period}


def _smoothing_requests(rng: random.Random, x: list[float], period: int) -> list[Request]:
    """Return a request for each smoothing method, with random smoothing parameters.

    The starting level and seasonal values come from the first period of the series.
    """
    alpha, beta, gamma = (round(rng.uniform(0.05, 0.6), 2) for _ in range(3))
    level = round(total(x[:period]) / period, 1)
    ses = {"x": x, "horizon": 2 * period + 1, "alpha": alpha, "level": level}
    brown = ses | {"slope": round(level * rng.uniform(-0.01, 0.03), 2)}
    holt = brown | {"beta": beta, "phi": rng.choice([1, 0.9])}
    form = rng.choice(["multiplicative", "additive"])
    seasonals = [
        round(value - level if form == "additive" else value / level, 3) for value in x[:period]
    ]
    winters = holt | {"gamma": gamma, "seasonal": form, "seasonals": seasonals}
    return [("ses", ses), ("holt", holt), ("brown", brown), ("winters", winters)]
