"""The two questions that end a practice exercise. They ask what its result means."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..lab.assignment import Assignment, section_key
from ..messages import NumberText, Text, format_number


class Question(NamedTuple):
    """A question, its right answer, two tempting wrong ones, and the reason for the right one."""

    text: str
    right: str
    wrong: Sequence[str]
    why: str


def _roughly(value: float, digits: int = 3) -> NumberText:
    return NumberText(format_number(value, digits))


# Each function makes a question from some results of an exercise.


def _factor(factors: Sequence[float]) -> Question:
    factor = round(max(factors), 2)
    percent = _roughly(100 * (factor - 1))
    return Question(
        Text("The highest seasonal factor is {factor}. What does that say?", factor=factor),
        Text("That season's sales run {percent}% above the trend.", percent=percent),
        [
            Text("That season's sales run {factor} units above the trend.", factor=factor),
            Text("That season's sales grow by {percent}% each year.", percent=percent),
        ],
        Text("A factor multiplies the trend. Growth is the trend's part, and not the factor's."),
    )


def _term(terms: Sequence[float]) -> Question:
    term = _roughly(max(terms))
    return Question(
        Text("The highest seasonal term is {term}. What does that say?", term=term),
        Text("That season sells {term} units more than the trend, at any level.", term=term),
        [
            Text("That season's sales run {percent}% above the trend.", percent=term),
            Text("That season sells {term} units in all.", term=term),
        ],
        Text(
            "An additive term is added to the trend, so it is in units and does not grow with it."
        ),
    )


def _slope(results: Sequence[float]) -> Question:
    slope = _roughly(results[-1])
    return Question(
        Text("The slope is b = {slope}. What does that say?", slope=slope),
        Text("The trend changes by {slope} units from each t to the next.", slope=slope),
        [
            Text("The trend changes by {slope}% from each t to the next.", slope=slope),
            Text("The trend changes by {slope} units over the whole series.", slope=slope),
        ],
        Text("Adding 1 to t adds b to a + b·t, so b is in units of sales for each step of t."),
    )


def _sse(results: Sequence[float]) -> Question:
    return Question(
        Text(
            "The SSE is {sse}. Another model of the same data has a lower one. What follows?",
            sse=_roughly(results[0], 4),
        ),
        Text("The other model fits these past values more closely."),
        [
            Text("The other model is sure to forecast better."),
            Text("The other model's errors add up to a smaller number, signs included."),
        ],
        Text(
            "The SSE measures the fit to the past. Only values that a model has not seen can test "
            "its forecasts."
        ),
    )


def _growth(line: Sequence[float]) -> Question:
    rate = line[-1]
    return Question(
        Text(
            "The line through the logarithms has the slope b = {slope}. What does that say?",
            slope=_roughly(rate),
        ),
        Text("Sales grow by about {percent}% a year.", percent=_roughly(100 * math.expm1(rate), 2)),
        [
            Text("Sales grow by {slope} units a year.", slope=_roughly(rate)),
            Text("Sales grow by about {percent}% a year.", percent=_roughly(rate, 2)),
        ],
        Text("Each year multiplies the curve by exp(b), so it grows by a fixed percentage."),
    )


def _limit(curve: Sequence[float]) -> Question:
    return Question(
        Text(
            "The logistic curve has a = {limit}. What is that number?", limit=_roughly(curve[0], 4)
        ),
        Text("The level that sales approach, and never pass."),
        [Text("The sales at t = 0."), Text("The total of all the sales.")],
        Text("As t grows, b·exp(−c·t) falls to zero, which leaves x = a."),
    )


def _fastest_growth(curve: Sequence[float]) -> Question:
    half = _roughly(curve[0] / 2, 4)
    return Question(
        Text("When do sales grow fastest along this curve?"),
        Text("When they pass {half}, which is half of a.", half=half),
        [
            Text("At the very start, when they are smallest."),
            Text("At the end, when they are largest."),
        ],
        Text(
            "Growth is proportional both to the sales and to the room that is left, and that "
            "product is largest halfway."
        ),
    )


def _mad(results: Sequence[float]) -> Question:
    mad = _roughly(results[0])
    return Question(
        Text("With a window of 2, the MAD is {mad}. What does that say?", mad=mad),
        Text("The forecasts missed by {mad} units on average, in either direction.", mad=mad),
        [
            Text("The forecasts fell short by {mad} units on average.", mad=mad),
            Text("No forecast missed by more than {mad} units.", mad=mad),
        ],
        Text("The MAD is the mean of the errors without their signs."),
    )


def _longer_window(_: Sequence[float]) -> Question:
    return Question(
        Text("What would a much longer window do?"),
        Text("It would smooth out more noise, but follow a change of level more slowly."),
        [
            Text("It would follow a change of level sooner."),
            Text("It would always give a lower MAD."),
        ],
        Text("Each new value is a smaller part of a longer average, whether it is noise or news."),
    )


def _larger_alpha(_: Sequence[float]) -> Question:
    return Question(
        Text("What would a larger α do?"),
        Text("The forecasts would react sooner to a real change, but also to noise."),
        [Text("Old values would count for more."), Text("The SSE would always be lower.")],
        Text("α is the weight of the newest value, and 1 − α that of everything before it."),
    )


def _flat_forecast(forecasts: Sequence[float]) -> Question:
    forecast = _roughly(forecasts[0], 4)
    return Question(
        Text(
            "The next forecast is {forecast}. What is the one for five steps ahead?",
            forecast=forecast,
        ),
        Text("Also {forecast}.", forecast=forecast),
        [
            Text("It continues the last change of the data."),
            Text("It is nearer to the mean of all the data."),
        ],
        Text("Simple smoothing has only a level, with no slope, so all its forecasts are equal."),
    )


def _period(choice: Sequence[float]) -> Question:
    lag = round(choice[0])
    return Question(
        Text(
            "The highest autocorrelation beyond lag 1 is at lag {lag}. What does that say?", lag=lag
        ),
        Text("Values that are {lag} steps apart tend to be alike.", lag=lag),
        [
            Text("The largest value is at t = {lag}.", lag=lag),
            Text("The series rises for {lag} steps, and then stays level.", lag=lag),
        ],
        Text(
            "A lag is a distance between two times, and not a time. Seasons bring back like "
            "values at that distance."
        ),
    )


def _negative_correlation(correlations: Sequence[float]) -> Question:
    return Question(
        Text(
            "The lowest autocorrelation is {r}. What does its sign say?",
            r=_roughly(min(correlations), 2),
        ),
        Text("At that distance, a high value tends to be followed by a low one."),
        [
            Text("At that distance, the values are unrelated."),
            Text("The series has a falling trend."),
        ],
        Text("It is negative if the two values tend to lie on opposite sides of the mean."),
    )


class Topic(NamedTuple):
    """A question's function, and the key of the section whose results it takes, if any."""

    ask: Callable[[Sequence[float]], Question]
    section: str = ""

    def task_keys(self, assignment: Assignment) -> list[str]:
        """Return the keys of the tasks whose results the question shows."""
        return [task.key for task in assignment.tasks if section_key(task) == self.section]

    def question_on(self, assignment: Assignment) -> Question:
        """Return the question, with the numbers of an exercise."""
        return self.ask(
            [value for key in self.task_keys(assignment) for value in assignment.solution[key]]
        )


FACTOR, SLOPE = Topic(_factor, "final_c"), Topic(_slope, "final_line")
SSE, LARGER_ALPHA = Topic(_sse, "sse"), Topic(_larger_alpha)
TOPICS = {  # by lab
    "traditional": (FACTOR, SLOPE),
    "improved": (FACTOR, SSE),
    "shiskin": (FACTOR, SLOPE),
    "additive": (Topic(_term, "final_c"), SLOPE),
    "constant": (Topic(_factor, "c"), SSE),
    "decomposition": (Topic(_factor, "index"), Topic(_slope, "line")),
    "moving-average": (Topic(_mad, "mad2"), Topic(_longer_window)),
    "ses": (LARGER_ALPHA, Topic(_flat_forecast, "forecast")),
    "holt": (LARGER_ALPHA, Topic(_slope, "slope_")),
    "brown": (LARGER_ALPHA, Topic(_slope, "slope")),
    "winters": (LARGER_ALPHA, Topic(_factor, "season_")),
    "linear": (Topic(_slope, "line"), SSE),
    "exponential": (Topic(_growth, "line"), SSE),
    "logistic": (Topic(_limit, "curve"), Topic(_fastest_growth, "curve")),
    "correlogram": (Topic(_period, "choice"), Topic(_negative_correlation, "r")),
}
