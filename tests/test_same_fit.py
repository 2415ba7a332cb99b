"""The command line, Python and the page give the same fit, with the same warnings."""

import random
from pathlib import Path

import pytest
from page_user import PageUser

import basic_port
from basic_port import compare, diagnose, fit

FALLING = [100, 80, 60, 40, 21]
MISTYPED = [*range(10, 20), 2000, *range(21, 40)]
# A parabola with seasons: a straight line's errors on it come in long runs.
CURVED = [round((50 + (t - 12) ** 2) * (1.2, 0.8)[t % 2]) for t in range(40)]


def write_csv(values):
    Path("x.csv").write_text("\n".join(map(str, values)))
    return "x.csv"


def page_warnings(values, method, period):
    user = PageUser("#explore/mine").use("paste", value="\n".join(map(str, values)))
    return user.go(f"#explore/mine?method={method}&period={period}").notices("warning")


@pytest.mark.parametrize(
    ("values", "method", "period", "phrase"),
    [
        (FALLING, "linear", 1, "reach zero or below"),
        (FALLING, "holt", 1, "reach zero or below"),
        (CURVED, "traditional", 2, "suits this series badly"),
        (MISTYPED, "naive", 1, "possible outliers"),
    ],
)
def test_the_three_front_ends_give_the_same_warnings(run, values, method, period, phrase):
    command = run(f"fit {write_csv(values)} --method {method} --period {period} --format json").json
    assert phrase in " ".join(command["warnings"])
    assert fit(values, method, period).warnings == command["warnings"]
    shown = page_warnings(values, method, period)
    assert len(shown) == len(command["warnings"])
    for on_page, in_terminal in zip(shown, command["warnings"]):
        assert on_page.startswith(in_terminal.partition("--")[0])  # the page names no flags


def test_the_named_programs_and_an_update_warn_too():
    assert "suits this series badly" in basic_port.improved(CURVED, 2).warnings[-1]
    start = fit([300, 280, 260], "holt", alpha=1, beta=1)
    assert start.warnings == [] and "zero or below" in start.update([100]).warnings[0]


@pytest.mark.parametrize("name", ["st15", "electricity", "exercise-2.4.2"])
def test_a_bundled_series_gets_the_commands_warnings(run, name):
    command = run(f"fit {name} --period 12 --format json").json
    assert fit(basic_port.read(name), period=12).warnings == command["warnings"]


def test_only_the_command_applies_the_textbooks_settings(run):
    command = run("fit st16 --method winters --format json").json
    st16 = basic_port.read("st16")
    assert command["parameters"]["alpha"] == 0.2 != fit(st16, "winters").alpha
    start = {"level": 38, "slope": 1, "seasonals": [1.25, 1.5, 0.75, 0.5]}
    assert fit(st16, "winters", alpha=0.2, beta=0.1, gamma=0.5, **start).sse == command["sse"]


@pytest.mark.parametrize("function", [diagnose, compare])
def test_diagnose_and_compare_have_the_commands_warnings(run, function):
    command = run(f"{function.__name__} {write_csv(MISTYPED)} --format json").json
    assert "possible outliers" in command["warnings"][0]
    assert function(MISTYPED).warnings == command["warnings"]


def test_a_forecast_that_overflows_does_not_stop_the_fit():
    steep = fit([1e-60, 1e30, 1e120], "exponential")
    assert steep.warnings == [] and steep.forecast(1) == pytest.approx([1e210])


def test_forecasts_follow_the_latest_time_whatever_the_order():
    newest_first = fit([30, 20, 10], "linear", times=[2022, 2021, 2020])
    assert (newest_first.forecast(2), newest_first.fitted) == ([40, 50], [30, 20, 10])
    assert fit([3, 1, 2, 3], "linear", times=[1.5, 0.5, 1, 1.5]).forecast(2) == [4, 5]


@pytest.mark.parametrize("method", ["polynomial", "power", "exponential", "logistic", "auto"])
def test_shuffling_the_times_changes_no_forecast(method):
    points = list(zip([2, 4, 8, 10, 16, 20, 22], [5, 9, 26, 39, 78, 91, 95]))
    times, values = zip(*points)
    in_order = fit(values, method, times=times).forecast(3)
    random.Random(1).shuffle(points)
    times, values = zip(*points)
    assert fit(values, method, times=times).forecast(3) == pytest.approx(in_order, rel=1e-6)


def test_a_holdout_fills_a_gap_by_its_time_and_not_by_its_position(run):
    """The values lie on the line 10 + 10·(year − 1900), so the gap of 1901 is 20."""
    Path("x.csv").write_text("year,x\n1900,10\n1901,\n1910,110\n1925,260\n1950,510\n1990,910")
    result = run("fit x.csv --method linear --fill --holdout 1 --format json").json
    assert (result["fitted"][1], result["forecast"]) == (20, [910])
    ranking = run("compare x.csv --methods linear --fill --holdout 1 --format json").json["ranking"]
    assert ranking[0]["forecast"] == [910]
