"""`auto` and `diagnose` on messy series. Each is built from a pattern, which is the answer."""

import math
import random
from datetime import date, timedelta
from itertools import accumulate
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from basic_port import diagnose, fit, read

QUARTERS = [80, 120, 110, 90]
MONTHS = [80, 82, 93, 96, 112, 120, 132, 118, 99, 90, 81, 100]
SEEDS = range(5)


def within(percent, expected):
    return pytest.approx(expected, rel=percent / 100)


def noisy(values, seed, percent=2):
    gauss = random.Random(seed).gauss
    return [value * gauss(1, percent / 100) for value in values]


def changed(values, factor_by_t):
    return [value * factor_by_t.get(t, 1) for t, value in enumerate(values, 1)]


def words_of(result):
    return " ".join([*result.notes, *result.warnings])


WITH_A_HOLE = [80, 120, 110, 90, 80, 6, 11, 90, *QUARTERS * 3]


def test_a_hole_is_named_and_set_aside_and_the_data_are_not_changed(run):
    result = fit(WITH_A_HOLE, "auto", 4)
    assert result.forecast(4) == within(0.1, QUARTERS) and result.anomalies == [6, 7]
    assert "6 at t = 6" in words_of(result) and "11 at t = 7" in words_of(result)
    assert result.series.values == WITH_A_HOLE
    assert result.residuals[5] == within(1, 6 - 120)


def test_keep_anomalies_uses_every_value(run):
    Path("x.txt").write_text("\n".join(map(str, WITH_A_HOLE)))
    command = "fit x.txt --period 4 --method auto --format json"
    assert run(command).json["parameters"]["anomalies"] == [6, 7]
    assert run(command, "--keep-anomalies").json["parameters"]["anomalies"] == []
    assert fit(WITH_A_HOLE, "auto", 4, keep_anomalies=True).forecast(4) != within(2, QUARTERS)


def test_the_chart_marks_the_values_set_aside(run):
    for values, is_marked in [(WITH_A_HOLE, True), (QUARTERS * 5, False)]:
        Path("x.txt").write_text("\n".join(map(str, values)))
        run("fit x.txt --period 4 --method auto --report r.html")
        chart = Path("r.html").read_text(encoding="utf-8").partition("</figure>")[0]
        assert ("set aside" in chart.partition("<figure")[2]) == is_marked
        assert chart.count('<circle class="ring"') == 3 * is_marked  # two values, and the legend


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "factor_by_t",
    [{18: 10}, {40: 0.1}, {3: 100}, {48: 10}, {27: 0}, {16: 0.05, 17: 0.1, 18: 0.3, 19: 0.5}],
    ids=str,
)
@pytest.mark.parametrize("period", [12, None])
def test_typing_mistakes_and_lockdowns_do_not_hide_the_seasons(factor_by_t, period, seed):
    x = changed(noisy(MONTHS * 4, seed), factor_by_t)
    result = fit(x, "auto", period)
    assert result.anomalies == list(factor_by_t) and result.forecast(12) == within(7, MONTHS)
    assert diagnose(x, period).advice == ["--method", "auto", "--period", "12"]


@pytest.mark.parametrize("method", ["traditional", "winters", "decomposition"])
def test_the_textbooks_methods_warn_and_name_a_remedy(method):
    warning = fit(WITH_A_HOLE, method, 4).warnings[-1]
    assert "6 at t = 6, 11 at t = 7" in warning and "--method auto" in warning
    assert fit(noisy(QUARTERS * 5, 1), method, 4).warnings == []


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("before", "after"), [(200, 100), (100, 180), (-40, 60)])
@pytest.mark.parametrize("length_after", [18, 6])
def test_a_lasting_step_is_followed_and_is_no_trend(before, after, length_after, seed):
    result = fit(noisy([before] * 18 + [after] * length_after, seed, percent=1), "auto")
    assert result.forecast(12) == within(4, [after] * 12)
    assert "t = 19" in words_of(result) and result.anomalies == []


@pytest.mark.parametrize("low", [1, 0.001])
def test_values_near_zero_are_forecast_as_zeros_would_be(low):
    peaks = [300, 0, 200, *[0] * 5, 100, *[0] * 6, 250, *[0] * 10, 120, *[0] * 9]
    with_zeros, near_zero = fit(peaks, "auto", 12), fit([x or low for x in peaks], "auto", 12)
    assert near_zero.forecast(12) == pytest.approx(with_zeros.forecast(12), abs=2)
    assert max(near_zero.interval(12)[1]) < 3 * max(peaks)


def test_a_closed_day_stays_at_zero_and_the_others_keep_their_proportions():
    week = [10, 10, 10, 10, 20, 30, 0]
    result = fit([day * size for size in (10, 11, 12, 13) for day in week], "auto", 7)
    assert result.forecast(7)[4:] == [within(2, 280), within(2, 420), 0]
    assert [end[6] for end in result.interval(7)] == [0, 0] and "zero" in words_of(result)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("length", [48, 41])
def test_months_out_of_season_stay_at_zero(length, seed):
    years = [0, 0, 0, 10, 63, 142, 176, 136, 34, 0, 0, 0] * 5
    result = fit(noisy(years[:length], seed), "auto", 12)
    assert result.forecast(12) == within(8, years[length : length + 12])


@pytest.mark.parametrize("percent", [0, 3])
def test_the_week_is_found_in_hourly_values(percent):
    day = [20] * 8 + [100] * 10 + [20] * 6
    week = day * 5 + [value / 2 for value in day] * 2
    x = noisy(week * 4, 1, percent)
    result = fit(x, "auto", 24)
    assert result.forecast(168) == within(1 + 3 * percent, week) and "168" in words_of(result)
    assert diagnose(x, 24).advice == ["--method", "auto", "--period", "24"]


def test_a_smooth_series_seldom_gets_a_false_period():
    gauss, periods = random.Random(1).gauss, []
    for _ in range(100):
        slopes = accumulate((gauss(0, 3) for _ in range(60)), initial=25)
        periods.append(fit(list(accumulate(slopes, initial=1000)), "auto").seasons)
    assert periods.count(None) >= 95


def test_steady_growth_gets_a_warning_that_names_the_exponential_curve():
    growing = noisy([100 * 1.08**t for t in range(36)], 1, percent=1)
    assert "--method exponential" in fit(growing, "auto", 12).warnings[0]
    assert fit(noisy([100 + 40 * t for t in range(36)], 1, percent=1), "auto", 12).warnings == []


@pytest.mark.parametrize("seed", SEEDS)
def test_a_far_better_member_counts_for_more(seed):
    gauss = random.Random(seed).gauss
    truth = [1000 + 50 * t + (10, -10, 20, -20)[t % 4] for t in range(44)]
    result = fit([value + gauss(0, 2) for value in truth[:40]], "auto", 4)
    assert result.forecast(4) == pytest.approx(truth[40:], abs=10)  # a fifth of one step's rise


@pytest.mark.parametrize("t", [1, 5, 12])
def test_a_lone_sale_gives_a_small_rate_and_is_no_mistake(t):
    result = fit([6 * (time == t) for time in range(1, 13)], "auto")
    assert all(0 < value < 3 for value in result.forecast(3))
    assert result.anomalies == [] and result.warnings == []


@pytest.mark.parametrize(("years", "is_warned"), [(7, True), (2.2, False)])
@pytest.mark.parametrize("method", ["auto", "seasonal-naive"])
def test_years_of_weekly_dates_get_a_warning_about_52_weeks(run, method, years, is_warned):
    mondays = [date(2016, 1, 4) + timedelta(weeks=week) for week in range(int(52 * years))]
    sales = [300 if day.month == 12 and 14 <= day.day <= 20 else 100 for day in mondays]
    Path("w.csv").write_text("".join(map("{},{}\n".format, mondays, noisy(sales, 1))))
    assert ("52 weeks" in words_of(fit(read("w.csv"), method))) == is_warned
    assert "52 weeks" not in words_of(fit(read("w.csv"), "naive"))


def test_ordinary_noise_is_seldom_set_aside():
    series = (noisy(MONTHS * 4, seed, percent=10) for seed in range(100))
    assert sum(bool(fit(x, "auto", 12).anomalies) for x in series) <= 2


@given(st.integers(0, 10**6), st.floats(0, 1), st.sampled_from([None, 4, 12]), st.booleans())
def test_diagnose_and_auto_agree_about_seasons(seed, strength, period, has_mistake):
    waves = [100 + 15 * strength * math.sin(math.pi * t / 2) for t in range(36)]
    x = changed(noisy(waves, seed, percent=8), {17: 10} if has_mistake else {})
    advice = diagnose(x, period).advice
    advised = int(advice[-1]) if "--period" in advice else 1
    assert advised == (fit(x, "auto", period).seasons or 1)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_launch_or_a_withdrawal_is_a_step_and_not_occasional_sales(seed):
    sales = noisy([100] * 14, seed, percent=4)
    assert fit([0] * 20 + sales, "auto").forecast(6) == within(8, [100] * 6)
    assert max(fit(sales + [0] * 20, "auto").forecast(6)) < 3


WEEK = [90, 85, 95, 100, 130, 160, 60]


def lowered(times, factor):
    return dict.fromkeys(times, factor)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("seasons", "length", "factor_by_t"),
    [
        ([100], 25, lowered(range(21, 25), 0.1)),
        (MONTHS, 48, lowered(range(44, 48), 0.1)),
        (MONTHS, 36, lowered(range(27, 33), 0.1)),
        (MONTHS, 72, lowered(range(27, 41), 0.2)),
        (MONTHS, 48, lowered([27, 28, 29, 39, 40, 41], 0)),
        (MONTHS, 48, {47: 10, 48: 10}),
        (WEEK, 119, lowered(range(101, 115), 0)),
        (WEEK, 119, lowered(range(108, 118), 0.1)),
    ],
    ids=[
        "reopened",
        "just reopened",
        "half a year",
        "over a year",
        "two springs",
        "last two",
        "fortnight",
        "ten days",
    ],
)
def test_a_long_or_late_closure_is_set_aside_and_is_no_step(seasons, length, factor_by_t, seed):
    x = changed(noisy((seasons * length)[:length], seed), factor_by_t)
    result = fit(x, "auto", len(seasons))
    assert result.anomalies == list(factor_by_t) and "step" not in " ".join(result.notes)
    assert result.forecast(len(seasons)) == within(8, seasons)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_day_that_has_lately_closed_is_forecast_as_closed(seed):
    x = changed(noisy(WEEK * 20, seed), lowered(range(112, 141, 7), 0))
    assert fit(x, "auto", 7).forecast(7) == within(6, [*WEEK[:6], 0])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_step_in_the_second_of_two_years_is_not_taken_for_seasons(seed):
    x = changed(noisy(MONTHS * 2, seed), lowered(range(19, 25), 2))
    result = fit(x, "auto", 12)
    (note,) = [note for note in result.notes if "lasting step" in note]
    # Two damaged years may not prove the seasons, so only the year's total is checked.
    assert "t = 19" in note and sum(result.forecast(12)) == within(10, 2 * sum(MONTHS))


def test_the_fitted_value_does_not_foresee_a_step():
    result = fit([100] * 26 + [50] * 4, "auto")
    assert result.sse == within(0.1, 50**2) and "-50%" in words_of(result)


def test_steady_decay_gets_the_warning_too():
    assert "--method exponential" in words_of(fit([1000 * 0.85**t for t in range(24)], "auto"))


def test_two_christmases_are_not_typing_mistakes():
    assert fit(noisy(([100] * 11 + [400]) * 2, 1), "auto", 12).warnings == []


@pytest.mark.parametrize("factor", [2, 0.6])
@pytest.mark.parametrize("t", [10, 19, *range(29, 35)])
def test_a_step_in_a_seasonal_series_is_placed_rightly_and_nothing_is_set_aside(t, factor):
    result = fit(changed(noisy(MONTHS * 3, t), lowered(range(t, 37), factor)), "auto", 12)
    assert result.anomalies == [] and f"at t = {t}." in words_of(result)
    assert result.forecast(12) == within(8, [factor * value for value in MONTHS])


@pytest.mark.parametrize("t", range(10, 42, 3))
@pytest.mark.parametrize(
    "factors", [[10], [0.05, 0.1, 0.3, 0.5, 0.7], [0.7, 0.3, 0.1, 0.3, 0.7]], ids=str
)
def test_an_undated_series_keeps_its_seasons_wherever_it_is_damaged(factors, t):
    x = changed(noisy(MONTHS * 4, t), dict(enumerate(factors, t)))
    assert fit(x, "auto").forecast(12) == within(8, MONTHS)


def test_a_step_halfway_is_not_a_long_period():
    rising = [100 + 2 * t for t in range(24)]
    assert fit(changed(noisy(rising, 13, 4), lowered(range(13, 25), 0.5)), "auto").seasons is None


@pytest.mark.parametrize("seed", SEEDS)
def test_noise_in_a_season_near_zero_is_no_step(seed):
    year = [140, 220, 290, 420, 560, 620, 820, 30, 5, 10, 40, 85]
    gauss = random.Random(seed).gauss
    x = [value * math.exp(gauss(0, 0.4 if value < 100 else 0.02)) for value in year * 6]
    assert "lasting step" not in words_of(fit(x, "auto", 12))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_series_that_has_grown_noisier_does_not_lose_its_latest_values(seed):
    gauss = random.Random(seed).gauss
    x = [gauss(0, 1) for _ in range(200)] + [gauss(0, 10) for _ in range(40)]
    result = fit(x, "auto")
    assert [t for t in result.anomalies if t > 215] == []


def test_an_outlier_in_a_series_of_only_one_period_is_no_error():
    assert fit([5000, *noisy([100] * 23, 1)], "auto", 24, keep_anomalies=True).seasons is None


def test_negative_values_that_are_set_aside_leave_the_intervals_real():
    x = [102, 104, 100, 56, -98, -95, -99, -57, 102, 101, 99, 59]
    lower, upper = fit(x, "auto", 4).interval(15)
    assert all(-math.inf < low < high < math.inf for low, high in zip(lower, upper))


def test_a_step_to_or_from_zero_is_given_its_true_size():
    assert "step of -100," in words_of(fit([100] * 30 + [0] * 4, "auto"))
    launched = fit([0] * 4 + [100] * 30, "auto")
    assert "step of +100," in words_of(launched) and launched.forecast(3) == within(0.1, [100] * 3)


@pytest.mark.parametrize("t", [1, 15])
def test_a_mistake_at_either_end_is_found_in_a_series_with_negative_values(t):
    x = changed(noisy([-100] * 15, 1), {t: 100})
    assert fit(x, "auto").anomalies == [t]


def test_two_peaks_a_period_apart_are_kept_although_the_series_is_too_short_for_seasons():
    assert fit(changed(noisy([10] * 20, 1), {6: 10, 18: 10}), "auto", 12).anomalies == []


def test_seasonal_sales_that_have_stopped_are_forecast_as_zero():
    result = fit(noisy(MONTHS * 3, 1) + [0] * 4, "auto", 12)
    assert result.forecast(12) == [0] * 12 and "lasting step" in words_of(result)


def test_diagnose_looks_for_a_cycle_in_yearly_values_and_its_advice_gives_it_to_auto():
    x = noisy([100 + 30 * math.sin(math.pi * t / 5) for t in range(60)], 1)
    diagnosis = diagnose(x, 1)
    assert diagnosis.period == 10 and diagnosis.advice[-2:] == ["--period", "10"]
    assert (fit(x, "auto", 1).seasons, fit(x, "auto", 10).seasons) == (None, 10)
