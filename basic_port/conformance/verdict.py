"""Judging an implementation's answers, and guessing the bug behind the wrong ones.

`judge_answers` passes, fails or skips each case, and returns a `Report` for `report.py` to write.
`likely_bug` then imitates the bugs that ports commonly have, and names one only if it reproduces
the implementation's own numbers.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, repeat
from typing import Any, NamedTuple

from ..annex import subroutines as sub
from ..messages import Text
from ..methods.seasonal_models import rotated, season_means
from ..worked.mistakes import (
    LINE_NOT_RESCALED,
    MEAN_OF_RATIOS,
    NO_SHIFT,
    NOT_NORMALISED,
    SEASONS_OFF,
    TIME_FROM_ZERO,
)
from .cases import Case, input_size, op_position
from .operations import (
    TOLERANCES,
    Difference,
    Fields,
    first_difference,
    has_decimal_commas,
    reference_output,
)
from .protocol import DECIMAL_COMMA_ADVICE, Replies

# The formats that might have cut an answer short: 1 to 12 significant digits, or as many decimals.
SHORT_FORMATS = [f".{digits}{kind}" for digits in range(1, 13) for kind in "gf"]


class CaseResult(NamedTuple):
    """The verdict on one case.

    Attributes:
        case: The case that was judged.
        status: "passed", "failed" or "skipped".
        reason: Why the case failed.
        got: The implementation's output, if it gave one.
        difference: The first wrong number, if that is why the case failed.
    """

    case: Case
    status: str
    reason: str | None = None
    got: Any = None
    difference: Difference | None = None


class Report(NamedTuple):
    """The verdict on a whole run.

    Attributes:
        results: The verdict on each case.
        tolerance: The relative tolerance that was applied.
        replies: What came back from the implementation.
        required: The operations that must not be skipped, or "all".
        precision: "double" or "single". It decides which tolerance is the usual one.
    """

    results: list[CaseResult]
    tolerance: float
    replies: Replies
    required: Sequence[str]
    precision: str

    @property
    def conforms(self) -> bool:
        """Whether no case failed, and the run as a whole has no `problem`."""
        return not self.tally("failed") and self.problem is None

    @property
    def problem(self) -> Text | None:
        """Why the run fails as a whole, whatever its single cases show, or None."""
        replies = self.replies
        if replies.parse_error:
            return Text("The answers cannot be parsed: {reason}", reason=replies.parse_error)
        if replies.run_failure:
            return Text("The run with all the cases failed: {reason}", reason=replies.run_failure)
        if not replies.answers:
            return Text("No case passed: {reason}", reason=self.results[0].reason)
        missing_ops = [
            op for op in self.skipped_ops if op in self.required or "all" in self.required
        ]
        if missing_ops:
            return Text("Required, but skipped: {ops}.", ops=missing_ops)
        return None if self.tally("passed") else Text("No case passed.")

    @property
    def first_divergence(self) -> CaseResult | None:
        """The failed case that is best to debug first, or None.

        It is the smallest failed case of the first operation that fails. A case with a wrong number
        is preferred to one that failed in another way, such as a crash.
        """
        replies = self.replies
        if replies.parse_error or not (replies.answers or replies.run_failure):
            return None  # nothing is known about the arithmetic, so no operation is blamed

        def debugging_order(result: CaseResult) -> tuple[int, bool, int]:
            return op_position(result.case), result.difference is None, input_size(result.case)

        failed = [result for result in self.results if result.status == "failed"]
        return min(failed, key=debugging_order, default=None)

    @property
    def has_loose_tolerance(self) -> bool:
        """Whether the tolerance is looser than the usual one for the precision."""
        return self.tolerance > TOLERANCES[self.precision]

    @property
    def warnings(self) -> list[str]:
        """What a reader should know about the run, though it does not change the verdict."""
        if not self.has_loose_tolerance:
            return self.replies.notes
        warning = Text(
            "the tolerance of {tolerance} is looser than the usual {usual}, so a wrong formula "
            "may pass",
            tolerance=self.tolerance,
            usual=TOLERANCES[self.precision],
        )
        return [warning, *self.replies.notes]

    @property
    def ops(self) -> list[str]:
        """The operations that the run has cases for."""
        return list(dict.fromkeys(result.case.op for result in self.results))

    @property
    def skipped_ops(self) -> list[str]:
        """The operations of which the implementation skipped every case."""
        return [op for op in self.ops if self.tally("skipped", op)]

    @property
    def tested_ops(self) -> list[str]:
        """The operations that the implementation did not skip."""
        return [op for op in self.ops if not self.tally("skipped", op)]

    def tally(self, status: str, op: str | None = None) -> int:
        """Count the cases that have a status, in one operation or, by default, in all."""
        return sum(
            result.status == status and op in (None, result.case.op) for result in self.results
        )


def judge_answers(
    cases: Sequence[Case],
    replies: Replies,
    tolerance: float,
    required: Sequence[str] = (),
    precision: str = "double",
) -> Report:
    """Judge the answer to each case. `Report` describes the arguments.

    An operation may be skipped only as a whole. Otherwise an implementation could pass by skipping
    the cases that it gets wrong.

    >>> case = Case("1000/a", "1000", {"x": [2, 4, 6], "width": 2}, {"averages": [3, 5]})
    >>> replies = Replies({"1000/a": [{"output": {"averages": [3, 6]}}]})
    >>> report = judge_answers([case], replies, 1e-9)
    >>> report.conforms, report.first_divergence.reason
    (False, 'averages[1] should be 5, and is 6')
    """
    results = [_judge_case(case, replies, tolerance) for case in cases]
    attempted_ops = {result.case.op for result in results if result.status != "skipped"}
    for i, result in enumerate(results):
        if result.status == "skipped" and result.case.op in attempted_ops:
            reason = Text("the case was skipped, though other cases of its operation were not")
            results[i] = CaseResult(result.case, "failed", reason)
    return Report(results, tolerance, replies, required, precision)


def _judge_case(case: Case, replies: Replies, tolerance: float) -> CaseResult:
    def failed(reason: Text, got: Any = None) -> CaseResult:
        return CaseResult(case, "failed", reason, got)

    answers = replies.answers.get(case.id, [])
    if not answers:
        if replies.parse_error:
            return failed(Text("no answer to this case could be parsed"))
        return failed(replies.missing_reasons.get(case.id, Text("no answer came")))
    if len(answers) > 1:
        return failed(Text("the case was answered {count} times", count=len(answers)))

    answer = answers[0]
    output, error = answer.get("output"), answer.get("error")
    if output is not None:
        if case.output is None:
            return failed(Text("the input should have been refused"), output)
        return _judge_output(case, case.output, output, tolerance)
    if error is None and answer.get("skip"):
        return CaseResult(case, "skipped")
    if error in (None, False):
        return failed(Text('the answer has no "output", no "error" and no "skip": true'))
    if case.output:
        return failed(Text("a valid input was refused: {error}", error=str(error)[:200]))
    return CaseResult(case, "passed")  # the input had to be refused, and it was


def _judge_output(case: Case, expected: Fields, got: Any, tolerance: float) -> CaseResult:
    difference = first_difference(case.input, expected, got, tolerance)
    if difference is None:
        return CaseResult(case, "passed", got=got)
    key, position, expected_number, got_number = difference
    reason = Text(
        "{place} should be {expected}, and is {got}",
        place=key if position is None else f"{key}[{position}]",
        expected=Text("absent") if expected_number is None else repr(expected_number),
        got=Text("absent") if got_number is None else repr(got_number)[:80],
    )
    if has_decimal_commas(difference, expected, got):
        reason = Text("{problem}. {advice}", problem=reason, advice=DECIMAL_COMMA_ADVICE)
    return CaseResult(case, "failed", reason, got, difference)


# Recognising common bugs.


def likely_bug(report: Report) -> Text | None:
    """Return a common bug that explains the answers of the first failing operation, or None."""
    divergence = report.first_divergence
    if not (divergence and divergence.difference and divergence.got):
        return None
    answered = [
        result
        for result in report.results
        if result.case.op == divergence.case.op and result.got and result.case.output
    ]
    wrong = [result for result in answered if result.difference]
    if _have_too_few_digits(wrong, report.tolerance):
        return Text("too few digits are printed: print 17, as with %.17g")
    if _are_right_in_single_precision(wrong):
        return Text(
            "the program computes in single precision. If that is intended, give {--precision} "
            "single"
        )
    # A bug must explain the answers that passed as well as the wrong ones.
    bugs_by_case = [_bugs_that_explain(result, report.tolerance) for result in answered]
    return next((bug for bug in bugs_by_case[0] if all(bug in bugs for bugs in bugs_by_case)), None)


def _answer_matches(result: CaseResult, output: Fields, tolerance: float) -> bool:
    """Tell whether the implementation's answer to a case equals `output`, within the tolerance."""
    return first_difference(result.case.input, output, result.got, tolerance) is None


def _are_right_in_single_precision(results: Sequence[CaseResult]) -> bool:
    """Tell whether all the well-conditioned cases are as accurate as single precision would be."""
    well_conditioned = [result for result in results if result.case.single]
    return bool(well_conditioned) and all(
        _answer_matches(result, result.case.output or {}, TOLERANCES["single"] / 10)
        for result in well_conditioned
    )


def _have_too_few_digits(results: Sequence[CaseResult], tolerance: float) -> bool:
    """Tell whether one of the SHORT_FORMATS turns every expected output into the answer given."""
    return any(
        all(_is_expected_but_rounded(result, number_format, tolerance) for result in results)
        for number_format in SHORT_FORMATS
    )


def _is_expected_but_rounded(result: CaseResult, number_format: str, tolerance: float) -> bool:
    def rounded(expected: Any, got: Any) -> Any:
        if isinstance(expected, list):
            got_items = chain(got if isinstance(got, list) else [got], repeat(None))
            return [rounded(item, got_item) for item, got_item in zip(expected, got_items)]
        # A tie may be rounded either way, so try the number a little larger and a little smaller.
        roundings = [
            float(format(expected * (1 + step), number_format)) for step in (1e-12, -1e-12)
        ]
        return got if got in roundings else roundings[0]

    got_fields = result.got if isinstance(result.got, dict) else {}
    expected_fields = result.case.output or {}
    output = {key: rounded(value, got_fields.get(key)) for key, value in expected_fields.items()}
    return _answer_matches(result, output, tolerance)


def _bugs_that_explain(result: CaseResult, tolerance: float) -> list[Text]:
    case = result.case
    candidates = _buggy_outputs(case.op, case.input, case.output or {})
    return [bug for bug, output in candidates if _answer_matches(result, output, tolerance)]


def _buggy_outputs(op: str, inputs: Fields, expected: Fields) -> Iterator[tuple[Text, Fields]]:
    """Yield the description of each common bug of an operation, with the output that it gives."""
    if "a" in inputs:  # with time counted from 0, the input line is taken for a + b·(t − 1)
        output = reference_output(op, inputs | {"a": inputs["a"] - inputs["b"]})
        yield TIME_FROM_ZERO, _with_time_from_zero(output)
    yield TIME_FROM_ZERO, _with_time_from_zero(expected)
    if op == "2500":
        output = reference_output(op, inputs | {"first": 1})
        yield Text("`first` is ignored, and time is counted from 1"), output
    if op in ("2000", "8400"):
        first = 2 * inputs["period"] - 1 if op == "2000" else inputs["width"]
        yield NO_SHIFT, sub.regression_line(inputs["averages"], first)._asdict()
    if op == "3000":
        x, period, a, b = (inputs[name] for name in ("x", "period", "a", "b"))
        not_normalised = sub.Model(a, b, sub.ratios_to_line(x, period, a, b))
        ratios = [value / (a + b * t) for t, value in enumerate(x, 1)]
        from_mean_ratios = sub.Model(a, b, season_means(ratios, period))
        yield NOT_NORMALISED, not_normalised._asdict()
        yield LINE_NOT_RESCALED, {"a": a, "b": b, "c": expected["c"]}
        yield MEAN_OF_RATIOS, sub.normalised(from_mean_ratios)._asdict()
    if op == "6000":
        unconstrained, _ = sub.unconstrained_factors(**inputs)
        yield NOT_NORMALISED, {"c": unconstrained}
    if op == "8200":
        yield NOT_NORMALISED, {"c": sub.ratios_to_averages(**inputs)}
    for offset in (1, -1):
        if "c" in inputs:
            yield SEASONS_OFF, reference_output(op, inputs | {"c": rotated(inputs["c"], offset)})
        elif "c" in expected:
            yield SEASONS_OFF, expected | {"c": rotated(expected["c"], offset)}


def _with_time_from_zero(output: Fields) -> Fields:
    """Rewrite an output's line, if it has one, for a time scale that starts at 0."""
    return output | {"a": output["a"] + output["b"]} if "a" in output else output
