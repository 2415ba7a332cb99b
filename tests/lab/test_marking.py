import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from basic_port.lab.assignment import METHODS, invent
from basic_port.lab.marking import OTHER_DATA, mark
from basic_port.methods import mistakes
from basic_port.steps import figures

PERIODS = st.sampled_from([2, 3, 4, 5, 12])
SEEDS = st.integers(0, 10**6)


def assignment(method, seed=1, period=4):
    return invent(method, 1 if method == "ses" else period, random.Random(seed))


def worked(lab, change=lambda task, known: task.worked(known), by_hand=True):
    """A student's sheet. By hand rounded values are carried on; in a spreadsheet, full ones."""
    known, answers = lab.data, {}
    for task in lab.tasks:
        values = change(task, known)
        written = [round(value, task.decimals) for value in values]
        known[task.key] = written if by_hand else values
        answers |= {(task.key, str(item).lower()): v for item, v in zip(task.items, written)}
    return answers


def name_in_the_fit(key, item):
    """What the method's own steps call an answer of the worksheet."""
    if estimate := re.fullmatch(r"(level|slope|season)_\d+", key):
        return f"{estimate[1].replace('season', 'c_new')}[{item}]"
    if item in ("a", "b"):
        return f"{key.replace('final_line', 'final')}.{item}"
    return "sse" if key == "sse" else f"{key.replace('_', '.')}[{item}]"


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=15)
@given(SEEDS, PERIODS)
def test_the_worksheet_is_the_methods_own_calculation(method, seed, period):
    lab = assignment(method, seed, period)
    fit = lab.fit()
    forecasts = enumerate(fit.forecast(lab.period), len(lab.x) + 1)
    own = figures(fit.steps) | {f"forecast[{t}]": value for t, value in forecasts}
    for task in lab.tasks:
        expected = [own[name_in_the_fit(task.key, item)] for item in task.items]
        assert lab.solution[task.key] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=25)
@given(SEEDS, PERIODS, st.booleans())
def test_honest_rounding_costs_nothing(method, seed, period, by_hand):
    lab = assignment(method, seed, period)
    assert {step.status for step in mark(lab, worked(lab, by_hand=by_hand)).steps} == {"right"}


@pytest.mark.parametrize("method", METHODS)
@given(SEEDS, PERIODS, st.booleans(), st.booleans(), st.data())
def test_one_slip_costs_exactly_its_own_mark(method, seed, period, by_hand, carried, data):
    lab = assignment(method, seed, period)
    victim = data.draw(st.sampled_from(lab.tasks))
    place = data.draw(st.integers(0, len(victim.items) - 1))

    def slip(task, known):
        values = task.worked(known)
        if task is victim:
            values[place] += max(abs(values[place]) / 10, 0.3)
        return values

    answers = worked(lab, slip, by_hand)
    if not carried:  # only miscopied onto the sheet
        answers = worked(lab, by_hand=False) | {
            k: v for k, v in answers.items() if k[0] == victim.key
        }
    assert [s.task.key for s in mark(lab, answers).steps if not s.earned] == [victim.key]


@pytest.mark.parametrize(
    ("method", "key", "wrong", "mistake"),
    [
        ("traditional", "start", lambda k: k["average_line"], mistakes.NO_SHIFT),
        ("additive", "first_c", lambda k: k["first_raw"], mistakes.NOT_NORMALISED),
        ("shiskin", "first_c", lambda k: k["first_raw"], mistakes.NOT_NORMALISED),
        (
            "traditional",
            "first_raw",
            lambda k: mistakes.mean_ratios(k["x"], 4, *k["start"]),
            mistakes.MEAN_OF_RATIOS,
        ),
        (
            "improved",
            "final_line",
            lambda k: [sum(k["right"]), k["right"][1]],
            mistakes.TIME_FROM_ZERO,
        ),
        (
            "traditional",
            "adjusted",
            lambda k: [v / k["first_c"][t % 4] for t, v in enumerate(k["x"], 1)],
            mistakes.SEASONS_OFF,
        ),
        (
            "ses",
            "level_2",
            lambda k: [k["x"][0] + k["x"][1] - k["right"][0]],
            mistakes.WEIGHTS_SWAPPED,
        ),
    ],
)
def test_the_usual_mistakes_are_named(method, key, wrong, mistake):
    def slip(task, known):
        right = task.worked(known)
        return wrong(known | {"right": right}) if task.key == key else right

    lab = assignment(method)
    marks = mark(lab, worked(lab, slip))
    assert (marks.first_wrong.task.key, marks.first_wrong.mistake) == (key, mistake)
    assert marks.score == len(lab.tasks) - 1


@pytest.mark.parametrize("method", METHODS)
def test_another_students_data_is_noticed(method):
    own, other = assignment(method, 1), assignment(method, 2)
    assert mark(own, worked(other), [own, other]).first_wrong.mistake == OTHER_DATA


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("value", [0.0, 1.0, 1e308, float("nan")])
def test_filling_the_sheet_with_one_number_earns_nothing(method, value):
    lab = assignment(method)
    assert mark(lab, dict.fromkeys(worked(lab), value)).score == 0
