"""The method `auto`: its members, their combination, and its intervals."""

import math
import random
from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import close

from basic_port import fit, read
from basic_port.methods.members import seasonal_members
from basic_port.methods.recursion import forecast_from, smooth
from basic_port.result import results_by_name

VALUES = st.one_of(st.integers(-3, 9), st.floats(-1e9, 1e9).map(lambda v: round(v, 3)))


@given(
    st.lists(VALUES, min_size=3, max_size=40),
    st.sampled_from([None, 1, 2, 4, 7, 12]),
    st.booleans(),
)
def test_auto_takes_any_series(x, period, positive):
    x = [abs(value) + 0.5 for value in x] if positive else x
    result = fit(x, "auto", period)
    (low, high), (wide_low, wide_high) = result.interval(30, 80), result.interval(30)
    for ends in zip(wide_low, low, result.forecast(30), high, wide_high):
        assert list(ends) == sorted(ends) and all(map(math.isfinite, ends))
    assert min(x) < 0 or min(wide_low) >= 0
    assert result.interval(4) == (wide_low[:4], wide_high[:4]) and result.steps


@pytest.mark.parametrize("scale", [1e-100, 1e-3, 1e100])
def test_the_unit_changes_nothing(scale):
    x = read("st15").values
    result, scaled = fit(x, "auto", 12), fit([value * scale for value in x], "auto", 12)
    assert scaled.interval(14)[1] == close([value * scale for value in result.interval(14)[1]])


def test_a_constant_and_a_pure_season_are_forecast_as_they_are():
    assert fit([7] * 9, "auto").interval(2) == (close([7, 7]), close([7, 7]))
    assert fit([5, 0, -2, 9] * 5, "auto").forecast(4) == pytest.approx([5, 0, -2, 9])


def test_the_steps_show_each_member_and_their_combination(run):
    result = fit(read("st15"), "auto")
    table = results_by_name(result.steps)
    terms = [w * table[f"{name}[41]"] for name, w in zip(result.members, result.weights)]
    assert len(terms) == 9 and result.forecast(1) == [close(sum(terms))]
    assert sum(result.weights) == close(1) and min(result.weights) > 0
    assert table["repeat[41]"] == read("st15").values[28]
    steps = run("fit st15 --method auto --horizon 20 --steps --format json").json["steps"]
    assert steps[2]["rows"] == list(range(41, 61))


@pytest.mark.parametrize("steps", [1, 5, 12, 13])
def test_a_past_forecast_is_that_of_the_state_at_the_time(steps):
    x = read("st15").values
    for member in seasonal_members(x, 12, additive=False):
        states = (smooth(x[:t], member.start, member.rule)[0] for t in range(7, 41))
        assert member.past_forecasts(steps, 7) == close(
            [forecast_from(s, member.rule, steps) for s in states]
        )


def test_autos_intervals_hold_on_random_walks():
    gauss, hits = random.Random(2).gauss, []
    for _ in range(150):
        x = list(accumulate((gauss(0.3, 2) for _ in range(45)), initial=200))
        hits += [
            low <= y <= high for y, low, high in zip(x[40:], *fit(x[:40], "auto", 1).interval(6))
        ]
    assert 0.92 < sum(hits) / len(hits) < 0.99


def test_a_long_series_keeps_its_seasons_in_step():
    result = fit([100 + (0, 10, 30, 5, 2, 1, 0)[t % 7] for t in range(2501)], "auto", 7)
    assert result.forecast(2) == close([130, 105]) and result.fitted[-1] == close(110)
    assert results_by_name(result.steps)["c[3]"] > 1.2


def test_the_theta_member_takes_half_the_slope_of_a_line():
    tables = results_by_name(fit([10.0 + 3 * t for t in range(1, 13)], "auto").steps)
    assert tables["theta[14]"] - tables["theta[13]"] == close(1.5)
    assert tables["line[14]"] - tables["line[13]"] == close(3)


def test_autos_first_interval_follows_the_manuals_formula():
    """A value below zero switches off the scaling by size, which leaves the rest of the formula."""
    x = [3, -1, 4, 1, 5, 9, 2, 6, 5, 3]
    result, n = fit(x, "auto"), len(x)
    tables = results_by_name(result.steps)
    recency = [0.5 ** ((n - t) / 6) for t in range(2, n + 1)]
    mean_square = sum(w * e**2 for w, e in zip(recency, result.residuals[1:])) / sum(recency)
    past = mean_square * (1 + 9 / n) * n / (n - 2)
    distances = [tables[f"{member}[11]"] - result.forecast(1)[0] for member in result.members]
    spread = math.sqrt(sum(w * d**2 for w, d in zip(result.weights, distances)))
    quantile = 3.182446305284 * math.sqrt(1 / 3)  # of Student's t with 3 degrees of freedom
    _, high = result.interval(1)
    assert high[0] - result.forecast(1)[0] == close(quantile * math.sqrt(past + 2 * spread**2))
