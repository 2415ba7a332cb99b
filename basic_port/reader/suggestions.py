"""Build the reader's messages: a problem, the lines where it is, and advice on what to do.

The advice is a sentence that usually offers an option, such as `--decimal comma`. A refusal is
one short sentence of cause, and then at most three offers, the likeliest first.
"""

from collections.abc import Sequence
from functools import reduce

from ..messages import InputError, Text, offers_in, values_in

MAX_OFFERS = 50  # a longer list of alternatives is cut short
MAX_SHOWN_OFFERS = 3  # how many of them a sentence spells out


class ProblemWithAdvice(Text):
    """A message that states a problem and then what to do. `without_advice` can take it apart."""


def with_advice(problem: Text, *advice: str) -> Text:
    """Append each piece of advice to a problem as a new sentence. Empty advice is skipped.

    >>> with_advice(Text("the file is empty"), "", Text("Correct the cell"))
    'the file is empty. Correct the cell'
    """
    for sentence in filter(None, advice):
        problem = ProblemWithAdvice("{problem}. {advice}", problem=problem, advice=sentence)
    return problem


def error_with_advice(problem: Text, *advice: str) -> InputError:
    """Return an InputError that states a problem, and then each piece of advice."""
    return InputError(with_advice(problem, *advice))


def without_advice(message: str) -> str:
    """Return only a message's problem. A pandas index is read with no options to advise."""
    while isinstance(message, ProblemWithAdvice):
        message = message.values["problem"]
    return message


def without_offers(message: str) -> str:
    """Return a message without the advice that offers an option, which the page shows as buttons.

    >>> from ..messages import Offer
    >>> advice = Text("Mend it"), if_wrong(Offer("fill", True))
    >>> without_offers(with_advice(Text("bad cell"), *advice))
    'bad cell. Mend it'
    """
    if not isinstance(message, ProblemWithAdvice):
        return message
    problem, advice = without_offers(message.values["problem"]), message.values["advice"]
    return problem if offers_in(advice) else with_advice(Text("{problem}", problem=problem), advice)


def lines_named_in(message: str) -> set[int]:
    """Return the lines of the file that a message is about. Each is a value named "line".

    >>> sorted(lines_named_in(Text("bad cells in {lines}", lines=lines_text([4, 7]))))
    [4, 7]
    """
    return {value for name, value in values_in(message) if name == "line"}


def if_wrong(offer: str) -> Text:
    """Return the advice that follows a guess: the option to give if the guess is wrong."""
    return Text("If that is wrong, give {offer}", offer=offer)


def join_with_or(offers: Sequence[str]) -> str:
    """Join alternatives with "or". A comma could be pasted into the shell along with an option."""
    shown = [*offers[:MAX_OFFERS], "…"] if len(offers) > MAX_OFFERS else offers
    return reduce(
        lambda first, second: Text("{first} or {second}", first=first, second=second), shown
    )


def choice_of(offers: Sequence[str], count: int = 0) -> str:
    """Spell out the first few choices and count the rest, which the web page shows as buttons too.

    `count` is the number of choices, if `offers` holds only the first of them.

    >>> choice_of(["a", "b", "c", "d", "e"])
    'a or b or c (and 2 more)'
    """
    shown = join_with_or(offers[:MAX_SHOWN_OFFERS])
    if len(offers) <= MAX_SHOWN_OFFERS:
        return shown
    return Text(
        "{offers} (and {count} more)",
        offers=shown,
        count=(count or len(offers)) - MAX_SHOWN_OFFERS,
        unshown=list(offers[MAX_SHOWN_OFFERS:MAX_OFFERS]),
    )


def option_arguments(name: str, value: str) -> list[str]:
    """Return an option and its value as items of a program's argument list.

    >>> option_arguments("column", "Net sales"), option_arguments("missing", "-9")
    (['--column', 'Net sales'], ['--missing=-9'])
    """
    return [f"--{name}={value}"] if value.startswith("-") else [f"--{name}", value]


def lines_text(lines: Sequence[int]) -> Text:
    """Name some lines in a message, with consecutive lines written as a range.

    >>> lines_text([7]), lines_text([9, 2, 3, 4])
    ('line 7', 'lines 2–4, 9')
    """
    if len(set(lines)) == 1:
        return Text("line {line}", line=lines[0])
    runs: list[list[int]] = []  # the first and last line of each
    for line in sorted(set(lines)):
        if runs and runs[-1][1] + 1 == line:
            runs[-1][1] = line
        else:
            runs.append([line, line])
    ranges = [str(first) if first == last else f"{first}–{last}" for first, last in runs]
    return Text("lines {lines}", lines=ranges, line=list(lines))  # for `lines_named_in`
